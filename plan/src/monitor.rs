//! How long work tells its caller where it stands, and hears whether to go on.

use std::ops::ControlFlow;

/// The seconds of work between two calls of a monitor.
const STRIDE: f64 = 0.000_25;

/// A part of the way from an instance to a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Stage {
    /// The scenarios to search are drawn and laid out.
    #[default]
    Preparing,
    /// The search itself.
    Searching,
    /// The orders that were found are compared on fresh scenarios.
    Choosing,
    /// Their exact figures on the searched scenarios are worked out.
    Pricing,
    /// The figures to report are taken on other fresh scenarios.
    Validating,
}

/// Hears the stage and the share of it that is done. If it breaks off, the stage makes do with fewer scenarios.
pub type Monitor<'a> = &'a mut dyn FnMut(Stage, f64) -> ControlFlow<()>;

/// The monitor of work that nobody watches: pass `&mut unwatched`.
pub fn unwatched(_: Stage, _: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// Counts the work of one stage, in the seconds of [`Cost`](mombo_search::Cost), and calls the monitor now and then.
pub(crate) struct Meter<'a> {
    monitor: Monitor<'a>,
    stage: Stage,
    total: f64,
    done: f64,
    next_call: f64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(monitor: Monitor<'a>, stage: Stage, total: f64) -> Self {
        Self { monitor, stage, total, done: 0.0, next_call: STRIDE }
    }

    pub(crate) fn add(&mut self, work: f64) -> ControlFlow<()> {
        self.done += work;
        if self.done < self.next_call {
            return ControlFlow::Continue(());
        }
        self.next_call = self.done + STRIDE;
        (self.monitor)(self.stage, (self.done / self.total).min(1.0))
    }
}
