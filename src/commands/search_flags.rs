//! The flags that say how to search, shared by `solve` and `submit`.

use std::path::Path;

use clap::Args;
use mombo::{Aim, Algorithm, Budget, Instance, Kernel, Search};
use mombo_formats::disk;
use mombo_formats::read_result;
use mombo_plan::Earlier;
use mombo_sheets::{SearchChoices, Settings};

use crate::failure::{Failure, parsed};

#[derive(Args, Debug, Clone)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchFlags {
    /// Search for this many seconds of wall time [default: 5]
    #[arg(long, value_name = "T", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) seconds: Option<f64>,

    /// Search until this many orders are priced, over all islands; on one machine, the front is then the same whatever the threads
    #[arg(long, value_name = "N", conflicts_with = "seconds", value_parser = clap::value_parser!(u64).range(1..))]
    pub(crate) evaluations: Option<u64>,

    /// The algorithm; the default is the best that we have, and may change
    #[arg(long, value_name = "NAME", long_help = algorithms())]
    pub(crate) algorithm: Option<String>,

    /// Change a parameter of the algorithm, such as --set pls=0.3 (--help lists them)
    #[arg(long = "set", value_name = "KEY=VALUE", long_help = settings())]
    pub(crate) settings: Vec<String>,

    /// Fit the searched scenarios, or do well on fresh ones [default: fresh if they are drawn, searched if listed]
    #[arg(long, value_name = "searched|fresh", value_parser = parsed::<Aim>)]
    pub(crate) aim: Option<Aim>,

    /// The seed of the search; it never changes the scenarios [default: 1]
    #[arg(long, value_name = "K")]
    seed: Option<u64>,

    /// Threads to search on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,

    /// Flocks that search side by side and exchange their best orders [default: one for each thread; with --evaluations, one for each 100,000, and at most 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) islands: Option<u16>,

    /// Keep the orders that fresh scenarios show to be dominated
    #[arg(long)]
    pub(crate) keep_all: bool,
}

impl SearchFlags {
    /// These flags, with a workbook's settings where they say nothing.
    pub(crate) fn or_settings(&self, settings: &Settings) -> Result<Self, Failure> {
        let SearchChoices { seconds, evaluations, algorithm, aim, seed } = self.choices().or_settings(settings)?;
        Ok(Self { seconds, evaluations, algorithm, aim, seed, ..self.clone() })
    }

    fn choices(&self) -> SearchChoices {
        let Self { seconds, evaluations, algorithm, aim, seed, .. } = self.clone();
        SearchChoices { seconds, evaluations, algorithm, aim, seed }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.choices().seed()
    }

    pub(crate) fn budget(&self) -> Budget {
        self.choices().budget()
    }

    pub(crate) fn algorithm(&self) -> Result<Algorithm, Failure> {
        let algorithm = self.choices().algorithm()?;
        Ok(self.settings.iter().try_fold(algorithm, |algorithm, pair| algorithm.with_pair(pair))?)
    }

    /// The search on this machine, on the kernel that `MOMBO_KERNEL` allows.
    pub(crate) fn search(&self) -> Result<Search, Failure> {
        let mut search = Search::new(self.budget());
        search.algorithm = self.algorithm()?;
        search.aim = self.aim;
        search.seed = self.seed();
        search.threads = self.threads.map_or(search.threads, usize::from);
        search.islands = self.islands.map(usize::from);
        search.kernel = Kernel::from_env()?;
        search.keep_all = self.keep_all;
        Ok(search)
    }
}

/// What a new search of `instance` takes from a stored result.
pub(crate) fn earlier(result: &Path, instance: &Instance) -> Result<Earlier, Failure> {
    let stored = read_result(disk::load(result)?.bytes());
    Ok(stored.and_then(|stored| Earlier::of(&stored, instance)).map_err(|error| error.in_file(result.display()))?)
}

/// Parses a length of time for clap.
pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    mombo_sheets::seconds(text).map_err(|error| error.remedy().to_owned())
}

fn algorithms() -> String {
    let lines = Algorithm::all().map(|algorithm| format!("\n  {:<11} {}", algorithm.name(), algorithm.about()));
    format!(
        "The algorithm. The first is the default, which may change between releases.\n{}",
        lines.collect::<String>()
    )
}

fn settings() -> String {
    let mut help = "Change a parameter of the algorithm. The defaults are:".to_owned();
    for algorithm in Algorithm::all().filter(|algorithm| !algorithm.settings().is_empty()) {
        help += &format!("\n\n{}", algorithm.name());
        for setting in algorithm.settings() {
            help += &format!("\n  {:<19} {}", format!("{}={}", setting.key, setting.default), setting.about);
        }
    }
    help
}
