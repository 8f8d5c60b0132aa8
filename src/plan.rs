//! The answer, and the forms in which it can be had.

use std::io::Write;

use mombo_formats::{read_result, result_json};
use mombo_kernel::Kernel;
use mombo_model::{Error, Instance, Job, Lists, Order, Sequencing, Visit, Wording, option, timetable};
use mombo_notation::Clock;
use mombo_plan::{
    Delay, Expedited, Finalist, Improvement, JobOutlook, Prepared, Questions, Quotes, Verdict, expedite, quote,
    unwatched,
};
use mombo_present::{Schedule, summary};
use mombo_sheets::{Reading, Summary};

/// A front, the order to run, and the answers to the [`Questions`] that were asked.
#[derive(Debug, Clone)]
pub struct Plan {
    inner: mombo_plan::Solution,
    clock: Clock,
    reading: Option<Summary>,
}

/// The plan that runs an [`Order`] or a whole [`Sequencing`], with its figures beside those of the current one.
///
/// Where there is a choice of machines, each job of a bare order in turn takes the route that finishes it first.
pub fn evaluate(
    instance: &Instance,
    order: &(impl Clone + Into<Sequencing>),
    questions: &Questions,
) -> Result<Plan, Error> {
    let prepared = Prepared::new(instance.clone(), Kernel::detect());
    mombo_plan::Solution::of_given(&prepared, &order.clone().into(), questions, &mut unwatched).map(Plan::from)
}

impl Plan {
    /// Opens a stored result of `instance`, and checks every figure. Its questions hold unless others are asked.
    pub fn from_json(instance: &Instance, result: &[u8], questions: &Questions) -> Result<Self, Error> {
        read_result(result)?.restore(instance, questions, &mut unwatched).map(Self::from)
    }

    /// Gives times by the clock, from a start such as `06:00` or `2027-03-01 06:00`. The instance must have a unit.
    pub fn starting(self, start: &str) -> Result<Self, Error> {
        let start = start.parse().map_err(|help| Error::new(format!("{start:?} is not a start"), help));
        let start = start.map_err(|error| error.at(option("start")))?;
        Ok(Self { clock: Clock::of(&self.inner.instance, Some(start))?, ..self })
    }

    /// Lets the report say what was left out of the instance's file.
    pub fn with_reading(self, reading: &Reading) -> Self {
        Self { reading: Some(reading.summary.clone()), ..self }
    }

    /// The instance, with its number of scenarios settled.
    pub fn instance(&self) -> &Instance {
        &self.inner.instance
    }

    /// The order to run: the best of the front, unless the current order is kept.
    pub fn order(&self) -> &Order {
        self.figures().sequence()
    }

    /// What each machine and the crew do, unless the shop is a single line. The [order](Self::order) then only says how
    /// the jobs start.
    pub fn lists(&self) -> Option<&Lists> {
        self.figures().order.lists()
    }

    /// That order's figures.
    pub fn figures(&self) -> &Finalist {
        self.inner.shown()
    }

    /// When each of its jobs is complete, in running order.
    pub fn jobs(&self) -> &[JobOutlook] {
        &self.inner.jobs
    }

    /// Where each job's time goes from its release to its completion, by the jobs' rows and the longest part first.
    pub fn delays(&self) -> &[Vec<Delay>] {
        self.inner.delays()
    }

    /// The dates for the job that [`Questions::quote`] named.
    pub fn quotes(&self) -> Option<&Quotes> {
        self.inner.quotes.as_ref()
    }

    /// The dates that can be promised for any job, starting from this plan. That takes a few seconds.
    pub fn quote(&self, job: Job) -> Result<Quotes, Error> {
        quote(self.instance(), &self.figures().order, job, &mut unwatched)
    }

    /// What it would cost the others to have a job on time 19 times in 20. That takes as long.
    pub fn expedite(&self, job: Job) -> Result<Expedited, Error> {
        expedite(self.instance(), &self.figures().order, job, &mut unwatched)
    }

    /// The changes to the shop that would surely help, with overtime first. [`Improvement::apply`] makes one.
    pub fn improvements(&self) -> Vec<Improvement> {
        self.inner.improvements()
    }

    /// The whole front.
    pub fn verdict(&self) -> &Verdict {
        &self.inner.verdict
    }

    /// The figures of the current order.
    pub fn current(&self) -> &Finalist {
        &self.inner.current
    }

    /// Whether no order that was found is clearly better than the current one.
    pub fn keeps_current(&self) -> bool {
        self.inner.keep_current
    }

    /// Every sublot on every machine, with each time at its mean.
    pub fn timetable(&self) -> impl Iterator<Item = Visit> + '_ {
        timetable(&self.instance().mean_times(), 0, &self.figures().order)
    }

    /// The table and the sentences that the command prints.
    pub fn summary(&self) -> String {
        summary(&self.inner, &self.clock, Wording::Keywords)
    }

    /// The result as JSON.
    pub fn to_json(&self) -> String {
        result_json(&self.inner)
    }

    /// Writes the report: one HTML page that needs no network.
    pub fn write_report(&self, out: &mut dyn Write) -> Result<(), Error> {
        mombo_web::write_report(&self.inner, &self.clock, self.reading.as_ref(), Wording::Keywords, out)
            .map_err(unwritten)
    }

    /// Writes the timetable as a workbook or as CSV, as `name` ends in `.xlsx` or `.csv`.
    pub fn write_timetable(&self, name: &str, out: &mut (dyn Write + Send)) -> Result<(), Error> {
        Schedule::new(name, self.instance(), &self.clock)?.write(&self.inner, out).map_err(unwritten)
    }
}

fn unwritten(error: std::io::Error) -> Error {
    Error::other(format!("the output cannot be written: {error}"), "write it somewhere else")
}

#[doc(hidden)]
impl From<mombo_plan::Solution> for Plan {
    fn from(inner: mombo_plan::Solution) -> Self {
        Self { clock: Clock::new(inner.instance.unit()), inner, reading: None }
    }
}

#[doc(hidden)]
impl From<Plan> for mombo_plan::Solution {
    fn from(plan: Plan) -> Self {
        plan.inner
    }
}
