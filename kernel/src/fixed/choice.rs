//! Which shops have a path for fixed times. As for the engines, no match has a wildcard arm.

use std::ops::Range;

use mombo_model::{Criterion, Feature, Goal, Job, Measure, Rules, Shop, Statistic};

use super::orders::MOST_JOBS;

/// With more visits, or more machines in a stage, one step would keep a search from pausing for too long.
const MOST_VISITS: usize = 40_000;
const MOST_MACHINES: u32 = 64;

/// How the machines of a shop with fixed times are linked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum FixedLayout {
    /// Lines that share nothing, with a store or no buffer behind each machine. These are each line's machines.
    Lines(Vec<Vec<usize>>),
    /// Stages with stores between them, where a job may go on to any machine.
    Hybrid,
}

impl FixedLayout {
    /// Nothing if the shop or the goal needs the general search.
    pub(super) fn choose(shop: &Shop, goal: Goal) -> Option<Self> {
        let rules = shop.rules();
        let machines = |stage: Range<usize>| rules.stations[stage].iter().map(|station| station.count).sum();
        let is_small = shop.jobs() <= MOST_JOBS
            && shop.jobs() * rules.stages().count() <= MOST_VISITS
            && rules.stages().map(machines).all(|machines: u32| machines <= MOST_MACHINES);
        let has_whole_jobs = shop.sublots().iter().all(|&sublots| sublots == 1);
        if !is_small || !has_whole_jobs || !asks_for_makespan_alone(goal) {
            return None;
        }
        let features = rules.features();
        if shop.has_lists() && features.iter().copied().all(hybrid_has_feature) && !rules.can_block() {
            return Some(Self::Hybrid);
        }
        let has_queues = rules.stations.iter().any(|station| station.places_behind().is_some_and(|places| places > 0));
        if features.into_iter().all(lines_have_feature) && !has_queues && !has_skipped_stages(shop) {
            return lines(rules).filter(|lines| lines.len() > 1 || !shop.has_lists()).map(Self::Lines);
        }
        None
    }
}

/// In one scenario, every statistic of a measure is that measure, but for the deviation, which is always 0.
fn asks_for_makespan_alone(goal: Goal) -> bool {
    let varies = |criterion: &Criterion| match criterion.statistic {
        Statistic::Mean | Statistic::Quantile(_) | Statistic::Cvar(_) => true,
        Statistic::Std => false,
    };
    let is_makespan = |criterion: Criterion| match criterion.measure {
        Measure::Makespan => true,
        Measure::Tardiness | Measure::MaxTardiness | Measure::Late | Measure::Flowtime | Measure::Changeover => false,
    };
    varies(&goal.first()) && goal.criteria().filter(varies).all(is_makespan)
}

fn hybrid_has_feature(feature: Feature) -> bool {
    match feature {
        Feature::Buffers | Feature::Alternatives | Feature::Barred | Feature::Pools | Feature::ReleaseDates => true,
        Feature::Families | Feature::DueDates | Feature::Weights => true,
        Feature::Feeds
        | Feature::Capacity
        | Feature::Changeovers
        | Feature::UncertainChangeovers
        | Feature::Setups
        | Feature::Stops
        | Feature::RunsOn
        | Feature::Precedences
        | Feature::Crew => false,
    }
}

fn lines_have_feature(feature: Feature) -> bool {
    match feature {
        Feature::Buffers | Feature::Alternatives | Feature::Barred | Feature::Feeds => true,
        Feature::Families | Feature::DueDates | Feature::Weights => true,
        Feature::Pools
        | Feature::ReleaseDates
        | Feature::Capacity
        | Feature::Changeovers
        | Feature::UncertainChangeovers
        | Feature::Setups
        | Feature::Stops
        | Feature::RunsOn
        | Feature::Precedences
        | Feature::Crew => false,
    }
}

fn has_skipped_stages(shop: &Shop) -> bool {
    let rules = shop.rules();
    let skips = |job| rules.stages().any(|mut stage| !stage.any(|machine| rules.may_use(job, machine)));
    (0..shop.jobs() as Job).any(skips)
}

/// The machines of each line, if every machine is on just one.
fn lines(rules: &Rules) -> Option<Vec<Vec<usize>>> {
    let mut stages = rules.stages();
    let mut lines: Vec<Vec<usize>> = stages.next()?.map(|machine| vec![machine]).collect();
    for stage in stages {
        for line in &mut lines {
            let last = line[line.len() - 1];
            let fed: Vec<usize> = stage.clone().filter(|&next| rules.feeds(last, next)).collect();
            let &[next] = &fed[..] else { return None };
            line.push(next);
        }
        let is_fed = |machine| lines.iter().any(|line| line.last() == Some(&machine));
        if stage.len() != lines.len() || !stage.clone().all(is_fed) {
            return None;
        }
    }
    Some(lines)
}
