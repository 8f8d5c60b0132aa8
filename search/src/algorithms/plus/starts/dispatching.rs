//! The start in a shop with a choice of machines: plans by a dispatching rule, whose priorities are tuned to the shop.

use mombo_kernel::{ActivityList, EstimatedTimes, Estimator, Stages};
use mombo_model::{Measure, Statistic, Stream, Values};
use rand::RngExt;

use super::dispatcher::{Dispatcher, Priorities};
use crate::context::SearchContext;
use crate::shard::Shard;

/// The share of the budget for each criterion, and the most plans for each job, of all islands together.
const SHARES: [f64; 2] = [0.12, 0.04];
const PLANS_PER_JOB: usize = 8;
/// Each priority changes with this chance, by a factor of up to `exp` of this.
const CHANGE: f64 = 0.5;
const STRIDE: f64 = 1.2;
/// A pause may come after so many legs.
const LEGS_AT_ONCE: usize = 32;

/// For each criterion that mean times say anything about, changes the priorities at random and keeps what is better.
/// Several islands divide the criteria between them.
pub(crate) async fn dispatch(context: &mut SearchContext, stages: &Stages, times: &EstimatedTimes, shard: Shard) {
    let goal = context.problem.packed.goal();
    let mut dispatcher = Dispatcher::new(stages, usual_priorities(goal.first().measure));
    let mut estimator = Estimator::new(times, goal);
    let criteria: Vec<_> =
        goal.criteria().enumerate().filter(|(_, criterion)| criterion.statistic != Statistic::Std).collect();
    let shares: Vec<f64> = criteria.iter().map(|&(place, _)| SHARES[place]).collect();
    for ((place, criterion), overlap) in criteria.into_iter().zip(shard.overlaps(&shares)) {
        if overlap == 0.0 {
            continue;
        }
        let until = context.spent() + overlap * shard.count() as f64;
        let rank =
            |values: Values| if place == 0 { (values.first, values.second) } else { (values.second, values.first) };
        let mut priorities = usual_priorities(criterion.measure);
        let mut least = rank(build(context, &mut dispatcher, &mut estimator, priorities).await);
        let mut best: Option<ActivityList> = None;
        context.price_plan(dispatcher.list()).await;
        for _ in 0..(PLANS_PER_JOB * context.jobs()).div_ceil(context.shard().count()) {
            if context.spent() >= until {
                break;
            }
            let tried = changed(priorities, &mut context.rng);
            let found = rank(build(context, &mut dispatcher, &mut estimator, tried).await);
            if found < least {
                (least, priorities, best) = (found, tried, Some(dispatcher.list().clone()));
            }
        }
        if let Some(list) = best {
            context.price_plan(&list).await;
        }
    }
}

/// Has the dispatcher make a plan, and estimates its values.
async fn build(
    context: &mut SearchContext,
    dispatcher: &mut Dispatcher,
    estimator: &mut Estimator,
    priorities: Priorities,
) -> Values {
    dispatcher.restart(priorities);
    let mut goes_on = true;
    while goes_on {
        goes_on = (0..LEGS_AT_ONCE).all(|_| dispatcher.add_leg());
        context.count_partial(LEGS_AT_ONCE, dispatcher.take_effort()).await;
    }
    let effort = estimator.effort();
    let values = estimator.settle(dispatcher.list());
    context.count_partial(estimator.scenarios(), (estimator.effort() - effort) as usize).await;
    values
}

fn usual_priorities(measure: Measure) -> Priorities {
    let usual = Priorities { changeover: 2.0, work: 0.2, slack: 0.01, bulk: 0.05, remainder: 0.02 };
    match measure {
        Measure::Makespan => Priorities { remainder: 0.3, ..usual },
        Measure::Tardiness | Measure::Late => Priorities { slack: 0.2, bulk: 1.0, ..usual },
        Measure::MaxTardiness => Priorities { slack: 0.4, ..usual },
        Measure::Flowtime => Priorities { bulk: 3.0, ..usual },
        Measure::Changeover => Priorities { changeover: 100.0, ..usual },
    }
}

fn changed(priorities: Priorities, rng: &mut Stream) -> Priorities {
    let mut change = |value: f64| match rng.random_bool(CHANGE) {
        true => value * libm::exp(STRIDE * rng.random_range(-1.0..1.0)),
        false => value,
    };
    let Priorities { changeover, work, slack, bulk, remainder } = priorities;
    Priorities {
        changeover: change(changeover),
        work: change(work),
        slack: change(slack),
        bulk: change(bulk),
        remainder: change(remainder),
    }
}
