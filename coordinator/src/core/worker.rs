//! A worker, as the coordinator knows it: what it holds, and what fits its memory.

use std::collections::BTreeMap;

use mombo_proto::v1::assignment::Role;
use mombo_proto::{LeaseId, SubmissionId, v1};
use mombo_search::{Aim, Budget, mib_needed};

use super::lease::{LeaseSet, LeaseState};
use super::spec::InstanceRef;

#[derive(Default)]
pub(super) struct KnownWorker {
    pub(super) platform: v1::Platform,
    pub(super) threads: usize,
    /// The bytes that its tasks may take together, if it knows a limit.
    pub(super) memory: Option<u64>,
    pub(super) attached: bool,
    pub(super) draining: bool,
    /// When it is given up for lost, unless it is heard from.
    pub(super) deadline: f64,
    /// It gets no task before this, because one failed on it.
    pub(super) paused_until: f64,
    pub(super) held: LeaseSet,
    pub(super) load: Load,
    pub(super) isolation: Option<Isolation>,
}

/// A worker is kept for one task alone, which is suspected of killing workers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Isolation {
    pub(super) submission: SubmissionId,
    /// None for a solve.
    pub(super) run: Option<u32>,
    /// Once the task has started: when it will have lived for long enough to share the worker again.
    pub(super) until: Option<f64>,
}

/// What a task asks of a worker.
#[derive(Clone, Copy)]
pub(super) struct Demand<'a> {
    pub(super) instance: &'a InstanceRef,
    pub(super) algorithm: &'a str,
    pub(super) aim: Option<Aim>,
}

impl Demand<'_> {
    pub(super) fn assignment(self, lease: LeaseId, seed: u64, budget: Budget, role: Role) -> v1::Assignment {
        v1::Assignment {
            lease,
            instance_hash: self.instance.hash.clone(),
            algorithm: self.algorithm.to_owned(),
            seed,
            budget: Some(budget.into()),
            role: Some(role),
            instance_bytes: self.instance.footprint.instance,
            task_bytes: self.instance.footprint.task,
            aim: v1::Aim::from(self.aim).into(),
            shard: None,
        }
    }
}

/// Why a worker cannot take a task, from the most lasting reason to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    TooSmall,
    MemoryInUse,
}

impl Obstacle {
    /// For when every worker has this obstacle or a more lasting one.
    pub(super) fn explain(self, demand: Demand) -> String {
        let mib = mib_needed(demand.instance.footprint.total());
        match self {
            Self::TooSmall => {
                let ways_out = "start a larger one, or submit it with fewer scenarios";
                format!("no attached worker has the {mib} MiB of memory that it needs; {ways_out}")
            }
            Self::MemoryInUse => format!("it needs {mib} MiB of a worker's memory, which other tasks hold"),
        }
    }
}

/// The memory of a worker's running tasks. Those on one instance share it.
#[derive(Debug, Default)]
pub(super) struct Load {
    bytes: u64,
    /// For each instance's hash, its tasks and the bytes that were counted for it.
    instances: BTreeMap<String, (usize, u64)>,
}

impl Load {
    pub(super) fn add(&mut self, instance: &InstanceRef) {
        self.bytes += self.cost(instance);
        self.instances.entry(instance.hash.clone()).or_insert((0, instance.footprint.instance)).0 += 1;
    }

    pub(super) fn remove(&mut self, instance: &InstanceRef) {
        self.bytes -= self.gain(instance);
        match self.instances.get_mut(&instance.hash) {
            Some((tasks @ 2.., _)) => *tasks -= 1,
            _ => drop(self.instances.remove(&instance.hash)),
        }
    }

    /// What one more task on `instance` takes.
    fn cost(&self, InstanceRef { hash, footprint, .. }: &InstanceRef) -> u64 {
        if self.instances.contains_key(hash) { footprint.task } else { footprint.total() }
    }

    /// What one task less on `instance` frees.
    fn gain(&self, InstanceRef { hash, footprint, .. }: &InstanceRef) -> u64 {
        footprint.task + self.instances.get(hash).filter(|(tasks, _)| *tasks == 1).map_or(0, |&(_, bytes)| bytes)
    }
}

impl KnownWorker {
    /// One that is known only by its leases.
    pub(super) fn awaited(deadline: f64) -> Self {
        Self { deadline, ..Self::default() }
    }

    /// Whether it is here, and means to stay.
    pub(super) fn is_present(&self) -> bool {
        self.attached && !self.draining
    }

    pub(super) fn running(&self) -> usize {
        self.held.count(LeaseState::Running)
    }

    /// A worker whose results wait to be checked gets no more work, which bounds that wait.
    pub(super) fn is_willing(&self, now: f64) -> bool {
        self.is_present()
            && self.isolation.is_none()
            && self.paused_until <= now
            && self.held.count(LeaseState::Leaving) <= 4 * self.threads
    }

    /// What keeps it from taking a task, in the place of one on `replacing` if that is given.
    pub(super) fn obstacle(&self, demand: Demand, replacing: Option<&InstanceRef>) -> Option<Obstacle> {
        let memory = self.memory.unwrap_or(u64::MAX);
        let is_swap = replacing.is_some_and(|old| old.hash == demand.instance.hash);
        let freed = replacing.map_or(0, |old| self.load.gain(old));
        if demand.instance.footprint.total() > memory {
            Some(Obstacle::TooSmall)
        } else {
            (!is_swap && self.load.bytes - freed + self.load.cost(demand.instance) > memory)
                .then_some(Obstacle::MemoryInUse)
        }
    }
}
