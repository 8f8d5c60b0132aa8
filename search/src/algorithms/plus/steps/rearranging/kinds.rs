//! The kinds of move, and how often each is tried.

use mombo_kernel::Operations;
use mombo_model::Stream;
use rand::RngExt;

use crate::algorithms::plus::ingredients::Ingredients;

/// The weights are brought up to date after so many moves.
const MOVES_PER_UPDATE: usize = 256;
/// Each time, what has been seen so far fades to this share.
const FADING: f64 = 0.97;
/// No kind falls below this share of the best one's weight, so that it can prove itself again.
const FLOOR: f64 = 0.05;
/// A kind begins as if so many of its moves had been as useful as the average.
const FIRST_MOVES: f64 = 30.0;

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
    pub(super) changes_machine: bool,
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
    /// Past the next job, ahead or behind.
    Next,
    Near,
    Far,
    /// Into the nearest other run of their family.
    Family,
}

/// Which of a job's operations move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Job,
    /// Those up to the pivot, and those from it on.
    Start,
    End,
    Operation,
}

/// The extents that a kind of move draws from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Extents {
    Job,
    /// Its start or its end.
    Part,
    Operation,
}

impl Extents {
    pub(super) fn drawn(self, rng: &mut Stream) -> Extent {
        match self {
            Self::Job => Extent::Job,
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

impl Kind {
    /// Every kind that a shop has a use for.
    fn all_for(operations: &Operations, with: Ingredients) -> Vec<Self> {
        let (rules, all) = (operations.rules(), || 0..operations.count());
        let has_choice = all().any(|operation| operations.choices(operation).len() > 1);
        let has_feeds = rules.stations.iter().any(|station| station.feeds.is_some());
        let mut kinds = Vec::new();
        for block in [Block::Job, Block::Run, Block::Exchange] {
            for slot in [Slot::Same, Slot::Next, Slot::Near, Slot::Far, Slot::Family] {
                for changes_machine in [false, true] {
                    for extent in [Extents::Job, Extents::Part, Extents::Operation] {
                        for route in [Route::Kept, Route::Anchors, Route::Cheapest] {
                            let needs_families = block == Block::Run || slot == Slot::Family;
                            let skip = (needs_families && !rules.has_changeovers())
                                || (block == Block::Run && (!with.blocks || route == Route::Cheapest))
                                || ((changes_machine || route != Route::Kept) && !has_choice)
                                || (slot == Slot::Same
                                    && (!changes_machine
                                        || block == Block::Exchange
                                        || route == Route::Anchors
                                        || (extent != Extents::Operation && route == Route::Kept)))
                                || (slot == Slot::Family && block == Block::Exchange)
                                || (block == Block::Exchange && route == Route::Cheapest)
                                || (extent == Extents::Operation && route != Route::Kept)
                                || (extent == Extents::Part && route == Route::Cheapest)
                                || (has_feeds && route != Route::Kept)
                                || (extent != Extents::Job
                                    && slot != Slot::Same
                                    && (!with.overtaking || slot == Slot::Far || has_feeds));
                            if !skip {
                                kinds.push(Self::Shift(Shift { block, slot, changes_machine, extent, route }));
                            }
                        }
                    }
                }
            }
        }
        if rules.crew > 0 && with.overtaking {
            kinds.push(Self::Crew);
        }
        kinds
    }
}

#[derive(Clone, Copy, Default)]
struct Record {
    moves: f64,
    effort: f64,
    gain: f64,
}

/// Draws a kind by how much its recent moves have changed the cost for their work.
pub(super) struct Kinds {
    pub(super) kinds: Vec<Kind>,
    records: Vec<Record>,
    /// The running sums of the weights.
    bounds: Vec<f64>,
    moves: usize,
    adapts: bool,
}

impl Kinds {
    pub(super) fn new(operations: &Operations, with: Ingredients) -> Self {
        let kinds = Kind::all_for(operations, with);
        let records = vec![Record::default(); kinds.len()];
        Self { kinds, records, bounds: Vec::new(), moves: 0, adapts: with.adapting }
    }

    /// The number of a kind.
    pub(super) fn draw(&mut self, rng: &mut Stream) -> usize {
        if self.moves.is_multiple_of(MOVES_PER_UPDATE) {
            self.update();
        }
        self.moves += 1;
        let drawn = rng.random::<f64>() * self.bounds[self.bounds.len() - 1];
        self.bounds.partition_point(|&bound| bound <= drawn).min(self.kinds.len() - 1)
    }

    pub(super) fn record(&mut self, number: usize, effort: u64, gain: f64) {
        let record = &mut self.records[number];
        record.moves += 1.0;
        record.effort += effort as f64;
        record.gain += gain;
    }

    fn update(&mut self) {
        let sum = |part: fn(&Record) -> f64| self.records.iter().map(part).sum::<f64>().max(f64::MIN_POSITIVE);
        let share = FIRST_MOVES / sum(|record| record.moves).max(1.0);
        let (first_gain, first_effort) = (share * sum(|record| record.gain), share * sum(|record| record.effort));
        let rate = |record: &Record| (record.gain + first_gain) / (record.effort + first_effort);
        let best = self.records.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        self.bounds.clear();
        let mut bound = 0.0;
        for record in &mut self.records {
            bound += if self.adapts { (rate(record) / best).max(FLOOR) } else { 1.0 };
            self.bounds.push(bound);
            *record =
                Record { moves: FADING * record.moves, effort: FADING * record.effort, gain: FADING * record.gain };
        }
    }
}
