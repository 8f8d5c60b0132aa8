//! A state that is replaced, damaged, or on a full disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::Command;
use std::time::Instant;

use mombo::{Budget, Suite};
use mombo_proto::{Solve, Source};
use tonic::Code;

use crate::harness::{Cluster, Process, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::support::{mombo, program, refusal, skip, stdout};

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

/// A file system of 8 MiB over the state's directory, in a mount namespace that one sleeping process holds.
struct SmallDisk {
    holder: Process,
    /// A file on it, as this process reaches it.
    filler: String,
}

impl SmallDisk {
    fn mount(cluster: &Cluster) -> Option<Self> {
        let mut unshare = program("unshare")?;
        let script = "mount -t tmpfs -o size=8m tmpfs state && echo mounted && exec sleep 600";
        unshare.args(["--map-root-user", "--mount", "sh", "-c", script]).current_dir(cluster.path(""));
        let mut holder = Process::spawn(&mut unshare);
        if holder.child.stdout.as_mut()?.read(&mut [0; 16]).unwrap() == 0 {
            return skip("the right to mount in a namespace");
        }
        Some(Self { filler: format!("/proc/{}/cwd/state/filler", holder.child.id()), holder })
    }

    fn mombo(&self) -> Command {
        let mut nsenter = Command::new("nsenter");
        nsenter.args(["--user", "--mount", "--wd", "--preserve-credentials", "--target"]);
        nsenter.args([&self.holder.child.id().to_string(), env!("CARGO_BIN_EXE_mombo")]).env_remove("MOMBO_TOKEN");
        nsenter
    }

    fn fill(&self) {
        let mut filler = File::options().create(true).append(true).open(&self.filler).unwrap();
        assert_eq!(io::copy(&mut io::repeat(1), &mut filler).unwrap_err().kind(), io::ErrorKind::StorageFull);
    }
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
    let reserve = disk.filler.replace("filler", "reserve");
    let is_reserved = || fs::metadata(&reserve).is_ok_and(|file| file.len() > 900_000).then_some(());
    eventually("the reserve", is_reserved);
    disk.fill();
    let refused = block_on(client.submit("", "", Solve::new(small(2), Budget::Seconds(1.0)))).unwrap_err();
    assert_eq!(refused.code(), Code::ResourceExhausted, "{refused}");
    assert_eq!(block_on(client.cancel(first)).unwrap().state().word(), "cancelled");

    disk.fill();
    cluster.restart_by(disk.mombo());
    eventually("the reserve", is_reserved);
    disk.fill();
    let (_worker, start) = (cluster.worker(1), Instant::now());
    let attachments = || cluster.coordinator.log().matches("worker attached").count();
    eventually("the worker to be turned away, and to come back", || (attachments() >= 3).then_some(()));
    assert!(start.elapsed().as_secs_f64() > 1.0, "the worker spins");

    [first, second].into_iter().for_each(|id| block_on(client.delete(id)).unwrap());
    let runs = all_runs(&cluster, batch);
    assert!(runs.len() == 30 && runs.iter().all(|run| run.outcome.is_ok()));
}
