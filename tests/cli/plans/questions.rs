//! The answers to a planner's questions, on shops small enough to work them out by hand.

use serde_json::Value;

use super::{Desk, assert_says, list, names, number, recommended};

/// With X for A's packing, uniform in 0..20: A then B takes 2 + max(X, 10), and B then A takes 11 + X.
/// So the first has a mean of 14.5, is 6.5 sooner, and takes at most 21 in 19 runs of 20.
const PAIR: &str = "job,Cut (min),Pack (min)\nB,10,1\nA,1,0..20\n";

/// With X as above: A then B takes 18 + max(X, 10), and B then A takes 19 + X, which is faster but less steady.
const GAMBLE: &str = "job,Cut,Pack\nA,9,0..20\nB,10,9\n";

/// The true value lies within twice the 95 % margin, and the margin is narrow.
#[track_caller]
fn assert_near(value: &Value, interval: &Value, truth: f64) {
    let width = number(&interval[1]) - number(&interval[0]);
    assert!((number(value) - truth).abs() <= width && width < 0.05 * truth, "{value} in {interval} is not {truth}");
}

#[test]
fn the_answers_are_those_worked_out_by_hand() {
    let desk = Desk::new();
    desk.put("pair.csv", PAIR);
    let result = desk.ask("solve pair.csv --evaluations 100 --deadline 17");
    let (best, current) = (recommended(&result), &result["current"]);
    assert_eq!((names(&result, best), names(&result, current)), (vec!["A", "B"], vec!["B", "A"]));
    assert_near(&best["validation"]["mean"], &best["validation"]["mean_interval"], 14.5);
    assert_near(&best["validation"]["p95"], &best["validation"]["p95_interval"], 21.0);
    assert_near(&best["saving"]["value"], &best["saving"]["interval"], 6.5);
    assert_near(&best["on_time"]["value"], &best["on_time"]["interval"], 0.75);
    assert!((number(&current["on_time"]["value"]) - 0.3).abs() < 0.02);
}

#[test]
fn the_saving_is_paired_so_noise_that_both_orders_share_cancels() {
    let desk = Desk::new();
    // C goes first, and its wild time on the first machine delays both orders alike.
    desk.put("shared.csv", "job,Cut,Pack\nC,0..1000,0\nB,10,1\nA,1,10\n");
    let result = desk.ask("solve shared.csv --evaluations 100 --first C");
    let best = recommended(&result);
    assert_eq!(names(&result, best), ["C", "A", "B"]);
    assert!(list(&best["saving"]["interval"]).iter().all(|end| (number(end) - 9.0).abs() < 1e-6), "{best}");
    assert!(number(&best["validation"]["std"]) > 250.0);
}

#[test]
fn the_answers_are_told_by_the_clock() {
    let desk = Desk::new();
    desk.put("fixed.csv", "job,Cut (h),Pack (h)\nB,10,1\nA,1,10\n");
    let table = desk.run("solve fixed.csv --evaluations 100 --start 2027-02-28T20:00 --deadline 09:30");
    let headline = "Run the recommended sequence: it takes 12 h, 9 h (43%) less than the current sequence.";
    assert_says(&table, &[headline, "Done by Mon 1 Mar 09:30: yes (the current sequence: no).", "A, B"]);
}

#[test]
fn a_current_order_that_is_best_already_is_kept() {
    let desk = Desk::new();
    desk.put("pair.csv", PAIR);
    assert_says(&desk.run("solve pair.csv --evaluations 100 --current A,B"), &["Keep the current sequence"]);
}

#[test]
fn an_order_that_is_worse_than_the_current_one_is_called_so() {
    let desk = Desk::new();
    desk.put("pair.csv", PAIR);
    assert_says(&desk.run("evaluate pair.csv --order B,A --current A,B"), &["more than the current sequence"]);
}

#[test]
fn a_tight_deadline_takes_the_fast_order_and_a_loose_one_the_steady_order() {
    let desk = Desk::new();
    desk.put("gamble.csv", GAMBLE);
    for (deadline, order, chance) in [(25, ["B", "A"], 0.3), (33, ["A", "B"], 0.75)] {
        let result = desk.ask(&format!("solve gamble.csv --evaluations 100 --deadline {deadline}"));
        let best = recommended(&result);
        assert_eq!(result["deadline"]["best"], result["recommended"]);
        assert_eq!(names(&result, best), order);
        assert!((number(&best["on_time"]["value"]) - chance).abs() < 0.02, "{best}");
    }
    let table = desk.run("solve gamble.csv --evaluations 100 --current B,A");
    assert_says(&table, &["more than the current sequence, but is better on a bad day", "The trade-off is real"]);
}

#[test]
fn pinned_jobs_lead_every_order() {
    let result = Desk::new().ask("solve bakery.csv --evaluations 3000 --first Pitta,Bagel --keep-all");
    for point in list(&result["front"]).iter().chain([&result["current"]]) {
        assert_eq!(names(&result, point)[..2], ["Pitta", "Bagel"]);
    }
}
