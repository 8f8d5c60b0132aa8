//! How long a search may run.

use mombo_kernel::EngineKind;
use mombo_model::limits;
use mombo_model::{Instance, Shop};
use serde::{Deserialize, Serialize};

/// A sample that is sized from the budget has at most so many groups of scenarios, and grows only within so many times.
const MOST_GROUPS: usize = 64;
const MOST_TIMES: usize = 8_000_000;
/// It has at least so many scenarios.
const FEWEST: usize = 64;

/// A limit on a search. Whoever steps the search says which clock the seconds are on.
#[derive(Debug, Clone, Copy, PartialEq)]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sizing {
    operations: usize,
    group: usize,
    least: usize,
    most: usize,
}

impl Sizing {
    /// None if the instance lists or states its scenarios.
    pub fn of(instance: &Instance) -> Option<Self> {
        let (shop, rows) = (instance.shop(), instance.rows());
        // The more a scenario costs an engine, the fewer it prices at once.
        let group = EngineKind::choose(shop, rows, FEWEST, instance.goal()).width();
        let least = FEWEST.div_ceil(group);
        let most = (MOST_TIMES / rows / group).clamp(least, MOST_GROUPS);
        let [least, most] = [least, most].map(|groups| (groups * group).min(limits::most_scenarios(rows)));
        instance.is_open().then_some(Self { operations: shop.operations(), group, least, most })
    }

    /// For `seconds` of one thread.
    pub fn scenarios(self, seconds: f64) -> usize {
        // More time is split evenly between more steps and more scenarios. A tenth of the paper's budget buys five groups.
        let alpha = 1000.0 * seconds / self.operations as f64;
        ((alpha * 8.0).sqrt().round() as usize).saturating_mul(self.group).clamp(self.least, self.most)
    }
}
