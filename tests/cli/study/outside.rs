//! Fronts from other solvers.

use super::{SMALL, Sandbox, assert_says};
use crate::support::{refusal, stdout};

#[test]
fn outside_orders_are_priced_by_us() {
    let sandbox = Sandbox::new();
    let times = "[[[2,6,4],[2,3,5],[3,7,4]], [[4,7,5],[6,7,6],[5,4,2]], [[4,5,5],[6,5,4],[4,6,4]]]";
    sandbox.write("worked.json", &format!(r#"{{"sublots": [1, 2, 1], "scenarios": {times}}}"#));
    sandbox.write(
        "theirs.csv",
        "\u{feff}Instance,algorithm,mean,sequence\nworked,theirs,1.0,1 2 3\nworked,theirs,1,\"1,2,3\"\n",
    );
    stdout(
        &mut sandbox
            .study("--files worked.json --algorithms mombo --evaluations 50 --replications 2 --fronts theirs.csv"),
    );

    let theirs: Vec<_> = sandbox.rows("fronts.csv").into_iter().filter(|row| row["algorithm"] == "theirs").collect();
    assert_eq!(theirs.len(), 1);
    assert!(theirs[0]["mean"].starts_with("30.666") && theirs[0]["std"].starts_with("2.516"));
    let statuses: Vec<_> = sandbox.rows("runs.csv").into_iter().map(|run| run["status"].clone()).collect();
    assert_eq!(statuses, ["done", "done", "done", "missing"]);
}

#[test]
fn our_own_fronts_under_another_name_score_the_same() {
    let sandbox = Sandbox::with(SMALL);
    let fronts = sandbox.read("out/fronts.csv");
    let copied: String = fronts.split_inclusive('\n').filter(|line| !line.contains("nsga2")).collect();
    sandbox.write("copy.csv", &copied.replace("mombo", "copy"));
    stdout(&mut sandbox.study("--fronts copy.csv"));
    let rows: Vec<_> = sandbox.rows("overall.csv").into_iter().filter(|row| row["algorithm"] == "copy").collect();
    assert!(rows.len() == 10 && rows.iter().all(|row| row["effect"] == "0.5" && row["p"] == "1.0"));
}

#[test]
fn semicolons_tabs_and_empty_rows_read_as_the_clean_file_does() {
    let sandbox = Sandbox::with(SMALL);
    let clean = "instance,algorithm,sequence\npaper-8x3-1,x,8 7 6 5 4 3 2 1\n,,\n  \npaper-8x3-2,x,1 2 3 4 5 6 7 8\n";
    for (solver, separator) in [("commas", ","), ("semicolons", ";"), ("tabs", "\t")] {
        sandbox.write("x.csv", &clean.replace(",x,", &format!(",{solver},")).replace(',', separator));
        stdout(&mut sandbox.study("--fronts x.csv"));
        let rows = sandbox.rows("fronts.csv").into_iter().filter(|row| row["algorithm"] == solver);
        assert_eq!(rows.map(|row| row["sequence"].clone()).collect::<Vec<_>>(), ["8 7 6 5 4 3 2 1", "1 2 3 4 5 6 7 8"]);
    }
}

#[test]
fn a_bad_row_is_refused_with_its_line_and_nothing_is_added() {
    let sandbox = Sandbox::with(SMALL);
    let definition = sandbox.read("out/study.json");
    for (row, parts) in [
        ("paper-8x3-1,x,1,1 2 3 4 5 6 7 7", ["line 3", "repeated"]),
        ("paper-8x3-1,x,1,0 1 2 3 4 5 6 7", ["line 3", "no job 0"]),
        ("paper-8x3-1,x,1,1,2,3,4,5,6,7,8", ["line 3", "quotes"]),
        ("paper-8x3-1,x,3,1 2 3 4 5 6 7 8", ["line 3", "from 1 to 2"]),
        ("papr-8x3-2,x,1,1 2 3 4 5 6 7 8", ["line 3", "\"paper-8x3-2\""]),
        ("paper-8x3-1,mombo,1,1 2 3 4 5 6 7 8", ["line 3", "of its own"]),
    ] {
        sandbox.write(
            "x.csv",
            &format!("instance,algorithm,replication,sequence\npaper-8x3-1,x,1,8 7 6 5 4 3 2 1\n{row}\n"),
        );
        assert_says(&refusal(&mut sandbox.study("--fronts x.csv")), &parts);
    }
    sandbox.write("x.csv", "instance,algorithm,order\n");
    assert_says(&refusal(&mut sandbox.study("--fronts x.csv")), &["line 1", "\"sequence\""]);
    assert_eq!(sandbox.read("out/study.json"), definition);
}
