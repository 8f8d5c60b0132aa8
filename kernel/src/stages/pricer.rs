//! Exact prices of plans, and of bare orders through the decoder.

use std::sync::Arc;

use mombo_model::walk::{Dispatch, Floor};
use mombo_model::{Goal, Job, Lists, Outcomes, Sample};

use super::Stages;
use super::activities::ActivityList;
use super::blocks::{Walk, on_floats};
use crate::completions::Completions;
use crate::engine::{Engine, GoalEngine};
use crate::general::one_by_one;
use crate::kernel::Kernel;

/// About the nanoseconds for one sublot on one machine in the model's own walk, and in giving a job its route.
const DISPATCH_EFFORT: u64 = 20;
const ROUTING_EFFORT: u64 = 100;

/// Prices plans on the original times. Every kernel gives what the model gives, to the last bit.
pub struct PlanPricer {
    stages: Stages,
    goal: Goal,
    walker: Box<dyn Walk>,
    /// For the plain kernel: a sample for each scenario.
    scenarios: Option<Arc<[Sample]>>,
    other_effort: u64,
}

impl PlanPricer {
    /// For the makespan and the measures of `goal`.
    pub fn new(stages: &Stages, goal: Goal) -> Self {
        Self { stages: stages.clone(), goal, walker: on_floats(stages), scenarios: None, other_effort: 0 }
    }

    /// What a plan gives in each scenario.
    pub fn outcomes(&mut self, list: &ActivityList) -> Outcomes {
        let mut outcomes = Outcomes::new(self.goal);
        self.measure(list, &mut outcomes, None);
        outcomes
    }

    /// The same for lists that the shop can run.
    pub fn outcomes_of_lists(&mut self, lists: &Lists) -> Outcomes {
        self.run_lists(lists, None)
    }

    pub(crate) fn run_lists(&mut self, lists: &Lists, completions: Option<&mut Completions<'_>>) -> Outcomes {
        let mut outcomes = Outcomes::new(self.goal);
        match ActivityList::of(lists, &self.stages.operations).filter(|_| self.stages.kernel != Kernel::PLAIN) {
            Some(list) => self.measure(&list, &mut outcomes, completions),
            None => self.dispatch(lists, &mut outcomes, completions),
        }
        outcomes
    }

    /// The work done so far, in very roughly nanoseconds.
    pub fn effort(&self) -> u64 {
        self.walker.effort() + self.other_effort
    }

    fn measure(&mut self, list: &ActivityList, outcomes: &mut Outcomes, mut completions: Option<&mut Completions<'_>>) {
        if self.stages.kernel == Kernel::PLAIN {
            return self.dispatch(&list.lists(&self.stages.operations), outcomes, completions);
        }
        for block in 0..self.walker.blocks() {
            self.walker.measure(block, list, outcomes);
            if let Some(completions) = &mut completions {
                self.walker.write(block, completions);
            }
        }
    }

    /// The model's own walk, sublot by sublot.
    fn dispatch(&mut self, lists: &Lists, outcomes: &mut Outcomes, mut completions: Option<&mut Completions<'_>>) {
        let Stages { sample, kernel, .. } = &self.stages;
        let walks = if *kernel == Kernel::PLAIN || sample.scenarios() == 1 {
            let mut dispatch = Dispatch::<1>::new(sample.shop(), lists);
            for scenario in self.scenarios.get_or_insert_with(|| one_by_one(sample)).iter() {
                dispatch.restart();
                while dispatch.round(scenario, 0) {}
                record(dispatch.floor(), 1, outcomes, completions.as_deref_mut());
            }
            sample.scenarios()
        } else {
            let mut dispatch = Dispatch::new(sample.shop(), lists);
            for block in 0..self.walker.blocks() {
                dispatch.restart();
                while kernel.run_round(&mut dispatch, sample, block) {}
                record(dispatch.floor(), self.walker.lanes(block), outcomes, completions.as_deref_mut());
            }
            2 * self.walker.blocks()
        };
        self.other_effort += DISPATCH_EFFORT * walks as u64 * self.visits();
    }

    fn visits(&self) -> u64 {
        self.stages.sample.shop().visits()
    }
}

/// Adds the first `lanes` scenarios of a floor on which a plan has been run.
fn record<const N: usize>(
    floor: &Floor<N>,
    lanes: usize,
    outcomes: &mut Outcomes,
    completions: Option<&mut Completions<'_>>,
) {
    if let Some(completions) = completions {
        for &job in floor.completed() {
            completions.write(job, outcomes.scenarios(), floor.completion(job).iter().copied());
        }
    }
    outcomes.push_floor(floor, lanes);
}

/// Prices bare orders: each job in turn takes the route that finishes it first.
pub(crate) struct Decoding {
    pricer: PlanPricer,
    base: Vec<Job>,
}

impl Decoding {
    pub(crate) fn new(stages: &Stages, goal: Goal) -> Self {
        Self { pricer: PlanPricer::new(stages, goal), base: Vec::new() }
    }

    fn run(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: Option<&mut Completions<'_>>) {
        let list = self.pricer.stages.decode(order);
        self.pricer.measure(&list, outcomes, completions);
        self.pricer.other_effort += ROUTING_EFFORT * self.pricer.visits();
    }
}

impl Engine for Decoding {
    fn settle(&mut self, order: &[Job]) {
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.run(order, outcomes, None);
    }

    fn effort(&self) -> u64 {
        self.pricer.effort()
    }

    fn slot_effort(&self) -> u64 {
        ROUTING_EFFORT * self.pricer.visits() + self.pricer.stages.price_effort()
    }
}

/// Decoding takes longer than the scenarios do, so a preview would save little.
impl GoalEngine for Decoding {
    fn base(&self) -> &[Job] {
        &self.base
    }

    fn complete(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: &mut Completions<'_>) {
        self.run(order, outcomes, Some(completions));
    }

    fn preview(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.measure(order, outcomes);
    }

    fn previewed(&self) -> usize {
        self.pricer.stages.sample.scenarios()
    }
}
