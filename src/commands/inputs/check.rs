//! `mombo check`.

use clap::Args;
use mombo_model::Wording;

use super::InstanceFlags;
use crate::failure::{Failure, print};

/// Say how a file is read, without solving it
#[derive(Args)]
#[command(after_help = "Examples:\n  mombo check plan.xlsx\n  mombo check plan.xlsx --history log.csv")]
pub(crate) struct Check {
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Check {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let reading = self.instance.read()?;
        print(reading.summary.describe(&reading.instance, Wording::Flags))?;
        self.instance.save(&reading.instance)
    }
}
