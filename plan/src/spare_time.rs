//! What a report can afford to work out beyond the plan itself, and what a plan takes to keep.

use std::sync::OnceLock;

use mombo_model::{BLOCK, Sample, Sequencing, passage_steps};
use mombo_search::Cost;

use crate::delays::Delay;
use crate::improvements::Improvement;
use crate::outlook::{COMPLETIONS_AT_ONCE, JobOutlook};
use crate::solution::Solution;
use crate::validation::{ORDER_BYTES, OTHER_ORDERS};

/// The seconds for each of a report's extras: the jobs' outlooks, the timetables, and what would help most.
const SECONDS: f64 = 0.4;
/// The same after Ctrl-C, when the user wants the answer at once.
const HURRIED_SECONDS: f64 = 0.1;
/// The timetable of the sequence that is shown is worth this long even so.
const FIRST_TIMETABLE_SECONDS: f64 = 0.5;

/// What is worked out about a solution's subject only when it is first asked for.
#[derive(Debug, Clone, Default)]
pub(crate) struct Extras {
    pub(crate) delays: OnceLock<Vec<Vec<Delay>>>,
    pub(crate) overtime: OnceLock<Vec<Improvement>>,
}

impl Solution {
    /// About the memory that it takes beside its instance: what its sequences give in each scenario of one sample.
    pub fn bytes(&self) -> u64 {
        let orders = self.verdict.front.len() + self.verdict.guests.len() + OTHER_ORDERS;
        ORDER_BYTES / 2 * (orders * self.current.makespans().len()) as u64
    }

    pub(crate) fn spare_seconds(&self) -> f64 {
        if self.is_hurried { HURRIED_SECONDS } else { SECONDS }
    }

    /// [`jobs_of`](Self::jobs_of) as many of `orders` as there is time for, from the first on.
    pub fn affordable_jobs_of(&self, orders: &[Sequencing]) -> Vec<Vec<JobOutlook>> {
        // So few were drawn because each is dear. Drawing them again could not be broken off, and would say little.
        if self.instance.is_random() && (1..BLOCK).contains(&self.fresh_scenarios()) {
            return Vec::new();
        }
        let (cost, scenarios) = (Cost::of(&self.instance), self.current.makespans().len());
        let at_once = (COMPLETIONS_AT_ONCE / (self.instance.shop().jobs() * scenarios)).max(1);
        let seconds = |count: usize| {
            let draws = count.div_ceil(at_once) as f64 * cost.fresh(scenarios, 0);
            draws + count as f64 * cost.outlook(scenarios)
        };
        let count = (1..=orders.len()).take_while(|&count| seconds(count) <= self.spare_seconds()).count();
        orders[..count].chunks(at_once).flat_map(|orders| self.jobs_of(orders)).collect()
    }

    /// How many timetables on these `times` there is time for.
    pub fn affordable_timetables(&self, times: &Sample) -> usize {
        let each = Cost::of(&self.instance).timetable(passage_steps(times));
        ((self.spare_seconds() / each) as usize).max(usize::from(each <= FIRST_TIMETABLE_SECONDS))
    }
}
