//! A table of jobs or products with their times, in whichever layout it came.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, command_line_only, option};
use mombo_notation::cell::{self, Cell};
use mombo_notation::{QuantityUnit, Unit};

use super::frame::Frame;
use super::usage::Usage;
use crate::sheet::Row;
use crate::work::Work;
use crate::{Options, Part, Role};

/// What is known of a table from outside it.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) options: &'a Options,
    /// The machines that other sheets name. A column with such a heading is one.
    pub(crate) machines: &'a [String],
    /// The sheet Line lists them all.
    pub(crate) has_line: bool,
    /// It has a column Stage, and a column Line.
    pub(crate) has_stages: bool,
    pub(crate) has_lines: bool,
    /// The products have times on them.
    pub(crate) has_products: bool,
    pub(crate) has_log: bool,
    /// The line says which machines change over.
    pub(crate) states_changeovers: bool,
    /// The products' names, whether they have a batch size, and what their times are for.
    pub(crate) products: &'a [String],
    pub(crate) has_batch_size: bool,
    pub(crate) timed_per: &'a [QuantityUnit],
}

impl<'a> Context<'a> {
    /// Of a table alone.
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            machines: &[],
            has_line: false,
            has_stages: false,
            has_lines: false,
            has_products: false,
            has_log: false,
            states_changeovers: false,
            products: &[],
            has_batch_size: false,
            timed_per: &[],
        }
    }

    /// Whether `machines` are all that there are.
    pub(super) fn lists_machines(self) -> bool {
        (self.has_line || self.has_products) && !self.machines.is_empty()
    }
}

pub(crate) struct Machine {
    pub(crate) name: String,
    /// The first column that holds them.
    pub(crate) column: u32,
    /// In a table with times for each line.
    pub(crate) line: Option<String>,
}

pub(crate) struct Table<'a> {
    pub(crate) frame: Frame<'a>,
    pub(crate) usage: Usage,
    /// Without a column of names, the rows' numbers.
    pub(crate) names: Vec<String>,
    pub(crate) name_column: Option<u32>,
    pub(crate) sublots_column: Option<u32>,
    /// In line order, unless `steps` say more.
    pub(crate) machines: Vec<Machine>,
    /// By job and machine.
    pub(crate) works: Vec<Option<Work>>,
    /// By job and machine: the turn of that row's step in the job's routing. Empty unless the table has routings.
    pub(crate) steps: Vec<u32>,
    pub(crate) unit: Option<Unit>,
    /// Those that hold the machines' times.
    pub(super) time_columns: Vec<u32>,
    pub(super) rows: Rows<'a>,
}

pub(super) enum Rows<'a> {
    OfJobs(Vec<Row<'a>>),
    /// The rows, and the place among them of each job on each machine.
    OfOperations(Vec<Row<'a>>, Vec<Option<u32>>),
}

impl<'a> Table<'a> {
    pub(crate) fn is_long(&self) -> bool {
        matches!(self.rows, Rows::OfOperations(..))
    }

    pub(crate) fn is_by_line(&self) -> bool {
        self.machines.iter().any(|machine| machine.line.is_some())
    }

    /// Whether a job that has no row for a machine skips it. A bare list of times has more likely lost that row.
    pub(crate) fn has_routings(&self) -> bool {
        let is_routing = self.frame.part == Part::Products || self.frame.filled(Role::Step).is_some();
        self.is_long() && is_routing || self.is_by_line()
    }

    /// The row that holds a job's time on a machine.
    pub(crate) fn row_at(&self, job: usize, machine: usize) -> Option<Row<'a>> {
        match &self.rows {
            Rows::OfJobs(rows) => Some(rows[job]),
            Rows::OfOperations(rows, places) => Some(rows[places[job * self.machines.len() + machine]? as usize]),
        }
    }

    pub(crate) fn rows_of(&self, job: usize) -> impl Iterator<Item = Row<'a>> {
        (0..if self.is_long() { self.machines.len() } else { 1 }).filter_map(move |machine| self.row_at(job, machine))
    }

    /// The row that holds a job's value in a column, or else its first row. All of its rows must agree.
    pub(crate) fn row_for(&self, job: usize, column: u32) -> Result<Row<'a>> {
        let mut filled = self.rows_of(job).filter_map(|row| Some((row, row.get(column)?)));
        let Some((first, value)) = filled.next() else { return Ok(self.first_row(job)) };
        filled.find(|(_, other)| *other != value).map_or(Ok(first), |(row, other)| {
            let [job, here, above] = [self.names[job].as_str(), &other.shown(), &value.shown()].map(quoted);
            let error = Error::new(
                format!("{job} has {here} here, and {above} in another row"),
                "give it the same in all its rows",
            );
            Err(self.frame.refuse(row, column, error))
        })
    }

    pub(crate) fn first_row(&self, job: usize) -> Row<'a> {
        self.rows_of(job).min_by_key(|row| row.index).unwrap_or(self.frame.body[0])
    }

    /// A job's first value in a column.
    pub(crate) fn cell(&self, job: usize, column: u32) -> Option<Cell<'a>> {
        self.rows_of(job).find_map(|row| row.get(column))
    }

    /// Whether a column is still without a role, and may be given one.
    pub(crate) fn is_free(&self, column: u32) -> bool {
        let is_shown = !self.frame.is_hidden(column) || self.frame.is_answered(column);
        !self.usage.has(column) && is_shown && self.frame.role(column) != Some(Role::Ignore)
    }

    /// The columns that go along to the outputs: all but the names and the times, and what is hidden or left out.
    pub(crate) fn carried(&self) -> impl Iterator<Item = u32> {
        self.frame.headings.keys().copied().filter(|&column| {
            let is_left_out = self.frame.is_hidden(column) || self.frame.role(column) == Some(Role::Ignore);
            !is_left_out && Some(column) != self.name_column && !self.time_columns.contains(&column)
        })
    }

    /// Whether any cell of a column is meant as a time.
    pub(crate) fn has_times_in(&self, column: u32) -> bool {
        self.frame.body.iter().filter_map(|row| row.get(column)).any(cell::is_time)
    }
}

pub(super) fn no_jobs() -> Error {
    Error::new("there are no jobs in the table", example())
}

pub(crate) fn no_machines() -> Error {
    let help = "give each machine a column of times, as in job,Mix,Bake; or name those columns with";
    Error::new("no column holds a machine's times", format!("{help} {}", option("machines")))
}

pub(super) fn example() -> String {
    let template = command_line_only("; `mombo template FILE.xlsx` writes a sheet to fill in");
    format!("write a row of headings such as job,Mix,Bake, and a row for each job such as Rye,4.5,12{template}")
}
