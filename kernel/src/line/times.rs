//! A sample of a general line, laid out in ticks.

use std::sync::{Arc, OnceLock};

use mombo_model::rows::Rows;
use mombo_model::{BLOCK, Job, Sample, Shop};

use super::changeovers::ChangeoverTicks;
use super::machines::Machines;
use super::rounding::{Rounding, shared_calendar};
use super::stops::{Shifts, Stops};
use super::tick::{LANES, Lanes, Tick};
use crate::kernel::Kernel;
use crate::scale::TWO_TO_52;

/// A job's dates, in ticks.
pub(super) struct Dates<T> {
    /// In working time.
    pub(super) release: T,
    /// The working time until it is due. Without a date, it is infinite.
    pub(super) working_due: f64,
}

pub(crate) struct Times<T> {
    /// With its rules in ticks.
    pub(super) shop: Shop,
    pub(super) machines: Machines<T>,
    pub(super) changeovers: ChangeoverTicks<T>,
    pub(super) shifts: Shifts,
    pub(super) dates: Vec<Dates<T>>,
    pub(super) rounding: Rounding,
    pub(super) kernel: Kernel,
    /// By block and row. Spare lanes hold a scenario again.
    times: Rows<T, LANES>,
    pub(super) sample: Sample,
    in_floats: OnceLock<Sample>,
}

impl<T: Tick> Times<T> {
    pub(super) fn pack(sample: &Sample, rounding: Rounding, kernel: Kernel) -> Option<Arc<Self>> {
        let shop = rounding.shop(sample.shop())?;
        let (rules, shared) = (shop.rules(), shared_calendar(shop.rules()));
        let shifts = shared.map_or(Some(Shifts::default()), |calendar| Shifts::new(calendar, rounding.limit))?;
        let stops = rules.stations.iter().map(|station| match shared.is_some() || station.calendar.is_empty() {
            true => Some(None),
            false => Stops::new(&station.calendar, rounding.limit).map(Some),
        });
        let dates = (0..shop.jobs() as Job).map(|job| Dates {
            release: T::clamped(shifts.working(rules.release_of(job)) as u32),
            working_due: rules.due_of(job).map_or(f64::INFINITY, |due| shifts.working(due)),
        });
        Some(Arc::new(Self {
            machines: Machines::new(rules, stops.collect::<Option<_>>()?),
            changeovers: ChangeoverTicks::new(rules, sample, rounding),
            dates: dates.collect(),
            times: in_lanes(sample, rounding, kernel),
            sample: sample.clone(),
            in_floats: OnceLock::new(),
            shifts,
            rounding,
            kernel,
            shop,
        }))
    }

    /// A job's times in one block: a row for each machine, either once for all sublots or for each in turn.
    #[inline(always)]
    pub(super) fn of(&self, block: usize, job: Job) -> &[Lanes<T>] {
        &self.times[block * self.sample.rows()..][self.sample.rows_of(job)]
    }

    /// The same ticks as a sample, which the model's walk can price.
    pub(super) fn in_floats(&self) -> &Sample {
        let ticks = |scenario, row, time| self.rounding.time(time, scenario, row);
        let changeover = |scenario, place, time| self.rounding.changeover(time, scenario, place);
        self.in_floats
            .get_or_init(|| self.sample.mapped(self.shop.clone(), ticks).with_changeovers_of(&self.sample, changeover))
    }
}

fn in_lanes<T: Tick>(sample: &Sample, rounding: Rounding, kernel: Kernel) -> Rows<T, LANES> {
    let mut rows = Rows::new(sample.scenarios().div_ceil(LANES) * sample.rows());
    kernel.vectorised(
        #[inline(always)]
        || {
            sample.for_each_block(
                #[inline(always)]
                |block, row, times| {
                    let (first, lanes) = (block * BLOCK, &mut rows[block * BLOCK / LANES * sample.rows() + row]);
                    for (lane, (ticks, &time)) in lanes[first % LANES..].iter_mut().zip(times).enumerate() {
                        // The low bits of a float just above 2^52 are its whole number, with no conversion to
                        // vectorise.
                        let above = rounding.time(time, first + lane, row) + TWO_TO_52;
                        *ticks = T::clamped(above.to_bits() as u32);
                    }
                    if first + times.len() == sample.scenarios() {
                        let again = lanes[0];
                        lanes[first % LANES + times.len()..].fill(again);
                    }
                },
            );
        },
    );
    rows
}
