//! The coordinator's memory while workers come and go and submissions keep arriving.
//!
//! It runs for 15 minutes, or for as many as follow the part's name.

use std::collections::VecDeque;
use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::harness::{Cluster, Process};
use crate::support::stdout;

const ROUNDS_A_MINUTE: u32 = 30;
const ROUND: Duration = Duration::from_secs(60 / ROUNDS_A_MINUTE as u64);
const WORKERS: usize = 4;
const SHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bakery.csv");

pub(crate) fn measure() {
    let minutes: u32 = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(15);
    assert!(minutes > 0 && minutes.is_multiple_of(3), "the run is judged by its thirds, so give a multiple of 3");
    let cluster = Cluster::start(&["--keep-last", "20", "--lease-seconds", "2"]);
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
        if round % ROUNDS_A_MINUTE == 0 {
            resident.push(soak.report(round / ROUNDS_A_MINUTE));
        }
    }
    let thirds: Vec<f64> =
        resident.chunks(resident.len() / 3).map(|third| third.iter().sum::<f64>() / third.len() as f64).collect();
    println!("  {} workers and solves; resident MB by thirds {thirds:.1?}", minutes * ROUNDS_A_MINUTE);
    assert!(thirds[2] < 1.1 * thirds[1], "the memory does not level off");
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
        let id = self.cluster.submit(&[SHOP, "--seconds", "0.1", "--islands", "2", "--scenario-seed", &seed]);
        if round.is_multiple_of(10) {
            stdout(&mut self.cluster.command(&["front", &id.to_string(), "--watch", "--json"]));
        }
    }

    fn study(&self, round: u32) -> Process {
        let flags = format!("--sizes 20x5 --instances 5 --evaluations 500 --fresh 0 --seed {round} --output {round}");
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

    /// Prints a row, and gives the resident megabytes.
    fn report(&self, minute: u32) -> f64 {
        let process = format!("/proc/{}", self.cluster.coordinator.child.id());
        let status = fs::read_to_string(format!("{process}/status")).unwrap();
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        let resident = kibibytes.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6;
        let files = fs::read_dir(format!("{process}/fd")).unwrap().count();
        let state = fs::read_dir(self.cluster.path("state")).unwrap();
        let state = state.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>() as f64 / 1e6;
        let [done, lost] = ["runs_done_total", "leases_lost_total"].map(|name| self.cluster.metric(name));
        println!("  {minute:6}  {resident:11.1}  {state:8.1}  {files:10}  {done:9}  {lost:11}");
        resident
    }
}
