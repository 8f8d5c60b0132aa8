//! How much memory an instance takes, known before any of it is taken.

use mombo_kernel::EngineKind;
use mombo_model::limits::STRIP;
use mombo_model::{BLOCK, Instance};
use serde::{Deserialize, Serialize};

/// What a process keeps for itself, its connections and its database.
const OWN_BYTES: u64 = 64 << 20;
/// The general engine keeps only so many of its heads.
const GENERAL_HEAD_BYTES: u64 = 48 << 20;

/// About the times in one piece of a drawn sample.
const PIECE_TIMES: u64 = 1 << 19;

/// Upper estimates, in bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Footprint {
    /// For the instance, once in each process, at the height of loading it.
    pub instance: u64,
    /// For each task that searches it.
    pub task: u64,
}

impl Footprint {
    /// For an instance that travels in `encoded` bytes.
    pub fn of(instance: &Instance, encoded: usize) -> Self {
        let lanes = if instance.scenarios() == 1 { 1 } else { instance.scenarios().next_multiple_of(STRIP) } as u64;
        let (rows, jobs) = (instance.rows() as u64, instance.shop().jobs() as u64);
        // A time is a float of 8 bytes and a tick of up to 4, or of 8 in a shop so small that nothing is rounded.
        let (times, tick) = (rows * lanes, if jobs < 10 { 8 } else { 4 });
        let heads = match EngineKind::choose(instance.shop(), instance.rows(), instance.scenarios(), instance.goal())
            == EngineKind::Blocking
        {
            true => 2 * tick * times,
            false => (32 * times).min(GENERAL_HEAD_BYTES),
        };
        Self {
            instance: (8 + tick) * times + 128 * rows + 3 * encoded as u64,
            task: heads + 64 * (rows + lanes) + 2048 * jobs + (1 << 20),
        }
    }

    /// For the instance in a process that only prices orders, and draws its scenarios in pieces to do so.
    pub fn in_pieces(instance: &Instance, encoded: usize) -> u64 {
        let (rows, scenarios) = (instance.rows() as u64, instance.scenarios() as u64);
        // A check and a result may each be at one piece, and hash it or walk it.
        let times = if instance.is_drawn() {
            3 * (PIECE_TIMES + BLOCK as u64 * rows)
        } else {
            rows * (scenarios + BLOCK as u64)
        };
        8 * times + 2048 * scenarios + 128 * rows + 3 * encoded as u64
    }

    /// For the same instance with `factor` times as many scenarios.
    pub fn scaled(self, factor: f64) -> Self {
        let [instance, task] = [self.instance, self.task].map(|bytes| (bytes as f64 * factor) as u64);
        Self { instance, task }
    }

    /// For the instance and one task.
    pub fn total(self) -> u64 {
        self.instance + self.task
    }
}

/// What is left for instances and tasks of a process's `limit`.
pub fn usable_memory(limit: u64) -> u64 {
    (limit - limit / 10).saturating_sub(OWN_BYTES).max(limit / 4)
}

/// The least limit under which `bytes` are usable, in mebibytes.
pub fn mib_needed(bytes: u64) -> u64 {
    ((bytes + OWN_BYTES).div_ceil(9) * 10).min(4 * bytes).div_ceil(1 << 20)
}
