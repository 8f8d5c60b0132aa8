//! Workers whose word cannot be taken.

use mombo::{Budget, Kernel, Order, Suite};
use mombo_plan::Prepared;
use mombo_proto::v1::from_worker::Message as Said;
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::{Solve, Source, handshake, v1};
use mombo_search::Aim;
use tonic::Code;

use crate::fake_worker::FakeWorker;
use crate::harness::{Cluster, block_on};
use crate::plain::{all_runs, small, trial};

/// The order of the rows of `small(1)`, with its true figures.
fn true_claim() -> v1::Claim {
    let problem = Prepared::new(Suite::Plant.instance(20, 5, 64, 1).unwrap(), Kernel::detect()).problem(Aim::Searched);
    let price = problem.repricer().price(&mombo::Sequencing::from(Order::rows(20))).unwrap();
    v1::Claim {
        plan: Some((&mombo::Sequencing::from(Order::rows(20))).into()),
        first: price.first,
        second: price.second,
    }
}

fn report(lease: u64, stage: v1::Stage, member: v1::Claim) -> Said {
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
    let (client, truth) = (cluster.client(), true_claim());
    let lies = [
        v1::Claim { first: truth.first - 0.001, ..truth.clone() },
        v1::Claim { second: 0.0, ..truth.clone() },
        v1::Claim { first: f64::NAN, ..truth.clone() },
        v1::Claim { plan: Some(v1::PackedPlan { sequence: [1, 0].repeat(20), ..Default::default() }), ..truth.clone() },
        v1::Claim { plan: Some((&mombo::Sequencing::from(Order::rows(19))).into()), ..truth.clone() },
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
        liar.say(report(lease, v1::Stage::Searching, true_claim()));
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
            worker.say(report(lease, v1::Stage::Spent, true_claim()));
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
fn an_incompatible_worker_and_the_coordinators_log_both_say_what_to_upgrade() {
    let cluster = Cluster::start(&[]);
    let speaking = |protocol| v1::Hello { protocol, ..FakeWorker::hello(1) };
    for (hello, advice) in [
        (speaking(handshake::PROTOCOL - 1), "upgrade the worker"),
        (speaking(handshake::PROTOCOL + 1), "upgrade the coordinator"),
        (v1::Hello { probe: "0".into(), ..FakeWorker::hello(1) }, "run the same build"),
    ] {
        let status = block_on(FakeWorker::attach(&cluster.access(), hello)).err().unwrap();
        assert!(status.code() == Code::FailedPrecondition && status.message().contains(advice), "{status}");
        assert!(cluster.coordinator.log().contains(advice));
    }
    assert_eq!(cluster.metric("workers"), 0);
}
