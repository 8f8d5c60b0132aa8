//! An axis of a chart: its range and its ticks.

/// How values are laid along an axis.
pub enum Scale {
    /// Evenly.
    Linear,
    /// For values above 0.
    Logarithmic,
    /// The value `k` stands for the name at `k`.
    Names(Vec<String>),
}

pub(super) struct Axis {
    logarithmic: bool,
    range: [f64; 2],
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that holds all `values`, with a margin.
    pub(super) fn fit(scale: &Scale, values: impl Iterator<Item = f64>) -> Self {
        let [low, high] = values.map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([1.0; 2]);
        match scale {
            Scale::Names(names) => Self {
                logarithmic: false,
                range: [-0.5, names.len() as f64 - 0.5],
                ticks: names.iter().enumerate().map(|(place, name)| (place as f64, name.clone())).collect(),
            },
            Scale::Linear => Self::linear(low, high),
            Scale::Logarithmic => Self::logarithmic(low, high),
        }
    }

    fn linear(low: f64, high: f64) -> Self {
        let margin = if high - low > 1e-9 * high.abs() { 0.05 * (high - low) } else { 0.05 * high.abs().max(1.0) };
        let range = [low - margin, high + margin];
        let least_step = (range[1] - range[0]) / 7.0;
        let decade = 10f64.powf(least_step.log10().floor());
        let step = decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least_step).unwrap_or(10.0);
        let multiples = (range[0] / step).ceil() as i64..=(range[1] / step).floor() as i64;
        Self { logarithmic: false, range, ticks: multiples.map(|k| tick(k as f64 * step, step)).collect() }
    }

    fn logarithmic(low: f64, high: f64) -> Self {
        let range = [low.log10() - 0.2, high.log10() + 0.2];
        let factors: &[f64] = if range[1] - range[0] > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let decades = range[0].floor() as i32..=range[1].floor() as i32;
        let values = decades.flat_map(|decade| factors.iter().map(move |factor| factor * 10f64.powi(decade)));
        let shown = values.filter(|value| (range[0]..=range[1]).contains(&value.log10()));
        Self { logarithmic: true, range, ticks: shown.map(|value| tick(value, value)).collect() }
    }

    /// Where a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (if self.logarithmic { value.log10() } else { value } - self.range[0]) / (self.range[1] - self.range[0])
    }
}

/// A value with as many decimals as `step` needs.
fn tick(value: f64, step: f64) -> (f64, String) {
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    (value, format!("{value:.decimals$}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale, values: &[f64]) -> String {
        let ticks = Axis::fit(scale, values.iter().copied()).ticks;
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(&Scale::Linear, &[0.0, 0.93]), "0.0 0.2 0.4 0.6 0.8");
        assert_eq!(labels(&Scale::Linear, &[2710.0, 2955.0]), "2700 2750 2800 2850 2900 2950");
        assert_eq!(labels(&Scale::Logarithmic, &[0.012, 0.3]), "0.01 0.02 0.05 0.1 0.2");
    }

    #[test]
    fn a_lone_value_lies_in_the_middle() {
        for value in [0.0, 1e12] {
            assert_eq!(Axis::fit(&Scale::Linear, [value].into_iter()).share(value), 0.5);
        }
    }
}
