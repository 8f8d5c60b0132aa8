//! Among equally good plans, one that is near the previous plan.

use mombo_model::{Instance, Job, Lists, Sequencing, Stream, Values};
use mombo_search::{Aim, Cost, Neighbourhood, Repricer, nearest, nearest_order};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::previous::{Carried, Previous, place_behind};
use crate::criteria::steadied_measure;
use crate::editing::{Draft, Stand, WALKS_OF_AN_EDIT, finished, ranks, route_over};
use crate::monitor::{Meter, Monitor, Stage};
use crate::prepared::Prepared;

/// Plans within this share of each other are equally good. It is a little under what counts as clearly better.
const TOLERANCE: f64 = 0.004;
/// Mean + this × deviation is about the value that is kept 19 times in 20.
const CAUTION: f64 = 1.645;
/// The most evaluations of the search for a near plan, for each job squared: on a line, and where there are lists.
const MOST_EVALUATIONS: usize = 20;
const MOST_EVALUATIONS_OF_LISTS: usize = 60;
/// Most jobs are moved within so many places.
const NEAR: usize = 4;

/// A plan that is as good as `best` on the searched scenarios, and as near to the previous one as `seconds` find.
pub(crate) fn near_and_as_good(
    prepared: &Prepared,
    previous: &Previous,
    best: &Sequencing,
    seconds: f64,
    monitor: Monitor,
) -> Sequencing {
    let prepared = prepared.searchable();
    let (instance, cost) = (prepared.instance(), Cost::of(prepared.instance()));
    let before = previous.completed(instance);
    let (each, most) = match best.lists() {
        Some(_) => (cost.walk(instance.scenarios()) + WALKS_OF_AN_EDIT * cost.walk(1), MOST_EVALUATIONS_OF_LISTS),
        None => (cost.walk(instance.scenarios()), MOST_EVALUATIONS),
    };
    let evaluations = ((seconds / each) as usize).min(most * instance.shop().jobs().pow(2));
    let mut meter = Meter::new(monitor, Stage::Choosing, 2.0 * evaluations as f64 * each);
    let go_on = &mut || meter.add(each);

    let problem = prepared.problem(Aim::Searched);
    let mut repricer = problem.repricer();
    let excess = excess(instance, [best, &before].map(|plan| repricer.price(plan).unwrap_or_default()));
    let (Some(best_lists), Some(before_lists)) = (best.lists(), before.lists()) else {
        let starts = [best.sequence(), before.sequence()];
        return nearest_order(&problem, &previous.jobs, &starts, evaluations, &excess, go_on).into();
    };
    let mut edits = ListEdits { instance, repricer, carried: previous.carried(instance), models: [&before, best] };
    let starts = [(best, best_lists), (&before, before_lists)];
    let starts = starts.map(|(plan, lists)| Edited { machines: lists.machines.clone(), plan: plan.clone() });
    nearest(&mut edits, starts, evaluations, &excess, go_on).map_or_else(|| best.clone(), |edited| edited.plan)
}

/// By how many tolerances a plan's values are worse than those of the `best`.
fn excess(instance: &Instance, [best, before]: [Values; 2]) -> impl Fn(Values) -> f64 {
    let judged = |Values { first, second }| match steadied_measure(instance.goal()) {
        Some(_) => [first, first + CAUTION * second],
        None => [first, second],
    };
    move |values| {
        // A bound of 0 has no tolerance, so the way down to it is measured from where the previous plan stands.
        let excess = |((value, bound), worst): ((f64, f64), f64)| {
            (value - bound * (1.0 + TOLERANCE)) / (TOLERANCE * bound.max(worst)).max(f64::MIN_POSITIVE)
        };
        let all = judged(values).into_iter().zip(judged(best)).zip(judged(before));
        all.map(excess).map(|excess| excess.clamp(0.0, 1e6)).sum()
    }
}

/// The machines' lists, with their plan. Until they are priced, that is still the plan that they were made from.
#[derive(Clone)]
struct Edited {
    machines: Vec<Vec<Job>>,
    plan: Sequencing,
}

/// Moves one job at a time, in a shop with a choice of machines.
struct ListEdits<'a> {
    instance: &'a Instance,
    repricer: Repricer,
    carried: Carried<'a>,
    /// The previous plan and the best one. The way from one to the other is where near plans lie.
    models: [&'a Sequencing; 2],
}

impl Neighbourhood for ListEdits<'_> {
    type Plan = Edited;

    fn moved(&self, Edited { machines, .. }: &Edited) -> Vec<Job> {
        let instance = self.instance;
        let routes = Lists { machines: machines.clone(), crew: Vec::new() }.routes(instance.shop().jobs());
        let has_changed = |&job: &Job| !self.carried.changes(instance, job, &routes).is_empty();
        let mut moved: Vec<Job> = (0..routes.len() as Job).filter(has_changed).collect();
        let in_lists = self.carried.moves(instance, |machine| &machines[machine], &moved);
        moved.extend(in_lists.into_iter().map(|(job, _)| job));
        moved
    }

    fn changed(&self, from: &Edited, moved: &[Job], rng: &mut Stream) -> Option<Edited> {
        let instance = self.instance;
        let (job, model) = match (rng.random_range(0..8), *instance.pinned().free().choose(rng)?) {
            (0..2, any) => (moved.choose(rng).copied().unwrap_or(any), Some(self.models[0])),
            // A job that has moved already can move again for nothing.
            (2, any) => (moved.choose(rng).copied().unwrap_or(any), None),
            (3..5, any) => (any, Some(self.models[1])),
            (_, any) => (any, None),
        };
        let mut draft = Draft::new(instance, from.machines.clone());
        let before = draft.remove(job);
        let wanted = match model {
            Some(model) => as_in(model, &draft, job)?,
            None => self.at_random(&from.plan, &draft, job, &before, rng)?,
        };
        let firm = wanted.choose(rng)?.machine;
        draft.insert(job, &wanted, |machine| machine == firm);
        let machines = draft.into_lists();
        (machines != from.machines).then(|| Edited { machines, plan: from.plan.clone() })
    }

    fn price(&mut self, _: &Edited, trial: &mut Edited) -> Option<Values> {
        trial.plan = finished(self.instance, trial.machines.clone(), trial.plan.lists()?).ok()?;
        self.repricer.price(&trial.plan)
    }
}

impl ListEdits<'_> {
    /// Places for `job` as if it started at another time, half of the time with another machine in one stage.
    fn at_random(
        &self,
        plan: &Sequencing,
        draft: &Draft,
        job: Job,
        before: &[Stand],
        rng: &mut Stream,
    ) -> Option<Vec<Stand>> {
        let (instance, ranks) = (self.instance, ranks(plan.sequence()));
        let mut route: Vec<usize> = before.iter().map(|stand| stand.machine).collect();
        if rng.random_bool(0.5) {
            let mut others = instance.shop().rules().choices(job).ok()?.concat();
            others.retain(|machine| !route.contains(machine));
            if let Some(&machine) = others.choose(rng) {
                route = route_over(instance, plan.lists()?, job, machine)?;
            }
        }
        let rank = match rng.random_bool(0.5) {
            true => (ranks[usize::from(job)] + rng.random_range(0..=2 * NEAR)).saturating_sub(NEAR),
            false => rng.random_range(0..=ranks.len()),
        };
        Some(draft.stands_by_start(&route, &ranks, rank))
    }
}

/// The machines that `job` has in `model`, and on each the place behind the job that goes before it there.
fn as_in(model: &Sequencing, draft: &Draft, job: Job) -> Option<Vec<Stand>> {
    let stand = |(machine, list): (usize, &Vec<Job>)| {
        let ahead = &list[..list.iter().position(|&other| other == job)?];
        Some(Stand { machine, place: place_behind(draft.list(machine), ahead) })
    };
    Some(model.lists()?.machines.iter().enumerate().filter_map(stand).collect())
}
