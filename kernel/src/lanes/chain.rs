//! The heads, or in the mirrored shop the tails, of the base order.
//!
//! A line forgets: a few jobs after a change, the departures are the old ones plus a constant for each scenario.
//! Heads are therefore kept as offsets, under the job that they follow, and are worked out again only until they
//! come out as they were. A move then costs about the same in a long order as in a short one.

use mombo_model::Job;
use mombo_model::rows::Row;

use super::departures::Departures;
use super::steps;
use super::strips::{Lane, Rows, STRIP, Strips};
use crate::vector::{Token, Vectors};

/// In place of the job before one that is not in the base.
const ABSENT: Job = Job::MAX;

pub(super) struct Chain<T: Lane, const MIRRORED: bool> {
    jobs: usize,
    machines: usize,
    /// By strip, job and machine: the job's departures less the first machine's. One more job is the empty line.
    offsets: Rows<T>,
    /// By strip and job: how long after the previous job it leaves the first machine. Heads only.
    strides: Rows<T>,
    /// By strip: the sum of the base's strides.
    totals: Rows<T::Sum>,
    /// The job that each job's offsets were worked out behind.
    before: Vec<Job>,
    next_before: Vec<Job>,
}

impl<T: Lane, const MIRRORED: bool> Chain<T, MIRRORED> {
    pub(super) fn new(strips: &Strips<T>) -> Self {
        let Strips { jobs, machines, count, .. } = *strips;
        Self {
            jobs,
            machines,
            offsets: Rows::new(count * (jobs + 1) * machines),
            strides: Rows::new(if MIRRORED { 0 } else { count * jobs }),
            totals: Rows::new(count),
            before: vec![ABSENT; jobs],
            next_before: vec![ABSENT; jobs],
        }
    }

    /// The offsets after `job`, or those of the empty line.
    #[inline(always)]
    pub(super) fn after(&self, strip: usize, job: Option<Job>) -> &[Row<T, STRIP>] {
        &self.offsets[self.place(strip, job.map_or(self.jobs, usize::from))..][..self.machines]
    }

    #[inline(always)]
    pub(super) fn stride(&self, strip: usize, job: Job) -> &Row<T, STRIP> {
        &self.strides[strip * self.jobs + usize::from(job)]
    }

    pub(super) fn total_stride(&self, strip: usize) -> &Row<T::Sum, STRIP> {
        &self.totals[strip]
    }

    #[inline(always)]
    fn place(&self, strip: usize, job: usize) -> usize {
        (strip * (self.jobs + 1) + job) * self.machines
    }

    /// Brings the offsets up to date with `order`.
    pub(super) fn follow<K: Token + Vectors<T>>(
        &mut self,
        order: impl Iterator<Item = Job> + Clone,
        strips: &Strips<T>,
        departures: &mut Departures<K, T>,
    ) {
        let token = departures.token;
        let pairs = std::iter::once(self.jobs as Job).chain(order.clone()).zip(order);
        self.next_before.fill(ABSENT);
        pairs.clone().for_each(|(before, job)| self.next_before[usize::from(job)] = before);
        for job in 0..if MIRRORED { 0 } else { self.jobs } {
            if self.next_before[job] == ABSENT && self.before[job] != ABSENT {
                (0..strips.count).for_each(|strip| self.set_stride(token, strip, job, &[T::default(); STRIP]));
            }
        }
        for strip in 0..strips.count {
            let mut changed = false;
            let mut pairs = pairs.clone().peekable();
            while let Some((before, job)) = pairs.next() {
                // A job's offsets depend only on those before it. If it follows the same job as last time, and that
                // one's came out as they were, so will its own.
                if !changed && self.before[usize::from(job)] == before {
                    continue;
                }
                let next = pairs.peek().map_or(&[][..], |&(_, next)| strips.times(strip, next));
                let leave = departures.run::<MIRRORED>(
                    self.after(strip, Some(before)),
                    strips.times(strip, job),
                    strips.sublots(job),
                    next,
                );
                if !MIRRORED {
                    self.set_stride(token, strip, job.into(), &leave[0]);
                }
                let place = self.place(strip, job.into());
                changed = steps::update(token, leave, &mut self.offsets[place..][..self.machines]);
            }
        }
        std::mem::swap(&mut self.before, &mut self.next_before);
    }

    #[inline(always)]
    fn set_stride(&mut self, token: impl Token, strip: usize, job: usize, stride: &Row<T, STRIP>) {
        steps::replace(token, &mut self.totals[strip], &mut self.strides[strip * self.jobs + job], stride);
    }
}
