//! The layouts of the literature, on a matrix of our own.

use mombo_model::{Buffer, Order};
use mombo_notation::Rows;

use super::*;

const TIMES: [f64; 6] = [11.0, 12.0, 21.0, 22.0, 31.0, 0.0];
const PAIRS: &str = "3 2\n0 11 1 12\n0 21 1 22\n0 31 1 0\n";
const TAILLARD: &str = "number of jobs, number of machines, initial seed, upper bound and lower bound :\r\n\
    3 2 873654221 99 90\r\nprocessing times :\r\n 11 21 31\r\n 12 22 0\r\n";

#[test]
fn every_layout_gives_the_same_times() {
    for text in [
        TAILLARD,
        &TAILLARD.replace(' ', "\u{a0} "),
        PAIRS,
        "3 2\n1 11 2 12\n1 21 2 22\n1 31 2 0\n",
        "A description of it\n3 2\n0 11 1 12\n0 21 1 22\n0 31 1 0\n",
        "3 2\n11 21 31\n12 22 0",
        "3 2 873654221 99 90\n11 21 31\n12 22 0",
        "# a comment\n3\n2\n11\t12\n\n21\t22\n31\t0\n",
    ] {
        let instance = instance(text);
        assert_eq!((instance.shop().sublots(), times(&instance)), (&[1; 3][..], TIMES.into()), "{text}");
    }
}

#[test]
fn twice_as_many_jobs_as_machines_are_told_from_pairs() {
    assert_eq!(times(&instance("4 2\n0 5 1 6\n0 7 1 8\n")), [0.0, 0.0, 5.0, 7.0, 1.0, 1.0, 6.0, 8.0]);
    assert_eq!(times(&instance("4 2\n0 5 1 6\n0 7 1 8\n0 1 1 2\n0 3 1 4\n")), [5.0, 6.0, 7.0, 8.0, 1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_square_or_wrapped_matrix_needs_its_rows_told() {
    let rows = |rows| with(|options| options.rows = Some(rows));
    let square = "2 2\n1 2\n3 4\n";
    assert_refused(square, &["--rows jobs", "--rows machines"]);
    assert_eq!(times(&reading(square, &rows(Rows::Jobs)).instance), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(times(&reading(square, &rows(Rows::Machines)).instance), [1.0, 3.0, 2.0, 4.0]);
    assert_refused("3 2\n11 21 31 12 22 0\n", &["--rows"]);
    assert_eq!(times(&reading("3 2\n11 21 31 12 22 0\n", &rows(Rows::Machines)).instance), TIMES);
    assert_refused_with("3 2\n11 21 31\n12 22 0\n", &rows(Rows::Jobs), &["a row for each machine"]);
}

#[test]
fn one_of_several_instances_is_picked_by_name_or_number() {
    let pick = |name: &str| with(|options| options.pick = Some(name.into()));
    let named = format!(
        "Each has a line with the\nnumber of jobs and the number of machines.\n+++\ninstance one\n+++\nFirst\n1 1\n0 5\n\
         +++\ninstance Two\n+++\nSecond, 3x2\n{PAIRS}+++ END OF DATA +++\n"
    );
    assert_refused(&named, &["2 instances", "--pick: one, Two"]);
    assert_refused_with(&named, &pick("3"), &["no instance \"3\""]);
    for (text, name) in [(&named, "two"), (&named, "2"), (&(TAILLARD.replace("11", "5") + TAILLARD), "2")] {
        assert_eq!(times(&reading(text, &pick(name)).instance), TIMES);
    }
}

#[test]
fn a_job_shop_is_refused_as_one() {
    assert_refused(PAIRS.replace("0 21 1 22", "1 21 0 22"), &["line 3", "job shop", "same order"]);
    assert_refused(
        "Nb of jobs, Nb of Machines, Time seed\n2 2 840612802\nTimes\n1 2\n3 4\nMachines\n2 1\n1 2\n",
        &["job shop"],
    );
}

#[test]
fn leftover_numbers_are_reported_and_never_shifted_in() {
    let reading = reading(format!("{PAIRS}1278\n"), &Options::default());
    assert_eq!(times(&reading.instance), TIMES);
    assert_says(&described(&reading), &["1 number left over", "line 5"]);
    assert_refused(format!("{PAIRS}0 41 1 42\n"), &["line 5", "left over"]);
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_refused("3 2\n11 21 31\n", &["line 2", "3 of 6 numbers", "cut off"]);
    assert_refused("3 2\n", &["no times"]);
    assert_refused("3 2\n11 21 31\n12 22\n0\n", &["line 3", "2 numbers"]);
    assert_refused("3 2\n11 21 31\n12 -22 0\n", &["line 3, number 2", "negative"]);
    assert_refused("3 2\n11 21 31\n12 NaN 0\n", &["line 3, number 2", "not a time"]);
    assert_refused("0 2\n", &["no jobs"]);
    assert_refused("1000000000 20\n1 2 3\n", &["line 1", "limit of 10000"]);
    assert_refused("99999999999999999999999 20\n1 2 3\n", &["limit of 10000"]);
}

#[test]
fn a_row_of_due_dates_and_squares_of_setups_make_a_line_with_buffers() {
    let tardy = instance("3\n2\n30 -5 40\n11 12\n21 22\n31 0\n");
    assert_eq!((times(&tardy), tardy.goal().to_string()), (TIMES.into(), "mean:tardiness".into()));
    assert_eq!(tardy.shop().rules().due, [30.0, -5.0, 40.0].map(Some));
    assert_eq!(instance("2 2\n9 12\n1 2\n3 4\n").shop().rules().due, [Some(9.0), Some(12.0)]);
    assert_refused("2 2\n5 6\n1 2\n3 4\n", &["line 2", "due dates or times", "--rows jobs"]);

    let setups = "3 2\n11 12\n21 22\n31 0\n0 1 2\n3 0 4\n5 6 0\n0 7 8\n9 0 1\n2 3 0\n";
    // The first machine ends its jobs at 11, 33 and 68, and the second at 23, 55 and 68.
    assert_eq!(instance(setups).searched().makespans(&Order::rows(3)), [68.0]);
    let last = |options: &Options| reading(setups, options).instance.shop().rules().stations[1].clone();
    assert_eq!(last(&Options::default()).changeovers.unwrap().mean(1, 0), 9.0);
    assert_eq!(last(&Options::default()).buffer, Some(Buffer::Unlimited));
    assert_eq!(
        last(&with(|options| options.shape.applied.buffers = Some(Buffer::Places(1)))).buffer,
        Some(Buffer::Places(1))
    );
    assert_refused(&setups[..setups.len() - 6], &["line 5", "square of setups"]);
}
