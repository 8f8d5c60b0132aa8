//! Moments on the shop's own clock, which knows no time zone.

use std::str::FromStr;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use mombo_model::message::quoted;
use mombo_model::{Error, Wording, option_as};

use crate::DateOrder;
use crate::date::{DAY, WrittenTime, seconds_of_day};

const EPOCH: DateTime = Date::constant(1970, 1, 1).at(0, 0, 0, 0);

/// A time of day on the shop's own clock, with or without its date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WallTime {
    /// On 1 January 1970 if no date was given.
    pub at: DateTime,
    dated: bool,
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
        let start = Self { dated: date.is_some(), ..Self::on(date.unwrap_or(EPOCH.date()), time) };
        if start.at < EPOCH { Err(refuse("is before 1970")) } else { Ok(start) }
    }

    /// A moment of the calendar, to the minute.
    pub fn at(moment: DateTime) -> Self {
        Self::on(moment.date(), seconds_of_day(moment) / 60 * 60)
    }

    /// This time of day on the date of `other`, if it has none of its own.
    pub fn or_on_day_of(self, other: Option<Self>) -> Self {
        other.and_then(Self::date).filter(|_| !self.dated).map_or(self, |date| Self::on(date, seconds_of_day(self.at)))
    }

    /// As it is read again: `2027-03-01 06:00:00`, or `06:00:00`.
    pub fn stamp(self) -> String {
        self.at.strftime(if self.dated { "%Y-%m-%d %H:%M:%S" } else { "%H:%M:%S" }).to_string()
    }

    /// So many seconds after the beginning of `date`.
    pub fn on(date: Date, seconds: i64) -> Self {
        Self { at: date.at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(seconds)), dated: true }
    }

    /// The moment so many seconds after 1970 began, if the calendar reaches that far.
    pub fn at_second(self, seconds: f64) -> Option<Self> {
        Some(Self { at: EPOCH.checked_add(SignedDuration::try_from_secs_f64(seconds).ok()?).ok()?, ..self })
    }

    /// Seconds since 1970 began.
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

    /// The seconds from here to `written`. A time without a date is the next one from here, and a day without a time
    /// has the time `usual`. An error's cause is to follow the text that was read.
    pub fn until(self, written: WrittenTime, usual: i64, order: Option<DateOrder>) -> Result<i64, Error> {
        if written.has_day() && !self.dated {
            return Err(needs_dated_start());
        }
        let days = written.date(order, self.date())?.map_or(0, |date| date.duration_since(self.at.date()).as_secs());
        let seconds = days + written.time.unwrap_or(usual) - seconds_of_day(self.at);
        Ok(match seconds {
            ..0 if written.is_weekly() => seconds + 7 * DAY,
            ..0 if !written.has_day() => seconds + DAY,
            _ => seconds,
        })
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
