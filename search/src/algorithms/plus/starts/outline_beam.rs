//! The beam on the outline of a general line: ever wider passes, of which the narrow ones tune the guide.
//!
//! An order is built from the front, guided by a [`Forecast`] of what the open jobs will cost. For a plain makespan it
//! can also be built from [`BothEnds`], guided by bounds (Libralesso et al. 2022).

use mombo_kernel::{BothEnds, Emphasis, Forecast, Guide};
use rand::RngExt;

use super::beam::Beam;
use super::greedy::{Candidate, IteratedGreedy};
use crate::context::SearchContext;

/// Where the order could also be built from both ends, each way first gets this part of the beam's time.
const TRIAL: f64 = 0.03;
/// The part in which the forecast is tuned.
const TUNING: f64 = 0.3;
/// The first few passes all have width 1.
const FIRST_WIDTH: f64 = 0.3;
/// A pass is so many times as wide as the last, while the forecast is tuned and afterwards.
const TUNING_GROWTH: f64 = 1.2;
const GROWTH: f64 = 2.5;
/// The same from both ends, after a pass that found a better order and after one that did not.
const GROWTH_AFTER_SUCCESS: f64 = 1.05;
const GROWTH_AFTER_FAILURE: f64 = 1.4;
/// A wide pass is a little slower for each of its orders, so it is planned for this part of the time that is left.
const PLANNED: f64 = 0.9;
/// A smaller share of the best cost is not worth aiming below it.
const LEAST_STRIDE: f32 = 3e-4;
/// How far the forecast's prices move to those of each order that it leads to.
const LEARNING_RATE: f32 = 0.1;
/// How far a pair of passes looks to either side in each of the [`Offsets`], and the part of that by which it then moves.
const PROBES: Offsets = [0.3, 0.25, 0.5, 0.8];
const TUNING_RATE: f32 = 0.4;

/// How far the tilt, the lean, the load and the wait of an [`emphasis`] are from their usual values.
type Offsets = [f32; 4];

/// Makes passes until the share `until` of the budget is spent, and offers `greedy` what they find.
pub(super) async fn widen(context: &mut SearchContext, greedy: &mut IteratedGreedy, until: f64) {
    let pinned = context.problem.packed.pinned().clone();
    let Some(mut forecast) = Forecast::new(&greedy.scanner, pinned.first()) else { return };
    let both_ends = BothEnds::new(&greedy.scanner, pinned.first());
    forecast.learn(&greedy.best.order, 1.0);
    let beam = Beam::new(context, greedy.best.order.len(), pinned.free());
    let mut passes = Passes { beam, greedy, width: FIRST_WIDTH, last_pass: 0.0 };
    let (mut offsets, start) = (Offsets::default(), context.spent());
    let after = |part: f64| start + part * (until - start);
    if let Some(mut both_ends) = both_ends {
        passes.tune(context, &mut forecast, &mut offsets, after(TRIAL)).await;
        let (from_the_front, width, last_pass) = (passes.greedy.best.cost, passes.width, passes.last_pass);
        (passes.width, passes.last_pass) = (1.0, 0.0);
        passes.close_in(context, &mut both_ends, after(2.0 * TRIAL)).await;
        // With unlimited buffers, the way from both ends always wins in the long run.
        if passes.greedy.best.cost < from_the_front || !context.problem.shop().rules().can_block() {
            return passes.close_in(context, &mut both_ends, until).await;
        }
        (passes.width, passes.last_pass) = (width, last_pass);
    }
    passes.tune(context, &mut forecast, &mut offsets, after(TUNING)).await;
    while passes.grow(context, &forecast, until, GROWTH) {
        passes.follow_forecast(context, &mut forecast, offsets).await;
    }
}

/// Which stages the forecast should spare, early and late in the order.
///
/// In a line of random times the critical path runs from the first machine at the first job to the last machine at the
/// last. It keeps the closer to that diagonal the more machines there are for each job. So the emphasis tilts from the
/// first stage to the last by `m/√n`, and the busiest stage counts the more, the less it tilts. The factors are fitted.
fn emphasis(context: &SearchContext, [tilt, lean, load, wait]: Offsets) -> Emphasis {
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
    greedy: &'a mut IteratedGreedy,
    /// The width of the last pass, and the share of the budget that it took.
    width: f64,
    last_pass: f64,
}

impl Passes<'_> {
    /// Makes pairs of passes whose offsets differ at random, and moves towards the better of each pair.
    async fn tune(&mut self, context: &mut SearchContext, forecast: &mut Forecast, offsets: &mut Offsets, until: f64) {
        while context.spent() + 2.0 * TUNING_GROWTH * self.last_pass < until && self.beam.was_pruned {
            self.width = (self.width * TUNING_GROWTH).min(self.beam.widest(forecast));
            let probe = PROBES.map(|far| if context.rng.random() { far } else { -far });
            let moved = |part: f32| std::array::from_fn(|index| offsets[index] + part * probe[index]);
            let one = self.follow_forecast(context, forecast, moved(1.0)).await;
            let other = self.follow_forecast(context, forecast, moved(-1.0)).await;
            if one != other {
                *offsets = moved(if one < other { TUNING_RATE } else { -TUNING_RATE });
            }
        }
    }

    /// One pass by the forecast, which learns from it. Gives the cost of its order.
    async fn follow_forecast(&mut self, context: &mut SearchContext, forecast: &mut Forecast, offsets: Offsets) -> f32 {
        forecast.aim(emphasis(context, offsets));
        context.add_effort(context.jobs() * forecast.effort()).await;
        let Some(found) = self.pass(context, forecast).await else { return f32::INFINITY };
        forecast.learn(&found.order, LEARNING_RATE);
        found.cost
    }

    /// Passes from both ends, each of which must beat the best order by a stride.
    ///
    /// The closer that target is to what can be reached, the more partial orders the bounds rule out. So the stride is
    /// twice the last gain, and is halved when a pass finds nothing.
    async fn close_in(&mut self, context: &mut SearchContext, both_ends: &mut BothEnds, until: f64) {
        let (mut growth, mut stride) = (1.0, 0.0);
        while self.grow(context, both_ends, until, growth) {
            let least = self.greedy.best.cost;
            both_ends.beat(least - stride, libm::expf(context.rng.random_range(-1.0..1.0)));
            let found = self.pass(context, both_ends).await;
            // Only a pass with no stride can show that nothing better exists.
            self.beam.was_pruned |= stride > 0.0;
            (growth, stride) = match found {
                Some(found) => (GROWTH_AFTER_SUCCESS, 2.0 * (least - found.cost)),
                None => (GROWTH_AFTER_FAILURE, if stride > LEAST_STRIDE * least { stride / 2.0 } else { 0.0 }),
            };
        }
    }

    /// Widens the beam by `growth`, and tells whether another pass is worth making.
    ///
    /// The next two passes would take `growth + growth²` times as long as the last. If there is no time for both, the
    /// next one is made as wide as the time allows.
    fn grow(&mut self, context: &SearchContext, guide: &impl Guide, until: f64, growth: f64) -> bool {
        let left = PLANNED * (until - context.spent());
        let most = left / self.last_pass;
        let goes_on = left > 0.0 && most > 1.0 && self.beam.was_pruned;
        if goes_on {
            let factor = if most < growth * (1.0 + growth) { most } else { growth };
            self.width = (self.width * factor).min(self.beam.widest(guide));
        }
        goes_on
    }

    async fn pass(&mut self, context: &mut SearchContext, guide: &mut impl Guide) -> Option<Candidate> {
        let start = context.spent();
        let free = self.beam.pass(context, guide, (self.width as usize).max(1)).await;
        self.last_pass = context.spent() - start;
        let order = [context.problem.packed.pinned().first(), &free?].concat();
        let cost = self.greedy.offer(context, &order).await;
        self.greedy.price_best(context).await;
        Some(Candidate { order, cost })
    }
}
