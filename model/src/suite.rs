//! The generated instances of the study.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;

use crate::{Error, Instance, Law, Recipe, Shop, limits, stream};

/// A reading of the paper's sentence on processing times (Han et al. 2019).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Suite {
    /// Every time of every scenario is a whole number in 1..31.
    Paper,
    /// A whole nominal time in 1..31, times a factor in 0.7..1.3.
    Nominal,
    /// The same nominal times; one operation in five is erratic and the rest are steady.
    Plant,
}

impl Suite {
    /// Every suite.
    pub const ALL: [Self; 3] = [Self::Paper, Self::Nominal, Self::Plant];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Nominal => "nominal",
            Self::Plant => "plant",
        }
    }

    /// The instance of this size and seed, as a recipe. Its scenarios are drawn when they are needed.
    pub fn instance(self, jobs: usize, machines: usize, scenarios: usize, seed: u64) -> Result<Instance, Error> {
        limits::check_size(jobs, machines, scenarios)?;
        let mut rng = stream(&[seed, self as u64, jobs as u64, machines as u64]);
        let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..=6)).collect(), machines)?;
        let laws = (0..shop.operations()).map(|_| {
            let nominal = rng.random_range(1..=31u32);
            match self {
                Self::Paper => Law::Whole { low: 1, high: 31 },
                Self::Nominal => Law::Uniform { low: percent(nominal, 70), high: percent(nominal, 130) },
                Self::Plant => plant_law(nominal, rng.random_ratio(1, 5)),
            }
        });
        let recipe = Recipe::new(shop.clone(), laws.collect())?.rounded(1)?;
        Instance::from_recipe(format!("{self}-{jobs}x{machines}-{seed}"), recipe)
            .with_scenario_seed(rng.random::<u32>().into())
            .with_scenarios(scenarios)
    }
}

/// A time of [`Suite::Plant`].
pub(crate) fn plant_law(nominal: u32, is_erratic: bool) -> Law {
    match is_erratic {
        true => {
            Law::Triangular { low: percent(nominal, 50), likely: percent(nominal, 50), high: percent(nominal, 350) }
        }
        false => Law::Uniform { low: percent(nominal, 95), high: percent(nominal, 105) },
    }
}

fn percent(nominal: u32, percent: u32) -> f64 {
    f64::from(nominal * percent) / 100.0
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Suite {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|suite| suite.name() == name);
        found.ok_or_else(|| Error::new(format!("there is no suite {name:?}"), "choose paper, nominal or plant"))
    }
}
