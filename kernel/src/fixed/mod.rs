//! One scenario of a shop with a choice of machines. `docs/kernel.md` explains it under "Fixed times".
//!
//! There are no scenarios to fill the lanes with, so each lane tries another move. Nothing here is a price: a search
//! steers by these figures, and has the plans that it keeps priced by the engine for stages.

mod choice;
mod lines;
mod orders;
mod shop;

pub use self::choice::FixedLayout;
pub use self::lines::{Insertions, LineLanes};
pub use self::orders::{OrderLanes, OrderMove};
pub use self::shop::{Assignment, Direction, FixedShop};

/// The moves that are tried at once. It is the same on every kernel, so that all find the same plans.
pub const CANDIDATES: usize = 16;

/// The ticks in one unit of time, so that `longest` has at most `room` of them.
///
/// It is a power of ten, doubled as often as fits. So whole numbers and short decimals stay exact if there is room.
fn ticks_per_unit(longest: f64, room: f64) -> f64 {
    let mut ticks = libm::pow(10.0, libm::floor(libm::log10(room / longest)));
    while 2.0 * ticks * longest <= room {
        ticks *= 2.0;
    }
    ticks
}
