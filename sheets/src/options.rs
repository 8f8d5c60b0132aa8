//! What a user may say to settle a file that could be read in two ways.

use std::collections::BTreeMap;
use std::str::FromStr;

use mombo_formats::NamedFile;
use mombo_model::{Buffer, Error, Labels, option};
use mombo_notation::{Colon, DateOrder, Decimal, Rows, Unit, WallTime, Zone};
use mombo_plan::{Request, Shape};

use crate::comparison::AsPlanned;
use crate::{Answer, GivenSizes, Range, WorkbookChange};

/// What becomes of the rows that a workbook hides or filters out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HiddenRows {
    /// They count like the others, and so reach the outputs.
    Read,
    /// They are left out.
    Skip,
}

impl FromStr for HiddenRows {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        match word.trim().to_lowercase().as_str() {
            "read" => Ok(Self::Read),
            "skip" => Ok(Self::Skip),
            _ => Err("write read or skip"),
        }
    }
}

/// How to read a file. By default everything is told from its content, and what cannot be told is asked about.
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
    /// What sheets, columns and words are. Of two answers about one thing, the later counts.
    pub columns: Vec<Answer>,
    /// Answers about earlier files. They count only where this file's own words say nothing.
    pub remembered: Vec<Answer>,
    /// Whether hidden rows count.
    pub hidden_rows: Option<HiddenRows>,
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
    /// The plant's time zone.
    pub time_zone: Option<Zone>,
    /// The zone of the user's computer or browser, which is the plant's unless that is stated. Without either, the
    /// plant's clock shows UTC.
    pub local_zone: Option<Zone>,
    /// What the user's clock shows, for a workbook whose start is `now`.
    pub now: Option<WallTime>,
    /// The jobs that every order begins with, by name.
    pub first: Option<String>,
    /// The sizes to take where a batch size is a range.
    pub batch_sizes: Option<GivenSizes>,
    /// By order: those that were taken before. They count where nothing is given.
    #[doc(hidden)]
    pub earlier_batch_sizes: BTreeMap<String, f64>,
    pub(crate) as_planned: Option<AsPlanned>,
    /// Changes to a table, which are made in turn before it is read.
    pub changes: Vec<WorkbookChange>,
    /// The goal, the buffers and the scenarios.
    pub shape: Shape,
    /// What is asked of the search. The reader leaves it alone.
    #[doc(hidden)]
    pub request: Request,
}

impl Options {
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
        let time_zone = Some(self.zone());
        Self { unit: self.unit, decimal: self.decimal, clock: self.clock, dates, time_zone, ..Self::default() }
    }

    /// [`now`](Self::now) as an instant, so that it is right in a plant that lies in another zone than the user.
    pub fn present(&self) -> Option<WallTime> {
        self.now.map(|now| self.local_zone.as_ref().map_or(now, |zone| now.read_in(zone)))
    }

    /// The room behind every machine that states none.
    pub(crate) fn buffers(&self) -> Option<Buffer> {
        self.shape.applied.buffers
    }

    /// How many changeovers the crew can make at once.
    pub(crate) fn crew(&self) -> Option<u32> {
        self.shape.applied.crew
    }

    /// The zone in which the plant's clock runs.
    pub(crate) fn zone(&self) -> Zone {
        self.time_zone.as_ref().or(self.local_zone.as_ref()).cloned().unwrap_or_default()
    }

    /// `labels` with the start and the zone. Those that have a start already keep their zone, or their lack of one.
    pub(crate) fn with_clock(&self, labels: &Labels) -> Labels {
        let is_new = labels.start.is_none() && self.start.is_some_and(WallTime::is_dated);
        let unstated = self.local_zone.as_ref().filter(|_| is_new);
        let stated = self.time_zone.as_ref().map(Zone::to_string).or(labels.time_zone.clone());
        let time_zone = stated.or(unstated.map(Zone::to_string));
        let zone = time_zone.as_ref().and_then(|name| name.parse().ok());
        let start = self.start.map(|start| zone.map_or(start.with(None), |zone| start.in_zone(&zone)).stamp());
        Labels { start: start.or(labels.start.clone()), time_zone, ..labels.clone() }
    }
}
