//! Where an instance's scenarios come from, and the three samples that they give.

use std::ops::{ControlFlow, Range};

use crate::recipe::ScenarioKey;
use crate::rows::BLOCK;
use crate::{Error, Law, Purpose, Recipe, Sample, Shop, limits};

/// The number of scenarios that are drawn when nothing says otherwise.
pub const DEFAULT_SCENARIOS: usize = 300;
/// Where each sublot is drawn, that number falls so that the sample holds no more than so many times.
const USUAL_TIMES: usize = 32_000_000;

/// An instance's scenarios. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Scenarios {
    /// Drawn from a recipe: `count` of them, or as many as the solver chooses.
    Drawn { recipe: Recipe, count: Option<usize> },
    /// Searched as they are listed. Fresh ones come from a random recipe, or else are the last `holdout` of the list.
    Listed { sample: Sample, recipe: Option<Recipe>, holdout: usize },
}

impl Scenarios {
    pub(crate) fn shop(&self) -> &Shop {
        match self {
            Self::Drawn { recipe, .. } => recipe.shop(),
            Self::Listed { sample, .. } => sample.shop(),
        }
    }

    pub(crate) fn recipe(&self) -> Option<&Recipe> {
        match self {
            Self::Drawn { recipe, .. } => Some(recipe),
            Self::Listed { recipe, .. } => recipe.as_ref(),
        }
    }

    /// The recipe, if two of its scenarios can differ.
    pub(crate) fn random_recipe(&self) -> Option<&Recipe> {
        self.recipe().filter(|recipe| recipe.is_random())
    }

    /// The times in one of the searched scenarios.
    pub(crate) fn rows(&self) -> usize {
        match self {
            Self::Drawn { recipe, .. } => recipe.layout().rows(),
            Self::Listed { sample, .. } => sample.rows(),
        }
    }

    /// How many are searched.
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Listed { sample, holdout, .. } => sample.scenarios() - holdout,
            Self::Drawn { recipe, .. } if !recipe.is_random() => 1,
            Self::Drawn { count: Some(count), .. } => *count,
            Self::Drawn { recipe, .. } => {
                let is_split = self.rows() > recipe.shop().operations();
                let room = if is_split { (USUAL_TIMES / self.rows()).max(BLOCK) } else { DEFAULT_SCENARIOS };
                DEFAULT_SCENARIOS.min(room).min(limits::most_scenarios(self.rows()))
            }
        }
    }

    /// Listed scenarios stay, and with a random recipe none need be held back.
    pub(crate) fn with_recipe(self, recipe: Recipe) -> Result<Self, Error> {
        match self {
            Self::Drawn { count, .. } => {
                limits::check_times(recipe.layout().rows(), count.unwrap_or(1))?;
                Ok(Self::Drawn { recipe, count })
            }
            Self::Listed { sample, holdout, .. } => {
                Ok(Self::Listed { sample, holdout: if recipe.is_random() { 0 } else { holdout }, recipe: Some(recipe) })
            }
        }
    }

    /// As a recipe that could be changed. A lone listed scenario is a recipe of fixed times.
    pub(crate) fn as_recipe(&self) -> Option<Recipe> {
        match self {
            Self::Drawn { recipe, .. } => Some(recipe.clone()),
            Self::Listed { sample, .. } if sample.scenarios() == 1 && !sample.is_split() => {
                let fixed = || Recipe::new(sample.shop().clone(), sample.scenario(0).map(Law::Fixed).collect()).ok();
                self.random_recipe().is_none().then(fixed)?
            }
            Self::Listed { .. } => None,
        }
    }

    /// The same times on a shop of the same size.
    pub(crate) fn on(self, shop: &Shop) -> Result<Self, Error> {
        // Uncertain changeovers make a lone scenario one of many.
        let lone = self.as_recipe().filter(|_| shop.has_uncertain_changeovers());
        match (self, lone) {
            (Self::Drawn { recipe, count }, _) => Ok(Self::Drawn { recipe: recipe.on(shop.clone())?, count }),
            (_, Some(recipe)) => Ok(Self::Drawn { recipe: recipe.on(shop.clone())?, count: None }),
            (Self::Listed { sample, recipe, holdout }, None) => {
                let listed = Self::Listed { sample: sample.on(shop.clone()), recipe: None, holdout };
                recipe
                    .map(|recipe| recipe.on(shop.clone()))
                    .transpose()?
                    .into_iter()
                    .try_fold(listed, Self::with_recipe)
            }
        }
    }

    /// How many fresh scenarios there are when `count` are asked for: a holdout gives what it has.
    pub(crate) fn fresh_count(&self, purpose: Purpose, count: usize) -> usize {
        match self {
            _ if self.random_recipe().is_some() => count,
            Self::Drawn { .. } => 0,
            Self::Listed { holdout, .. } if purpose == Purpose::Choose => holdout / 2,
            Self::Listed { holdout, .. } => holdout - holdout / 2,
        }
    }

    /// The scenarios of `range` in the sample for `purpose`. Several must begin with a block.
    pub(crate) fn sample(
        &self,
        seed: u64,
        purpose: Purpose,
        range: Range<usize>,
        go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<(), Sample> {
        let key = ScenarioKey { seed, purpose, scenario: range.start };
        let (sample, holdout) = match (self, self.random_recipe().filter(|_| purpose != Purpose::Search)) {
            (Self::Drawn { recipe, .. }, _) | (_, Some(recipe)) => return recipe.draw(key, range.len(), go_on),
            (Self::Listed { sample, holdout, .. }, None) => (sample, *holdout),
        };
        let start = range.start + [0, self.count(), self.count() + holdout / 2][purpose as usize - 1];
        ControlFlow::Continue(sample.part(start..start + range.len()).with_changeovers_from(key))
    }
}
