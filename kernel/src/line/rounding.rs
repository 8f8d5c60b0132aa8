//! The length of a tick on a general line, and the line's times and rules as whole numbers of them.
//!
//! Ticks are of three kinds, and the narrow lanes are tried with each before the wide ones.
//!
//! - **Exact** ticks divide every time and date.
//! - **Fine** ticks are so short that a usual time is rounded by less than 0.05 %.
//! - **Coarse** ticks round only what is left to chance. The errors of random times differ from scenario to scenario,
//!   and cancel. That of a fixed time, a changeover or a date would be the same in all, and a search would exploit it.
//!
//! Rounded ticks must then pass the [probes](crate::accuracy).

use mombo_model::rows::nearest;
use mombo_model::{
    BLOCK, Basis, Calendar, Changeovers, Family, Goal, Job, Law, MeanStd, Repeating, Rules, Sample, Shop,
};

use super::tick::Tick;
use crate::accuracy::{FEW_JOBS, MANY_SCENARIOS};
use crate::scale::gcd;

/// Lanes hold so many times the longest makespan of a scrambled order. Better orders are shorter.
const NARROW_ROOM: f64 = 1.15;
const WIDE_ROOM: f64 = 4.0;
const COARSE: Spans = Spans { time: 6.0, deviation: 4.0 };
const FINE: Spans = Spans { time: 1000.0, deviation: 100.0 };
/// The ticks in one unit with which times are often whole numbers.
const WHOLE: [f64; 8] = [1.0, 2.0, 4.0, 10.0, 20.0, 60.0, 100.0, 1000.0];
/// Fine ticks are a multiple of the first of these that they can be, so that round times still meet round dates.
const ROUND: [f64; 5] = [60_000.0, 6_000.0, 600.0, 60.0, 1.0];
/// The rows that say what a usual time is.
const MOST_ROWS: usize = 20_000;

/// What three times in four span at least, and what the usual deviation of a time spans.
struct Spans {
    time: f64,
    deviation: f64,
}

impl Spans {
    /// Those of a sample, in its unit.
    fn of(sample: &Sample) -> Self {
        // An odd step does not keep meeting the same machines of an even number.
        let rows = (0..sample.rows()).step_by(sample.rows() / MOST_ROWS * 2 + 1);
        let rows: Vec<_> = rows.map(|row| MeanStd::of(sample.block(0, row))).filter(|row| row.mean > 0.0).collect();
        let mut means: Vec<f64> = rows.iter().map(|row| row.mean).collect();
        means.sort_unstable_by(f64::total_cmp);
        // A line's chance may lie in its changeovers alone.
        let of_changeovers = root_mean_square(changeover_deviations(sample).take(MOST_ROWS));
        let deviation = root_mean_square(rows.iter().map(|row| row.std)).max(of_changeovers);
        Self { time: means.get(means.len() / 4).copied().unwrap_or(0.0), deviation }
    }

    /// The fewest ticks in a unit with which they span these `ticks`.
    fn least_factor(&self, ticks: &Self) -> f64 {
        (ticks.time / self.time).max(ticks.deviation / self.deviation)
    }
}

/// The kinds of tick, from the most accurate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fineness {
    Exact,
    Fine,
    Coarse,
}

/// How a sample becomes ticks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rounding {
    /// The ticks in one unit of the sample.
    pub(crate) factor: f64,
    pub(crate) fineness: Fineness,
    pub(super) is_narrow: bool,
    /// No usual order works for longer than so many ticks.
    pub(super) limit: u32,
}

impl Rounding {
    /// What is worth trying for `goal`, from the fastest. A scrambled order ends by `end` in every scenario.
    pub(crate) fn candidates(sample: &Sample, goal: Goal, end: f64) -> Vec<Self> {
        if may_tie_with_a_stop(sample) {
            return Vec::new();
        }
        let span = shared_calendar(sample.shop().rules()).map_or(end, |shifts| shifts.open_between(0.0, end));
        // Lanes count working time, but a completion must fit 32 bits on the clock too.
        let most_in_wide = f64::from(u32::LIMIT) / (WIDE_ROOM * end);
        let most_in_narrow = (f64::from(u16::LIMIT) / (NARROW_ROOM * span)).min(most_in_wide);
        let exact = WHOLE.into_iter().find(|&factor| are_all_whole(sample, factor));
        let candidate = |(is_narrow, most): (bool, f64)| {
            let (factor, fineness) = match exact.filter(|&exact| exact <= most) {
                Some(exact) => (exact, Fineness::Exact),
                None => rounded_factor(sample, goal, most)?,
            };
            let limit = if is_narrow { u16::LIMIT } else { (WIDE_ROOM * span * factor) as u32 + 1 };
            (span > 0.0 && factor.is_normal()).then_some(Self { factor, fineness, is_narrow, limit })
        };
        [(true, most_in_narrow), (false, most_in_wide)].into_iter().filter_map(candidate).collect()
    }

    /// A time of the sample in ticks.
    #[inline(always)]
    pub(super) fn time(self, time: f64, scenario: usize, row: usize) -> f64 {
        dithered(time * self.factor, scenario, row)
    }

    /// One draw of the uncertain changeover at `place`, in ticks. It is 0 only if the draw is, since a changeover of any
    /// length waits for its machine to be empty.
    pub(super) fn changeover(self, time: f64, scenario: usize, place: usize) -> f64 {
        // Places count down from the top, so that they are out of step with the rows of the times.
        let ticks = self.time(time, scenario, !place);
        if time > 0.0 { ticks.max(1.0) } else { ticks }
    }

    /// The shop with its rules in ticks, if they still make sense. The law of an uncertain changeover stays as it is,
    /// and only marks a cell that the sample has draws for.
    pub(super) fn shop(self, shop: &Shop) -> Option<Shop> {
        let ticks = |time: f64| (time * self.factor).round();
        let work = |time: f64| ticks(time).min(u32::LIMIT.into());
        let stops = |stops: &[[f64; 2]]| stops.iter().map(|stop| stop.map(ticks)).collect();
        let mut rules = shop.rules().clone();
        rules.setups.iter_mut().for_each(|time| *time = work(*time));
        rules.release.iter_mut().chain(rules.due.iter_mut().flatten()).for_each(|date| *date = ticks(*date));
        for station in &mut rules.stations {
            let again = |again: &Repeating| Repeating { every: ticks(again.every), stops: stops(&again.stops) };
            station.calendar =
                Calendar::new(stops(station.calendar.stops()), station.calendar.repeating().map(again)).ok()?;
            if let Some(matrix) = &mut station.changeovers {
                let in_ticks = |law: Law| law.fixed().map_or(law, |time| Law::Fixed(work(time)));
                *matrix = Changeovers::new(matrix.families(), cells(matrix).map(in_ticks)).ok()?;
            }
        }
        shop.clone().with_rules(rules).ok()
    }
}

/// Rounds ticks up or down by turns, so that even a time that hardly varies keeps its mean.
///
/// A time of 3.25 ticks should become 4 in one scenario of four. So each scenario adds another nudge between -0.49
/// and 0.49 before rounding. Multiples of the golden ratio, which the first constant is in 32 bits, spread evenly
/// over that range in any run of scenarios. The second keeps the rows out of step. A whole time stays as it is.
#[inline(always)]
pub(crate) fn dithered(ticks: f64, scenario: usize, row: usize) -> f64 {
    let turn = (scenario as u32).wrapping_mul(0x9e37_79b9).wrapping_add((row as u32).wrapping_mul(0x6a09_e667));
    let nudge = f64::from(turn as i32) * (0.49 / f64::from(i32::MAX));
    nearest((ticks + nudge).clamp(0.0, u32::LIMIT.into()))
}

/// The calendar that all machines keep, if they do.
pub(crate) fn shared_calendar(rules: &Rules) -> Option<&Calendar> {
    let first = &rules.stations[0].calendar;
    rules.stations.iter().all(|station| station.calendar == *first).then_some(first)
}

/// The most ticks in a unit, up to `most`, that are fine, or else coarse; if any are.
fn rounded_factor(sample: &Sample, goal: Goal, most: f64) -> Option<(f64, Fineness)> {
    if sample.shop().jobs() <= FEW_JOBS {
        return None;
    }
    let usual = Spans::of(sample);
    let mut least_fine = usual.least_factor(&FINE);
    let sums_changeovers = goal.criteria().any(|criterion| criterion.measure.basis() == Basis::Changeovers);
    if sums_changeovers {
        // A good order has only the shortest changeovers, so each of them must be fine too.
        let time = least_above_zero(changes(sample.shop().rules()).map(|law| law.mean()));
        let deviation = least_above_zero(changeover_deviations(sample));
        least_fine = least_fine.max(Spans { time, deviation }.least_factor(&FINE));
    }
    // A count jumps by a whole job when a completion moves across a due date.
    let has_count = goal.criteria().any(|criterion| !criterion.measure.is_time());
    // No guard watches a sum of changeovers, and coarse ticks keep only the fixed ones as they are.
    let sums_draws = sums_changeovers && sample.shop().uncertain_changeover_count() > 0;
    let may_be_coarse = !has_count && !sums_draws && sample.scenarios() >= MANY_SCENARIOS;

    match factor_keeping_fixed_times(sample, most) {
        Some(factor) if factor >= least_fine => Some((factor, Fineness::Fine)),
        Some(factor) if may_be_coarse && factor >= usual.least_factor(&COARSE) => Some((factor, Fineness::Coarse)),
        _ => {
            let factor = ROUND.into_iter().find(|&round| round <= most).map_or(most, |round| multiple(round, most));
            (factor >= least_fine).then_some((factor, Fineness::Fine))
        }
    }
}

/// The most ticks in a unit, up to `most`, with which all that is the same in every scenario is whole.
///
/// With changeovers of 2.5 and 7.5 and a due date of 300, all is whole in halves: 5, 15 and 600. Those have the divisor
/// 5, so the ticks in a unit may be any multiple of 2/5.
fn factor_keeping_fixed_times(sample: &Sample, most: f64) -> Option<f64> {
    let fixed = || all_fixed_times(sample);
    let whole = WHOLE.into_iter().find(|&factor| fixed().all(|time| is_whole(time * factor)))?;
    let divisor = fixed().map(|time| nearest(time * whole) as u64).fold(0, gcd);
    Some(if divisor == 0 { most } else { multiple(whole / divisor as f64, most) })
}

/// Whether fixed decimal times may end just as a stop begins, in every scenario at once.
///
/// In floats 0.1 + 0.2 is a hair over 0.3, so the model's walk pauses that work in a stop from 0.3. In ticks it does
/// not pause, and the two differ by the whole stop. Among random times such a tie is one scenario's luck.
fn may_tie_with_a_stop(sample: &Sample) -> bool {
    let (shop, rules) = (sample.shop(), sample.shop().rules());
    let is_fixed = |row: usize| fixed_time(sample, row).is_some();
    let can_tie = if shared_calendar(rules).is_some() {
        // When the whole line stops, work that is a hair over holds nothing else up. Only a completion shows it.
        rules.has_stops() && (0..shop.jobs() as Job).any(|job| sample.rows_of(job).all(is_fixed))
    } else {
        (0..sample.rows()).any(|row| !rules.stations[row % shop.machines()].calendar.is_empty() && is_fixed(row))
    };
    // Halves, quarters and so on add up exactly in floats.
    let is_decimal = |time: f64| is_whole(time * ROUND[0]) && (time * 1024.0).fract() != 0.0;
    can_tie && all_fixed_times(sample).any(is_decimal)
}

/// The time of a row, if it is the same in all of the first scenarios.
fn fixed_time(sample: &Sample, row: usize) -> Option<f64> {
    let times = sample.block(0, row);
    times.iter().all(|&time| time == times[0]).then_some(times[0])
}

/// Every time and date that is the same in all scenarios.
fn all_fixed_times(sample: &Sample) -> impl Iterator<Item = f64> + '_ {
    (0..sample.rows()).filter_map(|row| fixed_time(sample, row)).chain(times_of_rules(sample.shop().rules()))
}

/// The deviation of each uncertain changeover in the first scenarios.
fn changeover_deviations(sample: &Sample) -> impl Iterator<Item = f64> + '_ {
    sample.uncertain_changeovers(0).map(|row| MeanStd::of(&row[..sample.scenarios().min(BLOCK)]).std)
}

fn root_mean_square(values: impl Iterator<Item = f64>) -> f64 {
    let (squares, count) = values.fold((0.0, 0), |(squares, count), value| (squares + value * value, count + 1));
    (squares / f64::from(count.max(1))).sqrt()
}

fn least_above_zero(values: impl Iterator<Item = f64>) -> f64 {
    values.filter(|&value| value > 0.0).fold(f64::INFINITY, f64::min)
}

/// The greatest multiple of `step` up to `most`.
fn multiple(step: f64, most: f64) -> f64 {
    step * (most / step).floor()
}

fn are_all_whole(sample: &Sample, factor: f64) -> bool {
    let blocks = 0..sample.scenarios().div_ceil(BLOCK);
    let mut rows = blocks.clone().flat_map(|block| (0..sample.rows()).map(move |row| sample.block(block, row)));
    // A row is tested without a branch, which lets the compiler use vectors.
    let is_all_whole = |row: &[f64]| row.iter().fold(true, |all, &time| all & is_whole(time * factor));
    times_of_rules(sample.shop().rules()).all(|time| is_whole(time * factor))
        && rows.all(is_all_whole)
        && blocks.flat_map(|block| sample.uncertain_changeovers(block)).all(|row| is_all_whole(&row))
}

/// But for the rounding of a decimal in a float.
#[inline]
fn is_whole(ticks: f64) -> bool {
    (ticks - nearest(ticks)).abs() <= ticks * 1e-15
}

/// The size of every time and date that [`Rounding::shop`] rounds.
fn times_of_rules(rules: &Rules) -> impl Iterator<Item = f64> + '_ {
    let of_calendars = rules.stations.iter().flat_map(|station| {
        let again = station.calendar.repeating();
        let stops = station.calendar.stops().iter().chain(again.into_iter().flat_map(|again| &again.stops));
        stops.flatten().copied().chain(again.map(|again| again.every))
    });
    let dates = rules.release.iter().chain(rules.due.iter().flatten()).map(|date| date.abs());
    dates.chain(of_calendars).chain(changes(rules).filter_map(|law| law.fixed()))
}

/// Every setup and changeover.
fn changes(rules: &Rules) -> impl Iterator<Item = Law> + '_ {
    let matrices = rules.stations.iter().filter_map(|station| station.changeovers.as_ref());
    rules.setups.iter().copied().map(Law::Fixed).chain(matrices.flat_map(cells))
}

fn cells(matrix: &Changeovers) -> impl Iterator<Item = Law> + '_ {
    let families = || 0..matrix.families() as Family;
    families().flat_map(move |from| families().map(move |to| matrix.law(from, to)))
}
