//! Readings of a clock, and the instants that they are in a time zone.

use std::str::FromStr;

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use mombo_model::message::quoted;
use mombo_model::{Error, Wording, option_as};

use crate::date::{DAY, WrittenTime, seconds_of_day};
use crate::{DateOrder, Zone};

const EPOCH: DateTime = Date::constant(1970, 1, 1).at(0, 0, 0, 0);

/// A time of day, with or without its date. It is on the plant's clock, unless it has an offset of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WallTime {
    /// On 1 January 1970 if no date was given.
    pub at: DateTime,
    dated: bool,
    offset: Option<Offset>,
}

impl FromStr for WallTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::read(text, None, None).map_err(|error| Wording::Keywords.apply(error.remedy()))
    }
}

impl WallTime {
    /// Reads the start of a plan. `now` gives `now`, `tomorrow 6:00` and `Mon 6:00` their dates.
    pub fn read(text: &str, order: Option<DateOrder>, now: Option<Self>) -> Result<Self, Error> {
        let refuse = |cause: &str| {
            let help = "write a time of day (06:00), or a date and a time (\"2027-03-01 06:00\")";
            Error::new(format!("{} {cause}", quoted(text)), help)
        };
        if text.trim().eq_ignore_ascii_case("now") {
            return now.ok_or_else(|| refuse("needs a clock, and there is none here"));
        }
        let written = WrittenTime::parse(text).ok_or_else(|| refuse("is not a date or a time of day"))?;
        let time = written.time.ok_or_else(|| refuse("has no time of day"))?;
        let date = written.date(order, now.and_then(Self::date)).map_err(|error| about_option(text, error))?;
        let start = Self { dated: date.is_some(), ..Self::on(date.unwrap_or(EPOCH.date()), time).with(written.offset) };
        if start.at < EPOCH { Err(refuse("is before 1970")) } else { Ok(start) }
    }

    /// What this computer's clock shows, to the minute. It is that same instant in any zone.
    pub fn now() -> Self {
        let (zone, instant) = (Zone::of_computer(), (Timestamp::now().as_second() / 60 * 60) as f64);
        Self::of_instant(instant, &zone).expect("the present is in the calendar").with(Some(zone.offset_at(instant)))
    }

    /// The same reading, of a clock that is so far from UTC.
    pub fn with(self, offset: Option<Offset>) -> Self {
        Self { offset, ..self }
    }

    /// This reading of a clock in `zone`, which is then that same instant in any other.
    pub fn read_in(self, zone: &Zone) -> Self {
        self.with(self.offset.or_else(|| Some(zone.offset_when(self.at))))
    }

    /// What a clock in `zone` shows at this moment. An offset stays only in the second of two hours that look alike.
    pub fn in_zone(self, zone: &Zone) -> Self {
        let shown = if self.dated { Self::of_instant(self.instant(zone), zone) } else { None };
        shown.unwrap_or(self)
    }

    /// The zone to count in from this start: the plant's, or else the start's own offset. Without a date, no zone counts.
    pub fn zone(self, of_plant: Option<&Zone>) -> Zone {
        of_plant.cloned().or(self.offset.map(Zone::fixed)).filter(|_| self.dated).unwrap_or_default()
    }

    /// This time of day on the date of `other`, if it has none of its own.
    pub fn or_on_day_of(self, other: Option<Self>) -> Self {
        let date = other.and_then(Self::date).filter(|_| !self.dated);
        date.map_or(self, |date| Self::on(date, seconds_of_day(self.at)).with(self.offset))
    }

    /// As it is read again: `2027-03-01 06:00:00`, `2027-10-31 02:30:00+01`, or `06:00:00`.
    pub fn stamp(self) -> String {
        let reading = self.at.strftime(if self.dated { "%Y-%m-%d %H:%M:%S" } else { "%H:%M:%S" });
        self.offset.filter(|_| self.dated).map_or_else(|| reading.to_string(), |offset| format!("{reading}{offset}"))
    }

    /// So many seconds after the beginning of `date`.
    pub fn on(date: Date, seconds: i64) -> Self {
        Self { at: date.at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(seconds)), dated: true, offset: None }
    }

    /// What a clock in `zone` shows at an instant, if the calendar reaches that far.
    pub fn of_instant(instant: f64, zone: &Zone) -> Option<Self> {
        let offset = zone.offset_at(instant);
        let at =
            EPOCH.checked_add(SignedDuration::try_from_secs_f64(instant + f64::from(offset.seconds())).ok()?).ok()?;
        Some(Self { at, dated: true, offset: Some(offset).filter(|&offset| offset != zone.offset_when(at)) })
    }

    /// What the clock shows when so many seconds have passed.
    pub fn after(self, seconds: f64, zone: &Zone) -> Option<Self> {
        Some(Self { dated: self.dated, ..Self::of_instant(self.instant(zone) + seconds, zone)? })
    }

    /// The reading that lies so many seconds further round the clock's face, however much time that takes.
    pub fn by_the_clock(self, seconds: i64) -> Self {
        Self { at: self.at.saturating_add(SignedDuration::from_secs(seconds)), ..self }
    }

    /// The seconds since 1970 began in UTC. A time that the clock skips is as if it had not been put forward yet.
    pub fn instant(self, zone: &Zone) -> f64 {
        let offset = self.offset.filter(|_| self.dated).unwrap_or_else(|| zone.offset_when(self.at));
        self.seconds() - f64::from(offset.seconds())
    }

    /// The seconds since 1970 began by the clock's face, on which every day has 24 hours.
    pub fn seconds(self) -> f64 {
        self.at.duration_since(EPOCH).as_secs_f64()
    }

    /// Whether it has a date.
    pub fn is_dated(self) -> bool {
        self.dated
    }

    /// Its date, if it has one.
    pub fn date(self) -> Option<Date> {
        self.dated.then(|| self.at.date())
    }

    /// What `written` means from here on. A time without a date is the next such time, and a day without a time has
    /// the time `usual`. An error's cause is to follow the text that was read.
    pub fn next(self, written: WrittenTime, usual: i64, order: Option<DateOrder>, zone: &Zone) -> Result<Self, Error> {
        if written.has_day() && !self.dated {
            return Err(needs_dated_start());
        }
        let date = written.date(order, self.date())?.unwrap_or(self.at.date());
        let days_on = |days: i64| Self::on(date, days * DAY + written.time.unwrap_or(usual)).with(written.offset);
        let has_passed = days_on(0).instant(zone) < self.instant(zone);
        Ok(days_on(match has_passed {
            true if written.is_weekly() => 7,
            true if !written.has_day() => 1,
            _ => 0,
        }))
    }

    /// The seconds that pass from here to `other`.
    pub fn until(self, other: Self, zone: &Zone) -> f64 {
        other.instant(zone) - self.instant(zone)
    }

    /// `Mon 1 Mar 2027 06:00`, in which no day can be taken for a month.
    pub fn spelled_out(self) -> String {
        match self.seconds() as i64 / DAY {
            _ if self.dated => self.at.strftime("%a %-d %b %Y %H:%M").to_string(),
            0 => self.at.strftime("%H:%M").to_string(),
            days => format!("{} +{days}d", self.at.strftime("%H:%M")),
        }
    }
}

/// Its cause is to follow the text that was read.
pub fn needs_dated_start() -> Error {
    let help = format!("add a dated start: {}", option_as("start", "\"2027-03-01 06:00\""));
    Error::new("has a date, but the start has none", help)
}

/// As [`about`], for the text of an option, to which the order of a file's dates does not apply.
pub fn about_option(text: &str, error: Error) -> Error {
    let asks_the_order = error.remedy().contains(&option_as("dates", "dmy"));
    about(text, if asks_the_order { error.with_remedy("write the date as in 2027-03-01") } else { error })
}

/// Puts the text that was read before an error's cause.
pub fn about(text: &str, error: Error) -> Error {
    Error::new(format!("{} {}", quoted(text), error.cause()), error.remedy())
}
