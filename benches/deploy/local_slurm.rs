//! A real Slurm of four nodes on one machine, in a network namespace and a directory of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::harness::{Process, eventually};
use crate::network::{Host, MOMBO};
use crate::support::stdout;

const NODES: usize = 4;
const ADDRESS: &str = "192.0.2.1";

pub(crate) struct Slurm {
    nodes: BTreeMap<String, Process>,
    daemons: Vec<Process>,
    host: Host,
    directory: TempDir,
}

impl Slurm {
    pub(crate) fn start() -> Self {
        let host = Host::with_switch("slurm", ADDRESS);
        let mut slurm = Self { nodes: BTreeMap::new(), daemons: Vec::new(), host, directory: TempDir::new().unwrap() };
        let home = slurm.directory.path().to_str().unwrap().to_owned();
        fs::write(slurm.path("slurm.conf"), configuration(&home, slurm.run("hostname -s").trim())).unwrap();
        slurm.run("mungekey --create --keyfile munge.key");
        let files = ["socket", "key-file", "pid-file", "seed-file"].into_iter().zip(["socket", "key", "pid", "seed"]);
        let files: String = files.map(|(flag, ending)| format!(" --{flag} {home}/munge.{ending}")).collect();
        // munged wants everyone to be able to reach its socket.
        slurm.run("chmod 755 .");
        slurm.launch(&format!("munged --foreground{files}"));
        eventually("munge", || slurm.path("munge.socket").exists().then_some(()));
        slurm.launch("slurmctld -D");
        for node in 1..=NODES {
            fs::create_dir(slurm.path(&format!("node{node}"))).unwrap();
            slurm.power_on(&format!("node{node}"));
        }
        slurm.until_idle();
        slurm
    }

    pub(crate) fn until_idle(&self) {
        let idle = || self.command("sinfo --noheader --Node --format %t").output().unwrap().stdout;
        eventually("the nodes", || (idle() == "idle\n".repeat(NODES).as_bytes()).then_some(()));
    }

    /// Each node has a namespace of processes, all of which die with the one that holds it.
    pub(crate) fn power_on(&mut self, node: &str) {
        let mut command = self.command("unshare --pid --fork --kill-child --mount-proc sh -c");
        self.nodes.insert(node.into(), Process::spawn(command.args(["slurmd -D -N $0; exit", node])));
    }

    /// Nothing on it gets to say goodbye, so Slurm has to notice by itself.
    pub(crate) fn power_off(&mut self, node: &str) {
        self.nodes.remove(node).expect("a node of this Slurm");
    }

    fn launch(&mut self, line: &str) {
        self.daemons.push(Process::spawn(&mut self.command(line)));
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    /// A command on the login node, with the `mombo` under test on its path.
    pub(crate) fn command(&self, line: &str) -> Command {
        let path = format!("{}:{}", Path::new(MOMBO).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = self.host.line(line);
        command.current_dir(&self.directory).env("SLURM_CONF", self.path("slurm.conf")).env("PATH", path);
        command
    }

    #[track_caller]
    pub(crate) fn run(&self, line: &str) -> String {
        stdout(&mut self.command(line))
    }

    /// Submits a script of `deploy/slurm`, and gives the job's id.
    #[track_caller]
    pub(crate) fn sbatch(&self, options: &str, script: &str, arguments: &str) -> String {
        let mut command = self.command(&format!("sbatch --parsable --cpus-per-task 2 {options}"));
        command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("deploy/slurm").join(script));
        stdout(command.args(arguments.split(' '))).trim().to_owned()
    }

    /// One `Key=value` of a job.
    pub(crate) fn job(&self, id: &str, key: &str) -> String {
        let facts = self.run(&format!("scontrol show job {id}"));
        facts.split_whitespace().find_map(|fact| fact.strip_prefix(&format!("{key}="))).unwrap().to_owned()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.command("squeue --noheader").output().unwrap().stdout.is_empty()
    }
}

impl Drop for Slurm {
    /// Jobs are no children of ours, so Slurm must end them before it goes.
    fn drop(&mut self) {
        if std::thread::panicking() {
            let logs = self.command("sh -c").arg("tail -n 30 slurm-*.out").output().unwrap().stdout;
            eprintln!("{}", String::from_utf8_lossy(&logs));
        }
        let _ = self.command("scancel --partition all").status();
        eventually("the jobs to end", || self.is_empty().then_some(()));
    }
}

/// Each node claims four CPUs, whatever the machine has. A requeued job waits for its credential to expire.
fn configuration(home: &str, hostname: &str) -> String {
    format!(
        "ClusterName=local
SlurmctldHost={hostname}({ADDRESS})
SlurmUser=root
AuthInfo=socket={home}/munge.socket,cred_expire=5
StateSaveLocation={home}/controller
SlurmctldPidFile={home}/controller.pid
SlurmdSpoolDir={home}/%n
SlurmdPidFile={home}/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2,batch_sched_delay=0
ReturnToService=2
SlurmdTimeout=20
NodeName=node[1-{NODES}] NodeHostname={hostname} NodeAddr={ADDRESS} Port=[7001-700{NODES}] CPUs=4
PartitionName=all Nodes=ALL Default=YES
"
    )
}
