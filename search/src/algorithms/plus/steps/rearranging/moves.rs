//! The moves in a shop with a choice of machines.
//!
//! All but the crew's begin alike. One operation, the **pivot**, is given a slot in the list of one of its machines.
//! The job beside that slot is the **anchor**: in the other stages too, the pivot's job goes beside it.

use std::ops::Range;
use std::sync::Arc;

use mombo_kernel::{ActivityList, Operations};
use mombo_model::{Job, Sample, Stream};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::editor::{Editor, Key, Placement, key_at};
use super::index::IndexedPlan;
use super::kinds::{Block, Extent, Kind, Route, Shift, Slot};
use super::routing::Routing;

/// A slot nearby is at most so many places away.
const NEAR: usize = 2;
/// The most jobs of a run that move together.
const LONGEST_RUN: usize = 8;
/// The work on a machine is multiplied by a factor from 1 to 1 plus this, so that not always the same one is chosen.
const ROUTE_NOISE: f64 = 0.6;

/// A slot in a machine's list, and the operation beside it.
#[derive(Clone, Copy)]
struct Target {
    machine: u16,
    /// Nothing if the job is to stay where it is in time.
    anchor: Option<usize>,
    is_behind: bool,
}

pub(super) struct Mover {
    operations: Arc<Operations>,
    pub(super) plan: IndexedPlan,
    editor: Editor,
    placement: Placement,
    routing: Routing,
    /// By job and machine: the mean time of all its sublots, for one place of the machine.
    work: Vec<f64>,
    /// The operations that move together with the pivot, in turn.
    block: Vec<usize>,
}

impl Mover {
    pub(super) fn new(operations: Arc<Operations>, means: &Sample) -> Self {
        let (shop, machines) = (operations.shop(), operations.shop().machines());
        let work = means.operation_times(0).enumerate().map(|(cell, time)| {
            let station = &shop.rules().stations[cell % machines];
            time * f64::from(shop.sublots()[cell / machines]) / f64::from(station.count * station.capacity)
        });
        Self {
            work: work.collect(),
            editor: Editor::new(&operations),
            plan: IndexedPlan::default(),
            placement: Placement::default(),
            routing: Routing::default(),
            block: Vec::new(),
            operations,
        }
    }

    /// The plan that the last move has made.
    pub(super) fn trial(&self) -> &ActivityList {
        &self.editor.trial
    }

    /// Makes moves on `list` from now on.
    pub(super) fn load(&mut self, list: ActivityList) {
        self.plan.list = list;
        self.plan.index(&self.operations);
    }

    /// Makes moves on the trial from now on.
    pub(super) fn accept(&mut self) {
        std::mem::swap(&mut self.plan.list, &mut self.editor.trial);
        self.plan.index(&self.operations);
    }

    /// Makes a trial by a move of this kind at about `position`, unless there is no such move there.
    pub(super) fn propose(&mut self, kind: Kind, position: usize, rng: &mut Stream) -> Option<()> {
        self.editor.begin(&self.plan);
        match kind {
            Kind::Shift(shift) => self.shift(shift, position, rng)?,
            Kind::Crew => self.hasten_changeover(position, rng)?,
        }
        self.editor.finish(&self.operations, &self.plan)
    }

    fn shift(&mut self, shift: Shift, position: usize, rng: &mut Stream) -> Option<()> {
        let pivot = self.pivot(shift, position, rng)?;
        let own_machine = self.plan.machine(pivot);
        let own_slots = self.lift(shift.block, pivot, rng)?;
        let mut machine = own_machine;
        if shift.changes_machine {
            let choices = self.operations.choices(pivot);
            let other = choices[rng.random_range(0..choices.len() - 1)];
            machine = if other == own_machine { choices[choices.len() - 1] } else { other };
        }
        let slot = self.plan.slot(machine, self.plan.position(pivot));
        let home = if machine == own_machine { own_slots } else { slot..slot };
        let target = self.target(shift, pivot, machine, home, rng)?;

        let extent = shift.extent.drawn(rng);
        for index in 0..self.block.len() {
            self.place(self.block[index], target, extent, shift.route, rng)?;
        }
        if shift.block == Block::Exchange {
            let back = Target { machine: own_machine, anchor: Some(pivot), is_behind: target.is_behind };
            self.place(target.anchor?, back, extent, shift.route, rng)?;
        }
        Some(())
    }

    /// An operation that suits the move, of the job at `position`.
    fn pivot(&self, shift: Shift, position: usize, rng: &mut Stream) -> Option<usize> {
        let (operations, first) = (&*self.operations, self.plan.list.activities[position].first());
        let needs_families = shift.slot == Slot::Family || shift.block == Block::Run;
        let suits = |&operation: &usize| {
            let station = &operations.rules().stations[usize::from(self.plan.machine(operation))];
            (!shift.changes_machine || operations.choices(operation).len() > 1)
                && (!needs_families || station.changeovers.is_some())
        };
        let own = operations.of(operations.job(first));
        let start = rng.random_range(own.clone());
        (start..own.end).chain(own.start..start).find(suits)
    }

    /// Takes the operations that move with the pivot into the block, and gives their slots in its machine's list.
    fn lift(&mut self, block: Block, pivot: usize, rng: &mut Stream) -> Option<Range<usize>> {
        let machine = self.plan.machine(pivot);
        let (list, home) = (self.plan.on(machine), self.plan.slot(machine, self.plan.position(pivot)));
        let mut slots = home..home + 1;
        if block == Block::Run {
            // The whole run of its family, or one end of it.
            let is_kin = |other: &&u32| self.family(**other as usize) == self.family(pivot);
            let sides = rng.random_range(0..4);
            if sides != 0 {
                slots.start -= list[..home].iter().rev().take(LONGEST_RUN / 2).take_while(is_kin).count();
            }
            if sides != 1 {
                slots.end += list[home + 1..].iter().take(LONGEST_RUN - slots.len()).take_while(is_kin).count();
            }
            if slots.len() == 1 {
                return None;
            }
        }
        self.block.clear();
        self.block.extend(list[slots.clone()].iter().map(|&operation| operation as usize));
        Some(slots)
    }

    fn family(&self, operation: usize) -> u16 {
        self.operations.rules().family_of(self.operations.job(operation))
    }

    /// A slot of `machine`. The block stands in the slots `home` of its list, or would stand there by its time.
    fn target(&self, shift: Shift, pivot: usize, machine: u16, home: Range<usize>, rng: &mut Stream) -> Option<Target> {
        if shift.slot == Slot::Same {
            return Some(Target { machine, anchor: None, is_behind: false });
        }
        let list = self.plan.on(machine);
        let (ahead, behind) = (home.start, list.len() - home.end);
        let is_later = ahead == 0 || (behind > 0 && rng.random());
        let count = if is_later { behind } else { ahead };
        // The operations on that side, from the nearest.
        let nth = |places: usize| list[if is_later { home.end + places } else { home.start - 1 - places }] as usize;
        let (mut places, mut is_behind) = (0, is_later);
        match shift.slot {
            _ if count == 0 => return None,
            Slot::Same | Slot::Next => {}
            Slot::Near => places = rng.random_range(0..count.min(NEAR + 1)),
            // As many go 1 to 2 places as 2 to 4, 4 to 8 and so on.
            Slot::Far => places = libm::pow(count as f64 + 1.0, rng.random()) as usize - 1,
            Slot::Family => {
                let is_kin = |&places: &usize| self.family(nth(places)) == self.family(pivot);
                let strangers = if home.is_empty() { 0 } else { (0..count).take_while(is_kin).count() };
                places = (strangers..count).find(is_kin)?;
                let run = (places..count).take_while(is_kin).count();
                places += rng.random_range(0..run);
                is_behind = rng.random();
            }
        }
        places = places.min(count - 1);
        if shift.block == Block::Run && shift.slot != Slot::Family {
            // A run goes between two others, since splitting one would cost a changeover more.
            let family = self.family(nth(places));
            places += (places + 1..count).take_while(|&further| self.family(nth(further)) == family).count();
        }
        Some(Target { machine, anchor: Some(nth(places)), is_behind })
    }

    /// Moves the job of `pivot` to the target.
    fn place(&mut self, pivot: usize, target: Target, extent: Extent, route: Route, rng: &mut Stream) -> Option<()> {
        let (operations, plan, placement) = (&*self.operations, &self.plan, &mut self.placement);
        let job = operations.job(pivot);
        let own = operations.of(job);
        placement.pivot = pivot - own.start;
        placement.may_park = extent != Extent::Job && rng.random();
        placement.machines.clear();
        placement.machines.extend_from_slice(&plan.list.machines[own.clone()]);
        placement.keys.clear();
        placement.keys.extend(own.clone().map(|operation| key_at(plan.position(operation))));

        let moving = match extent {
            Extent::Job => own.clone(),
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
        if route != Route::Kept || target.machine != plan.machine(pivot) {
            self.reroute(pivot, moving, target, route, rng);
        }
        self.editor.place(&self.operations, &self.plan, job, &self.placement)
    }

    /// Chooses the machines of the `moving` operations. The others change only where `feeds` leave no other way.
    fn reroute(&mut self, pivot: usize, moving: Range<usize>, target: Target, route: Route, rng: &mut Stream) {
        // Each of these outweighs any number of the next.
        const WRONG_PIVOT: f64 = 1e12;
        const NEEDLESS_CHANGE: f64 = 1e6;
        let Self { operations, plan, placement, routing, work, .. } = self;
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

    /// One of the crew's changeovers goes before the one ahead of it.
    fn hasten_changeover(&mut self, position: usize, rng: &mut Stream) -> Option<()> {
        let turns = &self.plan.crew_turns;
        let near = turns.partition_point(|turn| turn.0 < position);
        let turn = (near + rng.random_range(0..=NEAR)).min(turns.len().checked_sub(1)?);
        let passed = turn.checked_sub(*[1, 1, 2].choose(rng)?)?;
        // A leg makes its changeovers all at once, so those that are to stay ahead must become early too.
        let at = turns[passed].0;
        let staying = turns[..passed].iter().rev().take_while(|other| other.0 == at).count();
        for &(_, operation) in turns[passed - staying..passed].iter().chain([&turns[turn]]) {
            self.editor.change_over_early(operation, at);
        }
        Some(())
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
