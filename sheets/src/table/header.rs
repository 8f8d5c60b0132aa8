//! Finds the header of a table of times among the titles above it.

use std::collections::{BTreeMap, BTreeSet};

use mombo_notation::cell::{self, Cell, Marks, Measure};

use super::heading::{Heading, Part};
use crate::sheet::Row;
use crate::vocabulary::Kind;

/// A row such as `low, likely, high, low, likely, high` under the machines' names.
pub(super) fn is_parts(row: Row<'_>) -> bool {
    let parts: Vec<Part> = row.cells().filter_map(|(_, cell)| Part::named(cell.text()?)).collect();
    let repeats = parts.iter().skip(1).any(|part| *part == parts[0]);
    parts.iter().any(|part| *part != parts[0]) && (repeats || parts.len() == row.cells().len())
}

/// The columns that hold most of the times, by which rows are told apart.
pub(super) struct Timed(Vec<u32>);

impl Timed {
    pub(super) fn survey(rows: &[Row<'_>]) -> Self {
        let mut counts = BTreeMap::<u32, usize>::new();
        let cells = rows.iter().filter(|row| row.cells().len() > 1).flat_map(|row| row.cells());
        let mut timed = BTreeSet::new();
        for (column, cell) in cells.filter(|&(_, cell)| cell::is_time(cell)) {
            *counts.entry(column).or_default() += 1;
            timed.extend((!cell.is_dash()).then_some(column));
        }
        // Dashes stand among times, but by themselves also among names.
        counts.retain(|column, _| timed.contains(column));
        let most = counts.values().copied().max().unwrap_or(0);
        Self(counts.into_iter().filter(|&(_, count)| 2 * count > most).map(|(column, _)| column).collect())
    }

    fn count(&self, row: Row<'_>, fits: impl Fn(Cell<'_>) -> bool) -> usize {
        self.0.iter().filter(|&&column| row.get(column).is_some_and(&fits)).count()
    }

    pub(super) fn is_covered(&self, row: Row<'_>) -> bool {
        2 * self.count(row, |_| true) > self.0.len()
    }

    fn is_data(&self, row: Row<'_>) -> bool {
        2 * self.count(row, cell::is_time) > self.0.len()
    }

    pub(super) fn is_units(&self, row: Row<'_>) -> bool {
        let measure = |cell: Cell| cell.text().and_then(Measure::stated);
        // Digits of any script begin a number, while the unit `m²` only ends in one.
        let has_digits = |text: &str| text.starts_with(char::is_numeric) || text.contains(|c: char| c.is_ascii_digit());
        let is_number = |cell: Cell| cell.text().is_none_or(has_digits);
        let is_dashes =
            row.cells().all(|(_, cell)| cell.text().is_some_and(|text| text.chars().all(|c| "-–—=".contains(c))));
        is_dashes || self.count(row, |cell| measure(cell).is_some()) > 0 && self.count(row, is_number) == 0
    }

    /// The header's place among `rows`.
    pub(super) fn header(&self, rows: &[Row<'_>]) -> Option<usize> {
        self.header_by_keyword(rows).or_else(|| {
            let Some(data) = rows.iter().position(|&row| self.is_data(row) && row.cells().len() > 1) else {
                return rows.iter().position(|row| row.cells().len() > 1).filter(|_| self.0.is_empty());
            };
            let is_under_empty_corner = data > 0
                && rows[data - 1].first().0 > rows[data].first().0
                && self.count(rows[data - 1], |_| true) == self.0.len();
            if !is_under_empty_corner && numbers_machines(rows[data], rows.get(data + 1).copied()) {
                return Some(data);
            }
            // Of the block of text that ends nearest the data, the first row that is widest.
            let Some(last) = rows[..data].iter().rposition(|&row| self.is_covered(row)) else {
                // Every row is longer than the header, which is for the reader of the rows to say.
                return data.checked_sub(1).filter(|&above| rows[above].cells().len() > 1 && has_keyword(rows[above]));
            };
            let block = (0..=last).rev().take_while(|&at| rows[last].index - rows[at].index == (last - at) as u32);
            block.max_by_key(|&at| self.count(rows[at], |_| true))
        })
    }

    /// A row with a word such as `job` over the times: the widest, and the lowest of those, before the data begin.
    fn header_by_keyword(&self, rows: &[Row<'_>]) -> Option<usize> {
        let (mut found, mut full_rows): (Option<usize>, _) = (None, 0);
        for (at, &row) in rows.iter().enumerate() {
            if self.is_data(row) {
                // A lone row of numbers may be a detail such as `Line, 3, Week, 12`.
                full_rows += usize::from(row.cells().len() > 2);
                if found.is_some() || full_rows == 2 {
                    break;
                }
            } else if row.cells().len() > 1
                && has_keyword(row)
                && (self.is_covered(row) || self.0.is_empty())
                && found.is_none_or(|found| {
                    !self.0.is_empty() && self.count(rows[found], |_| true) <= self.count(row, |_| true)
                })
                && !(found.is_some() && self.is_units(row))
            {
                found = Some(at);
            }
        }
        found
    }
}

/// A cell's text, unless it ends in a number, as the order `WO-101` does.
fn keyword(cell: Cell<'_>) -> Option<&str> {
    cell.text().filter(|text| !text.ends_with(|c: char| c.is_ascii_digit()))
}

fn has_keyword(row: Row<'_>) -> bool {
    let mut kinds = row.cells().take(64).filter_map(|(_, cell)| keyword(cell)).map(|text| Heading::new(text).kind);
    kinds.any(|kind| kind.names_jobs() || matches!(kind, Kind::Machine | Kind::Sublots))
}

/// A header such as `job, 10, 20, 30`, or `1, 2, 3` beside an empty corner.
fn numbers_machines(row: Row<'_>, next: Option<Row<'_>>) -> bool {
    let numbers: Vec<f64> = row.cells().filter_map(|(_, cell)| cell::whole(cell, Marks::default())).collect();
    let has_empty_corner = next.is_some_and(|next| next.first().0 < row.first().0);
    let counts =
        numbers.first().is_some_and(|&first| first <= 1.0) && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let named =
        keyword(row.first().1).is_some_and(|text| Kind::of(text).names_jobs() || Kind::of(text) == Kind::Machine);
    named && !numbers.is_empty() || has_empty_corner && counts
}
