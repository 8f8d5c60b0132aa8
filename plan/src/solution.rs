//! The one way from orders to an answer.

use mombo_model::{Criterion, Error, Instance, Outcomes, Purpose, Sequencing, Statistic};
use mombo_search::{Aim, DispatchRule};

use crate::candidate::{Candidate, price_searched, undominated};
use crate::criteria::steadied_measure;
use crate::estimate::Estimate;
use crate::finalist::{Finalist, Steadiness, Verdict};
use crate::given::runnable;
use crate::intervals::has_heavy_tail;
use crate::monitor::{Monitor, Stage, unwatched};
use crate::outlook::JobOutlook;
use crate::prepared::Prepared;
use crate::pricing::{keeping_completions, reported_completions, walk_fresh};
use crate::questions::{Deadline, Questions};
use crate::quoting::{Expedited, Quotes, expedite, quote};
use crate::record::SearchRecord;
use crate::replan::{Previous, Replan};
use crate::reread::Reread;
use crate::shortlist::{Shortlist, bounds_by_rules, others, rules};
use crate::spare_time::Extras;
use crate::validation::{SampleSizes, ValidationSettings};

/// One of a solution's sequences.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// The one at this place in the front, counted from 0.
    Front(usize),
    /// The current order.
    Current,
}

/// What one of the planners' rules gives.
#[derive(Debug, Clone, PartialEq)]
pub struct RuleComparison {
    /// The rule.
    pub rule: DispatchRule,
    /// Its order, with the figures.
    pub finalist: Finalist,
    /// For each criterion, its value less that of the plan's subject.
    pub gains: Vec<Estimate>,
}

impl RuleComparison {
    /// The rule in words, such as `by due date`.
    #[doc(hidden)]
    pub fn words(&self) -> String {
        self.rule.name().replace('-', " ")
    }
}

/// A front, the order to run, and the answers to a planner's questions. Whatever presents it decides nothing more.
#[derive(Debug, Clone)]
pub struct Solution {
    /// The instance, with its number of scenarios settled.
    pub instance: Instance,
    /// Its hash.
    pub hash: String,
    /// None if the orders were given rather than searched for.
    pub search: Option<SearchRecord>,
    /// The front, and its best order.
    pub verdict: Verdict,
    /// The order in use today.
    pub current: Finalist,
    /// Whether no order of the front is clearly better than that one.
    pub keep_current: bool,
    /// The order that every output shows and exports: the one to run, unless another is [chosen](Self::choose).
    pub subject: Subject,
    /// The deadline, if one was asked about.
    pub deadline: Option<Deadline>,
    /// The planners' rules that say something about this line.
    pub rules: Vec<RuleComparison>,
    /// The subject's jobs, in its order.
    pub jobs: Vec<JobOutlook>,
    /// What the subject changes in the previous order, if there is one.
    pub replan: Option<Replan>,
    /// Whether the search ended before it had a fair look.
    pub too_short: bool,
    /// Whether a few wild scenarios carry the subject's deviation, so that its interval is too narrow.
    pub heavy_tails: bool,
    /// Whether the user has interrupted the work, so that a report must leave out its slow extras.
    pub is_hurried: bool,
    /// If it was stored by a release that read its workbook in another way.
    pub reread: Option<Reread>,
    /// The dates that can be promised for a job, if they were asked for. They start from the order to run.
    pub quotes: Option<Quotes>,
    /// What it takes to have a job on time, if that was asked.
    pub expedited: Option<Expedited>,
    pub(crate) extras: Extras,
}

impl Solution {
    /// Makes a solution of `orders`, which a `search` found or which were given. The questions have been checked.
    pub fn of(
        prepared: &Prepared,
        orders: &[Sequencing],
        search: Option<SearchRecord>,
        questions: &Questions,
        settings: &ValidationSettings,
        monitor: Monitor,
    ) -> Self {
        let instance = prepared.instance();
        let current = questions.stated_current(instance);
        let others = others(instance, current.clone(), &settings.guests);
        let mut entrants = if orders.is_empty() { vec![others[0].clone()] } else { orders.to_vec() };
        let is_given = search.is_none() && entrants.len() == 1;
        let sizes = SampleSizes::new(settings);
        let choosing_scenarios = if is_given { 0 } else { sizes.of(instance, Purpose::Choose, entrants.len()) };
        let rules = rules(instance).filter(|_| bounds_by_rules(search.as_ref()));
        let current = current.filter(|current| search.is_some() && instance.check_pinned(current).is_ok());
        for order in current.into_iter().chain(rules.map(|rule| rule.order(instance))) {
            if !entrants.contains(&order) {
                entrants.push(order);
            }
        }

        let mut front = Candidate::screened(instance, &[&entrants[..], &others].concat(), choosing_scenarios, monitor);
        let others = front.split_off(entrants.len());
        let is_screened = others[0].choosing.scenarios() > 0 && !settings.keep_all;
        if is_screened {
            front = undominated(front, |candidate| &candidate.choosing);
        }
        let (kept, found) = (front.len(), front.iter().filter(|kept| orders.contains(&kept.order)).count());
        front.extend(others);
        let prepared = price_searched(prepared, &mut front, monitor);
        let others = front.split_off(kept);
        let mut shortlist = Shortlist::new(instance, front, others, search.as_ref(), questions.deadline);
        shortlist.dropped = orders.len() - found;
        let aims_at_fresh = search.as_ref().is_some_and(|search| search.aim == Some(Aim::Fresh));
        if is_screened && aims_at_fresh {
            shortlist.trust_choosing(&prepared, settings.seconds, monitor);
        } else {
            shortlist.front = undominated(shortlist.front, |candidate| &candidate.searched);
        }
        shortlist.reporting_scenarios = sizes.of(prepared.instance(), Purpose::Report, shortlist.front.len());
        if let Some(previous) = questions.previous.as_ref().filter(|_| !is_given) {
            shortlist.stay_near(&prepared, previous, settings.seconds, monitor);
        }
        Self::decide(&prepared, shortlist, search, questions, monitor)
    }

    /// The solution that runs one given plan, or a bare order as it is decoded.
    pub fn of_given(
        prepared: &Prepared,
        order: &Sequencing,
        questions: &Questions,
        monitor: Monitor,
    ) -> Result<Self, Error> {
        let order = runnable(prepared.instance(), order)?;
        questions.check(prepared.instance())?;
        Ok(Self::of(prepared, &[order], None, questions, &ValidationSettings::default(), monitor))
    }

    /// Recommends an order, and then takes the figures to report, which played no part in that.
    pub(crate) fn decide(
        prepared: &Prepared,
        shortlist: Shortlist,
        search: Option<SearchRecord>,
        &Questions { deadline, ref previous, quote: quoted, expedite: urgent, .. }: &Questions,
        monitor: Monitor,
    ) -> Self {
        let (instance, goal) = (prepared.instance(), prepared.instance().goal());
        let (recommended, likeliest) = shortlist.pick();
        let Shortlist { front, others, dropped, reporting_scenarios, chooser, .. } = shortlist;
        let (size, choosing_scenarios) = (front.len(), front[0].choosing.scenarios());
        let evidence: Vec<&Outcomes> = front.iter().map(Candidate::evidence).collect();
        let is_given = search.is_none() && size == 1;
        let keep_current = !is_given
            && instance.check_pinned(&others[0].order).is_ok()
            && !chooser.replaces(evidence[recommended], others[0].evidence());
        let best_in = |criterion: Criterion| {
            (0..size)
                .min_by(|&a, &b| evidence[a].value(criterion).total_cmp(&evidence[b].value(criterion)))
                .unwrap_or(0)
        };
        let extremes: Vec<usize> = goal.criteria().map(best_in).collect();

        let shown = if keep_current { size } else { recommended };
        let candidates: Vec<_> = front.into_iter().chain(others).collect();
        let (mut front, jobs) = report(prepared, candidates, shown, reporting_scenarios, deadline, monitor);
        let mut others = front.split_off(size).into_iter();
        let current = others.next().expect("the current order comes first");
        front.iter_mut().for_each(|finalist| finalist.gains = finalist.gains_on(&current, instance));
        let rules = rules(instance).zip(&mut others).map(|(rule, finalist)| RuleComparison {
            rule,
            finalist,
            gains: Vec::new(),
        });
        let rules = rules.collect();
        let steadiness = steadied_measure(goal)
            .and_then(|measure| Steadiness::between(&front[extremes[0]], &front[extremes[1]], measure));
        let mut solution = Self {
            instance: instance.clone(),
            hash: prepared.hash().to_owned(),
            too_short: search.as_ref().is_some_and(|search| search.was_too_short(instance.pinned().free().len())),
            search,
            verdict: Verdict { front, recommended, guests: others.collect(), choosing_scenarios, dropped, steadiness },
            current,
            keep_current,
            subject: Subject::Current,
            deadline: deadline.map(|time| Deadline { time, best: likeliest }),
            rules,
            jobs,
            replan: None,
            heavy_tails: false,
            is_hurried: false,
            reread: None,
            quotes: None,
            expedited: None,
            extras: Extras::default(),
        };
        solution.speak_of(solution.to_run(), previous.clone());
        let plan = solution.shown().order.clone();
        solution.quotes = quoted.and_then(|job| quote(instance, &plan, job, monitor).ok());
        solution.expedited = urgent.and_then(|job| expedite(instance, &plan, job, monitor).ok());
        solution
    }

    /// The order to run: the recommended one, unless the current one is kept.
    pub fn to_run(&self) -> Subject {
        if self.keep_current { Subject::Current } else { Subject::Front(self.verdict.recommended) }
    }

    /// One of its orders, with the figures.
    pub fn finalist(&self, subject: Subject) -> &Finalist {
        match subject {
            Subject::Front(place) => &self.verdict.front[place],
            Subject::Current => &self.current,
        }
    }

    /// The sequence that every output shows and exports.
    pub fn shown(&self) -> &Finalist {
        self.finalist(self.subject)
    }

    /// The front, and then the current sequence.
    pub fn subjects(&self) -> impl Iterator<Item = Subject> + use<> {
        (0..self.verdict.front.len()).map(Subject::Front).chain([Subject::Current])
    }

    /// The place of one of those among them.
    pub fn place_of(&self, subject: Subject) -> usize {
        match subject {
            Subject::Front(place) => place,
            Subject::Current => self.verdict.front.len(),
        }
    }

    /// Whether its one sequence was given, and not searched for.
    pub fn is_given(&self) -> bool {
        self.search.is_none() && self.verdict.front.len() == 1
    }

    /// How many fresh scenarios the figures are reported on; 0 if there are none.
    pub fn fresh_scenarios(&self) -> usize {
        self.current.validation.map_or(0, |fresh| fresh.scenarios)
    }

    /// Whether the figures come from more than one scenario.
    pub fn varies(&self) -> bool {
        self.current.makespans().len() > 1
    }

    /// The goal's criteria that can tell sequences apart. With fixed times, a deviation in second place cannot.
    pub fn criteria(&self) -> Vec<Criterion> {
        let goal = self.instance.goal();
        let second = goal.second().filter(|second| self.varies() || second.statistic != Statistic::Std);
        [goal.first()].into_iter().chain(second).collect()
    }

    /// The subject's jobs by their rising chance of being on time.
    pub fn least_safe(&self) -> Vec<&JobOutlook> {
        let mut jobs: Vec<&JobOutlook> = self.jobs.iter().collect();
        jobs.sort_by(|a, b| a.on_time.total_cmp(&b.on_time));
        jobs
    }

    /// Makes another of its orders the one that every output shows and exports.
    pub fn choose(&mut self, subject: Subject) {
        if subject != self.subject {
            self.jobs = self.jobs_of(&[self.finalist(subject).order.clone()]).swap_remove(0);
            let previous = self.replan.take().map(|replan| replan.previous);
            self.speak_of(subject, previous);
        }
    }

    /// The outlook of each job in each of `orders`, on the scenarios that the plan's figures are reported on.
    pub fn jobs_of(&self, orders: &[Sequencing]) -> Vec<Vec<JobOutlook>> {
        let instance = &self.instance;
        let outcomes = reported_completions(instance, self.fresh_scenarios(), orders);
        orders.iter().zip(&outcomes).map(|(order, outcomes)| JobOutlook::all(instance, order, outcomes)).collect()
    }

    fn speak_of(&mut self, subject: Subject, previous: Option<Previous>) {
        let finalist = self.finalist(subject).clone();
        self.rules.iter_mut().for_each(|rule| rule.gains = finalist.gains_on(&rule.finalist, &self.instance));
        self.heavy_tails = finalist.validation.is_some() && has_heavy_tail(finalist.makespans());
        self.replan = previous.map(|previous| Replan::between(&self.instance, previous, &finalist.order));
        (self.subject, self.extras) = (subject, Extras::default());
    }
}

/// The candidates' figures on the reporting sample, and the jobs of the one at `shown`.
fn report(
    prepared: &Prepared,
    candidates: Vec<Candidate>,
    shown: usize,
    scenarios: usize,
    deadline: Option<f64>,
    monitor: Monitor,
) -> (Vec<Finalist>, Vec<JobOutlook>) {
    let instance = prepared.instance();
    let orders: Vec<Sequencing> = candidates.iter().map(|candidate| candidate.order.clone()).collect();
    let mut fresh = vec![Outcomes::new(instance.goal()); orders.len()];
    fresh[shown] = keeping_completions(instance);
    walk_fresh(instance, Purpose::Report, scenarios, &orders, &mut fresh, monitor);
    let mut jobs = [fresh[shown].clone()];
    if jobs[0].scenarios() == 0 {
        let _ = prepared.walk(&orders[shown..=shown], &mut jobs, Stage::Validating, &mut unwatched);
    }
    fresh[shown] = std::mem::replace(&mut fresh[shown], Outcomes::new(instance.goal())).with_completions(0);
    let finalist =
        |(Candidate { order, searched, .. }, fresh)| Finalist::new(instance, order, searched, fresh, deadline);
    (candidates.into_iter().zip(fresh).map(finalist).collect(), JobOutlook::all(instance, &orders[shown], &jobs[0]))
}
