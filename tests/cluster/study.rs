//! A study through a coordinator.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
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

/// The rows of a CSV file, without the time that each run took.
fn untimed(path: &Path) -> Vec<BTreeMap<String, String>> {
    let mut rows: Vec<BTreeMap<_, _>> =
        csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect();
    rows.iter_mut().for_each(|row| drop(row.remove("seconds")));
    rows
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

#[test]
fn a_study_waits_for_a_coordinator_that_starts_later_but_not_with_a_wrong_token() {
    let mut cluster = Cluster::start(&[]);
    let mut stranger = Process::spawn(study(&cluster).env("MOMBO_TOKEN", "wrong"));
    assert!(!stranger.wait().success() && !stranger.log().contains("Waiting"), "{}", stranger.log());

    cluster.coordinator.kill();
    fs::remove_file(cluster.path("shared/address")).unwrap();
    let mut client = Process::spawn(&mut study(&cluster));
    eventually("it to say why it waits", || client.log().contains("cannot reach the coordinator").then_some(()));
    cluster.restart();
    let _worker = cluster.worker(2);
    assert!(client.wait().success());
    assert_eq!(cluster.metric("runs_done_total"), 24);
}

#[test]
fn a_study_that_is_stopped_can_take_its_submission_along_and_go_on_later() {
    let cluster = Cluster::start(&[]);
    let mut client = Process::spawn(study(&cluster).arg("--cancel-on-stop"));
    eventually("the batch to be sent", || client.log().contains("Submission 1 ").then_some(()));
    client.signal("TERM");
    assert_eq!(client.wait().code(), Some(1));
    assert_eq!(cluster.status(1)["state"], "cancelled");

    let _worker = cluster.worker(2);
    stdout(study(&cluster).arg("--cancel-on-stop"));
    assert_eq!(cluster.metric("runs_done_total"), 24);
}

#[test]
fn a_study_names_the_others_that_are_under_way() {
    let cluster = Cluster::start(&[]);
    for title in ["Cancelled", "Forgotten"] {
        stdout(cluster.command(&STUDY.split_whitespace().collect::<Vec<_>>()).args(["--detach", "--title", title]));
    }
    stdout(&mut cluster.command(&["cancel", "1"]));
    let mut client = Process::spawn(&mut study(&cluster));
    eventually("the other's name", || client.log().contains(r#""Forgotten", which `mombo cancel 2`"#).then_some(()));
    stdout(&mut cluster.command(&["cancel", "3"]));
    client.wait();
    assert_eq!(client.log().matches("shares the workers").count(), 1, "{}", client.log());
}

#[test]
fn a_study_of_a_general_line_or_of_stages_gives_the_same_files_as_a_local_one() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    // A plain suite is generated by the worker, and one that is changed is sent to it.
    for (name, flags) in [
        ("factory", "--suite factory"),
        ("shaped", "--suite plant --buffers 1 --goal p90:flowtime --aim fresh"),
        ("stages", "--suite stages"),
        ("lines", "--suite lines --goal steady"),
    ] {
        let study = format!(
            "study {flags} --sizes 10x3 --instances 2 --scenarios 32 --fresh 64 --replications 2 --evaluations 500 \
             --algorithms mombo-plus,nsga2,by-family"
        );
        let (words, [local, remote]) =
            (Vec::from_iter(study.split(' ')), ["local", "remote"].map(|side| cluster.path(side).join(name)));
        stdout(mombo().args(&words).arg("--output").arg(&local));
        stdout(cluster.command(&words).arg("--output").arg(&remote));
        for file in
            ["study.json", "fronts.csv", "instances.csv", "sizes.csv", "overall.csv", "figures/progress-10x3.svg"]
        {
            let [local, remote] = [&local, &remote].map(|side| fs::read_to_string(side.join(file)).unwrap());
            assert_eq!(local, remote, "{name}: {file}");
        }
        for file in ["runs.csv", "progress.csv"] {
            assert_eq!(untimed(&local.join(file)), untimed(&remote.join(file)), "{name}: {file}");
        }
    }
}

/// A directory of format 2 gets a new series, so after an upgrade the same key comes with another request.
#[test]
fn a_study_whose_request_has_changed_its_wording_still_finds_its_submission() {
    let cluster = Cluster::start(&[]);
    let flags = "study --sizes 8x2 --instances 1 --scenarios 8 --algorithms neh --replications 2 --evaluations 50";
    let mut client = Process::spawn(cluster.command(&flags.split(' ').collect::<Vec<_>>()).args(["--output", "here"]));
    eventually("the batch to be sent", || client.log().contains("Submission 1 ").then_some(()));
    client.kill();
    fs::rename(cluster.path("here"), cluster.path("there")).unwrap();
    fs::remove_file(cluster.path("there/series.json")).unwrap();

    let _worker = cluster.worker(1);
    stdout(&mut cluster.command(&["study", "--output", "there"]));
    assert_eq!(cluster.metric("runs_done_total"), 2);
    assert_eq!(fs::read_to_string(cluster.path("there/runs.csv")).unwrap().matches(",done,").count(), 2);
}
