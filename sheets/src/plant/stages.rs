//! Which machines are alternatives, and in which order their stages come.
//!
//! The sheet Line and the routings may each say some of it. Machines that either calls alternatives are joined into a
//! stage. Wherever either puts one machine before another, that is a link between their stages. The stages are then
//! taken in an order that keeps to all links, and otherwise to the order in which the machines are listed.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mombo_model::Error;
use mombo_model::message::{Result, quoted, some_of};
use mombo_notation::names::{composed, key};
use mombo_notation::words::is_number;

use super::line::LineSheet;
use super::machine::Machine;
use super::machines::Machines;
use super::orders::Orders;
use crate::Role;
use crate::sheet::Row;
use crate::table::{Frame, Table, step_number};

/// The cell that says something.
#[derive(Clone, Copy)]
struct Source<'a> {
    frame: &'a Frame<'a>,
    row: Row<'a>,
    column: u32,
    /// The product or the order whose routing it is.
    owner: Option<&'a str>,
}

impl Source<'_> {
    fn refuse(self, cause: String, help: &str) -> Error {
        self.frame.refuse(self.row, self.column, Error::new(cause, help))
    }

    fn name(self) -> String {
        self.owner.map_or_else(|| self.frame.sheet.name(), |owner| format!("the routing of {}", quoted(owner)))
    }
}

/// The machines of one step of a routing.
struct Step<'a> {
    machines: Vec<usize>,
    source: Source<'a>,
}

/// One machine comes before another.
#[derive(Clone, Copy)]
struct Link<'a> {
    from: usize,
    to: usize,
    source: Source<'a>,
}

struct Draft<'a> {
    machines: &'a Machines,
    /// For each machine, the first of its stage.
    leaders: Vec<usize>,
    /// By the first machines of the two stages.
    links: BTreeMap<(usize, usize), Link<'a>>,
}

/// The machines stage by stage, in line order. Only the routings of orders that are to be planned count.
pub(super) fn arrange(machines: Machines, orders: &Orders<'_>, line: Option<&LineSheet<'_>>) -> Result<Machines> {
    let mut draft = Draft { machines: &machines, leaders: (0..machines.len()).collect(), links: BTreeMap::new() };
    let routings = routings(&machines, orders);
    let has_steps = routings.iter().any(|steps| steps.len() > 1);
    draft.join_as_listed(has_steps);
    routings.iter().flatten().try_for_each(|step| draft.join_step(step))?;
    // The option lists the machines in line order, whatever the steps say.
    for steps in routings.iter().filter(|_| orders.basis.options.machines.is_none()) {
        draft.link_steps(steps)?;
    }
    if let Some(line) = line {
        draft.link_as_listed(line, has_steps)?;
    }
    let names = step_names(&routings, &draft.leaders);
    let mut arranged = Vec::new();
    for (stage, leader) in draft.line_order()?.into_iter().enumerate() {
        for (machine, _) in machines.iter().zip(&draft.leaders).filter(|&(_, &own)| own == leader) {
            let stage_name = machine.stage_name.clone().or(names.get(&leader).cloned());
            arranged.push(Machine { stage, stage_name, ..machine.clone() });
        }
    }
    Ok(Machines::new(arranged))
}

/// What each stage is called: as the sheets say, or else by what the names of its machines share.
pub(super) fn names(machines: &Machines) -> Vec<String> {
    let name_of = |stage: &[Machine]| {
        let mut stated = stage.iter().filter_map(|machine| machine.stage_name.as_deref());
        if let Some(name) = stated.find(|name| !is_number(name)) {
            return name.to_owned();
        }
        let mut shared: Vec<&str> = stage[0].kind.split(' ').collect();
        for machine in stage {
            shared.retain(|word| machine.kind.split(' ').any(|own| own == *word));
        }
        if shared.is_empty() { format!("Stage {}", stage[0].stage + 1) } else { shared.join(" ") }
    };
    machines.stages().map(|stage| name_of(&machines[stage])).collect()
}

/// The steps of each routing in turn. Where a table has no steps, each of its rows is a routing by itself, since one
/// cell may name several machines.
fn routings<'a>(machines: &Machines, orders: &Orders<'a>) -> Vec<Vec<Step<'a>>> {
    let mut routings = Vec::new();
    for (table, of_products) in orders.tables() {
        let mut at_place = vec![Vec::new(); table.machines.len()];
        for machine in 0..machines.len() {
            machines.places(of_products, machine).iter().for_each(|places| at_place[places[0]].push(machine));
        }
        let planned =
            orders.planned.iter().filter_map(|order| if of_products { order.product } else { Some(order.row) });
        for job in planned.collect::<BTreeSet<_>>() {
            let steps = steps_of(table, job, &at_place);
            if table.steps.is_empty() {
                routings.extend(steps.into_iter().filter(|step| step.machines.len() > 1).map(|step| vec![step]));
            } else {
                routings.push(steps);
            }
        }
    }
    routings
}

/// `at_place` has the machines that each of the table's names stands for.
fn steps_of<'a>(table: &'a Table<'a>, job: usize, at_place: &[Vec<usize>]) -> Vec<Step<'a>> {
    let (frame, mut steps) = (&table.frame, BTreeMap::new());
    let is_ranked = !table.steps.is_empty();
    for (place, machines) in at_place.iter().enumerate().filter(|(_, at)| at.len() > usize::from(!is_ranked)) {
        let Some(row) = table.row_at(job, place) else { continue };
        let column = frame.column(Role::Step).or(frame.column(Role::MachineName));
        let column = column.unwrap_or(table.machines[place].column);
        let source = Source { frame, row, column, owner: Some(&table.names[job]) };
        let rank = if is_ranked { table.steps[job * at_place.len() + place] } else { place as u32 };
        steps.entry(rank).or_insert(Step { machines: Vec::new(), source }).machines.extend(machines);
    }
    steps.into_values().collect()
}

/// By a stage's first machine: what the routings call its step, if that is a word.
fn step_names(routings: &[Vec<Step<'_>>], leaders: &[usize]) -> HashMap<usize, String> {
    let mut names = HashMap::new();
    for Step { machines, source } in routings.iter().flatten() {
        let cell = source.row.get(source.column).filter(|_| source.frame.role(source.column) == Some(Role::Step));
        if let Some(name) = cell.map(|cell| cell.shown()).filter(|name| step_number(name).is_none()) {
            names.entry(leaders[machines[0]]).or_insert_with(|| composed(&name));
        }
    }
    names
}

/// Joining machines into stages.
impl Draft<'_> {
    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.leaders[one], self.leaders[other]);
        if one != other {
            self.leaders.iter_mut().filter(|leader| **leader == one.max(other)).for_each(|it| *it = one.min(other));
        }
    }

    /// Joins the machines for which `key_of` gives the same.
    fn join_by(&mut self, mut key_of: impl FnMut(&Machine) -> Option<String>) {
        let (machines, mut firsts) = (self.machines, HashMap::new());
        for (place, machine) in machines.iter().enumerate() {
            if let Some(key) = key_of(machine) {
                self.join(*firsts.entry(key).or_insert(place), place);
            }
        }
    }

    fn join_as_listed(&mut self, has_steps: bool) {
        self.join_by(|machine| machine.stage_name.as_deref().map(key));
        self.join_by(|machine| machine.position.filter(|_| machine.stage_name.is_none()).map(|it| it.to_string()));
        // Copies for several lines come in the order of their kinds, even where two kinds have one name.
        let mut seen = HashMap::new();
        self.join_by(|machine| {
            let is_copy = machine.line.is_some() && machine.shared_name() != machine.kind;
            let earlier = seen.entry(machine.name.clone()).and_modify(|count| *count += 1).or_insert(0);
            (is_copy && machine.stage_name.is_none()).then(|| format!("{earlier} {}", key(&machine.kind)))
        });
        let on_lines = || self.machines.iter().zip(&self.leaders).enumerate().filter(|(_, (it, _))| it.line.is_some());
        let says_nothing =
            !has_steps && on_lines().all(|(place, (it, &leader))| leader == place && it.stage_name.is_none());
        if says_nothing {
            // The first machines of all lines are then alternatives, and so are the second ones.
            let mut counts = HashMap::new();
            self.join_by(|machine| {
                let line = machine.line.as_deref().filter(|_| machine.twin.as_ref().is_none_or(|twin| twin.1 == 1))?;
                Some(counts.entry(key(line)).and_modify(|count| *count += 1).or_insert(0).to_string())
            });
        }
        self.join_by(|machine| machine.twin.as_ref().map(|(name, _)| name.clone()));
    }

    fn join_step(&mut self, step: &Step<'_>) -> Result<()> {
        let first = step.machines[0];
        for &machine in &step.machines {
            if self.leaders[first] == self.leaders[machine] {
                continue;
            }
            if let (Some(one), Some(other)) = (self.stated_stage(first), self.stated_stage(machine)) {
                let [first, second] = [first, machine].map(|machine| quoted(&self.machines.names[machine]));
                let cause = format!(
                    "{} has {first} and {second} as alternatives, but they are in the stages {} and {}",
                    step.source.name(),
                    quoted(one),
                    quoted(other)
                );
                return Err(step.source.refuse(cause, "give them one stage, or a step each"));
            }
            self.join(first, machine);
        }
        Ok(())
    }

    fn stated_stage(&self, machine: usize) -> Option<&str> {
        let mut stage = self.machines.iter().zip(&self.leaders).filter(|&(_, &own)| own == self.leaders[machine]);
        stage.find_map(|(machine, _)| machine.stage_name.as_deref())
    }
}

/// Putting the stages in order.
impl<'a> Draft<'a> {
    fn link(&mut self, from: usize, to: usize, source: Source<'a>) {
        if self.leaders[from] != self.leaders[to] {
            self.links.entry((self.leaders[from], self.leaders[to])).or_insert(Link { from, to, source });
        }
    }

    fn link_steps(&mut self, steps: &[Step<'a>]) -> Result<()> {
        for pair in steps.windows(2) {
            let (from, to, source) = (pair[0].machines[0], pair[1].machines[0], pair[1].source);
            if self.leaders[from] == self.leaders[to] {
                let [from, to] = [from, to].map(|machine| quoted(&self.machines.names[machine]));
                let cause = format!("{} goes from {from} on to {to}, but those are alternatives", source.name());
                let help = "an order takes one machine of each stage: give both rows one step, or keep one of them";
                return Err(source.refuse(cause, help));
            }
            self.link(from, to, source);
        }
        Ok(())
    }

    /// By the numbers of the stages, by Feeds, and within each line by its rows, unless numbers or steps say more.
    fn link_as_listed(&mut self, line: &'a LineSheet<'a>, has_steps: bool) -> Result<()> {
        let machines = self.machines;
        let source = |machine: usize| {
            let (row, column) = line.name_cell(&machines[machine]);
            Source { frame: line.frame, row, column, owner: None }
        };
        let mut numbered: Vec<(f64, usize)> =
            machines.iter().enumerate().filter_map(|(place, machine)| Some((machine.position?, place))).collect();
        numbered.sort_by(|one, other| one.0.total_cmp(&other.0));
        for pair in numbered.windows(2) {
            self.link(pair[0].1, pair[1].1, source(pair[1].1));
        }
        let mut last_of_line = HashMap::new();
        for (place, machine) in machines.iter().enumerate() {
            for next in line.feeds(machine, machines)?.into_iter().flatten() {
                // A line that it feeds is no one stage.
                if machines[next].line.is_none() || machine.line.is_some() {
                    self.link(place, next, source(place));
                }
            }
            let own_line = machine.line.as_deref().filter(|_| numbered.is_empty() && !has_steps);
            if let Some(before) = own_line.and_then(|name| last_of_line.insert(key(name), place)) {
                self.link(before, place, source(place));
            }
        }
        Ok(())
    }

    /// The first machine of each stage, in line order.
    fn line_order(&self) -> Result<Vec<usize>> {
        let mut waits_for: BTreeMap<usize, usize> = self.leaders.iter().map(|&leader| (leader, 0)).collect();
        self.links.keys().for_each(|(_, to)| *waits_for.entry(*to).or_default() += 1);
        let (ranks, mut order) = (self.ranks(), Vec::new());
        while !waits_for.is_empty() {
            let ready = waits_for.iter().filter(|&(_, &count)| count == 0).map(|(&leader, _)| leader);
            let next = ready.min_by_key(|&leader| ranks[leader]).ok_or_else(|| self.circle(&waits_for))?;
            waits_for.remove(&next);
            for (&(_, to), _) in self.links.range((next, 0)..(next + 1, 0)) {
                waits_for.entry(to).and_modify(|count| *count -= 1);
            }
            order.push(next);
        }
        Ok(order)
    }

    /// By machine: its turn where no link decides. That is its row. But rows that part a stage, and not to list it line
    /// by line, are in no order at all, and then the columns of times say more.
    fn ranks(&self) -> Vec<usize> {
        let runs = self.leaders.chunk_by(|one, next| one == next).count();
        let is_shuffled = runs > self.leaders.iter().collect::<BTreeSet<_>>().len() && !self.machines.has_lines();
        let columns = |of_products: bool| {
            let column = |machine| Some(self.machines.places(of_products, machine).first()?[0]);
            (0..self.machines.len()).map(column).collect::<Option<Vec<usize>>>().filter(|_| is_shuffled)
        };
        columns(true).or_else(|| columns(false)).unwrap_or_else(|| (0..self.machines.len()).collect())
    }

    /// Each stage that is `left` has a link from another. So going back along those comes round to one again.
    fn circle(&self, left: &BTreeMap<usize, usize>) -> Error {
        let into = |stage: usize| self.links.iter().find(|&(&(from, to), _)| to == stage && left.contains_key(&from));
        let (mut path, mut stage) = (Vec::<(usize, Link)>::new(), left.keys().next().copied().unwrap_or_default());
        while path.iter().all(|&(met, _)| met != stage) {
            let (&(from, _), &link) = into(stage).expect("a stage that is left waits for another");
            path.push((stage, link));
            stage = from;
        }
        let circle: Vec<Link> = path.into_iter().skip_while(|&(met, _)| met != stage).map(|(_, link)| link).collect();
        let clause = |link: &Link<'_>| {
            let [from, to] = [link.from, link.to].map(|machine| quoted(&self.machines.names[machine]));
            format!("{} has {from} before {to}", link.source.name())
        };
        let cause = format!("the stages have no one order: {}", some_of(circle.iter().rev().map(clause), 6));
        let help = "all orders must meet the stages in one order, which those of a job shop do not; correct the steps, \
                    or plan the orders that run the other way apart";
        circle.iter().find(|link| link.source.owner.is_some()).unwrap_or(&circle[0]).source.refuse(cause, help)
    }
}
