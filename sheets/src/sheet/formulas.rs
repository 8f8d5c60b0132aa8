//! Which formulas were saved without being calculated.

use std::collections::BTreeMap;

/// Libraries that cannot calculate store a blank result, such as 0, for every formula that they are given none for.
#[derive(Default)]
pub(super) struct Formulas {
    /// By column: the rows whose results are blank, and how many others there are.
    columns: BTreeMap<u32, (Vec<u32>, usize)>,
}

impl Formulas {
    pub(super) fn add(&mut self, (row, column): (u32, u32), is_blank: bool) {
        let (blanks, others) = self.columns.entry(column).or_default();
        if is_blank {
            blanks.push(row);
        } else {
            *others += 1;
        }
    }

    /// A blank result is a true one only in a column that has as many other results.
    pub(super) fn uncalculated(&self) -> impl Iterator<Item = (u32, u32)> {
        let doubtful = self.columns.iter().filter(|(_, (blanks, others))| blanks.len() > *others);
        doubtful.flat_map(|(&column, (blanks, _))| blanks.iter().map(move |&row| (row, column)))
    }
}
