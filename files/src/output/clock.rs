//! The shop's times as lengths and as times of day.

use std::str::FromStr;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use mombo_model::{ModelError, printable};

use super::numbers::number;
use crate::input::{self, Unit};

/// A time of day on the shop's own clock, with or without its date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WallTime {
    /// On 1 January 1970 if no date was given.
    at: DateTime,
    dated: bool,
}

pub const DAY: f64 = 86_400.0;
/// Past this, a date needs its year.
const MONTHS: f64 = 300.0 * DAY;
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

    pub fn is_dated(self) -> bool {
        self.dated
    }

    /// In full, to the second: `2027-03-01 06:00:00`, or `06:00:00 +1d` where there is no date.
    pub fn stamp(self) -> String {
        if self.dated { self.at.strftime("%Y-%m-%d %H:%M:%S").to_string() } else { self.undated("%H:%M:%S") }
    }

    fn undated(self, form: &str) -> String {
        match (self.seconds() / DAY) as u64 {
            0 => self.at.strftime(form).to_string(),
            days => format!("{} +{days}d", self.at.strftime(form)),
        }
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

    pub fn symbol(&self) -> Option<&str> {
        self.symbol.as_deref()
    }

    pub fn unit_seconds(&self) -> Option<f64> {
        self.unit.map(Unit::seconds)
    }

    pub fn start(&self) -> Option<WallTime> {
        self.start
    }

    /// A length of time, such as `48.2 min` or `7 h 42 min`.
    pub fn span(&self, time: f64) -> String {
        let minutes = self.unit_seconds().map_or(0.0, |seconds| (time * seconds / 60.0).round());
        match (&self.symbol, minutes as u64) {
            (_, whole @ 60..6000) if whole % 60 == 0 => format!("{} h", whole / 60),
            (_, whole @ 60..6000) => format!("{} h {} min", whole / 60, whole % 60),
            (Some(symbol), _) => format!("{} {symbol}", number(time, 3)),
            (None, _) => number(time, if time < 100.0 { 3 } else { 4 }),
        }
    }

    /// A margin or a small gain, to a digit or two.
    pub fn span_roughly(&self, time: f64) -> String {
        let figure = number(time, if time < 1.0 { 1 } else { 2 });
        self.symbol.as_ref().map_or(figure.clone(), |symbol| format!("{figure} {symbol}"))
    }

    /// What the clock shows after `time`, to the nearest `grain` seconds. The calendar ends with the year 9999.
    pub fn after(&self, time: f64, grain: f64) -> Option<WallTime> {
        let start = self.start?;
        let seconds = ((start.seconds() + time * self.unit_seconds()?) / grain).round() * grain;
        let at = EPOCH.checked_add(SignedDuration::try_from_secs_f64(seconds).ok()?).ok()?;
        Some(WallTime { at, ..start })
    }

    /// The time of day after `time`, with its day once the clock has gone round: `03:15`, `2 Mar 23:15`.
    pub fn time_of_day(&self, time: f64) -> Option<String> {
        let (grain, form) = if time * self.unit_seconds()? < 3600.0 { (1.0, "%H:%M:%S") } else { (60.0, "%H:%M") };
        let end = self.after(time, grain)?;
        Some(match end.seconds() - self.start?.seconds() {
            ..DAY => end.at.strftime(form).to_string(),
            ..MONTHS if end.dated => end.at.strftime("%-d %b %H:%M").to_string(),
            _ if end.dated => end.at.strftime("%-d %b %Y %H:%M").to_string(),
            _ => end.undated(form),
        })
    }

    /// Whether [`time_of_day`](Self::time_of_day) names no day for `time`, although midnight comes before it.
    pub fn is_next_day(&self, time: f64) -> bool {
        self.start.zip(self.after(time, 1.0)).is_some_and(|(start, end)| {
            end.seconds() - start.seconds() < DAY && (end.seconds() / DAY).floor() > (start.seconds() / DAY).floor()
        })
    }

    /// The clock if it is known, or else the length of time.
    pub fn moment(&self, time: f64) -> String {
        self.time_of_day(time).unwrap_or_else(|| self.span(time))
    }

    /// `by 14:05`, or `within 7 h 42 min`.
    pub fn by(&self, time: f64) -> String {
        self.time_of_day(time).map_or_else(|| format!("within {}", self.span(time)), |clock| format!("by {clock}"))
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

    #[test]
    fn the_day_is_named_once_the_clock_has_gone_round() {
        assert_eq!(from("2027-02-28 22:00").moment(1439.0), "21:59");
        assert_eq!(from("2027-02-28 22:00").moment(1439.7), "1 Mar 22:00");
        assert_eq!(from("2027-02-28 22:00").moment(365.0 * 1440.0), "28 Feb 2028 22:00");
        assert_eq!(from("22:00").moment(1600.0), "00:40 +2d");
    }

    #[test]
    fn a_time_past_the_calendar_is_given_as_a_length() {
        assert_eq!(from("06:00").moment(1e200), "1.00e200 min");
    }
}
