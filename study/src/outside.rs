//! Fronts from other solvers. They come as plans, and we price them ourselves.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use csv::{Reader, ReaderBuilder, StringRecord, Trim};
use mombo_kernel::Kernel;
use mombo_model::{Error, Sequencing, option};

use crate::definition::{Contender, Study, suggestion};
use crate::directory::Directory;
use crate::plan_text::PlanText;
use crate::record::{Completed, RunKey, RunResult};

const COLUMNS: &str = "write a header of instance, algorithm, sequence or lists and, if there are several, replication";

/// The checked plans of one or more CSV files, by the instance's name and the run.
#[derive(Debug, Default)]
pub struct OutsideFronts(BTreeMap<String, BTreeMap<RunKey, Vec<Sequencing>>>);

struct Columns {
    instance: usize,
    algorithm: usize,
    sequence: Option<usize>,
    lists: Option<usize>,
    crew_list: Option<usize>,
    replication: Option<usize>,
}

impl OutsideFronts {
    /// Adds the plans of a file, and enters its solvers in the study.
    pub fn read(&mut self, path: &Path, study: &mut Study) -> Result<(), Error> {
        let at = |line: u64| move |error: Error| error.in_file(path.display()).at(format!("line {line}"));
        let unreadable = |error: csv::Error| {
            Error::new(format!("cannot be read: {error}"), "name a CSV file in UTF-8").in_file(path.display())
        };
        let mut reader = open(path).map_err(unreadable)?;
        let header = reader.headers().map_err(unreadable)?;
        let (columns, width) = (Columns::of(header).map_err(at(1))?, header.len());

        let mut rows_by_case: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for row in reader.records() {
            let row = row.map_err(unreadable)?;
            let line = row.position().map_or(0, csv::Position::line);
            if row.iter().all(str::is_empty) {
                continue;
            }
            if row.len() != width {
                let help = "write a sequence with spaces, as in 3 1 2, or put it in quotes; lists need quotes too";
                return Err(at(line)(Error::new("this row does not have one cell for each column", help)));
            }
            let (case, key, text) = columns.read(&row, study).map_err(at(line))?;
            rows_by_case.entry(case).or_default().push((line, key, text));
        }
        if rows_by_case.is_empty() {
            return Err(Error::new("this file holds no order", "add a row for each order of each front")
                .in_file(path.display()));
        }
        // One instance at a time, since each may be large.
        for (case, rows) in rows_by_case {
            let instance = study.cases[case].instance()?;
            for (line, key, text) in rows {
                let plan = text.plan(&instance).map_err(at(line))?;
                self.0.entry(study.cases[case].name.clone()).or_default().entry(key).or_default().push(plan);
            }
        }
        Ok(())
    }

    /// Those that `directory` holds for its study `old`, on the instances that `new` has too.
    pub(crate) fn stored_in(directory: &Directory, old: &Study, new: &Study) -> Result<Self, Error> {
        let is_given = |run: &RunKey| {
            new.includes(run)
                && old.contenders.iter().any(|each| each.id == run.algorithm && each.outside && !each.supplied)
        };
        let mut fronts = Self::default();
        for case in &new.cases {
            let mut records = directory.records(case)?;
            records.retain(|run, _| is_given(run));
            if records.is_empty() {
                continue;
            }
            let (instance, runs) = (case.instance()?, fronts.0.entry(case.name.clone()).or_default());
            for (run, done) in records.iter().filter_map(|(run, record)| Some((run, record.done()?))) {
                let plans =
                    done.plans(&instance).map_err(|error| error.in_file(directory.journal_path(case).display()));
                runs.insert(run.clone(), plans?);
            }
        }
        Ok(fronts)
    }

    /// Prices the fronts and stores them, in place of any earlier ones of the same runs.
    pub fn store(mut self, study: &Study, directory: &Directory) -> Result<(), Error> {
        for case in &study.cases {
            let Some(runs) = self.0.remove(&case.name) else { continue };
            let prepared = case.prepare(Kernel::detect())?;
            for (run, plans) in runs {
                let outcome = RunResult::Done(Completed::price(&plans, &prepared, None));
                directory.add_record(case, run, outcome)?;
            }
        }
        Ok(())
    }
}

/// The separator is the one that the header uses most.
fn open(path: &Path) -> csv::Result<Reader<BufReader<File>>> {
    let mut file = BufReader::new(File::open(path)?);
    let header = file.fill_buf()?.split(|byte| b"\r\n".contains(byte)).find(|line| !line.is_empty());
    let uses = |separator: &u8| header.unwrap_or_default().iter().filter(|&byte| byte == separator).count();
    let separator = b";\t,".iter().copied().max_by_key(uses).unwrap_or(b',');
    Ok(ReaderBuilder::new().delimiter(separator).flexible(true).trim(Trim::All).from_reader(file))
}

impl Columns {
    /// Other columns, such as the solver's own figures, are passed over.
    fn of(header: &StringRecord) -> Result<Self, Error> {
        let find = |name: &str| header.iter().position(|column| column.eq_ignore_ascii_case(name));
        let need = |name| find(name).ok_or_else(|| Error::new(format!("there is no column {name:?}"), COLUMNS));
        // Passing one of these over would merge all replications into one strong front, or price another plan.
        let optional = |name: &str, most_slips: usize| {
            let is_near = |column: &&str| strsim::osa_distance(&column.to_lowercase(), name) <= most_slips;
            match (find(name), header.iter().find(is_near)) {
                (None, Some(column)) => {
                    Err(Error::new(format!("the column {column:?} is unknown"), suggestion(column, [name])))
                }
                (found, _) => Ok(found),
            }
        };
        let (replication, lists) = (optional("replication", 2)?, optional("lists", 1)?);
        Ok(Self {
            instance: need("instance")?,
            algorithm: need("algorithm")?,
            sequence: if lists.is_some() { find("sequence") } else { Some(need("sequence")?) },
            lists,
            crew_list: optional("crew_list", 2)?,
            replication,
        })
    }

    fn read(&self, row: &StringRecord, study: &mut Study) -> Result<(usize, RunKey, PlanText), Error> {
        let (name, names) = (&row[self.instance], || study.cases.iter().map(|case| case.name.as_str()));
        let case = names()
            .position(|known| known == name)
            .ok_or_else(|| Error::new(format!("this study has no instance {name:?}"), suggestion(name, names())))?;
        let text = self.replication.map_or("1", |column| &row[column]);
        let replication =
            text.parse().ok().filter(|number| (1..=study.replications).contains(number)).ok_or_else(|| {
                let help =
                    format!("number the runs from 1 to {}, or raise {}", study.replications, option("replications"));
                Error::new(format!("this study has no replication {text:?}"), help)
            })?;
        let cell = |column: Option<usize>| column.map_or("", |column| &row[column]).to_owned();
        let plan = PlanText { sequence: cell(self.sequence), lists: cell(self.lists), crew_list: cell(self.crew_list) };
        let solver = Contender::outside(&row[self.algorithm])?;
        let key = RunKey { algorithm: solver.id.clone(), replication };
        study.enter(solver)?;
        Ok((case, key, plan))
    }
}
