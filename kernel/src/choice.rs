//! Which engine prices a shop and a goal.
//!
//! An engine opts in: it is given only the features and the criteria that it names here. No match has a wildcard arm,
//! so a new feature, measure or statistic does not compile until each engine has taken or declined it. The engine
//! for stages can decline nothing, and names every rule where it lays out its floor.

use mombo_model::limits::STRIP;
use mombo_model::{BLOCK, Criterion, Feature, Goal, Measure, Shop, Statistic};

use crate::changes::{Changes, MOST_CHANGES};
use crate::line::LANES;

/// Choosing the line engine's tick walks whole orders. With more visits than these, that is too long a wait.
const MOST_VISITS: u64 = 400_000_000;
/// It draws every uncertain changeover in every scenario beforehand, and holds no more than so many.
const MOST_DRAWN_CHANGEOVERS: usize = 1 << 23;
/// On the paper's shop, runs of so many sublots for each machine are quicker by the model's closed form.
const LONG_RUNS: u64 = 16;

/// A way of working out an order's measures in every scenario. `docs/kernel.md` describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EngineKind {
    /// For the makespan of the paper's shop, in ticks. It is the fastest, and can [estimate
    /// moves](crate::BlockingMoves).
    Blocking,
    /// For most other lines and goals, in ticks.
    Line,
    /// For every shop with a choice of machines: on the original times, with [estimates](crate::Estimator) in ticks.
    Stages,
    /// For any line: the model's own walk, on the original times.
    General,
}

impl EngineKind {
    /// The fastest engine for `goal` on `scenarios` scenarios of `shop`, each of which has `rows` times.
    ///
    /// If the times themselves turn out to suit no tick, [`Packed`](crate::Packed) takes the general engine instead.
    pub fn choose(shop: &Shop, rows: usize, scenarios: usize, goal: Goal) -> Self {
        if shop.has_lists() {
            return Self::Stages;
        }
        let features = shop.rules().features();
        // The blocking engine, like the closed form, needs all of a job's sublots to have the same times.
        let is_papers_shop = rows == shop.operations() && features.iter().copied().all(blocking_has_feature);
        if is_papers_shop && blocking_has_goal(goal) {
            return Self::Blocking;
        }

        let line_can = features.into_iter().all(line_has_feature) && goal.criteria().all(line_has_criterion);
        let has_long_runs = is_papers_shop && shop.total_sublots() > LONG_RUNS * shop.operations() as u64;
        let visits = shop.total_sublots() * shop.machines() as u64 * scenarios as u64;
        let drawn = shop.uncertain_changeover_count().saturating_mul(scenarios.next_multiple_of(LANES));
        let is_too_large =
            visits > MOST_VISITS || drawn > MOST_DRAWN_CHANGEOVERS || Changes::size(shop.rules()) > MOST_CHANGES;
        if line_can && scenarios > 1 && !has_long_runs && !is_too_large { Self::Line } else { Self::General }
    }

    /// The scenarios that it prices in the time of one.
    pub fn width(self) -> usize {
        match self {
            Self::Blocking => STRIP,
            Self::Line => LANES,
            Self::Stages | Self::General => BLOCK,
        }
    }
}

/// It has the paper's equations and no others.
fn blocking_has_feature(feature: Feature) -> bool {
    !feature.changes_the_timetable()
}

/// It gives the mean makespan first, and its deviation second.
fn blocking_has_goal(goal: Goal) -> bool {
    goal == Goal::STEADY || goal.criteria().eq([Criterion::mean(Measure::Makespan)])
}

fn line_has_feature(feature: Feature) -> bool {
    match feature {
        Feature::Alternatives
        | Feature::Barred
        | Feature::Feeds
        | Feature::Pools
        | Feature::RunsOn
        | Feature::Precedences
        | Feature::Crew => false,
        Feature::Capacity
        | Feature::Buffers
        | Feature::Changeovers
        | Feature::UncertainChangeovers
        | Feature::Stops
        | Feature::Families
        | Feature::Setups
        | Feature::ReleaseDates
        | Feature::DueDates
        | Feature::Weights => true,
    }
}

/// It works a measure out by [`Measure::add_job`], on ticks. That is right if the measure is a count, or a time that
/// doubles when all times and dates do. A sum of squared delays would not be.
fn line_has_criterion(Criterion { statistic, measure }: Criterion) -> bool {
    let has_measure = match measure {
        Measure::Makespan
        | Measure::Tardiness
        | Measure::MaxTardiness
        | Measure::Late
        | Measure::Flowtime
        | Measure::Changeover => true,
    };
    let has_statistic = match statistic {
        Statistic::Mean | Statistic::Std | Statistic::Quantile(_) | Statistic::Cvar(_) => true,
    };
    has_measure && has_statistic
}
