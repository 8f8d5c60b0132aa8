//! The reader's questions, as clicks.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::site::{Plan, start_app};

/// Clicks the choice of this label, and gives what the page then shows.
#[track_caller]
fn click(plan: &Plan, label: &str) -> Value {
    let problem = &plan.ask("/workbook")["problem"];
    let choice =
        problem["choices"].as_array().and_then(|choices| choices.iter().find(|choice| choice["label"] == label));
    plan.change(&json!({"answers": choice.unwrap_or_else(|| panic!("no {label:?} in {problem}"))["answers"]})).json();
    plan.ask("/workbook")
}

#[track_caller]
fn fact<'a>(workbook: &'a Value, label: &str) -> &'a str {
    let facts = workbook["reading"]["facts"].as_array().unwrap_or_else(|| panic!("{workbook}"));
    facts.iter().find(|fact| fact[0] == label).unwrap()[1].as_str().unwrap()
}

#[test]
fn each_kind_of_doubt_is_settled_by_one_click() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    // Each has headings of its own, so that no answer is remembered.
    let cases = [
        ("Job,Cut,Sew\nA,12:30,1:00\nB,2:00,3:00\n", "Minutes and seconds", "Cut, Sew", "first 12.5 min"),
        ("Job;Saw;Sand\nA;1,200;3\nB;2;3\n", "1,200 is a little over one", "Saw, Sand", "first 1.2"),
        ("Job,Dry,Wash\nA,4,3 min\nB,2,3 min\n", "Hours", "Dry, Wash", "first 4 h"),
        ("Job,Mix,Setup,Bake\nA,4,1,3\nB,2,2,5\n", "It is a machine", "Mix, Setup, Bake", "first 4"),
        ("Job,Mill,Setup,Bore\nA,4,1,3\nB,2,2,5\n", "Leave out column Setup", "Mill, Bore", "first 4"),
        ("Job,Turn,Setup,Hone\nA,4,1,3\nB,2,2,5\n", "It counts the sublots", "Turn, Hone", "first 4"),
    ];
    for (table, label, machines, first) in cases {
        let workbook = click(&site.upload("name=a.csv", table.as_bytes()), label);
        assert_eq!(fact(&workbook, "machines"), machines, "{label}");
        let values = workbook["reading"]["tables"][0]["columns"][1]["values"].as_str().unwrap();
        assert!(values.starts_with(first), "{label}: {values}");
    }
}

#[test]
fn an_answer_is_remembered_for_the_same_headings_alone() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    click(&site.upload("name=a.csv", b"Job,Mix,Setup,Bake\nA,4,1,3\nB,2,2,5\n"), "Leave out column Setup");

    let next = site.upload("name=b.csv", b"Week 13\nJob,Mix,Setup,Bake\nX,1,1,3\nY,2,4,5\nZ,7,1,1\n");
    assert_eq!((fact(&next.ask("/workbook"), "machines"), &next.ask("")["remembered"]), ("Mix, Bake", &json!(true)));
    let other = site.upload("name=c.csv", b"Job,Mix,Setup,Pack\nA,4,1,3\nB,2,2,5\n");
    assert_eq!(other.ask("/workbook")["problem"]["isQuestion"], true);

    next.change(&json!({"answers": {"ignore": ""}})).json();
    let third = site.upload("name=d.csv", b"Job,Mix,Setup,Bake\nA,4,1,3\nB,2,2,5\n");
    assert_eq!(third.ask("/workbook")["problem"]["isQuestion"], true);
}

#[test]
fn an_error_shows_its_cell_under_the_header_and_names_no_flag() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let rows: String = (1..=9).map(|job| format!("J{job},4,{}\n", if job == 6 { "12 min?" } else { "5" })).collect();
    let problem = &site.upload("name=a.csv", format!("Job,Mix,Bake\n{rows}").as_bytes()).ask("/workbook")["problem"];
    assert_eq!(
        (&problem["place"], &problem["isQuestion"]),
        (&json!("Line 7, cell C7 (column \"Bake\")"), &json!(false))
    );
    let excerpt = &problem["excerpt"];
    assert_eq!(
        (&excerpt["rows"][0], &excerpt["rows"][3]),
        (&json!([1, ["Job", "Mix", "Bake"]]), &json!([7, ["J6", "4", "12 min?"]]))
    );
    assert_eq!(excerpt["cell"], json!([3, 2]));
    assert!(!problem.to_string().contains("--"), "{problem}");
}

#[test]
fn due_dates_of_a_table_alone_count_once_the_goal_asks_and_from_the_planners_clock() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let table = b"Job,Mix (min),Bake (min),Due\nA,7,2,2027-03-01 06:09\nB,2,6,2027-03-01 08:00\n";
    let plan = site.upload("name=a.csv&now=2027-03-01+06:00", table);
    let goal = plan.ask("/workbook")["reading"]["goals"][0].clone();
    assert_eq!(goal["label"], "Keep the due dates");
    assert_eq!(plan.planned(), [2, 1]);

    plan.change(&json!({"answers": {"goal": goal["goal"]}})).json();
    assert_eq!(plan.ask("/workbook")["reading"]["start"], "2027-03-01 06:00:00");
    assert_eq!(plan.ask("")["isOutdated"], true);
    assert_eq!(plan.planned(), [1, 2]);
}
