//! A plan on its way into a front: what it gives in the choosing scenarios, and in the searched ones.

use mombo_model::pareto::front_of;
use mombo_model::{Instance, Outcomes, Purpose, Sequencing};

use crate::monitor::{Monitor, Stage, unwatched};
use crate::prepared::Prepared;
use crate::pricing::screen_fresh;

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
    let can_shrink = prepared.scenarios_at_once(orders.len()) < prepared.instance().scenarios();
    let mut watch = |stage, share| match monitor(stage, share) {
        flow if can_shrink => flow,
        _ => std::ops::ControlFlow::Continue(()),
    };
    let mut prepared = prepared.clone();
    if prepared.walk(&orders, &mut outcomes, Stage::Pricing, &mut watch).is_break() {
        prepared = prepared.shrunk_for(orders.len());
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
