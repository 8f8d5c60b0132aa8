//! The row that some layouts have between the size and the times.
//!
//! Nothing in such a file says which layout it has. Only the length of that row tells, and a row as long as a job's could
//! also be one row of times too many. Then the size of its numbers decides, and where that is not clear, the user does.

use mombo_model::message::{self, Result, counted};
use mombo_model::{Error, limits, option_as};
use mombo_notation::Rows;

use super::lines::TextLine;
use super::matrix::{has_rows, number};

/// Counts of machines are clearly no times if the mean time is at least so many times their mean.
const TIMES_OVER_COUNTS: f64 = 4.0;
/// Due dates are clearly no times if their mean is more than so many times the longest time.
const DATES_OVER_TIMES: f64 = 2.0;

pub(super) enum Preamble {
    /// For each job (Vallada, Ruiz and Minella 2008).
    DueDates(Vec<f64>),
    /// How many like lines there are: a distributed flow shop (Naderi and Ruiz 2010).
    Lines(usize),
    /// How many like machines each stage has: a hybrid flow shop (Pan, Ruiz and Alfaro-Fernández 2017).
    Pools(Vec<u32>),
}

impl Preamble {
    /// Takes it from `lines`, if it is there. `rows` is what the user has said of the times.
    pub(super) fn read<'a>(
        lines: &mut (impl Iterator<Item = TextLine<'a>> + Clone),
        (jobs, machines): (usize, usize),
        rows: Option<Rows>,
    ) -> Result<Option<Self>> {
        let mut rest = lines.clone();
        let Some(first) = rest.next().filter(|_| jobs > 1) else { return Ok(None) };
        let row = Row { line: first, rest, jobs, machines };
        let preamble = row.preamble(rows).map_err(|error| error.at(message::line(first.number)))?;
        if preamble.is_some() {
            lines.next();
        }
        Ok(preamble)
    }

    /// What it was taken for.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::DueDates(_) => "due dates".into(),
            Self::Lines(count) => format!("a distributed flow shop of {}", counted(*count, "like line")),
            Self::Pools(counts) => {
                format!("a hybrid flow shop whose stages have {} like machines", message::some_of(counts, 20))
            }
        }
    }
}

/// The first row behind the size.
struct Row<'a, Lines> {
    line: TextLine<'a>,
    rest: Lines,
    jobs: usize,
    machines: usize,
}

impl<'a, Lines: Iterator<Item = TextLine<'a>> + Clone> Row<'a, Lines> {
    fn preamble(&self, rows: Option<Rows>) -> Result<Option<Preamble>> {
        let (jobs, machines, length) = (self.jobs, self.machines, self.line.words().count());
        let next_length = self.rest.clone().next().map_or(0, |next| next.words().count());
        if length == 1 && next_length > 1 && [machines, 2 * machines].contains(&next_length) {
            return self.like_lines().map(Some);
        }
        if rows == Some(Rows::Machines) {
            return Ok(None);
        }
        let counts = counts(self.line.words(), jobs).filter(|counts| counts.len() == machines);
        if !has_rows(self.rest.clone(), &[(jobs, machines)]) {
            return if rows.is_none() && counts.is_some_and(|counts| self.is_hybrid_cut_short(&counts)) {
                let help = format!("copy the file again, whole; or, if the row holds times, give {}", by_jobs());
                Err(Error::new("this row seems to count the machines of each stage, but then a job is missing", help))
            } else {
                Ok(None)
            };
        }
        match counts {
            Some(counts) if self.are_too_small_for_times(&counts) => Ok(Some(Preamble::Pools(counts))),
            _ if length == jobs => self.due_dates(rows).map(Some),
            Some(counts) if rows.is_some() => Ok(Some(Preamble::Pools(counts))),
            Some(_) => Err(Error::new(
                format!(
                    "there is one row more than the {jobs} jobs, so this one could count the machines of each stage"
                ),
                format!("if it does, give {}; else remove the row that is too many", by_jobs()),
            )),
            None => Ok(None),
        }
    }

    fn like_lines(&self) -> Result<Preamble> {
        let Some(&[count]) = counts(self.line.words(), self.jobs).as_deref() else {
            let cause =
                format!("{} stands where a distributed flow shop counts its lines", message::quoted(self.line.text));
            return Err(Error::new(cause, format!("write a whole number from 1 to {}, or remove it", self.jobs)));
        };
        limits::check_size(self.jobs, self.machines * count as usize, 1)?;
        Ok(Preamble::Lines(count as usize))
    }

    fn due_dates(&self, rows: Option<Rows>) -> Result<Preamble> {
        let date = |word: &str| word.strip_prefix('-').map_or_else(|| number(word), |overdue| Ok(-number(overdue)?));
        let dates: Vec<f64> = self.line.words().map(date).collect::<Result<_>>()?;
        let is_clear =
            || dates.iter().sum::<f64>() / self.jobs as f64 > DATES_OVER_TIMES * self.times().fold(0.0, f64::max);
        if self.jobs == self.machines && rows.is_none() && !is_clear() {
            let help = format!("if it holds due dates, give {}; else remove the row that is too many", by_jobs());
            return Err(Error::new("with as many jobs as machines, this row could hold due dates or times", help));
        }
        Ok(Preamble::DueDates(dates))
    }

    /// A hybrid flow shop without its last row has just the shape of a plain one. A first job may well be short, so its
    /// numbers must also all be the same, as the counts of the published instances are.
    fn is_hybrid_cut_short(&self, counts: &[u32]) -> bool {
        counts.len() > 2
            && counts.iter().all(|&count| count > 1 && count == counts[0])
            && has_rows(self.rest.clone(), &[(self.jobs - 1, self.machines)])
            && self.are_too_small_for_times(counts)
    }

    fn are_too_small_for_times(&self, counts: &[u32]) -> bool {
        let mean_time = self.times().sum::<f64>() / self.times().count() as f64;
        TIMES_OVER_COUNTS * f64::from(counts.iter().sum::<u32>()) / counts.len() as f64 <= mean_time
    }

    fn times(&self) -> impl Iterator<Item = f64> {
        self.rest.clone().flat_map(TextLine::words).filter_map(|word| number(word).ok())
    }
}

/// `words` as counts of lines or machines, if they can be: there are never more of those than `jobs`.
pub(super) fn counts<'a>(words: impl IntoIterator<Item = &'a str>, jobs: usize) -> Option<Vec<u32>> {
    let is_count = |count: &f64| count.fract() == 0.0 && (1.0..=jobs as f64).contains(count);
    words.into_iter().map(|word| number(word).ok().filter(is_count).map(|count| count as u32)).collect()
}

fn by_jobs() -> String {
    option_as("rows", "jobs")
}
