//! Progress on standard error: a bar on a terminal, and elsewhere a line for each stage that takes a while.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use mombo::{Progress, Stage};
use mombo_plan::Monitor;

const STEPS: f64 = 1000.0;
/// Work outside the search that is over sooner needs no word.
const SILENCE: Duration = Duration::from_millis(700);

/// Clears itself when it is dropped.
pub(super) struct Bar {
    bar: ProgressBar,
    /// The stage that was last named in a line, and when the search was last heard of.
    named: Option<Stage>,
    searched: Instant,
}

impl Bar {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:20.blue} {percent:>3}% {wide_msg}").expect("a valid template");
        let bar = ProgressBar::new(STEPS as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.set_message(words(Stage::Preparing));
        Self { bar, named: None, searched: Instant::now() }
    }

    /// Shows the progress of `work`, which has no search.
    pub(super) fn watching<T>(work: impl FnOnce(Monitor) -> T) -> T {
        let mut bar = Self::new();
        work(&mut |stage, share| {
            bar.show(&Progress::default().at(stage, share));
            ControlFlow::Continue(())
        })
    }

    pub(super) fn say(&self, line: &str) {
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "{line}"));
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        self.bar.set_position((progress.stage_share * STEPS) as u64);
        self.bar.set_message(match progress.best_values.filter(|_| progress.stage == Stage::Searching) {
            Some(best) => {
                let decimals = (4.0 - best.first.max(1e-9).log10()).clamp(0.0, 9.0) as usize;
                format!("best so far {:.decimals$}, {} sequences tried", best.first, HumanCount(progress.evaluations))
            }
            None => words(progress.stage).into(),
        });
        if progress.stage == Stage::Searching {
            self.searched = Instant::now();
        } else if self.bar.is_hidden() && self.searched.elapsed() > SILENCE && self.named != Some(progress.stage) {
            self.named = Some(progress.stage);
            self.say(&format!("Still {}.", words(progress.stage)));
        }
    }
}

fn words(stage: Stage) -> &'static str {
    match stage {
        Stage::Preparing => "drawing the scenarios",
        Stage::Searching => "building a first sequence",
        Stage::Choosing => "comparing the sequences on fresh scenarios",
        Stage::Pricing => "working out the exact figures",
        _ => "checking the figures on fresh scenarios",
    }
}
