//! The search that a draft asks for.

use mombo_formats::read_result;
use mombo_model::{Error, Instance, Job};
use mombo_notation::jobs_named;
use mombo_plan::{Earlier, Request};
use mombo_sheets::Reading;

use crate::answers::Answers;
use crate::draft::size;
use crate::record::{PlanSearch, SubmissionRef};

/// All that is needed to search for a plan.
pub(crate) struct SearchRequest {
    /// What to search, with the pins.
    pub(crate) instance: Instance,
    /// How.
    pub(crate) request: Request,
    /// What is kept of it. Its submission is still to be filled in.
    pub(crate) search: PlanSearch,
}

impl SearchRequest {
    /// The search that `mombo solve` makes with these flags.
    pub(crate) fn of(reading: &Reading, answers: &Answers) -> Result<Self, Error> {
        let instance = reading.instance.clone();
        let request = reading.request(&answers.search_options()?)?;
        request.asked.about(&instance)?;
        let running = instance.first().len();
        let search = PlanSearch {
            submission: SubmissionRef::default(),
            number: 1,
            size: size(&instance),
            answers: answers.clone(),
            running,
            pins: running,
            current: request.asked.current.clone(),
            deadline: request.asked.deadline.clone(),
        };
        Ok(Self { instance, request, search })
    }

    /// Pins the jobs of these names, behind those that are running.
    pub(crate) fn pin<'a>(&mut self, names: impl Iterator<Item = &'a String>) -> Result<(), Error> {
        let (instance, mut first) = (&self.instance, self.instance.first().to_vec());
        let jobs = names.filter_map(|name| instance.job_names().iter().position(|known| known == name));
        first.extend(jobs.map(|job| job as Job).filter(|job| !instance.first().contains(job)));
        self.search.pins = first.len();
        // Today's order is then the workbook's, with the pinned jobs brought to the front.
        if let Some(current) = self.search.current.as_mut().filter(|_| first != instance.first()) {
            let others = jobs_named(instance, current)?.into_iter().filter(|job| !first.contains(job));
            let quoted = |job: Job| format!("\"{}\"", instance.job_names()[usize::from(job)].replace('"', "\"\""));
            *current = first.iter().copied().chain(others).map(quoted).collect::<Vec<_>>().join(",");
        }
        self.request.asked.current.clone_from(&self.search.current);
        self.instance = instance.clone().with_first(first)?;
        Ok(())
    }

    /// Also starts from the orders of a result, if it is of these jobs.
    pub(crate) fn start_from(&mut self, result: &[u8]) {
        if let Ok(earlier) = earlier(result, &self.instance) {
            self.request.start_from(earlier.orders);
        }
    }
}

/// What a search of `instance` takes from a result.
pub(crate) fn earlier(result: &[u8], instance: &Instance) -> Result<Earlier, Error> {
    let unrelated = |_| {
        Error::new("this file shares no order with the earlier plan", "add it as a new plan, from the list of plans")
    };
    Earlier::of(&read_result(result)?, instance).map_err(unrelated)
}
