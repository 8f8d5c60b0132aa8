//! A coordinator and its workers as real processes on loopback.
#![cfg(unix)]

mod access;
mod aims;
#[path = "../support/costly.rs"]
mod costly;
mod fake_worker;
mod faults;
mod growth;
mod harness;
mod kills;
mod lines;
mod memory;
mod operations;
mod other_clients;
mod plain;
mod plans;
mod protocol;
mod slurm;
mod small_disk;
mod solving;
mod stages;
mod state;
mod study;
#[path = "../support/mod.rs"]
mod support;
mod trust;
mod usage;
mod whole_study;
