//! Which machines of a dispatch are worth a look.
//!
//! A plan may need a round for each changeover of its crew. If each round looked at every machine, the work would grow
//! with the square of the stages. So a machine that cannot move sleeps, until the one that it waits for has moved.

const WORD: usize = u64::BITS as usize;

pub(super) struct Agenda {
    /// A bit for each machine.
    awake: Vec<u64>,
    /// For each machine, those that wait for it.
    sleepers: Vec<Vec<usize>>,
}

impl Agenda {
    /// All machines sleep until the first [`restart`](Self::restart).
    pub(super) fn new(machines: usize) -> Self {
        Self { awake: vec![0; machines.div_ceil(WORD)], sleepers: vec![Vec::new(); machines] }
    }

    /// Wakes every machine.
    pub(super) fn restart(&mut self) {
        for machine in 0..self.sleepers.len() {
            self.sleepers[machine].clear();
            self.wake(machine);
        }
    }

    /// The first machine from `start` on that is awake. It sleeps from now on.
    #[inline(always)]
    pub(super) fn take_from(&mut self, start: usize) -> Option<usize> {
        let mut wanted = u64::MAX << (start % WORD);
        for (index, word) in self.awake.iter_mut().enumerate().skip(start / WORD) {
            if *word & wanted != 0 {
                let bit = (*word & wanted).trailing_zeros() as usize;
                *word &= !(1 << bit);
                return Some(index * WORD + bit);
            }
            wanted = u64::MAX;
        }
        None
    }

    #[inline(always)]
    pub(super) fn wake(&mut self, machine: usize) {
        self.awake[machine / WORD] |= 1 << (machine % WORD);
    }

    /// `sleeper` is to be woken when `machine` has moved.
    #[inline(always)]
    pub(super) fn wait_for(&mut self, machine: usize, sleeper: usize) {
        self.sleepers[machine].push(sleeper);
    }

    #[inline(always)]
    pub(super) fn has_moved(&mut self, machine: usize) {
        while let Some(sleeper) = self.sleepers[machine].pop() {
            self.wake(sleeper);
        }
    }
}
