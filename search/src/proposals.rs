//! Random moves that know families. On a line with changeovers and dates, few others are worth a look.

use std::ops::Range;

use mombo_kernel::{LONGEST_BLOCK, SCAN};
use mombo_model::{Family, Job, Stream};
use rand::RngExt;

use crate::moves::{move_block, two_positions};
use crate::problem::Problem;

/// Near a good order, a job's best slot is nearly always within so many places.
const NEAR: usize = 6;
/// The chance that more than one job is lifted, where families matter and elsewhere.
const FAMILY_BLOCK_CHANCE: f64 = 0.6;
const BLOCK_CHANCE: f64 = 0.1;

/// As many of `all` slots around `home` as are scanned at once.
pub(crate) fn slots_near(home: usize, all: Range<usize>, rng: &mut Stream) -> Range<usize> {
    let first = home.saturating_sub(rng.random_range(SCAN / 4..3 * SCAN / 4));
    let first = first.min(all.end.saturating_sub(SCAN)).max(all.start);
    first..all.end.min(first + SCAN)
}

/// Changes orders of one problem's free jobs.
pub(crate) struct Proposals {
    /// Each free job's family. Empty if no machine changes over, or no two jobs share one.
    families: Vec<Family>,
    with_blocks: bool,
}

impl Proposals {
    pub(crate) fn new(problem: &Problem, with_blocks: bool) -> Self {
        Self::over(problem, problem.packed.pinned().free().iter().copied(), with_blocks)
    }

    /// For orders that name jobs by their rows in the shop.
    pub(crate) fn of_rows(problem: &Problem, with_blocks: bool) -> Self {
        Self::over(problem, 0..problem.shop().jobs() as Job, with_blocks)
    }

    fn over(problem: &Problem, rows: impl Iterator<Item = Job>, with_blocks: bool) -> Self {
        let rules = problem.shop().rules();
        let matter = rules.has_changeovers() && !rules.families.is_empty();
        Self { families: rows.filter(|_| matter).map(|row| rules.family_of(row)).collect(), with_blocks }
    }

    /// Whether jobs of one family are better off together.
    fn knows_families(&self) -> bool {
        !self.families.is_empty()
    }

    /// Makes one move in `order`, which has two or more jobs. It may turn out to change nothing.
    pub(crate) fn change(&self, order: &mut [Job], rng: &mut Stream) {
        let (home, far) = two_positions(order.len(), rng);
        let near = (home + rng.random_range(0..=2 * NEAR)).saturating_sub(NEAR).min(order.len() - 1);
        let kind = rng.random_range(0..if self.knows_families() { 24 } else { 10 });
        let length = if self.with_blocks { rng.random_range(2..=4) } else { 1 };
        // The width of each range is how often that move is made. A slot behind `home` counts the lifted jobs too.
        let (block, slot) = match kind {
            // One job moves.
            0..3 => (home..home + 1, near + usize::from(near > home)),
            3..5 => (home..home + 1, far + usize::from(far > home)),
            // Two jobs swap.
            5..7 => return order.swap(home, near),
            7 => return order.swap(home, far),
            // A few jobs move together.
            8 => (home..order.len().min(home + length), near + usize::from(near > home) * length),
            9 => (home..order.len().min(home + length), far + usize::from(far > home)),
            // A job goes beside another of its family, or swaps with it.
            10..13 => (home..home + 1, self.relative(order, home, far) + rng.random_range(0..2usize)),
            13 => return order.swap(home, self.relative(order, home, far)),
            _ => self.move_of_run(order, home, if kind % 2 == 0 { near } else { far }, rng),
        };
        let slot = slot.min(order.len());
        if slot < block.start || slot > block.end {
            move_block(order, block, slot);
        }
    }

    /// A run of one family, or one end of it, goes between two other runs or joins another run of its family.
    fn move_of_run(&self, order: &[Job], home: usize, to: usize, rng: &mut Stream) -> (Range<usize>, usize) {
        let block = self.family_block(order, home, rng).unwrap_or(home..home + 1);
        // A place inside the block stands for the run on that side of it.
        let beside = if to < home { block.start.saturating_sub(1) } else { block.end.min(order.len() - 1) };
        let to = if block.contains(&to) { beside } else { to };
        let target = self.run(order, if rng.random_ratio(1, 3) { self.relative(order, home, to) } else { to });
        (block, if rng.random_ratio(1, 4) == (target.start < home) { target.end } else { target.start })
    }

    /// The job at `home`, perhaps with its neighbours.
    pub(crate) fn block(&self, order: &[Job], home: usize, rng: &mut Stream) -> Range<usize> {
        let chance = if self.knows_families() { FAMILY_BLOCK_CHANCE } else { BLOCK_CHANCE };
        if !self.with_blocks || !rng.random_bool(chance) {
            return home..home + 1;
        }
        let run = self.family_block(order, home, rng);
        run.unwrap_or_else(|| home..order.len().min(home + rng.random_range(2..=LONGEST_BLOCK)))
    }

    /// The run of one family that holds `home`, or one end of it; if families matter.
    fn family_block(&self, order: &[Job], home: usize, rng: &mut Stream) -> Option<Range<usize>> {
        let run = (self.with_blocks && self.knows_families()).then(|| self.run(order, home))?;
        Some(match rng.random_range(0..5) {
            0 => run.start..home + 1,
            1 => home..run.end,
            // With the run behind it, which keeps the changeover between the two.
            2 => run.start..self.run(order, run.end.min(order.len() - 1)).end,
            _ => run,
        })
    }

    /// The positions around `position` that hold its family, without a break.
    fn run(&self, order: &[Job], position: usize) -> Range<usize> {
        let is_alike = |job: &&Job| self.family(**job) == self.family(order[position]);
        let before = order[..position].iter().rev().take_while(is_alike).count();
        position - before..position + order[position..].iter().take_while(is_alike).count()
    }

    /// The first other position, from `from` and round the end, that holds the family at `home`.
    fn relative(&self, order: &[Job], home: usize, from: usize) -> usize {
        let is_relative = |&other: &usize| other != home && self.family(order[other]) == self.family(order[home]);
        (from..order.len()).chain(0..from).find(is_relative).unwrap_or(from)
    }

    fn family(&self, job: Job) -> Family {
        self.families[usize::from(job)]
    }
}
