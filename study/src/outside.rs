//! Fronts from other solvers. They come as orders, and we price them ourselves.

use std::collections::btree_map::{BTreeMap, Entry};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use csv::{Reader, ReaderBuilder, StringRecord, Trim};
use mombo_kernel::Kernel;
use mombo_model::{Error, Order, Sequencing, option};

use crate::definition::{Contender, Study, suggestion};
use crate::directory::Directory;
use crate::record::{Completed, RunKey, RunResult};

const COLUMNS: &str = "write a header of instance, algorithm, sequence and, if there are several, replication";

/// The checked orders of one or more CSV files, by instance and run.
#[derive(Debug, Default)]
pub struct OutsideFronts(BTreeMap<usize, BTreeMap<RunKey, Vec<Sequencing>>>);

struct Columns {
    instance: usize,
    algorithm: usize,
    sequence: usize,
    replication: Option<usize>,
}

impl OutsideFronts {
    /// Adds the orders of a file, and enters its solvers in the study.
    pub fn read(&mut self, path: &Path, study: &mut Study) -> Result<(), Error> {
        let at = |line: u64| move |error: Error| error.in_file(path.display()).at(format!("line {line}"));
        let unreadable = |error: csv::Error| {
            Error::new(format!("cannot be read: {error}"), "name a CSV file in UTF-8").in_file(path.display())
        };
        let mut reader = open(path).map_err(unreadable)?;
        let header = reader.headers().map_err(unreadable)?;
        let (columns, width) = (Columns::of(header).map_err(at(1))?, header.len());

        let mut pinned = BTreeMap::new();
        for row in reader.records() {
            let row = row.map_err(unreadable)?;
            let at = at(row.position().map_or(0, csv::Position::line));
            if row.iter().all(str::is_empty) {
                continue;
            }
            if row.len() != width {
                let help = "write a sequence with spaces, as in 3 1 2, or put it in quotes";
                return Err(at(Error::new("this row does not have one cell for each column", help)));
            }
            let (case, key, order) = columns.read(&row, study).map_err(at)?;
            let pins = match pinned.entry(case) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(study.cases[case].instance()?.pinned().clone()),
            };
            pins.check(order.sequence()).map_err(at)?;
            self.0.entry(case).or_default().entry(key).or_default().push(order);
        }
        if pinned.is_empty() {
            return Err(Error::new("this file holds no order", "add a row for each order of each front")
                .in_file(path.display()));
        }
        Ok(())
    }

    /// Prices the fronts and stores them, in place of any earlier ones of the same runs.
    pub fn store(self, study: &Study, directory: &Directory) -> Result<(), Error> {
        for (case, runs) in self.0 {
            let case = &study.cases[case];
            let prepared = case.prepare(Kernel::detect())?;
            for (run, orders) in runs {
                let outcome = RunResult::Done(Completed::price(&orders, &prepared, None));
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
        // Passing this one over would merge all replications into one strong front.
        let misspelt =
            header.iter().find(|column| (1..=2).contains(&strsim::osa_distance(&column.to_lowercase(), "replication")));
        if let (Some(column), None) = (misspelt, find("replication")) {
            return Err(Error::new(format!("the column {column:?} is unknown"), suggestion(column, ["replication"])));
        }
        Ok(Self {
            instance: need("instance")?,
            algorithm: need("algorithm")?,
            sequence: need("sequence")?,
            replication: find("replication"),
        })
    }

    fn read(&self, row: &StringRecord, study: &mut Study) -> Result<(usize, RunKey, Sequencing), Error> {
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
        let order = Order::parse(&row[self.sequence], study.cases[case].size.jobs)?.into();
        let solver = Contender::outside(&row[self.algorithm])?;
        let key = RunKey { algorithm: solver.id.clone(), replication };
        study.enter(solver)?;
        Ok((case, key, order))
    }
}
