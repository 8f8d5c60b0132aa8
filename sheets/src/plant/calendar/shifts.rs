//! The sheets Shifts and Overtime, as rows of a [rota](super::rota).

use jiff::civil::Weekday;
use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::cell::{Cell, folded};
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::names::key;
use mombo_notation::words::Phrases;
use mombo_notation::{Unit, Weekdays};

use super::days::{Cycle, DayCells, Days, days_between};
use super::rota::{Hours, Interval, Shift, merged, without};
use crate::plant::cells::{Basis, Cells};
use crate::plant::machines::Machines;
use crate::plant::moments::{needs_start, time_of_day};
use crate::sheet::Row;
use crate::table::{Frame, Usage};
use crate::{Part, Role, Summary};

const BREAK: Phrases = Phrases(
    "break, lunch, lunch break, tea break, coffee break, meal break, dinner break, pause, mittagspause, fruhstuckspause, \
     descanso, pausa, pauze",
);
const WORK: Phrases = Phrases(
    "work, working, shift, morning, afternoon, evening, night, day, full day, early, late, regular, normal, overtime, \
     vormittag, nachmittag, fruh, spat, nacht",
);
const CLOSED: Phrases = Phrases("closed, off, free, holiday, frei, geschlossen, ferme, cerrado");
const DATED: [Role; 6] = [Role::Date, Role::Days, Role::ValidFrom, Role::ValidTo, Role::From, Role::To];

/// The rows of a sheet that are enabled, each once for every machine that it names.
pub(super) fn read(
    frame: &Frame<'_>,
    machines: &Machines,
    basis: Basis<'_>,
    summary: &mut Summary,
) -> Result<Vec<Shift>> {
    let cells = Cells::of_dates(frame, &Vec::from_iter(DATED.into_iter().filter_map(|role| frame.column(role))), basis);
    let table = ShiftTable { frame, cells: &cells, days: DayCells::new(&cells) };
    let mut shifts = Vec::new();
    for &row in &frame.body {
        if !table.days.is_enabled(row)? {
            continue;
        }
        let named = cells.machines(row, frame.column(Role::MachineName), machines)?;
        let owners = named.map_or(vec![None], |named| named.into_iter().map(Some).collect());
        let priority = frame.column(Role::Priority).map(|column| cells.count(row, column, "a priority", u32::MAX));
        let priority = priority.transpose()?.flatten().map_or(0, i64::from);
        for (days, hours) in table.row(row)? {
            let is_daily = days == Days::ALL;
            let start = basis.start.filter(|start| start.is_dated() || is_daily).ok_or_else(needs_start);
            start.and(basis.in_unit(0.0)).map_err(|error| cells.refuse_for(row, row.first().0, error))?;
            let is_extra = frame.part == Part::Overtime;
            shifts.extend(owners.iter().map(|&machine| Shift {
                machine,
                days,
                hours: hours.clone(),
                is_extra,
                priority,
            }));
        }
    }
    if frame.part == Part::Shifts && !shifts.iter().any(Shift::is_usual) {
        return Err(frame.sheet.fault("no shift has any hours", "write From and To, or delete the sheet"));
    }
    if frame.part == Part::Shifts && !table.states_days() && shifts.iter().all(|shift| shift.days.span() > 1) {
        summary.notes.push("the shifts have no column Days, so they are worked on all seven".into());
    }
    let usage = Usage::default();
    usage.add_roles(frame);
    usage.report(frame, if frame.part == Part::Shifts { "the shifts' " } else { "the overtime's " }, summary);
    Ok(shifts)
}

struct ShiftTable<'a> {
    frame: &'a Frame<'a>,
    cells: &'a Cells<'a>,
    days: DayCells<'a>,
}

impl<'a> ShiftTable<'a> {
    fn states_days(&self) -> bool {
        [Role::Days, Role::Date].iter().chain(&Role::WEEKDAYS).any(|&role| self.frame.column(role).is_some())
    }

    /// What a row says: one thing, or one for each weekday that has a column.
    fn row(&self, row: Row<'a>) -> Result<Vec<(Days, Hours)>> {
        let usual = self.span(row)?;
        let days = self.days_of(row, usual.is_some())?;
        let columns = Role::WEEKDAYS.iter().zip(Weekday::Monday.cycle_forward());
        let columns: Vec<_> = columns.filter_map(|(&role, day)| Some((self.frame.column(role)?, day))).collect();
        if columns.is_empty() || days.span() == 1 && columns.iter().all(|&(column, _)| row.get(column).is_none()) {
            if self.frame.column(Role::Hours).is_none() {
                self.frame.required(Role::From)?;
            }
            return Ok(vec![(days, self.hours(row, usual)?)]);
        }
        let mut each = Vec::new();
        for (column, day) in columns.into_iter().filter(|&(_, day)| days.weekdays.contains(day)) {
            let span = match self.stated(row, column)?.map(|cell| range(&cell.shown())) {
                Some(Some([from, to])) => self.lasting(row, column, from, to),
                Some(None) if self.days.says_yes(row, column) == Some(true) => {
                    Some(usual.ok_or_else(|| self.no_hours(row, column))?)
                }
                _ => continue,
            };
            each.push((Days { weekdays: day.into(), ..days }, self.hours(row, span)?));
        }
        Ok(each)
    }

    fn no_hours(&self, row: Row<'a>, column: u32) -> Error {
        self.cells.refuse(row, column, "is a working day without hours", "give the row its From and To")
    }

    /// The days of a row, but for the columns of weekdays.
    fn days_of(&self, row: Row<'a>, has_hours: bool) -> Result<Days> {
        let valid = Days { cycle: self.cycle(row)?, ..self.days.valid(row)? };
        let dated = [Role::Days, Role::From].into_iter().find_map(|role| self.days.date_column(row, role));
        let dated = dated.map(|column| self.cells.date(row, column)).transpose()?.flatten();
        if let Some(date) = self.days.date(row, Role::Date)?.or(dated) {
            return Ok(valid.on(date));
        }
        let weekdays = self.days.weekdays(row)?;
        let has_columns = Role::WEEKDAYS.iter().any(|&role| self.frame.column(role).is_some());
        let needed = self.frame.column(Role::Days).or(self.frame.column(Role::Date));
        let needed = needed.or((self.frame.part == Part::Overtime).then_some(row.first().0));
        match needed.filter(|_| weekdays.is_none() && !has_columns && valid == Days::ALL && has_hours) {
            Some(column) => Err(self.cells.missing(row, column, "day")),
            None if weekdays.is_none() && !has_columns && !has_hours => {
                Ok(Days { weekdays: Weekdays::default(), ..valid })
            }
            None => Ok(Days { weekdays: weekdays.unwrap_or(Weekdays::ALL), ..valid }),
        }
    }

    /// The weeks under Week.
    fn cycle(&self, row: Row<'a>) -> Result<Option<Cycle>> {
        let Some(column) = self.frame.column(Role::Week) else { return Ok(None) };
        let Some(cell) = self.cells.get(row, column)? else { return Ok(None) };
        let likely = match key(&cell.shown()).replace("weeks", "").replace("week", "").trim() {
            "all" | "every" | "both" | "*" => return Ok(None),
            "odd" | "ungerade" | "impaire" | "impar" => return Ok(Some(Cycle::OddWeeks)),
            "even" | "gerade" | "paire" | "par" => return Ok(Some(Cycle::EvenWeeks)),
            "a" | "1" | "first" => ["odd", "even"],
            "b" | "2" | "0" | "second" => ["even", "odd"],
            _ => {
                let help = "write odd or even; for other weeks, give the row its Valid from and Valid to";
                return Err(self.cells.refuse(row, column, "is neither odd nor even", help));
            }
        };
        self.frame.ask_word(row, column, "could be the calendar's odd weeks or its even ones", &likely);
        Ok(Some(Cycle::OddWeeks))
    }

    /// What is done in `span`.
    fn hours(&self, row: Row<'a>, span: Option<Interval>) -> Result<Hours> {
        let open = self.frame.column(Role::Open).and_then(|column| Some((column, self.days.says_yes(row, column)?)));
        let span = match (span, open) {
            (Some(span), _) => span,
            (None, Some((column, true))) => return Err(self.no_hours(row, column)),
            (None, _) => return Ok(Hours::Off),
        };
        if open.is_some_and(|(_, is_open)| !is_open) || self.is_break(row) {
            return Ok(Hours::Break(span));
        }
        let (mut ends, mut breaks) = (self.frame.columns(Role::BreakTo), Vec::new());
        for column in self.frame.columns(Role::BreakFrom) {
            let Some([from, to]) = self.times(row, column, ends.next())? else { continue };
            let length = (to - from).rem_euclid(DAY);
            let from = span[0] + (from - span[0]).rem_euclid(DAY);
            if length > 0 && from + length > span[1] {
                let help = "give the times of day at which it begins and ends";
                return Err(self.cells.refuse(row, column, "is a break outside its shift", help));
            }
            breaks.push([from, from + length]);
        }
        match ends.find(|&column| row.get(column).is_some()) {
            Some(column) => {
                Err(self.cells.refuse(row, column, "ends a break that does not begin", "add a column Break from"))
            }
            None => Ok(Hours::Work(without(&[span], &merged(breaks)))),
        }
    }

    /// Whether a row is a break, by its Period or else by its name.
    fn is_break(&self, row: Row<'a>) -> bool {
        let said = |column| self.frame.cell(row, column).map(Cell::shown);
        let Some((column, period)) = self.frame.column(Role::Period).and_then(|column| Some((column, said(column)?)))
        else {
            // A remark such as `lunch` behind the hours is no name.
            let is_name = |column: &u32| self.frame.role(*column).is_none_or(|role| role == Role::Note);
            let before = self.frame.column(Role::From).or(self.frame.column(Role::Hours));
            let names = self.frame.headings.keys().copied().filter(is_name).filter(|&column| Some(column) < before);
            return names.filter_map(said).any(|name| BREAK.rank(&name).is_some());
        };
        if BREAK.rank(&period).is_none() && WORK.rank(&period).is_none() {
            self.frame.ask_word(row, column, "could be work or a break", &["work", "break"]);
        }
        BREAK.rank(&period).is_some()
    }

    /// From when to when a row lasts, by From and To, by From and a length, or by Hours.
    fn span(&self, row: Row<'a>) -> Result<Option<Interval>> {
        let [from, to, hours, time] =
            [Role::From, Role::To, Role::Hours, Role::Time].map(|role| self.frame.column(role));
        let Some(from) = from else {
            let Some(column) = hours else { return Ok(None) };
            return Ok(self.times(row, column, None)?.and_then(|[from, to]| self.lasting(row, column, from, to)));
        };
        let length_column = time.or(hours);
        let length = length_column.map(|column| self.length(row, column)).transpose()?.flatten();
        let Some(to) = to else {
            let column = length_column.map_or_else(|| self.frame.required(Role::To), Ok)?;
            let Some(begin) = self.time(row, from)? else { return Ok(None) };
            let length = length.ok_or_else(|| self.cells.missing(row, column, "length of the shift"))?;
            return Ok((length > 0).then_some([begin % DAY, begin % DAY + length]));
        };
        let Some([begin, end]) = self.times(row, from, Some(to))? else { return Ok(None) };
        let span = match (self.days.date_column(row, Role::From), self.days.date_column(row, Role::To)) {
            (Some(_), Some(_)) => {
                let dates = self.cells.date(row, from)?.zip(self.cells.date(row, to)?);
                let end = end + dates.map_or(0, |(first, last)| days_between(first, last)) * DAY;
                if !(begin + 1..=begin + LONGEST).contains(&end) {
                    let help = "check both; for shifts that go on for longer, use Valid from and Valid to";
                    return Err(self.cells.refuse(row, to, "is not within a week after the shift begins", help));
                }
                Some([begin, end])
            }
            _ => self.lasting(row, to, begin, end),
        };
        // Fewer hours than lie between From and To hint at a break that is not listed.
        if let Some((column, (length, [begin, end]))) = length_column.zip(length.zip(span))
            && length != end - begin
            && self.frame.filled(Role::BreakFrom).is_none()
        {
            self.frame.ask(column, "differs from the time between From and To, which is what counts", &["note"]);
        }
        Ok(span)
    }

    /// The seconds of a shift. A bare number is in hours.
    fn length(&self, row: Row<'a>, column: u32) -> Result<Option<i64>> {
        let Some(cell) = self.cells.get(row, column)?.filter(|cell| range(&cell.shown()).is_none()) else {
            return Ok(None);
        };
        let unit = self.frame.time_unit(column).unwrap_or(Unit::Hour);
        let seconds = match cell {
            Cell::Duration { seconds, .. } => Some(seconds),
            _ => match mombo_notation::cell::number(cell, self.cells.marks) {
                Ok(number) => Some(unit.convert(number, Unit::Second)),
                Err(_) => time_of_day(&cell.shown(), true).ok().map(|seconds| seconds as f64),
            },
        };
        let seconds = seconds.filter(|seconds| (0.0..=DAY as f64).contains(seconds));
        let refuse = || self.cells.refuse(row, column, "is not the length of a shift", "write its hours, such as 7.5");
        Ok(Some(seconds.ok_or_else(refuse)?.round() as i64))
    }

    /// From a time of day to the next time that the clock shows the other. `None` if that stands for a closed day.
    fn lasting(&self, row: Row<'a>, column: u32, from: i64, to: i64) -> Option<Interval> {
        if [from, to] == [0, 0] {
            // An answer is about such rows alone, although others may end at 00:00 too.
            let answer = self.frame.cell(row, column).map(Cell::shown).unwrap_or_default();
            if CLOSED.rank(&answer).is_some() {
                return None;
            }
            if key(&answer) != "all day" {
                self.frame.ask_word(
                    row,
                    column,
                    "from 00:00 could be a closed day, or 24 hours of work",
                    &["closed", "all day"],
                );
            }
        }
        Some([from % DAY, from % DAY + (to - from - 1).rem_euclid(DAY) + 1])
    }

    /// The times of day in two columns, or in one as `10:00-10:30`.
    fn times(&self, row: Row<'a>, first: u32, second: Option<u32>) -> Result<Option<Interval>> {
        let Some(second) = second else {
            let Some(cell) = self.stated(row, first)? else { return Ok(None) };
            let help = "write 10:00-10:30, or give From and To a column each";
            let refuse = || self.cells.refuse(row, first, "does not say from when to when", help);
            return range(&cell.shown()).map(Some).ok_or_else(refuse);
        };
        match (self.time(row, first)?, self.time(row, second)?) {
            (Some(from), Some(to)) => Ok(Some([from, to])),
            (None, None) => Ok(None),
            (None, _) if row.get(first).is_some_and(|cell| CLOSED.rank(&cell.shown()).is_some()) => Ok(None),
            (from, _) => Err(self.cells.missing(row, if from.is_none() { first } else { second }, "time of day")),
        }
    }

    /// A time of day on the plant's clock, which may stand behind its date.
    fn time(&self, row: Row<'a>, column: u32) -> Result<Option<i64>> {
        let Some(cell) = self.stated(row, column)? else { return Ok(None) };
        let is_dated = |written: &WrittenTime| {
            written.has_day() && !written.is_weekly() && !matches!(cell, Cell::Date { at, .. } if at.year() < 1905)
        };
        let Some(written) = WrittenTime::of_cell(cell).filter(|written| is_dated(written) && written.time.is_some())
        else {
            return self.cells.time_in(row, column, cell).map(Some);
        };
        let shown = self.cells.next(row, column, written, 0)?.in_zone(&self.cells.basis.zone());
        let date = self.cells.date(row, column)?.unwrap_or(shown.at.date());
        Ok(Some(shown.at.duration_since(date.at(0, 0, 0, 0)).as_secs()))
    }

    /// A cell as it is written, unless it is empty or says that the day is closed.
    fn stated(&self, row: Row<'a>, column: u32) -> Result<Option<Cell<'a>>> {
        let written = self.cells.get(row, column)?.and(row.get(column));
        Ok(written.filter(|cell| CLOSED.rank(&cell.shown()).is_none()))
    }
}

/// No shift lasts longer, in seconds.
pub(super) const LONGEST: i64 = 7 * DAY;

/// `10:00-10:30`, `6 to 14`.
fn range(text: &str) -> Option<Interval> {
    let text = folded(text).replace(" to ", "-");
    let (from, to) = text.split_once('-')?;
    Some([time_of_day(from, false).ok()?, time_of_day(to, false).ok()?])
}
