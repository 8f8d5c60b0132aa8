//! Workers of the first release, which know the paper's shop alone and cannot be told an aim.

use mombo::{Budget, Suite};
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::{Solve, Source, Trial, v1};
use mombo_search::Aim;

use crate::fake_worker::FakeWorker;
use crate::harness::{Cluster, block_on};
use crate::plain::{all_runs, small};

/// What that release sends in its hello.
const PROBE: &str = "57a8cabff41b64476b49a99fd6280a5f06d706181a3cf368f4041b143efb75ca";
const BUDGET: Budget = Budget::Evaluations(200);

fn attach(cluster: &Cluster, threads: u32) -> FakeWorker {
    let hello = v1::Hello {
        oldest_protocol: 1,
        newest_protocol: 1,
        probe: PROBE.into(),
        session: 1,
        threads,
        ..Default::default()
    };
    assert_eq!(hello.probe, FakeWorker::hello(1).probe, "a coordinator of that release would refuse today's workers");
    block_on(FakeWorker::attach(&cluster.access(), hello)).unwrap()
}

#[test]
fn it_is_given_only_the_runs_that_it_would_do_as_asked() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let listed = Source::of(&Suite::Plant.instance(20, 5, 64, 1).unwrap().with_listing());
    let general = Source::suite(Suite::Changeover, 20, 5, 64, 1);
    // Each run's seed is its row. It aims at fresh scenarios exactly when it draws them, and only mombo-plus minds.
    let rows = [
        (&small(1), "mombo-plus", Aim::Fresh, Some("mombo-plus")),
        (&small(1), "mombo-plus", Aim::Searched, Some("mombo-plus:without=horizon")),
        (&small(1), "mombo-plus:without=beam", Aim::Searched, None),
        (&listed, "mombo-plus", Aim::Fresh, None),
        (&general, "nsga2", Aim::Searched, None),
        (&small(1), "by-family", Aim::Searched, None),
        (&listed, "mombo-plus:without=beam", Aim::Searched, Some("mombo-plus:without=beam")),
        (&small(1), "nsga2", Aim::Searched, Some("nsga2")),
    ];
    let trials: Vec<_> = (0..)
        .zip(&rows)
        .map(|(seed, &(source, algorithm, aim, _))| Trial {
            algorithms: vec![algorithm.parse().unwrap()],
            seeds: vec![seed],
            aim: Some(aim),
            ..Trial::new(source.clone(), BUDGET)
        })
        .collect();
    let id = block_on(cluster.client().submit_batch("", "", &trials)).unwrap();
    let mut old = attach(&cluster, 16);
    for (seed, algorithm) in (0..).zip(&rows).filter_map(|(seed, row)| Some((seed, row.3?))) {
        let task =
            block_on(old.until(|heard| if let Heard::Assignment(task) = heard { Some(task) } else { None })).unwrap();
        assert_eq!((task.seed, task.algorithm.as_str()), (seed, algorithm));
    }
    assert_eq!(cluster.metric("queued_tasks"), 4);
    drop(old);
    let _worker = cluster.worker(2);
    assert!(all_runs(&cluster, id).iter().all(|run| run.outcome.is_ok()));
}

#[test]
fn a_solve_that_only_a_newer_worker_can_take_says_so() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let _old = attach(&cluster, 2);
    let line = Source::suite(Suite::Due, 10, 3, 32, 1);
    let id = block_on(cluster.client().submit("", "", Solve::new(line, BUDGET))).unwrap();
    let status = cluster.until(id, "the reason", |status| status["waiting"] != "no worker is attached");
    assert!(status["state"] == "queued" && status["waiting"].as_str().unwrap().contains("the coordinator's version"));
    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(id)["state"], "done");
}
