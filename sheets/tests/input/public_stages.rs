//! The literature's layouts of distributed and hybrid flow shops, on a matrix of our own.

use mombo_model::Buffer;
use mombo_notation::Rows;

use super::*;

const TIMES: &str = "41 12 33\n21 52 23\n31 32 63\n44 15 26\n";

fn assert_reads_as(text: &str, line: &str, times: &str, said: &str) {
    let json = format!(r#"{{"format": 3, "sublots": [1, 1, 1, 1], "line": {line}, "scenarios": [{times}]}}"#);
    let reading = reading(text, &Options::default());
    assert_eq!(
        (reading.instance.hash(), reading.instance.goal().to_string()),
        (instance(json).hash(), "mean:makespan".into())
    );
    assert_says(&described(&reading), &[said]);
}

#[test]
fn one_number_before_the_times_counts_like_lines() {
    let line =
        r#"[{"stage": 1, "feeds": [3], STORE}, {"stage": 1, "feeds": [4], STORE}, {"stage": 2, "feeds": [5], STORE},
        {"stage": 2, "feeds": [6], STORE}, {"stage": 3, STORE}, {"stage": 3, STORE}]"#
            .replace("STORE", r#""buffer": "unlimited""#);
    let times =
        "[[41, 41, 12, 12, 33, 33], [21, 21, 52, 52, 23, 23], [31, 31, 32, 32, 63, 63], [44, 44, 15, 15, 26, 26]]";
    let pairs = "4 3\n2\n0 41 1 12 2 33\n0 21 1 52 2 23\n0 31 1 32 2 63\n0 44 1 15 2 26\n";
    for text in [&format!("4\n3\n2\n{TIMES}"), pairs] {
        assert_reads_as(text, &line, times, "a distributed flow shop of 2 like lines");
    }
    let blocking = reading(pairs, &with(|options| options.shape.applied.buffers = Some(Buffer::Places(0))));
    assert!(!blocking.instance.shop().rules().has_buffers());
}

#[test]
fn a_row_of_small_counts_gives_each_stage_a_pool() {
    let line = r#"[{"count": 2}, {"buffer": "unlimited"}, {"count": 3}]"#;
    let times = "[[41, 12, 33], [21, 52, 23], [31, 32, 63], [44, 15, 26]]";
    assert_reads_as(&format!("4\n3\n2 1 3\n{TIMES}"), line, times, "stages have 2, 1, 3 like machines");
}

#[test]
fn in_a_square_the_size_of_the_numbers_tells_counts_from_due_dates() {
    let square = |row: &str| format!("3 3\n{row}\n41 12 33\n21 52 23\n31 32 63\n");
    for options in [Options::default(), with(|options| options.rows = Some(Rows::Jobs))] {
        let rules = |row| reading(square(row), &options).instance.shop().rules().clone();
        assert!(rules("2 2 2").stations[0].is_pool() && !rules("2 2 2").has_due_dates());
        assert!(!rules("200 150 90").stations[0].is_pool() && rules("200 150 90").has_due_dates());
    }
    assert_refused(square("20 30 40"), &["line 2", "due dates or times"]);
}

#[test]
fn what_could_be_another_layout_is_refused() {
    let unclear = "4 3\n2 2 3\n4 1 3\n2 5 2\n3 3 6\n4 1 2\n";
    assert_refused(unclear, &["line 2", "could count the machines of each stage", "--rows jobs"]);
    assert!(reading(unclear, &with(|options| options.rows = Some(Rows::Jobs))).instance.shop().has_lists());
    assert_refused(format!("4 3\n17 28 39\n{TIMES}"), &["line 6", "left over"]);
    assert_refused(format!("4 3\n1278\n{TIMES}"), &["line 2", "counts its lines", "from 1 to 4"]);
    assert_refused(format!("4 3 2 2 2\n{TIMES}"), &["line 1", "a line of its own"]);
    assert_refused("4 2 2\n41 12\n21 52\n31 32\n44 15\n", &["line 1", "could count like lines"]);
    assert_refused(format!("5 3\n2 2 2\n{TIMES}"), &["line 2", "a job is missing"]);
    assert_refused(format!("5 3\n2\n{TIMES}"), &["12 of 15 numbers", "cut off"]);
    assert!(!instance(format!("5 3\n1 2 3\n{TIMES}")).shop().has_lists());
}
