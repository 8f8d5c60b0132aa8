//! A solve, from `submit` to `delete`.

use std::fs;

use serde_json::Value;

use crate::harness::{Cluster, Process};
use crate::plain::assert_true_front;
use crate::support::{json, refusal, stdout};

fn cluster() -> Cluster {
    let cluster = Cluster::start(&[]);
    cluster.generate("line.json", "plant", [30, 5, 40]);
    cluster
}

#[test]
fn two_workers_solve_one_instance_and_members_pass_between_them() {
    let cluster = cluster();
    let _workers = [cluster.worker(1), cluster.worker(1)];
    for topology in ["ring", "all-to-all"] {
        let id =
            cluster.submit(&["line.json", "--seconds", "600", "--topology", topology, "--migration-interval", "0.05"]);
        let status = cluster.until(id, "a migrant", |status| status["solve"]["migrants_accepted"] != 0);
        assert_eq!((&status["state"], &status["solve"]["islands"]), (&"running".into(), &2.into()));
        assert!(cluster.metric(&format!("front_size{{submission=\"{id}\"}}")) > 0);
        stdout(&mut cluster.command(&["cancel", &id.to_string()]));

        let result = json(&mut cluster.command(&["front", &id.to_string(), "--json"]));
        assert_true_front(&cluster, "line.json", &result);
        assert_eq!((&result["stopped"], &result["islands"]), (&"cancelled".into(), &2.into()));
    }
    assert!(cluster.metric("migrants_sent_total") >= cluster.metric("migrants_accepted_total").max(2));
    assert_eq!(cluster.metric("instances_sent_total"), 2, "the instance reaches each worker once");
}

#[test]
fn the_islands_of_one_worker_exchange_members_and_spend_the_budget_exactly_once() {
    let cluster = cluster();
    let _worker = cluster.worker(8);
    let id = cluster.submit(&["line.json", "--seconds", "600", "--migration-interval", "0.05"]);
    let solve = cluster.until(id, "a migrant", |status| status["solve"]["migrants_accepted"] != 0)["solve"].take();
    assert!(solve["islands"] == 8 && solve["migrants_sent"].as_u64() >= solve["migrants_accepted"].as_u64(), "{solve}");
    stdout(&mut cluster.command(&["cancel", "1"]));

    let flags = ["--algorithm", "random", "--evaluations", "400000", "--migrants", "0", "--wait", "--json"];
    let result = json(cluster.command(&["submit", "line.json"]).args(flags));
    assert_true_front(&cluster, "line.json", &result);
    assert_eq!(result["evaluations"], 400_000);
}

#[test]
fn rounded_times_and_searches_that_end_by_themselves_give_true_fronts() {
    let cluster = cluster();
    let _worker = cluster.worker(2);
    let rows: String =
        (1..=14).map(|job| format!("J{job},{},{}.37,{}\n", job % 5 + 1, job * 7 % 11, job % 3 + 2)).collect();
    fs::write(cluster.path("table.csv"), format!("job,Mix,Bake,Pack\n{rows}")).unwrap();
    let spread = ["table.csv", "--spread", "0.3", "--scenarios", "50", "--save-instance", "drawn.json"];
    for (flags, stopped) in [
        (["--seconds", "0.2"], "budget"),
        (["--seconds", "0.000000001"], "budget"),
        (["--evaluations", "1"], "budget"),
        (["--algorithm=neh", "--seconds=600"], "finished"),
    ] {
        let result = json(cluster.command(&["submit", "--wait", "--json"]).args(spread).args(flags));
        assert_true_front(&cluster, "drawn.json", &result);
        assert_eq!((&result["stopped"], &result["job_names"][13]), (&stopped.into(), &"J14".into()), "{flags:?}");
    }
    assert_eq!(cluster.metric("false_reports_total"), 0);
}

#[test]
fn a_solve_waits_for_a_worker_is_watched_extended_and_deleted() {
    let cluster = cluster();
    let id = cluster.submit(&["line.json", "--seconds", "0.3"]);
    assert_eq!(cluster.status(id)["state"], "queued");
    assert_eq!(cluster.metric("queued_tasks"), 1);
    let early = cluster.command(&["front", "1"]).output().unwrap();
    assert!(String::from_utf8_lossy(&early.stderr).contains("is queued, and has no front"));

    let mut watcher = Process::spawn(&mut cluster.command(&["front", "1", "--watch", "--json"]));
    let _worker = cluster.worker(1);
    let watched: Vec<Value> = watcher.output().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(watcher.wait().success() && watched.len() >= 2);
    watched.iter().for_each(|front| assert_true_front(&cluster, "line.json", front));
    assert_eq!(watched[watched.len() - 1], json(&mut cluster.command(&["front", "1", "--json"])));

    let before = cluster.status(id);
    stdout(&mut cluster.command(&["extend", "1", "--evaluations", "5000"]));
    let after = cluster.until_ended(id);
    assert_eq!(after["state"], "done");
    assert!(after["evaluations"].as_u64().unwrap() >= before["evaluations"].as_u64().unwrap() + 5000);

    stdout(&mut cluster.command(&["delete", "1"]));
    assert!(refusal(&mut cluster.command(&["status", "1"])).contains("there is no submission 1"));
    assert_eq!(cluster.submit(&["line.json"]), 2, "an id is never used again");
}

#[test]
fn a_short_solve_passes_a_long_one() {
    let cluster = cluster();
    let _worker = cluster.worker(2);
    let long = cluster.submit(&["line.json", "--seconds", "3600"]);
    cluster.until(long, "a front", |status| status["solve"]["front_size"] != 0);
    let table = stdout(&mut cluster.command(&["submit", "line.json", "--seconds", "0.1", "--wait"]));
    assert!(table.contains("plant-30x5-1"), "{table}");
    cluster.until(long, "the thread to come back", |status| status["running"] == 2);
}

#[test]
fn ctrl_c_while_waiting_gives_the_front_so_far() {
    let cluster = cluster();
    let _worker = cluster.worker(1);
    let mut waiter =
        Process::spawn(&mut cluster.command(&["submit", "line.json", "--seconds", "3600", "--wait", "--json"]));
    crate::harness::eventually("the submission", || waiter.log().contains("Waiting").then_some(()));
    cluster.until(1, "a front", |status| status["solve"]["front_size"] != 0);
    waiter.signal("INT");
    assert_true_front(&cluster, "line.json", &serde_json::from_str(&waiter.output()).unwrap());
    assert!(waiter.wait().success());
    assert_eq!(cluster.status(1)["state"], "cancelled");
}

#[test]
fn status_shows_workers_and_submissions_with_names_as_text() {
    let cluster = cluster();
    let worker = Process::spawn(&mut cluster.command(&["worker", "--threads", "3", "--name", "node\x1b[2J"]));
    let id = cluster.submit(&["line.json", "--evaluations", "3000", "--name", "rye'); --\n\x1b[31m"]);
    cluster.until_ended(id);
    let shown = stdout(&mut cluster.command(&["status"]));
    assert!(shown.starts_with("1 worker, with 0 of 3 threads busy; 0 tasks queued."), "{shown}");
    assert!(shown.contains(r"node\u{1b}[2J") && shown.contains(r"rye'); --\n\u{1b}[31m  done"), "{shown}");
    assert!(!(shown + &cluster.coordinator.log() + &worker.log()).contains('\x1b'));
    assert!(stdout(&mut cluster.command(&["status", "1"])).contains("budget      3,000 evaluations"));

    let (_, overview) = cluster.get("/overview.json", &format!("Bearer {}", cluster.token()));
    let overview: Value = serde_json::from_str(&overview).unwrap();
    assert_eq!((&overview["workers"][0]["threads"], &overview["submissions"][0]["state"]), (&3.into(), &"done".into()));
    assert!(overview["submissions"][0]["front"][0][0].as_f64().unwrap() > 0.0);
}

#[test]
fn status_says_whether_more_time_or_workers_would_help() {
    let cluster = cluster();
    let _worker = cluster.worker(1);
    cluster.generate("tiny.json", "plant", [5, 3, 32]);
    let solved = cluster.submit(&["tiny.json", "--seconds", "600"]);
    cluster.until_ended(solved);
    let shown = stdout(&mut cluster.command(&["status", &solved.to_string()]));
    assert!(
        shown.contains("An extension is unlikely to help: its front is proved to be the best on the 32"),
        "{shown}"
    );
    assert!(stdout(&mut cluster.command(&["status"])).contains("unlikely    unlikely"));

    let capped = cluster.submit(&["line.json", "--seconds", "600", "--islands", "1"]);
    let status = cluster.until(capped, "a figure", |status| status["solve"]["prospect"]["gain"].is_number());
    let prospect = &status["solve"]["prospect"];
    assert!(prospect["more_workers"] == "unlikely" && prospect["work_share"].as_f64().unwrap() >= 0.5, "{prospect}");
    assert!(prospect["time_finding"].as_str().unwrap().contains("% of its work improved its front by"), "{prospect}");
}
