//! The keys of a recipe that state its sources of chance beside the laws, in and out.

use std::collections::BTreeMap;

use mombo_model::{Breakdowns, Draw, Error, Shop, Variation};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::values::{Count, Short, Time, WrittenLaw};

/// A job and a machine, both from 1, and what holds for them.
type Entry<T> = (Count, Count, T);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Failures {
    mtbf: Time,
    repair: WrittenLaw,
}

#[derive(Default)]
pub(super) struct WrittenVariation {
    pub(super) draw: Option<Draw>,
    pub(super) estimates: Option<Vec<(Count, Count)>>,
    pub(super) spread_draw: Option<Draw>,
    pub(super) bad_day: Option<Time>,
    pub(super) order_variation: Option<Time>,
    pub(super) breakdowns: Option<Short<Option<Failures>>>,
    pub(super) logged_jobs: Option<Vec<Entry<Vec<Count>>>>,
    pub(super) last_sublot: Option<Vec<Entry<Time>>>,
    pub(super) passed: Option<Vec<Entry<Count>>>,
}

impl WrittenVariation {
    pub(super) fn on(self, shop: &Shop) -> Result<Variation, Error> {
        let failures = self.breakdowns.map_or(Vec::new(), |list| list.0);
        if !failures.is_empty() && failures.len() != shop.machines() {
            let cause = format!("\"breakdowns\" has {} entries for {} machines", failures.len(), shop.machines());
            return Err(Error::new(cause, "give one for each machine, with null for one that never fails"));
        }
        let breakdowns = |Failures { mtbf, repair }| Breakdowns { mtbf: mtbf.0, repair: repair.0 };
        let counts = |counts: Vec<Count>| counts.into_iter().map(Count::saturated).collect();
        let estimates = self.estimates.map(|all| all.into_iter().map(|(job, machine)| (job, machine, ())).collect());
        Ok(Variation {
            draw: self.draw.unwrap_or_default(),
            estimates: by_operation(estimates, shop, "estimates", |()| ())?.into_keys().collect(),
            spread_draw: self.spread_draw.unwrap_or_default(),
            order_variation: self.order_variation.map_or(0.0, |deviation| deviation.0),
            bad_day: self.bad_day.map_or(0.0, |deviation| deviation.0),
            breakdowns: (0..).zip(failures).filter_map(|(machine, own)| Some((machine, breakdowns(own?)))).collect(),
            logged_jobs: by_operation(self.logged_jobs, shop, "logged_jobs", counts)?,
            last_sublot: by_operation(self.last_sublot, shop, "last_sublot", |share| share.0)?,
            passed: by_operation(self.passed, shop, "passed", Count::saturated)?,
        })
    }
}

fn by_operation<T, U>(
    entries: Option<Vec<Entry<T>>>,
    shop: &Shop,
    key: &str,
    value: fn(T) -> U,
) -> Result<BTreeMap<usize, U>, Error> {
    let mut map = BTreeMap::new();
    for (Count(job), Count(machine), written) in entries.into_iter().flatten() {
        let exists = (1..=shop.jobs() as u64).contains(&job) && (1..=shop.machines() as u64).contains(&machine);
        if !exists || map.insert((job as usize - 1) * shop.machines() + machine as usize - 1, value(written)).is_some()
        {
            let fault = if exists { " twice" } else { ", which the shop lacks" };
            let cause = format!("\"{key}\" has job {job} on machine {machine}{fault}");
            return Err(Error::new(
                cause,
                "begin each entry with its job and its machine, counted from 1, and give it once",
            ));
        }
    }
    Ok(map)
}

/// The keys that `variation` needs, each with its value.
pub(super) fn written(variation: &Variation, machines: usize) -> impl Iterator<Item = (&'static str, Value)> {
    fn entries<T: Serialize>(map: &BTreeMap<usize, T>, machines: usize) -> Option<Value> {
        let entry =
            |(operation, value): (&usize, &T)| json!([operation / machines + 1, operation % machines + 1, value]);
        (!map.is_empty()).then(|| map.iter().map(entry).collect())
    }
    let written = |known: &Breakdowns| Failures { mtbf: Time(known.mtbf), repair: WrittenLaw(known.repair.clone()) };
    let failures = |machine| json!(variation.breakdowns.get(&machine).map(written));
    let place = |operation: &usize| json!([operation / machines + 1, operation % machines + 1]);
    let keys = [
        ("draw", (variation.draw != Draw::Job).then(|| json!(variation.draw))),
        ("estimates", (!variation.estimates.is_empty()).then(|| variation.estimates.iter().map(place).collect())),
        ("spread_draw", (variation.spread_draw != Draw::Job).then(|| json!(variation.spread_draw))),
        ("order_variation", (variation.order_variation != 0.0).then(|| json!(variation.order_variation))),
        ("bad_day", (variation.bad_day != 0.0).then(|| json!(variation.bad_day))),
        ("breakdowns", (!variation.breakdowns.is_empty()).then(|| (0..machines).map(failures).collect())),
        ("logged_jobs", entries(&variation.logged_jobs, machines)),
        ("last_sublot", entries(&variation.last_sublot, machines)),
        ("passed", entries(&variation.passed, machines)),
    ];
    keys.into_iter().filter_map(|(key, value)| Some((key, value?)))
}
