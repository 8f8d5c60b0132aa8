//! The beam on the outline of a general line: ever wider passes, of which the narrow ones tune the guide.

use mombo_kernel::{BothEnds, Emphasis, Forecast, Guide};
use mombo_model::Job;
use rand::RngExt;

use super::beam::{Allowance, Beam};
use super::greedy::Greedy;
use crate::context::SearchContext;

/// A pass is so many times as wide as the last: while the forecast is tuned, and afterwards.
const GROWTH: (f64, f64) = (1.2, 2.5);
/// The same from both ends: after a pass that found a better order, and after one that did not.
const CLOSING: (f64, f64) = (1.05, 1.4);
/// A smaller share of the best cost is not worth aiming below it.
const LEAST_STRIDE: f32 = 3e-4;
/// The part of the allowance in which the forecast is tuned.
const TUNING: f64 = 0.3;
/// Where the order could also be built from both ends, each way first gets this part.
const TRIAL: f64 = 0.03;
/// How far the forecast's prices move to those of each order that it leads to.
const LEARNING: f32 = 0.1;
/// How far a pair of passes looks to either side in each setting, and the part of that by which the setting then moves.
const PROBES: ([f32; 4], f32) = ([0.3, 0.25, 0.5, 0.8], 0.4);

/// Makes passes until the allowance is spent, and offers `greedy` what they find.
pub(super) async fn widen(context: &mut SearchContext, greedy: &mut Greedy, Allowance { share, bytes }: Allowance) {
    let pinned = context.problem.packed.pinned().clone();
    let Some(mut forecast) = Forecast::new(&greedy.scanner, pinned.first()) else { return };
    let both_ends = BothEnds::new(&greedy.scanner, pinned.first());
    forecast.learn(&greedy.best.1, 1.0);
    let beam = Beam::new(context, greedy.best.1.len(), pinned.free());
    let mut passes = Passes { beam, greedy, bytes, width: 0.3, cost: 0.0 };
    let (mut settings, start) = ([0.0; 4], context.spent());
    let until = |part: f64| start + part * (share - start);
    if let Some(mut both_ends) = both_ends {
        passes.tune(context, &mut forecast, &mut settings, until(TRIAL)).await;
        let (least, width, cost) = (passes.greedy.best.0, passes.width, passes.cost);
        (passes.width, passes.cost) = (1.0, 0.0);
        passes.close_in(context, &mut both_ends, until(2.0 * TRIAL)).await;
        // With unlimited buffers, the way from both ends always wins in the long run.
        if passes.greedy.best.0 < least || !context.problem.shop().rules().can_block() {
            return passes.close_in(context, &mut both_ends, share).await;
        }
        (passes.width, passes.cost) = (width, cost);
    }
    passes.tune(context, &mut forecast, &mut settings, until(TUNING)).await;
    while passes.grow(context, &forecast, share, GROWTH.1) {
        passes.forecast(context, &mut forecast, settings).await;
    }
}

/// Four settings around 0 as an emphasis. In a line of random times the critical path runs from the first machine to
/// the last, and keeps the closer to that diagonal the more machines there are for each job.
fn emphasis(context: &SearchContext, [tilt, lean, load, wait]: [f32; 4]) -> Emphasis {
    let usual = (context.problem.shop().machines() as f32 / (context.jobs() as f32).sqrt()).min(10.0);
    let (tilt, lean) = (usual * libm::expf(tilt), usual.max(1.0) * lean);
    Emphasis {
        start: lean - tilt,
        end: lean + tilt,
        load: 6.0 / usual.sqrt() * libm::expf(load),
        wait: 1.0 / (1.0 + 8.0 * libm::expf(-wait)),
    }
}

struct Passes<'a> {
    beam: Beam,
    greedy: &'a mut Greedy,
    bytes: usize,
    /// The width of the last pass, and the share of the budget that it took.
    width: f64,
    cost: f64,
}

impl Passes<'_> {
    /// Makes pairs of passes with settings that differ at random, and moves towards the better of each pair.
    async fn tune(
        &mut self,
        context: &mut SearchContext,
        forecast: &mut Forecast,
        settings: &mut [f32; 4],
        until: f64,
    ) {
        while context.spent() + 2.0 * GROWTH.0 * self.cost < until && self.beam.was_pruned {
            self.width = (self.width * GROWTH.0).min(self.beam.widest(forecast, self.bytes) as f64);
            let probe = PROBES.0.map(|far| if context.rng.random() { far } else { -far });
            let moved = |part: f32| std::array::from_fn(|index| settings[index] + part * probe[index]);
            let one = self.forecast(context, forecast, moved(1.0)).await;
            let other = self.forecast(context, forecast, moved(-1.0)).await;
            if one != other {
                *settings = moved(if one < other { PROBES.1 } else { -PROBES.1 });
            }
        }
    }

    /// One pass by the forecast, which learns from it. Gives its cost.
    async fn forecast(&mut self, context: &mut SearchContext, forecast: &mut Forecast, settings: [f32; 4]) -> f32 {
        forecast.aim(emphasis(context, settings));
        context.add_effort(context.jobs() * forecast.effort()).await;
        let Some((cost, order)) = self.pass(context, forecast).await else { return f32::INFINITY };
        forecast.learn(&order, LEARNING);
        cost
    }

    /// Passes from both ends, each of which must beat the best order.
    async fn close_in(&mut self, context: &mut SearchContext, both_ends: &mut BothEnds, until: f64) {
        let (mut growth, mut stride) = (1.0, 0.0);
        while self.grow(context, both_ends, until, growth) {
            // The closer the aim is to what can be reached, the more the bounds say.
            let least = self.greedy.best.0;
            both_ends.beat(least - stride, libm::expf(context.rng.random_range(-1.0..1.0)));
            let found = self.pass(context, both_ends).await;
            // Only a pass with no stride can prove that nothing better exists.
            self.beam.was_pruned |= stride > 0.0;
            (growth, stride) = match found {
                Some((cost, _)) => (CLOSING.0, 2.0 * (least - cost)),
                None => (CLOSING.1, if stride > LEAST_STRIDE * least { stride / 2.0 } else { 0.0 }),
            };
        }
    }

    /// Widens the beam by `growth`, or for a last pass as far as `until` allows, and tells whether another pass is worth making.
    fn grow(&mut self, context: &SearchContext, guide: &impl Guide, until: f64, growth: f64) -> bool {
        // A wide pass is a little slower for each of its orders.
        let left = 0.9 * (until - context.spent());
        let (most, widest) = (left / self.cost, self.beam.widest(guide, self.bytes) as f64);
        let factor = if most < growth * (1.0 + growth) { most } else { growth };
        let goes_on = left > 0.0 && most > 1.0 && self.beam.was_pruned;
        if goes_on {
            self.width = (self.width * factor).min(widest);
        }
        goes_on
    }

    async fn pass(&mut self, context: &mut SearchContext, guide: &mut impl Guide) -> Option<(f32, Vec<Job>)> {
        let start = context.spent();
        let free = self.beam.pass(context, guide, (self.width as usize).max(1)).await;
        self.cost = context.spent() - start;
        let order = [context.problem.packed.pinned().first(), &free?].concat();
        let cost = self.greedy.offer(context, &order).await;
        self.greedy.publish(context).await;
        Some((cost, order))
    }
}
