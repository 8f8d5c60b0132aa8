//! `mombo check`.

use clap::{Arg, Args};
use mombo_model::Wording;

use super::flags::InstanceFlags;
use crate::commands::options::{FlagList, Given, flag};
use crate::failure::{Failure, print};

/// Say how a file is read, without solving it
#[derive(Args)]
#[command(after_help = "Examples:\n  mombo check plan.xlsx\n  mombo check plan.xlsx --history log.csv")]
pub(crate) struct Check {
    #[command(flatten)]
    start: Given<StartFlag>,
    #[command(flatten)]
    instance: InstanceFlags,
}

pub(crate) struct StartFlag;

impl FlagList for StartFlag {
    fn flags() -> Vec<Arg> {
        let help = "When the plan starts, from which dates and shifts count [default: the workbook's Start, or now]";
        vec![flag("start", "TIME", help)]
    }
}

impl Check {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let mut options = self.start.options()?;
        let reading = match self.instance.read(&options) {
            // Any start shows how the sheets are read, but a saved instance must not depend on the clock.
            Err(failure)
                if options.start.is_none() && self.instance.save_path().is_none() && failure.advises("--start") =>
            {
                options.start = options.now;
                let mut reading = self.instance.read(&options)?;
                reading.summary.notes.push("no start is given, so this counts from now; a plan needs --start".into());
                reading
            }
            reading => reading?,
        };
        print(reading.summary.describe(&reading.instance, Wording::Flags) + &reading.summary.describe_columns())?;
        self.instance.save(&reading.instance)
    }
}
