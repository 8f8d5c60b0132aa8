//! `mombo worker`.

use std::time::Duration;

use clap::Args;
use mombo::Kernel;
use mombo::host::allotted_threads;
use mombo_worker::{WorkerSettings, work};
use tonic::Code;

use super::access::Remote;
use super::process::{LogFlags, MemoryFlag, service_told_to_stop};
use crate::commands::search_flags::seconds;
use crate::failure::Failure;

#[derive(Args)]
#[command(after_help = "It dials until there is a coordinator, and again whenever the line breaks.
On SIGTERM, SIGHUP, SIGUSR1, SIGUSR2 or Ctrl-C it hands its work back and exits with status 0.")]
pub(crate) struct Work {
    /// Tasks to run at once [default: the CPUs that Slurm or the cgroup allots]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,

    /// What `mombo status` calls it [default: the host's name]
    #[arg(long)]
    name: Option<String>,

    /// Exit after this many seconds with nothing to do [default: 10]
    #[arg(long, value_name = "T", num_args = 0..=1, default_missing_value = "10", value_parser = seconds)]
    exit_when_idle: Option<f64>,

    #[command(flatten)]
    memory: MemoryFlag,

    #[command(flatten)]
    log: LogFlags,

    #[command(flatten)]
    remote: Remote,
}

impl Work {
    pub(super) async fn run(self) -> Result<(), Failure> {
        self.log.start();
        let settings = WorkerSettings {
            access: self.remote.access(),
            name: self.name,
            threads: self.threads.map_or_else(allotted_threads, usize::from),
            memory: self.memory.bytes(),
            kernel: Kernel::from_env()?,
            exit_when_idle: self.exit_when_idle.map(Duration::from_secs_f64),
        };
        work(settings, service_told_to_stop()?).await.map_err(|error| match error.code() {
            Code::InvalidArgument => {
                Failure::other(error.message(), "check this machine's memory, and its build of mombo")
            }
            _ => error.into(),
        })
    }
}
