//! The command that runs a study.

mod flags;
mod progress;
mod remote;

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use mombo_kernel::{Kernel, printable};
use mombo_study::{Directory, OutsideFronts, Plan, StudyError, Work, price_fresh, report};

use self::flags::{PlanFlags, refusal};
use self::progress::{Progress, say};
use super::cluster::{AccessFlags, block_on};
use crate::failure::{Failure, print};

const EXAMPLES: &str = "Examples:
  mombo study --preset comparison-30 --dry-run
  mombo study --sizes 30x5,50x10 --algorithms mombo,nsga2 --alpha 0.3 --output out
  mombo study --algorithms mombo-plus --output out     (adds one algorithm to that study)";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compare algorithms over many instances, with statistics, tables and figures
    #[command(after_help = EXAMPLES)]
    Study(Study),
}

impl Command {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let Self::Study(study) = self;
        study.run()
    }
}

#[derive(Args)]
pub(crate) struct Study {
    /// Where the runs and the report go. A study that is already there goes on
    #[arg(long, short, value_name = "DIRECTORY", required_unless_present = "dry_run")]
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
    #[command(flatten)]
    plan: PlanFlags,

    /// Add another solver's fronts: a CSV of instance, algorithm, replication and sequence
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

impl Study {
    fn run(self) -> Result<(), Failure> {
        let kernel = Kernel::from_env().map_err(StudyError::Plan)?;
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global();
            pool.map_err(|error| Failure::other(format!("cannot start the threads: {error}"), "ask for fewer"))?;
        }

        let mut directory = self.output.as_deref().map(Directory::at);
        if let Some(directory) = directory.as_mut().filter(|directory| directory.holds_a_study() && !self.dry_run) {
            directory.claim()?;
        }
        let mut whole = Plan::of(self.plan.draft()?, directory.as_ref())?;
        whole.remarks().for_each(|remark| say(&format!("note: {remark}")));
        let mut outside = OutsideFronts::default();
        self.fronts.iter().try_for_each(|file| outside.read(file, &mut whole))?;
        self.baseline.iter().try_for_each(|name| whole.set_baseline(name)).map_err(refusal("baseline"))?;
        let plan =
            if self.only.is_empty() { whole.clone() } else { whole.only(&self.only).map_err(refusal("only"))? };

        let work = Work::left(&plan, directory.as_ref())?;
        let Some(mut directory) = directory.filter(|_| !self.dry_run) else {
            return print(format!("{plan}\n{}\n", forecast(&plan, &work, kernel)?));
        };
        if self.report_only && !directory.holds_a_study() {
            let cause = format!("{} holds no study to report", directory.path().display());
            return Err(Failure::input(cause, "name a study's directory, or leave out --report-only"));
        }
        directory.claim()?;
        directory.store_plan(&whole)?;
        outside.store(&whole, &directory)?;

        say(&plan.to_string());
        if !self.report_only {
            say(&forecast(&plan, &work, kernel)?);
            self.make(&plan, &work, &directory, kernel)?;
        }
        self.conclude(&plan, &directory)
    }

    fn make(&self, plan: &Plan, work: &Work, directory: &Directory, kernel: Kernel) -> Result<(), Failure> {
        match &self.coordinator {
            _ if work.count() == 0 => Ok(()),
            Some(coordinator) => block_on(remote::run(self.access.client(coordinator), plan, directory)),
            None => {
                let progress = Progress::new(work.count(), "runs", work.weight());
                Ok(work.run(directory, kernel, &mombo_worker::cpu_name(), |weight| progress.advance(weight))?)
            }
        }
    }

    fn conclude(&self, plan: &Plan, directory: &Directory) -> Result<(), Failure> {
        let progress = Progress::new(plan.instances(), "instances priced afresh", plan.instances() as u64);
        price_fresh(plan, directory, || progress.advance(1))?;
        drop(progress);

        let summary = report(plan, directory).map_err(StudyError::Storage)?;
        summary.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
        let page = printable(&directory.path().join("report.html").to_string_lossy());
        print(format!("{}The report is {page}\n", summary.standings))?;
        match summary.lacking {
            lacking if lacking == 0 || self.report_only => Ok(()),
            lacking => Err(Failure::other(
                format!("{lacking} of the study's runs gave no front"),
                "runs.csv says why; the same command tries them again",
            )),
        }
    }
}

fn forecast(plan: &Plan, work: &Work, kernel: Kernel) -> Result<String, StudyError> {
    let seconds = work.cpu_seconds(kernel)?;
    let (hours, done) = (seconds / 3600.0, plan.runs() - work.count());
    let done = if done > 0 { format!(" ({done} are done)") } else { String::new() };
    let runs = if work.count() == 1 { "run" } else { "runs" };
    let closer = if hours < 1.0 { format!(" ({seconds:.1} s)") } else { String::new() };
    Ok(format!("{} {runs} to make{done}, in about {hours:.2} CPU-hours{closer}.", work.count()))
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Plan(error) => Self::input(&error, &error.help),
            StudyError::Input(error) => error.into(),
            StudyError::Storage(error) => error.of_kind(mombo_kernel::ErrorKind::Other).into(),
        }
    }
}
