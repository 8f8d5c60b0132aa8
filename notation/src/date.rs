//! Dates and times of day as people write them, in a cell or in an option.
//!
//! jiff reads the time of day and its offset, and knows the calendar. Ours are the names of months and days in several
//! languages, and what is left open: the year, or whether `01/03` has the day first.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::Offset;
use mombo_model::{Error, option_as};

use crate::cell::{Cell, folded};
use crate::{DateOrder, Weekdays};

/// The seconds in a day.
pub const DAY: i64 = 86_400;

/// No date with its time is longer, in bytes.
const LONGEST: usize = 100;
/// The ways to write a time of day on a clock of 12 hours and on one of 24, each before any that it begins with.
const HALF_DAY_FORMS: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%I.%M %p", "%I %p"];
const WHOLE_DAY_FORMS: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%H.%M uhr", "%H uhr"];
/// Words for what those forms lack.
const SPELLINGS: [(&str, &str); 6] =
    [("a.m", "am"), ("a. m", "am"), ("p.m", "pm"), ("p. m", "pm"), ("noon", "12:00"), ("midnight", "24:00")];
/// Words that say nothing in a date.
const FILLERS: [&str; 13] = ["t", "at", "of", "on", "de", "um", "uhr", "st", "nd", "rd", "年", "月", "日"];

/// Each in English, German, French and Spanish. A name may be cut short.
const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];

/// A day, a time of day, or both, with whatever the writer left open.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct WrittenTime {
    day: Option<Day>,
    /// Several, if its name means another day in another language.
    weekday: Option<Weekdays>,
    /// Seconds since midnight, up to a whole day for `24:00`.
    pub time: Option<i64>,
    /// From UTC, if the time states it: `Z`, `+01:00`. The day and the time are as written.
    pub offset: Option<Offset>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Day {
    /// With `may_swap`, as in `01/03/2027`, the month may be the day and the day the month.
    OfYear { year: Option<i16>, month: i8, day: i8, may_swap: bool },
    /// `today`, `tomorrow`
    Ahead(i8),
}

impl WrittenTime {
    /// Reads `2027-03-01 06:00`, `1.3.2027`, `1 Mar 27 6 am`, `Fri 22:00`, `6:00 PM` and their like.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        let text =
            SPELLINGS.iter().fold(folded(text.trim()).into_owned(), |text, (word, form)| text.replace(word, form));
        let (mut written, rest) = Self::take_time(&text).unwrap_or_else(|| (Self::default(), text.clone()));
        let (mut numbers, mut month, has_dots) = (Vec::new(), None, rest.contains('.'));
        for word in runs(&rest) {
            match word {
                " " | "," | "(" | ")" | "." | "/" | "-" | "+" => {}
                _ if word.starts_with(|c: char| c.is_ascii_digit()) => {
                    numbers.push((i64::from(word.parse::<u32>().ok()?), word.len()));
                }
                _ if FILLERS.contains(&word) || word == "th" && !numbers.is_empty() => {}
                "today" => written.day = Some(Day::Ahead(0)),
                "tomorrow" => written.day = Some(Day::Ahead(1)),
                _ => match month_named(word) {
                    Some(found) if month.is_none() => month = Some(found as i64 + 1),
                    _ if written.weekday.is_none() => written.weekday = Some(Weekdays::named(word)?),
                    _ => return None,
                },
            }
        }
        let (year, month, day, may_swap) = match (&numbers[..], month) {
            ([], None) => return (written != Self::default()).then_some(written),
            (&[(packed, 8)], None) => (Some(packed / 10_000), packed / 100 % 100, packed % 100, false),
            (&[(year, 4), (month, _), (day, _)], None) => (Some(year), month, day, false),
            (&[(day, _), (month, _), (year, 2 | 4)], None) => (Some(year), month, day, !has_dots),
            // `4.3` is a number, and `4.3.` a date.
            (&[(day, _), (month, _)], None) if text.contains('/') || text.matches('.').count() == 2 => {
                (None, month, day, !has_dots)
            }
            (&[(day, 1 | 2)], Some(month)) => (None, month, day, false),
            (&[(year, 4), (day, _)] | &[(day, _), (year, 2 | 4)], Some(month)) => (Some(year), month, day, false),
            _ => return None,
        };
        let year = year.map(|year| i16::try_from(if year < 100 { 2000 + year } else { year })).transpose().ok()?;
        written.day = Some(Day::OfYear { year, month: month.try_into().ok()?, day: day.try_into().ok()?, may_swap });
        Some(written)
    }

    /// The first time of day in `text` with its offset, and the text without them.
    fn take_time(text: &str) -> Option<(Self, String)> {
        let (start, time, end) = text.match_indices(|c: char| c.is_ascii_digit()).find_map(|(start, _)| {
            let is_inside = text[..start].ends_with(|c: char| c.is_ascii_digit() || c == ':');
            let (time, length) = if is_inside { None } else { time_of_day(&text[start..]) }?;
            Some((start, time, start + length))
        })?;
        let after = text[end..].trim_start();
        let (word, rest) = after.split_once(' ').unwrap_or((after, ""));
        // In `06:00-14:00`, the second time is no offset. One with a minus follows a date, and a `T` or seconds.
        let is_stamp = start > 0 && (text[..start].ends_with('t') || text[start..end].matches(':').count() == 2);
        let offset = match word.trim_matches(['(', ')']).trim_start_matches("utc").trim_start_matches("gmt") {
            "" | "z" if !word.is_empty() => Some(Offset::UTC),
            signed if is_stamp || !word.starts_with('-') => {
                ["%:z", "%z", "%:::z"].iter().find_map(|form| strtime::parse(form, signed).ok()?.offset())
            }
            _ => None,
        };
        let others = format!("{} {}", &text[..start], if offset.is_some() { rest } else { after });
        Some((Self { time: Some(time), offset, ..Self::default() }, others))
    }

    /// `None` for a number, and for a duration of more than a day.
    pub fn of_cell(cell: Cell<'_>) -> Option<Self> {
        match cell {
            Cell::Text(text) => Self::parse(text),
            Cell::Duration { seconds, .. } if (0.0..=DAY as f64).contains(&seconds) => {
                Some(Self { time: Some(seconds.round() as i64), ..Self::default() })
            }
            Cell::Date { at, shows_time } => {
                let day = Day::OfYear { year: Some(at.year()), month: at.month(), day: at.day(), may_swap: false };
                let time = Some(seconds_of_day(at)).filter(|&time| shows_time || time > 0);
                Some(Self { day: Some(day), time, ..Self::default() })
            }
            _ => None,
        }
    }

    /// Whether it says anything of the day.
    pub fn has_day(self) -> bool {
        self.day.is_some() || self.weekday.is_some()
    }

    /// The same day at another time.
    pub fn at(self, time: Option<i64>) -> Self {
        Self { time, ..self }
    }

    /// This day, at the time of day of `other` and with its offset.
    pub fn with_time_of(self, other: Self) -> Self {
        Self { time: other.time, offset: other.offset, ..self }
    }

    /// Whether both name the same day, or none.
    pub fn is_same_day(self, other: Self) -> bool {
        (self.day, self.weekday) == (other.day, other.weekday)
    }

    /// Whether it names a weekday and no date.
    pub fn is_weekly(self) -> bool {
        self.day.is_none() && self.weekday.is_some()
    }

    /// The order of day and month, if the numbers show it, as in `25/03/2027`.
    pub fn order_shown(self) -> Option<DateOrder> {
        match self.day? {
            Day::OfYear { day: 13.., may_swap: true, .. } => Some(DateOrder::DayFirst),
            Day::OfYear { month: 13.., may_swap: true, .. } => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Its date, if it names one. A weekday alone is the next such day from `today`, and a day without a year the
    /// nearest. An error's cause is to follow the text that was read.
    pub fn date(self, order: Option<DateOrder>, today: Option<Date>) -> Result<Option<Date>, Error> {
        let in_full = "write the date in full, as in 2027-03-01";
        let today = || today.ok_or_else(|| Error::new("does not say which date it is", in_full));
        let ahead = |days: i8| Ok(Some(today()?.saturating_add(jiff::Span::new().days(days))));
        let (year, month, day, may_swap) = match (self.day, self.weekday) {
            (None, None) => return Ok(None),
            (None, Some(weekdays)) => {
                return match weekdays.iter().collect::<Vec<_>>()[..] {
                    [weekday] => ahead(today()?.weekday().until(weekday)),
                    _ => {
                        let cause = format!("could be on {}", weekdays.to_string().replace(' ', " or "));
                        Err(Error::new(cause, "spell the day out, or write its date"))
                    }
                };
            }
            (Some(Day::Ahead(days)), _) => return ahead(days),
            (Some(Day::OfYear { year, month, day, may_swap }), _) => (year, month, day, may_swap),
        };
        let near = if let Some(year) = year { Date::new(year, 1, 1).unwrap_or(Date::MAX) } else { today()? };
        let years = year.map_or(near.year() - 1..=near.year() + 1, |year| year..=year);
        let reading = |month, day, its_order| {
            let dates = years.clone().filter_map(|year| Date::new(year, month, day).ok());
            let date = dates.min_by_key(|date| date.duration_since(near).abs())?;
            let is_allowed = !may_swap || order.is_none_or(|order| order == its_order);
            (is_allowed && self.weekday.is_none_or(|weekdays| weekdays.contains(date.weekday()))).then_some(date)
        };
        let swapped = reading(day, month, DateOrder::MonthFirst).filter(|_| may_swap);
        match (reading(month, day, DateOrder::DayFirst), swapped) {
            (Some(one), Some(other)) if one != other => Err(Error::new(
                format!("could be {} or {}", one.strftime("%-d %B %Y"), other.strftime("%-d %B %Y")),
                format!("say which, with {} or {}; or {in_full}", option_as("dates", "dmy"), option_as("dates", "mdy")),
            )),
            (Some(date), _) | (_, Some(date)) => Ok(Some(date)),
            (None, None) => Err(Error::new("is not a day of the calendar", format!("check it, and {in_full}"))),
        }
    }
}

/// The seconds since midnight.
pub fn seconds_of_day(at: DateTime) -> i64 {
    at.duration_since(at.start_of_day()).as_secs()
}

/// The place of the month whose name begins with `word`.
fn month_named(word: &str) -> Option<usize> {
    MONTHS.iter().position(|names| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word)))
}

/// Each run of digits, each run of letters, and each other character.
fn runs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let goes_on =
            |c: char| c.is_ascii_digit() && first.is_ascii_digit() || c.is_alphabetic() && first.is_alphabetic();
        let run;
        (run, text) = text.split_at(text.find(|c| !goes_on(c)).unwrap_or(text.len()).max(first.len_utf8()));
        Some(run)
    })
}

/// The seconds since midnight of the time that `text` begins with, and its length. A fraction of a second is dropped.
fn time_of_day(text: &str) -> Option<(i64, usize)> {
    // A form that fails is slow, and a log has a million times, so only those are tried that may fit.
    if !text.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start().starts_with([':', '.', 'a', 'p', 'u']) {
        return None;
    }
    let mut forms = HALF_DAY_FORMS.iter().filter(|_| text.contains('m')).chain(&WHOLE_DAY_FORMS);
    // jiff's day ends before 24:00, so that is read as 00:00 of the next.
    let (plain, days) = text.strip_prefix("24").map_or((text.into(), 0), |rest| (format!("00{rest}"), 1));
    let (parsed, length) = forms.find_map(|form| BrokenDownTime::parse_prefix(form, &plain).ok())?;
    let seconds = seconds_of_day(Date::ZERO.to_datetime(parsed.to_time().ok()?)) + days * DAY;
    // `6:3` and `6.5 pm` could each be meant in two ways.
    let minutes = text[..length].split([':', '.']).nth(1);
    let has_short_minutes = minutes.is_some_and(|minutes| minutes.bytes().take_while(u8::is_ascii_digit).count() < 2);
    (seconds <= DAY && !has_short_minutes).then_some((seconds, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_of_day_is_read_in_each_of_its_forms() {
        let time = |text| WrittenTime::parse(text).and_then(|written| written.time);
        for text in [
            "18:30",
            "18:30:00.25",
            "6:30 PM",
            "6.30pm",
            "6:30:00 p.m.",
            "18.30 Uhr",
            "1.3.27 18:30 Uhr",
            "6:30 p. m.",
            "18:30:00 (UTC)",
        ] {
            assert_eq!(time(text), Some(66_600), "{text}");
        }
        assert_eq!(["1.3. 12 am", "noon", "24:00", "midnight"].map(time), [0, 43_200, DAY, DAY].map(Some));
        for text in ["24:01", "25:00", "6:60", "6:3", "6.5 pm", "13 pm", "06:00-14:00", "06:00:00-14:00", "18.30"] {
            assert_eq!(WrittenTime::parse(text), None, "{text}");
        }
    }

    #[test]
    fn an_offset_is_kept_beside_the_time_as_it_is_written() {
        for (zone, minutes) in [
            ("", None),
            ("Z", Some(0)),
            (" UTC", Some(0)),
            ("+05:30", Some(330)),
            ("-0800", Some(-480)),
            (".5+01", Some(60)),
        ] {
            let written = WrittenTime::parse(&format!("2027-03-01T06:00:00{zone}")).unwrap();
            assert_eq!((written.time, written.offset.map(|offset| offset.seconds() / 60)), (Some(21_600), minutes));
        }
    }
}
