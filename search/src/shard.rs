//! Which part of a solve's work falls to one island.

/// An overlap counts if it is this much of the island's stretch or of the task. Less is not worth the switching.
const LEAST_OVERLAP: f64 = 0.25;

/// An island's place among those that search side by side. An algorithm may use it to divide the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// That of an island which has all the work.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Nothing unless `index` is below `count`.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// The island's place, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many islands there are.
    pub fn count(self) -> usize {
        self.count
    }

    /// How much of each task is this island's, for tasks that should get these `shares` of all the effort.
    ///
    /// The tasks lie end to end on a line, which is cut into equal stretches, one for each island. With shares of 0.7,
    /// 0.2 and 0.1, the first of two islands gets 0.5, 0 and 0, and the second 0.2, 0.2 and 0.1. Every island gets
    /// something, and so does every task.
    pub(crate) fn overlaps(self, shares: &[f64]) -> Vec<f64> {
        if self == Self::WHOLE {
            return shares.to_vec();
        }
        let length = shares.iter().sum::<f64>() / self.count as f64;
        let (from, to) = (self.index as f64 * length, (self.index + 1) as f64 * length);
        let (mut overlaps, mut start) = (Vec::new(), 0.0);
        for &share in shares {
            let overlap = to.min(start + share) - from.max(start);
            overlaps.push(if overlap > LEAST_OVERLAP * share.min(length) { overlap } else { 0.0 });
            start += share;
        }
        overlaps
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self::WHOLE
    }
}

#[cfg(test)]
mod tests {
    use mombo_model::stream;
    use rand::RngExt;

    use super::*;

    #[test]
    fn two_islands_split_the_tasks_in_the_middle() {
        let overlaps = |index| Shard::new(index, 2).unwrap().overlaps(&[12.0, 2.0, 2.0]);
        assert_eq!([overlaps(0), overlaps(1)], [[8.0, 0.0, 0.0], [4.0, 2.0, 2.0]]);
    }

    #[test]
    fn no_island_is_idle_and_no_task_is_left_out() {
        let mut rng = stream(&[1]);
        for count in (1..=70).chain([1024]) {
            let shares: Vec<f64> = (0..rng.random_range(1..=11)).map(|_| rng.random_range(0.05..1.0)).collect();
            let all: Vec<_> = (0..count).map(|index| Shard::new(index, count).unwrap().overlaps(&shares)).collect();
            assert!(all.iter().all(|own| own.iter().any(|&overlap| overlap > 0.0)), "{count} on {shares:?}");
            for (task, share) in shares.iter().enumerate() {
                let done: f64 = all.iter().map(|own| own[task]).sum();
                assert!((0.5 * share..1.001 * share).contains(&done), "{count} on {shares:?}");
            }
        }
    }
}
