//! The sheet Breakdowns: a log of failures, from which each machine's rate and repairs are taken.

use std::collections::BTreeMap;

use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Breakdowns, Error, Law};
use mombo_notation::Unit;
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::names::Names;
use mombo_notation::wall_time::WallTime;
use mombo_notation::words::Phrases;

use super::cells::{Basis, Cells, MACHINE, list, required};
use super::shifts::Week;
use crate::Summary;
use crate::sheet::Sheet;
use crate::table::{Span, Usage};

const COLUMNS: [Phrases; 3] = [
    Phrases("date, day, when, timestamp, date time, date and time, failed at, start, started, start time, from, datum"),
    MACHINE,
    Phrases(
        "duration, down, downtime, down time, time down, repair, repair time, length, minutes, minutes down, hours, \
         time, dauer",
    ),
];
/// A rate from fewer failures than this is pointed out.
const THIN: usize = 5;

/// By machine. The log covers the days from its first failure to its last, in which a machine works in all its shifts.
pub(super) fn read(
    sheet: &Sheet,
    machines: &[String],
    weeks: &[Week],
    basis: Basis<'_>,
    summary: &mut Summary,
) -> Result<BTreeMap<usize, Breakdowns>> {
    let (frame, [date, machine, duration]) = list(sheet, COLUMNS)?;
    let headings = "Date, Machine and Duration";
    let (date, machine) = (required(sheet, date, "Date", headings)?, required(sheet, machine, "Machine", headings)?);
    let span = Span::find(&frame, &Vec::from_iter(frame.headings.keys().copied()))?.filter(|_| duration.is_none());
    let duration = required(sheet, duration.or(span.as_ref().map(|span| span.end)), "Duration", headings)?;
    let (dates, cells) = (Cells::of_dates(&frame, &[date, duration], basis), Cells::new(&frame, &[duration], basis));
    let (names, usage) = (Names::new(machines), Usage::default());
    let (mut repairs, mut days, mut all) = (vec![Vec::new(); machines.len()], Vec::new(), Vec::new());
    for &row in &frame.body {
        let cell = dates.get(row, date)?.ok_or_else(|| cells.missing(row, date, "date"))?;
        let no_date = || Error::new("is not a date", "write it as in 2027-03-01");
        let written =
            dates.written(cell, date).filter(|written: &WrittenTime| !written.is_weekly()).ok_or_else(no_date);
        let day = written.and_then(|written| {
            written.date(dates.basis.order, basis.start.and_then(WallTime::date))?.ok_or_else(no_date)
        });
        days.push(WallTime::on(day.map_err(|error| cells.refuse_for(row, date, error))?, 0));

        let machine =
            cells.name(row, machine, &names, "machines")?.ok_or_else(|| cells.missing(row, machine, "machine"))?;
        let repair = match &span {
            None => cells.length(row, duration)?,
            Some(span) => match span.read(&frame, row, cells.notation(duration), dates.basis.order)? {
                // A repair that lasts through the night holds up no work then.
                Some((mut length, began)) => {
                    began.into_iter().for_each(|began| {
                        length.value = weeks[machine].working(began.seconds(), began.seconds() + length.value)
                    });
                    Some(cells.converted(row, duration, Law::Fixed(length.value), length.scale)?.mean())
                }
                None => None,
            },
        };
        all.push(repair.ok_or_else(|| cells.missing(row, duration, "length of the breakdown"))?);
        repairs[machine].extend(repair);
    }
    let seconds = || days.iter().map(|day| day.seconds());
    let (first, last) = (seconds().fold(f64::MAX, f64::min), seconds().fold(f64::MIN, f64::max) + DAY as f64);

    let (mut found, mut rates) = (BTreeMap::new(), Vec::new());
    for (index, mut times) in repairs.into_iter().enumerate().filter(|(_, times)| !times.is_empty()) {
        let open = basis
            .in_unit(weeks[index].working(first, last))
            .map_err(|error| cells.refuse_for(frame.body[0], date, error))?;
        let mtbf = (open - times.iter().sum::<f64>()) / times.len() as f64;
        if mtbf <= 0.0 {
            let cause = format!(
                "and the other breakdowns of {} last longer than its shifts in those days",
                quoted(&machines[index])
            );
            return Err(cells.refuse(
                frame.body[0],
                duration,
                cause,
                "check the dates and the unit, or give MTBF and MTTR on the sheet Line",
            ));
        }
        let caution = if times.len() < THIN { ", too few to be sure" } else { "" };
        rates.push(format!(
            "{} every {} ({}{caution})",
            quoted(&machines[index]),
            Unit::show(basis.unit, mtbf),
            counted(times.len(), "failure")
        ));
        times.sort_by(f64::total_cmp);
        found.insert(index, Breakdowns { mtbf, repair: Law::Measured(times.into()) });
    }
    let span_days = counted(((last - first) / DAY as f64) as usize, "day");
    summary.notes.extend(
        (!rates.is_empty())
            .then(|| format!("over the shifts of the {span_days} in the log of breakdowns: {}", some_of(rates, 12))),
    );
    let show_day = |seconds| {
        WallTime::of_instant(seconds, &mombo_notation::Zone::UTC)
            .map(|day| day.at.strftime("%a %-d %b %Y").to_string())
            .unwrap_or_default()
    };
    usage.add_values(date, "date", seconds(), show_day);
    usage.add(machine, "machine");
    span.into_iter().for_each(|span| usage.add(span.start, "start"));
    usage.add_times(duration, "time of a repair", all, basis.unit);
    usage.report(&frame, "the breakdowns' ", summary);
    Ok(found)
}
