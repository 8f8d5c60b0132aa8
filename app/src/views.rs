//! What the pages show of where the plans stand.

use mombo_model::StoredSequencing;
use mombo_present::capitalised;
use serde::Serialize;

use crate::adjustment::Adjustment;
use crate::record::{PlanRecord, PlanSearch};

/// Where a plan is in its life.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum PlanState {
    Draft,
    Searching,
    Ready,
    Damaged,
}

impl PlanState {
    fn of(record: &PlanRecord) -> Self {
        match (&record.searching, &record.revision.planned) {
            (Some(_), _) => Self::Searching,
            (None, Some(_)) => Self::Ready,
            (None, None) => Self::Draft,
        }
    }
}

/// All that the list of plans shows.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PlanList {
    /// Whether the caller's token may change anything.
    pub may_write: bool,
    /// False if the plans are deleted when mombo stops.
    pub is_kept: bool,
    /// The newest first.
    pub plans: Vec<PlanEntry>,
}

/// A plan in the list.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PlanEntry {
    id: String,
    name: String,
    /// In seconds since 1970.
    created_at: Option<f64>,
    size: Option<String>,
    state: PlanState,
    is_update: bool,
}

impl PlanEntry {
    pub(crate) fn of(record: PlanRecord) -> Self {
        Self {
            created_at: Some(record.created_at),
            size: record.shown().map(|search| search.size.clone()),
            state: PlanState::of(&record),
            is_update: record.earlier.is_some(),
            id: record.id,
            name: record.name,
        }
    }

    /// For a record that cannot be read. It is listed, so that she knows of it and can delete it.
    pub(crate) fn damaged(id: String) -> Self {
        Self {
            id,
            name: "A damaged plan".into(),
            created_at: None,
            size: None,
            state: PlanState::Damaged,
            is_update: false,
        }
    }
}

/// The way to a plan.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PlanLink {
    id: String,
    name: String,
}

impl From<PlanRecord> for PlanLink {
    fn from(PlanRecord { id, name, .. }: PlanRecord) -> Self {
        Self { id, name }
    }
}

/// Where one plan stands.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct PlanStatus {
    version: u64,
    /// What made that version.
    last_change: String,
    /// The change that Undo would take back.
    undo: Option<String>,
    /// The change that Redo would make again.
    redo: Option<String>,
    name: String,
    file: String,
    state: PlanState,
    may_write: bool,
    /// Whether it has yet to hear of a browser's time zone and remembered answers.
    awaits_browser: bool,
    is_update: bool,
    /// The plan that it updates, unless that has been deleted.
    earlier: Option<PlanLink>,
    /// Why the last search gave no result.
    failure: Option<String>,
    search: Option<ShownSearch>,
    /// Whether the answers have changed since that search.
    is_outdated: bool,
    progress: Option<SearchProgress>,
    adjustments: Vec<AdjustmentView>,
    /// Those of the plan that it updates which it lacks.
    earlier_adjustments: Vec<AdjustmentView>,
}

/// One of her changes, in words and as an action takes it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct AdjustmentView {
    label: String,
    adjustment: Adjustment,
}

impl AdjustmentView {
    pub(crate) fn of(adjustment: &Adjustment) -> Self {
        Self { label: adjustment.label(), adjustment: adjustment.clone() }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct ShownSearch {
    /// The plan's version while it ran.
    version: u64,
    size: String,
    /// The jobs whose pins it could not keep.
    lost_pins: Vec<String>,
    /// The sentence about the batch sizes that were chosen.
    batches: Option<String>,
    /// Whether the shop has been adjusted since it was searched.
    is_carried_over: bool,
    /// The suggestion that it tries.
    tried: Option<String>,
}

impl PlanStatus {
    pub(crate) fn of(
        record: PlanRecord,
        progress: Option<SearchProgress>,
        earlier: Option<PlanLink>,
        may_write: bool,
    ) -> Self {
        let shown = |search: &PlanSearch| ShownSearch {
            version: search.version,
            size: search.size.clone(),
            lost_pins: search.lost_pins.clone(),
            batches: search.batches.as_deref().map(capitalised),
            is_carried_over: search.is_carried_over,
            tried: search.tried.clone(),
        };
        let adjustments = &record.revision.adjustments;
        let lacking =
            record.earlier_adjustments.iter().filter(|earlier| !adjustments.iter().any(|own| own == *earlier));
        Self {
            version: record.history.version,
            undo: record.history.undo().map(|step| step.label.clone()),
            redo: record.history.redo().map(|step| step.label.clone()),
            state: PlanState::of(&record),
            may_write,
            awaits_browser: record.awaits_browser(),
            is_update: record.earlier.is_some(),
            earlier,
            search: record.shown().map(shown),
            is_outdated: record.shown().is_some_and(|search| search.answers != record.revision.answers),
            progress,
            adjustments: adjustments.iter().map(AdjustmentView::of).collect(),
            earlier_adjustments: lacking.map(AdjustmentView::of).collect(),
            name: record.name,
            file: record.file,
            failure: record.failure,
            last_change: record.history.last_change,
        }
    }
}

/// How far a search has come.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SearchProgress {
    /// From 0 to 1.
    pub share: f64,
    /// For how long it has searched.
    pub seconds: f64,
    /// At the pace so far.
    pub seconds_left: Option<f64>,
    /// How many sequences it has tried.
    pub tried: u64,
    /// Whether any worker is attached.
    pub has_workers: bool,
    /// Why no worker can take it, or else empty.
    pub waiting: String,
    /// The best plan so far.
    #[cfg_attr(test, ts(type = "object | null"))]
    pub best: Option<StoredSequencing>,
}
