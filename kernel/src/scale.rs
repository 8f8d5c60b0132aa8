//! The blocking engine's ticks, and the lanes that hold them without overflow.

use mombo_model::rows::nearest;
use mombo_model::{BLOCK, MeanStd, Sample};

use crate::accuracy::{FEW_JOBS, MANY_SCENARIOS};
use crate::engine::LONGEST_BLOCK;

/// The bits of one lane.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    Narrow = 16,
    Middle = 32,
    Wide = 64,
}

/// Makespans below this have squares that a whole strip can sum in 64 bits.
pub(crate) const SHORT_MAKESPAN: u64 = 1 << 28;
/// No makespan passes this, so that sums of squares over any sample fit 128 bits.
const LONGEST_MAKESPAN: u64 = 1 << 45;
/// Times are rounded only if three in four then span so many ticks: in narrow lanes, and in middle ones.
const NARROW_TIME_SPAN: f64 = 64.0;
const MIDDLE_TIME_SPAN: f64 = 1024.0;
/// The usual deviation must span so many, so that rounding adds about a thousandth to the variance.
const USUAL_DEVIATION_SPAN: f64 = 8.0;
/// And half of all deviations so many, since a good order may hide the few wild times behind others.
const MEDIAN_DEVIATION_SPAN: f64 = 2.0;

/// The length of a tick, and the lanes that hold it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) width: Width,
    longest: f64,
    /// The longest time, in ticks.
    pub(crate) top: u64,
    pub(crate) is_exact: bool,
}

impl Scale {
    /// What is worth trying, from the fastest. There is at least one. Rounded ticks must then pass the
    /// [probes](crate::accuracy).
    pub(crate) fn candidates(sample: &Sample) -> Vec<Self> {
        let mut longest: f64 = 0.0;
        sample.for_each_block(|_, _, times| longest = times.iter().fold(longest, |a, &b| if a > b { a } else { b }));
        if longest == 0.0 {
            return vec![Self { width: Width::Narrow, longest: 1.0, top: 1, is_exact: true }];
        }
        let shop = sample.shop();
        // Departures from two neighbouring machines lie within the longest time of each other, and each sublot adds
        // at most that. So one job ends within this many longest times of where the previous one left machine 1.
        let most_sublots = u64::from(shop.sublots().iter().copied().max().unwrap_or(1));
        let reach = |jobs: u64| shop.machines() as u64 - 1 + jobs * most_sublots;
        let path = shop.machines() as u64 + shop.total_sublots();
        let exact = exact_top(sample, longest);
        let mut candidates = Vec::new();
        for (width, lane, makespan, time_span) in [
            (Width::Narrow, i16::MAX as u64, SHORT_MAKESPAN, NARROW_TIME_SPAN),
            (Width::Middle, i32::MAX as u64, LONGEST_MAKESPAN, MIDDLE_TIME_SPAN),
        ] {
            let most_top = |jobs| (lane / reach(jobs)).min(makespan / path);
            if let Some(top) = exact.filter(|&top| top <= most_top(1)) {
                candidates.push(Self { width, longest, top, is_exact: true });
                return candidates;
            }
            if shop.jobs() > FEW_JOBS && (sample.scenarios() >= MANY_SCENARIOS || width == Width::Middle) {
                // Rounded ticks leave room for a whole block of jobs, unless that would blur them.
                let coarsest = coarsest_tick(sample, longest, time_span);
                let top = [LONGEST_BLOCK as u64, 1].map(most_top).into_iter().find(|&top| 1.0 <= top as f64 * coarsest);
                candidates.extend(top.map(|top| Self { width, longest, top, is_exact: false }));
            }
        }
        let most_top = LONGEST_MAKESPAN / path;
        let exact = exact.filter(|&top| top <= most_top);
        candidates.push(Self {
            width: Width::Wide,
            longest,
            top: exact.unwrap_or(most_top),
            is_exact: exact.is_some(),
        });
        candidates
    }

    /// How many sublots may run before the departures must be re-based.
    pub(crate) fn room(self, machines: usize) -> u64 {
        ((1 << (self.width as u32 - 1)) - 1) / self.top - (machines as u64 - 1)
    }

    /// With longer ticks, if the longest time would take more than `top`.
    pub(crate) fn at_most(self, top: u64) -> Self {
        Self { top: self.top.min(top), ..self }
    }

    /// The length of a tick, in the sample's unit.
    pub(crate) fn tick(self) -> f64 {
        self.longest / self.top as f64
    }

    /// A time in ticks. Dividing first keeps the tiniest times from overflowing the factor.
    #[inline(always)]
    pub(crate) fn ticks(self, time: f64) -> i64 {
        // Floats from 2^52 to 2^53 lie 1 apart. So adding 2^52 rounds to a whole number, and leaves that number in the
        // low bits. Unlike a conversion to 64-bit integers, every CPU can do this in vectors.
        ((time / self.longest * self.top as f64 + TWO_TO_52).to_bits() - TWO_TO_52.to_bits()) as i64
    }
}

pub(crate) const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// The longest time in the largest tick that divides all times, if they have at most twelve digits.
///
/// The times are scaled by a power of ten until the longest has twelve whole digits, and the tick is their greatest
/// common divisor. For 1.5, 4 and 10.5 that is a half, and the answer 21. The divisor seldom shrinks, so each row is
/// first tested against it as a whole, which takes no division.
fn exact_top(sample: &Sample, longest: f64) -> Option<u64> {
    let factor = libm::pow(10.0, 11.0 - libm::floor(libm::log10(longest)));
    let is_whole = |x: f64| (x - nearest(x)).abs() <= x * 1e-15;
    if !factor.is_finite() || !is_whole(longest * factor) {
        return None;
    }
    let top = nearest(longest * factor) as u64;
    let mut divisor = top;
    for block in 0..sample.scenarios().div_ceil(BLOCK) {
        for operation in 0..sample.shop().operations() {
            let (times, step) = (sample.block(block, operation), factor / divisor as f64);
            if times.iter().fold(true, |all, time| all & is_whole(time * step)) {
                continue;
            }
            for time in times.iter().map(|time| time * factor) {
                divisor = is_whole(time).then(|| gcd(divisor, nearest(time) as u64))?;
            }
        }
    }
    Some(top / divisor)
}

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The longest tick, as a share of the longest time, with which three times in four span `time_span` ticks and the
/// deviations span enough too.
fn coarsest_tick(sample: &Sample, longest: f64, time_span: f64) -> f64 {
    let (mut means, mut deviations) = (Vec::new(), Vec::new());
    for operation in 0..sample.shop().operations() {
        let MeanStd { mean, std } = MeanStd::of(sample.block(0, operation));
        means.extend((mean > 0.0).then_some(mean / longest));
        deviations.extend((std > 0.0).then_some(std / longest));
    }
    if means.is_empty() {
        return 0.0;
    }
    let ranked = |values: &mut [f64], rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    let (count, varying) = (means.len(), deviations.len());
    let by_time = ranked(&mut means, count / 4) / time_span;
    if deviations.is_empty() {
        return by_time;
    }
    let usual = (deviations.iter().map(|deviation| deviation * deviation).sum::<f64>() / count as f64).sqrt();
    by_time.min(usual / USUAL_DEVIATION_SPAN).min(ranked(&mut deviations, varying / 2) / MEDIAN_DEVIATION_SPAN)
}
