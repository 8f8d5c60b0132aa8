//! What each column of a table was taken for.

use std::cell::RefCell;
use std::collections::BTreeMap;

use mombo_model::message::{counted, quoted};
use mombo_notation::Unit;

use super::frame::Frame;
use crate::Role;
use crate::summary::{ColumnSummary, Summary};

/// The columns that were read, each with its role and a word on its values. Several readers of a table add to it.
#[derive(Default)]
pub(crate) struct Usage(RefCell<BTreeMap<u32, (String, Option<String>)>>);

impl Usage {
    /// A column that is read as it is shown.
    pub(crate) fn add(&self, column: u32, role: impl Into<String>) {
        self.0.borrow_mut().entry(column).or_insert((role.into(), None));
    }

    /// Each column that has a role, under that role, unless it is here already.
    pub(crate) fn add_roles(&self, frame: &Frame<'_>) {
        for &column in frame.headings.keys() {
            if let Some(role) = frame.role(column).filter(|role| !matches!(role, Role::Ignore | Role::Note)) {
                self.add(column, role.name());
            }
        }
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
        let shown = frame.body.iter().filter(|row| !frame.sheet.hidden_rows.contains(row.index));
        for (column, cell) in shown.flat_map(|row| row.cells()) {
            first_cells.entry(column).or_default().get_or_insert(cell);
        }
        let (mut columns, mut hidden) = (Vec::new(), 0);
        for (column, first) in first_cells {
            let used = self.0.borrow().get(&column).cloned();
            if used.is_none() && frame.is_hidden(column) {
                hidden += 1;
                continue;
            }
            let (role, values) = used.unwrap_or_else(|| {
                summary.ignored.push(format!("{owner}{}", frame.column_name(column)));
                (ColumnSummary::UNUSED.into(), None)
            });
            let values = values.or_else(|| Some(format!("first {}", quoted(&first?.shown()))));
            columns.push(ColumnSummary {
                letters: frame.sheet.letters(column),
                heading: frame.headings.get(&column).map(|heading| heading.title.clone()).unwrap_or_default(),
                role,
                values: if frame.is_hidden(column) { "hidden".into() } else { values.unwrap_or("empty".into()) },
                cells: frame.sample(column),
            });
        }
        summary.tables.push((frame.sheet.name(), columns));
        summary.ignored.extend(frame.margins.iter().take(100).map(|&row| format!("{owner}{}", frame.row_name(row))));
        summary.ignored.extend((hidden > 0).then(|| format!("{owner}{}", counted(hidden, "hidden column"))));
        if frame.hidden_rows > 0 {
            let are_read = frame.body.iter().any(|row| frame.sheet.hidden_rows.contains(row.index));
            let fate = if are_read { "read like the rest" } else { "left out" };
            summary.notes.push(format!(
                "{} of {}: {fate}",
                counted(frame.hidden_rows, "hidden row"),
                frame.sheet.name()
            ));
        }
    }
}
