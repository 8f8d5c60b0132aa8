//! A store that holds every write to the promises.

use std::collections::BTreeMap;

use mombo_proto::{LeaseId, SubmissionId, v1};
use mombo_search::Member;

use super::shop::price;
use crate::core::{LeaseRecord, MergedFront, Spec, StoredSubmission, Write};

#[derive(Default)]
pub(super) struct Disk {
    pub(super) submissions: BTreeMap<SubmissionId, StoredSubmission>,
    pub(super) leases: BTreeMap<LeaseId, LeaseRecord>,
    pub(super) runs: BTreeMap<(SubmissionId, u32), v1::Run>,
}

impl Disk {
    pub(super) fn apply(&mut self, write: Write) {
        match write {
            Write::Record(id, record) => {
                let old = std::mem::replace(&mut self.live(id).record, record.clone());
                assert!(record.evaluations >= old.evaluations && record.seconds >= old.seconds, "a total fell");
            }
            Write::Front(id, front) => {
                let old = self.put_front(id, front);
                self.assert_front_covers(id, &old, "the front before");
            }
            Write::Sample(id, spec, _, front) => {
                let before = self.scenarios(id);
                let old = std::mem::replace(&mut self.live(id).spec, *spec);
                assert!(matches!(&old, Spec::Solve(solve) if solve.growth.is_some()), "a stated sample changed");
                assert!(self.scenarios(id) != before && old.repeats(&self.submissions[&id].spec));
                assert!(!front.is_empty() || self.scenarios(id) < before, "a sample grew before it was searched");
                assert!(self.leases.values().all(|lease| lease.submission != id));
                let mut old = self.put_front(id, front).to_vec();
                if let Spec::Solve(solve) = &self.submissions[&id].spec {
                    old.retain(|member| !solve.carried.iter().any(|plan| price(&plan.0, before).covers(member.values)));
                }
                self.assert_front_covers(id, &old, "what is not carried over from the last sample");
            }
            Write::Run(id, position, run) => {
                let ended = &mut self.live(id).ended_runs;
                assert_eq!(position as usize, ended.len());
                ended.push(run.number);
                assert!(self.runs.insert((id, run.number), run).is_none(), "a run ended twice");
            }
            Write::History(..) | Write::Archive(..) => {}
            Write::Lease(lease) => drop(self.leases.insert(lease.id, lease)),
            Write::Release(id) => assert!(self.leases.remove(&id).is_some(), "a lease ended twice"),
        }
    }

    /// Gives the front before.
    fn put_front(&mut self, id: SubmissionId, front: MergedFront) -> MergedFront {
        let is_true = |member: &Member| member.values == price(&member.order, self.scenarios(id));
        assert!(front.iter().all(is_true), "a lie, or a price on another sample, is in the front");
        std::mem::replace(&mut self.live(id).front, front)
    }

    pub(super) fn scenarios(&self, id: SubmissionId) -> usize {
        self.submissions[&id].spec.instances().next().unwrap().scenarios
    }

    fn live(&mut self, id: SubmissionId) -> &mut StoredSubmission {
        let stored = self.submissions.get_mut(&id).unwrap();
        assert_eq!(stored.record.end, None, "submission {id} changed after its end");
        stored
    }

    pub(super) fn assert_front_covers(&self, id: SubmissionId, members: &[Member], what: &str) {
        let front = &self.submissions[&id].front;
        let covered =
            |member: &Member| front.iter().any(|kept| kept.values.covers(price(&member.order, self.scenarios(id))));
        assert!(members.iter().all(covered), "the front is worse than {what}");
    }
}
