//! The study.

mod directory;
mod findings;
mod integrity;
mod lines;
mod moving;
mod outside;
mod peers;
mod reference;
mod report;
mod rivals;
mod spec;
mod stages;

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{mombo, stdout};

/// 16 quick runs, which give the same fronts every time.
const SMALL: &str = "--sizes 8x3,10x2 --instances 2 --scenarios 20 --fresh 50 --algorithms mombo,nsga2 \
                     --replications 2 --evaluations 400";

type Row = HashMap<String, String>;

/// A working directory, with a study in `out`.
struct Sandbox(TempDir);

impl Sandbox {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(flags: &str) -> Self {
        let sandbox = Self::new();
        stdout(&mut sandbox.study(flags));
        sandbox
    }

    fn mombo(&self, words: &str) -> Command {
        let mut command = mombo();
        command.current_dir(self.0.path()).args(words.split_whitespace());
        command
    }

    fn study(&self, flags: &str) -> Command {
        self.mombo(&format!("study --output out {flags}"))
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.path(file), text).unwrap();
    }

    fn rows(&self, sheet: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path("out").join(sheet)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// The row of `overall.csv` for the hypervolume at (1.1, 1.1), on the searched scenarios.
    fn standing(&self, algorithm: &str) -> Row {
        let wanted =
            |row: &Row| [&row["scenarios"], &row["indicator"], &row["algorithm"]] == ["searched", "hv11", algorithm];
        self.rows("overall.csv").into_iter().find(wanted).unwrap()
    }
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in:\n{text}");
}
