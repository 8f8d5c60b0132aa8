//! A plan's versions, and the steps that Undo and Redo take between them.
//!
//! A version is a number that only grows: Undo makes a new version with the content of an earlier one. So two pages
//! that name one version see one plan. The last versions are kept whole, each as a file, with the results that they
//! rest on. Nothing therefore has to know how to reverse a change.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::plans::json;
use crate::record::{PlanRecord, Revision};
use crate::storage::{FileRole, PlanWrite};

/// The earlier versions that are kept.
const KEPT_VERSIONS: usize = 100;
/// The results that are kept for them, the present one among them. A result and its instance may be large.
const KEPT_RESULTS: usize = 11;

/// Which version a plan has, and how it came by it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct History {
    pub(crate) version: u64,
    /// What made that version, in a planner's words.
    pub(crate) last_change: String,
    /// In all three, the newest comes last.
    past: Vec<PastVersion>,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct PastVersion {
    version: u64,
    /// The version under which its result's files are stored.
    result: Option<u64>,
    was_searching: bool,
    /// The key of the request that ended it, unless the end of a search did.
    ended_by: Option<u32>,
}

/// A change that can be taken back, or made again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    /// The version whose content comes back.
    pub(crate) version: u64,
    pub(crate) label: String,
}

/// How one version leads to the next.
pub(crate) enum Transition {
    /// A change with this label, which Undo takes back.
    Change(String),
    /// Something that leaves nothing to take back, such as the start of a search.
    Event(&'static str),
    Undo,
    Redo,
}

impl History {
    pub(crate) fn undo(&self) -> Option<&Step> {
        self.undo.last()
    }

    pub(crate) fn redo(&self) -> Option<&Step> {
        self.redo.last()
    }

    /// Whether a page can still be shown this earlier version. The best plans of a search under way are not kept.
    pub(crate) fn can_show(&self, version: u64) -> bool {
        self.past.iter().any(|past| past.version == version && !past.was_searching)
    }

    /// The version that the request with this key has made of that one, if any. It comes again if its answer was lost.
    pub(crate) fn made_by(&self, version: u64, key: u32) -> Option<u64> {
        self.past.iter().any(|past| past.version == version && past.ended_by == Some(key)).then(|| version + 1)
    }

    fn note(&mut self, transition: Transition, can_return: bool) {
        let version = self.version;
        let turn = |from: &mut Vec<Step>, to: &mut Vec<Step>| {
            let label = from.pop().map(|step| step.label).unwrap_or_default();
            to.push(Step { version, label: label.clone() });
            label
        };
        self.last_change = match transition {
            Transition::Change(label) => {
                self.undo.extend(can_return.then(|| Step { version, label: label.clone() }));
                self.redo.clear();
                label
            }
            Transition::Event(label) => label.into(),
            Transition::Undo => format!("Undone: {}", turn(&mut self.undo, &mut self.redo)),
            Transition::Redo => turn(&mut self.redo, &mut self.undo),
        };
        self.version += 1;
    }

    /// Drops the oldest versions until the limits hold, and gives the files that nothing needs any more.
    fn expire(&mut self, present_result: Option<u64>) -> Vec<FileRole> {
        let results = |past: &[PastVersion]| -> BTreeSet<u64> {
            past.iter().filter_map(|past| past.result).chain(present_result).collect()
        };
        let (before, mut files) = (results(&self.past), Vec::new());
        while self.past.len() > KEPT_VERSIONS || results(&self.past).len() > KEPT_RESULTS {
            let oldest = self.past.remove(0).version;
            self.undo.retain(|step| step.version != oldest);
            self.redo.retain(|step| step.version != oldest);
            files.push(FileRole::Version(oldest));
        }
        for &unused in before.difference(&results(&self.past)) {
            files.extend([FileRole::Instance(unused), FileRole::Result(unused)]);
        }
        files
    }
}

impl PlanRecord {
    /// Makes `next` the plan's new version, and adds the files that this keeps or frees to `write`.
    pub(crate) fn advance(&mut self, next: Revision, transition: Transition, key: Option<u32>, write: &mut PlanWrite) {
        let result_of = |revision: &Revision| revision.planned.as_ref().map(|search| search.version);
        let (before, version) = (std::mem::replace(&mut self.revision, next), self.history.version);
        self.is_unlisted = false;
        write.files.push((FileRole::Version(version), Some(json(&before).into_bytes())));
        self.history.past.push(PastVersion {
            version,
            result: result_of(&before),
            was_searching: self.searching.is_some(),
            ended_by: key,
        });
        // Undo never leads back to a draft, whose answers are each taken back where they stand.
        self.history.note(transition, before.planned.is_some());
        let unused = self.history.expire(result_of(&self.revision));
        write.files.extend(unused.into_iter().map(|role| (role, None)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::PlanSearch;

    #[test]
    fn the_files_that_are_stored_are_those_that_undo_and_the_plan_need() {
        let (mut record, mut stored) = (PlanRecord::default(), BTreeSet::new());
        for version in 0..400 {
            let (mut next, mut write) = (record.revision.clone(), PlanWrite::default());
            // Searches come in a burst, and then rarely, so that each limit is met.
            if version < 20 || version % 150 == 0 {
                next.planned = Some(PlanSearch { version, ..PlanSearch::default() });
                stored.extend([FileRole::Instance(version).name(), FileRole::Result(version).name()]);
            }
            record.advance(next, Transition::Change("Moved".into()), None, &mut write);
            for (role, bytes) in write.files {
                assert!(if bytes.is_some() { stored.insert(role.name()) } else { stored.remove(&role.name()) });
            }
            assert!(stored.len() <= KEPT_VERSIONS + 2 * KEPT_RESULTS);
            assert!(record.history.undo.iter().all(|step| stored.contains(&FileRole::Version(step.version).name())));
        }
        assert_eq!(record.history.undo.len(), KEPT_VERSIONS);
        let results: Vec<_> = stored.iter().filter(|name| name.starts_with("result")).collect();
        assert_eq!(results, ["result 150", "result 300"]);
    }
}
