//! The instance of a command: its file, and the flags that shape its scenarios.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::{Args, ValueHint};
use mombo_formats::disk::{self, check_writable, same_file, write_atomically};
use mombo_formats::write_json;
use mombo_model::{Buffer, Draw, Error, Goal, Instance, Labels, Wording};
use mombo_notation::WallTime;
use mombo_sheets::{Reading, Summary, share};

use super::plant_flags::PlantFlags;
use super::table_flags::TableFlags;
use crate::failure::{Failure, parsed};

#[derive(Args)]
pub(crate) struct InstanceFlags {
    /// A table (XLSX, XLS, ODS, CSV, TSV), a JSON instance, or a flow shop file of the literature
    #[arg(value_name = "INSTANCE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// What to minimise: steady, on-time, or one or two of STATISTIC:MEASURE [default: the file's, or steady]
    #[arg(long, value_parser = parsed::<Goal>, long_help = GOAL)]
    goal: Option<Goal>,
    /// The places behind every machine that states none: a number, or unlimited [default: 0]
    #[arg(long, value_name = "N|unlimited", value_parser = parsed::<Buffer>, allow_negative_numbers = true)]
    buffers: Option<Buffer>,
    /// Whether the sublots of a job share one draw of their time, or each has its own [default: the file's, or job]
    #[arg(long, value_name = "job|sublot", help_heading = SCENARIOS, value_parser = parsed::<Draw>)]
    draw: Option<Draw>,
    /// Let each fixed time vary evenly within this share of itself: 0.2 or 20% is ±20 %
    #[arg(long, value_name = "SHARE", help_heading = SCENARIOS, value_parser = |text: &str| share(text).map_err(|error| error.remedy().to_owned()), allow_negative_numbers = true)]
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
    plant: PlantFlags,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    _end: EndOfHeading,
    #[arg(skip)]
    summary: OnceLock<Summary>,
}

const SCENARIOS: &str = "Scenarios";
const GOAL: &str = "What to minimise. Two criteria give a front, and one gives one order.

  steady     mean:makespan,std:makespan; the default, unless the file has a goal
  on-time    mean:tardiness,mean:makespan

A criterion is STATISTIC:MEASURE. The statistics are mean, std, and p95 or cvar95 with any whole percentage. The \
measures are makespan, tardiness, late, flowtime and changeover.";

/// Keeps the flags that a command declares after these from falling under the last heading.
#[derive(Args)]
#[command(next_help_heading = None::<&str>)]
struct EndOfHeading {}

impl InstanceFlags {
    /// Sets the goal, and with it lets a table's due dates and the like count. Says whether none was set before.
    pub(crate) fn default_goal(&mut self, goal: Goal) -> bool {
        let had_none = self.goal.is_none();
        self.goal.get_or_insert(goal);
        had_none
    }

    /// Says on standard error what was read, and keeps it for the report.
    pub(crate) fn announce(&self, reading: &Reading) {
        let _ = io::stderr().write_all(reading.summary.describe(&reading.instance, Wording::Flags).as_bytes());
        let _ = self.summary.set(reading.summary.clone());
    }

    /// How the file was understood, once it is loaded.
    pub(crate) fn summary(&self) -> Option<&Summary> {
        self.summary.get()
    }

    /// Writes `--save-instance`, if it is given. `instance` is the one that is searched.
    pub(crate) fn save(&self, instance: &Instance) -> Result<(), Failure> {
        let Some(path) = self.save_path() else { return Ok(()) };
        // The paper's shop is saved as its times alone, whatever else its sheet held.
        let bare =
            if instance.is_classic() { instance.clone().with_labels(Labels::default())? } else { instance.clone() };
        let listed = bare.with_listing();
        Ok(write_atomically(path, |out| write_json(&listed, out))?)
    }

    /// The files that are read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        std::iter::once(&self.path).chain(&self.history).map(PathBuf::as_path).chain(self.plant.paths()).collect()
    }

    pub(crate) fn save_path(&self) -> Option<&Path> {
        self.save_instance.as_deref()
    }

    /// Reads the instance for a plan that begins at `start`.
    pub(crate) fn read(&self, start: Option<WallTime>) -> Result<Reading, Failure> {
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
        self.plant.load_into(&mut options)?;
        (options.start, options.now, options.first) = (start, Some(now()), self.first.clone());
        let shape = &mut options.shape;
        (shape.goal, shape.buffers, shape.draw) = (self.goal, self.buffers, self.draw);
        (shape.spread, shape.holdout) = (self.spread, self.holdout);
        (shape.scenarios, shape.scenario_seed) = (self.scenarios, self.scenario_seed);
        Ok(mombo_sheets::read_path(&self.path, &options)?)
    }
}

/// What this computer's clock shows, in its own time zone.
pub(crate) fn now() -> WallTime {
    WallTime::at(jiff::ZonedDateTime::now().datetime())
}

/// Parses `--start` for clap.
pub(crate) fn start(text: &str) -> Result<WallTime, String> {
    WallTime::read(text, None, Some(now())).map_err(|error| format!("{error}; {}", error.remedy()))
}
