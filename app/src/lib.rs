//! The plans that are made in the browser.
//!
//! A plan begins as a [`Draft`]: a workbook, and the planner's answers to the reader's questions. A search of it gives
//! a result, which opens as a [`Workspace`] that works out any lists that she tries. It also answers her questions,
//! such as when an order can be promised. Each change makes a new version, and every request names the one that she sees.
//! [`Plans`] owns that whole life.
//! It asks a [`Searcher`] to search and a [`PlanStorage`] to remember, and the coordinator is both.

mod adjustment;
mod answers;
mod arrangement;
mod change;
mod columns;
#[cfg(test)]
#[path = "../../web/tests/support/declarations.rs"]
mod declarations;
mod draft;
mod effect;
mod entries;
mod figures;
mod history;
mod jobs;
mod memory;
mod pins;
mod plans;
mod problem;
mod record;
mod search;
mod searcher;
mod storage;
mod views;
mod workspace;

pub use answers::Answers;
pub use change::{ActionRequest, Browser, Preview};
pub use draft::{Draft, DraftView};
pub use figures::FiguresView;
pub use jobs::JobsView;
pub use plans::{
    ActualView, DelaysView, Enquiry, ExpeditedView, Plans, QuoteView, SuggestionView, UPLOAD_BYTES, Upload, too_large,
};
pub use record::{PlanRecord, SubmissionRef};
pub use searcher::{SearchOutcome, Searcher};
pub use storage::{FileRole, PlanStorage, PlanWrite};
pub use views::{PlanEntry, PlanLink, PlanList, PlanStatus, SearchProgress};
pub use workspace::Workspace;

#[test]
fn the_scripts_types_are_current() {
    let declarations = declarations::Declarations::default();
    let declarations = declarations.with::<PlanList>().with::<PlanStatus>().with::<ActionRequest>().with::<Preview>();
    let declarations = declarations.with::<QuoteView>().with::<DelaysView>().with::<ExpeditedView>();
    let declarations = declarations.with::<SuggestionView>().with::<ActualView>();
    declarations.with::<DraftView>().with::<JobsView>().with::<FiguresView>().assert_match("app.d.ts");
}
