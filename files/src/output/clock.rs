//! The shop's times as lengths and as times of day.

use std::str::FromStr;

use jiff::civil::{Date, DateTime, Time};
use mombo_model::{ModelError, printable};

use crate::input::{self, Unit};

/// A time of day on the shop's own clock, with or without its date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WallTime {
    /// On 1 January 1970 if no date was given.
    at: DateTime,
    dated: bool,
}

const DAY: f64 = 86_400.0;
const EPOCH: DateTime = Date::constant(1970, 1, 1).at(0, 0, 0, 0);

impl FromStr for WallTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().replacen('T', " ", 1);
        let dated =
            ["%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S"].iter().find_map(|form| DateTime::strptime(form, &text).ok());
        let undated = || ["%H:%M", "%H:%M:%S"].iter().find_map(|form| Time::strptime(form, &text).ok());
        match dated.or_else(|| undated().map(|time| EPOCH.date().to_datetime(time))) {
            Some(at) if at.year() >= 1970 => Ok(Self { at, dated: dated.is_some() }),
            _ => Err("write a time of day (06:00), or a date and a time (\"2027-03-01 06:00\")".into()),
        }
    }
}

impl WallTime {
    /// Seconds since 1970 began.
    pub fn seconds(self) -> f64 {
        self.at.duration_since(EPOCH).as_secs_f64()
    }

    /// Whether it has a date.
    pub fn is_dated(self) -> bool {
        self.dated
    }

    /// In full, as it is read: `2027-03-01 06:00:00`, or `06:00:00` where there is no date.
    pub fn stamp(self) -> String {
        self.at.strftime(if self.dated { "%Y-%m-%d %H:%M:%S" } else { "%H:%M:%S" }).to_string()
    }
}

/// Puts the times of an instance into words: in its unit, and by the clock if the start is known.
#[derive(Debug, Clone)]
pub struct Clock {
    symbol: Option<String>,
    unit: Option<Unit>,
    start: Option<WallTime>,
}

impl Clock {
    /// For times in `unit`, with no start.
    pub fn new(unit: Option<&str>) -> Self {
        Self { symbol: unit.map(printable), unit: unit.and_then(Unit::named), start: None }
    }

    /// Counts from `start`, which needs a unit.
    pub fn starting(self, start: WallTime) -> Result<Self, ModelError> {
        if self.unit.is_none() {
            let help = "say what they are in, for example with --unit min";
            return Err(ModelError::new("the times have no unit, so they cannot be put on a clock", help));
        }
        Ok(Self { start: Some(start), ..self })
    }

    /// Reads a deadline as the time allowed. With a start, `14:00` is the next time that the clock shows it.
    pub fn deadline(&self, text: &str) -> Result<f64, ModelError> {
        let refuse = |cause: &str, help: &str| Err(ModelError::new(format!("{text:?} {cause}"), help));
        let allowed = match (text.parse::<WallTime>(), self.start.zip(self.unit_seconds())) {
            (Ok(end), Some((start, unit))) if !end.dated => {
                (DAY - (start.seconds() - end.seconds()).rem_euclid(DAY)) / unit
            }
            (Ok(end), Some((start, unit))) if start.dated => (end.seconds() - start.seconds()) / unit,
            (Ok(end), _) if end.dated => {
                return refuse("has a date, but the start has none", "add a dated start: --start \"2027-03-01 06:00\"");
            }
            (Ok(_), None) if text.matches(':').count() == 1 => {
                let help = "for a time of day add --start; for a length of time write it like 7h30min";
                return refuse("could be a time of day or a length of time", help);
            }
            _ => input::duration(text, self.unit)?,
        };
        if allowed > 0.0 { Ok(allowed) } else { refuse("is not after the start", "give a later deadline") }
    }

    /// The unit as the instance states it.
    pub fn symbol(&self) -> Option<&str> {
        self.symbol.as_deref()
    }

    /// The length of the unit, if it is one of time.
    pub fn unit_seconds(&self) -> Option<f64> {
        self.unit.map(Unit::seconds)
    }

    /// The start, if it is known.
    pub fn start(&self) -> Option<WallTime> {
        self.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from(start: &str) -> Clock {
        Clock::new(Some("min")).starting(start.parse().unwrap()).unwrap()
    }

    #[test]
    fn a_deadline_by_the_clock_is_the_next_such_time() {
        assert_eq!(from("6:00").deadline("14:30"), Ok(510.0));
        assert_eq!(from("2027-03-01 22:00").deadline("05:30"), Ok(450.0));
        assert_eq!(from("22:00").deadline("22:00"), Ok(1440.0));
        assert_eq!(from("2028-02-28T22:00").deadline("2028-03-01 00:00"), Ok(1560.0));
        assert_eq!(from("22:00").deadline("8h"), Ok(480.0));
    }
}
