//! The moves in a shop with a choice of machines.
//!
//! All but the crew's begin alike. One operation, the **pivot**, is given a slot in the list of one of its machines.
//! The job beside that slot is the **anchor**: in the other stages too, the pivot's job goes beside it, or
//! else goes on at its own pace.

use std::ops::Range;
use std::sync::Arc;

use mombo_kernel::{ActivityList, Operations};
use mombo_model::{Family, Sample, Stream, stream};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::editor::Editor;
use super::index::IndexedPlan;
use super::kinds::{Block, Extent, Kind, Machine, Route, Shift, Slot};
use super::placer::{Placer, Target};
use super::rates::Rates;

/// A slot nearby is at most so many places away.
const NEAR: usize = 3;
/// The most jobs of a run that move together.
const LONGEST_RUN: usize = 8;
/// Moves are sorted by whether they save a change of family, or add none, one or more.
const SWITCH_SORTS: usize = 4;
/// In a spelling, the number of no operation.
const NO_ANCHOR: u32 = u32::MAX;

/// All that was drawn for a shift, but its block. It names operations and no positions, so it suits other plans too.
#[derive(Clone, Copy)]
struct Choice {
    /// The number of its kind.
    kind: usize,
    pivot: usize,
    target: Target,
    /// Of the stream from which the rest is drawn.
    seed: u32,
}

pub(super) struct Mover {
    operations: Arc<Operations>,
    kinds: Vec<Kind>,
    pub(super) plan: IndexedPlan,
    editor: Editor,
    placer: Placer,
    /// The operations that move together with the pivot, in turn.
    block: Vec<usize>,
    /// That of the trial, if it is a shift.
    choice: Option<Choice>,
    /// Which moves repay a look, by the changes of family that they add on the pivot's machines.
    pub(super) by_switches: Rates,
    /// The last move's sort among those, if the shop has changeovers.
    pub(super) switch_sort: Option<usize>,
}

impl Mover {
    pub(super) fn new(operations: Arc<Operations>, means: &Sample, kinds: Vec<Kind>) -> Self {
        Self {
            kinds,
            placer: Placer::new(operations.clone(), means),
            editor: Editor::new(&operations),
            plan: IndexedPlan::default(),
            block: Vec::new(),
            choice: None,
            by_switches: Rates::new(SWITCH_SORTS),
            switch_sort: None,
            operations,
        }
    }

    /// The plan that the last move has made.
    pub(super) fn trial(&self) -> &ActivityList {
        &self.editor.trial
    }

    /// Makes moves on `list` from now on.
    pub(super) fn load(&mut self, list: ActivityList, starts: &[f32]) {
        self.plan.list = list;
        self.plan.index(&self.operations, starts);
    }

    /// Makes moves on the trial from now on.
    pub(super) fn accept(&mut self, starts: &[f32]) {
        std::mem::swap(&mut self.plan.list, &mut self.editor.trial);
        self.plan.index(&self.operations, starts);
    }

    /// Makes a trial by a move of the kind with this number at about `position`, unless there is no such move there.
    pub(super) fn propose(&mut self, kind: usize, position: usize, rng: &mut Stream) -> Option<()> {
        self.begin();
        match self.kinds[kind] {
            Kind::Shift(shift) => {
                let (pivot, target) = self.choose(shift, position, rng)?;
                self.make(Choice { kind, pivot, target, seed: rng.random() })?;
            }
            Kind::Crew => self.hasten_changeover(position, rng)?,
        }
        self.editor.finish(&self.operations, &self.plan)
    }

    /// The move that made the last trial, for [`replay`](Self::replay) on any island. The crew's has no spelling.
    pub(super) fn spell(&self) -> Option<Vec<u32>> {
        let Choice { kind, pivot, target: Target { machine, anchor, is_behind }, seed } = self.choice?;
        let anchor = anchor.map_or(NO_ANCHOR, |anchor| anchor as u32);
        let head = [kind as u32, seed, machine.into(), anchor, is_behind.into(), pivot as u32];
        Some(head.into_iter().chain(self.block.iter().map(|&operation| operation as u32)).collect())
    }

    /// Makes a trial by a move that was made in another plan, unless its anchor has left the machine.
    pub(super) fn replay(&mut self, spelling: &[u32]) -> Option<()> {
        self.begin();
        let &[kind, seed, machine, anchor, is_behind, pivot, ref block @ ..] = spelling else { return None };
        let operation = |number: u32| Some(number as usize).filter(|&number| number < self.operations.count());
        let (pivot, machine) = (operation(pivot)?, u16::try_from(machine).ok()?);
        let target = Target { machine, anchor: operation(anchor), is_behind: is_behind != 0 };
        if target.anchor.is_some_and(|anchor| self.plan.machine(anchor) != machine) {
            return None;
        }
        self.block = block.iter().copied().map(operation).collect::<Option<_>>()?;
        self.make(Choice { kind: kind as usize, pivot, target, seed })?;
        self.editor.finish(&self.operations, &self.plan)
    }

    fn begin(&mut self) {
        self.editor.begin(&self.plan);
        (self.choice, self.switch_sort) = (None, None);
    }

    /// Draws a pivot and its target, and lifts its block.
    fn choose(&mut self, shift: Shift, position: usize, rng: &mut Stream) -> Option<(usize, Target)> {
        let pivot = self.pivot(shift, position, rng)?;
        let own_machine = self.plan.machine(pivot);
        let own_slots = self.lift(shift.block, pivot, rng)?;
        let mut machine = own_machine;
        if shift.machine == Machine::Other {
            let choices = self.operations.choices(pivot);
            let other = choices[rng.random_range(0..choices.len() - 1)];
            machine = if other == own_machine { choices[choices.len() - 1] } else { other };
        }
        let slot = self.plan.slot(machine, self.plan.position(pivot));
        let home = if machine == own_machine { own_slots.clone() } else { slot..slot };
        let target = self.target(shift, pivot, machine, home, rng)?;
        if self.operations.rules().has_changeovers() {
            let added = self.added_switches(shift.block, pivot, own_slots, target, slot);
            let sort = (added + 1).clamp(0, SWITCH_SORTS as i32 - 1) as usize;
            if !self.by_switches.admits(sort, rng) {
                return None;
            }
            self.switch_sort = Some(sort);
        }
        Some((pivot, target))
    }

    /// Takes the block to the target, and for an exchange the anchor to where the pivot was.
    fn make(&mut self, choice: Choice) -> Option<()> {
        let Choice { kind, pivot, target, seed } = *self.choice.insert(choice);
        let &Kind::Shift(shift) = self.kinds.get(kind)? else { return None };
        let rng = &mut stream(&[seed.into()]);
        let extent = shift.extent.drawn(rng);
        for index in 0..self.block.len() {
            self.place(self.block[index], target, extent, shift.route, rng)?;
        }
        if shift.block == Block::Exchange {
            let back = Target { machine: self.plan.machine(pivot), anchor: Some(pivot), is_behind: target.is_behind };
            self.place(target.anchor?, back, extent, shift.route, rng)?;
        }
        Some(())
    }

    /// An operation that suits the move, of the leg at `position` or else of its job.
    fn pivot(&self, shift: Shift, position: usize, rng: &mut Stream) -> Option<usize> {
        let (operations, activity) = (&*self.operations, self.plan.list.activities[position]);
        let needs_families = shift.slot == Slot::Family || shift.block == Block::Run;
        let suits = |&operation: &usize| {
            let station = &operations.rules().stations[usize::from(self.plan.machine(operation))];
            (shift.machine == Machine::Same || operations.choices(operation).len() > 1)
                && (!needs_families || station.changeovers.is_some())
        };
        let own = operations.of(operations.job(activity.first()));
        let start = activity.first() + rng.random_range(0..activity.operations().len().max(1));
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

    fn family(&self, operation: usize) -> Family {
        self.operations.rules().family_of(self.operations.job(operation))
    }

    /// How many more changes of family there are, if the block leaves `own_slots` for the target. `slot` is its place
    /// in the target's list by its time.
    fn added_switches(&self, block: Block, pivot: usize, own_slots: Range<usize>, target: Target, slot: usize) -> i32 {
        let (own_machine, family) = (self.plan.machine(pivot), Some(self.family(pivot)));
        let anchor_slot = target.anchor.map(|anchor| self.plan.slot(target.machine, self.plan.position(anchor)));
        match (block, target.anchor.zip(anchor_slot)) {
            (Block::Exchange, Some((anchor, slot))) => {
                self.replaced(own_machine, own_slots, Some(self.family(anchor)))
                    + self.replaced(target.machine, slot..slot + 1, family)
            }
            _ => {
                let slot = anchor_slot.map_or(slot, |slot| slot + usize::from(target.is_behind));
                self.replaced(own_machine, own_slots, None) + self.replaced(target.machine, slot..slot, family)
            }
        }
    }

    /// The same for one list, if the jobs of one family in `slots` give way to some of another `family`, or to none.
    fn replaced(&self, machine: u16, slots: Range<usize>, family: Option<Family>) -> i32 {
        let at = |slot: usize| self.plan.on(machine).get(slot).map(|&operation| self.family(operation as usize));
        let (before, behind) = (slots.start.checked_sub(1).and_then(at), at(slots.end));
        let switch = |from: Option<Family>, to: Option<Family>| i32::from(from.zip(to).is_some_and(|(a, b)| a != b));
        let around = |own: Option<Family>| {
            if own.is_some() { switch(before, own) + switch(own, behind) } else { switch(before, behind) }
        };
        around(family) - around(at(slots.start).filter(|_| !slots.is_empty()))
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
            Slot::Same => {}
            Slot::Near => places = rng.random_range(0..NEAR).min(rng.random_range(0..NEAR)),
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
        let placement = self.placer.place(&self.plan, pivot, target, extent, route, rng);
        self.editor.place(&self.operations, &self.plan, self.operations.job(pivot), placement)
    }

    /// One of the crew's changeovers goes before the one ahead of it.
    fn hasten_changeover(&mut self, position: usize, rng: &mut Stream) -> Option<()> {
        let turns = &self.plan.crew_turns;
        let near = turns.partition_point(|turn| turn.0 < position);
        let turn = (near + rng.random_range(0..NEAR)).min(turns.len().checked_sub(1)?);
        let passed = turn.checked_sub(*[1, 1, 2].choose(rng)?)?;
        // A leg makes its changeovers all at once, so those that are to stay ahead must become early too.
        let at = turns[passed].0;
        let staying = turns[..passed].iter().rev().take_while(|other| other.0 == at).count();
        for &(_, operation) in turns[passed - staying..passed].iter().chain([&turns[turn]]) {
            self.editor.change_over_early(&self.plan, operation, at);
        }
        Some(())
    }
}
