//! Rows of numbers, with one lane for each scenario, for loops that the compiler vectorises.

use std::ops::{Add, Deref, DerefMut, Mul, Sub};

/// The scenarios of a sample that lie side by side in memory.
pub const BLOCK: usize = 32;

/// One machine's time in `N` scenarios.
pub type Row<T, const N: usize> = [T; N];

/// Zeroed rows that begin on a cache line, so that no vector straddles two.
pub struct Rows<T, const N: usize> {
    numbers: Vec<T>,
    skip: usize,
}

impl<T: Time, const N: usize> Rows<T, N> {
    /// So many rows.
    pub fn new(rows: usize) -> Self {
        let slack = 64 / size_of::<T>() - 1;
        let mut numbers = vec![T::default(); rows * N + slack];
        let skip = numbers.as_ptr().align_offset(64).min(slack);
        numbers.truncate(skip + rows * N);
        Self { numbers, skip }
    }
}

impl<T, const N: usize> Deref for Rows<T, N> {
    type Target = [Row<T, N>];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.numbers[self.skip..].as_chunks().0
    }
}

impl<T, const N: usize> DerefMut for Rows<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.numbers[self.skip..].as_chunks_mut().0
    }
}

/// A number that times are held in.
pub trait Time:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Send + Sync + 'static
{
    /// A count as this kind of number.
    fn count(count: u32) -> Self;

    /// The greater of the two.
    #[inline(always)]
    fn later(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

macro_rules! times {
    ($($number:ty),*) => {$(
        impl Time for $number {
            #[inline(always)]
            fn count(count: u32) -> Self {
                count as Self
            }
        }
    )*};
}
times!(i16, i32, i64, u16, u32, f32, f64);

const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// The whole number nearest to `x` ≥ 0. Unlike `round`, it needs no library call on older CPUs.
#[inline(always)]
pub fn nearest(x: f64) -> f64 {
    if x < TWO_TO_52 { x + TWO_TO_52 - TWO_TO_52 } else { x }
}

/// The later of two times, in each lane.
#[inline(always)]
pub fn later<T: Time, const N: usize>(mut a: Row<T, N>, b: &Row<T, N>) -> Row<T, N> {
    for lane in 0..N {
        a[lane] = a[lane].later(b[lane]);
    }
    a
}

/// The sum, in each lane.
#[inline(always)]
pub fn plus<T: Time, const N: usize>(mut a: Row<T, N>, b: &Row<T, N>) -> Row<T, N> {
    for lane in 0..N {
        a[lane] = a[lane] + b[lane];
    }
    a
}
