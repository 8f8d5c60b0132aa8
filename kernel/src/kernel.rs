//! Which instructions price the orders.

use std::fmt;
use std::hint::black_box;

use mombo_model::walk::{Dispatch, JobTimes};
use mombo_model::{BLOCK, Error, Job, Sample, Walk};

use crate::vector::{Isa, Token, Vectors, dispatch};

/// A way of pricing that this CPU can run. All give the same answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kernel(pub(crate) Option<Isa>);

impl Kernel {
    /// The equations as written, one scenario and one whole order at a time.
    pub const PLAIN: Self = Self(None);

    /// Every kernel that this CPU can run, from the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        std::iter::once(Self::PLAIN).chain(Isa::available().map(|isa| Self(Some(isa)))).collect()
    }

    /// The fastest kernel that this CPU can run.
    pub fn detect() -> Self {
        Self(Isa::available().last())
    }

    /// The kernel that `MOMBO_KERNEL` names, or else the fastest.
    pub fn from_env() -> Result<Self, Error> {
        match std::env::var_os("MOMBO_KERNEL") {
            Some(name) if !name.is_empty() => Self::named(&name.to_string_lossy())
                .map_err(|error| Error::new(format!("MOMBO_KERNEL: {error}"), error.remedy())),
            _ => Ok(Self::detect()),
        }
    }

    /// The kernel of this name, if this CPU can run it.
    pub fn named(name: &str) -> Result<Self, Error> {
        let available = Self::available();
        available.iter().copied().find(|kernel| kernel.name() == name).ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|kernel| kernel.name()).collect();
            Error::new(format!("this CPU has no kernel {name:?}"), format!("choose one of {}", names.join(", ")))
        })
    }

    /// `plain`, `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        self.0.map_or("plain", Isa::name)
    }

    /// Does nothing but 16-bit adds and maxes in registers, and gives how many. Timing it gives the CPU's peak.
    #[doc(hidden)]
    pub fn spin(self, rounds: usize) -> usize {
        dispatch!(self.0.unwrap_or(Isa::PORTABLE), token => spin(token, rounds))
    }

    /// [`Walk::run`] on a block of scenarios, with this kernel's instructions.
    #[doc(hidden)]
    #[inline(never)]
    pub fn run_block(self, walk: &mut Walk<BLOCK>, job: Job, times: JobTimes<'_, BLOCK>) {
        self.vectorised(
            #[inline(always)]
            || walk.run(job, times),
        );
    }

    /// [`Dispatch::round`] on a block of scenarios, with this kernel's instructions.
    #[doc(hidden)]
    #[inline(never)]
    pub fn run_round(self, dispatch: &mut Dispatch<'_, BLOCK>, sample: &Sample, block: usize) -> bool {
        self.vectorised(
            #[inline(always)]
            || dispatch.round(sample, block),
        )
    }

    /// Runs `work`, which must be inlined, compiled for this kernel's instructions.
    #[inline(always)]
    pub(crate) fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.unwrap_or(Isa::PORTABLE).vectorised(work)
    }
}

fn spin<K: Token + Vectors<i16>>(k: K, rounds: usize) -> usize {
    const CHAINS: usize = 12;
    let mut lanes = black_box([[0i16; 32]; CHAINS + 2]);
    k.vectorised(
        #[inline(always)]
        || {
            let (time, free) = (k.load(&lanes[CHAINS]), k.load(&lanes[CHAINS + 1]));
            let mut clocks = [time; CHAINS];
            for chain in 0..CHAINS {
                clocks[chain] = k.load(&lanes[chain]);
            }
            for _ in 0..rounds {
                for clock in &mut clocks {
                    *clock = k.max(k.add(*clock, time), free);
                }
            }
            for chain in 0..CHAINS {
                k.store(clocks[chain], &mut lanes[chain]);
            }
        },
    );
    black_box(lanes);
    2 * rounds * CHAINS * K::LANES
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
