//! A result for the terminal: the front as a table, then the recommendation.

use std::fmt;

use mombo_model::{Objectives, printable};

use super::numbers::{Precision, count, number};
use super::sentences::Sentences;
use super::{Clock, Point, Solution};

/// A longer front is thinned evenly.
const MOST_ROWS: usize = 20;
/// The characters of an order that its row shows.
const GLIMPSE: usize = 30;

/// A result as text, for `Display`. It needs no instance, so a cluster's result prints the same.
pub struct Table<'a> {
    solution: &'a Solution,
    clock: Clock,
}

/// A column of figures under a heading that it may share with its neighbours.
pub struct Column {
    pub group: Group,
    pub title: &'static str,
    /// One for each order of the front, and then the current one.
    pub cells: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Searched,
    Fresh,
}

impl Solution {
    /// The front and the recommendation, as text.
    pub fn table(&self) -> Table<'_> {
        Table { solution: self, clock: Clock::new(self.unit.as_deref()) }
    }
}

impl Table<'_> {
    /// Gives times of day by this clock.
    pub fn by(self, clock: &Clock) -> Self {
        Self { clock: clock.clone(), ..self }
    }

    /// The places of the rows to show, the current order's last.
    fn rows(&self) -> Vec<usize> {
        let Solution { front, recommended, deadline, .. } = self.solution;
        let mut rows: Vec<_> = (0..MOST_ROWS).map(|row| row * (front.len() - 1) / (MOST_ROWS - 1)).collect();
        rows.extend(
            [*recommended, self.solution.subject_place()].into_iter().chain(deadline.map(|deadline| deadline.best)),
        );
        rows.extend(self.solution.rival_of(&front[*recommended]).map(|_| front.len()));
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    fn label(&self, place: usize) -> String {
        let mark = if place == self.solution.subject_place() { '>' } else { ' ' };
        match self.solution.front.len() {
            orders if place == orders => format!("{mark} current"),
            _ if self.is_given() => "  given".into(),
            _ => format!("{mark} {}", place + 1),
        }
    }

    fn is_given(&self) -> bool {
        self.solution.run.is_none() && self.solution.front.len() == 1
    }

    /// The jobs by name, as `--order` reads them.
    fn names(&self, point: &Point) -> String {
        let name = |&job: &u32| match printable(&self.solution.job_names[job as usize - 1]) {
            name if name.contains([',', '"']) => format!("\"{}\"", name.replace('"', "\"\"")),
            name => name,
        };
        point.sequence.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    fn glimpse(&self, point: &Point) -> String {
        let names = self.names(point);
        let Some((end, _)) = names.char_indices().nth(GLIMPSE) else { return names };
        format!("{} ...", &names[..names[..end].rfind(", ").map_or(end, |comma| comma + 1)])
    }

    fn grid(&self, f: &mut fmt::Formatter<'_>, sentences: Sentences) -> fmt::Result {
        let (rows, points): (_, Vec<_>) = (self.rows(), self.solution.points().collect());
        let mut lines: Vec<_> =
            ["".into(), "  order".into()].into_iter().chain(rows.iter().map(|&row| self.label(row))).collect();
        let pad = |lines: &mut [String]| {
            let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) + 2;
            lines.iter_mut().for_each(|line| *line = format!("{line:width$}"));
        };
        for group in columns(sentences).chunk_by(|a, b| a.group == b.group) {
            pad(&mut lines);
            lines[0] += &format!("  {}", heading(self.solution, group[0].group));
            for Column { title, cells, .. } in group {
                let cells: Vec<_> = [*title].into_iter().chain(rows.iter().map(|&row| cells[row].as_str())).collect();
                let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 2;
                lines[1..].iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!("{cell:>width$}"));
            }
        }
        pad(&mut lines[1..]);
        lines[1] += " jobs";
        lines[2..].iter_mut().zip(&rows).for_each(|(line, &row)| *line += &format!(" {}", self.glimpse(points[row])));
        lines.iter().filter(|line| !line.trim().is_empty()).try_for_each(|line| writeln!(f, "{}", line.trim_end()))?;

        let shown = rows.iter().filter(|&&row| row < self.solution.front.len()).count();
        let notes = [
            self.clock.symbol().map(|unit| format!("Makespans are in {unit}.")),
            (self.solution.fresh_scenarios() > 0).then(|| "± is a 95% confidence interval.".into()),
            (shown < self.solution.front.len())
                .then(|| format!("{shown} of {} orders are shown; --json has them all.", self.solution.front.len())),
        ];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        if notes.is_empty() { Ok(()) } else { writeln!(f, "  {}", notes.join(" ")) }
    }
}

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sentences = Sentences { solution: self.solution, clock: &self.clock };
        if let Some(search) = sentences.search() {
            writeln!(f, "{}\n", printable(&format!("{}: {search}", self.solution.instance)))?;
        }
        self.grid(f, sentences)?;
        writeln!(f, "\n{}", sentences.headline())?;
        let cautions = sentences.cautions().into_iter().map(|caution| format!("Caution: {caution}"));
        for sentence in
            sentences.details().into_iter().chain(sentences.likeliest()).chain(sentences.trade_off()).chain(cautions)
        {
            writeln!(f, "{sentence}")?;
        }
        let title = match (self.solution.chosen, self.solution.subject_place()) {
            (None, 0) if self.is_given() => return Ok(()),
            (None, _) if self.solution.keep_current => "Recommended (the current order)".into(),
            (None, place) => format!("Recommended (order {})", place + 1),
            (_, place) if place == self.solution.front.len() => "Chosen (the current order)".into(),
            (_, place) => format!("Chosen (order {})", place + 1),
        };
        writeln!(f, "\n{title}:\n{}", self.names(sentences.subject()))
    }
}

pub fn heading(solution: &Solution, group: Group) -> String {
    match group {
        Group::Fresh => count(solution.fresh_scenarios() as u64, "fresh scenario"),
        Group::Searched if !solution.varies() => String::new(),
        Group::Searched if solution.fresh_scenarios() > 0 && solution.run.is_some() => {
            format!("{} searched", number(solution.searched_scenarios() as f64, 1))
        }
        Group::Searched => count(solution.searched_scenarios() as u64, "scenario"),
    }
}

/// The columns that this result has figures for.
pub fn columns(sentences: Sentences) -> Vec<Column> {
    let solution = sentences.solution;
    let Objectives { mean, std } = sentences.subject().expected();
    // A deviation needs three digits to tell orders apart, and the mean needs no finer ones.
    let precision = match (Precision::of(mean, 4), Precision::of(std.max(mean * 1e-4), 3)) {
        _ if !solution.varies() && mean.fract() == 0.0 && mean < 1e12 => Precision::Decimals(0),
        (Precision::Decimals(coarse), Precision::Decimals(fine)) if solution.varies() => {
            Precision::Decimals(coarse.max(fine))
        }
        _ => Precision::of(mean, 6),
    };
    let show = |value: f64| precision.show(value);
    let within = |value: f64, [low, high]: [f64; 2]| format!("{} ± {}", show(value), show((high - low) / 2.0));

    let mut columns = Vec::new();
    let mut add = |group, title, cell: &dyn Fn(&Point) -> Option<String>| {
        if cell(sentences.subject()).is_some() {
            let cells = solution.points().map(|point| cell(point).unwrap_or_default()).collect();
            columns.push(Column { group, title, cells });
        }
    };
    let reported = if solution.fresh_scenarios() > 0 { Group::Fresh } else { Group::Searched };
    add(Group::Searched, if solution.varies() { "mean" } else { "makespan" }, &|point| Some(show(point.mean)));
    add(Group::Searched, "std", &|point| solution.varies().then(|| show(point.std)));
    add(reported, "mean", &|point| point.validation.as_ref().map(|fresh| within(fresh.mean, fresh.mean_interval)));
    add(reported, "std", &|point| point.validation.as_ref().map(|fresh| within(fresh.std, fresh.std_interval)));
    add(reported, "19 in 20", &|point| point.safe_time().map(show));
    add(reported, "on time", &|point| sentences.on_time(point));
    columns
}
