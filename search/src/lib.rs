//! The algorithms, their archive and their islands.
//!
//! Nothing here reads a file, a clock or a socket. A caller makes a [`Problem`], and steps [`Island`]s on it for as long
//! as it likes. An algorithm minimises a pair of values. Only the starts and mombo-plus look at the rules or at the
//! goal, to choose their moves.

mod aim;
mod algorithm;
mod algorithms;
mod annealing;
mod archipelago;
mod archive;
mod arrangement;
mod budget;
mod context;
mod cost;
mod dispatch_rule;
mod gain;
mod island;
pub mod migration;
mod moves;
mod nearest;
mod pareto;
mod problem;
mod proposals;
mod replication;
mod settings;
mod shard;

pub use aim::Aim;
pub use algorithm::Algorithm;
pub use archipelago::Archipelago;
pub use archive::{Archive, Member};
pub use budget::{Budget, Sizing};
pub use cost::{Cost, Footprint, has_changeover_table, mib_needed, plan_bytes, usable_memory};
pub use dispatch_rule::DispatchRule;
pub use gain::{Gain, GainLog};
pub use island::{Island, StepStatus};
pub use nearest::{Neighbourhood, moved_jobs, nearest, nearest_order};
pub use problem::{Problem, Repricer};
pub use replication::{Replication, Snapshot, replicate};
pub use settings::Setting;
pub use shard::Shard;
