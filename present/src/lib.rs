//! A solution as people see it: sentences, the terminal's summary and the timetable.

mod assumptions;
mod carried;
mod changes;
mod columns;
mod comparison;
mod findings;
mod key_figures;
mod machine_lists;
mod operations;
mod orders;
mod places;
mod schedule;
mod sentences;
mod summary;
mod terms;

pub use assumptions::{assumptions, varies};
pub use carried::carried_columns;
pub use changes::change_marks;
pub use columns::Column;
pub use comparison::ComparisonText;
pub use key_figures::KeyFigure;
pub use operations::{Operation, operations};
pub use places::Places;
pub use schedule::{Schedule, TimetableColumn, csv_text};
pub use sentences::Sentences;
pub use summary::summary;
pub use terms::{Terms, capitalised, listed};
