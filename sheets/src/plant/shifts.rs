//! The sheet Shifts: when in the week the machines work.

use std::collections::BTreeSet;

use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Error, Repeating};
use mombo_notation::cell::folded;
use mombo_notation::date::{DAY, weekday};
use mombo_notation::names::Names;
use mombo_notation::words::{Phrases, words};

use super::cells::{Basis, Cells, MACHINE, list, needs_start, required, time_of_day};
use crate::Summary;
use crate::sheet::{Row, Sheet};
use crate::table::{Frame, Heading, Usage};

const WEEK: i64 = 7 * DAY;
/// 1970 began on a Thursday.
const EPOCH_IN_WEEK: i64 = 3 * DAY;
const DAYS: Phrases = Phrases("days, day, weekdays, weekday, working days, day of week, tage, tag");
const FROM: Phrases = Phrases("from, start, start time, starts, begin, shift start, von, beginn");
const TO: Phrases = Phrases("to, end, end time, ends, until, finish, shift end, bis, ende");
const HOURS: Phrases = Phrases("hours, time, times, working hours");

/// The times in which a machine stands still, in seconds from Monday's beginning. They rise, and lie within the week.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Week(Vec<[i64; 2]>);

impl Week {
    /// What is left of the week by `working` times, which may overlap and may reach into the next.
    fn outside(working: &[[i64; 2]]) -> Self {
        let mut working: Vec<[i64; 2]> =
            working.iter().flat_map(|&[from, to]| [[from, to], [from - WEEK, to - WEEK]]).collect();
        working.sort_unstable();
        let (mut stops, mut clock) = (Vec::new(), 0);
        for [from, to] in working.into_iter().chain([[WEEK, WEEK]]) {
            stops.extend((from.min(WEEK) > clock).then_some([clock, from.min(WEEK)]));
            clock = clock.max(to);
        }
        Self(stops)
    }

    /// The working seconds between two moments, which count from 1970.
    pub(super) fn working(&self, from: f64, to: f64) -> f64 {
        let stopped_until = |moment: f64| {
            let moment = moment + EPOCH_IN_WEEK as f64;
            let (weeks, rest) = (moment.div_euclid(WEEK as f64), moment.rem_euclid(WEEK as f64));
            self.0
                .iter()
                .map(|&[from, to]| weeks * (to - from) as f64 + (rest - from as f64).clamp(0.0, (to - from) as f64))
                .sum::<f64>()
        };
        to - from - (stopped_until(to) - stopped_until(from))
    }

    /// Its stops, counted from the start of the plan.
    pub(super) fn repeating(&self, basis: Basis<'_>) -> Result<Option<Repeating>, Error> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let start = start_in_week(basis);
        let shifted = self
            .0
            .iter()
            .flat_map(|&[from, to]| [0, WEEK].map(|week| [from, to].map(|time| (time + week - start).clamp(0, WEEK))));
        let in_unit = |[from, to]: [i64; 2]| Ok([basis.in_unit(from as f64)?, basis.in_unit(to as f64)?]);
        let stops = shifted.filter(|[from, to]| from < to).map(in_unit).collect::<Result<_, Error>>()?;
        Ok(Some(Repeating { every: basis.in_unit(WEEK as f64)?, stops }))
    }
}

/// When shifts begin in the first week of the plan, each for its machine or for all.
type ShiftStarts = Vec<(Option<usize>, f64)>;

/// Each machine's week. A row without a machine is for all of them, and a machine without any row never stops.
pub(super) fn read(
    sheet: &Sheet,
    machines: &[String],
    basis: Basis<'_>,
    summary: &mut Summary,
) -> Result<(Vec<Week>, ShiftStarts)> {
    let (frame, [days, from, to, hours, machine]) = list(sheet, [DAYS, FROM, TO, HOURS, MACHINE])?;
    let headings = "Days, From and To";
    let shift = match (from, to, hours) {
        (None, None, Some(hours)) => (hours, None),
        _ => (required(sheet, from, "From", headings)?, Some(required(sheet, to, "To", headings)?)),
    };
    let (cells, names, usage) = (Cells::new(&frame, &[], basis), Names::new(machines), Usage::default());
    let breaks = break_columns(&frame);
    let (mut working, mut starts) = (vec![Vec::new(); machines.len()], BTreeSet::new());
    for &row in &frame.body {
        let Some([begin, end]) = interval(&cells, row, shift)? else {
            // A day that is listed without hours is not worked.
            continue;
        };
        let mut pieces = vec![[begin, end]];
        for &columns in &breaks {
            let Some([from, to]) = interval(&cells, row, columns)?.filter(|[from, to]| to - from < DAY) else {
                continue;
            };
            let [from, to] = [from, to].map(|time| if from < begin { time + DAY } else { time });
            if to > end {
                return Err(cells.refuse(
                    row,
                    columns.0,
                    "is a break outside its shift",
                    "give the times of day at which it begins and ends",
                ));
            }
            pieces = pieces
                .into_iter()
                .flat_map(|[begin, end]| [[begin, end.min(from)], [begin.max(to), end]])
                .filter(|[from, to]| from < to)
                .collect();
        }
        let days = days.map_or(Ok([true; 7]), |column| days_of(&cells, row, column))?;
        if !basis.start.is_some_and(|start| start.is_dated() || days == [true; 7]) {
            return Err(cells.refuse_for(row, row.first().0, needs_start()));
        }
        basis.in_unit(0.0).map_err(|error| cells.refuse_for(row, shift.0, error))?;
        let times = (0..7)
            .filter(|&day| days[day as usize])
            .flat_map(|day| pieces.iter().map(move |piece| piece.map(|time| time + day * DAY)));
        let times: Vec<[i64; 2]> = times.collect();
        let named = cells.machines(row, machine, &names)?;
        for owner in named.clone().map_or(vec![None], |named| named.into_iter().map(Some).collect()) {
            starts.extend(
                (0..7)
                    .filter(|&day| days[day as usize])
                    .map(|day| ((begin + day * DAY - start_in_week(basis)).rem_euclid(WEEK), owner)),
            );
        }
        named
            .unwrap_or_else(|| (0..machines.len()).collect())
            .into_iter()
            .for_each(|machine| working[machine].extend(&times));
        if working.iter().any(|times| times.len() > 10_000) {
            return Err(cells.refuse(
                row,
                shift.0,
                "is past the limit of 10000 shifts in a week",
                "give each shift once",
            ));
        }
    }
    if working.iter().all(Vec::is_empty) {
        return Err(sheet.locate(Error::new("no shift has any hours", "write From and To, or delete the sheet")));
    }

    let named =
        [(days, "days"), (Some(shift.0), "start of the shift"), (shift.1, "end of the shift"), (machine, "machine")];
    let of_breaks = breaks.iter().flat_map(|&(from, to)| [(Some(from), "start of a break"), (to, "end of a break")]);
    named
        .into_iter()
        .chain(of_breaks)
        .for_each(|(column, role)| column.into_iter().for_each(|column| usage.add(column, role)));
    usage.report(&frame, "the shifts' ", summary);
    summary
        .notes
        .extend(days.is_none().then(|| "the shifts have no column Days, so they are worked on all seven".into()));
    let always =
        some_of(machines.iter().zip(&working).filter(|(_, times)| times.is_empty()).map(|(name, _)| quoted(name)), 6);
    summary.notes.extend((!always.is_empty()).then(|| format!("no shift is for {always}, so work there never stops")));
    let weeks =
        working.iter().map(|times| if times.is_empty() { Week::default() } else { Week::outside(times) }).collect();
    let starts = starts.into_iter().map(|(time, machine)| Ok((machine, basis.in_unit(time as f64)?)));
    Ok((weeks, starts.collect::<Result<_>>()?))
}

/// The seconds from the Monday before the plan's start to that start.
fn start_in_week(basis: Basis<'_>) -> i64 {
    basis.start.map_or(0, |start| (start.seconds() as i64 + EPOCH_IN_WEEK).rem_euclid(WEEK))
}

/// The columns in which each break begins and ends. One alone holds both, as in `10:00-10:30`.
fn break_columns(frame: &Frame<'_>) -> Vec<(u32, Option<u32>)> {
    let says = |heading: &Heading, wanted: &str| {
        words(&heading.label).iter().any(|word| wanted.split(' ').any(|known| known == word))
    };
    let breaks = frame.headings.iter().filter(|(_, heading)| says(heading, "break breaks lunch pause"));
    let (ends, begins): (Vec<_>, Vec<_>) = breaks.partition(|(_, heading)| says(heading, "to end ends until bis ende"));
    let mut ends = ends.into_iter().map(|(&column, _)| column);
    let mut pairs: Vec<_> = begins.into_iter().map(|(&column, _)| (column, ends.next())).collect();
    pairs.extend(ends.map(|column| (column, None)));
    pairs
}

/// From a time of day to the next time that the clock shows the other.
fn interval<'a>(cells: &Cells<'a>, row: Row<'a>, (first, second): (u32, Option<u32>)) -> Result<Option<[i64; 2]>> {
    let is_off = |column| row.get(column).is_some_and(|cell| matches!(&*cell.shown().to_lowercase(), "off" | "closed"));
    let (from, to) = match second {
        _ if is_off(first) => return Ok(None),
        Some(second) => match (cells.time_of_day(row, first)?, cells.time_of_day(row, second)?) {
            (None, None) => return Ok(None),
            (Some(from), Some(to)) => (from, to),
            (from, _) => return Err(cells.missing(row, if from.is_none() { first } else { second }, "time of day")),
        },
        None => {
            let Some(cell) = cells.get(row, first)? else { return Ok(None) };
            let text = folded(&cell.shown()).replace(" to ", "-");
            let both = text.split_once('-').and_then(|(from, to)| time_of_day(from).zip(time_of_day(to)));
            both.ok_or_else(|| {
                cells.refuse(
                    row,
                    first,
                    "does not say from when to when",
                    "write 10:00-10:30, or give From and To a column each",
                )
            })?
        }
    };
    Ok(Some([from % DAY, from % DAY + (to - from - 1).rem_euclid(DAY) + 1]))
}

/// `Mon-Fri`, `Sat, Sun`, `daily`: for each day from Monday on, whether it is meant.
fn days_of<'a>(cells: &Cells<'a>, row: Row<'a>, column: u32) -> Result<[bool; 7]> {
    let cell = cells.get(row, column)?.ok_or_else(|| cells.missing(row, column, "day"))?;
    let mut text = folded(&cell.shown()).into_owned();
    for (word, meaning) in [
        (" to ", "-"),
        (" bis ", "-"),
        (" through ", "-"),
        ("..", "-"),
        (" -", "-"),
        ("- ", "-"),
        (" and ", ","),
        ("every day", "daily"),
        ("all days", "daily"),
        (".", ""),
    ] {
        text = text.replace(word, meaning);
    }
    let mut days = [false; 7];
    for item in text.split([',', ';', '/', '+', '&', ' ']).filter(|item| !item.is_empty()) {
        let number = |word: &str| weekday(word).map(|day| day.to_monday_zero_offset() as usize);
        let run = match item {
            "daily" | "all" | "*" | "everyday" | "täglich" => Some((0, 6)),
            "weekdays" | "weekday" | "workdays" => Some((0, 4)),
            "weekends" | "weekend" => Some((5, 6)),
            _ => item
                .split_once('-')
                .map_or_else(|| number(item).zip(number(item)), |(first, last)| number(first).zip(number(last))),
        };
        let (first, last) = run.ok_or_else(|| {
            cells.refuse(row, column, "is not a list of weekdays", "write Mon-Fri, or Sat, Sun, or daily")
        })?;
        (first..=first + (last + 7 - first) % 7).for_each(|day| days[day % 7] = true);
    }
    Ok(days)
}
