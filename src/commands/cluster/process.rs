//! What every cluster command needs of its process: a runtime, signals, a log, and what it is told of its host.

use std::io::{self, IsTerminal, Write};

use clap::{Args, ValueEnum};
use mombo_model::printable;
use tonic::codegen::http::uri::Authority;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::failure::Failure;

/// Above the most threads that a worker may offer, so that no task waits for one.
const MOST_BLOCKING_THREADS: usize = 8192;
/// These only carry messages; the searching and the pricing have threads of their own.
const MOST_IO_THREADS: usize = 4;

/// Runs an asynchronous command to its end.
pub(crate) fn block_on<T>(command: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(mombo::host::allotted_threads().min(MOST_IO_THREADS))
        .max_blocking_threads(MOST_BLOCKING_THREADS)
        .enable_all()
        .build()
        .map_err(|error| Failure::other(format!("cannot start threads: {error}"), "check the process's limits"))?;
    let outcome = runtime.block_on(command);
    // Whatever still computes has nobody to give its answer to.
    runtime.shutdown_background();
    outcome
}

/// Resolves at Ctrl-C, SIGTERM or SIGUSR1, which is the warning that Slurm can give. It listens from this call on.
pub(crate) fn told_to_stop() -> Result<impl Future<Output = ()>, Failure> {
    signalled(false)
}

/// For a worker or a coordinator: also at SIGUSR2, the warning of LSF and Grid Engine, and when its terminal closes.
pub(crate) fn service_told_to_stop() -> Result<impl Future<Output = ()>, Failure> {
    signalled(true)
}

#[cfg(unix)]
fn signalled(is_service: bool) -> Result<impl Future<Output = ()>, Failure> {
    use std::task::Poll;

    use tokio::signal::unix::{SignalKind, signal};
    let mut kinds = vec![SignalKind::interrupt(), SignalKind::terminate(), SignalKind::user_defined1()];
    kinds.extend(is_service.then(SignalKind::user_defined2));
    kinds.extend((is_service && !is_under_nohup()).then(SignalKind::hangup));
    let mut signals = (kinds.into_iter().map(signal).collect::<Result<Vec<_>, _>>())
        .map_err(|error| Failure::other(format!("cannot hear signals: {error}"), "retry"))?;
    Ok(std::future::poll_fn(move |context| {
        if signals.iter_mut().any(|signal| signal.poll_recv(context).is_ready()) {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }))
}

/// Listening for SIGHUP would undo `nohup`. Linux lists the ignored signals; elsewhere, `nohup` leaves no terminal.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.map_or_else(|| !io::stdout().is_terminal(), |signals| signals & 1 == 1)
}

#[cfg(not(unix))]
fn signalled(_: bool) -> Result<impl Future<Output = ()>, Failure> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

#[derive(Args)]
pub(super) struct LogFlags {
    /// How to write the log, on standard error; MOMBO_LOG=warn|info|debug sets how much
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    log: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl LogFlags {
    pub(super) fn start(&self) {
        let level =
            std::env::var("MOMBO_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(tracing::Level::INFO);
        // Only our own events: at their finer levels, the HTTP libraries log headers, and with them the token.
        let filter = Targets::new().with_target("mombo", level);
        let log = tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr).log_internal_errors(false);
        match self.log {
            Format::Text => log.with_target(false).with_ansi(io::stderr().is_terminal()).finish().with(filter).init(),
            Format::Json => log.json().flatten_event(true).finish().with(filter).init(),
        }
    }
}

/// Tells the user, on standard error.
pub(crate) fn note(text: String) {
    let _ = writeln!(io::stderr(), "{}", printable(&text));
}

#[derive(Args)]
pub(super) struct MemoryFlag {
    /// The most memory that it may take [default: what the cgroup, Slurm or the machine allows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(64..))]
    memory_mib: Option<u32>,
}

impl MemoryFlag {
    pub(super) fn bytes(&self) -> Option<u64> {
        self.memory_mib.map(|mib| u64::from(mib) << 20).or_else(mombo::host::allotted_memory)
    }
}

#[derive(Args)]
pub(crate) struct HostFlag {
    /// The name by which users reach this computer or container, for the addresses that it prints [default: its own]
    #[arg(long, value_name = "HOST", env = "MOMBO_PUBLIC_HOST", value_parser = host)]
    pub(crate) public_host: Option<String>,
}

fn host(text: &str) -> Result<String, &'static str> {
    match text.parse::<Authority>() {
        Ok(authority) if authority.host() == text => Ok(text.into()),
        _ => Err("write a name or an address without a port, such as planner.example.com, 127.0.0.1 or [::1]"),
    }
}
