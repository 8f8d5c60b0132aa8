//! `mombo check`.

use clap::Args;
use mombo_model::Wording;
use mombo_notation::WallTime;

use super::flags::{InstanceFlags, now, start};
use crate::failure::{Failure, print};

/// Say how a file is read, without solving it
#[derive(Args)]
#[command(after_help = "Examples:\n  mombo check plan.xlsx\n  mombo check plan.xlsx --history log.csv")]
pub(crate) struct Check {
    /// When the plan starts, from which dates and shifts count [default: the workbook's Start, or now]
    #[arg(long, value_name = "TIME", value_parser = start)]
    start: Option<WallTime>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Check {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let reading = match self.instance.read(self.start) {
            // Any start shows how the sheets are read, but a saved instance must not depend on the clock.
            Err(failure)
                if self.start.is_none() && self.instance.save_path().is_none() && failure.advises("--start") =>
            {
                let mut reading = self.instance.read(Some(now()))?;
                reading.summary.notes.push("no start is given, so this counts from now; a plan needs --start".into());
                reading
            }
            reading => reading?,
        };
        print(reading.summary.describe(&reading.instance, Wording::Flags) + &reading.summary.describe_columns())?;
        self.instance.save(&reading.instance)
    }
}
