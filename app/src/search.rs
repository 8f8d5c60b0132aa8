//! The search that a draft asks for.

use mombo_formats::read_result;
use mombo_model::{Error, Instance, Job, Order, option};
use mombo_notation::jobs_named;
use mombo_plan::{Earlier, Previous};
use mombo_search::{Aim, Algorithm, Budget};
use mombo_sheets::Asked;
use mombo_sheets::{Reading, SearchChoices};

use crate::answers::Answers;
use crate::draft::size;
use crate::record::{Search, Submission};

/// All that a coordinator needs to search for a plan.
pub struct SearchRequest {
    /// What to search, with the pins.
    pub instance: Instance,
    /// For how long.
    pub budget: Budget,
    /// How.
    pub algorithm: Algorithm,
    /// What to do well on, if the workbook says.
    pub aim: Option<Aim>,
    /// The seed of the search.
    pub seed: u64,
    /// Orders to start from.
    pub start: Vec<Order>,
    /// The order of the plan that this one updates, which it stays near.
    pub previous: Option<Previous>,
    /// What is kept of it. Its submission is still to be filled in.
    pub search: Search,
}

impl SearchRequest {
    /// The search that `mombo solve` makes with these flags.
    pub(crate) fn of(Reading { instance, settings, .. }: &Reading, answers: &Answers) -> Result<Self, Error> {
        let seconds = answers.get("seconds").map(seconds).transpose()?;
        let choices = SearchChoices { seconds, ..SearchChoices::default() }.or_settings(settings)?;
        let asked =
            Asked { deadline: answers.get("deadline").map(Into::into), ..Asked::default() }.or_settings(settings);
        asked.about(instance)?;
        let running = instance.first().len();
        Ok(Self {
            instance: instance.clone(),
            budget: choices.budget(),
            algorithm: choices.algorithm()?,
            aim: choices.aim,
            seed: choices.seed(),
            start: Vec::new(),
            previous: None,
            search: Search {
                submission: Submission::default(),
                number: 1,
                size: size(instance),
                answers: answers.clone(),
                running,
                pins: running,
                current: asked.current,
                deadline: asked.deadline,
            },
        })
    }

    /// For so many seconds, in the place of its own budget.
    pub fn lasting(self, time: f64) -> Result<Self, Error> {
        Ok(Self { budget: Self::budget_of(time)?, ..self })
    }

    /// So many seconds, if a plan may search for that long.
    pub fn budget_of(time: f64) -> Result<Budget, Error> {
        seconds(&time.to_string()).map(Budget::Seconds)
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
        self.instance = instance.clone().with_first(first)?;
        Ok(())
    }

    /// Also starts from the orders of a result, and gives the one that it ran.
    pub(crate) fn start_from(&mut self, result: &[u8]) -> Result<Previous, Error> {
        let Earlier { previous, orders } = earlier(result, &self.instance)?;
        for order in orders {
            if !self.start.contains(&order) {
                self.start.push(order);
            }
        }
        Ok(previous)
    }
}

/// What a search of `instance` takes from a result.
pub(crate) fn earlier(result: &[u8], instance: &Instance) -> Result<Earlier, Error> {
    let unrelated = |_| {
        Error::new("this file shares no order with the earlier plan", "add it as a new plan, from the list of plans")
    };
    Earlier::of(&read_result(result)?, instance).map_err(unrelated)
}

fn seconds(text: &str) -> Result<f64, Error> {
    mombo_sheets::seconds(text).map_err(|error| error.at(option("seconds")))
}
