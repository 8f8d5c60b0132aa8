//! The flags that ask about today's order, the clock and the deadline.

use clap::Args;
use mombo::{Error, Instance, Questions};
use mombo_notation::{Clock, WallTime};
use mombo_sheets::Asked;
use mombo_sheets::Reading;

use crate::commands::inputs::{InstanceFlags, start};
use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Questions")]
pub(crate) struct QuestionFlags {
    /// The order in use today, by the jobs' names; it is kept unless another is clearly better [default: the order of the rows]
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    current: Option<String>,

    /// Give the chance of finishing within a length of time (480, 8h), or with --start by a time of day (14:30, "Fri 22:00")
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    deadline: Option<String>,

    /// When the line starts, to give times by the clock: 06:00, "2027-03-01 06:00", or now
    #[arg(long, value_name = "TIME", value_parser = start)]
    start: Option<WallTime>,
}

impl QuestionFlags {
    /// Reads the instance from this start, and takes from its file what these flags leave open.
    pub(crate) fn read(&mut self, source: &InstanceFlags) -> Result<Reading, Failure> {
        let reading = source.read(self.start)?;
        let Reading { instance, settings, .. } = &reading;
        // A time of day alone may have got its date from the workbook.
        self.start = instance.labels().start.as_ref().and_then(|start| start.parse().ok());
        Asked { current: self.current, deadline: self.deadline, .. } = self.asked().or_settings(settings);
        Ok(reading)
    }

    /// As [`read`](Self::read), and says on standard error what was read.
    pub(crate) fn load(&mut self, source: &InstanceFlags) -> Result<Reading, Failure> {
        self.read(source).inspect(|reading| source.announce(reading))
    }

    /// The questions, understood for one instance, and the clock to answer them by.
    pub(crate) fn about(&self, instance: &Instance) -> Result<(Questions, Clock), Failure> {
        Ok(self.asked().about(instance)?)
    }

    pub(crate) fn asked(&self) -> Asked {
        Asked { current: self.current.clone(), deadline: self.deadline.clone(), start: self.start }
    }
}

/// Says which flag an error is about.
pub(super) fn in_flag(flag: &str) -> impl Fn(Error) -> Failure {
    move |error| error.within(flag).into()
}
