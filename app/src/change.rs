//! What a planner can do to a plan.

use mombo_model::StoredSequencing;
use serde::Deserialize;

use crate::adjustment::Adjustment;
use crate::answers::Answers;
use crate::columns::ColumnAnswer;

/// The browser in which a planner works.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub struct Browser {
    /// The random word under which its answers are remembered, or nothing.
    pub id: String,
    /// Its time zone, such as `Europe/Berlin`.
    pub zone: String,
}

/// An action, with the version of the plan that she saw when she took it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub struct ActionRequest {
    pub(crate) version: u64,
    /// A random number. A request that comes again with it is carried out once.
    pub(crate) key: u32,
    /// Whose answers these are.
    pub(crate) browser: Option<Browser>,
    pub(crate) action: Action,
}

/// Something that a page asks to have done.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Action {
    /// The name is no part of a version.
    Rename {
        name: String,
    },
    /// Without `seconds` it takes the plan's own time.
    Search {
        seconds: Option<f64>,
    },
    /// Searches with a suggestion. The plan gets both at once when that ends, so one Undo takes both back.
    Try {
        adjustment: Adjustment,
    },
    /// Changes the shop, and runs `plan` in it, or else her lists.
    Adjust {
        adjustments: Vec<Adjustment>,
        #[cfg_attr(test, ts(type = "object", optional))]
        plan: Option<StoredSequencing>,
    },
    /// Takes the adjustment of this label back, whatever has been done since.
    TakeBack {
        label: String,
    },
    Undo,
    Redo,
    #[serde(untagged)]
    Change(Change),
}

/// One step from a version of a plan to the next.
///
/// It says what she meant, and names jobs, so that it can also be made on a version that a colleague has changed.
/// A `list` is a machine's number from 0, and a single line has list 0 alone.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Change {
    /// Says how to read the workbook, or what to plan for. An empty text takes an answer back.
    Answer {
        #[serde(default)]
        #[cfg_attr(test, ts(as = "Option<Answers>", optional))]
        answers: Answers,
        #[serde(default)]
        #[cfg_attr(test, ts(as = "Option<Vec<ColumnAnswer>>", optional))]
        columns: Vec<ColumnAnswer>,
    },
    /// Puts a job in front of another, or else last.
    Move { job: String, list: usize, before: Option<String> },
    /// Pins a list up to a job, or unpins it from that job on.
    Pin { job: String, list: usize, is_pinned: bool },
    /// Takes a whole other plan, as a result's point has it: one of the report, or one that brings a `job` forward.
    Take {
        #[cfg_attr(test, ts(type = "object"))]
        plan: StoredSequencing,
        #[cfg_attr(test, ts(optional))]
        job: Option<String>,
    },
    /// Goes back to the recommended plan.
    Reset,
}

/// A version of a plan, with changes that are only tried: they are being dragged, or are not saved yet.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Preview {
    /// The version that the page shows.
    pub version: u64,
    pub(crate) changes: Vec<Change>,
    /// Whether the figures are to come at once and roughly.
    pub is_estimate: bool,
}
