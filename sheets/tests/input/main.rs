//! Files as people save them, each against the clean file or the message that it must get.

mod amend;
mod batches;
mod calendars;
mod cells;
mod changes;
mod comparison;
mod history;
mod json;
mod json_lines;
mod json_stages;
mod plants;
mod public;
mod public_stages;
mod questions;
mod refusals;
mod roles;
mod routes;
mod stages;
mod tables;
mod units;
mod variation;
mod workbooks;

use mombo_model::{Error, Instance, Law, Wording};
use mombo_sheets::{Options, Reading, read};

const CLEAN: &str = "job,sublots,Mix,Bake,Pack\nRye,2,4.5,12,3\nBagel,1,3.25,10,2\nBun,3,7,8.5,1\n";
const CLEAN_TIMES: [f64; 9] = [4.5, 12.0, 3.0, 3.25, 10.0, 2.0, 7.0, 8.5, 1.0];

/// Reads bytes from a file whose name says nothing of its format. An error is given as the user sees it.
fn attempt(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Reading, String> {
    let said = |error: Error| format!("{}\n{}", error.message(Wording::Flags), error.help(Wording::Flags));
    read("plan", bytes.as_ref(), options).map_err(said)
}

/// An XLSX file. Each sheet is a name, and lines of cells with commas between them.
fn workbook(sheets: &[(&str, impl AsRef<str>)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    sheets.iter().for_each(|(name, table)| _ = workbooks::add(&mut book, name, table.as_ref()));
    book.save_to_buffer().unwrap()
}

/// The default options, with a change.
fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[track_caller]
fn reading(bytes: impl AsRef<[u8]>, options: &Options) -> Reading {
    match attempt(&bytes, options) {
        Ok(reading) => reading,
        Err(said) => panic!("{said}\n{}", start_of(bytes.as_ref())),
    }
}

#[track_caller]
fn instance(bytes: impl AsRef<[u8]>) -> Instance {
    reading(bytes, &Options::default()).instance
}

fn start_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(300)]).into()
}

fn laws(instance: &Instance) -> &[Law] {
    instance.recipe().unwrap().laws()
}

/// The first scenario, job by job.
fn times(instance: &Instance) -> Vec<f64> {
    instance.searched().scenario(0).collect()
}

fn described(reading: &Reading) -> String {
    reading.summary.describe(&reading.instance, Wording::Flags)
}

/// Asserts that a file gives the names, sublots and times of [`CLEAN`].
#[track_caller]
fn assert_clean_with(bytes: impl AsRef<[u8]>, options: &Options) -> Reading {
    let reading = reading(&bytes, options);
    let (instance, context) = (&reading.instance, format!("{}\n{}", described(&reading), start_of(bytes.as_ref())));
    assert_eq!(instance.job_names(), ["Rye", "Bagel", "Bun"], "{context}");
    assert_eq!(instance.machine_names().join(",").to_lowercase(), "mix,bake,pack", "{context}");
    assert_eq!(instance.shop().sublots(), [2, 1, 3], "{context}");
    assert_eq!(laws(instance), CLEAN_TIMES.map(Law::Fixed), "{context}");
    reading
}

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) -> Reading {
    assert_clean_with(bytes, &Options::default())
}

#[track_caller]
fn assert_says(said: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(said.contains(phrase), "{phrase:?} is not in:\n{said}");
    }
}

/// Asserts that a file is refused with a message that holds each of `phrases`.
#[track_caller]
fn assert_refused_with(bytes: impl AsRef<[u8]>, options: &Options, phrases: &[&str]) {
    match attempt(&bytes, options) {
        Ok(reading) => panic!("{}\nfrom\n{}", described(&reading), start_of(bytes.as_ref())),
        Err(said) => assert_says(&said, phrases),
    }
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    assert_refused_with(bytes, &Options::default(), phrases);
}

/// [`CLEAN`] with a further column at `place`: its heading, then its three cells.
fn with_column(place: usize, cells: [&str; 4]) -> String {
    let line = |(line, cell): (&str, &str)| {
        let mut fields: Vec<&str> = line.split(',').collect();
        fields.insert(place, cell);
        fields.join(",") + "\n"
    };
    CLEAN.lines().zip(cells).map(line).collect()
}
