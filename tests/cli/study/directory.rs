//! A study goes on where it was, whatever became of the process.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use super::{SMALL, Sandbox, assert_says};
use crate::support::{refusal, stdout};

const JOURNAL: &str = "out/runs/paper-8x3-1.jsonl";

#[test]
fn a_killed_study_ends_as_one_that_was_left_alone() {
    let flags = format!("{} --threads 1", SMALL.replace("400", "40000"));
    let sandbox = Sandbox::new();
    let mut first = sandbox.study(&flags).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !sandbox.path(JOURNAL).exists() && first.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    first.kill().and_then(|()| first.wait()).unwrap();
    let before = sandbox.read(JOURNAL);

    stdout(&mut sandbox.study(""));
    assert!(sandbox.read(JOURNAL).starts_with(&before));
    let undisturbed = Sandbox::with(&flags.replace("--threads 1", "--threads 3"));
    for sheet in ["out/fronts.csv", "out/sizes.csv"] {
        assert_eq!(sandbox.read(sheet), undisturbed.read(sheet));
    }
}

#[test]
fn a_torn_line_costs_its_own_run_and_no_other() {
    let sandbox = Sandbox::with(SMALL);
    let (journal, fronts) = (sandbox.read(JOURNAL), sandbox.read("out/fronts.csv"));
    sandbox.write(JOURNAL, &journal[..journal.len() - 30]);
    assert_says(&stdout(&mut sandbox.study("--dry-run")), &["1 run to make (15 are done)"]);
    stdout(&mut sandbox.study(SMALL));
    assert_eq!(sandbox.read("out/fronts.csv"), fronts);
}

#[test]
fn adding_an_algorithm_runs_only_what_is_new() {
    let sandbox = Sandbox::with(SMALL);
    let before = sandbox.read(JOURNAL);
    stdout(&mut sandbox.study("--algorithms remo"));
    stdout(&mut sandbox.study(&SMALL.replace("mombo,nsga2", "mombo,nsga2,remo,mbo")));
    let added = sandbox.read(JOURNAL).strip_prefix(&before).unwrap().to_owned();
    assert_eq!([added.lines().count(), added.matches("\"remo\"").count(), added.matches("\"mbo\"").count()], [4, 2, 2]);
    assert_eq!(sandbox.rows("runs.csv").iter().filter(|run| run["status"] == "done").count(), 32);
}

#[test]
fn a_directory_that_holds_a_different_study_is_refused() {
    let sandbox = Sandbox::with(SMALL);
    let definition = sandbox.read("out/study.json");
    for (old, new, why) in [
        ("--evaluations 400", "--alpha 1", "400 evaluations"),
        ("--scenarios 20", "--scenarios 21", "other times"),
        ("--instances 2", "--instances 2 --suite plant", "paper-8x3-1"),
        ("--instances 2", "--instances 2 --seed 9", "seed is 1"),
        ("--instances 2", "--instances 2 --aim fresh", "aim is searched, not fresh"),
        ("--instances 2", "--instances 2 --goal p95:makespan", "not p95:makespan"),
        ("--instances 2", "--instances 2 --buffers 1", "other buffers"),
        (SMALL, "--goal mean:flowtime", "not mean:flowtime"),
        ("--replications 2", "--replications 1", "2 replications"),
    ] {
        assert_says(&refusal(&mut sandbox.study(&SMALL.replace(old, new))), &["different study", why]);
    }
    assert_eq!(sandbox.read("out/study.json"), definition);

    sandbox.write("out/study.json", &definition.replace("\"format\": 3", "\"format\": 4"));
    assert_says(&refusal(&mut sandbox.study(SMALL)), &["format 4", "newer"]);
    fs::remove_file(sandbox.path("out/study.json")).unwrap();
    assert_says(&refusal(&mut sandbox.study(SMALL)), &["no study.json"]);
}

#[test]
fn two_processes_never_work_in_one_directory() {
    let sandbox = Sandbox::with(SMALL);
    let lock = fs::File::create(sandbox.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    let second = sandbox.study(SMALL).output().unwrap();
    assert_eq!(second.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&second.stderr), &["another mombo study"]);
}

#[test]
fn a_directory_of_format_1_still_opens() {
    let sandbox = Sandbox::new();
    fs::create_dir_all(sandbox.path("out/runs")).unwrap();
    sandbox.write("out/study.json", include_str!("format-1/study.json"));
    sandbox.write("out/runs/paper-4x2-1.jsonl", include_str!("format-1/paper-4x2-1.jsonl"));
    assert_says(&stdout(&mut sandbox.study("--dry-run")), &["0 runs to make (2 are done)"]);
    stdout(&mut sandbox.study(""));
    assert!(sandbox.rows("runs.csv").iter().all(|run| run["status"] == "done" && !run["fresh_hv"].is_empty()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_study_that_is_a_containers_first_process_ends_at_sigterm() {
    use crate::support::{program, skip};
    let namespace = ["--pid", "--fork", "--kill-child"];
    let Some(mut unshare) = program("unshare") else { return };
    if !program("unshare").unwrap().args(namespace).arg("true").output().unwrap().status.success() {
        return skip("root, for a process namespace").unwrap_or_default();
    }
    let sandbox = Sandbox::new();
    unshare.args(namespace).args([env!("CARGO_BIN_EXE_mombo"), "study", "--output"]).arg(sandbox.path("out"));
    unshare.args("--sizes 30x5 --instances 1 --algorithms mombo --replications 1 --seconds 20".split(' '));
    let mut parent = unshare.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !sandbox.path("out/study.json").exists() && parent.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    let study = fs::read_to_string(format!("/proc/{0}/task/{0}/children", parent.id())).unwrap();
    stdout(program("sh").unwrap().args(["-c", &format!("kill -TERM {study}")]));
    assert_eq!(parent.wait().unwrap().code(), Some(143));
}
