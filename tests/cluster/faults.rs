//! Processes that die, freeze and come back.

use std::process::Command;

use mombo::{Budget, Kernel, Suite};
use mombo_proto::{Solve, Source, Trial};
use mombo_search::replicate;
use tonic::Code;

use crate::harness::{Cluster, Process, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::support::{json, mombo, program};

#[test]
fn a_batch_outlives_a_killed_worker_a_frozen_one_and_a_killed_coordinator() {
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    let budget = Budget::Evaluations(30_000);
    let algorithms = vec!["mombo:pls=1".parse().unwrap(), "mombo-plus".parse().unwrap()];
    let plan = |seed| Trial { algorithms: algorithms.clone(), snapshots: vec![0.5], ..trial(small(seed), 20, budget) };
    let id = block_on(cluster.client().submit_batch("", "", &[plan(0), plan(1)])).unwrap();
    let move_on = |cluster: &Cluster| {
        let done = cluster.status(id)["batch"]["done"].as_u64().unwrap();
        cluster.until(id, "another run", |status| status["batch"]["done"].as_u64().unwrap() > done);
    };

    let (mut killed, frozen) = (cluster.worker(1), cluster.worker(1));
    move_on(&cluster);
    [&killed, &frozen].into_iter().for_each(|worker| worker.signal("STOP"));
    eventually("both to hold a run", || {
        (cluster.metric("running_tasks") + cluster.metric("leases_lost_total") >= 2).then_some(())
    });
    killed.kill();
    eventually("both leases to lapse", || (cluster.metric("leases_lost_total") >= 2).then_some(()));
    let survivor = cluster.worker(1);
    move_on(&cluster);
    // Held still, so that the batch cannot end before the coordinator does.
    survivor.signal("STOP");
    let acknowledged = block_on(cluster.client().runs(id, 0)).unwrap();
    assert!(!acknowledged.ended);
    cluster.restart();
    [&frozen, &survivor].into_iter().for_each(|worker| worker.signal("CONT"));

    let mut runs = all_runs(&cluster, id);
    assert!(
        acknowledged.runs.iter().zip(&runs).all(|(old, new)| (old.number, &old.outcome) == (new.number, &new.outcome))
    );
    runs.sort_by_key(|run| run.number);
    assert!(runs.iter().map(|run| run.number).eq(0..80));
    // With a budget in evaluations, a run that started again has the one result that it would have had anyway.
    let instances = [0, 1].map(|seed| Suite::Plant.instance(20, 5, 64, seed).unwrap());
    for run in runs {
        assert_eq!(
            (run.trial, run.algorithm, run.seed),
            (run.number / 40, run.number / 20 % 2, run.number as u64 % 20 + 1)
        );
        let problem = mombo_plan::Prepared::new(instances[run.trial].clone(), Kernel::detect())
            .problem(mombo_search::Aim::Searched);
        let alone = replicate(&problem, &algorithms[run.algorithm], run.seed, budget, &[0.5], |_| Some(0.0)).unwrap();
        let found = run.outcome.unwrap();
        assert_eq!((found.evaluations, &found.snapshots[0].points), (alone.evaluations, &alone.snapshots[0].points));
        assert_eq!(found.front[0].order, alone.front[0].order);
        let orders: Vec<_> = found.front.iter().map(|member| member.order.clone()).collect();
        let exact = instances[run.trial].searched().values(instances[run.trial].goal(), &orders);
        assert!(found.front.iter().map(|member| member.values).eq(exact));
        assert!(
            found.seconds > 0.0 && run.platform.version == env!("CARGO_PKG_VERSION") && !run.platform.cpu.is_empty()
        );
    }
}

#[test]
fn a_solve_and_its_waiting_client_outlive_the_coordinator_and_then_the_worker() {
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    cluster.generate("line.json", "plant", [30, 5, 40]);
    let mut worker = cluster.worker(1);
    let mut waiter =
        Process::spawn(&mut cluster.command(&["submit", "line.json", "--seconds", "3600", "--wait", "--json"]));
    eventually("the submission", || waiter.log().contains("Waiting").then_some(()));
    let client = cluster.client();
    let before =
        eventually("a front", || Some(block_on(client.front(1, 0)).unwrap()).filter(|front| !front.members.is_empty()));

    let move_on = |cluster: &Cluster| {
        let made = cluster.status(1)["evaluations"].clone();
        cluster.until(1, "more evaluations", |status| status["evaluations"] != made);
    };
    cluster.restart();
    move_on(&cluster);
    worker.kill();
    let _heir = cluster.worker(1);
    eventually("the lease to lapse", || (cluster.metric("leases_lost_total") > 0).then_some(()));
    move_on(&cluster);

    block_on(client.cancel(1)).unwrap();
    crate::plain::assert_true_front(&cluster, "line.json", &serde_json::from_str(&waiter.output()).unwrap());
    let after = block_on(client.front(1, 0)).unwrap().members;
    assert!(before.members.iter().all(|old| after.iter().any(|new| new.mean <= old.mean && new.std <= old.std)));
    let history = block_on(client.history(1)).unwrap();
    assert!(history.len() >= 2 && history.is_sorted_by(|a, b| a.seconds < b.seconds && a.means[0] >= b.means[0]));
    assert_eq!(history[history.len() - 1].means, after.iter().map(|member| member.mean).collect::<Vec<_>>());
}

#[test]
fn a_signal_makes_a_worker_hand_its_work_back() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let client = cluster.client();
    let lone = block_on(client.submit("", "", Solve::new(small(1), Budget::Seconds(3600.0)))).unwrap();
    let batch = block_on(client.submit_batch("", "", &[trial(small(1), 1, Budget::Seconds(3600.0))])).unwrap();
    for signal in ["TERM", "HUP", "USR1", "USR2"] {
        let made = cluster.status(lone)["evaluations"].clone();
        // The tests themselves may run under `nohup`.
        let Some(mut env) = program("env") else { return };
        env.args(["--default-signal=HUP", env!("CARGO_BIN_EXE_mombo"), "worker", "--threads", "2"]);
        let mut worker = Process::spawn(env.args(["--coordinator", &cluster.address()]));
        cluster.until(lone, "a report", |status| status["evaluations"] != made);
        assert_eq!(cluster.status(batch)["state"], "running");
        worker.signal(signal);
        assert!(worker.wait().success());
        assert!([lone, batch].iter().all(|&id| cluster.status(id)["state"] == "queued"));
    }
    assert_eq!(cluster.metric("leases_lost_total"), 0);
}

#[test]
fn a_worker_under_nohup_outlives_its_terminal() {
    let Some(mut nohup) = program("nohup") else { return };
    let cluster = Cluster::start(&[]);
    let worker =
        Process::spawn(nohup.args([env!("CARGO_BIN_EXE_mombo"), "worker", "--coordinator", &cluster.address()]));
    eventually("the worker", || (cluster.metric("workers") == 1).then_some(()));
    worker.signal("HUP");
    let id = block_on(cluster.client().submit("", "", Solve::new(small(1), Budget::Evaluations(100)))).unwrap();
    assert_eq!(cluster.until_ended(id)["state"], "done");
    assert!(!worker.log().contains("handing work back"));
}

#[test]
fn a_worker_delivers_what_it_finished_while_the_coordinator_was_stopped() {
    let mut cluster = Cluster::start(&["--lease-seconds", "600"]);
    let worker = cluster.worker(1);
    let id = block_on(cluster.client().submit_batch("", "", &[trial(small(1), 1, Budget::Seconds(1.0))])).unwrap();
    eventually("the fetch", || (cluster.metric("instances_sent_total") == 1).then_some(()));
    cluster.coordinator.signal("TERM");
    assert!(cluster.coordinator.wait().success());
    std::thread::sleep(std::time::Duration::from_millis(1500));
    cluster.restart();
    // The lease is far too long to have lapsed, so this is the first attempt's result.
    assert!(all_runs(&cluster, id)[0].outcome.as_ref().unwrap().seconds >= 1.0, "{}", worker.log());
}

#[test]
fn a_second_coordinator_on_the_same_state_is_refused() {
    let cluster = Cluster::start(&[]);
    let second = mombo()
        .args(["coordinator", "--listen", "127.0.0.1:0", "--state"])
        .arg(cluster.path("state"))
        .output()
        .unwrap();
    assert_eq!(second.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&second.stderr).contains("is in use by another coordinator"));
    assert_eq!(json(&mut cluster.command(&["status", "--json"]))["queued"], 0);
}

#[test]
fn a_full_disk_gives_an_error_and_corrupts_nothing() {
    // A limit on the size of its files stands in for the disk: writes past it fail.
    let mut launcher = Command::new("sh");
    launcher.args(["-c", r#"trap "" XFSZ; ulimit -f 600; exec "$0" "$@""#, env!("CARGO_BIN_EXE_mombo")]);
    launcher.env_remove("MOMBO_TOKEN");
    let mut cluster = Cluster::start_by(launcher, &[]);
    let client = cluster.client();
    let large = Suite::Paper.instance(100, 20, 200, 1).unwrap().with_listing();
    let refused = block_on(client.submit("", "", Solve::new(Source::of(&large), Budget::Seconds(1.0)))).unwrap_err();
    assert_eq!(refused.code(), Code::ResourceExhausted, "{refused}");

    let id = block_on(client.submit_batch("", "", &[trial(small(1), 60, Budget::Evaluations(100))])).unwrap();
    let _worker = cluster.worker(1);
    eventually("the disk to fill", || (cluster.metric("state_unwritable") == 1).then_some(()));
    let status = cluster.status(id);
    assert!(status["batch"]["done"].as_u64().unwrap() < 60, "reads go on: {status}");

    cluster.restart();
    let runs = all_runs(&cluster, id);
    assert!(runs.len() == 60 && runs.iter().all(|run| run.outcome.is_ok()));
    assert_eq!(block_on(client.submissions(10)).unwrap().len(), 1);
}
