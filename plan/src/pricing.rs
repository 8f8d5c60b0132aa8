//! Many orders on many scenarios, in bounded memory, with a monitor.

use std::ops::{ControlFlow, Range};

use mombo_kernel::{Kernel, Packed, Pricer};
use mombo_model::walk::{Dispatch, JobTimes};
use mombo_model::{BLOCK, Instance, Job, MeanStd, Outcomes, Pinned, Purpose, Runner, Sample, Sequencing, Values, Walk};
use mombo_search::Cost;

use crate::criteria::{MEAN_MAKESPAN, STD_MAKESPAN};
use crate::monitor::{Meter, Monitor, Stage, unwatched};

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

/// Draws scenarios and walks orders through them with the CPU's widest instructions, and tells a monitor of it.
struct Metered<'a> {
    instance: &'a Instance,
    cost: Cost,
    kernel: Kernel,
    meter: Meter<'a>,
    /// What one job of the walk in hand counts for.
    job_seconds: f64,
}

impl<'a> Metered<'a> {
    fn new(instance: &'a Instance, cost: Cost, meter: Meter<'a>) -> Self {
        Self { instance, cost, kernel: Kernel::detect(), meter, job_seconds: 0.0 }
    }

    fn draw(&mut self, purpose: Purpose, range: Range<usize>) -> ControlFlow<(), Sample> {
        let each = self.cost.draw(1) / self.instance.fresh_rows() as f64;
        self.instance.sample(purpose, range, &mut |times| self.meter.add(each * times as f64))
    }

    fn walk(&mut self, sample: &Sample, orders: &[Sequencing], outcomes: &mut [Outcomes]) -> ControlFlow<()> {
        let together = if self.cost.walks_alone() { 1 } else { sample.scenarios() };
        self.job_seconds = self.cost.walk(together.min(BLOCK)) / sample.shop().jobs() as f64;
        for first in (0..sample.scenarios()).step_by(together) {
            sample.part(first..first + together).walk(orders, outcomes, self)?;
        }
        ControlFlow::Continue(())
    }
}

impl Runner for Metered<'_> {
    fn run(&mut self, walk: &mut Walk<BLOCK>, job: Job, times: JobTimes<'_, BLOCK>) {
        self.kernel.run_block(walk, job, times);
    }

    fn round(&mut self, dispatch: &mut Dispatch<'_, BLOCK>, sample: &Sample, block: usize) -> bool {
        self.kernel.run_round(dispatch, sample, block)
    }

    fn go_on(&mut self, _: Job, _: usize) -> ControlFlow<()> {
        self.meter.add(self.job_seconds)
    }
}

/// Adds the scenarios of `sample`, which is one of `instance`, to each order's outcomes, exactly.
pub(crate) fn walk(
    instance: &Instance,
    sample: &Sample,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    stage: Stage,
    monitor: Monitor,
) -> ControlFlow<()> {
    let cost = Cost::of(instance);
    let meter = Meter::new(monitor, stage, orders.len() as f64 * cost.walk(sample.scenarios()));
    Metered::new(instance, cost, meter).walk(sample, orders, outcomes)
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
    let _ = walk_in_pieces(instance, purpose, count, orders, outcomes, stage_of(purpose), monitor);
    even_out(outcomes);
}

/// No scenarios yet, in outcomes that will keep each job's completions.
pub(crate) fn keeping_completions(instance: &Instance) -> Outcomes {
    Outcomes::new(instance.goal()).with_completions(instance.shop().jobs())
}

/// Each order's outcomes with its jobs' completions: in so many `fresh` reporting scenarios, or for 0 in the searched ones.
pub(crate) fn reported_completions(instance: &Instance, fresh: usize, orders: &[Sequencing]) -> Vec<Outcomes> {
    let mut outcomes = vec![keeping_completions(instance); orders.len()];
    if fresh > 0 {
        walk_fresh(instance, Purpose::Report, fresh, orders, &mut outcomes, &mut unwatched);
    } else {
        let _ = walk_searched(instance, orders, &mut outcomes, Stage::Validating, &mut unwatched);
    }
    outcomes
}

/// Adds the searched scenarios to each order's outcomes, exactly. Drawn ones are held a few at a time.
pub(crate) fn walk_searched(
    instance: &Instance,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    stage: Stage,
    monitor: Monitor,
) -> ControlFlow<()> {
    if instance.is_drawn() {
        walk_in_pieces(instance, Purpose::Search, instance.scenarios(), orders, outcomes, stage, monitor)
    } else {
        walk(instance, &instance.searched(), orders, outcomes, stage, monitor)
    }
}

fn walk_in_pieces(
    instance: &Instance,
    purpose: Purpose,
    count: usize,
    orders: &[Sequencing],
    outcomes: &mut [Outcomes],
    stage: Stage,
    monitor: Monitor,
) -> ControlFlow<()> {
    let cost = Cost::of(instance);
    let mut metered = Metered::new(instance, cost, Meter::new(monitor, stage, cost.fresh(count, orders.len())));
    for range in instance.pieces(purpose, count) {
        let piece = metered.draw(purpose, range)?;
        metered.walk(&piece, orders, outcomes)?;
    }
    ControlFlow::Continue(())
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
    let (cost, mut outcomes) = (Cost::of(instance), vec![Outcomes::new(instance.goal()); orders.len()]);
    if !cost.screens_in_ticks() {
        walk_fresh(instance, purpose, count, orders, &mut outcomes, monitor);
        return outcomes;
    }
    let meter = Meter::new(monitor, stage_of(purpose), cost.screen(count, orders.len()));
    let mut metered = Metered::new(instance, cost, meter);
    let _ = instance.pieces(purpose, count).try_for_each(|range| {
        let piece = metered.draw(purpose, range)?;
        let packed = Packed::new(&piece, &Pinned::none(instance.shop().jobs()), instance.goal(), metered.kernel);
        let mut pricer = Pricer::new(&packed);
        orders.iter().zip(&mut outcomes).try_for_each(|(order, outcomes)| {
            outcomes.append(&pricer.plan_outcomes(order));
            metered.meter.add(cost.search(piece.scenarios()))
        })
    });
    even_out(&mut outcomes);
    outcomes
}

/// Each order's values on `count` fresh scenarios, of which the instance must have some.
///
/// Times may be rounded to ticks, as in a search, so these are for comparing rather than for quoting.
pub fn fresh_values(instance: &Instance, purpose: Purpose, count: usize, orders: &[Sequencing]) -> Vec<Values> {
    let screen = |orders| screen_fresh(instance, purpose, count, orders, &mut unwatched);
    let outcomes = orders.chunks((MOST_OUTCOMES / count.max(1)).max(1)).flat_map(screen);
    outcomes.map(|outcomes| outcomes.values()).collect()
}

fn stage_of(purpose: Purpose) -> Stage {
    if purpose == Purpose::Choose { Stage::Choosing } else { Stage::Validating }
}

/// Keeps the scenarios that every order has met. One alone gives no interval, and counts as none.
fn even_out(outcomes: &mut [Outcomes]) {
    let shared = outcomes.iter().map(Outcomes::scenarios).min().filter(|&shared| shared > 1).unwrap_or(0);
    outcomes.iter_mut().for_each(|outcomes| outcomes.truncate(shared));
}
