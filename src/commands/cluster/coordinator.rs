//! `mombo coordinator`.

use std::path::PathBuf;

use clap::{Args, value_parser};
use mombo_coordinator::{Coordinator, CoordinatorSettings, Retention};
use mombo_proto::{Tls, Token};

use super::access::{DEFAULT_ADDRESS, token};
use super::process::{HostFlag, LogFlags, MemoryFlag, service_told_to_stop};
use crate::commands::search_flags::seconds;
use crate::failure::{Failure, print};

#[derive(Args)]
#[command(after_help = "Examples:
  mombo coordinator --state state --http 127.0.0.1:7879
  mombo coordinator --listen :7878 --state /var/lib/mombo --token-file token

It prints the URL that it listens on, and then that of --http. SIGTERM stops it; workers wait for the next one.
Without a token it makes one, `token` in its state. Your own commands on this computer need not be told it.")]
pub(crate) struct Serve {
    /// Where to serve gRPC; any address but loopback needs a token, :PORT means all of them, and port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", default_value = DEFAULT_ADDRESS)]
    listen: String,

    /// The directory of its queue and its results
    #[arg(long, value_name = "DIRECTORY")]
    state: PathBuf,

    /// Where to serve the app, the live page, /metrics and /overview.json
    #[arg(long, value_name = "HOST:PORT")]
    http: Option<String>,

    /// Where to serve the gRPC health check alone and without TLS, for probes
    #[arg(long, value_name = "HOST:PORT")]
    health: Option<String>,

    /// Write the address and a generated token here, for others to pass as --coordinator
    #[arg(long, value_name = "DIRECTORY")]
    announce: Option<PathBuf>,

    /// The URL to announce [default: this host's name, and the port]
    #[arg(long, value_name = "URL", requires = "announce")]
    advertise: Option<String>,

    /// How long a worker may be silent before its work goes to another
    #[arg(long, value_name = "T", default_value_t = CoordinatorSettings::LEASE_SECONDS, value_parser = lease)]
    lease_seconds: f64,

    /// Refuse a larger request, as well as one of more than an eighth of the memory
    #[arg(long, value_name = "N", default_value_t = CoordinatorSettings::MESSAGE_MIB, value_parser = value_parser!(u16).range(1..=2047))]
    max_message_mib: u16,

    /// Delete a submission this many days after it ends [default: never]
    #[arg(long, value_name = "D", value_parser = days)]
    keep_days: Option<f64>,

    /// Keep only this many of the submissions that have ended [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    keep_last: Option<u32>,

    #[command(flatten)]
    host: HostFlag,

    #[command(flatten)]
    memory: MemoryFlag,

    #[command(flatten)]
    log: LogFlags,

    /// Accept the tokens in this file, one a line, and not MOMBO_TOKEN; edit it at any time to rotate them
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    token_file: Option<PathBuf>,

    /// The same, for tokens that may only read
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    read_token_file: Option<PathBuf>,

    /// Without a token, make none: admit anybody who can reach it, on any address
    #[arg(long, help_heading = "Access")]
    allow_anonymous: bool,

    /// Speak TLS, with this certificate
    #[arg(long, value_name = "CERT.pem", requires = "tls_key", help_heading = "Access")]
    tls_cert: Option<PathBuf>,

    /// The key of that certificate
    #[arg(long, value_name = "KEY.pem", requires = "tls_cert", help_heading = "Access")]
    tls_key: Option<PathBuf>,

    /// Admit only those who show a certificate from this authority
    #[arg(long, value_name = "CA.pem", requires = "tls_cert", help_heading = "Access")]
    tls_client_ca: Option<PathBuf>,
}

impl Serve {
    pub(super) async fn run(self) -> Result<(), Failure> {
        self.log.start();
        let stop = service_told_to_stop()?;
        // Each worker takes a file descriptor, and the usual soft limit is 1,024.
        let _ = rlimit::increase_nofile_limit(u64::MAX);
        let coordinator = Coordinator::start(CoordinatorSettings {
            listen: self.listen,
            http: self.http,
            health: self.health,
            state: self.state,
            is_temporary: false,
            token: token(self.token_file),
            read_token: self.read_token_file.map(Token::File),
            allow_anonymous: self.allow_anonymous,
            leaves_pass: true,
            tls: Tls { authority: self.tls_client_ca, identity: self.tls_cert.zip(self.tls_key) },
            announce: self.announce,
            advertise: self.advertise,
            public_host: self.host.public_host,
            lease_seconds: self.lease_seconds,
            message_mib: self.max_message_mib,
            memory: self.memory.bytes(),
            retention: Retention { days: self.keep_days, count: self.keep_last },
        })
        .await?;
        print_urls(&coordinator);
        Ok(coordinator.run(stop).await?)
    }
}

/// A service goes on whether or not anybody reads its output.
pub(super) fn print_urls(coordinator: &Coordinator) {
    let urls = [Some(&coordinator.url), coordinator.http_url.as_ref()];
    let _ = print(urls.into_iter().flatten().map(|url| format!("{url}\n")).collect::<String>());
}

fn lease(text: &str) -> Result<f64, String> {
    seconds(text).ok().filter(|&seconds| seconds >= 0.5).ok_or_else(|| "write 0.5 seconds or more".to_owned())
}

fn days(text: &str) -> Result<f64, String> {
    seconds(text).map_err(|_| "write a number of days above 0, such as 30 or 0.5".to_owned())
}
