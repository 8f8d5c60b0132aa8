//! A plant's time zone, which says how much time passes between two readings of its clock.
//!
//! An *instant* here is a number of seconds since 1970 began in UTC.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::{DateTimeParser, DateTimePrinter};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

/// A place's rules for its clock, such as `Europe/Berlin`, or an offset that never changes. The default is UTC.
///
/// The rules are those that are built into mombo, so a file reads the same on every computer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Zone(TimeZone);

impl Zone {
    /// The zone whose clock never changes.
    pub const UTC: Self = Self(TimeZone::UTC);

    /// This computer's, by `TZ` or by the system's settings.
    pub fn of_computer() -> Self {
        let Ok(zone) = TimeZone::try_system() else { return Self::UTC };
        // A result must record the zone, so one without a name is taken by its offset.
        let named = DateTimePrinter::new().time_zone_to_string(&zone).ok().and_then(|name| name.parse().ok());
        named.unwrap_or_else(|| Self::fixed(zone.to_offset(Timestamp::now())))
    }

    pub(crate) fn fixed(offset: Offset) -> Self {
        Self(TimeZone::fixed(offset))
    }

    /// The offset from UTC when the clock shows `at`. A time that the clock skips or shows twice has the earlier one.
    pub(crate) fn offset_when(&self, at: DateTime) -> Offset {
        match self.0.to_ambiguous_timestamp(at).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
        }
    }

    /// The offset from UTC at an instant.
    pub(crate) fn offset_at(&self, instant: f64) -> Offset {
        self.0.to_offset(timestamp(instant))
    }

    /// Each time that the clock is changed between two instants: when, and how many seconds it is then ahead of what it
    /// would have shown without any of those changes.
    pub fn changes(&self, from: f64, to: f64) -> impl Iterator<Item = [f64; 2]> + '_ {
        let first = self.offset_at(from).seconds();
        let changes = self.0.following(timestamp(from)).take_while(move |change| change.timestamp() <= timestamp(to));
        changes.map(move |change| [change.timestamp().as_second() as f64, f64::from(change.offset().seconds() - first)])
    }
}

fn timestamp(instant: f64) -> Timestamp {
    let nearest = if instant < 0.0 { Timestamp::MIN } else { Timestamp::MAX };
    Timestamp::from_second(instant.floor() as i64).unwrap_or(nearest)
}

impl Default for Zone {
    fn default() -> Self {
        Self::UTC
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let zone = DateTimeParser::new().parse_time_zone(text.trim()).ok();
        // To POSIX, `UTC+1` is an hour behind UTC, and to everyone else it is ahead. Only a whole rule is taken as POSIX.
        let is_clear =
            |zone: &TimeZone| zone.iana_name().is_some() || zone.to_fixed_offset().is_ok() || text.contains(',');
        let help = "name a place, as in Europe/Berlin or America/Chicago; UTC and +01:00 have no summer time";
        zone.filter(is_clear).map(Self).ok_or_else(|| help.into())
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&DateTimePrinter::new().time_zone_to_string(&self.0).map_err(|_| fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zone_is_a_place_or_an_offset_and_is_written_as_it_is_read() {
        for name in ["Europe/Berlin", "UTC", "+05:30", "CET-1CEST,M3.5.0,M10.5.0/3"] {
            assert_eq!(name.parse::<Zone>().unwrap().to_string(), name);
        }
        assert_eq!("america/chicago".parse::<Zone>().unwrap().to_string(), "America/Chicago");
        for name in ["", "Berlin", "UTC+1", "GMT-5", "../../etc/passwd"] {
            assert!(name.parse::<Zone>().is_err(), "{name}");
        }
    }
}
