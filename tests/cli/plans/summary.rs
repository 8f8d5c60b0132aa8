//! What a planner reads: the answer first, in her words, with times at which the plant is open.

use calamine::{DataType, Reader, Xlsx, open_workbook};
use serde_json::json;

use super::{Desk, assert_says, list, number};

/// The labels of the rows in the terminal's table of sequences.
fn rows(summary: &str) -> Vec<&str> {
    let table = summary.lines().skip_while(|line| !line.starts_with("  sequence")).skip(1);
    let rows = table.take_while(|line| line.get(2..).is_some_and(|row| row.contains("  ")));
    rows.map(|row| row[2..].split("  ").next().unwrap()).collect()
}

/// Taillard's layout, for two machines.
fn taillard(times: [&[u32]; 2]) -> String {
    let rows = times.map(|row| row.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")).join("\n");
    let caption = "number of jobs, number of machines, initial seed, upper bound and lower bound :";
    format!("{caption}\n{} 2 12345 0 0\nprocessing times :\n{rows}\n", times[0].len())
}

#[test]
fn a_job_that_ends_about_closing_time_is_expected_while_the_plant_is_open() {
    let desk = Desk::new();
    // From 21:00 it ends at 21:55 on three days in four. On the fourth it meets the night, and ends at 06:10.
    let times = json!([[{"measured": [55, 55, 55, 70]}]]);
    let line = json!([{"stops": [[60, 540]]}]);
    desk.put(
        "night.json",
        json!({"format": 2, "unit": "min", "sublots": [1], "line": line, "recipe": {"times": times}}),
    );
    let evaluate = "evaluate night.json --sequence 1 --start 2027-03-01T21:00";

    let job = &desk.ask(evaluate)["jobs"][0];
    assert_eq!(job["median"], 55.0);
    assert!((number(&job["mean"]) - (0.75 * 55.0 + 0.25 * 550.0)).abs() < 10.0, "{job}");

    let summary = desk.run(&format!("{evaluate} --report report.html --schedule plan.xlsx"));
    let words = summary.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_says(&words, &["job expected 19 in 20 1 21:55 Tue 2 Mar 06:10"]);
    assert_says(&desk.text("report.html"), &["expected to end 21:55"]);

    let mut workbook: Xlsx<_> = open_workbook(desk.path("plan.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Order").unwrap();
    let column = sheet.rows().next().unwrap().iter().position(|heading| heading == "expected_at").unwrap();
    let day = sheet[(1, column)].get_datetime().unwrap().as_f64();
    assert_eq!((day.fract() * 1440.0).round(), 21.0 * 60.0 + 55.0);
}

#[test]
fn the_answer_leads_and_a_bad_trade_is_left_to_the_json() {
    let desk = Desk::new();
    // A, B, C is on time, and takes 3,200. A, C, B saves 100 for a lateness of 10. B, A, C saves 50 more for 1,000.
    let changeovers = json!([[0, 100, 50], [0, 0, 100], [500, 50, 0]]);
    let line = json!({
        "format": 2, "job_names": ["A", "B", "C"], "sublots": [1, 1, 1], "scenarios": [[[1000], [1000], [1000]]],
        "line": [{"changeovers": changeovers}], "families": [1, 2, 3], "due": [1000, 2100, 3200],
        "weights": [1, 0.01, 1], "goal": "on-time",
    });
    desk.put("line.json", line);
    let summary = desk.run("solve line.json --evaluations 500 --current C,A,B --output result.json");
    let front: Vec<_> = list(&desk.json("result.json")["front"]).iter().map(|point| point["values"].clone()).collect();
    assert_eq!(front, [json!([0.0, 3200.0]), json!([10.0, 3100.0]), json!([1000.0, 3050.0])]);

    assert!(summary.starts_with("Run the recommended sequence"), "{summary}");
    assert_eq!(rows(&summary), ["1", "2", "current", "by due date"]);
    assert_says(&summary, &["sequence 2 cuts the time to finish by 100, and adds 10 to the total lateness", "all 3"]);
    assert_eq!(rows(&desk.run("report line.json result.json --choose 3"))[..3], ["1", "2", "3"]);
}

#[test]
fn a_rule_that_nobody_would_use_is_not_boasted_against() {
    let desk = Desk::new();
    // The rows are late by 2 in all, and so is sorting by due date. Family by family, job 2 is late by 100.
    let line = json!({
        "format": 2, "sublots": [1, 1, 1], "scenarios": [[[10], [10], [100]]], "line": [{"changeovers": [[0, 1], [1, 0]]}],
        "families": [1, 2, 1], "due": [10, 21, 120], "goal": "on-time",
    });
    desk.put("line.json", line);
    let summary = desk.run("solve line.json --evaluations 100 --output result.json --report report.html");
    assert_eq!(desk.json("result.json")["rules"][1]["values"][0], 100.0);
    for text in [summary, desk.text("report.html")] {
        assert!(text.contains("by due date") && !text.contains("by family and then"), "{text}");
    }
}

#[test]
fn the_terminal_uses_a_planners_words_on_any_shop() {
    let desk = Desk::new();
    let summary = desk.run("solve bakery.csv --evaluations 5000 --islands 2 --deadline 8h");
    assert!(summary.starts_with("Run the recommended sequence") && rows(&summary).len() <= 9, "{summary}");
    for jargon in ["order", "priced", "island", "kernel", "makespan"] {
        assert!(!summary.to_lowercase().contains(jargon), "{jargon} is in:\n{summary}");
    }
}

#[test]
fn a_taillard_file_says_that_it_has_no_buffers_and_a_proved_optimum_is_called_one() {
    let desk = Desk::new();
    // Johnson's (1954) rule gives 3, 1, 4, 5, 2 with unlimited buffers, which takes 24.
    desk.put("small.txt", taillard([&[3, 5, 1, 6, 7], &[6, 2, 2, 6, 5]]));
    let summary = desk.run("solve small.txt --evaluations 100000 --output result.json --report report.html");
    assert_says(&summary, &["without buffers", "--buffers unlimited", "this one is optimal"]);
    assert_says(&desk.text("report.html"), &["no buffers", "this one is optimal"]);
    assert_says(&desk.run("check small.txt"), &["--buffers unlimited"]);
    assert_eq!(desk.json("result.json")["proved"], true);
    assert_says(&desk.run("report small.txt result.json --choose current"), &["sequence 1 is optimal"]);

    let summary = desk.run("solve small.txt --evaluations 100000 --buffers unlimited");
    assert_says(&summary, &["it takes 24,", "this one is optimal"]);
    assert!(!summary.contains("without buffers"), "{summary}");

    let times: Vec<u32> = (1..=12).collect();
    desk.put("large.txt", taillard([&times, &[6; 12]]));
    assert!(!desk.run("solve large.txt --evaluations 2000").contains("optimal"));
}
