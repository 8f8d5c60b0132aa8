//! What is stored of a plan, beside its files.

use mombo_model::{Error, StoredSequencing};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::adjustment::Adjustments;
use crate::answers::Answers;
use crate::effect::Standing;
use crate::history::History;
use crate::pins::NamedPins;

/// A plan. Its fields are the keys of its JSON in the store.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanRecord {
    /// What its address ends in.
    pub id: String,
    /// What it is listed by.
    pub name: String,
    /// The name of its workbook.
    pub(crate) file: String,
    /// When it was added, in seconds since 1970.
    pub(crate) created_at: f64,
    /// What the planner's clock showed then.
    pub(crate) now: Option<String>,
    /// The time zone of the browser that added it, or that first opened it.
    pub(crate) zone: Option<String>,
    /// Whether answers were taken from an earlier file.
    pub(crate) remembered: bool,
    /// The plan that it updates.
    pub(crate) earlier: Option<String>,
    /// That plan's start. This one starts no earlier, unless she says so.
    pub(crate) earlier_start: Option<String>,
    /// That plan's pins, for this one's first search.
    #[serde(default)]
    pub(crate) earlier_pins: NamedPins,
    /// Those of that plan's adjustments that this one's workbook lacks. She may make them again.
    #[serde(default)]
    pub(crate) earlier_adjustments: Adjustments,
    /// Whether its file came with a fault, and she has done nothing to it since. Only its own page then shows it.
    #[serde(default)]
    pub(crate) is_unlisted: bool,
    /// The search that is under way.
    pub(crate) searching: Option<PlanSearch>,
    /// Why the last search gave no result.
    pub(crate) failure: Option<String>,
    #[serde(flatten)]
    pub(crate) revision: Revision,
    #[serde(default)]
    pub(crate) history: History,
}

/// The content of one version of a plan: all that a change can alter, and that Undo brings back.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Revision {
    /// How its workbook is read, and what to plan for.
    pub(crate) answers: Answers,
    /// What is planned otherwise than the workbook says.
    #[serde(default)]
    pub(crate) adjustments: Adjustments,
    /// The last search that gave a result.
    pub(crate) planned: Option<PlanSearch>,
    /// The plan that she has settled on in the place of the result's.
    pub(crate) own_plan: Option<StoredSequencing>,
    /// For each list, how many jobs she has pinned behind those that the workbook fixes.
    pub(crate) pins: Vec<usize>,
}

/// One search for a plan, or what an adjustment has made of its result.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlanSearch {
    /// What the coordinator knows it by.
    pub(crate) submission: SubmissionRef,
    /// The plan's version while it ran, which its files are stored under. 0 if plans had none then.
    #[serde(default)]
    pub(crate) version: u64,
    /// Its instance's size in words.
    pub(crate) size: String,
    /// The answers that gave that instance.
    pub(crate) answers: Answers,
    /// The adjustments that did.
    #[serde(default)]
    pub(crate) adjustments: Adjustments,
    /// For each list, how many of its instance's pins were hers.
    pub(crate) pins: Vec<usize>,
    /// The jobs whose pins it could not keep.
    #[serde(default)]
    pub(crate) lost_pins: Vec<String>,
    /// The deadline, as it was written.
    pub(crate) deadline: Option<String>,
    /// The sentence about the batch sizes that were chosen for it.
    pub(crate) batches: Option<String>,
    /// Whether its result is just her lists in an adjusted shop, which nobody has searched yet.
    #[serde(default)]
    pub(crate) is_carried_over: bool,
    /// The label of the suggestion that it tries.
    pub(crate) tried: Option<String>,
    /// How her plan stood before that suggestion or adjustment.
    pub(crate) before: Option<Standing>,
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
        let record = serde_json::from_slice(json).ok().and_then(upgraded);
        let record = record.and_then(|record| serde_json::from_value::<Self>(record).ok());
        record.filter(|record| record.id == id).ok_or_else(damaged)
    }

    /// Whether it is a draft that the command added, and that no browser has opened yet.
    pub(crate) fn awaits_browser(&self) -> bool {
        self.zone.is_none() && self.shown().is_none()
    }

    /// The plan with other adjustments, and still with the result that it has.
    pub(crate) fn adjusted(&self, adjustments: Adjustments) -> Self {
        Self { revision: Revision { adjustments, ..self.revision.clone() }, ..self.clone() }
    }

    /// The search that its page shows.
    pub(crate) fn shown(&self) -> Option<&PlanSearch> {
        self.searching.as_ref().or(self.revision.planned.as_ref())
    }
}

pub(crate) fn damaged() -> Error {
    Error::other("this plan's record is damaged", "delete it and add its workbook again, or restore a backup")
}

/// A record from before plans had versions has one sequence, and counts the running jobs among its pins.
fn upgraded(mut record: Value) -> Option<Value> {
    if record.as_object()?.contains_key("history") {
        return Some(record);
    }
    let own_pins = |holder: &Value, search: &Value| {
        Some(json!([holder["pins"].as_u64()?.saturating_sub(search["running"].as_u64().unwrap_or(0))]))
    };
    record["pins"] = own_pins(&record, &record["planned"])?;
    for key in ["searching", "planned"] {
        if record[key].is_object() {
            record[key]["pins"] = own_pins(&record[key], &record[key])?;
        }
    }
    if record["sequence"].is_array() {
        record["own_plan"] = json!({"sequence": record["sequence"]});
    }
    Some(record)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_without_a_version_keeps_its_sequence_and_her_pins_behind_the_running_job() {
        let search = |pins: u32| {
            json!({"submission": {"id": 1, "uid": "u"}, "number": 1, "size": "", "answers": {}, "running": 1,
                   "pins": pins, "current": null, "deadline": "8h"})
        };
        let old = json!({"id": "a", "name": "n", "file": "n.csv", "created_at": 1.5, "now": null, "zone": "UTC",
                         "answers": {"goal": "steady"}, "remembered": false, "earlier": null, "searching": search(3),
                         "planned": search(1), "failure": null, "sequence": [2, 3, 1], "pins": 3});
        let record = PlanRecord::parse("a", old.to_string().as_bytes()).unwrap();
        assert_eq!(PlanRecord::parse("a", crate::plans::json(&record).as_bytes()).unwrap(), record);
        let Revision { own_plan, pins, planned, answers, .. } = record.revision;
        assert_eq!((own_plan.unwrap().sequence, pins, answers.get("goal")), (vec![2, 3, 1], vec![2], Some("steady")));
        assert_eq!((planned.unwrap().pins, record.searching.unwrap().pins), (vec![0], vec![2]));
    }
}
