//! The flags that say where a coordinator is and how to prove oneself to it, and what its refusals mean.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mombo_proto::{Access, Client, Tls, Token, explain};
use tonic::Status;

use crate::failure::Failure;

pub(super) const DEFAULT_ADDRESS: &str = "127.0.0.1:7878";
/// How long a command waits for a coordinator that may be just starting.
const MOMENT: Duration = Duration::from_secs(2);
/// How long one that follows a submission waits for a coordinator to come back.
pub(super) const RESTART: Duration = Duration::from_secs(600);

#[derive(Args, Debug, Clone)]
pub(crate) struct AccessFlags {
    /// Read the token from this file, and not from MOMBO_TOKEN
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    token_file: Option<PathBuf>,

    /// Trust this authority for an https coordinator, and not the system's
    #[arg(long, value_name = "CA.pem", help_heading = "Access")]
    tls_ca: Option<PathBuf>,

    /// Show this certificate to a coordinator that asks for one
    #[arg(long, value_name = "CERT.pem", requires = "tls_key", help_heading = "Access")]
    tls_cert: Option<PathBuf>,

    /// The key of that certificate
    #[arg(long, value_name = "KEY.pem", requires = "tls_cert", help_heading = "Access")]
    tls_key: Option<PathBuf>,
}

impl AccessFlags {
    /// A client of `coordinator`, which is a URL or the directory that it announces itself in.
    pub(crate) fn client(&self, coordinator: &str) -> Client {
        Client::new(self.access(coordinator)).retrying_for(MOMENT)
    }

    fn access(&self, coordinator: &str) -> Access {
        let tls = Tls { authority: self.tls_ca.clone(), identity: self.tls_cert.clone().zip(self.tls_key.clone()) };
        Access { coordinator: coordinator.to_owned(), token: token(self.token_file.clone()), tls }
    }
}

/// The file's token, or else the environment's. Never a flag's, which every user of the machine could read.
pub(crate) fn token(file: Option<PathBuf>) -> Option<Token> {
    let given = || std::env::var_os("MOMBO_TOKEN").filter(|token| !token.is_empty());
    file.map(Token::File).or_else(|| given().map(|token| Token::Given(token.to_string_lossy().into_owned())))
}

#[derive(Args)]
pub(super) struct Remote {
    /// The coordinator's URL, or the directory that it announces itself in
    #[arg(long, value_name = "URL", env = "MOMBO_COORDINATOR", help_heading = "Access")]
    #[arg(default_value_t = format!("http://{DEFAULT_ADDRESS}"))]
    coordinator: String,

    #[command(flatten)]
    flags: AccessFlags,
}

impl Remote {
    pub(super) fn access(&self) -> Access {
        self.flags.access(&self.coordinator)
    }

    pub(super) fn client(&self) -> Client {
        self.flags.client(&self.coordinator)
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        explain(&status).into()
    }
}
