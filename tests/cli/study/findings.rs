//! A report says who won, and no more than its sample allows.

use super::{Row, Sandbox, assert_says, number};
use crate::support::stdout;

const RACE: &str = "--suite plant --scenarios 20 --fresh 0 --evaluations 1500 --algorithms random,mombo-plus";

#[test]
fn the_report_opens_with_who_won_where_and_how_surely() {
    let sandbox = Sandbox::new();
    let said = stdout(&mut sandbox.study(&format!("{RACE} --sizes 20x3,25x4 --instances 3 --replications 1")));
    let page = sandbox.read("out/report.html");
    let opening = page.split("</h1>").nth(1).unwrap().split("</p>").next().unwrap();
    for text in [&said, opening] {
        // Six wins of six have the chance 2 in 64, either way.
        assert_says(text, &["mombo-plus won", "at both sizes", "is significant", "6 instances", "corrected p 0.031"]);
    }
    let row = said.lines().find(|line| line.starts_with("mombo-plus")).unwrap();
    assert_eq!(row.split_whitespace().skip(7).take(2).collect::<Vec<_>>(), ["6", "0"], "won and lost");

    // The range of two normal values is within 1.96 √2, and 1.96 / √6 is 0.80.
    let ranks = sandbox.read("out/figures/ranks-searched.svg");
    assert_says(&ranks, &["mombo-plus (1.00)", "random (2.00)", "critical difference: 0.80"]);
    assert_eq!(sandbox.read("out/figures/boxes-searched.svg").matches("fill-opacity").count(), 2);
    assert_eq!(sandbox.read("out/figures/sizes-searched.svg").matches("<polygon").count(), 2);
    let size = &sandbox.rows("sizes.csv")[1];
    let cell = format!("**{:.3}** ({:.3})", number(size, "mean"), number(size, "sd"));
    assert_says(&sandbox.read("out/tables.md"), &[&cell]);
}

#[test]
fn a_sample_that_is_too_small_for_any_significance_says_what_it_takes() {
    for (flags, caution) in [
        ("--instances 5 --replications 1", "with 5 instances no lead can be significant. It takes 6."),
        ("--instances 1 --replications 3", "with 3 replications no lead can be significant. It takes 4."),
    ] {
        let sandbox = Sandbox::with(&format!("{RACE} --sizes 20x3 {flags}"));
        assert_says(&sandbox.read("out/report.html"), &["mombo-plus leads", caution]);
    }
}

#[test]
fn means_are_compared_on_the_same_instances_and_an_outside_budget_is_not_ours() {
    let sandbox = Sandbox::new();
    sandbox.write("theirs.csv", "instance,algorithm,sequence\nplant-4x3-2,theirs,1 2 3 4\n");
    stdout(&mut sandbox.study(&format!("{RACE} --sizes 4x3 --instances 3 --replications 1 --fronts theirs.csv")));
    for run in sandbox.rows("runs.csv").iter().filter(|run| run["instance"] == "plant-4x3-2") {
        let of_size = |row: &Row| row["indicator"] == "hv11" && row["algorithm"] == run["algorithm"];
        let (overall, size) =
            (sandbox.standing(&run["algorithm"]), sandbox.rows("sizes.csv").into_iter().find(of_size));
        assert_eq!(
            [&overall["mean"], &size.unwrap()["mean"], &overall["instances"]],
            [&run["hv11"], &run["hv11"], "1"]
        );
    }
    let page = sandbox.read("out/report.html");
    assert_says(&page, &["overall, 1 of 3", "2 algorithms on", "The fronts of theirs were found elsewhere"]);
}
