//! What a user may say to settle a file that could be read in two ways.

use std::fmt::Display;
use std::str::FromStr;

use mombo_formats::NamedFile;
use mombo_model::{Error, option, printable};
use mombo_plan::Shape;

use crate::{Range, share};
use mombo_model::message::quoted;
use mombo_notation::{Colon, DateOrder, Decimal, Rows, Unit, WallTime};

/// How to read a file. By default everything is told from its content, and what cannot be told is refused.
///
/// A column goes by its heading or its letter.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which of several instances in a text file: its name, or its number from 1.
    pub pick: Option<String>,
    /// Which sheet of a workbook: its name, or its number from 1.
    pub sheet: Option<String>,
    /// The cells that hold the table, with its header.
    pub range: Option<Range>,
    /// What the rows stand for.
    pub rows: Option<Rows>,
    /// The machines in line order, with commas between them; `C:H` is a run of columns.
    pub machines: Option<String>,
    /// Columns to leave out, written in the same way.
    pub ignore: Option<String>,
    /// The column that names the jobs.
    pub job_column: Option<String>,
    /// The column that counts their sublots.
    pub sublots_column: Option<String>,
    /// The unit of the instance, and of every number for which the file states none.
    pub unit: Option<Unit>,
    /// The decimal mark in a number such as `1,200`.
    pub decimal: Option<Decimal>,
    /// What a time such as `12:30` means.
    pub clock: Option<Colon>,
    /// The separator of a text table.
    pub separator: Option<char>,
    /// The encoding of a text file without a byte order mark.
    pub encoding: Option<String>,
    /// A log of measured times, to resample in place of the file's own.
    pub history: Option<NamedFile>,
    /// A table in the place of the sheet Products.
    pub products: Option<NamedFile>,
    /// A table in the place of the sheet Line.
    pub line: Option<NamedFile>,
    /// A table in the place of the sheet Changeovers.
    pub changeovers: Option<NamedFile>,
    /// A table in the place of the sheet Shifts.
    pub shifts: Option<NamedFile>,
    /// A table in the place of the sheet Stops.
    pub stops: Option<NamedFile>,
    /// A table in the place of the sheet Breakdowns.
    pub breakdowns: Option<NamedFile>,
    /// Whether `01/03/2027` has the day or the month first.
    pub dates: Option<DateOrder>,
    /// When the plan starts. Dates and shifts count from it.
    pub start: Option<WallTime>,
    /// What the shop's clock shows, for a workbook whose start is `now`.
    pub now: Option<WallTime>,
    /// The jobs that every order begins with, by name.
    pub first: Option<String>,
    /// The goal, the buffers and the scenarios. With a goal or buffers, a table's due dates and the like count.
    pub shape: Shape,
}

impl Options {
    /// Sets the option that has the flag `name`, such as `job-column`, from the flag's text. A start of `now` needs
    /// [`now`](Self::now) to be set first.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.set_text(name, text).map_err(|error| error.at(option(name)))
    }

    fn set_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        match name {
            "pick" => self.pick = Some(text.into()),
            "sheet" => self.sheet = Some(text.into()),
            "range" => self.range = Some(parsed(text)?),
            "rows" => self.rows = Some(parsed(text)?),
            "machines" => self.machines = Some(text.into()),
            "ignore" => self.ignore = Some(text.into()),
            "job-column" => self.job_column = Some(text.into()),
            "sublots-column" => self.sublots_column = Some(text.into()),
            "unit" => self.unit = Some(parsed(text)?),
            "decimal" => self.decimal = Some(parsed(text)?),
            "clock" => self.clock = Some(parsed(text)?),
            "separator" => self.separator = Some(separator(text).map_err(|help| refusal(text, help))?),
            "encoding" => self.encoding = Some(text.into()),
            "dates" => self.dates = Some(parsed(text)?),
            "start" => self.start = Some(WallTime::read(text, None, self.now)?),
            "first" => self.first = Some(text.into()),
            "goal" => self.shape.goal = Some(text.parse()?),
            "buffers" => self.shape.buffers = Some(text.parse()?),
            "draw" => self.shape.draw = Some(text.parse()?),
            "spread" => self.shape.spread = Some(share(text)?),
            "scenarios" => self.shape.scenarios = Some(whole(text)?),
            "scenario-seed" => self.shape.scenario_seed = Some(whole(text)?),
            "holdout" => self.shape.holdout = Some(whole(text)?),
            _ => return Err(Error::new("there is no such option", "check its spelling")),
        }
        Ok(())
    }

    /// Sets the option that has the flag `name` and takes a file, such as `history`.
    pub fn set_file(&mut self, name: &str, file: NamedFile) -> Result<(), Error> {
        let part = match name {
            "history" => &mut self.history,
            "products" => &mut self.products,
            "line" => &mut self.line,
            "changeovers" => &mut self.changeovers,
            "shifts" => &mut self.shifts,
            "stops" => &mut self.stops,
            "breakdowns" => &mut self.breakdowns,
            _ => return Err(Error::new("this option takes no file", "give it as text").at(option(name))),
        };
        *part = Some(file);
        Ok(())
    }

    /// Those that say how numbers and dates are written. The others are about the table of jobs alone.
    pub(crate) fn for_notation(&self, dates: Option<DateOrder>) -> Self {
        Self { unit: self.unit, decimal: self.decimal, clock: self.clock, dates, ..Self::default() }
    }
}

/// The character between the cells of a text table, or the word `tab`.
pub fn separator(text: &str) -> Result<char, &'static str> {
    let character = if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse() };
    character.ok().filter(|c| !matches!(c, '"' | '\n' | '\r')).ok_or("give one character other than a quote, or `tab`")
}

fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, Error> {
    text.parse().map_err(|help| refusal(text, help))
}

fn whole<T: FromStr>(text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| refusal(text, "write a whole number, 0 or more"))
}

fn refusal(text: &str, help: impl Display) -> Error {
    Error::new(format!("it cannot be {}", quoted(text)), printable(&help.to_string()))
}
