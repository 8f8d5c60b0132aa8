//! A study's directory stands alone: it can be moved, it tells how it was made, and it can be repeated.

use std::fs;
use std::path::Path;

use mombo_formats::release;

use super::{SMALL, Sandbox, assert_says};
use crate::support::{refusal, stdout};

const LINE: &str = "job,Mix,Bake,Pack\nRye,4,2,3\nBagel,1,3,5\nRoll,2,2,1\nBun,6,1,2\nLoaf,3,5,2\n";
const OF_FILES: &str = "--spread 0.2 --scenarios 16 --fresh 32 --replications 2 --evaluations 60";

/// The text of every file under a directory.
fn all_text(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| all_text(&entry.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned(),
    }
}

/// A study of a table, a workbook and a shop with stages, which were named by absolute paths.
fn study_of_files(algorithms: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", LINE);
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.xlsx"), sandbox.path("bakery.xlsx")).unwrap();
    let stages = r#"{"format": 3, "sublots": [1, 1, 2], "line": [{"count": 2}, {}],
                     "scenarios": [[[4, 2], [1, 3], [2, 2]]]}"#;
    sandbox.write("stages.json", stages);
    sandbox.write("best.csv", "instance,value\nline,17\nstages,8\n");
    let mut command = sandbox.study(&format!("{OF_FILES} --goal mean:makespan --algorithms {algorithms} --files"));
    command.args(["line.csv", "bakery.xlsx", "stages.json"].map(|file| sandbox.path(file)));
    stdout(command.arg("--reference").arg(sandbox.path("best.csv")));
    sandbox
}

#[test]
fn a_study_of_files_is_reported_extended_and_repeated_elsewhere_after_they_have_gone() {
    let (first, elsewhere) = (study_of_files("random"), Sandbox::new());
    let sheets = |sandbox: &Sandbox, study: &str| {
        ["study.json", "fronts.csv", "overall.csv"].map(|file| sandbox.read(&format!("{study}/{file}")))
    };
    let before = sheets(&first, "out");
    assert!(!all_text(&first.path("out")).contains(first.0.path().to_str().unwrap()));
    fs::rename(first.path("out"), elsewhere.path("out")).unwrap();
    drop(first);

    fs::remove_dir_all(elsewhere.path("out/fresh")).unwrap();
    stdout(&mut elsewhere.study("--report-only"));
    assert_eq!(sheets(&elsewhere, "out"), before);

    stdout(&mut elsewhere.study("--algorithms iterated-greedy"));
    let unmoved = sheets(&study_of_files("random,iterated-greedy"), "out");
    assert_eq!(sheets(&elsewhere, "out"), unmoved);

    let original = all_text(&elsewhere.path("out"));
    stdout(&mut elsewhere.mombo("study --repeat out --output again"));
    assert_eq!(all_text(&elsewhere.path("out")), original);
    fs::remove_dir_all(elsewhere.path("out")).unwrap();
    stdout(&mut elsewhere.mombo("study --output again --fresh 33"));
    stdout(&mut elsewhere.mombo("study --output again --fresh 32"));
    assert_eq!(sheets(&elsewhere, "again"), unmoved);
}

#[test]
fn a_repetition_makes_every_run_again_and_takes_over_other_solvers_plans() {
    let sandbox = Sandbox::new();
    sandbox.write("theirs.csv", "instance,algorithm,sequence\npaper-8x3-2,theirs,8 7 6 5 4 3 2 1\n");
    stdout(&mut sandbox.study(&format!("{SMALL} --sweep mombo:pls=0,1 --baseline nsga2 --fronts theirs.csv")));
    fs::remove_file(sandbox.path("theirs.csv")).unwrap();

    let repeat = |flags: &str| sandbox.mombo(&format!("study --repeat out --output {flags}"));
    assert_says(&stdout(&mut repeat("again --dry-run")), &["32 runs to make,"]);
    stdout(&mut repeat("again"));
    for file in ["study.json", "fronts.csv", "overall.csv"] {
        assert_eq!(sandbox.read(&format!("again/{file}")), sandbox.read(&format!("out/{file}")), "{file}");
    }
    assert_says(&stdout(&mut repeat("again --dry-run")), &["0 runs to make"]);

    stdout(&mut repeat("other --seed 7"));
    assert_ne!(sandbox.read("other/fronts.csv"), sandbox.read("out/fronts.csv"));
    assert_says(&refusal(&mut repeat("other")), &["different study", "seed is 7"]);
    assert_says(&refusal(&mut repeat("./out")), &["its own directory"]);
    assert_says(&refusal(&mut sandbox.study("--repeat nowhere")), &["nowhere", "no study to repeat"]);
}

#[test]
fn a_repetition_says_which_functions_it_cannot_run() {
    let sandbox = Sandbox::with(SMALL);
    let function = r#""id": "mine", "outside": true, "supplied": true"#;
    sandbox.write("out/study.json", &sandbox.read("out/study.json").replace(r#""id": "nsga2""#, function));
    let output = sandbox.mombo("study --repeat out --output again").output().unwrap();
    assert!(output.status.success());
    assert_says(&String::from_utf8_lossy(&output.stderr), &["warning: mine is left out"]);
}

#[test]
fn the_history_has_each_command_with_its_release_and_every_setting() {
    let sandbox = Sandbox::new();
    stdout(sandbox.study(SMALL).args(["--title", "Rye's $HOME"]));
    for _ in 0..2 {
        stdout(&mut sandbox.study("--algorithms iterated-greedy:removed=2"));
    }
    let history = sandbox.read("out/study-history.txt");
    assert_says(&history, &[release::NAME, "--repeat", "iterated-greedy:removed=2:temperature=0.4", "First seed: 1"]);
    let commands: Vec<&str> = history.lines().filter(|line| line.starts_with("mombo study")).collect();
    assert_eq!(commands.len(), 2, "{history}");

    // A shell makes the same study of them.
    let Some(mut shell) = crate::support::program("sh") else { return };
    let (other, script) = (Sandbox::new(), format!("mombo() {{ \"$0\" \"$@\"; }}; {}", commands.join(" && ")));
    stdout(shell.current_dir(other.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_mombo")]));
    assert_eq!(other.read("out/study.json"), sandbox.read("out/study.json"));
}

#[test]
fn a_study_keeps_the_times_that_it_began_with() {
    let sandbox = Sandbox::new();
    let first = format!("--files line.csv {OF_FILES} --algorithms mombo");
    sandbox.write("line.csv", LINE);
    stdout(&mut sandbox.study(&first));
    sandbox.write("line.csv", &LINE.replace("Rye,4", "Rye,5"));
    assert_says(&refusal(&mut sandbox.study(&first)), &["different study", "line has other times"]);
    stdout(&mut sandbox.study("--algorithms mbo"));

    let (path, copy) = ("out/study-instances/line.json", sandbox.read("out/study-instances/line.json"));
    sandbox.write(path, &copy.replacen("\"sublots\": [1", "\"sublots\": [2", 1));
    assert_says(&refusal(&mut sandbox.study("--algorithms remo")), &["line.json", "has changed", "--files"]);
    sandbox.write("line.csv", LINE);
    stdout(&mut sandbox.study(&first));
    assert_eq!(sandbox.read(path), copy);
}
