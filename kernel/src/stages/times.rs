//! What a walk needs of its times, and the original times as one kind of them.

use mombo_model::rows::{Row, Time, plus};
use mombo_model::{Job, Sample};

use super::tails::Ending;

/// Times in blocks of `N` scenarios, and the arithmetic on them.
pub(super) trait Times<const N: usize>: Send + Sync + 'static {
    /// What a lane holds.
    type Moment: Time;
    /// About the nanoseconds for one sublot on one machine.
    const VISIT_EFFORT: u64;

    fn scenarios(&self) -> usize;
    /// A job's times: a row for each machine, either once for all sublots or for each in turn.
    fn of(&self, block: usize, job: Job) -> &[Row<Self::Moment, N>];
    /// The changeover and setup of a machine before `job`, unless it is 0 in every scenario.
    fn changeover(&self, block: usize, machine: usize, previous: Option<Job>, job: Job)
    -> Option<Row<Self::Moment, N>>;
    fn release(&self, job: Job) -> Self::Moment;

    fn plus(&self, start: Row<Self::Moment, N>, amount: &Row<Self::Moment, N>) -> Row<Self::Moment, N>;
    /// When `amount` of work ends, which pauses in the machine's stops.
    fn work(&self, machine: usize, start: Row<Self::Moment, N>, amount: &Row<Self::Moment, N>) -> Row<Self::Moment, N>;
    /// The first moments from these on that lie in no stop of the machine.
    fn resume(&self, machine: usize, moments: Row<Self::Moment, N>) -> Row<Self::Moment, N>;

    /// In the sample's unit.
    fn floats(&self, moments: &Row<Self::Moment, N>) -> Row<f64, N>;
    /// The mean of a block's moments, in the sample's unit.
    fn mean(&self, block: usize, moments: &Row<Self::Moment, N>) -> f64;
    /// What a job's completions in a block come to.
    fn ending(&self, block: usize, job: Job, completions: &Row<Self::Moment, N>) -> Ending;
    /// A moment from here on, in the sample's unit, may have been cut short.
    fn limit(&self) -> f64;

    /// The lanes of a block that hold a scenario.
    #[inline(always)]
    fn lanes(&self, block: usize) -> usize {
        N.min(self.scenarios() - block * N)
    }
}

/// The original times, with the model's own arithmetic.
pub(super) struct Floats {
    sample: Sample,
    /// For each machine, how many uncertain changeovers those before it have.
    uncertain_before: Vec<usize>,
}

impl Floats {
    pub(super) fn new(sample: &Sample) -> Self {
        let (mut uncertain_before, mut count) = (Vec::new(), 0);
        for station in &sample.shop().rules().stations {
            uncertain_before.push(count);
            count += station.changeovers.as_ref().map_or(0, |matrix| matrix.uncertain().len());
        }
        Self { sample: sample.clone(), uncertain_before }
    }
}

/// `N` is 1 for a lone scenario, and otherwise a block of the sample.
impl<const N: usize> Times<N> for Floats {
    type Moment = f64;
    const VISIT_EFFORT: u64 = 2 + N as u64 / 4;

    #[inline(always)]
    fn scenarios(&self) -> usize {
        self.sample.scenarios()
    }

    #[inline(always)]
    fn of(&self, block: usize, job: Job) -> &[Row<f64, N>] {
        self.sample.job_times(block, job).rows
    }

    #[inline(always)]
    fn changeover(&self, block: usize, machine: usize, previous: Option<Job>, job: Job) -> Option<Row<f64, N>> {
        let draws = self.sample.job_times(block, job).changeovers;
        draws.between(self.sample.shop().rules(), machine, self.uncertain_before[machine], previous, job)
    }

    #[inline(always)]
    fn release(&self, job: Job) -> f64 {
        self.sample.shop().rules().release_of(job)
    }

    #[inline(always)]
    fn plus(&self, start: Row<f64, N>, amount: &Row<f64, N>) -> Row<f64, N> {
        plus(start, amount)
    }

    #[inline(always)]
    fn work(&self, machine: usize, start: Row<f64, N>, amount: &Row<f64, N>) -> Row<f64, N> {
        self.sample.shop().rules().stations[machine].calendar.work_in_lanes(start, amount)
    }

    #[inline(always)]
    fn resume(&self, machine: usize, moments: Row<f64, N>) -> Row<f64, N> {
        self.sample.shop().rules().stations[machine].calendar.resume_in_lanes(moments)
    }

    #[inline(always)]
    fn floats(&self, moments: &Row<f64, N>) -> Row<f64, N> {
        *moments
    }

    #[inline(always)]
    fn mean(&self, block: usize, moments: &Row<f64, N>) -> f64 {
        let lanes = Times::<N>::lanes(self, block);
        moments[..lanes].iter().sum::<f64>() / lanes as f64
    }

    #[inline(always)]
    fn ending(&self, block: usize, job: Job, completions: &Row<f64, N>) -> Ending {
        let due = self.sample.shop().rules().due_of(job).unwrap_or(f64::INFINITY);
        let (lanes, mut sums) = (Times::<N>::lanes(self, block), Ending::default());
        for &completion in &completions[..lanes] {
            sums.completion += completion;
            sums.tardiness += (completion - due).later(0.0);
            sums.late += f64::from(completion > due);
        }
        let count = lanes as f64;
        Ending { completion: sums.completion / count, tardiness: sums.tardiness / count, late: sums.late / count }
    }

    fn limit(&self) -> f64 {
        f64::INFINITY
    }
}
