//! Lines that are within the limits, and dear in one way each.
#![allow(dead_code, reason = "each test target uses its own part")]

use serde_json::{Value, json};

/// A line with a place behind each machine, and due dates. Its times lie between 10 and 30.
pub(crate) fn line(jobs: usize, machines: usize, sublots: u32) -> Value {
    let time = |job: usize, machine: usize| {
        let low = 10 + (7 * job + 3 * machine) % 16;
        json!({"uniform": {"low": low, "high": low + 5}})
    };
    let times: Vec<Vec<_>> = (0..jobs).map(|job| (0..machines).map(|machine| time(job, machine)).collect()).collect();
    json!({
        "format": 2,
        "sublots": vec![sublots; jobs],
        "recipe": {"times": times},
        "line": vec![json!({"buffer": 1}); machines],
        "due": (0..jobs).map(|job| (job * 11 % jobs) as f64 * 20.0 * f64::from(sublots)).collect::<Vec<_>>(),
        "goal": "on-time",
    })
}

/// Gives every machine this `rule`.
pub(crate) fn with_rule(mut line: Value, rule: &str, value: Value) -> Value {
    line["line"].as_array_mut().unwrap().iter_mut().for_each(|machine| machine[rule] = value.clone());
    line
}

/// Every job is a family of its own, and every changeover a range.
pub(crate) fn with_uncertain_changeovers(line: Value) -> Value {
    let jobs = line["sublots"].as_array().unwrap().len();
    let cell = |from: usize, to: usize| json!({"uniform": {"low": (from + 2 * to) % 30, "high": 40}});
    let matrix: Vec<Vec<_>> = (0..jobs).map(|from| (0..jobs).map(|to| cell(from, to)).collect()).collect();
    with_rule(line, "changeovers", json!(matrix))
}

/// Every machine fails after `mtbf` of work, on average.
pub(crate) fn with_failures(mut line: Value, mtbf: f64) -> Value {
    let machines = line["line"].as_array().unwrap().len();
    let breakdowns = json!({"mtbf": mtbf, "repair": {"exponential": {"mean": mtbf / 10.0}}});
    line["recipe"]["breakdowns"] = json!(vec![breakdowns; machines]);
    line
}

/// Every machine stands still for half of each `period`, and once for long.
pub(crate) fn with_period(line: Value, period: f64) -> Value {
    let line = with_rule(line, "repeating", json!({"every": period, "stops": [[0, period / 2.0]]}));
    with_rule(line, "stops", json!([[100, 200]]))
}
