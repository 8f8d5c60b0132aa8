//! The planner's questions and small changes, where the browser's walks do not reach: pins, limits and files that are
//! no plant.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::THREE_JOBS;
use crate::site::{Plan, pinning, start_app};

fn adjusting(changes: &[Value]) -> Value {
    json!({"kind": "adjust", "adjustments": changes.iter().map(|change| json!({"workbook": change})).collect::<Vec<_>>()})
}

fn labels(plan: &Plan) -> Vec<String> {
    let status = plan.ask("");
    status["adjustments"].as_array().unwrap().iter().map(|own| own["label"].as_str().unwrap().into()).collect()
}

#[test]
fn a_quote_on_a_table_without_dates_keeps_her_pin_and_is_taken_once() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    plan.act(&pinning("B", 0, true)).json();

    // Behind the pinned B, a second B leaves Bake after 2 + 6 + 6 minutes at the earliest.
    let quotes = plan.ask("/quotes?order=D&product=B&quantity=1");
    let earliest = quotes.as_array().unwrap().last().unwrap();
    assert_eq!(earliest["date"], "14 min");
    let taking = json!({"kind": "adjust", "adjustments": [earliest["adjustment"]], "plan": earliest["plan"]});
    let version = plan.version();
    assert_eq!([plan.act_at(version, 7, &taking).json(), plan.act_at(version, 7, &taking).json()], [version + 1; 2]);
    assert!(plan.lists()[0].starts_with("BD"), "{:?}", plan.lists());
    assert_eq!(plan.figures(&[])["lists"][0]["pins"], 1);
    assert_eq!(plan.ask("/jobs")["jobs"][3]["due"], "14 min");

    // A new order takes the changes to it along.
    plan.act(&adjusting(&[json!({"kind": "quantity", "order": "D", "quantity": 2})])).json();
    plan.act(&json!({"kind": "takeBack", "label": labels(&plan)[0]})).json();
    assert_eq!((labels(&plan).len(), plan.lists()), (0, vec!["BCA".into()]));
}

#[test]
fn a_change_that_does_not_fit_or_is_one_too_many_leaves_the_plan_as_it_was() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    let due = |order: &str, due: &str| json!({"kind": "due", "order": order, "due": due});
    plan.act(&adjusting(&[due("A", "20 min"), due("A", "30 min")])).json();
    assert_eq!(labels(&plan), ["\"A\" is due 30 min"]);

    let (version, stop) = (plan.version(), json!({"kind": "down", "machine": "Mix", "to": "5 min"}));
    for (action, cause) in [
        (adjusting(&[due("Z", "20 min")]), "there is no order"),
        (adjusting(&[json!({"kind": "quantity", "order": "A", "quantity": 0})]), "not a quantity"),
        (adjusting(&vec![stop; 50]), "up to 50 changes"),
        (json!({"kind": "adjust", "adjustments": [{"workbook": due("B", "9 min")}], "plan": {"sequence": [1]}}), "3"),
        (json!({"kind": "takeBack", "label": "Nothing"}), "taken back already"),
    ] {
        let answer = plan.act(&action);
        assert!(answer.status == 400 && answer.text().contains(cause), "{action}: {}", answer.text());
    }
    assert_eq!(plan.version(), version);
}
