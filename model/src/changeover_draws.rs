//! The uncertain changeovers of a sample's scenarios.
//!
//! A line of 100 families and 6 machines has 60,000 changeovers, of which one order meets 600. Each has a random stream
//! of its own, so a walk can draw one when it meets it, and get what a table of them all would hold. A table is quicker
//! to read, and is kept where it is small.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::recipe::ScenarioKey;
use crate::rows::{BLOCK, Row, plus};
use crate::sample::{laid_out, width};
use crate::{Changeovers, Job, Rules, Shop, Station};

/// A table is always kept if it has no more changeovers than this, or than a scenario has times.
const FEW_CHANGEOVERS: usize = 2048;
/// So many scenarios are gathered at once for the hash, which takes them one after the other.
const HASHED_TOGETHER: usize = 8;

/// The uncertain changeovers of which a sample keeps a table, if a scenario has `rows` times: all of them, or none.
pub(crate) fn tabled_changeovers(shop: &Shop, rows: usize) -> usize {
    let count = shop.uncertain_changeover_count();
    if count <= rows.max(FEW_CHANGEOVERS) { count } else { 0 }
}

/// Where a sample's uncertain changeovers come from. By default they take their means.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct ChangeoverSource {
    /// The sample's first scenario, unless the table holds other numbers than were drawn.
    pub(crate) first: Option<ScenarioKey>,
    /// By block, changeover and scenario. Empty if they are drawn when they are met.
    table: Arc<Vec<f64>>,
}

impl ChangeoverSource {
    pub(crate) fn drawn_from(first: ScenarioKey) -> Self {
        Self { first: Some(first), table: Arc::default() }
    }

    /// The same draws, with a table for so many `scenarios`.
    pub(crate) fn tabled(self, shop: &Shop, scenarios: usize) -> Self {
        let Some(first) = self.first.filter(|_| self.table.is_empty()) else { return self };
        let cells: Vec<_> = shop.uncertain_changeovers().collect();
        let table = laid_out(scenarios, cells.len(), |block, row, times| {
            let (machine, cell, law) = cells[row];
            first.plus(block * BLOCK).draw_changeover(machine, cell, law, times);
        });
        Self { table: table.into(), ..self }
    }

    /// Those that `fill` gives for each block and changeover, in place of draws.
    pub(crate) fn listed(shop: &Shop, scenarios: usize, fill: impl FnMut(usize, usize, &mut [f64])) -> Self {
        Self { first: None, table: laid_out(scenarios, shop.uncertain_changeover_count(), fill).into() }
    }

    /// What its table holds for a `range` of a sample's `scenarios`.
    pub(crate) fn listed_part(&self, shop: &Shop, scenarios: usize, range: Range<usize>) -> Self {
        if self.table.is_empty() {
            return Self::default();
        }
        let (count, width) = (shop.uncertain_changeover_count(), width(scenarios));
        Self::listed(shop, range.len(), |block, row, times| {
            for (time, scenario) in times.iter_mut().zip(range.start + block * BLOCK..) {
                *time = self.table[(scenario / BLOCK * count + row) * width + scenario % BLOCK];
            }
        })
    }

    /// Those of one block, in a sample of `scenarios`.
    #[inline(always)]
    pub(crate) fn block<const N: usize>(&self, block: usize, scenarios: usize) -> ChangeoverDraws<'_, N> {
        let rows = self.table.as_chunks().0;
        let count = if rows.is_empty() { 0 } else { rows.len() / scenarios.div_ceil(N) };
        ChangeoverDraws { table: &rows[block * count..][..count], first: self.first.as_ref(), offset: block * N }
    }

    /// Gives `visit` all uncertain changeovers of each of the first `scenarios` in turn, also past the sample's end.
    pub(crate) fn for_each_scenario(
        &self,
        shop: &Shop,
        scenarios: usize,
        mut visit: impl FnMut(&[f64]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let count = shop.uncertain_changeover_count();
        if count == 0 {
            return ControlFlow::Continue(());
        }
        let mut gathered = vec![0.0; HASHED_TOGETHER.min(scenarios) * count];
        for start in (0..scenarios).step_by(HASHED_TOGETHER) {
            let times = &mut [0.0; HASHED_TOGETHER][..HASHED_TOGETHER.min(scenarios - start)];
            for (place, (machine, cell, law)) in shop.uncertain_changeovers().enumerate() {
                match self.first {
                    Some(first) => first.plus(start).draw_changeover(machine, cell, law, times),
                    None => times.fill(law.mean()),
                }
                for (lane, &time) in times.iter().enumerate() {
                    gathered[lane * count + place] = time;
                }
            }
            gathered.chunks_exact(count).take(times.len()).try_for_each(&mut visit)?;
        }
        ControlFlow::Continue(())
    }
}

/// The uncertain changeovers of `N` scenarios.
#[derive(Clone, Copy)]
pub struct ChangeoverDraws<'a, const N: usize> {
    /// Machine by machine. Empty if there is none.
    table: &'a [Row<f64, N>],
    /// The sample's first scenario, and how far behind it these begin.
    first: Option<&'a ScenarioKey>,
    offset: usize,
}

impl<const N: usize> ChangeoverDraws<'_, N> {
    /// Each of them, machine by machine and cell by cell.
    pub(crate) fn all(self, rules: &Rules) -> impl Iterator<Item = Row<f64, N>> {
        let matrices =
            rules.stations.iter().enumerate().filter_map(|(t, station)| Some((t, station.changeovers.as_ref()?)));
        let places =
            matrices.flat_map(|(t, matrix)| (0..matrix.uncertain().len()).map(move |place| (t, matrix, place)));
        places.enumerate().map(move |(row, (machine, matrix, place))| self.get(machine, matrix, row - place, place))
    }

    /// The changeover and setup of a machine before `job`, unless it is 0 in every scenario. The machines before it
    /// have `earlier` uncertain changeovers.
    #[inline(always)]
    pub fn between(
        self,
        rules: &Rules,
        machine: usize,
        earlier: usize,
        previous: Option<Job>,
        job: Job,
    ) -> Option<Row<f64, N>> {
        let (Station { changeovers, set_for, .. }, setup) = (&rules.stations[machine], rules.setup_of(job, machine));
        let from = previous.map(|previous| rules.family_of(previous)).or(*set_for);
        let mut fixed = setup;
        if let Some((matrix, from)) = changeovers.as_ref().zip(from) {
            match matrix.uncertain_place(from, rules.family_of(job)) {
                Some(place) => return Some(plus([setup; N], &self.get(machine, matrix, earlier, place))),
                None => fixed += matrix.mean(from, rules.family_of(job)),
            }
        }
        (fixed > 0.0).then_some([fixed; N])
    }

    /// The one at `place` among those of a machine's `matrix`.
    #[inline(always)]
    fn get(self, machine: usize, matrix: &Changeovers, earlier: usize, place: usize) -> Row<f64, N> {
        match self.table.get(earlier + place) {
            Some(row) => *row,
            None => self.draw(machine, matrix, place),
        }
    }

    #[inline(never)]
    fn draw(self, machine: usize, matrix: &Changeovers, place: usize) -> Row<f64, N> {
        let (cell, law) = &matrix.uncertain()[place];
        let mut times = [matrix.means()[*cell]; N];
        if let Some(first) = self.first {
            first.plus(self.offset).draw_changeover(machine, *cell, law, &mut times);
        }
        times
    }
}
