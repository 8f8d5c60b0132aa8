//! The words for the things of a plan.

use mombo_model::{Criterion, Instance, Measure, Statistic};
use mombo_notation::Clock;
use mombo_notation::names::job_noun;
use mombo_notation::numbers::number;
use mombo_notation::times::Days;

/// The list of a plan that is shorter than this, in seconds, has the seconds of its times.
const BRIEF_PLAN: f64 = 600.0;

/// What things are called, and how their figures are written.
///
/// To a planner an order is a customer's, so a permutation of the jobs is always a sequence.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub(crate) clock: &'a Clock,
    /// A `job`, or with a due date a customer's `order`.
    pub job: &'static str,
    /// What is run: a `sequence` on a single line, and a `plan` where each machine has its own.
    pub plan: &'static str,
    /// Whether the times of a list have their seconds.
    has_seconds: bool,
}

impl<'a> Terms<'a> {
    /// Those for `instance`.
    pub fn new(instance: &Instance, clock: &'a Clock) -> Self {
        let plan = if instance.shop().has_lists() { "plan" } else { "sequence" };
        Self { clock, job: job_noun(instance), plan, has_seconds: false }
    }

    /// For a list whose times reach up to about `length`.
    pub(crate) fn for_list(self, length: f64) -> Self {
        Self { has_seconds: self.clock.unit_seconds().is_some_and(|unit| length * unit < BRIEF_PLAN), ..self }
    }

    /// A point in time in that list, written as finely as all its others.
    pub(crate) fn listed(self, time: f64, days: Days) -> String {
        self.clock.listed_time_of_day(time, days, self.has_seconds).unwrap_or_else(|| self.clock.moment(time, days))
    }

    /// A point in time.
    pub fn moment(self, time: f64) -> String {
        self.clock.moment(time, Days::AfterMidnight)
    }

    /// `by 14:05`, or `within 7 h 42 min`.
    pub(crate) fn by(self, time: f64) -> String {
        let within = || format!("within {}", self.clock.span(time));
        self.clock.time_of_day(time, Days::AfterMidnight).map_or_else(within, |clock| format!("by {clock}"))
    }

    /// A criterion, such as `average total lateness`.
    pub fn criterion(self, Criterion { statistic, measure }: Criterion, varies: bool) -> String {
        let measure = measure.words(self.job);
        let in_100 = |percent: u8| if percent == 95 { "19-in-20".into() } else { format!("{percent}-in-100") };
        match statistic {
            Statistic::Std => format!("standard deviation of the {measure}"),
            _ if !varies => measure,
            Statistic::Mean => format!("average {measure}"),
            Statistic::Quantile(percent) => format!("{} {measure}", in_100(percent)),
            Statistic::Cvar(100) => format!("worst {measure}"),
            Statistic::Cvar(percent) => format!("{measure} in the worst {}% of runs", 100 - percent),
        }
    }

    /// A value of a measure.
    pub fn amount(self, measure: Measure, value: f64) -> String {
        if measure.is_time() { self.clock.span(value) } else { number(value, if value < 1.0 { 2 } else { 3 }) }
    }

    /// A margin of one.
    pub(crate) fn amount_roughly(self, measure: Measure, value: f64) -> String {
        if measure.is_time() { self.clock.span_roughly(value) } else { number(value, 1) }
    }
}

/// `text` as the beginning of a sentence.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `A, B and C`, or the first `most` of them `and 4 more`.
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    if items.len() > most + 1 {
        let more = items.drain(most..).count();
        items.push(format!("{} more", number(more as f64, 1)));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
