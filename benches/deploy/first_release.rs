//! The first release's own binary, as a worker, as a client and as the coordinator that leaves a state behind.
//!
//! Its path follows the part's name. Build it from commit f76d2d5.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::harness::{Cluster, Process, eventually};
use crate::runs::check_whole;
use crate::support::{json, mombo, stdout};

const SHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.csv");
const STUDY: &str = "study --suite plant --sizes 12x3,20x4 --instances 2 --scenarios 32 --fresh 64 --replications 2 \
                     --algorithms mombo-plus,mombo,nsga2 --evaluations 3000";

pub(crate) fn measure() {
    let path = std::env::args().skip_while(|word| word != "first-release").nth(1).filter(|word| word != "--bench");
    let old = fs::canonicalize(path.expect("give the path of the first release's mombo")).unwrap();
    its_worker(&old);
    its_clients(&old);
    its_state(&old);
}

fn command(program: impl Into<PathBuf>, cluster: &Cluster, line: &str) -> Command {
    let mut command = Command::new(program.into());
    command.current_dir(cluster.path("")).env_remove("MOMBO_TOKEN");
    command.args(line.split_whitespace()).args(["--coordinator", &cluster.address()]);
    command
}

fn new(cluster: &Cluster, line: &str) -> Command {
    command(env!("CARGO_BIN_EXE_mombo"), cluster, line)
}

fn its_worker(old: &Path) {
    let cluster = Cluster::start(&[]);
    let _worker = Process::spawn(&mut command(old, &cluster, "worker --threads 2"));
    stdout(&mut new(&cluster, &format!("{STUDY} --output remote")));
    stdout(mombo().args(STUDY.split_whitespace()).arg("--output").arg(cluster.path("local")));
    let [local, remote] = ["local", "remote"].map(|side| fs::read(cluster.path(side).join("fronts.csv")).unwrap());
    assert!(local == remote, "its fronts differ from today's");
    println!("  its worker made a study's 24 runs, with the fronts of a local study to the byte");

    let id = cluster.submit(&[SHOP, "--evaluations", "2000"]);
    let before = cluster.until_ended(id)["solve"]["scenarios"].as_u64().unwrap();
    stdout(&mut new(&cluster, &format!("extend {id} --seconds 5")));
    let ended = cluster.until_ended(id);
    let after = ended["solve"]["scenarios"].as_u64().unwrap();
    assert!(ended["state"] == "done" && after > before && cluster.metric("false_reports_total") == 0);
    println!("  it followed a solve from {before} to {after} scenarios");

    let general = cluster.submit(&[SHOP, "--buffers", "1", "--evaluations", "100"]);
    assert!(cluster.status(general)["waiting"].as_str().unwrap().contains("the coordinator's version"));
    println!("  it was not given a general line, which says why it waits");
}

fn its_clients(old: &Path) {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    let run = |line: &str| stdout(&mut command(old, &cluster, line));
    let solve = "--evaluations 3000 --islands 1 --json";
    let remote = json(command(old, &cluster, &format!("submit {solve} --wait")).arg(SHOP));
    let local = json(Command::new(old).args(["solve", SHOP]).args(solve.split(' ')));
    assert_eq!(remote["instance_hash"], local["instance_hash"]);
    assert!(sequences(&remote).iter().any(|sequence| sequences(&local).contains(sequence)));
    fs::write(cluster.path("result.json"), run("front 1 --json")).unwrap();
    stdout(
        Command::new(old).args(["report", SHOP, "result.json", "--report", "page.html"]).current_dir(cluster.path("")),
    );
    for line in ["front 1", "extend 1 --seconds 0.5", "front 1 --watch", "extend 1 --seconds 100", "cancel 1"] {
        run(line);
    }
    assert!(run("status").contains("cancelled"));
    run("backup --output backup.sqlite");
    run("delete 1");
    run(&format!("{STUDY} --output study"));
    check_whole(&cluster.path("study"), 4, 24);
    println!("  its submit, front, report, extend, cancel, status, backup, delete and study all worked");
}

fn sequences(result: &Value) -> Vec<&Value> {
    result["front"].as_array().unwrap().iter().map(|member| &member["sequence"]).collect()
}

/// The coordinator is replaced under its worker and its client, halfway through a study.
fn its_state(old: &Path) {
    let mut launcher = Command::new(old);
    launcher.env_remove("MOMBO_TOKEN");
    let mut cluster = Cluster::start_by(launcher, &[]);
    let _worker = Process::spawn(&mut command(old, &cluster, "worker --threads 1"));
    let study = STUDY.replace("--evaluations 3000", "--seconds 0.2");
    let mut client = Process::spawn(&mut command(old, &cluster, &format!("{study} --output study")));
    eventually("some runs", || (cluster.metric("runs_done_total") >= 4).then_some(()));
    cluster.restart();
    assert!(client.wait().success() && cluster.metric("runs_done_total") > 0);
    check_whole(&cluster.path("study"), 4, 24);
    assert_eq!(json(&mut new(&cluster, "front 1 --json"))["instances_compared"], 4);
    println!("  its coordinator was killed in a study, which today's took over: 24 runs, once each");
}
