//! The sheets of changeovers: a matrix with a row and a column for each family, or a row for each rule.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use mombo_formats::stem;
use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Law, limits};
use mombo_notation::cell::{self, Cell};
use mombo_notation::names::{composed, key};
use mombo_notation::words::{Vocabulary, is_number, words};

use super::cells::{Basis, Cells};
use super::machines::Machines;
use super::pattern;
use crate::sheet::{Origin, Row, Sheet};
use crate::table::{Frame, Heading, Usage};
use crate::vocabulary::setup_stem;
use crate::{Part, Role, Summary};

/// In a matrix's corner, the words for the family before and for the one after.
const BEFORE: Vocabulary = Vocabulary("from previous prev before current last old preceding predecessor von vorher de");
const AFTER: Vocabulary = Vocabulary("to next after following new successor succeeding nach nachher vers");
/// In the place of the family before, says that nothing has run yet.
const START: Vocabulary = Vocabulary("start initial first idle empty none clean begin anfang debut");
/// In the place of the family after, says that nothing runs any more.
const END: Vocabulary = Vocabulary("end final finish last shutdown ende fin");
/// The most patterns that may fit one family, so that a pair has few rules to compare.
const MAX_FITS: usize = 8;

/// A machine, or `None` for those that change over; and the names before and after, by their numbers.
type Pair = (Option<usize>, usize, usize);

struct Rule {
    law: Law,
    /// The lowest comes first, and a rule without one last.
    priority: f64,
    /// The machines that it names. A machine's own rule comes before that of its stage.
    breadth: usize,
}

/// A name of a family, or a pattern, and the cell in which it first comes.
struct Name<'a> {
    text: String,
    place: (&'a Frame<'a>, Row<'a>, u32),
    is_in_list: bool,
    /// Whether a changeover leads away from it, and whether one leads to it.
    is_before: bool,
    is_after: bool,
}

/// The names that fit a family, each with how loosely: 0 for its own, 1 for a pattern, 2 for `*`.
pub(super) type Fits = Vec<(usize, u8)>;

/// The changeovers as they are written.
#[derive(Default)]
pub(super) struct Written<'a> {
    names: Vec<Name<'a>>,
    numbers: HashMap<String, usize>,
    /// The numbers of the names that stand for several families, with their keys.
    patterns: Vec<(usize, String)>,
    rules: HashMap<Pair, Rule>,
    /// For each machine, and for `None`, the sheet that names it.
    sheets: HashMap<Option<usize>, &'a Sheet>,
}

impl<'a> Written<'a> {
    /// All sheets of changeovers among `parts`, if there are any.
    pub(super) fn read(
        parts: &'a [Frame<'a>],
        machines: &Machines,
        basis: Basis<'_>,
        summary: &mut Summary,
    ) -> Result<Option<Self>> {
        let mut written = None;
        for frame in parts.iter().filter(|frame| frame.part == Part::Changeovers) {
            written.get_or_insert_with(Self::default).add_sheet(frame, machines, basis, summary)?;
        }
        Ok(written)
    }

    fn add_sheet(
        &mut self,
        frame: &'a Frame<'a>,
        machines: &Machines,
        basis: Basis<'_>,
        summary: &mut Summary,
    ) -> Result<()> {
        let (from_column, to_column) = (frame.required(Role::From)?, frame.column(Role::To));
        frame.required(Role::Time)?;
        let time_columns: Vec<u32> = frame.columns(Role::Time).collect();
        let corner = frame.headings.get(&from_column);
        let label = corner.map_or("", |heading| &heading.label);
        let is_turned = to_column.is_none() && is_turned(label);
        let own = own_machines(frame, label, machines)?;
        let mut with_unit = frame.clone();
        with_unit.unit = frame.unit.or(corner.and_then(Heading::unit)).or(Heading::new(frame.sheet.title()).unit());
        let cells = Cells::new(&with_unit, &time_columns, basis);
        let (mut is_plain, mut means) = (false, HashMap::<u32, Vec<f64>>::new());
        for &row in &frame.body {
            let named =
                |column| frame.cell(row, column).map(Cell::shown).ok_or_else(|| cells.missing(row, column, "family"));
            let targets = cells.machines(row, frame.column(Role::MachineName), machines)?.or(own.clone());
            let targets = targets.map_or(vec![None], |named| named.into_iter().map(Some).collect());
            let priority =
                frame.column(Role::Priority).map_or(Ok(None), |column| cells.number(row, column, "a priority"))?;
            let is_list = to_column.is_some();
            let of_row = self.number(&named(from_column)?, (frame, row, from_column), is_list);
            for &column in &time_columns {
                let of_column = match to_column {
                    Some(column) => self.number(&named(column)?, (frame, row, column), is_list),
                    None => self.number(&frame.headings[&column].title, (frame, row, column), is_list),
                };
                let (from, to) = if is_turned { (of_column, of_row) } else { (of_row, of_column) };
                (self.names[from].is_before, self.names[to].is_after) = (true, true);
                let is_struck_out =
                    from == to && matches!(row.get(column), Some(Cell::Text("-" | "–" | "—" | "x" | "X")));
                let Some(law) = (if is_struck_out { Some(Law::Fixed(0.0)) } else { cells.law(row, column)? }) else {
                    continue;
                };
                is_plain |= cells.stated_unit(column).is_none()
                    && row.get(column).is_some_and(|cell| cell::number(cell, cells.marks).is_ok_and(|time| time > 0.0));
                means.entry(column).or_default().push(law.mean());
                for &machine in &targets {
                    self.sheets.entry(machine).or_insert(frame.sheet);
                    let rule =
                        Rule { law: law.clone(), priority: priority.unwrap_or(f64::INFINITY), breadth: targets.len() };
                    self.add_rule((machine, from, to), rule).map_err(|error| cells.refuse_for(row, column, error))?;
                }
            }
        }
        if let Some(unit) = basis.unit.filter(|_| is_plain) {
            summary.notes.push(format!(
                "{} states no unit, so its times are taken as {}",
                frame.sheet.name(),
                unit.plural()
            ));
        }
        let usage = Usage::default();
        usage.add(from_column, if is_turned { "the family after" } else { "the family before" });
        for (role, what) in [
            (Role::To, "the family after"),
            (Role::MachineName, "machine"),
            (Role::Priority, "priority, the lowest first"),
        ] {
            frame.column(role).into_iter().for_each(|column| usage.add(column, what));
        }
        for column in time_columns {
            usage.add_times(column, "changeover", means.remove(&column).unwrap_or_default(), basis.unit);
        }
        usage.report(frame, "the changeovers' ", summary);
        Ok(())
    }

    /// An error's cause follows the time.
    fn add_rule(&mut self, pair: Pair, rule: Rule) -> Result<()> {
        let rank = |rule: &Rule| (rule.priority, rule.breadth);
        match self.rules.get(&pair) {
            Some(earlier) if rank(earlier) < rank(&rule) => return Ok(()),
            Some(earlier) if rank(earlier) == rank(&rule) && earlier.law != rule.law => {
                let help = "keep one; or name each one's machine, in a column Machine or in the sheet's name";
                return Err(Error::new("is a second time for this pair", help));
            }
            _ if self.rules.len() > limits::CHANGEOVERS => {
                return Err(Error::new(
                    format!("is past the limit of {} changeovers", limits::CHANGEOVERS),
                    "use fewer families",
                ));
            }
            _ => {}
        }
        self.rules.insert(pair, rule);
        Ok(())
    }

    fn number(&mut self, text: &str, place: (&'a Frame<'a>, Row<'a>, u32), is_in_list: bool) -> usize {
        let key = if pattern::is_any(text) { "*".into() } else { key(text) };
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.patterns.extend(pattern::is_pattern(key).then(|| (self.names.len(), key.clone())));
            self.names.push(Name { text: composed(text), place, is_in_list, is_before: false, is_after: false });
            self.names.len() - 1
        })
    }

    /// The families that they name.
    pub(super) fn families(&self) -> impl Iterator<Item = &String> {
        self.names.iter().map(|name| &name.text).filter(|text| !pattern::is_any(text))
    }

    /// Whether a rule is about this family in particular.
    pub(super) fn names(&self, family: &str) -> bool {
        let key = key(family);
        self.numbers.contains_key(&key)
            || self.patterns.iter().any(|(_, pattern)| pattern != "*" && pattern::fits(pattern, &key))
    }

    /// Whether `*` stands for a family anywhere.
    pub(super) fn has_any(&self) -> bool {
        self.numbers.contains_key("*")
    }

    /// The names that fit a family. One of those `in_use`, such as `10*20`, is no pattern.
    pub(super) fn fits(&self, family: &str, in_use: &HashSet<String>) -> Result<Fits> {
        let key = key(family);
        let fitting =
            self.patterns.iter().filter(|(_, pattern)| !in_use.contains(pattern) && pattern::fits(pattern, &key));
        let mut fits: Fits = fitting.map(|(number, pattern)| (*number, if pattern == "*" { 2 } else { 1 })).collect();
        if let Some(&(number, _)) = fits.get(MAX_FITS) {
            let (frame, row, column) = self.names[number].place;
            let cause = format!("more patterns than the limit of {MAX_FITS} fit the family {}", quoted(family));
            return Err(frame.refuse(row, column, Error::new(cause, "name the families in the place of some")));
        }
        fits.extend(self.numbers.get(&key).map(|&number| (number, 0)));
        Ok(fits)
    }

    /// The name that stands for the start of the plan. Any other that is not `in_use` must be a family like the rest.
    pub(super) fn start(&self, in_use: &HashSet<String>) -> Result<Option<&str>> {
        let mut start = None;
        for name in self.names.iter().filter(|name| !in_use.contains(&key(&name.text))) {
            let (frame, row, column) = name.place;
            if name.is_in_list && pattern::is_unreadable(&name.text) {
                let cause = format!("{} is a pattern that mombo cannot read", quoted(&name.text));
                return Err(frame.refuse(
                    row,
                    column,
                    Error::new(cause, "write * for any text, and | between choices"),
                ));
            }
            if !name.is_before && frame.role(column) == Some(Role::Time) && END.has(&key(&name.text)) {
                frame.ask(
                    column,
                    "is a cleanup after the last order, which mombo does not plan",
                    &[Role::Ignore.name()],
                );
            }
            if name.is_after || !name.is_before || pattern::is_pattern(&name.text) || pattern::is_any(&name.text) {
                continue;
            }
            if words(&name.text).iter().any(|word| START.has(word)) {
                start = start.or(Some(name.text.as_str()));
            } else if !name.is_in_list
                && frame.role(column) == Some(Role::From)
                && !key(&name.text).starts_with("unused")
            {
                frame.ask_word(
                    row,
                    column,
                    "has a row but no column, as the first setup of a plan would",
                    &["start", "unused"],
                );
            }
        }
        Ok(start)
    }

    /// The sheet with a machine's changeovers. Those that name no machine count if it `changes_over`.
    pub(super) fn sheet_of(&self, machine: usize, changes_over: bool) -> Option<&'a Sheet> {
        self.sheets.get(&Some(machine)).or(self.sheets.get(&None).filter(|_| changes_over)).copied()
    }

    /// The rule for a pair: by its priority, then a machine's own, then the most exact. An error's cause follows the pair.
    pub(super) fn law(&self, machine: usize, changes_over: bool, from: &Fits, to: &Fits) -> Result<&Law> {
        let (mut best, mut is_tied) = (None, false);
        for machine in std::iter::once(Some(machine)).chain(changes_over.then_some(None)) {
            for (from, to) in from.iter().flat_map(|from| to.iter().map(move |to| (from, to))) {
                let Some(rule) = self.rules.get(&(machine, from.0, to.0)) else { continue };
                let rank = (rule.priority, machine.is_none(), rule.breadth, from.1 + to.1);
                match best {
                    Some((least, law)) if least <= rank => is_tied |= least == rank && law != &rule.law,
                    _ => (best, is_tied) = (Some((rank, &rule.law)), false),
                }
            }
        }
        match best {
            Some(_) if is_tied => {
                let help = "give this pair an entry of its own, or the entries a column Priority";
                Err(Error::new("has two times, since two entries with * fit it", help))
            }
            Some((_, law)) => Ok(law),
            None => Err(Error::new("is missing", "write its time, 0 if there is none; * stands for any family")),
        }
    }
}

/// Whether a corner such as `To \ From` or `Next \ Previous` says that the rows are the families after.
fn is_turned(corner: &str) -> bool {
    let words = words(corner);
    let place = |side: Vocabulary| words.iter().position(|word| side.has(word));
    match (place(AFTER), place(BEFORE)) {
        (Some(after), Some(before)) => after < before,
        // A corner with one side alone names the rows, unless an arrow points along the headings.
        (Some(_), None) => !corner.contains(['→', '>']),
        (None, Some(_)) => corner.contains(['→', '>']),
        (None, None) => false,
    }
}

/// The machine, the stage or the line that the sheet's name, its corner or its title names.
fn own_machines(frame: &Frame<'_>, corner: &str, machines: &Machines) -> Result<Option<Vec<usize>>> {
    let name = if let Origin::Workbook(name) = &frame.sheet.origin { name.clone() } else { stem(&frame.sheet.file) };
    let titles = frame
        .margins
        .iter()
        .take(20)
        .map(|row| row.cells().map(|(_, cell)| cell.shown()).collect::<Vec<_>>().join(" "));
    let spaced = |text: &str| format!(" {} ", words(text).join(" "));
    for text in [name.clone(), corner.to_owned()].into_iter().chain(titles).map(|text| spaced(&text)) {
        // Of `Oven` and `Cure oven`, the longer is meant. A title that names several is about none.
        let mut named: Vec<(&[usize], String)> = Vec::new();
        for (name, group) in
            machines.groups().filter(|(name, group)| !is_number(name) || machines.names[group[0]] == *name)
        {
            let plural = (group.len() > 1).then(|| format!("{name}s"));
            let forms = [Some(name), plural.as_deref()].into_iter().flatten().map(spaced);
            named.extend(forms.filter(|name| name.len() > 3 && text.contains(name)).map(|name| (group, name)));
        }
        named.sort_by_key(|(group, name)| (name.len(), Reverse(group.len()), group[0]));
        match named.split_last() {
            Some(((group, longest), others)) if others.iter().all(|(_, name)| longest.contains(name)) => {
                return Ok(Some(group.to_vec()));
            }
            _ => {}
        }
    }
    let rest = setup_stem(&name.to_lowercase().replace("changeovers", "changeover").replace("setups", "setup"))
        .filter(|rest| rest.len() > 3);
    match rest.and_then(|rest| machines.names.iter().find(|machine| strsim::osa_distance(&key(machine), &rest) == 1)) {
        Some(nearest) => {
            Err(frame.sheet.fault("its name has no machine of the line", format!("did you mean {}?", quoted(nearest))))
        }
        None => Ok(None),
    }
}
