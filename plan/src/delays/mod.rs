//! Why is it late? Where each job's time goes, from its release to its completion.

mod chain;

use std::collections::BTreeMap;

use mombo_model::{Instance, Job, Law, Purpose, Sample, Shop};
use mombo_search::Cost;

use self::chain::Chains;
use crate::solution::Solution;

/// So many scenarios are followed, or more if they are cheap, or fewer if they are dear.
const ENOUGH_SCENARIOS: f64 = 150.0;
/// The least and the most of the time for one of a report's extras. Every result has delays, so they get little.
const SHARES_OF_SPARE_TIME: [f64; 2] = [0.06, 0.35];
/// The seconds for one visit beside its walks, and for one link of a chain.
const VISIT_SECONDS: f64 = 60e-9;
const LINK_SECONDS: f64 = 8e-9;
/// A timetable costs about so many plain walks.
const WALKS_OF_A_TIMETABLE: f64 = 2.5;
/// The largest timetable that is held, and the most jobs × sublots, which bounds the links of all its chains.
const MOST_VISITS: u64 = 300_000;
const MOST_LINKS: u64 = 100_000_000;
/// A smaller share of a job's time is rounding.
const ROUNDING: f64 = 1e-12;

/// What a job's time goes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Its own sublots are worked on.
    Work,
    /// This machine works on other jobs. It need not be on the job's own route: it may hold up a job that is.
    Machine(usize),
    /// This job must be complete first, or stands ahead in a list and is not yet released.
    Order(Job),
    /// A machine is changed over, for this job or for one that holds it up.
    Changeovers,
    /// Such a changeover waits while the crew makes another.
    Crew,
    /// A machine has broken down.
    Repairs,
    /// A machine stands still: outside its shifts, in a break, or in a stop.
    Closed,
}

impl Cause {
    /// Its kind, as a result's JSON and Python have it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Work => "work",
            Self::Machine(_) => "machine",
            Self::Order(_) => "order",
            Self::Changeovers => "changeovers",
            Self::Crew => "crew",
            Self::Repairs => "repairs",
            Self::Closed => "closed",
        }
    }

    /// The name of the machine or the job that is waited for.
    pub fn name(self, instance: &Instance) -> Option<&str> {
        match self {
            Self::Machine(machine) => Some(&instance.machine_names()[machine]),
            Self::Order(job) => Some(instance.job_name(job)),
            _ => None,
        }
    }
}

/// One part of a job's time in the shop.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Delay {
    /// What it goes to.
    pub cause: Cause,
    /// How long it is, on average.
    pub time: f64,
}

impl Solution {
    /// For each job by its row, where its time goes in the subject, the longest part first. The parts add up to its
    /// mean completion less its release. There are none if the shop is too large to follow one scenario at once.
    pub fn delays(&self) -> &[Vec<Delay>] {
        self.extras.delays.get_or_init(|| self.traced().unwrap_or_else(|| vec![Vec::new(); self.jobs.len()]))
    }

    /// Follows as many of the reported scenarios as there is time for. If those are not all, they give the shares.
    fn traced(&self) -> Option<Vec<Vec<Delay>>> {
        let (instance, all) = (&self.instance, self.shown().makespans().len());
        let (shop, cost, unbroken) = (traced_shop(instance)?, Cost::of(instance), without_repairs(instance));
        let purpose = if self.fresh_scenarios() > 0 { Purpose::Report } else { Purpose::Search };
        let unbroken = unbroken.filter(|_| purpose == Purpose::Report || instance.is_drawn());
        let draws = if unbroken.is_some() { 2.0 } else { 1.0 };
        let each = draws * cost.draw(1) + WALKS_OF_A_TIMETABLE * cost.walk(1) + VISIT_SECONDS * shop.visits() as f64;
        let [least, most] = SHARES_OF_SPARE_TIME.map(|share| share * self.spare_seconds());
        let (planned, mut seconds) = ((ENOUGH_SCENARIOS * each).clamp(least, most), most);
        let (count, piece) = (((planned / each) as usize).clamp(1, all), instance.piece_scenarios());

        let (mut chains, mut totals, mut traced) = (Chains::new(&shop, &self.shown().order), Totals::new(&shop), 0);
        'pieces: for start in (0..count).step_by(piece) {
            let range = start..count.min(start + piece);
            let unbroken = unbroken.as_ref().map(|unbroken| unbroken.part(purpose, range.clone()));
            let sample = instance.part(purpose, range);
            for scenario in 0..sample.scenarios() {
                let lone = |sample: &Sample| sample.part(scenario..scenario + 1);
                chains.run(shortened(lone(&sample), &shop)?, unbroken.as_ref().map(lone));
                let follow = |job: Job| chains.follow(job, |cause, time| totals.add(job, cause, time));
                let links: usize = (0..shop.jobs() as Job).map(follow).sum();
                (traced, seconds) = (traced + 1, seconds - each - LINK_SECONDS * links as f64);
                if seconds <= 0.0 {
                    break 'pieces;
                }
            }
        }

        let is_whole = traced == all && shop == *instance.shop();
        let mut delays = vec![Vec::new(); shop.jobs()];
        for outlook in &self.jobs {
            let (parts, in_shop) = (totals.of(outlook.job), outlook.mean - shop.rules().release_of(outlook.job));
            let total: f64 = parts.iter().map(|part| part.time).sum();
            let factor = if is_whole { 1.0 / traced as f64 } else { in_shop / total };
            let real = parts.into_iter().filter(|part| part.time > ROUNDING * total);
            let own = &mut delays[usize::from(outlook.job)];
            own.extend(real.map(|part| Delay { time: factor * part.time, ..part }));
            own.sort_by(|a, b| b.time.total_cmp(&a.time));
        }
        Some(delays)
    }
}

/// The instance whose scenarios are the same but for their repairs, if it has any.
fn without_repairs(instance: &Instance) -> Option<Instance> {
    let recipe = instance.recipe().filter(|recipe| !recipe.variation().breakdowns.is_empty())?;
    let mut variation = recipe.variation().clone();
    variation.breakdowns.values_mut().for_each(|breakdowns| breakdowns.repair = Law::Fixed(0.0));
    instance.clone().with_recipe(recipe.clone().with_variation(variation).ok()?).ok()
}

/// The shop whose timetables are followed: its own, or on the paper's shop one with shorter runs of like sublots.
fn traced_shop(instance: &Instance) -> Option<Shop> {
    let shop = instance.shop();
    let most_sublots = (MOST_LINKS / shop.jobs() as u64).min(MOST_VISITS * shop.total_sublots() / shop.visits());
    if shop.total_sublots() <= most_sublots {
        return Some(shop.clone());
    }
    let are_alike = shop.is_blocking() && instance.rows().max(instance.fresh_rows()) == shop.operations();
    let longest = (most_sublots as usize / shop.jobs()).min(2 * shop.machines() + 1) as u32;
    let sublots = shop.sublots().iter().map(|&sublots| sublots.min(longest)).collect();
    Shop::new(sublots, shop.machines()).ok().filter(|_| are_alike)?.with_rules(shop.rules().clone()).ok()
}

/// A lone `scenario` in that `shop`. In a long run, each sublot adds the time of the job's slowest machine. So the
/// sublot in the middle of a run stands for those that are left out, by taking their time on that machine.
fn shortened(scenario: Sample, shop: &Shop) -> Option<Sample> {
    if shop.sublots() == scenario.shop().sublots() {
        return Some(scenario);
    }
    let (given, mut times) = (Vec::from_iter(scenario.operation_times(0)), Vec::new());
    let counts = shop.sublots().iter().zip(scenario.shop().sublots());
    for (own, (&kept, &all)) in given.chunks_exact(shop.machines()).zip(counts) {
        let slowest = (0..own.len()).max_by(|&a, &b| own[a].total_cmp(&own[b]))?;
        let middle = times.len() + kept as usize / 2 * own.len();
        times.extend(own.repeat(kept as usize));
        times[middle + slowest] *= f64::from(1 + all - kept);
    }
    Sample::by_sublot(shop.clone(), &vec![true; shop.jobs()], times).ok()
}

/// Each job's time by cause, over the scenarios so far.
struct Totals {
    machines: usize,
    /// By job: the causes that name nothing, and then the machines.
    times: Vec<f64>,
    orders: BTreeMap<(Job, Job), f64>,
}

impl Totals {
    const UNNAMED: [Cause; 5] = [Cause::Work, Cause::Changeovers, Cause::Crew, Cause::Repairs, Cause::Closed];

    fn new(shop: &Shop) -> Self {
        let times = vec![0.0; shop.jobs() * (Self::UNNAMED.len() + shop.machines())];
        Self { machines: shop.machines(), times, orders: BTreeMap::new() }
    }

    #[inline(always)]
    fn add(&mut self, job: Job, cause: Cause, time: f64) {
        let column = match cause {
            Cause::Order(other) => return *self.orders.entry((job, other)).or_default() += time,
            Cause::Machine(machine) => Self::UNNAMED.len() + machine,
            _ => Self::UNNAMED.iter().position(|&unnamed| unnamed == cause).expect("the others name nothing"),
        };
        self.times[usize::from(job) * (Self::UNNAMED.len() + self.machines) + column] += time;
    }

    fn of(&self, job: Job) -> Vec<Delay> {
        let causes = Self::UNNAMED.into_iter().chain((0..self.machines).map(Cause::Machine));
        let times = self.times[usize::from(job) * (Self::UNNAMED.len() + self.machines)..].iter().copied();
        let orders = self.orders.range((job, 0)..=(job, Job::MAX));
        let orders = orders.map(|(&(_, other), &time)| (Cause::Order(other), time));
        causes.zip(times).chain(orders).map(|(cause, time)| Delay { cause, time }).collect()
    }
}
