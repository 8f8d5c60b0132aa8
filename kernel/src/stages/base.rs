//! What is remembered of one plan in one block of scenarios, so that plans near it are cheaper to walk.

use std::ops::Range;

use mombo_model::rows::{Row, Rows, Time};

use super::activities::{Activity, ActivityList};
use super::floor::{Floor, Turns};
use super::operations::Operations;
use super::tails::{Ending, Tails, Weights};

/// In the place of an operation, where none has gone before.
pub(super) const NONE: u32 = u32::MAX;
/// In the place of the crew's previous turn, for an operation that needs no crew.
pub(super) const NO_CREW: u32 = u32::MAX - 1;

/// Where each operation's **head** lies: the state of its machine when it has left, that of the crew when its
/// changeover is made, and when its sublots were done.
pub(super) struct HeadLayout {
    /// The first row of each of the three.
    starts: Vec<[u32; 3]>,
    pub(super) rows: usize,
}

impl HeadLayout {
    /// Each operation has room for any of its machines.
    pub(super) fn new<M: Time, const N: usize>(operations: &Operations, floor: &Floor<M, N>) -> Self {
        let (mut starts, mut rows) = (Vec::new(), 0);
        for operation in 0..operations.count() {
            let (job, choices) = (operations.job(operation), operations.choices(operation));
            let state = choices.iter().map(|&machine| floor.state(machine.into()).0.len()).max().unwrap_or(0);
            let needs_crew = choices.iter().any(|&machine| floor.needs_crew(machine.into()));
            let crew = if needs_crew { floor.crew().len() } else { 0 };
            let is_stored = choices.iter().any(|&machine| operations.has_store(machine));
            let sublots = if is_stored { operations.shop().sublots()[usize::from(job)] as usize } else { 0 };
            starts.push([rows, rows + state, rows + state + crew].map(|row| row as u32));
            rows += state + crew + sublots;
        }
        Self { starts, rows }
    }

    #[inline(always)]
    pub(super) fn machine(&self, operation: usize) -> usize {
        self.starts[operation][0] as usize
    }

    #[inline(always)]
    pub(super) fn crew(&self, operation: usize) -> usize {
        self.starts[operation][1] as usize
    }

    #[inline(always)]
    pub(super) fn sublots(&self, operation: usize) -> usize {
        self.starts[operation][2] as usize
    }
}

/// What an operation followed. If it follows the same again, and nothing before it has changed, its head still holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    /// The operation before it on its machine, and in the crew's list.
    pub(super) previous: u32,
    pub(super) previous_turn: u32,
    pub(super) turns: Turns,
    /// The position of its leg.
    pub(super) position: u32,
}

/// How things stood before an activity.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The crew's latest operation.
    pub(super) last_turn: u32,
    /// How many machines were held. A walk can begin only where none was.
    pub(super) holds: u32,
}

/// The **base** of one block.
pub(super) struct Base<M, const N: usize> {
    /// Empty until one has been walked.
    pub(super) list: ActivityList,
    /// Empty if there is no memory for them. Every plan is then walked whole.
    pub(super) heads: Rows<M, N>,
    /// By operation.
    pub(super) links: Vec<Link>,
    /// By operation, for the first of each leg: its mean start, and how often it waits for its machine.
    pub(super) starts: Vec<f32>,
    pub(super) waits: Vec<f32>,
    /// By operation: the mean end of its leg.
    pub(super) ends: Vec<f64>,
    /// By position, and at the end.
    pub(super) cuts: Vec<Cut>,
    /// By job.
    pub(super) completions: Rows<M, N>,
    pub(super) endings: Vec<Ending>,
    pub(super) tails: Tails,
    /// The mean makespan.
    pub(super) makespan: f64,
    /// Each machine's last operation before the position `cursor`. Moves come near each other, so it seldom goes far.
    last: Vec<u32>,
    cursor: usize,
}

impl<M: Time, const N: usize> Base<M, N> {
    pub(super) fn new(operations: &Operations, head_rows: usize) -> Self {
        let jobs = operations.shop().jobs();
        Self {
            list: ActivityList::default(),
            heads: Rows::new(head_rows),
            links: vec![Link::default(); operations.count()],
            starts: vec![0.0; operations.count()],
            waits: vec![0.0; operations.count()],
            cuts: Vec::new(),
            completions: Rows::new(jobs),
            endings: vec![Ending::default(); jobs],
            tails: Tails::default(),
            ends: vec![0.0; operations.count()],
            makespan: 0.0,
            last: vec![NONE; operations.shop().machines()],
            cursor: 0,
        }
    }

    #[inline(always)]
    pub(super) fn has_plan(&self) -> bool {
        !self.list.activities.is_empty()
    }

    /// Whether a walk can take heads from it.
    #[inline(always)]
    pub(super) fn has_heads(&self) -> bool {
        self.has_plan() && !self.heads.is_empty()
    }

    #[inline(always)]
    pub(super) fn head(&self, first_row: usize) -> &[Row<M, N>] {
        &self.heads[first_row..]
    }

    /// The positions of `list` outside which it is the same as the base.
    #[inline(always)]
    pub(super) fn window(&self, list: &ActivityList) -> Range<usize> {
        const AT_ONCE: usize = 32;
        let (own, other) = (&self.list.activities[..], &list.activities[..]);
        if !self.has_plan() {
            return 0..other.len();
        }
        let are_same = |(a, b): &(&[Activity; AT_ONCE], &[Activity; AT_ONCE])| {
            a.iter().zip(*b).fold(0, |all, (a, &b)| all | a.difference(b)) == 0
        };
        let mut start = AT_ONCE * own.as_chunks().0.iter().zip(other.as_chunks().0).take_while(are_same).count();
        start += own[start..].iter().zip(&other[start..]).take_while(|(a, b)| a == b).count();
        let (own, rest) = (&own[start..], &other[start..]);
        let chunks = own.as_rchunks().1.iter().rev().zip(rest.as_rchunks().1.iter().rev());
        let mut behind = AT_ONCE * chunks.take_while(are_same).count();
        behind += own.iter().rev().zip(rest.iter().rev()).skip(behind).take_while(|(a, b)| a == b).count();

        let chunks = self.list.machines.chunks(4 * AT_ONCE).zip(list.machines.chunks(4 * AT_ONCE));
        let are_equal = start == other.len() && own.is_empty();
        behind = if are_equal { other.len() } else { behind };
        for ((own, other), links) in chunks.zip(self.links.chunks(4 * AT_ONCE)).filter(|((own, other), _)| own != other)
        {
            for (_, link) in own.iter().zip(other).zip(links).filter(|((own, other), _)| own != other) {
                start = start.min(link.position as usize);
                behind = behind.min(self.list.activities.len() - 1 - link.position as usize);
            }
        }
        start..(other.len() - behind).max(start)
    }

    /// The latest position up to `position` at which a walk can begin, and each machine's last operation there.
    #[inline(always)]
    pub(super) fn start_before(&mut self, position: usize) -> (usize, &[u32]) {
        let can_begin = |&position: &usize| self.has_heads() && self.cuts[position].holds == 0;
        let position = (1..=position).rfind(can_begin).unwrap_or(0);
        let ActivityList { machines, activities } = &self.list;
        for activity in activities.get(self.cursor..position).unwrap_or_default() {
            for operation in activity.operations() {
                self.last[usize::from(machines[operation])] = operation as u32;
            }
        }
        for activity in activities.get(position..self.cursor).unwrap_or_default().iter().rev() {
            for operation in activity.operations() {
                self.last[usize::from(machines[operation])] = self.links[operation].previous;
            }
        }
        self.cursor = position;
        (position, &self.last)
    }

    /// Takes `list` as its plan, once a walk has saved all that differs.
    pub(super) fn adopt(&mut self, list: &ActivityList, makespan: f64) {
        (self.makespan, self.tails.weights) = (makespan, None);
        self.list.clone_from(list);
    }

    /// Brings its tails up to date for these weights. Tells whether that was any work.
    pub(super) fn weigh(&mut self, operations: &Operations, weights: Weights) -> bool {
        let is_stale = self.tails.weights != Some(weights);
        if is_stale {
            self.tails.trace(operations, &self.list, &self.endings, &self.waits, weights);
        }
        is_stale
    }
}
