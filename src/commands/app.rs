//! `mombo app`: a coordinator and a worker in one process, and a browser on their pages.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use clap::{Args, CommandFactory, ValueHint};
use mombo::host::{allotted_memory, allotted_threads};
use mombo::{Error, Kernel};
use mombo_app::{Plans, UPLOAD_BYTES, Upload, too_large};
use mombo_coordinator::{Coordinator, Settings};
use mombo_formats::disk;
use mombo_proto::Access;
use mombo_worker::work;

use super::Cli;
use super::cluster::{block_on, note, service_told_to_stop, token};
use super::options::now;
use crate::failure::{Failure, print};

/// The same at every start, so that a bookmark holds.
const USUAL_ADDRESS: &str = "127.0.0.1:7877";
const ANY_PORT: &str = "127.0.0.1:0";
/// In the state's directory: the file that a running app keeps locked, and the one that has its URL.
const LOCK_FILE: &str = "app.lock";
const URL_FILE: &str = "app.url";
/// A search that a crash cut off waits this long for its old worker, before it goes on.
const LEASE_SECONDS: f64 = 4.0;
/// How often, and how many times, a second app looks for the URL of one that is still starting.
const LOOKS: (Duration, usize) = (Duration::from_millis(100), 300);

/// Plan in the browser
#[derive(Args)]
#[command(after_help = "Examples:
  mombo app
  mombo orders.xlsx

It prints the address of its page, and serves until Ctrl-C. If it is running already, FILE opens there.")]
pub(crate) struct App {
    /// A workbook or a table to open as a new plan
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Where to serve the pages; any address but loopback needs MOMBO_TOKEN [default: 127.0.0.1:7877, or else a free port]
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<String>,

    /// Keep the plans here [default: mombo, in your data directory]
    #[arg(long, value_name = "DIRECTORY")]
    state: Option<PathBuf>,

    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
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
        let upload = self.file.as_deref().map(load).transpose()?;
        let homeless = || Failure::other("there is no data directory to keep the plans in", "give --state");
        let state = self.state.clone().or_else(|| Some(dirs::data_local_dir()?.join("mombo"))).ok_or_else(homeless)?;
        let unusable = |error: std::io::Error| {
            Failure::other(format!("{}: {error}", state.display()), "give --state a directory that you may write to")
        };
        let open = |()| File::options().write(true).create(true).truncate(false).open(state.join(LOCK_FILE));
        let lock = fs::create_dir_all(&state).and_then(open).map_err(unusable)?;
        // Where files cannot be locked, the coordinator's own lock keeps a second app out.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            note("mombo is running already, so this opens there.".into());
            return self.show(&running_url(&state)?, &state, upload);
        }
        let _ = fs::remove_file(state.join(URL_FILE));
        block_on(self.serve(&state, upload))
    }

    async fn serve(&self, state: &Path, upload: Option<Upload>) -> Result<(), Failure> {
        let (kernel, stop) = (Kernel::from_env()?, service_told_to_stop()?);
        let usual = || if TcpListener::bind(USUAL_ADDRESS).is_ok() { USUAL_ADDRESS } else { ANY_PORT }.to_owned();
        // The coordinator and the worker get half each.
        let memory = allotted_memory().map(|bytes| bytes / 2);
        let coordinator = Coordinator::start(Settings {
            http: Some(self.listen.clone().unwrap_or_else(usual)),
            token: token(None),
            lease_seconds: LEASE_SECONDS,
            memory,
            ..Settings::new(ANY_PORT.into(), state.into())
        })
        .await?;
        let url = coordinator.http_url().unwrap_or_default();
        disk::write_atomically(&state.join(URL_FILE), |out| out.write_all(url.as_bytes()))?;
        self.show(url, state, upload)?;
        note(format!("Your plans are kept in {}.", state.display()));
        note("Leave this window open while you plan. Close it, or press Ctrl-C, when you are done.".into());

        let access = Access { token: token(None), ..Access::open(coordinator.url()) };
        let (name, threads) = (Some("this computer".into()), allotted_threads());
        let worker = work(mombo_worker::Settings { access, name, threads, memory, kernel, exit_when_idle: None }, stop);
        // The coordinator stops last, so that it takes the worker's last reports.
        let mut ending = Ok(());
        coordinator.run(async { ending = worker.await }).await?;
        Ok(ending?)
    }

    /// Adds the file as a plan, and opens its page or else the list of plans.
    fn show(&self, url: &str, state: &Path, upload: Option<Upload>) -> Result<(), Failure> {
        let plan = upload.map(|upload| Plans::in_directory(state).add(upload)).transpose()?;
        let page = plan.map_or_else(|| url.to_owned(), |plan| format!("{url}/plans/{}", plan.id));
        let _ = print(format!("{page}\n"));
        if !self.no_open && open::that_detached(&page).is_err() {
            note("No browser could be started. Open that address in one.".into());
        }
        Ok(())
    }
}

fn load(path: &Path) -> Result<Upload, Error> {
    if fs::metadata(path).is_ok_and(|file| file.len() > UPLOAD_BYTES as u64) {
        return Err(too_large().in_file(path.display()));
    }
    let bytes = disk::load(path)?.bytes().to_vec();
    Ok(Upload { name: path.to_string_lossy().into(), bytes, now: Some(now()), earlier: None })
}

fn running_url(state: &Path) -> Result<String, Failure> {
    let look = |_| fs::read_to_string(state.join(URL_FILE)).inspect_err(|_| thread::sleep(LOOKS.0)).ok();
    let silent = || {
        Failure::other(format!("another mombo has {}, and does not serve", state.display()), "close it, and try again")
    };
    (0..LOOKS.1).find_map(look).ok_or_else(silent)
}
