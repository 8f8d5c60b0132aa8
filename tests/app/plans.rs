//! Searching, trying sequences and planning again, against what the command line gives.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::site::{joined, start_app};
use crate::support::{json, mombo, stdout};
use crate::{THREE_JOBS, in_project};

#[test]
fn a_dragged_sequence_has_the_figures_and_the_timetable_of_the_command_line() {
    let (directory, workbook) = (TempDir::new().unwrap(), in_project("examples/plant.xlsx"));
    let (_app, site) = start_app(directory.path());
    let plan = site.upload("name=plant.xlsx", &fs::read(&workbook).unwrap());
    let mut sequence = plan.planned();
    sequence[..9].rotate_left(1);
    let (query, timetable) = (format!("sequence={}", joined(&sequence, "-")), directory.path().join("timetable.csv"));

    let mut evaluate = mombo();
    evaluate.arg("evaluate").arg(&workbook).args(["--json", "--sequence", &joined(&sequence, ",")]);
    let expected = json(evaluate.arg("--schedule").arg(&timetable));
    let result = plan.file(&format!("result.json?{query}")).json();
    assert!(expected["validation"]["mean"].is_number());
    assert_eq!(result["front"][0]["validation"], expected["validation"]);
    assert_eq!(plan.file(&format!("timetable.csv?{query}")).body, fs::read(&timetable).unwrap());

    // The app's own result is one that the command line accepts for that workbook.
    fs::write(directory.path().join("result.json"), plan.file("result.json").body).unwrap();
    let report = stdout(mombo().arg("report").arg(&workbook).arg(directory.path().join("result.json")));
    let figures = plan.ask("/figures");
    let lateness = format!("average total lateness of {}", figures["key"][0]["value"].as_str().unwrap());
    assert!(
        report.contains(&lateness) && report.contains(figures["lateness"].as_str().unwrap()),
        "{figures}\n{report}"
    );
}

#[test]
fn a_move_is_compared_with_the_recommended_sequence_and_pins_hold() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    assert_eq!(plan.planned(), [2, 3, 1]);
    // C leaves Bake at 14. B blocks Mix until then, so A is mixed by 21 and baked by 23.
    let figures = plan.ask("/figures?sequence=3-2-1&estimate");
    assert_eq!(figures["changes"], json!([{"name": "time to finish", "sign": 1, "amount": "5 min"}]));
    assert_eq!((&figures["turns"][0]["done"], &figures["turns"][2]["done"]), (&json!("14 min"), &json!("23 min")));
    for wrong in ["3-3-1", "1-2", "1-2-x", "1-2-4"] {
        assert_eq!(plan.file(&format!("timetable.csv?sequence={wrong}")).status, 400, "{wrong}");
    }

    plan.change(&json!({"sequence": [1, 3, 2], "pins": 1, "search": 1})).json();
    assert_eq!(plan.planned(), [1, 2, 3]);
    assert_eq!(plan.change(&json!({"sequence": [1, 3, 2], "search": 1})).status, 400, "a page that is out of date");
    // What was pinned for a search can be moved again.
    assert_eq!(
        plan.ask("/figures?sequence=2-3-1")["changes"][0],
        json!({"name": "time to finish", "sign": -1, "amount": "5 min"})
    );
    plan.change(&json!({"pins": 0, "search": 2})).json();
    assert_eq!(plan.planned(), [2, 3, 1]);

    let submissions = || site.get("/overview.json").json()["submissions"].as_array().unwrap().len();
    assert_eq!(submissions(), 1);
    site.send("DELETE", &format!("/api/plans/{}", plan.id), b"").json();
    assert_eq!((site.names().len(), submissions(), plan.file("report.html").status), (0, 0, 404));
}

#[test]
fn an_update_starts_from_the_sequence_that_she_settled_on() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let morning = site.upload("name=a.csv", THREE_JOBS);
    morning.planned();
    morning.change(&json!({"sequence": [3, 1, 2], "search": 1})).json();
    let unrelated = site.send("POST", &format!("/api/plans?earlier={}", morning.id), b"Job,Mix,Bake\nX,1,2\nY,2,1\n");
    assert!(unrelated.status == 400 && unrelated.text().contains("shares no order"));

    // On one machine every sequence is as good, so none may move.
    let noon = site.upload(&format!("name=b.csv&earlier={}", morning.id), b"Job,Mix (min)\nA,7\nB,2\nC,6\nD,1\n");
    site.send("DELETE", &format!("/api/plans/{}", morning.id), b"").json();
    assert_eq!(noon.planned(), [3, 1, 2, 4]);
    let turns = &noon.ask("/figures?sequence=2-3-1-4")["turns"];
    assert_eq!(
        (&turns[0]["movedFrom"], &turns[1]["movedFrom"], &turns[3]["isNew"]),
        (&json!(3), &json!(null), &json!(true))
    );
}
