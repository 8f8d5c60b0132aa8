//! One cell: what it holds, and the grammar of a number, a duration or a distribution in it.

mod amount;
mod content;
mod error;
mod format;
mod law;
mod measure;
mod number;
mod read;

pub(super) use amount::{Amount, Notation, Scale, iso_duration};
pub(super) use content::Cell;
pub(super) use error::CellError;
pub(super) use format::NumberFormat;
pub(super) use law::{Distribution, Time, opens_law, rescaled, scaled};
pub(super) use measure::Measure;
pub(super) use number::{Marks, marks_shown};
pub use read::duration;
pub(super) use read::{amount, folded, is_time, number, time, whole};
