//! Planning again from an earlier result.

use serde_json::json;

use super::{Desk, assert_says, list, names, recommended};
use crate::support::refusal;

/// One machine, on which each job takes 10. Only the due dates tell the jobs apart.
fn day(jobs: &[(&str, u32)]) -> serde_json::Value {
    let (names, due): (Vec<_>, Vec<_>) = jobs.iter().copied().unzip();
    let (sublots, times) = (vec![1; jobs.len()], vec![[10]; jobs.len()]);
    json!({"format": 2, "job_names": names, "sublots": sublots, "scenarios": [times], "due": due, "goal": "on-time"})
}

#[test]
fn a_new_plan_moves_only_what_it_must_and_lists_it() {
    let desk = Desk::new();
    let mut jobs: Vec<_> = "A B C D E F G H I J K L".split(' ').zip((1..=12).map(|place| 10 * place)).collect();
    desk.put("morning.json", day(&jobs));
    desk.run("solve morning.json --evaluations 2000 --output first.json");
    // A is done, K has become urgent, M is new, and every other job now has all the time in the world.
    jobs = jobs[1..].iter().rev().map(|&(name, _)| (name, if name == "K" { 10 } else { 900 })).collect();
    jobs.push(("M", 950));
    desk.put("later.json", day(&jobs));

    let result = desk.ask("solve later.json --from first.json --evaluations 2000 --output second.json");
    assert_eq!(names(&result, &result["current"]).concat(), "BCDEFGHIJKLM");
    assert_eq!(names(&result, recommended(&result)).concat().replace('M', ""), "KBCDEFGHIJL");
    assert_eq!((&result["replan"]["added"], &result["replan"]["dropped"]), (&json!(["M"]), &json!(["A"])));
    assert_eq!(result["replan"]["moved"], json!([{"name": "K", "from": 11, "to": 1}]));
    assert_eq!(recommended(&result)["gains"][0]["value"], 90.0);
    assert_eq!(desk.ask("report later.json second.json"), result);
}

#[test]
fn a_sequence_that_stays_near_the_earlier_one_is_not_called_optimal() {
    let desk = Desk::new();
    desk.put("morning.json", day(&[("A", 10), ("B", 20), ("C", 30)]));
    desk.run("solve morning.json --evaluations 2000 --output first.json");
    desk.put("later.json", day(&[("A", 90), ("B", 90), ("C", 10)]));
    let summary = desk.run("solve later.json --from first.json --evaluations 2000");
    assert_says(&summary, &["Every sequence was tried, and none is clearly better", "C from 3rd to 1st"]);
}

#[test]
fn a_plan_that_is_still_good_is_kept_whole() {
    let desk = Desk::new();
    let first = desk.ask("solve bakery.csv --evaluations 30000 --output first.json");
    let again = desk.ask("solve bakery.csv --from first.json --evaluations 3000 --seed 2");
    assert_eq!(
        (&again["keep_current"], &again["current"]["sequence"]),
        (&json!(true), &recommended(&first)["sequence"])
    );
    assert!(list(&again["replan"]["moved"]).is_empty());
    let said = refusal(&mut desk.mombo("solve worked.json --from first.json --seconds 86400"));
    assert_says(&said, &["first.json", "shares no job"]);
}
