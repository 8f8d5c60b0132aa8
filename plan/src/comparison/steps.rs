//! What each finished order says by itself.
//!
//! An order's end carries all the luck of those before it. Its *step* does not: the working time from the end of the
//! earlier order that it follows most closely to its own. Steps are nearly independent, so twenty orders give twenty
//! pieces of evidence, where their ends give little more than one. A week in which fast and slow orders cancel keeps all
//! its promises, but its steps still show that the orders vary more than the plan was told.

use mombo_model::message::Result;
use mombo_model::{Calendar, Instance, Job, MeanStd, Sequencing};
use statrs::distribution::{ContinuousCDF, Normal};

use super::{share_of, simulate};
use crate::outlook::last_machines;

/// Fewer finished orders say nothing of the estimates.
const FEWEST: usize = 3;
/// An order's step begins at the end of one of so many before it, or at the start.
const NEAREST: usize = 12;
/// The variation between orders that is added to see which follows which, and in how many weeks.
pub(super) const PROBE: f64 = 0.1;
const PROBING_WEEKS: usize = 320;

#[derive(Clone, Copy)]
pub(super) struct Finished {
    pub(super) job: Job,
    pub(super) end: f64,
    /// Its median end: as it was stored, and in the simulated weeks.
    pub(super) expected: f64,
    pub(super) simulated: f64,
}

pub(super) struct Steps {
    /// The plan as the floor ran it.
    pub(super) plan: Sequencing,
    /// The finished jobs, each with the calendar of its last machine.
    jobs: Vec<(Job, Calendar)>,
    /// For each of those, the place of the one at whose end its step begins.
    follows: Vec<Option<usize>>,
    /// The real week's.
    pub(super) actual: Vec<f64>,
    /// By step and week, with the [`PROBE`] added.
    pub(super) probed: Vec<Vec<f64>>,
    /// Steps that differ by less cannot be told apart.
    pub(super) grain: f64,
}

impl Steps {
    /// `None` if too few orders are finished.
    pub(super) fn of(
        instance: &Instance,
        plan: Sequencing,
        mut finished: Vec<Finished>,
        grain: f64,
    ) -> Result<Option<Self>> {
        if finished.len() < FEWEST {
            return Ok(None);
        }
        let own = instance.recipe().map_or(0.0, |recipe| recipe.variation().order_variation);
        let ends = simulate(&instance.clone().with_order_variation(libm::hypot(own, PROBE))?, &plan, PROBING_WEEKS);
        let mean_ends: Vec<f64> = ends.iter().map(|ends| MeanStd::of(ends).mean).collect();
        finished.sort_by(|a, b| mean_ends[usize::from(a.job)].total_cmp(&mean_ends[usize::from(b.job)]));
        let (last, stations) = (last_machines(instance.shop(), &plan), &instance.shop().rules().stations);
        let calendar =
            |job: Job| stations.get(last[usize::from(job)]).map(|it| it.calendar.clone()).unwrap_or_default();
        let jobs = finished.iter().map(|order| (order.job, calendar(order.job))).collect();
        let mut steps = Self { plan, jobs, follows: Vec::new(), actual: Vec::new(), probed: Vec::new(), grain };

        let working = steps.in_working_time(&ends);
        let spread = |place: usize, from: Option<usize>| MeanStd::of(&step(&working, place, from)).std;
        let steadiest = |place: usize| {
            let earlier = (place.saturating_sub(NEAREST)..place).rev().map(Some).chain([None]);
            earlier.map(|from| (spread(place, from), from)).min_by(|a, b| a.0.total_cmp(&b.0))?.1
        };
        steps.follows = (0..finished.len()).map(steadiest).collect();
        steps.probed = steps.between(&working);
        let actual = finished.iter().zip(&steps.jobs).map(|(order, (_, calendar))| {
            let working = |time: f64| calendar.open_between(0.0, time);
            vec![working(order.end) - working(order.expected) + working(order.simulated)]
        });
        steps.actual = steps.between(&Vec::from_iter(actual)).concat();
        Ok(Some(steps))
    }

    pub(super) fn jobs(&self) -> impl Iterator<Item = Job> {
        self.jobs.iter().map(|(job, _)| *job)
    }

    /// By step and week, from the `ends` by job and week.
    pub(super) fn in_weeks(&self, ends: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.between(&self.in_working_time(ends))
    }

    /// Nights and breaks would make a minute's delay look like hours.
    fn in_working_time(&self, ends: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let working = |(job, calendar): &(Job, Calendar)| {
            let ends = &ends[usize::from(*job)];
            let earliest = ends.iter().copied().fold(f64::INFINITY, f64::min);
            let before = calendar.open_between(0.0, earliest);
            ends.iter().map(|&end| before + calendar.open_between(earliest, end)).collect()
        };
        self.jobs.iter().map(working).collect()
    }

    fn between(&self, working: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.follows.iter().enumerate().map(|(place, &from)| step(working, place, from)).collect()
    }

    /// The shares of the weeks with these `ends` whose steps scatter as widely as the real ones, and drift as far.
    ///
    /// Each step is scored by its rank among its like, as a normal deviate. A breakdown, which the plan knows to be rare
    /// and long, then counts for no more than its rarity.
    pub(super) fn chances(&self, ends: &[Vec<f64>]) -> (f64, f64) {
        let (weeks, normal) = (ends[0].len(), Normal::standard());
        // By twice the rank, since steps that cannot be told apart share theirs.
        let deviate = |twice: usize| normal.inverse_cdf((twice + 1) as f64 / (2 * weeks + 2) as f64);
        let deviates: Vec<f64> = (0..=2 * weeks).map(deviate).collect();
        // The real week comes last.
        let (mut squares, mut sums) = (vec![0.0; weeks + 1], vec![0.0; weeks + 1]);
        for (simulated, actual) in self.in_weeks(ends).iter().zip(&self.actual) {
            let mut sorted = simulated.clone();
            sorted.sort_unstable_by(f64::total_cmp);
            for (week, &step) in simulated.iter().chain([actual]).enumerate() {
                let below = sorted.partition_point(|&other| other < step - self.grain);
                let score = deviates[below + sorted.partition_point(|&other| other <= step + self.grain)];
                squares[week] += score * score;
                sums[week] += score;
            }
        }
        let as_far = |figures: &[f64]| share_of(figures[..weeks].iter().map(|it| it.abs() >= figures[weeks].abs()));
        (as_far(&squares), as_far(&sums))
    }
}

fn step(working: &[Vec<f64>], place: usize, from: Option<usize>) -> Vec<f64> {
    match from {
        Some(from) => working[place].iter().zip(&working[from]).map(|(end, begin)| end - begin).collect(),
        None => working[place].clone(),
    }
}
