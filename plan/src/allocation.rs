//! How a solve on one machine keeps to its memory.

use mombo_model::{BLOCK, Error, Instance, option};
use mombo_search::{Footprint, mib_needed, plan_bytes, usable_memory};

/// The least memory for what a plan's orders give in each scenario.
const LEAST_OUTCOME_BYTES: u64 = 4 << 20;

/// What a solve may use.
#[derive(Debug, Clone)]
pub struct Allocation {
    /// The instance, with as many scenarios as fit.
    pub instance: Instance,
    /// The islands that fit.
    pub islands: usize,
    /// The most scenarios that its sample may grow to.
    pub most_scenarios: usize,
    /// For [`ValidationSettings::outcome_bytes`](crate::ValidationSettings::outcome_bytes).
    pub outcome_bytes: u64,
}

/// What the user left to mombo, and may therefore be cut down.
#[derive(Debug, Clone, Copy)]
pub struct Leeway {
    /// The number of scenarios.
    pub scenarios: bool,
    /// The number of islands.
    pub islands: bool,
}

impl Allocation {
    /// For a search of `instance` on `islands` islands, in a process that may take `limit` bytes.
    ///
    /// What does not fit is cut down: first the sample to one block, then the islands, and at last the sample to one
    /// scenario. The islands are gone by the time that the plan is made.
    pub fn within(limit: u64, instance: &Instance, islands: usize, leeway: Leeway) -> Result<Self, Error> {
        let usable = usable_memory(limit);
        let for_plan = plan_bytes(instance);
        let bytes = |footprint: Footprint, islands: usize| {
            footprint.instance + (islands as u64 * footprint.task).max(for_plan + LEAST_OUTCOME_BYTES)
        };
        let samples = if leeway.scenarios { smaller_samples(instance).collect() } else { vec![instance.clone()] };
        let samples: Vec<_> = samples.into_iter().map(|sample| (Footprint::of(&sample, 0), sample)).collect();
        let fewest_islands = if leeway.islands { 1 } else { islands };
        let choices = [BLOCK.min(instance.scenarios()), 1].into_iter().flat_map(|fewest_scenarios| {
            let samples = samples.iter().filter(move |(_, sample)| sample.scenarios() >= fewest_scenarios);
            (fewest_islands..=islands)
                .rev()
                .flat_map(move |islands| samples.clone().map(move |sample| (sample, islands)))
        });

        let mut least = u64::MAX;
        for ((footprint, sample), islands) in choices {
            let needed = bytes(*footprint, islands);
            if needed <= usable {
                // While a sample grows, the old one is held too.
                let growth = (usable - needed) as f64 / needed as f64;
                return Ok(Self {
                    instance: sample.clone(),
                    islands,
                    most_scenarios: (growth * sample.scenarios() as f64) as usize,
                    outcome_bytes: usable - footprint.instance - for_plan,
                });
            }
            least = least.min(needed);
        }
        Err(too_little(limit, least, instance, leeway))
    }
}

/// `instance` itself, and then with ever fewer of its drawn scenarios: in whole blocks, and at last with one.
pub fn smaller_samples(instance: &Instance) -> impl Iterator<Item = Instance> {
    let fewer = |&count: &usize| {
        (count > 1).then(|| (count * 3 / 4 / BLOCK * BLOCK).max(if count > BLOCK { BLOCK } else { 1 }))
    };
    let counts = std::iter::successors(Some(instance.scenarios()), fewer);
    counts.map_while(|count| instance.clone().with_scenarios(count).ok())
}

fn too_little(limit: u64, needed: u64, instance: &Instance, leeway: Leeway) -> Error {
    let cause =
        format!("this search needs {} MiB of memory, and the process may take {}", mib_needed(needed), limit >> 20);
    let other_way = if !leeway.scenarios && instance.scenarios() > 1 {
        format!("lower {}", option("scenarios"))
    } else if !leeway.islands {
        format!("lower {}", option("islands"))
    } else {
        "plan fewer jobs at a time".into()
    };
    Error::new(cause, format!("give its container or its Slurm job more memory, or {other_way}"))
}
