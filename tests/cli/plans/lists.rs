//! Plans with lists: in results, given to `evaluate`, and made again.

use serde_json::{Value, json};

use super::{Desk, assert_says, list, number, recommended};
use crate::support::refusal;

/// Two machines with one crew feed a pool. Job 3 comes after job 2.
fn shop() -> Value {
    json!({
        "format": 3, "name": "shop", "sublots": [2, 1, 1], "families": [1, 2, 1], "after": [[], [], [2]], "crew": 1,
        "job_names": ["A", "B", "C"], "machine_names": ["Left", "Right", "Pool"],
        "line": [
            {"stage": 1, "buffer": "unlimited", "changeovers": [[0, 5], [5, 0]], "set_for": 2, "crew": true},
            {"stage": 1, "buffer": 0, "changeovers": [[0, 4], [4, 0]], "set_for": 1, "crew": true},
            {"stage": 2, "count": 2, "buffer": "unlimited"},
        ],
        "scenarios": [[[3, 4, 10], [null, 2, 6], [2, 2, null]]],
    })
}

/// It completes A, B and C at 32, 12 and 17.
fn plan() -> Value {
    json!({"lists": [[1, 3], [2], [2, 1]], "crew_list": [[2, 2], [1, 1]]})
}

/// One stage of like fillers, on which each job takes 10 and is due as given.
fn fillers(machines: &[&str], jobs: &[(&str, u32)]) -> Value {
    let (names, due): (Vec<_>, Vec<_>) = jobs.iter().copied().unzip();
    json!({
        "format": 3, "job_names": names, "machine_names": machines, "sublots": vec![1; jobs.len()], "due": due,
        "line": vec![json!({"stage": 1}); machines.len()], "scenarios": [vec![vec![10; machines.len()]; jobs.len()]],
        "goal": "mean:tardiness",
    })
}

/// A morning on which A, B and C run on F1, and D, E and F on F2, all just in time.
fn put_morning(desk: &Desk) {
    desk.put(
        "morning.json",
        fillers(&["F1", "F2"], &[("A", 10), ("B", 20), ("C", 30), ("D", 10), ("E", 20), ("F", 30)]),
    );
    desk.put("plan.json", json!({"format": 3, "front": [{"lists": [[1, 2, 3], [4, 5, 6]]}]}));
    desk.put("first.json", desk.ask("report morning.json plan.json --choose 1"));
}

fn to_run(result: &Value) -> &Value {
    if result["keep_current"] == true { &result["current"] } else { recommended(result) }
}

#[test]
fn given_lists_have_their_known_completions_and_routes() {
    let desk = Desk::new();
    desk.put("shop.json", shop());
    desk.put("plan.json", plan());
    let figures = desk.ask("evaluate shop.json --lists plan.json");
    assert_eq!((&figures["lists"], &figures["crew_list"]), (&plan()["lists"], &plan()["crew_list"]));
    let jobs = list(&figures["jobs"]).iter().map(|job| json!([job["name"], job["mean"], job["machines"]]));
    assert_eq!(Value::from_iter(jobs), json!([["B", 12.0, [2, 3]], ["A", 32.0, [1, 3]], ["C", 17.0, [1]]]));
}

#[test]
fn a_result_with_lists_opens_again_and_gives_any_of_its_plans() {
    let desk = Desk::new();
    let mut shop = shop();
    (shop["due"], shop["pinned"]) = (json!([20, 15, 30]), json!([[], [2], []]));
    desk.put("shop.json", &shop);
    let flags = "--spread 0.2 --scenarios 40";
    let result = desk.ask(&format!("solve shop.json {flags} --evaluations 300 --output result.json"));
    assert_eq!((&result["format"], &result["recipe"]["pinned"]), (&json!(3), &shop["pinned"]));
    assert!(
        [&result["current"], &result["rules"][0], &result["front"][0]]
            .iter()
            .all(|point| point["crew_list"].is_array())
    );
    shop["pinned"].take();
    desk.put("unpinned.json", shop);
    assert_eq!(desk.ask("report unpinned.json result.json"), result);
    for (choice, point) in
        [("", to_run(&result)), ("--choose 1", &result["front"][0]), ("--choose current", &result["current"])]
    {
        let again = desk.ask(&format!("evaluate shop.json {flags} --lists result.json {choice}"));
        assert_eq!((&again["lists"], &again["values"]), (&point["lists"], &point["values"]));
    }
    assert_eq!(desk.ask("solve worked.json --evaluations 10")["format"], 2);
}

#[test]
fn lists_of_a_result_go_by_name() {
    let desk = Desk::new();
    put_morning(&desk);
    desk.put(
        "sorted.json",
        fillers(&["F2", "F1"], &[("F", 30), ("E", 20), ("D", 10), ("C", 30), ("B", 20), ("A", 10)]),
    );
    assert_eq!(desk.ask("evaluate sorted.json --lists first.json")["lists"], json!([[3, 2, 1], [6, 5, 4]]));
    desk.put("other.json", fillers(&["F1", "F2"], &[("A", 10), ("B", 20)]));
    let said = refusal(&mut desk.mombo("evaluate other.json --lists first.json"));
    assert_says(&said, &["first.json", "the instance lacks its job \"C\""]);
    assert_says(&refusal(&mut desk.mombo("evaluate morning.json --lists first.json --choose 4")), &["choose 1 to 1"]);
}

#[test]
fn lists_that_cannot_be_run_are_refused_with_the_place_and_the_cause() {
    let desk = Desk::new();
    desk.put("shop.json", shop());
    let result = desk.ask("solve shop.json --evaluations 100");
    for (key, value, cause) in [
        ("lists", json!([[1], [3, 2], [2, 1]]), r#"in a circle: "Right" is to run job "C" next"#),
        ("lists", json!([[1, 3], [2], [2, 9]]), "the list of machine 3: there is no job 9"),
        ("lists", json!([[1, 3], [2]]), "there are 2 lists for 3 machines"),
        ("lists", json!([[1, 3, 2], [], [2, 1]]), r#"job "B" cannot be made on "Left""#),
        ("lists", json!([[1, 3], [2], [2, -1]]), "lists[2][1]"),
        ("crew_list", json!([[2, 2]]), r#"the changeover of "Left" for job "A" is not in the crew's list"#),
        ("crew_list", Value::Null, r#"there is no "crew_list", and the crew has 2 changeovers"#),
    ] {
        let mut damaged = plan();
        damaged[key] = value;
        desk.put("plan.json", &damaged);
        assert_says(&refusal(&mut desk.mombo("evaluate shop.json --lists plan.json")), &["plan.json", cause]);
        for (pointer, place) in [("/front/0", "sequence 1"), ("/current", "current")] {
            let mut edited = result.clone();
            *edited.pointer_mut(pointer).unwrap() = damaged.clone();
            desk.put("result.json", edited);
            let place = if cause.contains('[') { cause } else { place };
            assert_says(&refusal(&mut desk.mombo("report shop.json result.json")), &["result.json", place, cause]);
        }
    }
}

#[test]
fn a_new_plan_moves_only_what_it_must_in_a_list() {
    let desk = Desk::new();
    put_morning(&desk);
    // A is done, F has become urgent, and G is new. F cannot use F1.
    let mut later = fillers(&["F1", "F2"], &[("G", 95), ("F", 10), ("E", 90), ("D", 90), ("C", 90), ("B", 90)]);
    later["scenarios"][0][1][0].take();
    desk.put("later.json", later);
    let result = desk.ask("solve later.json --from first.json --evaluations 2000 --output second.json");
    let replan = &result["replan"];
    assert_eq!(replan["moved"], json!([{"name": "F", "machine": "F2", "from": 3, "to": 1}]));
    assert_eq!(
        [&replan["changed_machine"], &replan["added"], &replan["dropped"]],
        [&json!([]), &json!(["G"]), &json!(["A"])]
    );
    assert_eq!(desk.ask("report later.json second.json"), result);
}

#[test]
fn jobs_leave_a_machine_that_is_down_gone_or_barred_to_them() {
    let desk = Desk::new();
    put_morning(&desk);
    let jobs = [("A", 60), ("B", 60), ("C", 60), ("D", 60), ("E", 60), ("F", 500)];
    let (mut down, mut barred) = (fillers(&["F1", "F2"], &jobs), fillers(&["F1", "F2"], &jobs));
    down["line"][1]["stops"] = json!([[0, 400]]);
    barred["scenarios"][0][4][1].take();
    let mut gone = fillers(&["F1", "F3"], &jobs);
    (0..6).for_each(|job| drop(gone["scenarios"][0][job][1].take()));
    for (later, changed) in [(down, "DE"), (barred, "E"), (gone, "DEF")] {
        desk.put("later.json", later);
        let result = desk.ask("solve later.json --from first.json --evaluations 2000 --output second.json");
        let mut changes = list(&result["replan"]["changed_machine"]).to_vec();
        changes.sort_by_key(Value::to_string);
        assert_eq!(
            changes,
            Vec::from_iter(changed.chars().map(|name| json!({"name": name, "from": "F2", "to": "F1"})))
        );
        assert_eq!((&result["replan"]["moved"], number(&to_run(&result)["values"][0])), (&json!([]), 0.0));
        assert_eq!(desk.ask("report later.json second.json"), result);
    }
}

#[test]
fn the_plan_of_a_single_line_is_carried_over_to_a_second_machine_and_back() {
    let desk = Desk::new();
    let jobs = [("A", 10), ("B", 20), ("C", 25)];
    desk.put("one.json", fillers(&["F1"], &jobs));
    desk.put("two.json", fillers(&["F1", "F2"], &jobs));
    desk.run("solve one.json --evaluations 200 --output first.json");
    let result = desk.ask("solve two.json --from first.json --evaluations 200 --output second.json");
    assert_eq!(result["current"]["lists"], json!([[1, 2, 3], []]));
    assert_eq!((list(&result["replan"]["changed_machine"]).len(), number(&to_run(&result)["values"][0])), (1, 0.0));
    let back = desk.ask("solve one.json --from second.json --evaluations 200");
    assert_eq!(to_run(&back)["sequence"], json!([1, 2, 3]));
}
