//! Format 2 of the JSON instance: the general line.

use mombo_formats::read_json;
use mombo_model::{Buffer, Draw, Goal, Order, Suite};

use super::json::written;
use super::*;

const LINE: &str = r#"{"format": 2, "sublots": [2, 1, 1],
    "scenarios": [[[[4, 5], 6], [3, 2], [5, 4]]],
    "line": [{"buffer": 1, "changeovers": [[0, 7], [9, 0]], "set_for": 2},
             {"capacity": 2, "stops": [[20, 25]], "repeating": {"every": 480, "stops": [[240, 270]]}}],
    "families": [1, 1, 2], "release": [0, 0, 10], "due": [20, null, 30], "weights": [1, 1, 3],
    "goal": ["mean:tardiness", "mean:makespan"]}"#;

const DRAWN: &str = r#"{"format": 2.0, "sublots": [3, 2], "family_names": ["red", "blue"], "families": [2, 1],
    "setups": [[0, 1.5], [2, 0]], "labels": {"start": "06:00:00", "columns": [["Part", ["a", "=b"]]]},
    "line": [{"buffer": "unlimited", "changeovers": [[0, {"uniform": {"low": 1, "high": 3}}], [2, 0]]}, {}],
    "recipe": {"scenarios": 20.0, "draw": "sublot", "bad_day": 0.1,
        "breakdowns": [null, {"mtbf": 90, "repair": {"exponential": {"mean": 5}}}],
        "logged_jobs": [[1, 2, [2, 1]]], "last_sublot": [[1, 1, 0.5]], "passed": [[2, 1, 1]],
        "times": [[4, {"measured": [1, 2, 9]}], [{"whole": {"low": 1.0, "high": 3.0}}, 2]]}}"#;

#[test]
fn a_line_worked_out_by_hand_ends_at_37() {
    let reading = reading(LINE, &Options::default());
    assert_eq!(times(&reading.instance), [4.0, 6.0, 5.0, 6.0, 3.0, 2.0, 5.0, 4.0]);
    assert_eq!(reading.instance.searched().makespans(&Order::rows(3)), [37.0]);
    let rules = reading.instance.shop().rules();
    assert_eq!((&rules.due[..], &rules.weights[..]), (&[Some(20.0), None, Some(30.0)][..], &[1.0, 1.0, 3.0][..]));
    assert_eq!(reading.instance.goal(), Goal::ON_TIME);
    let said = ["M1: 1 place behind it, changeovers up to 9, set for family 2", "M2: 2 at once, 1 stop", "2 due dates"];
    assert_says(&described(&reading), &said);
}

#[test]
fn a_job_may_have_lists_in_some_scenarios_only() {
    let instance =
        instance(r#"{"format": 2, "sublots": [1, 3], "scenarios": [[[1, 2], [3, 4]], [[5, [6]], [7, [8, 9, 10]]]]}"#);
    assert_eq!(times(&instance), [1.0, 2.0, 3.0, 4.0, 3.0, 4.0, 3.0, 4.0]);
    assert_eq!(instance.searched().scenario(1).collect::<Vec<_>>(), [5.0, 6.0, 7.0, 8.0, 7.0, 9.0, 7.0, 10.0]);
}

#[test]
fn every_line_comes_back_the_same() {
    let drawn = instance(DRAWN);
    let variation = drawn.recipe().unwrap().variation();
    assert_eq!((variation.last_sublot[&0], variation.passed[&2], variation.breakdowns[&1].mtbf), (0.5, 1, 90.0));
    let shaped = instance(CLEAN).with_spread(0.2).unwrap().with_draw(Draw::Sublot).unwrap();
    let unblocked = instance(CLEAN).with_buffers(Buffer::Places(0)).unwrap();
    let suites = Suite::ALL.map(|suite| suite.instance(9, 4, 3, 1).unwrap());
    for instance in
        [instance(LINE), drawn.clone().with_scenarios(1).unwrap(), drawn, shaped, unblocked].into_iter().chain(suites)
    {
        for instance in [instance.clone(), instance.with_listing()] {
            assert_eq!(read_json(&written(&instance)[..], "x").unwrap(), instance);
        }
    }
}

#[test]
fn format_1_names_the_keys_of_a_line_and_leaves_them_out() {
    // The first release ignored these keys, whatever they held.
    let old =
        reading(r#"{"sublots": [1], "scenarios": [[[1]]], "due": ["Friday"], "line": "north"}"#, &Options::default());
    assert_says(&described(&old), &["key \"due\" (which needs \"format\": 2)"]);
    assert!(old.instance.shop().rules().features().is_empty());
}

#[test]
fn a_line_that_cannot_be_right_is_refused_with_its_key() {
    let cases: [(&str, &str, &str, &[&str]); 19] = [
        (LINE, "[9, 0]]", "[9]]", &["key \"line\", machine 1", "row 2", "one entry for each row"]),
        (LINE, "[9, 0]]", "[-9, 0]]", &["machine 1", "from family 2 to 1", "negative"]),
        (LINE, "[1, 1, 2]", "[1, 1, 3]", &["machine 1", "job 3 is of family 3"]),
        (LINE, "[1, 1, 2]", "[1, 0, 2]", &["key \"families\"", "job 2", "from 1"]),
        (LINE, "\"set_for\": 2", "\"set_for\": 3", &["machine 1", "set for family 3"]),
        (LINE, "\"capacity\": 2", "\"capacity\": 0", &["key \"line\"", "machine 2", "capacity of 0"]),
        (LINE, "\"capacity\": 2", "\"capacity\": 1e12", &["machine 2", "between 1 and 1000"]),
        (LINE, "\"buffer\"", "\"bufer\"", &["machine 1", "unknown key `bufer`", "\"buffer\": 1"]),
        (LINE, "[[240, 270]]", "[[0, 480]]", &["machine 2", "never time to work"]),
        (LINE, "[[20, 25]]", "[[25, 20]]", &["machine 2"]),
        (LINE, "[20, null, 30]", "[null, null, null]", &["key \"goal\"", "needs due dates"]),
        (LINE, "[20, null, 30]", "[20, 30]", &["key \"due\"", "length of 2, for 3 jobs"]),
        (LINE, "[0, 0, 10]", "[0, 0, -1]", &["key \"release\"", "job 3"]),
        (LINE, "\"weights\"", "\"weight\"", &["did you mean \"weights\""]),
        (LINE, "[4, 5]", "[4, 5, 6]", &["scenario 1, job 1, machine 1", "3 times for 2 sublots"]),
        (DRAWN, "bad_day", "holiday", &["\"recipe.holiday\" is unknown", "bad_day"]),
        (DRAWN, "[[2, 1, 1]]", "[[3, 1, 1]]", &["key \"recipe\"", "job 3 on machine 1"]),
        (DRAWN, "[null, {", "[{", &["1 entries for 2 machines"]),
        (DRAWN, "[2, 0]], \"labels", "[2]], \"labels", &["key \"setups\"", "job 2"]),
    ];
    for (text, from, to, phrases) in cases {
        assert_refused(text.replace(from, to), phrases);
    }
}
