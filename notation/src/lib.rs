//! Numbers, times, dates and names as people write them, in a cell, a flag or a form.

#[allow(missing_docs, reason = "its variants and fields are what their names say")]
pub mod cell;
mod clock;
mod conventions;
pub mod date;
pub mod names;
pub mod numbers;
mod quantity;
mod text_table;
pub mod times;
mod unit;
pub mod wall_time;
mod weekdays;
pub mod words;
mod zone;

pub use cell::duration;
pub use clock::Clock;
pub use conventions::{Colon, DateOrder, Decimal, Rows};
pub use names::jobs_named;
pub use quantity::{Dimension, QuantityUnit};
pub use text_table::{Align, text_table};
pub use unit::Unit;
pub use wall_time::WallTime;
pub use weekdays::Weekdays;
pub use zone::Zone;
