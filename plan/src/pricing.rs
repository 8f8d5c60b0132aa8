//! Many orders on many scenarios, in bounded memory, with a monitor.

use std::ops::ControlFlow;

use mombo_kernel::{EngineKind, Kernel, Packed, Pricer};
use mombo_model::walk::JobTimes;
use mombo_model::{
    BLOCK, Instance, Job, MeanStd, Order, Outcomes, Pinned, Purpose, Runner, Sample, Sequencing, Shop, Values, Walk,
};

use crate::criteria::{MEAN_MAKESPAN, STD_MAKESPAN};
use crate::monitor::{Meter, Monitor, Stage, unwatched};

/// Fresh scenarios of more times, or with more work, are walked job by job rather than packed into ticks.
const MOST_PACKED: (usize, u64) = (1 << 18, 1 << 22);
/// The orders whose outcomes are held at once, where only their values are wanted, times their scenarios.
const MOST_OUTCOMES: usize = 16_000_000;

/// An order's values on one sample, with the makespan's figures that a front's message holds beside them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Figures {
    /// The mean and the deviation of its makespan.
    pub makespan: MeanStd,
    /// Its values under the goal.
    pub values: Values,
}

impl Figures {
    pub(crate) fn of(outcomes: &Outcomes) -> Self {
        let makespan = MeanStd { mean: outcomes.value(MEAN_MAKESPAN), std: outcomes.value(STD_MAKESPAN) };
        Self { makespan, values: outcomes.values() }
    }
}

/// The steps that one job takes in one scenario.
fn job_work(shop: &Shop, is_split: bool, job: usize) -> u64 {
    let (sublots, machines) = (u64::from(shop.sublots()[job]), shop.machines() as u64);
    machines * if shop.is_blocking() && !is_split { sublots.min(3 * machines) } else { sublots }
}

/// The steps that one order takes in one scenario.
pub(crate) fn order_work(shop: &Shop, rows: usize) -> u64 {
    (0..shop.jobs()).map(|job| job_work(shop, rows > shop.operations(), job)).sum()
}

/// About how long one order takes to walk in one scenario, on an ordinary CPU. It never depends on this one.
pub(crate) fn order_seconds(shop: &Shop, rows: usize) -> f64 {
    let stopping = shop.rules().stations.iter().filter(|station| !station.calendar.is_empty()).count();
    let nanoseconds = if shop.is_blocking() { 0.2 } else { 0.4 + 1.2 * stopping as f64 / shop.machines() as f64 };
    nanoseconds * 1e-9 * order_work(shop, rows) as f64
}

/// Runs walks with the CPU's widest instructions, and counts them.
struct Metered<'a> {
    kernel: Kernel,
    shop: &'a Shop,
    is_split: bool,
    meter: Meter<'a>,
}

impl<'a> Metered<'a> {
    fn new(shop: &'a Shop, rows: usize, walks: usize, stage: Stage, monitor: Monitor<'a>) -> Self {
        let meter = Meter::new(monitor, stage, order_work(shop, rows) * walks as u64);
        Self { kernel: Kernel::detect(), shop, is_split: rows > shop.operations(), meter }
    }
}

impl Runner for Metered<'_> {
    fn run(&mut self, walk: &mut Walk<BLOCK>, job: Job, times: JobTimes<'_, BLOCK>) {
        self.kernel.run_block(walk, job, times);
    }

    fn go_on(&mut self, job: Job, scenarios: usize) -> ControlFlow<()> {
        self.meter.add(job_work(self.shop, self.is_split, job.into()) * scenarios as u64)
    }
}

/// Adds the scenarios of `sample` to each order's outcomes, exactly.
pub(crate) fn walk(
    sample: &Sample,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    stage: Stage,
    monitor: Monitor,
) -> ControlFlow<()> {
    let mut runner = Metered::new(sample.shop(), sample.rows(), orders.len() * sample.scenarios(), stage, monitor);
    sample.walk(&sequences(orders), outcomes, &mut runner)
}

/// Adds `count` fresh scenarios to each order's outcomes, exactly; or as many as there was time for.
pub(crate) fn walk_fresh(
    instance: &Instance,
    purpose: Purpose,
    count: usize,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    monitor: Monitor,
) {
    let _ = walk_drawn(instance, purpose, count, orders, outcomes, stage_of(purpose), monitor);
    even_out(outcomes);
}

/// Adds `count` scenarios of the sample for `purpose` to each order's outcomes, and holds only a few at a time.
pub(crate) fn walk_drawn(
    instance: &Instance,
    purpose: Purpose,
    count: usize,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    stage: Stage,
    monitor: Monitor,
) -> ControlFlow<()> {
    let mut runner = Metered::new(instance.shop(), instance.fresh_rows(), orders.len() * count, stage, monitor);
    let sequences = sequences(orders);
    instance.fresh(purpose, count).try_for_each(|piece| piece.walk(&sequences, outcomes, &mut runner))
}

/// Each order's outcomes in `count` fresh scenarios, or in as many as there was time for, by the fastest engine.
///
/// Times may be rounded to ticks, as in a search, so these are for choosing and comparing rather than for quoting.
pub(crate) fn screen_fresh(
    instance: &Instance,
    purpose: Purpose,
    count: usize,
    orders: &[Sequencing],
    monitor: Monitor,
) -> Vec<Outcomes> {
    let (shop, rows, goal) = (instance.shop(), instance.fresh_rows(), instance.goal());
    let (mut outcomes, work) = (vec![Outcomes::new(goal); orders.len()], order_work(shop, rows));
    if EngineKind::choose(shop, rows, count, goal) != EngineKind::Blocking
        || rows > MOST_PACKED.0
        || work > MOST_PACKED.1
    {
        walk_fresh(instance, purpose, count, orders, &mut outcomes, monitor);
        return outcomes;
    }
    let mut meter = Meter::new(monitor, stage_of(purpose), work * (orders.len() * count) as u64);
    let _ = instance.fresh(purpose, count).try_for_each(|part| {
        let packed = Packed::new(&part, &Pinned::none(shop.jobs()), goal, Kernel::detect());
        let mut pricer = Pricer::new(&packed);
        orders.iter().zip(&mut outcomes).try_for_each(|(order, outcomes)| {
            outcomes.append(&pricer.outcomes(order.sequence()));
            meter.add(work * part.scenarios() as u64)
        })
    });
    even_out(&mut outcomes);
    outcomes
}

/// Each order's values on `count` fresh scenarios, of which the instance must have some.
///
/// Times may be rounded to ticks, as in a search, so these are for comparing rather than for quoting.
pub fn fresh_values(instance: &Instance, purpose: Purpose, count: usize, orders: &[Order]) -> Vec<Values> {
    let orders: Vec<Sequencing> = orders.iter().cloned().map(Into::into).collect();
    let screen = |orders| screen_fresh(instance, purpose, count, orders, &mut unwatched);
    let outcomes = orders.chunks((MOST_OUTCOMES / count.max(1)).max(1)).flat_map(screen);
    outcomes.map(|outcomes| outcomes.values()).collect()
}

/// What the walk of a line follows. This is the one place where a plan is handed to it.
fn sequences(orders: &[Sequencing]) -> Vec<Order> {
    orders.iter().map(|order| order.sequence().clone()).collect()
}

fn stage_of(purpose: Purpose) -> Stage {
    if purpose == Purpose::Choose { Stage::Choosing } else { Stage::Validating }
}

/// Keeps the scenarios that every order has met. One alone gives no interval, and counts as none.
fn even_out(outcomes: &mut [Outcomes]) {
    let shared = outcomes.iter().map(Outcomes::scenarios).min().filter(|&shared| shared > 1).unwrap_or(0);
    outcomes.iter_mut().for_each(|outcomes| outcomes.truncate(shared));
}
