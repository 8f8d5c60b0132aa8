//! The pages that a coordinator serves: the planner's app, the operator's live page, and a batch's standings.
//!
//! Their links are relative, so that a proxy may put them under any path.

use askama::Template;
use serde::Serialize;

pub use crate::assets::asset;

/// The example workbooks, with their names: a single line, and a shop with a choice of machines.
pub const EXAMPLES: [(&str, &[u8]); 2] = [
    ("plant.xlsx", include_bytes!("../../examples/plant.xlsx")),
    ("paint.xlsx", include_bytes!("../../examples/paint.xlsx")),
];

/// The list of plans, and the ways to a new one.
#[derive(Template)]
#[template(path = "home.html")]
pub struct HomePage {
    /// The largest file that is taken.
    pub upload_mib: usize,
}

/// One plan, from its workbook to its downloads.
#[derive(Template)]
#[template(path = "plan.html")]
pub struct PlanPage {
    /// The largest file that is taken.
    pub upload_mib: usize,
}

/// The workers and the submissions, which its script polls `overview.json` for.
#[derive(Template)]
#[template(path = "live.html")]
pub struct LivePage;

/// How the algorithms of a batch compare so far.
#[derive(Default, Template, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[template(path = "standings.html")]
pub struct StandingsPage {
    /// The batch's name.
    pub name: String,
    /// Whether more runs are to come.
    pub is_running: bool,
    /// Who leads, and how surely. May be empty.
    pub finding: String,
    /// What the figures rest on.
    pub note: String,
    /// Each column's heading.
    pub header: Vec<String>,
    /// A row for each algorithm, the best first.
    pub rows: Vec<Vec<String>>,
    /// Each instance's name, and the query that asks for its report.
    #[serde(skip)]
    pub instances: Vec<(String, String)>,
}

/// The way from each page up to the site's root.
macro_rules! roots {
    ($($page:ty: $root:literal),*) => { $(impl $page { const ROOT: &str = $root; })* };
}
roots!(HomePage: "./", LivePage: "./", PlanPage: "../", StandingsPage: "../../");

#[test]
fn the_scripts_types_are_current() {
    crate::declarations::Declarations::default().with::<StandingsPage>().assert_match("standings.d.ts");
}
