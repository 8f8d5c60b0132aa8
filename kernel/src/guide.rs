//! What a beam search asks of a line: the children of a partial order, each with a cost.

use mombo_model::Job;

/// One more job for a partial order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    /// The job, as its guide numbers them.
    pub job: Job,
    /// Whether it goes before the jobs at the order's end, rather than behind those at its start.
    pub is_at_end: bool,
}

impl Step {
    pub(crate) fn behind(job: Job) -> Self {
        Self { job, is_at_end: false }
    }
}

/// A partial order.
#[derive(Clone, Copy)]
pub struct Node<'a, T> {
    /// What its guide keeps of it.
    pub numbers: &'a [T],
    /// Flags for the jobs that it lacks, [`GROUP`](crate::GROUP) to a word.
    pub open: &'a [u32],
    /// Its cost, less that of the cheapest of its length.
    pub cost: i32,
    /// The job that it took last.
    pub last: Option<Job>,
    /// How many it has taken.
    pub placed: usize,
}

/// Tells a beam search which partial orders are promising. It is the same with every kernel.
pub trait Guide {
    /// What it keeps partial orders in.
    type Number: Copy + Default;
    /// Whether of two orders with the same jobs and the same last job, only the cheaper is worth keeping.
    const MERGES_TWINS: bool;

    /// The numbers of the order with no free job, and its last job.
    fn root(&self) -> (Vec<Self::Number>, Option<Job>);
    /// Pushes the steps from `node` that cost less than `bound`, with their costs.
    fn children(&mut self, node: Node<'_, Self::Number>, bound: i32, found: &mut Vec<(Step, i32)>);
    /// Takes a step from an order whose last job was `last`.
    fn extend(&self, numbers: &mut [Self::Number], last: Option<Job>, step: Step);
    /// A number that ranks whole orders by their true cost.
    fn finish(&self, node: Node<'_, Self::Number>) -> i32;
    /// What finding a node's children takes, in very roughly nanoseconds.
    fn effort(&self) -> usize;
}

/// A whole number that sorts as `cost` does.
///
/// The bits of a positive float already do. Those of a negative one have the sign set, as they should, but rise with
/// its size; so its other 31 bits are flipped. Shifting the sign across the word gives the mask for that without a
/// branch.
#[inline(always)]
pub(crate) fn key(cost: f32) -> i32 {
    let bits = cost.to_bits() as i32;
    bits ^ ((bits >> 31) & i32::MAX)
}

/// The cost of a [`key`], where the greatest is infinite.
#[inline(always)]
pub(crate) fn unkey(key: i32) -> f32 {
    let key = key.min(self::key(f32::INFINITY));
    f32::from_bits((key ^ ((key >> 31) & i32::MAX)) as u32)
}
