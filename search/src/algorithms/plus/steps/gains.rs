//! How the gains of several islands add up.
//!
//! Islands that work on one trade-off go on from the same plan, and each finds a few other moves that improve it. Only
//! the best of their plans becomes a migrant, so the gains of all the others would be lost. Instead, a bird that takes
//! over a migrant **replays** its own gains on it. Most were made elsewhere in the plan, and still hold. It keeps them
//! from migrant to migrant, until its plan is the best and the other birds take that over.

use std::collections::VecDeque;

/// A bird remembers so many moves. Older ones were made on a plan that has little in common with a migrant.
const REMEMBERED: usize = 32;

/// The moves by which one bird has lowered its cost, oldest first.
pub(super) struct Gains<Move> {
    /// Those that are in its plan.
    made: VecDeque<Move>,
    /// Those that it has yet to try on the migrant that it has taken over.
    to_replay: VecDeque<Move>,
}

impl<Move> Default for Gains<Move> {
    fn default() -> Self {
        Self { made: VecDeque::new(), to_replay: VecDeque::new() }
    }
}

impl<Move> Gains<Move> {
    /// Remembers a move that has gained, be it new or replayed.
    pub(super) fn note(&mut self, made: Move) {
        if self.made.len() + self.to_replay.len() == REMEMBERED {
            self.made.pop_front();
        }
        self.made.push_back(made);
    }

    /// The bird has left its plan for a migrant.
    pub(super) fn begin_replay(&mut self) {
        self.made.append(&mut self.to_replay);
        std::mem::swap(&mut self.made, &mut self.to_replay);
    }

    /// The next move to try again. It is forgotten, unless it gains again.
    pub(super) fn next_to_replay(&mut self) -> Option<Move> {
        self.to_replay.pop_front()
    }
}
