//! A result for the terminal: the front as a table, the jobs, and then the recommendation.

use std::fmt;

use mombo_model::printable;
use mombo_plan::Risk;

use crate::columns::Column;
use crate::sentences::Sentences;
use crate::terms::Terms;
use mombo_formats::result::JobFigures;
use mombo_formats::{Point, Solution};
use mombo_notation::Clock;

/// A longer front is thinned evenly.
const MOST_ROWS: usize = 20;
/// Of more jobs, those that are likeliest to be late are shown.
const MOST_JOBS: usize = 60;
/// The characters of an order that its row shows, and of a job's name in the table of jobs.
const MOST_CHARACTERS: usize = 30;

/// A result as text, for `Display`. It needs no instance, so a cluster's result prints the same.
///
/// Options are marked for a [`Wording`](mombo_model::Wording).
pub struct Table<'a> {
    solution: &'a Solution,
    clock: Clock,
}

impl<'a> Table<'a> {
    /// The front and the recommendation, with times of day by `clock`.
    pub fn new(solution: &'a Solution, clock: &Clock) -> Self {
        Self { solution, clock: clock.clone() }
    }

    /// The places of the rows to show: some of the front, the current order, and the rules' orders.
    fn rows(&self) -> Vec<usize> {
        let Solution { front, recommended, deadline, rules, .. } = self.solution;
        let mut rows: Vec<_> = (0..MOST_ROWS).map(|row| row * (front.len() - 1) / (MOST_ROWS - 1)).collect();
        rows.extend(
            [*recommended, self.solution.subject_place()].into_iter().chain(deadline.map(|deadline| deadline.best)),
        );
        rows.extend(self.solution.rival_of(&front[*recommended]).map(|_| front.len()));
        rows.extend((self.solution.points().count()..).take(rules.len()));
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// A row's label and its order.
    fn row(&self, place: usize) -> (String, &Point) {
        let solution = self.solution;
        let mark = if place == solution.subject_place() { '>' } else { ' ' };
        match place.checked_sub(solution.points().count()).map(|rule| &solution.rules[rule]) {
            Some(rule) => (format!("  {}", printable(&rule.rule)), &rule.point),
            None if place == solution.front.len() => (format!("{mark} current"), solution.point(place)),
            None if solution.is_given() => ("  given".into(), solution.point(place)),
            None => (format!("{mark} {}", place + 1), solution.point(place)),
        }
    }

    /// The jobs by name, as a list of names is read.
    fn names(&self, point: &Point) -> String {
        let name = |&job: &u32| match printable(&self.solution.job_names[job as usize - 1]) {
            name if name.contains([',', '"']) => format!("\"{}\"", name.replace('"', "\"\"")),
            name => name,
        };
        point.sequence.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    fn front(&self, f: &mut fmt::Formatter<'_>, sentences: Sentences) -> fmt::Result {
        let (rows, Terms { sequence: noun, job, .. }) = (self.rows(), sentences.terms);
        let labels = rows.iter().map(|&row| self.row(row).0);
        let mut lines: Vec<_> = [String::new(), format!("  {noun}")].into_iter().chain(labels).collect();
        for group in sentences.columns(&|criterion| criterion.to_string()).chunk_by(|a, b| a.heading == b.heading) {
            pad(&mut lines);
            lines[0] += &format!("  {}", group[0].heading);
            for Column { title, cells, .. } in group {
                add_column(&mut lines[1..], title, rows.iter().map(|&row| cells[row].clone()));
            }
        }
        pad(&mut lines[1..]);
        lines[1] += &format!(" {job}s");
        for (line, &row) in lines[2..].iter_mut().zip(&rows) {
            *line += &format!(" {}", beginning(self.names(self.row(row).1)));
        }
        lines.iter().filter(|line| !line.trim().is_empty()).try_for_each(|line| writeln!(f, "{}", line.trim_end()))?;

        let all = self.solution.front.len();
        let shown = rows.iter().filter(|&&row| row < all).count();
        let times = if self.solution.is_steady() { "Makespans" } else { "Times" };
        let notes = [
            self.clock.symbol().map(|unit| format!("{times} are in {unit}.")),
            (self.solution.fresh_scenarios() > 0).then(|| "± is a 95% confidence interval.".into()),
            (shown < all).then(|| format!("{shown} of {all} {noun}s are shown; the JSON has them all.")),
        ];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        if notes.is_empty() { Ok(()) } else { writeln!(f, "  {}", notes.join(" ")) }
    }

    /// When each of the subject's jobs is complete.
    fn jobs(&self, f: &mut fmt::Formatter<'_>, sentences: Sentences) -> fmt::Result {
        let (solution, terms) = (self.solution, sentences.terms);
        let mut jobs: Vec<(usize, &JobFigures)> = solution.jobs.iter().enumerate().collect();
        jobs.sort_by(|a, b| a.1.on_time.total_cmp(&b.1.on_time));
        jobs.truncate(MOST_JOBS);
        jobs.sort_by_key(|&(position, _)| position);

        let names = jobs.iter().map(|(_, job)| format!("  {}", beginning(printable(&job.name))));
        let mut lines: Vec<_> = [format!("  {}", terms.job)].into_iter().chain(names).collect();
        pad(&mut lines);
        let mut add = |is_shown: bool, title, cell: &dyn Fn(&JobFigures) -> Option<String>| {
            if is_shown {
                add_column(&mut lines, title, jobs.iter().map(|(_, job)| cell(job).unwrap_or_default()));
            }
        };
        add(true, if solution.varies() { "expected" } else { "done" }, &|job| Some(terms.moment(job.mean)));
        add(sentences.point().safe_time().is_some(), "19 in 20", &|job| Some(terms.moment(job.p95)));
        add(solution.has_due_dates(), "due", &|job| Some(terms.moment(job.due?)));
        add(solution.has_due_dates(), "on time", &|job| job.due.map(|_| sentences.odds(job.on_time)));
        for (line, (_, job)) in lines[1..].iter_mut().zip(&jobs) {
            *line += ["", "  at risk", "  late"][Risk::of(job.on_time) as usize];
        }
        writeln!(f)?;
        lines.iter().try_for_each(|line| writeln!(f, "{}", line.trim_end()))?;
        let which = if solution.has_due_dates() { "least safe" } else { "first" };
        match solution.jobs.len() {
            ..=MOST_JOBS => Ok(()),
            all => writeln!(f, "  The {MOST_JOBS} {which} of {all} {}s are shown; the JSON has them all.", terms.job),
        }
    }
}

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let solution = self.solution;
        let mut sentences = Sentences::new(solution, &self.clock);
        if solution.is_classic() {
            sentences.terms = Terms::classic(&self.clock);
        }
        if let Some(search) = sentences.search_in_full() {
            writeln!(f, "{}\n", printable(&format!("{}: {search}", solution.instance)))?;
        }
        self.front(f, sentences)?;
        if !solution.jobs.is_empty() {
            self.jobs(f, sentences)?;
        }
        writeln!(f, "\n{}", sentences.headline())?;
        let about_order = [
            sentences.details(),
            Vec::from_iter(sentences.late_jobs()),
            sentences.against_rules(),
            sentences.replanned(MOST_ROWS),
        ];
        let findings = sentences.likeliest().into_iter().chain(sentences.trade_off());
        let cautions = sentences.cautions().into_iter().map(|caution| format!("Caution: {caution}"));
        about_order.into_iter().flatten().chain(findings).chain(cautions).try_for_each(|line| writeln!(f, "{line}"))?;

        let title = match solution.chosen {
            None if solution.is_given() => return Ok(()),
            None => "Recommended",
            Some(_) => "Chosen",
        };
        writeln!(f, "\n{title} ({}):\n{}", sentences.title().to_lowercase(), self.names(sentences.point()))
    }
}

/// Brings all lines to one length, two more than the longest.
fn pad(lines: &mut [String]) {
    let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) + 2;
    lines.iter_mut().for_each(|line| *line = format!("{line:width$}"));
}

fn add_column(lines: &mut [String], title: &str, cells: impl Iterator<Item = String>) {
    let cells: Vec<_> = [title.to_owned()].into_iter().chain(cells).collect();
    let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 2;
    lines.iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!("{cell:>width$}"));
}

/// The first names of a list, or the first letters of a name.
fn beginning(names: String) -> String {
    let Some((end, _)) = names.char_indices().nth(MOST_CHARACTERS) else { return names };
    format!("{} ...", &names[..names[..end].rfind(", ").map_or(end, |comma| comma + 1)])
}
