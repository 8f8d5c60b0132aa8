//! Times in words: as lengths, and by the clock.

use jiff::civil::DateTime;

use crate::numbers::number;
use crate::{Clock, WallTime};

/// In seconds.
pub const MINUTE: f64 = 60.0;
/// In seconds.
pub const HOUR: f64 = 3600.0;
/// In seconds.
pub const DAY: f64 = 86_400.0;
/// Past this, a date needs its year.
const MONTHS: f64 = 300.0 * DAY;

/// In minutes. A longer span is a sum of many times, and is given to the hour.
const HUNDRED_DAYS: f64 = 100.0 * DAY / MINUTE;

/// When a time of day is given with its day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Days {
    /// Not at all.
    Never,
    /// Once the clock has gone round.
    After24Hours,
    /// Whenever that is not the day of the start.
    AfterMidnight,
    /// Whenever there is a date.
    Always,
}

impl Clock {
    /// A length of time, such as `48 min`, `7 h 42 min` or `5 d 3 h 20 min`.
    pub fn span(&self, time: f64) -> String {
        let seconds = time * self.unit_seconds().unwrap_or(0.0);
        let parts = |days: f64, hours: f64, minutes: f64| {
            let stated = [(days, "d"), (hours, "h"), (minutes, "min")].into_iter().filter(|part| part.0 > 0.0);
            stated.map(|(amount, unit)| format!("{} {unit}", number(amount, 1))).collect::<Vec<_>>().join(" ")
        };
        let minutes = (seconds / MINUTE).round();
        let hours = (minutes / 60.0).floor();
        match minutes {
            60.0..6000.0 => parts(0.0, hours, minutes % 60.0),
            6000.0..HUNDRED_DAYS => parts((hours / 24.0).floor(), hours % 24.0, minutes % 60.0),
            HUNDRED_DAYS..1e8 => parts((minutes / 60.0).round().div_euclid(24.0), (minutes / 60.0).round() % 24.0, 0.0),
            ..60.0 if seconds >= 1.0 => self.in_one_unit(time, 2),
            _ => self.in_one_unit(time, if self.symbol().is_none() && time >= 100.0 { 4 } else { 3 }),
        }
    }

    /// A margin or a small gain, to a digit or two.
    pub fn span_roughly(&self, time: f64) -> String {
        self.in_one_unit(time, if self.unit_seconds().map_or(time, |unit| time * unit / MINUTE) < 1.0 { 1 } else { 2 })
    }

    fn in_one_unit(&self, time: f64, digits: i32) -> String {
        let seconds = time * self.unit_seconds().unwrap_or(0.0);
        let units = [(4.0 * DAY, DAY, "d"), (2.0 * HOUR, HOUR, "h"), (MINUTE, MINUTE, "min"), (0.1, 1.0, "s")];
        match (units.iter().find(|(least, ..)| (*least..1e10).contains(&seconds)), self.symbol()) {
            (Some((_, length, symbol)), _) => format!("{} {symbol}", number(seconds / length, digits)),
            (None, Some(symbol)) => format!("{} {symbol}", number(time, digits)),
            (None, None) => number(time, digits),
        }
    }

    /// What the clock shows after `time`: `14:05`, `Tue 2 Mar 03:15`, or without a date `03:15 +1d`.
    pub fn time_of_day(&self, time: f64, days: Days) -> Option<String> {
        let is_brief = (0.0..10.0 * MINUTE).contains(&(time * self.unit_seconds()?));
        let has_seconds = is_brief && self.reading(time, 1.0)?.1.second() != 0;
        self.listed_time_of_day(time, days, has_seconds)
    }

    /// The same for a list, whose times either all have their seconds or none has.
    pub fn listed_time_of_day(&self, time: f64, days: Days, has_seconds: bool) -> Option<String> {
        let (start, (seconds, at)) = (self.start()?, self.reading(time, if has_seconds { 1.0 } else { MINUTE })?);
        let clock = at.strftime(if has_seconds { "%H:%M:%S" } else { "%H:%M" });
        let (elapsed, nights) = (seconds - start.seconds(), (seconds / DAY).floor() - (start.seconds() / DAY).floor());
        let names_day = match days {
            Days::Never => false,
            Days::After24Hours => nights != 0.0 && !(0.0..DAY).contains(&elapsed),
            Days::AfterMidnight => nights != 0.0,
            Days::Always => nights != 0.0 || start.is_dated(),
        };
        Some(match start.is_dated() {
            _ if !names_day => clock.to_string(),
            true if elapsed.abs() < MONTHS => format!("{} {clock}", at.strftime("%a %-d %b")),
            true => format!("{} {clock}", at.strftime("%-d %b %Y")),
            false => format!("{clock} {nights:+}d"),
        })
    }

    /// The start in full: `Mon 1 Mar 2027, 06:00`, or `06:00` where there is no date.
    pub fn start_in_words(&self) -> Option<String> {
        let form = if self.start()?.is_dated() { "%a %-d %b %Y, %H:%M" } else { "%H:%M" };
        Some(self.reading(0.0, MINUTE)?.1.strftime(form).to_string())
    }

    /// What the clock shows after `time`, to the nearest `grain`: as seconds since 1970, and as a date up to the year 9999.
    pub fn reading(&self, time: f64, grain: f64) -> Option<(f64, DateTime)> {
        let instant = self.start()?.instant(self.zone()) + time * self.unit_seconds()?;
        let shown = WallTime::of_instant((instant / grain).round() * grain, self.zone())?;
        Some((shown.seconds(), shown.at))
    }

    /// In full, to the second: `2027-03-01 06:00:00`, or `06:00:00 +1d` where there is no date.
    pub fn stamp(&self, time: f64) -> Option<String> {
        let (seconds, at) = self.reading(time, 1.0)?;
        Some(match (self.start()?.is_dated(), (seconds / DAY).floor()) {
            (true, _) => at.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            (false, 0.0) => at.strftime("%H:%M:%S").to_string(),
            (false, days) => format!("{} {days:+}d", at.strftime("%H:%M:%S")),
        })
    }

    /// Whether `time` is less than 24 hours away, but after midnight.
    pub fn is_next_day(&self, time: f64) -> bool {
        self.time_of_day(time, Days::After24Hours) != self.time_of_day(time, Days::AfterMidnight)
    }

    /// The clock if it is known, or else the length of time.
    pub fn moment(&self, time: f64, days: Days) -> String {
        let length = || if time < 0.0 { format!("-{}", self.span(-time)) } else { self.span(time) };
        self.time_of_day(time, days).unwrap_or_else(length)
    }
}

#[cfg(test)]
mod tests {
    use super::Days::{After24Hours, AfterMidnight};
    use super::*;

    fn from(start: &str) -> Clock {
        Clock::new(Some("min")).starting(start.parse().unwrap()).unwrap()
    }

    #[test]
    fn a_length_is_given_in_the_units_that_suit_it() {
        let spans = [0.0, 45.0, 600.0, 2892.0, 12_600.0, 43_200.0, 450_000.0].map(|s| Clock::new(Some("s")).span(s));
        assert_eq!(spans, ["0 s", "45 s", "10 min", "48 min", "3 h 30 min", "12 h", "5 d 5 h"]);
        let long = [6001.0, 7219.7, 145_430.0].map(|minutes| Clock::new(Some("min")).span(minutes));
        assert_eq!(long, ["4 d 4 h 1 min", "5 d 20 min", "101 d"]);
        assert_eq!(Clock::new(Some("h")).span_roughly(0.26), "16 min");
        assert_eq!(Clock::new(Some("beats")).span(7200.0), "7,200 beats");
    }

    #[test]
    fn the_day_is_named_after_midnight_or_once_the_clock_has_gone_round() {
        let dated = from("2027-02-28 22:00");
        assert_eq!(dated.moment(1439.0, After24Hours), "21:59");
        assert_eq!(dated.moment(1439.7, After24Hours), "Mon 1 Mar 22:00");
        assert_eq!(dated.moment(119.0, AfterMidnight), "23:59");
        assert_eq!(dated.moment(120.0, AfterMidnight), "Mon 1 Mar 00:00");
        assert_eq!(dated.moment(-1440.0, After24Hours), "Sat 27 Feb 22:00");
        assert_eq!(dated.moment(365.0 * 1440.0, AfterMidnight), "28 Feb 2028 22:00");
        assert_eq!(from("22:00").moment(1600.0, After24Hours), "00:40 +2d");
        assert_eq!(from("02:00").moment(-180.0, AfterMidnight), "23:00 -1d");
    }

    #[test]
    fn a_time_past_the_calendar_is_given_as_a_length() {
        assert_eq!(from("06:00").moment(1e200, AfterMidnight), "1.00e200 min");
    }
}
