//! What is stored of a plan, beside its files.

use mombo_model::Error;
use serde::{Deserialize, Serialize};

use crate::answers::Answers;

/// A plan. Its fields are the keys of its JSON in the store.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanRecord {
    /// What its address ends in.
    pub id: String,
    /// What it is listed by.
    pub name: String,
    /// The name of its workbook.
    pub file: String,
    /// When it was added, in seconds since 1970.
    pub created_at: f64,
    /// What the planner's clock showed then.
    pub now: Option<String>,
    /// The time zone of the browser that added it, or that first opened it.
    #[serde(default)]
    pub zone: Option<String>,
    /// How its workbook is read, and what to plan for.
    pub answers: Answers,
    /// Whether answers were taken from an earlier file.
    pub remembered: bool,
    /// The plan that it updates.
    pub earlier: Option<String>,
    /// The search that is under way.
    pub searching: Option<PlanSearch>,
    /// The last search that gave a result.
    pub planned: Option<PlanSearch>,
    /// Why the last search gave none.
    pub failure: Option<String>,
    /// The sequence that she has settled on in the place of the result's, with jobs from 1.
    pub sequence: Option<Vec<u32>>,
    /// How many of its first jobs she has pinned, with those that the workbook says are running.
    pub pins: usize,
}

/// One search for a plan.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PlanSearch {
    /// What the coordinator knows it by.
    pub submission: SubmissionRef,
    /// Among the plan's searches, from 1.
    pub number: u64,
    /// Its instance's size in words.
    pub size: String,
    /// The answers that gave that instance.
    pub answers: Answers,
    /// How many jobs the workbook itself pins.
    pub running: usize,
    /// How many were pinned in all.
    pub pins: usize,
    /// The order in use today, as the workbook words it.
    pub current: Option<String>,
    /// The deadline, as it was written.
    pub deadline: Option<String>,
}

/// A coordinator's submission.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SubmissionRef {
    /// Its number.
    pub id: u64,
    /// Tells it from any other that has had that number.
    pub uid: String,
}

impl PlanRecord {
    /// Reads what is stored under `id`.
    pub(crate) fn parse(id: &str, json: &[u8]) -> Result<Self, Error> {
        serde_json::from_slice(json).ok().filter(|record: &Self| record.id == id).ok_or_else(|| {
            Error::other("this plan's record is damaged", "delete it and add its workbook again, or restore a backup")
        })
    }

    /// Whether it is a draft that the command added, and that no browser has opened yet.
    pub(crate) fn awaits_browser(&self) -> bool {
        self.zone.is_none() && self.shown().is_none()
    }

    /// The search that its page shows.
    pub(crate) fn shown(&self) -> Option<&PlanSearch> {
        self.searching.as_ref().or(self.planned.as_ref())
    }
}
