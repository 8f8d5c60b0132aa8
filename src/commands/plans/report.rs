//! `mombo report`: the report or the timetable of a result that was saved earlier, here or on a cluster.

use std::path::PathBuf;

use clap::Args;
use mombo::Error;
use mombo_formats::{disk, read_result, result_json};
use mombo_notation::Clock;
use mombo_plan::{Solution, Subject};

use super::outputs::OutputFlags;
use super::progress::Bar;
use super::questions::{QuestionFlags, subject};
use crate::commands::inputs::InstanceFlags;
use crate::failure::Failure;

#[derive(Args)]
#[command(mut_arg("report", |report| report.short('o').visible_alias("output")), after_help = "Examples:
  mombo report orders.xlsx result.json
  mombo report orders.xlsx result.json --start 22:00 --deadline 06:00 --report night.html
  mombo report orders.xlsx result.json --choose 3 --schedule plan.xlsx

With no --report, --schedule or --json, the report goes beside the result, as result.html. The result supplies its own
--goal, --buffers, --crew, --draw, --spread, --spread-draw, --bad-day, --order-variation, --scenarios,
--scenario-seed, --holdout, --first, --batch-size, --start and --time-zone, and what was pinned.")]
pub(crate) struct Report {
    /// The result of `solve --output`, `submit --wait --json` or `front --json`
    #[arg(index = 2, value_name = "RESULT.json")]
    result: PathBuf,

    #[command(flatten)]
    questions: QuestionFlags,

    #[command(flatten)]
    outputs: OutputFlags,

    /// The sequence to show and export: its number in the front, or `current` [default: the one to run]
    #[arg(long, value_name = "N|current", value_parser = subject)]
    choose: Option<Subject>,

    #[command(flatten, next_help_heading = None::<&str>)]
    instance: InstanceFlags,
}

impl Report {
    pub(crate) fn run(mut self) -> Result<(), Failure> {
        self.outputs.or_report(self.result.with_extension("html"));
        self.outputs.beside(&self.instance, None, Some(&self.result))?;
        let (mut solution, clock) = self.restore()?;
        let outputs = self.outputs.beside(&self.instance, None, Some(&self.result))?;
        outputs.check_fit(&solution.instance, &clock)?;
        let found = solution.verdict.front.len();
        match self.choose {
            Some(Subject::Front(place)) if place >= found => {
                let cause = format!("--choose: there is no sequence {}", place + 1);
                return Err(Failure::input(cause, format!("choose 1 to {found}, or current")));
            }
            Some(subject) => solution.choose(subject),
            None => {}
        }
        outputs.deliver(&solution, &clock, result_json)
    }

    fn restore(&self) -> Result<(Solution, Clock), Failure> {
        let in_result = |error: Error| error.in_file(self.result.display());
        let stored = read_result(disk::load(&self.result)?.bytes()).map_err(in_result)?;
        let options = self.questions.options()?;
        let reading = self.instance.load_as_solved(&options, &stored)?;
        let asked = reading.asked(&options)?;
        let (questions, clock) = asked.about(&reading.instance)?;
        let solution = Bar::watching(|monitor| stored.restore(&reading.instance, &questions, monitor));
        let solution = solution.map_err(in_result)?;
        // The result brings its own pins, which a current sequence must keep to as well.
        asked.about(&solution.instance)?;
        Ok((solution, clock))
    }
}
