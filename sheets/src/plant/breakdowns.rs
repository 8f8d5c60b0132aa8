//! The sheet Breakdowns: a log of failures, from which each machine's rate and repairs are taken.
//!
//! An entry that lies after the start is known to come, so it is a stop and no failure.

use std::collections::BTreeMap;

use jiff::civil::Date;
use mombo_model::message::{Result, counted, quoted, some_of};
use mombo_model::{Breakdowns, Law, Station};
use mombo_notation::{Unit, WallTime, Zone};

use super::calendar::Calendars;
use super::cells::{Basis, Cells};
use super::machines::Machines;
use super::moments::days_after;
use crate::sheet::Row;
use crate::table::{Frame, Span, Usage};
use crate::{Role, Summary};

/// A rate from fewer failures than this is pointed out.
const THIN: usize = 5;

/// One row of the log.
#[derive(Clone, Copy)]
struct Entry {
    date: Date,
    /// The instants at which it began and ended, if the row tells.
    instants: Option<[f64; 2]>,
    /// The work that it held up, in the instance's unit.
    repair: f64,
    /// The machines that the row could be about, of which it is taken to hit each as often.
    among: usize,
}

/// By machine. The log covers the days from its first failure to its last, in which a machine works in all its shifts.
pub(super) fn read(
    frame: &Frame<'_>,
    machines: &Machines,
    stations: &[Station],
    calendars: &mut Calendars<'_>,
    basis: Basis<'_>,
    summary: &mut Summary,
) -> Result<BTreeMap<usize, Breakdowns>> {
    let log = Log::new(frame, basis)?;
    let machine_column = frame.required(Role::MachineName)?;
    let (mut entries, mut ahead) = (vec![Vec::new(); machines.len()], 0);
    for &row in &frame.body {
        let named = log.lengths.machines(row, Some(machine_column), machines)?;
        let named = named.ok_or_else(|| log.lengths.missing(row, machine_column, "machine"))?;
        let entry = log.entry(row, |from, to| calendars.working(named[0], from, to))?;
        let stop = log.after_start(row, entry)?;
        let is_ahead = stop.is_some_and(|[from, _]| from >= 0.0);
        ahead += usize::from(is_ahead);
        let among = named.iter().map(|&machine| stations[machine].count as usize).sum();
        for &machine in &named {
            stop.into_iter().for_each(|times| calendars.stop(machine, times));
            entries[machine].extend((!is_ahead).then_some(Entry { among, ..entry }));
        }
    }
    summary.notes.extend((ahead > 0).then(|| {
        format!("read as planned stops, since they lie after the start: {} of the breakdowns", counted(ahead, "row"))
    }));

    let usage = Usage::default();
    let all = || entries.iter().flatten();
    let day_in_words =
        |seconds| WallTime::of_instant(seconds, &Zone::UTC).map(|day| day.at.strftime("%a %-d %b %Y").to_string());
    let days = all().map(|entry| WallTime::on(entry.date, 0).seconds());
    usage.add_values(log.date, "date", days, |seconds| day_in_words(seconds).unwrap_or_default());
    usage.add(machine_column, "machine");
    usage.add_times(log.length, "time of a repair", all().map(|entry| entry.repair), basis.unit);
    usage.add_roles(frame);
    usage.report(frame, "the breakdowns' ", summary);

    let dates = || all().map(|entry| entry.date);
    let Some((first, last)) = dates().min().zip(dates().max()) else { return Ok(BTreeMap::new()) };
    let [from, to] = [first, days_after(last, 1)].map(|date| WallTime::on(date, 0).instant(&log.zone));
    let (mut found, mut rates) = (BTreeMap::new(), Vec::new());
    for (machine, entries) in entries.into_iter().enumerate().filter(|(_, entries)| !entries.is_empty()) {
        let in_unit =
            |seconds| basis.in_unit(seconds).map_err(|error| log.dates.refuse_for(frame.body[0], log.date, error));
        let share = entries.iter().map(|entry| 1.0 / entry.among as f64).sum::<f64>() / entries.len() as f64;
        let mut repairs = repairs(entries, |from, to| in_unit(calendars.working(machine, from, to)))?;
        let working = in_unit(calendars.working(machine, from, to))? - share * repairs.iter().sum::<f64>();
        let mtbf = working / (share * repairs.len() as f64);
        let name = quoted(&machines.names[machine]);
        if mtbf <= 0.0 {
            let cause = format!("and the other breakdowns of {name} last longer than its shifts in those days");
            let help =
                "check the dates, the unit and the shifts of those days, or give MTBF and MTTR on the sheet Line";
            return Err(log.lengths.refuse(frame.body[0], log.length, cause, help));
        }
        let caution = if repairs.len() < THIN { ", too few to be sure" } else { "" };
        rates.push(format!(
            "{name} every {} ({}{caution})",
            Unit::show(basis.unit, mtbf),
            counted(repairs.len(), "failure")
        ));
        repairs.sort_by(f64::total_cmp);
        found.insert(machine, Breakdowns { mtbf, repair: Law::Measured(repairs.into()) });
    }
    let days = counted((last.duration_since(first).as_hours() / 24 + 1) as usize, "day");
    summary.notes.push(format!("over the shifts of the {days} in the log of breakdowns: {}", some_of(rates, 12)));
    Ok(found)
}

/// The length of each stoppage. Entries that overlap, such as a jam and the belt that caused it, are one.
fn repairs(entries: Vec<Entry>, working: impl Fn(f64, f64) -> Result<f64>) -> Result<Vec<f64>> {
    let mut repairs: Vec<f64> =
        entries.iter().filter(|entry| entry.instants.is_none()).map(|entry| entry.repair).collect();
    let mut timed: Vec<_> = entries.iter().filter_map(|entry| Some((entry.instants?, entry.repair))).collect();
    timed.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(b.0[1].total_cmp(&a.0[1])));
    let mut mended = f64::MIN;
    for ([from, to], repair) in timed {
        match repairs.last_mut().filter(|_| from < mended) {
            Some(last) if to > mended => *last += working(mended, to)?,
            Some(_) => {}
            None => repairs.push(repair),
        }
        mended = mended.max(to);
    }
    Ok(repairs)
}

/// The columns of the log.
struct Log<'a> {
    dates: Cells<'a>,
    lengths: Cells<'a>,
    zone: Zone,
    date: u32,
    span: Option<Span>,
    /// Duration, or else the end.
    length: u32,
}

impl<'a> Log<'a> {
    fn new(frame: &'a Frame<'a>, basis: Basis<'a>) -> Result<Self> {
        let [day, from, to, time] = [Role::Date, Role::From, Role::To, Role::Time].map(|role| frame.column(role));
        let date = day.or(from).map_or_else(|| frame.required(Role::Date), Ok)?;
        let span = to.map(|end| Span { start: from.unwrap_or(date), end, date: day });
        let length = time.or(to).map_or_else(|| frame.required(Role::Time), Ok)?;
        let dates = Cells::of_dates(frame, &Vec::from_iter([day, from, to].into_iter().flatten()), basis);
        Ok(Self { dates, lengths: Cells::new(frame, &[length], basis), zone: basis.options.zone(), date, span, length })
    }

    /// `working` gives the seconds of the machine's shifts between two instants.
    fn entry(&self, row: Row<'a>, working: impl Fn(f64, f64) -> f64) -> Result<Entry> {
        let (cells, frame, order) = (&self.lengths, self.dates.frame, self.dates.basis.order);
        let date = self.dates.date(row, self.date)?.ok_or_else(|| cells.missing(row, self.date, "date"))?;
        let on_clock = |instant| WallTime::of_instant(instant, &self.zone).map_or(date, |shown| shown.at.date());
        let span = self.span.as_ref().map(|span| span.read(frame, row, cells.notation(span.end), order, &self.zone));
        if let Some((mut length, began)) = span.transpose()?.flatten() {
            let instants = began.map(|began| [began, began + length.value]);
            // A repair that lasts through the night holds up no work then.
            instants.into_iter().for_each(|[from, to]| length.value = working(from, to));
            let repair = cells.converted(row, self.length, Law::Fixed(length.value), length.scale)?.mean();
            return Ok(Entry { date: began.map_or(date, on_clock), instants, repair, among: 1 });
        }
        let repair = frame.column(Role::Time).map(|column| cells.length(row, column)).transpose()?.flatten();
        let repair = repair.ok_or_else(|| cells.missing(row, self.length, "length of the breakdown"))?;
        let written = |column| self.dates.written(row.get(column)?, column).filter(|written| written.time.is_some());
        let time = frame.column(Role::From).and_then(written).or_else(|| written(self.date));
        let began = time.and_then(|time| Some(WallTime::on(date, time.time?).with(time.offset).instant(&self.zone)));
        let instants = began.zip(cells.basis.unit).map(|(began, unit)| [began, began + repair * unit.seconds()]);
        // In a log by days, programs write each date as its midnight. Such entries do not overlap for that.
        let is_past = cells.basis.start_date().ok().is_none_or(|today| date <= today);
        let is_by_day = is_past && time.is_some_and(|time| time.time == Some(0));
        Ok(Entry { date: began.map_or(date, on_clock), instants: instants.filter(|_| !is_by_day), repair, among: 1 })
    }

    /// The times of an entry from the start, if it ends after that.
    fn after_start(&self, row: Row<'a>, entry: Entry) -> Result<Option<[f64; 2]>> {
        let basis = self.dates.basis;
        let Some(start) = basis.start.filter(|start| start.is_dated()) else { return Ok(None) };
        match entry.instants.map(|instants| instants.map(|instant| instant - start.instant(&self.zone))) {
            Some([from, to]) if to > 0.0 => Ok(Some([basis.in_unit(from)?, basis.in_unit(to)?])),
            None if entry.date > start.at.date() => {
                let help =
                    "if it is a planned stop, add its time of day; if it has happened, check the date and the start";
                Err(self.dates.refuse(row, self.date, "is after the start", help))
            }
            _ => Ok(None),
        }
    }
}
