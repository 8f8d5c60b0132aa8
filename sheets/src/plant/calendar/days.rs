//! The days on which a shift is worked or a stop comes again, and the cells that say so.

use jiff::civil::Date;
use mombo_model::message::Result;
use mombo_notation::Weekdays;
use mombo_notation::date::DAY;

use crate::Role;
use crate::plant::cells::Cells;
use crate::sheet::Row;

/// Some days of the calendar. Each field narrows them down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Days {
    pub(super) weekdays: Weekdays,
    pub(super) first: Date,
    pub(super) last: Date,
    pub(super) cycle: Option<Cycle>,
}

/// A rhythm other than the week's. The date is one day that it hits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cycle {
    /// By the calendar's numbers, so week 53 and the week 1 after it are both odd.
    OddWeeks,
    EvenWeeks,
    Days(i64, Date),
    Weeks(i64, Date),
    Months(i64, Date),
}

impl Days {
    pub(super) const ALL: Self = Self { weekdays: Weekdays::ALL, first: Date::MIN, last: Date::MAX, cycle: None };

    /// Those that fall on `date`.
    pub(super) fn on(self, date: Date) -> Self {
        Self { first: self.first.max(date), last: self.last.min(date), ..self }
    }

    /// The days from the first to the last.
    pub(super) fn span(self) -> i64 {
        days_between(self.first, self.last).max(-1) + 1
    }

    /// Whether every week is like every other.
    pub(super) fn is_weekly(self) -> bool {
        self == Self { weekdays: self.weekdays, ..Self::ALL }
    }

    /// Those from `from` to `to`.
    pub(super) fn between(self, from: Date, to: Date) -> impl Iterator<Item = Date> {
        let dates = std::iter::successors(Some(from.max(self.first)), |date| date.tomorrow().ok());
        let dates = dates.take_while(move |&date| date <= to.min(self.last));
        dates.filter(move |&date| {
            self.weekdays.contains(date.weekday()) && self.cycle.is_none_or(|cycle| cycle.hits(date))
        })
    }
}

impl Cycle {
    fn hits(self, date: Date) -> bool {
        let month = |date: Date| 12 * i64::from(date.year()) + i64::from(date.month());
        match self {
            Self::OddWeeks => date.iso_week_date().week() % 2 == 1,
            Self::EvenWeeks => date.iso_week_date().week() % 2 == 0,
            Self::Days(days, hit) => days_between(hit, date) % days == 0,
            Self::Weeks(weeks, hit) => {
                let since_monday = days_between(hit, date) + i64::from(hit.weekday().to_monday_zero_offset());
                since_monday.div_euclid(7) % weeks == 0
            }
            Self::Months(months, hit) => {
                (month(date) - month(hit)) % months == 0 && date.day() == hit.day().min(date.days_in_month())
            }
        }
    }
}

pub(super) fn days_between(from: Date, to: Date) -> i64 {
    to.duration_since(from).as_secs() / DAY
}

/// Reads the columns Date, Days, Valid from and Valid to of one table.
pub(super) struct DayCells<'a> {
    cells: &'a Cells<'a>,
    /// For each language of weekdays, whether the whole column Days can be read in it.
    languages: Vec<bool>,
}

impl<'a> DayCells<'a> {
    pub(super) fn new(cells: &'a Cells<'a>) -> Self {
        let texts = cells.frame.body.iter().filter_map(|row| row.get(cells.frame.column(Role::Days)?)?.text());
        let mut languages = vec![true; Weekdays::readings("").len()];
        for readings in texts.map(Weekdays::readings).filter(|readings| readings.iter().any(Option::is_some)) {
            languages.iter_mut().zip(readings).for_each(|(fits, reading)| *fits &= reading.is_some());
        }
        Self { cells, languages }
    }

    /// The weekdays under Days. `None` if it holds a date, or nothing.
    pub(super) fn weekdays(&self, row: Row<'a>) -> Result<Option<Weekdays>> {
        let (cells, Some(column)) = (self.cells, self.cells.frame.column(Role::Days)) else { return Ok(None) };
        let (Some(cell), None) = (cells.get(row, column)?, self.date_column(row, Role::Days)) else { return Ok(None) };
        let all = Weekdays::readings(&cell.shown());
        let mut readings: Vec<_> =
            all.iter().zip(&self.languages).filter_map(|(&days, &fits)| days.filter(|_| fits)).collect();
        if readings.is_empty() {
            readings.extend(all.into_iter().flatten());
        }
        let help = "write Mon-Fri, or Sat, Sun, or daily, or a date";
        let &likely = readings.first().ok_or_else(|| cells.refuse(row, column, "is not a list of weekdays", help))?;
        readings.sort_by_key(|&days| (days != likely, days));
        readings.dedup();
        if readings.len() > 1 {
            let answers: Vec<String> = readings.iter().map(Weekdays::to_string).collect();
            let answers: Vec<&str> = answers.iter().map(String::as_str).collect();
            cells.frame.ask_word(row, column, "names other days in one language than in another", &answers);
        }
        Ok(Some(likely))
    }

    /// The column of `role`, if it holds a date in this row.
    pub(super) fn date_column(&self, row: Row<'a>, role: Role) -> Option<u32> {
        let column = self.cells.frame.column(role)?;
        let written = self.cells.written(self.cells.frame.cell(row, column)?, column)?;
        (written.has_day() && !written.is_weekly()).then_some(column)
    }

    /// The date in the column of `role`, if it is filled.
    pub(super) fn date(&self, row: Row<'a>, role: Role) -> Result<Option<Date>> {
        Ok(self.cells.frame.column(role).map(|column| self.cells.date(row, column)).transpose()?.flatten())
    }

    /// All the days from Valid from to Valid to.
    pub(super) fn valid(&self, row: Row<'a>) -> Result<Days> {
        let first = self.date(row, Role::ValidFrom)?.unwrap_or(Date::MIN);
        let last = self.date(row, Role::ValidTo)?.unwrap_or(Date::MAX);
        match self.cells.frame.column(Role::ValidTo) {
            Some(column) if last < first => {
                Err(self.cells.refuse(row, column, "is before the row becomes valid", "check both dates"))
            }
            _ => Ok(Days { first, last, ..Days::ALL }),
        }
    }

    /// Whether a row counts. One with a no under Enabled does not.
    pub(super) fn is_enabled(&self, row: Row<'a>) -> Result<bool> {
        let Some(column) = self.cells.frame.column(Role::Enabled) else { return Ok(true) };
        Ok(self.says_yes(row, column).unwrap_or_else(|| {
            // Where some rows are ticked and none says no, an empty cell is the no.
            let said = || self.cells.frame.body.iter().take(200).filter_map(|&row| self.says_yes(row, column));
            if said().next().is_some() && said().all(|yes| yes) && !self.cells.frame.is_answered(column) {
                self.cells.frame.ask(
                    column,
                    "is empty in some rows, which may or may not count",
                    &["enabled", "ignore"],
                );
            }
            said().next().is_none() || !said().all(|yes| yes)
        }))
    }

    /// A yes or a no. Any other word is asked about.
    pub(super) fn says_yes(&self, row: Row<'a>, column: u32) -> Option<bool> {
        let text = self.cells.frame.cell(row, column)?.shown().to_lowercase();
        let answer = match text.as_str() {
            "active" | "enabled" | "on" | "open" | "working" | "work" => Some(true),
            "inactive" | "disabled" | "off" | "closed" | "holiday" => Some(false),
            _ => crate::plant::cells::yes_or_no(&text),
        };
        if answer.is_none() {
            self.cells.frame.ask_word(row, column, "is neither yes nor no", &["yes", "no"]);
        }
        answer.or(Some(true))
    }
}
