//! The orders that are left after screening, and the choice among them.

use mombo_model::{Instance, Outcomes, Sequencing};
use mombo_search::{Algorithm, DispatchRule};

use crate::candidate::{Candidate, price_searched, undominated};
use crate::monitor::{Monitor, Stage, unwatched};
use crate::prepared::Prepared;
use crate::recommend::Chooser;
use crate::record::SearchRecord;
use crate::replan::{Previous, near_and_as_good};
use crate::slack::with_slack;

/// An order whose lateness on fresh scenarios is over so many times that on the searched ones is fitted to them.
const FITTED: f64 = 1.5;

/// Orders that have been priced on the searched and the choosing scenarios.
pub(crate) struct Shortlist {
    pub(crate) front: Vec<Candidate>,
    /// The current order, the rules' orders, and the guests.
    pub(crate) others: Vec<Candidate>,
    pub(crate) dropped: usize,
    pub(crate) reporting_scenarios: usize,
    /// The recommended place and the likeliest one, once they are settled.
    pub(crate) picked: Option<(usize, usize)>,
    pub(crate) chooser: Chooser,
    /// How many rules there are, if the search promises nothing worse than their orders.
    bounding_rules: Option<usize>,
}

impl Shortlist {
    /// With no order dropped or picked, and no scenarios to report on.
    pub(crate) fn new(
        instance: &Instance,
        front: Vec<Candidate>,
        others: Vec<Candidate>,
        search: Option<&SearchRecord>,
        deadline: Option<f64>,
    ) -> Self {
        let chooser = Chooser { goal: instance.goal(), deadline, is_sample: others[0].choosing.scenarios() > 0 };
        let bounding_rules = bounds_by_rules(search).then(|| rules(instance).count());
        Self { front, others, dropped: 0, reporting_scenarios: 0, picked: None, chooser, bounding_rules }
    }

    /// The place of the order to recommend, and of the likeliest to meet the deadline.
    pub(crate) fn pick(&self) -> (usize, usize) {
        self.picked.unwrap_or_else(|| {
            let evidence: Vec<&Outcomes> = self.front.iter().map(Candidate::evidence).collect();
            self.chooser.pick(&evidence, &self.no_worse_than_rules())
        })
    }

    /// The places of the orders that no bounding rule's order beats in the first criterion; or else of the least in it.
    fn no_worse_than_rules(&self) -> Vec<usize> {
        let value = |candidate: &Candidate| candidate.searched.value(self.chooser.goal.first());
        let by_rules = self.others[1..][..self.bounding_rules.unwrap_or(0)].iter().map(value);
        let bound = by_rules.fold(f64::INFINITY, f64::min).max(value(&self.front[least_in_first(&self.front)]));
        (0..self.front.len()).filter(|&place| value(&self.front[place]) <= bound).collect()
    }

    /// Settles on an order nearer to `previous` than the best one, if one is found that is not clearly worse.
    pub(crate) fn stay_near(&mut self, prepared: &Prepared, previous: &Previous, seconds: f64, monitor: Monitor) {
        let (chooser, best) = (&self.chooser, &self.front[self.pick().0]);
        if !chooser.replaces(best.evidence(), self.others[0].evidence()) || monitor(Stage::Choosing, 1.0).is_break() {
            return;
        }
        let order = near_and_as_good(prepared, previous, &best.order, seconds, monitor);
        let Some(near) = self.priced(prepared, vec![order], monitor).pop() else { return };
        if !chooser.replaces(best.evidence(), near.evidence())
            && chooser.replaces(near.evidence(), self.others[0].evidence())
        {
            self.settle_on(near);
        }
    }

    /// Settles on the best order of a front that has not yet been cut down to what the searched scenarios favour.
    ///
    /// If that order is much later on the choosing sample than on those, orders with more slack are looked for first.
    pub(crate) fn trust_choosing(&mut self, prepared: &Prepared, seconds: f64, monitor: Monitor) {
        let first = prepared.instance().goal().first();
        let fitted = &self.front[least_in_first(&self.front)];
        let is_fitted =
            first.measure.needs_due_dates() && fitted.choosing.value(first) > FITTED * fitted.searched.value(first);
        if is_fitted && self.bounding_rules.is_some() {
            let safer = with_slack(prepared, &fitted.order, seconds, monitor);
            let safer = self.priced(prepared, safer, monitor);
            self.front.extend(safer);
            self.front = undominated(std::mem::take(&mut self.front), |candidate| &candidate.choosing);
        }
        self.settle_on(self.front[self.pick().0].clone());
    }

    /// More orders on the scenarios that the others have met; none if there was no time for all of those.
    fn priced(&self, prepared: &Prepared, orders: Vec<Sequencing>, monitor: Monitor) -> Vec<Candidate> {
        let scenarios = self.front[0].choosing.scenarios();
        let mut candidates = Candidate::screened(prepared.instance(), &orders, scenarios, monitor);
        candidates.retain(|candidate| candidate.choosing.scenarios() == scenarios);
        price_searched(prepared, &mut candidates, &mut unwatched);
        candidates
    }

    /// Recommends `chosen`. Orders that beat it on the searched scenarios are no better in earnest, and must go, since a
    /// front holds no order that another beats there.
    fn settle_on(&mut self, chosen: Candidate) {
        let values = |candidate: &Candidate| candidate.searched.values();
        let order = chosen.order.clone();
        self.front.retain(|other| !values(other).covers(values(&chosen)));
        self.front.push(chosen);
        self.front = undominated(std::mem::take(&mut self.front), |candidate| &candidate.searched);
        self.picked = None;
        let place = self.front.iter().position(|candidate| candidate.order == order).unwrap_or(0);
        self.picked = Some((place, self.pick().1));
    }
}

/// The place of the order that is best on the searched scenarios, in the first criterion and then the second.
fn least_in_first(front: &[Candidate]) -> usize {
    (0..front.len()).min_by(|&a, &b| front[a].searched.values().total_cmp(&front[b].searched.values())).unwrap_or(0)
}

/// The planners' rules that say something about the line.
pub(crate) fn rules(instance: &Instance) -> impl Iterator<Item = DispatchRule> + use<> {
    DispatchRule::all_for(instance.shop().rules())
}

/// The orders that a front is compared with, as a [`Shortlist`] has them.
pub(crate) fn others(instance: &Instance, current: Option<Sequencing>, guests: &[Sequencing]) -> Vec<Sequencing> {
    let current = current.unwrap_or_else(|| instance.plan_of(&instance.row_order()));
    let whole =
        |guest: &Sequencing| guest.lists().map_or_else(|| instance.plan_of(guest.sequence()), |_| guest.clone());
    let by_rules = rules(instance).map(|rule| rule.order(instance));
    [current].into_iter().chain(by_rules).chain(guests.iter().map(whole)).collect()
}

/// The default algorithm promises nothing worse than the planners' rules, however short its search.
pub(crate) fn bounds_by_rules(search: Option<&SearchRecord>) -> bool {
    search.is_some_and(|search| search.algorithm == Algorithm::default().name())
}
