//! A lease: one attempt at one task, by one worker.

use std::collections::BTreeSet;
use std::sync::Arc;

use mombo_proto::LeaseId;
use mombo_search::{Budget, Member, Shard};

use super::record::LeaseRecord;

/// A task fails for good after three failures or nine lost workers, since a lost worker is seldom its fault.
pub(super) const MOST_STRIKES: u32 = 9;
/// A task that may have caused so many deaths of workers must run alone.
pub(super) const SUSPECT_DEATHS: u32 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LeaseState {
    /// It takes one of its worker's threads.
    Running,
    /// Its thread is free, but its last report is awaited or is being checked.
    Leaving,
    /// Its task has been given up for lost.
    Lapsed,
}

pub(super) struct Lease {
    pub(super) record: LeaseRecord,
    pub(super) state: LeaseState,
    pub(super) deadline: f64,
    pub(super) steps: u64,
    /// A report of it is being priced.
    pub(super) checking: bool,
    /// What an island was last told that it may spend, and on which part of the work.
    pub(super) told: Option<(Budget, Shard)>,
    /// An island's last reported archive, which those that reported together share.
    pub(super) archive: Arc<[Member]>,
    /// An island's bookmark in its solve's gains.
    pub(super) gains_read: u64,
}

impl Lease {
    pub(super) fn new(record: LeaseRecord, state: LeaseState) -> Self {
        let archive = Arc::default();
        Self { record, state, deadline: 0.0, steps: 0, checking: false, told: None, archive, gains_read: 0 }
    }
}

/// The leases of one submission or one worker, by their state.
#[derive(Debug, Default)]
pub(super) struct LeaseSet([BTreeSet<LeaseId>; 3]);

impl LeaseSet {
    pub(super) fn of(&self, state: LeaseState) -> &BTreeSet<LeaseId> {
        &self.0[state as usize]
    }

    pub(super) fn count(&self, state: LeaseState) -> usize {
        self.of(state).len()
    }

    pub(super) fn ids(&self, state: LeaseState) -> Vec<LeaseId> {
        self.of(state).iter().copied().collect()
    }

    pub(super) fn all(&self) -> Vec<LeaseId> {
        self.0.iter().flatten().copied().collect()
    }

    pub(super) fn set(&mut self, lease: LeaseId, state: Option<LeaseState>) {
        for leases in &mut self.0 {
            leases.remove(&lease);
        }
        if let Some(state) = state {
            self.0[state as usize].insert(lease);
        }
    }
}

/// Why a task did not end well.
#[derive(Debug, Clone)]
pub(super) enum Interruption {
    /// Through nobody's fault.
    HandedBack,
    /// Its worker died with other tasks too.
    DiedWithOthers,
    DiedAlone,
    /// Its worker died, which it had to itself because it was a suspect.
    DiedInIsolation,
    Lost(&'static str),
    Failed(String),
}
