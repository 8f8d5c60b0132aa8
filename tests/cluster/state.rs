//! A state that is replaced, damaged, or on a full disk.

use std::fs;
use std::time::Instant;

use mombo::{Budget, Suite};
use mombo_proto::{Solve, Source};
use tonic::Code;

use crate::harness::{Cluster, Process, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::small_disk::SmallDisk;
use crate::support::{mombo, refusal, stdout};

#[test]
fn a_waiting_client_never_takes_a_strangers_result_after_a_restore_or_a_loss() {
    for is_restored in [true, false] {
        let mut cluster = Cluster::start(&[]);
        cluster.generate("line.json", "plant", [8, 3, 20]);
        stdout(&mut cluster.command(&["backup", "--output", "copy"]));
        let mut waiter = Process::spawn(&mut cluster.command(&["submit", "line.json", "--wait"]));
        eventually("the submission", || waiter.log().contains("Waiting for submission 1.").then_some(()));
        waiter.signal("STOP");

        cluster.coordinator.kill();
        fs::remove_dir_all(cluster.path("state")).unwrap();
        if is_restored {
            stdout(mombo().current_dir(cluster.path("")).args(["restore", "copy", "--state", "state"]));
        }
        cluster.restart();
        let _worker = cluster.worker(1);
        let strangers = cluster.submit(&["line.json", "--evaluations", "100"]);
        assert_eq!(strangers > 1, is_restored, "only a state that is lost altogether counts from 1 again");
        cluster.until_ended(strangers);

        waiter.signal("CONT");
        assert!(!waiter.wait().success() && waiter.output().is_empty());
        assert!(waiter.log().contains(if is_restored { "no submission 1" } else { "is now another one" }));
    }
}

#[test]
fn a_damaged_state_is_refused_and_left_as_it_was_found() {
    let mut cluster = Cluster::start(&[]);
    let large = Source::of(&Suite::Paper.instance(50, 10, 200, 1).unwrap().with_listing());
    block_on(cluster.client().submit("", "", Solve::new(large, Budget::Seconds(1.0)))).unwrap();
    // A clean stop moves that into the database, and a kill leaves the next one in the log.
    cluster.coordinator.signal("TERM");
    cluster.coordinator.wait();
    cluster.restart();
    block_on(cluster.client().submit("", "", Solve::new(small(1), Budget::Seconds(1.0)))).unwrap();
    cluster.coordinator.kill();

    let [database, log] = ["state/state.sqlite", "state/state.sqlite-wal"].map(|name| cluster.path(name));
    let (whole, logged) = (fs::read(&database).unwrap(), fs::read(&log).unwrap());
    for remains in [None, Some(&[][..]), Some(&whole[..whole.len() / 2]), Some(&[7; 8192])] {
        fs::remove_file(&database).unwrap_or_default();
        remains.into_iter().for_each(|bytes| fs::write(&database, bytes).unwrap());
        let said =
            refusal(mombo().args(["coordinator", "--listen", "127.0.0.1:0", "--state"]).arg(cluster.path("state")));
        assert!(said.contains("is damaged") && said.contains("restore a backup"), "{said}");
        assert!(fs::read(&database).ok().as_deref() == remains && fs::read(&log).unwrap() == logged);
    }
    fs::write(&database, whole).unwrap();
    cluster.restart();
    assert_eq!(block_on(cluster.client().submissions(9)).unwrap().len(), 2);
}

#[test]
fn on_a_full_disk_a_coordinator_restarts_cancels_and_deletes_and_then_goes_on() {
    let mut cluster = Cluster::start(&[]);
    cluster.coordinator.kill();
    let Some(disk) = SmallDisk::mount(&cluster) else { return };
    cluster.restart_by(disk.mombo());
    let client = cluster.client();
    let large = |seed| Source::of(&Suite::Paper.instance(100, 20, 300, seed).unwrap().with_listing());
    let [first, second] = [1, 2].map(|seed| {
        let id = block_on(client.submit("", &format!("large-{seed}"), Solve::new(large(seed), Budget::Evaluations(1))))
            .unwrap();
        // An empty log, so that the next write needs new space.
        cluster.coordinator.signal("TERM");
        cluster.coordinator.wait();
        cluster.restart_by(disk.mombo());
        id
    });
    let batch = block_on(client.submit_batch("", "batch", &[trial(small(1), 30, Budget::Evaluations(100))])).unwrap();
    disk.until_reserved();
    disk.fill();
    let refused = block_on(client.submit("", "", Solve::new(small(2), Budget::Seconds(1.0)))).unwrap_err();
    assert_eq!(refused.code(), Code::ResourceExhausted, "{refused}");
    assert_eq!(block_on(client.cancel(first)).unwrap().state().word(), "cancelled");

    disk.fill();
    cluster.restart_by(disk.mombo());
    disk.until_reserved();
    disk.fill();
    let (_worker, start) = (cluster.worker(1), Instant::now());
    let attachments = || cluster.coordinator.log().matches("worker attached").count();
    eventually("the worker to be turned away, and to come back", || (attachments() >= 3).then_some(()));
    assert!(start.elapsed().as_secs_f64() > 1.0, "the worker spins");

    [first, second].into_iter().for_each(|id| block_on(client.delete(id)).unwrap());
    let runs = all_runs(&cluster, batch);
    assert!(runs.len() == 30 && runs.iter().all(|run| run.outcome.is_ok()));
}
