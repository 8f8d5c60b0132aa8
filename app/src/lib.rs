//! The plans that are made in the browser. The coordinator's HTTP side serves them, and its workers search for them.
//!
//! A plan begins as a [`Draft`]: a workbook, and the planner's answers to the reader's questions. That gives a
//! [`SearchRequest`]. The search's result opens as a [`Workspace`], which works out any sequence that she tries.
//! [`Plans`] keeps all of it on the disk. Nothing here decides anything: it calls what the command line calls.

mod answers;
#[cfg(test)]
#[path = "../../web/tests/support/declarations.rs"]
mod declarations;
mod draft;
mod figures;
mod plans;
mod problem;
mod record;
mod search;
mod store;
mod workspace;

pub use answers::Answers;
pub use draft::{Draft, DraftView};
pub use figures::{FiguresView, JobsView};
pub use plans::{Changes, Plans, UPLOAD_BYTES, Upload, too_large};
pub use record::{Record, Search, Submission};
pub use search::SearchRequest;
pub use workspace::{Precision, Workspace};

#[test]
fn the_scripts_types_are_current() {
    let declarations = declarations::Declarations::default();
    declarations.with::<DraftView>().with::<JobsView>().with::<FiguresView>().assert_match("app.d.ts");
}
