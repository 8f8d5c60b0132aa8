//! `mombo change`: a copy of a workbook with small changes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use mombo_formats::NamedFile;
use mombo_formats::disk::{check_writable, same_file, write_atomically};
use mombo_model::{Error, printable};
use mombo_notation::names::split_list;
use mombo_sheets::{LOST_IN_WRITING, Options, Status, WorkbookChange, changed_workbook};

use super::check::StartFlag;
use super::flags::InstanceFlags;
use crate::commands::options::Given;
use crate::failure::Failure;

/// Write a copy of a workbook with a new order, another due date, a machine that is down, or overtime
#[derive(Args)]
#[command(
    next_help_heading = "Changes",
    after_help = "Examples:
  mombo change plant.xlsx --due 'B-201,2027-03-02 14:00' --status B-207,hold -o new.xlsx
  mombo change plant.xlsx --add Enquiry,Shortbread,400 --overtime 2027-03-06,06:00,12:00 -o new.xlsx

Each may be repeated, and they are made in the order of this list. A name that holds a comma goes in double quotes."
)]
pub(crate) struct Change {
    /// A new order
    #[arg(long, value_name = "ORDER,PRODUCT,QUANTITY[,DUE]", value_parser = new_order)]
    add: Vec<WorkbookChange>,
    /// Another due date, or none
    #[arg(long, value_name = "ORDER,[DATE]", value_parser = due)]
    due: Vec<WorkbookChange>,
    /// Another quantity, in the unit that the order has
    #[arg(long, value_name = "ORDER,QUANTITY", value_parser = quantity)]
    quantity: Vec<WorkbookChange>,
    /// open, running, done or hold; with a choice of machines, also where a running order is
    #[arg(long, value_name = "ORDER,STATUS[,MACHINE]", value_parser = status)]
    status: Vec<WorkbookChange>,
    /// A machine that stands still; without an end, for good
    #[arg(long, value_name = "MACHINE[[,FROM],TO]", value_parser = down)]
    down: Vec<WorkbookChange>,
    /// Overtime or an extra shift, for some machines or for all
    #[arg(long, value_name = "DATE,FROM,TO[,MACHINE...]", value_parser = overtime)]
    overtime: Vec<WorkbookChange>,
    /// A factor on all times, or on those of a product or a machine: 1.1, 1.2,Rye or 0.9,,Oven
    #[arg(long, value_name = "FACTOR[,PRODUCT[,MACHINE]]", value_parser = factor)]
    factor: Vec<WorkbookChange>,
    /// A row of the sheet Settings, such as order-variation=0.08
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    setting: Vec<WorkbookChange>,

    /// The workbook to write
    #[arg(long, short, value_name = "NEW.xlsx", help_heading = None::<&str>)]
    output: PathBuf,
    #[command(flatten, next_help_heading = None::<&str>)]
    start: Given<StartFlag>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Change {
    pub(crate) fn run(self) -> Result<(), Failure> {
        check_workbook_path(&self.output, &self.instance.inputs())?;
        let (file, mut options) = self.instance.file(&self.start.options()?)?;
        let Self { add, due, quantity, status, down, overtime, factor, setting, .. } = self;
        options.changes = [add, due, quantity, status, down, overtime, factor, setting].concat();
        write_changed(&file, &options, &self.output)
    }
}

/// Her own workbook has formulas and formats that a written one lacks, so it is never replaced.
pub(crate) fn check_workbook_path(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    let refuse = |cause, help| Err(Error::new(cause, help).in_file(path.display()).into());
    if inputs.iter().any(|input| same_file(input, path)) {
        return refuse("this output would overwrite an input", "choose another name for it");
    }
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        return refuse("a changed workbook is written as XLSX", "let its name end in .xlsx");
    }
    Ok(check_writable(path)?)
}

/// Writes `file` with the changes of `options`, and says so.
pub(crate) fn write_changed(file: &NamedFile, options: &Options, path: &Path) -> Result<(), Failure> {
    let written = changed_workbook(file.name(), file.bytes(), options)?;
    write_atomically(path, |out| out.write_all(written.bytes()))?;
    let made: String = options.changes.iter().map(|change| format!("\n  {change}")).collect();
    let _ = writeln!(io::stderr(), "Wrote {}.{made}\n{LOST_IN_WRITING}", printable(&path.to_string_lossy()));
    Ok(())
}

type Parsed = Result<WorkbookChange, &'static str>;

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse().map_err(|_| "write its number in digits, with a decimal point")
}

fn filled(text: Option<&String>) -> Option<String> {
    text.filter(|text| !text.is_empty()).cloned()
}

fn new_order(text: &str) -> Parsed {
    match &split_list(text)[..] {
        [order, product, quantity, due @ ..] if due.len() < 2 => {
            let (order, product, quantity) = (order.clone(), product.clone(), number(quantity)?);
            Ok(WorkbookChange::NewOrder { order, product, quantity, due: filled(due.first()) })
        }
        _ => Err("write it as in Enquiry,Shortbread,400"),
    }
}

fn due(text: &str) -> Parsed {
    match &split_list(text)[..] {
        [order] if text.trim_end().ends_with(',') => {
            Ok(WorkbookChange::Due { order: order.clone(), due: String::new() })
        }
        [order, due] => Ok(WorkbookChange::Due { order: order.clone(), due: due.clone() }),
        _ => Err("write it as in 'B-201,2027-03-02 14:00'"),
    }
}

fn quantity(text: &str) -> Parsed {
    let [order, quantity] = &split_list(text)[..] else { return Err("write it as in B-201,400") };
    Ok(WorkbookChange::Quantity { order: order.clone(), quantity: number(quantity)? })
}

fn status(text: &str) -> Parsed {
    match &split_list(text)[..] {
        [order, status, machine @ ..] if machine.len() < 2 => {
            let status = Status::named(status).ok_or("the status is open, running, done or hold")?;
            Ok(WorkbookChange::Status { order: order.clone(), status, machine: filled(machine.first()) })
        }
        _ => Err("write it as in B-201,done"),
    }
}

fn down(text: &str) -> Parsed {
    match &split_list(text)[..] {
        [machine, times @ ..] if times.len() < 3 => {
            let from = filled(times.first()).filter(|_| times.len() == 2);
            Ok(WorkbookChange::Down { machine: machine.clone(), from, to: filled(times.last()) })
        }
        _ => Err("write it as in 'Oven,2027-03-01 14:00'"),
    }
}

fn overtime(text: &str) -> Parsed {
    let [date, from, to, machines @ ..] = &split_list(text)[..] else {
        return Err("write it as in 2027-03-06,06:00,12:00");
    };
    Ok(WorkbookChange::Overtime { date: date.clone(), from: from.clone(), to: to.clone(), machines: machines.into() })
}

fn factor(text: &str) -> Parsed {
    match &split_list(text)[..] {
        [factor, names @ ..] if names.len() < 3 => {
            let (product, machine) = (filled(names.first()), filled(names.get(1)));
            Ok(WorkbookChange::Factor { product, machine, factor: number(factor)? })
        }
        _ => Err("write it as in 1.2,Rye"),
    }
}

fn setting(text: &str) -> Parsed {
    let (name, value) = text.split_once('=').ok_or("write it as in order-variation=0.08")?;
    Ok(WorkbookChange::Setting { name: name.trim().to_lowercase().replace(' ', "-"), value: value.into() })
}
