use std::io::{BufRead, BufReader};
use std::process::Stdio;

use mombo::Kernel;
use mombo_formats::release;
use serde_json::{Value, json};

use super::{Desk, assert_says, list, number, recommended};
use crate::support::{json, program, python, shared, stdout};

#[test]
fn the_worked_example_gives_the_front_of_all_six_orders() {
    let desk = Desk::new();
    let all = ["1,2,3", "1,3,2", "2,1,3", "2,3,1", "3,1,2", "3,2,1"]
        .map(|sequence| desk.ask(&format!("evaluate worked.json --sequence {sequence}")));
    let figures = |point: &Value| (number(&point["mean"]), number(&point["std"]));
    let mut front = all.each_ref().map(figures).to_vec();
    front.sort_by(|a, b| a.partial_cmp(b).unwrap());
    front.dedup_by(|later, kept| later.1 >= kept.1);

    let result = desk.ask("solve worked.json --evaluations 2000");
    assert_eq!(list(&result["front"]).iter().map(figures).collect::<Vec<_>>(), front);
}

#[test]
fn a_result_records_how_it_came_about() {
    let desk = Desk::new();
    let line =
        "solve bakery.csv --algorithm mombo --set pls=0.3 --seed 9 --islands 3 --evaluations 3000 --scenarios 64";
    let printed = desk.ask(&format!("{line} --scenario-seed 4 --output result.json"));
    assert_eq!(printed, desk.json("result.json"));
    let expected = json!({
        "format": 2, "version": release::VERSION, "commit": release::COMMIT,
        "goal": ["mean:makespan", "std:makespan"], "instance": "bakery", "unit": "min",
        "algorithm": "mombo", "settings": {"pls": "0.3"}, "seed": 9, "islands": 3, "stopped": "budget",
        "kernel": Kernel::detect().name(), "recipe": {"scenarios": 64, "scenario_seed": 4, "holdout": 0, "first": []},
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&printed[key], value, "{key}");
    }
    assert!(list(&printed["front"]).iter().all(|point| point["values"] == json!([point["mean"], point["std"]])));
    assert_eq!(printed["job_names"][1], "Rye loaf");
    assert_eq!(printed["instance_hash"].as_str().unwrap().len(), 64);
    assert!((2000.0..4000.0).contains(&number(&printed["evaluations"])));
}

#[test]
fn the_oracle_accepts_the_results_on_every_suite() {
    let (Some(oracle), Some(_)) = (shared("yardsticks/oracle.py"), python(&[])) else { return };
    let desk = Desk::new();
    for suite in ["paper", "nominal", "plant"] {
        desk.run(&format!("generate --suite {suite} --jobs 12 --machines 4 --scenarios 50 --output {suite}.json"));
        for flags in ["", "--algorithm mombo --keep-all"] {
            desk.run(&format!("solve {suite}.json --evaluations 5000 --output result.json {flags}"));
            let files = [desk.path(&format!("{suite}.json")), desk.path("result.json")];
            assert_eq!(stdout(python(&[]).unwrap().arg(&oracle).args(files)), "ok\n");
        }
    }
}

#[test]
fn the_oracle_accepts_a_result_on_the_scenarios_that_were_saved() {
    let (Some(oracle), Some(mut python)) = (shared("yardsticks/oracle.py"), python(&[])) else { return };
    let desk = Desk::new();
    desk.run("solve bakery.csv --evaluations 2000 --save-instance searched.json --output result.json");
    assert_eq!(stdout(python.arg(oracle).args([desk.path("searched.json"), desk.path("result.json")])), "ok\n");
}

#[test]
fn evaluations_give_the_same_front_on_every_kernel_and_any_threads() {
    let desk = Desk::new();
    let front = |kernel: Kernel, threads: usize, seed: u64| {
        let line =
            format!("solve bakery.csv --scenarios 40 --evaluations 4000 --islands 3 --threads {threads} --seed {seed}");
        let result = json(desk.mombo(&line).args(["--keep-all", "--json"]).env("MOMBO_KERNEL", kernel.name()));
        assert_eq!(result["kernel"], kernel.name());
        [&result["front"], &result["recommended"], &result["evaluations"]].map(Value::clone)
    };
    let expected = front(Kernel::PLAIN, 1, 5);
    for (kernel, threads) in Kernel::available().into_iter().zip([2, 3, 1, 8].into_iter().cycle()) {
        assert_eq!(front(kernel, threads, 5), expected, "{kernel} on {threads} threads");
    }
    assert_ne!(front(Kernel::detect(), 1, 6), expected);
}

#[test]
fn degenerate_shops_simply_work() {
    let desk = Desk::new();
    let shops = [
        ("one job", json!([2]), json!([[[3, 4]], [[3, 6]]]), 13.0),
        ("one machine", json!([1, 2, 1]), json!([[[1], [2], [3]], [[3], [2], [3]]]), 9.0),
        ("one scenario", json!([1, 1]), json!([[[5, 1], [1, 5]]]), 7.0),
        ("zero times", json!([1, 3]), json!([[[0, 0], [0, 0]], [[0, 0], [0, 0]]]), 0.0),
        ("identical jobs", json!([1, 1, 1]), json!([[[2, 3], [2, 3], [2, 3]], [[2, 3], [2, 3], [2, 3]]]), 11.0),
        ("huge times", json!([1]), json!([[[1e200]], [[1e200]]]), 1e200),
        ("tiny times", json!([1]), json!([[[1e-200]], [[1e-200]]]), 1e-200),
    ];
    for (name, sublots, scenarios, mean) in shops {
        desk.put("shop.json", json!({"name": name, "sublots": sublots, "scenarios": scenarios}));
        let table =
            desk.run("solve shop.json --seconds 0.02 --deadline 9 -o result.json --report r.html --schedule s.xlsx");
        assert!(!table.contains("NaN") && !table.contains("inf"), "{table}");
        let result = desk.json("result.json");
        assert_eq!((list(&result["front"]).len(), number(&recommended(&result)["mean"])), (1, mean), "{name}");
    }
}

#[test]
fn the_table_gives_the_fresh_figures() {
    let desk = Desk::new();
    let table = desk.run("solve bakery.csv --evaluations 20000 --scenarios 100 --output result.json");
    assert_says(&table, &["fresh scenarios", "95% confidence", "19 times in 20"]);
    assert!(!table.contains("Caution"));

    let result = desk.json("result.json");
    let (point, marked) =
        (recommended(&result), table.lines().filter(|line| line.starts_with('>')).collect::<Vec<_>>());
    let shown: Vec<f64> = marked[0].split_whitespace().filter_map(|cell| cell.parse().ok()).collect();
    let fresh = &point["validation"];
    assert_eq!((marked.len(), shown[0]), (1, number(&result["recommended"]) + 1.0));
    for (column, figure) in [(1, &fresh["mean"]), (3, &fresh["std"]), (5, &fresh["p95"])] {
        assert!((shown[column] - number(figure)).abs() <= 0.05, "{figure} is not in {marked:?}");
    }
}

#[test]
fn the_example_has_a_real_trade_off() {
    assert_says(&Desk::new().run("solve bakery.xlsx --evaluations 200000 --islands 2"), &["The trade-off is real"]);
}

#[test]
fn orders_that_only_seem_steadier_are_called_so() {
    // Every job is like every other, so whatever the search gains is fitted to its sample.
    let desk = Desk::new();
    let rows: String = (1..=12).map(|job| format!("J{job},1..31,1..31,1..31\n")).collect();
    desk.put("alike.csv", format!("job,Cut,Sew,Pack\n{rows}"));
    let table = desk.run("solve alike.csv --evaluations 5000 --islands 1 --scenarios 50 --keep-all");
    assert_says(&table, &["do not really differ in steadiness"]);
}

#[test]
fn listed_scenarios_get_one_line_of_caution_unless_some_are_held_back() {
    let desk = Desk::new();
    let scenarios: Vec<_> = (0..40).map(|s| [[1 + s % 5, 4], [3, 1 + s % 7], [2 + s % 3, 2]]).collect();
    desk.put("listed.json", json!({"name": "listed", "sublots": [1, 2, 1], "scenarios": scenarios}));
    let table = desk.run("solve listed.json --evaluations 200");
    let cautions: Vec<_> = table.lines().filter(|line| line.starts_with("Caution")).collect();
    assert_says(cautions[0], &["40 listed scenarios", "--holdout"]);
    assert_eq!(cautions.len(), 1);

    let table = desk.run("solve listed.json --evaluations 200 --holdout 20");
    assert!(table.contains("10 fresh scenarios") && !table.contains("Caution"), "{table}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_front_so_far() {
    let desk = Desk::new();
    let mut solve = desk.mombo("solve bakery.csv --seconds 600 --scenarios 64 --json --output result.json");
    let mut solve = solve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(solve.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(said.any(|line| line.contains("Ctrl-C")));
    // Twice at once, as `timeout` sends it.
    stdout(std::process::Command::new("sh").args(["-c", &format!("kill -INT {0} {0}", solve.id())]));

    let output = solve.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["stopped"], "interrupted");
    assert_eq!(list(&recommended(&result)["sequence"]).len(), list(&result["job_names"]).len());
    assert_eq!(result, desk.json("result.json"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_progress_bar_is_for_terminals_only() {
    let desk = Desk::new();
    let line = "solve worked.json --seconds 0.2";
    assert!(!desk.mombo(line).output().unwrap().stderr.contains(&b'%'));

    let Some(mut script) = program("script") else { return };
    let script = script.current_dir(desk.path("")).env("TERM", "xterm").env("MOMBO", env!("CARGO_BIN_EXE_mombo"));
    let screen = stdout(script.args(["-qec", &format!("\"$MOMBO\" {line} >table.txt"), "typescript"]));
    assert_says(&screen, &["░", "%"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_late_costs_none_of_the_others() {
    let desk = Desk::new();
    let output =
        desk.mombo("solve worked.json --evaluations 100 --output /dev/full --report report.html").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["/dev/full", "free some space"]);
    assert_says(&String::from_utf8_lossy(&output.stdout), &["Recommended"]);
    assert_says(&desk.text("report.html"), &["</html>"]);
}
