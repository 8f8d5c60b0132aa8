//! A row for each time: job, machine, time. A log of measured times has the same layout.

use std::collections::{HashMap, HashSet};

use mombo_model::{Error, Law, limits, option};

use super::choices::Choices;
use super::frame::Frame;
use super::line::line_order;
use super::parts::{self, Source};
use super::times::Times;
use super::words::Kind;
use super::{Content, totals};
use crate::input::cell;
use crate::input::message::{Result, quoted};
use crate::input::names::{composed, key};
use crate::input::sheet::{Cell, Row};
use crate::input::{Options, Summary, Unit};

/// The columns of a long table.
pub(super) struct Columns {
    job: u32,
    pub(super) machine: u32,
    time: Source,
    sublots: Option<u32>,
    pub(super) step: Option<u32>,
    unit: Option<u32>,
}

impl Columns {
    /// `None` if the table is not a long one.
    pub(super) fn find(frame: &Frame<'_>, choices: &Choices) -> Result<Option<Self>> {
        let of = |kind| frame.columns_of(kind).filter(|&column| !choices.settles(column));
        let job = choices
            .job
            .or_else(|| [Kind::Job, Kind::Name, Kind::Identifier].into_iter().find_map(|kind| of(kind).next()));
        let is_text =
            |&column: &u32| frame.body.first().and_then(|row| row.get(column)).is_some_and(|cell| !cell::is_time(cell));
        let machine =
            of(Kind::Machine).next().or_else(|| of(Kind::Step).find(is_text)).or_else(|| of(Kind::Step).next());
        let is_surely_long = of(Kind::Machine).next().is_some() && of(Kind::Time).next().is_some();
        let job = job.or_else(|| of(Kind::Unknown).find(is_text).filter(|_| is_surely_long));
        let (Some(job), Some(machine)) = (job, machine) else {
            let help = format!("head the column that names the jobs `job`, or name it with {}", option("job-column"));
            return if is_surely_long {
                Err(Error::new("there are columns for machine and time, but none for the job", help))
            } else {
                Ok(None)
            };
        };

        let holds_times =
            |&column: &u32| frame.body.iter().take(20).filter_map(|row| row.get(column)).any(cell::is_time);
        let mut sources = parts::groups(frame);
        sources.retain(|group| group.columns.iter().all(|&column| !choices.settles(column)));
        let others: Vec<u32> = of(Kind::Unknown).chain(of(Kind::NumberedMachine)).filter(holds_times).collect();
        if sources.is_empty() {
            let mut columns: Vec<u32> = of(Kind::Time).collect();
            if columns.len() > 1 {
                // A log's `time` may be when it happened, and its `duration` how long it took.
                let is_duration = |column: &u32| frame.headings[column].label.to_lowercase().starts_with("dur");
                columns.retain(holds_times);
                if columns.iter().any(is_duration) {
                    columns.retain(is_duration);
                }
            }
            // A job that comes once for each machine tells a long table from a wide one with a stray column.
            let names: Vec<_> =
                frame.body.iter().take(2 * limits::JOBS).filter_map(|row| Some(row.get(job)?.shown())).collect();
            let repeats = names.iter().collect::<HashSet<_>>().len() < names.len();
            if !repeats && others.len() > 1 || columns.is_empty() && (others.len() != 1 || !repeats) {
                return Ok(None);
            }
            sources = if columns.is_empty() { others } else { columns }
                .into_iter()
                .map(|column| Source::single(String::new(), column))
                .collect();
        }
        if let [one, other, ..] = &sources[..] {
            let (one, other) = (one.columns[0], other.columns[0]);
            let cause =
                format!("{} and {} could both hold the times", frame.column_name(one), frame.column_name(other));
            return Err(Error::new(cause, format!("leave one out with {}, or in a log rename it", option("ignore")))
                .at(frame.top_of(other)));
        }
        Ok(sources.pop().map(|time| Self {
            job,
            machine,
            time,
            sublots: choices.sublots.or_else(|| of(Kind::Sublots).next()),
            step: of(Kind::Step).find(|step| *step != machine && !is_text(step)),
            unit: of(Kind::Unit).next(),
        }))
    }

    fn ignored(&self, frame: &Frame<'_>) -> Vec<String> {
        let single = [Some(self.job), Some(self.machine), self.sublots, self.step, self.unit];
        let unused = frame
            .headings
            .keys()
            .filter(|&column| !single.contains(&Some(*column)) && !self.time.columns.contains(column));
        unused.map(|&column| frame.column_name(column)).collect()
    }
}

/// The rows of a long table.
pub(in crate::input) struct Records {
    pub(in crate::input) jobs: Vec<String>,
    pub(in crate::input) machines: Vec<String>,
    /// The job and the machine of each row.
    pub(in crate::input) keys: Vec<(u32, u32)>,
    /// The time of each row.
    pub(in crate::input) laws: Vec<Law>,
    pub(in crate::input) unit: Option<Unit>,
}

/// Numbers names in the order in which they first come.
#[derive(Default)]
struct Register {
    names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Register {
    fn number(&mut self, name: &str, ignoring_case: bool) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let key = if ignoring_case { key(name) } else { composed(name) };
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.names.push(composed(name));
            self.names.len() as u32 - 1
        });
        self.numbers.insert(name.to_owned(), number);
        number
    }
}

/// Reads `rows`. With `measured`, each time must be one number.
pub(super) fn records(
    frame: &Frame<'_>,
    rows: &[Row<'_>],
    columns: &Columns,
    options: &Options,
    measured: bool,
) -> Result<Records> {
    let mut times = Times::new(frame, rows, &columns.time.columns, options);
    let (mut jobs, mut machines, mut keys) = (Register::default(), Register::default(), Vec::new());
    let width = frame.header.and_then(|header| frame.sheet.fields(header)).filter(|_| options.range.is_none());
    for &row in rows {
        let place = |column| frame.place(row.index, column);
        if let Some((column, _)) = row.cells().find(|&(column, _)| width.is_some_and(|width| column >= width)) {
            let help = "remove it, or put quotes around a cell that holds the separator, as in \"4,5\"";
            return Err(Error::new("this cell is beyond the last heading", help).at(place(column)));
        }
        let missing = |what: &str, column| {
            Error::new(format!("the {what} is missing"), format!("name the {what} in every row")).at(place(column))
        };
        // A job's name may stand in its first row only, or be merged over its rows.
        let job = row.get(columns.job).map(|cell| jobs.number(&cell.shown(), false));
        let job = job
            .or(keys.last().filter(|_| !measured).map(|&(job, _)| job))
            .ok_or_else(|| missing("job", columns.job))?;
        let machine = row.get(columns.machine).ok_or_else(|| missing("machine", columns.machine))?;
        keys.push((job, machines.number(&machine.shown(), true)));

        let unit = columns.unit.and_then(|column| Some((column, row.get(column)?.shown()))).map(|(column, word)| {
            word.parse().map_err(|help| {
                Error::new(
                    format!("{} is not a unit of time", quoted(&word)),
                    format!("{help}; or give {} for the column", option("ignore")),
                )
                .at(place(column))
            })
        });
        let law = times.read(row, &columns.time, unit.transpose()?)?;
        if measured && !matches!(law, Law::Fixed(_)) {
            let fault = Error::new("this is a distribution, not a measured time", "write one number or duration");
            return Err(fault.at(place(columns.time.columns[0])));
        }
    }
    let (laws, unit) = times.finish()?;
    Ok(Records { jobs: jobs.names, machines: machines.names, keys, laws, unit })
}

/// The body without its totals, which are said to be left out, as are the other columns.
pub(super) fn rows<'a>(frame: &Frame<'a>, columns: &Columns, summary: &mut Summary) -> Result<Vec<Row<'a>>> {
    // Names repeat so often that each is judged only once.
    let mut judged = HashMap::new();
    let mut is_label = |cell: Cell<'a>| *judged.entry(cell.text()).or_insert_with(|| totals::is_label(cell));
    let mut is_total = |row: &Row<'a>| {
        [Some(row.first().1), row.get(columns.job), row.get(columns.machine)].into_iter().flatten().any(&mut is_label)
    };
    let (sums, rows): (Vec<Row>, Vec<Row>) = frame.body.iter().partition(|row| is_total(row));
    summary.ignored.extend(columns.ignored(frame));
    summary.ignored.extend(sums.iter().map(|&row| frame.row_name(row)));
    if rows.is_empty() { Err(super::no_jobs()) } else { Ok(rows) }
}

/// With `has_history`, a time may be missing or repeated, since the history gives it.
pub(super) fn read(
    frame: &Frame<'_>,
    columns: &Columns,
    options: &Options,
    has_history: bool,
    summary: &mut Summary,
) -> Result<Content> {
    let rows = rows(frame, columns, summary)?;
    let records = records(frame, &rows, columns, options, false)?;
    let (jobs, machines) = (records.jobs.len(), records.machines.len());
    limits::check_size(jobs, machines, 1)?;
    summary.layout.push("a row for each time".into());

    // The row of each job on each machine.
    let mut found: Vec<Option<u32>> = vec![None; jobs * machines];
    let mut repeated = vec![false; jobs * machines];
    for (record, &(job, machine)) in records.keys.iter().enumerate() {
        let operation = job as usize * machines + machine as usize;
        let earlier = *found[operation].get_or_insert(record as u32) as usize;
        repeated[operation] = earlier != record;
        if earlier != record && !has_history {
            let (job, machine) = (quoted(&records.jobs[job as usize]), quoted(&records.machines[machine as usize]));
            let cause = format!(
                "{job} on {machine} has a time in cell {} too",
                frame.sheet.address(rows[earlier].index, columns.time.columns[0])
            );
            let help = format!(
                "keep one; if this is a log of measured times, give the same file as {} too",
                option("history")
            );
            return Err(Error::new(cause, help).at(frame.place(rows[record].index, columns.time.columns[0])));
        }
    }
    let line = line_order(frame, &rows, columns, &records, &found, options)?;
    let (mut laws, mut gaps) = (Vec::new(), Vec::new());
    for (job, &machine) in (0..jobs).flat_map(|job| line.iter().map(move |machine| (job, machine))) {
        let operation = job * machines + machine;
        let record = found[operation].filter(|_| !repeated[operation]);
        if record.is_none() && !has_history {
            let cause = format!("{} has no time on {}", quoted(&records.jobs[job]), quoted(&records.machines[machine]));
            return Err(Error::new(cause, "add its row, with 0 if the job only passes through; or check the spelling"));
        }
        gaps.extend(record.is_none().then_some(laws.len()));
        laws.push(record.map_or(Law::Fixed(0.0), |record| records.laws[record as usize].clone()));
    }
    let left_out = (0..machines).filter(|machine| !line.contains(machine));
    summary.ignored.extend(left_out.map(|machine| format!("machine {}", quoted(&records.machines[machine]))));
    Ok(Content {
        sublots: sublots(frame, &rows, columns, &records, options)?,
        machines: line.iter().map(|&machine| records.machines[machine].clone()).collect(),
        jobs: Some(records.jobs),
        laws,
        gaps,
        unit: records.unit,
    })
}

/// Each job's count, which must stand in one of its rows and be the same in all that have one.
fn sublots(
    frame: &Frame<'_>,
    rows: &[Row<'_>],
    columns: &Columns,
    records: &Records,
    options: &Options,
) -> Result<Vec<u32>> {
    let Some(column) = columns.sublots else { return Ok(vec![1; records.jobs.len()]) };
    let numbers = Times::new(frame, rows, &columns.time.columns, options);
    let mut counts = vec![None; records.jobs.len()];
    for (&row, &(job, _)) in rows.iter().zip(&records.keys).filter(|(row, _)| row.get(column).is_some()) {
        let count = numbers.sublots(row, column)?;
        let earlier = *counts[job as usize].get_or_insert(count);
        if earlier != count {
            let cause =
                format!("{} has {count} sublots here, and {earlier} above", quoted(&records.jobs[job as usize]));
            return Err(
                Error::new(cause, "give a job the same count in all its rows").at(frame.place(row.index, column))
            );
        }
    }
    let missing = |name| Error::new(format!("{} has no count of sublots", quoted(name)), "write one in its first row");
    counts.into_iter().zip(&records.jobs).map(|(count, name)| count.ok_or_else(|| missing(name))).collect()
}
