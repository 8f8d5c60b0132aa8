//! Reads the sheets in the order in which they need each other, and makes the instance.

use mombo_model::message::Result;
use mombo_model::{Calendar, Draw, Goal, Instance, Job, Labels, Law, Recipe, Rules, Shop, Variation};
use mombo_notation::DateOrder;
use mombo_notation::names::Names;

use super::amounts::{self, Amount};
use super::cells::Basis;
use super::changeovers::Written;
use super::line::{Entry, LineSheet};
use super::orders::{Orders, Status};
use super::shifts::{self, Week};
use super::times::Machines;
use super::{breakdowns, families, stops};
use crate::book::{Book, Part};
use crate::history::{History, Target};
use crate::sheet::Sheet;
use crate::table::{self, Context, Table};
use crate::{Options, Summary};

/// The instance of a table alone, or of a whole plant.
pub(crate) fn read(
    book: Book,
    name: &str,
    options: &Options,
    order: Option<DateOrder>,
    summary: &mut Summary,
) -> Result<Instance> {
    let Book { mut jobs, mut products, parts, is_plant } = book;
    let sheets = |wanted: Part| parts.iter().filter(move |(part, _)| *part == wanted).map(|(_, sheet)| sheet);
    // A table alone gives the paper's shop, as it always has.
    let is_line = is_plant || options.shape.goal.is_some() || options.shape.buffers.is_some();
    let line = sheets(Part::Line).next().map(LineSheet::find).transpose()?;
    let history = sheets(Part::Log)
        .next()
        .map(|sheet| History::read(sheet, &options.for_notation(order), summary))
        .transpose()?;
    let (table, products) =
        tables(&mut jobs, products.as_mut(), line.as_ref(), history.as_ref(), is_line, options, summary)?;

    let timed =
        [Some(&table), products.as_ref()].into_iter().flatten().filter(|table| table.laws.iter().any(Option::is_some));
    let unit = options.unit.or(timed.clone().find_map(|table| table.unit));
    let unit =
        history.as_ref().map_or(Ok(unit), |history| history.unit(unit, timed.count() == 0, &mut summary.notes))?;
    let basis = Basis { options, unit, start: options.start, order };
    let mut orders = Orders::new(&table, products.as_ref(), basis);
    let machines = Machines::find(&orders, line.as_ref())?;
    if let Some(line) = &line {
        check_line_has_times(line, &machines, &orders, history.as_ref())?;
    }
    if is_line {
        orders.read_statuses(&mut summary.notes)?;
        orders.match_products()?;
    }
    // A rate means nothing without a number of pieces.
    let counts_pieces = is_line || table.machines.iter().any(|machine| machine.is_rate);
    let mut amounts = amounts::read(&orders, counts_pieces, &mut summary.notes)?;
    if is_line {
        amounts::take_off_done(&mut orders, &mut amounts, &mut summary.notes)?;
    }
    let weeks =
        sheets(Part::Shifts).next().map(|sheet| shifts::read(sheet, &machines.names, basis, summary)).transpose()?;
    let (weeks, shift_starts) = weeks.unwrap_or_else(|| (vec![Week::default(); machines.names.len()], Vec::new()));

    let (mut laws, last_sublot) = machines.times(&orders, &amounts, counts_pieces)?;
    let mut variation =
        Variation { last_sublot, draw: if is_plant { Draw::Sublot } else { Draw::Job }, ..Variation::default() };
    if let Some(history) = &history {
        resample(history, &orders, &machines, &amounts, &weeks, is_plant, (&mut laws, &mut variation), summary)?;
    }
    if let Some(operation) = laws.iter().position(Option::is_none) {
        return Err(machines.no_time(&orders, operation, history.is_some()));
    }
    let laws: Vec<Law> = laws.into_iter().flatten().collect();

    let (mut rules, mut first) = (Rules::default(), Vec::new());
    if is_line {
        variation.passed = machines.passed(&orders, &amounts)?;
        first = running(&mut orders, &amounts, &variation, machines.names.len());
        let entries =
            line.as_ref().map_or(Ok(vec![Entry::default(); machines.names.len()]), |line| line.read(basis))?;
        variation.breakdowns = entries
            .iter()
            .enumerate()
            .filter_map(|(machine, entry)| Some((machine, entry.breakdowns.clone()?)))
            .collect();
        for sheet in sheets(Part::Breakdowns) {
            variation.breakdowns.extend(breakdowns::read(sheet, &machines.names, &weeks, basis, summary)?);
        }
        rules = read_rules(&orders, &machines, line.as_ref(), &entries, &weeks, &parts, summary)?;
        waive_setups(&mut rules, &amounts, &variation);
    } else {
        orders.note_unused(&mut summary.notes);
    }
    machines.question_scale(
        &laws,
        |machine| rules.stations.get(machine).map_or(1, |station| station.capacity),
        unit,
        &mut summary.notes,
    );
    line.iter().for_each(|line| line.report(summary));
    products.iter().for_each(|products| products.usage.report(&products.frame, "the products' ", summary));
    table.usage.report(&table.frame, "", summary);
    summary.tables.rotate_right(1);

    let shop =
        Shop::new(amounts.iter().map(|amount| amount.sublots).collect(), machines.names.len())?.with_rules(rules)?;
    let goal = if is_plant && shop.rules().has_due_dates() { Goal::ON_TIME } else { Goal::STEADY };
    let instance = Instance::from_recipe(name, Recipe::new(shop, laws)?.with_variation(variation)?)
        .with_job_names(orders.planned.iter().map(|&order| orders.name(order).to_owned()).collect())?
        .with_machine_names(machines.names)?
        .with_unit(unit.map(|unit| unit.to_string()))
        .with_first(first)?
        .with_goal(goal)?;
    instance.with_labels(Labels { columns: orders.details(), shift_starts, ..Labels::default() })
}

/// The tables of the jobs and of the products, each read with the machines that the sheets before it name.
fn tables<'a>(
    jobs: &'a mut Sheet,
    products: Option<&'a mut Sheet>,
    line: Option<&LineSheet<'_>>,
    history: Option<&History>,
    is_line: bool,
    options: &Options,
    summary: &mut Summary,
) -> Result<(Table<'a>, Option<Table<'a>>)> {
    let logged = history.map(|history| history.machines());
    let named = line.map(|line| &line.names[..]).or(logged).unwrap_or_default();
    let (mut own, mut of_products) = (options.clone(), options.for_notation(options.dates));
    let context = Context {
        options,
        machines: named,
        has_line: line.is_some(),
        has_products: false,
        has_log: history.is_some(),
        may_lack_times: is_line || history.is_some(),
        may_lack_machines: line.is_some(),
        shares_options: products.is_some(),
        is_orders: is_line,
    };
    let Some(sheet) = products else { return Ok((table::read(jobs, context, summary)?, None)) };
    (of_products.ignore, of_products.machines) = (own.ignore.clone(), own.machines.take());
    let layout = summary.layout.len();
    let products = table::read(
        sheet,
        Context { options: &of_products, may_lack_machines: true, is_orders: false, ..context },
        summary,
    )?;
    summary.layout.truncate(layout);

    let timed: Vec<String> = products.machines.iter().map(|machine| machine.name.clone()).collect();
    let context = Context {
        options: &own,
        machines: if line.is_none() && !timed.is_empty() { &timed } else { named },
        has_products: !timed.is_empty() && products.unit.is_some(),
        may_lack_machines: line.is_some() || !timed.is_empty(),
        ..context
    };
    Ok((table::read(jobs, context, summary)?, Some(products)))
}

fn check_line_has_times(
    line: &LineSheet<'_>,
    machines: &Machines,
    orders: &Orders<'_>,
    history: Option<&History>,
) -> Result<()> {
    let logged = Names::new(history.map_or(&[][..], History::machines));
    let lacking = (0..machines.names.len())
        .find(|&machine| !machines.has_times(machine) && logged.find(&machines.names[machine]).is_none());
    let headings = orders.tables().flat_map(|(table, _)| table.frame.headings.values()).map(|heading| &heading.label);
    lacking.map_or(Ok(()), |machine| Err(line.no_times(machine, &Names::new(headings))))
}

/// Puts the log's times in the place of the tables'.
#[allow(clippy::too_many_arguments, reason = "a log is matched against all that is known of the jobs")]
fn resample(
    history: &History,
    orders: &Orders<'_>,
    machines: &Machines,
    amounts: &[Amount],
    weeks: &[Week],
    is_plant: bool,
    (laws, variation): (&mut [Option<Law>], &mut Variation),
    summary: &mut Summary,
) -> Result<()> {
    let product_of = |row| Some(orders.table.cell(row, orders.product_column?)?.shown().into_owned());
    let target = Target {
        names: &orders.table.names,
        products: (0..orders.table.names.len()).map(product_of).collect(),
        pools_products: is_plant,
        jobs: orders
            .planned
            .iter()
            .zip(amounts)
            .map(|(order, amount)| (order.row, amount.sublots, amount.pieces))
            .collect(),
        machines: &machines.names,
        unit: orders.basis.unit,
        working: &|machine, from, to| weeks[machine].working(from, to),
    };
    if history.resample(&target, laws, variation, &mut summary.notes)? {
        orders.product_column.into_iter().for_each(|column| orders.table.usage.add(column, "product"));
    }
    Ok(())
}

/// The orders that are under way, the furthest along first, since none overtakes another.
fn running(orders: &mut Orders<'_>, amounts: &[Amount], variation: &Variation, machines: usize) -> Vec<Job> {
    let reached = |job: usize| {
        if amounts[job].done > 0 {
            machines + 1
        } else {
            variation.passed.range(job * machines..(job + 1) * machines).count()
        }
    };
    orders
        .planned
        .iter_mut()
        .enumerate()
        .filter(|(job, _)| reached(*job) > 0)
        .for_each(|(_, order)| order.status = Status::Running);
    let mut first: Vec<usize> =
        (0..amounts.len()).filter(|&job| orders.planned[job].status == Status::Running).collect();
    first.sort_by_key(|&job| std::cmp::Reverse(reached(job)));
    first.into_iter().map(|job| job as Job).collect()
}

/// A machine that some of a job's sublots have passed is set up for it already.
fn waive_setups(rules: &mut Rules, amounts: &[Amount], variation: &Variation) {
    let machines = rules.stations.len();
    let is_set = |operation: &usize| amounts[operation / machines].done > 0 || variation.passed.contains_key(operation);
    rules.setups.iter_mut().enumerate().filter(|(operation, _)| is_set(operation)).for_each(|(_, setup)| *setup = 0.0);
}

fn read_rules(
    orders: &Orders<'_>,
    machines: &Machines,
    line: Option<&LineSheet<'_>>,
    entries: &[Entry],
    weeks: &[Week],
    parts: &[(Part, Sheet)],
    summary: &mut Summary,
) -> Result<Rules> {
    let sheets = |wanted: Part| parts.iter().filter(move |(part, _)| *part == wanted).map(|(_, sheet)| sheet);
    let mut rules = Rules { stations: entries.iter().map(|entry| entry.station.clone()).collect(), ..Rules::default() };
    let down =
        |entry: &Entry| entry.down_until.filter(|&until| until > 0.0).map(|until| [0.0, until]).into_iter().collect();
    let mut stopped: Vec<Vec<[f64; 2]>> = entries.iter().map(down).collect();
    sheets(Part::Stops)
        .try_for_each(|sheet| stops::read(sheet, &machines.names, orders.basis, &mut stopped, summary))?;
    for ((station, stops), week) in rules.stations.iter_mut().zip(stopped).zip(weeks) {
        station.calendar = week.repeating(orders.basis).and_then(|repeating| Calendar::new(stops, repeating))?;
    }
    orders.read_dates(&mut rules)?;
    let changes_over: Vec<bool> = entries.iter().map(|entry| entry.changes_over != Some(false)).collect();
    let is_stated = entries.iter().any(|entry| entry.changes_over.is_some());
    rules.setups = machines.setups(orders, is_stated.then_some(&changes_over))?;
    let mut written = None;
    for sheet in sheets(Part::Changeovers) {
        written.get_or_insert_with(Written::default).add_sheet(sheet, &machines.names, orders.basis, summary)?;
    }
    families::read(orders, written.as_ref(), line, &machines.names, &changes_over, &mut rules)?;
    Ok(rules)
}
