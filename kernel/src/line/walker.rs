//! Takes jobs down a general line in one block of scenarios, and adds up their measures.

use mombo_model::rows::Rows;
use mombo_model::{Basis, Goal, Job, JobTerms, Measure};

use super::tick::{LANES, Lanes, Tick, add, latest, subtract};
use super::times::Times;

/// A head or a tail, with what belongs to it.
pub(super) struct Walker<T> {
    rows: Rows<T, LANES>,
    /// The number of the sublot at its open end. A tail counts down from 0.
    number: u32,
    /// The job at its open end.
    job: Option<Job>,
    /// The latest release of its jobs, on the clock.
    released: f64,
    /// For each of the [`summed`] measures: its value so far.
    pub(super) sums: Vec<Lanes<f64>>,
}

/// The one or two measures of a goal that every job's completion can bear on, or none.
pub(super) fn summed(goal: Goal) -> Vec<Measure> {
    let is_summed = |measure: &Measure| match measure.basis() {
        Basis::Completions | Basis::LateJobs => true,
        Basis::LastCompletion | Basis::Changeovers => false,
    };
    let mut measures: Vec<_> = goal.criteria().map(|criterion| criterion.measure).filter(is_summed).collect();
    measures.dedup();
    measures
}

/// How much later and earlier than another a head is, in each scenario. One of the two is 0.
pub(super) struct Shift<T>(Lanes<T>, Lanes<T>);

impl<T: Tick> Shift<T> {
    #[inline(always)]
    pub(super) fn between(old: &Lanes<T>, new: &Lanes<T>) -> Self {
        Self(subtract(*new, old), subtract(*old, new))
    }

    #[inline(always)]
    pub(super) fn of(&self, row: &Lanes<T>) -> Lanes<T> {
        subtract(add(*row, &self.0), &self.1)
    }
}

impl<T: Tick> Walker<T> {
    /// An empty line, with room for so many sums.
    pub(super) fn new(times: &Times<T>, sums: usize) -> Self {
        Self {
            rows: Rows::new(times.machines.rows),
            number: 0,
            job: None,
            released: 0.0,
            sums: vec![[0.0; LANES]; sums],
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.rows) + size_of_val(&*self.sums)
    }

    /// Goes on from where `other` stands.
    #[inline(always)]
    pub(super) fn resume(&mut self, other: &Self) {
        self.rows.copy_from_slice(&other.rows);
        self.sums.copy_from_slice(&other.sums);
        (self.number, self.job, self.released) = (other.number, other.job, other.released);
    }

    /// Goes on from where `other` would stand after a shift, but with its own sums.
    #[inline(always)]
    pub(super) fn resume_shifted(&mut self, other: &Self, shift: &Shift<T>) {
        for (row, other) in self.rows.iter_mut().zip(&*other.rows) {
            *row = shift.of(other);
        }
        (self.number, self.job) = (other.number, other.job);
    }

    /// The completion of the last job, in working time.
    #[inline(always)]
    pub(super) fn completion(&self, times: &Times<T>) -> &Lanes<T> {
        &self.rows[times.machines.completion(self.number)]
    }

    /// Takes a job's sublots down the line. Gives how many there are.
    #[inline(always)]
    pub(super) fn run(&mut self, times: &Times<T>, block: usize, job: Job, measures: &[Measure]) -> u32 {
        self.change(times, block, job);
        let (rows, release) = (times.of(block, job), times.dates[usize::from(job)].release);
        let (head, machines, mut next) = (&mut *self.rows, times.shop.machines(), 0);
        let sublots = times.shop.sublots()[usize::from(job)];
        for number in self.number..self.number + sublots {
            times.machines.pass(head, number, release, &rows[next..]);
            next = if next + machines == rows.len() { 0 } else { next + machines };
        }
        (self.number, self.job) = (self.number + sublots, Some(job));
        self.released = self.released.max(times.shop.rules().release_of(job));
        if !measures.is_empty() {
            self.count(times, job, &self.completion(times).clone(), measures);
        }
        sublots
    }

    /// Puts a job in front of a tail. Gives its sublots.
    #[inline(always)]
    pub(super) fn run_back(&mut self, times: &Times<T>, block: usize, job: Job) -> u32 {
        let tail = &mut *self.rows;
        if let Some(next) = self.job {
            times.changeovers.for_each(
                times.shop.rules(),
                block,
                (Some(job), next),
                #[inline(always)]
                |machine, needed| times.machines.change_back(tail, self.number, machine, needed),
            );
        }
        let (rows, release) = (times.of(block, job), times.dates[usize::from(job)].release);
        let (machines, sublots, mut end) = (times.shop.machines(), times.shop.sublots()[usize::from(job)], rows.len());
        for _ in 0..sublots {
            self.number = self.number.wrapping_sub(1);
            times.machines.pass_back(tail, self.number, release, &rows[end - machines..end]);
            end = if end == machines { rows.len() } else { end - machines };
        }
        (self.job, self.released) = (Some(job), self.released.max(times.shop.rules().release_of(job)));
        sublots
    }

    /// The makespan of this head with `tail` behind it, in working time. The head is used up.
    #[inline(always)]
    pub(super) fn join(&mut self, times: &Times<T>, block: usize, tail: &Self) -> Lanes<T> {
        let Some(next) = tail.job else { return *self.completion(times) };
        self.change(times, block, next);
        self.released = self.released.max(tail.released);
        times.machines.join((&self.rows, self.number), (&tail.rows, tail.number))
    }

    /// A completion as a moment on the clock.
    #[inline(always)]
    pub(super) fn clock(&self, times: &Times<T>, completion: &Lanes<T>) -> Lanes<f64> {
        times.shifts.clock(completion, self.released)
    }

    /// Adds what a job that ends at `completion` adds to each of the `measures`, as the model's walk does.
    #[inline(always)]
    pub(super) fn count(&mut self, times: &Times<T>, job: Job, completion: &Lanes<T>, measures: &[Measure]) {
        let rules = times.shop.rules();
        let due = rules.due_of(job).unwrap_or(f64::INFINITY);
        // Mapping completions onto the clock is dear, and in a good order most jobs are on time in every scenario.
        let may_be_late =
            f64::from(latest(completion)) > times.dates[usize::from(job)].working_due || self.released > due;
        if !may_be_late && measures.iter().all(|measure| measure.basis() == Basis::LateJobs) {
            return;
        }
        for (sums, measure) in self.sums.iter_mut().zip(measures) {
            // A function of its own. Inlined, every measure that there is would be worked out before the loop.
            times.kernel.vectorised(
                #[inline(always)]
                || measure.add_job(sums, &times.shifts.clock(completion, self.released), JobTerms::of(rules, job)),
            );
        }
    }

    #[inline(always)]
    fn change(&mut self, times: &Times<T>, block: usize, job: Job) {
        let head = &mut *self.rows;
        times.changeovers.for_each(
            times.shop.rules(),
            block,
            (self.job, job),
            #[inline(always)]
            |machine, needed| times.machines.change(head, self.number, machine, needed),
        );
    }
}
