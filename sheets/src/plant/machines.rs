//! The machines stage by stage, the names that stand for one or several, and where each table has their times.

use std::collections::{BTreeSet, HashMap};
use std::ops::{Deref, Range};

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits, option};
use mombo_notation::names::{Names, key};
use mombo_notation::words::{Vocabulary, is_number};

use super::column::Column;
use super::line::LineSheet;
use super::machine::{Machine, split_twin};
use super::orders::{Order, Orders};
use super::{listing, parallel_lines, stages, twins};
use crate::sheet::Row;
use crate::table::{self, Frame, Table};

/// May follow a machine's name in a heading, and say which of its times the column holds.
const KIND_OF_TIME: Vocabulary = Vocabulary(
    "fixed fix base variable run running cycle takt unit time times rate speed per each piece pc batch sublot",
);

pub(super) struct Machines {
    all: Vec<Machine>,
    pub(super) names: Vec<String>,
    /// By a name's key: one machine, twins, the like machines of several lines, or a stage.
    groups: HashMap<String, Vec<usize>>,
    /// By a line's key.
    lines: HashMap<String, Vec<usize>>,
}

impl Deref for Machines {
    type Target = [Machine];

    fn deref(&self) -> &[Machine] {
        &self.all
    }
}

/// A table's name for one or several machines, with its places among that table's.
struct Timed<'a> {
    name: String,
    line: Option<&'a str>,
    places: Vec<usize>,
}

/// Making them.
impl Machines {
    /// As the line lists them, or else as the table that has them all does. `parts` may name twins singly.
    pub(super) fn read(
        orders: &Orders<'_>,
        line: Option<&LineSheet<'_>>,
        parts: &[Frame<'_>],
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let fullest = match orders.products {
            Some(products) if timed(products).len() >= timed(orders.table).len() => products,
            _ => orders.table,
        };
        let owner = line.map_or(fullest.frame.sheet, |line| line.frame.sheet);
        let listed = line.map_or_else(|| Ok(of_table(fullest)), |line| line.machines(orders.basis))?;
        if listed.is_empty() {
            return Err(owner.locate(table::no_machines()));
        }
        let mut machines = parallel_lines::copy_for_each(Self::new(listed), orders, notes)?;
        if line.is_none() && orders.products.is_none() && !orders.table.is_by_line() {
            // Alone, a table may well have two columns of one name. Each line's copy of them comes in the same order.
            let columns = timed(orders.table);
            for (machine, column) in machines.all.iter_mut().zip(columns.iter().cycle()) {
                machine.places[0] = vec![column.places.clone()];
            }
        } else {
            let named = twins::named_singly(&machines, orders, parts);
            machines = machines.split(|machine| named.contains(&machine)).map_err(|error| owner.locate(error))?;
            machines.find_times(orders, &owner.name())?;
        }
        stages::arrange(machines, orders, line)
    }

    pub(super) fn new(all: Vec<Machine>) -> Self {
        let mut groups = HashMap::new();
        for (place, machine) in all.iter().enumerate() {
            groups.entry(key(&machine.name)).or_insert(vec![place]);
        }
        let by = |name_of: fn(&Machine) -> Option<&str>| {
            let mut groups = HashMap::<String, Vec<usize>>::new();
            for (place, machine) in all.iter().enumerate() {
                name_of(machine).into_iter().for_each(|name| groups.entry(key(name)).or_default().push(place));
            }
            groups
        };
        let wider = [by(|it| Some(it.shared_name())), by(|it| Some(&it.kind)), by(|it| it.stage_name.as_deref())];
        for (name, group) in wider.into_iter().flatten() {
            groups.entry(name).or_insert(group);
        }
        let lines = by(|machine| machine.line.as_deref());
        Self { names: all.iter().map(|machine| machine.name.clone()).collect(), all, groups, lines }
    }

    /// With twins in the place of each machine that stands for several and `is_split`.
    pub(super) fn split(self, is_split: impl Fn(usize) -> bool) -> Result<Self> {
        let mut all = Vec::new();
        for (place, machine) in self.all.into_iter().enumerate() {
            if machine.count > 1 && is_split(place) {
                all.extend(machine.twins());
            } else {
                all.push(machine);
            }
            limits::check_size(1, all.len(), 1)?;
        }
        Ok(Self::new(all))
    }

    /// Gives each machine its places in the tables. `owner` is the sheet that lists the machines.
    fn find_times(&mut self, orders: &Orders<'_>, owner: &str) -> Result<()> {
        for (table, of_products) in orders.tables() {
            let mut found: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
            for Timed { name, line, places } in timed(table) {
                let named = self.listed(&name, Self::named).or_else(|_| self.listed(stem(&name), Self::named));
                let mut named = named.unwrap_or_default();
                named.retain(|&machine| {
                    line.is_none_or(|line| self.all[machine].line.is_none() || self.on_line(line).contains(&machine))
                });
                let (cause, help) = if named.is_empty() {
                    let advice = self.advice(&name);
                    let help = format!("add it there, or leave the column out with {}; {advice}", option("ignore"));
                    let on = line.map(|line| format!(" on the line {}", quoted(line))).unwrap_or_default();
                    (format!("is not a machine of {owner}{on}"), help)
                } else if !table.is_long() && found.iter().any(|(other, _)| *other == named) {
                    let help =
                        "keep one column; or give one a fixed time (min), and the other a time for each piece (s/pc)";
                    ("has times twice".into(), help.into())
                } else {
                    found.push((named, places));
                    continue;
                };
                let place = table.frame.top_of(table.machines[places[0]].column);
                return Err(table.frame.sheet.locate(Error::new(format!("{} {cause}", quoted(&name)), help).at(place)));
            }
            found.sort_by_key(|(named, _)| named.len());
            for (named, places) in found {
                for machine in named {
                    self.all[machine].places[usize::from(of_products)].push(places.clone());
                }
            }
        }
        Ok(())
    }
}

/// Finding them by name. None is found for a name that is not known.
impl Machines {
    /// The machines of one stage that a name stands for: one, twins, the like machines of several lines, or all.
    pub(super) fn named(&self, name: &str) -> Vec<usize> {
        let exact = self.names.iter().position(|own| own == name).map(|machine| vec![machine]);
        exact.or_else(|| self.groups.get(&key(name)).cloned()).unwrap_or_else(|| self.twin_named(name))
    }

    /// For a name such as `Press 2`: that twin, or the machine that still stands for it.
    pub(super) fn twin_named(&self, name: &str) -> Vec<usize> {
        let Some((shared, number)) = split_twin(name) else { return Vec::new() };
        let group = self.groups.get(&key(shared)).into_iter().flatten().copied();
        group.filter(|&machine| self.all[machine].has_twin(number)).collect()
    }

    /// The line `1` is also `Line 1`, and the other way round.
    pub(super) fn on_line(&self, name: &str) -> Vec<usize> {
        let name = key(name);
        let other = name.strip_prefix("line ").map_or_else(|| format!("line {name}"), String::from);
        self.lines.get(&name).or(self.lines.get(&other)).cloned().unwrap_or_default()
    }

    pub(super) fn named_or_on_line(&self, name: &str) -> Vec<usize> {
        // A bare number is a line's sooner than a stage's.
        let [first, second] = if is_number(name) { [Self::on_line, Self::named] } else { [Self::named, Self::on_line] };
        Some(first(self, name)).filter(|found| !found.is_empty()).unwrap_or_else(|| second(self, name))
    }

    /// All that `find` gives for the names in a list, rising. The error is a name for which it gives none.
    pub(super) fn listed(&self, text: &str, find: fn(&Self, &str) -> Vec<usize>) -> Result<Vec<usize>, String> {
        // The 2 in `Filler 1/2` is no stage and no line.
        let is_part = |name: &str| is_number(name) && text.contains(char::is_alphabetic);
        let found =
            listing::find_all(text, &|name| Some(find(self, name)).filter(|it| !it.is_empty() && !is_part(name)));
        Ok(found?.into_iter().flatten().collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// Every name that stands for machines, with those.
    pub(super) fn groups(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.groups.iter().chain(&self.lines).map(|(name, group)| (name.as_str(), group.as_slice()))
    }

    pub(super) fn has_lines(&self) -> bool {
        !self.lines.is_empty()
    }

    /// Refuses a `name` that is not found.
    pub(super) fn unknown(&self, name: &str) -> Error {
        Error::new(format!("{} is none of the machines", quoted(name)), self.advice(name))
    }

    /// What to say when `name` is not found.
    pub(super) fn advice(&self, name: &str) -> String {
        let lines: BTreeSet<&String> = self.all.iter().filter_map(|machine| machine.line.as_ref()).collect();
        let what = if lines.is_empty() { "machines" } else { "lines and machines" };
        Names::new(lines.into_iter().chain(&self.names)).advice(name, what)
    }
}

/// Their stages and their times.
impl Machines {
    pub(super) fn stages(&self) -> impl Iterator<Item = Range<usize>> {
        self.all.chunk_by(|one, next| one.stage == next.stage).scan(0, |end, stage| {
            *end += stage.len();
            Some(*end - stage.len()..*end)
        })
    }

    /// The machines of the stage that `machine` is in.
    pub(super) fn stage_with(&self, machine: usize) -> Range<usize> {
        let stage = self.all[machine].stage;
        self.all.partition_point(|it| it.stage < stage)..self.all.partition_point(|it| it.stage <= stage)
    }

    /// Whether any stage has several.
    pub(super) fn has_choice(&self) -> bool {
        self.stages().any(|stage| stage.len() > 1)
    }

    /// A machine's places among those of the orders' table or the products', name by name.
    pub(super) fn places(&self, of_products: bool, machine: usize) -> &[Vec<usize>] {
        &self.all[machine].places[usize::from(of_products)]
    }

    pub(super) fn has_times(&self, machine: usize) -> bool {
        self.all[machine].places.iter().any(|places| !places.is_empty())
    }

    /// The row in which a column says something of an order on a machine.
    pub(super) fn row_of<'a>(&self, source: Column<'a>, order: Order, machine: usize) -> Option<Row<'a>> {
        let job = source.place_of(order)?;
        if !source.table.is_long() {
            return source.table.row_at(job, 0);
        }
        self.places(source.of_products, machine).iter().find_map(|places| source.table.row_at(job, places[0]))
    }
}

/// The machines that a table names. One that it has on several lines comes once.
fn of_table(table: &Table<'_>) -> Vec<Machine> {
    let mut machines: Vec<Machine> = Vec::new();
    for Timed { name, .. } in timed(table) {
        if !table.is_by_line() || machines.iter().all(|other| key(&other.name) != key(&name)) {
            machines.push(Machine::named(&name));
        }
    }
    machines
}

/// A table's machines by name, with `Mix (min)` and `Mix (s/pc)` as one.
fn timed<'a>(table: &'a Table<'_>) -> Vec<Timed<'a>> {
    let grows =
        |place: usize| table.works.iter().skip(place).step_by(table.machines.len()).flatten().any(|work| work.grows());
    let stems: Vec<String> = table.machines.iter().map(|machine| key(stem(&machine.name))).collect();
    let mut all: Vec<Timed> = Vec::new();
    for (place, machine) in table.machines.iter().enumerate() {
        let line = machine.line.as_deref();
        let completes = |other: usize| {
            let has_own_column = table.machines[other].column != machine.column;
            has_own_column && stems[other] == stems[place] && grows(other) != grows(place)
        };
        match all.iter_mut().find(|it| it.line == line && matches!(it.places[..], [other] if completes(other))) {
            Some(first) => {
                *first = Timed { name: stem(&machine.name).into(), line, places: vec![first.places[0], place] }
            }
            None => all.push(Timed { name: machine.name.clone(), line, places: vec![place] }),
        }
    }
    all
}

/// `Mix` for `Mix cycle time`.
pub(super) fn stem(mut name: &str) -> &str {
    while let Some((rest, last)) = name.rsplit_once([' ', '_'])
        && KIND_OF_TIME.has(&last.to_lowercase())
    {
        name = rest.trim_end_matches([' ', ',', '-']);
    }
    name
}
