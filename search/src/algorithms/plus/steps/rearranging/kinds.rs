//! The kinds of move.

use mombo_kernel::Operations;
use mombo_model::Stream;
use rand::RngExt;

use crate::algorithms::plus::ingredients::Ingredients;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Shift(Shift),
    /// One of the crew's changeovers comes sooner.
    Crew,
}

/// A job goes to another slot, to another machine, or both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Shift {
    pub(super) block: Block,
    pub(super) slot: Slot,
    pub(super) machine: Machine,
    pub(super) extent: Extents,
    pub(super) route: Route,
}

/// Which jobs move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Block {
    Job,
    /// Jobs of one family that follow each other on the pivot's machine.
    Run,
    /// The job, and the anchor in its place.
    Exchange,
}

/// Where they go in the machine's list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Slot {
    /// Where they are in time.
    Same,
    Near,
    Far,
    /// Into the nearest other run of their family.
    Family,
}

/// In whose list the pivot goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Machine {
    Same,
    Other,
}

/// Which of a job's operations move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Job,
    /// All of them, but not beside the anchor: each goes to where the job would be ready for it.
    Paced,
    /// Those up to the pivot, and those from it on.
    Start,
    End,
    Operation,
}

/// The extents that a kind of move draws from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Extents {
    Job,
    Paced,
    /// Its start or its end.
    Part,
    Operation,
}

impl Extents {
    pub(super) fn drawn(self, rng: &mut Stream) -> Extent {
        match self {
            Self::Job => Extent::Job,
            Self::Paced => Extent::Paced,
            Self::Part if rng.random() => Extent::Start,
            Self::Part => Extent::End,
            Self::Operation => Extent::Operation,
        }
    }
}

/// The machines of the operations that move, other than the pivot.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Route {
    Kept,
    /// Those of the anchor, where the job may use them.
    Anchors,
    /// Those to which it adds about the least work and changeovers.
    Cheapest,
}

/// Those that have paid in races. The columns are the fields of a [`Shift`].
#[rustfmt::skip]
const SHIFTS: [(Block, Slot, Machine, Extents, Route); 29] = [
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Job,       Route::Kept),
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Job,       Route::Anchors),
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Job,       Route::Cheapest),
    (Block::Job,      Slot::Far,    Machine::Same,  Extents::Job,       Route::Kept),
    (Block::Job,      Slot::Far,    Machine::Same,  Extents::Job,       Route::Cheapest),
    (Block::Job,      Slot::Family, Machine::Same,  Extents::Job,       Route::Anchors),
    (Block::Job,      Slot::Family, Machine::Other, Extents::Job,       Route::Anchors),
    (Block::Job,      Slot::Same,   Machine::Other, Extents::Job,       Route::Cheapest),
    (Block::Job,      Slot::Near,   Machine::Other, Extents::Job,       Route::Cheapest),
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Paced,     Route::Kept),
    (Block::Job,      Slot::Far,    Machine::Same,  Extents::Paced,     Route::Kept),
    (Block::Job,      Slot::Far,    Machine::Same,  Extents::Paced,     Route::Cheapest),
    (Block::Job,      Slot::Near,   Machine::Other, Extents::Paced,     Route::Cheapest),
    (Block::Job,      Slot::Family, Machine::Same,  Extents::Paced,     Route::Cheapest),
    (Block::Exchange, Slot::Far,    Machine::Same,  Extents::Paced,     Route::Cheapest),
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Part,      Route::Kept),
    (Block::Job,      Slot::Near,   Machine::Same,  Extents::Operation, Route::Kept),
    (Block::Job,      Slot::Family, Machine::Same,  Extents::Operation, Route::Kept),
    (Block::Job,      Slot::Same,   Machine::Other, Extents::Operation, Route::Kept),
    (Block::Job,      Slot::Near,   Machine::Other, Extents::Operation, Route::Kept),
    (Block::Exchange, Slot::Near,   Machine::Same,  Extents::Job,       Route::Anchors),
    (Block::Exchange, Slot::Far,    Machine::Same,  Extents::Job,       Route::Anchors),
    (Block::Exchange, Slot::Far,    Machine::Other, Extents::Job,       Route::Anchors),
    (Block::Exchange, Slot::Near,   Machine::Same,  Extents::Part,      Route::Anchors),
    (Block::Exchange, Slot::Near,   Machine::Other, Extents::Operation, Route::Kept),
    (Block::Run,      Slot::Near,   Machine::Same,  Extents::Job,       Route::Kept),
    (Block::Run,      Slot::Family, Machine::Other, Extents::Job,       Route::Anchors),
    (Block::Run,      Slot::Near,   Machine::Same,  Extents::Part,      Route::Kept),
    (Block::Run,      Slot::Near,   Machine::Other, Extents::Operation, Route::Kept),
];

impl Kind {
    /// Every kind that a shop has a use for.
    pub(super) fn all_for(operations: &Operations, with: Ingredients) -> Vec<Self> {
        let rules = operations.rules();
        let has_choice = (0..operations.count()).any(|operation| operations.choices(operation).len() > 1);
        // On parallel lines, the pivot's machine decides the route.
        let are_lines = rules.stations.iter().any(|station| station.feeds.as_ref().is_some_and(|fed| fed.len() == 1));
        let is_stored =
            |operation: usize| operations.choices(operation).iter().any(|&machine| operations.has_store(machine));
        let has_stores =
            (0..operations.count()).any(|operation| !operations.is_last(operation) && is_stored(operation));
        let mut kinds = Vec::new();
        for (block, slot, machine, extent, route) in SHIFTS {
            let extent = if with.overtaking || slot == Slot::Same { extent } else { Extents::Job };
            let route = if has_choice && !are_lines { route } else { Route::Kept };
            let kind = Self::Shift(Shift { block, slot, machine, extent, route });
            let is_of_use = (has_choice || machine == Machine::Same)
                && (has_stores || extent != Extents::Paced)
                && (with.blocks || block != Block::Run)
                && (rules.has_changeovers() || (block != Block::Run && slot != Slot::Family));
            if is_of_use && !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        if rules.crew > 0 && with.overtaking {
            kinds.push(Self::Crew);
        }
        kinds
    }
}
