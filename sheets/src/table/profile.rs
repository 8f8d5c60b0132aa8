//! What the cells of each column look like.

use std::collections::{BTreeMap, HashSet};

use mombo_model::{Law, limits};
use mombo_notation::Weekdays;
use mombo_notation::cell::{self, Cell, CellError, Measure, Notation, Scale, Term, Time};
use mombo_notation::date::WrittenTime;
use mombo_notation::names::key;

use super::frame::Frame;
use crate::sheet::Row;
use crate::status::Status;

/// The cells of a column that are looked at, which is all of them in any wide table.
const MOST_CELLS: usize = 2 * limits::JOBS;
/// Those that show its shape.
const SAMPLE: usize = 20;

/// For each column that has a heading or a cell.
pub(super) type Profiles<'a> = BTreeMap<u32, Profile<'a>>;

/// What kind of thing a column holds, whatever its heading says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    /// Numbers with a unit of time.
    Length,
    Money,
    Date,
    /// Times of day.
    Clock,
    /// `Mon-Fri`
    Days,
    YesOrNo,
    /// Orders' statuses.
    State,
    /// Machines or families that another sheet has.
    Names,
    Prose,
    Text,
}

#[derive(Debug, Default, Clone)]
pub(super) struct Profile<'a> {
    /// Its first cells.
    pub(super) sample: Vec<Cell<'a>>,
    measure: Option<Measure>,
    /// Times that have a unit of their own.
    with_unit: usize,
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

impl<'a> Profile<'a> {
    pub(super) fn of_columns(frame: &Frame<'_>, rows: &[Row<'a>]) -> Profiles<'a> {
        let empty = frame
            .headings
            .iter()
            .map(|(&column, heading)| (column, Self { measure: heading.measure, ..Self::default() }));
        let mut profiles: Profiles<'a> = empty.collect();
        for (column, cell) in rows.iter().flat_map(|row| row.cells()) {
            profiles.entry(column).or_default().add(cell);
        }
        profiles
    }

    /// `names` are the keys of what may be machines and families.
    pub(super) fn shape(&self, names: &HashSet<String>) -> Shape {
        let most = |fits: &dyn Fn(Cell<'_>) -> bool| {
            2 * self.sample.iter().filter(|&&cell| fits(cell)).count() > self.sample.len()
        };
        let is_clock = |cell: Cell<'_>| {
            let is_written_so = matches!(cell, Cell::Duration { .. } | Cell::Date { .. }) || cell.shown().contains(':');
            is_written_so && WrittenTime::of_cell(cell).is_some_and(|written| !written.has_day())
        };
        let is_yes_or_no = |cell: Cell<'_>| {
            matches!(&*key(&cell.shown()), "yes" | "no" | "y" | "n" | "true" | "false" | "x" | "ja" | "nein")
        };
        let is_money =
            |cell: Cell<'_>| matches!(cell, Cell::Formatted(_, format) if format.measure == Some(Measure::Other));
        let has_unit = self.measure.is_some_and(|measure| measure.is_work() && measure.quantity().is_none());
        match () {
            _ if !has_unit && most(&is_clock) => Shape::Clock,
            _ if 2 * (self.dates + self.near_dates) > self.filled => Shape::Date,
            _ if most(&is_money) => Shape::Money,
            _ if most(&|cell| cell::is_time(cell) || cell::number(cell, Default::default()).is_ok()) => {
                if has_unit || self.has_units() { Shape::Length } else { Shape::Number }
            }
            _ if most(&|cell| names.contains(&key(&cell.shown()))) => Shape::Names,
            _ if most(&is_yes_or_no) => Shape::YesOrNo,
            _ if most(&|cell| Status::named(&cell.shown()).is_some()) => Shape::State,
            _ if most(&|cell| cell.text().is_some_and(are_days)) => Shape::Days,
            _ if most(&|cell| cell.shown().split(' ').count() > 4) => Shape::Prose,
            _ => Shape::Text,
        }
    }

    /// Whether most of its times have a unit of their own.
    pub(super) fn has_units(&self) -> bool {
        2 * self.with_unit > self.times
    }

    fn add(&mut self, cell: Cell<'a>) {
        if self.filled == MOST_CELLS || cell.is_dash() {
            return;
        }
        self.sample.extend((self.filled < SAMPLE).then_some(cell));
        self.filled += 1;
        match cell::work(cell, Notation::default()) {
            Ok((Term { time: Time { law, scale }, measure }, _)) => {
                self.times += 1;
                self.with_unit += usize::from(scale != Scale::Plain || measure.is_some());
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

/// `Saturday`, or a range such as `Mon-Fri` in any language.
fn are_days(text: &str) -> bool {
    let is_short_word = |word: &str| (2..=3).contains(&word.chars().count()) && word.chars().all(char::is_alphabetic);
    text.split_once('-').is_some_and(|(first, last)| is_short_word(first) && is_short_word(last))
        || text
            .split([',', '-', ' '])
            .next()
            .is_some_and(|word| word.len() > 2 && Weekdays::named(&word.to_lowercase()).is_some())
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
