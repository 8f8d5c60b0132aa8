//! From the orders that a search found to a front that holds.
//!
//! A strong search fits its own scenarios. So a second sample chooses among its orders, and a third, which played no
//! part in either, gives the figures that are reported.

use mombo_kernel::EngineKind;
use mombo_model::pareto::front_of;
use mombo_model::{BLOCK, Instance, Order, Outcomes, Purpose, Sequencing};
use mombo_search::Budget;

use crate::monitor::{Monitor, Stage, unwatched};
use crate::prepared::Prepared;
use crate::pricing::{order_seconds, order_work, screen_fresh};

/// Nanoseconds on an ordinary CPU: to draw one time, and for one step of an order in ticks.
const DRAW: f64 = 4.0;
const STEP: f64 = 0.04;

/// How closely to look at the orders.
#[derive(Debug, Clone, PartialEq)]
pub struct ValidationSettings {
    /// About how long choosing and reporting may take on an ordinary CPU. It sizes the samples, the same on any.
    pub seconds: f64,
    /// Keep the orders that are dominated on the choosing sample.
    pub keep_all: bool,
    /// Orders to price on the same scenarios, which play no part in any choice.
    pub guests: Vec<Order>,
}

impl Default for ValidationSettings {
    fn default() -> Self {
        Self { seconds: 0.5, keep_all: false, guests: Vec::new() }
    }
}

impl ValidationSettings {
    /// After a search that `spent` all of a budget, if it did: a tenth of that, and at least half a second.
    pub fn after(spent: Option<Budget>, instance: &Instance) -> Self {
        let (usual, searched) = (Self::default(), spent.map_or(0.0, |budget| budget.nominal_seconds(instance.shop())));
        Self { seconds: (searched / 10.0).max(usual.seconds), ..usual }
    }

    /// The fresh scenarios that half of the time buys for so many orders.
    pub(crate) fn scenarios(&self, instance: &Instance, purpose: Purpose, orders: usize) -> usize {
        let (shop, rows) = (instance.shop(), instance.fresh_rows());
        let is_in_ticks = purpose == Purpose::Choose
            && EngineKind::choose(shop, rows, instance.scenarios(), instance.goal()) == EngineKind::Blocking;
        let order = if is_in_ticks { STEP * order_work(shop, rows) as f64 } else { 1e9 * order_seconds(shop, rows) };
        let each = DRAW * rows as f64 + order * orders as f64;
        let affordable = (self.seconds / 2.0 * 1e9 / each).min(20_000.0 * self.seconds).min(100_000.0);
        let count = if affordable < 16.0 { BLOCK } else { ((affordable / 100.0) as usize).max(1) * 100 };
        instance.fresh_count(purpose, count)
    }
}

/// An order, and what it gives in the searched scenarios and in the choosing ones.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub(crate) order: Sequencing,
    pub(crate) searched: Outcomes,
    /// Holds no scenario if there are no fresh ones.
    pub(crate) choosing: Outcomes,
}

impl Candidate {
    /// `orders` on the choosing sample. Their searched outcomes are still to come.
    pub(crate) fn screened(
        instance: &Instance,
        orders: &[Sequencing],
        scenarios: usize,
        monitor: Monitor,
    ) -> Vec<Self> {
        let choosing = screen_fresh(instance, Purpose::Choose, scenarios, orders, monitor);
        let searched = Outcomes::new(instance.goal());
        let candidate =
            |(order, choosing): (&Sequencing, _)| Self { order: order.clone(), searched: searched.clone(), choosing };
        orders.iter().zip(choosing).map(candidate).collect()
    }

    /// What a choice among candidates goes by.
    pub(crate) fn evidence(&self) -> &Outcomes {
        if self.choosing.scenarios() > 0 { &self.choosing } else { &self.searched }
    }
}

/// Works out the candidates' exact outcomes in the searched scenarios, and gives the instance that they are for.
///
/// If `monitor` breaks off, that is a [shrunk](Prepared::shrunk) one: no order is lost, and every figure is true.
pub(crate) fn price_searched(prepared: &Prepared, candidates: &mut [Candidate], monitor: Monitor) -> Prepared {
    let orders: Vec<Sequencing> = candidates.iter().map(|candidate| candidate.order.clone()).collect();
    let mut outcomes = vec![Outcomes::new(prepared.instance().goal()); orders.len()];
    let mut watch = |stage, share| match monitor(stage, share) {
        flow if prepared.can_shrink() => flow,
        _ => std::ops::ControlFlow::Continue(()),
    };
    let mut prepared = prepared.clone();
    if prepared.walk(&orders, &mut outcomes, Stage::Pricing, &mut watch).is_break() {
        prepared = prepared.shrunk();
        outcomes.fill(Outcomes::new(prepared.instance().goal()));
        let _ = prepared.walk(&orders, &mut outcomes, Stage::Pricing, &mut unwatched);
    }
    candidates.iter_mut().zip(outcomes).for_each(|(candidate, outcomes)| candidate.searched = outcomes);
    prepared
}

/// The candidates that no other beats in the `outcomes` of one sample, by rising first value.
pub(crate) fn undominated(candidates: Vec<Candidate>, outcomes: impl Fn(&Candidate) -> &Outcomes) -> Vec<Candidate> {
    let points: Vec<_> = candidates.iter().map(|candidate| outcomes(candidate).values()).collect();
    let mut candidates: Vec<_> = candidates.into_iter().map(Some).collect();
    front_of(&points).into_iter().filter_map(|place| candidates[place].take()).collect()
}
