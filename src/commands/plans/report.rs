//! `mombo report`: the report or the timetable of a result that was saved earlier, here or on a cluster.

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use mombo_files::output::Solution;

use super::outputs::OutputFlags;
use super::questions::QuestionFlags;
use crate::commands::inputs::InstanceFlags;
use crate::failure::Failure;

#[derive(Args)]
#[command(mut_arg("report", |report| report.short('o').visible_alias("output")), after_help = "Examples:
  mombo report orders.xlsx result.json
  mombo report orders.xlsx result.json --start 22:00 --deadline 06:00 --report night.html
  mombo report orders.xlsx result.json --choose 3 --schedule plan.xlsx

With no --report, --schedule or --json, the report goes beside the result, as result.html. The result supplies its own
--spread, --scenarios, --scenario-seed, --holdout and --first.")]
pub(crate) struct Report {
    /// The result of `solve --output`, `submit --wait --json` or `front --json`
    #[arg(index = 2, value_name = "RESULT.json")]
    result: PathBuf,

    #[command(flatten)]
    questions: QuestionFlags,

    #[command(flatten)]
    outputs: OutputFlags,

    /// The order of the front to make the timetable for, by its number [default: the recommended one]
    #[arg(long, value_name = "N", requires = "schedule")]
    choose: Option<NonZero<usize>>,

    #[command(flatten, next_help_heading = None::<&str>)]
    instance: InstanceFlags,
}

impl Report {
    pub(crate) fn run(mut self) -> Result<(), Failure> {
        self.outputs.or_report(self.result.with_extension("html"));
        let outputs = self.outputs.beside(&self.instance, None, Some(&self.result))?;
        let instance = self.instance.load()?;
        let stored = mombo_files::disk::load(&self.result)?;
        let (mut solution, instance) = Solution::read(&self.result.to_string_lossy(), stored.bytes(), instance)?;
        let questions = self.questions.about(&instance)?;
        outputs.check_fit(&instance, &questions.clock)?;
        let orders = solution.front().len();
        if let Some(number) = self.choose.filter(|number| number.get() > orders) {
            return Err(Failure::input(
                format!("--choose: there is no order {number}"),
                format!("choose 1 to {orders}"),
            ));
        }

        if questions.current.is_some() || !solution.has_current() {
            solution.compare_with(&instance, questions.current_or_rows(&instance));
        }
        questions.aim(&instance, &mut solution);
        let scheduled = self.choose.map_or(solution.recommended(), |number| number.get() - 1);
        outputs.deliver(&instance, &solution, scheduled, &questions.clock, &solution.to_json())
    }
}
