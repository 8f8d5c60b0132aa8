//! Workers whose word cannot be taken.

use mombo::{Budget, Kernel, Order, Suite};
use mombo_plan::Prepared;
use mombo_proto::v1::from_worker::Message as Said;
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::{Solve, Source, v1};
use mombo_search::Aim;
use tonic::Code;

use crate::fake_worker::FakeWorker;
use crate::harness::{Cluster, block_on};
use crate::plain::{all_runs, small, trial};

/// The order of the rows of `small(1)`, with its true figures.
fn true_member() -> v1::Member {
    let problem = Prepared::new(Suite::Plant.instance(20, 5, 64, 1).unwrap(), Kernel::detect()).problem(Aim::Searched);
    let price = problem.repricer().price(&Order::rows(20)).unwrap();
    v1::Member { sequence: (1..=20).collect(), mean: price.first, std: price.second, ..Default::default() }
}

fn report(lease: u64, stage: v1::Stage, member: v1::Member) -> Said {
    Said::Report(v1::Report {
        lease,
        stage: stage.into(),
        evaluations: 10,
        archive: vec![member],
        ..Default::default()
    })
}

#[test]
fn a_false_report_is_refused_and_the_work_goes_to_another() {
    let cluster = Cluster::start(&[]);
    let (client, truth) = (cluster.client(), true_member());
    let lies = [
        v1::Member { mean: truth.mean - 0.001, ..truth.clone() },
        v1::Member { std: 0.0, ..truth.clone() },
        v1::Member { mean: f64::NAN, ..truth.clone() },
        v1::Member { sequence: vec![1; 20], ..truth.clone() },
        v1::Member { sequence: (1..=19).collect(), ..truth.clone() },
    ];
    let refuse_all = |stage| {
        for (session, lie) in (1..).zip(lies.clone()) {
            let status = block_on(async {
                let mut liar = FakeWorker::attach(&cluster.access(), FakeWorker::hello(session)).await.unwrap();
                let lease = liar.lease().await;
                liar.say(report(lease, stage, lie));
                liar.until(|_| None::<()>).await.unwrap_err()
            });
            assert!(status.code() == Code::InvalidArgument && status.message().contains("is false"), "{status}");
        }
    };
    let lone = block_on(client.submit("", "", Solve::new(small(1), Budget::Seconds(1.0)))).unwrap();
    refuse_all(v1::Stage::Searching);
    assert_eq!(block_on(client.front(lone, 0)).unwrap().members, []);
    assert_eq!(block_on(client.cancel(lone)).unwrap().evaluations, 0);

    let batch = block_on(client.submit_batch("", "", &[trial(small(1), 1, Budget::Evaluations(2000))])).unwrap();
    refuse_all(v1::Stage::Spent);
    assert_eq!(cluster.metric("false_reports_total"), 10);
    let _honest = cluster.worker(1);
    assert!(all_runs(&cluster, batch)[0].outcome.as_ref().unwrap().evaluations >= 2000);
}

#[test]
fn an_order_that_ignores_the_pinned_jobs_is_refused() {
    let cluster = Cluster::start(&[]);
    let pinned = Suite::Plant.instance(20, 5, 64, 1).unwrap().with_first(vec![7]).unwrap();
    block_on(async {
        cluster.client().submit("", "", Solve::new(Source::of(&pinned), Budget::Seconds(1.0))).await.unwrap();
        let mut liar = FakeWorker::attach(&cluster.access(), FakeWorker::hello(1)).await.unwrap();
        let lease = liar.lease().await;
        liar.say(report(lease, v1::Stage::Searching, true_member()));
        assert_eq!(liar.until(|_| None::<()>).await.unwrap_err().code(), Code::InvalidArgument);
    });
}

#[test]
fn a_repeated_report_counts_once_and_anothers_lease_not_at_all() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let client = cluster.client();
    block_on(async {
        let id = client.submit_batch("", "", &[trial(small(1), 1, Budget::Seconds(1.0))]).await.unwrap();
        let mut holder = FakeWorker::attach(&cluster.access(), FakeWorker::hello(1)).await.unwrap();
        let lease = holder.lease().await;
        let mut other = FakeWorker::attach(&cluster.access(), FakeWorker::hello(2)).await.unwrap();
        let deliver = async |worker: &mut FakeWorker| {
            worker.say(report(lease, v1::Stage::Spent, true_member()));
            worker.until(|heard| (heard == Heard::Release(lease)).then_some(())).await.unwrap();
            client.submission(id).await.unwrap().evaluations
        };
        assert_eq!([deliver(&mut other).await, deliver(&mut holder).await, deliver(&mut holder).await], [0, 10, 10]);
    });
}

#[test]
fn a_run_that_keeps_failing_ends_as_failed_with_its_reason() {
    let cluster = Cluster::start(&["--lease-seconds", "600"]);
    let id = block_on(cluster.client().submit_batch("", "", &[trial(small(1), 1, Budget::Seconds(1.0))])).unwrap();
    let mut broken = block_on(FakeWorker::attach(&cluster.access(), FakeWorker::hello(1))).unwrap();
    for _ in 0..3 {
        let (lease, stage) = (block_on(broken.lease()), v1::Stage::Failed.into());
        broken.say(Said::Report(v1::Report { lease, stage, failure: "out of memory".into(), ..Default::default() }));
    }
    assert_eq!(all_runs(&cluster, id)[0].outcome, Err("out of memory".into()));
    assert_eq!(cluster.status(id)["failure"], "1 of 1 runs failed");
}

#[test]
fn an_incompatible_worker_is_told_so() {
    let cluster = Cluster::start(&[]);
    let newer = v1::Hello { oldest_protocol: 99, newest_protocol: 99, ..FakeWorker::hello(1) };
    let miscounting = v1::Hello { probe: "0".into(), ..FakeWorker::hello(1) };
    for (hello, cause) in [(newer, "speaks protocol 99"), (miscounting, "the same makespans")] {
        let status = block_on(FakeWorker::attach(&cluster.access(), hello)).err().unwrap();
        assert!(status.code() == Code::FailedPrecondition && status.message().contains(cause), "{status}");
    }
}
