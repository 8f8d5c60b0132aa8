//! `mombo app`: a coordinator and a worker in one process, and a browser on their pages.

mod running;

use std::ffi::OsString;
use std::fs::{self, TryLockError};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory, ValueHint};
use mombo::host::{allotted_memory, allotted_threads};
use mombo::{Error, Kernel};
use mombo_app::{UPLOAD_BYTES, too_large};
use mombo_coordinator::{Coordinator, CoordinatorSettings};
use mombo_formats::{NamedFile, disk};
use mombo_proto::{Access, Token, data_directory};
use mombo_worker::work;

use self::running::RunningApp;
use super::Cli;
use super::cluster::{HostFlag, block_on, note, service_told_to_stop, token};
use crate::failure::{Failure, print};

/// The same at every start, so that a bookmark holds.
const USUAL_ADDRESS: &str = "127.0.0.1:7877";
/// With a public host: the same port, on every address.
const PUBLIC_ADDRESS: &str = ":7877";
const ANY_PORT: &str = "127.0.0.1:0";
/// In the state's directory: the file that a running app keeps locked.
const LOCK_FILE: &str = "app.lock";
/// A search that a crash cut off waits this long for its old worker, before it goes on.
const LEASE_SECONDS: f64 = 4.0;

/// Plan in the browser
#[derive(Args)]
#[command(after_help = "Examples:
  mombo app
  mombo orders.xlsx

It prints the address of its page, and serves until Ctrl-C. If it is running already, FILE opens there.
That address holds a token, which keeps the other users of this computer out.")]
pub(crate) struct App {
    /// A workbook or a table to open as a new plan
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Where to serve the pages; any address but loopback needs MOMBO_TOKEN or --public-host [default: 127.0.0.1:7877, or else a free port; with --public-host, :7877]
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<String>,

    #[command(flatten)]
    host: HostFlag,

    /// Keep the plans here [default: mombo, in your data directory]
    #[arg(long, value_name = "DIRECTORY")]
    state: Option<PathBuf>,

    /// Do not open a browser
    #[arg(long)]
    no_open: bool,

    /// Without MOMBO_TOKEN, make no token: admit anybody who can reach the pages, on any address
    #[arg(long)]
    allow_anonymous: bool,
}

/// Makes `mombo FILE` mean `mombo app FILE`, which is what dropping a file on the program runs.
pub(crate) fn with_app_for_a_file(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_file = |word: &OsString| {
        let (path, is_flag) = (Path::new(word), word.as_encoded_bytes().starts_with(b"-"));
        !is_flag
            && (path.is_file() || path.extension().is_some())
            && word != "help"
            && Cli::command().find_subcommand(word).is_none()
    };
    if arguments.get(1).is_some_and(is_file) {
        arguments.insert(1, "app".into());
    }
    arguments
}

impl App {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let file = self.file.as_deref().map(load).transpose()?;
        let homeless = || Failure::other("there is no data directory to keep the plans in", "give --state");
        let state = self.state.clone().or_else(data_directory).ok_or_else(homeless)?;
        let unusable = |error: std::io::Error| {
            Failure::other(format!("{}: {error}", state.display()), "give --state a directory that you may write to")
        };
        disk::create_private_directory(&state).map_err(unusable)?;
        let lock = disk::private_file().open(state.join(LOCK_FILE)).map_err(unusable)?;
        // Where files cannot be locked, the coordinator's own lock keeps a second app out.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            note("mombo is running already, so this opens there.".into());
            return self.show(&RunningApp::find_in(&state)?, &state, file);
        }
        RunningApp::forget(&state);
        block_on(self.serve(&state, file))
    }

    async fn serve(&self, state: &Path, file: Option<NamedFile>) -> Result<(), Failure> {
        let (kernel, stop) = (Kernel::from_env()?, service_told_to_stop()?);
        // The coordinator and the worker get half each.
        let memory = allotted_memory().map(|bytes| bytes / 2);
        let coordinator = Coordinator::start(CoordinatorSettings {
            http: Some(self.address().into()),
            public_host: self.host.public_host.clone(),
            token: token(None),
            allow_anonymous: self.allow_anonymous,
            lease_seconds: LEASE_SECONDS,
            memory,
            ..CoordinatorSettings::new(ANY_PORT.into(), state.into())
        })
        .await?;
        let running = self.running(&coordinator);
        running.describe_in(state)?;
        self.show(&running, state, file)?;
        note(format!("Your plans are kept in {}.", state.display()));
        note("Leave this window open while you plan. Close it, or press Ctrl-C, when you are done.".into());

        let access = Access { token: Some(Token::Given(running.pass)), ..Access::open(&coordinator.own_url) };
        let (name, threads) = (Some("this computer".into()), allotted_threads());
        let worker =
            work(mombo_worker::WorkerSettings { access, name, threads, memory, kernel, exit_when_idle: None }, stop);
        // The coordinator stops last, so that it takes the worker's last reports.
        let mut ending = Ok(());
        coordinator.run(async { ending = worker.await }).await?;
        Ok(ending?)
    }

    fn address(&self) -> &str {
        match &self.listen {
            Some(address) => address,
            None if self.host.public_host.is_some() => PUBLIC_ADDRESS,
            None if TcpListener::bind(USUAL_ADDRESS).is_ok() => USUAL_ADDRESS,
            None => ANY_PORT,
        }
    }

    fn running(&self, coordinator: &Coordinator) -> RunningApp {
        let mut address = coordinator.http_address.expect("it was told to serve HTTP");
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let pass = coordinator.pass.clone();
        // A page that stays open goes on asking after the app has stopped, whoever has the port by then. So a browser
        // that we open gets the pass, which the next start replaces. Nothing would replace it in one that she opens.
        let browser_token = match &coordinator.own_token {
            Some(file) if self.no_open => Token::File(file.into()).read().unwrap_or_default().into_iter().next(),
            Some(_) => Some(pass.clone()),
            None => None,
        };
        RunningApp { url: coordinator.http_url.clone().unwrap_or_default(), address, pass, browser_token }
    }

    /// Adds the file as a plan, and opens its page or else the list of plans.
    fn show(&self, app: &RunningApp, state: &Path, file: Option<NamedFile>) -> Result<(), Failure> {
        let plan = file.map(|file| app.upload(file.name(), file.bytes())).transpose()?;
        let _ = print(format!("{}\n", app.link(plan.as_deref())));
        if self.no_open {
            return Ok(());
        }
        note(match app.open_in_browser(plan.as_deref(), state) {
            Ok(()) => "If no browser shows it, open that address in one.".into(),
            Err(_) => "No browser could be started. Open that address in one.".into(),
        });
        Ok(())
    }
}

fn load(path: &Path) -> Result<NamedFile, Error> {
    if fs::metadata(path).is_ok_and(|file| file.len() > UPLOAD_BYTES as u64) {
        return Err(too_large().in_file(path.display()));
    }
    disk::load(path)
}
