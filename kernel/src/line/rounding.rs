//! The length of a tick on a general line, and the line's times and rules as whole numbers of them.
//!
//! The choice depends on the sample alone, so every kernel searches the same numbers.

use mombo_model::rows::nearest;
use mombo_model::{BLOCK, Calendar, Changeovers, Family, Job, Law, MeanStd, Order, Repeating, Rules, Sample, Shop};

use super::tick::Tick;
use crate::scale::FEW_JOBS;

/// Lanes hold so many times the longest makespan of a scrambled order: narrow ones, and wide ones.
const ROOM: (f64, f64) = (1.15, 4.0);
/// Rounding does not blur if three times in four span so many ticks, and the usual deviation so many.
const SPANS: (f64, f64) = (6.0, 4.0);
/// The ticks in one unit with which times are often whole numbers.
const WHOLE: [f64; 8] = [1.0, 2.0, 4.0, 10.0, 20.0, 60.0, 100.0, 1000.0];

/// How a sample becomes ticks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rounding {
    /// The ticks in one unit of the sample.
    pub(crate) factor: f64,
    pub(crate) is_exact: bool,
    pub(super) is_narrow: bool,
    /// No usual order works for longer than so many ticks.
    pub(super) limit: u32,
}

impl Rounding {
    /// Narrow lanes before wide ones, and exact ticks before rounded ones. Nothing if all would blur.
    pub(super) fn of(sample: &Sample) -> Option<Self> {
        let (span, end) = usual_span(sample)?;
        let least = if sample.shop().jobs() > FEW_JOBS { least_factor(sample) } else { f64::INFINITY };
        let exact = WHOLE.into_iter().find(|&factor| are_whole(sample, factor));
        let wide = f64::from(u32::LIMIT) / (ROOM.1 * end);
        [(true, (f64::from(u16::LIMIT) / (ROOM.0 * span)).min(wide)), (false, wide)].into_iter().find_map(
            |(is_narrow, most)| {
                // A whole number of ticks in a unit, or of units in a tick, keeps round dates and periods as they are.
                let rounded = if most >= 1.0 { most.floor() } else { (1.0 / most).ceil().recip() };
                let factor = exact.filter(|&exact| exact <= most).or((rounded >= least).then_some(rounded))?;
                let limit = if is_narrow { u16::LIMIT } else { (ROOM.1 * span * factor) as u32 + 1 };
                factor.is_normal().then_some(Self { factor, is_exact: exact == Some(factor), is_narrow, limit })
            },
        )
    }

    /// A time of the sample. It goes up or down by turns, so that even a fixed time keeps its mean.
    #[inline(always)]
    pub(super) fn time(self, time: f64, scenario: usize, row: usize) -> f64 {
        let turn = (scenario as u32).wrapping_mul(0x9e37_79b9).wrapping_add((row as u32).wrapping_mul(0x6a09_e667));
        let nudge = f64::from(turn as i32) * (0.49 / f64::from(i32::MAX));
        nearest((time * self.factor + nudge).clamp(0.0, u32::LIMIT.into()))
    }

    /// The shop with its rules in ticks, if they still make sense.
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
                *matrix = Changeovers::new(matrix.families(), cells(matrix).map(work).map(Law::Fixed)).ok()?;
            }
        }
        shop.clone().with_rules(rules).ok()
    }
}

/// The calendar that all machines keep, if they do.
pub(super) fn shared_calendar(rules: &Rules) -> Option<&Calendar> {
    let first = &rules.stations[0].calendar;
    rules.stations.iter().all(|station| station.calendar == *first).then_some(first)
}

/// The longest that a scrambled order takes in any scenario: without the line's shifts, and with them.
fn usual_span(sample: &Sample) -> Option<(f64, f64)> {
    let mut jobs: Vec<Job> = (0..sample.shop().jobs() as Job).collect();
    jobs.sort_by_key(|job| job.wrapping_mul(0x9e37));
    let end = sample.makespans(&Order::new(jobs, sample.shop().jobs()).ok()?).into_iter().fold(0.0, f64::max);
    let span = shared_calendar(sample.shop().rules()).map_or(end, |shifts| shifts.open_between(0.0, end));
    (span > 0.0).then_some((span, end))
}

fn cells(matrix: &Changeovers) -> impl Iterator<Item = f64> + '_ {
    let families = || 0..matrix.families() as Family;
    families().flat_map(move |from| families().map(move |to| matrix.mean(from, to)))
}

fn are_whole(sample: &Sample, factor: f64) -> bool {
    let is_whole = |time: f64| (time * factor - nearest(time * factor)).abs() <= time * factor * 1e-15;
    let rules = sample.shop().rules();
    let of_stations = rules.stations.iter().flat_map(|station| {
        let again = station.calendar.repeating();
        let stops = station.calendar.stops().iter().chain(again.into_iter().flat_map(|again| &again.stops));
        stops.flatten().copied().chain(again.map(|again| again.every)).chain(station.changeovers.iter().flat_map(cells))
    });
    let of_jobs = rules.setups.iter().chain(&rules.release).chain(rules.due.iter().flatten()).map(|time| time.abs());
    let mut rows = (0..sample.scenarios().div_ceil(BLOCK))
        .flat_map(|block| (0..sample.rows()).map(move |row| sample.block(block, row)));
    of_jobs.chain(of_stations).all(is_whole) && rows.all(|row| row.iter().fold(true, |all, &time| all & is_whole(time)))
}

/// The fewest ticks in a unit that do not blur the times.
fn least_factor(sample: &Sample) -> f64 {
    let rows = (0..sample.rows()).step_by(sample.rows() / 20_000 * 2 + 1);
    let figures: Vec<_> = rows.map(|row| MeanStd::of(sample.block(0, row))).filter(|row| row.mean > 0.0).collect();
    let mut means: Vec<f64> = figures.iter().map(|row| row.mean).collect();
    means.sort_unstable_by(f64::total_cmp);
    let deviation = (figures.iter().map(|row| row.std * row.std).sum::<f64>() / figures.len() as f64).sqrt();
    means.get(means.len() / 4).map_or(f64::INFINITY, |quartile| (SPANS.0 / quartile).max(SPANS.1 / deviation))
}
