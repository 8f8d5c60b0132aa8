//! What an instance costs in time and in memory, known before any of it is spent.
//!
//! Whatever sizes a sample, admits a task or refuses an input asks here. Times are for one thread of an ordinary CPU
//! and never depend on this one, so that the same request gives the same samples everywhere. `docs/limits.md` has the
//! rules that follow from them.

mod load;
mod memory;
mod time;

pub use memory::{Footprint, has_changeover_table, mib_needed, plan_bytes, usable_memory};
pub use time::Cost;
