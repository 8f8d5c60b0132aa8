//! The published values that a study of one criterion is measured against, and the reading of their file.
//!
//! Such files have no common layout. The column of names is the one that names the study's instances, and rows that
//! name none, such as a title or a total, are passed over. The column of values is told by its heading.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use mombo_formats::NamedFile;
use mombo_model::message::{line, quoted, some_of};
use mombo_model::{Error, Goal, Measure, option, option_as, printable};
use mombo_notation::cell::{self, Cell, CellError, Marks};
use mombo_notation::words::{Vocabulary, words};
use mombo_sheets::{TextRow, text_rows};
use serde::{Deserialize, Serialize};

use super::case::{Case, plain_name};

/// Words in the heading of a best-known value.
const BEST: Vocabulary = Vocabulary("best bks bk ub upper optimum optimal opt reference value objective");
/// Words in the headings of the numbers that often stand beside it.
const BESIDE: Vocabulary =
    Vocabulary("jobs machines stages lines factories n m f lower lb proven gap seconds seed year id");
const NAME_THE_COLUMN: &str = "give the column of best-known values the heading \"value\"";

/// The values that the key `reference` gave. The study stores them, so it needs their file only once.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct BestKnown {
    /// The file's name, without its directory.
    pub(crate) file: String,
    /// The heading of the column that was read. Empty if it has none.
    pub(crate) column: String,
    /// By the name of an instance. The file need not have them all.
    pub(crate) values: BTreeMap<String, f64>,
}

impl BestKnown {
    /// Reads the values that a file has for `cases`.
    pub(crate) fn read(file: &NamedFile, cases: &[Case], goal: Goal) -> Result<Self, Error> {
        if goal.second().is_some() {
            let cause = format!("a reference has one value for an instance, but the goal {goal} has two criteria");
            let help = format!("choose one, as in {}", option_as("goal", goal.first()));
            return Err(Error::new(cause, help).at(option("reference")));
        }
        let read = || {
            let (rows, marks) = text_rows(file.bytes())?;
            let table = Table::of(&rows, marks, cases)?;
            let column = table.value_column(goal.first().measure)?;
            let name = Path::new(file.name()).file_name().unwrap_or_default().to_string_lossy();
            Ok(Self { file: printable(&name), column: printable(table.heading(column)), values: table.values(column)? })
        };
        read().map_err(|error: Error| error.in_file(file.name()))
    }
}

struct Table<'a> {
    rows: &'a [TextRow],
    marks: Marks,
    name_column: u32,
    /// The rows that name an instance of the study, each with that instance.
    named: Vec<(&'a TextRow, &'a str)>,
    header: Option<&'a TextRow>,
}

impl<'a> Table<'a> {
    fn of(rows: &'a [TextRow], marks: Marks, cases: &'a [Case]) -> Result<Self, Error> {
        let instances: HashMap<String, &str> =
            cases.iter().map(|case| (case.name.to_lowercase(), &*case.name)).collect();
        let mut by_column: BTreeMap<u32, Vec<(&TextRow, &str)>> = BTreeMap::new();
        for row in rows {
            for (&column, text) in &row.cells {
                if let Some(instance) = spellings(text).find_map(|name| instances.get(&name)) {
                    by_column.entry(column).or_default().push((row, instance));
                }
            }
        }
        let Some((name_column, named)) = by_column.into_iter().rev().max_by_key(|(_, named)| named.len()) else {
            let names = some_of(cases.iter().map(|case| &case.name), 3);
            let help = format!("write a row for each, with its name and its value; they are {names}");
            return Err(Error::new("this file names no instance of the study", help));
        };
        // A title has fewer cells than the header.
        let above = rows.iter().take_while(|row| row.line < named[0].0.line);
        let has_headings = |row: &&TextRow| {
            row.cells.keys().any(|&column| column != name_column) && !row.cells.values().any(|text| is_number(text))
        };
        let header = above.filter(has_headings).max_by_key(|row| row.cells.len());
        Ok(Self { rows, marks, name_column, named, header })
    }

    fn heading(&self, column: u32) -> &str {
        self.header.and_then(|header| header.cells.get(&column)).map_or("", String::as_str)
    }

    fn value_column(&self, measure: Measure) -> Result<u32, Error> {
        let below = self.rows.iter().filter(|row| self.header.is_none_or(|header| row.line > header.line));
        let numbers = below.flat_map(|row| &row.cells).filter(|(_, text)| is_number(text));
        let mut columns: BTreeSet<u32> = numbers.map(|(&column, _)| column).collect();
        columns.remove(&self.name_column);
        if let Some(&column) = columns.iter().find(|&&column| self.heading(column).eq_ignore_ascii_case("value")) {
            return Ok(column);
        }

        let measures: Vec<Measure> = columns.iter().filter_map(|&column| measure_in(self.heading(column))).collect();
        if let Some(other) = measures.first().filter(|_| !measures.contains(&measure)) {
            let cause = format!("its values are of {}, but the study's goal is of {}", other.name(), measure.name());
            return Err(Error::new(cause, format!("choose another {}, or {NAME_THE_COLUMN}", option("goal"))));
        }
        let has = |column: u32, wanted: Vocabulary| words(self.heading(column)).iter().any(|word| wanted.has(word));
        if columns.len() > 1 {
            let is_of_another = |column| measure_in(self.heading(column)).is_some_and(|named| named != measure);
            columns.retain(|&column| !has(column, BESIDE) && !is_of_another(column));
        }
        let likeliness = |&column: &u32| {
            let heading = self.heading(column);
            // `best_known` is likelier than `sequence_value`.
            let says_best = words(heading).first().is_some_and(|word| BEST.has(word));
            (says_best, measure_in(heading).is_some(), has(column, BEST), !heading.is_empty())
        };
        let most = columns.iter().map(likeliness).max();
        columns.retain(|column| Some(likeliness(column)) == most);
        match Vec::from_iter(columns)[..] {
            [column] => Ok(column),
            [] => Err(Error::new("no column holds best-known values", NAME_THE_COLUMN)),
            ref several => {
                let describe = |&column: &u32| match self.heading(column) {
                    "" => (column + 1).to_string(),
                    heading => quoted(heading),
                };
                let cause =
                    format!("the values could be in any of the columns {}", some_of(several.iter().map(describe), 5));
                Err(Error::new(cause, NAME_THE_COLUMN))
            }
        }
    }

    fn values(&self, column: u32) -> Result<BTreeMap<String, f64>, Error> {
        let mut found: BTreeMap<&str, (f64, u32)> = BTreeMap::new();
        for &(row, instance) in &self.named {
            let Some(value) = self.value(row, column).map_err(|error| error.at(line(row.line)))? else { continue };
            let (first, first_line) = *found.entry(instance).or_insert((value, row.line));
            if first != value {
                let cause = format!("{instance} has the value {value} here, but {first} on line {first_line}");
                return Err(Error::new(cause, "keep one of the two rows").at(line(row.line)));
            }
        }
        if found.is_empty() {
            return Err(Error::new("no instance of the study has a value here", "write one beside each name"));
        }
        Ok(found.into_iter().map(|(instance, (value, _))| (instance.into(), value)).collect())
    }

    /// `None` for an empty cell, or one such as `n/a`.
    fn value(&self, row: &TextRow, column: u32) -> Result<Option<f64>, Error> {
        const PLAINLY: &str = "write a number of 0 or more, without a thousands mark, as in 1374 or 1374.5";
        let last_heading = self.header.and_then(|header| header.cells.keys().last());
        let spills =
            |(column, text): (&u32, &String)| last_heading.is_some_and(|last| column > last) && is_number(text);
        if row.cells.iter().any(spills) {
            return Err(Error::new("this row has more numbers than there are headings", PLAINLY));
        }
        let Some(text) = row.cells.get(&column) else { return Ok(None) };
        match number(text, self.marks) {
            Ok(value) if value >= 0.0 => Ok(Some(value)),
            Err(CellError::Placeholder) => Ok(None),
            Err(CellError::UnclearMark) => {
                Err(Error::new(format!("{} could have a decimal mark or a thousands mark", quoted(text)), PLAINLY))
            }
            _ => Err(Error::new(format!("{} is not a best-known value", quoted(text)), PLAINLY)),
        }
    }
}

/// The instances that a cell may name, in lower case: `data/Ta001.txt` is `ta001.txt` or `ta001`.
fn spellings(text: &str) -> impl Iterator<Item = String> {
    let file = text.rsplit(['/', '\\']).next().unwrap_or(text);
    let stem = file.rsplit_once('.').filter(|(_, extension)| extension.starts_with(char::is_alphabetic));
    let names = [file].into_iter().chain(stem.map(|(stem, _)| stem));
    names.filter(|name| name.contains(char::is_alphanumeric)).map(|name| plain_name(name).to_lowercase())
}

/// Papers mark a proven optimum with a star.
fn number(text: &str, marks: Marks) -> Result<f64, CellError> {
    cell::number(Cell::Text(text.strip_suffix('*').unwrap_or(text)), marks)
}

fn is_number(text: &str) -> bool {
    matches!(number(text, Marks::Unknown), Ok(_) | Err(CellError::UnclearMark))
}

/// The measure that a heading such as `blocking_makespan` or `Total flow time` names.
fn measure_in(heading: &str) -> Option<Measure> {
    const NAMES: [(&str, Measure); 8] = [
        ("makespan", Measure::Makespan),
        ("cmax", Measure::Makespan),
        ("maxtardiness", Measure::MaxTardiness),
        ("maximumtardiness", Measure::MaxTardiness),
        ("tardiness", Measure::Tardiness),
        ("tardyjobs", Measure::Late),
        ("flowtime", Measure::Flowtime),
        ("changeover", Measure::Changeover),
    ];
    let letters = words(heading).concat();
    NAMES.into_iter().find(|(name, _)| letters.contains(name)).map(|(_, measure)| measure)
}
