//! The timetable in memory, a column at a time.

use mombo_plan::Solution;

use super::Schedule;
use super::rows::{Cell, Rows};

/// The cells of one column of a timetable.
#[derive(Debug, Clone, PartialEq)]
pub enum TimetableColumn {
    /// Places, from 1.
    Counts(Vec<u32>),
    /// Times in the instance's unit, or places of which some are empty. An empty cell is NaN.
    Times(Vec<f64>),
    /// Names, or times by the clock.
    Texts(Vec<String>),
}

impl Schedule<'_> {
    /// Gives `take` each column of the CSV file but its basis, under the same heading.
    pub fn for_each_column(&self, solution: &Solution, mut take: impl FnMut(&'static str, TimetableColumn)) {
        let rows = Rows::new(solution, self.clock, &self.times);
        for (heading, cell) in [rows.common_columns(), rows.rule_columns()].concat() {
            let (mut counts, mut times, mut texts) = (Vec::new(), Vec::new(), Vec::new());
            for row in rows.iter() {
                match cell(&rows, &row) {
                    Cell::Count(count) => {
                        counts.push(count);
                        times.push(count.into());
                    }
                    Cell::Time(time) | Cell::Share(time) => times.push(time),
                    Cell::Text(text) => texts.push(text.to_owned()),
                    Cell::At(time) => texts.push(self.clock.stamp(time).unwrap_or_default()),
                    Cell::Empty if heading.ends_with("_at") => texts.push(String::new()),
                    Cell::Empty => times.push(f64::NAN),
                }
            }
            let column = if times.is_empty() {
                TimetableColumn::Texts(texts)
            } else if counts.len() == times.len() {
                TimetableColumn::Counts(counts)
            } else {
                TimetableColumn::Times(times)
            };
            take(heading, column);
        }
    }
}
