//! `mombo compare`: an earlier plan against what happened, without a new search.

use std::path::PathBuf;

use clap::Args;
use mombo::{Error, Wording};
use mombo_formats::{comparison_json, disk, read_result};
use mombo_notation::Clock;
use mombo_present::ComparisonText;
use mombo_sheets::{Compared, compare, read_as_solved, read_path};

use crate::commands::inputs::{InstanceFlags, StartFlag, check_workbook_path, write_changed};
use crate::commands::options::Given;
use crate::failure::{Failure, print};

#[derive(Args)]
#[command(
    mut_arg("start", |flag| flag.help("The present, by which unfinished orders may be past their promise [default: the workbook's Start, or its last actual time]")),
    after_help = "Examples:
  mombo compare friday.xlsx monday.json
  mombo compare friday.xlsx monday.json --planned monday.xlsx --corrected next.xlsx

The orders of the workbook have the columns Actual start and Actual end. Keep the rows of those that are finished."
)]
pub(crate) struct Compare {
    /// The earlier plan, as `solve --output` saved it
    #[arg(index = 2, value_name = "RESULT.json")]
    result: PathBuf,

    /// The workbook that it was made from, if more than the orders' progress has changed since
    #[arg(long, value_name = "OLD.xlsx")]
    planned: Option<PathBuf>,

    /// Write the workbook with the correction that is advised, if any is
    #[arg(long, value_name = "NEW.xlsx")]
    corrected: Option<PathBuf>,

    /// Print JSON instead of the table
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    start: Given<StartFlag>,

    #[command(flatten)]
    instance: InstanceFlags,
}

impl Compare {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let inputs = [self.instance.inputs(), Vec::from_iter(self.planned.as_deref())].concat();
        self.corrected.iter().try_for_each(|path| check_workbook_path(path, &inputs))?;
        let stored = read_result(disk::load(&self.result)?.bytes()).map_err(|it| it.in_file(self.result.display()))?;
        let (file, mut options) = self.instance.file(&self.start.options()?)?;
        let mut of_then = options.clone();
        of_then.start = None;
        let read = |path| read_as_solved(&stored, &of_then, |options| read_path(path, options));
        let planned = self.planned.as_deref().map(read).transpose()?.map(|reading| reading.instance);
        let compared = compare(file.name(), file.bytes(), &options, &stored, planned.as_ref());
        let compared = compared.map_err(|error| error.in_file(self.result.display()))?;
        print(if self.json { comparison_json(&compared.comparison, &compared.instance) } else { text(&compared)? })?;
        options.changes = compared.changes;
        self.corrected.iter().try_for_each(|path| write_changed(&file, &options, path))
    }
}

/// A comparison for the terminal.
pub(crate) fn text(compared: &Compared) -> Result<String, Error> {
    let clock = Clock::of(&compared.instance, None)?;
    let text = Wording::Flags.apply(&ComparisonText::new(&compared.comparison, &compared.instance, &clock).text());
    let advice = "\n`mombo compare --corrected NEW.xlsx` writes the workbook with this correction.\n";
    Ok(text + if compared.changes.is_empty() { "" } else { advice })
}
