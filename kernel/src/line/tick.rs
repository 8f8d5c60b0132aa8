//! A moment, counted in ticks from the start, and rows of them.

use mombo_model::rows::{Row, Time};

/// The scenarios that are walked at once.
pub(crate) const LANES: usize = 64;

pub(super) type Lanes<T> = Row<T, LANES>;

/// A whole number whose sums stop at its greatest value, so that an order that is too long for it shows.
pub(crate) trait Tick: Time + Ord + Into<u32> {
    /// A result from here on may have been cut short.
    const LIMIT: u32;

    /// `ticks`, or the greatest value.
    fn clamped(ticks: u32) -> Self;
    fn plus(self, other: Self) -> Self;
    /// The difference, or 0.
    fn less(self, other: Self) -> Self;
}

macro_rules! tick {
    ($number:ty, $limit:expr) => {
        impl Tick for $number {
            const LIMIT: u32 = $limit;

            #[inline(always)]
            fn clamped(ticks: u32) -> Self {
                ticks.min(Self::MAX.into()) as Self
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
            #[inline(always)]
            fn less(self, other: Self) -> Self {
                self.saturating_sub(other)
            }
        }
    };
}
tick!(u16, u16::MAX as u32);
// Below this, the model's allowance for rounding is less than a tick.
tick!(u32, 1 << 29);

#[inline(always)]
pub(crate) fn add<T: Tick, const N: usize>(mut a: Row<T, N>, b: &Row<T, N>) -> Row<T, N> {
    for lane in 0..N {
        a[lane] = a[lane].plus(b[lane]);
    }
    a
}

#[inline(always)]
pub(super) fn subtract<T: Tick>(mut a: Lanes<T>, b: &Lanes<T>) -> Lanes<T> {
    for lane in 0..LANES {
        a[lane] = a[lane].less(b[lane]);
    }
    a
}

#[inline(always)]
pub(super) fn earliest<T: Tick, const N: usize>(row: &Row<T, N>) -> u32 {
    row.iter().fold(T::clamped(u32::MAX), |least, &tick| least.min(tick)).into()
}

#[inline(always)]
pub(super) fn latest<T: Tick>(row: &Lanes<T>) -> u32 {
    row.iter().fold(T::default(), |most, &tick| most.max(tick)).into()
}

/// Ticks below the limit, as floats. The way through a signed number is the one that every CPU has in vectors.
#[inline(always)]
pub(super) fn floats<T: Tick>(row: &Lanes<T>) -> Lanes<f64> {
    let mut floats = [0.0; LANES];
    for lane in 0..LANES {
        floats[lane] = f64::from(row[lane].into() as i32);
    }
    floats
}
