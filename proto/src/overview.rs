//! What `/overview.json` holds: the protocol's own messages, with a few more keys.

use serde::Serialize;

use crate::v1;

/// The workers and the recent submissions.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Overview {
    /// The coordinator's clock, in seconds since 1970.
    pub now: f64,
    /// Its version, its workers and the length of its queue.
    #[serde(flatten)]
    pub cluster: v1::Cluster,
    /// The newest first.
    pub submissions: Vec<OverviewEntry>,
    /// How many others there are.
    pub omitted: usize,
}

/// A submission, with what it has found.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct OverviewEntry {
    /// Where it stands.
    #[serde(flatten)]
    pub status: v1::Submission,
    /// A solve's merged front, as pairs of its goal's values.
    pub front: Vec<[f64; 2]>,
}

#[cfg(test)]
#[path = "../../web/tests/support/declarations.rs"]
mod declarations;

#[test]
fn the_scripts_types_are_current() {
    declarations::Declarations::default().with::<Overview>().assert_match("overview.d.ts");
}
