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
    let row = said.lines().find(|line| line.starts_with("random against mombo-plus")).unwrap();
    assert_eq!(
        row.split_whitespace().skip(7).collect::<Vec<_>>(),
        ["0", "6", "0.00", "0.031"],
        "won, lost, effect and p"
    );

    let ranks = sandbox.read("out/figures/ranks-searched.svg");
    assert_says(&ranks, &["mombo-plus (1.00)", "random (2.00)"]);
    assert!(!ranks.contains(r#"stroke-width="3""#), "no bar joins them");
    assert_eq!(sandbox.read("out/figures/boxes-searched.svg").matches(r#"fill-opacity="0.2""#).count(), 2);
    assert_eq!(sandbox.read("out/figures/sizes-searched.svg").matches(r#"fill-opacity="0.15""#).count(), 2);
    let size = &sandbox.rows("sizes.csv")[1];
    let cell = format!("**{:.3}** ± {:.3}", number(size, "mean"), number(size, "mean_high") - number(size, "mean"));
    assert_says(&sandbox.read("out/tables.md"), &[&cell]);
}

#[test]
fn a_pair_has_one_p_and_one_effect_in_the_headline_the_tables_and_the_files_under_any_baseline() {
    let flags = "--sizes 20x3 --instances 9 --replications 1";
    let sandbox = Sandbox::with(&format!("{RACE},mbo,nsga2 {flags}"));
    let rows = |sheet| sandbox.rows(sheet).into_iter().filter(|row| row["indicator"] == "hv").collect::<Vec<_>>();
    let pairs = rows("pairs.csv");
    let best = rows("overall.csv").into_iter().max_by(|a, b| number(a, "mean").total_cmp(&number(b, "mean")));
    let leader = &best.unwrap()["algorithm"];
    let leads = pairs.iter().filter(|pair| pair["algorithm"] == *leader).map(|pair| number(pair, "p_holm"));
    let largest = leads.filter(|&p| p < 0.05).fold(0.0, f64::max);
    for baseline in ["random", "mombo-plus", "nsga2"] {
        let said = stdout(&mut sandbox.study(&format!("--baseline {baseline}")));
        assert_says(&said, &[&format!("scenarios, {leader} "), &format!("corrected p {largest:.3}")]);
        let mut in_a_table = 0;
        for pair in &pairs {
            let name = format!("{} against {} ", pair["algorithm"], pair["against"]);
            if let Some(row) = said.lines().find(|line| line.starts_with(&name)) {
                let figures = [format!("{:.2}", number(pair, "effect")), format!("{:.3}", number(pair, "p_holm"))];
                assert_eq!(row.split_whitespace().skip(9).collect::<Vec<_>>(), figures);
                in_a_table += usize::from(name.contains(leader));
            }
        }
        assert_eq!(in_a_table, 3, "each of the leader's tests");
        for row in [rows("overall.csv"), rows("sizes.csv")].concat().iter().filter(|row| row["algorithm"] != baseline) {
            let pair = pairs.iter().find(|pair| pair["algorithm"] == baseline && pair["against"] == row["algorithm"]);
            assert!(["effect", "p", "p_holm", "difference_low"].iter().all(|&key| row[key] == pair.unwrap()[key]));
        }
    }
}

#[test]
fn nobody_is_the_best_where_a_rival_has_not_run() {
    let sandbox = Sandbox::new();
    sandbox.write("theirs.csv", "instance,algorithm,sequence\nplant-9x3-1,theirs,1 2 3 4 5 6 7 8 9\n");
    let flags = "--sizes 9x3,20x3 --instances 1 --replications 1 --fronts theirs.csv";
    stdout(&mut sandbox.study(&format!("{RACE} {flags}")));
    for only in ["mombo-plus,theirs", "random,mombo-plus,theirs"] {
        let said = stdout(&mut sandbox.study(&format!("--only {only}")));
        let tables = sandbox.read("out/tables.md");
        assert!(!said.contains("20×3") && !said.contains("both sizes"), "{said}");
        assert!(
            tables.contains("| 20×3 |") && !tables.lines().any(|row| row.starts_with("| 20×3") && row.contains("**"))
        );
    }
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
