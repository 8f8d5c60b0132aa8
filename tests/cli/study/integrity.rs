//! What is stored is what was measured, and says how it was made.

use std::fs;

use serde_json::Value;

use super::{SMALL, Sandbox, assert_says};
use crate::support::{refusal, stdout};

const JOURNAL: &str = "out/runs/paper-8x3-1.jsonl";
const FRESH: &str = "out/fresh/50/paper-8x3-1.jsonl";

/// Changes the digit that lies `skip` digits after the first `marker` on the second line.
fn change_digit(text: &str, marker: &str, skip: usize) -> String {
    let line = text.find('\n').unwrap();
    let start = line + text[line..].find(marker).unwrap();
    let (place, digit) = text[start..].match_indices(|c: char| c.is_ascii_digit()).nth(skip).unwrap();
    let mut changed = text.to_owned();
    changed.replace_range(start + place..=start + place, if digit == "1" { "2" } else { "1" });
    changed
}

/// Takes out what the oldest studies do not hold.
fn as_oldest_journals(sandbox: &Sandbox) {
    fn strip(value: &mut Value) {
        let Some(fields) = value.as_object_mut() else { return };
        fields.retain(|key, _| !["checksum", "aim", "goal", "commit"].contains(&key.as_str()));
        fields.values_mut().for_each(strip);
    }
    let folders = ["out/runs", "out/fresh/50"].map(|folder| fs::read_dir(sandbox.path(folder)).into_iter().flatten());
    let journals = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    for path in journals.chain([sandbox.path("out/study.json")]) {
        let text = fs::read_to_string(&path).unwrap();
        let mut values: Vec<Value> =
            serde_json::Deserializer::from_str(&text).into_iter().map(Result::unwrap).collect();
        values.iter_mut().for_each(strip);
        fs::write(path, values.iter().map(|value| format!("{value}\n")).collect::<String>()).unwrap();
    }
}

/// What a report of the stored runs says on standard error.
fn warnings(sandbox: &Sandbox) -> String {
    let output = sandbox.study("--report-only").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_changed_digit_in_a_run_is_refused_with_its_line() {
    let sandbox = Sandbox::with(SMALL);
    let (journal, runs) = (sandbox.read(JOURNAL), sandbox.read("out/runs.csv"));
    for (marker, skip) in [
        ("values", 0),
        ("values", 3),
        ("values", 9),
        ("sequence", 0),
        ("replication", 0),
        ("evaluations", 0),
        ("[[", 1),
    ] {
        sandbox.write(JOURNAL, &change_digit(&journal, marker, skip));
        assert_says(&refusal(&mut sandbox.study("--report-only")), &["paper-8x3-1.jsonl, line 2", "has changed"]);
        assert_eq!(sandbox.read("out/runs.csv"), runs);
    }
    sandbox.write(JOURNAL, &sandbox.read("out/runs/paper-8x3-2.jsonl"));
    assert_says(&refusal(&mut sandbox.study("")), &["paper-8x3-1.jsonl, line 1", "has changed"]);
}

#[test]
fn runs_without_a_checksum_are_priced_again() {
    let sandbox = Sandbox::with(SMALL);
    let fronts = sandbox.read("out/fronts.csv");
    as_oldest_journals(&sandbox);
    let journal = sandbox.read(JOURNAL);
    // Before the first check, and after it.
    for _ in 0..2 {
        for (marker, skip) in [("values", 1), ("values", 6), ("sequence", 0), ("replication", 0)] {
            sandbox.write(JOURNAL, &change_digit(&journal, marker, skip));
            assert_says(&refusal(&mut sandbox.study("")), &["paper-8x3-1.jsonl, line 2", "has changed"]);
        }
        sandbox.write(JOURNAL, &journal);
        assert!(!warnings(&sandbox).contains("warning"));
        assert_eq!([sandbox.read(JOURNAL), sandbox.read("out/fronts.csv")], [&*journal, &*fronts]);
    }
    assert_eq!(sandbox.read("out/verified/paper-8x3-1.jsonl").lines().count(), 1);
}

#[test]
fn a_changed_fresh_figure_is_priced_again_with_a_warning() {
    for is_old in [false, true] {
        let sandbox = Sandbox::with(SMALL);
        let fronts = sandbox.read("out/fronts.csv");
        if is_old {
            as_oldest_journals(&sandbox);
        }
        sandbox.write(FRESH, &change_digit(&sandbox.read(FRESH), "points", 2));
        assert_says(&warnings(&sandbox), &["warning", "1 of the fronts had changed"]);
        assert_eq!(sandbox.read("out/fronts.csv"), fronts);
        assert!(!warnings(&sandbox).contains("warning"));
    }
}

#[test]
fn an_old_study_is_reported_after_its_files_have_gone_and_says_that_it_is_unchecked() {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", "job,Mix,Bake\nRye,4,2\nBagel,1,3\nRoll,2,2\n");
    stdout(&mut sandbox.study("--files line.csv --spread 0.2 --algorithms mombo --evaluations 50 --fresh 50"));
    let fronts = sandbox.read("out/fronts.csv");
    as_oldest_journals(&sandbox);
    fs::remove_file(sandbox.path("line.csv")).unwrap();
    fs::remove_dir_all(sandbox.path("out/study-instances")).unwrap();
    sandbox
        .write("out/study.json", &sandbox.read("out/study.json").replace("\"is_copied\":true", "\"is_copied\":false"));
    assert_says(&warnings(&sandbox), &["no checksum", "line.csv"]);
    assert_eq!(sandbox.read("out/fronts.csv"), fronts);
}

#[test]
fn an_old_study_that_may_mix_two_variants_says_so() {
    let sandbox = Sandbox::with(&SMALL.replace("nsga2", "mombo-plus"));
    assert!(!warnings(&sandbox).contains("warning"));
    as_oldest_journals(&sandbox);
    for said in [warnings(&sandbox), sandbox.read("out/report.html"), sandbox.read("out/tables.md")] {
        assert_says(&said, &["may mix two variants of mombo-plus", "8 of its runs"]);
    }

    // On listed scenarios there was only one.
    let sandbox = Sandbox::new();
    sandbox.write("listed.json", r#"{"sublots": [1, 2], "scenarios": [[[1, 2], [3, 1]], [[2, 2], [1, 4]]]}"#);
    stdout(&mut sandbox.study("--files listed.json --algorithms mombo-plus --evaluations 50 --fresh 0"));
    as_oldest_journals(&sandbox);
    assert!(!warnings(&sandbox).contains("warning"));
}

#[test]
fn the_aim_changes_mombo_plus_and_is_recorded_everywhere() {
    let flags = "--suite plant --sizes 30x5 --instances 1 --replications 1 --algorithms mombo-plus --evaluations 5000 \
                 --scenarios 64 --fresh 0";
    let fronts = [("", "searched"), ("--aim fresh", "fresh")].map(|(flag, aim)| {
        let sandbox = Sandbox::with(&format!("{flags} {flag}"));
        assert_eq!(sandbox.rows("runs.csv")[0]["aim"], aim);
        assert_says(&sandbox.read("out/report.html"), &[&format!("the aim is {aim}")]);
        assert_says(&sandbox.read("out/study.json"), &[&format!("\"aim\": \"{aim}\"")]);
        sandbox.read("out/fronts.csv")
    });
    assert_ne!(fronts[0], fronts[1]);
}
