//! `solve`, `evaluate` and `report`, and all that they write.

mod answers;
mod dispatch;
mod evaluate;
mod library;
mod line;
mod lists;
mod promises;
mod questions;
mod refusals;
mod replan;
mod report;
mod shop_answers;
mod solve;
mod stored;
mod summary;
mod timetable;
mod week;
mod zones;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{mombo, stdout};

/// Names that a page, a spreadsheet or a terminal might take for something else.
const HOSTILE: [&str; 8] = [
    "</script><img src=x onerror=alert(1)>",
    "=cmd()",
    "-5",
    "say \"hi\", twice",
    "two\nlines",
    "全麦面包",
    "\u{1b}[31mred",
    "a;@SUM(1)",
];

/// A directory to run commands in. It starts with the example sheet and the worked example of Han et al. (2019).
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        for name in ["bakery.csv", "bakery.xlsx"] {
            fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name), desk.path(name)).unwrap();
        }
        let scenarios =
            [[[2, 6, 4], [2, 3, 5], [3, 7, 4]], [[4, 7, 5], [6, 7, 6], [5, 4, 2]], [[4, 5, 5], [6, 5, 4], [4, 6, 4]]];
        desk.put("worked.json", json!({"name": "worked", "sublots": [1, 2, 1], "scenarios": scenarios}));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, content: impl ToString) {
        fs::write(self.path(name), content.to_string()).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// A command line whose arguments hold no spaces.
    fn mombo(&self, line: &str) -> Command {
        let mut command = mombo();
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        stdout(&mut self.mombo(line))
    }

    #[track_caller]
    fn ask(&self, line: &str) -> Value {
        crate::support::json(self.mombo(line).arg("--json"))
    }

    /// A line with every rule. In the order of its rows it completes its jobs at 29, 29 and 37.
    fn put_line(&self, name: &str) {
        let line = json!({
            "format": 2, "unit": "min", "job_names": ["A", "B", "C"], "machine_names": ["Spray", "Oven"],
            "sublots": [2, 1, 1], "scenarios": [[[[4, 5], 6], [3, 2], [5, 4]]],
            "line": [{"buffer": 1, "changeovers": [[0, 7], [9, 0]], "set_for": 2}, {"capacity": 2, "stops": [[20, 25]]}],
            "families": [1, 1, 2], "release": [0, 0, 10], "due": [20, null, 30], "weights": [1, 1, 3],
            "goal": ["mean:tardiness", "mean:makespan"],
        });
        self.put(name, line);
    }

    /// An instance whose jobs and machines have the hostile names.
    fn put_hostile(&self, name: &str) {
        let times = |scenario: usize| -> Vec<Vec<_>> {
            (0..8)
                .map(|job| (0..8).map(|machine| 1 + (job * job + 3 * job * machine + scenario * job) % 11).collect())
                .collect()
        };
        let scenarios: Vec<_> = (0..3).map(times).collect();
        let sublots = [1, 2, 1, 1, 3, 1, 1, 2];
        let instance = json!({
            "name": HOSTILE[0], "job_names": HOSTILE, "machine_names": HOSTILE,
            "sublots": sublots, "scenarios": scenarios,
        });
        self.put(name, instance);
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn recommended(result: &Value) -> &Value {
    &result["front"][number(&result["recommended"]) as usize]
}

/// The names of a point's jobs, in order.
fn names<'a>(result: &'a Value, point: &Value) -> Vec<&'a str> {
    list(&point["sequence"]).iter().map(|job| result["job_names"][number(job) as usize - 1].as_str().unwrap()).collect()
}

/// A point's order as `--sequence` takes it.
fn sequence(point: &Value) -> String {
    list(&point["sequence"]).iter().map(Value::to_string).collect::<Vec<_>>().join(",")
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}
