//! A coordinator on one core, and a crowd of workers on real connections that each report once a second, for all of
//! their threads.
//!
//! The workers replay the archives of real islands, filled up to 100 members, and ask for migrants every time.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use mombo::{Algorithm, Budget, Instance, Kernel, Order, Suite};
use mombo_proto::v1::from_worker::Message as Said;
use mombo_proto::v1::to_worker::Message as Heard;
use mombo_proto::{Access, Report, Solve, Source, TaskStage, v1};
use mombo_search::{Island, Member, Problem, StepStatus};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};

use crate::fake_worker::FakeWorker;
use crate::harness::{Cluster, block_on};
use crate::quantile;
use crate::usage::{cpu_seconds, peak_megabytes};

/// Workers, and the threads of each.
const CROWDS: [(usize, u32); 3] = [(1600, 64), (400, 64), (1000, 1)];
const SECONDS: usize = 10;
const ISLANDS: u64 = 64;
const EVALUATIONS: u64 = 60_000;
const MEMBERS: usize = 100;

/// An island's archive at each second, in a report as a worker that merges them writes it.
type Recording = Vec<v1::Report>;

pub(crate) fn measure() {
    rlimit::increase_nofile_limit(u64::MAX).unwrap();
    let instance = Suite::Nominal.instance(110, 20, 300, 1).unwrap();
    let problem =
        mombo_plan::Prepared::new(instance.clone(), Kernel::detect()).problem(mombo_search::Aim::for_solve(&instance));
    let recordings: Arc<Vec<Recording>> =
        Arc::new((0..ISLANDS).into_par_iter().map(|id| record(&problem, id)).collect());
    CROWDS.into_iter().for_each(|crowd| serve(&instance, &recordings, crowd));
}

fn record(problem: &Problem, id: u64) -> Recording {
    let mut island = Island::new(problem, &Algorithm::default(), 1, id);
    let (mut repricer, mut rng) = (problem.repricer(), rand_pcg::Pcg64::seed_from_u64(id));
    let mut filler = || {
        let mut jobs = Order::rows(110).to_vec();
        jobs.shuffle(&mut rng);
        let order = Order::new(jobs, 110).unwrap().into();
        Member { values: repricer.price(&order).unwrap(), order }
    };
    let archive_at = |second: u64| {
        while island.evaluations() < EVALUATIONS * second / SECONDS as u64
            && island.step(Budget::Evaluations(EVALUATIONS), 0.0) == StepStatus::Running
        {}
        let members = island.archive().into_iter().chain(std::iter::repeat_with(&mut filler));
        let (archive, islands) = (members.take(MEMBERS).collect(), vec![Default::default()]);
        Report { archive, islands, wants_migrants: true, ..Report::bare(0, TaskStage::Searching) }.into()
    };
    (1..=SECONDS as u64).map(archive_at).collect()
}

fn serve(instance: &Instance, recordings: &Arc<Vec<Recording>>, (workers, threads): (usize, u32)) {
    let mut pinned = Command::new("taskset");
    pinned.args(["--cpu-list", "0", env!("CARGO_BIN_EXE_mombo")]).env_remove("MOMBO_TOKEN");
    // Unlike real workers, these send no heartbeat while they wait for an answer.
    let cluster = Cluster::start_by(pinned, &["--lease-seconds", "600"]);
    let crowd = block_on(gather(cluster.access(), workers, threads));
    let solve = Solve::new(Source::of(instance), Budget::Seconds(3600.0));
    block_on(cluster.client().submit("", "", solve)).unwrap();
    let with_leases = |mut worker: FakeWorker| {
        let leases = (0..threads).map(|_| block_on(worker.lease())).collect::<Vec<_>>();
        (worker, leases)
    };
    let crowd: Vec<_> = crowd.into_iter().map(with_leases).collect();

    let (start, cpu_before) = (Instant::now(), cpu_seconds(&cluster.coordinator));
    let waits = block_on(async {
        let mut replays = JoinSet::new();
        for (number, worker) in crowd.into_iter().enumerate() {
            let first = start + Duration::from_secs_f64(number as f64 / workers as f64);
            let recordings = Arc::clone(recordings);
            replays.spawn(async move { replay(worker, &recordings[number % recordings.len()], first).await });
        }
        replays.join_all().await.concat()
    });
    let (wall, cpu) = (start.elapsed().as_secs_f64(), cpu_seconds(&cluster.coordinator) - cpu_before);
    let (lost, slowest) = (workers * SECONDS - waits.len(), quantile(waits.clone(), 0.99));
    println!(
        "  {workers} workers of {threads}: {:.0} reports/s, {lost} unanswered; answered in {:.1} ms (median), {:.0} ms (99 %); \
         {:.2} ms of CPU a report, {:.0} % of a core, {:.0} MB",
        waits.len() as f64 / wall,
        1000.0 * quantile(waits.clone(), 0.5),
        1000.0 * slowest,
        1000.0 * cpu / waits.len() as f64,
        100.0 * cpu / wall,
        peak_megabytes(&cluster.coordinator),
    );
}

async fn gather(access: Access, workers: usize, threads: u32) -> Vec<FakeWorker> {
    let mut crowd = Vec::new();
    for session in 0..workers as u64 {
        crowd.push(FakeWorker::attach(&access, v1::Hello { threads, ..FakeWorker::hello(session) }).await.unwrap());
    }
    crowd
}

/// Gives the seconds from when each report was due until its answer came.
async fn replay((mut worker, leases): (FakeWorker, Vec<u64>), recording: &Recording, first: Instant) -> Vec<f64> {
    let (lease, mut waits) = (leases[0], Vec::new());
    for (second, report) in (1..).zip(recording) {
        let due = first + Duration::from_secs(second - 1);
        sleep_until(due).await;
        worker.say(Said::Heartbeat(v1::Heartbeat { steps: leases.iter().map(|&lease| (lease, second)).collect() }));
        worker.say(Said::Report(v1::Report {
            lease,
            seconds: second as f64,
            evaluations: second * EVALUATIONS,
            islands: leases
                .iter()
                .map(|&lease| v1::IslandCounts { lease, evaluations: second * EVALUATIONS, ..Default::default() })
                .collect(),
            ..report.clone()
        }));
        if worker.until(|heard| matches!(heard, Heard::Receipt(_)).then_some(())).await.is_err() {
            break;
        }
        waits.push(due.elapsed().as_secs_f64());
    }
    waits
}
