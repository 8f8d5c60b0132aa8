//! What `mombo solve examples/bakery.xlsx --report report.html` does, through the library:
//! `cargo run --release --example plan -- examples/bakery.xlsx report.html`.

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};

use mombo::{Budget, ReadOptions, Search, Solver};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, sheet, report] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a sheet to read, and a report to write".into());
    };
    let instance = mombo::read(sheet, File::open(sheet)?, &ReadOptions::default())?.instance;

    let mut solver = Solver::new(&instance, &Search::new(Budget::Seconds(5.0)))?;
    while solver.step() {
        eprint!("\r{:3.0} %", 100.0 * solver.progress().share);
    }
    let plan = solver.plan();
    println!("\r{}", plan.summary());

    let mut page = BufWriter::new(File::create(report)?);
    plan.write_report(&mut page)?;
    Ok(page.flush()?)
}
