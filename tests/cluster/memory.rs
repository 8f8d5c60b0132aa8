//! Memory is admitted before it is taken.

use std::fs;

use mombo::{Budget, Goal, Kernel, Suite};
use mombo_plan::Prepared;
use mombo_proto::{Solve, Source};
use mombo_search::Member;
use tonic::Code;

use crate::costly::{line, with_failures, with_uncertain_changeovers};
use crate::harness::{Cluster, Process, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::support::{json, stdout};
use crate::usage::{assert_stayed_under, cpu_ticks};

fn drawn(scenarios: usize) -> Source {
    Source::suite(Suite::Paper, 100, 20, scenarios, 1)
}

#[test]
fn an_oversized_solve_is_refused_or_waits_and_an_innocent_batch_loses_nothing() {
    let cluster = Cluster::start(&["--memory-mib", "400"]);
    let client = cluster.client();
    let worker = |mib| Process::spawn(&mut cluster.command(&["worker", "--threads", "3", "--memory-mib", mib]));
    let little = worker("150");
    eventually("the worker", || (cluster.metric("workers") == 1).then_some(()));

    let refused = block_on(client.submit(
        "",
        "",
        Solve::new(Source::suite(Suite::Paper, 1000, 500, 300, 1), Budget::Seconds(1.0)),
    ))
    .unwrap_err();
    assert!(refused.code() == Code::ResourceExhausted && refused.message().contains("of memory in the coordinator"));
    let large = block_on(client.submit("", "", Solve::new(drawn(5000), Budget::Evaluations(50)))).unwrap();
    let batch = block_on(client.submit_batch("", "", &[trial(small(1), 8, Budget::Evaluations(500))])).unwrap();
    assert!(all_runs(&cluster, batch).iter().all(|run| run.outcome.is_ok()));
    let shown = stdout(&mut cluster.command(&["status"]));
    let needed = shown.split_once(&format!("Submission {large} waits: no attached worker has the ")).unwrap().1;
    let advice = stdout(&mut cluster.command(&["status", &large.to_string()]));
    assert!(
        advice.contains("it has no front yet.\nA worker would help, since it waits for one. A worker needs"),
        "{advice}"
    );

    // A worker of just the size that is asked for takes it, and keeps within that.
    let needed = needed.split_once(" MiB of memory").unwrap().0;
    let ample = worker(needed);
    let status = cluster.until_ended(large);
    assert_eq!((&status["state"], &status["solve"]["islands"]), (&"done".into(), &1.into()));
    assert_eq!(cluster.metric("leases_lost_total"), 0);
    assert_stayed_under(&little, 150);
    assert_stayed_under(&ample, needed.parse().unwrap());
    assert_stayed_under(&cluster.coordinator, 400);
}

#[test]
fn a_coordinator_checks_and_reports_an_instance_that_it_could_not_hold() {
    let cluster = Cluster::start(&["--memory-mib", "150"]);
    let _worker = cluster.worker(1);
    // Its times alone take 160 MB. They are rounded to ticks in the search, and its last piece is one scenario.
    let instance = Suite::Plant.instance(100, 20, 35 * 288 + 1, 1).unwrap();
    let client = cluster.client();
    let id = block_on(client.submit("", "", Solve::new(Source::of(&instance), Budget::Evaluations(50)))).unwrap();
    assert_eq!(cluster.until_ended(id)["state"], "done");
    let result = json(&mut cluster.command(&["front", "1", "--json"]));
    assert_stayed_under(&cluster.coordinator, 150);

    let whole = Prepared::new(instance, Kernel::detect());
    assert_eq!(result["instance_hash"], whole.hash());
    for member in block_on(client.front(id, 0)).unwrap().members {
        let figures = [member.mean, member.std].into();
        assert_eq!(whole.searched().values(Goal::STEADY, &[Member::try_from(member).unwrap().order]), [figures]);
    }
}

#[test]
fn a_general_line_in_pieces_takes_no_rounded_figure_for_a_false_one() {
    let cluster = Cluster::start(&["--memory-mib", "150"]);
    let _worker = cluster.worker(1);
    let line = Source::suite(Suite::Factory, 30, 5, 6000, 1);
    let id = block_on(cluster.client().submit("", "", Solve::new(line, Budget::Evaluations(20)))).unwrap();
    assert_eq!(cluster.until_ended(id)["state"], "done");
    assert_eq!(cluster.metric("false_reports_total"), 0);
    assert_stayed_under(&cluster.coordinator, 150);
}

/// Submits `instance` as a file, and does not wait for it.
fn submit(cluster: &Cluster, instance: &serde_json::Value, flags: &str) {
    let path = cluster.path("line.json");
    fs::write(&path, instance.to_string()).unwrap();
    stdout(cluster.command(&["submit", path.to_str().unwrap()]).args(flags.split(' ')));
}

#[test]
fn reports_that_are_asked_for_at_once_keep_to_the_coordinators_memory() {
    let cluster = Cluster::start(&["--memory-mib", "200"]);
    let _worker = cluster.worker(1);
    submit(&cluster, &with_uncertain_changeovers(line(100, 5, 2)), "--evaluations 100");
    for jobs in 100..105 {
        submit(&cluster, &with_failures(line(jobs, 3, 1), 600.0), "--evaluations 2000");
    }
    (1..=6).for_each(|id| assert_eq!(cluster.until_ended(id)["state"], "done"));

    let ask = |id: u64| {
        let report = cluster.path(&format!("{id}.html"));
        Process::spawn(&mut cluster.command(&["front", &id.to_string(), "--report", report.to_str().unwrap()]))
    };
    let mut clients: Vec<_> = (1..=6).map(ask).collect();
    assert!(clients.iter_mut().all(|client| client.wait().success()));
    assert_stayed_under(&cluster.coordinator, 200);
}

#[test]
fn a_sample_that_mombo_chose_shrinks_to_fit_a_worker_that_comes_later() {
    let cluster = Cluster::start(&[]);
    submit(&cluster, &with_failures(line(500, 20, 15), 6000.0), "--evaluations 10");
    let chosen = json(&mut cluster.command(&["status", "1", "--json"]))["solve"]["scenarios"].as_u64().unwrap();

    let worker = Process::spawn(&mut cluster.command(&["worker", "--threads", "1", "--memory-mib", "256"]));
    let status = cluster.until_ended(1);
    assert!(status["state"] == "done" && status["solve"]["scenarios"].as_u64().unwrap() < chosen, "{status}");
    assert_stayed_under(&worker, 256);
}

#[test]
fn a_worker_stops_drawing_when_its_solve_is_cancelled() {
    let cluster = Cluster::start(&[]);
    let worker = cluster.worker(1);
    let Some(idle) = cpu_ticks(&worker) else { return };
    // 450 million failures, which take many seconds to draw.
    submit(&cluster, &with_failures(line(30, 5, 10), 0.04), "--seconds 60 --scenarios 600");
    eventually("the drawing", || cpu_ticks(&worker).filter(|&ticks| ticks > idle + 30));
    stdout(&mut cluster.command(&["cancel", "1"]));
    let cancelled = cpu_ticks(&worker).unwrap();

    let rested = eventually("the worker to rest", || {
        let before = cpu_ticks(&worker);
        std::thread::sleep(std::time::Duration::from_millis(500));
        before.filter(|_| cpu_ticks(&worker) == before)
    });
    assert!(rested - cancelled < 100, "{} ticks", rested - cancelled);
}
