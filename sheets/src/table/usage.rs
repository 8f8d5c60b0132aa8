//! What each column of a table was taken for.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mombo_model::message::{quoted, some_of};
use mombo_notation::Unit;

use super::frame::Frame;
use crate::outline::shown_briefly;
use crate::summary::{ColumnSummary, Summary};

/// The rows of a table that its summary quotes.
const SAMPLE_ROWS: usize = 4;

/// The columns that were read, each with its role and a word on its values. Several readers of a table add to it.
#[derive(Default)]
pub(crate) struct Usage(RefCell<BTreeMap<u32, (String, Option<String>)>>);

impl Usage {
    /// A column that is read as it is shown.
    pub(crate) fn add(&self, column: u32, role: impl Into<String>) {
        self.0.borrow_mut().entry(column).or_insert((role.into(), None));
    }

    /// A column of numbers, as they were read. `show` words one.
    pub(crate) fn add_values(
        &self,
        column: u32,
        role: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
        show: impl Fn(f64) -> String,
    ) {
        let mut values = values.into_iter();
        let described = values.next().map(|first| {
            match values.fold((first, first), |(low, high), value| (low.min(value), high.max(value))) {
                (low, high) if low == high => format!("always {}", show(first)),
                (low, high) => format!("first {}, from {} to {}", show(first), show(low), show(high)),
            }
        });
        self.0.borrow_mut().insert(column, (role.into(), described));
    }

    /// A column of times, or of their means where they vary.
    pub(crate) fn add_times(
        &self,
        column: u32,
        role: impl Into<String>,
        times: impl IntoIterator<Item = f64>,
        unit: Option<Unit>,
    ) {
        self.add_values(column, role, times, |time| Unit::show(unit, time));
    }

    pub(crate) fn has(&self, column: u32) -> bool {
        self.0.borrow().contains_key(&column)
    }

    /// Enters the table's columns in the summary. `owner` goes before the name of one that is left out.
    pub(crate) fn report(&self, frame: &Frame<'_>, owner: &str, summary: &mut Summary) {
        let mut first_cells: BTreeMap<u32, _> = frame.headings.keys().map(|&column| (column, None)).collect();
        for (column, cell) in frame.body.iter().flat_map(|row| row.cells()) {
            first_cells.entry(column).or_default().get_or_insert(cell);
        }
        let mut columns = Vec::new();
        for (column, first) in first_cells {
            let (role, values) = self.0.borrow().get(&column).cloned().unwrap_or_else(|| {
                summary.ignored.push(format!("{owner}{}", frame.column_name(column)));
                (ColumnSummary::UNUSED.into(), None)
            });
            columns.push(ColumnSummary {
                letters: frame.sheet.letters(column),
                heading: frame.headings.get(&column).map(|heading| heading.title.clone()).unwrap_or_default(),
                role,
                values: values.or_else(|| Some(format!("first {}", quoted(&first?.shown())))).unwrap_or("empty".into()),
                cells: frame.body.iter().take(SAMPLE_ROWS).map(|&row| shown_briefly(row, column)).collect(),
            });
        }
        summary.tables.push((frame.sheet.name(), columns));
        summary.ignored.extend(frame.margins.iter().take(100).map(|&row| format!("{owner}{}", frame.row_name(row))));

        let used = self.0.borrow();
        let columns = used.keys().filter(|&&column| frame.sheet.hidden_columns.contains(column));
        let rows = frame.body.iter().filter(|row| frame.sheet.hidden_rows.contains(row.index));
        let hidden =
            some_of(columns.map(|&column| frame.column_name(column)).chain(rows.map(|&row| frame.row_name(row))), 6);
        if !hidden.is_empty() {
            summary.notes.push(format!("hidden in {}, and read like the rest: {hidden}", frame.sheet.name()));
        }
    }
}
