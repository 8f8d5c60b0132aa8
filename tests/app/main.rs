//! The planner's app: in real browsers, and as its pages see it.
#![cfg(unix)]

mod asking;
mod browsers;
mod command;
#[path = "../support/costly.rs"]
mod costly;
mod guard;
#[path = "../cluster/harness.rs"]
mod harness;
mod memory;
mod plans;
mod questions;
mod site;
#[path = "../cluster/small_disk.rs"]
mod small_disk;
mod stages;
mod state;
#[path = "../support/mod.rs"]
mod support;
mod token;
#[path = "../cluster/usage.rs"]
mod usage;
mod versions;

use std::path::{Path, PathBuf};

/// B, C, A keeps Bake busy from the second minute on, and so is the best, at 18 minutes. The rows' own order takes 23.
const THREE_JOBS: &[u8] = b"Job,Mix (min),Bake (min)\nA,7,2\nB,2,6\nC,6,8\n";

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
