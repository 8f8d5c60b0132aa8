//! A sequence at a glance: its name in a list, and its few most telling figures.

use mombo_model::{Criterion, Statistic};
use mombo_notation::numbers::chance;
use mombo_notation::times::Days;
use mombo_plan::{Finalist, MEAN_MAKESPAN, STD_MAKESPAN, Subject};

use crate::sentences::Sentences;
use crate::terms::capitalised;

/// One figure, to be set large.
pub struct KeyFigure {
    /// What it is.
    pub title: String,
    /// The figure.
    pub value: String,
    /// What it compares with, or how sure it is. May be empty.
    pub note: String,
}

impl Sentences<'_> {
    /// The sequence's name in a list: `Sequence 2, recommended`.
    pub fn label(self) -> String {
        let plan = self.terms.plan;
        let solution = self.solution;
        let remark = match self.subject {
            Subject::Front(_) if solution.is_given() => return format!("The given {plan}"),
            subject if subject == solution.to_run() => Some(", recommended"),
            Subject::Front(_) if solution.verdict.front.len() > 1 => {
                solution.criteria().into_iter().enumerate().find_map(|(index, own)| self.superlative(index, own))
            }
            _ => None,
        };
        self.title() + remark.unwrap_or_default()
    }

    /// A word for the best of the front in the criterion at `index`, if this is that one and there is such a word.
    fn superlative(self, index: usize, criterion: Criterion) -> Option<&'static str> {
        let verdict = &self.solution.verdict;
        if verdict.front.iter().any(|other| other.value(index) < self.finalist().value(index)) {
            return None;
        }
        if criterion == MEAN_MAKESPAN {
            return Some(", the fastest");
        }
        let is_real = verdict.steadiness.is_none_or(|steadiness| steadiness.differs);
        (criterion.statistic == Statistic::Std && is_real).then_some(", the steadiest")
    }

    /// Its values in a few words: `7 h 5 min, give or take 9 min`, or `total lateness 3 h, time to finish 2 d 4 h`.
    pub fn values(self) -> String {
        let (finalist, terms) = (self.finalist(), self.terms);
        let value = |(index, criterion): (usize, Criterion)| {
            let value = finalist.value(index);
            match (index, criterion) {
                (0, MEAN_MAKESPAN) => terms.clock.span(value),
                (1, STD_MAKESPAN) if self.solution.instance.goal().first() == MEAN_MAKESPAN => {
                    format!("give or take {}", terms.clock.span_roughly(value))
                }
                _ => format!("{} {}", self.name(criterion), terms.amount(criterion.measure, value)),
            }
        };
        self.solution.criteria().into_iter().enumerate().map(value).collect::<Vec<_>>().join(", ")
    }

    /// The figures that a planner asks for first.
    pub fn key_figures(self) -> Vec<KeyFigure> {
        let plan = self.terms.plan;
        let (Self { solution, terms, .. }, finalist) = (self, self.finalist());
        let today = |figure: &dyn Fn(&Finalist) -> Option<String>| {
            self.rival().and_then(figure).map_or(String::new(), |figure| format!("current {plan}: {figure}"))
        };
        // The length of the plan has a figure of its own, whatever the goal is.
        let criteria = solution.criteria().into_iter().enumerate();
        let criteria = criteria.filter(|(_, criterion)| ![MEAN_MAKESPAN, STD_MAKESPAN].contains(criterion));
        let criteria = criteria.map(|(index, criterion)| KeyFigure {
            title: capitalised(&self.name(criterion)),
            value: terms.amount(criterion.measure, finalist.value(index)),
            note: today(&|current| Some(terms.amount(criterion.measure, current.value(index)))),
        });
        let safe = finalist.safe_time().map(|time| KeyFigure {
            title: format!("19 times in 20, done {}", if terms.clock.start().is_some() { "by" } else { "within" }),
            value: terms.moment(time),
            note: today(&|current| Some(terms.moment(current.safe_time()?))),
        });
        let on_time = solution.deadline.zip(self.on_time(finalist)).map(|(deadline, value)| KeyFigure {
            title: format!("{} {}", if solution.varies() { "Chance to end" } else { "Done" }, terms.by(deadline.time)),
            value,
            note: today(&|current| self.on_time(current)),
        });
        criteria.chain([self.length()]).chain(self.saving()).chain(safe).chain(on_time).collect()
    }

    fn length(self) -> KeyFigure {
        let (clock, makespan, varies) = (self.terms.clock, self.finalist().makespan(), self.solution.varies());
        let spread = varies.then(|| format!("give or take {}", clock.span_roughly(makespan.std)));
        // The mean itself may fall in a night or a weekend.
        let end = clock.time_of_day(self.finalist().median_time(), Days::AfterMidnight);
        let end = end.map(|time| format!("{} {time}", if varies { "expected to end" } else { "until" }));
        KeyFigure {
            title: if varies { "On average it takes" } else { "It takes" }.into(),
            value: clock.span(makespan.mean),
            note: spread.into_iter().chain(end).collect::<Vec<_>>().join("; "),
        }
    }

    /// The time saved, where that is what the goal is about.
    fn saving(self) -> Option<KeyFigure> {
        let plan = self.terms.plan;
        let (current, saving) = self.gain().filter(|_| self.solution.instance.goal().first() == MEAN_MAKESPAN)?;
        let (makespans, clock) = (self.finalist().makespans(), self.terms.clock);
        let wins = match makespans.iter().zip(current.makespans()).filter(|(ours, theirs)| ours < theirs).count() {
            0 => "sooner in no scenario".into(),
            wins if wins == makespans.len() => "sooner in every scenario".into(),
            wins => format!("sooner {} of the time", chance(wins as f64 / makespans.len() as f64)),
        };
        let (title, value) = if saving.low > 0.0 {
            ("Sooner than", clock.span(saving.value))
        } else if saving.high < 0.0 {
            ("Later than", clock.span(-saving.value))
        } else {
            ("Against", "No real change".into())
        };
        let note = self.margin().map_or(String::new(), |margin| format!("± {margin}; {wins}"));
        Some(KeyFigure { title: format!("{title} current {plan}"), value, note })
    }
}
