//! A workbook in memory that takes one change after another, and is read again after each.

use jiff::civil::{DateTime, Time};
use mombo_formats::{NamedFile, stem};
use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Draw, Error};
use mombo_notation::cell::Cell;
use mombo_notation::names::{free_name, key};

use super::WorkbookChange;
use crate::book::{self, Loaded};
use crate::entries::TablePlaces;
use crate::opened::{Opened, Tables};
use crate::rules::draw_of_distributions;
use crate::sheet::{Sheet, write_xlsx};
use crate::{Answer, Options, Part, Reading, Role, Survey, with_columns_sheet};

/// What a user must know before she replaces her own workbook with a [changed](changed_workbook) one.
pub const LOST_IN_WRITING: &str = "The workbook has all your sheets and their values, with dates as dates. Formulas are \
    replaced by their values. Colours, fonts, widths, merged cells, comments, charts and macros are left out.";

/// Each change costs a reading of the whole workbook.
const MOST_CHANGES: usize = 500;
/// The sheet that a text file becomes.
const ORDERS: &str = "Orders";

/// The workbook with [`Options::changes`] made in it, as XLSX. Its sheet Columns has [`Options::columns`].
///
/// Read with the other options, it gives the instance that the file gives with the changes.
pub fn changed_workbook(name: &str, bytes: &[u8], options: &Options) -> Result<NamedFile> {
    let write = || {
        let opened = Tables::of(name, bytes, options)?.open_unchanged(options)?;
        Editor::of(opened, &options.changes, &mut Survey::default())?.write()
    };
    write().map_err(|error| error.in_file(name))
}

pub(crate) struct Editor {
    /// Always a workbook, with all its sheets.
    pub(crate) opened: Opened,
    /// Of the cells as they stood after the last step.
    pub(crate) reading: Reading,
}

impl Editor {
    /// Makes `changes` in turn. `survey` gets the sheets and columns of the file as it came.
    pub(crate) fn of(mut opened: Opened, changes: &[WorkbookChange], survey: &mut Survey) -> Result<Self> {
        if changes.len() > MOST_CHANGES {
            let cause = format!("{} are past the limit of {MOST_CHANGES}", counted(changes.len(), "change"));
            return Err(Error::new(cause, "write the workbook with some of them, and go on from that"));
        }
        // A setting may be what the file cannot be read without, and it must win over an option of its name.
        for change in changes {
            if let WorkbookChange::Setting { name, value } = change {
                super::rules::take_setting(&mut opened.options, name, value).map_err(|error| refuse(change, &error))?;
            }
        }
        let reading = opened.survey(&opened.options, survey)?;
        let mut editor = Self { opened, reading };
        editor.make_a_workbook()?;
        for change in changes {
            editor.make(change).map_err(|error| refuse(change, &error))?;
        }
        if !changes.is_empty() {
            let note = format!("changed since the file was saved: {}", some_of(changes, 6));
            editor.opened.summary.notes.push(note.clone());
            editor.reading.summary.notes.insert(0, note);
        }
        Ok(editor)
    }

    /// Turns a text file, or one sheet that an option picks, into a workbook that can take further sheets.
    fn make_a_workbook(&mut self) -> Result<()> {
        if let Loaded::Text(text) = self.opened.loaded.clone() {
            // Numbers and dates become such, unless their texts are what tells how others are written.
            let before = self.reading.instance.clone();
            let ways: [fn(&str) -> Cell<'_>; 2] = [as_typed_if_alike, |text| Cell::Text(text)];
            for cell_of in ways {
                let sheets = vec![(text.retyped(ORDERS, cell_of)?, false)];
                self.opened.loaded = Loaded::Workbook { format: "text", names: vec![(ORDERS.into(), false)], sheets };
                if self.read_again().is_ok() && self.reading.instance == before {
                    return Ok(());
                }
            }
            return Err(cannot_be_written("it would be read in another way"));
        }
        if self.opened.options.sheet.take().is_some() {
            let chosen = self.reading.entries.places.orders.sheet.clone();
            let filled = self.sheets().iter().filter(|(sheet, _)| sheet.filled() > 0);
            let titles: Vec<String> = filled.map(|(sheet, _)| sheet.title().into()).collect();
            for title in titles.into_iter().filter(|title| Part::named(title) != Some(Part::Columns)) {
                let meaning = if title == chosen { Part::Orders.name() } else { Role::Ignore.name() };
                self.answer(title, None, meaning);
            }
        }
        Ok(())
    }

    fn make(&mut self, change: &WorkbookChange) -> Result<()> {
        let was_drawn_by_job = draw_of_distributions(&self.reading.instance) == Some(Draw::Job);
        match change {
            WorkbookChange::Due { order, due } => self.set_due(order, due),
            WorkbookChange::Quantity { order, quantity } => self.set_quantity(order, *quantity),
            WorkbookChange::Status { order, status, machine } => self.set_status(order, *status, machine.as_deref()),
            WorkbookChange::NewOrder { order, product, quantity, due } => {
                self.add_order(order.trim(), product, *quantity, due.as_deref())
            }
            WorkbookChange::Down { machine, from, to: Some(to) } => self.add_stop(machine, from.as_deref(), to),
            WorkbookChange::Down { machine, from: None, to: None } => self.take_out(machine),
            WorkbookChange::Down { .. } => Err(Error::new("it has no end", "give one, or leave its beginning out too")),
            WorkbookChange::Overtime { date, from, to, machines } => self.add_overtime(date, [from, to], machines),
            WorkbookChange::Setting { name, value } => self.write_setting(name, value),
            WorkbookChange::Factor { product, machine, factor } => {
                self.add_factor(product.as_deref(), machine.as_deref(), *factor)
            }
        }?;
        // A table that gets a second sheet would be drawn as a plant is, and so vary far less.
        let is_draw_set = matches!(change, WorkbookChange::Setting { name, .. } if name == "draw");
        if was_drawn_by_job && !is_draw_set && draw_of_distributions(&self.reading.instance) == Some(Draw::Sublot) {
            self.write_setting("draw", "job")?;
        }
        Ok(())
    }

    fn write(mut self) -> Result<NamedFile> {
        let name = format!("{}.xlsx", stem(&self.opened.file));
        let mut bytes = write_xlsx(self.sheets()).map_err(cannot_be_written)?;
        let options = &self.opened.options;
        if !options.columns.is_empty() {
            bytes = with_columns_sheet(&name, &bytes, &options.columns, options)?.1;
        }
        match crate::read(&name, &bytes[..], options) {
            Ok(reading) if reading.instance == self.reading.instance => Ok(NamedFile::new(name, bytes)),
            _ => Err(cannot_be_written("it would be read in another way")),
        }
    }
}

/// What the changes are made of.
impl Editor {
    pub(super) fn read_again(&mut self) -> Result<()> {
        self.reading = self.opened.read(&self.opened.options)?;
        Ok(())
    }

    fn sheets(&mut self) -> &mut Vec<(Sheet, bool)> {
        match &mut self.opened.loaded {
            Loaded::Workbook { sheets, .. } => sheets,
            Loaded::Text(_) => unreachable!("a text file has been made a workbook"),
        }
    }

    pub(super) fn sheet(&mut self, title: &str) -> &mut Sheet {
        let found = self.sheets().iter_mut().find(|(sheet, _)| sheet.title() == title);
        &mut found.expect("it has just been read").0
    }

    /// Edits the sheet of a table, turned round if the reader turns it.
    pub(super) fn edit<T>(&mut self, table: &TablePlaces, edit: impl FnOnce(&mut Sheet) -> Result<T>) -> Result<T> {
        let sheet = self.sheet(&table.sheet);
        if !table.is_turned {
            return edit(sheet);
        }
        sheet.transpose();
        let outcome = edit(sheet);
        sheet.transpose();
        outcome
    }

    /// Adds a column behind a table's last, under the first of `headings` that it lacks.
    pub(super) fn add_column(&mut self, table: &TablePlaces, headings: &[&'static str]) -> Result<(u32, &'static str)> {
        self.check_can_grow(table)?;
        let is_free = |title: &&str| table.headings.values().all(|heading| key(heading.stem()) != key(title));
        let (Some(header), Some(last), Some(title)) =
            (table.header, table.headings.keys().next_back(), headings.iter().copied().find(is_free))
        else {
            return Err(no_room(headings[0]));
        };
        self.edit(table, |sheet| {
            sheet.insert_column(last + 1);
            sheet.put([((header, last + 1), Cell::Text(title))])
        })?;
        Ok((last + 1, title))
    }

    /// A row or a column beyond a stated range would not be read.
    pub(super) fn check_can_grow(&self, table: &TablePlaces) -> Result<()> {
        let has_range = self.opened.options.range.is_some() || self.reading.settings.text("range").is_some();
        if has_range && table.part == Part::Orders {
            let cause = "the orders are read from a fixed range of cells, which has no room for this";
            return Err(Error::new(cause, "make the change in the workbook, and widen the range"));
        }
        Ok(())
    }

    /// Refuses a change to a part that does not come from the workbook.
    pub(super) fn check_is_own(&self, part: Part) -> Result<()> {
        let Some((.., file)) = book::files(&self.opened.options).find(|file| file.0 == part) else { return Ok(()) };
        Err(Error::new(format!("the sheet {part:?} comes from {}", quoted(file.name())), "make the change there"))
    }

    /// Adds an empty sheet that plays a part, and gives its name.
    pub(super) fn add_sheet(&mut self, part: Part, usual: &str) -> String {
        let Loaded::Workbook { names, sheets, .. } = &mut self.opened.loaded else {
            unreachable!("a text file has been made a workbook")
        };
        let title = free_name(usual, names.iter().map(|(name, _)| name));
        names.push((title.clone(), false));
        sheets.push((Sheet::named(&title), false));
        if title != usual {
            self.answer(title.clone(), None, part.name());
        }
        title
    }

    pub(super) fn answer(&mut self, sheet: String, column: Option<String>, meaning: &str) {
        self.opened.options.columns.push(Answer { sheet: Some(sheet), column, word: None, meaning: meaning.into() });
    }
}

/// The cell that a spreadsheet would make of a text, as far as that is the same in every country. No text is a formula.
pub(super) fn as_typed(text: &str) -> Cell<'_> {
    let text = text.trim();
    let shape = text.replace(|c: char| c.is_ascii_digit(), "0").replace('T', " ");
    let typed = match shape.as_str() {
        "0000-00-00" | "0000-00-00 00:00" | "0000-00-00 00:00:00" => {
            text.parse::<DateTime>().ok().map(|at| Cell::Date { at, shows_time: shape.contains(':') })
        }
        "00:00" => text.parse::<Time>().ok().map(|time| Cell::Duration {
            seconds: time.duration_since(Time::midnight()).as_secs_f64(),
            shows_seconds: false,
        }),
        _ => {
            text.parse().ok().filter(|number: &f64| number.is_finite() && number.to_string() == text).map(Cell::Number)
        }
    };
    typed.unwrap_or(Cell::Text(text))
}

/// For a cell of a text file, in which `04:30` may be minutes and seconds.
fn as_typed_if_alike(text: &str) -> Cell<'_> {
    match as_typed(text) {
        cell @ (Cell::Number(_) | Cell::Date { .. }) if cell.shown() == text => cell,
        _ => Cell::Text(text),
    }
}

/// The reader's place is a cell that the user has never seen, so the change takes its place.
fn refuse(change: &WorkbookChange, error: &Error) -> Error {
    Error::new(error.cause(), error.remedy()).at(format!("the change that {change}"))
}

pub(super) fn no_room(heading: &str) -> Error {
    Error::new(format!("the table cannot be given a column {heading}"), "make the change in the workbook")
}

fn cannot_be_written(why: impl std::fmt::Display) -> Error {
    Error::new(format!("the file cannot be made an XLSX workbook: {why}"), "make the change in the file itself")
}
