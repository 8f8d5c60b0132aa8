//! The rows of the charts: a list for each machine and for the crew, and a lane for each of their members.

use mombo_model::Instance;
use mombo_present::Places;
use serde::Serialize;

/// A machine, a pool or the crew.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct List {
    name: String,
    /// The name of its stage, or the crew's. Empty on a single line.
    group: String,
    /// How its members share its work, if it has several.
    rule: Option<String>,
}

/// A single machine, one of a pool, or one of the crew.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Lane {
    name: String,
    /// As its list's.
    group: String,
    /// None for the crew.
    pub(super) machine: Option<usize>,
}

/// One for each machine, and then the crew's if there is one. A job is called `noun`.
pub(super) fn lists(instance: &Instance, noun: &str) -> Vec<List> {
    let (places, shop) = (Places::new(instance), instance.shop());
    let machines = groups(instance).into_iter().enumerate().map(|(machine, group)| List {
        name: places.machine(machine),
        group,
        rule: places.pool_rule(machine, noun),
    });
    let crew = List { name: places.crew(), group: places.crew(), rule: places.crew_rule() };
    machines.chain((shop.rules().crew > 0).then_some(crew)).collect()
}

/// The members of each of those in turn, but no more than could ever have work.
pub(super) fn lanes(instance: &Instance) -> Vec<Lane> {
    let (places, shop, mut lanes) = (Places::new(instance), instance.shop(), Vec::new());
    for (machine, (station, group)) in shop.rules().stations.iter().zip(groups(instance)).enumerate() {
        for member in (0..station.count).take(shop.jobs()) {
            let name = places.pool_member(machine, member);
            lanes.push(Lane { name, group: group.clone(), machine: Some(machine) });
        }
    }
    for member in (0..shop.rules().crew).take(shop.operations()) {
        lanes.push(Lane { name: places.crew_member(member), group: places.crew(), machine: None });
    }
    lanes
}

/// Each machine's group.
fn groups(instance: &Instance) -> Vec<String> {
    let (places, shop) = (Places::new(instance), instance.shop());
    let name = |stage| if shop.has_lists() { places.stage(stage) } else { String::new() };
    shop.rules().stage_numbers().into_iter().map(name).collect()
}
