//! Times as whole numbers of ticks, in the narrowest lanes that neither overflow nor blur them.
//!
//! The choice depends on the sample alone, so every kernel searches the same numbers.

use mombo_model::rows::nearest;
use mombo_model::{BLOCK, MeanStd, Sample};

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
/// Shops this small are solved to the optimum, where rounding could decide between two orders.
pub(crate) const FEW_JOBS: usize = 9;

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
    pub(crate) fn of(sample: &Sample) -> Self {
        let mut longest: f64 = 0.0;
        sample.for_each_block(|_, _, times| longest = times.iter().fold(longest, |a, &b| if a > b { a } else { b }));
        if longest == 0.0 {
            return Self { width: Width::Narrow, longest: 1.0, top: 1, is_exact: true };
        }
        let shop = sample.shop();
        // Departures from two neighbouring machines lie within the longest time of each other, and each sublot adds
        // at most that. So one job ends within this many longest times of where the previous one left machine 1.
        let most_sublots = u64::from(shop.sublots().iter().copied().max().unwrap_or(1));
        let reach = |jobs: u64| shop.machines() as u64 - 1 + jobs * most_sublots;
        let path = shop.machines() as u64 + shop.total_sublots();
        let exact = exact_top(sample, longest);
        let mut coarsest = None;
        for (width, lane, makespan) in
            [(Width::Narrow, i16::MAX as u64, SHORT_MAKESPAN), (Width::Middle, i32::MAX as u64, LONGEST_MAKESPAN)]
        {
            let room = |jobs| (lane / reach(jobs)).min(makespan / path);
            if let Some(top) = exact.filter(|&top| top <= room(1)) {
                return Self { width, longest, top, is_exact: true };
            }
            if shop.jobs() > FEW_JOBS && (sample.scenarios() > 1 || width == Width::Middle) {
                // Rounded ticks leave room for a whole block of jobs, unless that would blur them.
                let coarsest = *coarsest.get_or_insert_with(|| coarsest_tick(sample, longest));
                if let Some(top) =
                    [LONGEST_BLOCK as u64, 1].map(room).into_iter().find(|&top| 1.0 <= top as f64 * coarsest)
                {
                    return Self { width, longest, top, is_exact: false };
                }
            }
        }
        let room = LONGEST_MAKESPAN / path;
        let exact = exact.filter(|&top| top <= room);
        Self { width: Width::Wide, longest, top: exact.unwrap_or(room), is_exact: exact.is_some() }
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
        // The low bits of a float just above 2^52 are the nearest whole number, with no conversion to vectorise.
        ((time / self.longest * self.top as f64 + TWO_TO_52).to_bits() - TWO_TO_52.to_bits()) as i64
    }
}

pub(crate) const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// The longest time in the largest tick that divides all times, if they have at most twelve digits.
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

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The longest tick that does not blur, as a share of the longest time: three times in four span 64 ticks, and
/// the usual deviation spans 8, so that rounding adds about a thousandth to the variance.
fn coarsest_tick(sample: &Sample, longest: f64) -> f64 {
    let (mut means, mut variance) = (Vec::new(), 0.0);
    for times in (0..sample.shop().operations()).map(|operation| sample.block(0, operation)) {
        let figures = MeanStd::of(times);
        means.extend((figures.mean > 0.0).then_some(figures.mean / longest));
        variance += (figures.std / longest) * (figures.std / longest);
    }
    if means.is_empty() {
        return 0.0;
    }
    let (quarter, deviation) = (means.len() / 4, (variance / means.len() as f64).sqrt());
    let by_size = *means.select_nth_unstable_by(quarter, f64::total_cmp).1 / 64.0;
    if sample.scenarios() > 1 { by_size.min(deviation / 8.0) } else { by_size }
}
