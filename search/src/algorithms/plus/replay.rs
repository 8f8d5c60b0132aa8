//! A bird's part in the exchange of [gains](crate::gain) between islands.

use crate::context::SearchContext;
use crate::gain::Gain;

/// A bird replays the gains of birds up to so many places from its own. The others want too different a plan.
const REACH: u32 = 2;

#[derive(Default)]
pub(super) struct Replay {
    /// The bird's place in the flock.
    pub(super) place: u32,
    /// Whether there are other islands, and the bird takes their migrants.
    pub(super) is_on: bool,
    /// The exchange whose gains it is going through, and how many of them it has passed.
    exchange: u64,
    passed: usize,
}

impl Replay {
    /// Tells the other islands of a new move, if its `rise` in usual moves was a gain.
    pub(super) fn tell(&self, context: &mut SearchContext, rise: f64, spell: impl FnOnce() -> Option<Vec<u32>>) {
        if self.is_on
            && rise < 0.0
            && let Some(spelling) = spell()
        {
            context.tell(Gain { bird: self.place, size: -rise as f32, spelling });
        }
    }

    /// The spelling of the next move to try. Those that are left when the next exchange comes are dropped.
    pub(super) fn next(&mut self, context: &SearchContext) -> Option<Vec<u32>> {
        let (exchange, heard) = context.heard();
        if exchange != self.exchange {
            (self.exchange, self.passed) = (exchange, 0);
        }
        while let Some(gain) = heard.get(self.passed).filter(|_| self.is_on) {
            self.passed += 1;
            if gain.bird.abs_diff(self.place) <= REACH {
                return Some(gain.spelling.clone());
            }
        }
        None
    }
}
