//! The mean and the deviation of a makespan.

use crate::Values;

/// The mean makespan and its sample standard deviation. Both are minimised.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Objectives {
    /// The mean over the scenarios.
    pub mean: f64,
    /// The standard deviation, with divisor `S - 1`; 0 for one scenario.
    pub std: f64,
}

impl Objectives {
    /// The figures of one makespan for each scenario.
    pub fn of(makespans: &[f64]) -> Self {
        let count = makespans.len() as f64;
        let first = makespans.first().copied().unwrap_or(0.0);
        // Equal makespans must give a deviation of exactly 0, and squares must neither overflow nor vanish.
        let reach = makespans.iter().fold(0.0, |reach: f64, span| reach.max((span - first).abs()));
        if reach == 0.0 {
            return Self { mean: first, std: 0.0 };
        }
        let mean = makespans.iter().sum::<f64>() / count;
        let squares: f64 = makespans.iter().map(|span| (span - mean) / reach).map(|gap| gap * gap).sum();
        Self { mean, std: reach * (squares / (count - 1.0)).sqrt() }
    }

    /// No worse in either figure.
    pub fn covers(self, other: Self) -> bool {
        Values::from(self).covers(other.into())
    }

    /// No worse in either figure, and better in one.
    pub fn dominates(self, other: Self) -> bool {
        Values::from(self).dominates(other.into())
    }

    /// Both figures times `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        Self { mean: self.mean * factor, std: self.std * factor }
    }
}

/// The values under the goal `steady`.
impl From<Objectives> for Values {
    fn from(Objectives { mean, std }: Objectives) -> Self {
        Self { first: mean, second: std }
    }
}
