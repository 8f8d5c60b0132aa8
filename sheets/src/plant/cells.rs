//! The cells of a plant's sheets as lengths of time, moments, counts and names.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Law, option_as};
use mombo_notation::cell::{self, Cell, CellError, Marks, Notation, Scale};
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::names::{Names, key};
use mombo_notation::wall_time::{WallTime, about};
use mombo_notation::words::Phrases;
use mombo_notation::{DateOrder, Unit};

use crate::Options;
use crate::sheet::{Row, Sheet};
use crate::table::{Frame, SERIAL_DATES, marks_of};

/// The headings of a column that names machines.
pub(super) const MACHINE: Phrases = Phrases(
    "machine, station, work center, work centre, workcenter, workcentre, workstation, resource, equipment, stage, \
     maschine, anlage, poste, maquina",
);

/// What every sheet's values are counted in and from.
#[derive(Clone, Copy)]
pub(super) struct Basis<'a> {
    pub(super) options: &'a Options,
    pub(super) unit: Option<Unit>,
    pub(super) start: Option<WallTime>,
    /// The order of day and month that the plant's dates show.
    pub(super) order: Option<DateOrder>,
}

impl Basis<'_> {
    /// So many seconds, in the instance's unit.
    pub(super) fn in_unit(self, seconds: f64) -> Result<f64, Error> {
        Ok(Unit::Second.convert(seconds, self.unit.ok_or_else(needs_unit)?))
    }

    /// A time from the start, by the clock if there is one.
    pub(super) fn show(self, time: f64) -> String {
        let moment = self.start.zip(self.unit).and_then(|(start, unit)| {
            start.after((time * unit.seconds()).round(), &start.zone(Some(&self.options.zone())))
        });
        moment
            .filter(|moment| moment.is_dated() || time >= 0.0)
            .map_or_else(|| Unit::show(self.unit, time), WallTime::spelled_out)
    }
}

/// Its cause is to follow the text that was read.
fn needs_unit() -> Error {
    let help = format!("put a unit in each machine's heading, as in Mix (min), or give {}", option_as("unit", "min"));
    Error::new("is a real time, but the machines' times have no unit", help)
}

/// Its cause is to follow the text that was read.
pub(super) fn needs_start() -> Error {
    let help = format!("give {}, or a row Start on a sheet Settings", option_as("start", "\"2027-03-01 06:00\""));
    Error::new("needs the date and time at which the plan starts", help)
}

/// Finds a list by its headings, and gives the column that each of `wanted` names.
pub(super) fn list<const N: usize>(sheet: &Sheet, wanted: [Phrases; N]) -> Result<(Frame<'_>, [Option<u32>; N])> {
    let frame = Frame::list(sheet, |heading| wanted.iter().any(|phrases| phrases.rank(&heading.label).is_some()));
    let mut columns = [None; N];
    for (place, phrases) in wanted.into_iter().enumerate() {
        columns[place] = frame
            .best_column(|column, heading| phrases.rank(&heading.label).filter(|_| !columns.contains(&Some(column))))?;
    }
    // A misspelt heading would drop its rule.
    let missing = wanted
        .iter()
        .zip(&columns)
        .filter(|(_, column)| column.is_none())
        .filter_map(|(phrases, _)| phrases.0.split(", ").next());
    for known in missing.filter(|known| known.len() > 4) {
        let is_near = |column: &&u32| {
            !columns.contains(&Some(**column)) && strsim::osa_distance(known, &key(&frame.headings[column].label)) == 1
        };
        if let Some(&column) = frame.headings.keys().find(is_near) {
            let error = Error::new(
                format!("{} is not known", frame.column_name(column)),
                format!("did you mean {}?", quoted(known)),
            );
            return Err(sheet.locate(error.at(frame.top_of(column))));
        }
    }
    frame.check_single().map_err(|error| sheet.locate(error))?;
    frame.body.iter().try_for_each(|&row| frame.check_width(row, &Options::default()))?;
    Ok((frame, columns))
}

/// Refuses a sheet that lacks a column.
pub(super) fn required(sheet: &Sheet, column: Option<u32>, heading: &str, headings: &str) -> Result<u32> {
    let help = format!("give it the headings {headings}; if it is about something else, rename the sheet");
    column.ok_or_else(|| sheet.locate(Error::new(format!("there is no column {heading}"), help)))
}

/// Reads some columns of one table. An empty cell, or one with a dash, gives `None`.
pub(super) struct Cells<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) basis: Basis<'a>,
    pub(super) marks: Marks,
}

impl<'a> Cells<'a> {
    pub(super) fn new(frame: &'a Frame<'a>, columns: &[u32], basis: Basis<'a>) -> Self {
        Self { frame, basis, marks: marks_of(frame, columns, basis.options) }
    }

    /// For columns of dates, whose own order of day and month comes before the plant's.
    pub(super) fn of_dates(frame: &'a Frame<'a>, columns: &[u32], basis: Basis<'a>) -> Self {
        Self::new(frame, columns, Basis { order: frame.date_order(columns, basis.options).or(basis.order), ..basis })
    }

    pub(super) fn get(&self, row: Row<'a>, column: u32) -> Result<Option<Cell<'a>>> {
        match self.frame.cell(row, column) {
            Some(Cell::Uncalculated) => Err(self.frame.refuse(row, column, CellError::Uncalculated.explain(""))),
            Some(Cell::Text("-" | "–" | "—" | "n/a" | "N/A")) => Ok(None),
            cell => Ok(cell),
        }
    }

    /// Refuses a cell. `cause` follows its text.
    pub(super) fn refuse(
        &self,
        row: Row<'_>,
        column: u32,
        cause: impl std::fmt::Display,
        help: impl std::fmt::Display,
    ) -> Error {
        self.refuse_for(row, column, Error::new(cause, help))
    }

    pub(super) fn refuse_for(&self, row: Row<'_>, column: u32, error: Error) -> Error {
        self.frame.refuse(row, column, about(&row.get(column).map(Cell::shown).unwrap_or_default(), error))
    }

    pub(super) fn missing(&self, row: Row<'_>, column: u32, what: &str) -> Error {
        self.frame.refuse(row, column, Error::new(format!("the {what} is missing"), "write it, or delete the row"))
    }

    pub(super) fn notation(&self, column: u32) -> Notation {
        let measure = self.frame.headings.get(&column).and_then(|heading| heading.measure);
        Notation { marks: self.marks, clock: self.basis.options.clock, measure }
    }

    /// The unit of a column's plain numbers, if the sheet or the user states one.
    pub(super) fn stated_unit(&self, column: u32) -> Option<Unit> {
        self.frame
            .headings
            .get(&column)
            .and_then(|heading| heading.unit())
            .or(self.frame.unit)
            .or(self.basis.options.unit)
    }

    /// A law of the cell's `scale`, in the instance's unit.
    pub(super) fn converted(&self, row: Row<'_>, column: u32, law: Law, scale: Scale) -> Result<Law> {
        match (scale.or(self.stated_unit(column)).unit(), self.basis.unit) {
            (Some(from), Some(to)) => Ok(cell::rescaled(&law, from, to)),
            (Some(_), None) if law != Law::Fixed(0.0) => Err(self.refuse_for(row, column, needs_unit())),
            _ => Ok(law),
        }
    }

    /// A length of time or a distribution, in the instance's unit.
    pub(super) fn law(&self, row: Row<'a>, column: u32) -> Result<Option<Law>> {
        let Some(cell) = self.get(row, column)? else { return Ok(None) };
        let time = cell::time(cell, self.notation(column)).map_err(|error| {
            let error = if error == CellError::Placeholder { CellError::NotATime } else { error };
            self.frame.refuse(row, column, error.explain(&cell.shown()))
        })?;
        self.converted(row, column, time.law, time.scale).map(Some)
    }

    /// One length of time.
    pub(super) fn length(&self, row: Row<'a>, column: u32) -> Result<Option<f64>> {
        let varies = || self.refuse(row, column, "is a distribution", "write one number or duration here");
        self.law(row, column)?.map(|law| law.fixed().ok_or_else(varies)).transpose()
    }

    /// A number of zero or more, which is `what` the column holds.
    pub(super) fn number(&self, row: Row<'a>, column: u32, what: &str) -> Result<Option<f64>> {
        let read = |cell| match cell::number(cell, self.marks) {
            Ok(number) if number >= 0.0 => Ok(number),
            Err(error @ CellError::UnclearMark) => Err(self.frame.refuse(row, column, error.explain(&cell.shown()))),
            _ => Err(self.refuse(
                row,
                column,
                format!("is not {what}"),
                "write a number of zero or more, in digits alone",
            )),
        };
        self.get(row, column)?.map(read).transpose()
    }

    /// A whole number up to `most`.
    pub(super) fn count(&self, row: Row<'a>, column: u32, what: &str, most: u32) -> Result<Option<u32>> {
        match self.number(row, column, what)? {
            Some(count) if count.fract() != 0.0 || count > most.into() => Err(self.refuse(
                row,
                column,
                format!("is not {what}"),
                format!("write a whole number, up to the limit of {most}"),
            )),
            count => Ok(count.map(|count| count as u32)),
        }
    }

    /// The place of a cell's name among `names`, which are the `what`.
    pub(super) fn name(&self, row: Row<'a>, column: u32, names: &Names<'_>, what: &str) -> Result<Option<usize>> {
        let find = |name: &str| {
            names
                .find(name)
                .ok_or_else(|| self.refuse(row, column, format!("is none of the {what}"), names.advice(name, what)))
        };
        self.get(row, column)?.map(|cell| find(&cell.shown())).transpose()
    }

    /// The machines that a row is about: one, several with commas between them, or `None` for the whole line.
    pub(super) fn machines(&self, row: Row<'a>, column: Option<u32>, names: &Names<'_>) -> Result<Option<Vec<usize>>> {
        let (Some(column), Some(text)) = (column, column.and_then(|column| row.get(column)).map(Cell::shown)) else {
            return Ok(None);
        };
        let listed: Option<Vec<usize>> = text.split([',', ';']).map(|name| names.find(name.trim())).collect();
        match listed.filter(|_| names.find(&text).is_none()) {
            None if names.find(&text).is_none()
                && matches!(&*key(&text), "*" | "all" | "any" | "line" | "whole line" | "alle") =>
            {
                Ok(None)
            }
            None => Ok(self.name(row, column, names, "machines")?.map(|machine| vec![machine])),
            listed => Ok(listed),
        }
    }

    /// What a cell says of the calendar. `None` for a length of time.
    pub(super) fn written(&self, cell: Cell<'_>, column: u32) -> Option<WrittenTime> {
        let written = match cell {
            Cell::Number(packed @ 19_700_101.0..21_000_101.0) => WrittenTime::parse(&packed.to_string()),
            _ => WrittenTime::of_cell(cell),
        }?;
        // As in the deadline, `0:30:00` is a length unless the start puts it on a clock.
        let is_length = self.frame.headings.get(&column).is_some_and(|heading| heading.unit().is_some())
            || self.basis.start.is_none() && cell::amount(cell, self.notation(column)).is_ok();
        (written.has_day() || !is_length).then_some(written)
    }

    /// The seconds from the start to what a cell says. A day without a time has the time `usual`.
    pub(super) fn seconds_until(&self, row: Row<'_>, column: u32, written: WrittenTime, usual: i64) -> Result<i64> {
        let seconds = self.basis.start.ok_or_else(needs_start).and_then(|start| {
            let zone = start.zone(Some(&self.basis.options.zone()));
            Ok(start.until(start.next(written, usual, self.basis.order, &zone)?, &zone) as i64)
        });
        seconds.map_err(|error| self.refuse_for(row, column, error))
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
        let Some(mut written) = self.written(cell, column) else { return self.offset(row, column, cell).map(Some) };
        // Programs write a date without a time as its midnight.
        let has_time =
            |row: &Row<'_>| row.get(column).and_then(WrittenTime::of_cell).is_some_and(|other| other.time > Some(0));
        if written.time == Some(0) && written.has_day() && !self.frame.body.iter().take(200).any(has_time) {
            written.time = None;
        }
        if let Some(column) = time_column {
            written.time = self.time_of_day(row, column)?.or(written.time);
        }
        let seconds = self.seconds_until(row, column, written, usual)?;
        let is_tomorrow =
            !written.has_day() && written.time < self.basis.start.map(|start| start.seconds() as i64 % DAY);
        if is_tomorrow && seconds > DAY / 2 {
            return Err(self.refuse(row, column, "could be before the start, or on the next day", "add the date"));
        }
        if seconds.abs() > 5 * 366 * DAY {
            return Err(self.refuse(
                row,
                column,
                "is more than five years from the start",
                "check both, and write the date as in 2027-03-01",
            ));
        }
        self.basis.in_unit(seconds as f64).map(Some).map_err(|error| self.refuse_for(row, column, error))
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

    /// Seconds since midnight. A bare `6` is that hour.
    pub(super) fn time_of_day(&self, row: Row<'a>, column: u32) -> Result<Option<i64>> {
        let Some(cell) = self.get(row, column)? else { return Ok(None) };
        let time = match cell {
            Cell::Duration { seconds, .. } if (0.0..2.0 * DAY as f64).contains(&seconds) => {
                Some(seconds.round() as i64)
            }
            Cell::Date { at, .. } if at.year() < 1905 => {
                WrittenTime::of_cell(cell).map(|written| written.time.unwrap_or(0))
            }
            _ => time_of_day(&cell.shown()),
        };
        time.map(Some)
            .ok_or_else(|| self.refuse(row, column, "is not a time of day", "write it as in 06:00 or 10:30 PM"))
    }

    pub(super) fn yes_or_no(&self, row: Row<'a>, column: u32) -> Result<Option<bool>> {
        let unclear = || self.refuse(row, column, "is neither yes nor no", "write yes or no");
        self.frame.cell(row, column).map(|cell| yes_or_no(&cell.shown()).ok_or_else(unclear)).transpose()
    }
}

/// `06:00`, `6 pm`, `6`.
pub(super) fn time_of_day(text: &str) -> Option<i64> {
    let hour = text.trim().parse::<i64>().ok().filter(|hour| (0..=24).contains(hour));
    hour.map(|hour| hour * 3600).or_else(|| WrittenTime::parse(text).filter(|written| !written.has_day())?.time)
}

pub(super) fn yes_or_no(text: &str) -> Option<bool> {
    match &*key(text) {
        "yes" | "y" | "true" | "1" | "x" | "✓" | "✔" | "ja" | "oui" | "si" | "sí" | "wahr" => Some(true),
        "no" | "n" | "false" | "0" | "-" | "–" | "none" | "nein" | "non" | "falsch" => Some(false),
        _ => None,
    }
}

/// `"Mix"`, for a message.
pub(super) fn on(machine: &str) -> String {
    format!("on {}", quoted(machine))
}
