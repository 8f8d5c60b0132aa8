//! Instances in: JSON, the public flow shop layouts, a table, or a plant's workbook.
//!
//! [`read`] tells the format from the content, never from the file's name. Sheets go through layers, each of which
//! knows only those before it: `cell` reads one cell, `sheet` gives the filled cells of any format, `table` finds what
//! rows and columns stand for, `book` tells which sheet is which, and `plant` makes the instance. Whatever could mean
//! two things is refused with the option that settles it, and whatever is left out is said in the [`Summary`].

mod book;
mod cautions;
mod cell;
pub(crate) mod date;
mod history;
mod json;
mod message;
mod names;
mod notation;
mod options;
mod outline;
mod plant;
mod public;
mod read;
mod rules;
mod search_choices;
mod settings;
mod sheet;
pub(crate) mod source;
mod summary;
mod table;
mod template;
mod text;
mod unit;
pub(crate) mod wall_time;
mod words;

pub use cell::duration;
pub use json::{json_format, read_json, read_json_strictly, write_json};
pub use names::jobs_named;
pub use notation::{Colon, DateOrder, Decimal, Rows};
pub use options::{NamedFile, Options, separator};
pub use outline::{Excerpt, Outline};
pub use read::{Reading, read, reshaped};
pub use search_choices::{SearchChoices, seconds};
pub use settings::{Settings, share};
pub use sheet::Range;
pub use summary::{ColumnSummary, Summary};
pub use template::{write_template_csv, write_template_xlsx};
pub use text::decode_text;
pub use unit::Unit;
pub use wall_time::WallTime;
