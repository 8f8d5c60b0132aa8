//! The time of each order's sublots on each machine, from its own row or its product's.

use std::collections::BTreeMap;

use mombo_model::message::{Result, quoted, rounded};
use mombo_model::{Error, Law, option_as};
use mombo_notation::cell::{Measure, rescaled, scaled, shifted};
use mombo_notation::words::words;
use mombo_notation::{QuantityUnit, Unit};

use super::amounts::{self, Amount};
use super::cells::{Cells, on};
use super::column::Column;
use super::entry::{Efficiencies, Entry};
use super::machines::Machines;
use super::orders::{Order, Orders};
use crate::Role;
use crate::table::{Quantities, Table};
use crate::work::{Content, Misfit, Per, SublotSize, Work};

/// A machine whose times are so many times longer or shorter than the others' is questioned.
const OUT_OF_SCALE: f64 = 20.0;

/// By operation.
pub(super) struct Times {
    /// Of a full sublot.
    pub(super) laws: Vec<Option<Law>>,
    /// Whether the order does not go to the machine.
    pub(super) barred: Vec<bool>,
    /// The share of that which a smaller last sublot takes.
    pub(super) last_sublot: BTreeMap<usize, f64>,
    /// Whether any of them depends on the size of a sublot.
    pub(super) uses_sizes: bool,
}

/// A sublot's time on one machine, in the instance's unit.
#[derive(Default)]
struct Terms {
    fixed: Vec<Law>,
    /// Those that a smaller sublot has less of.
    growing: Vec<Law>,
}

/// The columns that change what a time beside them means.
struct Modifiers<'a> {
    bases: Vec<(Column<'a>, Quantities<'a>)>,
    fixed: Vec<(Column<'a>, Cells<'a>)>,
    efficiencies: Vec<(Column<'a>, Efficiencies<'a>)>,
}

impl Times {
    pub(super) fn read(
        orders: &Orders<'_>,
        machines: &Machines,
        line: &[Entry],
        amounts: &mut [Amount],
    ) -> Result<Self> {
        let modifiers = Modifiers::find(orders)?;
        let mut times = Self { laws: Vec::new(), barred: Vec::new(), last_sublot: BTreeMap::new(), uses_sizes: false };
        for (&order, amount) in orders.planned.iter().zip(amounts) {
            let mut stands_still = vec![false; machines.len()];
            for (machine, entry) in line.iter().enumerate() {
                let mut terms = Terms::default();
                let mut works = works_of(orders, machines, order, machine);
                let has_dash = works.extract_if(.., |(_, work)| **work == Work::NOT_HERE).count() > 0;
                times.barred.push(has_dash && works.is_empty());
                let base = modifiers.base(machines, order, machine)?;
                for &(source, work) in &works {
                    let work = with_base(source, order, work, base.filter(|_| works.len() == 1), amount.size)?;
                    times.uses_sizes |= terms.add(orders, order, source, &work, &mut amount.size)?;
                }
                let Some(&(source, _)) = works.first() else {
                    times.laws.push(None);
                    continue;
                };
                terms.fixed.extend(modifiers.fixed(machines, order, machine)?);
                let (law, growing) = terms.sum().map_err(|error| source.refuse(order, error))?;
                stands_still[machine] = law == Law::Fixed(0.0) && matches!(source.measure(), Some(Measure::Rate(..)));
                if amount.last_share < 1.0 && growing > 0.0 {
                    let share = (1.0 - growing) + growing * amount.last_share;
                    times.last_sublot.insert(times.laws.len(), share);
                }
                let efficiency = modifiers.efficiency(machines, order, machine)?.or(entry.efficiency);
                times.laws.push(Some(efficiency.map_or(law.clone(), |share| scaled(&law, |time| time / share))));
            }
            times.leave_to_alternatives(machines, &stands_still);
        }
        Ok(times)
    }

    /// Beside a machine with a time, an empty cell says "not here" for the last order, and so does a rate of 0.
    fn leave_to_alternatives(&mut self, machines: &Machines, stands_still: &[bool]) {
        let first = self.laws.len() - machines.len();
        for stage in machines.stages() {
            let works = |machine: usize| self.laws[first + machine].is_some() && !stands_still[machine];
            let idle: Vec<usize> = stage.clone().filter(|&machine| !works(machine)).collect();
            // A machine that no table knows has its times in the log.
            for &machine in idle.iter().filter(|&&machine| idle.len() < stage.len() && machines.has_times(machine)) {
                (self.laws[first + machine], self.barred[first + machine]) = (None, true);
            }
        }
    }

    /// Settles the times that neither a table nor the log has: the order does not go there, or the cell is refused.
    pub(super) fn settle_missing(&mut self, orders: &Orders<'_>, machines: &Machines, has_log: bool) -> Result<()> {
        for operation in 0..self.laws.len() {
            if self.laws[operation].is_some() || self.barred[operation] {
                continue;
            }
            let (job, machine) = (operation / machines.len(), operation % machines.len());
            let (order, first) = (orders.planned[job], job * machines.len());
            let has_other = machines.stage_with(machine).any(|other| self.laws[first + other].is_some());
            let source = source_of(orders, machines, order, machine);
            let is_skipped = source.is_some_and(|source| {
                let has_rows = || source.place_of(order).is_some_and(|job| source.table.rows_of(job).next().is_some());
                source.table.has_routings() && has_rows() && machines.row_of(source, order, machine).is_none()
            });
            if !has_other && !is_skipped && (machines.has_times(machine) || has_log) {
                return Err(no_time(orders, order, &machines.names[machine], source, has_log));
            }
            self.barred[operation] = true;
        }
        Ok(())
    }
}

/// An order's work on a machine with the columns that give it: its own, or else its product's.
fn works_of<'a>(orders: &Orders<'a>, machines: &Machines, order: Order, machine: usize) -> Vec<(Column<'a>, &'a Work)> {
    let in_table = |(table, of_products): (&'a Table<'a>, bool)| {
        let work_at = |&place: &usize| {
            let source = Column { table, column: table.machines[place].column, of_products };
            Some((source, table.works[source.place_of(order)? * table.machines.len() + place].as_ref()?))
        };
        let by_name = machines.places(of_products, machine).iter();
        by_name.map(|places| places.iter().filter_map(work_at).collect::<Vec<_>>()).find(|works| !works.is_empty())
    };
    orders.tables().find_map(in_table).unwrap_or_default()
}

/// Settles what a plain time is for: the base quantity beside it, one piece if its heading says so, or a sublot.
fn with_base(source: Column<'_>, order: Order, work: &Work, base: Option<Per>, size: SublotSize) -> Result<Work> {
    let each = |law: &Law, per| Ok(Work { fixed: None, each: Some((law.clone(), per)) });
    match (&work.fixed, &work.each, base) {
        (Some(law), None, Some(base)) if *law != Law::Fixed(0.0) => each(law, base),
        (_, Some((_, own)), Some(base))
            if base.amount != 1.0 && Some(base.amount) != own.unit.and_then(|unit| unit.counted_in(unit.single())) =>
        {
            let cause =
                format!("this time has a quantity of its own, and also a base quantity of {}", rounded(base.amount));
            Err(source
                .refuse(order, Error::new(cause, "give the time a plain unit such as min, or empty the base quantity")))
        }
        (Some(law), None, None) if size.amount.is_some_and(|amount| amount != 1.0) => {
            let heading = format!(" {} ", words(source.title()).join(" "));
            let says = |phrases: &[&str]| phrases.iter().any(|phrase| heading.contains(&format!(" {phrase} ")));
            if says(&["unit time", "piece time", "stuckzeit"]) {
                return each(law, Per { amount: 1.0, unit: Some(QuantityUnit::PIECE) });
            }
            if says(&["cycle time", "cycletime", "ct", "takt", "taktzeit", "zykluszeit"])
                || heading.starts_with(" cycle ")
            {
                let unit = source.measure().and_then(Measure::unit).or(source.table.unit).unwrap_or(Unit::Minute);
                let units = [size.unit.unwrap_or(QuantityUnit::PIECE), QuantityUnit::SUBLOT];
                let answers = units.map(|per| Measure::TimePer(unit, per).to_string());
                source.ask_unit("could be the time of one piece, or of a whole sublot", &answers);
                return each(law, Per { amount: size.amount.unwrap_or(1.0), unit: None });
            }
            Ok(work.clone())
        }
        _ => Ok(work.clone()),
    }
}

impl Terms {
    /// Adds what a column gives, and says whether that depends on the sublot's size.
    fn add(
        &mut self,
        orders: &Orders<'_>,
        order: Order,
        source: Column<'_>,
        work: &Work,
        size: &mut SublotSize,
    ) -> Result<bool> {
        let in_unit = |law: &Law| match (source.table.unit, orders.basis.unit) {
            (Some(from), Some(to)) => Ok(rescaled(law, from, to)),
            (None, Some(_)) if *law != Law::Fixed(0.0) => {
                let help = format!("put the unit in its heading, or give {}", option_as("unit", "min"));
                Err(source.refuse(order, Error::new("this time has no unit, while other times have one", help)))
            }
            _ => Ok(law.clone()),
        };
        self.fixed.extend(work.fixed.as_ref().map(in_unit).transpose()?);
        let Some((law, per)) = work.each.as_ref().filter(|(law, _)| *law != Law::Fixed(0.0)) else { return Ok(false) };
        let content = size.count(per.unit).or_else(|misfit| {
            question_misfit(orders, order, source, *per, misfit).map(|()| Content::Divisible(per.amount))
        })?;
        let law = scaled(&in_unit(law)?, |time| time * content.count() / per.amount);
        let grows = matches!(content, Content::Divisible(_));
        if grows { &mut self.growing } else { &mut self.fixed }.push(law);
        Ok(grows)
    }

    /// The time of a full sublot, and the share of its mean that grows with the sublot.
    fn sum(self) -> Result<(Law, f64)> {
        let [fixed, growing] = [&self.fixed, &self.growing].map(|laws| laws.iter().map(Law::mean).sum::<f64>());
        let (constant, varying): (Vec<Law>, Vec<Law>) =
            self.fixed.into_iter().chain(self.growing).partition(|law| law.fixed().is_some());
        let law = match &varying[..] {
            [] => Law::Fixed(constant.iter().fold(0.0, |sum, law| sum + law.mean())),
            [law] => shifted(law, constant.iter().map(Law::mean).sum()),
            _ => {
                let cause = "both the fixed time and the time for each piece vary";
                return Err(Error::new(cause, "write one of them as a single number"));
            }
        };
        Ok((law, if growing > 0.0 { growing / (fixed + growing) } else { 0.0 }))
    }
}

/// Asks about a time for a quantity that the order cannot be counted in, or refuses it.
fn question_misfit(orders: &Orders<'_>, order: Order, source: Column<'_>, per: Per, misfit: Misfit) -> Result<()> {
    let job = quoted(orders.name(order));
    let Misfit::Unit(own) = misfit else {
        let cause = format!("{} is by the piece or another quantity, but {job} has none", quoted(source.title()));
        return Err(source
            .refuse(order, Error::new(cause, "add a column Qty or Batch size, or give the time of a whole sublot")));
    };
    let Some(unit) = per.unit else {
        let cause = format!("the base quantity has no unit, while {job} is counted in two");
        return Err(source.refuse(order, Error::new(cause, format!("give it one, as in Base quantity ({own})"))));
    };
    let with = |per| match source.measure() {
        Some(Measure::Rate(_, time)) => Measure::Rate(per, time).to_string(),
        measure => Measure::TimePer(measure.and_then(Measure::unit).unwrap_or(Unit::Minute), per).to_string(),
    };
    let answers = if unit.is_container() { vec![with(QuantityUnit::SUBLOT), with(own)] } else { vec![with(own)] };
    source.misfit(order, &format!("is for {}, but {job} is counted in {own}", unit.single()), &answers)
}

impl<'a> Modifiers<'a> {
    fn find(orders: &Orders<'a>) -> Result<Self> {
        let columns = |role, what: &str| {
            let columns = orders.columns(role);
            columns.iter().for_each(|source| source.table.usage.add(source.column, what));
            columns.into_iter()
        };
        let cells = |source: Column<'a>| Cells::new(&source.table.frame, &[source.column], orders.basis);
        let efficiencies =
            |source: Column<'a>| Ok((source, Efficiencies::new(&source.table.frame, source.column, orders.basis)?));
        Ok(Self {
            bases: columns(Role::BaseQuantity, "what the times are for")
                .map(|source| (source, source.quantities(orders)))
                .collect(),
            fixed: columns(Role::FixedTime, "fixed time of a sublot").map(|source| (source, cells(source))).collect(),
            efficiencies: columns(Role::Efficiency, "efficiency").map(efficiencies).collect::<Result<_>>()?,
        })
    }

    fn base(&self, machines: &Machines, order: Order, machine: usize) -> Result<Option<Per>> {
        let sizes = self
            .bases
            .iter()
            .filter_map(|(source, reader)| reader.size(machines.row_of(*source, order, machine)?).transpose());
        Ok(first(sizes)?.map(|base| Per { amount: base.value, unit: base.unit }))
    }

    fn fixed(&self, machines: &Machines, order: Order, machine: usize) -> Result<Option<Law>> {
        first(self.fixed.iter().filter_map(|(source, cells)| {
            cells.law(machines.row_of(*source, order, machine)?, source.column).transpose()
        }))
    }

    fn efficiency(&self, machines: &Machines, order: Order, machine: usize) -> Result<Option<f64>> {
        first(
            self.efficiencies
                .iter()
                .filter_map(|(source, reader)| reader.read(machines.row_of(*source, order, machine)?).transpose()),
        )
    }
}

fn first<T>(mut values: impl Iterator<Item = Result<T>>) -> Result<Option<T>> {
    values.next().transpose()
}

/// Asks about a quantity that nothing divides into sublots, and on which no time depends.
pub(super) fn ask_about_idle_quantity(orders: &Orders<'_>, amounts: &[Amount]) {
    let is_divided = orders
        .tables()
        .any(|(table, _)| table.sublots_column.is_some() || table.frame.filled(Role::BatchSize).is_some());
    let has_several = amounts.iter().any(|amount| amount.scale.is_some() && amount.full() != 1.0);
    if let Some(source) = amounts::quantity_column(orders).filter(|_| has_several && !is_divided) {
        let cause =
            "has no batch size to divide it: either each time is for the whole order, or this counts its sublots";
        source.ask(cause, &[Role::Note, Role::Sublots].map(Role::name));
    }
}

/// The column in which an order's time on a machine would stand.
fn source_of<'a>(orders: &Orders<'a>, machines: &Machines, order: Order, machine: usize) -> Option<Column<'a>> {
    let sources = orders.tables().filter_map(|(table, of_products)| {
        let column = table.machines[machines.places(of_products, machine).first()?[0]].column;
        Some(Column { table, column, of_products }).filter(|source| source.place_of(order).is_some())
    });
    sources.last()
}

fn no_time(orders: &Orders<'_>, order: Order, machine: &str, source: Option<Column<'_>>, has_log: bool) -> Error {
    let name = source.and_then(|source| source.table.names.get(source.place_of(order)?));
    let (name, on) = (quoted(name.map_or(orders.name(order), String::as_str)), on(machine));
    let error = if has_log {
        let help = "write an estimate into the table, or add a measurement to the log";
        Error::new(format!("{name} {on} has no time, neither here nor in the log"), help)
    } else {
        let is_long = source.is_some_and(|source| source.table.is_long());
        let (why, what) =
            if is_long { ("no row gives it", "add its row, with") } else { ("its cell is empty", "write") };
        let help = format!(
            "{what} the time, or a dash if it does not go there; machines that are alternatives share a Stage on the sheet Line"
        );
        Error::new(format!("{name} has no time {on}: {why}"), help)
    };
    match source {
        Some(source) if source.table.is_long() => source.table.frame.refuse(
            source.table.first_row(source.place_of(order).unwrap_or(0)),
            source.table.name_column.unwrap_or(0),
            error,
        ),
        Some(source) => source.refuse(order, error),
        None => orders.own(orders.product_column.or(orders.table.name_column).unwrap_or(0)).refuse(order, error),
    }
}

/// Notes a time of 0 beside a true one in its stage, since the plan would send all that it can there.
pub(super) fn note_free_choice(
    orders: &Orders<'_>,
    machines: &Machines,
    laws: &[Option<Law>],
    notes: &mut Vec<String>,
) {
    let is_free = |operation: usize| laws[operation] == Some(Law::Fixed(0.0));
    let has_slower = |operation: usize| {
        let first = operation - operation % machines.len();
        machines.stage_with(operation - first).any(|other| laws[first + other].is_some() && !is_free(first + other))
    };
    if let Some(operation) = (0..laws.len()).find(|&operation| is_free(operation) && has_slower(operation)) {
        let name = quoted(orders.name(orders.planned[operation / machines.len()]));
        let on = on(&machines.names[operation % machines.len()]);
        notes.push(format!("{name} takes no time {on}, and so will go there; write a dash if it cannot"));
    }
}

/// Notes each machine whose usual time is far from that of all the others.
pub(super) fn note_scale(
    machines: &[String],
    laws: &[Law],
    line: &[Entry],
    unit: Option<Unit>,
    notes: &mut Vec<String>,
) {
    let median = |mut times: Vec<f64>| {
        let middle = times.len() / 2;
        (!times.is_empty()).then(|| *times.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    let times_on =
        |machine| laws.iter().skip(machine).step_by(machines.len()).map(Law::mean).filter(|&time| time > 0.0).collect();
    let usual: Vec<(usize, f64)> =
        (0..machines.len()).filter_map(|machine| Some((machine, median(times_on(machine))?))).collect();
    let odd = usual.iter().filter_map(|&(machine, time)| {
        let others = median(usual.iter().filter(|other| other.0 != machine).map(|other| other.1).collect())?;
        let is_odd = time / f64::from(line[machine].station.capacity) > OUT_OF_SCALE * others
            || usual.len() > 2 && time * OUT_OF_SCALE < others;
        let (name, time, others) = (quoted(&machines[machine]), Unit::show(unit, time), Unit::show(unit, others));
        is_odd.then(|| format!("{name} takes about {time}, far out of scale with the others' {others}: check its unit"))
    });
    notes.extend(odd.take(3));
}
