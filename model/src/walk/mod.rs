//! The equations, from which exact prices and timetables come, and to which every engine is held.
//!
//! A [`Floor`] has them in full, and a [`Dispatch`] keeps it to a plan's lists. On a single line they shrink, and on the
//! paper's shop they shrink again. A [`Walk`] runs those two, which is quicker and gives the same moments.

mod agenda;
pub mod blocking;
pub(crate) mod dispatch;
pub(crate) mod floor;
pub(crate) mod general;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use self::dispatch::Dispatch;
pub use self::floor::Floor;
use self::general::{Change, Event, Rings, Sublot};
use crate::calendar::Bookmark;
pub use crate::measure::is_late;
use crate::rows::{BLOCK, Row, Rows, plus};
use crate::{ChangeoverDraws, Job, JobTerms, Measure, Sample, Shop};

/// One job's times in `N` scenarios.
#[derive(Clone, Copy)]
pub struct JobTimes<'a, const N: usize> {
    /// A row for each machine, either once for all sublots or for each in turn.
    pub rows: &'a [Row<f64, N>],
    /// The scenarios' uncertain changeovers.
    pub changeovers: ChangeoverDraws<'a, N>,
}

impl<'a, const N: usize> JobTimes<'a, N> {
    /// A sublot's time on one of the shop's `machines`.
    #[inline(always)]
    pub fn of(self, sublot: u32, machine: usize, machines: usize) -> &'a Row<f64, N> {
        &self.rows[if self.rows.len() == machines { machine } else { sublot as usize * machines + machine }]
    }
}

/// A line part-way through an order, in `N` scenarios side by side.
pub struct Walk<const N: usize> {
    shop: Shop,
    /// None on the paper's shop, whose state is each machine's last departure.
    rings: Option<Arc<Rings>>,
    /// A row for each measure, and then the state.
    rows: Rows<f64, N>,
    bookmarks: Vec<Bookmark>,
    sublots: usize,
    previous: Option<Job>,
}

impl<const N: usize> Walk<N> {
    /// An empty line.
    pub fn new(shop: &Shop) -> Self {
        assert!(!shop.has_lists(), "a shop with a choice of machines needs a floor");
        Self::on(shop, (!shop.is_blocking()).then(|| Arc::new(Rings::new(shop.rules()))))
    }

    /// Another empty line, which shares this one's layout.
    pub fn twin(&self) -> Self {
        Self::on(&self.shop, self.rings.clone())
    }

    fn on(shop: &Shop, rings: Option<Arc<Rings>>) -> Self {
        let rows = Rows::new(Measure::ALL.len() + rings.as_ref().map_or(shop.machines(), |rings| rings.rows()));
        let bookmarks = vec![Bookmark::NONE; shop.machines()];
        Self { shop: shop.clone(), rings, rows, bookmarks, sublots: 0, previous: None }
    }

    /// The bytes that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows)
    }

    /// Empties the line.
    pub fn restart(&mut self) {
        self.rows.fill([0.0; N]);
        (self.sublots, self.previous) = (0, None);
    }

    /// Goes on from where `other`, a walk of the same shop, stands.
    #[inline]
    pub fn resume(&mut self, other: &Self) {
        self.rows.copy_from_slice(&other.rows);
        (self.sublots, self.previous) = (other.sublots, other.previous);
    }

    /// A measure of the jobs so far. The makespan is the completion of the last one.
    #[inline(always)]
    pub fn measure(&self, measure: Measure) -> &Row<f64, N> {
        &self.rows[measure as usize]
    }

    /// Takes all of a job's sublots down the line.
    #[inline(always)]
    pub fn run(&mut self, job: Job, JobTimes { rows, changeovers }: JobTimes<'_, N>) {
        let (rules, machines) = (self.shop.rules(), self.shop.machines());
        let count = self.shop.sublots()[usize::from(job)];
        let (measures, state) =
            self.rows.split_first_chunk_mut::<{ Measure::ALL.len() }>().expect("the measures come first");
        let mut completion = [0.0; N];
        if let Some(rings) = &self.rings {
            let changing = &mut measures[Measure::Changeover as usize];
            let mut change = Some(Change { previous: self.previous, drawn: changeovers });
            for times in rows.chunks_exact(machines).cycle().take(count as usize) {
                let sublot = Sublot { number: self.sublots, job, times, change: change.take() };
                completion = rings.pass(
                    rules,
                    state,
                    &mut self.bookmarks,
                    &sublot,
                    #[inline(always)]
                    |event| match event {
                        Event::Changeover { length, .. } => *changing = plus(*changing, length),
                        Event::Work { .. } => {}
                    },
                );
                self.sublots += 1;
            }
        } else {
            for times in rows.chunks_exact(machines) {
                blocking::advance::<_, N, false>(state, times, if rows.len() == machines { count } else { 1 });
            }
            completion = state[machines - 1];
        }
        self.previous = Some(job);

        let terms = JobTerms::of(rules, job);
        for (measure, values) in Measure::ALL.into_iter().zip(measures) {
            if rules.has_due_dates() || !measure.needs_due_dates() {
                measure.add_job(values, &completion, terms);
            }
        }
    }
}

/// The bytes that one scenario takes while a plan is run in `shop`.
pub fn state_bytes(shop: &Shop) -> usize {
    if shop.has_lists() { Floor::<1>::new(shop).bytes() } else { Walk::<1>::new(shop).bytes() }
}

/// Calls [`Walk::run`] and [`Dispatch::round`]. A caller may do so with wider instructions, show its progress, or break off.
pub trait Runner {
    /// Runs one job in a block of scenarios.
    fn run(&mut self, walk: &mut Walk<BLOCK>, job: Job, times: JobTimes<'_, BLOCK>) {
        walk.run(job, times);
    }

    /// Lets each machine make its moves, in a block of scenarios.
    fn round(&mut self, dispatch: &mut Dispatch<'_, BLOCK>, sample: &Sample, block: usize) -> bool {
        dispatch.round(sample, block)
    }

    /// Hears that a job has been run in so many scenarios, and says whether to go on.
    fn go_on(&mut self, _job: Job, _scenarios: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Runs to the end, with the instructions that every CPU has.
impl Runner for () {}
