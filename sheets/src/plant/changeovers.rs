//! The sheets of changeovers: a matrix with from in the rows and to in the columns, or a row for each pair.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use mombo_formats::stem;
use mombo_model::message::{Result, counted, quoted};
use mombo_model::{Error, Law, limits};
use mombo_notation::cell::{self, Cell};
use mombo_notation::names::{Names, composed, key};
use mombo_notation::words::{Phrases, words};

use super::cells::{Basis, Cells, MACHINE, list};
use crate::Summary;
use crate::sheet::{Origin, Row, Sheet};
use crate::table::{Frame, Heading, Usage, setup_stem};

const FROM: Phrases = Phrases("from, from family, from product, from colour, from color, previous, before, von");
const TO: Phrases = Phrases("to, to family, to product, to colour, to color, next, after, nach");
const TIME: Phrases = Phrases(
    "time, duration, changeover, changeover time, setup, setup time, minutes, min, seconds, hours, dauer, zeit",
);

/// A machine, and the families before and after. `None` is any.
type Pair = (Option<usize>, Option<usize>, Option<usize>);

/// The changeovers as they are written.
#[derive(Default)]
pub(super) struct Written<'a> {
    /// The families that they name.
    pub(super) families: Vec<String>,
    numbers: HashMap<String, usize>,
    laws: HashMap<Pair, Law>,
    /// For each machine, and for `None`, the sheet that names it.
    sheets: HashMap<Option<usize>, &'a Sheet>,
}

impl<'a> Written<'a> {
    pub(super) fn add_sheet(
        &mut self,
        sheet: &'a Sheet,
        machines: &[String],
        basis: Basis<'_>,
        summary: &mut Summary,
    ) -> Result<()> {
        let (usage, names) = (Usage::default(), Names::new(machines));
        let (mut frame, time_columns, machine_column, from_column, to_column) =
            match list(sheet, [MACHINE, FROM, TO, TIME]) {
                Ok((frame, [machine, Some(from), Some(to), Some(time)])) => {
                    (frame, vec![time], machine, from, Some(to))
                }
                Err(error) if sheet.rows().take(20).any(is_header_of_pairs) => return Err(error),
                _ => matrix(sheet)?,
            };
        let corner = frame.headings.get(&from_column).map(|heading| heading.label.clone()).unwrap_or_default();
        frame.unit = frame
            .unit
            .or(frame.headings.get(&from_column).and_then(|heading| heading.unit()))
            .or(Heading::new(sheet.title()).unit());
        let is_turned =
            to_column.is_none() && matches!(&words(&corner)[..], [to, from] if to == "to" && from == "from");
        let own = own_machine(&frame, &corner, machines)?;
        let cells = Cells::new(&frame, &time_columns, basis);
        let mut is_plain = false;
        for &row in &frame.body {
            frame.check_width(row, &Default::default())?;
            let named = |column| row.get(column).map(Cell::shown).ok_or_else(|| cells.missing(row, column, "family"));
            let targets = cells
                .machines(row, machine_column, &names)?
                .map_or(vec![own], |named| named.into_iter().map(Some).collect());
            let from = self.number(&named(from_column)?)?;
            for &column in &time_columns {
                let to =
                    self.number(&to_column.map_or_else(|| Ok(frame.headings[&column].title.as_str().into()), named)?)?;
                let is_struck_out =
                    from == to && matches!(row.get(column), Some(Cell::Text("-" | "–" | "—" | "x" | "X")));
                let Some(law) = (if is_struck_out { Some(Law::Fixed(0.0)) } else { cells.law(row, column)? }) else {
                    continue;
                };
                is_plain |= cells.stated_unit(column).is_none()
                    && row.get(column).is_some_and(|cell| cell::number(cell, cells.marks).is_ok_and(|time| time > 0.0));
                for &machine in &targets {
                    self.sheets.entry(machine).or_insert(sheet);
                    let pair = if is_turned { (machine, to, from) } else { (machine, from, to) };
                    if self.laws.len() > limits::CHANGEOVERS
                        || self.laws.insert(pair, law.clone()).is_some_and(|earlier| earlier != law)
                    {
                        return Err(cells.refuse(
                            row,
                            column,
                            "is a second time for this pair",
                            "keep one; or name each one's machine, in a column Machine or in the sheet's name",
                        ));
                    }
                }
            }
        }
        if let Some(unit) = basis.unit.filter(|_| is_plain) {
            summary.notes.push(format!("{} states no unit, so its times are taken as {}", sheet.name(), unit.plural()));
        }
        usage.add(from_column, if is_turned { "the family after" } else { "the family before" });
        to_column.into_iter().for_each(|column| usage.add(column, "the family after"));
        machine_column.into_iter().for_each(|column| usage.add(column, "machine"));
        for &column in &time_columns {
            let means = frame.body.iter().filter_map(|&row| Some(cells.law(row, column).ok()??.mean()));
            usage.add_times(column, "changeover", means, basis.unit);
        }
        usage.report(&frame, "the changeovers' ", summary);
        Ok(())
    }

    /// A family's number, or `None` for `*`.
    fn number(&mut self, name: &str) -> Result<Option<usize>> {
        if matches!(&*key(name), "*" | "any" | "all") {
            return Ok(None);
        }
        let number = *self.numbers.entry(key(name)).or_insert(self.families.len());
        self.families.extend((number == self.families.len()).then(|| composed(name)));
        Ok(Some(number))
    }

    pub(super) fn find(&self, family: &str) -> Option<usize> {
        self.numbers.get(&key(family)).copied()
    }

    /// Whether `*` stands for a family anywhere.
    pub(super) fn has_any(&self) -> bool {
        self.laws.keys().any(|(_, from, to)| from.is_none() || to.is_none())
    }

    /// The sheet with a machine's changeovers. Those that name no machine count if it `changes_over`.
    pub(super) fn sheet_of(&self, machine: usize, changes_over: bool) -> Option<&'a Sheet> {
        self.sheets.get(&Some(machine)).or(self.sheets.get(&None).filter(|_| changes_over)).copied()
    }

    /// The most exact entry for a pair. A family that no entry names is `None`. An error's cause follows the pair.
    pub(super) fn law(
        &self,
        machine: usize,
        changes_over: bool,
        from: Option<usize>,
        to: Option<usize>,
    ) -> Result<&Law, Error> {
        for machine in std::iter::once(Some(machine)).chain(changes_over.then_some(None)) {
            let entry = |from, to| self.laws.get(&(machine, from, to));
            match (
                from.zip(to).and(entry(from, to)),
                from.and(entry(from, None)),
                to.and(entry(None, to)),
                entry(None, None),
            ) {
                (None, Some(one), Some(other), _) if one != other => {
                    return Err(Error::new(
                        "has two times, since two entries with * fit it",
                        "give this pair an entry of its own",
                    ));
                }
                (Some(law), ..) | (_, Some(law), ..) | (_, _, Some(law), _) | (.., Some(law)) => return Ok(law),
                _ => {}
            }
        }
        Err(Error::new("is missing", "write its time, 0 if there is none; * stands for any family"))
    }
}

fn is_header_of_pairs(row: Row<'_>) -> bool {
    [FROM, TO].iter().all(|phrases| row.cells().any(|(_, cell)| phrases.rank(&cell.shown()).is_some()))
}

/// A matrix's frame, its columns of times, of machines and of the families before.
#[allow(clippy::type_complexity, reason = "the same parts as a list of pairs has")]
fn matrix(sheet: &Sheet) -> Result<(Frame<'_>, Vec<u32>, Option<u32>, u32, Option<u32>)> {
    let frame = Frame::matrix(sheet);
    let machine = frame.best_column(|_, heading| MACHINE.rank(&heading.label))?;
    // The families before are in the column that repeats the most headings, and a column of text beside it is a remark.
    let titles: HashSet<String> = frame.headings.values().map(|heading| key(&heading.title)).collect();
    let cells = |column: u32| frame.body.iter().filter_map(move |row| row.get(column));
    let columns = || {
        frame
            .body
            .first()
            .into_iter()
            .flat_map(|row| row.cells())
            .map(|(column, _)| column)
            .filter(|&column| Some(column) != machine)
    };
    let repeats = |&column: &u32| {
        cells(column).filter(|cell| !cell::is_time(*cell) && titles.contains(&key(&cell.shown()))).count()
    };
    let from = columns().min_by_key(|column| Reverse(repeats(column))).unwrap_or(0);
    let labels: HashSet<String> = cells(from).map(|cell| key(&cell.shown())).collect();
    let holds_times =
        |column: u32| labels.contains(&key(&frame.headings[&column].title)) || cells(column).any(cell::is_time);
    let times: Vec<u32> = frame
        .headings
        .keys()
        .copied()
        .filter(|&column| column != from && Some(column) != machine && holds_times(column))
        .collect();
    if times.is_empty()
        || times.len() > 4 * limits::FAMILIES
        || sheet.rows().take(20).any(is_header_of_pairs)
            && times.iter().any(|column| TO.rank(&frame.headings[column].label).is_some())
    {
        let help = "give a matrix with from in the rows and to in the columns, or the columns From, To and Time";
        return Err(sheet.locate(Error::new(
            format!("these are not changeovers that can be read, with {} of times", counted(times.len(), "column")),
            help,
        )));
    }
    Ok((frame, times, machine, from, None))
}

/// The machine that the sheet's name, its corner or its title names.
fn own_machine(frame: &Frame<'_>, corner: &str, machines: &[String]) -> Result<Option<usize>> {
    let name = if let Origin::Workbook(name) = &frame.sheet.origin { name.clone() } else { stem(&frame.sheet.file) };
    let titles = frame
        .margins
        .iter()
        .take(20)
        .map(|row| row.cells().map(|(_, cell)| cell.shown()).collect::<Vec<_>>().join(" "));
    let spaced = |text: &str| format!(" {} ", words(text).join(" "));
    for text in [name.clone(), corner.to_owned()].into_iter().chain(titles).map(|text| spaced(&text)) {
        // Of `Oven` and `Cure oven`, the longer is meant. A title that names several is about none.
        let mut named: Vec<(usize, String)> = machines
            .iter()
            .map(|name| spaced(name))
            .enumerate()
            .filter(|(_, name)| name.len() > 3 && text.contains(name))
            .collect();
        named.sort_by_key(|(_, name)| name.len());
        match named.split_last() {
            Some(((machine, longest), others)) if others.iter().all(|(_, name)| longest.contains(name)) => {
                return Ok(Some(*machine));
            }
            _ => {}
        }
    }
    let rest = setup_stem(&name.to_lowercase().replace("changeovers", "changeover").replace("setups", "setup"))
        .filter(|rest| rest.len() > 3);
    match rest.and_then(|rest| machines.iter().find(|machine| strsim::osa_distance(&key(machine), &rest) == 1)) {
        Some(nearest) => Err(frame
            .sheet
            .locate(Error::new("its name has no machine of the line", format!("did you mean {}?", quoted(nearest))))),
        None => Ok(None),
    }
}
