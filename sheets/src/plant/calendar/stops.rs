//! The sheets of stops: holidays and maintenance, once or again and again.

use mombo_model::message::Result;
use mombo_notation::date::{DAY, WrittenTime, seconds_of_day};
use mombo_notation::names::key;
use mombo_notation::words::words;
use mombo_notation::{WallTime, Weekdays};

use super::days::{Cycle, DayCells, Days};
use super::rota::Interval;
use crate::plant::cells::{Basis, Cells, yes_or_no};
use crate::plant::machines::Machines;
use crate::plant::moments::needs_start;
use crate::sheet::Row;
use crate::table::{Frame, Usage};
use crate::{Role, Summary};

const DATED: [Role; 6] = [Role::From, Role::To, Role::Date, Role::Days, Role::ValidFrom, Role::ValidTo];
const REPEAT_HELP: &str = "write daily, weekly, monthly, yearly, or every 2 weeks";

/// A row of stops, for some machines or for all.
pub(super) struct Stop {
    pub(super) machines: Option<Vec<usize>>,
    pub(super) when: When,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum When {
    /// In the instance's unit, from the start.
    Once([f64; 2]),
    /// Some hours from the midnight of each of the days.
    Again(Days, Interval),
    /// Half of the working time of each of the days: the first, or the second.
    Half(Days, bool),
}

/// How often a stop comes.
#[derive(Clone, Copy, PartialEq)]
enum Repeat {
    Days(i64),
    Weeks(i64),
    Months(i64),
    In(Cycle),
    On(Weekdays),
}

/// The rows of a sheet that are enabled.
pub(super) fn read(
    frame: &Frame<'_>,
    machines: &Machines,
    basis: Basis<'_>,
    summary: &mut Summary,
) -> Result<Vec<Stop>> {
    let first = [Role::From, Role::Date, Role::Days].into_iter().find_map(|role| frame.column(role));
    let first = first.map_or_else(|| frame.required(Role::From), Ok)?;
    let cells = Cells::of_dates(frame, &Vec::from_iter(DATED.into_iter().filter_map(|role| frame.column(role))), basis);
    let lengths = Cells::new(frame, frame.column(Role::Time).as_slice(), basis);
    let table = StopTable { frame, cells: &cells, days: DayCells::new(&cells), first };
    let (usage, mut stops, mut firsts) = (Usage::default(), Vec::new(), Vec::new());
    for &row in &frame.body {
        if !table.days.is_enabled(row)? {
            continue;
        }
        let length = frame.column(Role::Time).map(|column| lengths.length(row, column)).transpose()?.flatten();
        let weekdays = table.days.weekdays(row)?;
        let times = table.first_time(row, weekdays, length)?;
        if times[1] < times[0] {
            let column = frame.column(Role::To).unwrap_or(first);
            return Err(cells.refuse(row, column, "is before the stop begins", "write the earlier time under From"));
        }
        let machines = cells.machines(row, frame.column(Role::MachineName), machines)?;
        stops.push(Stop { machines, when: table.when(row, weekdays, times)? });
        firsts.push(times);
    }
    let ends = [(Some(first), "start of the stop"), (frame.column(Role::To), "end of the stop")];
    for (end, (column, role)) in ends.into_iter().enumerate() {
        if let Some(column) = column.filter(|&column| frame.role(column) != Some(Role::Days)) {
            usage.add_values(column, role, firsts.iter().map(|times| times[end]), |time| basis.show(time));
        }
    }
    usage.add_roles(frame);
    usage.report(frame, "the stops' ", summary);
    let halves =
        frame.column(Role::Half).filter(|_| stops.iter().any(|stop| matches!(stop.when, When::Half(_, false))));
    summary.notes.extend(halves.map(|column| {
        format!(
            "by {}, the second half of a day's working time is off; write first for the other",
            frame.column_name(column)
        )
    }));
    Ok(stops)
}

struct StopTable<'a> {
    frame: &'a Frame<'a>,
    cells: &'a Cells<'a>,
    days: DayCells<'a>,
    /// The column that says when a stop begins.
    first: u32,
}

impl<'a> StopTable<'a> {
    fn written(&self, row: Row<'a>, role: Role) -> Option<WrittenTime> {
        let column = self.frame.column(role)?;
        self.cells.written(self.frame.cell(row, column)?, column)
    }

    fn filled(&self, row: Row<'a>, role: Role) -> Result<Option<u32>> {
        let Some(column) = self.frame.column(role) else { return Ok(None) };
        Ok(self.cells.get(row, column)?.map(|_| column))
    }

    /// The day under Date or Days, with the time of day under From if that has no day of its own.
    fn beginning(&self, row: Row<'a>, weekdays: Option<Weekdays>) -> Result<Option<WrittenTime>> {
        let under_days = self.days.date_column(row, Role::Days).and_then(|_| self.written(row, Role::Days));
        let day = self.written(row, Role::Date).filter(|day| day.has_day()).or(under_days);
        if let (None, Some(column)) = (day, self.filled(row, Role::Date)?) {
            return Err(self.cells.refuse(row, column, "is not a date", "write it as in 2027-03-01"));
        }
        let Some(column) = self.filled(row, Role::From)? else {
            return Ok(day.or(weekdays.map(|_| WrittenTime::default().at(Some(0)))));
        };
        let time = match self.written(row, Role::From) {
            Some(from) if from.has_day() => return Ok(Some(from)),
            Some(from) => from,
            // Beside a day, a bare number is an hour of it. Alone, it is a time from the start.
            None if day.is_some() || weekdays.is_some() => {
                WrittenTime::default().at(self.cells.time_of_day(row, column)?)
            }
            None => return Ok(None),
        };
        Ok(Some(day.map_or(time, |day| day.with_time_of(time))))
    }

    /// When a row's stop first begins and ends, from the start. A day without a time is stopped whole.
    fn first_time(&self, row: Row<'a>, weekdays: Option<Weekdays>, length: Option<f64>) -> Result<[f64; 2]> {
        let (cells, first, to) = (self.cells, self.first, self.filled(row, Role::To)?);
        let no_end = || cells.missing(row, self.frame.column(Role::To).unwrap_or(first), "end of the stop");
        let Some(from) = self.beginning(row, weekdays)? else {
            let begin =
                cells.moment(row, first, None, 0)?.ok_or_else(|| cells.missing(row, first, "start of the stop"))?;
            let end = to.map(|column| cells.moment(row, column, None, DAY)).transpose()?.flatten();
            return Ok([begin, end.or(length.map(|length| begin + length)).ok_or_else(no_end)?]);
        };
        let mut begin = cells.next(row, first, from, 0)?;
        let later = WallTime::by_the_clock;
        let has_day_apart = weekdays.is_some() || self.written(row, Role::From).is_none_or(|own| own != from);
        let end = match (to, self.written(row, Role::To), length) {
            (Some(column), Some(to), _) if to.has_day() => match cells.next(row, column, to, DAY)? {
                // Programs write a day's stop as from its midnight to the same.
                end if end == begin && seconds_of_day(end.at) == 0 => later(end, DAY),
                end if to.is_weekly() && from.is_weekly() && end.at < begin.at => {
                    begin = later(begin, -7 * DAY);
                    end
                }
                end if to.is_weekly() && end.at < begin.at => later(end, 7 * DAY),
                end => end,
            },
            (Some(column), None, _) if !has_day_apart => {
                let end = cells.moment(row, column, None, DAY)?.ok_or_else(no_end)?;
                return Ok([cells.time_until(row, first, begin)?, end]);
            }
            // The next time that the clock shows it. Without any date, the stop may have begun already.
            (Some(column), to, _) => {
                let time = to.map_or_else(|| cells.time_of_day(row, column), |to| Ok(to.time))?.ok_or_else(no_end)?;
                let length = (time - from.time.unwrap_or(0) - 1).rem_euclid(DAY) + 1;
                let has_begun = |start: WallTime| later(begin, length - DAY).at > start.at;
                if !from.has_day() && cells.basis.start.is_some_and(has_begun) {
                    begin = later(begin, -DAY);
                }
                later(begin, length)
            }
            (None, _, Some(length)) => return cells.time_until(row, first, begin).map(|begin| [begin, begin + length]),
            (None, _, None) if (from.has_day() || weekdays.is_some()) && from.time.unwrap_or(0) == 0 => {
                later(begin, DAY)
            }
            (None, _, None) => return Err(no_end()),
        };
        Ok([cells.time_until(row, first, begin)?, cells.time_until(row, first, end)?])
    }

    /// All the times of a stop whose first ones are `times`.
    fn when(&self, row: Row<'a>, weekdays: Option<Weekdays>, times: [f64; 2]) -> Result<When> {
        let (cells, basis) = (self.cells, self.cells.basis);
        let clock = basis.clock_at(times[0]).zip(basis.clock_at(times[1]));
        let hours = clock.map(|(begin, end)| {
            let from = seconds_of_day(begin.at);
            [from, from + end.at.duration_since(begin.at).as_secs()]
        });
        let is_whole_days = hours.is_some_and(|[from, to]| from == 0 && to % DAY == 0);
        let from = self.beginning(row, weekdays)?.unwrap_or_default();
        let is_dated = from.has_day() && !from.is_weekly();
        let (repeat, half) = (self.repeat(row, from, weekdays, is_whole_days)?, self.half(row));
        // A weekday beside a date only says which one that is.
        let is_its_weekday = |days: Weekdays| {
            let is_short = hours.is_some_and(|[from, to]| to - from < 7 * DAY);
            is_dated && is_short && clock.is_some_and(|(begin, _)| days == begin.at.weekday().into())
        };
        let is_once = repeat.is_none() && weekdays.is_none_or(is_its_weekday);
        if is_once && (half.is_none() || !is_whole_days) {
            return Ok(When::Once(times));
        }
        let column = self.filled(row, Role::Repeat)?.or(self.filled(row, Role::Days)?).unwrap_or(self.first);
        let ((begin, end), mut hours) = clock.zip(hours).ok_or_else(|| cells.refuse_for(row, column, needs_start()))?;
        let date = begin.at.date();
        let mut days = Days { weekdays: weekdays.unwrap_or(Weekdays::ALL), ..self.days.valid(row)? };
        let own_weekday = weekdays.unwrap_or(date.weekday().into());
        let needs_date =
            || cells.refuse(row, column, "needs the day on which the stop first comes", "put its date under From");
        let period = match repeat {
            Some(Repeat::Days(2..) | Repeat::Weeks(2..) | Repeat::Months(_)) if !is_dated => return Err(needs_date()),
            Some(Repeat::Weeks(_) | Repeat::In(_)) if !from.has_day() && weekdays.is_none() => return Err(needs_date()),
            None if is_once => {
                days.weekdays = Weekdays::ALL;
                0
            }
            None | Some(Repeat::Days(1)) => 1,
            Some(Repeat::On(weekdays)) => {
                days.weekdays = weekdays;
                1
            }
            Some(Repeat::Days(count)) => {
                days.cycle = Some(Cycle::Days(count, date));
                count
            }
            Some(Repeat::Weeks(count)) => {
                (days.weekdays, days.cycle) = (own_weekday, (count > 1).then_some(Cycle::Weeks(count, date)));
                7 * count
            }
            Some(Repeat::In(cycle)) => {
                (days.weekdays, days.cycle) = (own_weekday, Some(cycle));
                14
            }
            Some(Repeat::Months(count)) => {
                (days.weekdays, days.cycle) = (Weekdays::ALL, Some(Cycle::Months(count, date)));
                28 * count
            }
        };
        // A holiday comes every year, whichever year it is written for.
        if is_dated && repeat != Some(Repeat::Months(12)) {
            days.first = days.first.max(date);
        }
        // From and To are then the first day and the last, with the hours of each.
        if hours[1] - hours[0] > period * DAY {
            days.last = days.last.min(end.by_the_clock(-1).at.date());
            hours[1] = hours[0] + (hours[1] - hours[0] - 1).rem_euclid(DAY) + 1;
        }
        if days != Days::ALL {
            basis.start_date().map_err(|error| cells.refuse_for(row, column, error))?;
        }
        match half.filter(|_| is_whole_days) {
            Some(_) if hours[1] > DAY => {
                Err(cells.refuse(row, column, "repeats several half days", "give each its own row"))
            }
            Some(is_first) => Ok(When::Half(days, is_first)),
            None => Ok(When::Again(days, hours)),
        }
    }

    fn repeat(
        &self,
        row: Row<'a>,
        from: WrittenTime,
        weekdays: Option<Weekdays>,
        is_whole_days: bool,
    ) -> Result<Option<Repeat>> {
        let Some(column) = self.frame.column(Role::Repeat) else { return Ok(None) };
        let Some(text) = self.cells.get(row, column)?.map(|cell| cell.shown()) else { return Ok(None) };
        match yes_or_no(&text) {
            Some(false) => Ok(None),
            Some(true) if from.is_weekly() || weekdays.is_some() && !from.has_day() => Ok(Some(Repeat::Weeks(1))),
            Some(true) if is_whole_days => Ok(Some(Repeat::Months(12))),
            Some(true) => {
                let answers = if from.has_day() { &["weekly", "daily", "monthly", "yearly"][..] } else { &["daily"] };
                self.frame.ask_word(row, column, "does not say how often the stop comes", answers);
                Ok(None)
            }
            None if matches!(&*key(&text), "once" | "never" | "einmalig") => Ok(None),
            None => how_often(&text)
                .map(Some)
                .ok_or_else(|| self.cells.refuse(row, column, "does not say how often", REPEAT_HELP)),
        }
    }

    /// Whether it is the first half of the day that is off, if only one is.
    fn half(&self, row: Row<'a>) -> Option<bool> {
        let column = self.frame.column(Role::Half)?;
        match key(&self.frame.cell(row, column)?.shown()).trim_end_matches(" half") {
            "first" | "morning" | "am" | "vormittag" => Some(true),
            "second" | "afternoon" | "pm" | "nachmittag" | "half" => Some(false),
            "full" | "whole" => None,
            word => yes_or_no(word).map_or_else(
                || {
                    self.frame.ask_word(
                        row,
                        column,
                        "does not say which half of the day is off",
                        &["second", "first", "no"],
                    );
                    None
                },
                |is_half| is_half.then_some(false),
            ),
        }
    }
}

/// `weekly`, `every 2 weeks`, `odd weeks`, `Mon-Fri`.
fn how_often(text: &str) -> Option<Repeat> {
    let words = words(text);
    let words: Vec<&str> = words.iter().map(String::as_str).filter(|word| !matches!(*word, "every" | "each")).collect();
    let (count, unit) = match words[..] {
        ["odd"] | ["odd", "week" | "weeks"] => return Some(Repeat::In(Cycle::OddWeeks)),
        ["even"] | ["even", "week" | "weeks"] => return Some(Repeat::In(Cycle::EvenWeeks)),
        ["fortnightly"] => (2, "weeks"),
        ["quarterly" | "quarter"] => (3, "months"),
        ["other", unit] => (2, unit),
        [unit] => (1, unit),
        [count, unit] => (count.parse().ok().filter(|count| (1..=1000).contains(count)).unwrap_or(0), unit),
        _ => (0, ""),
    };
    match unit {
        "day" | "days" | "daily" | "taglich" if count > 0 => Some(Repeat::Days(count)),
        "week" | "weeks" | "weekly" | "wochentlich" if count > 0 => Some(Repeat::Weeks(count)),
        "month" | "months" | "monthly" | "monatlich" if count > 0 => Some(Repeat::Months(count)),
        "year" | "years" | "yearly" | "annual" | "annually" | "jahrlich" if count > 0 => {
            Some(Repeat::Months(12 * count))
        }
        _ => Weekdays::readings(text)[0].map(Repeat::On),
    }
}
