//! Studies of general lines, and under other goals.

use serde_json::Value;

use super::{Row, Sandbox, assert_says, number};
use crate::support::{json, refusal, stdout};

const RUNS: &str = "--sizes 9x3 --instances 1 --scenarios 20 --fresh 50 --replications 2 --evaluations 400";

/// Two jobs on one machine, with a changeover of 7 one way and 9 the other, in two scenarios.
const LINE: &str = r#"{"format": 2, "sublots": [1, 1], "scenarios": [[[4], [3]], [[6], [3]]],
    "line": [{"changeovers": [[0, 7], [9, 0]]}], "families": [1, 2], "due": [30, 5], "weights": [1, 3],
    "goal": ["mean:tardiness", "mean:makespan"]}"#;

fn front_of(sandbox: &Sandbox, algorithm: &str, columns: &[&str]) -> Vec<String> {
    let rows = sandbox.rows("fronts.csv").into_iter().filter(|row| row["algorithm"] == algorithm);
    rows.map(|row| columns.iter().map(|&column| &*row[column]).collect::<Vec<_>>().join(" / ")).collect()
}

#[test]
fn a_files_fronts_and_those_from_outside_follow_its_goal() {
    let sandbox = Sandbox::new();
    sandbox.write("line.json", LINE);
    sandbox.write("theirs.csv", "instance,algorithm,sequence\nline,theirs,2 1\nline,theirs,1 2\n");
    let flags = "--files line.json --algorithms mombo-plus,by-due-date --replications 1 --evaluations 100";
    stdout(&mut sandbox.study(&format!("{flags} --fronts theirs.csv")));
    // In order 1, 2 the second job ends at 14 or 16, which is 10 late on average and weighs 3.
    let (columns, front) = (["sequence", "mean_tardiness", "mean_makespan"], ["2 1 / 0 / 17", "1 2 / 30 / 15"]);
    assert_eq!(front_of(&sandbox, "mombo-plus", &columns), front);
    assert_eq!(front_of(&sandbox, "theirs", &columns), front);
    assert_eq!(front_of(&sandbox, "by-due-date", &columns), front[..1]);
    assert_says(&sandbox.read("out/figures/fronts-2x1-searched.svg"), &["Mean tardiness", "Mean makespan"]);
    let scale = &sandbox.rows("instances.csv")[0];
    assert_eq!([&scale["mean_tardiness_high"], &scale["mean_makespan_low"]], ["30", "15"]);
}

#[test]
fn one_criterion_is_ranked_by_its_relative_deviation() {
    let sandbox = Sandbox::new();
    sandbox.write("line.json", LINE);
    let flags = "--files line.json --algorithms by-due-date,mombo-plus --replications 4 --evaluations 100";
    let said = stdout(&mut sandbox.study(&format!("{flags} --goal p100:makespan")));
    assert_says(&said, &["mombo-plus won", "from the best found is 0.000 %, against 12.500 % for by-due-date"]);
    assert_eq!(front_of(&sandbox, "mombo-plus", &["sequence", "p100_makespan"]), ["1 2 / 16"; 4]);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("p100 of makespan") && !page.to_lowercase().contains("hypervolume") && !page.contains("NaN"));
}

#[test]
fn every_line_suite_is_searched_as_generate_and_evaluate_know_it() {
    for (suite, shape, columns) in [
        ("changeover", "", ["mean", "std"]),
        ("due", "--goal cvar90:flowtime,mean:late", ["cvar90_flowtime", "mean_late"]),
        ("factory", "", ["mean_tardiness", "mean_makespan"]),
        ("due", "--goal p90:max-tardiness,mean:makespan", ["p90_max_tardiness", "mean_makespan"]),
        ("plant", "--buffers 2", ["mean", "std"]),
    ] {
        let sandbox = Sandbox::with(&format!("--suite {suite} {RUNS} {shape}"));
        let runs = sandbox.rows("runs.csv");
        assert!(runs.iter().all(|run| run["status"] == "done" && !run["fresh_hv"].is_empty()), "{suite}");
        assert!(runs.iter().any(|run| run["algorithm"] == "by-family"));
        let stored: Value = serde_json::from_str(&sandbox.read("out/study.json")).unwrap();
        assert_eq!(stored["format"], 3);

        let generate =
            format!("generate --suite {suite} --jobs 9 --machines 3 --scenarios 20 --seed 1 --output i.json");
        stdout(&mut sandbox.mombo(&generate));
        let row: Row = sandbox.rows("fronts.csv").remove(0);
        let order = row["sequence"].replace(' ', ",");
        let priced = json(&mut sandbox.mombo(&format!("evaluate i.json --order {order} --json {shape}")));
        for (criterion, column) in columns.into_iter().enumerate() {
            assert_eq!(priced["values"][criterion].as_f64(), Some(number(&row, column)), "{suite}: {priced}");
            let fresh = number(&row, &format!("fresh_{column}"));
            assert!(fresh != number(&row, column) || column == "mean_late");
        }
        let fronts = sandbox.read("out/fronts.csv");
        assert_says(&stdout(&mut sandbox.study("--dry-run")), &["0 runs to make"]);
        stdout(&mut sandbox.study(shape));
        assert_eq!(sandbox.read("out/fronts.csv"), fronts);
    }
}

#[test]
fn a_goal_that_does_not_fit_is_refused_before_anything_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("line.json", LINE);
    sandbox.write("shop.csv", "job,Mix,Bake\nRye,4,2\nBagel,1,3\n");
    sandbox.write("s.toml", "suite = 'due'\ngoal = ['mean:tardiness', 'p95:speed']");
    for (flags, parts) in [
        ("--suite plant --goal on-time", ["--goal", "needs due dates"]),
        ("--files line.json shop.csv", ["shop.csv", "one goal"]),
        ("s.toml", ["line 2", "speed"]),
        ("--buffers many", ["--buffers", "unlimited"]),
        ("--aim high", ["--aim", "searched or fresh"]),
    ] {
        assert_says(&refusal(&mut sandbox.study(flags)), &parts);
        assert!(!sandbox.path("out").exists());
    }
}
