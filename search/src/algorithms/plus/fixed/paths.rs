//! The soft length of all paths through one machine's list.
//!
//! The makespan is the longest path through a plan's operations. A good plan has many paths of nearly that length, and
//! shortening one of them gains nothing that the makespan shows. The **soft maximum** `w·ln(exp(a/w) + exp(b/w))` is
//! the greater of two lengths, plus up to `0.69 w` if the other is close. It is associative, and sums distribute over
//! it, as they do over the maximum. So heads and tails work as ever, and give a length that every nearly critical path
//! adds to.

use mombo_model::Job;

/// A length, in ticks.
pub(super) type Length = i32;

/// A plan starts out with this makespan. The other two leave room to add up all the lengths that one move meets.
pub(super) const START: Length = 1 << 26;
/// The time of a job on a machine that it cannot use. No plan that is kept is so long.
pub(super) const TOO_LONG: Length = 1 << 27;
const NO_PATH: Length = -(1 << 28);

/// The soft maximum is looked up for differences of up to so many widths, in a table of this size.
const WIDTHS: f64 = 8.0;
const ENTRIES: usize = 1024;

pub(super) struct SoftMax {
    /// What is added to the greater length, by the difference without its low bits. The last entry is 0.
    bonuses: Box<[Length; ENTRIES]>,
    low_bits: u32,
}

impl SoftMax {
    /// With a `width` in ticks.
    pub(super) fn new(width: f64) -> Self {
        let step = ((width * WIDTHS / ENTRIES as f64).ceil() as u32).next_power_of_two();
        let (mut bonuses, mut share) = (Box::new([0; ENTRIES]), 1.0);
        let decay = libm::exp(-f64::from(step) / width);
        for bonus in &mut bonuses[..ENTRIES - 1] {
            *bonus = (width * libm::log1p(share)) as Length;
            share *= decay;
        }
        Self { bonuses, low_bits: step.ilog2() }
    }

    #[inline(always)]
    pub(super) fn of(&self, a: Length, b: Length) -> Length {
        a.max(b) + self.bonuses[((a.abs_diff(b) >> self.low_bits) as usize).min(ENTRIES - 1)]
    }

    pub(super) fn of_all(&self, lengths: impl Iterator<Item = Length>) -> Length {
        lengths.fold(NO_PATH, |all, length| self.of(all, length))
    }

    /// The paths through a list that is made of these two parts.
    #[inline(always)]
    pub(super) fn join(&self, front: Part, back: Part) -> Length {
        self.of(self.of(front.closed, back.closed), front.open + back.open)
    }
}

/// The paths through the first few jobs of a list, or the last few.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// Those that go on into the rest of the list, as far as they have come.
    pub(super) open: Length,
    /// The whole paths that meet no other job of the list.
    closed: Length,
}

impl Part {
    pub(super) const EMPTY: Self = Self { open: NO_PATH, closed: NO_PATH };
}

/// A machine, and what the other stages mean for each job on it.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) soft: &'a SoftMax,
    /// The paths up to its arrival, its time here, and the paths from when it is done.
    pub(super) heads: &'a [Length],
    pub(super) times: &'a [Length],
    pub(super) tails: &'a [Length],
}

impl Setting<'_> {
    /// The front of a list, with `jobs` behind it.
    #[inline(always)]
    pub(super) fn extend(self, front: Part, jobs: &[Job]) -> Part {
        jobs.iter().fold(front, |front, &job| self.add(front, job))
    }

    #[inline(always)]
    fn add(self, part: Part, job: Job) -> Part {
        let job = usize::from(job);
        let open = self.soft.of(part.open, self.heads[job]) + self.times[job];
        Part { open, closed: self.soft.of(part.closed, open + self.tails[job]) }
    }
}

/// One machine's list, with the paths through each of its fronts and backs.
#[derive(Clone)]
pub(super) struct Chain {
    pub(super) jobs: Vec<Job>,
    /// Both by their number of jobs.
    fronts: Vec<Part>,
    backs: Vec<Part>,
}

impl Chain {
    pub(super) fn new(jobs: Vec<Job>) -> Self {
        Self { jobs, fronts: vec![Part::EMPTY], backs: vec![Part::EMPTY] }
    }

    /// The jobs before a position.
    #[inline(always)]
    pub(super) fn front(&self, position: usize) -> Part {
        self.fronts[position]
    }

    /// The jobs from a position on.
    #[inline(always)]
    pub(super) fn back(&self, position: usize) -> Part {
        self.backs[self.jobs.len() - position]
    }

    /// All paths through the list.
    pub(super) fn length(&self) -> Length {
        self.fronts[self.jobs.len()].closed
    }

    /// Works the paths out again, but for so many jobs at the front and at the back, which have not changed.
    pub(super) fn update(&mut self, setting: Setting, kept_front: usize, kept_back: usize) {
        self.fronts.resize(self.jobs.len() + 1, Part::EMPTY);
        self.backs.resize(self.jobs.len() + 1, Part::EMPTY);
        let mut part = self.fronts[kept_front];
        for (front, &job) in self.fronts[kept_front + 1..].iter_mut().zip(&self.jobs[kept_front..]) {
            part = setting.add(part, job);
            *front = part;
        }
        let mirrored = Setting { heads: setting.tails, tails: setting.heads, ..setting };
        let (mut part, changed) = (self.backs[kept_back], &self.jobs[..self.jobs.len() - kept_back]);
        for (back, &job) in self.backs[kept_back + 1..].iter_mut().zip(changed.iter().rev()) {
            part = mirrored.add(part, job);
            *back = part;
        }
    }

    /// Two like machines exchange all their jobs from these positions on.
    pub(super) fn cross(&mut self, other: &mut Self, setting: Setting, own: usize, others: usize) {
        let length = self.jobs.len();
        self.jobs.extend(other.jobs.drain(others..));
        other.jobs.extend(self.jobs.drain(own..length));
        std::mem::swap(&mut self.backs, &mut other.backs);
        self.update(setting, own, self.jobs.len() - own);
        other.update(setting, others, other.jobs.len() - others);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cut_of_a_list_gives_the_soft_maximum_of_all_its_paths() {
        let (heads, times, tails) =
            ([0, 9_000, 7_000, 21_000], [8_000, 5_000, 6_000, 2_000], [15_000, 9_000, 4_000, 1_000]);
        for width in [1.0, 300.0, 2_000.0] {
            // A path enters the list at one job, and leaves it at that one or a later one.
            let paths = (0..4).flat_map(|first| (first..4).map(move |last| (first, last)));
            let lengths =
                paths.map(|(first, last)| heads[first] + times[first..=last].iter().sum::<Length>() + tails[last]);
            let longest = lengths.clone().max().unwrap();
            let shares: f64 = lengths.map(|length| (f64::from(length - longest) / width).exp()).sum();
            let expected = f64::from(longest) + width * shares.ln();

            let (soft, mut chain) = (SoftMax::new(width), Chain::new(vec![0, 1, 2, 3]));
            chain.update(Setting { soft: &soft, heads: &heads, times: &times, tails: &tails }, 0, 0);
            for length in (0..=4).map(|cut| soft.join(chain.front(cut), chain.back(cut))).chain([chain.length()]) {
                assert!((f64::from(length) - expected).abs() < 2.0 + 0.02 * width, "{length} for {expected}");
            }
        }
    }
}
