//! The figures of every sequence of a solution, in columns.

use mombo_model::Measure;
use mombo_model::message::counted;
use mombo_notation::numbers::{Precision, number};
use mombo_plan::{Finalist, MEAN_MAKESPAN, steadied_measure};

use crate::sentences::Sentences;

/// Larger numbers are written with a power of ten.
const LARGEST_WHOLE: f64 = 1e12;

/// A column of figures under a heading that it may share with its neighbours.
pub struct Column {
    /// The scenarios that its figures come from.
    pub heading: String,
    /// What they are.
    pub title: String,
    /// One for each sequence of the front, the current one, and each rule's.
    pub cells: Vec<String>,
}

impl Sentences<'_> {
    /// The columns that this solution has figures for: the searched ones, and then those that are reported.
    pub fn columns(self) -> Vec<Column> {
        let (solution, criteria) = (self.solution, self.solution.criteria());
        let searched = match solution.instance.scenarios() {
            _ if !solution.varies() => String::new(),
            scenarios if solution.fresh_scenarios() > 0 && solution.search.is_some() => {
                format!("{} searched", number(scenarios as f64, 1))
            }
            scenarios => counted(scenarios, "scenario"),
        };
        let reported = match solution.fresh_scenarios() {
            0 => searched.clone(),
            scenarios => counted(scenarios, "fresh scenario"),
        };
        let mut columns = Vec::new();
        let mut add = |heading: &str, title: &str, cell: &dyn Fn(&Finalist) -> Option<String>| {
            if cell(self.finalist()).is_some() {
                let own = solution.subjects().map(|subject| solution.finalist(subject));
                let finalists = own.chain(solution.rules.iter().map(|rule| &rule.finalist));
                let cells = finalists.map(|finalist| cell(finalist).unwrap_or_default()).collect();
                columns.push(Column { heading: heading.into(), title: title.into(), cells });
            }
        };

        let time = self.time_precision();
        let mut titles: Vec<_> = criteria.iter().map(|&criterion| self.name(criterion)).collect();
        if let (Some(_), [_, second]) = (steadied_measure(solution.instance.goal()), &mut titles[..]) {
            *second = "standard deviation".into();
        }
        let precision = |index: usize| {
            if criteria[index].measure == Measure::Makespan { time } else { self.value_precision(index) }
        };
        for (index, title) in titles.iter().enumerate() {
            let precision = precision(index);
            add(&searched, title, &|finalist| Some(precision.show(finalist.values[index])));
        }
        for (index, title) in titles.iter().enumerate() {
            let precision = precision(index);
            add(&reported, title, &|finalist| {
                let fresh = finalist.fresh_values.get(index)?;
                Some(format!("{} ± {}", precision.show(fresh.value), precision.show((fresh.high - fresh.low) / 2.0)))
            });
        }
        if !criteria.contains(&MEAN_MAKESPAN) {
            add(&reported, &self.name(MEAN_MAKESPAN), &|finalist| Some(time.show(finalist.makespan().mean)));
        }
        add(&reported, "19 in 20", &|finalist| finalist.safe_time().map(|safe| time.show(safe)));
        add(&reported, "on time", &|finalist| self.on_time(finalist));
        columns
    }

    fn time_precision(self) -> Precision {
        let (makespan, varies) = (self.finalist().makespan(), self.solution.varies());
        // A deviation needs three digits to tell sequences apart, and the mean needs no finer ones.
        match (Precision::of(makespan.mean, 4), Precision::of(makespan.std.max(makespan.mean * 1e-4), 3)) {
            _ if !varies && makespan.mean.fract() == 0.0 && makespan.mean < LARGEST_WHOLE => Precision::Decimals(0),
            (Precision::Decimals(coarse), Precision::Decimals(fine)) if varies => Precision::Decimals(coarse.max(fine)),
            _ => Precision::of(makespan.mean, 6),
        }
    }

    fn value_precision(self, index: usize) -> Precision {
        let values = || self.solution.subjects().map(|subject| self.solution.finalist(subject).value(index));
        let largest = values().fold(0.0, f64::max);
        if values().all(|value| value.fract() == 0.0) && largest < LARGEST_WHOLE {
            Precision::Decimals(0)
        } else {
            Precision::of(self.finalist().value(index).max(largest / 100.0), 3)
        }
    }
}
