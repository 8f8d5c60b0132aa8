//! Runs jobs down the line, in one strip of scenarios.

use mombo_model::Job;
use mombo_model::rows::Row;
use mombo_model::walk::blocking::{advance, is_long_run};

use super::steps;
use super::strips::{IN_FLIGHT, Lane, Rows, STRIP, Strips};
use crate::vector::{Token, Vectors};

/// The departures of the sublot that ran last, and room for the next one's.
pub(super) struct Departures<K, T> {
    pub(super) token: K,
    leave: Rows<T>,
    spare: Rows<T>,
    machines: usize,
    effort: u64,
}

impl<K: Token + Vectors<T>, T: Lane> Departures<K, T> {
    /// Every wave loads and stores the departures, so long ones are cheaper. They fit 16 registers only if narrow.
    const LONGEST_WAVE: usize = match K::REGISTERS {
        16 => 6,
        32 => 3,
        _ => 2,
    };

    pub(super) fn new(token: K, machines: usize) -> Self {
        Self { token, leave: Rows::new(machines), spare: Rows::new(machines), machines, effort: 0 }
    }

    /// Runs one job after the departures `from`. `next` is what will be read after it.
    #[inline]
    pub(super) fn run<const MIRRORED: bool>(
        &mut self,
        from: &[Row<T, STRIP>],
        times: &[Row<T, STRIP>],
        sublots: u32,
        next: &[Row<T, STRIP>],
    ) -> &[Row<T, STRIP>] {
        self.advance::<MIRRORED>(Some(from), times, sublots, next);
        &self.leave
    }

    /// Runs a few jobs, given by their times and sublots, that together leave room in the lanes.
    #[inline]
    pub(super) fn run_block<'a>(
        &mut self,
        from: &[Row<T, STRIP>],
        jobs: impl Iterator<Item = (&'a [Row<T, STRIP>], u32)>,
    ) -> &[Row<T, STRIP>] {
        let mut from = Some(from);
        jobs.for_each(|(times, sublots)| self.advance::<false>(from.take(), times, sublots, &[]));
        &self.leave
    }

    /// Runs `jobs` after the offsets `head`. What is taken out of the offsets to make room is added to `base`.
    ///
    /// `ended` hears of each job, with the two rows whose sum is its completion.
    pub(super) fn run_all<'a>(
        &'a mut self,
        head: &'a [Row<T, STRIP>],
        jobs: &[Job],
        strips: &Strips<T>,
        strip: usize,
        base: &mut Row<T::Sum, STRIP>,
        mut ended: impl FnMut(Job, &Row<T::Sum, STRIP>, &Row<T, STRIP>),
    ) -> &'a [Row<T, STRIP>] {
        let (mut from, mut used) = (Some(head), 0);
        for (position, &job) in jobs.iter().enumerate() {
            let sublots = strips.sublots(job);
            used += u64::from(sublots);
            if used > strips.room {
                // This job could overflow the lanes. Only differences matter to the recurrence, so the first machine's
                // departure moves into the wide sum, and the offsets start from 0 again.
                steps::add(self.token, base, &self.leave[0]);
                steps::rebase(self.token, &self.leave, &mut self.spare);
                std::mem::swap(&mut self.leave, &mut self.spare);
                used = sublots.into();
            }
            let next = jobs.get(position + 1).map_or(&[][..], |&next| strips.times(strip, next));
            self.advance::<false>(from.take(), strips.times(strip, job), sublots, next);
            ended(job, base, &self.leave[self.machines - 1]);
        }
        self.effort += 100;
        from.unwrap_or(&self.leave)
    }

    #[inline(always)]
    fn advance<const MIRRORED: bool>(
        &mut self,
        mut from: Option<&[Row<T, STRIP>]>,
        times: &[Row<T, STRIP>],
        sublots: u32,
        mut next: &[Row<T, STRIP>],
    ) {
        self.effort += self.effort_of(sublots);
        if is_long_run(sublots, self.machines) {
            if let Some(from) = from {
                self.leave.copy_from_slice(from);
            }
            return self.token.vectorised(
                #[inline(always)]
                || advance::<T, STRIP, MIRRORED>(&mut self.leave, times, sublots),
            );
        }
        let most = self.machines.min(Self::LONGEST_WAVE) as u32;
        let mut left = sublots;
        while left > 0 {
            // Two like waves run faster than a long and a short one.
            let together = if left > most { most.min(left.div_ceil(2)) } else { left };
            let (from, to, next) = (from.take().unwrap_or(&self.leave), &mut *self.spare, std::mem::take(&mut next));
            macro_rules! wave {
                ($sublots:literal, $vectors:expr) => {
                    steps::wave::<K, T, $sublots, $vectors, MIRRORED>(self.token, from, times, to, next)
                };
            }
            match together {
                1 => wave!(1, IN_FLIGHT),
                _ if const { K::REGISTERS == 16 } => match together {
                    2 => wave!(2, 2),
                    3 => wave!(3, 2),
                    4 => wave!(4, 2),
                    5 => wave!(5, 2),
                    _ => wave!(6, 2),
                },
                3 if const { K::REGISTERS == 32 } => wave!(3, IN_FLIGHT),
                _ => wave!(2, IN_FLIGHT),
            }
            std::mem::swap(&mut self.leave, &mut self.spare);
            left -= together;
        }
    }

    pub(super) fn effort(&self) -> u64 {
        self.effort
    }

    #[inline]
    pub(super) fn effort_of(&self, sublots: u32) -> u64 {
        let rows = self.machines * ((sublots as usize).min(2 * self.machines) + 2);
        (rows * (STRIP / K::LANES) / 4 + 20) as u64
    }
}
