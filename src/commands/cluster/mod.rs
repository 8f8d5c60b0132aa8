//! The commands that run and use a cluster.

mod access;
mod answer;
mod backup;
mod control;
mod coordinator;
mod front;
mod local;
mod process;
mod standings;
mod status;
mod submit;
mod worker;

use clap::Subcommand;

pub(crate) use self::access::{AccessFlags, token};
pub(crate) use self::process::{HostFlag, block_on, note, service_told_to_stop};
use crate::failure::Failure;

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "one is parsed in a process's life")]
pub(crate) enum Command {
    /// Run a coordinator: it queues work, leases it to workers and merges their fronts
    Coordinator(coordinator::Serve),
    /// Run a worker for a coordinator
    Worker(worker::Work),
    /// Run a coordinator and workers on this machine, to try things
    Cluster(local::Local),
    /// Give an instance to a cluster to solve
    Submit(submit::Submit),
    /// Show a cluster's workers and submissions, or one submission
    Status(status::Status),
    /// Exit with status 0 if a coordinator is serving, and 1 if it is not
    Health(control::Health),
    /// Show the merged front of a solve, a study's standings, or the front of one of its instances
    Front(front::Front),
    /// Give a solve more time or evaluations, even after it has ended
    Extend(control::Extend),
    /// Stop a submission, and keep what it found
    Cancel(control::Target),
    /// Stop a submission, and forget it
    Delete(control::Target),
    /// Copy a running coordinator's state to a file
    Backup(backup::Backup),
    /// Make a coordinator's state directory from a backup
    Restore(backup::Restore),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        match self {
            Self::Coordinator(command) => block_on(command.run()),
            Self::Worker(command) => block_on(command.run()),
            Self::Cluster(command) => block_on(command.run()),
            Self::Submit(command) => block_on(command.run()),
            Self::Status(command) => block_on(command.run()),
            Self::Health(command) => block_on(command.run()),
            Self::Front(command) => block_on(command.run()),
            Self::Extend(command) => block_on(command.run()),
            Self::Cancel(target) => block_on(target.cancel()),
            Self::Delete(target) => block_on(target.delete()),
            Self::Backup(command) => block_on(command.run()),
            Self::Restore(command) => command.run(),
        }
    }
}
