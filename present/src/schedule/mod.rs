//! The timetable of a plan, as a file to hand to the line.

mod columns;
mod delimited;
mod dispatch;
mod pages;
mod rows;
mod shifts;
mod style;
mod workbook;

use std::io::{self, Write};

use mombo_model::message::counted;
use mombo_model::{Error, Instance, Sample, Sequencing, option};
use mombo_notation::Clock;
use mombo_plan::Solution;

pub use self::columns::TimetableColumn;
pub use self::delimited::csv_text;
use self::rows::{Rows, basis};

/// The rows of a sheet, less its header.
const SHEET_ROWS: u64 = 1_048_575;
/// Several gigabytes of CSV.
const CSV_ROWS: u64 = 50_000_000;

/// A timetable that is known to fit its file.
#[derive(Debug)]
pub struct Schedule<'a> {
    is_workbook: bool,
    instance: &'a Instance,
    clock: &'a Clock,
    times: Sample,
}

impl<'a> Schedule<'a> {
    /// Refuses what could not be written, so that this can be asked before the search.
    /// The ending of `name` says what to write.
    pub fn new(name: &str, instance: &'a Instance, clock: &'a Clock) -> Result<Self, Error> {
        let refuse = |cause: &str, help: &str| Err(Error::new(cause, help).in_file(name));
        let is_workbook = match name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "xlsx" => true,
            Some(ending) if ending == "csv" => false,
            _ => return refuse("a timetable is written as a workbook or as CSV", "end the name in .xlsx or .csv"),
        };
        let rows = instance.shop().visits();
        let needs = format!("the timetable has {}, one for each sublot on each machine", counted(rows, "row"));
        if rows > CSV_ROWS {
            let cause = format!("{needs}, past the limit of {}", counted(CSV_ROWS, "row"));
            let help =
                format!("use larger sublots or fewer jobs; {} still gives each job's start and end", option("report"));
            return refuse(&cause, &help);
        }
        if is_workbook && rows > SHEET_ROWS {
            return refuse(
                &format!("{needs}, but a sheet holds {}", counted(SHEET_ROWS, "row")),
                "write a .csv instead",
            );
        }
        let schedule = Self { is_workbook, instance, clock, times: instance.mean_times() };
        if clock.start().is_some() && clock.stamp(schedule.longest()).is_none() {
            let help = format!("check the unit and the dates, or leave {} out", option("start"));
            return refuse("the timetable could run past the year 9999", &help);
        }
        Ok(schedule)
    }

    /// Writes the timetable of the sequence that `solution` shows.
    pub fn write(&self, solution: &Solution, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let order = &solution.shown().order;
        if self.clock.start().is_some() && self.clock.stamp(self.makespan(order)).is_none() {
            return Err(io::Error::other("the timetable runs past the year 9999"));
        }
        let rows = Rows::new(solution, self.clock, &self.times);
        match self.is_workbook {
            true => workbook::write(&rows, out).map_err(io::Error::other),
            false => delimited::write(&rows, out),
        }
    }

    /// Says what the timetable of `order` is built on.
    pub fn describe(&self, order: &Sequencing) -> String {
        format!("built on {}, it ends after {}", basis(self.instance), self.clock.span(self.makespan(order)))
    }

    fn makespan(&self, order: &Sequencing) -> f64 {
        self.times.outcomes(self.instance.goal(), std::slice::from_ref(order))[0].makespans()[0]
    }

    /// On the paper's shop, no order takes longer than all the work done one piece at a time. Stops, changeovers and
    /// release dates have no such bound that is of use, so the order of the rows stands in for the others.
    fn longest(&self) -> f64 {
        let shop = self.instance.shop();
        let sublots = |operation: usize| f64::from(shop.sublots()[operation / shop.machines()]);
        let work: f64 =
            self.times.operation_times(0).enumerate().map(|(operation, time)| time * sublots(operation)).sum();
        if shop.is_blocking() { work } else { self.makespan(&self.instance.plan_of(&self.instance.row_order())) }
    }
}
