//! The samples that an instance gives: the one that is searched, and fresh ones.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Instance;
use crate::changeover_draws::tabled_changeovers;
use crate::hash::hash_of_parts;
use crate::rows::BLOCK;
use crate::scenarios::Scenarios;
use crate::{Purpose, Recipe, Sample};

/// A sample that is not held comes in pieces of about so many numbers, and of at most so many scenarios.
const PIECE_NUMBERS: usize = 1 << 19;
const PIECE_SCENARIOS: usize = 4096;

impl Instance {
    /// Whether there is a recipe from which differing scenarios can be drawn.
    pub fn is_random(&self) -> bool {
        self.scenarios.random_recipe().is_some()
    }

    /// The number of scenarios to draw, if one has been set.
    pub fn stated_scenarios(&self) -> Option<usize> {
        if let Scenarios::Drawn { count, .. } = self.scenarios { count } else { None }
    }

    /// Whether the number of scenarios is still the solver's to choose.
    pub fn is_open(&self) -> bool {
        matches!(self.scenarios, Scenarios::Drawn { count: None, .. }) && self.is_random()
    }

    /// The number of scenarios that are searched.
    pub fn scenarios(&self) -> usize {
        self.scenarios.count()
    }

    /// The scenarios that are searched. Those that are not listed are drawn anew on each call.
    pub fn searched(&self) -> Arc<Sample> {
        Arc::new(self.part(Purpose::Search, 0..self.scenarios()))
    }

    /// Whether there are scenarios that the search never sees.
    pub fn has_fresh(&self) -> bool {
        self.holdout() > 0 || self.is_random()
    }

    /// The SHA-256, in hexadecimal, of the sublots, the rules and the searched times, however they were listed or drawn.
    pub fn hash(&self) -> String {
        to_the_end(|go_on| match self.is_drawn() {
            true => hash_of_parts(self.scenarios(), self.fresh(Purpose::Search, self.scenarios()), go_on),
            false => self.searched().hash(go_on),
        })
    }
}

/// What the other crates of the workspace need.
#[doc(hidden)]
impl Instance {
    /// Whether the searched scenarios differ and are not listed, so that they can be drawn part by part as fresh ones are.
    pub fn is_drawn(&self) -> bool {
        self.is_random() && self.listed().is_none()
    }

    /// The times in one searched scenario.
    pub fn rows(&self) -> usize {
        self.scenarios.rows()
    }

    /// One scenario of mean times: the distributions' own means where there are any.
    pub fn mean_times(&self) -> Sample {
        self.scenarios.random_recipe().map_or_else(|| self.searched().means(), Recipe::means)
    }

    /// The scenarios of `range` in the sample for `purpose`. Several must begin with a block. `go_on` hears how many
    /// times are drawn.
    pub fn sample(
        &self,
        purpose: Purpose,
        range: Range<usize>,
        go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<(), Sample> {
        self.scenarios.sample(self.scenario_seed, purpose, range, go_on)
    }

    /// The same, where nothing breaks the work off.
    pub fn part(&self, purpose: Purpose, range: Range<usize>) -> Sample {
        to_the_end(|go_on| self.sample(purpose, range, go_on))
    }

    /// How many fresh scenarios there are when `count` are asked for: a holdout gives what it has.
    pub fn fresh_count(&self, purpose: Purpose, count: usize) -> usize {
        self.scenarios.fresh_count(purpose, count)
    }

    /// The times in one fresh scenario.
    pub fn fresh_rows(&self) -> usize {
        self.scenarios.random_recipe().map_or(self.rows(), |recipe| recipe.layout().rows())
    }

    /// The uncertain changeovers of which every sample keeps a table. The others are drawn when a walk meets them.
    pub fn tabled_changeovers(&self) -> usize {
        tabled_changeovers(self.shop(), self.fresh_rows())
    }

    /// The scenarios in one piece of a sample that is not held: whole blocks, or a lone one if a block is too large.
    pub fn piece_scenarios(&self) -> usize {
        match PIECE_NUMBERS / (self.fresh_rows() + self.tabled_changeovers()) {
            0 => 1,
            count => count.min(PIECE_SCENARIOS).next_multiple_of(BLOCK),
        }
    }

    /// The pieces that make up `count` scenarios of the sample for `purpose`, or as many as a holdout has.
    pub fn pieces(&self, purpose: Purpose, count: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let (count, piece) = (self.fresh_count(purpose, count), self.piece_scenarios());
        (0..count).step_by(piece).map(move |start| start..count.min(start + piece))
    }

    /// Scenarios that the search never sees, in [pieces](Self::pieces), each made when it is asked for.
    pub fn fresh(&self, purpose: Purpose, count: usize) -> impl Iterator<Item = Sample> + Send + '_ {
        self.pieces(purpose, count).map(move |range| self.part(purpose, range))
    }
}

fn to_the_end<T>(work: impl FnOnce(&mut dyn FnMut(usize) -> ControlFlow<()>) -> ControlFlow<(), T>) -> T {
    work(&mut |_| ControlFlow::Continue(())).continue_value().expect("nothing breaks the work off")
}
