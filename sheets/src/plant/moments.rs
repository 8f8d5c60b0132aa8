//! The cells of a plant's sheets as moments and times of day.
//!
//! A time that a cell shows is meant, 00:00 too. Only a date that shows none is a whole day.

use jiff::Span;
use jiff::civil::{Date, ISOWeekDate, Weekday};
use mombo_model::message::Result;
use mombo_model::{Error, Law, option_as};
use mombo_notation::cell::{self, Cell, CellError, Scale};
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::words::{Vocabulary, words};
use mombo_notation::{Unit, WallTime, Zone};

use super::cells::{Basis, Cells};
use crate::sheet::Row;
use crate::table::SERIAL_DATES;

/// A moment that lies further from the start than so many seconds is taken for a slip.
const FARTHEST: f64 = 5.0 * 366.0 * DAY as f64;
const WEEK: Vocabulary = Vocabulary("week weeks wk w cw kw woche kalenderwoche semaine semana");

/// The units with which a column of moments is said to hold weeks, or dates whose times of day mean nothing.
const END_OF_WEEK: &str = "end of week";
const START_OF_WEEK: &str = "start of week";
pub(crate) const WHOLE_DAYS: &str = "whole days";

/// Whether a column of moments with this unit is read here, and asked about if need be.
pub(crate) fn is_calendar_unit(unit: &str) -> bool {
    unit == WHOLE_DAYS || words(unit).iter().any(|word| WEEK.has(word))
}

impl Basis<'_> {
    /// The zone in which the plan's clock runs.
    pub(super) fn zone(self) -> Zone {
        let zone = self.options.zone();
        self.start.map_or(zone.clone(), |start| start.zone(Some(&zone)))
    }

    /// What the clock shows at a time from the start.
    pub(super) fn clock_at(self, time: f64) -> Option<WallTime> {
        self.start?.after((time * self.unit?.seconds()).round(), &self.zone())
    }

    /// A time from the start, by the clock if there is one.
    pub(super) fn show(self, time: f64) -> String {
        let moment = self.clock_at(time).filter(|moment| moment.is_dated() || time >= 0.0);
        moment.map_or_else(|| Unit::show(self.unit, time), WallTime::spelled_out)
    }

    /// The day on which the plan starts. An error's cause is to follow the text that was read.
    pub(super) fn start_date(self) -> Result<Date, Error> {
        self.start.and_then(WallTime::date).ok_or_else(needs_start)
    }
}

/// Its cause is to follow the text that was read.
pub(super) fn needs_start() -> Error {
    let help = format!("give {}, or a row Start on a sheet Settings", option_as("start", "\"2027-03-01 06:00\""));
    Error::new("needs the date and time at which the plan starts", help)
}

impl<'a> Cells<'a> {
    /// What a cell says of the calendar. `None` for a length of time.
    pub(super) fn written(&self, cell: Cell<'_>, column: u32) -> Option<WrittenTime> {
        let written = match cell {
            Cell::Number(packed @ 19_700_101.0..21_000_101.0) => WrittenTime::parse(&packed.to_string()),
            _ => WrittenTime::of_cell(cell),
        }?;
        if written.has_day() {
            return Some(if self.written_unit(column) == Some(WHOLE_DAYS) { written.at(None) } else { written });
        }
        // As in the deadline, `0:30:00` is a length unless the start puts it on a clock.
        let is_length = self.frame.time_unit(column).is_some()
            || self.basis.start.is_none() && cell::amount(cell, self.notation(column)).is_ok();
        (!is_length).then_some(written)
    }

    fn written_unit(&self, column: u32) -> Option<&str> {
        self.frame.headings.get(&column)?.unit.as_deref()
    }

    /// What a cell means, from the start on. A day without a time has the time `usual`.
    pub(super) fn next(&self, row: Row<'_>, column: u32, written: WrittenTime, usual: i64) -> Result<WallTime> {
        let start = self.basis.start.ok_or_else(needs_start);
        let moment = start.and_then(|start| start.next(written, usual, self.basis.order, &self.basis.zone()));
        moment.map_err(|error| self.refuse_for(row, column, error))
    }

    /// The time from the start to a cell's `moment`.
    pub(super) fn time_until(&self, row: Row<'_>, column: u32, moment: WallTime) -> Result<f64> {
        let start = self.basis.start.ok_or_else(needs_start);
        let time = start.and_then(|start| self.basis.in_unit(start.until(moment, &self.basis.zone())));
        time.map_err(|error| self.refuse_for(row, column, error))
    }

    /// The date in a cell, whatever time it shows.
    pub(super) fn date(&self, row: Row<'a>, column: u32) -> Result<Option<Date>> {
        let Some(cell) = self.get(row, column)? else { return Ok(None) };
        let no_date = || Error::new("is not a date", "write it as in 2027-03-01");
        let written = self.written(cell, column).filter(|written| !written.is_weekly()).ok_or_else(no_date);
        let date = written.and_then(|written| written.date(self.basis.order, self.basis.start_date().ok()));
        date.and_then(|date| date.ok_or_else(no_date)).map(Some).map_err(|error| self.refuse_for(row, column, error))
    }

    /// A moment, as the time from the start. `time_column` may hold its time of day.
    pub(super) fn moment(
        &self,
        row: Row<'a>,
        column: u32,
        time_column: Option<u32>,
        usual: i64,
    ) -> Result<Option<f64>> {
        let Some(cell) = self.get(row, column)? else { return Ok(None) };
        let moment = match self.written(cell, column) {
            Some(written) => {
                let time = time_column.map(|column| self.time_of_day(row, column)).transpose()?.flatten();
                self.next_clear(row, column, written.at(time.or(written.time)), usual)?
            }
            None => match self.week(row, column, cell, usual)? {
                Some(moment) => moment,
                None => return self.offset(row, column, cell).map(Some),
            },
        };
        if self.basis.start.is_some_and(|start| (moment.seconds() - start.seconds()).abs() > FARTHEST) {
            let help = "check both, and write the date as in 2027-03-01";
            return Err(self.refuse(row, column, "is more than five years from the start", help));
        }
        self.time_until(row, column, moment).map(Some)
    }

    /// As [`next`](Self::next), but refuses a time of day that has only just passed.
    fn next_clear(&self, row: Row<'_>, column: u32, written: WrittenTime, usual: i64) -> Result<WallTime> {
        let moment = self.next(row, column, written, usual)?;
        let is_unclear = |start: WallTime| {
            let is_tomorrow = moment.at.date() > start.at.date() && written.time < Some(DAY);
            !written.has_day() && is_tomorrow && moment.seconds() - start.seconds() > (DAY / 2) as f64
        };
        if self.basis.start.is_some_and(is_unclear) {
            return Err(self.refuse(row, column, "could be before the start, or on the next day", "add the date"));
        }
        Ok(moment)
    }

    /// The moment of a calendar week, such as `KW 9` or `202709`. A week is no moment, so its column is asked about.
    fn week(&self, row: Row<'_>, column: u32, cell: Cell<'_>, usual: i64) -> Result<Option<WallTime>> {
        let (unit, heading) = (self.written_unit(column), self.frame.headings.get(&column));
        let is_answered = matches!(unit, Some(END_OF_WEEK | START_OF_WEEK));
        let has_other_unit = heading.is_some_and(|heading| heading.measure.is_some()) && !is_answered;
        let says_week = heading.is_some_and(|heading| words(&heading.title).iter().any(|word| WEEK.has(word)));
        let week = week_number(&cell.shown(), is_answered || says_week).filter(|_| !has_other_unit);
        let Some((year, week)) = week else { return Ok(None) };
        let today = match (self.basis.start_date(), year) {
            (Ok(today), _) => today,
            // Without a calendar, six digits are a length of time.
            (Err(_), Some(_)) if !says_week && matches!(cell, Cell::Number(_)) => return Ok(None),
            (Err(error), _) => return Err(self.refuse_for(row, column, error)),
        };
        if !is_answered {
            let role = self.frame.role(column).map_or("due", |role| role.name());
            let likely = if usual == 0 { [START_OF_WEEK, END_OF_WEEK] } else { [END_OF_WEEK, START_OF_WEEK] };
            let units = likely.into_iter().chain(self.basis.unit.map(Unit::symbol));
            let answers: Vec<String> = units.map(|unit| format!("{role} ({unit})")).collect();
            self.frame.ask(column, "seems to hold calendar weeks", &Vec::from_iter(answers.iter().map(String::as_str)));
        }
        let years = year.map_or(today.year() - 1..=today.year() + 1, |year| year..=year);
        let mondays = years.filter_map(|year| Some(ISOWeekDate::new(year, week, Weekday::Monday).ok()?.date()));
        let monday = mondays.min_by_key(|monday| monday.duration_since(today).abs());
        let monday = monday.ok_or_else(|| self.refuse(row, column, "is not a week of the calendar", "write a date"))?;
        Ok(Some(WallTime::on(days_after(monday, if unit == Some(START_OF_WEEK) { 0 } else { 7 }), 0)))
    }

    /// A moment that is written as a length of time from the start.
    fn offset(&self, row: Row<'_>, column: u32, cell: Cell<'_>) -> Result<f64> {
        let help = "write a date and a time (2027-03-01 14:00), or a length of time from the start (480, 8 h)";
        let amount = cell::amount(cell, self.notation(column)).map_err(|error| match error {
            CellError::UnclearMark => self.frame.refuse(row, column, error.explain(&cell.shown())),
            _ => self.refuse(row, column, "is not a date or a time", help),
        })?;
        let is_bare = amount.scale == Scale::Plain && self.notation(column).measure.is_none();
        if is_bare && SERIAL_DATES.contains(&amount.value) && self.basis.start.is_some_and(WallTime::is_dated) {
            let help = "give the cell a date format, or put the number's unit in the heading";
            return Err(self.refuse(row, column, "could be a date that has lost its format", help));
        }
        Ok(self.converted(row, column, Law::Fixed(amount.value), amount.scale)?.mean())
    }

    /// The seconds since midnight that a cell shows.
    pub(super) fn time_of_day(&self, row: Row<'a>, column: u32) -> Result<Option<i64>> {
        self.get(row, column)?.map(|cell| self.time_in(row, column, cell)).transpose()
    }

    /// The seconds since midnight in `cell`, which stands in that row and column.
    pub(super) fn time_in(&self, row: Row<'_>, column: u32, cell: Cell<'_>) -> Result<i64> {
        let is_hours = self.frame.time_unit(column) == Some(Unit::Hour);
        let time = match cell {
            Cell::Duration { seconds, .. } if (0.0..2.0 * DAY as f64).contains(&seconds) => Ok(seconds.round() as i64),
            Cell::Date { at, .. } if at.year() < 1905 => Ok(mombo_notation::date::seconds_of_day(at)),
            _ => time_of_day(&cell.shown(), is_hours),
        };
        time.map_err(|error| self.refuse_for(row, column, error))
    }
}

/// `06:00`, `6 pm`, `6`, or in decimal hours `7.5`. An error's cause is to follow the text.
pub(super) fn time_of_day(text: &str, is_hours: bool) -> Result<i64, Error> {
    let help = "write it as in 06:00 or 10:30 PM";
    let Some(hours) = text.trim().replace(',', ".").parse::<f64>().ok().filter(|hours| (0.0..=24.0).contains(hours))
    else {
        return match WrittenTime::parse(text).filter(|written| !written.has_day()) {
            Some(WrittenTime { offset: Some(_), .. }) => {
                Err(Error::new("has an offset, but no date", "write it as the plant's own clock shows it"))
            }
            written => written.and_then(|written| written.time).ok_or_else(|| Error::new("is not a time of day", help)),
        };
    };
    // `7.30` is more likely half past than 07:18, and `0.25` a time cell that has lost its format.
    let minutes = hours.fract() * 60.0;
    let is_round = (minutes - (minutes / 5.0).round() * 5.0).abs() < 0.25;
    if !is_hours && minutes > 0.0 && (hours < 1.0 || !is_round && hours.fract() < 0.6) {
        return Err(Error::new(
            "may or may not be in decimal hours",
            format!("{help}; or if it is, put (h) in the heading"),
        ));
    }
    Ok((hours * 60.0).round() as i64 * 60)
}

/// The year, if it is given, and the week of `2027-W09`, `KW 9/27` or `202709`. A bare `9` is one only if `is_expected`.
fn week_number(text: &str, is_expected: bool) -> Option<(Option<i16>, i8)> {
    let parts = words(text);
    let (said, numbers): (Vec<_>, Vec<_>) = parts.iter().map(String::as_str).partition(|word| WEEK.has(word));
    // `2 weeks` is a length of time.
    let is_said = is_expected || !said.is_empty() && !parts.last().is_some_and(|word| WEEK.has(word));
    let (year, week) = match numbers[..] {
        [packed] if packed.len() == 6 && packed.starts_with("20") => (Some(packed.get(..4)?), packed.get(4..)?),
        [week] if is_said => (None, week),
        [year, week] if year.len() == 4 && (is_said || text.contains(['-', '/'])) => (Some(year), week),
        [week, year] if year.len() == 4 && (is_said || text.contains('/')) || is_said && year.len() == 2 => {
            (Some(year), week)
        }
        _ => return None,
    };
    let year = year.map(str::parse::<i16>).transpose().ok()?.map(|year| if year < 100 { 2000 + year } else { year });
    Some((year, week.parse().ok().filter(|week| (1..=53).contains(week))?))
}

/// So many days after `date`, or the nearest that the calendar has.
pub(super) fn days_after(date: Date, days: i64) -> Date {
    const MOST_DAYS: i64 = 7_000_000;
    date.saturating_add(Span::new().days(days.clamp(-MOST_DAYS, MOST_DAYS)))
}
