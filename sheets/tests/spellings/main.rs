//! However a plant is written down, it is read as one shop, or there is a question.

mod files;
mod plant;
mod sheets;

use mombo_formats::NamedFile;
use mombo_model::{Error, Wording, stream};
use mombo_sheets::{Options, Reading, read};
use rand::seq::{IndexedMutRandom, IndexedRandom};
use rand::{Rng, RngExt};

use crate::plant::{Figures, Plant};
use crate::sheets::{Cell, Column, Sheet, disguise, gibberish, laid_out, settings_and_columns};

const PLANTS: u64 = 12;
const SPELLINGS: usize = 6;

/// Headings that exports have and mombo has no role for, though some could change the answer.
const STRANGERS: [&str; 12] = [
    "Scrap",
    "Yield",
    "Viscosity",
    "Max hold",
    "Purge",
    "Cost",
    "Cavities",
    "Temperature",
    "ID",
    "Updated",
    "Factor",
    "Length",
];
/// Units that no reader knows, or that fit none of a plant's columns.
const STRANGE_UNITS: [&str; 8] = ["furlongs", "EUR", "°C", "kWh", "%", "m²/K", "bar", "blorps/zib"];
const UNITS: [&str; 6] = ["min", "h", "kg", "pcs/h", "%", "mm"];

/// Reads the sheets from a file of the `kind`: XLSX, ODS, or one CSV file for each, with options in the place of the
/// sheets Settings and Columns.
fn read_as(kind: usize, sheets: &[Sheet], answers: &[[String; 3]]) -> Result<Reading, Error> {
    let (mut options, whole) = (Options::default(), [sheets, &settings_and_columns(answers)].concat());
    match kind % 3 {
        0 => read("plant.xlsx", &files::xlsx(&whole)[..], &options),
        1 => read("plant.ods", &files::ods(&whole)[..], &options),
        _ => {
            options.set("start", "2027-03-01 06:00")?;
            for [sheet, heading, role] in answers {
                options.set("column", &format!("{sheet}!{heading}={role}"))?;
            }
            for sheet in &sheets[1..] {
                options.set_file(sheet.part, NamedFile::new(format!("{}.csv", sheet.name), files::csv(sheet)))?;
            }
            read("Orders.csv", files::csv(&sheets[0]).as_bytes(), &options)
        }
    }
}

fn said(error: &Error) -> String {
    format!("{}\n{}", error.message(Wording::Flags), error.help(Wording::Flags))
}

fn shown(sheets: &[Sheet]) -> String {
    sheets.iter().map(files::csv).collect::<Vec<_>>().join("\n")
}

fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{} faults:\n\n{}", faults.len(), faults.join("\n\n"));
}

#[test]
fn one_plant_written_in_many_ways_is_always_the_same_shop() {
    let mut faults = Vec::new();
    for seed in 0..PLANTS {
        let rng = &mut stream(&[seed]);
        let (plant, mut first) = (Plant::random(rng), None);
        for kind in 0..SPELLINGS {
            let mut sheets = laid_out(&plant, rng);
            let answers = if kind < SPELLINGS / 2 { Vec::new() } else { disguise(&mut sheets, rng) };
            let fault = match read_as(kind, &sheets, &answers) {
                Ok(Reading { instance, .. }) => {
                    plant.assert_is(&instance);
                    let (found, first) = (Figures::of(&instance), first.get_or_insert_with(|| Figures::of(&instance)));
                    (found != *first).then(|| format!("{found:?} is not {first:?}"))
                }
                Err(error) => Some(said(&error)),
            };
            faults.extend(fault.map(|fault| format!("seed {seed}, kind {kind}: {fault}\n{}", shown(&sheets))));
        }
    }
    assert_none(&faults);
}

/// Adds a column that has no role to a sheet, or gives one of its columns a unit that cannot be its own.
fn meddle(sheet: &mut Sheet, rng: &mut impl Rng) -> String {
    if rng.random_bool(0.4) {
        let column = sheet.columns.choose_mut(rng).unwrap();
        column.unit = STRANGE_UNITS.choose(rng).copied();
        return column.heading();
    }
    let name = if rng.random() { gibberish(rng) } else { STRANGERS.choose(rng).unwrap().to_string() };
    let kind = rng.random_range(0..5);
    let cells = (0..sheet.columns[0].cells.len()).map(|_| match kind {
        0 => Cell::Number(rng.random_range(0..=1u8).into()),
        1 => Cell::Number(rng.random_range(2..500u16).into()),
        2 => Cell::Moment(rng.random_range(1..=9), rng.random_range(1..=23)),
        3 => Cell::Hour(rng.random_range(1..=23)),
        _ => Cell::Text(gibberish(rng)),
    });
    let mut column = Column::new(&name, "", cells);
    column.unit = UNITS.choose(rng).copied().filter(|_| kind == 1 && rng.random());
    let heading = column.heading();
    sheet.columns.insert(rng.random_range(0..=sheet.columns.len()), column);
    heading
}

#[test]
fn a_random_column_or_unit_gives_the_same_shop_or_a_question() {
    let (mut faults, mut questions) = (Vec::new(), 0);
    for seed in 0..PLANTS {
        let rng = &mut stream(&[seed, 1]);
        let clean = laid_out(&Plant::random(rng), rng);
        let right = Figures::of(&read_as(0, &clean, &[]).unwrap().instance);
        for kind in 0..2 * SPELLINGS {
            let mut sheets = clean.clone();
            let sheet = sheets.choose_mut(rng).unwrap();
            // A matrix's headings are families, so any other is rightly refused as one that the orders lack.
            let is_matrix = sheet.columns[0].name.contains('\\');
            let what = format!("{:?} in\n{}", meddle(sheet, rng), files::csv(sheet));
            match read_as(kind, &sheets, &[]) {
                Ok(reading) if Figures::of(&reading.instance) == right => {}
                Ok(_) => faults.push(format!("seed {seed}, kind {kind}: another shop from {what}")),
                Err(error) if !error.questions().is_empty() => questions += 1,
                Err(_) if is_matrix => {}
                Err(error) => faults.push(format!("seed {seed}, kind {kind}: {}\nfrom {what}", said(&error))),
            }
        }
    }
    assert_none(&faults);
    assert!(questions > 0);
}
