//! A worker, as the coordinator knows it.

use mombo_proto::v1;

use super::lease::LeaseSet;

pub(super) struct Worker {
    pub(super) platform: v1::Platform,
    pub(super) threads: usize,
    pub(super) attached: bool,
    pub(super) draining: bool,
    /// When it is given up for lost, unless it is heard from.
    pub(super) deadline: f64,
    /// It gets no task before this, because one failed on it.
    pub(super) paused_until: f64,
    pub(super) held: LeaseSet,
}

impl Worker {
    /// One that is known only by its leases.
    pub(super) fn awaited(deadline: f64) -> Self {
        Self {
            platform: v1::Platform::default(),
            threads: 0,
            attached: false,
            draining: false,
            deadline,
            paused_until: 0.0,
            held: LeaseSet::default(),
        }
    }
}
