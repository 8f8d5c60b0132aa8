//! Launching, backing up and tidying.

use std::fs;

use mombo::Budget;
use mombo_proto::Solve;
use tempfile::TempDir;

use crate::harness::{Cluster, Process, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::support::{json, mombo, program, refusal, stdout};

#[test]
fn one_command_starts_a_whole_cluster_and_ctrl_c_ends_it() {
    let directory = TempDir::new().unwrap();
    let flags = ["cluster", "--workers", "3", "--threads", "1", "--listen", "127.0.0.1:0"];
    let mut cluster = Process::spawn(mombo().args(flags).env("TMPDIR", directory.path()));
    let url = cluster.lines(1).remove(0);
    let client = |line: &str| {
        json(mombo().current_dir(env!("CARGO_MANIFEST_DIR")).args(line.split(' ')).env("MOMBO_COORDINATOR", &url))
    };
    eventually("three workers", || client("status --json")["workers"].get(2).map(drop));
    assert_eq!(client("submit examples/bakery.csv --evaluations 3000 --wait --json")["islands"], 3);
    cluster.signal("INT");
    assert!(cluster.wait().success());
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0, "the temporary state is removed");
}

#[test]
fn a_worker_takes_its_threads_from_slurm_and_exits_only_when_idle() {
    let cluster = Cluster::start(&[]);
    let id = block_on(cluster.client().submit("", "", Solve::new(small(1), Budget::Seconds(3600.0)))).unwrap();
    let mut worker =
        Process::spawn(cluster.command(&["worker", "--exit-when-idle", "2"]).env("SLURM_CPUS_PER_TASK", "1"));
    let status =
        cluster.until(id, "longer than the worker may idle", |status| status["seconds"].as_f64().unwrap() > 2.2);
    assert_eq!(status["running"], 1);
    stdout(&mut cluster.command(&["cancel", "1"]));
    assert!(worker.wait().success());
}

#[test]
fn slurms_count_of_cpus_never_overrides_a_smaller_mask() {
    let Some(mut taskset) = program("taskset") else { return };
    let cluster = Cluster::start(&[]);
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    taskset.args(["--cpu-list", allowed.trim().split([',', '-']).next().unwrap(), env!("CARGO_BIN_EXE_mombo")]);
    let _worker =
        Process::spawn(taskset.args(["worker", "--coordinator", &cluster.address()]).env("SLURM_CPUS_PER_TASK", "8"));
    assert_eq!(eventually("the worker", || Some(cluster.metric("worker_threads")).filter(|&threads| threads > 0)), 1);
}

#[test]
fn an_address_without_a_host_takes_both_ipv4_and_ipv6() {
    let directory = TempDir::new().unwrap();
    let flags = ["coordinator", "--listen", ":0", "--state", "state"];
    let mut coordinator = Process::spawn(mombo().current_dir(&directory).args(flags).env("MOMBO_TOKEN", "word"));
    let url = coordinator.lines(1).remove(0);
    let has_ipv6 = std::net::TcpListener::bind("[::1]:0").is_ok();
    for host in ["127.0.0.1"].into_iter().chain(has_ipv6.then_some("[::1]")) {
        let url = format!("http://{host}:{}", url.rsplit(':').next().unwrap());
        assert_eq!(stdout(mombo().args(["health", "--coordinator", &url])), "serving\n");
    }
}

#[test]
fn a_worker_may_start_before_its_coordinator() {
    let mut cluster = Cluster::start(&[]);
    cluster.coordinator.kill();
    fs::remove_dir_all(cluster.path("shared")).unwrap();
    let worker = Process::spawn(&mut cluster.command(&["worker"]));
    eventually("a complaint", || worker.log().contains("no coordinator has announced itself").then_some(()));
    cluster.restart();
    eventually("the worker", || (cluster.metric("workers") == 1).then_some(()));
}

#[test]
fn a_backup_taken_in_the_middle_of_a_batch_is_restored_and_finished() {
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    let trials = [trial(small(1), 3, Budget::Evaluations(500)), trial(small(2), 1, Budget::Seconds(1.0))];
    let id = block_on(cluster.client().submit_batch("", "", &trials)).unwrap();
    let mut worker = cluster.worker(1);
    cluster.until(id, "three runs", |status| status["batch"]["done"].as_u64().unwrap() >= 3);
    let before = block_on(cluster.client().runs(id, 0)).unwrap().runs;
    stdout(&mut cluster.command(&["backup", "--output", "copy"]));
    stdout(&mut cluster.command(&["delete", "1"]));
    worker.kill();

    let directory = cluster.path("");
    let restore = |file| {
        let mut command = mombo();
        command.current_dir(&directory).args(["restore", file, "--state", "state"]);
        command
    };
    assert!(!restore("copy").output().unwrap().status.success(), "its coordinator is running");
    cluster.coordinator.kill();
    assert!(refusal(&mut restore("copy")).contains("already holds"));
    fs::remove_dir_all(cluster.path("state")).unwrap();
    let whole = fs::read(cluster.path("copy")).unwrap();
    for bad in [&whole[..whole.len() / 2], b"not a backup", b""] {
        fs::write(cluster.path("bad"), bad).unwrap();
        assert!(refusal(&mut restore("bad")).contains("mombo backup"));
    }
    stdout(&mut restore("copy"));

    cluster.restart();
    let _worker = cluster.worker(1);
    let runs = all_runs(&cluster, id);
    assert!(runs.len() == 4 && runs[3].outcome.is_ok());
    assert!(before.iter().zip(&runs).take(3).all(|(old, new)| old.outcome == new.outcome));
}

#[test]
fn a_state_from_a_newer_version_is_refused_and_left_alone() {
    let mut cluster = Cluster::start(&[]);
    cluster.coordinator.signal("TERM");
    assert!(cluster.coordinator.wait().success());
    let path = cluster.path("state/state.sqlite");
    let mut bytes = fs::read(&path).unwrap();
    // SQLite's header has the schema's number in bytes 60 to 63.
    bytes[63] = 99;
    fs::write(&path, &bytes).unwrap();
    let said = refusal(mombo().args(["coordinator", "--listen", "127.0.0.1:0", "--state"]).arg(cluster.path("state")));
    assert!(said.contains("has schema 99"), "{said}");
    assert!(fs::read(&path).unwrap() == bytes);
}

#[test]
fn retention_deletes_only_what_has_ended() {
    for (flags, kept) in [(["--keep-last", "2"], &[5, 4, 1][..]), (["--keep-days", "0.00001"], &[1])] {
        let cluster = Cluster::start(&flags);
        let client = cluster.client();
        for id in 1..=5 {
            block_on(client.submit("", "", Solve::new(small(id % 2), Budget::Evaluations(100)))).unwrap();
            (id > 1).then(|| block_on(client.cancel(id)).unwrap());
        }
        let ids =
            || block_on(client.submissions(9)).unwrap().iter().map(|submission| submission.id).collect::<Vec<_>>();
        eventually("the sweep", || (ids() == kept).then_some(()));
        // Deleted submissions shared its instance.
        let _worker = cluster.worker(1);
        eventually("a result", || (cluster.metric("evaluations_total") >= 100).then_some(()));
    }
}
