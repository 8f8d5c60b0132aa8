//! Several islands on the threads of one machine.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use mombo_model::{Sequencing, Values};
use rayon::prelude::*;

use crate::arrangement::Arrangement;
use crate::{Algorithm, Archive, Budget, GainLog, Island, Problem, Shard, StepStatus};

/// An island exchanges members about this often in a run, within the bounds below.
const EXCHANGES: u64 = 128;
const LEAST_TURN_SECONDS: f64 = 0.001;
const MOST_TURN_SECONDS: f64 = 0.2;
const LEAST_TURN_EVALUATIONS: u64 = 100;
const MOST_TURN_EVALUATIONS: u64 = 200_000;

/// Islands that search side by side, and exchange members through a common archive, and gains through a log.
///
/// Under a budget of time, none waits for another. Under one of evaluations they exchange in lockstep, which gives
/// the same front whatever the number of threads.
pub struct Archipelago {
    islands: Vec<Island>,
    shared_archive: Archive<Arrangement>,
    gains: GainLog,
    /// Each island's bookmark in that log.
    gains_read: Vec<u64>,
    capacity: usize,
    /// Each island's evaluations at the end of the last lockstep.
    lockstep_end: u64,
}

impl Archipelago {
    /// `islands` islands, and at least one.
    pub fn new(problem: &Problem, algorithm: &Algorithm, seed: u64, islands: usize) -> Self {
        let island = |index: usize| {
            let mut island = Island::new(problem, algorithm, seed, index as u64);
            island.set_shard(Shard::new(index, islands).unwrap_or_default());
            island
        };
        let islands: Vec<Island> = (0..islands.max(1)).map(island).collect();
        let (gains, gains_read) = (GainLog::default(), vec![0; islands.len()]);
        let capacity = algorithm.archive_capacity();
        Self { islands, shared_archive: Archive::with_capacity(capacity), gains, gains_read, capacity, lockstep_end: 0 }
    }

    /// Gives every island these orders to start from. They cost the budget nothing.
    pub fn start_from(&mut self, orders: &[Sequencing]) {
        if !orders.is_empty() {
            // The first prices them for all.
            self.islands[0].receive(orders);
            let mut priced = Archive::with_capacity(self.capacity);
            self.islands.iter_mut().for_each(|island| island.exchange(&mut priced));
        }
    }

    /// Searches on the current rayon pool for a while: briefly at first, and later for up to a fifth of a second.
    ///
    /// `clock` gives the seconds spent so far, or nothing to stop at once.
    pub fn epoch(&mut self, budget: Budget, clock: &(impl Fn() -> Option<f64> + Sync)) -> StepStatus {
        match budget {
            Budget::Seconds(limit) => self.run_timed(limit, clock),
            Budget::Evaluations(limit) => self.run_lockstep(limit, clock),
        }
    }

    /// Each thread takes the island that has waited longest, steps it for a turn, and has it exchange with the shared archive.
    fn run_timed(&mut self, limit: f64, clock: &(impl Fn() -> Option<f64> + Sync)) -> StepStatus {
        let Some(start) = clock() else { return StepStatus::Running };
        let end = limit.min(start + (start / 2.0).clamp(LEAST_TURN_SECONDS, MOST_TURN_SECONDS));
        let turns = self.islands.len().div_ceil(rayon::current_num_threads()) as f64;
        let turn = (limit / EXCHANGES as f64).clamp(LEAST_TURN_SECONDS, MOST_TURN_SECONDS).min(end - start) / turns;
        let queue = Mutex::new(VecDeque::from_iter(self.islands.iter_mut().zip(&mut self.gains_read)));
        let shared = Mutex::new((&mut self.shared_archive, &mut self.gains));
        rayon::broadcast(|_| {
            while let Some(begun) = clock().filter(|&now| now < end) {
                let Some((island, read)) = lock(&queue).pop_front() else { break };
                let mut now = Some(begun);
                while now.is_some_and(|now| island.step(Budget::Seconds(limit), now) == StepStatus::Running) {
                    now = clock().filter(|&now| now < end.min(begun + turn));
                }
                {
                    let (archive, gains) = &mut *lock(&shared);
                    island.exchange(archive);
                    gains.add(island.take_gains());
                    island.hear(gains.news(read));
                }
                if !island.is_finished() {
                    lock(&queue).push_back((island, read));
                }
            }
        });
        self.status(clock().is_some_and(|now| now >= limit))
    }

    /// Every island goes on to the same number of evaluations, and then each exchanges with the shared archive in its turn.
    fn run_lockstep(&mut self, limit: u64, clock: &(impl Fn() -> Option<f64> + Sync)) -> StepStatus {
        let count = self.islands.len();
        self.lockstep_end += (self.lockstep_end / 2)
            .min(limit / count as u64 / EXCHANGES)
            .clamp(LEAST_TURN_EVALUATIONS, MOST_TURN_EVALUATIONS);
        self.islands.par_iter_mut().enumerate().with_max_len(1).for_each(|(index, island)| {
            let budget = Budget::Evaluations(limit).share(index, count);
            while clock().is_some() && island.step_until(budget, 0.0, self.lockstep_end) == StepStatus::Running {}
        });
        // Twice round, so that the first also hears from the last.
        for index in (0..count).chain(0..count - 1) {
            self.islands[index].exchange(&mut self.shared_archive);
        }
        self.islands.iter_mut().for_each(|island| self.gains.add(island.take_gains()));
        // In lockstep all bookmarks stand in one place, so the news is sorted once for all.
        let mut read = self.gains_read[0];
        let news = self.gains.news(&mut read);
        self.gains_read.fill(read);
        self.islands.iter_mut().for_each(|island| island.hear(news.clone()));
        self.status(self.lockstep_end >= limit.div_ceil(count as u64) && clock().is_some())
    }

    fn status(&self, is_spent: bool) -> StepStatus {
        if self.is_proved() || self.islands.iter().all(Island::is_finished) {
            StepStatus::Finished
        } else if is_spent {
            StepStatus::Spent
        } else {
            StepStatus::Running
        }
    }

    /// Whether an island has priced every order, so that no other front is better on the searched scenarios.
    pub fn is_proved(&self) -> bool {
        self.islands.iter().any(Island::is_proved)
    }

    /// The evaluations of all islands.
    pub fn evaluations(&self) -> u64 {
        self.islands.iter().map(Island::evaluations).sum()
    }

    /// The figures of every island's archive, unmerged.
    pub fn points(&self) -> impl Iterator<Item = Values> + '_ {
        self.islands.iter().flat_map(Island::points)
    }

    /// The merged front.
    pub fn front(&self) -> Archive {
        // On the way, a merge could run out of room and drop a member of the proved front.
        if let Some(island) = self.islands.iter().find(|island| island.is_proved()) {
            return island.archive();
        }
        // Islands hold much the same members, and lists are dear to write out, so they are merged first.
        let mut birds = Archive::with_capacity(self.capacity);
        self.islands.iter().for_each(|island| island.offer_to(&mut birds));
        self.islands[0].published(&birds)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
