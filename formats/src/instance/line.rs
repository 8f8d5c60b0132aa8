//! The keys that state the shop's rules, in and out.

use std::collections::BTreeMap;

use mombo_model::message::{Result, counted};
use mombo_model::{
    Buffer, Calendar, Changeovers, Error, Family, Job, Repeating, Rules, Shop, Station, limits, printable,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use super::values::{Count, Short, Time, WrittenLaw};

/// Each key, and how to write it.
pub(super) const KEYS: [(&str, &str); 10] = [
    ("line", r#"give a list with an object for each machine, as in [{"buffer": 1}, {"capacity": 2}]"#),
    ("families", "give a list with each job's family, counted from 1"),
    ("family_names", "give a list with each family's name"),
    ("setups", "give a list for each job, with a time for each machine"),
    ("release", "give a list with a time for each job"),
    ("due", "give a list with a time or null for each job"),
    ("weights", "give a list with a number for each job"),
    ("after", "give a list for each job, with the jobs that it waits for, counted from 1"),
    ("crew", "give how many changeovers can be made at once"),
    ("goal", r#"give a list of one or two criteria, as in ["mean:tardiness", "mean:makespan"]"#),
];
const MACHINE_KEYS: &str = concat!(
    r#"a machine may have "capacity": 2, "buffer": 1, "changeovers": [[0, 7], [9, 0]], "set_for": 2, "#,
    r#""stops": [[20, 25]], "repeating": {"every": 480, "stops": [[240, 270]]}, "#,
    r#""stage": 1, "feeds": [3, 4], "count": 2, "runs_on": true and "crew": true"#,
);

/// The values of [`KEYS`], unread: whether they count depends on the format, which may come after them.
#[derive(Default)]
pub(super) struct Unread(pub(super) BTreeMap<&'static str, Box<RawValue>>);

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Machine {
    #[serde(skip_serializing_if = "Option::is_none")]
    stage: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    feeds: Option<Short<Count>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    runs_on: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crew: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    buffer: Option<Buffer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changeovers: Option<Short<Short<WrittenLaw>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    set_for: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stops: Option<Vec<[Time; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeating: Option<Pattern>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pattern {
    every: Time,
    stops: Vec<[Time; 2]>,
}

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

    /// `shop` under these rules. `barred` marks the times that are null.
    pub(super) fn rules(&self, shop: Shop, barred: Vec<bool>) -> Result<Shop> {
        let (jobs, machines) = (shop.jobs(), shop.machines());
        let times = |key| Ok::<_, Error>(self.list(key, jobs, "job")?.into_iter().map(|Time(time)| time).collect());
        let family =
            |(job, number)| family(number).map_err(|error| in_key("families")(error.within(format_args!("job {job}"))));
        let mut setups = Vec::new();
        for (job, Short(row)) in (1..).zip(self.list::<Short<Time>>("setups", jobs, "job")?) {
            check_length(row.len(), machines, "machine")
                .map_err(|error| in_key("setups")(error.within(format_args!("job {job}"))))?;
            setups.extend(row.into_iter().map(|Time(time)| time));
        }
        let mut last_stage = None;
        let station = |(machine, raw): (u64, Box<RawValue>)| {
            let station = parse::<Option<Machine>>(&raw, MACHINE_KEYS).and_then(|written| {
                let written = written.unwrap_or_default();
                let stage = written.stage.map_or(machine, |Count(stage)| stage);
                match last_stage.replace(stage) {
                    Some(last) if last > stage => Err(Error::new(
                        format!("its stage {stage} comes behind stage {last}"),
                        "list the machines stage by stage, and give each its stage",
                    )),
                    last => written.into_station(last == Some(stage)),
                }
            });
            station.map_err(|error| error.at(format_args!("key \"line\", machine {machine}")))
        };
        let families = (1..).zip(self.list("families", jobs, "job")?).map(family).collect::<Result<_>>()?;
        let family_names = self.value::<Short<String>>("family_names")?.map(|names| names.0).unwrap_or_default();

        // The model checks all rules at once, so each key is added in turn for its errors to name it.
        let check = |rules: &Rules, key| shop.clone().with_rules(rules.clone()).map_err(in_key(key));
        let mut rules = Rules { families, family_names, ..Rules::default() };
        check(&rules, "family_names")?;
        rules.setups = setups;
        check(&rules, "setups")?;
        rules.release = times("release")?;
        check(&rules, "release")?;
        rules.due = self.list::<Option<Time>>("due", jobs, "job")?.into_iter().map(|due| Some(due?.0)).collect();
        check(&rules, "due")?;
        rules.weights = times("weights")?;
        check(&rules, "weights")?;
        let after = self.list::<Option<Short<Count>>>("after", jobs, "job")?.into_iter();
        let after = after.map(|numbers| self::jobs(numbers.map_or(Vec::new(), |Short(numbers)| numbers)));
        rules.after = after.collect::<Result<_>>().map_err(in_key("after"))?;
        check(&rules, "after")?;
        rules.crew = self.value("crew")?.map_or(0, Count::saturated);
        check(&rules, "crew")?;
        rules.stations = (1..).zip(self.list("line", machines, "machine")?).map(station).collect::<Result<_>>()?;
        rules.barred = barred;
        check(&rules, "line")
    }
}

impl Machine {
    fn into_station(self, is_alternative: bool) -> Result<Station, Error> {
        let times = |stops: Vec<[Time; 2]>| stops.into_iter().map(|stop| stop.map(|Time(time)| time)).collect();
        let matrix = |Short(rows): Short<Short<WrittenLaw>>| {
            for (family, row) in (1..).zip(&rows) {
                check_length(row.0.len(), rows.len(), "row")
                    .map_err(|error| error.within(format_args!("row {family} of its changeovers")))?;
            }
            Changeovers::new(rows.len(), rows.into_iter().flat_map(|row| row.0).map(|law| law.0))
        };
        let repeating = self.repeating.map(|pattern| Repeating { every: pattern.every.0, stops: times(pattern.stops) });
        let fed = |Count(number)| {
            let machine = (1..=limits::MACHINES as u64).contains(&number).then(|| number as usize - 1);
            machine.ok_or_else(|| Error::new(format!("there is no machine {number} to feed"), "count machines from 1"))
        };
        Ok(Station {
            is_alternative,
            feeds: self.feeds.map(|Short(numbers)| numbers.into_iter().map(fed).collect()).transpose()?,
            count: self.count.map_or(1, Count::saturated),
            runs_on: self.runs_on == Some(true),
            needs_crew: self.crew == Some(true),
            capacity: self.capacity.map_or(1, Count::saturated),
            buffer: self.buffer,
            changeovers: self.changeovers.map(matrix).transpose()?,
            set_for: self.set_for.map(family).transpose().map_err(|error| error.within("set_for"))?,
            calendar: Calendar::new(times(self.stops.unwrap_or_default()), repeating)?,
        })
    }

    fn of(station: &Station, stage: Option<usize>) -> Self {
        let Station {
            capacity,
            buffer,
            changeovers,
            set_for,
            calendar,
            is_alternative: _,
            feeds,
            count,
            runs_on,
            needs_crew,
        } = station;
        let number = |index: usize| Count(index as u64 + 1);
        let times = |stops: &[[f64; 2]]| stops.iter().map(|stop| stop.map(Time)).collect::<Vec<_>>();
        let matrix = |matrix: &Changeovers| {
            let families = || 0..matrix.families() as Family;
            let row = |from| Short(families().map(|to| WrittenLaw(matrix.law(from, to))).collect());
            Short(families().map(row).collect())
        };
        let pattern = |repeating: &Repeating| Pattern { every: Time(repeating.every), stops: times(&repeating.stops) };
        Self {
            stage: stage.map(number),
            feeds: feeds.as_ref().map(|fed| Short(fed.iter().copied().map(number).collect())),
            count: (*count != 1).then(|| Count(u64::from(*count))),
            runs_on: runs_on.then_some(true),
            crew: needs_crew.then_some(true),
            capacity: (*capacity != 1).then(|| Count(u64::from(*capacity))),
            buffer: *buffer,
            changeovers: changeovers.as_ref().map(matrix),
            set_for: set_for.map(|family| Count(u64::from(family) + 1)),
            stops: Some(times(calendar.stops())).filter(|stops| !stops.is_empty()),
            repeating: calendar.repeating().map(pattern),
        }
    }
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
        let has_stages = stations.iter().any(|station| station.is_alternative);
        let written = |(machine, station)| Machine::of(station, has_stages.then(|| rules.stage_of(machine)));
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

fn check_length(length: usize, wanted: usize, each: &str) -> Result<(), Error> {
    let cause = || format!("the list has a length of {length}, for {}", counted(wanted, each));
    if length == wanted { Ok(()) } else { Err(Error::new(cause(), format!("give it one entry for each {each}"))) }
}

fn family(Count(number): Count) -> Result<Family, Error> {
    let unknown =
        || Error::new(format!("there is no family {number}"), format!("count families from 1, up to {}", limits::JOBS));
    (1..=limits::JOBS as u64).contains(&number).then(|| (number - 1) as Family).ok_or_else(unknown)
}

pub(super) fn in_key<E: Into<Error>>(key: &str) -> impl Fn(E) -> Error {
    move |error| error.into().at(format_args!("key \"{key}\""))
}
