//! A machine's name in a routing that may be a slip for another's. Without a sheet Line, it would be a machine itself.

use std::collections::HashSet;

use mombo_notation::names::key;
use mombo_notation::words::{is_number, words};

use super::frame::Frame;
use super::records::Records;
use crate::sheet::Row;

/// Shorter names differ in one letter by chance, as Saw and Sew do.
const SHORTEST: usize = 4;

/// Asks about each machine that is nearly called as a more common one is, unless some job goes to both.
pub(super) fn ask(frame: &Frame<'_>, rows: &[Row<'_>], column: u32, records: &Records) {
    let (mut jobs, mut first_rows) = (vec![HashSet::new(); records.machines.len()], vec![None; records.machines.len()]);
    for record in &records.keys {
        jobs[record.machine as usize].insert(record.job);
        first_rows[record.machine as usize].get_or_insert(rows[record.row as usize]);
    }
    let spellings: Vec<Spelling> = records.machines.iter().map(|name| Spelling::of(name)).collect();
    let is_answered = |name: &str| frame.words.get(&column).is_some_and(|words| words.contains_key(&key(name)));
    for (machine, name) in records.machines.iter().enumerate().filter(|(_, name)| !is_answered(name)) {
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
        self.marks == other.marks
            && lengths[0].max(lengths[1]) >= SHORTEST
            && lengths[0].abs_diff(lengths[1]) <= 1
            && strsim::osa_distance(&self.letters, &other.letters) <= 1
    }
}
