//! How one processing time varies.

use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, Gamma, StandardNormal};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::limits::{self, check_time};

/// The distribution of one job's time on one machine. A [`Recipe`](crate::Recipe) holds checked ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the distributions' usual parameters")]
pub enum Law {
    /// Always this time.
    Fixed(f64),
    /// Anywhere between the two, evenly.
    Uniform { low: f64, high: f64 },
    /// A whole number between the two, both included, evenly.
    Whole {
        #[serde(deserialize_with = "whole")]
        low: u32,
        #[serde(deserialize_with = "whole")]
        high: u32,
    },
    /// Between `low` and `high`, most often near `likely`.
    Triangular { low: f64, likely: f64, high: f64 },
    /// Normal; a negative draw is drawn again.
    Normal { mean: f64, sd: f64 },
    /// Lognormal, by the mean and deviation of the time itself.
    LogNormal { mean: f64, sd: f64 },
    /// Gamma, by its mean and deviation.
    Gamma { mean: f64, sd: f64 },
    /// Exponential.
    Exponential { mean: f64 },
    /// One of these measured times, each as likely as the others.
    Measured(Arc<[f64]>),
}

impl From<f64> for Law {
    fn from(time: f64) -> Self {
        Self::Fixed(time)
    }
}

/// `2.0` will do, since many programs write every number so.
fn whole<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    let number = f64::deserialize(deserializer)?;
    let refuse = || serde::de::Error::custom(format_args!("{number} is not a whole number from 0 to {}", u32::MAX));
    (f64::from(number as u32) == number).then_some(number as u32).ok_or_else(refuse)
}

impl Law {
    /// Checks the parameters.
    pub fn check(&self) -> Result<(), Error> {
        let rising = |times: &[f64]| {
            times.iter().try_for_each(|&time| check_time(time))?;
            match times.windows(2).find(|pair| pair[0] > pair[1]) {
                Some(pair) => Err(Error::new(
                    format!("{} comes before {}, which is less", pair[0], pair[1]),
                    "write the times from the lowest to the highest",
                )),
                None => Ok(()),
            }
        };
        match *self {
            Self::Fixed(time) | Self::Exponential { mean: time } => check_time(time),
            Self::Uniform { low, high } => rising(&[low, high]),
            Self::Whole { low, high } => rising(&[low.into(), high.into()]),
            Self::Triangular { low, likely, high } => rising(&[low, likely, high]),
            Self::Normal { mean, sd } | Self::LogNormal { mean, sd } | Self::Gamma { mean, sd } => {
                check_time(mean).and(check_time(sd))?;
                if sd > 1000.0 * mean {
                    let cause = format!("a deviation of {sd} is more than 1000 times the mean of {mean}");
                    return Err(Error::new(cause, "write the mean first and the deviation second"));
                }
                Ok(())
            }
            Self::Measured(ref times) if times.is_empty() => {
                Err(Error::new("there are no measured times", "give at least one"))
            }
            Self::Measured(ref times) => times.iter().try_for_each(|&time| check_time(time)),
        }
    }

    /// The mean time.
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Fixed(time) => time,
            Self::Uniform { low, high } => (low + high) / 2.0,
            Self::Whole { low, high } => (f64::from(low) + f64::from(high)) / 2.0,
            Self::Triangular { low, likely, high } => (low + likely + high) / 3.0,
            Self::Normal { mean, sd } if sd > 0.0 => {
                // Drawing again below zero raises the mean by the inverse Mills ratio.
                let z = mean / sd;
                let density = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt();
                mean + sd * density / (libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0)
            }
            Self::Normal { mean, .. }
            | Self::LogNormal { mean, .. }
            | Self::Gamma { mean, .. }
            | Self::Exponential { mean } => mean,
            Self::Measured(ref times) => times.iter().sum::<f64>() / times.len() as f64,
        }
    }

    /// The one time that every draw gives, if there is only one.
    pub fn fixed(&self) -> Option<f64> {
        match *self {
            Self::Fixed(time) => Some(time),
            Self::Uniform { low, high } | Self::Triangular { low, high, .. } => (low == high).then_some(low),
            Self::Whole { low, high } => (low == high).then_some(low.into()),
            Self::Normal { mean, sd } | Self::LogNormal { mean, sd } | Self::Gamma { mean, sd } => {
                (sd <= mean * 1e-12).then_some(mean)
            }
            Self::Exponential { mean } => (mean == 0.0).then_some(0.0),
            Self::Measured(ref times) => times.first().copied().filter(|first| times.iter().all(|time| time == first)),
        }
    }

    /// The law of the same times, each multiplied by `factor`.
    #[doc(hidden)]
    pub fn scaled(&self, factor: f64) -> Self {
        match *self {
            Self::Fixed(time) => Self::Fixed(factor * time),
            Self::Uniform { low, high } => Self::Uniform { low: factor * low, high: factor * high },
            Self::Whole { low, high } => Self::Uniform { low: factor * f64::from(low), high: factor * f64::from(high) },
            Self::Triangular { low, likely, high } => {
                Self::Triangular { low: factor * low, likely: factor * likely, high: factor * high }
            }
            Self::Normal { mean, sd } => Self::Normal { mean: factor * mean, sd: factor * sd },
            Self::LogNormal { mean, sd } => Self::LogNormal { mean: factor * mean, sd: factor * sd },
            Self::Gamma { mean, sd } => Self::Gamma { mean: factor * mean, sd: factor * sd },
            Self::Exponential { mean } => Self::Exponential { mean: factor * mean },
            Self::Measured(ref times) => Self::Measured(times.iter().map(|time| factor * time).collect()),
        }
    }

    /// One draw.
    #[inline(always)]
    pub(crate) fn draw_one<R: Rng>(&self, rng: &mut R) -> f64 {
        let mut time = [0.0];
        self.draw(rng, &mut time);
        time[0]
    }

    /// Fills `times` with draws. It is inlined so that a lone draw, as of each failure and repair, needs no loop.
    #[inline(always)]
    pub(crate) fn draw<R: Rng>(&self, rng: &mut R, times: &mut [f64]) {
        if let Some(time) = self.fixed() {
            return times.fill(time);
        }
        match *self {
            Self::Fixed(time) => times.fill(time),
            Self::Uniform { low, high } => times.fill_with(|| low + (high - low) * rng.random::<f64>()),
            Self::Whole { low, high } => times.fill_with(|| rng.random_range(low..=high).into()),
            Self::Triangular { low, likely, high } => {
                let (span, peak) = (high - low, (likely - low) / (high - low));
                times.fill_with(|| rng.random());
                for time in times {
                    let (rising, falling) = ((*time * peak).sqrt(), ((1.0 - *time) * (1.0 - peak)).sqrt());
                    *time = low + span * if *time < peak { rising } else { 1.0 - falling };
                }
            }
            Self::Normal { mean, sd } => times.fill_with(|| {
                loop {
                    let time = mean + sd * coarse(StandardNormal.sample(rng));
                    if time >= 0.0 {
                        break time.min(limits::TIME);
                    }
                }
            }),
            Self::LogNormal { mean, sd } => {
                let variance = libm::log1p((sd / mean) * (sd / mean));
                let factor = |z| libm::exp(variance.sqrt() * coarse(z) - variance / 2.0);
                times.fill_with(|| (mean * factor(StandardNormal.sample(rng))).min(limits::TIME));
            }
            Self::Gamma { mean, sd } => {
                let shape = (mean / sd) * (mean / sd);
                let gamma = Gamma::new(shape, 1.0 / shape).expect("`check` and `fixed` keep the shape finite");
                times.fill_with(|| (mean * coarse(gamma.sample(rng))).min(limits::TIME));
            }
            Self::Exponential { mean } => times.fill_with(|| (mean * coarse(Exp1.sample(rng))).min(limits::TIME)),
            Self::Measured(ref measured) => times.fill_with(|| measured[rng.random_range(0..measured.len())]),
        }
    }
}

/// `rand_distr` uses the platform's `exp` and `ln`, whose last bits differ between platforms; this drops them.
fn coarse(draw: f64) -> f64 {
    f64::from(draw as f32)
}
