//! Answers say what is true: the order that is recommended, kept and exported, and how far it can be trusted.

use serde_json::{Value, json};

use super::{Desk, assert_says, list, names, number, recommended};
use crate::support::refusal;

/// A then B always takes 70. B then A takes 61, but one time in 33 it takes 110.
fn rare_delay() -> Value {
    let packing: Vec<_> = (0..33).map(|day| if day == 0 { 50 } else { 1 }).collect();
    let times = json!([[{"fixed": 10}, {"measured": packing}], [{"fixed": 50}, {"fixed": 10}]]);
    json!({"job_names": ["A", "B"], "sublots": [1, 1], "recipe": {"times": times}})
}

/// The jobs of a timetable, in running order.
fn exported(desk: &Desk) -> Vec<String> {
    let mut jobs: Vec<_> =
        desk.text("plan.csv").lines().skip(1).map(|row| row.split(',').nth(1).unwrap().to_owned()).collect();
    jobs.dedup();
    jobs
}

#[test]
fn the_recommended_order_has_the_least_true_95th_percentile() {
    let desk = Desk::new();
    desk.put("rare.json", rare_delay());
    let result = desk.ask("solve rare.json --evaluations 200");
    assert_eq!((names(&result, recommended(&result)), &result["keep_current"]), (vec!["B", "A"], &json!(false)));
    assert_eq!(recommended(&result)["validation"]["p95"], 61.0);
}

#[test]
fn a_current_order_that_beats_the_search_is_kept_shown_and_exported() {
    let desk = Desk::new();
    let good = desk.ask("solve bakery.csv --evaluations 30000");
    let current = names(&good, recommended(&good));
    let line = "solve bakery.csv --algorithm random --evaluations 300 -o result.json --schedule plan.csv --current";
    let table = crate::support::stdout(desk.mombo(line).arg(current.join(",")));
    let result = desk.json("result.json");
    assert_eq!((names(&result, recommended(&result)), &result["keep_current"]), (current.clone(), &json!(true)));
    assert_says(&table, &["Keep the current sequence"]);
    assert_eq!(table.lines().last().unwrap(), current.join(", "));
    assert_eq!(exported(&desk), current);
}

#[test]
fn a_gain_under_half_a_per_cent_moves_no_job_unless_it_saves_the_deadline() {
    let desk = Desk::new();
    // The rows take 1,000 and a little more; B first takes 1,000.
    for (first, flags, order) in [(4, "", ["A", "B"]), (7, "", ["B", "A"]), (4, "--deadline 1001", ["B", "A"])] {
        desk.put("close.csv", format!("job,Cut,Pack\nA,{first},1\nB,1,998\n"));
        let result = desk.ask(&format!("solve close.csv --evaluations 100 --schedule plan.csv {flags}"));
        assert_eq!(names(&result, recommended(&result)), ["B", "A"]);
        assert_eq!(
            (exported(&desk), &result["keep_current"]),
            (order.map(String::from).to_vec(), &json!(order[0] == "A"))
        );
    }
}

#[test]
fn the_chosen_order_is_the_one_that_is_spoken_of_and_exported() {
    let desk = Desk::new();
    desk.put("pair.csv", "job,Cut,Pack\nB,10,1\nA,1,10\n");
    desk.run("solve pair.csv --evaluations 100 --output result.json");
    let table = desk.run("report pair.csv result.json --choose current --schedule plan.csv");
    assert_says(&table, &["takes 21."]);
    assert_eq!((table.lines().last().unwrap(), exported(&desk)), ("B, A", vec!["B".to_owned(), "A".to_owned()]));
}

#[test]
fn a_search_that_had_too_little_time_says_so_and_claims_nothing() {
    let desk = Desk::new();
    desk.run("generate --suite plant --jobs 60 --machines 10 --scenarios 20 --output plant.json");
    let table = desk.run("solve plant.json --algorithm mombo --seconds 0.000001 --output result.json");
    assert_says(&table, &["too little time", "--seconds"]);
    assert!(!table.contains("found none") && !table.contains("No trade-off"), "{table}");
    assert_eq!(desk.json("result.json")["too_short"], true);
    assert!(!desk.run("solve plant.json --evaluations 5000").contains("too little time"));
}

#[test]
fn evaluations_give_one_front_whatever_the_threads() {
    let desk = Desk::new();
    let front = |threads| {
        let result = desk.ask(&format!("solve bakery.csv --scenarios 32 --evaluations 200000 --threads {threads}"));
        [&result["front"], &result["islands"]].map(Value::clone)
    };
    assert!(front(1) == front(2) && front(2) == front(8) && front(1)[1] == 2);
}

#[test]
fn the_aim_is_recorded_and_means_the_same_for_drawn_and_listed_scenarios() {
    let desk = Desk::new();
    desk.run("generate --suite plant --jobs 30 --machines 5 --scenarios 64 --output listed.json");
    desk.run("generate --suite plant --jobs 30 --machines 5 --scenarios 64 --recipe-only --output drawn.json");
    let solve = |line: &str| desk.ask(&format!("solve {line} --evaluations 3000 --keep-all"));
    let (listed, drawn) = (solve("listed.json"), solve("drawn.json"));
    assert_eq!([&listed["aim"], &drawn["aim"]], ["searched", "fresh"]);
    assert_ne!(listed["front"], drawn["front"]);
    assert_eq!(solve("drawn.json --aim searched")["front"], listed["front"]);
    assert_eq!(solve("listed.json --aim fresh")["front"], drawn["front"]);
}

#[test]
fn heavy_tails_get_a_caution_and_ordinary_ones_do_not() {
    let desk = Desk::new();
    for (law, is_heavy) in [("lognormal(10, 50)", true), ("lognormal(10, 3)", false), ("exponential(10)", false)] {
        desk.put("tail.csv", format!("job,Cut,Pack\nA,\"{law}\",1\nB,1,\"{law}\"\n"));
        for seed in 1..=5 {
            let table = desk.run(&format!("evaluate tail.csv --order A,B --scenario-seed {seed}"));
            assert_eq!(table.contains("heavy tail"), is_heavy, "{law}, seed {seed}");
        }
    }
}

#[test]
fn a_deadline_on_the_next_day_is_called_so() {
    let desk = Desk::new();
    let line = "evaluate worked.json --unit min --sequence 1,2,3 --start 10:30 --deadline";
    assert_says(&desk.run(&format!("{line} 10:00")), &["10:00 on the next day", "23 h 30 min"]);
    assert!(!desk.run(&format!("{line} 12:00")).contains("next day"));
}

#[test]
fn a_current_order_that_the_pinned_jobs_forbid_is_refused() {
    let desk = Desk::new();
    desk.run("solve worked.json --evaluations 100 --first 1 --output result.json");
    for command in [
        "solve worked.json --first 1",
        "evaluate worked.json --first 1 --sequence 1,2,3",
        "report worked.json result.json",
    ] {
        assert_says(&refusal(&mut desk.mombo(&format!("{command} --current 2,1,3"))), &["--current", "must go first"]);
    }
}

#[test]
fn a_new_deadline_gets_its_own_pick() {
    let desk = Desk::new();
    // B first is likelier to end by 25. By 100 both are sure, and A first is the steadier.
    desk.put("gamble.csv", "job,Cut,Pack\nA,9,0..20\nB,10,9\n");
    let tight = desk.ask("solve gamble.csv --evaluations 100 --deadline 25 --output result.json");
    let loose = desk.ask("report gamble.csv result.json --deadline 100");
    assert_eq!([&tight, &loose].map(|result| names(result, recommended(result))), [["B", "A"], ["A", "B"]]);
}

#[test]
fn a_result_records_the_flags_that_shaped_its_instance() {
    let desk = Desk::new();
    desk.put("mixed.csv", "job,Cut,Pack\nA,10..18,4\nB,3,9\nC,6,2\n");
    for flags in ["--spread 0.2", "--spread 0.1 --buffers 2 --draw sublot --goal p90:flowtime --first C"] {
        let result =
            desk.ask(&format!("solve mixed.csv {flags} --evaluations 100 -o result.json --save-instance saved.json"));
        assert_eq!(desk.ask("report mixed.csv result.json"), result);
        assert_eq!(desk.ask("report saved.json result.json")["front"], result["front"]);
    }
}

#[test]
fn a_result_of_bare_sequences_is_priced_and_reported() {
    let desk = Desk::new();
    desk.put("result.json", json!({"format": 1, "front": [{"sequence": [1, 2, 3]}]}));
    let result = desk.ask("report worked.json result.json");
    assert!(list(&result["front"]).len() == 1 && (number(&result["front"][0]["mean"]) - 92.0 / 3.0).abs() < 1e-9);
}

#[test]
fn the_limit_on_times_is_explained_in_true_figures() {
    let line = "generate --suite paper --jobs 2000 --machines 100 --scenarios 1990 --output big.json";
    assert_says(&refusal(&mut Desk::new().mombo(line)), &["held as 2080", "416000000 times", "at most 1920 scenarios"]);
}
