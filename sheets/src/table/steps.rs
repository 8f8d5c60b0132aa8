//! The steps of a table with a row for each time. Rows of one step are alternatives.

use std::collections::HashMap;

use mombo_model::Error;
use mombo_model::message::Result;
use mombo_notation::names::key;
use mombo_notation::words::{is_number, words};

use super::frame::Frame;
use super::jobs::Context;
use crate::sheet::Row;
use crate::vocabulary::{Kind, STEP};
use crate::{Ground, Role};

/// 20 for `20`, `020`, `20b`, `Op 20` and `20 Bend`.
pub(crate) fn step_number(text: &str) -> Option<f64> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.or_else(|| match &words(text)[..] {
        [number, ..] if is_number(number) => number.parse().ok(),
        [word, number] if is_number(number) && (STEP.has(word) || word == "s") => number.parse().ok(),
        _ => None,
    })
}

/// Finds the column of the steps: one of numbers, or else one of words that gives a job a step twice.
pub(super) fn assign(frame: &mut Frame<'_>, job: u32, context: Context<'_>) {
    let is_numbered = |&column: &u32| {
        let mut cells = frame.cells(column).take(20).peekable();
        cells.peek().is_some() && cells.all(|cell| step_number(&cell.shown()).is_some())
    };
    if frame.column(Role::Step).is_some() {
        return;
    }
    let numbered = frame.free_of(Kind::Step).find(is_numbered);
    if let Some(column) = numbered {
        return frame.assign(column, Role::Step, Ground::Heading);
    }
    let repeats = |&column: &u32| !context.has_stages && repeats_within_a_job(frame, job, column);
    let Some(column) = frame.free_of(Kind::Step).find(repeats) else { return };
    // Two operations in turn may both be called Drill.
    if frame.headings[&column].phrase.split(' ').any(|word| matches!(word, "step" | "stage")) {
        frame.assign(column, Role::Step, Ground::Heading);
    } else {
        let cause = "is the same on two machines, which an order could take in turn or in each other's place";
        frame.assume(column, cause, &[Role::Step.into(), Role::Note.into()]);
    }
}

fn repeats_within_a_job(frame: &Frame<'_>, job: u32, column: u32) -> bool {
    let Some(machine) = frame.column(Role::MachineName) else { return false };
    let (mut seen, mut name) = (HashMap::new(), None);
    frame.body.iter().any(|row| {
        // A table may name a job in its first row only.
        name = row.get(job).map(|cell| cell.shown()).or(name.take());
        let Some((step, own)) = row.get(column).zip(row.get(machine)) else { return false };
        *seen.entry((name.clone(), key(&step.shown()))).or_insert_with(|| key(&own.shown())) != key(&own.shown())
    })
}

/// For each machine, the turn of its step in one job's routing: by the steps' numbers, or else by their rows. `places`
/// has the job's row for each machine.
pub(super) fn ranks(frame: &Frame<'_>, rows: &[Row<'_>], places: &[Option<u32>]) -> Result<Vec<u32>> {
    let own = || places.iter().enumerate().filter_map(|(machine, place)| Some((machine, rows[(*place)? as usize])));
    let column = frame.column(Role::Step).filter(|&column| own().any(|(_, row)| row.get(column).is_some()));
    let Some(column) = column else { return Ok(places.iter().map(|place| place.unwrap_or(0)).collect()) };
    let mut steps = Vec::new();
    for (machine, row) in own() {
        let missing = || Error::new("the step is missing", "write it; rows of one step are alternatives");
        steps.push((machine, row.index, row.get(column).ok_or_else(|| frame.refuse(row, column, missing()))?.shown()));
    }
    let numbers: Option<Vec<f64>> = steps.iter().map(|(.., text)| step_number(text)).collect();
    let mut ranks = vec![0; places.len()];
    for (place, (machine, _, text)) in steps.iter().enumerate() {
        ranks[*machine] = match &numbers {
            Some(numbers) => numbers.iter().filter(|&&other| other < numbers[place]).count() as u32,
            None => steps.iter().filter(|other| key(&other.2) == key(text)).map(|other| other.1).min().unwrap_or(0),
        };
    }
    Ok(ranks)
}
