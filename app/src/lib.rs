//! The plans that are made in the browser.
//!
//! A plan begins as a [`Draft`]: a workbook, and the planner's answers to the reader's questions. A search of it gives
//! a result, which opens as a [`Workspace`] that works out any sequence that she tries. [`Plans`] owns that whole life.
//! It asks a [`Searcher`] to search and a [`PlanStorage`] to remember, and the coordinator is both.

mod answers;
mod columns;
#[cfg(test)]
#[path = "../../web/tests/support/declarations.rs"]
mod declarations;
mod draft;
mod figures;
mod memory;
mod plans;
mod problem;
mod record;
mod search;
mod searcher;
mod storage;
mod views;
mod workspace;

pub use answers::Answers;
pub use draft::{Draft, DraftView};
pub use figures::{FiguresView, JobsView};
pub use plans::{Browser, Changes, Plans, UPLOAD_BYTES, Upload, too_large};
pub use record::{PlanRecord, PlanSearch, SubmissionRef};
pub use searcher::{SearchOutcome, Searcher};
pub use storage::{FileRole, PlanStorage, PlanWrite};
pub use views::{PlanEntry, PlanLink, PlanList, PlanStatus, SearchProgress};
pub use workspace::{Precision, Workspace};

#[test]
fn the_scripts_types_are_current() {
    let declarations = declarations::Declarations::default();
    let declarations = declarations.with::<PlanList>().with::<PlanStatus>().with::<Changes>();
    declarations.with::<DraftView>().with::<JobsView>().with::<FiguresView>().assert_match("app.d.ts");
}
