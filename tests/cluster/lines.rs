//! General lines and other goals, from the submission to the stored state.

use mombo::Budget;
use mombo_model::{Instance, Order, Suite};
use mombo_proto::{Solve, Source, Trial, v1};
use serde_json::Value;

use crate::harness::{Cluster, block_on};
use crate::plain::all_runs;
use crate::support::{json, mombo, stdout};

fn suite(name: &str) -> Suite {
    name.parse().unwrap()
}

/// Holds members against the model's own timetables: the makespan's figures, and the mean weighted tardiness.
#[track_caller]
fn assert_on_time_front(instance: &Instance, members: &[v1::Member]) {
    let prepared = mombo_plan::Prepared::new(instance.clone(), mombo::Kernel::detect());
    assert!(!members.is_empty());
    for member in members {
        let order = Order::from_numbers(member.sequence.iter().map(|&job| job.into()), member.sequence.len()).unwrap();
        let spans = instance.searched().makespans(&order);
        let mean = spans.iter().sum::<f64>() / spans.len() as f64;
        let std = (spans.iter().map(|span| (span - mean).powi(2)).sum::<f64>() / (spans.len() - 1) as f64).sqrt();
        let tardiness = prepared.exact(&[order.into()])[0].values.first;
        let pairs = [(member.mean, mean), (member.std, std), (member.values[0], tardiness), (member.values[1], mean)];
        assert!(pairs.iter().all(|(told, truth)| (told - truth).abs() <= 1e-9 * mean), "{pairs:?}");
    }
    assert!(members.is_sorted_by(|a, b| a.values[0] < b.values[0] && a.values[1] > b.values[1]));
}

#[test]
fn a_factory_is_solved_under_its_goal_and_its_front_outlives_a_restart() {
    let mut cluster = Cluster::start(&[]);
    let workers = [cluster.worker(1), cluster.worker(1)];
    let (client, instance) = (cluster.client(), suite("factory").instance(25, 4, 32, 3).unwrap());
    let mut solve = Solve::new(Source::suite(suite("factory"), 25, 4, 32, 3), Budget::Seconds(600.0));
    solve.migration.interval_seconds = 0.05;
    let id = block_on(client.submit("", "", solve)).unwrap();
    let status = cluster.until(id, "a migrant", |status| status["solve"]["migrants_accepted"] != 0);
    assert_eq!(status["solve"]["goal"], serde_json::json!(["mean:tardiness", "mean:makespan"]));
    block_on(client.cancel(id)).unwrap();
    assert_eq!(cluster.metric("false_reports_total"), 0);
    let before = block_on(client.front(id, 0)).unwrap();
    assert_on_time_front(&instance, &before.members);

    drop(workers);
    cluster.restart();
    assert_eq!(block_on(client.front(id, 0)).unwrap(), before);
    let last = block_on(client.history(id)).unwrap().pop().unwrap();
    assert!(
        last.means.is_empty() && last.first_values.iter().eq(before.members.iter().map(|member| &member.values[0]))
    );
    let watched = stdout(&mut cluster.command(&["front", "1", "--watch"]));
    assert!(watched.contains("best mean:tardiness ") && watched.contains("best mean:makespan "), "{watched}");
    let result = json(&mut cluster.command(&["front", "1", "--json"]));
    assert_eq!((&result["format"], &result["instance_hash"]), (&2.into(), &instance.hash().into()));
}

#[test]
fn runs_on_a_line_carry_the_goals_values() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    let source = Source::suite(suite("due"), 15, 3, 32, 1);
    let trial = Trial { seeds: vec![1, 2, 3], snapshots: vec![1.0], ..Trial::new(source, Budget::Evaluations(2000)) };
    let id = block_on(cluster.client().submit_batch("", "", &[trial])).unwrap();
    for run in all_runs(&cluster, id) {
        let found = run.outcome.unwrap();
        assert!(found.front.iter().map(|member| member.values).eq(found.snapshots[0].points.iter().copied()));
    }
    let merged = block_on(cluster.client().front(id, 0)).unwrap();
    assert_on_time_front(&suite("due").instance(15, 3, 32, 1).unwrap(), &merged.members);
}

#[test]
fn a_file_with_rules_gives_what_solve_gives_under_any_goal() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    cluster.generate("line.json", "due", [10, 3, 32]);
    for (goal, criteria) in [("p90:flowtime", 1), ("cvar80:tardiness,mean:changeover", 2)] {
        let flags = ["line.json", "--goal", goal, "--evaluations", "2000", "--islands", "1", "--first", "3", "--json"];
        let remote = json(cluster.command(&["submit", "--wait"]).args(flags));
        let local = json(mombo().current_dir(cluster.path("")).arg("solve").args(flags));
        for key in ["instance_hash", "goal", "recipe", "front", "jobs", "rules"] {
            assert!(remote[key] == local[key] && local[key] != Value::Null, "{key} under {goal}");
        }
        let newest = block_on(cluster.client().submissions(1)).unwrap()[0].id;
        assert_eq!(block_on(cluster.client().front(newest, 0)).unwrap().members[0].values.len(), criteria);
    }
}
