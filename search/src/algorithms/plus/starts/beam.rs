//! One pass of a beam search: builds orders job by job, and keeps the cheapest of each length.
//!
//! Two partial orders are *twins* if they hold the same jobs and end with the same one. They can go on in the same ways
//! and at much the same cost, so the dearer would only take up the beam's width.

use mombo_kernel::{GROUP, Guide, Node, Step};
use mombo_model::Job;
use rand::RngExt;

use crate::context::SearchContext;

/// The most memory for a pass. On one scenario the beam is a search of its own, and the times take next to none.
const BYTES: usize = 8 << 20;
const ONE_SCENARIO_BYTES: usize = 64 << 20;

/// A partial order with one more job.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    cost: i32,
    parent: u32,
    step: Step,
}

/// The partial orders of one length.
#[derive(Default)]
struct Level<T> {
    /// Counted from the cheapest.
    costs: Vec<i32>,
    numbers: Vec<T>,
    open: Vec<u32>,
    lasts: Vec<Option<Job>>,
    /// A hash of the set of jobs that are placed.
    sets: Vec<u64>,
}

impl<T> Level<T> {
    fn nodes(&self, placed: usize) -> impl Iterator<Item = Node<'_, T>> {
        let [numbers, open] = [self.numbers.len(), self.open.len()].map(|all| all / self.costs.len());
        let parts = self.numbers.chunks_exact(numbers).zip(self.open.chunks_exact(open));
        (parts.zip(self.costs.iter().zip(&self.lasts))).map(move |((numbers, open), (&cost, &last))| Node {
            numbers,
            open,
            cost,
            last,
            placed,
        })
    }
}

/// Random words for a job. The hash of a set of jobs is the exclusive or of their words, so one more job changes it
/// in one operation, and the order in which they came does not matter (Zobrist hashing).
struct Keys {
    placed: u64,
    last: u64,
}

pub(super) struct Beam {
    bytes: usize,
    keys: Vec<Keys>,
    /// Flags for the jobs that it orders.
    pub(super) all_open: Vec<u32>,
    /// For each length, each partial order's parent and last step.
    trail: Vec<Vec<(u32, Step)>>,
    children: Vec<Child>,
    found: Vec<(Step, i32)>,
    /// A hash table of the twins met so far. A clash overwrites, which at worst lets a twin through.
    seen: Vec<u64>,
    /// Whether the last pass was too narrow for all that it met. Before the first, it is true.
    pub(super) was_pruned: bool,
}

impl Beam {
    /// To order `open`, which are among the `jobs` that the guides number.
    pub(super) fn new(context: &mut SearchContext, jobs: usize, open: &[Job]) -> Self {
        let mut all_open = vec![0; jobs.div_ceil(GROUP)];
        open.iter().map(|&job| usize::from(job)).for_each(|job| all_open[job / GROUP] |= 1 << (job % GROUP));
        Self {
            bytes: if context.problem.packed.scenarios() == 1 { ONE_SCENARIO_BYTES } else { BYTES },
            keys: (0..jobs).map(|_| Keys { placed: context.rng.random(), last: context.rng.random() }).collect(),
            all_open,
            trail: vec![Vec::new(); open.len()],
            children: Vec::new(),
            found: Vec::new(),
            seen: Vec::new(),
            was_pruned: true,
        }
    }

    /// The greatest width that fits its memory.
    pub(super) fn widest<G: Guide>(&self, guide: &G) -> f64 {
        // Each unit of width has a step in every level's trail, its numbers in two levels, and a few children.
        let each = 9 * self.trail.len() + 2 * size_of_val(&*guide.root().0) + 100;
        (self.bytes / each).max(1) as f64
    }

    /// The best order that a pass of this `width` finds, unless the guide rules all of them out.
    pub(super) async fn pass<G: Guide>(
        &mut self,
        context: &mut SearchContext,
        guide: &mut G,
        width: usize,
    ) -> Option<Vec<Job>> {
        let (numbers, last) = guide.root();
        let mut level =
            Level { costs: vec![0], numbers, open: self.all_open.clone(), lasts: vec![last], sets: vec![0] };
        let mut next = Level::default();
        self.was_pruned = false;
        for placed in 0..self.trail.len() {
            // Some children will turn out to be twins.
            let most = if G::MERGES_TWINS { width + width / 2 } else { width };
            self.find_children(context, guide, &level, placed, most).await;
            if self.children.is_empty() {
                return None;
            }
            self.keep_children(context, guide, &level, placed, width, &mut next).await;
            std::mem::swap(&mut level, &mut next);
        }
        let (_, best) = level.nodes(self.trail.len()).map(|node| guide.finish(node)).zip(0..).min()?;
        Some(self.trace_back(best))
    }

    /// The order that ends in `node` of the last level.
    fn trace_back(&self, mut node: u32) -> Vec<Job> {
        let (mut start, mut end) = (Vec::new(), Vec::new());
        for trail in self.trail.iter().rev() {
            let (parent, step) = trail[node as usize];
            if step.is_at_end {
                end.push(step.job);
            } else {
                start.push(step.job);
            }
            node = parent;
        }
        start.into_iter().rev().chain(end).collect()
    }

    /// The `most` cheapest children of `level`, cheapest first.
    async fn find_children<G: Guide>(
        &mut self,
        context: &mut SearchContext,
        guide: &mut G,
        level: &Level<G::Number>,
        placed: usize,
        most: usize,
    ) {
        let (mut bound, effort) = (i32::MAX, guide.effort());
        self.children.clear();
        for (parent, node) in (0..).zip(level.nodes(placed)) {
            self.found.clear();
            guide.children(node, bound, &mut self.found);
            self.children.extend(self.found.iter().map(|&(step, cost)| Child { cost, parent, step }));
            // Halving the list each time that it fills costs little for each child, and gives the guide a bound.
            if self.children.len() >= 2 * most {
                bound = self.children.select_nth_unstable(most).1.cost;
                self.children.truncate(most);
                self.was_pruned = true;
            }
            context.count_partial(self.trail.len() - placed, effort).await;
        }
        if self.children.len() > most {
            self.children.select_nth_unstable(most);
            self.children.truncate(most);
            self.was_pruned = true;
        }
        self.children.sort_unstable();
    }

    /// Makes the next level of the `width` cheapest children that are no twins.
    async fn keep_children<G: Guide>(
        &mut self,
        context: &mut SearchContext,
        guide: &G,
        level: &Level<G::Number>,
        placed: usize,
        width: usize,
        next: &mut Level<G::Number>,
    ) {
        let (size, groups) = (level.numbers.len() / level.costs.len(), self.all_open.len());
        let merges = G::MERGES_TWINS && placed + 1 < self.trail.len();
        let (Level { costs, numbers, open, lasts, sets }, trail) = (next, &mut self.trail[placed]);
        costs.clear();
        numbers.clear();
        open.clear();
        lasts.clear();
        sets.clear();
        trail.clear();
        self.seen.clear();
        self.seen.resize((4 * self.children.len()).next_power_of_two(), 0);
        for child in &self.children {
            let (parent, job) = (child.parent as usize, usize::from(child.step.job));
            let set = level.sets[parent] ^ self.keys[job].placed;
            let hash = set ^ self.keys[job].last;
            let cell = hash as usize & (self.seen.len() - 1);
            if merges && std::mem::replace(&mut self.seen[cell], hash) == hash {
                continue;
            }
            if costs.len() == width {
                self.was_pruned = true;
                break;
            }
            let node = costs.len();
            costs.push(child.cost.wrapping_sub(self.children[0].cost));
            sets.push(set);
            lasts.push(Some(child.step.job));
            numbers.extend_from_slice(&level.numbers[parent * size..][..size]);
            guide.extend(&mut numbers[node * size..], level.lasts[parent], child.step);
            open.extend_from_slice(&level.open[parent * groups..][..groups]);
            open[node * groups + job / GROUP] &= !(1 << (job % GROUP));
            trail.push((child.parent, child.step));
            context.add_effort(4 * size + 50).await;
        }
    }
}
