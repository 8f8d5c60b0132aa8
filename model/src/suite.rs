//! The generated instances of the study.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;

use crate::stage_suite::WIDEST;
use crate::{Error, Goal, Instance, Law, Recipe, Shop, Stream, limits, stream};

/// A family of generated instances. As text it is its name.
///
/// The first three are readings of the paper's sentence on processing times (Han et al. 2019). The next three are
/// general lines with the times of `Plant`, and each has all that the one before it has. The last two have a choice of
/// machines, and their size counts stages in the place of machines.
// A suite's number seeds its instances, so a new one goes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Suite {
    /// Every time of every scenario is a whole number in 1..31.
    Paper,
    /// A whole nominal time in 1..31, times a factor in 0.7..1.3.
    Nominal,
    /// The same nominal times; one operation in five is erratic and the rest are steady.
    Plant,
    /// Buffers of 0 to 4 places, and changeovers between √n families on half of the machines.
    Changeover,
    /// Due dates and weights, and the goal `on-time`.
    Due,
    /// A draw for each sublot, breakdowns, a machine of capacity 3, a repeating stop and release dates.
    Factory,
    /// Three lines of different speeds, families that may use only some, finite buffers, and changeovers by one crew.
    Lines,
    /// Unlike machines with changeovers, pools with setups, single machines, skipped stages and precedences.
    Stages,
}

impl Suite {
    /// Every suite.
    pub const ALL: [Self; 8] = [
        Self::Paper,
        Self::Nominal,
        Self::Plant,
        Self::Changeover,
        Self::Due,
        Self::Factory,
        Self::Lines,
        Self::Stages,
    ];
    /// The suites of the paper's shop, which has no rule but blocking.
    pub const BLOCKING: [Self; 3] = [Self::Paper, Self::Nominal, Self::Plant];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Nominal => "nominal",
            Self::Plant => "plant",
            Self::Changeover => "changeover",
            Self::Due => "due",
            Self::Factory => "factory",
            Self::Lines => "lines",
            Self::Stages => "stages",
        }
    }

    /// Whether its shops have a choice of machines, so that a size counts stages.
    pub fn has_stages(self) -> bool {
        matches!(self, Self::Lines | Self::Stages)
    }

    /// The most machines of an instance whose size says so many `machines`.
    pub fn most_machines(self, machines: usize) -> usize {
        match self {
            Self::Lines => machines.saturating_mul(WIDEST),
            Self::Stages => machines.saturating_add(machines.div_ceil(3).saturating_mul(WIDEST - 1)),
            _ => machines,
        }
    }

    /// The instance of this size and seed, as a recipe. Its scenarios are drawn when they are needed.
    pub fn instance(self, jobs: usize, machines: usize, scenarios: usize, seed: u64) -> Result<Instance, Error> {
        limits::check_size(jobs, machines, scenarios)?;
        self.open_instance(jobs, machines, seed)?.with_scenarios(scenarios)
    }

    /// The same, with the number of scenarios left to the solver.
    #[doc(hidden)]
    pub fn open_instance(self, jobs: usize, machines: usize, seed: u64) -> Result<Instance, Error> {
        limits::check_size(jobs, machines, 1)?;
        let rng = &mut stream(&[seed, self as u64, jobs as u64, machines as u64]);
        let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..=6)).collect(), machines)?;
        let recipe = match self {
            Self::Paper => blocking_recipe(shop, rng, |_, _| Law::Whole { low: 1, high: 31 }),
            Self::Nominal => {
                blocking_recipe(shop, rng, |time, _| Law::Uniform { low: percent(time, 70), high: percent(time, 130) })
            }
            Self::Plant => blocking_recipe(shop, rng, |time, rng| plant_law(time, rng.random_ratio(1, 5))),
            Self::Changeover | Self::Due | Self::Factory => self.general_recipe(shop, rng),
            Self::Lines | Self::Stages => self.staged_recipe(shop.sublots().to_vec(), machines, rng),
        };
        let has_dates = self.has_stages() || matches!(self, Self::Due | Self::Factory);
        let goal = if has_dates { Goal::ON_TIME } else { Goal::STEADY };
        let instance = Instance::from_recipe(format!("{self}-{jobs}x{machines}-{seed}"), recipe?).with_goal(goal)?;
        Ok(instance.with_scenario_seed(rng.random::<u32>().into()))
    }
}

/// Draws a nominal time for each operation, of which `law_of` makes its law.
fn blocking_recipe(shop: Shop, rng: &mut Stream, law_of: impl Fn(f64, &mut Stream) -> Law) -> Result<Recipe, Error> {
    let laws = (0..shop.operations()).map(|_| law_of(rng.random_range(1..=31u32).into(), rng)).collect();
    Recipe::new(shop, laws)?.rounded(1)
}

/// A time of [`Suite::Plant`].
pub(crate) fn plant_law(nominal: f64, is_erratic: bool) -> Law {
    match is_erratic {
        true => {
            Law::Triangular { low: percent(nominal, 50), likely: percent(nominal, 50), high: percent(nominal, 350) }
        }
        false => Law::Uniform { low: percent(nominal, 95), high: percent(nominal, 105) },
    }
}

/// Nominal times have at most two decimals, so this is rounded to the four that it should have.
fn percent(nominal: f64, percent: u32) -> f64 {
    (nominal * 100.0).round() * f64::from(percent) / 10_000.0
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Suite {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|suite| suite.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::new(format!("there is no suite {name:?}"), format!("choose one of {names}"))
        })
    }
}
