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
use mombo_study::{
    Backlog, Directory, OutsideFronts, Repetition, SentBatch, Study, command_line, portable, price_fresh, report,
    verify,
};

use self::flags::{SpecFlags, refusal};
use self::progress::Progress;
use self::signals::Signals;
use super::cluster::{AccessFlags, block_on, note};
use crate::failure::{Failure, print};

const EXAMPLES: &str = "Examples:
  mombo study --preset comparison-30 --dry-run
  mombo study --sizes 30x5,50x10 --algorithms mombo,nsga2 --alpha 0.3 --output out
  mombo study --algorithms mombo-plus --output out     (adds one algorithm to that study)
  mombo study --repeat out --output again              (makes all of its runs again)
  mombo study --preset comparison-30 --coordinator http://head:7878 --detach
  mombo study --collect 7 --coordinator http://head:7878 --output out";

/// Compare algorithms over many instances, with statistics, tables and figures
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct StudyFlags {
    /// Where the runs and the report go. A study that is already there goes on
    #[arg(long, short, value_name = "DIRECTORY", required_unless_present_any = ["dry_run", "detach"])]
    output: Option<PathBuf>,
    /// Make the study of this directory again from nothing, in --output; flags override its settings
    #[arg(long, value_name = "DIRECTORY", requires = "output")]
    #[arg(conflicts_with_all = ["file", "preset", "suite", "sizes", "instances", "files", "scenarios", "spread"])]
    #[arg(conflicts_with_all = ["goal", "buffers", "draw", "detach", "collect", "report_only"])]
    repeat: Option<PathBuf>,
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
    /// Fetch a study from that coordinator, whoever started it, and report it. With --report-only, do not wait for its end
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
        let collected = match (&client, self.collect, &mut directory) {
            (Some(client), Some(id), Some(directory)) => Some(block_on(remote::adopt(client, id, directory))?),
            _ => None,
        };
        if let Some(directory) = directory.as_mut().filter(|directory| directory.holds_a_study() && !self.dry_run) {
            directory.claim()?;
        }
        let (whole, outside) = self.settle(directory.as_ref())?;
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
        directory.record_command(&whole, &self.command())?;
        outside.store(&whole, &directory)?;

        note(study.to_string());
        match (client, collected) {
            (Some(client), Some(ids)) => {
                block_on(remote::collect(client, &ids, SentBatch::awaiting(&backlog, &directory)?, !self.report_only))?
            }
            _ if self.report_only => {}
            (client, _) => make(client, &study, &backlog, &directory, kernel, &signals)?,
        }
        self.conclude(&study, &directory, unverified)
    }

    /// The whole study that the flags come to, and the other solvers' fronts that it is to take in.
    fn settle(&self, directory: Option<&Directory>) -> Result<(Study, OutsideFronts), Failure> {
        let spec = self.spec.spec()?;
        let (mut study, mut outside) = match (directory, &self.repeat) {
            (Some(directory), Some(original)) => {
                let Repetition { study, outside, warnings } = directory.repeat(&Directory::at(original), spec)?;
                warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
                (study, outside)
            }
            (Some(directory), None) => (directory.settle(spec)?, OutsideFronts::default()),
            (None, _) => (spec.settle(None)?, OutsideFronts::default()),
        };
        study.remarks().for_each(|remark| note(format!("note: {}", Wording::Flags.apply(&remark))));
        self.fronts.iter().try_for_each(|file| outside.read(file, &mut study))?;
        self.baseline.iter().try_for_each(|name| study.set_baseline(name)).map_err(refusal("baseline"))?;
        Ok((study, outside))
    }

    /// This command, for the study's history. A coordinator's address may hold a secret in any of its parts, so
    /// neither it nor the access flags are there.
    fn command(&self) -> String {
        let mut words = self.spec.words();
        let mut add = |flag: &str, value: Option<String>| {
            words.extend(value.into_iter().flat_map(|value| [format!("--{flag}"), value]));
        };
        add("repeat", self.repeat.as_deref().map(portable));
        self.fronts.iter().for_each(|file| add("fronts", Some(portable(file))));
        add("baseline", self.baseline.clone());
        add("only", Some(self.only.join(",")).filter(|names| !names.is_empty()));
        add("threads", self.threads.map(|threads| threads.to_string()));
        add("coordinator", self.coordinator.as_ref().map(|_| "URL".into()));
        add("collect", self.collect.map(|id| id.to_string()));
        add("output", self.output.as_deref().map(portable));
        words.extend(self.report_only.then(|| "--report-only".into()));
        command_line(&words)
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
