//! The commands that solve an instance and present the plan.

mod compare;
mod evaluate;
mod outputs;
mod progress;
mod questions;
mod report;
mod solve;

use clap::Subcommand;

pub(crate) use self::compare::text as comparison_text;
pub(crate) use self::outputs::OutputFlags;
pub(crate) use self::questions::QuestionFlags;
use crate::failure::Failure;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Search for the best sequences of the jobs, and recommend one
    Solve(solve::Solve),
    /// Work out how long a given sequence or plan takes
    Evaluate(evaluate::Evaluate),
    /// Make the report or the timetable of a saved result
    Report(report::Report),
    /// Hold an earlier plan against the actual times in an updated workbook
    Compare(compare::Compare),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Evaluate(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Compare(command) => command.run(),
        }
    }
}
