//! Where the other operations of a job go, once its pivot has a target.

use std::ops::Range;
use std::sync::Arc;

use mombo_kernel::Operations;
use mombo_model::{Job, Sample, Stream};
use rand::RngExt;

use super::editor::{Key, Placement, key_at};
use super::index::IndexedPlan;
use super::kinds::{Extent, Route};
use super::routing::Routing;

/// The work on a machine is multiplied by a factor from 1 to 1 plus this, so that not always the same one is chosen.
const ROUTE_NOISE: f64 = 0.6;
/// A job that is paced is given so many times as long from one operation to the next as mean times say.
const STRETCH: Range<f64> = 0.7..1.7;
/// Before its pivot, it is also given this share of each operation's work to wait for the machine.
const EXPECTED_WAIT: f64 = 0.5;

/// A slot in a machine's list, and the operation beside it.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) machine: u16,
    /// Nothing if the job is to stay where it is in time.
    pub(super) anchor: Option<usize>,
    pub(super) is_behind: bool,
}

pub(super) struct Placer {
    operations: Arc<Operations>,
    placement: Placement,
    routing: Routing,
    /// By job and machine: the mean time of all its sublots, for one place of the machine.
    work: Vec<f64>,
}

impl Placer {
    pub(super) fn new(operations: Arc<Operations>, means: &Sample) -> Self {
        let (shop, machines) = (operations.shop(), operations.shop().machines());
        let work = means.operation_times(0).enumerate().map(|(cell, time)| {
            let station = &shop.rules().stations[cell % machines];
            time * f64::from(shop.sublots()[cell / machines]) / f64::from(station.count * station.capacity)
        });
        Self { work: work.collect(), placement: Placement::default(), routing: Routing::default(), operations }
    }

    /// Where the job of `pivot` goes, if that goes to the target.
    pub(super) fn place(
        &mut self,
        plan: &IndexedPlan,
        pivot: usize,
        target: Target,
        extent: Extent,
        route: Route,
        rng: &mut Stream,
    ) -> &Placement {
        let (operations, placement) = (&*self.operations, &mut self.placement);
        let own = operations.of(operations.job(pivot));
        placement.pivot = pivot - own.start;
        placement.may_park = !matches!(extent, Extent::Job | Extent::Paced) && rng.random();
        placement.machines.clear();
        placement.machines.extend_from_slice(&plan.list.machines[own.clone()]);
        placement.keys.clear();
        placement.keys.extend(own.clone().map(|operation| key_at(plan.position(operation))));

        let moving = match extent {
            Extent::Job | Extent::Paced => own.clone(),
            Extent::Start => own.start..pivot + 1,
            Extent::End => pivot..own.end,
            Extent::Operation => pivot..pivot + 1,
        };
        if let Some(anchor) = target.anchor {
            for operation in moving.clone() {
                let key = key_at(plan.position(counterpart(operations, anchor, operation)));
                placement.keys[operation - own.start] = if target.is_behind { key + 1 } else { key - 1 };
            }
        }
        if extent == Extent::Paced {
            self.pace(plan, pivot, rng);
        }
        if route != Route::Kept || target.machine != plan.machine(pivot) {
            self.reroute(plan, pivot, moving, target, route, rng);
        }
        &self.placement
    }

    /// Gives the operations before and behind the pivot the keys of the times at which the job would be ready for them.
    fn pace(&mut self, plan: &IndexedPlan, pivot: usize, rng: &mut Stream) {
        let (operations, keys) = (&*self.operations, &mut self.placement.keys);
        let (job, machines) = (operations.job(pivot), operations.shop().machines());
        let (own, sublots) = (operations.of(job), f64::from(operations.shop().sublots()[usize::from(job)]));
        let work = |operation: usize| {
            let machine = usize::from(plan.machine(operation));
            self.work[usize::from(operations.job(operation)) * machines + machine]
        };
        let count =
            |operation: usize| f64::from(operations.rules().stations[usize::from(plan.machine(operation))].count);
        let stretch = rng.random_range(STRETCH);
        // The next operation starts when the first sublot is done, or so late that it need not wait for the last.
        let lag = |operation: usize| {
            let (this, next) = (work(operation) * count(operation), work(operation + 1) * count(operation + 1));
            stretch * (this / sublots).max(this - next + next / sublots)
        };
        // When the job could start, if it is put in at this position.
        let start = |operation: usize, position: usize, ready: f64| {
            let machine = plan.machine(operation);
            let ahead = plan.on(machine)[..plan.slot(machine, position)].iter().map(|&other| other as usize);
            ahead
                .rev()
                .find(|&other| other != operation)
                .map_or(ready, |other| ready.max(plan.start(other) + work(other)))
        };
        let position = keys[pivot - own.start] / 2;
        let beside = plan.list.activities[position.min(plan.list.activities.len() - 1)];
        let at = plan.start(beside.first());
        let mut time = at;
        for operation in (own.start..pivot).rev() {
            time -= lag(operation) + EXPECTED_WAIT * work(operation);
            keys[operation - own.start] = key_at(plan.position_at(time)) - 1;
        }
        time = start(pivot, position, at);
        for operation in pivot + 1..own.end {
            time += lag(operation - 1);
            let position = plan.position_at(time);
            keys[operation - own.start] = key_at(position) - 1;
            time = start(operation, position, time);
        }
    }

    /// Chooses the machines of the `moving` operations. The others change only where `feeds` leave no other way.
    fn reroute(
        &mut self,
        plan: &IndexedPlan,
        pivot: usize,
        moving: Range<usize>,
        target: Target,
        route: Route,
        rng: &mut Stream,
    ) {
        // Each of these outweighs any number of the next.
        const WRONG_PIVOT: f64 = 1e12;
        const NEEDLESS_CHANGE: f64 = 1e6;
        let Self { operations, placement, routing, work } = self;
        let (operations, keys) = (&**operations, &placement.keys);
        let job = operations.job(pivot);
        let first = operations.of(job).start;
        let work = &work[usize::from(job) * operations.shop().machines()..];
        let unit = work[usize::from(plan.machine(pivot))].max(f64::MIN_POSITIVE);
        routing.cheapest(operations, job, &mut placement.machines, |step, machine| {
            let (operation, is_change) = (first + step, machine != plan.machine(first + step));
            if operation == pivot {
                return WRONG_PIVOT * f64::from(machine != target.machine);
            }
            match (route, target.anchor) {
                _ if !moving.contains(&operation) => NEEDLESS_CHANGE * f64::from(is_change),
                (Route::Anchors, Some(anchor))
                    if machine == plan.machine(counterpart(operations, anchor, operation)) =>
                {
                    -1.0
                }
                (Route::Kept | Route::Anchors, _) => f64::from(is_change),
                (Route::Cheapest, _) => {
                    let added =
                        work[usize::from(machine)] + added_changeovers(operations, plan, job, machine, keys[step]);
                    added / unit * (1.0 + ROUTE_NOISE * rng.random::<f64>())
                }
            }
        });
    }
}

/// The operation of the anchor's job in the stage of `operation`. If it skips that stage, its next one or its last.
fn counterpart(operations: &Operations, anchor: usize, operation: usize) -> usize {
    let (own, stage) = (operations.of(operations.job(anchor)), operations.stage(operation));
    // No job has more operations before a stage than there are stages.
    let mut found = (own.start + usize::from(stage)).min(own.end - 1);
    while found > own.start && operations.stage(found - 1) >= stage {
        found -= 1;
    }
    found
}

/// By how much the changeovers of `machine` grow if it takes `job` at `key`.
fn added_changeovers(operations: &Operations, plan: &IndexedPlan, job: Job, machine: u16, key: Key) -> f64 {
    let change = |before: Option<Job>, job: Job| operations.rules().changeover_of(machine.into(), before, job);
    if operations.rules().stations[usize::from(machine)].changeovers.is_none() {
        return change(None, job);
    }
    let (ahead, behind) = plan.on(machine).split_at(plan.slot(machine, key / 2));
    let other = |&operation: &u32| Some(operations.job(operation as usize)).filter(|&other| other != job);
    let (before, next) = (ahead.iter().rev().find_map(other), behind.iter().find_map(other));
    change(before, job) + next.map_or(0.0, |next| change(Some(job), next) - change(before, next))
}
