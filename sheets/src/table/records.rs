//! The rows of a table with a row for each time. A log of measured times has this layout.

use std::collections::HashMap;

use mombo_model::message::Result;
use mombo_model::{Error, Law};
use mombo_notation::Unit;
use mombo_notation::cell::{self, Cell, CellError, Measure, Term};
use mombo_notation::names::{composed, key};

use super::frame::Frame;
use super::jobs::no_jobs;
use super::long_columns::{Columns, Timing};
use super::parts::Source;
use super::quantities::Quantities;
use super::times::{self, Times};
use super::usage::Usage;
use crate::sheet::Row;
use crate::vocabulary::is_total;
use crate::work::{Per, Work};
use crate::{Options, Role, Summary};

/// Whose time a record is, by places in the lists of [`Records`].
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) job: Option<u32>,
    pub(crate) product: Option<u32>,
    pub(crate) machine: u32,
    /// The place of its row among those that were read.
    pub(super) row: u32,
}

pub(crate) struct Records {
    pub(crate) jobs: Vec<String>,
    pub(crate) products: Vec<String>,
    pub(crate) machines: Vec<String>,
    pub(crate) keys: Vec<Key>,
    /// The time of each record. In a log, it is for the quantity in its row.
    pub(crate) works: Vec<Work>,
    /// The records that began at a known date, and that moment in seconds since 1970.
    pub(crate) starts: Vec<(u32, f64)>,
    pub(crate) unit: Option<Unit>,
    /// The rows of a log that have a start and no end yet.
    pub(crate) unfinished: usize,
}

/// Numbers names in the order in which they first come.
#[derive(Default)]
struct Register {
    names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Register {
    fn number(&mut self, name: &str, ignoring_case: bool) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let key = if ignoring_case { key(name) } else { composed(name) };
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.names.push(composed(name));
            self.names.len() as u32 - 1
        });
        self.numbers.insert(name.to_owned(), number);
        number
    }
}

/// The body without its totals, which are said to be left out.
pub(super) fn rows<'a>(frame: &Frame<'a>, columns: &Columns, summary: &mut Summary) -> Result<Vec<Row<'a>>> {
    // Names repeat so often that each is judged only once.
    let mut judged = HashMap::new();
    let mut is_label = |cell: Cell<'a>| *judged.entry(cell.text()).or_insert_with(|| is_total(cell));
    let mut sums_up = |row: &Row<'a>| {
        let first = Some(row.first()).filter(|&(column, _)| column <= columns.machine).map(|(_, cell)| cell);
        [first, row.get(columns.job), row.get(columns.machine)].into_iter().flatten().any(&mut is_label)
    };
    let (sums, rows): (Vec<Row>, Vec<Row>) = frame.body.iter().partition(|row| sums_up(row));
    summary.ignored.extend(sums.iter().take(100).map(|&row| frame.row_name(row)));
    if rows.is_empty() { Err(no_jobs()) } else { Ok(rows) }
}

impl Records {
    /// Reads `rows`. In a log, each time must be one number.
    pub(super) fn read(
        frame: &Frame<'_>,
        rows: &[Row<'_>],
        columns: &Columns,
        options: &Options,
        is_log: bool,
    ) -> Result<Self> {
        let time_columns = columns.timing.columns();
        let mut times = Times::new(frame, &time_columns, options);
        let sources = match &columns.timing {
            Timing::Cells(source) => vec![source.clone()],
            Timing::Observations(columns) => {
                columns.iter().map(|&column| Source::single(String::new(), column)).collect()
            }
            Timing::Span(_) => Vec::new(),
        };
        let order = if let Timing::Span(span) = &columns.timing {
            frame.date_order(&[span.start, span.end, span.date.unwrap_or(span.end)], options)
        } else {
            None
        };
        let (mut jobs, mut products, mut machines) = <(Register, Register, Register)>::default();
        let (mut keys, mut starts, mut unfinished, mut job_above) = (Vec::new(), Vec::new(), 0, None);
        for (place, &row) in (0..).zip(rows) {
            frame.check_width(row, options)?;
            let missing = |what: &str, column| {
                frame.refuse(
                    row,
                    column,
                    Error::new(format!("the {what} is missing"), format!("name the {what} in every row")),
                )
            };
            // A table may name a job in its first row only.
            let job =
                row.get(columns.job).map(|cell| jobs.number(&cell.shown(), false)).or(job_above.filter(|_| !is_log));
            let product = columns.product.and_then(|column| Some(products.number(&row.get(column)?.shown(), true)));
            job_above = job;
            job.or(product).ok_or_else(|| missing("job", columns.job))?;
            let machine = frame.cell(row, columns.machine).ok_or_else(|| missing("machine", columns.machine))?;
            let key = Key { job, product, machine: machines.number(&machine.shown(), true), row: place };

            if let Timing::Span(span) = &columns.timing {
                match span.read(frame, row, times.notation(span.start), order, &options.zone())? {
                    Some((length, began)) => {
                        starts.extend(began.map(|began| (keys.len() as u32, began)));
                        times.add_length(row, span.start, length)?;
                        keys.push(key);
                    }
                    None => unfinished += 1,
                }
            }
            for source in sources.iter().filter(|source| sources.len() == 1 || row.get(source.columns[0]).is_some()) {
                if is_log {
                    check_measured(frame, row, source)?;
                }
                times.read(row, source)?;
                keys.push(key);
            }
        }
        let (mut works, unit) = times.finish()?;
        if let Some(column) = frame.filled(Role::Quantity).filter(|_| is_log) {
            let quantities = Quantities::new(frame, column, options);
            for (key, work) in keys.iter().zip(&mut works).filter(|(_, work)| work.each.is_none()) {
                let Some(quantity) = quantities.size(rows[key.row as usize])? else { continue };
                work.each = work.fixed.take().map(|law| (law, Per { amount: quantity.value, unit: quantity.unit }));
            }
        }
        let (jobs, products, machines) = (jobs.names, products.names, machines.names);
        Ok(Self { jobs, products, machines, keys, works, starts, unit, unfinished })
    }

    /// Enters the columns that were read.
    pub(super) fn usage(&self, frame: &Frame<'_>, columns: &Columns) -> Usage {
        let usage = Usage::default();
        let role = match &columns.timing {
            Timing::Span(span) => {
                usage.add(span.start, "start");
                span.date.into_iter().for_each(|column| usage.add(column, "date"));
                "end, less the start"
            }
            _ => "time",
        };
        let time_columns = columns.timing.columns();
        times::describe((frame, &usage), time_columns[0], role, self.works.iter(), self.unit);
        time_columns.into_iter().for_each(|column| usage.add(column, role));
        let roles = [
            (Some(columns.job), "job"),
            (columns.product, "product"),
            (Some(columns.machine), "machine"),
            (columns.unit, "unit"),
            (frame.filled(Role::Quantity), "what the time is for"),
        ];
        roles.into_iter().for_each(|(column, role)| column.into_iter().for_each(|column| usage.add(column, role)));
        usage
    }
}

/// In a log, a 0 in the place of a missing time would be drawn as if it had been measured.
fn check_measured(frame: &Frame<'_>, row: Row<'_>, source: &Source) -> Result<()> {
    let column = source.columns[0];
    let notation = cell::Notation { measure: Some(Measure::Time(Unit::Minute)), ..Default::default() };
    let law = |(term, fixed): (Term, Option<Term>)| fixed.is_none().then_some(term.time.law);
    let error = match row.get(column).map(|cell| cell::work(cell, notation).map(law)) {
        None | Some(Err(CellError::Placeholder)) => {
            Error::new("the measured time is missing", "write it, or delete the row")
        }
        Some(Ok(Some(Law::Fixed(_))) | Err(_)) if source.shape.is_none() => return Ok(()),
        Some(_) => Error::new("this is a distribution, not a measured time", "write one number or duration"),
    };
    Err(frame.refuse(row, column, error))
}
