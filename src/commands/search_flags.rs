//! The flags that say how to search, shared by `solve` and `submit`.

use std::path::PathBuf;

use clap::{Arg, Args};
use mombo::{Algorithm, Error, Reading, Wording};
use mombo_formats::{disk, read_result};
use mombo_notation::Clock;
use mombo_plan::{Earlier, Request, unwatched};
use mombo_present::ComparisonText;
use mombo_sheets::{Compared, Options, compare};

use super::inputs::{InstanceFlags, describe};
use super::options::{FlagList, Given, flag, under};
use super::plans::comparison_text;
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

    /// Plan again: start from this earlier result, stay near its order, and hold it against any actual times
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

/// An instance and its search.
pub(crate) struct Assignment {
    pub(crate) reading: Reading,
    pub(crate) request: Request,
    /// What is to be said before the plan: how the earlier one came true, and which batch sizes were chosen.
    pub(crate) preface: String,
}

impl SearchFlags {
    /// Reads the instance, and chooses its batch sizes. The search is the one that these flags and `questions` ask for,
    /// with the workbook's settings where they say nothing.
    pub(crate) fn prepare(&self, source: &InstanceFlags, questions: Options) -> Result<Assignment, Failure> {
        let in_result = |error: Error| self.from.iter().fold(error, |error, path| error.in_file(path.display()));
        let stored = self.from.as_deref().map(disk::load).transpose()?;
        let stored = stored.map(|file| read_result(file.bytes())).transpose().map_err(in_result)?;
        let mut reading = source.read_keeping(&questions, stored.as_ref())?;
        describe(&reading);
        let mut request = self.request(questions.clone(), &reading)?;
        request.asked.about(&reading.instance)?;
        reading.choose_batches(&mut request, None, &mut unwatched)?;
        let mut preface = String::new();
        if let Some(stored) = &stored {
            request.follow(Earlier::of(stored, &reading.instance).map_err(in_result)?);
            if reading.entries.has_actual_times() {
                let (file, options) = source.file(&questions)?;
                preface = look_back(compare(file.name(), file.bytes(), &options, stored, None), &mut reading)? + "\n";
                request.remarks.notes.clone_from(&reading.summary.notes);
            }
        }
        preface.extend(reading.batches.sentence.as_ref().map(|sentence| format!("{sentence}\n\n")));
        source.keep_summary(&reading);
        Ok(Assignment { reading, request, preface })
    }

    fn request(&self, mut questions: Options, reading: &Reading) -> Result<Request, Failure> {
        self.given.apply(&mut questions)?;
        let mut request = reading.request(&questions)?;
        let algorithm =
            self.parameters.iter().try_fold(request.algorithm(), |algorithm, pair| algorithm.with_pair(pair));
        request.algorithm = Some(algorithm?);
        request.keep_all = self.keep_all;
        Ok(request)
    }
}

/// A comparison for the terminal. The report gets its sentences as a note. A fault in it keeps no plan from being made.
fn look_back(compared: Result<Compared, Error>, reading: &mut Reading) -> Result<String, Error> {
    match compared {
        Ok(compared) => {
            let clock = Clock::of(&compared.instance, None)?;
            let sentences = ComparisonText::new(&compared.comparison, &compared.instance, &clock).sentences();
            reading.summary.notes.insert(0, sentences.join(" ").trim_end_matches('.').into());
            comparison_text(&compared)
        }
        Err(error) => {
            let (message, help) = (error.message(Wording::Flags), error.help(Wording::Flags));
            Ok(format!("The earlier plan cannot be held against the actual times: {message}; {help}.\n"))
        }
    }
}

/// Parses a length of time for clap.
pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    mombo_plan::seconds(text).map_err(|error| error.remedy().to_owned())
}

fn algorithms() -> String {
    let lines = Algorithm::all().map(|algorithm| format!("\n  {:<15} {}", algorithm.name(), algorithm.about()));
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
