//! Reads the sheets in the order in which they need each other, and makes the instance.

use std::rc::Rc;

use mombo_model::message::Result;
use mombo_model::{Draw, Goal, Instance, Labels, Law, Question, Recipe, Rules, Shop, Variation};
use mombo_notation::names::Names;
use mombo_notation::{DateOrder, Zone};

use super::amounts::{self, Amount};
use super::calendar::Calendars;
use super::cells::Basis;
use super::changeovers::Written;
use super::entry::Entry;
use super::line::LineSheet;
use super::machines::Machines;
use super::orders::{Order, Orders};
use super::times::{self, Times};
use super::under_way::UnderWay;
use super::{
    actuals, breakdowns, entries, factors, families, precedences, progress, ranges, routes, setups, stages, ties, twins,
};
use crate::book::{Book, Tab};
use crate::history::{History, Planned, Target};
use crate::inquiry::Inquiry;
use crate::table::{self, Context, Frame, Table};
use crate::{Batches, Entries, Options, Part, Role, Summary};

/// The orders and the machines, by which all else is read.
struct Plant<'a> {
    orders: Orders<'a>,
    amounts: Vec<Amount>,
    machines: Machines,
    /// By machine.
    entries: Vec<Entry>,
    line: Option<&'a LineSheet<'a>>,
    /// All sheets but the orders, the products and the settings.
    parts: &'a [Frame<'a>],
    history: Option<&'a History<'a>>,
}

/// The instance of a plant, which may have one sheet alone.
pub(crate) fn read(
    book: Book,
    name: &str,
    options: &Options,
    order: Option<DateOrder>,
    inquiry: &Rc<Inquiry>,
    summary: &mut Summary,
) -> Result<(Instance, Entries, Batches)> {
    let Book { orders: mut jobs, mut others, .. } = book;
    let mut products = others.extract_if(.., |tab| tab.part == Part::Products).next();
    // A table and its log are read as the paper reads them: one draw serves a job, and a log may know other machines.
    let is_alone = products.is_none() && others.iter().all(|tab| matches!(tab.part, Part::Log | Part::Factors));
    // One sheet's fault does not keep the others from their roles.
    let parts = lists(&others, options, inquiry);
    let sound: Vec<&Frame<'_>> = parts.iter().flatten().collect();
    let tables = tables(&mut jobs, products.as_mut(), &sound, options, inquiry, summary);
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let (table, products) = tables?;
    let line = sheets(&parts, Part::Line).next().map(LineSheet::new).transpose()?;
    let history = sheets(&parts, Part::Log).next().map(|log| History::read(log, &options.for_notation(order), summary));
    let history = history.transpose()?;

    let timed =
        [Some(&table), products.as_ref()].into_iter().flatten().filter(|table| table.works.iter().any(Option::is_some));
    let unit = options.unit.or(timed.clone().find_map(|table| table.unit));
    let unit =
        history.as_ref().map_or(Ok(unit), |history| history.unit(unit, timed.count() == 0, &mut summary.notes))?;
    let orders = Orders::new(&table, products.as_ref(), Basis { options, unit, start: options.start, order });
    let plant = Plant::find(orders, line.as_ref(), &parts, history.as_ref(), &mut summary.notes)?;
    let instance = plant.instance(name, is_alone, summary)?;
    plant.ask_about_buffers(&instance, inquiry);
    let mut entries = entries::read(&plant.orders, instance.shop().rules(), &plant.machines, line.as_ref(), &parts);
    if let Some(as_planned) = &options.as_planned {
        (entries.actuals, entries.now) = (actuals::read(&plant.orders)?, as_planned.now);
    }
    Ok((instance, entries, ranges::batches(&plant.orders, &plant.amounts)?))
}

fn sheets<'a>(parts: &'a [Frame<'a>], wanted: Part) -> impl Iterator<Item = &'a Frame<'a>> {
    parts.iter().filter(move |frame| frame.part == wanted)
}

/// The sheets of rules and the log, each with its roles. The line comes first, since the others may name its lines.
fn lists<'a>(tabs: &'a [Tab], options: &Options, inquiry: &Rc<Inquiry>) -> Vec<Result<Frame<'a>>> {
    let (mut context, mut frames) = (Context::new(options), Vec::new());
    let (line, others): (Vec<&Tab>, Vec<&Tab>) = tabs.iter().partition(|tab| tab.part == Part::Line);
    for tab in line.into_iter().chain(others).filter(|tab| tab.part != Part::Settings) {
        let frame = table::list(tab, inquiry, context);
        context.has_lines |= frame.as_ref().is_ok_and(|frame| frame.filled(Role::Line).is_some());
        frames.push(frame);
    }
    frames
}

impl<'a> Plant<'a> {
    fn find(
        mut orders: Orders<'a>,
        line: Option<&'a LineSheet<'a>>,
        parts: &'a [Frame<'a>],
        history: Option<&'a History<'a>>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        orders.read_statuses(notes)?;
        progress::drop_exhausted(&mut orders, notes)?;
        orders.match_products()?;
        let mut amounts = amounts::read(&orders)?;
        progress::take_off_done(&mut orders, &mut amounts, notes)?;
        let mut machines = Machines::read(&orders, line, parts, notes)?;
        let mut entries = vec![Entry::default(); machines.len()];
        if let Some(line) = line {
            entries = line.entries(&machines, orders.basis)?;
            check_line_has_times(line, &machines, &entries, &orders, history)?;
            machines =
                twins::settle(machines, &mut entries, &orders, parts).map_err(|it| line.frame.sheet.locate(it))?;
        }
        Ok(Self { orders, amounts, machines, entries, line, parts, history })
    }

    fn instance(&self, name: &str, is_alone: bool, summary: &mut Summary) -> Result<Instance> {
        let Self { orders, machines, entries, parts, .. } = self;
        let shifts = sheets(parts, Part::Shifts).chain(sheets(parts, Part::Overtime));
        let mut calendars = Calendars::read(shifts, sheets(parts, Part::Stops), machines, orders.basis, summary)?;
        let mut variation = Variation { draw: if is_alone { Draw::Job } else { Draw::Sublot }, ..Variation::default() };
        let Times { mut laws, barred, .. } = self.times(&calendars, is_alone, &mut variation, &mut summary.notes)?;
        sheets(parts, Part::Factors)
            .try_for_each(|frame| factors::apply(frame, orders, machines, &mut laws, summary))?;
        let stations = entries.iter().map(|entry| entry.station.clone()).collect();
        let mut rules = Rules { stations, barred, ..Rules::default() };
        for (machine, entry) in entries.iter().enumerate() {
            variation.breakdowns.extend(entry.breakdowns.clone().map(|breakdowns| (machine, breakdowns)));
            entry.down_until.into_iter().for_each(|until| calendars.stop(machine, [0.0, until]));
        }
        for frame in sheets(parts, Part::Breakdowns) {
            let logged = breakdowns::read(frame, machines, &rules.stations, &mut calendars, orders.basis, summary)?;
            variation.breakdowns.extend(logged);
        }
        let under_way = self.read_rules(&mut rules, summary)?;
        variation.passed.clone_from(&under_way.passed);
        let laws: Vec<Law> = laws.into_iter().map(|law| law.unwrap_or(Law::Fixed(0.0))).collect();
        times::note_scale(&machines.names, &laws, entries, orders.basis.unit, &mut summary.notes);
        self.report(summary);

        let shop = self.shop(rules)?;
        let goal = if shop.rules().has_due_dates() { Goal::ON_TIME } else { Goal::STEADY };
        let labels = self.labels(&shop)?;
        let instance = Instance::from_recipe(name, Recipe::new(shop, laws)?.with_variation(variation)?)
            .with_job_names(orders.planned.iter().map(|&order| orders.name(order).to_owned()).collect())?
            .with_machine_names(machines.names.clone())?
            .with_unit(orders.basis.unit.map(|unit| unit.to_string()))
            .with_goal(goal)?
            .with_labels(labels)?;
        calendars.apply(under_way.pin(instance)?, summary)
    }

    /// The tables' times, with the log's in their place.
    fn times(
        &self,
        calendars: &Calendars<'_>,
        is_alone: bool,
        variation: &mut Variation,
        notes: &mut Vec<String>,
    ) -> Result<Times> {
        let Self { orders, machines, .. } = self;
        // A time lends its unit to a size that has none.
        let mut amounts = self.amounts.clone();
        let mut times = Times::read(orders, machines, &self.entries, &mut amounts)?;
        if !times.uses_sizes && !self.history.is_some_and(History::uses_sizes) {
            times::ask_about_idle_quantity(orders, &amounts);
        }
        variation.last_sublot = std::mem::take(&mut times.last_sublot);
        if let Some(history) = self.history {
            let product_of = |row| Some(orders.table.cell(row, orders.product_column?)?.shown().into_owned());
            let planned = |(order, amount): (&Order, &Amount)| Planned {
                row: order.row,
                sublots: amount.sublots,
                size: amount.size,
                last_share: amount.last_share,
            };
            let target = Target {
                names: &orders.table.names,
                products: (0..orders.table.names.len()).map(product_of).collect(),
                pools_products: !is_alone,
                jobs: orders.planned.iter().zip(&amounts).map(planned).collect(),
                machines: &machines.names,
                machines_named: &|name| twins::logged_as(machines, name),
                barred: &times.barred,
                unit: orders.basis.unit,
                working: &|machine, from, to| calendars.working(machine, from, to),
            };
            if history.resample(&target, &mut times.laws, variation, notes)? {
                orders.product_column.into_iter().for_each(|column| orders.table.usage.add(column, "product"));
            }
        }
        times.settle_missing(orders, machines, self.history.is_some())?;
        times::note_free_choice(orders, machines, &times.laws, notes);
        Ok(times)
    }

    /// Adds to `rules`, which have the stations and the machines on which each order has no time.
    fn read_rules(&self, rules: &mut Rules, summary: &mut Summary) -> Result<UnderWay> {
        let Self { orders, amounts, machines, entries, line, .. } = self;
        routes::connect(machines, *line, rules)?;
        let tied = ties::apply(orders, machines, rules)?;
        let mut under_way = UnderWay::read(orders, amounts, machines, &tied, rules)?;
        line.map_or(Ok(()), |line| routes::leave_out_idle(orders, machines, line, entries, rules))?;
        routes::check(orders, machines, rules)?;
        precedences::read(orders, &under_way.jobs, rules)?;
        orders.read_dates(&under_way.jobs, rules)?;
        rules.setups = setups::read(orders, machines, entries)?;
        let written = Written::read(self.parts, machines, orders.basis, summary)?;
        self.read_crew(written.as_ref(), rules);

        if !under_way.jobs.is_empty() && self.shop(rules.clone())?.has_lists() {
            under_way.keep_on_machines(orders, amounts, machines, rules)?;
        } else {
            under_way.keep_at_front();
        }
        for (operation, setup) in rules.setups.iter_mut().enumerate() {
            let has_begun = under_way.begun[operation / machines.len()].contains(&(operation % machines.len()));
            if has_begun || rules.barred[operation] {
                *setup = 0.0;
            }
        }
        let state = families::Line { sheet: *line, machines, entries, under_way: &under_way };
        families::read(orders, written.as_ref(), state, rules)?;
        Ok(under_way)
    }

    /// A crew has one member at first. Where only its size is given, it makes all changeovers and setups.
    fn read_crew(&self, written: Option<&Written<'_>>, rules: &mut Rules) {
        let is_stated = self.line.is_some_and(|line| line.frame.filled(Role::Crew).is_some());
        let serves_all = !is_stated && self.orders.basis.options.crew().is_some();
        for (machine, (station, entry)) in rules.stations.iter_mut().zip(&self.entries).enumerate() {
            let has_work = written.is_some_and(|written| written.sheet_of(machine, entry.changes_over()).is_some())
                || rules.setups.iter().skip(machine).step_by(self.machines.len()).any(|&setup| setup > 0.0);
            station.needs_crew = has_work && (station.needs_crew || serves_all);
        }
        rules.crew = 1;
    }

    fn shop(&self, rules: Rules) -> Result<Shop> {
        Shop::new(self.amounts.iter().map(|amount| amount.sublots).collect(), self.machines.len())?.with_rules(rules)
    }

    fn labels(&self, shop: &Shop) -> Result<Labels> {
        // A log's lengths depend on the zone, whether or not the plan has a start.
        let has_log = self.history.is_some() || sheets(self.parts, Part::Breakdowns).next().is_some();
        let zone = Some(self.orders.basis.options.zone()).filter(|zone| has_log && *zone != Zone::UTC);
        let crew = self.line.map(LineSheet::crew_name).transpose()?.flatten();
        Ok(Labels {
            columns: self.orders.details(&self.amounts),
            time_zone: zone.map(|zone| zone.to_string()),
            stages: if self.machines.has_choice() { stages::names(&self.machines) } else { Vec::new() },
            crew: crew.filter(|_| shop.rules().crew > 0),
            ..Labels::default()
        })
    }

    fn report(&self, summary: &mut Summary) {
        let Orders { table, products, .. } = self.orders;
        self.line.iter().for_each(|line| line.report(summary));
        products.iter().for_each(|products| products.usage.report(&products.frame, "the products' ", summary));
        table.usage.report(&table.frame, "", summary);
        summary.tables.rotate_right(1);
    }

    /// A single line has no room unless it says so. Between stages there usually is some, and it decides the plan.
    fn ask_about_buffers(&self, instance: &Instance, inquiry: &Inquiry) {
        let is_open = instance.shop().rules().states_no_buffer() && self.orders.basis.options.buffers().is_none();
        if is_open && self.machines.has_choice() {
            let frame = self.line.map_or(&self.orders.table.frame, |line| line.frame);
            let answers = vec!["unlimited".to_owned(), "0".to_owned()];
            inquiry.ask(Question {
                option: "buffers",
                file: frame.sheet.file.clone(),
                place: frame.sheet.name(),
                cause:
                    "the plant has a choice of machines, but no column Buffer on a sheet Line says how many sublots \
                        can wait behind each"
                        .into(),
                choices: answers.clone(),
                answers,
                ..Question::default()
            });
        }
    }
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
    let named = match line {
        Some(line) => LineSheet::new(line).map(|line| line.names()).unwrap_or_default(),
        None => log.map(|log| log.machine_names()).unwrap_or_default(),
    };
    let states = |role| line.is_some_and(|line| line.filled(role).is_some());
    let (mut own, mut of_products) = (options.clone(), options.for_notation(options.dates));
    of_products.machines = own.machines.take_if(|_| products.is_some());
    let products_context = Context {
        machines: &named,
        has_line: line.is_some(),
        has_log: log.is_some(),
        has_stages: states(Role::Stage),
        has_lines: states(Role::Line),
        states_changeovers: states(Role::Changeover),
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

/// Refuses a machine that no sheet has times for, since its name is likely misspelt.
fn check_line_has_times(
    line: &LineSheet<'_>,
    machines: &Machines,
    entries: &[Entry],
    orders: &Orders<'_>,
    history: Option<&History>,
) -> Result<()> {
    let logged = history.map_or(&[][..], History::machines).iter().flat_map(|name| twins::logged_as(machines, name));
    let logged: Vec<usize> = logged.collect();
    let is_lacking = |&machine: &usize| {
        !machines.has_times(machine) && !logged.contains(&machine) && entries[machine].out_by.is_none()
    };
    let headings = orders.tables().flat_map(|(table, _)| table.frame.headings.values()).map(|heading| &heading.label);
    (0..machines.len()).find(is_lacking).map_or(Ok(()), |it| Err(line.no_times(&machines[it], &Names::new(headings))))
}
