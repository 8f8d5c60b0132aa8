//! One cell: what it holds, and the grammar of a number, a duration or a distribution in it.

mod amount;
mod content;
mod error;
mod format;
mod law;
mod measure;
mod measured;
mod number;
mod read;

pub use amount::{Amount, Notation, Scale, iso_duration};
pub use content::Cell;
pub use error::CellError;
pub use format::NumberFormat;
pub use law::{Distribution, Time, opens_law, rescaled, scaled, shifted};
pub use measure::Measure;
pub use measured::{Term, measured, work};
pub use number::{Marks, marks_shown};
pub use read::duration;
pub use read::{amount, folded, is_time, number, time, whole};
