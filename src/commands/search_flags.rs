//! The flags that say how to search, shared by `solve` and `submit`.

use std::path::PathBuf;

use clap::{Arg, Args};
use mombo::{Algorithm, Reading};
use mombo_formats::{disk, read_result};
use mombo_plan::{Earlier, Request};
use mombo_sheets::Options;

use super::options::{FlagList, Given, flag, under};
use crate::failure::Failure;

const SEARCH: &str = "Search";

#[derive(Args)]
pub(crate) struct SearchFlags {
    #[command(flatten)]
    given: Given<SearchList>,

    /// Change a parameter of the algorithm, such as --set pls=0.3 (--help lists them)
    #[arg(long = "set", value_name = "KEY=VALUE", long_help = settings(), help_heading = SEARCH)]
    parameters: Vec<String>,

    /// Keep the sequences that others beat on fresh scenarios
    #[arg(long, help_heading = SEARCH)]
    keep_all: bool,

    /// Plan again: start from this earlier result, and stay near its order
    #[arg(long, value_name = "RESULT.json", help_heading = SEARCH)]
    pub(crate) from: Option<PathBuf>,
}

struct SearchList;

impl FlagList for SearchList {
    #[rustfmt::skip]
    fn flags() -> Vec<Arg> {
        let flags = [
            flag("seconds", "T", "Search for this many seconds of wall time [default: 5]"),
            flag("evaluations", "N", "Search until this many sequences have been tried in all; on one machine, the front is then the same whatever the threads").conflicts_with("seconds"),
            flag("algorithm", "NAME", "The algorithm; the default is the best that we have, and may change").long_help(algorithms()),
            flag("aim", "searched|fresh", "Fit the searched scenarios, or do well on fresh ones [default: fresh if they are drawn, searched if listed]"),
            flag("seed", "K", "The seed of the search; it never changes the scenarios [default: 1]"),
            flag("threads", "N", "Threads to search on [default: all cores]"),
            flag("islands", "N", "Searches that run side by side and exchange their best sequences [default: one for each thread; with --evaluations, one for each 100,000, and at most 8]"),
        ];
        under(SEARCH, flags).collect()
    }
}

impl SearchFlags {
    /// The search that these flags and `questions` ask for, with the workbook's settings where they say nothing.
    pub(crate) fn request(&self, mut questions: Options, reading: &Reading) -> Result<Request, Failure> {
        self.given.apply(&mut questions)?;
        let mut request = reading.request(&questions)?;
        let algorithm =
            self.parameters.iter().try_fold(request.algorithm(), |algorithm, pair| algorithm.with_pair(pair));
        request.algorithm = Some(algorithm?);
        request.keep_all = self.keep_all;
        if let Some(path) = &self.from {
            let stored = read_result(disk::load(path)?.bytes());
            let earlier = stored.and_then(|stored| Earlier::of(&stored, &reading.instance));
            request.follow(earlier.map_err(|error| error.in_file(path.display()))?);
        }
        Ok(request)
    }
}

/// Parses a length of time for clap.
pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    mombo_plan::seconds(text).map_err(|error| error.remedy().to_owned())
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
