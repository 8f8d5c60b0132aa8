//! `mombo solve`: a file in, a front out.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use clap::Args;
use mombo::Search;
use mombo_formats::result_json;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::outputs::OutputFlags;
use super::progress::Bar;
use super::questions::QuestionFlags;
use crate::commands::inputs::InstanceFlags;
use crate::commands::search_flags::{Assignment, SearchFlags};
use crate::failure::{Failure, print};

/// A signal that is repeated within this time counts once, since `timeout` sends its own twice.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Args)]
#[command(after_help = "Examples:
  mombo solve examples/bakery.xlsx --report report.html
  mombo solve orders.xlsx --start 22:00 --deadline 06:00 --schedule plan.xlsx
  mombo solve examples/plant.xlsx --quote B-218
  mombo solve ta051.txt --spread 0.3 --seconds 5 --output result.json

Ctrl-C ends the search early, and still gives the front so far.")]
pub(crate) struct Solve {
    #[command(flatten)]
    search: SearchFlags,

    #[command(flatten)]
    questions: QuestionFlags,

    #[command(flatten)]
    outputs: OutputFlags,

    /// Save the result as JSON, for scripts and for `mombo report`
    #[arg(long, short, value_name = "RESULT.json")]
    output: Option<PathBuf>,

    #[command(flatten, next_help_heading = None::<&str>)]
    instance: InstanceFlags,
}

impl Solve {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let outputs = self.outputs.beside(&self.instance, self.output.as_deref(), self.search.from.as_deref())?;
        let Assignment { reading, request, preface } =
            self.search.prepare(&self.instance, self.questions.options()?)?;
        let instance = reading.instance;
        let (search, clock) = Search::of(&request, &instance)?;
        outputs.check_fit(&instance, &clock)?;
        if self.outputs.json {
            let _ = io::stderr().write_all(preface.as_bytes());
        } else if !preface.is_empty() {
            print(preface)?;
        }
        stop_on_signals(&search.interrupt)?;

        let (mut bar, is_long) = (Bar::new(), search.budget.nominal_seconds(instance.shop()) >= 1.0);
        // It waits for the first progress, since a search may be refused until then.
        let mut opening = is_long.then_some("Searching. Ctrl-C stops early and keeps what was found.");
        let outcome = mombo::solve(&instance, &search, |progress| {
            if let Some(line) = opening.take() {
                bar.say(line);
            }
            bar.show(progress);
        })?;
        drop(bar);
        outputs.deliver(&outcome.plan.into(), &clock, result_json)
    }
}

/// The first signal ends the search. A later Ctrl-C ends the process.
fn stop_on_signals(interrupt: &Arc<AtomicBool>) -> Result<(), Failure> {
    let install = || {
        let (interrupted, impatient) = (Arc::clone(interrupt), Arc::<AtomicBool>::default());
        flag::register_conditional_default(SIGINT, Arc::clone(&impatient))?;
        flag::register(SIGINT, Arc::clone(interrupt))?;
        flag::register(SIGTERM, Arc::clone(interrupt))?;
        thread::Builder::new().spawn(move || {
            while !interrupted.load(Ordering::Relaxed) {
                thread::sleep(GRACE / 4);
            }
            thread::sleep(GRACE);
            impatient.store(true, Ordering::Relaxed);
        })
    };
    install().map(drop).map_err(|error| Failure::other(format!("cannot listen for Ctrl-C: {error}"), "try again"))
}
