//! The instance of a command: its file, and the flags that shape its scenarios.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use mombo_files::disk::{self, check_writable, same_file, write_atomically};
use mombo_files::input::{Reading, jobs_named, write_json};
use mombo_kernel::{Error, Instance, ModelError, Wording};

use super::table_flags::TableFlags;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct InstanceFlags {
    /// A table (XLSX, XLS, ODS, CSV, TSV), a JSON instance, or a flow shop file of the literature
    #[arg(value_name = "INSTANCE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// Let each fixed time vary evenly within this share of itself: 0.2 or 20% is ±20 %
    #[arg(long, value_name = "SHARE", help_heading = SCENARIOS, value_parser = share, allow_negative_numbers = true)]
    spread: Option<f64>,
    /// Draw the times from a log of measured ones, with the columns job, machine and duration
    #[arg(long, value_name = "LOG.csv", help_heading = SCENARIOS)]
    history: Option<PathBuf>,
    /// How many scenarios to search [default: those that the file lists, or mombo's choice]
    #[arg(long, value_name = "S", help_heading = SCENARIOS)]
    scenarios: Option<usize>,
    /// Which scenarios are drawn; --seed never changes them [default: 1, or the file's]
    #[arg(long, value_name = "K", help_heading = SCENARIOS)]
    scenario_seed: Option<u64>,
    /// Keep the last S of a file's listed scenarios from the search, to validate the front on
    #[arg(long, value_name = "S", help_heading = SCENARIOS)]
    holdout: Option<usize>,
    /// Write the instance with the scenarios that are searched
    #[arg(long, value_name = "FILE.json", help_heading = SCENARIOS)]
    save_instance: Option<PathBuf>,
    /// Jobs that are already running, by name; every order begins with them
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    first: Option<String>,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    _end: EndOfHeading,
}

const SCENARIOS: &str = "Scenarios";

/// Keeps the flags that a command declares after these from falling under the last heading.
#[derive(Args)]
#[command(next_help_heading = None::<&str>)]
struct EndOfHeading {}

impl InstanceFlags {
    /// Reads the instance, and says on standard error what was read.
    pub(crate) fn load(&self) -> Result<Instance, Failure> {
        let Reading { instance, summary } = self.read()?;
        let _ = io::stderr().write_all(summary.describe(&instance, Wording::Flags).as_bytes());
        Ok(instance)
    }

    /// Writes `--save-instance`, if it is given. `instance` is the one that is searched.
    pub(crate) fn save(&self, instance: &Instance) -> Result<(), Failure> {
        let Some(path) = self.save_path() else { return Ok(()) };
        let listed = instance.clone().with_listing();
        Ok(write_atomically(path, |out| write_json(&listed, out))?)
    }

    /// The files that are read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        std::iter::once(&self.path).chain(&self.history).map(PathBuf::as_path).collect()
    }

    pub(crate) fn save_path(&self) -> Option<&Path> {
        self.save_instance.as_deref()
    }

    pub(super) fn read(&self) -> Result<Reading, Failure> {
        if let Some(path) = self.save_path() {
            if self.inputs().into_iter().any(|input| same_file(input, path)) {
                return Err(Error::new("--save-instance would overwrite an input", "choose another name")
                    .in_file(path.display())
                    .into());
            }
            check_writable(path)?;
        }
        let mut options = self.table.options();
        options.history = self.history.as_deref().map(disk::load).transpose()?;
        let Reading { instance, mut summary } = disk::read_instance(&self.path, &options)?;
        let instance = self.shape(instance, &mut summary.notes)?;
        Ok(Reading { instance, summary })
    }

    /// Applies the flags, and notes those that change nothing.
    fn shape(&self, mut instance: Instance, notes: &mut Vec<String>) -> Result<Instance, Error> {
        let refuse =
            |flag: &'static str| move |error: ModelError| Error::from(error).in_file(self.path.display()).at(flag);
        if let Some(spread) = self.spread {
            if instance.recipe().is_some_and(|recipe| recipe.laws().iter().all(|law| law.fixed().is_none())) {
                notes.push("--spread changes nothing, since no time is fixed".into());
            }
            instance = instance.with_spread(spread).map_err(refuse("--spread"))?;
        }
        match self.scenario_seed {
            Some(seed) if instance.is_random() && seed != instance.scenario_seed() => {
                let count = instance.listed().map(|_| instance.scenarios());
                let redrawn = instance.with_scenario_seed(seed);
                instance =
                    count.into_iter().try_fold(redrawn, Instance::with_scenarios).map_err(refuse("--scenario-seed"))?;
            }
            Some(_) if !instance.is_random() => {
                notes.push("--scenario-seed changes nothing, since nothing is drawn".into())
            }
            _ => {}
        }
        if let Some(count) = self.scenarios {
            if count > 1 && instance.listed().is_none() && !instance.is_random() {
                notes.push("--scenarios changes nothing, since no time varies".into());
            }
            instance = instance.with_scenarios(count).map_err(refuse("--scenarios"))?;
        }
        if let Some(holdout) = self.holdout {
            instance = instance.with_holdout(holdout).map_err(refuse("--holdout"))?;
        }
        if let Some(list) = &self.first {
            let first = jobs_named(&instance, list).map_err(refuse("--first"))?;
            instance = instance.with_first(first).map_err(refuse("--first"))?;
        }
        Ok(instance)
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    number.trim().parse::<f64>().map(|number| number / whole).map_err(|_| "for ±20 %, write 0.2 or 20%")
}
