//! The coordinator's memory while workers come and go and submissions keep arriving.
//!
//! It runs for 12 minutes, or for as many as follow the part's name.

use std::collections::VecDeque;
use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::harness::{Cluster, Process};
use crate::support::{mombo, stdout};

const ROUNDS_A_MINUTE: u32 = 30;
const ROUND: Duration = Duration::from_secs(60 / ROUNDS_A_MINUTE as u64);
const WORKERS: usize = 4;
/// The growth that counts as a leak, in bytes for each solve and worker that has come and gone.
const LEAK: f64 = 10_000.0;
const SHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.csv");

pub(crate) fn measure() {
    let minutes: u32 = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(12);
    assert!(minutes >= 9, "give it 9 minutes or more");
    // glibc gives each thread a heap, and those swell and shrink by more than a leak would add.
    let mut launcher = mombo();
    launcher.env("MALLOC_ARENA_MAX", "1");
    let cluster = Cluster::start_by(launcher, &["--keep-last", "20", "--lease-seconds", "2"]);
    let mut soak = Soak { workers: (0..WORKERS).map(|_| cluster.worker(2)).collect(), cluster, frozen: None };
    let mut study = None;
    let mut resident = Vec::new();
    let start = Instant::now();
    println!("  minute  resident MB  state MB  open files  runs done  leases lost");
    for round in 1..=minutes * ROUNDS_A_MINUTE {
        soak.submit(round);
        soak.replace_a_worker(round);
        if round % ROUNDS_A_MINUTE == 1 {
            study.take().into_iter().for_each(finish);
            study = Some(soak.study(round));
        }
        let token = format!("Bearer {}", soak.cluster.token());
        assert_eq!(soak.cluster.get("/overview.json", &token).0, 200);
        sleep((ROUND * round).saturating_sub(start.elapsed()));
        resident.push(soak.resident());
        if round % ROUNDS_A_MINUTE == 0 {
            soak.report(round / ROUNDS_A_MINUTE);
        }
    }
    // The first third warms the caches up.
    let (slope, margin) = growth(&resident[resident.len() / 3..]);
    println!("  {} workers and solves; growth {slope:.0} ± {margin:.0} bytes for each", resident.len());
    assert!(slope - margin < LEAK, "the memory does not level off");
    assert!(slope + margin < LEAK && margin < LEAK, "the noise could hide a leak; run it for longer");
}

/// The bytes gained in a round, and three standard errors of that.
///
/// It fits a line to each minute's least memory. A leak lifts that floor, which the peaks of work do not, and since
/// each minute has the same work and outlasts every cache, one minute's noise says little about the next one's.
fn growth(bytes: &[f64]) -> (f64, f64) {
    let rounds = ROUNDS_A_MINUTE as usize;
    let floors: Vec<f64> =
        bytes.rchunks_exact(rounds).rev().map(|minute| minute.iter().copied().fold(f64::MAX, f64::min)).collect();
    let count = floors.len() as f64;
    let mean = floors.iter().sum::<f64>() / count;
    let points = || (0..).zip(&floors).map(|(minute, floor)| (f64::from(minute) - (count - 1.0) / 2.0, floor - mean));
    let spread: f64 = points().map(|(x, _)| x * x).sum();
    let slope = points().map(|(x, y)| x * y).sum::<f64>() / spread;
    let variance = points().map(|(x, y)| (y - slope * x).powi(2)).sum::<f64>() / (count - 2.0);
    (slope / rounds as f64, 3.0 * (variance / spread).sqrt() / rounds as f64)
}

fn finish(mut study: Process) {
    assert!(study.wait().success(), "a study failed");
}

struct Soak {
    cluster: Cluster,
    workers: VecDeque<Process>,
    /// A worker that keeps its stream open and says nothing.
    frozen: Option<Process>,
}

impl Soak {
    /// Each solve has scenarios of its own, so each is a new instance to the coordinator.
    fn submit(&self, round: u32) {
        let seed = round.to_string();
        // Few scenarios, since the megabytes of a large sample come and go, and would be most of the noise.
        let flags = ["--seconds", "0.1", "--islands", "2", "--scenarios", "100", "--scenario-seed", &seed];
        let id = self.cluster.submit(&[&[SHOP][..], &flags].concat());
        if round.is_multiple_of(10) {
            stdout(&mut self.cluster.command(&["front", &id.to_string(), "--watch", "--json"]));
        }
    }

    fn study(&self, round: u32) -> Process {
        let flags = format!(
            "--sizes 20x5 --instances 5 --scenarios 32 --evaluations 500 --fresh 0 --seed {round} --output {round}"
        );
        Process::spawn(self.cluster.command(&["study"]).args(flags.split(' ')))
    }

    /// The oldest is told to stop, killed or frozen, in turn.
    fn replace_a_worker(&mut self, round: u32) {
        let mut oldest = self.workers.pop_front().unwrap();
        match round % 3 {
            0 => {
                oldest.signal("TERM");
                assert!(oldest.wait().success());
            }
            1 => oldest.kill(),
            _ => {
                oldest.signal("STOP");
                self.frozen = Some(oldest);
            }
        }
        self.workers.push_back(self.cluster.worker(2));
    }

    fn resident(&self) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.cluster.coordinator.child.id())).unwrap();
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        kibibytes.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0
    }

    fn report(&self, minute: u32) {
        let (process, resident) = (format!("/proc/{}", self.cluster.coordinator.child.id()), self.resident() / 1e6);
        let files = fs::read_dir(format!("{process}/fd")).unwrap().count();
        let state = fs::read_dir(self.cluster.path("state")).unwrap();
        let state = state.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>() as f64 / 1e6;
        let [done, lost] = ["runs_done_total", "leases_lost_total"].map(|name| self.cluster.metric(name));
        println!("  {minute:6}  {resident:11.1}  {state:8.1}  {files:10}  {done:9}  {lost:11}");
    }
}
