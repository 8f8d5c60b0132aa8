//! What a result says about one of its orders. The terminal and the report use the same sentences.

use mombo_model::{Criterion, Measure, printable};
use mombo_plan::{Risk, Subject};

use crate::terms::{Terms, capitalised, listed};
use mombo_formats::result::{Figure, RulePoint};
use mombo_formats::{Point, Solution};
use mombo_notation::Clock;
use mombo_notation::numbers::{chance, count, number};

pub(crate) const MEAN_TIME: Criterion = Criterion::mean(Measure::Makespan);
/// The most jobs that one sentence names.
const MOST_NAMED: usize = 5;

/// The sentences about one order of a result. They put its judgements into words, and make none of their own.
#[derive(Clone, Copy)]
pub struct Sentences<'a> {
    pub(crate) solution: &'a Solution,
    /// The words that they use.
    pub terms: Terms<'a>,
    /// The order's place among the front and then the current one.
    pub(crate) place: usize,
}

impl<'a> Sentences<'a> {
    /// About the result's subject, in a planner's terms.
    pub fn new(solution: &'a Solution, clock: &'a Clock) -> Self {
        Self { solution, terms: Terms::planners(clock, solution.has_due_dates()), place: solution.subject_place() }
    }

    /// About another of its orders.
    pub fn about(self, subject: Subject) -> Self {
        Self { place: if let Subject::Front(place) = subject { place } else { self.solution.front.len() }, ..self }
    }

    pub(crate) fn point(self) -> &'a Point {
        self.solution.point(self.place)
    }

    /// The current order, unless that is the one spoken of.
    pub(crate) fn rival(self) -> Option<&'a Point> {
        self.solution.rival_of(self.point())
    }

    /// A criterion in words.
    pub fn name(self, criterion: Criterion) -> String {
        self.terms.criterion(criterion, self.solution.varies())
    }

    /// What to do, or what this order gives, in one sentence.
    pub fn headline(self) -> String {
        let (solution, noun, first) = (self.solution, self.terms.sequence, self.solution.goal().first());
        let gives = self.gives(first, self.point().value(0));
        let gain = self.rival().zip(self.point().gain(0));
        let against = gain.map_or(String::new(), |(current, gain)| {
            format!(", {} the current {noun}", self.compared(first.measure, gain, current.value(0)))
        });
        match self.place {
            _ if solution.is_given() && self.place == 0 => format!("This {noun} {gives}{against}."),
            place if place != solution.place_to_run() => format!("{} {gives}{against}.", self.title()),
            _ if solution.keep_current && solution.too_short => format!("Keep the current {noun} for now: it {gives}."),
            _ if solution.keep_current => {
                format!("Keep the current {noun}: it {gives}, and the search found none clearly better.")
            }
            _ if gain.is_some_and(|(_, gain)| gain.interval[0] <= 0.0) => {
                format!("Run the recommended {noun}: it {gives}{against}, but {}.", self.other_merit())
            }
            _ => format!("Run the recommended {noun}: it {gives}{against}."),
        }
    }

    /// `Order 3`, or `The current order`.
    pub(crate) fn title(self) -> String {
        match self.solution.front.len() {
            orders if self.place == orders => format!("The current {}", self.terms.sequence),
            _ => format!("{} {}", capitalised(self.terms.sequence), self.place + 1),
        }
    }

    /// `takes 7 h on average`, or `has an average total lateness of 3 h`.
    fn gives(self, criterion: Criterion, value: f64) -> String {
        let (name, amount) = (self.name(criterion), self.terms.amount(criterion.measure, value));
        match criterion {
            MEAN_TIME => format!("takes {amount}{}", if self.solution.varies() { " on average" } else { "" }),
            _ => format!("has {} {name} of {amount}", if name.starts_with(['a', '8']) { "an" } else { "a" }),
        }
    }

    /// `48 min (9.4%) less than`, or `about the same as`, for a gain on an order whose value is `theirs`.
    pub(crate) fn compared(self, measure: Measure, gain: Figure, theirs: f64) -> String {
        let share = if theirs > 0.0 { format!(" ({}%)", percent(gain.value.abs() / theirs)) } else { String::new() };
        let gap = self.terms.amount(measure, gain.value.abs());
        match gain.interval {
            [low, _] if low > 0.0 => format!("{gap}{share} less than"),
            [_, high] if high < 0.0 => format!("{gap}{share} more than"),
            _ if self.solution.varies() => "about the same as".into(),
            _ => "the same as".into(),
        }
    }

    /// Why an order is recommended that does not lead in the first criterion.
    fn other_merit(self) -> String {
        let second = self.solution.goal().second().filter(|_| !self.solution.is_steady()).zip(self.point().gain(1));
        match second.filter(|(_, gain)| gain.interval[0] > 0.0) {
            Some((second, gain)) => {
                format!("its {} is {} less", self.name(second), self.terms.amount(second.measure, gain.value))
            }
            None if self.solution.is_steady() => "is less often late".into(),
            None if self.solution.deadline.is_some() => "is likelier to meet the deadline".into(),
            None => "did better on the scenarios that chose it".into(),
        }
    }

    /// How far the true difference from the current order may lie from the stated one.
    pub(crate) fn margin(self) -> Option<String> {
        let gain = self.point().gain(0).filter(|_| self.solution.varies() && self.rival().is_some())?;
        Some(self.terms.amount_roughly(self.solution.goal().first().measure, gain.interval[1] - gain.value))
    }

    /// The figures that the headline leaves out.
    pub(crate) fn details(self) -> Vec<String> {
        let (Self { solution, terms, .. }, point, goal) = (self, self.point(), self.solution.goal());
        let beside = |figure: &dyn Fn(&Point) -> Option<String>| {
            let today = self.rival().and_then(figure);
            today.map_or(String::new(), |text| format!(" (the current {}: {text})", terms.sequence))
        };
        let sureness =
            self.margin().map(|margin| format!("The difference is known to ± {margin}, with 95% confidence."));
        let also = |criterion: Criterion, value: &dyn Fn(&Point) -> f64| {
            let today = beside(&|current| Some(terms.amount(criterion.measure, value(current))));
            format!("It {}{today}.", self.gives(criterion, value(point)))
        };
        let second =
            goal.second().filter(|_| !solution.is_steady()).map(|second| also(second, &|point| point.value(1)));
        let length = goal.criteria().all(|criterion| criterion != MEAN_TIME);
        let length = length.then(|| also(MEAN_TIME, &|point| point.expected().mean));
        let safe = point.safe_time().map(|time| {
            let today = beside(&|current| Some(terms.moment(current.safe_time()?)));
            format!("19 times in 20 it is done {}{today}.", terms.by(time))
        });
        let deadline = solution.deadline().zip(self.on_time(point)).map(|(time, odds)| {
            let lead = if solution.varies() { "Its chance of being done" } else { "Done" };
            format!("{lead} {}: {odds}{}.", terms.by(time), beside(&|current| self.on_time(current)))
        });
        [sureness, second, length, safe, deadline, self.next_day()].into_iter().flatten().collect()
    }

    /// Says so if a deadline that was given as a time of day falls after midnight.
    pub fn next_day(self) -> Option<String> {
        let clock = self.terms.clock;
        let time = self.solution.deadline().filter(|&time| clock.is_next_day(time))?;
        let (deadline, allowed) = (Terms::classic(clock).moment(time), clock.span(time));
        Some(format!("The deadline is {deadline} on the next day, {allowed} after the start."))
    }

    /// The chance of meeting the deadline; with fixed times, yes or no.
    pub(crate) fn on_time(self, point: &Point) -> Option<String> {
        point.on_time.map(|figure| self.odds(figure.value))
    }

    /// A share of the scenarios as a chance; with fixed times, yes or no.
    pub fn odds(self, share: f64) -> String {
        odds(share, self.solution.reported_scenarios())
    }

    /// How the order compares with each of the planners' rules. Only the subject's gains have intervals.
    pub fn against_rules(self) -> Vec<String> {
        let first = self.solution.goal().first();
        let sentence = |RulePoint { rule, point }: &RulePoint| {
            let rule = match rule.as_str() {
                "by-family" if self.solution.has_due_dates() => "by family and then by due date".into(),
                other => printable(other).replace('-', " "),
            };
            let (noun, value) = (self.terms.sequence, self.terms.amount(first.measure, point.value(0)));
            let sorted = format!("Sorted {rule}, the {} would be {value}", self.name(first));
            match point.gain(0).filter(|_| self.place == self.solution.subject_place()) {
                _ if point.sequence == self.point().sequence => format!("Sorting {rule} gives this very {noun}."),
                Some(gain) => {
                    format!("{sorted}; this {noun}'s is {} that.", self.compared(first.measure, gain, point.value(0)))
                }
                None => format!("{sorted}."),
            }
        };
        self.solution.rules.iter().map(sentence).collect()
    }

    /// How many of the jobs that have a due date are late or at risk.
    pub fn lateness(self, risks: impl Iterator<Item = Risk> + Clone) -> String {
        let [late, at_risk] = [Risk::Late, Risk::AtRisk].map(|risk| risks.clone().filter(|&own| own == risk).count());
        let (noun, all) = (self.terms.job, count(risks.count() as u64, self.terms.job));
        let is = |jobs: usize| if jobs == 1 { "is" } else { "are" };
        let likely = if self.solution.varies() { "likely to be " } else { "" };
        match (late, at_risk) {
            (0, 0) if self.point().safe_time().is_some() => format!("Every {noun} is on time at least 19 times in 20"),
            (0, 0) if self.solution.varies() => format!("Every {noun} is on time in every scenario"),
            (0, 0) => format!("Every {noun} is on time"),
            (0, _) => format!("No {noun} is likely to be late, but {at_risk} of {all} {} at risk", is(at_risk)),
            (_, 0) => format!("{late} of {all} {} {likely}late", is(late)),
            _ => format!("{late} of {all} {} {likely}late, and {at_risk} more {} at risk", is(late), is(at_risk)),
        }
    }

    /// The subject's late jobs, by name.
    pub(crate) fn late_jobs(self) -> Option<String> {
        let dated = self.solution.jobs.iter().filter(|job| job.due.is_some());
        let late = dated.clone().filter(|job| Risk::of(job.on_time) == Risk::Late);
        let (counts, names) = (
            self.lateness(dated.map(|job| Risk::of(job.on_time))),
            listed(late.map(|job| printable(&job.name)), MOST_NAMED),
        );
        let sentence = if names.is_empty() { format!("{counts}.") } else { format!("{counts}. Late: {names}.") };
        self.solution.has_due_dates().then_some(sentence)
    }
}

/// A share of so many scenarios as a chance; of one, yes or no.
pub(crate) fn odds(share: f64, scenarios: usize) -> String {
    match scenarios {
        ..2 => if share > 0.0 { "yes" } else { "no" }.into(),
        // All of a few scenarios is not "above 99.9%".
        2..1000 if share == 0.0 || share == 1.0 => format!("{}%", share * 100.0),
        _ => chance(share),
    }
}

/// A share as a percentage, which is 100 only if it is all.
pub(crate) fn percent(share: f64) -> String {
    if (0.995..0.999_999).contains(&share) { "over 99".into() } else { number(100.0 * share, 2) }
}
