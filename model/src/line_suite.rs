//! Generated lines with changeovers, due dates and breakdowns, and one type for every suite.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;
use rand::seq::index;

use crate::suite::plant_law;
use crate::{
    Breakdowns, Buffer, Calendar, Changeovers, Draw, Error, Family, Goal, Instance, Job, Law, Order, Recipe, Repeating,
    Rules, Sample, Shop, Station, Stream, Suite, Variation, limits, stream,
};

/// A kind of general line. Each has all that the one before it has, and times like those of [`Suite::Plant`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LineSuite {
    /// Buffers of 0 to 4 places, and changeovers between √n families on half of the machines.
    Changeover,
    /// Due dates and weights, and the goal `on-time`.
    Due,
    /// A draw for each sublot, breakdowns, a machine of capacity 3, a repeating stop and release dates.
    Factory,
}

impl LineSuite {
    fn instance(self, jobs: usize, machines: usize, scenarios: usize, seed: u64) -> Result<Instance, Error> {
        limits::check_size(jobs, machines, scenarios)?;
        let rng = &mut stream(&[seed, (Suite::ALL.len() + self as usize) as u64, jobs as u64, machines as u64]);
        let shop = Shop::new((0..jobs).map(|_| rng.random_range(1..=6)).collect(), machines)?;
        let mut nominal: Vec<u32> = (0..shop.operations()).map(|_| rng.random_range(1..=31)).collect();
        let (mut rules, mut variation) = (changeover_rules(jobs, machines, rng)?, Variation::default());
        if self == Self::Factory {
            let oven = rng.random_range(0..machines);
            rules.stations[oven].capacity = 3;
            nominal.iter_mut().skip(oven).step_by(machines).for_each(|time| *time *= 3);
            let pause = Repeating { every: 480.0, stops: vec![[240.0, 300.0]] };
            rules.stations[rng.random_range(0..machines)].calendar = Calendar::new(Vec::new(), Some(pause))?;
            let breakdowns = Breakdowns { mtbf: 600.0, repair: Law::Exponential { mean: 30.0 } };
            let fragile = index::sample(rng, machines, machines.min(2)).into_iter();
            variation.breakdowns = fragile.map(|machine| (machine, breakdowns.clone())).collect();
            variation.draw = Draw::Sublot;
        }
        if self != Self::Changeover {
            self.add_dates(&mut rules, &shop, &nominal, rng)?;
        }
        let laws = nominal.iter().map(|&time| plant_law(time, rng.random_ratio(1, 5))).collect();
        let recipe = Recipe::new(shop.with_rules(rules)?, laws)?.rounded(1)?.with_variation(variation)?;
        Instance::from_recipe(format!("{}-{jobs}x{machines}-{seed}", AnySuite::Line(self)), recipe)
            .with_goal(if self == Self::Changeover { Goal::STEADY } else { Goal::ON_TIME })?
            .with_scenario_seed(rng.random::<u32>().into())
            .with_scenarios(scenarios)
    }

    /// Dates are shares of the time that the jobs take family by family.
    fn add_dates(self, rules: &mut Rules, shop: &Shop, nominal: &[u32], rng: &mut Stream) -> Result<(), Error> {
        let mut by_family: Vec<Job> = (0..shop.jobs() as Job).collect();
        by_family.sort_by_key(|&job| rules.family_of(job));
        let times = Sample::new(shop.clone().with_rules(rules.clone())?, nominal.iter().map(|&t| t.into()).collect())?;
        let span = times.makespans(&Order::new(by_family, shop.jobs())?)[0];
        for _ in 0..shop.jobs() {
            let due = (rng.random_range(0.3..1.2) * span).round();
            let is_held = self == Self::Factory && rng.random_ratio(3, 10);
            rules.due.push(Some(due));
            rules.weights.push([1.0, 1.0, 1.0, 2.0, 5.0][rng.random_range(0..5usize)]);
            rules.release.push(if is_held { (rng.random_range(0.0..0.5) * due).round() } else { 0.0 });
        }
        Ok(())
    }
}

fn changeover_rules(jobs: usize, machines: usize, rng: &mut Stream) -> Result<Rules, Error> {
    let kinds = ((jobs as f64).sqrt().round() as usize).max(3);
    let buffer = |rng: &mut Stream| Some(Buffer::Places([0, 0, 1, 2, 4][rng.random_range(0..5usize)]));
    let mut stations: Vec<_> = (0..machines).map(|_| Station { buffer: buffer(rng), ..Station::default() }).collect();
    for machine in index::sample(rng, machines, machines.div_ceil(2)) {
        let time = |cell: usize| if cell / kinds == cell % kinds { 0 } else { rng.random_range(20..=120u32) };
        let cells = (0..kinds * kinds).map(time).map(|time| Law::Fixed(time.into()));
        stations[machine].changeovers = Some(Changeovers::new(kinds, cells)?);
    }
    let families = (0..jobs).map(|_| rng.random_range(0..kinds as Family)).collect();
    Ok(Rules { stations, families, ..Rules::default() })
}

/// Any suite of generated instances. As text it is the suite's name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnySuite {
    /// The paper's shop.
    Classic(Suite),
    /// A general line.
    Line(LineSuite),
}

impl AnySuite {
    /// Every suite.
    pub fn all() -> impl Iterator<Item = Self> {
        let lines = [LineSuite::Changeover, LineSuite::Due, LineSuite::Factory].map(Self::Line);
        Suite::ALL.map(Self::Classic).into_iter().chain(lines)
    }

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Classic(suite) => suite.name(),
            Self::Line(suite) => ["changeover", "due", "factory"][suite as usize],
        }
    }

    /// The instance of this size and seed, as a recipe. Its scenarios are drawn when they are needed.
    pub fn instance(self, jobs: usize, machines: usize, scenarios: usize, seed: u64) -> Result<Instance, Error> {
        match self {
            Self::Classic(suite) => suite.instance(jobs, machines, scenarios, seed),
            Self::Line(suite) => suite.instance(jobs, machines, scenarios, seed),
        }
    }
}

impl From<Suite> for AnySuite {
    fn from(suite: Suite) -> Self {
        Self::Classic(suite)
    }
}

impl fmt::Display for AnySuite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for AnySuite {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|suite| suite.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            Error::new(format!("there is no suite {name:?}"), format!("choose one of {}", names.join(", ")))
        })
    }
}
