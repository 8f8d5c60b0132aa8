//! What a result changes in the plan that it started from.

use mombo_model::{Instance, Job};
use mombo_plan::{EarlierLists, MachineChange, Moved, Replan, StoredReplan};
use serde::{Deserialize, Serialize};

/// Jobs and machines go by name.
#[derive(Serialize, Deserialize)]
pub(super) struct Replanned {
    #[serde(skip_deserializing)]
    moved: Vec<MovedKeys>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    changed_machine: Option<Vec<ChangeKeys>>,
    added: Vec<String>,
    dropped: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    earlier: Option<EarlierLists>,
}

/// Places count from 1.
#[derive(Serialize)]
struct MovedKeys {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<String>,
    from: usize,
    to: usize,
}

#[derive(Serialize)]
struct ChangeKeys {
    name: String,
    from: String,
    to: String,
}

impl Replanned {
    pub(super) fn of(instance: &Instance, replan: &Replan) -> Self {
        let name = |job: Job| instance.job_name(job).to_owned();
        let machine_name = |machine: usize| instance.machine_names()[machine].clone();
        let moved = |&Moved { job, machine, from, to }: &Moved| MovedKeys {
            name: name(job),
            machine: machine.map(machine_name),
            from: from + 1,
            to: to + 1,
        };
        let changed = |MachineChange { job, from, to }: &MachineChange| ChangeKeys {
            name: name(*job),
            from: from.clone(),
            to: machine_name(*to),
        };
        Self {
            moved: replan.moves.iter().map(moved).collect(),
            changed_machine: instance.shop().has_lists().then(|| replan.machine_changes.iter().map(changed).collect()),
            added: replan.added.iter().copied().map(name).collect(),
            dropped: replan.previous.dropped.clone(),
            earlier: replan.previous.lists.clone(),
        }
    }
}

impl From<Replanned> for StoredReplan {
    fn from(Replanned { added, dropped, earlier, .. }: Replanned) -> Self {
        Self { added, dropped, earlier }
    }
}
