//! The gRPC protocol, checked conversions to the domain's types, and a client.
//!
//! The protocol itself is in `mombo/v1/*.proto`. A conversion from the wire fails with the `INVALID_ARGUMENT`
//! status that the sender should see.

mod access;
mod blocking;
mod cache;
mod client;
mod convert;
mod error;
pub mod handshake;
mod ids;
mod overview;
mod pass;
mod plans;
mod source;
mod status;
mod task_messages;
mod tasks;
pub mod v1;
mod work;

pub use access::{ADDRESS_FILE, Access, AuthorizedChannel, Bearer, TOKEN_FILE, Tls, Token};
pub use blocking::blocking;
pub use cache::{Cached, InstanceCache, Reservation};
pub use client::Client;
pub use convert::criteria;
pub use error::{classify, explain, holder_of_key, invalid, key_is_taken, refusal, rejected, root_cause};
pub use ids::{LeaseId, REVISION, SessionId, SubmissionId};
pub use overview::{Overview, OverviewEntry};
pub use pass::{data_directory, pass_file};
pub use plans::most_plans;
pub use source::Source;
pub use tasks::{FromWorker, Report, TaskStage, ToWorker};
pub use work::{Migration, Run, RunPage, Solve, Trial};

/// The encoded descriptors of the protocol, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// The largest message on a worker's stream, in bytes.
pub const WORKER_MESSAGE_LIMIT: usize = 64 << 20;
