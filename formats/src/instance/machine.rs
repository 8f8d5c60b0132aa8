//! One machine's object in the list `line`, in and out.

use mombo_model::{Buffer, Calendar, Changeovers, Error, Family, Repeating, Station, limits};
use serde::{Deserialize, Serialize};

use super::line::{check_length, family};
use super::values::{Count, Short, Time, WrittenLaw};

/// How to write one.
pub(super) const MACHINE_KEYS: &str = concat!(
    r#"a machine may have "capacity": 2, "buffer": 1, "changeovers": [[0, 7], [9, 0]], "set_for": 2, "#,
    r#""stops": [[20, 25]], "repeating": {"every": 480, "stops": [[240, 270]]}, "#,
    r#""stage": 1, "feeds": [3, 4], "count": 2, "runs_on": true and "crew": true"#,
);

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Machine {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) stage: Option<Count>,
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

impl Machine {
    pub(super) fn key_of_format_3(&self) -> Option<&'static str> {
        let keys = [
            ("stage", self.stage.is_some()),
            ("feeds", self.feeds.is_some()),
            ("count", self.count.is_some()),
            ("runs_on", self.runs_on.is_some()),
            ("crew", self.crew.is_some()),
        ];
        keys.into_iter().find_map(|(key, is_given)| is_given.then_some(key))
    }

    pub(super) fn into_station(self, is_alternative: bool) -> Result<Station, Error> {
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

    pub(super) fn of(station: &Station, stage: Option<usize>) -> Self {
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
