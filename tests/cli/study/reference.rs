//! A study of one criterion: its values, and their deviation from the best found or from a reference.

use std::fs;

use super::{Row, Sandbox, assert_says, number};
use crate::support::{refusal, stdout};

const STUDY: &str = "--files a.json b.1.json --goal mean:makespan --algorithms neh --replications 1 --evaluations 50 \
                     --fronts slow.csv";

/// Two instances whose order 1 2 takes 700 and 1,400, and whose other order takes 1,100 and 2,200. A solver `slow` has
/// found the other.
fn two_instances() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", r#"{"sublots": [1, 1], "scenarios": [[[100, 500], [500, 100]]]}"#);
    sandbox.write("b.1.json", r#"{"sublots": [1, 1], "scenarios": [[[200, 1000], [1000, 200]]]}"#);
    sandbox.write("slow.csv", "instance,algorithm,sequence\na,slow,2 1\nb.1,slow,2 1\n");
    sandbox
}

/// Each run's value, reference and deviation.
fn runs(sandbox: &Sandbox) -> Vec<String> {
    let figures = |run: &Row| format!("{} {} {:.1}", run["value"], run["reference"], number(run, "rpd"));
    sandbox.rows("runs.csv").iter().map(figures).collect()
}

#[test]
fn without_a_reference_deviations_are_from_the_best_found() {
    let sandbox = two_instances();
    let said = stdout(&mut sandbox.study(STUDY));
    assert_eq!(runs(&sandbox), ["700 700 0.0", "1100 700 57.1", "1400 1400 0.0", "2200 1400 57.1"]);
    assert_says(&said, &["deviation from the best found is 0.000 %, against 57.143 % for slow", "1050.0", "1650.0"]);
    assert_says(&sandbox.read("out/tables.md"), &["| b.1 | 1400 | **1400** | 2200 |"]);
    assert_says(&sandbox.read("out/tables/rpd-searched-sizes.tex"), &["57.143"]);
}

#[test]
fn a_reference_stays_with_the_study_and_a_value_below_it_is_a_record() {
    let sandbox = two_instances();
    sandbox.write("known.csv", "instance,value\na,500\nb.1,1600\n");
    stdout(&mut sandbox.study(&format!("{STUDY} --reference known.csv")));
    fs::remove_file(sandbox.path("known.csv")).unwrap();
    let said = stdout(&mut sandbox.study("--report-only"));
    assert_eq!(runs(&sandbox), ["700 500 40.0", "1100 500 120.0", "1400 1600 -12.5", "2200 1600 37.5"]);
    assert_says(
        &said,
        &["from known.csv is 13.750 %, against 78.750 %", "beaten on 1 instance: b.1 (1400 for 1600, by neh)"],
    );
}

#[test]
fn the_usual_layouts_of_a_reference_read_alike() {
    let sandbox = two_instances();
    for file in [
        "a,500\nb.1,1600",
        "\u{feff}Name;Best known\r\nA.json;500,0\r\ndata/b.1.json;1.600\r\nSum;2100\r\n",
        "Our values\n\ninstance\tjobs\tmachines\tblocking_makespan\tcpsat_900s\na\t2\t2\t500\t9\nb.1\t2\t2\t1600*\t9\n",
        ",instance,lower_bound,UB,source\n0,c,1,,x\n1,a,1,500,\"y, z\"\n2,b.1,1,\"1,600\",x\n3,a,1,500,x\n",
        "instance,best_known,sequence_value,sequence\na,500,700,1 2\nb.1,1600,1400,1 2\n",
    ] {
        sandbox.write("known.csv", file);
        sandbox.write("s.toml", "reference = 'known.csv'");
        stdout(&mut sandbox.study(&format!("s.toml {STUDY}")));
        let references: Vec<_> = sandbox.rows("instances.csv").iter().map(|row| number(row, "best_known")).collect();
        assert_eq!(references, [500.0, 1600.0], "{file}");
    }
}

#[test]
fn an_instance_that_the_reference_lacks_is_named_and_measured_from_the_best_found() {
    let sandbox = two_instances();
    sandbox.write("known.csv", "instance,value\na,500\nb.1,n/a\n");
    stdout(&mut sandbox.study(&format!("{STUDY} --reference known.csv")));
    assert_eq!(runs(&sandbox)[1..3], ["1100 500 120.0", "1400 1400 0.0"]);
    assert_says(&sandbox.read("out/report.html"), &["no value for 1 instance", "the best found: b.1."]);
    assert_says(&sandbox.read("out/tables/rpd-searched-sizes.tex"), &["known.csv (or else the best found)"]);
}

#[test]
fn a_reference_of_zero_gives_no_percentage_to_any_algorithm() {
    let sandbox = two_instances();
    sandbox.write("known.csv", "a,0\nb.1,1400\n");
    let said = stdout(&mut sandbox.study(&format!("{STUDY} --reference known.csv")));
    assert_says(&said, &["against 57.143 %", "leave out 1 instance whose reference is 0: a.", "neh in 0 of 1 run"]);
    assert!(sandbox.rows("runs.csv")[..2].iter().all(|run| run["rpd"].is_empty() && run["reference"] == "0"));

    sandbox.write("known.csv", "a,0\nb.1,0\n");
    let said = stdout(&mut sandbox.study("--reference known.csv"));
    assert_says(&said, &["neh leads: its mean value of mean:makespan is 1050.0, against 1650.0"]);
}

#[test]
fn a_reference_that_could_be_misread_is_refused_before_anything_runs() {
    let sandbox = two_instances();
    for (file, parts) in [
        ("instance,value\nc,5", ["names no instance", "a, b.1"]),
        ("instance,value\na,500\na.json,501", ["line 3", "but 500 on line 2"]),
        ("instance,theirs,ours\na,500,501", ["\"theirs\", \"ours\"", "\"value\""]),
        ("instance,flowtime,cpsat\na,500,501", ["of flowtime", "--goal"]),
        ("instance,value\na,500\nb.1,1,600", ["line 3", "more numbers"]),
        ("instance;value\na;500\nb.1;1.600", ["line 3", "thousands mark"]),
        ("instance,value\na,500\nb.1,-3", ["line 3", "0 or more"]),
    ] {
        sandbox.write("known.csv", file);
        let said = refusal(&mut sandbox.study(&format!("{STUDY} --reference known.csv")));
        assert_says(&said, &[&parts[..], &["known.csv"]].concat());
    }
    let said = refusal(&mut sandbox.study("--files a.json --reference known.csv"));
    assert_says(&said, &["--reference", "two criteria", "--goal mean:makespan"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn instances_of_one_size_are_also_told_apart_by_their_lines() {
    let sandbox = Sandbox::new();
    // Four like jobs of 3 and 4: each line takes 7 for its first, and 4 for each further one.
    for lines in [2, 4] {
        sandbox.write(&format!("f{lines}.txt"), &format!("4\n2\n{lines}\n3 4\n3 4\n3 4\n3 4\n"));
    }
    sandbox.write("known.csv", "f2,10\nf4,7\n");
    stdout(&mut sandbox.study("--files f2.txt f4.txt --algorithms neh --evaluations 50 --reference known.csv"));
    let rows = sandbox.rows("by-lines.csv").into_iter().filter(|row| row["indicator"] == "rpd");
    assert_eq!(
        rows.map(|row| [number(&row, "lines"), number(&row, "mean")]).collect::<Vec<_>>(),
        [[2.0, 10.0], [4.0, 0.0]]
    );
    assert_says(&sandbox.read("out/tables.md"), &["| 2 | 1 | 10.000", "| All | 2 | 5.000"]);
}
