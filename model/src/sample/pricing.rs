//! What plans give in a sample's scenarios, exactly.

use std::ops::ControlFlow;

use super::Sample;
use crate::walk::{Dispatch, Floor, JobTimes};
use crate::{Goal, Job, Measure, Order, Outcomes, Pinned, Router, Runner, Sequencing, Values, Walk};

impl Sample {
    /// The makespan of `order` in each scenario, in 64-bit floats. Where there is a choice of machines, each job in turn
    /// takes the route that finishes it first on this sample's mean times.
    pub fn makespans(&self, order: &Order) -> Vec<f64> {
        self.makespans_of(std::slice::from_ref(order)).swap_remove(0)
    }

    /// [`makespans`](Self::makespans) for several orders, which is quicker than one by one.
    pub fn makespans_of(&self, orders: &[Order]) -> Vec<Vec<f64>> {
        self.outcomes(Goal::STEADY, &self.plans_of(orders))
            .iter()
            .map(|outcomes| outcomes.makespans().to_vec())
            .collect()
    }

    /// Each order's or plan's values under `goal`, from the plain walk.
    pub fn values(&self, goal: Goal, orders: &[impl Clone + Into<Sequencing>]) -> Vec<Values> {
        self.outcomes(goal, &self.plans_of(orders)).iter().map(Outcomes::values).collect()
    }

    fn plans_of(&self, orders: &[impl Clone + Into<Sequencing>]) -> Vec<Sequencing> {
        let router = self.shop.has_lists().then(|| Router::new(self.means(), Pinned::none(self.shop.jobs())));
        let routed = |plan: Sequencing| match &router {
            Some(router) if plan.lists().is_none() => router.plan_of(plan.sequence()),
            _ => plan,
        };
        orders.iter().cloned().map(Into::into).map(routed).collect()
    }
}

/// What the other crates of the workspace need.
#[doc(hidden)]
impl Sample {
    /// What each plan gives in every scenario. The shop must be able to run them.
    pub fn outcomes(&self, goal: Goal, plans: &[Sequencing]) -> Vec<Outcomes> {
        let mut outcomes = vec![Outcomes::new(goal); plans.len()];
        let _ = self.walk(plans, &mut outcomes, &mut ());
        outcomes
    }

    /// Adds every scenario to each plan's outcomes. If `runner` breaks off, they end in different scenarios.
    pub fn walk(&self, plans: &[Sequencing], outcomes: &mut [Outcomes], runner: &mut dyn Runner) -> ControlFlow<()> {
        assert!(plans.iter().all(|plan| plan.sequence().len() == self.shop.jobs()), "a plan of another shop");
        match (self.shop.has_lists(), self.scenarios) {
            (false, 1) => self.walk_line::<1>(plans, outcomes, runner, |_, walk, job, times| walk.run(job, times)),
            (false, _) => {
                self.walk_line(plans, outcomes, runner, |runner, walk, job, times| runner.run(walk, job, times))
            }
            (true, 1) => {
                self.walk_lists::<1>(plans, outcomes, runner, |_, dispatch, block| dispatch.round(self, block))
            }
            (true, _) => {
                self.walk_lists(plans, outcomes, runner, |runner, dispatch, block| runner.round(dispatch, self, block))
            }
        }
    }

    fn walk_lists<const N: usize>(
        &self,
        plans: &[Sequencing],
        outcomes: &mut [Outcomes],
        runner: &mut dyn Runner,
        round: impl Fn(&mut dyn Runner, &mut Dispatch<'_, N>, usize) -> bool,
    ) -> ControlFlow<()> {
        let mut floor = Floor::<N>::new(&self.shop);
        for (plan, outcomes) in plans.iter().zip(outcomes) {
            let mut dispatch = Dispatch::on(floor, plan.lists().expect("a plan for this shop has lists"));
            for block in 0..self.scenarios.div_ceil(N) {
                let (lanes, mut known) = (N.min(self.scenarios - block * N), 0);
                dispatch.restart();
                while round(runner, &mut dispatch, block) {
                    let completed = dispatch.floor().completed();
                    completed[known..].iter().try_for_each(|&job| runner.go_on(job, lanes))?;
                    known = completed.len();
                }
                assert_eq!(known, self.shop.jobs(), "the lists wait in a circle");
                outcomes.push_floor(dispatch.floor(), lanes);
            }
            floor = dispatch.into_floor();
        }
        ControlFlow::Continue(())
    }

    fn walk_line<const N: usize>(
        &self,
        plans: &[Sequencing],
        outcomes: &mut [Outcomes],
        runner: &mut dyn Runner,
        run: impl Fn(&mut dyn Runner, &mut Walk<N>, Job, JobTimes<'_, N>),
    ) -> ControlFlow<()> {
        let mut walk = Walk::<N>::new(&self.shop);
        for block in 0..self.scenarios.div_ceil(N) {
            let lanes = N.min(self.scenarios - block * N);
            for (plan, outcomes) in plans.iter().zip(&mut *outcomes) {
                walk.restart();
                for &job in plan.sequence().iter() {
                    run(runner, &mut walk, job, self.job_times(block, job));
                    runner.go_on(job, lanes)?;
                    outcomes.push_completion(job, &walk.measure(Measure::Makespan)[..lanes]);
                }
                outcomes.push(|measure| &walk.measure(measure)[..lanes]);
            }
        }
        ControlFlow::Continue(())
    }
}
