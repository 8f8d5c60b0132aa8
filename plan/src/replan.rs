//! Planning again: the floor has prepared the previous order, so a new one should stay near it.

use mombo_model::{Instance, Job, Order, Values};
use mombo_search::{Aim, Cost, moved_jobs, nearest};

use crate::criteria::steadied_measure;
use crate::monitor::{Meter, Monitor, Stage};
use crate::prepared::Prepared;
use crate::questions::Previous;

/// Orders within this share of each other are equally good. It is a little under what counts as clearly better.
const TOLERANCE: f64 = 0.004;
/// Mean + this × deviation is about the value that is kept 19 times in 20.
const CAUTION: f64 = 1.645;
/// The most evaluations of the search for a near order, for each job squared.
const MOST_EVALUATIONS: usize = 20;

/// How a plan's subject differs from the previous order.
#[derive(Debug, Clone, PartialEq)]
pub struct Replan {
    /// The previous order.
    pub previous: Previous,
    /// The fewest jobs that must be moved, in their new order.
    pub moves: Vec<Moved>,
    /// The jobs that the previous order lacked.
    pub added: Vec<Job>,
}

/// A job that has another place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moved {
    /// The job.
    pub job: Job,
    /// Its place, from 0, in the previous order as that stands now: with the pinned jobs first, and the new ones in.
    pub from: usize,
    /// Its place in the new order.
    pub to: usize,
}

impl Replan {
    pub(crate) fn between(instance: &Instance, previous: Previous, order: &Order) -> Self {
        let before = previous.completed(instance);
        let place = |order: &Order, job: Job| order.iter().position(|&other| other == job).unwrap_or(0);
        let known: Vec<Job> = before.iter().copied().filter(|job| previous.jobs.contains(job)).collect();
        let moved = |job| Moved { job, from: place(&before, job), to: place(order, job) };
        Self {
            moves: moved_jobs(&known, order).into_iter().map(moved).collect(),
            added: order.iter().copied().filter(|job| !previous.jobs.contains(job)).collect(),
            previous,
        }
    }
}

/// An order that is as good as `best` on the searched scenarios, and as near to the previous one as `seconds` find.
pub(crate) fn near_and_as_good(
    prepared: &Prepared,
    previous: &Previous,
    best: &Order,
    seconds: f64,
    monitor: Monitor,
) -> Order {
    let prepared = prepared.searchable();
    let (instance, problem) = (prepared.instance(), prepared.problem(Aim::Searched));
    let judged = |Values { first, second }| match steadied_measure(instance.goal()) {
        Some(_) => [first, first + CAUTION * second],
        None => [first, second],
    };
    let bounds = judged(problem.repricer().price(&instance.plan_of(best)).unwrap_or_default());
    let before = previous.completed(instance);
    let worst = judged(problem.repricer().price(&instance.plan_of(&before)).unwrap_or_default());
    let excess = |values: Values| {
        // A bound of 0 has no tolerance, so the way down to it is measured from where the previous order stands.
        let excess = |((value, bound), worst): ((f64, f64), f64)| {
            (value - bound * (1.0 + TOLERANCE)) / (TOLERANCE * bound.max(worst)).max(f64::MIN_POSITIVE)
        };
        judged(values).into_iter().zip(bounds).zip(worst).map(excess).map(|excess| excess.clamp(0.0, 1e6)).sum()
    };
    let each = Cost::of(instance).walk(instance.scenarios());
    let evaluations = ((seconds / each) as usize).min(MOST_EVALUATIONS * best.len() * best.len());
    let mut meter = Meter::new(monitor, Stage::Choosing, 2.0 * evaluations as f64 * each);
    nearest(&problem, &previous.jobs, &[best, &before], evaluations, &excess, &mut || meter.add(each))
}
