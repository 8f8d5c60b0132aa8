//! The timetable of one order, as a file to hand to the line.

mod delimited;
mod workbook;

use std::io::{self, Write};

use mombo_model::{Error, Instance, Order, Sample, Visit, timetable};

use super::Clock;
use super::numbers::count;

/// The rows of a sheet, less its header.
const SHEET_ROWS: u64 = 1_048_575;
/// Several gigabytes of CSV.
const CSV_ROWS: u64 = 50_000_000;

const COLUMNS: [&str; 7] = ["position", "job", "sublot", "machine", "start", "finish", "leave"];
const CLOCK_COLUMNS: [&str; 3] = ["start_at", "finish_at", "leave_at"];

/// A timetable that is known to fit its file.
#[derive(Debug)]
pub struct Schedule<'a> {
    is_workbook: bool,
    instance: &'a Instance,
    clock: &'a Clock,
    times: Sample,
}

impl<'a> Schedule<'a> {
    /// Refuses what could not be written for any order, so that this can be asked before the search.
    /// The ending of `name` says what to write.
    pub fn new(name: &str, instance: &'a Instance, clock: &'a Clock) -> Result<Self, Error> {
        let refuse = |cause: &str, help: &str| Err(Error::new(cause, help).in_file(name));
        let is_workbook = match name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "xlsx" => true,
            Some(ending) if ending == "csv" => false,
            _ => return refuse("a timetable is written as a workbook or as CSV", "end the name in .xlsx or .csv"),
        };
        let shop = instance.shop();
        let rows = shop.total_sublots() * shop.machines() as u64;
        let needs = format!("the timetable has {}, one for each sublot on each machine", count(rows, "row"));
        if rows > CSV_ROWS {
            let cause = format!("{needs}, past the limit of {}", count(CSV_ROWS, "row"));
            return refuse(&cause, "use larger sublots or fewer jobs; --report still gives each job's start and end");
        }
        if is_workbook && rows > SHEET_ROWS {
            return refuse(&format!("{needs}, but a sheet holds {}", count(SHEET_ROWS, "row")), "write a .csv instead");
        }
        let times = instance.mean_times();
        // No order takes longer than all the work done one piece at a time.
        let sublots = |operation: usize| f64::from(shop.sublots()[operation / shop.machines()]);
        let longest = times.operation_times(0).enumerate().map(|(operation, time)| time * sublots(operation)).sum();
        if clock.start().is_some() && clock.after(longest, 1.0).is_none() {
            return refuse("the timetable could run past the year 9999", "check the unit, or leave --start out");
        }
        Ok(Self { is_workbook, instance, clock, times })
    }

    /// Writes the timetable of `order`.
    pub fn write(&self, order: &Order, out: &mut (dyn Write + Send)) -> io::Result<()> {
        match self.is_workbook {
            true => workbook::write(self, order, out).map_err(io::Error::other),
            false => delimited::write(self, order, out),
        }
    }

    /// Says what the timetable of `order` is built on.
    pub fn describe(&self, order: &Order) -> String {
        format!("built on {}, it ends after {}", self.basis(), self.clock.span(self.times.makespans(order)[0]))
    }

    fn basis(&self) -> &'static str {
        if varies(self.instance) { "mean times" } else { "fixed times" }
    }

    fn columns(&self) -> impl Iterator<Item = &'static str> {
        let clocks = if self.clock.start().is_some() { &CLOCK_COLUMNS[..] } else { &[] };
        COLUMNS.iter().chain(clocks).copied()
    }

    /// Each visit, with its job's position from 1.
    fn visits<'b>(&'b self, order: &'b Order) -> impl Iterator<Item = (u32, Visit)> + 'b {
        timetable(&self.times, 0, order).scan(0, |position, visit| {
            *position += u32::from(visit.sublot == 0 && visit.machine == 0);
            Some((*position, visit))
        })
    }
}

pub(crate) fn varies(instance: &Instance) -> bool {
    instance.is_random() || instance.scenarios() > 1
}

/// Drops the noise of binary fractions: 0.1 + 0.2 is written as 0.3. Equal times stay equal.
pub fn tidy(time: f64) -> f64 {
    format!("{time:.12e}").parse().unwrap_or(time)
}
