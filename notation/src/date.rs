//! Dates and times of day as people write them, in a cell or in an option.

use jiff::civil::{Date, DateTime, Weekday};
use mombo_model::{Error, option_as};

use crate::DateOrder;
use crate::cell::{Cell, folded};

/// The seconds in a day.
pub const DAY: i64 = 86_400;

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
const WEEKDAYS: [&str; 7] = [
    "mondays montag lundi lunes",
    "tuesdays dienstag mardi martes",
    "wednesdays weds mittwoch mercredi miércoles",
    "thursdays donnerstag jeudi jueves",
    "fridays freitag vendredi viernes",
    "saturdays samstag samedi sábado",
    "sundays sonntag dimanche domingo",
];

/// A day, a time of day, or both, with whatever the writer left open.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct WrittenTime {
    day: Option<Day>,
    weekday: Option<Weekday>,
    /// Seconds since midnight, up to a whole day for `24:00`.
    pub time: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Day {
    /// With `may_swap`, as in `01/03/2027`, the month may be the day and the day the month.
    OfYear { year: Option<i16>, month: i8, day: i8, may_swap: bool },
    /// `today`, `tomorrow`
    Ahead(i8),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    /// Its value and its digits.
    Number(i64, usize),
    Word(&'a str),
    Mark(char),
}

impl WrittenTime {
    /// Reads `2027-03-01 06:00`, `1.3.2027`, `1 Mar 27 6 am`, `Fri 22:00`, `6:00 PM` and their like.
    pub fn parse(text: &str) -> Option<Self> {
        let text = folded(text.trim());
        let mut tokens = tokens(&text)?;
        let mut written = Self { time: take_time(&mut tokens)?, ..Self::default() };
        let (mut numbers, mut month, mut has_dots) = (Vec::new(), None, false);
        for token in tokens {
            match token {
                Token::Number(number, digits) => numbers.push((number, digits)),
                Token::Mark(mark) => has_dots |= mark == '.',
                Token::Word("t" | "at" | "of" | "on" | "de" | "um" | "st" | "nd" | "rd" | "年" | "月" | "日") => {}
                Token::Word("th") if !numbers.is_empty() => {}
                Token::Word("today") => written.day = Some(Day::Ahead(0)),
                Token::Word("tomorrow") => written.day = Some(Day::Ahead(1)),
                Token::Word(word) => match named(&MONTHS, word, 3) {
                    Some(found) if month.is_none() => month = Some(found as i64 + 1),
                    _ if written.weekday.is_none() => written.weekday = Some(weekday(word)?),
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
                Some(Self { day: Some(day), weekday: None, time })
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
            (None, Some(weekday)) => return ahead(today()?.weekday().until(weekday)),
            (Some(Day::Ahead(days)), _) => return ahead(days),
            (Some(Day::OfYear { year, month, day, may_swap }), _) => (year, month, day, may_swap),
        };
        let near = if let Some(year) = year { Date::new(year, 1, 1).unwrap_or(Date::MAX) } else { today()? };
        let years = year.map_or(near.year() - 1..=near.year() + 1, |year| year..=year);
        let reading = |month, day, its_order| {
            let dates = years.clone().filter_map(|year| Date::new(year, month, day).ok());
            let date = dates.min_by_key(|date| date.duration_since(near).abs())?;
            let is_allowed = !may_swap || order.is_none_or(|order| order == its_order);
            (is_allowed && self.weekday.is_none_or(|weekday| weekday == date.weekday())).then_some(date)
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

/// `mon`, `tuesday`, `fr`.
pub fn weekday(word: &str) -> Option<Weekday> {
    Weekday::from_monday_zero_offset(named(&WEEKDAYS, word, 2)? as i8).ok()
}

/// The place of the names of which one begins with `word`.
fn named(list: &[&str], word: &str, shortest: usize) -> Option<usize> {
    list.iter().position(|names| word.len() >= shortest && names.split(' ').any(|name| name.starts_with(word)))
}

fn tokens(mut text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next().filter(|_| tokens.len() < 32) {
        let run = |is_part: fn(char) -> bool| text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
        let (token, rest) = match first {
            '0'..='9' => run(|c| c.is_ascii_digit()),
            _ if first.is_alphabetic() => run(char::is_alphabetic),
            _ => text.split_at(first.len_utf8()),
        };
        tokens.extend(match first {
            '0'..='9' => Some(Token::Number(token.parse::<u32>().ok()?.into(), token.len())),
            ' ' | ',' | '(' | ')' => None,
            '.' | '/' | '-' | ':' | '+' => Some(Token::Mark(first)),
            _ => Some(Token::Word(token)),
        });
        text = rest;
    }
    text.is_empty().then_some(tokens)
}

/// Takes the time of day out of `tokens`, if there is one. `None` if it is one that no clock shows.
fn take_time(tokens: &mut Vec<Token<'_>>) -> Option<Option<i64>> {
    use Token::{Mark, Number, Word};
    let begins = |at: usize| match tokens[at..] {
        [Number(hour, 1 | 2), Mark(':'), Number(minute, 2), Mark(':'), Number(second, 2), ..] => {
            Some((hour, minute, second, 5))
        }
        [Number(hour, 1 | 2), Mark(':'), Number(minute, 2), ..]
        | [Number(hour, 1 | 2), Mark('.'), Number(minute, 2), Word("am" | "pm" | "uhr"), ..] => {
            Some((hour, minute, 0, 3))
        }
        [Number(hour, 1 | 2), Word("am" | "pm" | "a" | "p" | "uhr"), ..] => Some((hour, 0, 0, 1)),
        [Word("noon"), ..] => Some((12, 0, 0, 1)),
        [Word("midnight"), ..] => Some((24, 0, 0, 1)),
        _ => None,
    };
    let Some((start, (mut hour, minute, second, length))) = (0..tokens.len()).find_map(|at| Some((at, begins(at)?)))
    else {
        return Some(None);
    };
    let mut end = start + length;
    loop {
        end += match tokens[end..] {
            [Word(half @ ("am" | "pm")), ..] | [Word(half @ ("a" | "p")), Mark('.'), Word("m"), ..] => {
                hour = (1..=12).contains(&hour).then_some(hour % 12 + if half.starts_with('p') { 12 } else { 0 })?;
                if half.len() == 2 { 1 } else { 3 }
            }
            // A fraction of a second is dropped, and a zone is taken to be the shop's own.
            [Mark('.'), Number(..), ..] if length == 5 => 2,
            [Mark('+' | '-'), Number(_, 2), Mark(':'), Number(_, 2)] if start > 0 && length == 5 => 4,
            [Mark('+' | '-'), Number(_, 2 | 4)] if start > 0 && length == 5 => 2,
            [Word("z" | "utc" | "uhr"), ..] => 1,
            _ => break,
        };
    }
    tokens.drain(start..end);
    let time = hour * 3600 + minute * 60 + second;
    (minute < 60 && second < 60 && time <= DAY && !tokens.contains(&Mark(':'))).then_some(Some(time))
}
