//! The flags that ask about today's order, the clock and the deadline.

use clap::Args;
use mombo::{Instance, ModelError, Order, Questions};
use mombo_files::input::jobs_named;
use mombo_files::output::{Clock, WallTime};

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Questions")]
pub(super) struct QuestionFlags {
    /// The order in use today, by the jobs' names; it is kept unless another is clearly better [default: the order of the rows]
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    current: Option<String>,

    /// Give the chance of finishing within a length of time (480, 8h), or with --start by a time of day (14:30)
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    deadline: Option<String>,

    /// When the line starts, to give times by the clock: 06:00, or "2027-03-01 06:00"
    #[arg(long, value_name = "TIME")]
    start: Option<WallTime>,
}

impl QuestionFlags {
    /// The questions, understood for one instance, and the clock to answer them by.
    pub(super) fn about(&self, instance: &Instance) -> Result<(Questions, Clock), Failure> {
        let mut clock = Clock::new(instance.unit());
        if let Some(start) = self.start {
            clock = clock.starting(start).map_err(in_flag("--start"))?;
        }
        let current = self.current.as_deref().map(|names| order_named(instance, names));
        let deadline = self.deadline.as_deref().map(|text| clock.deadline(text));
        let mut questions = Questions::default();
        questions.current = current.transpose().map_err(in_flag("--current"))?;
        questions.deadline = deadline.transpose().map_err(in_flag("--deadline"))?;
        questions.check(instance)?;
        Ok((questions, clock))
    }
}

/// An order of all jobs, from a list of their names.
pub(super) fn order_named(instance: &Instance, names: &str) -> Result<Order, ModelError> {
    let jobs = jobs_named(instance, names)?;
    let mut missing: Vec<_> = instance.job_names().iter().map(Some).collect();
    jobs.iter().for_each(|&job| missing[usize::from(job)] = None);
    let missing: Vec<_> = missing.into_iter().flatten().collect();
    let cause = match missing[..] {
        [] => return Order::new(jobs, instance.shop().jobs()),
        [one] => format!("job {one:?} is missing"),
        [one, ..] => format!("job {one:?} and {} more are missing", missing.len() - 1),
    };
    Err(ModelError::new(cause, format!("name each of the {} jobs once", instance.shop().jobs())))
}

/// Says which flag an error is about.
pub(super) fn in_flag(flag: &str) -> impl Fn(ModelError) -> Failure {
    move |error| error.within(flag).into()
}
