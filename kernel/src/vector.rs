//! Vectors of whole numbers on each instruction set. All of the project's `unsafe` is here.
//!
//! The contract: a token such as [`x86::Avx2`] is made only after its instructions were detected, and every
//! intrinsic is called through a token.
#![allow(unsafe_code)]

use mombo_model::rows::Time;

/// The operations of the recurrence on as many lanes of `T` as one register holds.
pub(crate) trait Vectors<T>: Copy {
    type Vector: Copy;
    const LANES: usize;
    /// How many registers there are for such vectors, or 0 if the compiler chooses the instructions.
    const REGISTERS: usize;

    fn load(self, from: &[T]) -> Self::Vector;
    fn store(self, vector: Self::Vector, to: &mut [T]);
    fn splat(self, value: T) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// A token for an instruction set.
pub(crate) trait Token: Copy + Send + Sync + 'static {
    /// Runs `work`, which must be inlined, in a function of its own that is compiled for these instructions.
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R;
}

/// An instruction set that this CPU has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Isa {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(arm::Neon),
}

/// Evaluates `$body` with `$token` bound to the token of `$isa`.
macro_rules! dispatch {
    ($isa:expr, $token:ident => $body:expr) => {
        match $isa {
            $crate::vector::Isa::Portable($token) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx2($token) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx512($token) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::vector::Isa::Neon($token) => $body,
        }
    };
}
pub(crate) use dispatch;

impl Isa {
    pub(crate) const PORTABLE: Self = Self::Portable(Portable);

    /// From the narrowest to the widest.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        [
            Some(Self::PORTABLE),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            arm::Neon::detect().map(Self::Neon),
        ]
        .into_iter()
        .flatten()
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
        }
    }

    #[inline(always)]
    pub(crate) fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self, token => token.vectorised(work))
    }
}

/// Asks for a cache line that will be read soon.
#[inline(always)]
pub(crate) fn prefetch<T>(_line: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it reads nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_line).cast());
    }
}

/// Vectors as arrays, left to the compiler.
macro_rules! arrays {
    ($token:ty, $number:ty, $lanes:literal) => {
        impl Vectors<$number> for $token {
            type Vector = [$number; $lanes];
            const LANES: usize = $lanes;
            const REGISTERS: usize = 0;

            #[inline(always)]
            fn load(self, from: &[$number]) -> Self::Vector {
                *from.first_chunk().expect("a whole vector")
            }
            #[inline(always)]
            fn store(self, vector: Self::Vector, to: &mut [$number]) {
                to[..$lanes].copy_from_slice(&vector);
            }
            #[inline(always)]
            fn splat(self, value: $number) -> Self::Vector {
                [value; $lanes]
            }
            #[inline(always)]
            fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                std::array::from_fn(|lane| a[lane] + b[lane])
            }
            #[inline(always)]
            fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                std::array::from_fn(|lane| a[lane] - b[lane])
            }
            #[inline(always)]
            fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                std::array::from_fn(|lane| a[lane].later(b[lane]))
            }
        }
    };
}

/// Vectors as registers.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! registers {
    ($token:ty, $registers:literal, $number:ty, $vector:ty, $splat:path, $add:path, $sub:path, $max:path) => {
        impl Vectors<$number> for $token {
            type Vector = $vector;
            const LANES: usize = size_of::<$vector>() / size_of::<$number>();
            const REGISTERS: usize = $registers;

            #[inline(always)]
            fn load(self, from: &[$number]) -> $vector {
                let lanes = &from[..<Self as Vectors<$number>>::LANES];
                // SAFETY: `lanes` has the vector's size, and any bits are a valid vector.
                unsafe { lanes.as_ptr().cast::<$vector>().read_unaligned() }
            }
            #[inline(always)]
            fn store(self, vector: $vector, to: &mut [$number]) {
                let lanes = &mut to[..<Self as Vectors<$number>>::LANES];
                // SAFETY: `lanes` has the vector's size, and any bits are valid integers.
                unsafe { lanes.as_mut_ptr().cast::<$vector>().write_unaligned(vector) }
            }
            #[inline(always)]
            fn splat(self, value: $number) -> $vector {
                // SAFETY: the token proves that the CPU has the instruction.
                unsafe { $splat(value) }
            }
            #[inline(always)]
            fn add(self, a: $vector, b: $vector) -> $vector {
                // SAFETY: as for `splat`.
                unsafe { $add(a, b) }
            }
            #[inline(always)]
            fn sub(self, a: $vector, b: $vector) -> $vector {
                // SAFETY: as for `splat`.
                unsafe { $sub(a, b) }
            }
            #[inline(always)]
            fn max(self, a: $vector, b: $vector) -> $vector {
                // SAFETY: as for `splat`.
                unsafe { $max(a, b) }
            }
        }
    };
}

/// A token that only `detect` can make.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! token {
    ($token:ident, $detected:ident, $($feature:tt),+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) struct $token(());

        impl $token {
            pub(super) fn detect() -> Option<Self> {
                ($(std::arch::$detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl Token for $token {
            #[inline(always)]
            fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                #[inline(never)]
                fn enabled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: the token proves that the CPU has these features.
                unsafe { enabled(work) }
            }
        }
    };
}

/// Whatever the compiler makes of small arrays, on any CPU.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Portable;

impl Token for Portable {
    #[inline(never)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}
arrays!(Portable, i16, 8);
arrays!(Portable, i32, 4);
arrays!(Portable, i64, 2);

#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
pub(crate) mod x86 {
    use std::arch::x86_64::*;

    use super::{Time, Token, Vectors};

    token!(Avx2, is_x86_feature_detected, "avx2");
    registers!(Avx2, 16, i16, __m256i, _mm256_set1_epi16, _mm256_add_epi16, _mm256_sub_epi16, _mm256_max_epi16);
    registers!(Avx2, 16, i32, __m256i, _mm256_set1_epi32, _mm256_add_epi32, _mm256_sub_epi32, _mm256_max_epi32);
    arrays!(Avx2, i64, 4);

    token!(Avx512, is_x86_feature_detected, "avx512f", "avx512bw", "avx512dq", "avx512vl");
    registers!(Avx512, 32, i16, __m512i, _mm512_set1_epi16, _mm512_add_epi16, _mm512_sub_epi16, _mm512_max_epi16);
    registers!(Avx512, 32, i32, __m512i, _mm512_set1_epi32, _mm512_add_epi32, _mm512_sub_epi32, _mm512_max_epi32);
    registers!(Avx512, 32, i64, __m512i, _mm512_set1_epi64, _mm512_add_epi64, _mm512_sub_epi64, _mm512_max_epi64);
}

#[cfg(target_arch = "aarch64")]
pub(crate) mod arm {
    use std::arch::aarch64::*;

    use super::{Time, Token, Vectors};

    token!(Neon, is_aarch64_feature_detected, "neon");
    registers!(Neon, 32, i16, int16x8_t, vdupq_n_s16, vaddq_s16, vsubq_s16, vmaxq_s16);
    registers!(Neon, 32, i32, int32x4_t, vdupq_n_s32, vaddq_s32, vsubq_s32, vmaxq_s32);
    arrays!(Neon, i64, 2);
}
