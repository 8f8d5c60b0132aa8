//! What the cells of each column look like.

use std::collections::BTreeMap;

use mombo_model::Law;
use mombo_notation::cell::{self, Cell, CellError, Notation, Scale, Time};
use mombo_notation::date::WrittenTime;

use super::frame::Frame;
use crate::sheet::Row;

#[derive(Debug, Default, Clone)]
pub(super) struct Profile {
    pub(super) filled: usize,
    /// Cells that are meant as times, sound or not.
    pub(super) times: usize,
    pub(super) dates: usize,
    /// Other short cells that begin like a number: `12 min?`, `~4`.
    pub(super) near_times: usize,
    /// Cells such as `3/4/26`, which are low/likely/high and a date alike.
    pub(super) near_dates: usize,
    /// Cells that are one time, but not a plain whole number.
    pub(super) fractions: usize,
    /// The values of the cells that are plain whole numbers.
    wholes: Vec<f64>,
    largest: f64,
    /// Cells such as `12:00:00`: whole minutes from the early morning to midnight.
    times_of_day: usize,
    /// The longest time that is written as a clock, in seconds.
    pub(super) longest_clock: f64,
}

impl Profile {
    /// For each column that has a heading or a cell.
    pub(super) fn of_columns(frame: &Frame<'_>, rows: &[Row<'_>]) -> BTreeMap<u32, Self> {
        let mut profiles: BTreeMap<u32, Self> =
            frame.headings.keys().map(|&column| (column, Self::default())).collect();
        for (column, cell) in rows.iter().flat_map(|row| row.cells()) {
            profiles.entry(column).or_default().add(cell);
        }
        profiles
    }

    fn add(&mut self, cell: Cell<'_>) {
        self.filled += 1;
        match cell::time(cell, Notation::default()) {
            Ok(Time { law, scale }) => {
                self.times += 1;
                self.largest = self.largest.max(law.mean());
                if scale == Scale::Clock {
                    self.longest_clock = self.longest_clock.max(law.mean());
                    let is_clock = cell.text().is_none_or(|text| text.contains(':'));
                    self.times_of_day += usize::from(
                        is_clock && law.mean() % 60.0 == 0.0 && (4.0..=24.0).contains(&(law.mean() / 3600.0)),
                    );
                }
                match law {
                    Law::Fixed(time) if scale == Scale::Plain && time.fract() == 0.0 => self.wholes.push(time),
                    Law::Fixed(_) => self.fractions += 1,
                    _ => self.near_dates += usize::from(cell.text().is_some_and(is_near_date)),
                }
            }
            Err(CellError::Date) => self.dates += 1,
            Err(CellError::NotATime) => {
                let text = cell.text().unwrap_or_default().trim_start_matches(['~', '<', '>', '=', '≈']);
                self.near_times += usize::from(text.starts_with(|c: char| c.is_ascii_digit()) && text.len() < 24);
            }
            Err(_) => {
                let time = WrittenTime::of_cell(cell).and_then(|written| written.time);
                self.times_of_day += usize::from(time.is_some_and(|time| time >= 4 * 3600 && time % 300 == 0));
                self.times += 1;
                self.near_dates += usize::from(cell.text().is_some_and(is_near_date));
            }
        }
    }

    /// At least half of its cells are times, or went wrong on the way to being one.
    pub(super) fn is_mostly_times(&self) -> bool {
        self.times > 0 && 2 * (self.times + self.dates + self.near_times) >= self.filled
    }

    pub(super) fn are_times_of_day(&self) -> bool {
        self.filled > 0 && self.times_of_day == self.filled
    }

    pub(super) fn is_text(&self) -> bool {
        2 * (self.times + self.dates) < self.filled
    }

    /// Whole numbers that all differ, as ids do.
    pub(super) fn could_be_ids(&self) -> bool {
        let mut sorted = self.wholes.clone();
        sorted.sort_by(f64::total_cmp);
        self.filled > 0 && sorted.len() == self.filled && sorted.windows(2).all(|pair| pair[0] < pair[1])
    }

    /// Whole numbers no larger than their count, or that count up in tens.
    pub(super) fn could_be_ranks(&self) -> bool {
        let fits =
            |step: f64| self.wholes.iter().all(|whole| whole % step == 0.0 && whole / step <= self.filled as f64);
        self.could_be_ids() && (fits(1.0) || fits(10.0))
    }

    /// 1, 2, 3 and so on from any start, for at least `rows` rows.
    pub(super) fn counts_up(&self, rows: usize) -> bool {
        self.wholes.len() == self.filled
            && self.filled >= rows
            && self.wholes.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    /// Whole numbers far above every other time, as order numbers and serial dates are.
    pub(super) fn dwarfs(&self, others: f64) -> bool {
        self.wholes.len() == self.filled
            && others > 0.0
            && self.wholes.iter().all(|&whole| whole >= 1000.0 && whole > 50.0 * others)
    }

    pub(super) fn largest(&self) -> f64 {
        self.largest
    }
}

/// A day and a month in either order, and a year from 2020 to 2039 in two digits.
fn is_near_date(text: &str) -> bool {
    let parts: Option<Vec<u8>> = text.split('/').map(|part| part.parse().ok()).collect();
    matches!(parts.as_deref(), Some([1..=12, 1..=31, 20..=39] | [1..=31, 1..=12, 20..=39]))
}

/// A cell's mean time, for telling totals from times.
pub(super) fn magnitude(row: Row<'_>, column: u32) -> Option<f64> {
    cell::time(row.get(column)?, Notation::default()).ok().map(|time| time.law.mean())
}

/// Whether `total` is `sum`, as far as a sheet's rounding shows.
pub(super) fn agrees(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 1e-3 * sum.abs()
}
