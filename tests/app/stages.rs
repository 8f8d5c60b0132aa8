//! A shop with a choice of machines: two presses that share a crew, and a pool of two ovens.
//!
//! Pressing takes 4 minutes, baking 6, and a changeover 5. Press 1 is set for A and B, and Press 2 for C and D. A needs
//! Press 1, and D comes after C, so nothing beats 20 minutes.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::site::{Plan, Site, moving, pinning, start_app};

const PRESSES: &str = include_str!("presses.json");

/// A plan with A and B on Press 1, and C and D on Press 2.
fn planned(site: &Site) -> Plan {
    let plan = site.upload("name=presses.json", PRESSES.as_bytes());
    plan.planned();
    let lists = json!({"sequence": [1, 3, 2, 4], "lists": [[1, 2], [3, 4], [1, 3, 2, 4]], "crew_list": []});
    plan.act(&json!({"kind": "take", "plan": lists})).json();
    plan
}

fn finish(figures: &Value) -> &Value {
    &figures["key"][0]["value"]
}

#[test]
fn a_move_to_another_machine_brings_the_crew_and_is_in_every_download() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = planned(&site);
    let jobs = plan.ask("/jobs");
    assert_eq!(jobs["stages"], json!([{"name": "Pressing", "lists": [0, 1]}, {"name": "Baking", "lists": [2]}]));
    assert_eq!((&jobs["crew"], &jobs["jobs"][0]["barred"]), (&json!("Setters"), &json!([1])));
    assert_eq!(finish(&plan.figures(&[])), "20 min");

    // Press 2 is changed over by 5, presses B by 9, and is changed back by 14. C is then baked by 24, and D by 34.
    let before = plan.version();
    plan.act(&moving("B", 1, Some("C"))).json();
    let figures = plan.figures(&[]);
    assert_eq!((finish(&figures), &figures["crew"]), (&json!("34 min"), &json!([[1, 1], [2, 1]])));
    assert_eq!(plan.lists()[..2], ["A", "BCD"]);
    assert_eq!(plan.ask("")["undo"], "Moved B to place 1 on Press 2");
    assert_eq!(plan.file("result.json").json()["front"][0]["lists"][1], json!([2, 3, 4]));
    let presses_b = |file: &str, press: &str| {
        plan.file(file).text().lines().any(|row| row.contains(press) && row.split(',').any(|cell| cell == "B"))
    };
    assert!(presses_b("timetable.csv", "Press 2") && !presses_b("timetable.csv", "Press 1"));
    assert!(presses_b(&format!("timetable.csv?version={before}"), "Press 1"));
}

#[test]
fn a_move_that_cannot_be_made_says_why_and_changes_nothing() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = planned(&site);
    let version = plan.version();
    let cases = [
        (moving("A", 1, None), "Press 2"),
        (moving("D", 1, Some("C")), "after"),
        (moving("B", 1, Some("A")), "A is not there on Press 2"),
        (moving("X", 1, None), "X is not in this plan"),
        (moving("B", 3, None), "no such machine"),
    ];
    for (change, reason) in cases {
        let (answer, tried) = (plan.act(&change), plan.figures(&[change]));
        assert!(answer.status == 400 && answer.text().contains(reason), "{reason}: {}", answer.text());
        assert!(tried["refused"][0]["reason"].as_str().unwrap().contains(reason) && finish(&tried) == "20 min");
    }
    let circle = json!({"sequence": [1, 2, 3, 4], "lists": [[1, 2], [4, 3], [1, 2, 3, 4]], "crew_list": []});
    assert!(plan.act(&json!({"kind": "take", "plan": circle})).text().contains("circle"));
    assert_eq!(plan.version(), version);
}

#[test]
fn a_search_and_an_update_keep_to_her_pins() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = planned(&site);
    plan.act(&moving("B", 1, Some("C"))).json();
    plan.act(&pinning("B", 1, true)).json();
    plan.planned();
    assert!(plan.lists()[1].starts_with('B'), "{:?}", plan.lists());
    assert_eq!(plan.figures(&[])["lists"][1]["pins"], 1);

    // The pin goes by name: B has another row now.
    let update = |times_of_b: Value| {
        let mut shop: Value = serde_json::from_str(PRESSES).unwrap();
        shop["job_names"] = json!(["B", "A", "C", "D"]);
        shop["scenarios"] = json!([[times_of_b, [4, null, 6], [4, 4, 6], [4, 4, 6]]]);
        let update = site.upload(&format!("name=later.json&earlier={}", plan.id), shop.to_string().as_bytes());
        update.planned();
        update
    };
    let later = update(json!([4, 4, 6]));
    assert!(later.lists()[1].starts_with('B'), "{:?}", later.lists());
    assert_eq!(later.figures(&[])["lists"][1]["pins"], 1);

    let barred = update(json!([4, null, 6]));
    assert_eq!(barred.ask("")["search"]["lostPins"], json!(["B"]));
    assert_eq!(barred.figures(&[])["outlooks"][0]["machineChanges"], json!([[0, "Press 2"]]));
}

#[test]
fn a_second_member_of_the_crew_is_a_setting() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=presses.json", PRESSES.as_bytes());
    assert_eq!(plan.ask("/workbook")["reading"]["crew"], 1);
    plan.answer(&json!({"answers": {"crew": "2"}})).json();
    assert_eq!(plan.ask("/workbook")["reading"]["crew"], 2);
}
