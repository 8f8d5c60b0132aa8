//! When each job of a plan is complete.

use mombo_model::{Instance, Job, Outcomes, Sequencing, Shop, Statistic};

use crate::criteria::SAFE;
use crate::intervals::{chance, in_time};

/// A value of the sample itself, which half of the others do not pass.
pub(crate) const MEDIAN: Statistic = Statistic::Quantile(50);
/// The completions that are held at once, over all jobs, plans and scenarios.
pub(crate) const COMPLETIONS_AT_ONCE: usize = 1 << 21;

/// When one job is complete, on the scenarios that its plan's figures are reported on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JobOutlook {
    /// The job.
    pub job: Job,
    /// When to expect it: the completion that it keeps in half of the scenarios. It does end then in one of them.
    pub median: f64,
    /// Its mean completion, which is not for the clock. A job that ends at 21:55 on most days, and else at 06:10 the
    /// next morning, has a mean in the night, when the plant is shut.
    pub mean: f64,
    /// The completion that it keeps 19 times in 20.
    pub p95: f64,
    /// Its due date, if it has one.
    pub due: Option<f64>,
    /// Its chance of keeping that date; 1 without one.
    pub on_time: f64,
}

impl JobOutlook {
    /// One for each job of `order` by its start. `outcomes` hold its completions.
    pub(crate) fn all(instance: &Instance, order: &Sequencing, outcomes: &Outcomes) -> Vec<Self> {
        let outlook = |&job: &Job| {
            let completions = &outcomes.completions()[usize::from(job)];
            let due = instance.shop().rules().due_of(job);
            let [median, mean, p95] = [MEDIAN, Statistic::Mean, SAFE].map(|statistic| statistic.of(completions));
            let on_time = due.map_or(1.0, |due| chance(&in_time(completions, due)).value);
            Self { job, median, mean, p95, due, on_time }
        };
        order.sequence().iter().map(outlook).collect()
    }
}

/// The machine on which each job of `plan` ends.
pub fn last_machines(shop: &Shop, plan: &Sequencing) -> Vec<usize> {
    let mut last = vec![0; shop.jobs()];
    for machine in 0..shop.machines() {
        plan.list(machine).iter().for_each(|&job| last[usize::from(job)] = machine);
    }
    last
}
