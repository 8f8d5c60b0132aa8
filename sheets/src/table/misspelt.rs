//! A name that may be a slip for another. Where no sheet lists the machines or the lines, it would be one of its own.

use std::collections::{HashMap, HashSet};

use mombo_model::message::quoted;
use mombo_notation::cell::Cell;
use mombo_notation::names::key;
use mombo_notation::words::{is_number, words};

use super::frame::Frame;
use super::records::Records;
use crate::sheet::Row;

/// Shorter names differ in one letter by chance, as Saw and Sew do.
const SHORTEST: usize = 4;

/// Asks about each machine that is nearly called as a more common one is, unless some job goes to both.
pub(super) fn ask_about_machines(frame: &Frame<'_>, rows: &[Row<'_>], column: u32, records: &Records) {
    let (mut jobs, mut first_rows) = (vec![HashSet::new(); records.machines.len()], vec![None; records.machines.len()]);
    for record in &records.keys {
        jobs[record.machine as usize].insert(record.job);
        first_rows[record.machine as usize].get_or_insert(rows[record.row as usize]);
    }
    let spellings: Vec<Spelling> = records.machines.iter().map(|name| Spelling::of(name)).collect();
    for (machine, name) in records.machines.iter().enumerate().filter(|(_, name)| !is_answered(frame, column, name)) {
        let is_meant = |&other: &usize| {
            (jobs[other].len(), machine) > (jobs[machine].len(), other)
                && spellings[machine].is_near(&spellings[other])
                && key(name) != key(&records.machines[other])
                && jobs[machine].is_disjoint(&jobs[other])
        };
        if let Some((other, row)) = (0..jobs.len()).find(is_meant).zip(first_rows[machine]) {
            let cause = "could be a machine of its own, or a slip for another";
            frame.ask_word(row, column, cause, &[&records.machines[other], name]);
        }
    }
}

/// Asks about each line that is nearly called as a more common one is. `mentions` are the names in `column`, each with
/// its row. A cell may list several.
pub(crate) fn ask_about_lines<'a>(frame: &Frame<'_>, column: u32, mentions: impl Iterator<Item = (Row<'a>, String)>) {
    let (mut lines, mut places) = (Vec::<NamedLine>::new(), HashMap::new());
    for (first_row, name) in mentions {
        let place = *places.entry(key(&name)).or_insert(lines.len());
        if place == lines.len() {
            lines.push(NamedLine { spelling: Spelling::of(&name), name, first_row, mentions: 0 });
        }
        lines[place].mentions += 1;
    }
    // The most common come first, and of equally common ones the earlier.
    lines.sort_by_key(|line| std::cmp::Reverse(line.mentions));
    for (place, line) in lines.iter().enumerate() {
        let Some(meant) = lines[..place].iter().find(|other| line.spelling.is_near(&other.spelling)) else { continue };
        let written = line.first_row.get(column).map(Cell::shown).unwrap_or_default();
        if !is_answered(frame, column, &written) {
            let cause = format!("could name a line of its own, or be a slip for {}", quoted(&meant.name));
            frame.ask_word(line.first_row, column, cause, &[written.replace(&line.name, &meant.name), written.into()]);
        }
    }
}

struct NamedLine<'a> {
    name: String,
    spelling: Spelling,
    first_row: Row<'a>,
    mentions: usize,
}

fn is_answered(frame: &Frame<'_>, column: u32, word: &str) -> bool {
    frame.words.get(&column).is_some_and(|words| words.contains_key(&key(word)))
}

/// A name's letters, apart from the marks that tell like machines apart: the `2`, `B` or `III` behind `Press`.
struct Spelling {
    letters: String,
    marks: Vec<String>,
}

impl Spelling {
    fn of(name: &str) -> Self {
        let is_mark =
            |word: &String| is_number(word) || word.chars().count() < 3 || word.chars().all(|c| "ivx".contains(c));
        let (marks, others): (Vec<String>, Vec<String>) = words(name).into_iter().partition(is_mark);
        Self { letters: others.concat().chars().take(64).collect(), marks }
    }

    fn is_near(&self, other: &Self) -> bool {
        let lengths = [self, other].map(|spelling| spelling.letters.chars().count());
        let most_slips = usize::from(lengths[0].max(lengths[1]) >= SHORTEST);
        self.marks == other.marks
            && lengths[0].abs_diff(lengths[1]) <= most_slips
            && strsim::osa_distance(&self.letters, &other.letters) <= most_slips
    }
}
