//! The few round sizes that are tried within a range.

/// One size is about so many times the next, unless that takes more than so many sizes.
const STEP: f64 = 1.6;
pub(super) const MOST_SIZES: usize = 8;
/// No size is tried that is more than so many times smaller than the largest that counts.
const WIDEST_RANGE: f64 = 128.0;
/// The sizes that look round, but for a power of ten.
const ROUND: [f64; 11] = [10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 80.0, 100.0];

/// The sizes that one product's batches may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BatchRange {
    /// The smallest.
    pub low: f64,
    /// The largest.
    pub high: f64,
    /// Its largest order. Beyond that, all sizes are alike.
    pub largest_order: f64,
}

impl BatchRange {
    /// The ends between which sizes are tried.
    fn tried(self) -> (f64, f64) {
        let top = self.largest_order.clamp(self.low, self.high);
        (top, self.low.max(top / WIDEST_RANGE))
    }

    /// So many sizes, from the largest down.
    fn sizes(self, count: usize) -> Vec<f64> {
        let ((top, bottom), is_whole) = (self.tried(), self.low.fract() == 0.0 && self.high.fract() == 0.0);
        let size = |step: usize| match step {
            0 => self.high,
            _ if step + 1 == count && bottom == self.low => self.low,
            _ => {
                let size = round(top * libm::pow(bottom / top, step as f64 / (count - 1) as f64));
                if is_whole { size.round() } else { size }.clamp(self.low, self.high)
            }
        };
        (0..count).map(size).collect()
    }
}

/// The round size that is nearest in proportion.
fn round(size: f64) -> f64 {
    let power = libm::floor(libm::log10(size)) as i32 - 1;
    let sizes = ROUND.map(|digits| if power < 0 { digits / 10f64.powi(-power) } else { digits * 10f64.powi(power) });
    let distance = |other: &f64| (other / size).max(size / other);
    sizes.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(size)
}

/// For each of `ranges`, equally many sizes from the largest down.
pub(super) fn sizes_to_try(ranges: &[BatchRange]) -> Vec<Vec<f64>> {
    let widest = ranges.iter().map(|range| range.tried()).map(|(top, bottom)| top / bottom).fold(1.0, f64::max);
    let count = (1 + libm::ceil(libm::log(widest) / libm::log(STEP)) as usize).min(MOST_SIZES);
    ranges.iter().map(|range| range.sizes(count)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sizes_that_are_tried_are_round_and_stay_within_the_range() {
        let sizes = |low, high, largest_order, count| BatchRange { low, high, largest_order }.sizes(count);
        assert_eq!(sizes(400.0, 4000.0, 9000.0, 6), [4000.0, 2500.0, 1500.0, 1000.0, 600.0, 400.0]);
        assert_eq!(sizes(1.0, 5000.0, 4.0, 4), [5000.0, 3.0, 2.0, 1.0]);
        assert_eq!(sizes(0.25, 2.0, 9.0, 4), [2.0, 1.0, 0.5, 0.25]);
        assert_eq!(sizes(1.0, 1e6, 1e6, 2), [1e6, 8000.0]);
    }
}
