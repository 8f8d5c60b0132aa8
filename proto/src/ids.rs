//! What things are known by.

/// Counts from 1, and is never used again after a deletion.
pub type SubmissionId = u64;
/// One attempt at one task.
pub type LeaseId = u64;
/// One life of one worker process.
pub type SessionId = u64;

/// What `Cluster.revision` is in this version.
pub const REVISION: u32 = 3;
