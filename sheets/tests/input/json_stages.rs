//! Format 3 of the JSON instance: a shop with a choice of machines.

use mombo_formats::read_json;
use mombo_model::{Lists, Outcomes};

use super::json::written;
use super::*;

const SHOP: &str = r#"{"format": 3, "sublots": [2, 1, 1], "families": [1, 2, 1], "after": [[], [], [2]], "crew": 1,
    "line": [{"stage": 1, "buffer": "unlimited", "changeovers": [[0, 5], [5, 0]], "set_for": 2, "crew": true},
             {"stage": 1, "buffer": 0, "changeovers": [[0, 4], [4, 0]], "set_for": 1, "crew": true},
             {"stage": 2, "count": 2, "buffer": "unlimited"}],
    "scenarios": [[[3, 4, 10], [null, 2, 6], [2, 2, null]]]}"#;

const DRAWN: &str = r#"{"format": 3, "sublots": [3, 2, 1], "first": [2], "pinned": [[1], null, [], []],
    "labels": {"stages": ["Fill", "Bake", "Pack"], "crew": "Cleaners"},
    "line": [{"stage": 4, "feeds": [4, 3]}, {"stage": 4}, {"stage": 7, "runs_on": true, "stops": [[5, 9]]}, {"stage": 8}],
    "recipe": {"scenarios": 3, "draw": "sublot", "passed": [[2, 2, 2], [2, 4, 1]], "last_sublot": [[1, 1, 0.5]],
        "times": [[{"exponential": {"mean": 4}}, 2, 3, 1], [null, 2, null, 5], [1, 1, 1, null]]}}"#;

const LINE: &str = r#"{"format": 2, "sublots": [1, 1], "line": [{}, {}], "scenarios": [[[1, 2], [3, 4]]]}"#;

#[test]
fn a_shop_worked_out_by_hand_completes_at_32_12_and_17() {
    let instance = instance(SHOP);
    let lists = Lists { machines: vec![vec![0, 2], vec![1], vec![1, 0]], crew: vec![(1, 1), (0, 0)] };
    let mut outcomes = [Outcomes::new(instance.goal()).with_completions(3)];
    let _ = instance.searched().walk(&[instance.plan_of_lists(lists).unwrap()], &mut outcomes, &mut ());
    assert_eq!(outcomes[0].completions(), [[32.0], [12.0], [17.0]]);
}

#[test]
fn every_shop_comes_back_the_same() {
    let never_stops = instance(LINE.replace("2, \"sublots", "3, \"sublots").replace("[{}", r#"[{"runs_on": true}"#));
    // Times that a job had before a machine was barred are in no file, and so must be in no hash.
    let mut rules = instance(LINE).shop().rules().clone();
    rules.barred = vec![true, false, false, false];
    let barred_later = instance(LINE).with_rules(rules).unwrap();
    let spread = instance(SHOP).with_spread(0.2).unwrap();
    for instance in [instance(SHOP), instance(DRAWN), never_stops, barred_later, spread] {
        for instance in [instance.clone(), instance.with_listing()] {
            let again = read_json(&written(&instance)[..], "x").unwrap();
            assert_eq!((again.hash(), again), (instance.hash(), instance));
        }
    }
}

#[test]
fn a_shop_that_cannot_be_right_is_refused_with_the_place_and_the_fix() {
    let cases: [(&str, &str, &str, &[&str]); 16] = [
        (SHOP, "[2, 2, null]", "[null, null, null]", &["key \"scenarios\"", "job 3", "no time on any", "give it one"]),
        (
            DRAWN,
            "{\"stage\": 4}",
            "{\"stage\": 4, \"feeds\": [3]}",
            &["job 2", "feeds one of those in stage 3", "is fed"],
        ),
        (DRAWN, "[4, 3]", "[2]", &["key \"line\"", "machine 1 feeds machine 2", "no later stage"]),
        (SHOP, "[[], [], [2]]", "[[], [3], [2]]", &["key \"after\"", "jobs 2, 3 wait for each other", "take one"]),
        (SHOP, "[[], [], [2]]", "[[], [], [3]]", &["key \"after\"", "job 3 comes after itself"]),
        (SHOP, "[[], [], [2]]", "[[], [], [4]]", &["key \"after\"", "job 4, and there are 3"]),
        (
            SHOP,
            "2, \"buffer\": \"unlimited\"",
            "2, \"buffer\": 3",
            &["machine 3", "finite buffer", "make its buffer unlimited"],
        ),
        (SHOP, "\"count\": 2", "\"count\": 0", &["machine 3", "a count of 0"]),
        (
            SHOP,
            "1, \"buffer\": 0",
            "3, \"buffer\": 0",
            &["machine 3", "stage 2 comes behind stage 3", "stage by stage"],
        ),
        (SHOP, "\"crew\": 1,", "", &["machine 1", "the shop has none", "size of the crew"]),
        (
            SHOP,
            "]]]}",
            "]], [[3, 4, 10], [1, 2, 6], [2, 2, null]]]}",
            &["scenario 2, job 2, machine 1", "every scenario"],
        ),
        (DRAWN, "[[1], null", "[[1], [1]", &["key \"pinned\"", "pinned to \"M2\" too"]),
        (DRAWN, "[2, 4, 1]", "[2, 4, 3]", &["job 2, machine 4", "only 2 have reached it"]),
        (LINE, "[{}, {}]", "[{}, {\"count\": 2}]", &["machine 2", "\"count\" is not of format 2", "\"format\": 3"]),
        (LINE, "\"line\"", "\"after\": [[], [1]], \"line\"", &["key \"after\"", "\"format\": 3"]),
        (LINE, "[3, 4]", "[3, null]", &["job 2, machine 2", "\"format\": 3"]),
    ];
    for (text, from, to, phrases) in cases {
        assert_refused(text.replace(from, to), phrases);
    }
}

#[test]
fn a_machine_may_feed_past_a_stage_that_its_jobs_skip() {
    let shop = r#"{"format": 3, "sublots": [1], "line": [{"feeds": [3]}, {}, {}], "scenarios": [[[1, null, 2]]]}"#;
    assert_eq!(instance(shop).shop().rules().choices(0).unwrap(), [[0], [2]]);
}

#[test]
fn format_2_leaves_notes_under_the_new_keys_alone() {
    let noted = LINE.replace("\"line\"", r#""crew": "night", "crews": 2, "pinned": true, "line""#);
    assert_says(&described(&reading(noted, &Options::default())), &["key \"crew\"", "key \"crews\"", "key \"pinned\""]);
}

#[test]
fn the_limit_on_sublots_goes_by_the_stages_and_not_by_the_machines() {
    let shop = |sublots: u32| {
        let (line, times) = (vec![r#"{"stage": 1}"#; 100].join(","), format!("{:?}", [[1; 100]; 3]));
        let start =
            format!(r#""format": 3, "sublots": {:?}, "after": [[], [1], []], "release": [1, 0, 0]"#, [sublots; 3]);
        format!(r#"{{{start}, "line": [{line}], "scenarios": [{times}]}}"#)
    };
    assert_eq!(instance(shop(60_000)).shop().visits(), 180_000);
    assert_refused(shop(70_000), &["210000 sublots are past the limit of 200000", "larger sublots"]);
}
