//! Damaged tables, and tables past a limit.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

#[test]
fn a_file_without_a_table_says_so() {
    assert_refused("", &["empty"]);
    assert_refused("\u{feff} \r\n\n", &["empty"]);
    assert_refused("job,Mix,Bake\n", &["no jobs", "mombo template"]);
    assert_refused("Dear Anna\nhere is the plan\n", &["job,Mix,Bake"]);
    assert_refused("job,customer\nRye,Smith\nBun,Jones\n", &["no column holds"]);
    assert_refused((0..=255).collect::<Vec<u8>>(), &["neither text nor a workbook"]);
    assert_refused("<html><table><tr><td>1</td></tr></table>", &["web page"]);
}

#[test]
fn a_path_that_is_no_file_says_so() {
    let directory = tempfile::tempdir().unwrap();
    let cause = |path: &std::path::Path| mombo_sheets::read_path(path, &Options::default()).unwrap_err().to_string();
    assert_says(&cause(&directory.path().join("none.csv")), &["no such file"]);
    assert!(cause(directory.path()).contains("directory") || cfg!(windows));
}

#[test]
fn ragged_rows_are_refused_rather_than_shifted() {
    assert_refused(CLEAN.replace("3.25", "3,25"), &["line 3", "6 cells", "quotes"]);
    assert_refused(CLEAN.replace("3.25,", ""), &["line 3", "4 cells"]);
    assert_refused(with_column(5, ["due", "90", "80", "70"]).replace("3.25,", ""), &["line 3", "5 cells"]);
    assert_refused(CLEAN.replace("Bun,3,7,8.5,1", "\nBun 3 7 8.5 1"), &["line 5", "1 cell"]);
    assert_refused("job,Mix\nRye,4,5\nBun,3,5\n", &["line 2", "3 cells"]);
    assert_clean(with_column(5, ["notes", "rush", "-", "-"]).replace(",-", ""));
}

#[test]
fn a_cut_off_table_is_never_read_as_a_shorter_one() {
    let last_row = CLEAN.find("Bun").unwrap();
    for end in last_row + 1..CLEAN.len() - 1 {
        assert_refused(&CLEAN[..end], &["line 4"]);
    }
    assert_refused(with_column(5, ["notes", "\"rush", "", ""]), &["line 2", "never closes"]);
}

#[test]
fn a_row_of_faulty_cells_is_not_taken_for_a_header() {
    for corner in ["job", ""] {
        assert_refused(format!("{corner},Mix,Bake\nRye,abc,def\nBun,1,2\nRoll,3,5\n"), &["cell B2", "not a time"]);
    }
    assert_refused("job,Mix,Bake\nRye,4,abc\n", &["cell C1", "may or may not be a machine"]);
    assert_refused(format!("{CLEAN}\n{CLEAN}"), &["line 6", "--range"]);
    assert_refused("job,Mix,,job,Cut\na,4,,x,1\nb,6,,y,3\n", &["cell D1", "--range"]);
}

#[test]
fn missing_cells_and_names_are_refused() {
    assert_refused(CLEAN.replace(",10,", ",,"), &["cell D3", "no time", "a dash if"]);
    assert_refused(CLEAN.replace("Bagel", ""), &["cell A3", "no job name"]);
    assert_refused(CLEAN.replace("Bun", "Rye"), &["cell A4", "also in cell A2"]);
}

#[test]
fn sublots_are_whole_and_at_least_one() {
    for (count, cause) in
        [("0", "0 sublots"), ("-1", "not a count"), ("1.5", "not a count"), ("", "missing"), ("1e12", "limit")]
    {
        assert_refused(CLEAN.replace("Bagel,1", &format!("Bagel,{count}")), &["cell B3", cause]);
    }
    assert_clean(CLEAN.replace("Bagel,1", "Bagel,1.0"));
}

#[test]
fn a_table_past_a_limit_names_the_limit() {
    let jobs: String = (0..10_001).map(|job| format!("J{job},1\n")).collect();
    assert_refused(format!("job,M1\n{jobs}"), &["10001 jobs", "limit of 10000"]);
    let machines: String = (0..1001).map(|machine| format!(",M{machine}")).collect();
    assert_refused(format!("job{machines}\nRye{}\n", ",1".repeat(1001)), &["1001 machines", "limit of 1000"]);
    assert_refused(format!("job,M1\nRye{}\n", ",1".repeat(20_000)), &["16384 columns"]);
}

#[test]
fn a_flag_that_fits_nothing_is_refused() {
    assert_refused_with(CLEAN, &with(|options| options.ignore = Some("Bakke".into())), &["did you mean \"Bake\""]);
    assert_refused_with(CLEAN, &with(|options| options.machines = Some("Mix,C".into())), &["twice"]);
    assert_refused_with(CLEAN, &with(|options| options.sheet = Some("1".into())), &["--sheet"]);
    assert_refused_with(CLEAN, &with(|options| options.encoding = Some("morse".into())), &["not an encoding"]);
    assert_refused_with("1 1\n5\n", &with(|options| options.ignore = Some("A".into())), &["--ignore"]);
}

#[test]
fn no_mutation_of_a_text_file_panics_or_lacks_a_fix() {
    let samples = [
        CLEAN,
        "Times in min\njob;Mix;;Bake (h);\n;low;high;low;high\na;1,5;2;3;4\nTotal;1;2;3;4\n",
        "job,step,machine,time,unit\na,1,M1,3..4..7,s\na,2,M2,\"gamma(2, 1)\",h\nb,1,M1,1h30,s\nb,2,M2,4 ± 1,min\n",
        "machine\tJ1\tJ2\nM1\t0:01:30\t2 min\nM2\t3 s\t4 s\n",
        "instance a\n+++\nabout it\n2 2\n0 1 1 2\n0 3 1 4\n+++\n",
        "3 2\n1 2 3\n4 5 6\n",
        r#"{"sublots":[1,2],"first":[2],"scenarios":[[[1,2],[3,4]]],"recipe":{"times":[[{"fixed":1},{"fixed":2}],[{"fixed":1},{"fixed":2}]]}}"#,
    ];
    let pieces = [
        ",", ";", "\n", "\"", " ", "", "", "0", "9", "é", "（", "(", ")", "..", "/", ":", "-", "e", "job", "Total",
        "min", "\t", "±",
    ];
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let mut refused = 0;
    for round in 0..1400 {
        let mut text: Vec<String> = samples[round % samples.len()].chars().map(String::from).collect();
        for _ in 0..rng.random_range(1..8) {
            let (start, length) = (rng.random_range(0..text.len()), rng.random_range(1..6));
            text.iter_mut().skip(start).take(length).for_each(String::clear);
            text[start] = pieces[rng.random_range(0..pieces.len())].into();
        }
        if let Err(said) = attempt(text.concat(), &Options::default()) {
            assert!(said.lines().last().unwrap().len() > 7, "{said}");
            refused += 1;
        }
    }
    assert!((500..1400).contains(&refused), "{refused}");
}
