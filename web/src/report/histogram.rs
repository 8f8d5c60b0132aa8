//! How often the work ends at each time.

/// Equal bins that all the sequences share.
pub(super) struct Bins {
    pub(super) from: f64,
    pub(super) to: f64,
    count: usize,
}

impl Bins {
    /// Leaves out the longest thousandth, which a heavy tail would otherwise stretch over most of the chart.
    pub(super) fn over(samples: &[&[f64]], deadline: Option<f64>) -> Self {
        let (mut from, mut to, mut whole) = (f64::INFINITY, 0.0_f64, true);
        for makespans in samples {
            let mut sorted = makespans.to_vec();
            sorted.sort_by(f64::total_cmp);
            from = from.min(sorted[0]);
            to = to.max(sorted[sorted.len() - 1 - sorted.len() / 1000]);
            whole &= sorted.iter().all(|makespan| makespan.fract() == 0.0);
        }
        if let Some(near) = deadline.filter(|time| (from - (to - from)..=to + (to - from)).contains(time)) {
            (from, to) = (from.min(near), to.max(near));
        }
        let count = (2 * samples[0].len().isqrt()).clamp(12, 72);
        let width = if to > from { (to - from) / (count - 2) as f64 } else { to.max(f64::MIN_POSITIVE) / 100.0 };
        // Whole makespans need whole bins, or every other bin would hold one value more.
        let (width, offset) = if whole { (width.ceil(), 0.5) } else { (width, 0.0) };
        let count = ((to - from) / width) as usize + 3;
        let from = from - width - offset;
        Self { from, to: from + width * count as f64, count }
    }

    pub(super) fn count(&self, makespans: &[f64]) -> Vec<u32> {
        let mut counts = vec![0; self.count];
        for makespan in makespans {
            let bin = (makespan - self.from) / (self.to - self.from) * self.count as f64;
            counts.get_mut(bin as usize).into_iter().for_each(|count| *count += 1);
        }
        counts
    }
}
