//! The mean and the standard deviation of some numbers.

/// The mean of some numbers, and their sample standard deviation.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct MeanStd {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with divisor `n - 1`; 0 for one number.
    pub std: f64,
}

impl MeanStd {
    /// Both figures of `numbers`.
    pub fn of(numbers: &[f64]) -> Self {
        let count = numbers.len() as f64;
        let first = numbers.first().copied().unwrap_or(0.0);
        // Equal numbers must give a deviation of exactly 0, and squares must neither overflow nor vanish.
        let reach = numbers.iter().fold(0.0, |reach: f64, number| reach.max((number - first).abs()));
        if reach == 0.0 {
            return Self { mean: first, std: 0.0 };
        }
        let mean = numbers.iter().sum::<f64>() / count;
        let squares: f64 = numbers.iter().map(|number| (number - mean) / reach).map(|gap| gap * gap).sum();
        Self { mean, std: reach * (squares / (count - 1.0)).sqrt() }
    }
}
