//! Every request names a version, and Undo goes back through them.

use serde_json::json;
use tempfile::TempDir;

use crate::THREE_JOBS;
use crate::site::{moving, pinning, start_app, taking};

#[test]
fn a_page_that_is_out_of_date_changes_nothing_and_still_gets_its_own_plan() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    let (hers, timetable) = (plan.version(), plan.file("timetable.csv").body);
    plan.act(&moving("A", 0, Some("B"))).json();

    let goal = json!({"kind": "answer", "answers": {"goal": "mean:flow"}});
    for action in
        [moving("C", 0, None), pinning("B", 0, true), goal, json!({"kind": "search"}), json!({"kind": "undo"})]
    {
        assert_eq!(plan.act_at(hers, 0, &action).status, 409, "{action}");
    }
    assert_eq!((plan.version(), plan.lists()), (hers + 1, vec!["ABC".into()]));
    assert_eq!(plan.file(&format!("timetable.csv?version={hers}")).body, timetable);
    assert_ne!(plan.file("timetable.csv").body, timetable);
    assert_eq!(plan.file(&format!("timetable.csv?version={}", hers + 2)).status, 409);
}

#[test]
fn an_action_whose_answer_was_lost_is_carried_out_once() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    plan.act(&moving("A", 0, Some("B"))).json();
    plan.act(&moving("B", 0, None)).json();
    let twice = |action| {
        let version = plan.version();
        assert_eq!([0; 2].map(|_| plan.act_at(version, 0, &action).json()), [version + 1; 2]);
        version
    };
    twice(json!({"kind": "undo"}));
    assert_eq!(plan.lists(), ["ABC"]);
    let version = twice(json!({"kind": "search"}));
    let status = plan.until("the result", |status| status["state"] == "ready");
    assert_eq!(status["version"], version + 2, "one search has begun and ended");
}

#[test]
fn undo_brings_her_moves_and_pins_back_after_a_search_and_a_restart() {
    let state = TempDir::new().unwrap();
    let (mut app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    assert_eq!(plan.act(&json!({"kind": "undo"})).status, 400, "a plan does not become a draft again");
    plan.act(&taking(&[1, 3, 2])).json();
    plan.act(&pinning("A", 0, true)).json();
    let hers = plan.figures(&[]);
    assert_eq!(plan.planned(), [1, 2, 3]);
    app.kill();

    let (_app, site) = start_app(state.path());
    let plan = site.plan(&plan.id);
    let step = |kind: &str| {
        plan.act(&json!({"kind": kind})).json();
        plan.figures(&[])
    };
    assert_eq!(step("undo"), hers);
    assert_eq!(step("redo")["lists"], json!([{"jobs": [0, 1, 2], "fixed": 0, "pins": 1}]));
    assert_eq!([0; 3].map(|_| step("undo"))[2]["lists"], json!([{"jobs": [1, 2, 0], "fixed": 0, "pins": 0}]));
    plan.act(&moving("A", 0, Some("C"))).json();
    assert!(plan.ask("")["redo"].is_null());
}

#[test]
fn what_she_has_set_stays_with_a_mended_file_and_with_an_updated_one() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let table = |time: &str| format!("Job,Mix (min),Bake (min),Due\nA,{time},2,2027-03-02\nB,2,6,2027-03-02\nC,6,8,\n");
    let bring = |query: &str, time: &str| {
        site.upload(&format!("name=a.csv&now=2027-03-01+06:00&zone=UTC&{query}"), table(time).as_bytes())
    };
    let draft = bring("", "70");
    let answers = json!({"start": "2027-03-01 09:00", "goal": "steady", "deadline": "8h"});
    draft.answer(&json!({"answers": answers})).json();
    draft.act(&json!({"kind": "rename", "name": "Monday"})).json();
    let mended = bring(&format!("earlier={}", draft.id), "7");
    assert_eq!((site.names(), &mended.ask("/workbook")["answers"]), (vec!["Monday".into()], &answers));

    mended.planned();
    mended.act(&moving("A", 0, Some("B"))).json();
    mended.act(&pinning("A", 0, true)).json();
    let updated = bring(&format!("earlier={}", mended.id), "8");
    let reading = &updated.ask("/workbook")["reading"];
    assert_eq!((&reading["start"], &reading["deadline"]), (&json!("2027-03-01 09:00:00"), &json!("8h")));
    assert_eq!((updated.planned()[0], &updated.figures(&[])["lists"][0]["pins"]), (1, &json!(1)));
}

#[test]
fn a_start_with_which_the_workbook_cannot_be_read_is_refused() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=plant.xlsx", &std::fs::read(crate::in_project("examples/plant.xlsx")).unwrap());
    let answer = plan.answer(&json!({"answers": {"start": "2072-03-01 06:00"}}));
    assert_eq!(answer.status, 400, "{}", answer.text());
    assert_eq!(plan.ask("/workbook")["reading"]["start"], "2027-03-01 06:00:00");
}
