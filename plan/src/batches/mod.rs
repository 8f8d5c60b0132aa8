//! The choice of batch sizes where a workbook gives ranges.
//!
//! Small batches let the machines overlap, and large ones pay their fixed times less often. The optimum between them is
//! flat, so a few round sizes are tried: first all products together, each size with a short search, and then one
//! product at a time with the best plan. All work is counted and none is timed, so the choice is the same on any CPU.

mod range;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use mombo_kernel::Kernel;
use mombo_model::message::Result;
use mombo_model::{BLOCK, Criterion, Instance, Outcomes, Purpose, Sequencing};
use mombo_search::{Aim, Algorithm, Budget, Cost};

pub use self::range::BatchRange;
use self::range::{MOST_SIZES, sizes_to_try};
use crate::criteria::MEAN_MAKESPAN;
use crate::monitor::{Monitor, Stage, unwatched};
use crate::prepared::Prepared;
use crate::pricing::{screen_fresh, walk_searched};
use crate::request::Request;
use crate::solver::{Solver, Stop};

/// The carried column in which an instance has the size that each job was given from its range.
pub const BATCH_SIZE_COLUMN: &str = "Batch size taken";

/// The share of a budget that the choice takes, and the most seconds.
const SHARE: f64 = 0.3;
const MOST_SECONDS: f64 = 20.0;
/// Of those seconds, this share goes to the short searches, and the rest to judging what they find.
const SEARCHING_SHARE: f64 = 0.6;
const LEAST_JUDGING_SECONDS: f64 = 0.4;
const JUDGED_SCENARIOS: std::ops::RangeInclusive<usize> = 2 * BLOCK..=16 * BLOCK;

/// Two figures are equally good if they differ by less than this share of the better.
const TOLERANCE: f64 = 0.01;
/// A time is as good as none below this share of the makespan, and so is a count below the second number.
const NEGLIGIBLE_TIME: f64 = 0.001;
const NEGLIGIBLE_COUNT: f64 = 0.01;

/// The size of each job that was given one from a range, by its name.
pub fn batch_sizes(instance: &Instance) -> BTreeMap<&str, f64> {
    let column = instance.labels().columns.iter().rfind(|(heading, _)| heading == BATCH_SIZE_COLUMN);
    let sizes = instance.job_names().iter().zip(column.into_iter().flat_map(|(_, cells)| cells));
    sizes.filter_map(|(name, size)| Some((name.as_str(), size.parse().ok()?))).collect()
}

/// What was chosen.
#[derive(Debug, Clone)]
pub struct BatchChoice {
    /// For each range.
    pub sizes: Vec<f64>,
    /// The criterion that decided.
    pub criterion: Criterion,
    /// Its value with those sizes, on scenarios that played no part in the choice.
    pub value: f64,
    /// The same with the largest sizes.
    pub value_of_largest: f64,
    /// Whether smaller sizes were left untried, because they give more sublots than can be searched.
    pub met_limit: bool,
}

/// Gives the instance with a size for each range.
pub type InstanceWith<'a> = &'a dyn Fn(&[f64]) -> Result<Instance>;

/// Chooses a size from each of `ranges`. One call of `instance_with` takes about `reading_seconds`.
///
/// That work is taken off the budget of `request`, which also gets the best plan to start from. If `monitor` breaks
/// off, the choice is among the sizes that have been tried.
pub fn choose_batch_sizes(
    ranges: &[BatchRange],
    (instance_with, reading_seconds): (InstanceWith<'_>, f64),
    request: &mut Request,
    monitor: Monitor,
) -> Result<BatchChoice> {
    let mut search = SizeSearch::new(sizes_to_try(ranges), instance_with, request)?;
    let met_limit = search.search_common_steps(monitor);
    let mut trials = search.judge_common_steps();
    let is_unbeaten = |trial: &SizeTrial| trials.iter().all(|other| !trial.is_worse_than(other));
    let least = || (0..trials.len()).min_by(|&a, &b| trials[a].first().total_cmp(&trials[b].first()));
    let place = trials.iter().position(is_unbeaten).or_else(least).unwrap_or_default();
    let best = search.refine(trials[place].clone(), reading_seconds, monitor);

    let largest = trials.swap_remove(0);
    let criterion = best.deciding_against(&largest);
    let reported = |trial: &SizeTrial| {
        let outcomes = search.outcomes(&trial.instance, std::slice::from_ref(&trial.plan), Purpose::Report);
        outcomes[0].value(criterion)
    };
    let (value, value_of_largest) = (reported(&best), reported(&largest));
    request.budget = Some(search.rest_of_budget());
    request.start_from(vec![best.plan]);
    Ok(BatchChoice { sizes: search.sizes_at(&best.steps), criterion, value, value_of_largest, met_limit })
}

/// Some sizes with their best plan.
#[derive(Clone)]
struct SizeTrial {
    /// For each range, the place of its size.
    steps: Vec<usize>,
    instance: Instance,
    plan: Sequencing,
    outcomes: Outcomes,
}

impl SizeTrial {
    fn first(&self) -> f64 {
        self.outcomes.value(self.instance.goal().first())
    }

    fn negligible(&self, criterion: Criterion) -> f64 {
        if criterion.measure.is_time() {
            NEGLIGIBLE_TIME * self.outcomes.value(MEAN_MAKESPAN)
        } else {
            NEGLIGIBLE_COUNT
        }
    }

    /// The goal's first criterion, or its second where neither has anything left of the first, such as lateness.
    fn deciding_against(&self, other: &Self) -> Criterion {
        let goal = self.instance.goal();
        let is_met = self.first().max(other.first()) <= self.negligible(goal.first());
        goal.second().filter(|_| is_met).unwrap_or(goal.first())
    }

    fn is_worse_than(&self, other: &Self) -> bool {
        let criterion = self.deciding_against(other);
        let (own, others) = (self.outcomes.value(criterion), other.outcomes.value(criterion));
        own > others + (TOLERANCE * others).max(other.negligible(criterion))
    }
}

struct SizeSearch<'a> {
    /// For each range, from the largest down.
    sizes: Vec<Vec<f64>>,
    instance_with: InstanceWith<'a>,
    budget: Budget,
    seed: u64,
    /// The seconds that the choice may take.
    seconds: f64,
    /// The instance with all ranges at each step, as far down as it is known.
    instances: Vec<Instance>,
    /// The best of each short search.
    plans: Vec<Sequencing>,
    evaluations: u64,
    judged_scenarios: usize,
}

impl<'a> SizeSearch<'a> {
    fn new(sizes: Vec<Vec<f64>>, instance_with: InstanceWith<'a>, request: &Request) -> Result<Self> {
        let largest = instance_with(&Vec::from_iter(sizes.iter().map(|sizes| sizes[0])))?;
        Cost::of(&largest).check_search(1)?;
        Ok(Self {
            sizes,
            instance_with,
            budget: request.budget(),
            seed: request.seed(),
            seconds: (SHARE * request.budget().nominal_seconds(largest.shop())).min(MOST_SECONDS),
            plans: Vec::new(),
            instances: vec![largest],
            evaluations: 0,
            judged_scenarios: *JUDGED_SCENARIOS.start(),
        })
    }

    fn sizes_at(&self, steps: &[usize]) -> Vec<f64> {
        self.sizes.iter().zip(steps).map(|(sizes, &step)| sizes[step]).collect()
    }

    /// `None` past the limits on sublots, or where a plan could no longer be judged in time.
    fn instance_at(&self, steps: &[usize]) -> Option<Instance> {
        let is_affordable = |instance: &Instance| {
            let cost = Cost::of(instance);
            cost.check_search(BLOCK).is_ok()
                && cost.screen(*JUDGED_SCENARIOS.start(), MOST_SIZES) <= self.judging_seconds()
        };
        (self.instance_with)(&self.sizes_at(steps)).ok().filter(is_affordable)
    }

    fn judging_seconds(&self) -> f64 {
        ((1.0 - SEARCHING_SHARE) * self.seconds).max(LEAST_JUDGING_SECONDS)
    }

    /// Searches with all ranges at each step in turn, and says whether a limit stopped that.
    fn search_common_steps(&mut self, monitor: Monitor) -> bool {
        let count = self.sizes.first().map_or(1, Vec::len);
        for step in 0..count {
            if step > 0 {
                let Some(instance) = self.instance_at(&vec![step; self.sizes.len()]) else { return true };
                self.instances.push(instance);
            }
            let mut watch = || monitor(Stage::Preparing, step as f64 / count as f64);
            if self.search(self.instances[step].clone(), count, &mut watch).is_break() {
                break;
            }
        }
        false
    }

    /// One of `count` short searches. It goes on from the plans of those before.
    fn search(
        &mut self,
        instance: Instance,
        count: usize,
        watch: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let cost = Cost::of(&instance);
        let scenarios = if instance.is_random() { cost.scenarios_at_once(count) } else { 1 };
        let instance = instance.clone().with_scenarios(scenarios).unwrap_or(instance);
        let evaluations = match self.budget {
            Budget::Evaluations(all) => SHARE * all as f64,
            Budget::Seconds(_) => SEARCHING_SHARE * self.seconds / (cost.route() + cost.search(scenarios)),
        };
        let budget = Budget::Evaluations((evaluations as u64 / count as u64).max(1));
        let (aim, prepared) = (Aim::for_solve(&instance), Prepared::new(instance, Kernel::detect()));
        let mut solver = Solver::new(&prepared, &Algorithm::default(), aim, self.seed, 1, budget);
        solver.start_from(&distinct_runnable(prepared.instance(), &self.plans));
        let mut flow = ControlFlow::Continue(());
        while solver.stop() == Stop::Interrupted && flow.is_continue() {
            solver.step(|| 0.0, || false);
            flow = watch();
        }
        self.evaluations += solver.record().evaluations;
        let mut found = solver.orders();
        found.push(prepared.instance().plan_of(&prepared.instance().row_order()));
        let figures = prepared.exact(&found);
        let best = (0..found.len()).min_by(|&a, &b| figures[a].values.first.total_cmp(&figures[b].values.first));
        self.plans.push(found.swap_remove(best.unwrap_or_default()));
        flow
    }

    /// Each step gets the best of all the plans, or else the later ones would gain by their longer search.
    fn judge_common_steps(&mut self) -> Vec<SizeTrial> {
        let block_seconds: f64 = self.instances.iter().map(|it| Cost::of(it).screen(BLOCK, self.plans.len())).sum();
        let affordable = (self.judging_seconds() / 2.0 / block_seconds) as usize;
        self.judged_scenarios =
            affordable.saturating_mul(BLOCK).clamp(*JUDGED_SCENARIOS.start(), *JUDGED_SCENARIOS.end());
        let trial =
            |(step, instance): (usize, &Instance)| self.trial(vec![step; self.sizes.len()], instance, &self.plans);
        self.instances.iter().enumerate().filter_map(trial).collect()
    }

    fn trial(&self, steps: Vec<usize>, instance: &Instance, plans: &[Sequencing]) -> Option<SizeTrial> {
        let plans = distinct_runnable(instance, plans);
        let outcomes = self.outcomes(instance, &plans, Purpose::Choose);
        let key = |outcomes: &Outcomes| (outcomes.values().first, outcomes.values().second);
        let (plan, outcomes) =
            plans.into_iter().zip(outcomes).reduce(|a, b| if key(&b.1) < key(&a.1) { b } else { a })?;
        Some(SizeTrial { steps, instance: instance.clone(), plan, outcomes })
    }

    fn outcomes(&self, instance: &Instance, plans: &[Sequencing], purpose: Purpose) -> Vec<Outcomes> {
        if instance.has_fresh() {
            return screen_fresh(instance, purpose, self.judged_scenarios, plans, &mut unwatched);
        }
        let mut outcomes = vec![Outcomes::new(instance.goal()); plans.len()];
        let _ = walk_searched(instance, plans, &mut outcomes, Stage::Choosing, &mut unwatched);
        outcomes
    }

    /// Moves one range after another while that clearly pays. One move may make room for another, so it goes round again.
    fn refine(&self, mut best: SizeTrial, reading_seconds: f64, monitor: Monitor) -> SizeTrial {
        let mut seconds_left = if self.sizes.len() > 1 { self.judging_seconds() / 2.0 } else { 0.0 };
        loop {
            let before = best.steps.clone();
            for (range, step) in before.iter().copied().enumerate() {
                let sizes = &self.sizes[range];
                let (larger, smaller) = ((0..step).rev().collect(), (step..sizes.len()).collect());
                let mut ways: [Vec<usize>; 2] = [larger, smaller];
                for way in &mut ways {
                    way.retain(|&other| sizes[other] != sizes[step]);
                    way.dedup_by_key(|other| sizes[*other]);
                    for &other in way.iter() {
                        seconds_left -= reading_seconds + Cost::of(&best.instance).screen(self.judged_scenarios, 1);
                        if seconds_left < 0.0 || monitor(Stage::Preparing, 1.0).is_break() {
                            return best;
                        }
                        match self.with_step(&best, range, other) {
                            Some(trial) if best.is_worse_than(&trial) => best = trial,
                            // Two sizes may give as many batches, and the next one fewer.
                            Some(trial) if !trial.is_worse_than(&best) && other < step => {}
                            _ => break,
                        }
                    }
                    if best.steps[range] != step {
                        break;
                    }
                }
            }
            if best.steps == before {
                return best;
            }
        }
    }

    /// The plan of `trial` with another size for one range.
    fn with_step(&self, trial: &SizeTrial, range: usize, step: usize) -> Option<SizeTrial> {
        let mut steps = trial.steps.clone();
        steps[range] = step;
        let instance = self.instance_at(&steps)?;
        self.trial(steps, &instance, std::slice::from_ref(&trial.plan))
    }

    fn rest_of_budget(&self) -> Budget {
        match self.budget {
            Budget::Seconds(seconds) => Budget::Seconds(seconds - self.seconds),
            Budget::Evaluations(all) => Budget::Evaluations(all.saturating_sub(self.evaluations).max(1)),
        }
    }
}

/// Those of `plans` that `instance` can run, each once. Other sublots may lock each other in where buffers are small.
fn distinct_runnable(instance: &Instance, plans: &[Sequencing]) -> Vec<Sequencing> {
    let is_first = |&(place, plan): &(usize, &Sequencing)| !plans[..place].contains(plan);
    let distinct = plans.iter().enumerate().filter(is_first).map(|(_, plan)| plan);
    distinct.filter(|plan| instance.check(plan).is_ok()).cloned().collect()
}
