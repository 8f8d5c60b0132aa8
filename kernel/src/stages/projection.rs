//! Tells part-way through a walk that a move is hopeless.
//!
//! A sum over the jobs has no exact tail. But behind the stretch that a move has changed, the jobs come as they did in
//! the base, only later or earlier. If the last few all came later, the rest will too, and the base says what that
//! costs: the weight of the jobs that are still to come and are late.

/// The shifts of so many completions are looked at.
const RECENT: usize = 4;
/// The shift of the jobs to come is taken to lie this far from the least of those towards their mean.
const TOWARDS_MEAN: f64 = 0.5;
/// A delay fades, wherever a machine has slack. This share of it is counted on.
const LASTING: f64 = 0.7;

/// What one unit of each measure's mean costs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Weights {
    pub makespan: f64,
    pub tardiness: f64,
    pub flowtime: f64,
}

/// How a job ends, on average over a block's scenarios.
#[derive(Clone, Copy, Default)]
pub(super) struct Ending {
    pub(super) completion: f64,
    pub(super) tardiness: f64,
    /// The share of the scenarios in which it is late.
    pub(super) late: f64,
}

/// The jobs that end behind one in the base: their weight, and that of those which are late.
#[derive(Clone, Copy, Default)]
pub(super) struct Remainder {
    weight: f64,
    late_weight: f64,
}

impl Remainder {
    pub(super) fn add(&mut self, weight: f64, ending: Ending) {
        self.weight += weight;
        self.late_weight += weight * ending.late;
    }
}

/// Follows one walk.
pub(super) struct Projection {
    weights: Weights,
    /// The greatest rise in cost that is of any use.
    limit: f64,
    /// The rise that the jobs so far have caused.
    rise: f64,
    shifts: [f64; 16],
    /// The jobs that have ended behind the changed stretch.
    count: usize,
}

impl Projection {
    pub(super) fn new(weights: Weights, limit: f64) -> Self {
        Self { weights, limit, rise: 0.0, shifts: [0.0; 16], count: 0 }
    }

    /// A job of this weight has ended.
    #[inline(always)]
    pub(super) fn add(&mut self, weight: f64, before: Ending, now: Ending) {
        let Weights { tardiness, flowtime, .. } = self.weights;
        let (later, tardier) = (now.completion - before.completion, now.tardiness - before.tardiness);
        self.rise += weight * (tardiness * tardier + flowtime * later);
    }

    /// The same job has ended so much later, behind the changed stretch. Gives the projected rise if that is too much.
    #[inline(always)]
    pub(super) fn excess(&mut self, shift: f64, remainder: Remainder) -> Option<f64> {
        let recent = RECENT;
        self.shifts[self.count % recent] = shift;
        self.count += 1;
        if self.count < recent {
            return None;
        }
        let least = self.shifts[..recent].iter().copied().fold(f64::INFINITY, |a, b| if b < a { b } else { a });
        let mean = self.shifts[..recent].iter().sum::<f64>() / recent as f64;
        let shift = least + TOWARDS_MEAN * (mean - least);
        let Weights { makespan, tardiness, flowtime } = self.weights;
        let slope = makespan + tardiness * remainder.late_weight + flowtime * remainder.weight;
        let rise = self.rise + slope * if shift > 0.0 { LASTING * shift } else { shift };
        (rise > self.limit).then_some(rise)
    }
}
