//! An order at a glance: its name in a list, and its few most telling figures.

use mombo_model::Criterion;

use crate::sentences::{MEAN_TIME, Sentences};
use crate::terms::capitalised;
use mombo_formats::Point;
use mombo_notation::numbers::chance;
use mombo_notation::times::Days;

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
    /// The order's name in a list: `Sequence 2, recommended`.
    pub fn label(self) -> String {
        let (solution, noun) = (self.solution, self.terms.sequence);
        let is_least = |index| solution.front.iter().all(|other| self.point().value(index) <= other.value(index));
        let is_steadier = solution.choice.as_ref().is_none_or(|choice| choice.steadiness_differs == Some(true));
        let remark = match self.place {
            0 if solution.is_given() => return format!("The given {noun}"),
            place if place == solution.place_to_run() => ", recommended",
            place if place == solution.front.len() || solution.front.len() == 1 || !solution.is_steady() => "",
            _ if is_least(0) => ", the fastest",
            _ if is_least(1) && is_steadier => ", the steadiest",
            _ => "",
        };
        self.title() + remark
    }

    /// Its values in a few words: `7 h 5 min ± 9 min`, or `lateness 3 h, takes 2 d 4 h`.
    pub fn values(self) -> String {
        let (point, clock) = (self.point(), self.terms.clock);
        let value = |(index, criterion): (usize, Criterion)| {
            format!("{} {}", self.name(criterion), self.terms.amount(criterion.measure, point.value(index)))
        };
        match self.solution.is_steady() {
            true if self.solution.varies() => {
                format!("{}, give or take {}", clock.span(point.value(0)), clock.span_roughly(point.value(1)))
            }
            true => clock.span(point.value(0)),
            false => self.solution.goal().criteria().enumerate().map(value).collect::<Vec<_>>().join(", "),
        }
    }

    /// The figures that a planner asks for first.
    pub fn key_figures(self) -> Vec<KeyFigure> {
        let (Self { solution, terms, .. }, point) = (self, self.point());
        let today = |figure: &dyn Fn(&Point) -> Option<String>| {
            let figure = self.rival().and_then(figure);
            figure.map_or(String::new(), |figure| format!("current {}: {figure}", terms.sequence))
        };
        let criteria = solution.goal().criteria().enumerate();
        let criteria = criteria.filter(|&(_, criterion)| criterion != MEAN_TIME && !solution.is_steady());
        let criteria = criteria.map(|(index, criterion)| KeyFigure {
            title: capitalised(&self.name(criterion)),
            value: terms.amount(criterion.measure, point.value(index)),
            note: today(&|current| Some(terms.amount(criterion.measure, current.value(index)))),
        });
        let safe = point.safe_time().map(|time| KeyFigure {
            title: format!("19 times in 20, done {}", if terms.clock.start().is_some() { "by" } else { "within" }),
            value: terms.moment(time),
            note: today(&|current| Some(terms.moment(current.safe_time()?))),
        });
        let on_time = solution.deadline().zip(self.on_time(point)).map(|(time, value)| KeyFigure {
            title: format!("{} {}", if solution.varies() { "Chance to end" } else { "Done" }, terms.by(time)),
            value,
            note: today(&|current| self.on_time(current)),
        });
        criteria.chain([self.length()]).chain(self.saving()).chain(safe).chain(on_time).collect()
    }

    fn length(self) -> KeyFigure {
        let (clock, expected, varies) = (self.terms.clock, self.point().expected(), self.solution.varies());
        let until = clock.time_of_day(expected.mean, Days::AfterMidnight).map(|time| format!("until {time}"));
        let spread = varies.then(|| format!("give or take {}", clock.span_roughly(expected.std)));
        KeyFigure {
            title: if varies { "On average it takes" } else { "It takes" }.into(),
            value: clock.span(expected.mean),
            note: until.into_iter().chain(spread).collect::<Vec<_>>().join(", "),
        }
    }

    /// The time saved, where that is what the goal is about.
    fn saving(self) -> Option<KeyFigure> {
        let (point, clock) = (self.point(), self.terms.clock);
        let (current, saving) = self.rival().zip(point.saving).filter(|_| self.solution.goal().first() == MEAN_TIME)?;
        let wins = match point.makespans.iter().zip(&current.makespans).filter(|(ours, theirs)| ours < theirs).count() {
            0 => "sooner in no scenario".into(),
            wins if wins == point.makespans.len() => "sooner in every scenario".into(),
            wins => format!("sooner {} of the time", chance(wins as f64 / point.makespans.len() as f64)),
        };
        let (title, value) = match saving.interval {
            [low, _] if low > 0.0 => ("Sooner than", clock.span(saving.value)),
            [_, high] if high < 0.0 => ("Later than", clock.span(-saving.value)),
            _ => ("Against", "No real change".into()),
        };
        let note = self.margin().map_or(String::new(), |margin| format!("± {margin}; {wins}"));
        Some(KeyFigure { title: format!("{title} current {}", self.terms.sequence), value, note })
    }
}
