//! Files in, through the binary. The readers' own tests, in `sheets/tests`, hold the variants of each layout.

mod flags;
mod generate;
mod office;
mod plants;
mod published;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{mombo, stdout};

const PLAN: &str = "job,sublots,Mix,Bake,Pack\nRye,2,4.5,12,3\nBagel,1,3..4..7,10,2\nBun,3,7,8.5,1\n";

fn write(directory: &Path, name: &str, content: &str) -> PathBuf {
    let path = directory.join(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// `mombo check FILE FLAGS`.
fn check(file: &Path, flags: &[&str]) -> Command {
    let mut command = mombo();
    command.arg("check").arg(file).args(flags);
    command
}

/// The instance that a file and flags give, without its name and the columns that it only carries along.
#[track_caller]
fn saved(file: &Path, flags: &[&str]) -> Value {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("saved.json");
    stdout(check(file, flags).arg("--save-instance").arg(&path));
    let mut instance: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    instance["name"].take();
    instance.as_object_mut().unwrap().remove("labels");
    instance
}

#[track_caller]
fn assert_says(said: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(said.contains(phrase), "{phrase:?} is not in:\n{said}");
    }
}
