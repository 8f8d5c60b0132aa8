//! When each machine works: its shifts, its overtime and its stops, as the model's [`Calendar`].
//!
//! The model knows stops that come once, and one period that repeats. A stop can take hours away, but nothing can add
//! them: neither a Saturday of overtime, nor the hour by which all shifts move in summer. So the shifts are written out,
//! day by day on the plant's clock, up to a horizon that lies well beyond the plan's end. If those weeks are all alike,
//! the period is one week. Otherwise it is the whole horizon.

mod days;
mod rota;
mod shifts;
mod stops;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use jiff::civil::Date;
use mombo_model::message::{Result, quoted, some_of};
use mombo_model::{Calendar, Error, Instance, Labels, Repeating, passage_steps, passages};
use mombo_notation::date::DAY;
use mombo_notation::{WallTime, Zone};

use self::days::{Cycle, Days};
use self::rota::{Hours, Interval, Rota, Shift, WorkingYear, merged, on, within, without};
use self::stops::{Stop, When};
use super::cells::Basis;
use super::machines::Machines;
use super::moments::days_after;
use crate::Summary;
use crate::table::Frame;

const WEEK: i64 = 7 * DAY;
/// The horizons that are tried, in weeks. After whole years, summer time falls nearly right again.
const HORIZONS: [i64; 5] = [52, 104, 208, 417, 834];
/// The horizon is so many times as long as the rows' sequence takes at mean times, for worse ones and bad luck.
const ROOM: f64 = 3.0;
/// A plan with more steps is not walked while it is read, and gets the longest horizon.
const MOST_STEPS: u64 = 300_000_000;
/// The most days, in a year and over all machines that differ, on which a row of shifts or a repeating stop may apply.
const MOST_DAYS: i64 = 4_000_000;
/// The years in which a log's times are cut by the shifts.
const LOGGED_YEARS: RangeInclusive<i16> = 1990..=2070;

/// The calendars of all machines, while they are read.
pub(super) struct Calendars<'a> {
    basis: Basis<'a>,
    zone: Zone,
    machines: &'a [String],
    /// The first is the line's.
    rotas: Vec<Rota>,
    /// By machine.
    rota_of: Vec<usize>,
    stops: Vec<Stop>,
    /// By rota and year, as far as a log has asked.
    years: RefCell<BTreeMap<(usize, i16), WorkingYear>>,
    /// The sheet that an error about the calendar as a whole names.
    source: Option<&'a Frame<'a>>,
}

impl<'a> Calendars<'a> {
    /// Reads the sheets of shifts and of overtime, and those of stops.
    pub(super) fn read(
        shift_sheets: impl IntoIterator<Item = &'a Frame<'a>>,
        stop_sheets: impl IntoIterator<Item = &'a Frame<'a>>,
        machines: &'a Machines,
        basis: Basis<'a>,
        summary: &mut Summary,
    ) -> Result<Self> {
        let (mut shifts, mut stops, mut source) = (Vec::new(), Vec::new(), None);
        for frame in shift_sheets {
            shifts.extend(shifts::read(frame, machines, basis, summary)?);
            source.get_or_insert(frame);
        }
        for frame in stop_sheets {
            stops.extend(stops::read(frame, machines, basis, summary)?);
            source.get_or_insert(frame);
        }
        mark_extra(&mut shifts, machines.len());
        let (line, own): (Vec<Shift>, Vec<Shift>) = shifts.into_iter().partition(|shift| shift.machine.is_none());
        let (mut rotas, mut rota_of) = (vec![Rota(line.clone())], vec![0; machines.len()]);
        let mut days = 0;
        for (machine, rota) in rota_of.iter_mut().enumerate() {
            let own: Vec<Shift> = own.iter().filter(|shift| shift.machine == Some(machine)).cloned().collect();
            let of_stops = stops.iter().filter(|stop| stop.is_for(machine)).filter_map(|stop| stop.when.days());
            let has_own_stops = stops.iter().any(|stop| stop.machines.is_some() && stop.is_for(machine));
            if machine == 0 || !own.is_empty() || has_own_stops {
                let all = line.iter().chain(&own).map(|shift| shift.days).chain(of_stops);
                days += all.map(|days| days.span().clamp(1, 365)).sum::<i64>();
            }
            if let Some(frame) = source.filter(|_| days > MOST_DAYS) {
                let cause =
                    "the shifts and the stops that repeat are past the limit of about 10000 rows for all machines";
                return Err(frame.sheet.fault(cause, "give each once, and those of the whole line no machine"));
            }
            if !own.is_empty() {
                *rota = rotas.len();
                rotas.push(Rota([&line[..], &own].concat()));
            }
        }
        if rotas.iter().any(|rota| !rota.0.is_empty()) {
            let always = machines.names.iter().zip(&rota_of).filter(|&(_, &rota)| !rotas[rota].has_shifts());
            let always = some_of(always.map(|(name, _)| quoted(name)), 6);
            summary
                .notes
                .extend((!always.is_empty()).then(|| format!("no shift is for {always}, so work there never stops")));
        }
        let machines = &machines.names;
        Ok(Self { basis, zone: basis.zone(), machines, rotas, rota_of, stops, years: RefCell::default(), source })
    }

    /// Stops a machine once, between two times from the start.
    pub(super) fn stop(&mut self, machine: usize, times: [f64; 2]) {
        self.stops.push(Stop { machines: Some(vec![machine]), when: When::Once(times) });
    }

    /// The seconds of a machine's shifts between two instants.
    pub(super) fn working(&self, machine: usize, from: f64, to: f64) -> f64 {
        let (rota, zone) = (self.rota_of[machine], &self.basis.options.zone());
        let year =
            |instant| Some(WallTime::of_instant(instant, zone)?.at.year()).filter(|year| LOGGED_YEARS.contains(year));
        let Some((first, last)) = year(from).zip(year(to)).filter(|_| !self.rotas[rota].0.is_empty()) else {
            return to - from;
        };
        let (mut years, mut working) = (self.years.borrow_mut(), 0.0);
        for year in first..=last {
            let year = years.entry((rota, year)).or_insert_with(|| WorkingYear::new(&self.rotas[rota], year, zone));
            working += year.until(to) - year.until(from);
        }
        working
    }

    /// The instance with its calendars, which are right for far longer than its plan lasts.
    pub(super) fn apply(&self, instance: Instance, summary: &mut Summary) -> Result<Instance> {
        let mut shifts = self.rotas.iter().flat_map(|rota| &rota.0);
        if shifts.clone().next().is_none() && self.stops.is_empty() {
            return Ok(instance);
        }
        let locate = |error: Error| self.source.map_or(error.clone(), |frame| frame.sheet.locate(error));
        let labels = Labels { shift_starts: self.shift_starts()?, ..instance.labels().clone() };
        let instance = instance.with_labels(labels)?;
        let repeats = shifts.clone().next().is_some() || self.stops.iter().any(|stop| stop.when.days().is_some());
        let origin = self.basis.start.map_or(0.0, |start| start.instant(&self.zone));
        let has_changes = self.zone.changes(origin, origin + (HORIZONS[0] * WEEK) as f64).next().is_some();
        let are_weeks_alike = !(repeats && has_changes)
            && shifts.all(|shift| shift.days.is_weekly())
            && self.stops.iter().filter_map(|stop| stop.when.days()).all(Days::is_weekly)
            && !self.stops.iter().any(|stop| matches!(stop.when, When::Half(..)));
        let mut planned = self.over(HORIZONS[0], &instance).map_err(locate)?;
        if are_weeks_alike {
            return Ok(planned);
        }
        let mut ends = self.ends(&planned)?;
        for pair in HORIZONS.windows(2) {
            let horizon = self.basis.in_unit((pair[0] * WEEK) as f64)?;
            if ends.as_ref().is_some_and(|ends| ends.iter().all(|end| ROOM * end <= horizon)) {
                break;
            }
            planned = self.over(pair[1], &instance).map_err(locate)?;
            ends = self.ends(&planned)?;
        }
        self.check_last_days(&ends.unwrap_or_default(), summary).map_err(locate)?;
        Ok(planned)
    }

    /// When each machine is done with the rows' sequence at mean times, unless that takes long to find out.
    fn ends(&self, instance: &Instance) -> Result<Option<Vec<f64>>> {
        let buffered = self.basis.options.buffers().map(|buffer| instance.clone().with_buffers(buffer)).transpose()?;
        let instance = buffered.as_ref().unwrap_or(instance);
        let times = instance.mean_times();
        if passage_steps(&times) > MOST_STEPS {
            return Ok(None);
        }
        let mut ends = vec![0.0; self.machines.len()];
        for passage in passages(&times, &instance.plan_of(&instance.row_order())).flatten() {
            ends[passage.machine] = passage.leave.max(ends[passage.machine]);
        }
        Ok(Some(ends))
    }

    /// Refuses a plan that outlasts its shifts. What lies beyond them is reached only by bad luck, and repeats them.
    fn check_last_days(&self, ends: &[f64], summary: &mut Summary) -> Result<()> {
        let last_days = self.rota_of.iter().map(|&rota| self.rotas[rota].last_day());
        for (machine, (&end, last)) in ends.iter().zip(last_days.clone()).enumerate() {
            let (Some(last), Some(end)) = (last, self.basis.clock_at(end)) else { continue };
            let working =
                self.rotas[self.rota_of[machine]].working(days_after(last, -7), days_after(last, 7), &self.zone);
            let closing = working.last().map_or(on(last, [DAY; 2], &self.zone)[1], |interval| interval[1]);
            if end.instant(&self.zone) > closing as f64 {
                return Err(self.outlasted(machine, last));
            }
        }
        let horizon = days_after(self.basis.start_date().unwrap_or(Date::MAX), HORIZONS[0] * 7);
        summary.notes.extend(last_days.flatten().min().filter(|&last| last < horizon).map(|last| {
            format!("the shifts end on {}; where work runs past that by chance, their weeks repeat", in_words(last))
        }));
        Ok(())
    }

    fn outlasted(&self, machine: usize, last: Date) -> Error {
        let name = quoted(&self.machines[machine]);
        let cause = format!("the shifts of {name} end on {}, before its work is done", in_words(last));
        Error::new(cause, "add the later dates, or a row of weekdays that is valid from then on")
    }

    /// The instance with calendars that are written out for so many weeks.
    fn over(&self, weeks: i64, instance: &Instance) -> Result<Instance> {
        let (mut rules, mut made) = (instance.shop().rules().clone(), Vec::<(usize, Vec<When>, Calendar)>::new());
        rules.stations.resize_with(self.machines.len(), Default::default);
        for (machine, station) in rules.stations.iter_mut().enumerate() {
            let stops: Vec<When> =
                self.stops.iter().filter(|stop| stop.is_for(machine)).map(|stop| stop.when).collect();
            let rota = self.rota_of[machine];
            station.calendar = match made.iter().find(|other| other.0 == rota && other.1 == stops) {
                Some((.., calendar)) => calendar.clone(),
                None => {
                    let calendar = self.calendar(machine, &stops, weeks)?;
                    made.push((rota, stops, calendar.clone()));
                    calendar
                }
            };
        }
        instance.clone().with_rules(rules)
    }

    fn calendar(&self, machine: usize, stops: &[When], weeks: i64) -> Result<Calendar> {
        let (rota, zone) = (&self.rotas[self.rota_of[machine]], &self.zone);
        let mut once: Vec<[f64; 2]> = stops.iter().filter_map(When::once).collect();
        let mut repeating = None;
        if let Some(start) = self.basis.start.filter(|_| !rota.0.is_empty() || once.len() < stops.len()) {
            let (origin, today) = (start.instant(zone) as i64, start.at.date());
            let (first, last) = (days_after(today, -shifts::LONGEST / DAY), days_after(today, 7 * weeks));
            let in_unit = |times: Interval| -> Result<[f64; 2]> {
                Ok([self.basis.in_unit(times[0] as f64)?, self.basis.in_unit(times[1] as f64)?])
            };
            let (mut regular, mut rare) = (Vec::new(), Vec::new());
            for &stop in stops {
                let When::Again(days, hours) = stop else { continue };
                let times =
                    days.between(days_after(today, -1 - hours[1] / DAY), last).map(|date| on(date, hours, zone));
                if matches!(days.cycle, Some(Cycle::Months(..))) { rare.extend(times) } else { regular.extend(times) }
            }
            let working = without(&rota.working(first, last, zone), &merged(regular));
            for &stop in stops {
                let When::Half(days, is_first) = stop else { continue };
                rare.extend(
                    days.between(today, last).map(|date| half_of(&working, on(date, [0, DAY], zone), is_first)),
                );
            }
            for times in rare {
                once.push(in_unit(times.map(|instant| instant - origin))?);
            }

            let working: Vec<Interval> = working.iter().map(|times| times.map(|instant| instant - origin)).collect();
            let closing = within(&working, [0, weeks * WEEK]).last().map(|times| times[1]);
            let weeks = match (rota.last_day().filter(|&day| day < last), closing) {
                (Some(last), None) => return Err(self.outlasted(machine, last)),
                (Some(_), Some(closing)) => weeks.min((closing + WEEK - 1) / WEEK),
                (None, Some(_)) => weeks,
                (None, None) => {
                    let cause =
                        format!("{} has no time to work in the year from the start", quoted(&self.machines[machine]));
                    return Err(Error::new(
                        cause,
                        "check the start, the dates of the shifts, and the stops that repeat",
                    ));
                }
            };
            let closed = |first: i64, weeks: i64| -> Vec<Interval> {
                let closed = without(&[[first * WEEK, (first + weeks) * WEEK]], &working);
                closed.into_iter().map(|times| times.map(|time| time - first * WEEK)).collect()
            };
            let repeats = |&period: &i64| {
                let first = closed(0, period);
                weeks % period == 0
                    && (period..weeks).step_by(period as usize).all(|week| closed(week, period) == first)
            };
            let period = [1, 2].into_iter().find(repeats).unwrap_or(weeks);
            let stops = closed(0, period).into_iter().map(in_unit).collect::<Result<_>>()?;
            repeating = Some(Repeating { every: self.basis.in_unit((period * WEEK) as f64)?, stops });
        }
        let once = once.into_iter().filter(|times| times[1] > 0.0).map(|[from, to]| [from.max(0.0), to]);
        Calendar::new(once.collect(), repeating).map_err(|error| error.within(quoted(&self.machines[machine])))
    }

    /// When usual shifts begin in a week, by the clock and from the start, each for its machine or for all.
    fn shift_starts(&self) -> Result<Vec<(Option<usize>, f64)>> {
        let Some(start) = self.basis.start else { return Ok(Vec::new()) };
        let mut starts = BTreeSet::new();
        for shift in self.rotas.iter().flat_map(|rota| &rota.0).filter(|shift| shift.is_usual()) {
            let Hours::Work(pieces) = &shift.hours else { continue };
            for (date, piece) in shift
                .days
                .between(start.at.date(), days_after(start.at.date(), 13))
                .zip(pieces.first().into_iter().cycle())
            {
                let time = (WallTime::on(date, piece[0]).seconds() - start.seconds()) as i64;
                starts.insert((time.rem_euclid(WEEK), shift.machine));
            }
        }
        starts.into_iter().map(|(time, machine)| Ok((machine, self.basis.in_unit(time as f64)?))).collect()
    }
}

impl Stop {
    fn is_for(&self, machine: usize) -> bool {
        self.machines.as_ref().is_none_or(|machines| machines.contains(&machine))
    }
}

impl When {
    fn once(&self) -> Option<[f64; 2]> {
        if let Self::Once(times) = self { Some(*times) } else { None }
    }

    fn days(self) -> Option<Days> {
        if let Self::Again(days, _) | Self::Half(days, _) = self { Some(days) } else { None }
    }
}

/// Beside rows of weekdays, a row with a date is an extra shift. Without any, such rows are the whole calendar.
fn mark_extra(shifts: &mut [Shift], machines: usize) {
    let weekly = shifts.iter().filter(|shift| shift.is_usual() && shift.days.span() > 1);
    let weekly: BTreeSet<Option<usize>> = weekly.map(|shift| shift.machine).collect();
    let has_weekly = |machine| weekly.contains(&None) || weekly.contains(&Some(machine));
    let all_have_weekly = (0..machines).all(has_weekly);
    for shift in shifts.iter_mut().filter(|shift| shift.is_usual() && shift.days.span() == 1) {
        shift.is_extra = shift.machine.map_or(all_have_weekly, has_weekly);
    }
}

/// The part of `day` that holds the first half of its `working` time, or the second.
fn half_of(working: &[Interval], day: Interval, is_first: bool) -> Interval {
    let pieces = within(working, day).iter().map(|&[from, to]| [from.max(day[0]), to.min(day[1])]);
    let (mut left, mut middle) = (pieces.clone().map(|[from, to]| to - from).sum::<i64>() / 2, day[0]);
    for [from, to] in pieces {
        if left > 0 {
            middle = to.min(from + left);
        }
        left -= to - from;
    }
    if is_first { [day[0], middle] } else { [middle, day[1]] }
}

fn in_words(date: Date) -> String {
    date.strftime("%a %-d %b %Y").to_string()
}
