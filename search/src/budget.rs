//! How long a search may run.

use mombo_kernel::EngineKind;
use mombo_model::{BLOCK, Instance, Shop, limits};
use serde::{Deserialize, Serialize};

use crate::cost::Cost;

/// A sample that is sized from the budget has at most so many groups of scenarios, and grows only within so many times.
const MOST_GROUPS: usize = 64;
const MOST_TIMES: usize = 8_000_000;
/// It has at least so many scenarios, unless they would take too long.
const FEWEST: usize = 64;
/// The seconds that one order may take on those, and on a larger sample.
const ORDER_ON_FEWEST: f64 = 0.05;
const ORDER_ON_MOST: f64 = 0.01;
/// Drawing it may take this share of the budget, or so many seconds if that is more.
const DRAWING_SHARE: f64 = 0.1;
const DRAWING_SECONDS: f64 = 0.5;

/// A limit on a search. Whoever steps the search says which clock the seconds are on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Budget {
    /// So many seconds.
    Seconds(f64),
    /// So many orders priced on all scenarios. On one machine, the outcome is then the same whatever its CPU, kernel
    /// and threads.
    Evaluations(u64),
}

impl Budget {
    /// The paper's budget: `alpha` × jobs × machines milliseconds.
    pub fn alpha(alpha: f64, shop: &Shop) -> Self {
        Self::Seconds(alpha * shop.operations() as f64 / 1000.0)
    }

    /// The part of this budget that falls to one of several islands. Evaluations are split; time runs for all at once.
    pub fn share(self, island: usize, islands: usize) -> Self {
        match self {
            Self::Seconds(_) => self,
            Self::Evaluations(total) => {
                Self::Evaluations(total / islands as u64 + u64::from((island as u64) < total % islands as u64))
            }
        }
    }

    /// The seconds, or for evaluations about how long they take on an ordinary CPU. It never depends on this one.
    pub fn nominal_seconds(self, shop: &Shop) -> f64 {
        match self {
            Self::Seconds(seconds) => seconds,
            Self::Evaluations(evaluations) => evaluations as f64 * shop.machines() as f64 * 100e-9,
        }
    }

    /// Settles the number of scenarios to suit this budget, unless the instance lists or states them.
    pub fn fit(self, instance: Instance) -> Instance {
        let Some(sizing) = Sizing::of(&instance) else { return instance };
        let count = sizing.scenarios(self.nominal_seconds(instance.shop()));
        instance.with_scenarios(count).expect("the count is within the limits")
    }
}

/// How many scenarios of one instance are worth searching in so much time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Sizing {
    /// Jobs × machines, or more on a line that is as slow as a larger one.
    operations: usize,
    /// The scenarios that the engine prices in the time of one.
    group: usize,
    least: usize,
    most: usize,
    /// To draw one scenario and hash it.
    #[serde(default)]
    scenario_seconds: f64,
}

impl Sizing {
    /// None if the instance lists or states its scenarios.
    pub fn of(instance: &Instance) -> Option<Self> {
        if !instance.is_open() {
            return None;
        }
        let (shop, rows, cost) = (instance.shop(), instance.rows(), Cost::of(instance));
        let group = EngineKind::choose(shop, rows, FEWEST, instance.goal()).width();
        let priced_in = |seconds: f64| match (seconds / cost.search(BLOCK)) as usize {
            0 => 1,
            _ => whole(((seconds / cost.search(group)).min(MOST_GROUPS as f64) * group as f64) as usize, group),
        };
        let least = FEWEST.next_multiple_of(group).min(priced_in(ORDER_ON_FEWEST)).min(limits::most_scenarios(rows));
        let held = MOST_TIMES / (rows + instance.tabled_changeovers()) / group * group;
        let most = held.min(priced_in(ORDER_ON_MOST)).max(least);
        let operations = (shop.operations() as f64 * cost.search_slowdown()) as usize;
        Some(Self { operations, group, least, most, scenario_seconds: cost.prepare(1) })
    }

    /// For `seconds` of one thread.
    pub fn scenarios(self, seconds: f64) -> usize {
        // More time is split evenly between more steps and more scenarios. A tenth of the paper's budget buys five groups.
        let alpha = 1000.0 * seconds / self.operations as f64;
        let worthwhile = ((alpha * 8.0).sqrt().round() as usize).saturating_mul(self.group);
        let drawn = (DRAWING_SHARE * seconds).max(DRAWING_SECONDS) / self.scenario_seconds;
        worthwhile.clamp(self.least, self.most).min(whole(drawn as usize, self.group))
    }

    /// The same for a sample that grows in the middle of a search. That cannot be broken off, so it must be drawn at once.
    pub fn scenarios_at_once(self, seconds: f64) -> usize {
        let at_once = Cost::drawn_at_once(self.scenario_seconds);
        self.scenarios(seconds).min(whole(at_once, self.group))
    }

    /// With at most so many scenarios.
    pub fn up_to(self, scenarios: usize) -> Self {
        let most = self.most.min(whole(scenarios, self.group));
        Self { least: self.least.min(most), most, ..self }
    }
}

/// At most `count` scenarios, and at least one: in whole groups if there is one, or else in whole blocks.
fn whole(count: usize, group: usize) -> usize {
    let step = [group, BLOCK].into_iter().find(|&step| step <= count).unwrap_or(1);
    (count / step * step).max(1)
}
