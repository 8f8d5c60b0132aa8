//! The figures of every order of a result, in columns.

use mombo_model::{Criterion, Measure};

use crate::sentences::{MEAN_TIME, Sentences};
use mombo_formats::Point;
use mombo_notation::numbers::{Precision, count, number};

/// A column of figures under a heading that it may share with its neighbours.
pub struct Column {
    /// The scenarios that its figures come from.
    pub heading: String,
    /// What they are.
    pub title: String,
    /// One for each order of the front, the current one, and each rule's.
    pub cells: Vec<String>,
}

impl Sentences<'_> {
    /// The columns that this result has figures for. `title` names a criterion of any goal but `steady`.
    pub fn columns(self, title: &dyn Fn(Criterion) -> String) -> Vec<Column> {
        let (solution, is_steady) = (self.solution, self.solution.is_steady());
        let searched = match solution.searched_scenarios() {
            _ if !solution.varies() => String::new(),
            scenarios if solution.fresh_scenarios() > 0 && solution.run.is_some() => {
                format!("{} searched", number(scenarios as f64, 1))
            }
            scenarios => count(scenarios as u64, "scenario"),
        };
        let reported = match solution.fresh_scenarios() {
            0 => searched.clone(),
            scenarios => count(scenarios as u64, "fresh scenario"),
        };
        let mut columns = Vec::new();
        let mut add = |heading: &str, title: &str, cell: &dyn Fn(&Point) -> Option<String>| {
            if cell(self.point()).is_some() {
                let points = solution.points().chain(solution.rules.iter().map(|rule| &rule.point));
                let cells = points.map(|point| cell(point).unwrap_or_default()).collect();
                columns.push(Column { heading: heading.into(), title: title.into(), cells });
            }
        };

        let time = self.time_precision();
        let criteria = solution.goal().criteria().enumerate().take(if is_steady && !solution.varies() { 1 } else { 2 });
        let criteria = criteria.map(|(index, criterion)| match criterion.measure {
            _ if is_steady => (index, if solution.varies() { ["mean", "std"][index] } else { "makespan" }.into(), time),
            Measure::Makespan => (index, title(criterion), time),
            _ => (index, title(criterion), self.value_precision(index)),
        });
        let criteria: Vec<(usize, String, Precision)> = criteria.collect();
        for (index, title, precision) in &criteria {
            add(&searched, title, &|point| Some(precision.show(point.searched_value(*index))));
        }
        for (index, title, precision) in &criteria {
            add(&reported, title, &|point| {
                let [low, high] = point.interval(*index)?;
                Some(format!("{} ± {}", precision.show(point.value(*index)), precision.show((high - low) / 2.0)))
            });
        }
        if solution.goal().criteria().all(|criterion| criterion != MEAN_TIME) {
            add(&reported, &title(MEAN_TIME), &|point| Some(time.show(point.expected().mean)));
        }
        add(&reported, "19 in 20", &|point| point.safe_time().map(|safe| time.show(safe)));
        add(&reported, "on time", &|point| self.on_time(point));
        columns
    }

    fn time_precision(self) -> Precision {
        let (expected, varies) = (self.point().expected(), self.solution.varies());
        // A deviation needs three digits to tell orders apart, and the mean needs no finer ones.
        match (Precision::of(expected.mean, 4), Precision::of(expected.std.max(expected.mean * 1e-4), 3)) {
            _ if !varies && expected.mean.fract() == 0.0 && expected.mean < 1e12 => Precision::Decimals(0),
            (Precision::Decimals(coarse), Precision::Decimals(fine)) if varies => Precision::Decimals(coarse.max(fine)),
            _ => Precision::of(expected.mean, 6),
        }
    }

    fn value_precision(self, index: usize) -> Precision {
        let values = || self.solution.points().map(|point| point.value(index));
        let largest = values().fold(0.0, f64::max);
        match values().all(|value| value.fract() == 0.0) && largest < 1e12 {
            true => Precision::Decimals(0),
            false => Precision::of(self.point().value(index).max(largest / 100.0), 3),
        }
    }
}
