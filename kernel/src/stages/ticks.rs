//! A sample in ticks of 16 bits, for estimates.
//!
//! Nothing that is reported rests on these, so they may be rounded coarsely, and need not even be the sample's own
//! scenarios. Each block is scaled so that every time has the mean that it has in the whole sample. One block then
//! judges a move nearly as all would.

use mombo_model::rows::{Row, Rows};
use mombo_model::{BLOCK, Calendar, Job, Rules, Sample, limits};

use super::tails::Ending;
use super::times::Times;
use crate::accuracy::FEW_JOBS;
use crate::changes::MOST_CHANGES;
use crate::kernel::Kernel;
use crate::line::{Stops, add, dithered};

/// The scenarios of one block.
pub(super) const LANES: usize = BLOCK;
type Lanes = Row<u16, LANES>;

/// Three times in four must span so many ticks.
const LEAST_TICKS: f64 = 3.0;
/// The ticks in a unit are a multiple of the first of these that they can be, so that round times meet round dates.
const ROUND: [f64; 4] = [60.0, 20.0, 4.0, 1.0];
/// The most uncertain changeovers that are held, over all scenarios.
const MOST_DRAWS: usize = 1 << 23;

pub(super) struct Ticks {
    blocks: usize,
    /// Each job's first row in a block, and then their number.
    first_rows: Vec<usize>,
    /// The ticks in one unit of the sample.
    factor: f64,
    /// What a sum of all lanes is multiplied by, for their mean in that unit.
    mean_factor: f64,
    /// By block and row. The last block is filled up with the first scenarios.
    times: Rows<u16, LANES>,
    changeovers: Changeovers,
    /// By job and machine. Empty if there are none.
    setups: Vec<u16>,
    stops: Vec<Option<Stops<u16>>>,
    releases: Vec<u16>,
    dues: Vec<u16>,
}

#[derive(Default)]
struct Changeovers {
    /// Each job's family, among the `count` that have a job.
    families: Vec<usize>,
    count: usize,
    /// For each machine: by the family before (and last, the start) and the family after. Empty if it has none.
    matrices: Vec<Vec<Changeover>>,
    /// By uncertain changeover and block.
    draws: Vec<Lanes>,
}

#[derive(Clone, Copy)]
enum Changeover {
    Fixed(u16),
    /// The row of its first block.
    Drawn(u32),
}

impl Ticks {
    /// Ticks that count up to `horizon`, unless they would be too coarse or too many.
    pub(super) fn pack(sample: &Sample, horizon: f64, kernel: Kernel) -> Option<Self> {
        let (shop, rules) = (sample.shop(), sample.shop().rules());
        if shop.jobs() <= FEW_JOBS || sample.scenarios() < LANES {
            return None;
        }
        let most = f64::from(u16::MAX) / horizon;
        let factor =
            ROUND.into_iter().find(|&round| round <= most).map_or(most, |round| round * (most / round).floor());
        let means: Vec<f64> = sample.means().scenario(0).collect();
        if !factor.is_normal() || lower_quartile(&means) * factor < LEAST_TICKS {
            return None;
        }

        let all_jobs = || 0..shop.jobs() as Job;
        let date = |date: f64| (date * factor).round() as u16;
        let calendars = rules.stations.iter().map(|station| &station.calendar);
        let stops = calendars.map(|own| if own.is_empty() { Some(None) } else { stops(own, factor).map(Some) });
        Some(Self {
            stops: stops.collect::<Option<_>>()?,
            changeovers: Changeovers::pack(sample, factor)?,
            times: in_lanes(sample, &means, factor, kernel),
            setups: rules.setups.iter().map(|&setup| length(setup, factor)).collect(),
            releases: all_jobs().map(|job| date(rules.release_of(job))).collect(),
            dues: all_jobs().map(|job| rules.due_of(job).map_or(u16::MAX, date)).collect(),
            blocks: sample.scenarios().div_ceil(LANES),
            first_rows: all_jobs().map(|job| sample.rows_of(job).start).chain([sample.rows()]).collect(),
            mean_factor: (LANES as f64 * factor).recip(),
            factor,
        })
    }
}

/// Of the times that are not 0.
fn lower_quartile(times: &[f64]) -> f64 {
    let mut times: Vec<f64> = times.iter().copied().filter(|&time| time > 0.0).collect();
    let rank = times.len() / 4;
    if times.is_empty() { 0.0 } else { *times.select_nth_unstable_by(rank, f64::total_cmp).1 }
}

/// The ticks of a changeover. However short, it still empties its machine and takes the crew.
fn length(time: f64, factor: f64) -> u16 {
    ((time * factor).round() as u16).max(u16::from(time > 0.0))
}

fn stops(calendar: &Calendar, factor: f64) -> Option<Stops<u16>> {
    let listed = calendar.between(0.0, f64::from(u16::MAX) / factor).take(limits::STOPS + 1);
    let in_ticks = listed.map(|stop| stop.map(|moment| (moment * factor).round()));
    Stops::new(&Calendar::new(in_ticks.collect(), None).ok()?, u16::MAX.into())
}

fn in_lanes(sample: &Sample, means: &[f64], factor: f64, kernel: Kernel) -> Rows<u16, LANES> {
    let mut rows = Rows::new(sample.scenarios().div_ceil(LANES) * sample.rows());
    kernel.vectorised(
        #[inline(always)]
        || {
            for (index, ticks) in rows.iter_mut().enumerate() {
                let (first, row) = (index / sample.rows() * LANES, index % sample.rows());
                if means[row] == 0.0 {
                    continue;
                }
                let times = filled(sample.scenarios(), first / LANES, |block| sample.block(block, row));
                let sum: f64 = times.iter().sum();
                let scale = if sum > 0.0 { factor * means[row] * LANES as f64 / sum } else { 0.0 };
                for lane in 0..LANES {
                    ticks[lane] = dithered(times[lane] * scale, first + lane, row) as u16;
                }
            }
        },
    );
    rows
}

/// One of the blocks of so many `scenarios`. The spare lanes of the last are filled from the first, which is whole.
#[inline(always)]
fn filled<B: AsRef<[f64]>>(scenarios: usize, block: usize, of_block: impl Fn(usize) -> B) -> Row<f64, LANES> {
    let (mut times, count) = ([0.0; LANES], LANES.min(scenarios - block * LANES));
    times[..count].copy_from_slice(&of_block(block).as_ref()[..count]);
    if count < LANES {
        times[count..].copy_from_slice(&of_block(0).as_ref()[count..]);
    }
    times
}

impl Changeovers {
    fn pack(sample: &Sample, factor: f64) -> Option<Self> {
        let (shop, rules) = (sample.shop(), sample.shop().rules());
        let mut members: Vec<Job> = (0..shop.jobs() as Job).collect();
        members.sort_by_key(|&job| rules.family_of(job));
        members.dedup_by_key(|job| rules.family_of(*job));
        let changing = rules.stations.iter().filter(|station| station.changeovers.is_some()).count();
        if changing * members.len().pow(2) > MOST_CHANGES
            || shop.uncertain_changeover_count() * sample.scenarios() > MOST_DRAWS
        {
            return None;
        }
        let family = |job: Job| members.partition_point(|&member| rules.family_of(member) < rules.family_of(job));
        let families = (0..shop.jobs() as Job).map(family).collect();
        let mut packed = Self { families, count: members.len(), ..Self::default() };
        // The model gives a changeover with the job's setup, which is kept apart here.
        let without_setups = Rules { setups: Vec::new(), ..rules.clone() };
        let mut uncertain_before = 0;
        for (machine, station) in rules.stations.iter().enumerate() {
            let mut cells = Vec::new();
            if let Some(matrix) = &station.changeovers {
                let befores = members.iter().copied().map(Some).chain([None]);
                for (previous, job) in befores.flat_map(|before| members.iter().map(move |&job| (before, job))) {
                    let from = previous.map(|previous| rules.family_of(previous)).or(station.set_for);
                    if from.is_none_or(|from| matrix.law(from, rules.family_of(job)).fixed().is_some()) {
                        let time = without_setups.changeover_of(machine, previous, job);
                        cells.push(Changeover::Fixed(length(time, factor)));
                        continue;
                    }
                    cells.push(Changeover::Drawn(packed.draws.len() as u32));
                    let drawn = |block| {
                        let draws = sample.job_times::<BLOCK>(block, job).changeovers;
                        draws.between(&without_setups, machine, uncertain_before, previous, job).unwrap_or_default()
                    };
                    let blocks = 0..sample.scenarios().div_ceil(LANES);
                    let blocks = blocks.map(|block| filled(sample.scenarios(), block, drawn));
                    packed.draws.extend(blocks.map(|times| times.map(|time| length(time, factor))));
                }
                uncertain_before += matrix.uncertain().len();
            }
            packed.matrices.push(cells);
        }
        Some(packed)
    }
}

impl Times<LANES> for Ticks {
    type Moment = u16;
    const VISIT_EFFORT: u64 = 3;

    #[inline(always)]
    fn scenarios(&self) -> usize {
        self.blocks * LANES
    }

    #[inline(always)]
    fn of(&self, block: usize, job: Job) -> &[Lanes] {
        let (job, first) = (usize::from(job), block * self.first_rows[self.first_rows.len() - 1]);
        &self.times[first + self.first_rows[job]..first + self.first_rows[job + 1]]
    }

    #[inline(always)]
    fn changeover(&self, block: usize, machine: usize, previous: Option<Job>, job: Job) -> Option<Lanes> {
        let Changeovers { families, count, matrices, draws } = &self.changeovers;
        let setup = self.setups.get(usize::from(job) * matrices.len() + machine).copied().unwrap_or(0);
        let from = previous.map_or(*count, |previous| families[usize::from(previous)]);
        let ticks = match matrices[machine].get(from * count + families[usize::from(job)]) {
            Some(&Changeover::Drawn(row)) => return Some(add([setup; LANES], &draws[row as usize + block])),
            Some(&Changeover::Fixed(ticks)) => ticks.saturating_add(setup),
            None => setup,
        };
        (ticks > 0).then_some([ticks; LANES])
    }

    #[inline(always)]
    fn release(&self, job: Job) -> u16 {
        self.releases[usize::from(job)]
    }

    #[inline(always)]
    fn plus(&self, start: Lanes, amount: &Lanes) -> Lanes {
        add(start, amount)
    }

    #[inline(always)]
    fn work(&self, machine: usize, start: Lanes, amount: &Lanes) -> Lanes {
        match &self.stops[machine] {
            Some(stops) => stops.work(start, amount),
            None => add(start, amount),
        }
    }

    /// One tick of work ends one tick after the machine has resumed.
    #[inline(always)]
    fn resume(&self, machine: usize, moments: Lanes) -> Lanes {
        let mut resumed = self.work(machine, moments, &[1; LANES]);
        for lane in 0..LANES {
            resumed[lane] = (resumed[lane] - 1).max(moments[lane]);
        }
        resumed
    }

    #[inline(always)]
    fn floats(&self, moments: &Lanes) -> Row<f64, LANES> {
        let (tick, mut floats) = (self.factor.recip(), [0.0; LANES]);
        for lane in 0..LANES {
            floats[lane] = f64::from(i32::from(moments[lane])) * tick;
        }
        floats
    }

    #[inline(always)]
    fn mean(&self, _: usize, moments: &Lanes) -> f64 {
        f64::from(moments.iter().map(|&moment| u32::from(moment)).sum::<u32>()) * self.mean_factor
    }

    #[inline(always)]
    fn ending(&self, block: usize, job: Job, completions: &Lanes) -> Ending {
        let (due, mut delays, mut late) = (self.dues[usize::from(job)], [0; LANES], 0u16);
        for lane in 0..LANES {
            delays[lane] = completions[lane].saturating_sub(due);
            late += u16::from(delays[lane] > 0);
        }
        let late = f64::from(late) / LANES as f64;
        Ending { completion: self.mean(block, completions), tardiness: self.mean(block, &delays), late }
    }

    fn limit(&self) -> f64 {
        f64::from(u16::MAX - 1) / self.factor
    }
}
