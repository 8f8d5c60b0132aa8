//! Whatever is within the limits is solved in its memory and on samples that suit its time. The rest is refused.

use std::fs;
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::costly::{line, with_failures, with_period, with_rule, with_uncertain_changeovers};
use crate::support::{json, mombo, refusal, stdout};

/// A directory with `instance` as `line.json`.
fn holding(instance: &Value) -> TempDir {
    let directory = TempDir::new().unwrap();
    fs::write(directory.path().join("line.json"), instance.to_string()).unwrap();
    directory
}

/// Solves `line.json` as in a Slurm job of `mib` MiB. On Linux, an allocation past that ends the process.
fn solve_within(mib: u64, directory: &TempDir, flags: &str) -> Command {
    let mut command = mombo();
    if cfg!(target_os = "linux") {
        let binary = command.get_program().to_owned();
        command = Command::new("sh");
        command.args(["-c", &format!(r#"ulimit -d {} && exec "$0" "$@""#, mib << 10)]).arg(binary);
    }
    command.env("SLURM_MEM_PER_NODE", mib.to_string()).env_remove("SLURM_MEM_PER_CPU").env_remove("SLURM_CPUS_ON_NODE");
    command.current_dir(directory.path()).args(["solve", "line.json", "--json", "--threads", "1"]);
    command.args(flags.split_whitespace());
    command
}

fn scenarios(result: &Value) -> u64 {
    result["recipe"]["scenarios"].as_u64().unwrap()
}

fn fresh_scenarios(result: &Value) -> u64 {
    result["front"][0]["validation"]["scenarios"].as_u64().unwrap()
}

#[test]
fn a_line_of_90000_uncertain_changeovers_keeps_its_draws_and_needs_no_table_of_them() {
    let directory = holding(&with_uncertain_changeovers(line(150, 4, 1)));
    // A table of these scenarios would take 92 MB, and one of a piece of the fresh ones 645 MB.
    let result = json(&mut solve_within(140, &directory, "--evaluations 20 --scenarios 100 --report report.html"));
    // As release 0.1.0 gives it.
    assert_eq!(result["instance_hash"], "e04bbc25f8e253d232b399005449b545d6a72d642b99fbd5183f5d2f6e852af5");
}

#[test]
fn frequent_failures_make_every_sample_smaller() {
    let solve =
        |mtbf| json(&mut solve_within(200, &holding(&with_failures(line(30, 5, 10), mtbf)), "--evaluations 20"));
    let (rare, frequent) = (solve(1000.0), solve(0.04));
    // The second meets 750,000 failures in each scenario, and the first draws 1,500 times.
    assert!(scenarios(&frequent) < scenarios(&rare), "{}", scenarios(&frequent));
    assert!(100 * fresh_scenarios(&frequent) < fresh_scenarios(&rare), "{}", fresh_scenarios(&frequent));
}

#[test]
fn a_sample_that_mombo_chose_shrinks_to_the_memory_and_one_that_was_asked_for_is_refused() {
    let directory = TempDir::new().unwrap();
    let factory = "generate --suite factory --jobs 1500 --machines 20 --recipe-only --output line.json";
    stdout(mombo().current_dir(directory.path()).args(factory.split(' ')));

    assert!(scenarios(&json(&mut solve_within(200, &directory, "--evaluations 5"))) < 64);
    let said = refusal(&mut solve_within(200, &directory, "--evaluations 5 --scenarios 300"));
    assert!(said.contains("the process may take 200") && said.contains("lower --scenarios"), "{said}");
}

#[test]
fn a_list_of_scenarios_that_the_memory_cannot_hold_is_refused_before_it_is_read() {
    let directory = TempDir::new().unwrap();
    let scenario = format!("{:?}", [[7; 20]; 500]);
    let text = format!(r#"{{"sublots": {:?}, "scenarios": [{}]}}"#, [1; 500], vec![scenario; 800].join(","));
    fs::write(directory.path().join("line.json"), text).unwrap();
    let said = refusal(&mut solve_within(60, &directory, ""));
    assert!(said.contains("line.json") && said.contains("61 MiB") && said.contains("fewer scenarios"), "{said}");
}

#[test]
fn what_could_not_be_stopped_within_a_second_is_refused_with_the_way_out() {
    let long_runs = with_period(line(50, 8, 1000), 2000.0);
    for (instance, flags, way_out) in [
        (with_period(line(10, 10, 100_000), 2000.0), "", "use larger sublots"),
        (with_failures(line(50, 10, 100), 0.04), "", "count short, frequent failures as part of the times"),
        (long_runs, "--scenarios 1000", "set --scenarios to at most"),
    ] {
        let said = refusal(&mut solve_within(1000, &holding(&instance), flags));
        assert!(said.contains("past the limit of") && said.contains(way_out), "{said}");
        assert!(!said.contains("Searching."), "{said}");
    }
}

/// A small line that is near one to three of the limits.
fn odd_line(rng: &mut Pcg64Mcg, oddity: usize) -> Value {
    let has = |kind: usize, rng: &mut Pcg64Mcg| kind == oddity || rng.random_ratio(1, 6);
    let (jobs, machines) = (if oddity == 0 { 120 } else { rng.random_range(2..30) }, rng.random_range(1..7));
    let sublots = if has(1, rng) { 10u32.pow(rng.random_range(3..=5)) } else { rng.random_range(1..5) };
    let mut odd = line(jobs, machines, sublots);
    if has(0, rng) {
        odd = with_uncertain_changeovers(odd);
    }
    if has(2, rng) {
        odd = with_period(odd, 10f64.powi(rng.random_range(-8..0)));
    }
    if has(3, rng) {
        odd = with_failures(odd, rng.random_range(0.031..0.3));
    }
    if has(4, rng) {
        odd = with_rule(with_rule(odd, "buffer", json!(1000)), "capacity", json!(1000));
    }
    if has(5, rng) {
        let stops: Vec<_> = (0..20_000).map(|stop| [f64::from(stop) / 2e3, (f64::from(stop) + 0.5) / 2e3]).collect();
        odd = with_rule(odd, "repeating", json!({"every": 10, "stops": stops}));
    }
    if has(6, rng) {
        odd["recipe"]["draw"] = json!("sublot");
    }
    odd
}

#[test]
fn odd_lines_near_the_limits_are_solved_or_refused_under_a_cap_on_memory() {
    let (rng, mut solved) = (&mut Pcg64Mcg::seed_from_u64(1), 0);
    for case in 0..14 {
        let directory = holding(&odd_line(rng, case % 7));
        let output = solve_within(256, &directory, "--seconds 0.05 --report report.html").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        match output.status.code() {
            Some(0) => solved += 1,
            Some(2) => assert!(said.contains("past the limit of") || said.contains("MiB of memory"), "{case}: {said}"),
            _ => panic!("case {case} ended with {}: {said}", output.status),
        }
    }
    assert!(solved >= 9, "only {solved} were solved");
}
