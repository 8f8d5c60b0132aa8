//! Results out: JSON, sentences, the terminal's table and the timetable.

mod asked;
mod assumptions;
mod carried;
mod changes;
mod clock;
mod columns;
mod findings;
mod key_figures;
mod numbers;
mod schedule;
mod sentences;
mod solution;
mod table;
mod terms;
mod times;

pub use crate::input::WallTime;
pub use asked::{Asked, order_named};
pub use assumptions::{assumptions, varies};
pub use carried::carried_columns;
pub use clock::Clock;
pub use columns::Column;
pub use key_figures::KeyFigure;
pub use numbers::count;
pub use schedule::{Schedule, TimetableColumn};
pub use sentences::Sentences;
pub use solution::{Point, Solution, read_result};
pub use table::Table;
pub use terms::{Terms, capitalised, listed};
