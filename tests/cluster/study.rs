//! A study through a coordinator.

use std::fs;
use std::process::Command;

use crate::harness::{Cluster, Process, eventually};
use crate::support::{mombo, stdout};

/// 24 runs, which give the same fronts wherever they are made.
const STUDY: &str = "study --sizes 12x3,20x4 --instances 2 --scenarios 32 --fresh 64 --algorithms mombo,nsga2 \
                     --replications 3 --evaluations 30000";

fn study(cluster: &Cluster) -> Command {
    let mut command = cluster.command(&STUDY.split_whitespace().collect::<Vec<_>>());
    command.args(["--output", "remote"]);
    command
}

fn assert_same_as_local(cluster: &Cluster) {
    stdout(mombo().args(STUDY.split_whitespace()).arg("--output").arg(cluster.path("local")));
    let read = |file: &str| ["local", "remote"].map(|side| fs::read_to_string(cluster.path(side).join(file)).unwrap());
    for file in ["study.json", "fronts.csv", "sizes.csv", "overall.csv", "figures/progress-20x4.svg"] {
        let [local, remote] = read(file);
        assert_eq!(local, remote, "{file}");
    }
    let [local, remote] = ["local", "remote"].map(|side| fs::read_dir(cluster.path(side)).unwrap().count());
    assert_eq!(local, remote);
}

#[test]
fn a_study_that_loses_a_worker_gives_the_same_files_as_a_local_one() {
    let cluster = Cluster::start(&[]);
    let mut doomed = cluster.worker(1);
    // Frozen, it takes a run that it can never finish.
    doomed.signal("STOP");
    let _survivor = cluster.worker(1);
    let mut client = Process::spawn(&mut study(&cluster));
    eventually("a run to end", || (cluster.metric("runs_done_total") > 0).then_some(()));
    doomed.kill();
    assert!(client.wait().success());
    assert_same_as_local(&cluster);
}

#[test]
fn a_study_goes_on_without_its_client() {
    let cluster = Cluster::start(&[]);
    let mut client = Process::spawn(&mut study(&cluster));
    eventually("the batch to be sent", || client.log().contains("Submission 1 ").then_some(()));
    client.kill();
    let worker = cluster.worker(2);
    cluster.until_ended(1);
    drop(worker);

    stdout(&mut study(&cluster));
    assert_eq!(cluster.metric("runs_done_total"), 24);
    assert_same_as_local(&cluster);
}

#[test]
fn a_cancelled_study_says_so_and_can_be_sent_again() {
    let cluster = Cluster::start(&[]);
    let mut client = Process::spawn(&mut study(&cluster));
    eventually("the batch to be sent", || client.log().contains("Submission 1 ").then_some(()));
    stdout(&mut cluster.command(&["cancel", "1"]));
    assert_eq!(client.wait().code(), Some(1));
    assert!(client.log().contains("was stopped"));

    let _worker = cluster.worker(2);
    stdout(&mut study(&cluster));
    assert_same_as_local(&cluster);
}
