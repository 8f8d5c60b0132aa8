//! The coordinator: the queue, the leases, the merged fronts and their store.
//!
//! `core` decides and `store` remembers. `state` holds both on one thread, which the gRPC `service` and the
//! `http` side reach through a `handle`. The `verifier` prices orders again, on other threads.

mod announce;
mod app_backend;
mod auth;
mod core;
mod document;
mod fronts;
mod given_plans;
mod handle;
mod http;
mod intake;
mod listen;
mod loaded;
mod pool;
mod questions;
mod results;
mod server;
mod service;
mod settings;
mod standings;
mod state;
mod store;
mod study;
mod submissions;
mod tokens;
mod verifier;

pub use crate::server::Coordinator;
pub use crate::settings::{CoordinatorSettings, Retention};
pub use crate::store::{Restored, restore};
pub use crate::study::trials_of;
