//! The gRPC calls, their limits and their status codes.

use mombo::{Budget, Suite};
use mombo_formats::release::{COMMIT, VERSION};
use mombo_proto::v1::coordinator_client::CoordinatorClient;
use mombo_proto::v1::instance::Source as Wire;
use mombo_proto::v1::submit_request::Work;
use mombo_proto::{AuthorizedChannel, Solve, v1};
use tonic::Code;

use crate::harness::{Cluster, block_on, eventually};
use crate::plain::{all_runs, small, trial};
use crate::support::{json, mombo, refusal, stdout};

fn stub(cluster: &Cluster) -> CoordinatorClient<AuthorizedChannel> {
    CoordinatorClient::new(block_on(cluster.access().dial()).unwrap())
}

fn request(work: Work) -> v1::SubmitRequest {
    v1::SubmitRequest { work: Some(work), ..Default::default() }
}

fn solve_of(source: Wire) -> v1::Solve {
    let budget = Some(Budget::Evaluations(500).into());
    v1::Solve { instance: Some(v1::Instance { source: Some(source) }), budget, ..Default::default() }
}

#[test]
fn one_request_key_makes_one_submission_even_across_a_restart() {
    let mut cluster = Cluster::start(&[]);
    let client = cluster.client();
    let submit = |runs| block_on(client.submit_batch("", "key", &[trial(small(1), runs, Budget::Seconds(1.0))]));
    let id = submit(3).unwrap();
    cluster.restart();
    assert_eq!(submit(3).unwrap(), id);
    let taken = submit(4).unwrap_err();
    assert_eq!((taken.code(), mombo_proto::holder_of_key(&taken)), (Code::AlreadyExists, Some(id)));
    assert_eq!(cluster.metric("queued_tasks"), 3);
    block_on(client.delete(id)).unwrap();
    assert_eq!(submit(4).unwrap(), id + 1);
}

#[test]
fn an_instance_above_four_mebibytes_goes_through_and_an_oversized_one_is_refused() {
    let cluster = Cluster::start(&["--max-message-mib", "5"]);
    let _worker = cluster.worker(2);
    let listed = |scenarios: usize| {
        let times = (0..scenarios * 2000).map(|at| (at * at % 31 + 1) as f64).collect();
        request(Work::Solve(solve_of(Wire::Listed(v1::Listed {
            name: "big".into(),
            sublots: vec![1; 100],
            machines: 20,
            times,
        }))))
    };
    assert_eq!(block_on(stub(&cluster).submit(listed(330))).unwrap_err().code(), Code::OutOfRange);
    let id = block_on(stub(&cluster).submit(listed(300))).unwrap().into_inner().id;
    assert_eq!(cluster.until_ended(id)["state"], "done");
    assert_eq!(cluster.metric("instances_sent_total"), 1);

    let small_limit = Cluster::start(&["--max-message-mib", "1"]);
    small_limit.generate("line.json", "paper", [100, 20, 200]);
    assert!(refusal(&mut small_limit.command(&["submit", "line.json"])).contains("--max-message-mib"));
}

#[test]
fn a_wrong_request_is_refused_with_its_cause() {
    let cluster = Cluster::start(&[]);
    let good = v1::Solve::from(Solve::new(small(1), Budget::Seconds(1.0)));
    let listed =
        |times| solve_of(Wire::Listed(v1::Listed { sublots: vec![1, 1], machines: 1, times, ..Default::default() }));
    let generated = |suite: &str, jobs| {
        solve_of(Wire::Generated(v1::Generated { suite: suite.into(), jobs, machines: 5, ..Default::default() }))
    };
    let never = v1::Migration { interval_seconds: Some(f64::NAN), ..Default::default() };
    let solves = [
        (v1::Solve { instance: None, ..good.clone() }, "the instance is missing"),
        (v1::Solve { budget: Some(Budget::Seconds(f64::NAN).into()), ..good.clone() }, "the budget"),
        (v1::Solve { budget: Some(Budget::Evaluations(0).into()), ..good.clone() }, "the budget"),
        (v1::Solve { algorithm: "nsga".into(), ..good.clone() }, "did you mean nsga2"),
        (v1::Solve { migration: Some(never), ..good.clone() }, "cannot exchange"),
        (v1::Solve { aim: 9, ..good.clone() }, "the aim is unknown"),
        (
            v1::Solve { previous: Some(v1::Previous { sequence: vec![0], ..Default::default() }), ..good.clone() },
            "there is no job",
        ),
        (listed(vec![1.0, -2.0]), "job 2, machine 1"),
        (listed(vec![1.0, 2.0, 3.0]), "not whole scenarios"),
        (solve_of(Wire::Json("{\"sublots\": [1".into())), "line 1"),
        (solve_of(Wire::Json(r#"{"sublots": [1], "scenarios": [[[1]]], "frist": [1]}"#.into())), "frist"),
        (generated("plants", 5), "no suite"),
        (generated("plant", u32::MAX), "past the limit"),
    ];
    let good = v1::Trial::from(&trial(small(1), 1, Budget::Seconds(1.0)));
    let batches = [
        (vec![], "0 runs"),
        (vec![good.clone(), v1::Trial { seeds: vec![], ..good.clone() }], "trial 1: there are no seeds"),
        (vec![v1::Trial { snapshots: vec![0.5, 0.2], ..good.clone() }], "snapshots"),
        (vec![v1::Trial { seeds: vec![1; 2000], algorithms: vec![String::new(); 2000], ..good }], "4000000 runs"),
    ];
    let solves = solves.into_iter().map(|(solve, cause)| (Work::Solve(solve), cause));
    let mut stub = stub(&cluster);
    for (work, cause) in solves.chain(batches.map(|(trials, cause)| (Work::Batch(v1::Batch { trials }), cause))) {
        let status = block_on(stub.submit(request(work))).unwrap_err();
        assert!(status.code() == Code::InvalidArgument && status.message().contains(cause), "{cause}: {status}");
    }
    for id in [0, 1, u64::MAX] {
        assert_eq!(
            block_on(stub.cancel(v1::SubmissionId { id, uid: String::new() })).unwrap_err().code(),
            Code::NotFound
        );
        assert_eq!(
            block_on(stub.delete(v1::SubmissionId { id, uid: String::new() })).unwrap_err().code(),
            Code::NotFound
        );
    }
}

#[test]
fn submissions_and_runs_come_in_pages_and_a_trial_has_a_merged_front() {
    let cluster = Cluster::start(&[]);
    let (client, mut stub, _worker) = (cluster.client(), stub(&cluster), cluster.worker(2));
    let trials = [1, 2].map(|seed| trial(small(seed), 3, Budget::Evaluations(2000)));
    let ids: Vec<u64> = (0..5).map(|_| block_on(client.submit_batch("", "", &trials)).unwrap()).collect();
    let (mut pages, mut page_token) = (Vec::new(), String::new());
    while pages.is_empty() || !page_token.is_empty() {
        let page = block_on(stub.list_submissions(v1::ListSubmissionsRequest { page_size: 2, page_token })).unwrap();
        pages.push(page.get_ref().submissions.iter().map(|submission| submission.id).collect::<Vec<_>>());
        page_token = page.into_inner().next_page_token;
    }
    assert_eq!(pages, [vec![5, 4], vec![3, 2], vec![1]]);

    let runs = all_runs(&cluster, ids[0]);
    let mut page = |skip| {
        block_on(stub.list_runs(v1::ListRunsRequest { id: 1, skip, page_size: 4, uid: String::new() }))
            .unwrap()
            .into_inner()
    };
    assert_eq!([0, 4].map(&mut page).map(|page| (page.runs.len(), page.last)), [(4, false), (2, true)]);

    let fronts = runs.into_iter().filter(|run| run.trial == 1).flat_map(|run| run.outcome.unwrap().front);
    let orders: Vec<_> = fronts.map(|member| member.order).collect();
    let points = Suite::Plant.instance(20, 5, 64, 2).unwrap().searched().values(mombo::Goal::STEADY, &orders);
    let mut best: Vec<_> = points.iter().filter(|&&point| !points.iter().any(|other| other.dominates(point))).collect();
    best.sort_by(|a, b| a.total_cmp(b));
    best.dedup();
    let merged = block_on(client.front(1, 1)).unwrap().members;
    assert!(
        merged.iter().map(|member| (member.mean, member.std)).eq(best.iter().map(|point| (point.first, point.second)))
    );
    assert_eq!(block_on(client.front(1, 2)).unwrap_err().code(), Code::InvalidArgument);
    assert_eq!(block_on(client.extend(1, Budget::Seconds(1.0))).unwrap_err().code(), Code::FailedPrecondition);
}

#[test]
fn the_queue_has_a_limit() {
    let cluster = Cluster::start(&[]);
    let client = cluster.client();
    let mut full = trial(small(1), 1000, Budget::Seconds(1.0));
    full.algorithms = vec![Default::default(); 1000];
    let id = block_on(client.submit_batch("", "", &[full])).unwrap();
    let one_more = || block_on(client.submit("", "", Solve::new(small(1), Budget::Seconds(1.0))));
    assert_eq!(one_more().unwrap_err().code(), Code::ResourceExhausted);
    block_on(client.cancel(id)).unwrap();
    one_more().unwrap();
}

#[test]
fn watchers_have_a_limit_and_those_that_never_read_hold_nothing_up() {
    let cluster = Cluster::start(&[]);
    let id = block_on(cluster.client().submit("", "", Solve::new(small(1), Budget::Seconds(0.5)))).unwrap();
    let mut stubs: Vec<_> = (0..4).map(|_| stub(&cluster)).collect();
    let mut watch = |at: usize| {
        block_on(stubs[at % 4].watch_front(v1::SubmissionId { id, uid: String::new() }))
            .map(|fronts| fronts.into_inner())
    };
    let mut stalled: Vec<_> = (0..256).map(|at| watch(at).unwrap()).collect();
    assert_eq!(watch(0).unwrap_err().code(), Code::ResourceExhausted);
    stalled.pop();
    eventually("the seat to come free", || watch(0).ok());

    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(id)["state"], "done");
    let mut last = None;
    while let Some(front) = block_on(stalled[0].message()).unwrap() {
        last = Some(front);
    }
    assert_eq!(last.unwrap(), block_on(cluster.client().front(id, 0)).unwrap());
}

#[test]
fn the_commit_stands_beside_every_version() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let status = json(&mut cluster.command(&["status", "--json"]));
    assert_eq!([&status["commit"], &status["workers"][0]["platform"]["commit"]], [COMMIT; 2]);
    assert_eq!(stdout(&mut cluster.command(&["status"])).matches(COMMIT).count(), 2);
    assert_eq!(cluster.metric(&format!(r#"build_info{{version="{VERSION}",commit="{COMMIT}"}}"#)), 1);

    let study = "study --sizes 5x2 --instances 1 --replications 1 --algorithms neh --evaluations 50";
    stdout(cluster.command(&study.split(' ').collect::<Vec<_>>()).args(["--output", "remote"]));
    stdout(mombo().args(study.split(' ')).arg("--output").arg(cluster.path("local")));
    for directory in ["remote", "local"] {
        let runs = std::fs::read_to_string(cluster.path(directory).join("runs.csv")).unwrap();
        assert!(runs.lines().map(|line| line.rsplit(',').next().unwrap()).eq(["commit", COMMIT]), "{runs}");
    }
}

#[test]
fn a_front_is_proved_once_a_worker_has_tried_every_order() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    for (jobs, is_proved) in [(5, true), (20, false)] {
        cluster.generate("line.json", "due", [jobs, 3, 16]);
        let result = json(&mut cluster.command(&["submit", "line.json", "--evaluations", "5000", "--wait", "--json"]));
        assert_eq!(result["proved"] == true, is_proved, "{jobs} jobs");
    }
}
