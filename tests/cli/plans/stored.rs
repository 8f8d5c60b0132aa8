//! Results that are read back by `mombo report`.

use serde_json::json;

use super::{Desk, assert_says, list, names, number};
use crate::support::refusal;

const SHEET: &str = "job,Cut (min),Sew (min),Pack (min)\nA,3,9,2\nB,7,1,4\nC,2,5,8\nD,6,6,1\n";

#[test]
fn a_later_report_is_the_same_page_and_needs_no_flag_repeated() {
    let desk = Desk::new();
    desk.put("line.csv", SHEET);
    let flags = "--spread 0.3 --scenarios 70 --scenario-seed 5 --first D --current D,C,B,A --deadline 30";
    let table = desk.run(&format!("solve line.csv {flags} --evaluations 300 --output result.json --report first.html"));
    assert_eq!(desk.run("report line.csv result.json"), table);
    assert_eq!(desk.text("result.html"), desk.text("first.html"));
    assert_eq!(desk.ask("report line.csv result.json --spread 0.3"), desk.json("result.json"));
}

#[test]
fn a_result_is_read_back_with_its_holdout() {
    let desk = Desk::new();
    let scenarios: Vec<_> = (0..40).map(|s| [[1 + s % 5, 4], [3, 1 + s % 7], [2 + s % 3, 2]]).collect();
    desk.put("listed.json", json!({"name": "listed", "sublots": [1, 2, 1], "scenarios": scenarios}));
    let result = desk.ask("solve listed.json --holdout 10 --evaluations 100 --output result.json");
    assert_eq!(desk.ask("report listed.json result.json"), result);
}

#[test]
fn a_saved_result_answers_new_questions_and_schedules_any_of_its_orders() {
    let desk = Desk::new();
    let result = desk.ask("solve bakery.csv --evaluations 20000 --islands 1 --keep-all --output result.json");
    let last = list(&result["front"]).len();
    let later = desk.ask(&format!("report bakery.xlsx result.json --deadline 8h --choose {last} --schedule plan.csv"));
    assert_eq!(later["deadline"]["time"], 480.0);
    assert!(number(&later["front"][0]["on_time"]["value"]) > number(&later["current"]["on_time"]["value"]));

    let plan = desk.text("plan.csv");
    let mut jobs: Vec<_> = plan.lines().skip(1).map(|line| line.split(',').nth(1).unwrap()).collect();
    jobs.dedup();
    assert_eq!(jobs, names(&result, &result["front"][last - 1]));
    let said =
        refusal(&mut desk.mombo(&format!("report bakery.csv result.json --choose {} --schedule plan.csv", last + 1)));
    assert_says(&said, &[&format!("choose 1 to {last}")]);
}

#[test]
fn a_result_with_only_the_documented_minimum_opens() {
    let desk = Desk::new();
    let point = json!({"sequence": [1, 2, 3], "mean": 92.0 / 3.0, "std": (19.0_f64 / 3.0).sqrt()});
    desk.put("result.json", json!({"format": 1, "algorithm": "by hand", "front": [point]}));
    assert_says(&desk.run("report worked.json result.json"), &["Keep the current sequence"]);
}

#[test]
fn a_result_that_does_not_fit_is_refused() {
    let desk = Desk::new();
    desk.put("line.csv", SHEET);
    desk.put("edited.csv", SHEET.replace("A,3", "A,4"));
    let result = desk.ask("solve line.csv --evaluations 100");
    for (instance, pointer, value, cause) in [
        ("edited.csv", "/format", json!(1), "their times, sublots or rules differ"),
        ("worked.json", "/format", json!(1), "it has 4 jobs, and the instance has 3"),
        ("line.csv", "/format", json!(4), "use a newer mombo"),
        ("line.csv", "/front/0/mean", json!(1.0), "sequence 1 states a mean of 1"),
        ("line.csv", "/front/0/sequence", json!([1, 1, 2, 3]), "job 1 is repeated"),
        ("line.csv", "/front", json!([]), "its front is empty"),
        ("line.csv", "/recommended", json!(7), "lacks the sequence that it recommends"),
        ("line.csv", "", json!([1, 2]), "this is not a result"),
    ] {
        let mut edited = result.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        desk.put("result.json", edited);
        assert_says(&refusal(&mut desk.mombo(&format!("report {instance} result.json"))), &["result.json", cause]);
    }
    assert!(!desk.path("result.html").exists());
}
