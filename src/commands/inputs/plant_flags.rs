//! The flags that give a sheet of a plant's workbook as a file of its own.

use std::path::{Path, PathBuf};

use clap::Args;
use mombo_formats::disk;
use mombo_model::Error;
use mombo_sheets::Options;

#[derive(Args)]
#[command(next_help_heading = "The plant (each in the place of the workbook's sheet of that name)")]
pub(super) struct PlantFlags {
    /// Each product's times, family and batch size
    #[arg(long, value_name = "FILE")]
    products: Option<PathBuf>,
    /// The machines in line order, with their capacities, buffers and failures
    #[arg(long, value_name = "FILE")]
    line: Option<PathBuf>,
    /// The time between two families: a matrix, or the columns Machine, From, To and Time
    #[arg(long, value_name = "FILE")]
    changeovers: Option<PathBuf>,
    /// When the line works: Days, From, To, Break from, Break to
    #[arg(long, value_name = "FILE")]
    shifts: Option<PathBuf>,
    /// Holidays and maintenance: From, To, Machine
    #[arg(long, value_name = "FILE")]
    stops: Option<PathBuf>,
    /// A log of failures: Date, Machine, Duration
    #[arg(long, value_name = "FILE")]
    breakdowns: Option<PathBuf>,
}

impl PlantFlags {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.products, &self.line, &self.changeovers, &self.shifts, &self.stops, &self.breakdowns]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    pub(super) fn load_into(&self, options: &mut Options) -> Result<(), Error> {
        let load = |path: &Option<PathBuf>| path.as_deref().map(disk::load).transpose();
        options.products = load(&self.products)?;
        options.line = load(&self.line)?;
        options.changeovers = load(&self.changeovers)?;
        options.shifts = load(&self.shifts)?;
        options.stops = load(&self.stops)?;
        options.breakdowns = load(&self.breakdowns)?;
        Ok(())
    }
}
