//! Reads the sheets in the order in which they need each other, and makes the instance.

use std::rc::Rc;

use mombo_model::message::Result;
use mombo_model::{Draw, Goal, Instance, Labels, Law, Recipe, Rules, Shop, Variation};
use mombo_notation::names::Names;
use mombo_notation::{DateOrder, Zone};

use super::amounts::{self, Amount};
use super::calendar::Calendars;
use super::cells::Basis;
use super::changeovers::Written;
use super::line::{Entry, LineSheet};
use super::machines::Machines;
use super::orders::Orders;
use super::progress::{self, UnderWay};
use super::times::{self, Times};
use super::{breakdowns, families, setups};
use crate::book::{Book, Tab};
use crate::history::{History, Planned, Target};
use crate::inquiry::Inquiry;
use crate::table::{self, Context, Frame, Table};
use crate::{Options, Part, Role, Summary};

/// The instance of a plant, which may have one sheet alone.
pub(crate) fn read(
    book: Book,
    name: &str,
    options: &Options,
    order: Option<DateOrder>,
    inquiry: &Rc<Inquiry>,
    summary: &mut Summary,
) -> Result<Instance> {
    let Book { orders: mut jobs, mut others, .. } = book;
    let mut products = others.extract_if(.., |tab| tab.part == Part::Products).next();
    // A table and its log are read as the paper reads them: one draw serves a job, and a log may know other machines.
    let is_plant = products.is_some() || others.iter().any(|tab| tab.part != Part::Log);
    let lists = others.iter().filter(|tab| tab.part != Part::Settings);
    // One sheet's fault does not keep the others from their roles.
    let parts: Vec<Result<Frame<'_>>> = lists.map(|tab| table::list(tab, inquiry, Context::new(options))).collect();
    let sound: Vec<&Frame<'_>> = parts.iter().flatten().collect();
    let tables = tables(&mut jobs, products.as_mut(), &sound, options, inquiry, summary);
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let (table, products) = tables?;
    let sheets = |wanted: Part| parts.iter().filter(move |frame| frame.part == wanted);
    let line = sheets(Part::Line).next().map(LineSheet::find).transpose()?;
    let history = sheets(Part::Log)
        .next()
        .map(|frame| History::read(frame, &options.for_notation(order), summary))
        .transpose()?;

    let timed =
        [Some(&table), products.as_ref()].into_iter().flatten().filter(|table| table.works.iter().any(Option::is_some));
    let unit = options.unit.or(timed.clone().find_map(|table| table.unit));
    let unit =
        history.as_ref().map_or(Ok(unit), |history| history.unit(unit, timed.count() == 0, &mut summary.notes))?;
    let basis = Basis { options, unit, start: options.start, order };
    let mut orders = Orders::new(&table, products.as_ref(), basis);
    let machines = Machines::find(&orders, line.as_ref())?;
    if let Some(line) = &line {
        check_line_has_times(line, &machines, &orders, history.as_ref())?;
    }
    orders.read_statuses(&mut summary.notes)?;
    progress::drop_exhausted(&mut orders, &mut summary.notes)?;
    orders.match_products()?;
    let mut amounts = amounts::read(&orders)?;
    progress::take_off_done(&mut orders, &mut amounts, &mut summary.notes)?;
    let shifts = sheets(Part::Shifts).chain(sheets(Part::Overtime));
    let mut calendars = Calendars::read(shifts, sheets(Part::Stops), &machines.names, basis, summary)?;

    let entries = line.as_ref().map_or(Ok(vec![Entry::default(); machines.names.len()]), |line| line.read(basis))?;
    let Times { mut laws, last_sublot, uses_sizes } = Times::read(&orders, &machines, &entries, &mut amounts)?;
    if !uses_sizes && !history.as_ref().is_some_and(History::uses_sizes) {
        times::ask_about_idle_quantity(&orders, &amounts);
    }
    let mut variation =
        Variation { last_sublot, draw: if is_plant { Draw::Sublot } else { Draw::Job }, ..Variation::default() };
    if let Some(history) = &history {
        resample(history, &orders, &machines, &amounts, &calendars, is_plant, (&mut laws, &mut variation), summary)?;
    }
    if let Some(operation) = laws.iter().position(Option::is_none) {
        return Err(times::no_time(&orders, &machines, operation, history.is_some()));
    }
    let laws: Vec<Law> = laws.into_iter().flatten().collect();

    let under_way = UnderWay::read(&orders, &amounts, &machines.names)?;
    variation.passed.clone_from(&under_way.passed);
    variation.breakdowns =
        entries.iter().enumerate().filter_map(|(machine, entry)| Some((machine, entry.breakdowns.clone()?))).collect();
    for (machine, entry) in entries.iter().enumerate() {
        entry.down_until.into_iter().for_each(|until| calendars.stop(machine, [0.0, until]));
    }
    for frame in sheets(Part::Breakdowns) {
        variation.breakdowns.extend(breakdowns::read(frame, &machines.names, &mut calendars, basis, summary)?);
    }
    let state =
        families::Line { sheet: line.as_ref(), machines: &machines.names, entries: &entries, under_way: &under_way };
    let rules = read_rules(&orders, &machines, state, &parts, summary)?;
    times::note_scale(&machines.names, &laws, &entries, unit, &mut summary.notes);
    line.iter().for_each(|line| line.report(summary));
    products.iter().for_each(|products| products.usage.report(&products.frame, "the products' ", summary));
    table.usage.report(&table.frame, "", summary);
    summary.tables.rotate_right(1);

    let shop =
        Shop::new(amounts.iter().map(|amount| amount.sublots).collect(), machines.names.len())?.with_rules(rules)?;
    let goal = if shop.rules().has_due_dates() { Goal::ON_TIME } else { Goal::STEADY };
    let instance = Instance::from_recipe(name, Recipe::new(shop, laws)?.with_variation(variation)?)
        .with_job_names(orders.planned.iter().map(|&order| orders.name(order).to_owned()).collect())?
        .with_machine_names(machines.names.clone())?
        .with_unit(unit.map(|unit| unit.to_string()))
        .with_first(under_way.first.clone())?
        .with_goal(goal)?;
    // A log's lengths depend on the zone, whether or not the plan has a start.
    let has_log = history.is_some() || sheets(Part::Breakdowns).next().is_some();
    let time_zone = Some(options.zone()).filter(|zone| has_log && *zone != Zone::UTC).map(|zone| zone.to_string());
    calendars
        .apply(instance.with_labels(Labels { columns: orders.details(), time_zone, ..Labels::default() })?, summary)
}

/// The tables of the jobs and of the products, each with what the sheets before it say. Both get their roles before
/// either is read, so that all questions come at once.
fn tables<'a>(
    jobs: &'a mut Tab,
    products: Option<&'a mut Tab>,
    lists: &[&Frame<'_>],
    options: &Options,
    inquiry: &Rc<Inquiry>,
    summary: &mut Summary,
) -> Result<(Table<'a>, Option<Table<'a>>)> {
    let [line, log] = [Part::Line, Part::Log].map(|part| lists.iter().find(|frame| frame.part == part));
    let named = line.or(log).map(|frame| frame.machine_names()).unwrap_or_default();
    let (mut own, mut of_products) = (options.clone(), options.for_notation(options.dates));
    of_products.machines = own.machines.take_if(|_| products.is_some());
    let products_context = Context {
        machines: &named,
        has_line: line.is_some(),
        has_log: log.is_some(),
        states_changeovers: line.is_some_and(|line| line.filled(Role::Changeover).is_some()),
        ..Context::new(&of_products)
    };
    let layout = summary.layout.len();
    let products = products.map(|tab| table::table(tab, inquiry, products_context, summary)).transpose()?;
    summary.layout.truncate(layout);

    let timed = products.as_ref().map(Frame::machine_names).unwrap_or_default();
    let names = products.iter().flat_map(|frame| frame.columns(Role::Product).flat_map(|column| frame.cells(column)));
    let headings = products.iter().flat_map(|frame| frame.headings.values());
    let names: Vec<String> = names.map(|cell| cell.shown().into()).collect();
    let timed_per: Vec<_> = headings.filter_map(|heading| heading.measure?.per()).collect();
    let context = Context {
        options: &own,
        machines: if line.is_none() && !timed.is_empty() { &timed } else { &named },
        has_products: !timed.is_empty(),
        products: &names,
        has_batch_size: products.as_ref().is_some_and(|frame| frame.filled(Role::BatchSize).is_some()),
        timed_per: &timed_per,
        ..products_context
    };
    let jobs = table::table(jobs, inquiry, context, summary)?;
    inquiry.check_answers()?;
    let layout = summary.layout.len();
    let products = products.map(|frame| table::read(frame, products_context, summary)).transpose()?;
    summary.layout.truncate(layout);
    Ok((table::read(jobs, context, summary)?, products))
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
    calendars: &Calendars<'_>,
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
            .map(|(order, amount)| Planned {
                row: order.row,
                sublots: amount.sublots,
                size: amount.size,
                last_share: amount.last_share,
            })
            .collect(),
        machines: &machines.names,
        unit: orders.basis.unit,
        working: &|machine, from, to| calendars.working(machine, from, to),
    };
    if history.resample(&target, laws, variation, &mut summary.notes)? {
        orders.product_column.into_iter().for_each(|column| orders.table.usage.add(column, "product"));
    }
    Ok(())
}

fn read_rules(
    orders: &Orders<'_>,
    machines: &Machines,
    line: families::Line<'_>,
    parts: &[Frame<'_>],
    summary: &mut Summary,
) -> Result<Rules> {
    let families::Line { entries, under_way, .. } = line;
    let mut rules = Rules { stations: entries.iter().map(|entry| entry.station.clone()).collect(), ..Rules::default() };
    orders.read_dates(&under_way.first, &mut rules)?;
    rules.setups = setups::read(orders, machines, entries, &under_way.reached)?;
    let mut written = None;
    for frame in parts.iter().filter(|frame| frame.part == Part::Changeovers) {
        written.get_or_insert_with(Written::default).add_sheet(frame, &machines.names, orders.basis, summary)?;
    }
    families::read(orders, written.as_ref(), line, &mut rules)?;
    line.sheet.map_or(Ok(()), |sheet| sheet.check_twins(entries, &rules))?;
    Ok(rules)
}
