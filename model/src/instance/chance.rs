//! Sets an instance's sources of chance, and which scenarios it searches.

use std::sync::Arc;

use super::Instance;
use crate::scenarios::Scenarios;
use crate::{Applied, Draw, Error, Recipe, Sample, Variation, limits};

impl Instance {
    /// Sets the recipe. Listed scenarios stay, and with a random recipe none need be held back.
    pub fn with_recipe(self, recipe: Recipe) -> Result<Self, Error> {
        if recipe.shop() != self.shop() {
            return Err(Error::new("the recipe is for another shop", "give it the same jobs and machines"));
        }
        Ok(Self { scenarios: self.scenarios.with_recipe(recipe)?, ..self })
    }

    /// Takes every fixed time as an estimate that may be off by up to ± `spread` of itself. One draw serves all of a
    /// job's sublots on a machine, so the doubt does not average out over them.
    pub fn with_spread(self, spread: f64) -> Result<Self, Error> {
        let Some(recipe) = self.scenarios.as_recipe() else {
            let help = "a spread is for one time for each job and machine; leave it out";
            return Err(Error::new("this instance already lists scenarios that differ", help));
        };
        let drawn = Scenarios::Drawn { recipe: recipe.clone(), count: self.stated_scenarios() };
        let applied =
            Applied { spread: self.applied.spread.filter(|&first| first > 0.0).or(Some(spread)), ..self.applied };
        Ok(Self { scenarios: drawn.with_recipe(recipe.spread(spread)?)?, applied, ..self })
    }

    /// Says whether the sublots of a job share one draw of the [spread](Self::with_spread), as they do at first.
    pub fn with_spread_draw(self, draw: Draw) -> Result<Self, Error> {
        if self.recipe().is_none_or(|recipe| recipe.variation().estimates.is_empty()) {
            return Ok(self);
        }
        self.varied(|variation| variation.spread_draw = draw, |applied| applied.spread_draw = Some(draw))
    }

    /// Says whether the sublots of a job share one draw of a time that has a distribution of its own.
    pub fn with_draw(self, draw: Draw) -> Result<Self, Error> {
        if self.changeable_recipe().is_none() {
            return Ok(self);
        }
        self.varied(|variation| variation.draw = draw, |applied| applied.draw = Some(draw))
    }

    /// Multiplies all processing times of a scenario by one factor, of mean 1 and this `deviation`.
    pub fn with_bad_day(self, deviation: f64) -> Result<Self, Error> {
        self.varied(|variation| variation.bad_day = deviation, |applied| applied.bad_day = Some(deviation))
    }

    /// Multiplies each job's processing times, on all machines, by one factor of mean 1 and this `deviation`.
    pub fn with_order_variation(self, deviation: f64) -> Result<Self, Error> {
        self.varied(
            |variation| variation.order_variation = deviation,
            |applied| applied.order_variation = Some(deviation),
        )
    }

    /// Changes the sources of chance, and records that if it changes anything. Scenarios that are listed beside a
    /// recipe are then drawn anew.
    fn varied(mut self, change: impl FnOnce(&mut Variation), record: impl FnOnce(&mut Applied)) -> Result<Self, Error> {
        let Some(recipe) = self.changeable_recipe() else {
            let help = "this is for times that are drawn; leave it out";
            return Err(Error::new("this instance already lists scenarios that differ", help));
        };
        let mut variation = recipe.variation().clone();
        change(&mut variation);
        if variation == *recipe.variation() {
            return Ok(self);
        }
        record(&mut self.applied);
        let count = self.stated_scenarios().or((self.is_random() && !self.is_open()).then(|| self.scenarios()));
        let changed = recipe.clone().with_variation(variation)?;
        Ok(Self { scenarios: Scenarios::Drawn { recipe, count }.with_recipe(changed)?, ..self })
    }

    fn changeable_recipe(&self) -> Option<Recipe> {
        self.scenarios.random_recipe().cloned().or_else(|| self.scenarios.as_recipe())
    }

    /// Searches `count` scenarios: drawn if there is a random recipe, else the first of those listed.
    pub fn with_scenarios(self, count: usize) -> Result<Self, Error> {
        limits::check_size(self.shop().jobs(), self.shop().machines(), count)?;
        let scenarios = match self.clone().redrawn().scenarios {
            Scenarios::Drawn { recipe, .. } => {
                Scenarios::Drawn { recipe: recipe.clone(), count: Some(count) }.with_recipe(recipe)?
            }
            Scenarios::Listed { sample, .. } if count > sample.scenarios() => {
                let cause = format!("{count} scenarios are asked for, but only {} are listed", sample.scenarios());
                return Err(Error::new(cause, "ask for fewer, or give a spread or distributions to draw from"));
            }
            Scenarios::Listed { sample, recipe, .. } => {
                Scenarios::Listed { sample: sample.part(0..count), recipe, holdout: 0 }
            }
        };
        Ok(Self { scenarios, ..self })
    }

    /// Sets which scenarios are drawn. Listed ones stay.
    pub fn with_scenario_seed(self, scenario_seed: u64) -> Self {
        Self { scenario_seed, ..self }
    }

    /// Forgets the listed scenarios if there is a random recipe to draw others from.
    pub fn redrawn(self) -> Self {
        let Some(recipe) = self.scenarios.random_recipe().cloned() else { return self };
        Self { scenarios: Scenarios::Drawn { recipe, count: self.stated_scenarios() }, ..self }
    }

    /// Lists the scenarios that are searched, so that a file can hold them. The recipe stays.
    pub fn with_listing(self) -> Self {
        let Scenarios::Drawn { recipe, .. } = &self.scenarios else { return self };
        let sample = Arc::unwrap_or_clone(self.searched()).on(self.shop().clone());
        Self { scenarios: Scenarios::Listed { sample, recipe: Some(recipe.clone()), holdout: 0 }, ..self }
    }

    /// Keeps the last `holdout` listed scenarios from the search: half to choose on, and half to report on.
    pub fn with_holdout(mut self, holdout: usize) -> Result<Self, Error> {
        let listed = self.listed().map_or(0, Sample::scenarios);
        if holdout > 0 && (listed == 0 || self.is_random()) {
            let cause = "nothing need be held back, since this instance is not just a list of scenarios";
            return Err(Error::new(cause, "leave the holdout out"));
        }
        if holdout > 0 && (holdout < 4 || holdout.saturating_add(2) > listed) {
            let cause = format!("{holdout} of {listed} scenarios cannot be held back");
            return Err(Error::new(cause, "hold back at least 4, and leave at least 2 to search"));
        }
        if let Scenarios::Listed { holdout: held, .. } = &mut self.scenarios {
            *held = holdout;
        }
        Ok(self)
    }
}
