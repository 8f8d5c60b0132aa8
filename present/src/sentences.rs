//! What a solution says about one of its sequences. The terminal, the report and the app use the same sentences.

use mombo_model::message::counted;
use mombo_model::{Criterion, Job, Measure, printable};
use mombo_notation::Clock;
use mombo_notation::numbers::{chance, number};
use mombo_notation::times::Days;
use mombo_plan::{
    Estimate, Finalist, MEAN_MAKESPAN, Risk, RuleComparison, STD_MAKESPAN, Solution, Subject, steadied_measure,
};

use crate::terms::{Terms, capitalised, listed};

/// The most jobs that one sentence names.
const MOST_NAMED: usize = 5;
/// The characters of a job's name in a table.
const MOST_CHARACTERS: usize = 30;

/// The sentences about one sequence of a solution. They put its judgements into words, and make none of their own.
#[derive(Clone, Copy)]
pub struct Sentences<'a> {
    pub(crate) solution: &'a Solution,
    /// The words that they use.
    pub terms: Terms<'a>,
    /// The sequence that is spoken of.
    pub(crate) subject: Subject,
}

impl<'a> Sentences<'a> {
    /// About the sequence that the solution shows.
    pub fn new(solution: &'a Solution, clock: &'a Clock) -> Self {
        Self { solution, terms: Terms::new(&solution.instance, clock), subject: solution.subject }
    }

    /// About another of its sequences.
    pub fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    pub(crate) fn finalist(self) -> &'a Finalist {
        self.solution.finalist(self.subject)
    }

    /// The current sequence, unless that is the one spoken of.
    pub(crate) fn rival(self) -> Option<&'a Finalist> {
        Some(&self.solution.current).filter(|current| current.order != self.finalist().order)
    }

    /// That rival, and what this sequence gains on it in the first criterion.
    pub(crate) fn gain(self) -> Option<(&'a Finalist, Estimate)> {
        self.rival().zip(self.finalist().gains.first().copied())
    }

    pub(crate) fn has_due_dates(self) -> bool {
        self.solution.instance.shop().rules().has_due_dates()
    }

    pub(crate) fn job_name(self, job: Job) -> String {
        printable(self.solution.instance.job_name(job))
    }

    /// The first letters of that, for a table.
    pub(crate) fn short_name(self, job: Job) -> String {
        let name = self.job_name(job);
        match name.char_indices().nth(MOST_CHARACTERS) {
            Some((end, _)) => format!("{} ...", &name[..end]),
            None => name,
        }
    }

    /// A criterion in words.
    pub fn name(self, criterion: Criterion) -> String {
        self.terms.criterion(criterion, self.solution.varies())
    }

    /// What to do, or what this sequence gives, in one sentence.
    pub fn headline(self) -> String {
        let plan = self.terms.plan;
        let (solution, first) = (self.solution, self.solution.instance.goal().first());
        let gives = self.gives(first, self.finalist().value(0));
        let against = self.gain().map_or(String::new(), |(current, gain)| {
            format!(", {} the current {plan}", self.compared(first.measure, gain, current.value(0)))
        });
        match self.subject {
            Subject::Front(_) if solution.is_given() => format!("This {plan} {gives}{against}."),
            subject if subject != solution.to_run() => format!("{} {gives}{against}.", self.title()),
            Subject::Current if solution.too_short => format!("Keep the current {plan} for now: it {gives}."),
            Subject::Current => {
                format!("Keep the current {plan}: it {gives}, and the search found none clearly better.")
            }
            _ if self.gain().is_some_and(|(_, gain)| gain.low <= 0.0) => {
                format!("Run the recommended {plan}: it {gives}{against}, but {}.", self.other_merit())
            }
            _ => format!("Run the recommended {plan}: it {gives}{against}."),
        }
    }

    /// `Sequence 3`, or `The current sequence`.
    pub fn title(self) -> String {
        let plan = self.terms.plan;
        match self.subject {
            Subject::Front(place) => format!("{} {}", capitalised(plan), place + 1),
            Subject::Current => format!("The current {plan}"),
        }
    }

    /// `takes 7 h on average`, or `has an average total lateness of 3 h`.
    pub(crate) fn gives(self, criterion: Criterion, value: f64) -> String {
        let (name, amount) = (self.name(criterion), self.terms.amount(criterion.measure, value));
        match criterion {
            MEAN_MAKESPAN => format!("takes {amount}{}", if self.solution.varies() { " on average" } else { "" }),
            _ => format!("has {} {name} of {amount}", if name.starts_with(['a', '8']) { "an" } else { "a" }),
        }
    }

    /// `48 min (9.4%) less than`, or `about the same as`, for a gain on a sequence whose value is `theirs`.
    pub(crate) fn compared(self, measure: Measure, gain: Estimate, theirs: f64) -> String {
        let share = if theirs > 0.0 { format!(" ({}%)", percent(gain.value.abs() / theirs)) } else { String::new() };
        let gap = self.terms.amount(measure, gain.value.abs());
        if gain.low > 0.0 {
            format!("{gap}{share} less than")
        } else if gain.high < 0.0 {
            format!("{gap}{share} more than")
        } else if self.solution.varies() {
            "about the same as".into()
        } else {
            "the same as".into()
        }
    }

    /// Why a sequence is recommended that does not lead in the first criterion.
    fn other_merit(self) -> String {
        let goal = self.solution.instance.goal();
        if steadied_measure(goal).is_some() && self.solution.varies() {
            return "is better on a bad day".into();
        }
        match goal.second().zip(self.finalist().gains.get(1)).filter(|(_, gain)| gain.low > 0.0) {
            Some((second, gain)) => {
                format!("its {} is {} less", self.name(second), self.terms.amount(second.measure, gain.value))
            }
            None if self.solution.deadline.is_some() => "is likelier to meet the deadline".into(),
            None => "did better on the scenarios that chose it".into(),
        }
    }

    /// How far the true difference from the current sequence may lie from the stated one.
    pub(crate) fn margin(self) -> Option<String> {
        let (_, gain) = self.gain().filter(|_| self.solution.varies())?;
        Some(self.terms.amount_roughly(self.solution.instance.goal().first().measure, gain.high - gain.value))
    }

    /// The figures that the headline leaves out.
    pub(crate) fn details(self) -> Vec<String> {
        let plan = self.terms.plan;
        let (Self { solution, terms, .. }, finalist, criteria) = (self, self.finalist(), self.solution.criteria());
        let beside = |figure: &dyn Fn(&Finalist) -> Option<String>| {
            self.rival().and_then(figure).map_or(String::new(), |text| format!(" (the current {plan}: {text})"))
        };
        let also = |criterion: Criterion, value: &dyn Fn(&Finalist) -> f64| {
            let today = beside(&|current| Some(terms.amount(criterion.measure, value(current))));
            format!("It {}{today}.", self.gives(criterion, value(finalist)))
        };
        let sureness =
            self.margin().map(|margin| format!("The difference is known to ± {margin}, with 95% confidence."));
        // The time that is kept 19 times in 20 says more to a planner than a deviation does.
        let second = criteria.get(1).filter(|&&second| second != STD_MAKESPAN);
        let second = second.map(|&second| also(second, &|finalist| finalist.value(1)));
        let length = (!criteria.contains(&MEAN_MAKESPAN)).then(|| also(MEAN_MAKESPAN, &|own| own.makespan().mean));
        let safe = finalist.safe_time().map(|time| {
            let today = beside(&|current| Some(terms.moment(current.safe_time()?)));
            format!("19 times in 20 it is done {}{today}.", terms.by(time))
        });
        let deadline = solution.deadline.zip(self.on_time(finalist)).map(|(deadline, odds)| {
            let lead = if solution.varies() { "Its chance of being done" } else { "Done" };
            format!("{lead} {}: {odds}{}.", terms.by(deadline.time), beside(&|current| self.on_time(current)))
        });
        [sureness, second, length, safe, deadline, self.next_day()].into_iter().flatten().collect()
    }

    /// Says so if a deadline that was given as a time of day falls after midnight.
    pub fn next_day(self) -> Option<String> {
        let clock = self.terms.clock;
        let time = self.solution.deadline.filter(|deadline| clock.is_next_day(deadline.time))?.time;
        let (deadline, allowed) = (clock.moment(time, Days::Never), clock.span(time));
        Some(format!("The deadline is {deadline} on the next day, {allowed} after the start."))
    }

    /// The chance of meeting the deadline; with fixed times, yes or no.
    pub(crate) fn on_time(self, finalist: &Finalist) -> Option<String> {
        finalist.on_time.map(|chance| self.odds(chance.value))
    }

    /// A share of the scenarios as a chance; with fixed times, yes or no.
    pub fn odds(self, share: f64) -> String {
        match self.finalist().makespans().len() {
            ..2 => if share > 0.0 { "yes" } else { "no" }.into(),
            // All of a few scenarios is not "above 99.9%".
            2..1000 if share == 0.0 || share == 1.0 => format!("{}%", share * 100.0),
            _ => chance(share),
        }
    }

    /// How the sequence compares with the rule that a planner would use. Only the shown one's gain has an interval.
    pub fn against_rule(self) -> Option<String> {
        let plan = self.terms.plan;
        let (solution, first) = (self.solution, self.solution.instance.goal().first());
        let comparison @ RuleComparison { rule, finalist: sorted, gains } = &solution.rules[solution.best_rule()?];
        let rule = match rule.name() {
            "by-family" if self.has_due_dates() => "by family and then by due date".into(),
            _ => comparison.words(),
        };
        let routes = format!(", each {} on the route that finishes it first", self.terms.job);
        let (rule, pause) = if solution.instance.shop().has_lists() { (rule + &routes, ",") } else { (rule, "") };
        if sorted.order == self.finalist().order {
            return Some(format!("Sorting {rule}{pause} gives this very {plan}."));
        }
        if sorted.order == solution.current.order {
            return Some(format!("The current {plan} is sorted {rule}."));
        }
        let value = self.terms.amount(first.measure, sorted.value(0));
        let mut sentence = format!("Sorted {rule}, the {} would be {value}", self.name(first));
        if self.subject == solution.subject {
            let compared = self.compared(first.measure, gains[0], sorted.value(0));
            sentence += &format!("; this {plan}'s is {compared} that");
        }
        Some(sentence + ".")
    }

    /// How many of the jobs that have a due date are late or at risk.
    pub fn lateness(self, risks: impl Iterator<Item = Risk> + Clone) -> String {
        let [late, at_risk] = [Risk::Late, Risk::AtRisk].map(|risk| risks.clone().filter(|&own| own == risk).count());
        let (noun, all) = (self.terms.job, counted(risks.count(), self.terms.job));
        let is = |jobs: usize| if jobs == 1 { "is" } else { "are" };
        let likely = if self.solution.varies() { "likely to be " } else { "" };
        match (late, at_risk) {
            (0, 0) if self.finalist().safe_time().is_some() => {
                format!("Every {noun} is on time at least 19 times in 20")
            }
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
            listed(late.map(|job| self.job_name(job.job)), MOST_NAMED),
        );
        let sentence = if names.is_empty() { format!("{counts}.") } else { format!("{counts}. Late: {names}.") };
        self.has_due_dates().then_some(sentence)
    }
}

/// A share as a percentage, which is 100 only if it is all.
pub(crate) fn percent(share: f64) -> String {
    if (0.995..0.999_999).contains(&share) { "over 99".into() } else { number(100.0 * share, 2) }
}
