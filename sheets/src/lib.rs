//! Instances in: JSON, the public flow shop layouts, a table, or a plant's workbook.
//!
//! [`read`] tells the format from the content, never from the file's name. Sheets go through layers, each of which
//! knows only those before it: `sheet` gives the filled cells of any format, `book` tells which sheet plays which
//! [`Part`], `table` gives each column its [`Role`], and `plant` makes the instance. Whatever could change the plan is
//! understood or asked about: all questions come in one error, and an [`Answer`] settles each.

mod amend;
mod answer;
mod batches;
mod book;
mod cautions;
mod change;
mod comparison;
mod entries;
mod first_release;
mod history;
mod inquiry;
mod opened;
mod option_table;
mod options;
mod outline;
mod part;
mod plant;
mod public;
mod read;
mod role;
mod routes;
mod rules;
mod settings;
mod sheet;
mod sorting;
mod source;
mod status;
mod summary;
mod survey;
mod table;
mod template;
mod text;
mod text_rows;
mod vocabulary;
mod work;

pub use amend::{Amending, with_columns_sheet};
pub use answer::Answer;
pub use batches::{Batches, GivenSizes};
pub use change::{LOST_IN_WRITING, WorkbookChange, changed_workbook};
pub use comparison::{Compared, compare};
pub use entries::{Entries, OrderEntry, ProductEntry};
pub use first_release::{read_as_solved, readings_of_first_release};
pub use option_table::{OptionSpec, Scope, share};
pub use options::{HiddenRows, Options};
pub use outline::{Excerpt, Outline};
pub use part::Part;
pub use read::{Reading, read, read_path, reshaped, survey};
pub use role::{Meaning, Role};
pub use settings::SheetSettings;
pub use sheet::Range;
pub use status::Status;
pub use summary::{ColumnSummary, Summary};
pub use survey::{ColumnSurvey, Ground, SheetSurvey, Survey};
pub use template::{write_template_csv, write_template_xlsx};
pub use text_rows::{TextRow, text_rows};
