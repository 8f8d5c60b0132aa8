//! Plans in which one job is earlier.
//!
//! Putting it in ahead of others is quick, and leaves them as they were. But it delays all that follow, where the one
//! tight job among them could have swapped with one that has days to spare. Short searches find such plans.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use mombo_kernel::Kernel;
use mombo_model::{Criterion, Goal, Instance, Job, Measure, Rules, Sequencing, limits};

use super::forecaster::Forecaster;
use super::{Quote, plans_of, trade_offs};
use crate::criteria::MEAN_MAKESPAN;
use crate::editing::{ranks, route_over, started_at};
use crate::monitor::Monitor;
use crate::prepared::Prepared;
use crate::slack::{SideSearch, earlier_dates};
use crate::thinning::evenly;

/// One search for each: with the dates as they are, and with a share of the time until each kept in hand. A search sees
/// few scenarios, and would otherwise spend slack that the others need.
const MARGINS: [Option<f64>; 3] = [None, Some(0.015), Some(0.05)];
const SEARCH: SideSearch = SideSearch { seconds: 0.8, evaluations_per_pair: 100 };
/// The plans that a search starts from.
const STARTS: usize = 12;
/// The job weighs so many times as much as all the others together, so that the total lead time is as good as its own.
const HEAVY: f64 = 1000.0;

/// The baseline, the `given` plan and others, after a first look.
pub(super) fn candidates(forecaster: &Forecaster, given: &Sequencing, monitor: Monitor) -> Vec<Quote> {
    let (instance, job, jobs) = (forecaster.instance, forecaster.job, forecaster.instance.shop().jobs());
    let (affordable, mut seen, mut found) = (forecaster.affordable(), HashSet::new(), Vec::new());
    let mut look_at = |found: &mut Vec<Quote>, mut plans: Vec<Sequencing>, monitor: Monitor| {
        plans.retain(|plan| seen.insert(plan.clone()));
        found.extend(forecaster.screened(plans, monitor));
    };
    let (broad, narrow) = ((affordable / 3).max(2), (affordable / 8).max(1));
    let mut first = vec![forecaster.baseline().clone(), given.clone()];
    first.extend(insertions(instance, forecaster.baseline(), job, 0..=jobs, broad));
    look_at(&mut found, first, monitor);

    // Where there was time for only some of the places, those just ahead of the best one are tried too.
    if let Some(best) = earliest_harmless(&found) {
        let rank = ranks(best.sequence())[usize::from(job)];
        let ahead = rank.saturating_sub(narrow.max(jobs / broad))..=rank;
        look_at(&mut found, insertions(instance, &best, job, ahead, narrow), monitor);
    }

    let (small, medians) =
        (Prepared::in_pieces(instance.clone(), Kernel::detect()).for_side_search(), forecaster.medians(monitor));
    for margin in MARGINS {
        let Some(racing) = racing(&small, forecaster, margin.map(|margin| (margin, &medians[..]))) else { continue };
        let mut starts = Vec::from_iter(earliest_harmless(&found));
        starts.extend(plans_of(evenly(&trade_offs(found.clone()), STARTS.min(affordable))));
        let Some(front) = SEARCH.front(racing, Kernel::detect(), &starts, monitor) else { break };
        look_at(&mut found, evenly(&front, narrow), monitor);
    }
    found
}

fn earliest_harmless(quotes: &[Quote]) -> Option<Sequencing> {
    let harmless = quotes.iter().filter(|quote| quote.at_risk.is_empty());
    harmless.min_by(|a, b| a.p95.total_cmp(&b.p95)).map(|quote| quote.plan.clone())
}

/// `plan` with `job` behind all others on its machines, as far as the rules allow.
pub(super) fn at_the_end(instance: &Instance, plan: &Sequencing, job: Job) -> Option<Sequencing> {
    started_at(instance, plan, job, &routes(instance, plan, job)[0], instance.shop().jobs())
}

/// About so many plans in which `job` starts at other `places` of the sequence, on its own route and on others.
fn insertions(
    instance: &Instance,
    plan: &Sequencing,
    job: Job,
    places: RangeInclusive<usize>,
    most: usize,
) -> Vec<Sequencing> {
    let routes = evenly(&routes(instance, plan, job), most.isqrt());
    let places = evenly(&Vec::from_iter(places), most / routes.len());
    let pairs = routes.iter().flat_map(|route| places.iter().map(move |&place| (route, place)));
    pairs.filter_map(|(route, place)| started_at(instance, plan, job, route, place)).collect()
}

/// The route of `job`, and then one over each other machine that it may use. On a single line the one route is empty.
fn routes(instance: &Instance, plan: &Sequencing, job: Job) -> Vec<Vec<usize>> {
    let Some(lists) = plan.lists() else { return vec![Vec::new()] };
    let mut routes = vec![lists.routes(instance.shop().jobs()).swap_remove(usize::from(job))];
    for machine in (0..lists.machines.len()).filter(|&machine| instance.shop().rules().may_use(job, machine)) {
        if !routes.iter().any(|route| route.contains(&machine)) {
            routes.extend(route_over(instance, lists, job, machine));
        }
    }
    routes
}

/// An instance whose goal trades what the others lose against the job's completion, so that its front is the dates.
///
/// With a margin, the others are due earlier, but not before their median completions in the baseline. A job that is
/// late there then gains little by going ahead, so the search does not pay for one job's loss with another's gain.
fn racing(instance: &Instance, forecaster: &Forecaster, margin: Option<(f64, &[f64])>) -> Option<Instance> {
    let (job, jobs, first) = (usize::from(forecaster.job), instance.shop().jobs(), instance.goal().first());
    let today = instance.shop().rules();
    let mut rules = Rules { weights: (0..jobs as Job).map(|job| today.weight_of(job)).collect(), ..today.clone() };
    let others_have_dates = today.due.iter().enumerate().any(|(other, due)| other != job && due.is_some());
    let criteria = if first.measure.needs_due_dates() && others_have_dates {
        if let Some((margin, medians)) = margin {
            let earlier = earlier_dates(instance.shop(), forecaster.baseline(), margin);
            rules.due = earlier.into_iter().zip(medians).map(|(due, median)| Some(due?.max(*median))).collect();
        }
        rules.due[job] = None;
        rules.weights[job] = 0.0;
        rules.weights[job] = (HEAVY * rules.weights.iter().sum::<f64>()).clamp(1.0, limits::WEIGHT);
        [first, Criterion::mean(Measure::Flowtime)]
    } else if margin.is_none() {
        // The job alone is due, and at once. So the longest lateness is its completion.
        rules.due = (0..jobs).map(|other| (other == job).then_some(0.0)).collect();
        rules.weights[job] = 0.0;
        [if first.measure.needs_due_dates() { MEAN_MAKESPAN } else { first }, Criterion::mean(Measure::MaxTardiness)]
    } else {
        return None;
    };
    instance.clone().with_rules(rules).ok()?.with_goal(Goal::new(&criteria).ok()?).ok()
}
