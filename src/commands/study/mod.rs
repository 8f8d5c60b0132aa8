//! The command that runs a study.

mod flags;
mod progress;
mod remote;
mod signals;

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::Args;
use mombo_kernel::Kernel;
use mombo_model::{Error, Wording, printable};
use mombo_proto::{Client, SubmissionId};
use mombo_study::{Backlog, Directory, OutsideFronts, SentBatch, Study, price_fresh, report, verify};

use self::flags::{SpecFlags, refusal};
use self::progress::Progress;
use self::signals::Signals;
use super::cluster::{AccessFlags, block_on, note};
use crate::failure::{Failure, print};

const EXAMPLES: &str = "Examples:
  mombo study --preset comparison-30 --dry-run
  mombo study --sizes 30x5,50x10 --algorithms mombo,nsga2 --alpha 0.3 --output out
  mombo study --algorithms mombo-plus --output out     (adds one algorithm to that study)
  mombo study --preset comparison-30 --coordinator http://head:7878 --detach
  mombo study --collect 7 --coordinator http://head:7878 --output out";

/// Compare algorithms over many instances, with statistics, tables and figures
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct StudyFlags {
    /// Where the runs and the report go. A study that is already there goes on
    #[arg(long, short, value_name = "DIRECTORY", required_unless_present_any = ["dry_run", "detach"])]
    output: Option<PathBuf>,
    /// Count the runs and their CPU-hours, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Threads on this machine [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Make the runs on a cluster: its coordinator's URL, or the directory that it announces itself in
    #[arg(long, value_name = "URL")]
    coordinator: Option<String>,
    /// Only hand the study to that coordinator, and print its id for `mombo front` and --collect
    #[arg(long, requires = "coordinator")]
    #[arg(conflicts_with_all = ["output", "dry_run", "collect", "fronts", "baseline", "only", "report_only"])]
    detach: bool,
    /// Fetch a study that was started with --detach or over gRPC, and report it. With --report-only, do not wait for its end
    #[arg(long, value_name = "ID", requires = "coordinator", conflicts_with = "dry_run")]
    collect: Option<SubmissionId>,
    /// At Ctrl-C or SIGTERM, cancel the runs on the cluster too. Those that have ended are kept
    #[arg(long, requires = "coordinator", conflicts_with_all = ["detach", "collect"])]
    cancel_on_stop: bool,
    #[command(flatten)]
    spec: SpecFlags,

    /// Add another solver's fronts: a CSV of instance, algorithm, replication, and sequence or lists
    #[arg(long, value_name = "FILE.csv", help_heading = "Report")]
    fronts: Vec<PathBuf>,
    /// The algorithm that the others are tested against [default: the first]
    #[arg(long, value_name = "A", help_heading = "Report")]
    baseline: Option<String>,
    /// Run and report only these of the study's algorithms
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Report")]
    only: Vec<String>,
    /// Report the runs that are there, and make no more
    #[arg(long, conflicts_with = "dry_run", help_heading = "Report")]
    report_only: bool,
    #[command(flatten)]
    access: AccessFlags,
}

impl StudyFlags {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let signals = Signals::listen(self.cancel_on_stop);
        let kernel = Kernel::from_env()?;
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global();
            pool.map_err(|error| Failure::other(format!("cannot start the threads: {error}"), "ask for fewer"))?;
        }

        let client = self.coordinator.as_deref().map(|coordinator| self.access.client(coordinator));
        if let Some(client) = client.as_ref().filter(|_| self.detach) {
            return block_on(remote::detach(client, self.spec.request()?));
        }
        let mut directory = self.output.as_deref().map(Directory::at);
        if let (Some(client), Some(id), Some(directory)) = (&client, self.collect, &mut directory) {
            block_on(remote::adopt(client, id, directory))?;
        }
        if let Some(directory) = directory.as_mut().filter(|directory| directory.holds_a_study() && !self.dry_run) {
            directory.claim()?;
        }
        let spec = self.spec.spec()?;
        let mut whole = match &directory {
            Some(directory) => directory.settle(spec)?,
            None => spec.settle(None)?,
        };
        whole.remarks().for_each(|remark| note(format!("note: {}", Wording::Flags.apply(&remark))));
        let mut outside = OutsideFronts::default();
        self.fronts.iter().try_for_each(|file| outside.read(file, &mut whole))?;
        self.baseline.iter().try_for_each(|name| whole.set_baseline(name)).map_err(refusal("baseline"))?;
        let study =
            if self.only.is_empty() { whole.clone() } else { whole.only(&self.only).map_err(refusal("only"))? };

        let backlog = Backlog::left(&study, directory.as_ref())?;
        let Some(mut directory) = directory.filter(|_| !self.dry_run) else {
            return print(format!("{study}\n{}\n", forecast(&study, &backlog, kernel)?));
        };
        if self.report_only && !directory.holds_a_study() {
            let cause = format!("{} holds no study to report", directory.path().display());
            return Err(Failure::input(cause, "name a study's directory, or leave out --report-only"));
        }
        directory.claim()?;
        let progress = Progress::new(whole.instances(), "instances checked", whole.instances() as u64);
        let unverified = verify(&whole, &directory, || progress.advance(1))?;
        drop(progress);
        directory.store_study(&whole)?;
        outside.store(&whole, &directory)?;

        note(study.to_string());
        match (client, self.collect) {
            (Some(client), Some(id)) => {
                block_on(remote::collect(client, id, SentBatch::awaiting(&backlog, &directory)?, !self.report_only))?
            }
            _ if self.report_only => {}
            (client, _) => make(client, &study, &backlog, &directory, kernel, &signals)?,
        }
        self.conclude(&study, &directory, unverified)
    }

    fn conclude(&self, study: &Study, directory: &Directory, unverified: Option<String>) -> Result<(), Failure> {
        let progress = Progress::new(study.instances(), "instances priced afresh", study.instances() as u64);
        let repriced = price_fresh(study, directory, || progress.advance(1))?;
        drop(progress);

        let conclusion = report(study, directory, unverified.into_iter().chain(repriced).collect())?;
        conclusion.warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
        let page = printable(&directory.path().join("report.html").to_string_lossy());
        print(format!("{}The report is {page}\n", conclusion.standings))?;
        match conclusion.lacking {
            lacking if lacking == 0 || self.report_only => Ok(()),
            lacking => Err(Failure::other(
                format!("{lacking} of the study's runs gave no front"),
                match self.collect {
                    Some(_) => "runs.csv says why; the same command without --collect makes them",
                    None => "runs.csv says why; the same command tries them again",
                },
            )),
        }
    }
}

fn make(
    client: Option<Client>,
    study: &Study,
    backlog: &Backlog,
    directory: &Directory,
    kernel: Kernel,
    signals: &Signals,
) -> Result<(), Failure> {
    note(forecast(study, backlog, kernel)?);
    match client {
        _ if backlog.count() == 0 => Ok(()),
        Some(client) => block_on(remote::run(client, study, directory, signals)),
        None => {
            let progress = Progress::new(backlog.count(), "runs", backlog.weight());
            let (cpu, memory) = (mombo_worker::cpu_name(), mombo::host::allotted_memory());
            Ok(backlog.run(directory, kernel, &cpu, memory, |weight| progress.advance(weight))?)
        }
    }
}

fn forecast(study: &Study, backlog: &Backlog, kernel: Kernel) -> Result<String, Error> {
    let seconds = backlog.cpu_seconds(kernel)?;
    let (hours, done) = (seconds / 3600.0, study.runs() - backlog.count());
    let done = if done > 0 { format!(" ({done} are done)") } else { String::new() };
    let runs = if backlog.count() == 1 { "run" } else { "runs" };
    let closer = if hours < 1.0 { format!(" ({seconds:.1} s)") } else { String::new() };
    Ok(format!("{} {runs} to make{done}, in about {hours:.2} CPU-hours{closer}.", backlog.count()))
}
