//! Instances in: JSON, the public flow shop layouts, a table, or a plant's workbook.
//!
//! [`read`] tells the format from the content, never from the file's name. Sheets go through layers, each of which
//! knows only those before it: `sheet` gives the filled cells of any format, `table` finds what
//! rows and columns stand for, `book` tells which sheet is which, and `plant` makes the instance. Whatever could mean
//! two things is refused with the option that settles it, and whatever is left out is said in the [`Summary`].

mod book;
mod cautions;
mod history;
mod option_table;
mod options;
mod outline;
mod plant;
mod public;
mod read;
mod rules;
mod settings;
mod sheet;
mod source;
mod summary;
mod table;
mod template;
mod text;

pub use option_table::{OptionSpec, Scope, share};
pub use options::Options;
pub use outline::{Excerpt, Outline};
pub use read::{Reading, read, read_path, reshaped};
pub use settings::SheetSettings;
pub use sheet::Range;
pub use summary::{ColumnSummary, Summary};
pub use template::{write_template_csv, write_template_xlsx};
