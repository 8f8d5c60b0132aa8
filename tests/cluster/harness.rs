//! A cluster of real processes in a temporary directory. They are killed when their handles are dropped.
#![allow(dead_code, reason = "the tests and the benchmark each use their own part")]

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use mombo_proto::{Access, Client};
use serde_json::Value;
use tempfile::{NamedTempFile, TempDir};
use tokio::runtime::Runtime;

use crate::support::{at_home, json, mombo, stdout};

/// Far more than anything takes, so that a loaded machine fails no test.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// Runs a future on the tests' one runtime.
pub(crate) fn block_on<F: Future>(future: F) -> F::Output {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
    RUNTIME.block_on(future)
}

/// Asks until there is an answer.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

pub(crate) struct Process {
    pub(crate) child: Child,
    log: NamedTempFile,
}

impl Process {
    pub(crate) fn spawn(command: &mut Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let stderr = File::options().append(true).open(log.path()).unwrap();
        Self { child: command.stdout(Stdio::piped()).stderr(stderr).spawn().unwrap(), log }
    }

    /// `KILL`, `TERM`, `STOP` and so on.
    pub(crate) fn signal(&self, name: &str) {
        stdout(Command::new("sh").args(["-c", r#"kill -s "$0" "$1""#, name, &self.child.id().to_string()]));
    }

    pub(crate) fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    #[track_caller]
    pub(crate) fn wait(&mut self) -> ExitStatus {
        eventually("a process to end", || self.child.try_wait().unwrap())
    }

    /// The next `count` lines of its standard output.
    #[track_caller]
    pub(crate) fn lines(&mut self, count: usize) -> Vec<String> {
        // A byte at a time, so that nothing of a later line is lost.
        let reader = BufReader::with_capacity(1, self.child.stdout.as_mut().unwrap());
        let lines: Vec<String> = reader.lines().take(count).map(Result::unwrap).collect();
        assert_eq!(lines.len(), count, "it ended early:\n{}", self.log());
        lines
    }

    /// The rest of its standard output.
    pub(crate) fn output(&mut self) -> String {
        std::io::read_to_string(self.child.stdout.as_mut().unwrap()).unwrap()
    }

    /// Its standard error so far.
    pub(crate) fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            eprintln!("---- process {}\n{}", self.child.id(), self.log());
        }
    }
}

/// A coordinator that announces itself in a directory, so that it can come back on another port.
pub(crate) struct Cluster {
    pub(crate) coordinator: Process,
    pub(crate) url: String,
    pub(crate) http_url: String,
    flags: Vec<String>,
    directory: TempDir,
}

impl Cluster {
    /// With these further flags for the coordinator.
    pub(crate) fn start(flags: &[&str]) -> Self {
        Self::start_by(mombo(), flags)
    }

    /// `launcher` is `mombo`, or a program that runs it.
    pub(crate) fn start_by(launcher: Command, flags: &[&str]) -> Self {
        let (directory, flags): (_, Vec<_>) =
            (TempDir::new().unwrap(), flags.iter().map(|&flag| flag.to_owned()).collect());
        let (coordinator, [url, http_url]) = launch(launcher, &directory, &flags);
        Self { coordinator, url, http_url, flags, directory }
    }

    /// Kills the coordinator with SIGKILL if it still runs, and starts another on the same state.
    pub(crate) fn restart(&mut self) {
        self.restart_by(mombo());
    }

    pub(crate) fn restart_by(&mut self, launcher: Command) {
        self.coordinator.kill();
        let (coordinator, [url, http_url]) = launch(launcher, &self.directory, &self.flags);
        (self.coordinator, self.url, self.http_url) = (coordinator, url, http_url);
    }

    /// A file in the cluster's directory, where the state is `state`.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    /// What to give as `--coordinator`. It holds across restarts, and brings the token with it.
    pub(crate) fn address(&self) -> String {
        self.path("shared").to_str().unwrap().to_owned()
    }

    pub(crate) fn token(&self) -> String {
        fs::read_to_string(self.path("shared/token")).unwrap().trim().to_owned()
    }

    /// `mombo` with these arguments and `--coordinator`, in the cluster's directory.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = mombo();
        command.current_dir(self.directory.path()).args(arguments).args(["--coordinator", &self.address()]);
        command
    }

    /// A worker that has attached.
    pub(crate) fn worker(&self, threads: usize) -> Process {
        let worker = Process::spawn(&mut self.command(&["worker", "--threads", &threads.to_string()]));
        eventually("a worker to attach", || worker.log().contains("attached").then_some(()));
        worker
    }

    pub(crate) fn access(&self) -> Access {
        Access::open(self.address())
    }

    pub(crate) fn client(&self) -> Client {
        Client::new(self.access()).retrying_for(PATIENCE)
    }

    /// Writes a generated instance into the directory.
    pub(crate) fn generate(&self, name: &str, suite: &str, [jobs, machines, scenarios]: [usize; 3]) {
        let sizes = format!("--jobs {jobs} --machines {machines} --scenarios {scenarios}");
        stdout(mombo().args(["generate", "--suite", suite, "--output"]).arg(self.path(name)).args(sizes.split(' ')));
    }

    /// Runs `mombo submit`, and gives the id.
    #[track_caller]
    pub(crate) fn submit(&self, arguments: &[&str]) -> u64 {
        stdout(self.command(&["submit"]).args(arguments)).trim().parse().unwrap()
    }

    #[track_caller]
    pub(crate) fn status(&self, id: u64) -> Value {
        json(&mut self.command(&["status", &id.to_string(), "--json"]))
    }

    /// Waits for a submission's status to satisfy `wanted`.
    #[track_caller]
    pub(crate) fn until(&self, id: u64, what: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        let client = self.client();
        eventually(what, || {
            Some(serde_json::to_value(block_on(client.submission(id)).unwrap()).unwrap()).filter(&wanted)
        })
    }

    #[track_caller]
    pub(crate) fn until_ended(&self, id: u64) -> Value {
        self.until(id, "the submission to end", |status| !status["ended_at"].is_null())
    }

    /// A GET on the HTTP side, with this `Authorization`: the status code and the body.
    pub(crate) fn get(&self, path: &str, authorization: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(self.http_url.trim_start_matches("http://")).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\nAuthorization: {authorization}\r\n\r\n").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
    }

    /// The value of the metric `mombo_NAME`.
    #[track_caller]
    pub(crate) fn metric(&self, name: &str) -> u64 {
        let (_, metrics) = self.get("/metrics", &format!("Bearer {}", self.token()));
        let value = metrics.lines().find_map(|line| line.strip_prefix(&format!("mombo_{name} ")));
        value.unwrap_or_else(|| panic!("no {name} in:\n{metrics}")).parse().unwrap()
    }
}

fn launch(mut launcher: Command, directory: &TempDir, flags: &[String]) -> (Process, [String; 2]) {
    let usual = "coordinator --listen 127.0.0.1:0 --http 127.0.0.1:0 --state state --announce shared";
    at_home(&mut launcher, &directory.path().join("home"));
    let mut coordinator = Process::spawn(launcher.current_dir(directory).args(usual.split(' ')).args(flags));
    let urls = coordinator.lines(2).try_into().unwrap();
    (coordinator, urls)
}
