//! How far a step of the study has got: a bar on a terminal, and a line now and then in a log.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::commands::cluster::note;

const BETWEEN_LINES: Duration = Duration::from_secs(10);

pub(super) struct Progress {
    bar: ProgressBar,
    things: &'static str,
    count: usize,
    weight: u64,
    /// How many things have ended, and when the log last said so.
    ended: Mutex<(usize, Instant)>,
}

impl Progress {
    /// For `count` things that weigh `weight` together.
    pub(super) fn new(count: usize, things: &'static str, weight: u64) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {msg}").expect("the template is valid");
        let bar = ProgressBar::new(weight).with_style(style).with_message(format!("0 of {count} {things}"));
        bar.tick();
        Self { bar, things, count, weight, ended: Mutex::new((0, Instant::now())) }
    }

    pub(super) fn advance(&self, weight: u64) {
        let (ended, logged) = &mut *self.ended.lock().unwrap_or_else(PoisonError::into_inner);
        *ended += 1;
        self.bar.inc(weight);
        // By the mean pace so far: indicatif's own estimate follows the last few runs, which differ a hundredfold.
        let done = self.bar.position().max(1);
        let left = self.bar.elapsed().mul_f64(self.weight.saturating_sub(done) as f64 / done as f64);
        let line = format!("{ended} of {} {}, about {} left", self.count, self.things, HumanDuration(left));
        if self.bar.is_hidden() && logged.elapsed() >= BETWEEN_LINES.max(self.bar.elapsed() / 20) {
            *logged = Instant::now();
            note(line.clone());
        }
        self.bar.set_message(line);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
