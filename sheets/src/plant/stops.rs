//! The sheets of stops: holidays and maintenance.

use mombo_model::limits;
use mombo_model::message::Result;
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::names::Names;
use mombo_notation::words::Phrases;

use super::cells::{Basis, Cells, MACHINE, list, required};
use crate::Summary;
use crate::sheet::{Row, Sheet};
use crate::table::Usage;

const COLUMNS: [Phrases; 5] = [
    Phrases("from, start, start time, start date, from date, begin, first day, von"),
    Phrases("to, end, end time, end date, to date, until, finish, last day, bis"),
    Phrases("date, day, datum"),
    Phrases("duration, length, minutes, hours, dauer"),
    MACHINE,
];

/// Adds to each machine's `stops` those that end after the start.
pub(super) fn read(
    sheet: &Sheet,
    machines: &[String],
    basis: Basis<'_>,
    stops: &mut [Vec<[f64; 2]>],
    summary: &mut Summary,
) -> Result<()> {
    let (frame, [from, to, date, duration, machine]) = list(sheet, COLUMNS)?;
    let first = required(sheet, from.or(date), "From", "From, To and Machine")?;
    let dated: Vec<u32> = [from, to, date].into_iter().flatten().collect();
    let (cells, lengths) = (Cells::of_dates(&frame, &dated, basis), Cells::new(&frame, duration.as_slice(), basis));
    let (names, usage, mut read) = (Names::new(machines), Usage::default(), Vec::new());
    for &row in &frame.body {
        let length = duration.map(|column| lengths.length(row, column)).transpose()?.flatten();
        let [begin, end] = interval(&cells, row, first, to, date.filter(|&date| date != first), length)?;
        if end < begin {
            return Err(cells.refuse(
                row,
                to.unwrap_or(first),
                "is before the stop begins",
                "write the earlier time under From",
            ));
        }
        read.push([begin, end]);
        for machine in cells.machines(row, machine, &names)?.unwrap_or_else(|| (0..machines.len()).collect()) {
            stops[machine].extend((end > begin.max(0.0)).then_some([begin.max(0.0), end]));
            if stops[machine].len() > limits::STOPS {
                return Err(cells.refuse(
                    row,
                    first,
                    format!("is past the limit of {} stops of a machine", limits::STOPS),
                    "delete those that lie far ahead",
                ));
            }
        }
    }
    usage.add_values(first, "start of the stop", read.iter().map(|stop| stop[0]), |time| basis.show(time));
    to.or(duration).into_iter().for_each(|column| {
        usage.add_values(column, "end of the stop", read.iter().map(|stop| stop[1]), |time| basis.show(time))
    });
    [(date, "date"), (duration, "length of the stop"), (machine, "machine")]
        .into_iter()
        .for_each(|(column, role)| column.into_iter().for_each(|column| usage.add(column, role)));
    usage.report(&frame, "the stops' ", summary);
    Ok(())
}

/// A stop, from the start of the plan. A day without a time is stopped whole.
fn interval<'a>(
    cells: &Cells<'a>,
    row: Row<'a>,
    first: u32,
    to: Option<u32>,
    date: Option<u32>,
    length: Option<f64>,
) -> Result<[f64; 2]> {
    let written = |column: Option<u32>| column.and_then(|column| cells.written(row.get(column)?, column));
    let in_unit =
        |seconds: i64| cells.basis.in_unit(seconds as f64).map_err(|error| cells.refuse_for(row, first, error));
    let to = to.filter(|&column| row.get(column).is_some());
    let day = written(date).filter(|day| day.has_day());
    let dated = |time: WrittenTime| day.filter(|_| !time.has_day()).map_or(time, |day| day.at(time.time));
    let no_end = || cells.missing(row, to.unwrap_or(first), "end of the stop");
    let Some(from) = written(Some(first)).map(dated).or(day.filter(|_| row.get(first).is_none())) else {
        let begin = cells.moment(row, first, None, 0)?.ok_or_else(|| cells.missing(row, first, "start of the stop"))?;
        let end = to.map(|column| cells.moment(row, column, None, DAY)).transpose()?.flatten();
        return Ok([begin, end.or(length.map(|length| begin + length)).ok_or_else(no_end)?]);
    };
    let begin = cells.seconds_until(row, first, from, 0)?;
    let is_midnight = |time: WrittenTime| time.time.unwrap_or(0) == 0;
    let (begin, end) = match (to, written(to), length) {
        // The next time that the clock shows it. Without any date, the stop may have begun already.
        (_, Some(WrittenTime { time: Some(time), .. }), _) if written(to).is_some_and(|to| !to.has_day()) => {
            let end = begin + (time - from.time.unwrap_or(0) - 1).rem_euclid(DAY) + 1;
            if !from.has_day() && end > DAY { (begin - DAY, end - DAY) } else { (begin, end) }
        }
        (Some(column), Some(to), _) => {
            let end = cells.seconds_until(row, column, to, DAY)?;
            // Programs write a date without a time as its midnight, so that a day's stop would end as it begins.
            let has_times = || {
                cells
                    .frame
                    .body
                    .iter()
                    .take(200)
                    .flat_map(|row| [row.get(first), row.get(column)])
                    .flatten()
                    .filter_map(WrittenTime::of_cell)
                    .any(|time| !is_midnight(time))
            };
            let is_whole_day = to.time == Some(0)
                && (end == begin || row.get(column).is_some_and(|cell| cell.text().is_none()) && !has_times());
            (
                begin,
                if is_whole_day {
                    end + DAY
                } else if to.is_weekly() && end < begin {
                    end + 7 * DAY
                } else {
                    end
                },
            )
        }
        (Some(column), None, _) => {
            return Ok([in_unit(begin)?, cells.moment(row, column, None, DAY)?.ok_or_else(no_end)?]);
        }
        (None, _, Some(length)) => return Ok([in_unit(begin)?, in_unit(begin)? + length]),
        (None, _, None) if from.has_day() && is_midnight(from) => (begin, begin + DAY),
        (None, _, None) => return Err(no_end()),
    };
    Ok([in_unit(begin)?, in_unit(end)?])
}
