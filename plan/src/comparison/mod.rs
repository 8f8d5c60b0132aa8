//! An earlier plan against what happened on the floor.
//!
//! The orders of one week are far from independent: one slow morning breaks the promises of all that follow. So no
//! formula says how many may break by chance. The plan's own simulated weeks do, and each figure of the real week is
//! ranked among theirs. `steps` finds what is unusual about it, and `correction` what would make it usual.

mod correction;
mod steps;

use std::collections::HashMap;
use std::ops::RangeInclusive;

use mombo_model::message::Result;
use mombo_model::{Error, Instance, Job, Order, Sequencing, passages};
use mombo_notation::Unit;
use mombo_search::Cost;
use serde::Serialize;

pub use self::correction::{Correction, TimeFactor};
use self::steps::Steps;
use crate::criteria::SAFE;
use crate::outlook::{MEDIAN, last_machines};
use crate::pricing::reported_completions;
use crate::replan::Earlier;
use crate::stored::StoredSolution;

/// A week is unusual if fewer than these shares of the plan's own weeks break as many promises, scatter as widely, or
/// drift as far. Their sum bounds the false alarms.
const FEW_BROKEN: f64 = 0.02;
const FEW_SCATTERED: f64 = 0.02;
const FEW_DRIFTING: f64 = 0.01;

/// As many weeks are simulated as so many seconds buy, within these limits.
const WEEKS_SECONDS: f64 = 0.25;
const WEEKS: RangeInclusive<usize> = 200..=2000;
/// Times are written down to about so many seconds, or to this share of a short plan's length.
const GRAIN_SECONDS: f64 = 60.0;
const GRAIN_SHARE: f64 = 0.001;

/// What has become of one order. Times count from the earlier plan's start, in its instance's unit.
#[derive(Debug, Clone, PartialEq)]
pub struct Actual {
    /// Its name.
    pub name: String,
    /// What it makes.
    pub product: String,
    /// When it began.
    pub start: Option<f64>,
    /// When it was complete.
    pub end: Option<f64>,
    /// Whether it is still to be finished. One that is neither that nor has an end says nothing of its promise.
    pub is_open: bool,
}

/// What a result said of one job.
#[derive(Debug, Clone, PartialEq)]
pub struct Promise {
    /// The job.
    pub name: String,
    /// When it was expected to be complete.
    pub median: f64,
    /// When it was to be complete 19 times in 20.
    pub p95: f64,
}

/// One order of the earlier plan.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ComparedOrder {
    /// Its name.
    pub name: String,
    /// When it was to begin, on mean times.
    pub planned_start: Option<f64>,
    /// When it began.
    pub actual_start: Option<f64>,
    /// When it was expected to be complete.
    pub median: f64,
    /// Its promise.
    pub p95: f64,
    /// When it was complete.
    pub actual_end: Option<f64>,
    /// Whether the promise held, once that is known. One that is past it and unfinished has broken it.
    pub held: Option<bool>,
}

/// How unusual a week is: the shares of the plan's own weeks that go as far.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Chances {
    /// They break as many promises.
    pub broken: f64,
    /// Their orders lie as far from what was expected of them, in either direction.
    pub scatter: f64,
    /// Their orders are as slow on the whole, or as fast.
    pub drift: f64,
}

/// Plan against actual. Its fields are the keys of its JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Comparison {
    /// In the earlier plan's sequence.
    pub orders: Vec<ComparedOrder>,
    /// The promises that have held or broken by now.
    pub promises: usize,
    /// Those of them that held.
    pub held: usize,
    /// Whether chance would seldom break so many.
    pub too_few_held: bool,
    /// Whether the orders lie further from their plan than its variation allows.
    pub too_scattered: bool,
    /// Whether they were slower or faster on the whole than it allows.
    pub drifted: bool,
    /// What those three rest on.
    pub chances: Chances,
    /// How many weeks were simulated.
    pub weeks: usize,
    /// What would have made this week a usual one. Empty if it is one, or if nothing was found.
    pub correction: Correction,
    /// Whether the weeks were simulated on the very instance that was planned, and not on a likeness of it.
    pub is_exact: bool,
    /// Whether the floor finished the orders in another sequence.
    pub is_resequenced: bool,
    /// The orders with actual times that the plan did not have.
    pub unplanned: Vec<String>,
}

impl Comparison {
    /// Holds `stored` against `actuals` at the time `now`. `planned` is its instance, or as near to that as is known.
    pub fn of(stored: &StoredSolution, planned: &Instance, actuals: &[Actual], now: f64) -> Result<Self> {
        if stored.promises.is_empty() || planned.recipe().is_none() {
            return Err(Error::new("this result promises no times", "give one that mombo made from a workbook"));
        }
        let exact = stored.prepared(planned).map(|prepared| prepared.instance().clone());
        let instance = exact.as_ref().unwrap_or(planned);
        let week = Week::of(stored, instance, actuals, now, exact.is_some())?;
        let chances = week.chances(instance, week.count);
        let judged: Vec<bool> = week.orders.iter().filter_map(|order| order.held).collect();
        let is_unplanned = |actual: &&Actual| {
            actual.start.or(actual.end).is_some() && week.orders.iter().all(|order| order.name != actual.name)
        };
        let mut comparison = Self {
            orders: week.orders.clone(),
            promises: judged.len(),
            held: judged.iter().filter(|&&held| held).count(),
            too_few_held: chances.broken < FEW_BROKEN,
            too_scattered: chances.scatter < FEW_SCATTERED,
            drifted: chances.drift < FEW_DRIFTING,
            chances,
            weeks: week.count,
            correction: Correction::default(),
            is_exact: exact.is_some(),
            is_resequenced: week.is_resequenced,
            unplanned: actuals.iter().filter(is_unplanned).map(|actual| actual.name.clone()).collect(),
        };
        if comparison.is_unusual() {
            comparison.correction = Correction::of(&week, instance, actuals)?;
        }
        Ok(comparison)
    }

    /// Whether the week speaks against what the plan was told.
    pub fn is_unusual(&self) -> bool {
        self.too_few_held || self.too_scattered || self.drifted
    }
}

/// The real week, ready to be ranked among simulated ones.
struct Week {
    plan: Sequencing,
    orders: Vec<ComparedOrder>,
    /// The jobs whose promises have fallen due, each with the time past which a simulated week breaks it.
    due: Vec<(Job, f64)>,
    /// How many of those broke.
    broken: usize,
    /// `None` if too little is finished, or if a shop with stages left its lists.
    steps: Option<Steps>,
    is_resequenced: bool,
    /// How many weeks are worth simulating.
    count: usize,
}

impl Week {
    fn of(stored: &StoredSolution, instance: &Instance, actuals: &[Actual], now: f64, is_exact: bool) -> Result<Self> {
        let plan = Earlier::of(stored, instance)?.orders.swap_remove(0);
        let affordable = WEEKS_SECONDS / Cost::of(instance).fresh(*WEEKS.start(), 1) * *WEEKS.start() as f64;
        let count = (affordable as usize).clamp(*WEEKS.start(), *WEEKS.end());
        let ends = simulate(instance, &plan, count);
        let length = ends.iter().map(|ends| ends[0]).fold(0.0, f64::max);
        let grain =
            Unit::of(instance).map_or(f64::INFINITY, |unit| GRAIN_SECONDS / unit.seconds()).min(GRAIN_SHARE * length);
        let orders = compared_orders(stored, instance, &plan, actuals, now, grain);

        let job_of = |order: &ComparedOrder| instance.job_names().iter().position(|name| *name == order.name);
        let known: Vec<(usize, &ComparedOrder)> = orders.iter().filter_map(|it| Some((job_of(it)?, it))).collect();
        let fallen_due = known.iter().filter(|(_, order)| order.held.is_some() && order.p95 + grain < now);
        let broken = fallen_due.clone().filter(|(_, order)| order.held == Some(false)).count();
        let due = fallen_due.map(|&(job, _)| (job as Job, SAFE.of(&ends[job]) + grain)).collect();

        // A likeness of the instance may run early or late, so each end is taken as it lies to the stored expectation.
        let finished = known.iter().filter_map(|&(job, order)| {
            let simulated = if is_exact { order.median } else { MEDIAN.of(&ends[job]) };
            Some(steps::Finished { job: job as Job, end: order.actual_end?, expected: order.median, simulated })
        });
        let finished: Vec<_> = finished.collect();
        let is_resequenced = is_resequenced(instance, &plan, &finished, grain);
        let as_run = match is_resequenced {
            false => Some(plan.clone()),
            true if instance.shop().has_lists() => None,
            true => Some(by_their_ends(&plan, &finished)?.into()),
        };
        let steps = as_run.map(|run| Steps::of(instance, run, finished, grain)).transpose()?.flatten();
        Ok(Self { plan, orders, due, broken, steps, is_resequenced, count })
    }

    /// Ranks it among `count` weeks of `instance`.
    fn chances(&self, instance: &Instance, count: usize) -> Chances {
        let ends = simulate(instance, &self.plan, count);
        let broken_in = |week: usize| self.due.iter().filter(|&&(job, by)| ends[usize::from(job)][week] > by).count();
        let broken = share_of((0..ends[0].len()).map(|week| broken_in(week) >= self.broken));
        let (scatter, drift) = match &self.steps {
            Some(steps) if self.is_resequenced => steps.chances(&simulate(instance, &steps.plan, count)),
            Some(steps) => steps.chances(&ends),
            None => (1.0, 1.0),
        };
        Chances { broken, scatter, drift }
    }
}

fn compared_orders(
    stored: &StoredSolution,
    instance: &Instance,
    plan: &Sequencing,
    actuals: &[Actual],
    now: f64,
    grain: f64,
) -> Vec<ComparedOrder> {
    let in_unit = stored.converter_to(instance);
    let means = instance.mean_times();
    let names = plan.sequence().iter().map(|&job| instance.job_name(job));
    let starts: HashMap<_, _> = names.zip(passages(&means, plan).map(|route| route[0].start)).collect();
    let compared = |Promise { name, median, p95 }: &Promise| {
        let (actual, p95) = (actuals.iter().find(|actual| actual.name == *name), in_unit(*p95));
        let actual_end = actual.and_then(|actual| actual.end);
        let is_overdue = actual.is_some_and(|actual| actual.is_open) && now > p95 + grain;
        ComparedOrder {
            name: name.clone(),
            planned_start: starts.get(name.as_str()).copied(),
            actual_start: actual.and_then(|actual| actual.start),
            median: in_unit(*median),
            p95,
            actual_end,
            held: actual_end.map(|end| end <= p95 + grain).or(is_overdue.then_some(false)),
        }
    };
    stored.promises.iter().map(compared).collect()
}

/// Whether two jobs that end on one machine did so against its list. A pool may do that.
fn is_resequenced(instance: &Instance, plan: &Sequencing, finished: &[steps::Finished], grain: f64) -> bool {
    let (shop, mut ends) = (instance.shop(), vec![None; instance.shop().jobs()]);
    finished.iter().for_each(|order| ends[usize::from(order.job)] = Some(order.end));
    let last = last_machines(shop, plan);
    let is_pool = |machine: usize| shop.rules().stations.get(machine).is_some_and(|station| station.is_pool());
    (0..shop.machines()).filter(|&machine| !is_pool(machine)).any(|machine| {
        let ending = plan.list(machine).iter().map(|&job| usize::from(job)).filter(|&job| last[job] == machine);
        !ending.filter_map(|job| ends[job]).is_sorted_by(|earlier, later| *earlier <= later + grain)
    })
}

/// The sequence of a single line in which the finished jobs have changed places as their ends say.
fn by_their_ends(plan: &Sequencing, finished: &[steps::Finished]) -> Result<Order> {
    let mut in_turn = finished.to_vec();
    in_turn.sort_by(|a, b| a.end.total_cmp(&b.end));
    let mut in_turn = in_turn.into_iter().map(|order| order.job);
    let is_finished = |job: Job| finished.iter().any(|order| order.job == job);
    let jobs = plan.sequence().iter().map(|&job| if is_finished(job) { in_turn.next().unwrap_or(job) } else { job });
    Order::new(jobs.collect(), plan.sequence().len())
}

/// Each job's end in each of `count` weeks. Where nothing varies, they are all alike.
fn simulate(instance: &Instance, plan: &Sequencing, count: usize) -> Vec<Vec<f64>> {
    let plans = std::slice::from_ref(plan);
    if instance.is_random() {
        return reported_completions(instance, count, plans)[0].completions().to_vec();
    }
    reported_completions(instance, 0, plans)[0].completions().iter().map(|ends| vec![ends[0]; count]).collect()
}

/// The share of weeks for which something holds, with the real week as one of them.
fn share_of(weeks: impl ExactSizeIterator<Item = bool>) -> f64 {
    let all = weeks.len() + 1;
    (weeks.filter(|&holds| holds).count() + 1) as f64 / all as f64
}
