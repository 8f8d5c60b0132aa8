//! The keys that state the shop's rules, in and out.

use std::collections::BTreeMap;

use mombo_model::message::{Result, counted};
use mombo_model::{Error, Family, Job, Rules, Shop, Station, limits, printable};
use serde::de::DeserializeOwned;
use serde_json::json;
use serde_json::value::RawValue;

use super::FORMAT;
use super::machine::{MACHINE_KEYS, Machine};
use super::values::{Count, Short, Time};

/// Each key, and how to write it.
pub(super) const KEYS: [(&str, &str); 11] = [
    ("line", r#"give a list with an object for each machine, as in [{"buffer": 1}, {"capacity": 2}]"#),
    ("families", "give a list with each job's family, counted from 1"),
    ("family_names", "give a list with each family's name"),
    ("setups", "give a list for each job, with a time for each machine"),
    ("release", "give a list with a time for each job"),
    ("due", "give a list with a time or null for each job"),
    ("weights", "give a list with a number for each job"),
    ("after", "give a list for each job, with the jobs that it waits for, counted from 1"),
    ("crew", "give how many changeovers can be made at once"),
    ("pinned", "give a list for each machine, with the jobs that it begins with, counted from 1"),
    ("goal", r#"give a list of one or two criteria, as in ["mean:tardiness", "mean:makespan"]"#),
];
/// Those that came with format 3.
pub(super) const LIST_KEYS: [&str; 3] = ["after", "crew", "pinned"];

/// The values of [`KEYS`], unread: whether they count depends on the format, which may come after them.
#[derive(Default)]
pub(super) struct Unread(pub(super) BTreeMap<&'static str, Box<RawValue>>);

impl Unread {
    /// A key's value. `null` is as good as none.
    pub(super) fn value<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let help = KEYS.iter().find(|known| known.0 == key).map_or("", |known| known.1);
        self.0.get(key).map_or(Ok(None), |raw| parse(raw, help).map_err(in_key(key)))
    }

    fn list<T: DeserializeOwned>(&self, key: &str, wanted: usize, each: &str) -> Result<Vec<T>> {
        let list = self.value::<Short<T>>(key)?.map(|list| list.0).unwrap_or_default();
        if !list.is_empty() {
            check_length(list.len(), wanted, each).map_err(in_key(key))?;
        }
        Ok(list)
    }

    /// `shop` under these rules. `barred` marks the times that are null under the key `times_key`.
    pub(super) fn rules(&self, shop: Shop, barred: Vec<bool>, times_key: &str, format: u64) -> Result<Shop> {
        let (jobs, machines) = (shop.jobs(), shop.machines());
        let times = |key| Ok::<_, Error>(self.list(key, jobs, "job")?.into_iter().map(|Time(time)| time).collect());
        let family =
            |(job, number)| family(number).map_err(|error| in_key("families")(error.within(format_args!("job {job}"))));
        let families = (1..).zip(self.list("families", jobs, "job")?).map(family).collect::<Result<_>>()?;
        let family_names = self.value::<Short<String>>("family_names")?.map(|names| names.0).unwrap_or_default();

        // The model checks all rules at once, so each key is added in turn for its errors to name it. The machines come
        // early, since the limits depend on their stages.
        let check = |rules: &Rules, key| shop.clone().with_rules(rules.clone()).map_err(in_key(key));
        let mut rules = Rules { families, family_names, ..Rules::default() };
        check(&rules, "family_names")?;
        rules.crew = self.value("crew")?.map_or(0, Count::saturated);
        check(&rules, "crew")?;
        rules.stations = self.stations(machines, format)?;
        // What a machine must feed depends on the stages that a job skips, so the two are checked together.
        let has_job_without_machine = barred.chunks(machines).any(|row| !row.contains(&false));
        rules.barred = barred;
        check(&rules, if has_job_without_machine { times_key } else { "line" })?;
        rules.setups = self.setups(jobs, machines)?;
        check(&rules, "setups")?;
        rules.release = times("release")?;
        check(&rules, "release")?;
        rules.due = self.list::<Option<Time>>("due", jobs, "job")?.into_iter().map(|due| Some(due?.0)).collect();
        check(&rules, "due")?;
        rules.weights = times("weights")?;
        check(&rules, "weights")?;
        rules.after = job_lists(self.list("after", jobs, "job")?).map_err(in_key("after"))?;
        check(&rules, "after")
    }

    /// The jobs that are pinned to each machine.
    pub(super) fn pinned(&self, machines: usize) -> Result<Vec<Vec<Job>>> {
        job_lists(self.list("pinned", machines, "machine")?).map_err(in_key("pinned"))
    }

    fn setups(&self, jobs: usize, machines: usize) -> Result<Vec<f64>> {
        let mut setups = Vec::new();
        for (job, Short(row)) in (1..).zip(self.list::<Short<Time>>("setups", jobs, "job")?) {
            check_length(row.len(), machines, "machine")
                .map_err(|error| in_key("setups")(error.within(format_args!("job {job}"))))?;
            setups.extend(row.into_iter().map(|Time(time)| time));
        }
        Ok(setups)
    }

    fn stations(&self, machines: usize, format: u64) -> Result<Vec<Station>> {
        let mut last_stage = None;
        let mut station = |machine: u64, raw: &RawValue| {
            let written = parse::<Option<Machine>>(raw, MACHINE_KEYS)?.unwrap_or_default();
            if let Some(key) = written.key_of_format_3().filter(|_| format < FORMAT) {
                return Err(needs_newest_format(key, format));
            }
            let stage = written.stage.map_or(machine, |Count(stage)| stage);
            match last_stage.replace(stage) {
                Some(last) if last > stage => Err(Error::new(
                    format!("its stage {stage} comes behind stage {last}"),
                    "list the machines stage by stage, and give each its stage",
                )),
                last => written.into_station(last == Some(stage)),
            }
        };
        let placed = |(machine, raw): (u64, Box<RawValue>)| {
            station(machine, &raw).map_err(|error| error.at(format_args!("key \"line\", machine {machine}")))
        };
        (1..).zip(self.list("line", machines, "machine")?).map(placed).collect()
    }
}

/// A release that reads only `format` would drop such a rule, or refuse it with no word of why.
pub(super) fn needs_newest_format(key: &str, format: u64) -> Error {
    Error::new(
        format!("the key \"{key}\" is not of format {format}"),
        format!("write \"format\": {FORMAT}, or leave the key out"),
    )
}

/// The keys that `rules` need, each with its value. This is how rules reach a worker and the state, so it names every
/// field: a new rule does not compile until it is written. A barred machine is a null among the times.
pub(super) fn written(rules: &Rules) -> serde_json::Result<Vec<(&'static str, String)>> {
    let Rules { stations, families, family_names, setups, release, due, weights, barred: _, after, crew } = rules;
    let times = |times: &[f64]| json!(times.iter().copied().map(Time).collect::<Vec<_>>());
    let lists = [
        ("families", json!(families.iter().map(|&family| u32::from(family) + 1).collect::<Vec<_>>())),
        ("family_names", json!(family_names)),
        ("setups", setups.chunks(stations.len()).map(times).collect()),
        ("release", times(release)),
        ("due", due.iter().map(|due| json!(due.map(Time))).collect()),
        ("weights", times(weights)),
        ("after", after.iter().map(|jobs| numbers(jobs)).collect()),
    ];
    let mut keys = Vec::new();
    if stations.iter().any(|station| *station != Station::default()) {
        let (has_stages, stage_of) = (stations.iter().any(|station| station.is_alternative), rules.stage_numbers());
        let written = |(machine, station): (usize, _)| Machine::of(station, has_stages.then(|| stage_of[machine]));
        let machines = stations.iter().enumerate().map(|machine| serde_json::to_string(&written(machine)));
        let lines = machines.collect::<serde_json::Result<Vec<_>>>()?.join(",\n    ");
        keys.push(("line", format!("[\n    {lines}\n  ]")));
    }
    keys.extend(lists.into_iter().filter(|(_, list)| *list != json!([])).map(|(key, list)| (key, list.to_string())));
    keys.extend((*crew > 0).then(|| ("crew", crew.to_string())));
    Ok(keys)
}

/// The jobs that a file counts from 1.
pub(super) fn jobs(numbers: Vec<Count>) -> Result<Vec<Job>> {
    let job = |Count(number)| match number.checked_sub(1).map(Job::try_from) {
        Some(Ok(job)) => Ok(job),
        _ => Err(Error::new(format!("there is no job {number}"), "count jobs from 1")),
    };
    numbers.into_iter().map(job).collect()
}

/// The same for several lists, of which a `null` is an empty one.
fn job_lists(lists: Vec<Option<Short<Count>>>) -> Result<Vec<Vec<Job>>> {
    lists.into_iter().map(|list| list.map_or(Ok(Vec::new()), |Short(numbers)| jobs(numbers))).collect()
}

/// Jobs as a file counts them.
pub(super) fn numbers(jobs: &[Job]) -> Vec<u32> {
    jobs.iter().map(|&job| u32::from(job) + 1).collect()
}

fn parse<T: DeserializeOwned>(raw: &RawValue, help: &str) -> Result<T> {
    serde_json::from_str(raw.get()).map_err(|error| Error::new(cause_of(&error), help))
}

/// What serde says, in JSON's words and without its place.
pub(super) fn cause_of(error: &serde_json::Error) -> String {
    let message = printable(&error.to_string()).replace("expected f64", "expected a number");
    let message = message.replace("unknown field", "unknown key").replace("missing field", "missing key");
    message.rsplit_once(" at line ").map_or(&*message, |(said, _)| said).chars().take(200).collect()
}

pub(super) fn check_length(length: usize, wanted: usize, each: &str) -> Result<(), Error> {
    let cause = || format!("the list has a length of {length}, for {}", counted(wanted, each));
    if length == wanted { Ok(()) } else { Err(Error::new(cause(), format!("give it one entry for each {each}"))) }
}

pub(super) fn family(Count(number): Count) -> Result<Family, Error> {
    let unknown =
        || Error::new(format!("there is no family {number}"), format!("count families from 1, up to {}", limits::JOBS));
    (1..=limits::JOBS as u64).contains(&number).then(|| (number - 1) as Family).ok_or_else(unknown)
}

pub(super) fn in_key<E: Into<Error>>(key: &str) -> impl Fn(E) -> Error {
    move |error| error.into().at(format_args!("key \"{key}\""))
}
