//! `mombo cluster`: a coordinator and its workers in one process, which speak gRPC as they would across machines.

use std::io::{IsTerminal, stderr};
use std::path::PathBuf;

use clap::{Args, value_parser};
use mombo::Kernel;
use mombo::host::allotted_threads;
use mombo_coordinator::{Coordinator, CoordinatorSettings};
use mombo_proto::{Access, Token};
use mombo_worker::{WorkerSettings, work};
use tokio::task::JoinSet;

use super::access::{DEFAULT_ADDRESS, token};
use super::coordinator::print_urls;
use super::process::{HostFlag, LogFlags, MemoryFlag, note, service_told_to_stop};
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Local {
    /// How many workers
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u16).range(1..=256))]
    workers: u16,

    /// The threads of each [default: the CPUs, shared out]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Where to serve gRPC; any address but loopback needs MOMBO_TOKEN
    #[arg(long, value_name = "HOST:PORT", default_value = DEFAULT_ADDRESS)]
    listen: String,

    /// Where to serve HTTP [default: a free port on loopback]
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:0", hide_default_value = true)]
    http: String,

    /// Keep the queue, the results and the plans here [default: a temporary directory, removed at the end]
    #[arg(long, value_name = "DIRECTORY")]
    state: Option<PathBuf>,

    /// Without MOMBO_TOKEN, make no token: admit anybody who can reach it, on any address
    #[arg(long)]
    allow_anonymous: bool,

    #[command(flatten)]
    host: HostFlag,

    #[command(flatten)]
    memory: MemoryFlag,

    #[command(flatten)]
    log: LogFlags,
}

impl Local {
    pub(super) async fn run(self) -> Result<(), Failure> {
        self.log.start();
        let kernel = Kernel::from_env()?;
        let stops = (0..self.workers).map(|_| service_told_to_stop()).collect::<Result<Vec<_>, _>>()?;
        let is_temporary = self.state.is_none();
        let scratch;
        let state = match self.state {
            Some(state) => state,
            None => {
                let unmade = |error| Failure::other(format!("cannot make a directory: {error}"), "give --state");
                scratch = tempfile::tempdir().map_err(unmade)?;
                scratch.path().to_owned()
            }
        };
        // The coordinator and each worker get an equal share.
        let memory = self.memory.bytes().map(|bytes| bytes / (u64::from(self.workers) + 1));
        let coordinator = Coordinator::start(CoordinatorSettings {
            memory,
            http: Some(self.http),
            is_temporary,
            token: token(None),
            allow_anonymous: self.allow_anonymous,
            leaves_pass: true,
            public_host: self.host.public_host,
            ..CoordinatorSettings::new(self.listen, state)
        })
        .await?;
        print_urls(&coordinator);
        let url = &coordinator.url;
        note(format!("In another terminal: mombo submit INSTANCE --wait --coordinator {url}"));
        // Only on a terminal, since others may be able to read a log.
        if let Some(pages) =
            coordinator.http_url.as_ref().filter(|_| coordinator.own_token.is_some() && stderr().is_terminal())
        {
            note(format!("In a browser: {pages}/#token={}", coordinator.pass));
        }
        if is_temporary {
            note("Its results and its plans are deleted when it stops. To keep them, give --state.".into());
        }

        let threads = self.threads.map_or((allotted_threads() / stops.len()).max(1), usize::from);
        let mut workers = JoinSet::new();
        for (number, stop) in (1..).zip(stops) {
            let access =
                Access { token: Some(Token::Given(coordinator.pass.clone())), ..Access::open(&coordinator.own_url) };
            let name = Some(format!("local-{number}"));
            workers.spawn(work(WorkerSettings { access, name, threads, memory, kernel, exit_when_idle: None }, stop));
        }
        // The coordinator stops last, so that it takes the workers' last reports.
        let mut endings = Vec::new();
        coordinator.run(async { endings = workers.join_all().await }).await?;
        Ok(endings.into_iter().collect::<Result<(), _>>()?)
    }
}
