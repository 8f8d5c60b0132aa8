//! One block: its size, and a matrix whose layout is told from the length of its lines.

use mombo_model::message::{self, Result, counted, quoted};
use mombo_model::{Changeovers, Error, Law, limits, option, option_as};
use mombo_notation::Rows;
use mombo_notation::cell::{self, Cell, CellError, Notation, Scale};

use super::lines::TextLine;
use super::preamble::{Preamble, counts};
use crate::Summary;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    JobRows,
    MachineRows,
    /// A row for each job, with the machine's number before each time.
    Pairs,
}

impl Layout {
    /// The number of rows, and of numbers in each.
    fn shape(self, jobs: usize, machines: usize) -> (usize, usize) {
        match self {
            Self::JobRows => (jobs, machines),
            Self::MachineRows => (machines, jobs),
            Self::Pairs => (jobs, 2 * machines),
        }
    }

    fn describe(self) -> &'static str {
        ["a row for each job", "a row for each machine", "machine and time in pairs"][self as usize]
    }
}

impl From<Rows> for Layout {
    fn from(rows: Rows) -> Self {
        if rows == Rows::Jobs { Self::JobRows } else { Self::MachineRows }
    }
}

pub(super) struct Block {
    pub(super) machines: usize,
    /// Job by job.
    pub(super) times: Vec<f64>,
    pub(super) preamble: Option<Preamble>,
    /// For each machine, if a matrix for each follows the times.
    pub(super) changeovers: Vec<Changeovers>,
}

/// `usual` settles a square matrix if `rows` does not.
pub(super) fn read<'a>(
    mut lines: impl Iterator<Item = TextLine<'a>> + Clone,
    rows: Option<Rows>,
    usual: Option<Rows>,
    summary: &mut Summary,
) -> Result<Block> {
    let (jobs, machines, size_line) = size(&mut lines)?;
    let preamble = Preamble::read(&mut lines, (jobs, machines), rows)?;
    summary.layout.extend(preamble.as_ref().map(Preamble::describe));
    let has_setups = has_setups(lines.clone(), jobs, machines);
    let usual = usual.or((has_setups || preamble.is_some()).then_some(Rows::Jobs));
    let Some(first) = lines.clone().next() else {
        return Err(cut_off(0, "no times", jobs, machines).at(message::line(size_line)));
    };
    let layout =
        layout(lines.clone(), (jobs, machines), rows, usual).map_err(|error| error.at(message::line(first.number)))?;
    let (height, width) = layout.shape(jobs, machines);
    summary.layout.push(layout.describe().into());

    // A row may be wrapped over several lines, or all rows stand on one, but only if the first does the same.
    let line_is_row = first.words().count() == width;
    let (mut numbers, mut last) = (Vec::new(), first);
    while numbers.len() < height * width {
        let found = numbers.len();
        last = lines.next().ok_or_else(|| {
            cut_off(found, &format!("{found} of {} numbers", height * width), jobs, machines)
                .at(message::line(last.number))
        })?;
        let count = last.words().count();
        let spills = found % width + count > width && count != height * width;
        if spills || line_is_row && count != width {
            let cause = format!("this row has {}, where {width} belong", counted(found % width + count, "number"));
            let help = format!("give each row the same length; {jobs} jobs on {machines} machines need {width}");
            return Err(Error::new(cause, help).at(message::line(last.number)));
        }
        for (place, word) in last.words().enumerate() {
            numbers.push(
                number(word).map_err(|error| error.at(format_args!("line {}, number {}", last.number, place + 1)))?,
            );
        }
        if layout == Layout::Pairs {
            check_route(&numbers[found..], numbers[0]).map_err(|error| error.at(message::line(last.number)))?;
        }
    }
    let changeovers =
        (0..if has_setups { machines } else { 0 }).map(|_| setups(&mut lines, jobs)).collect::<Result<Vec<_>>>()?;
    summary.layout.extend(has_setups.then(|| "setups for each pair of jobs".into()));
    report_leftovers(lines, width, jobs, summary)?;

    let at = |job: usize, machine: usize| match layout {
        Layout::JobRows => numbers[job * width + machine],
        Layout::MachineRows => numbers[machine * width + job],
        Layout::Pairs => numbers[job * width + 2 * machine + 1],
    };
    let times = (0..jobs * machines).map(|operation| at(operation / machines, operation % machines)).collect();
    Ok(Block { machines, times, preamble, changeovers })
}

/// Whether `lines` are just so many rows of these widths.
pub(super) fn has_rows<'a>(mut lines: impl Iterator<Item = TextLine<'a>>, runs: &[(usize, usize)]) -> bool {
    let mut widths = runs.iter().flat_map(|&(rows, width)| std::iter::repeat_n(width, rows));
    widths.all(|width| lines.next().is_some_and(|line| line.words().count() == width)) && lines.next().is_none()
}

/// Whether a row for each job is followed by a square of setups for each machine (Ruiz, Maroto and Alcaraz 2005).
fn has_setups<'a>(lines: impl Iterator<Item = TextLine<'a>>, jobs: usize, machines: usize) -> bool {
    jobs > 1 && has_rows(lines, &[(jobs, machines), (machines * jobs, jobs)])
}

fn setups<'a>(lines: &mut impl Iterator<Item = TextLine<'a>>, jobs: usize) -> Result<Changeovers> {
    let cells = lines.take(jobs).flat_map(|line| {
        line.words().map(move |word| number(word).map_err(|error| error.at(message::line(line.number))))
    });
    Changeovers::new(jobs, cells.collect::<Result<Vec<_>>>()?.into_iter().map(Law::Fixed))
}

/// The jobs and machines, on one line or two, and that line. Taillard's seed and bounds may follow.
fn size<'a>(lines: &mut impl Iterator<Item = TextLine<'a>>) -> Result<(usize, usize, usize)> {
    let missing = || {
        let help = "begin with a line such as `20 5`; or, for a table, with a row of headings such as job,Mix,Bake";
        Error::new("the numbers of jobs and machines are missing", help)
    };
    let first = lines.next().ok_or_else(missing)?;
    let second = if first.words().count() == 1 { lines.next() } else { None };
    let words: Vec<&str> = first.words().chain(second.into_iter().flat_map(TextLine::words)).take(6).collect();

    let count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().unwrap_or(usize::MAX));
    let size = if words.len() == 2 || second.is_none() && (3..=5).contains(&words.len()) {
        count(words[0]).zip(count(words[1]))
    } else {
        None
    };
    let (jobs, machines) = size.ok_or_else(|| missing().at(message::line(first.number)))?;
    limits::check_size(jobs, machines, 1).map_err(|error| error.at(message::line(first.number)))?;
    // A seed or a bound is larger than any count.
    let is_preamble = |counts: Vec<u32>| [1, machines].contains(&counts.len()) && counts.iter().any(|&count| count > 1);
    if counts(words[2..].iter().copied(), jobs).is_some_and(is_preamble) {
        let cause =
            "what follows the numbers of jobs and machines could count like lines, or the machines of each stage";
        let help = "if it does, put it on a line of its own; else remove it";
        return Err(Error::new(cause, help).at(message::line(first.number)));
    }
    Ok((jobs, machines, first.number))
}

fn layout<'a>(
    lines: impl Iterator<Item = TextLine<'a>> + Clone,
    (jobs, machines): (usize, usize),
    rows: Option<Rows>,
    usual: Option<Rows>,
) -> Result<Layout> {
    let width = lines.clone().next().map_or(0, |first| first.words().count());
    let height = lines.clone().take(jobs.max(machines) + 1).count();
    let numbers_machines =
        |line: TextLine| line.words().step_by(2).all(|word| word.parse().is_ok_and(|n: usize| n <= machines));
    // With twice as many jobs as machines, a machine's row is as long as a job's pairs.
    if width == 2 * machines && (width != jobs || height > machines && lines.clone().take(jobs).all(numbers_machines)) {
        return Ok(Layout::Pairs);
    }
    let shown = match (width == machines, width == jobs) {
        _ if jobs == 1 || machines == 1 => {
            return Ok(if width == jobs { Layout::MachineRows } else { Layout::JobRows });
        }
        (true, false) => Some(Rows::Jobs),
        (false, true) => Some(Rows::Machines),
        _ => None,
    };
    let help =
        format!("say what the rows are, with {} or {}", option_as("rows", "jobs"), option_as("rows", "machines"));
    match (shown, rows.or(shown).or(usual)) {
        (Some(shown), Some(said)) if shown != said => {
            let cause = format!(
                "rows of {width} numbers mean {}, which {} denies",
                Layout::from(shown).describe(),
                option("rows")
            );
            Err(Error::new(cause, format!("leave {} out, or check the numbers of jobs and machines", option("rows"))))
        }
        (_, Some(rows)) => Ok(rows.into()),
        (_, None) if width == jobs => {
            Err(Error::new(format!("with {jobs} jobs and {jobs} machines, the rows could be either"), help))
        }
        (_, None) => Err(Error::new(
            format!(
                "this row has {}, which fits neither {jobs} jobs nor {machines} machines",
                counted(width, "number")
            ),
            format!("mend the row or the counts; if rows are wrapped over several lines, {help}"),
        )),
    }
}

pub(super) fn number(word: &str) -> Result<f64> {
    let amount = cell::amount(Cell::Text(word), Notation::default());
    match amount.ok().filter(|amount| amount.scale == Scale::Plain) {
        Some(amount) => Ok(limits::check_time(amount.value).map(|()| amount.value + 0.0)?),
        None if cell::amount(Cell::Text(word), Notation::default()) == Err(CellError::UnclearMark) => {
            Err(Error::new(format!("{} could have a decimal or a thousands mark", quoted(word)), "write 1200 or 1.2"))
        }
        None => Err(Error::new(format!("{} is not a time", quoted(word)), "write a finite number, zero or more")),
    }
}

/// Machines count from 0 or from 1, as the first job's do.
fn check_route(pairs: &[f64], first: f64) -> Result<()> {
    let route = || pairs.iter().step_by(2).copied();
    let Some((step, machine)) = route().enumerate().find(|&(step, machine)| machine != first.min(1.0) + step as f64)
    else {
        return Ok(());
    };
    if route().all(|machine| machine.fract() == 0.0 && machine <= (pairs.len() / 2) as f64) {
        return Err(job_shop(&format!("this job's step {} is on machine {machine}, out of line order", step + 1)));
    }
    let cause = format!("the row is as long as pairs of machine and time, but {machine} is not the next machine");
    Err(Error::new(cause, "mend the row, or the numbers of jobs and machines"))
}

pub(super) fn job_shop(sign: &str) -> Error {
    let help = "mombo solves flow shops, where every job passes the machines in the same order";
    Error::new(format!("this is a job shop: {sign}"), help)
}

fn cut_off(numbers: usize, found: &str, jobs: usize, machines: usize) -> Error {
    let help = if numbers == 0 {
        "add the times"
    } else {
        "the file is cut off, or its counts are wrong; copy it again, whole"
    };
    Error::new(format!("{jobs} jobs on {machines} machines are promised, but there are {found}"), help)
}

/// A whole further row means that the counts are wrong. Anything else is only said.
fn report_leftovers<'a>(
    lines: impl Iterator<Item = TextLine<'a>> + Clone,
    width: usize,
    jobs: usize,
    summary: &mut Summary,
) -> Result<()> {
    let Some(first) = lines.clone().next() else { return Ok(()) };
    let numbers = |line: TextLine| line.words().filter(|word| word.parse::<f64>().is_ok()).count();
    let left: usize = lines.map(numbers).sum();
    if jobs > 1 && numbers(first) == jobs && left >= jobs * jobs {
        let cause = format!(
            "{} left over after the matrix, which are not a square of setups for each machine",
            counted(left, "number")
        );
        return Err(Error::new(cause, "copy the file again, whole; or remove them").at(message::line(first.number)));
    }
    if numbers(first) == width {
        let cause = format!("{} left over after the matrix, beginning with a whole row", counted(left, "number"));
        return Err(Error::new(cause, "remove the row, or mend the numbers of jobs and machines")
            .at(message::line(first.number)));
    }
    let what = if left == 0 { "text".into() } else { counted(left, "number") };
    summary.ignored.push(format!("{what} left over after the matrix, from line {}", first.number));
    Ok(())
}
