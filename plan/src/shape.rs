//! What a user says about an instance beside its file. A result records it, so that it need not be said again.

use mombo_model::{Applied, Draw, Error, Goal, Instance, Job, Recipe, option};
use serde::{Deserialize, Serialize};

/// The choices that settle an instance's scenarios, its buffers and its goal. What is left out stays as it was read.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Shape {
    /// How many scenarios are searched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenarios: Option<usize>,
    /// Which scenarios are drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenario_seed: Option<u64>,
    /// How many listed scenarios are kept from the search, to validate on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<usize>,
    /// The jobs that every order begins with.
    #[serde(skip_serializing_if = "Option::is_none", with = "counted_from_one")]
    pub first: Option<Vec<Job>>,
    /// For each machine, the jobs that its list goes on with, in a shop with a choice of machines.
    #[serde(skip_serializing_if = "Option::is_none", with = "lists_from_one")]
    pub pinned: Option<Vec<Vec<Job>>>,
    /// The spread, the other sources of chance, the buffers and the crew.
    #[serde(flatten)]
    pub applied: Applied,
    /// What is minimised. A result has it as a key of its own.
    #[serde(skip)]
    pub goal: Option<Goal>,
}

impl Shape {
    /// The instance in this shape. A choice that changes nothing adds to `notes`, which may name options.
    pub fn apply(&self, mut instance: Instance, notes: &mut Vec<String>) -> Result<Instance, Error> {
        let at = |name: &'static str| move |error: Error| error.at(option(name));
        let mut is_idle = |name: &str, why: &str| notes.push(format!("{} changes nothing, since {why}", option(name)));
        let Applied { spread, spread_draw, bad_day, order_variation, buffers, crew, draw } = self.applied;
        if let Some(buffer) = buffers {
            let rules = instance.shop().rules();
            let last_stage = rules.stages().last().unwrap_or_default();
            if rules.stations[..last_stage.start].iter().all(|station| station.buffer.is_some()) {
                is_idle("buffers", "no machine lacks a stated buffer");
            }
            instance = instance.with_buffers(buffer).map_err(at("buffers"))?;
        }
        if let Some(size) = crew {
            if instance.shop().rules().crew == 0 {
                is_idle("crew", "no machine's changeovers need a crew");
            }
            instance = instance.with_crew(size).map_err(at("crew"))?;
        }
        if let Some(goal) = self.goal {
            instance = instance.with_goal(goal).map_err(at("goal"))?;
        }
        if let Some(spread) = spread {
            if instance.recipe().is_some_and(|recipe| recipe.laws().iter().all(|law| law.fixed().is_none())) {
                is_idle("spread", "no time is fixed");
            }
            instance = instance.with_spread(spread).map_err(at("spread"))?;
        }
        if let Some(draw) = spread_draw {
            if instance.recipe().is_none_or(|recipe| recipe.variation().estimates.is_empty()) {
                is_idle("spread-draw", "no time has a spread");
            }
            instance = instance.with_spread_draw(draw).map_err(at("spread-draw"))?;
        }
        if let Some(deviation) = bad_day {
            instance = instance.with_bad_day(deviation).map_err(at("bad-day"))?;
        }
        if let Some(deviation) = order_variation {
            instance = instance.with_order_variation(deviation).map_err(at("order-variation"))?;
        }
        match draw {
            Some(draw) if instance.is_random() => {
                if instance.recipe().is_some_and(varies_by_spread_alone) {
                    is_idle("draw", &format!("only the spread varies, which follows {}", option("spread-draw")));
                }
                instance = instance.with_draw(draw).map_err(at("draw"))?;
            }
            Some(_) => is_idle("draw", "nothing is drawn"),
            None => {}
        }
        match self.scenario_seed {
            Some(seed) if instance.is_random() && seed != instance.scenario_seed() => {
                let count = instance.listed().map(|_| instance.scenarios());
                let redrawn = instance.with_scenario_seed(seed);
                instance =
                    count.into_iter().try_fold(redrawn, Instance::with_scenarios).map_err(at("scenario-seed"))?;
            }
            Some(_) if !instance.is_random() => is_idle("scenario-seed", "nothing is drawn"),
            _ => {}
        }
        if let Some(count) = self.scenarios {
            if count > 1 && instance.listed().is_none() && !instance.is_random() {
                is_idle("scenarios", "no time varies");
            }
            instance = instance.with_scenarios(count).map_err(at("scenarios"))?;
        }
        let held = self.holdout.into_iter().try_fold(instance, Instance::with_holdout).map_err(at("holdout"))?;
        self.pin(held).map_err(at("first"))
    }

    fn pin(&self, mut instance: Instance) -> Result<Instance, Error> {
        // The instance's own lists might not go with these first jobs.
        if self.pinned.is_some() {
            instance = instance.with_pinned_lists(Vec::new())?;
        }
        let instance = self.first.clone().into_iter().try_fold(instance, Instance::with_first)?;
        self.pinned.clone().into_iter().try_fold(instance, Instance::with_pinned_lists)
    }

    /// What gives `instance` again from the file that it was read from. `scenarios` leaves out those held back.
    pub fn of(instance: &Instance) -> Self {
        Self {
            scenarios: Some(instance.scenarios()),
            scenario_seed: Some(instance.scenario_seed()),
            holdout: Some(instance.holdout()),
            first: Some(instance.first().to_vec()),
            pinned: instance.shop().has_lists().then(|| instance.pinned().lists().to_vec()),
            applied: instance.applied(),
            goal: Some(instance.goal()),
        }
    }

    /// The instances that a shape [of](Self::of) a solved instance may have meant, likeliest first. `instance` may be
    /// the file as it was, or as it was saved after shaping.
    pub(crate) fn readings(&self, instance: &Instance) -> impl Iterator<Item = Instance> {
        let unscaled = Self { scenarios: None, scenario_seed: None, holdout: None, ..self.clone() };
        let settle = move |(instance, spread): (Instance, Option<f64>)| {
            let applied = Applied { spread, ..self.applied };
            let shaped = Self { applied, ..unscaled.clone() }.apply(instance, &mut Vec::new()).ok()?;
            let seeded =
                self.scenario_seed.into_iter().fold(shaped, Instance::with_scenario_seed).with_holdout(0).ok()?;
            let holdout = self.holdout.unwrap_or(0);
            let count =
                self.scenarios.map(|count| count.saturating_add(holdout)).filter(|&count| count != seeded.scenarios());
            count.into_iter().try_fold(seeded, Instance::with_scenarios).ok()?.with_holdout(holdout).ok()
        };
        let Applied { spread, spread_draw, draw, .. } = self.applied;
        let mut readings = vec![(instance.clone(), spread)];
        readings.extend(spread.map(|_| (instance.clone(), None)));
        readings.extend(instance.listed().filter(|_| instance.is_random()).map(|_| (instance.clone().redrawn(), None)));
        // The first release drew from a log once for each job.
        let by_job = instance.clone().with_draw(Draw::Job).ok().filter(|by_job| draw.is_none() && by_job != instance);
        readings.extend(by_job.map(|by_job| (by_job, spread)));
        // Release 0.1.0 drew the spread as it drew all other times.
        let is_unstated = spread_draw.is_none();
        let with_old_spread = move |shaped: Instance| {
            let old = Some(&shaped).filter(|_| is_unstated).and_then(with_spread_drawn_as_times);
            [shaped].into_iter().chain(old)
        };
        readings.into_iter().filter_map(settle).flat_map(with_old_spread)
    }
}

/// `instance` with its spread drawn as its other times are, which release 0.1.0 did. None if that changes nothing.
pub fn with_spread_drawn_as_times(instance: &Instance) -> Option<Instance> {
    let variation = instance.recipe()?.variation();
    let differs = !variation.estimates.is_empty() && variation.spread_draw != variation.draw;
    differs.then(|| instance.clone().with_spread_draw(variation.draw).ok())?
}

fn varies_by_spread_alone(recipe: &Recipe) -> bool {
    let estimates = recipe.variation().estimates.len();
    estimates > 0 && estimates == recipe.varying_laws()
}

mod counted_from_one {
    use mombo_model::Job;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(jobs: &Option<Vec<Job>>, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(jobs.iter().flatten().map(|&job| u32::from(job) + 1))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<Job>>, D::Error> {
        let numbers = Option::<Vec<Job>>::deserialize(deserializer)?;
        Ok(numbers.map(|numbers| numbers.into_iter().map(|number| number.wrapping_sub(1)).collect()))
    }
}

mod lists_from_one {
    use mombo_model::Job;
    use serde::{Deserialize, Deserializer, Serializer};

    type Lists = Option<Vec<Vec<Job>>>;

    pub(super) fn serialize<S: Serializer>(lists: &Lists, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = |list: &Vec<Job>| list.iter().map(|&job| u32::from(job) + 1).collect::<Vec<_>>();
        serializer.collect_seq(lists.iter().flatten().map(numbers))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Lists, D::Error> {
        let mut lists = Lists::deserialize(deserializer)?;
        lists.iter_mut().flatten().flatten().for_each(|number| *number = number.wrapping_sub(1));
        Ok(lists)
    }
}
