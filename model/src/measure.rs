//! The measures: the numbers that one order gives in one scenario. All that is particular to a measure is here.

use crate::rows::{Row, Time};
use crate::{Job, Rules};

/// Sums of decimal times carry rounding, so a job is not tardy by less than this share of the time until it is due.
const LEAST_TARDINESS: f64 = 1e-12;
/// A whole job rides on whether it counts as late, so that takes a wider margin.
const LEAST_LATENESS: f64 = 1e-9;

/// A number that one order gives in one scenario.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The last completion.
    Makespan,
    /// The weighted sum of the times by which jobs miss their due dates.
    Tardiness,
    /// The most by which any job misses its due date, whatever its weight; 0 if none does.
    MaxTardiness,
    /// The weights of the jobs that miss their due dates.
    Late,
    /// The weighted sum of the times from release to completion.
    Flowtime,
    /// All changeover and setup time, on all machines.
    Changeover,
}

/// What a measure is worked out from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// The last job's completion.
    LastCompletion,
    /// Every job's completion.
    Completions,
    /// The completions of the jobs that are late. A job that is on time changes nothing.
    LateJobs,
    /// The changeovers and setups between the jobs.
    Changeovers,
}

/// What a job's part in a measure depends on, apart from its completion.
#[derive(Debug, Clone, Copy)]
pub struct JobTerms {
    weight: f64,
    release: f64,
    /// Infinite if it has no date.
    due: f64,
}

impl JobTerms {
    /// Those of `job` under these rules.
    #[inline(always)]
    pub fn of(rules: &Rules, job: Job) -> Self {
        let due = rules.due_of(job).unwrap_or(f64::INFINITY);
        Self { weight: rules.weight_of(job), release: rules.release_of(job), due }
    }
}

struct Description {
    name: &'static str,
    /// `{job}` stands for what the reader calls a job.
    words: &'static str,
    basis: Basis,
    is_time: bool,
}

impl Measure {
    /// Every measure, in the order of the variants.
    pub const ALL: [Self; 6] =
        [Self::Makespan, Self::Tardiness, Self::MaxTardiness, Self::Late, Self::Flowtime, Self::Changeover];

    #[inline(always)]
    const fn description(self) -> Description {
        let (name, words, basis, is_time) = match self {
            Self::Makespan => ("makespan", "time to finish", Basis::LastCompletion, true),
            Self::Tardiness => ("tardiness", "total lateness", Basis::LateJobs, true),
            Self::MaxTardiness => ("max-tardiness", "longest lateness", Basis::LateJobs, true),
            Self::Late => ("late", "number of late {job}s", Basis::LateJobs, false),
            Self::Flowtime => ("flowtime", "total lead time", Basis::Completions, true),
            Self::Changeover => ("changeover", "changeover time", Basis::Changeovers, true),
        };
        Description { name, words, basis, is_time }
    }

    /// Takes one more job, which ends at `completions`, into the measure's `values` in `N` scenarios. They start at 0.
    ///
    /// The walk and the line engine both call this, the first on times and the second on ticks.
    #[doc(hidden)]
    #[inline(always)]
    pub fn add_job<const N: usize>(self, values: &mut Row<f64, N>, completions: &Row<f64, N>, job: JobTerms) {
        let JobTerms { weight, release, due } = job;
        let lanes = values.iter_mut().zip(completions);
        match self {
            Self::Makespan => lanes.for_each(|(last, &end)| *last = last.later(end)),
            Self::Tardiness => lanes.for_each(|(sum, &end)| *sum += weight * tardiness(end, due)),
            Self::MaxTardiness => lanes.for_each(|(most, &end)| *most = most.later(tardiness(end, due))),
            Self::Late => lanes.for_each(|(sum, &end)| *sum += if is_late(end, due) { weight } else { 0.0 }),
            Self::Flowtime => lanes.for_each(|(sum, &end)| *sum += weight * (end - release)),
            // No completion bears on it. Changeovers are added as they are made.
            Self::Changeover => {}
        }
    }

    /// The name that users write.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// What a planner calls it, if she calls a job `job`: "total lateness", or "number of late orders".
    pub fn words(self, job: &str) -> String {
        self.description().words.replace("{job}", job)
    }

    /// What it is worked out from.
    #[doc(hidden)]
    #[inline(always)]
    pub fn basis(self) -> Basis {
        self.description().basis
    }

    /// Whether it is a length of time, rather than a count.
    #[inline]
    pub fn is_time(self) -> bool {
        self.description().is_time
    }

    /// Whether it means nothing without due dates.
    #[inline]
    pub fn needs_due_dates(self) -> bool {
        self.basis() == Basis::LateJobs
    }
}

// A walk keeps each measure in the row of its variant's number.
const _: () = {
    let mut place = 0;
    while place < Measure::ALL.len() {
        assert!(Measure::ALL[place] as usize == place, "list every measure in Measure::ALL, in order");
        place += 1;
    }
};

/// By how much work that ends at `completion` misses `due`, or 0.
#[inline(always)]
fn tardiness(completion: f64, due: f64) -> f64 {
    // The margin goes by the date, so it is worked out once for all scenarios.
    let delay = completion - due;
    if delay > LEAST_TARDINESS * due { delay } else { 0.0 }
}

/// Whether work that ends at `completion` misses `due`.
#[inline(always)]
pub fn is_late(completion: f64, due: f64) -> bool {
    completion - due > LEAST_LATENESS * completion
}
