//! A study whose worker is behind a failing network, against the same study on a sound one.

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::harness::{Process, eventually};
use crate::network::{Host, MOMBO};
use crate::runs::check_whole;
use crate::support::stdout;

/// Evaluations and not seconds, so that every trial must give the very same fronts.
const STUDY: &str = "--sizes 30x5 --instances 10 --algorithms mombo,nsga2 --replications 6 --evaluations 10000";
const RUNS: usize = 120;
/// The default lease is 10 s.
const PARTITION: Duration = Duration::from_secs(15);

/// What is done to the network once the study is under way.
type Fault = fn(&mut Trial);

const FAULTS: [(&str, Fault); 5] = [
    ("none", |_| ()),
    ("a partition of 15 s", |trial| trial.partition(|| ())),
    ("the same, and another worker takes over", take_over),
    ("200 ms and 5 % loss, each way", bad_link),
    ("a new address", new_address),
];

pub(crate) fn measure() {
    let mut sound = None;
    println!("  {:42}seconds  results  leases lost", "fault");
    for (name, fault) in FAULTS {
        let mut trial = Trial::start();
        let start = Instant::now();
        let mut study = Process::spawn(&mut trial.mombo(&trial.head, &format!("study {STUDY} --fresh 0 --output out")));
        let _worker = Process::spawn(&mut trial.mombo(&trial.far, "worker --threads 2"));
        trial.until("runs_done_total", 1);
        fault(&mut trial);
        assert!(study.wait().success());

        let seconds = start.elapsed().as_secs_f64();
        check_whole(&trial.directory.path().join("out"), 10, RUNS);
        let [results, lost] = ["runs_done_total", "leases_lost_total"].map(|name| trial.metric(name));
        let fronts = fs::read_to_string(trial.directory.path().join("out/fronts.csv")).unwrap();
        assert_eq!(results, RUNS);
        assert!(*sound.get_or_insert_with(|| fronts.clone()) == fronts, "the fault changed a front");
        println!("  {name:42}{seconds:7.1}  {results:7}  {lost:11}");
    }
}

/// The runs of the worker that is cut off are made again, so it comes back with results that are no longer wanted.
fn take_over(trial: &mut Trial) {
    trial.partition(|| {
        let _near = Process::spawn(&mut trial.mombo(&trial.head, "worker --threads 2"));
        trial.until("runs_done_total", trial.metric("runs_done_total") + 4);
    });
}

/// Splices `bad_link.py` into the far host's cable.
fn bad_link(trial: &mut Trial) {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/deploy/bad_link.py");
    trial.cable.insert(Process::spawn(trial.head.command("python3").args([script, "0.2", "0.05"]))).lines(1);
    trial.head.run("ip link add splice up type bridge");
    for (port, switch) in [("tap0", "switch"), ("tap1", "splice"), ("far", "splice")] {
        trial.head.run(&format!("ip link set {port} master {switch} up"));
    }
}

fn new_address(trial: &mut Trial) {
    trial.far.run("ip address flush dev eth0");
    trial.far.run("ip address add 192.0.2.3/24 dev eth0");
    trial.until("leases_lost_total", 1);
}

/// A coordinator on `head`, and a host for its worker.
struct Trial {
    _coordinator: Process,
    cable: Option<Process>,
    head: Host,
    far: Host,
    directory: TempDir,
}

impl Trial {
    fn start() -> Self {
        let head = Host::with_switch("head", "192.0.2.1");
        let (far, directory) = (head.plug_in("far", "192.0.2.2"), TempDir::new().unwrap());
        let flags = "coordinator --listen 192.0.2.1:7878 --http 127.0.0.1:7879 --state state --allow-anonymous";
        let mut coordinator = Process::spawn(head.command(MOMBO).args(flags.split(' ')).current_dir(&directory));
        coordinator.lines(2);
        Self { _coordinator: coordinator, cable: None, head, far, directory }
    }

    fn mombo(&self, host: &Host, line: &str) -> Command {
        let mut command = host.command(MOMBO);
        command.args(line.split(' ')).args(["--coordinator", "http://192.0.2.1:7878"]).current_dir(&self.directory);
        command
    }

    fn metric(&self, name: &str) -> usize {
        let metrics = stdout(&mut self.head.line("curl --silent --noproxy * http://127.0.0.1:7879/metrics"));
        metrics.lines().find_map(|line| line.strip_prefix(&format!("mombo_{name} "))).unwrap().parse().unwrap()
    }

    fn until(&self, metric: &str, least: usize) {
        eventually(metric, || (self.metric(metric) >= least).then_some(()));
    }

    /// Takes the far host's port off the switch. Its link stays up, so neither side is told: packets just vanish.
    fn partition(&self, once_the_lease_is_lost: impl FnOnce()) {
        let start = Instant::now();
        self.head.run("ip link set far nomaster");
        self.until("leases_lost_total", 1);
        once_the_lease_is_lost();
        sleep(PARTITION.saturating_sub(start.elapsed()));
        self.head.run("ip link set far master switch");
    }
}
