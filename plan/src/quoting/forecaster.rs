//! What a plan means for one job, and for the others beside how they fare in a baseline. All meet the same scenarios.

use mombo_model::{BLOCK, Instance, Job, JobTerms, Measure, Outcomes, Purpose, Sequencing, Statistic};
use mombo_search::Cost;

use super::{AtRisk, Quote};
use crate::criteria::SAFE;
use crate::estimate::Estimate;
use crate::intervals::{difference, in_time};
use crate::monitor::{Monitor, Stage, unwatched};
use crate::outlook::{COMPLETIONS_AT_ONCE, MEDIAN};
use crate::pricing::{keeping_completions, walk_fresh, walk_searched};
use crate::recommend::MARGIN;
use crate::risk::Risk;

/// The first look, at all plans. Where even a few scenarios are dear, it may take twice its time, and gets fewer plans.
const SCREENING: Look = Look { purpose: Purpose::Choose, plans: 120, seconds: 0.5, most_scenarios: 1000 };
/// The second.
const CONFIRMING: Look = Look { purpose: Purpose::Choose, plans: 16, seconds: 0.5, most_scenarios: 5000 };
/// The figures that are given out. A 19-in-20 time from 10,000 scenarios is kept 94.6 to 95.4 times in 100.
const REPORTING: Look = Look { purpose: Purpose::Report, plans: 6, seconds: 1.0, most_scenarios: 10_000 };

/// Where next to nobody is late, a rise is measured against this share of the plan's length. Otherwise ten seconds more
/// of lateness in a week's plan would put a date off by days.
const LEAST_SCALE: f64 = 0.1;

/// One round of judging.
#[derive(Clone, Copy)]
struct Look {
    purpose: Purpose,
    /// About how many plans share its time, and how long that is.
    plans: usize,
    seconds: f64,
    most_scenarios: usize,
}

pub(super) struct Forecaster<'a> {
    pub(super) instance: &'a Instance,
    pub(super) job: Job,
    baseline: Sequencing,
}

/// One plan in some scenarios.
struct Forecast {
    /// With every job's completions.
    all: Outcomes,
    /// The goal's measures without the job.
    others: Outcomes,
    /// The least length of time that a rise is measured against.
    least_scale: f64,
}

impl<'a> Forecaster<'a> {
    pub(super) fn new(instance: &'a Instance, job: Job, baseline: Sequencing) -> Self {
        Self { instance, job, baseline }
    }

    pub(super) fn baseline(&self) -> &Sequencing {
        &self.baseline
    }

    /// How many plans the first look has time for.
    pub(super) fn affordable(&self) -> usize {
        let each = Cost::of(self.instance).outlook(self.scenarios(SCREENING));
        ((2.0 * SCREENING.seconds / each) as usize).min(2 * SCREENING.plans)
    }

    /// Each job's median completion in the baseline.
    pub(super) fn medians(&self, monitor: Monitor) -> Vec<f64> {
        let baseline = self.forecasts(SCREENING, &[], monitor).swap_remove(0);
        baseline.all.completions().iter().map(|completions| MEDIAN.of(completions)).collect()
    }

    /// Whether `plan` is clearly worse for the others, taken together, than the baseline.
    pub(super) fn is_costly(&self, plan: &Sequencing, monitor: Monitor) -> bool {
        let forecasts = self.forecasts(CONFIRMING, std::slice::from_ref(plan), monitor);
        self.cost(&forecasts[1], &forecasts[0]).1
    }

    /// A first look at `plans`, or at as many as there was time for.
    pub(super) fn screened(&self, plans: Vec<Sequencing>, monitor: Monitor) -> Vec<Quote> {
        self.judged(SCREENING, &plans, monitor)
    }

    /// A closer look at the baseline, which comes first, and at `plans`.
    pub(super) fn confirmed(&self, mut plans: Vec<Sequencing>, monitor: Monitor) -> Vec<Quote> {
        plans.insert(0, self.baseline.clone());
        let confirmed = self.judged(CONFIRMING, &plans, monitor);
        if confirmed.is_empty() { self.quotes(SCREENING, &plans[..1], monitor).0 } else { confirmed }
    }

    /// The figures of all `plans` on scenarios that played no part in choosing them, and how many those are.
    pub(super) fn reported(&self, plans: Vec<Sequencing>, monitor: Monitor) -> (Vec<Quote>, usize) {
        let scenarios = self.scenarios(REPORTING).min(COMPLETIONS_AT_ONCE / self.instance.shop().jobs() / plans.len());
        self.quotes(Look { most_scenarios: scenarios, ..REPORTING }, &plans, monitor)
    }

    fn judged(&self, look: Look, plans: &[Sequencing], monitor: Monitor) -> Vec<Quote> {
        let at_once = (COMPLETIONS_AT_ONCE / (self.instance.shop().jobs() * self.scenarios(look))).max(1);
        let mut quotes = Vec::new();
        for plans in plans.chunks(at_once) {
            if monitor(Stage::Choosing, quotes.len() as f64 / look.plans.max(quotes.len()) as f64).is_break() {
                break;
            }
            let (more, scenarios) = self.quotes(look, plans, monitor);
            // Figures on fewer scenarios cannot be compared with the rest.
            if scenarios == self.scenarios(look) {
                quotes.extend(more);
            }
        }
        quotes
    }

    fn quotes(&self, look: Look, plans: &[Sequencing], monitor: Monitor) -> (Vec<Quote>, usize) {
        let forecasts = self.forecasts(look, plans, monitor);
        let quotes =
            plans.iter().zip(&forecasts[1..]).map(|(plan, forecast)| self.quote(plan, forecast, &forecasts[0]));
        (quotes.collect(), forecasts[0].all.scenarios())
    }

    /// Fresh ones if there are any, and else those that are searched.
    fn scenarios(&self, look: Look) -> usize {
        let instance = self.instance;
        let most = look.most_scenarios.min(COMPLETIONS_AT_ONCE / instance.shop().jobs()).max(2);
        if !instance.has_fresh() {
            return instance.scenarios();
        }
        let cost = Cost::of(instance);
        let blocks = (look.seconds / cost.fresh(BLOCK, look.plans)) as usize;
        instance.fresh_count(look.purpose, (BLOCK * blocks.min(most)).max(cost.scenarios_at_once(1)).clamp(2, most))
    }

    /// The baseline's and then those of `plans`. If `monitor` breaks off, they have fewer scenarios, but never none.
    fn forecasts(&self, look: Look, plans: &[Sequencing], monitor: Monitor) -> Vec<Forecast> {
        let (instance, plans) = (self.instance, [std::slice::from_ref(&self.baseline), plans].concat());
        let mut outcomes = vec![keeping_completions(instance); plans.len()];
        if instance.has_fresh() {
            let count = self.scenarios(look);
            walk_fresh(instance, look.purpose, count, &plans, &mut outcomes, monitor);
            if outcomes[0].scenarios() == 0 {
                let few = Cost::of(instance).scenarios_at_once(plans.len()).clamp(2, BLOCK).min(count);
                walk_fresh(instance, look.purpose, few, &plans, &mut outcomes, &mut unwatched);
            }
        } else {
            let _ = walk_searched(instance, &plans, &mut outcomes, Stage::Choosing, &mut unwatched);
        }
        outcomes
            .into_iter()
            .map(|all| Forecast {
                others: self.without_the_job(&all),
                least_scale: LEAST_SCALE * mean(all.makespans()),
                all,
            })
            .collect()
    }

    fn without_the_job(&self, all: &Outcomes) -> Outcomes {
        let (rules, scenarios) = (self.instance.shop().rules(), all.completions()[0].len());
        let of_others = |measure: Measure| {
            if measure == Measure::Changeover {
                return all.of(measure)[..scenarios].to_vec();
            }
            let mut values = vec![[0.0]; scenarios];
            for (other, completions) in (0..).zip(all.completions()).filter(|&(other, _)| other != self.job) {
                let terms = JobTerms::of(rules, other);
                values.iter_mut().zip(completions).for_each(|(value, &end)| measure.add_job(value, &[end], terms));
            }
            values.concat()
        };
        let (kept, mut others) = (Vec::from_iter(all.measures()), Outcomes::new(self.instance.goal()));
        let values = Measure::ALL.map(|measure| if kept.contains(&measure) { of_others(measure) } else { Vec::new() });
        others.push(|measure| &values[measure as usize]);
        others
    }

    fn quote(&self, plan: &Sequencing, forecast: &Forecast, baseline: &Forecast) -> Quote {
        let (goal, own) = (self.instance.goal(), &forecast.all.completions()[usize::from(self.job)]);
        let (cost, is_costly) = self.cost(forecast, baseline);
        Quote {
            plan: plan.clone(),
            p95: SAFE.of(own),
            median: MEDIAN.of(own),
            on_time: self.instance.shop().rules().due_of(self.job).map(|due| mean(&in_time(own, due))),
            values: goal.criteria().map(|criterion| forecast.others.value(criterion)).collect(),
            cost,
            at_risk: self.at_risk(forecast, baseline, is_costly),
        }
    }

    /// By how much the others' first criterion rises, and whether that is clear.
    fn cost(&self, forecast: &Forecast, baseline: &Forecast) -> (Estimate, bool) {
        let first = self.instance.goal().first();
        let cost = difference(first.statistic, forecast.others.of(first.measure), baseline.others.of(first.measure));
        let least_scale = if first.measure.is_time() { baseline.least_scale } else { 1.0 };
        (cost, self.is_clear(cost, baseline.others.value(first).max(least_scale)))
    }

    /// The jobs that are hurt. If there is none, and the plan `is_costly` all the same, those that come nearest to it.
    fn at_risk(&self, forecast: &Forecast, baseline: &Forecast, is_costly: bool) -> Vec<AtRisk> {
        let others = (0..self.instance.shop().jobs() as Job).filter(|&other| other != self.job);
        let mut losses: Vec<Loss> = others.filter_map(|other| self.loss(other, forecast, baseline)).collect();
        let named = losses.iter().map(|loss| loss.harm).max().filter(|_| is_costly).unwrap_or(Harm::Hurt);
        losses.retain(|loss| loss.harm == named);
        losses.sort_by(|a, b| b.tardiness.total_cmp(&a.tardiness).then(b.risk.delay.total_cmp(&a.risk.delay)));
        losses.into_iter().map(|loss| loss.risk).collect()
    }

    /// None unless `job` loses anything.
    fn loss(&self, job: Job, forecast: &Forecast, baseline: &Forecast) -> Option<Loss> {
        let [now, before] = [forecast, baseline].map(|forecast| &forecast.all.completions()[usize::from(job)]);
        let due = self.instance.shop().rules().due_of(job).unwrap_or(f64::INFINITY);
        let [hits, hits_before] = [now, before].map(|completions| in_time(completions, due));
        let [on_time, on_time_before] = [&hits, &hits_before].map(|hits| mean(hits));
        let risk = AtRisk { job, on_time_before, on_time, delay: mean(now) - mean(before) };
        let delayed = (risk.delay > 0.0).then_some(Loss { risk, tardiness: 0.0, harm: Harm::Delayed });
        if on_time == 1.0 {
            return delayed;
        }
        let [late, late_before] = [now, before].map(|ends| Vec::from_iter(ends.iter().map(|end| (end - due).max(0.0))));
        let later = difference(Statistic::Mean, &late, &late_before);
        let is_worse_off = self.is_clear(later, mean(&late_before).max(baseline.least_scale))
            || self.is_clear(difference(Statistic::Mean, &hits_before, &hits), 1.0);
        let harm = match Risk::of(on_time) {
            _ if !is_worse_off && later.value <= 0.0 => return delayed,
            _ if !is_worse_off => Harm::PerhapsLater,
            Risk::Safe => Harm::LessSafe,
            Risk::AtRisk | Risk::Late => Harm::Hurt,
        };
        Some(Loss { risk, tardiness: later.value, harm })
    }

    /// Whether a `rise` is more than noise, and at least the share of its `scale` that is worth changing a plan for.
    fn is_clear(&self, rise: Estimate, scale: f64) -> bool {
        let is_real = if self.instance.has_fresh() { rise.low > 0.0 } else { rise.value > 0.0 };
        is_real && rise.value >= MARGIN * scale
    }
}

/// What another job loses.
struct Loss {
    risk: AtRisk,
    /// The rise in its mean tardiness.
    tardiness: f64,
    harm: Harm,
}

/// From the least to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Harm {
    /// It is complete later, at no cost to a due date.
    Delayed,
    /// It misses its date by more, but that may be noise.
    PerhapsLater,
    /// It is clearly worse off, and still keeps its date 19 times in 20.
    LessSafe,
    /// It is clearly worse off, and does not.
    Hurt,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
