//! Studies of shops with a choice of machines.

use mombo_model::{StoredSequencing, Suite};
use mombo_plan::Prepared;

use super::{Row, Sandbox, assert_says, number};
use crate::support::{refusal, stdout};

const RUNS: &str = "--sizes 8x4 --instances 1 --scenarios 20 --fresh 50 --replications 2 --evaluations 200";

/// Two like presses, and then an oven. Job 1 takes 4 and 1, and job 2 takes 3 and 5.
const PRESSES: &str = r#"{"format": 3, "sublots": [1, 1], "goal": ["mean:makespan"],
    "line": [{"stage": 1, "buffer": "unlimited"}, {"stage": 1, "buffer": 0}, {"stage": 2}],
    "scenarios": [[[4, 4, 1], [3, 3, 5]]]}"#;

fn plan_in(row: &Row) -> StoredSequencing {
    StoredSequencing {
        sequence: row["sequence"].split(' ').map(|job| job.parse().unwrap()).collect(),
        lists: serde_json::from_str(&row["lists"]).unwrap(),
        crew_list: serde_json::from_str(&row["crew_list"]).unwrap(),
    }
}

#[test]
fn every_algorithm_runs_on_both_suites_and_each_exported_plan_gives_its_figures() {
    for suite in [Suite::Lines, Suite::Stages] {
        let sandbox = Sandbox::with(&format!("--suite {suite} {RUNS}"));
        let runs = sandbox.rows("runs.csv");
        assert!(runs.iter().all(|run| run["status"] == "done" && run["size"] == "8x4" && !run["fresh_hv"].is_empty()));
        assert!(runs.iter().any(|run| run["algorithm"] == "by-due-date"));

        let instance = suite.instance(8, 4, 20, 1).unwrap();
        let prepared = Prepared::new(instance.clone(), mombo::Kernel::detect());
        for row in sandbox.rows("fronts.csv") {
            let plan = plan_in(&row).checked(8).unwrap();
            instance.check(&plan).unwrap();
            let values = <[f64; 2]>::from(prepared.exact(&[plan])[0].values);
            assert_eq!(values, ["mean_tardiness", "mean_makespan"].map(|column| number(&row, column)));
        }

        // Its own export is a file of outside fronts.
        let fronts = sandbox.read("out/fronts.csv");
        let is_kept = |line: &&str| line.starts_with("instance,") || line.contains(",mombo-plus,");
        let copied: String = fronts.split_inclusive('\n').filter(is_kept).collect();
        sandbox.write("copy.csv", &copied.replace("mombo-plus", "copy"));
        stdout(&mut sandbox.study("--fronts copy.csv"));
        let copies = sandbox.read("out/fronts.csv").replace(",mombo-plus,", ",old,").replace(",copy,", ",mombo-plus,");
        assert_eq!(copies.split_inclusive('\n').filter(is_kept).collect::<String>(), copied);
    }
}

#[test]
fn the_usual_budget_counts_stages() {
    let sandbox = Sandbox::new();
    // 50 runs of 30 ms for each of 170 x 18 + 2,000 jobs and stages.
    let said = stdout(&mut sandbox.study("--suite lines --algorithms nsga2 --dry-run"));
    assert_says(&said, &["in 10 sizes", "30 × jobs × stages ms", "500 runs to make, in about 2.11 CPU-hours"]);
    sandbox.write("presses.json", PRESSES);
    let said = stdout(&mut sandbox.study("--files presses.json --algorithms nsga2 --alpha 100 --dry-run"));
    assert_says(&said, &["5 runs to make", "(2.0 s)"]);
}

#[test]
fn outside_lists_are_priced_as_they_are_and_a_bare_sequence_is_decoded() {
    let sandbox = Sandbox::new();
    sandbox.write("presses.json", PRESSES);
    let rows = [
        "instance,algorithm,sequence,lists",
        r#"presses,one-press,,"[[2,1],[],[2,1]]""#,
        r#"presses,overtaken,1 2,"[[1,2],[],[2,1]]""#,
        "presses,bare,1 2,",
    ];
    sandbox.write("theirs.csv", &rows.join("\n"));
    let flags = "--files presses.json --algorithms mombo-plus --evaluations 50 --replications 1";
    stdout(&mut sandbox.study(&format!("{flags} --fronts theirs.csv")));
    let shown = |row: &Row| ["algorithm", "mean_makespan", "lists"].map(|column| &*row[column]).join(" ");
    let fronts: Vec<String> = sandbox.rows("fronts.csv").iter().map(shown).collect();
    assert!(fronts[0].starts_with("mombo-plus 9 "), "{fronts:?}");
    assert_eq!(
        fronts[1..],
        ["one-press 9 [[2,1],[],[2,1]]", "overtaken 13 [[1,2],[],[2,1]]", "bare 10 [[1],[2],[1,2]]"]
    );

    for (column, lists, part) in [
        ("lists", "[[],[1,2],[2,1]]", "in a circle"),
        ("lists", "[[1],[2],[1]]", "is missing"),
        ("lists", "[[1],[3],[1,2]]", "there is no job 3"),
        ("lists", "[[1],[2]]", "2 lists for 3 machines"),
        ("lists", "1 | 2 | 1 2", "lists cannot be read"),
        ("list", "[[1],[2],[1,2]]", "\"list\" is unknown"),
    ] {
        sandbox.write("bad.csv", &format!("instance,algorithm,sequence,{column}\npresses,bad,1 2,\"{lists}\"\n"));
        assert_says(&refusal(&mut sandbox.study("--fronts bad.csv")), &["bad.csv", "line ", part]);
    }
}

#[test]
fn plans_with_one_sequence_and_other_lists_have_fresh_figures_of_their_own() {
    let sandbox = Sandbox::new();
    sandbox.write("presses.json", PRESSES);
    let rows = "instance,algorithm,lists\npresses,a,\"[[1,2],[],[1,2]]\"\npresses,b,\"[[1,2],[],[2,1]]\"\n";
    sandbox.write("theirs.csv", rows);
    let flags = "--files presses.json --spread 0.01 --algorithms neh --evaluations 50 --replications 1";
    stdout(&mut sandbox.study(&format!("{flags} --fronts theirs.csv")));
    let shown = |row: &Row| (row["sequence"].clone(), number(row, "fresh_mean_makespan").round());
    let fronts: Vec<_> = sandbox.rows("fronts.csv").iter().map(shown).collect();
    assert_eq!(fronts[1..], [("1 2".into(), 12.0), ("1 2".into(), 13.0)]);
}

#[test]
fn a_changed_list_or_a_changed_pin_is_noticed() {
    let sandbox = Sandbox::new();
    sandbox.write("presses.json", PRESSES);
    let flags = "--files presses.json --algorithms neh --evaluations 50 --replications 1";
    stdout(&mut sandbox.study(flags));
    let journal = sandbox.read("out/runs/presses.jsonl");
    sandbox.write("out/runs/presses.jsonl", &journal.replace("[2,1]]", "[1,2]]"));
    assert_says(&refusal(&mut sandbox.study("--report-only")), &["line 1", "checksum"]);

    sandbox.write("out/runs/presses.jsonl", &journal);
    sandbox.write("presses.json", &PRESSES.replace("\"goal\"", "\"pinned\": [[2], [], []], \"goal\""));
    assert_says(&refusal(&mut sandbox.study(flags)), &["a different study"]);
}
