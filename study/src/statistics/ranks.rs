//! The ranks of values that may tie.

/// The places of the values, from the least.
pub(super) fn rising(values: &[f64]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    places
}

pub(super) struct Ranks {
    /// Twice each value's rank, the least value first: a tie's mean rank is then a whole number.
    pub(super) doubled: Vec<usize>,
    /// The sum of t³ - t over the ties, each of t values.
    pub(super) ties: f64,
}

impl Ranks {
    pub(super) fn of(values: &[f64]) -> Self {
        let mut ranks = Self { doubled: vec![0; values.len()], ties: 0.0 };
        let mut below = 0;
        for tie in rising(values).chunk_by(|&a, &b| values[a] == values[b]) {
            for &place in tie {
                ranks.doubled[place] = 2 * below + tie.len() + 1;
            }
            ranks.ties += (tie.len() as f64).powi(3) - tie.len() as f64;
            below += tie.len();
        }
        ranks
    }
}
