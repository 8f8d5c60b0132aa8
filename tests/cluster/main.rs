//! A coordinator and its workers as real processes on loopback.
#![cfg(unix)]

mod access;
mod fake_worker;
mod faults;
mod harness;
mod memory;
mod operations;
mod other_clients;
mod plain;
mod protocol;
mod slurm;
mod solving;
mod state;
mod study;
#[path = "../support/mod.rs"]
mod support;
mod trust;
