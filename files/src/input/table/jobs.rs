//! A table of jobs or products with their times, in whichever layout it came.

use mombo_model::{Error, Law, command_line_only, option};

use super::field::Field;
use super::frame::Frame;
use super::kind::Kind;
use super::usage::Usage;
use crate::input::cell::{self, Cell};
use crate::input::message::{Result, quoted};
use crate::input::sheet::Row;
use crate::input::{Options, Unit};

/// What is known of a table from outside it.
#[derive(Clone, Copy)]
pub(in crate::input) struct Context<'a> {
    pub(in crate::input) options: &'a Options,
    /// The machines that other sheets name. A column with such a heading is one.
    pub(in crate::input) machines: &'a [String],
    /// A sheet lists all the machines, so a doubtful column is none.
    pub(in crate::input) has_line: bool,
    /// The times stand on a sheet of products, so a column is a machine only if its heading shows it.
    pub(in crate::input) has_products: bool,
    /// A time may be missing, since another sheet can give it.
    pub(in crate::input) may_lack_times: bool,
    pub(in crate::input) may_lack_machines: bool,
    pub(in crate::input) has_log: bool,
    /// The columns that the user wants left out may be those of another table.
    pub(in crate::input) shares_options: bool,
    /// A column of products names the jobs only if no other can.
    pub(in crate::input) is_orders: bool,
}

pub(in crate::input) struct Machine {
    pub(in crate::input) name: String,
    /// Its times are for one piece, not for a sublot.
    pub(in crate::input) per_piece: bool,
    /// Its times were given as pieces in an hour.
    pub(in crate::input) is_rate: bool,
    /// The first column that holds them.
    pub(in crate::input) column: u32,
}

pub(in crate::input) struct Table<'a> {
    pub(in crate::input) frame: Frame<'a>,
    pub(in crate::input) usage: Usage,
    /// Without a column of names, the rows' numbers.
    pub(in crate::input) names: Vec<String>,
    pub(in crate::input) name_column: Option<u32>,
    pub(in crate::input) sublots_column: Option<u32>,
    /// In line order.
    pub(in crate::input) machines: Vec<Machine>,
    /// By job and machine.
    pub(in crate::input) laws: Vec<Option<Law>>,
    pub(in crate::input) unit: Option<Unit>,
    /// The columns that the user wants left out.
    pub(in crate::input) ignored: Vec<u32>,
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
    pub(in crate::input) fn is_long(&self) -> bool {
        matches!(self.rows, Rows::OfOperations(..))
    }

    /// The row that holds a job's time on a machine.
    pub(in crate::input) fn row_at(&self, job: usize, machine: usize) -> Option<Row<'a>> {
        match &self.rows {
            Rows::OfJobs(rows) => Some(rows[job]),
            Rows::OfOperations(rows, places) => Some(rows[places[job * self.machines.len() + machine]? as usize]),
        }
    }

    fn rows_of(&self, job: usize) -> impl Iterator<Item = Row<'a>> {
        (0..if self.is_long() { self.machines.len() } else { 1 }).filter_map(move |machine| self.row_at(job, machine))
    }

    /// The row that holds a job's value in a column, or else its first row. All of its rows must agree.
    pub(in crate::input) fn row_for(&self, job: usize, column: u32) -> Result<Row<'a>> {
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

    pub(in crate::input) fn first_row(&self, job: usize) -> Row<'a> {
        self.rows_of(job).min_by_key(|row| row.index).unwrap_or(self.frame.body[0])
    }

    /// A job's first value in a column.
    pub(in crate::input) fn cell(&self, job: usize, column: u32) -> Option<Cell<'a>> {
        self.rows_of(job).find_map(|row| row.get(column))
    }

    /// Whether a column is still without a role, and may be given one.
    pub(in crate::input) fn is_free(&self, column: u32) -> bool {
        !self.usage.has(column) && !self.ignored.contains(&column)
    }

    /// Whether a column is part of how the table gives its times.
    pub(in crate::input) fn holds_times(&self, column: u32) -> bool {
        self.time_columns.contains(&column)
    }

    /// Whether any cell of a column is meant as a time.
    pub(in crate::input) fn has_times_in(&self, column: u32) -> bool {
        self.frame.body.iter().filter_map(|row| row.get(column)).any(cell::is_time)
    }

    /// A column that may count the sublots, though its heading does not say so.
    pub(in crate::input) fn unused_quantity(&self) -> Option<u32> {
        self.frame.columns_of(Kind::Quantity).find(|&column| !self.usage.has(column))
    }

    /// The free column that is headed so and is not empty.
    pub(in crate::input) fn field(&self, field: Field) -> Result<Option<u32>> {
        let is_filled = |column| self.frame.body.iter().any(|row| row.get(column).is_some());
        self.frame
            .best_column(|column, heading| field.rank(heading).filter(|_| self.is_free(column) && is_filled(column)))
    }
}

pub(super) fn no_jobs() -> Error {
    Error::new("there are no jobs in the table", example())
}

pub(in crate::input) fn no_machines() -> Error {
    let help = "give each machine a column of times, as in job,Mix,Bake; or name those columns with";
    Error::new("no column holds a machine's times", format!("{help} {}", option("machines")))
}

pub(super) fn example() -> String {
    let template = command_line_only("; `mombo template FILE.xlsx` writes a sheet to fill in");
    format!("write a row of headings such as job,Mix,Bake, and a row for each job such as Rye,4.5,12{template}")
}
