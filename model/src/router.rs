//! From a bare order to a plan: each job in turn takes the route that finishes it first, on mean times.

use crate::earliest_route::earliest_route;
use crate::precedences::with_predecessors;
use crate::walk::floor::Event;
use crate::walk::{Dispatch, Floor};
use crate::{Job, Lists, Order, Pinned, Routes, Sample, Sequencing};

/// Makes plans for a shop with a choice of machines. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Router {
    means: Sample,
    pinned: Pinned,
}

/// An order that respects the precedences and the pins, and a route for each of its jobs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Routed {
    /// The jobs, in the order that every list follows.
    pub order: Vec<Job>,
    /// By the shop's rows.
    pub routes: Routes,
}

impl Router {
    /// `means` is one scenario of mean times.
    #[doc(hidden)]
    pub fn new(means: Sample, pinned: Pinned) -> Self {
        Self { means, pinned }
    }

    /// The mean times that it goes by.
    pub fn means(&self) -> &Sample {
        &self.means
    }

    /// The plan whose lists follow `order`, as far as the precedences and the pins allow.
    pub fn plan_of(&self, order: &[Job]) -> Sequencing {
        let Routed { order, routes } = self.route(order);
        self.sequencing(Lists::following(self.means.shop().rules(), &order, &routes))
    }

    /// Gives each job its route. The pinned jobs go first, and a job's predecessors are brought forward where they must
    /// be. `order` may leave other jobs out.
    pub fn route(&self, order: &[Job]) -> Routed {
        self.try_to_route(order).expect("an instance's pins have been checked")
    }

    /// The error is a pinned job that no one order of the jobs can put where it is pinned.
    pub(crate) fn try_to_route(&self, order: &[Job]) -> Result<Routed, Job> {
        let (shop, rules) = (self.means.shop(), self.means.shop().rules());
        let mut draft = Draft {
            router: self,
            floor: Floor::new(shop),
            routed: Routed { order: Vec::new(), routes: vec![Vec::new(); shop.jobs()] },
            pins_placed: vec![0; shop.machines()],
            stage_of: rules.stage_numbers(),
        };
        if let Some(&job) = self.pinned.first().iter().find(|&&job| !draft.place(job)) {
            return Err(job);
        }
        // Placing a job never keeps another from being placed. So if a pass places none, no order would.
        let mut waiting = self.pinned_in_turn()?;
        while let Some(&stuck) = waiting.first() {
            let before = waiting.len();
            waiting.retain(|&job| !draft.place(job));
            if waiting.len() == before {
                return Err(stuck);
            }
        }
        let order = rules.with_predecessors(order.iter().copied()).expect("a shop has no circle");
        match order.into_iter().find(|&job| !draft.place(job)) {
            Some(job) => Err(job),
            None => Ok(draft.routed),
        }
    }

    /// The jobs that are pinned to machines, each behind those that are pinned ahead of it and those that it waits for.
    /// Most can then be placed in one pass. The error is a job in a circle of those.
    fn pinned_in_turn(&self) -> Result<Vec<Job>, Job> {
        if self.pinned.lists().is_empty() {
            return Ok(Vec::new());
        }
        let mut after = self.means.shop().rules().after.clone();
        after.resize(self.means.shop().jobs(), Vec::new());
        for pair in self.pinned.lists().iter().flat_map(|list| list.windows(2)) {
            after[usize::from(pair[1])].push(pair[0]);
        }
        with_predecessors(&after, self.pinned.on_machines()).map_err(|circle| circle[0])
    }

    /// The plan of `lists`, which the shop can run. Its sequence has the jobs that must go first, and then the others
    /// by their start on mean times.
    pub fn sequencing(&self, lists: Lists) -> Sequencing {
        let shop = self.means.shop();
        let mut starts = vec![f64::INFINITY; shop.jobs()];
        let mut note = |event: Event<'_, 1>| {
            if let Event::Work { job, enter: &[enter], .. } = event {
                starts[usize::from(job)] = starts[usize::from(job)].min(enter);
            }
        };
        let mut dispatch = Dispatch::new(shop, &lists);
        while dispatch.reported_round(|job| self.means.job_times(0, job), &mut note) {}
        let mut order = dispatch.floor().completed().to_vec();
        order.retain(|job| self.pinned.free().binary_search(job).is_ok());
        order.sort_by(|&a, &b| starts[usize::from(a)].total_cmp(&starts[usize::from(b)]));
        let sequence = Order::new([self.pinned.first(), &order].concat(), shop.jobs());
        Sequencing::with_lists(sequence.expect("the lists run every job"), lists)
    }
}

/// A plan that is being made, job by job.
struct Draft<'a> {
    router: &'a Router,
    floor: Floor<1>,
    routed: Routed,
    /// For each machine, how many of the jobs that are pinned to it have been placed.
    pins_placed: Vec<usize>,
    stage_of: Vec<usize>,
}

impl Draft<'_> {
    fn is_placed(&self, job: Job) -> bool {
        !self.routed.routes[usize::from(job)].is_empty()
    }

    /// Puts `job` behind those so far, unless it is among them. Fails if it must wait for another.
    fn place(&mut self, job: Job) -> bool {
        if self.is_placed(job) {
            return true;
        }
        let (means, pinned) = (&self.router.means, &self.router.pinned);
        let rules = means.shop().rules();
        if !rules.predecessors(job).iter().all(|&other| self.is_placed(other)) {
            return false;
        }
        let next_pin = |machine: usize| pinned.on(machine).get(self.pins_placed[machine]);
        let tied: Vec<usize> = pinned.machines_of(job).map(|machine| self.stage_of[machine]).collect();
        let goes_first = pinned.free().binary_search(&job).is_err();
        let is_open = |machine: usize| match next_pin(machine) {
            Some(&pin) if !goes_first => pin == job,
            _ => tied.binary_search(&self.stage_of[machine]).is_err(),
        };
        let Ok(choices) = rules.choices_among(job, is_open) else { return false };

        let route = earliest_route(&mut self.floor, means, job, &choices);
        self.floor.run(job, &route, means.job_times(0, job));
        pinned.machines_of(job).for_each(|machine| self.pins_placed[machine] += 1);
        self.routed.routes[usize::from(job)] = route;
        self.routed.order.push(job);
        true
    }
}
