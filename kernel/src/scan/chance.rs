//! Fits an outline to the scenarios that it stands for.

use mombo_model::{Goal, Job, MeanStd, Order, Outcomes, Sample};

use super::outline::{Outline, open_until};

/// Beyond these, the outline is too unlike the line for a stretch to mend it.
const LEAST_STRETCH: f64 = 0.8;
const MOST_STRETCH: f64 = 3.0;
/// The times that the stretch is corrected. Changeovers and releases do not stretch, so once is not enough.
const ROUNDS: usize = 3;

/// What chance, and all else that an outline leaves out, does to a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Chance {
    /// Work takes so many times as long.
    pub(super) stretch: f64,
    /// The variance of a completion, for each unit of time until then.
    pub(super) spread: f64,
}

impl Chance {
    /// The mean times as they are.
    pub const NONE: Self = Self { stretch: 1.0, spread: 0.0 };

    /// So that the jobs of `order` end as late on the outline of `means` as they do in `sample`, on average.
    ///
    /// A sublot waits for the later of two random moments, and the mean of a maximum is above the maximum of the means.
    /// So a line on mean times is too quick, and would keep dates that the real one misses.
    pub fn of(sample: &Sample, means: &Sample, order: &Order) -> Self {
        let mut outline = Outline::new(means, Self::NONE);
        let mut outcomes = [Outcomes::new(Goal::STEADY).with_completions(order.len())];
        let _ = sample.walk(&[order.clone().into()], &mut outcomes, &mut ());
        let worked = |moment: f64| open_until(&outline.clock, moment);
        let real: f64 = outcomes[0].completions().iter().map(|ends| worked(MeanStd::of(ends).mean)).sum();
        let ends: Vec<f64> = outcomes[0].makespans().iter().map(|&end| worked(end)).collect();
        let MeanStd { mean, std } = MeanStd::of(&ends);
        if mean <= 0.0 || outline.is_exact && sample.scenarios() == 1 {
            return Self::NONE;
        }
        let mut chance = Self { stretch: 1.0, spread: std * (std / mean) };
        for round in 0..ROUNDS {
            if round > 0 {
                outline = Outline::new(means, chance);
            }
            chance.stretch = (chance.stretch * real / completions(&outline, order)).clamp(LEAST_STRETCH, MOST_STRETCH);
        }
        chance
    }
}

/// The sum of the jobs' completions.
fn completions(outline: &Outline, order: &[Job]) -> f64 {
    let (mut free, mut before) = (vec![[0]; outline.stages()], None);
    let complete = |&job: &Job| {
        outline.change(&mut free, before.replace(job), job);
        f64::from(outline.run(&mut free, job)[0])
    };
    order.iter().map(complete).sum::<f64>().max(1.0) * outline.tick
}
