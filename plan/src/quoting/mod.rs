//! When can a job be promised, and what does it cost the others to have it on time?
//!
//! Both questions move one job ahead and watch the others. Many plans are tried and judged on the choosing sample. The
//! best few are judged again on more of it, since the best of many owes something to luck. The figures of those that
//! are given out come from the reporting sample.

mod candidates;
mod forecaster;

use mombo_model::message::{Result, quoted};
use mombo_model::pareto::front_of;
use mombo_model::{Criterion, Error, Goal, Instance, Job, Sequencing, Values};

use self::candidates::{at_the_end, candidates};
use self::forecaster::Forecaster;
use crate::estimate::Estimate;
use crate::given::runnable;
use crate::monitor::Monitor;
use crate::recommend::MARGIN;
use crate::risk::Risk;
use crate::thinning::evenly;

/// The most dates beside the first.
const MOST_EARLIER: usize = 4;
/// So many plans are judged a second time.
const SHORTLIST: usize = 8;

/// One plan, with what it means for one job and for all the others.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Quote {
    /// What to run.
    pub plan: Sequencing,
    /// The completion that the job keeps 19 times in 20: the date to promise.
    pub p95: f64,
    /// The one that it keeps in half of the scenarios.
    pub median: f64,
    /// Its chance of keeping its own due date, if it has one.
    pub on_time: Option<f64>,
    /// The goal's criteria, over the other jobs alone.
    pub values: Vec<f64>,
    /// By how much the first of them rises.
    pub cost: Estimate,
    /// The jobs that pay for it, the worst hit first.
    pub at_risk: Vec<AtRisk>,
}

/// A job that pays for another's earlier date.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AtRisk {
    /// The job.
    pub job: Job,
    /// Its chance of keeping its due date if the other job does not go ahead; 1 without a date.
    pub on_time_before: f64,
    /// The same if it does.
    pub on_time: f64,
    /// How much later it is then complete, on average.
    pub delay: f64,
}

/// The dates that can be promised for a job.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Quotes {
    /// The job.
    pub job: Job,
    /// What their values are in: the goal, less what needs a due date if no other job has one.
    pub goal: Goal,
    /// The earliest date that hurts no other job, and then ever earlier ones that do.
    pub dates: Vec<Quote>,
    /// How many scenarios the figures come from.
    pub scenarios: usize,
}

/// What it takes to have a job on time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Expedited {
    /// The job.
    pub job: Job,
    /// Whether a plan was found in which it keeps its date 19 times in 20.
    pub is_possible: bool,
    /// Of those plans, the one that costs the others least. Without any, the one in which the job is earliest.
    pub quote: Quote,
}

/// The dates that can be promised for `job`, starting from a `plan` that holds it. Its own due date plays no part.
///
/// The others are compared with how they fare in that plan, or with the job at its end if that is clearly better for them.
pub fn quote(instance: &Instance, plan: &Sequencing, job: Job, monitor: Monitor) -> Result<Quotes> {
    check_job(instance, job)?;
    let plan = runnable(instance, plan)?;
    let instance = &without_due_date(instance, job);
    let mut forecaster = Forecaster::new(instance, job, plan.clone());
    if let Some(last) = at_the_end(instance, &plan, job).map(|last| Forecaster::new(instance, job, last))
        && last.is_costly(&plan, monitor)
    {
        forecaster = last;
    }

    let is_harmless = |quote: &Quote| quote.at_risk.is_empty();
    let (harmless, harmful): (Vec<_>, Vec<_>) =
        candidates(&forecaster, &plan, monitor).into_iter().partition(is_harmless);
    let shortlist = [evenly(&trade_offs(harmless), SHORTLIST), spread_out(trade_offs(harmful), SHORTLIST)].concat();
    let (harmless, mut harmful): (Vec<_>, Vec<_>) =
        forecaster.confirmed(plans_of(shortlist), monitor).into_iter().partition(is_harmless);
    let first = trade_offs(harmless).swap_remove(0);
    harmful.retain(|quote| quote.p95 < (1.0 - MARGIN) * first.p95 && quote.cost.value > first.cost.value);
    let earlier = spread_out(trade_offs(harmful), MOST_EARLIER).into_iter().rev();

    let (mut dates, scenarios) = forecaster.reported(plans_of([first].into_iter().chain(earlier)), monitor);
    // Whether the first hurts anybody has been settled. A gap between two dates may have been one sample's noise.
    dates[0].at_risk.clear();
    dates.dedup_by(|next, kept| next.p95 >= kept.p95 || is_harmless(next));
    Ok(Quotes { job, goal: instance.goal(), dates, scenarios })
}

/// What it would cost the other jobs of `plan` to have `job` on time 19 times in 20.
pub fn expedite(instance: &Instance, plan: &Sequencing, job: Job, monitor: Monitor) -> Result<Expedited> {
    check_due_date(instance, job)?;
    let forecaster = Forecaster::new(instance, job, runnable(instance, plan)?);
    let is_safe = |quote: &Quote| quote.on_time.map(Risk::of) == Some(Risk::Safe);
    let as_it_is = forecaster.reported(vec![forecaster.baseline().clone()], monitor).0.swap_remove(0);
    if is_safe(&as_it_is) {
        return Ok(Expedited { job, is_possible: true, quote: as_it_is });
    }

    let (safe, unsafe_ones): (Vec<_>, Vec<_>) =
        candidates(&forecaster, forecaster.baseline(), monitor).into_iter().partition(is_safe);
    let (harmless, harmful): (Vec<_>, Vec<_>) = safe.into_iter().partition(|quote| quote.at_risk.is_empty());
    // The cheapest plans are only just safe, and may not be on a second look.
    let cheapest = |quotes| trade_offs(quotes).into_iter().rev().take(SHORTLIST / 2);
    let earliest = trade_offs([&harmless[..], &harmful, &unsafe_ones].concat()).into_iter().take(1);
    let shortlist = plans_of(cheapest(harmless).chain(cheapest(harmful)).chain(earliest));
    let confirmed = forecaster.confirmed(shortlist, monitor);
    let price = |quote: &Quote| (!quote.at_risk.is_empty(), quote.cost.value);
    let cheapest =
        confirmed.iter().filter(|quote| is_safe(quote)).reduce(|a, b| if price(b) < price(a) { b } else { a });
    let is_possible = cheapest.is_some();
    let chosen = cheapest.cloned().unwrap_or_else(|| trade_offs(confirmed).swap_remove(0));
    Ok(Expedited { job, is_possible, quote: forecaster.reported(vec![chosen.plan], monitor).0.swap_remove(0) })
}

/// `instance` with no due date for `job`. If that was the only one, the goal loses what needs a date.
pub fn without_due_date(instance: &Instance, job: Job) -> Instance {
    let mut rules = instance.shop().rules().clone();
    if rules.due.get_mut(usize::from(job)).and_then(Option::take).is_none() {
        return instance.clone();
    }
    let goal = match instance.goal() {
        goal if rules.due.iter().any(Option::is_some) => goal,
        Goal::ON_TIME => Goal::STEADY,
        goal => {
            let undated: Vec<Criterion> = goal.criteria().filter(|each| !each.measure.needs_due_dates()).collect();
            Goal::new(&undated).unwrap_or_default()
        }
    };
    let undated = instance.clone().with_goal(goal).and_then(|instance| instance.with_rules(rules));
    undated.expect("no rule and no pin depends on a due date")
}

pub(crate) fn check_job(instance: &Instance, job: Job) -> Result<()> {
    if usize::from(job) >= instance.shop().jobs() {
        return Err(Error::new("the shop has no such job", "choose one of this plan"));
    }
    Ok(())
}

pub(crate) fn check_due_date(instance: &Instance, job: Job) -> Result<()> {
    check_job(instance, job)?;
    if instance.shop().rules().due_of(job).is_none() {
        let cause = format!("{} has no due date to keep", quoted(instance.job_name(job)));
        return Err(Error::new(cause, "give it one, or ask for a quote"));
    }
    Ok(())
}

/// The quotes that no other beats in both its date and its cost, the earliest first.
fn trade_offs(quotes: Vec<Quote>) -> Vec<Quote> {
    let points: Vec<Values> = quotes.iter().map(|quote| Values { first: quote.p95, second: quote.values[0] }).collect();
    front_of(&points).into_iter().map(|place| quotes[place].clone()).collect()
}

/// At most so many of some trade-offs: for evenly spaced dates from the earliest on, the cheapest that keeps each.
fn spread_out(quotes: Vec<Quote>, most: usize) -> Vec<Quote> {
    if quotes.len() <= most {
        return quotes;
    }
    let (earliest, range) = (quotes[0].p95, quotes[quotes.len() - 1].p95 - quotes[0].p95);
    let keeping =
        |step: usize| quotes.partition_point(|quote| quote.p95 <= earliest + range * step as f64 / most as f64);
    let mut counts: Vec<usize> = (0..most).map(keeping).collect();
    counts.dedup();
    counts.into_iter().map(|count| quotes[count - 1].clone()).collect()
}

fn plans_of(quotes: impl IntoIterator<Item = Quote>) -> Vec<Sequencing> {
    quotes.into_iter().map(|quote| quote.plan).collect()
}
