//! The layout of times in lanes.

pub(super) use mombo_model::limits::STRIP;
use mombo_model::rows::{Row, Time};
use mombo_model::{BLOCK, Job, Sample, Shop};

use crate::scale::{SHORT_MAKESPAN, Scale};
use crate::vector::Isa;

/// The recurrence is a chain of dependent steps, so this many vectors are kept in flight.
pub(super) const IN_FLIGHT: usize = 5;
// A row holds that many of the widest vectors of the narrowest lanes.
const _: () = assert!(STRIP == IN_FLIGHT * 32);

/// A whole number that fills a lane.
pub(crate) trait Lane: Time {
    /// Holds a whole makespan.
    type Sum: Time + From<Self> + Into<i64>;
    const MAX: u64;
    const ZEROS: Row<Self, STRIP>;
    /// Later than any makespan.
    const NEVER: Self::Sum;

    fn narrow(ticks: i64) -> Self;
}

macro_rules! lane {
    ($number:ty, $sum:ty) => {
        impl Lane for $number {
            type Sum = $sum;
            const MAX: u64 = <$number>::MAX as u64;
            const ZEROS: Row<Self, STRIP> = [0; STRIP];
            const NEVER: $sum = <$sum>::MAX;

            #[inline(always)]
            fn narrow(ticks: i64) -> Self {
                ticks as Self
            }
        }
    };
}
lane!(i16, i32);
lane!(i32, i64);
lane!(i64, i64);

pub(super) type Rows<T> = mombo_model::rows::Rows<T, STRIP>;

/// Times in ticks, by strip, job and machine. Spare lanes hold zeros, which add nothing to any sum.
pub(crate) struct Strips<T> {
    times: Rows<T>,
    shop: Shop,
    pub(crate) isa: Isa,
    pub(super) count: usize,
    pub(super) jobs: usize,
    pub(super) machines: usize,
    pub(super) scenarios: usize,
    pub(super) usual_sublots: u32,
    /// How many sublots may run before the offsets must be re-based.
    pub(super) room: u64,
    /// Whether every makespan is below [`SHORT_MAKESPAN`].
    pub(super) is_short: bool,
}

impl<T: Lane> Strips<T> {
    pub(crate) fn pack(sample: &Sample, scale: Scale, isa: Isa) -> Self {
        let (shop, count) = (sample.shop().clone(), sample.scenarios().div_ceil(STRIP));
        let (jobs, machines) = (shop.jobs(), shop.machines());
        let mut times = Rows::new(count * shop.operations());
        isa.vectorised(
            #[inline(always)]
            || {
                sample.for_each_block(
                    #[inline(always)]
                    |block, operation, listed| {
                        let row = &mut times[block * BLOCK / STRIP * shop.operations() + operation];
                        for (lane, &time) in row[block * BLOCK % STRIP..].iter_mut().zip(listed) {
                            *lane = T::narrow(scale.ticks(time));
                        }
                    },
                );
            },
        );
        Self {
            times,
            isa,
            count,
            jobs,
            machines,
            scenarios: sample.scenarios(),
            usual_sublots: (shop.total_sublots() / jobs as u64) as u32,
            room: scale.room(machines),
            is_short: (shop.total_sublots() + machines as u64) * scale.top <= SHORT_MAKESPAN,
            shop,
        }
    }

    #[inline(always)]
    pub(super) fn times(&self, strip: usize, job: Job) -> &[Row<T, STRIP>] {
        &self.times[(strip * self.jobs + usize::from(job)) * self.machines..][..self.machines]
    }

    #[inline(always)]
    pub(super) fn sublots(&self, job: Job) -> u32 {
        self.shop.sublots()[usize::from(job)]
    }
}
