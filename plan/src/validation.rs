//! From the orders that a search found to a front that holds.
//!
//! A strong search fits its own scenarios. So a second sample chooses among its orders, and a third, which played no
//! part in either, gives the figures that are reported.
//!
//! A fresh sample is as large as its figures need to be precise, if there is time for that. It is larger only if the time
//! is not missed: after a long search, or where scenarios cost next to nothing.

use std::cell::OnceCell;

use mombo_model::{BLOCK, Instance, MeanStd, Outcomes, Purpose, Sequencing};
use mombo_search::{Budget, Cost};

use crate::estimate::Z;
use crate::monitor::unwatched;
use crate::pricing::walk_fresh;
use crate::recommend::MARGIN;
use crate::thinning::evenly;

/// The most fresh scenarios of one sample: for each second of [`ValidationSettings::seconds`], and in all.
const MOST_IN_A_SECOND: f64 = 20_000.0;
const MOST_SCENARIOS: f64 = 100_000.0;
/// With so many, a time that is said to be kept 19 times in 20 is kept 94 to 96 times in 100, with 95 % confidence. Any
/// other chance is known to about 2 points.
const PRECISE_SCENARIOS: usize = 2000;
/// So many show how widely the makespan spreads.
const PILOT_SCENARIOS: usize = 128;
/// The standard error of the 95 % quantile of a normal sample, as a multiple of that of its mean.
const QUANTILE_ERROR: f64 = 2.11;
/// A fresh sample is a multiple of this. One such step is taken if it costs at most so many seconds, and else one block.
const STEP: usize = 100;
const STEP_SECONDS: f64 = 0.25;
const BLOCK_SECONDS: f64 = 0.4;
/// One scenario alone gives no interval.
const FEWEST_SCENARIOS: usize = 2;
/// The current order and those of the planners' rules, which are priced beside any front.
pub(crate) const OTHER_ORDERS: usize = 3;

/// The bytes that one scenario takes: for each order its measures in two samples, and for each job its completion.
pub(crate) const ORDER_BYTES: u64 = 64;
const JOB_BYTES: u64 = 16;
const MOST_OUTCOME_BYTES: u64 = 1 << 30;

/// How closely to look at the orders.
#[derive(Debug, Clone, PartialEq)]
pub struct ValidationSettings {
    /// About how long choosing and reporting may take on an ordinary CPU. It sizes the samples, the same on any.
    pub seconds: f64,
    /// How long they may take in samples that are larger than precise figures need.
    pub spare_seconds: f64,
    /// The memory for what the orders give in each scenario. With less, the samples are smaller.
    pub outcome_bytes: u64,
    /// Keep the orders that are dominated on the choosing sample.
    pub keep_all: bool,
    /// Plans to price on the same scenarios, which play no part in any choice. The shop must be able to run them.
    pub guests: Vec<Sequencing>,
}

impl Default for ValidationSettings {
    fn default() -> Self {
        Self {
            seconds: 0.5,
            spare_seconds: 0.05,
            outcome_bytes: MOST_OUTCOME_BYTES,
            keep_all: false,
            guests: Vec::new(),
        }
    }
}

impl ValidationSettings {
    /// After a search that `spent` all of a budget, if it did: a tenth of that is spare, if it is more than usual.
    pub fn after(spent: Option<Budget>, instance: &Instance) -> Self {
        let (usual, searched) = (Self::default(), spent.map_or(0.0, |budget| budget.nominal_seconds(instance.shop())));
        let spare_seconds = (searched / 10.0).max(usual.spare_seconds);
        Self { seconds: spare_seconds.max(usual.seconds), spare_seconds, ..usual }
    }

    /// The same, with at most so many `bytes` for outcomes.
    pub fn within(self, bytes: u64) -> Self {
        Self { outcome_bytes: self.outcome_bytes.min(bytes), ..self }
    }

    /// As many of a search's `front` as a plan has time and memory for, evenly spaced. Nearly always that is all.
    ///
    /// However a plan is broken off, each order must still be priced on one scenario.
    pub fn affordable(&self, instance: &Instance, front: &[Sequencing]) -> Vec<Sequencing> {
        let in_memory = self.outcome_bytes / (ORDER_BYTES / 2 * instance.scenarios() as u64);
        let most = Cost::of(instance).orders_at_once().min(in_memory as usize).saturating_sub(OTHER_ORDERS);
        evenly(front, most.max(1))
    }
}

/// Sizes the two fresh samples of one solution.
pub(crate) struct SampleSizes<'a> {
    settings: &'a ValidationSettings,
    /// What the pilot sample says that a precise promise takes. It is the same for both samples, and neither may need it.
    for_a_promise: OnceCell<usize>,
}

impl<'a> SampleSizes<'a> {
    pub(crate) fn new(settings: &'a ValidationSettings) -> Self {
        Self { settings, for_a_promise: OnceCell::new() }
    }

    /// The size of a fresh sample for a front of so many orders. Each of the two samples has half of the time.
    pub(crate) fn of(&self, instance: &Instance, purpose: Purpose, front: usize) -> usize {
        let settings = self.settings;
        let (cost, orders, allowed) = (Cost::of(instance), front + OTHER_ORDERS, settings.seconds / 2.0);
        let seconds = |count: usize| match purpose {
            Purpose::Choose => cost.screen(count, orders),
            Purpose::Search | Purpose::Report => cost.fresh(count, orders),
        };
        // Engines take scenarios in groups, of which this is a multiple.
        let each = seconds(320) / 320.0;
        let affordable = (allowed / each).min(MOST_IN_A_SECOND * settings.seconds).min(MOST_SCENARIOS) as usize;
        let mut wanted = ((settings.spare_seconds / 2.0 / each) as usize).max(PRECISE_SCENARIOS);
        if instance.fresh_count(purpose, affordable) > wanted {
            wanted = wanted.max(*self.for_a_promise.get_or_init(|| scenarios_for_a_precise_promise(instance)));
        }
        let count = if affordable >= STEP || seconds(STEP) <= STEP_SECONDS {
            (affordable.min(wanted) / STEP).max(1) * STEP
        } else if seconds(BLOCK) <= allowed.max(BLOCK_SECONDS) {
            BLOCK
        } else {
            (FEWEST_SCENARIOS..BLOCK).rfind(|&count| seconds(count) <= allowed).unwrap_or(FEWEST_SCENARIOS)
        };
        let each_bytes = ORDER_BYTES * orders as u64 + JOB_BYTES * instance.shop().jobs() as u64;
        let in_memory = ((settings.outcome_bytes / each_bytes) as usize / STEP * STEP).max(BLOCK);
        instance.fresh_count(purpose, count.min(in_memory))
    }
}

/// The scenarios with which the makespan that is kept 19 times in 20 is known to within the least gain that counts.
///
/// With a deviation of a tenth of the mean, that is (1.96 × 2.11 × 0.1 / 0.005)², or about 6,800. The deviation is that of
/// the rows' order in the first choosing scenarios, so no reported figure has a say in the size of its own sample.
fn scenarios_for_a_precise_promise(instance: &Instance) -> usize {
    let (rows, mut pilot) = ([instance.plan_of(&instance.row_order())], [Outcomes::new(instance.goal())]);
    walk_fresh(instance, Purpose::Choose, PILOT_SCENARIOS, &rows, &mut pilot, &mut unwatched);
    let MeanStd { mean, std } = MeanStd::of(pilot[0].makespans());
    if mean > 0.0 { (Z * QUANTILE_ERROR * std / (MARGIN * mean)).powi(2) as usize } else { 0 }
}
