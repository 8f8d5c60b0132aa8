use Likelihood::{Likely, Unknown, Unlikely};
use serde_json::json;

use super::*;
use crate::core::record::End;

const FREE: Staffing = Staffing { is_waiting: false, is_capped: false, has_migration: true, wanted_mib: None };

/// A solve of 20 jobs on one island, half way through its budget, whose second 5,000 evaluations made this step.
fn solve(before: [f64; 2], after: [f64; 2]) -> SubmissionRecord {
    let mut counts: SolveCounts = serde_json::from_value(json!({
        "algorithm": "mombo-plus", "budget": {"seconds": 2.0}, "complete": false, "islands_started": 1,
        "islands_at_once": 1, "front_size": 1, "migrants_sent": 0, "migrants_accepted": 0, "kernel": "",
        "scenarios": 200, "jobs": 20, "can_grow": true,
    }))
    .unwrap();
    counts.aim = Some(Aim::Fresh);
    counts.trend.note(5_000, 200, &[before.into()]);
    counts.trend.note(10_000, 200, &[after.into()]);
    SubmissionRecord { progress: 0.5, evaluations: 10_000, solve: Some(counts), ..Default::default() }
}

/// It has gained 3 %.
fn gaining() -> SubmissionRecord {
    solve([100.0, 10.0], [98.995, 9.5])
}

fn still() -> SubmissionRecord {
    solve([100.0, 10.0], [100.0, 10.0])
}

fn with(mut record: SubmissionRecord, change: impl FnOnce(&mut SolveCounts)) -> SubmissionRecord {
    change(record.solve.as_mut().unwrap());
    record
}

fn ended(record: SubmissionRecord, ending: Ending) -> SubmissionRecord {
    let progress = if ending == Ending::Done { 1.0 } else { record.progress };
    SubmissionRecord { end: Some(End { at: 0.0, ending }), progress, ..record }
}

#[track_caller]
fn assert_says(record: SubmissionRecord, staffing: Staffing, answers: [Likelihood; 2], words: &str) {
    let prospect = prospect(&record, staffing).unwrap();
    let said = format!("{} {}", prospect.time_finding, prospect.workers_finding);
    assert!([prospect.more_time(), prospect.more_workers()] == answers && said.contains(words), "{prospect:?}");
}

#[test]
fn a_solve_that_gains_is_worth_more_and_says_by_how_much() {
    let words = "More time is likely to help: the last 50 % of its work improved its front by 3.00 % on the 200 \
                 searched scenarios. More workers are likely to help too.";
    assert_says(gaining(), FREE, [Likely, Likely], words);
    assert_says(ended(gaining(), Ending::Done), FREE, [Likely, Unlikely], "An extension is likely");
}

#[test]
fn a_standstill_counts_once_the_search_has_had_its_chance() {
    assert_says(still(), FREE, [Unknown; 2], "often gains late");
    assert_says(ended(still(), Ending::Cancelled), FREE, [Unknown, Unlikely], "often gains late");
    assert_says(ended(still(), Ending::Done), FREE, [Unlikely; 2], "by less than 0.01 %");
    let small = |progress| with(SubmissionRecord { progress, ..still() }, |counts| counts.jobs = 6);
    assert_says(small(0.3), FREE, [Unknown; 2], "often gains late");
    assert_says(small(0.6), FREE, [Unlikely; 2], "More time is unlikely");
    assert_says(with(still(), |counts| counts.algorithm = "nsga2".into()), FREE, [Unlikely; 2], "either");
    let spread_thin = with(ended(still(), Ending::Done), |counts| counts.islands_at_once = 64);
    assert_says(spread_thin, FREE, [Unknown, Unlikely], "little for so many jobs");
}

#[test]
fn the_searched_scenarios_are_not_taken_for_fresh_ones() {
    // A deviation over 200 scenarios is uncertain by 5 %, and is half of this goal.
    let lucky = || solve([100.0, 10.0], [99.995, 9.6]);
    assert_says(lucky(), FREE, [Unknown; 2], "not hold on fresh ones");
    assert_says(with(lucky(), |counts| counts.aim = Some(Aim::Searched)), FREE, [Likely; 2], "2.00 %");
    let grown = with(gaining(), |counts| counts.trend.note(10_000, 400, &[[99.0, 11.0].into()]));
    assert_says(grown, FREE, [Unknown; 2], "too early to tell");

    let stated = |record| with(record, |counts| counts.can_grow = false);
    let on_time = || ended(solve([0.0, 10.0], [0.0, 10.0]), Ending::Done);
    assert_says(on_time(), FREE, [Unknown, Unlikely], "is 0 on the 200 searched scenarios");
    assert_says(stated(on_time()), FREE, [Unlikely; 2], "less than 0.01 %");
    assert_says(stated(solve([5.0, 0.0], [0.0, 0.0])), FREE, [Unlikely; 2], "its goal is at 0");
}

#[test]
fn a_search_that_is_over_has_nothing_to_gain_whatever_it_gained_last() {
    assert_says(with(gaining(), |counts| counts.proved = true), FREE, [Unlikely; 2], "proved");
    assert_says(with(gaining(), |counts| counts.complete = true), FREE, [Unlikely; 2], "nothing more to try");
    assert_eq!(prospect(&ended(gaining(), Ending::Failed(String::new())), FREE), None);
}

#[test]
fn workers_help_only_where_they_add_work() {
    assert_says(gaining(), Staffing { is_capped: true, ..FREE }, [Likely, Unlikely], "all the islands");
    assert_says(gaining(), Staffing { has_migration: false, ..FREE }, [Likely, Unknown], "of its own");
    assert_says(with(gaining(), |counts| counts.algorithm = "mombo".into()), FREE, [Likely, Unknown], "of its own");
    let counted = || with(gaining(), |counts| counts.budget = Budget::Evaluations(20_000));
    assert_says(counted(), FREE, [Likely, Unlikely], "only end it sooner");
    let too_small = Staffing { is_waiting: true, wanted_mib: Some(900), ..FREE };
    assert_says(counted(), too_small, [Likely; 2], "waits for one. A worker needs 900 MiB");
}
