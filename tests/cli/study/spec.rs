//! Study files, presets and flags.

use super::{SMALL, Sandbox, assert_says};
use crate::support::{refusal, stdout};

#[test]
fn dry_run_gives_the_papers_cost_and_writes_nothing() {
    let sandbox = Sandbox::new();
    assert_says(&stdout(&mut sandbox.study("--algorithms mombo --dry-run")), &["900 runs", "11.77 CPU-hours"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn every_preset_plans_its_experiment() {
    for (preset, runs) in [
        ("starts", "2700 runs to make, in about 35.31"),
        ("local-search", "2700 runs to make, in about 35.31"),
        ("comparison-30", "5400 runs to make, in about 70.62"),
        ("comparison-60", "5400 runs to make, in about 141.25"),
        ("lambda", "7200 runs"),
        ("pls", "9900 runs"),
    ] {
        assert_says(&stdout(&mut Sandbox::new().mombo(&format!("study --dry-run --preset {preset}"))), &[runs]);
    }
}

#[test]
fn the_manuals_study_file_is_valid() {
    let sandbox = Sandbox::new();
    let example = include_str!("../../../docs/study.md").split("```").find_map(|block| block.strip_prefix("toml"));
    sandbox.write("s.toml", example.unwrap());
    assert_says(&stdout(&mut sandbox.study("s.toml --dry-run")), &["5 algorithms on 20 instances of the plant suite"]);
}

#[test]
fn a_sweep_shares_the_runs_of_an_algorithm_that_is_there() {
    let sandbox = Sandbox::with(SMALL);
    assert_says(&stdout(&mut sandbox.study("--sweep mombo:pls=0,0.5 --dry-run")), &["8 runs to make (16 are done)"]);
    stdout(&mut sandbox.study("--sweep mombo:pls=0,0.5"));
    assert!(["mombo", "mombo pls=0"].iter().all(|label| sandbox.standing(label)["instances"] == "4"));
}

#[test]
fn flags_override_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "sizes = ['30x5']\nalgorithms = ['mbo', 'remo']\nevaluations = 1_000\nreplications = 3");
    let said = stdout(&mut sandbox.study("s.toml --seconds 60 --instances 2 --dry-run"));
    assert_says(&said, &["12 runs", "0.20 CPU-hours"]);
}

#[test]
fn a_fault_in_the_file_is_refused_with_its_line_before_anything_runs() {
    for (text, parts) in [
        ("suite = 'paper'\n\nreplicatons = 2", ["s.toml, line 3", "replicatons", "\"replications\""]),
        ("algorithms = [\n'mombo',\n'nsag2']", ["line 3", "nsag2", "nsga2"]),
        ("suite = 'plnt'", ["line 1", "plnt", "\"plant\""]),
        ("[[algorithm]]\nname = 'mombo'\nlable = 'x'", ["line 3", "lable", "\"label\""]),
        ("[[algorithm]]\nname = 'mombo'\nalpha = 3", ["line 3", "alpha", "move it above"]),
        ("[[algorithm]]\nname = 'mombo'\nsettings = { lamda = 3 }", ["line 3", "lamda", "lambda"]),
        ("[[algorithm]]\nname = 'mombo'\nsweep.pls = [0.5,\n7]", ["line 4", "pls", "7"]),
        ("[[algorithm]]\nname = 'mombo'\nlabel = '=1+1'", ["line 3", "=1+1", "letter or a digit"]),
        ("alpha = 1\nevaluations = 5", ["line 2", "second budget", "keep one"]),
        (
            "algorithm = [{name = 'mbo', label = 'A'}, {name = 'mbo:flock=51', label = 'B'}]",
            ["\"A\"", "\"B\"", "same algorithm"],
        ),
        ("alpha = nan", ["line 1", "alpha cannot be", "a number from"]),
        ("replications = 0", ["line 1", "replications cannot be", "whole number from 1"]),
        ("sizes = '30x5'", ["line 1", "not a list", "sizes = [...]"]),
        ("sizes = ['30x']", ["line 1", "not a size", "30x5"]),
        ("sizes = ['99999999x5']", ["line 1", "jobs", "limit"]),
        ("\nalgorithms = []", ["line 2", "empty", "at least one"]),
        ("\nsuite = paper", ["line 2", "s.toml", "TOML"]),
        ("instances = 1000\nreplications = 10000", ["runs", "limit", "split"]),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("s.toml", text);
        assert_says(&refusal(&mut sandbox.study("s.toml")), &parts);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_bad_flag_is_refused_by_name() {
    for (flags, parts) in [
        ("--algorithms mombo,remmo", ["--algorithms", "remo"]),
        ("--alpha -1", ["--alpha", "a number from"]),
        ("--sweep pls", ["--sweep", "mombo:pls=0,0.5,1"]),
        ("--algorithms mombo,mbo --baseline mob", ["--baseline", "\"mbo\""]),
        ("--files absent.json", ["absent.json", "help"]),
        ("--report-only", ["no study", "--report-only"]),
    ] {
        assert_says(&refusal(&mut Sandbox::new().study(flags)), &parts);
    }
}
