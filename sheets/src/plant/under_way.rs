//! Where the orders that are under way stand, and how they are kept there.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Instance, Job, Rules};

use super::amounts::{Amount, NOISE};
use super::cells::on;
use super::column::Column;
use super::machines::Machines;
use super::orders::Orders;
use super::{progress, routes};
use crate::Role;
use crate::status::Status;

#[derive(Default)]
pub(super) struct UnderWay {
    /// The furthest along first.
    pub(super) jobs: Vec<Job>,
    /// By operation: the sublots that have passed the machine's stage, and are still in the plant.
    pub(super) passed: BTreeMap<usize, u32>,
    /// By job: the machines that have begun on it, and so are set up for it.
    pub(super) begun: Vec<Vec<usize>>,
    /// By job: how many stages, from the first, are known to have begun on it.
    reached: Vec<usize>,
    /// By job: whether a cell names a machine that it is on.
    is_located: Vec<bool>,
    /// Where there is a choice of machines: the jobs at the head of each one's list.
    pinned: Option<Vec<Vec<Job>>>,
}

impl UnderWay {
    /// Reads the columns such as `Mix done`. `tied` has the single machines that each order's row names.
    pub(super) fn read(
        orders: &Orders<'_>,
        amounts: &[Amount],
        machines: &Machines,
        tied: &[Vec<usize>],
        rules: &mut Rules,
    ) -> Result<Self> {
        let (frame, stages) = (&orders.table.frame, machines.stages().count());
        let mut under_way = Self {
            reached: amounts.iter().map(|amount| if amount.done > 0.0 { stages } else { 0 }).collect(),
            begun: vec![Vec::new(); amounts.len()],
            is_located: tied.iter().map(|machines| !machines.is_empty()).collect(),
            ..Self::default()
        };
        for column in
            frame.columns(Role::Passed).filter(|&it| orders.basis.is_of_today() && frame.cells(it).next().is_some())
        {
            under_way.read_passed(orders, orders.own(column), amounts, machines, rules)?;
        }
        let is_marked = |job: usize| orders.planned[job].status == Status::Running;
        for job in (0..amounts.len()).filter(|&job| is_marked(job)) {
            let Some(&machine) = tied[job].iter().max() else { continue };
            // It could not run there unless a sublot had come through the stages before.
            under_way.reached[job] = under_way.reached[job].max(machines[machine].stage + 1);
            under_way.pass(job * machines.len(), machines.stage_with(machine).start, 1);
        }
        let mut jobs: Vec<usize> =
            (0..amounts.len()).filter(|&job| under_way.reached[job] > 0 || is_marked(job)).collect();
        jobs.sort_by_key(|&job| Reverse((amounts[job].done > 0.0, under_way.reached[job])));
        under_way.jobs = jobs.into_iter().map(|job| job as Job).collect();
        Ok(under_way)
    }

    fn read_passed(
        &mut self,
        orders: &Orders<'_>,
        source: Column<'_>,
        amounts: &[Amount],
        machines: &Machines,
        rules: &mut Rules,
    ) -> Result<()> {
        let named = source.machines(machines, "done")?;
        let (stage, name) = (machines.stage_with(named[0]), source.table.frame.machine_of(source.column));
        let parts = progress::parts(orders, source, amounts, &format!("done {}", on(name.unwrap_or_default())))?;
        for (job, (part, amount)) in parts.into_iter().zip(amounts).enumerate() {
            let Some(part) = part.map(progress::Part::amount).filter(|&part| part > 0.0) else { continue };
            let (order, in_plant) = (orders.planned[job], part - amount.done);
            if in_plant < -NOISE * part {
                let help = "count all of the order that has left this machine, also what has left the line";
                return Err(
                    source.refuse(order, Error::new("less has passed this machine than has left the line", help))
                );
            }
            let is_visited = stage.clone().any(|machine| rules.may_use(job as Job, machine));
            if is_visited && !routes::keep_to(rules, job as Job, &named, machines) {
                let cause = format!("{} cannot have been on this machine", quoted(orders.name(order)));
                let help = "an order takes one machine of a stage, on which it has a time; count its progress there";
                return Err(source.refuse(order, Error::new(cause, help)));
            }
            let is_all = in_plant >= amount.whole() * (1.0 - NOISE);
            let sublots = if is_all { amount.sublots } else { (in_plant / amount.full() + NOISE) as u32 };
            self.reached[job] = self.reached[job].max(machines[stage.start].stage + 1);
            self.is_located[job] |= named.len() < stage.len();
            self.pass(job * machines.len(), stage.end, sublots);
        }
        Ok(())
    }

    /// Lets so many `sublots` of a job have passed the first `machines`.
    fn pass(&mut self, first_operation: usize, machines: usize, sublots: u32) {
        for operation in (first_operation..first_operation + machines).filter(|_| sublots > 0) {
            let known = self.passed.entry(operation).or_default();
            *known = sublots.max(*known);
        }
    }

    /// On a single line none overtakes another, so they go first.
    pub(super) fn keep_at_front(&mut self) {
        if let Some(&first) = self.jobs.first() {
            self.reached[usize::from(first)] = self.reached[usize::from(first)].max(1);
        }
        self.begun = self.reached.iter().map(|&reached| (0..reached).collect()).collect();
    }

    /// With a choice of machines, each stays at the head of the lists of the machines that it is on. Behind those it
    /// takes its turn like any other.
    pub(super) fn keep_on_machines(
        &mut self,
        orders: &Orders<'_>,
        amounts: &[Amount],
        machines: &Machines,
        rules: &mut Rules,
    ) -> Result<()> {
        let mut pinned = vec![Vec::new(); machines.len()];
        for &job in &self.jobs {
            let row = usize::from(job);
            let (order, reached) = (orders.planned[row], self.reached[row]);
            let mut choices = routes::choices(orders, machines, rules, job)?;
            let is_through = |stage: &&Vec<usize>| {
                self.passed.get(&(row * machines.len() + stage[0])) >= Some(&amounts[row].sublots)
            };
            // It skips the stages that it is through, but goes on only where their machines lead.
            choices.drain(..choices[..choices.len() - 1].iter().take_while(is_through).count());
            for machine in (0..machines.len()).filter(|machine| choices.iter().all(|stage| !stage.contains(machine))) {
                routes::bar(rules, job, machine);
            }
            // One that is only marked as running is on its first machine, or next there.
            let begun = choices.iter().take_while(|stage| machines[stage[0]].stage < reached).count();
            for stage in &choices[..if reached == 0 { 1 } else { begun }] {
                if let [machine] = stage[..] {
                    if reached > 0 || pinned[machine].len() < rules.stations[machine].count as usize {
                        self.begun[row].push(machine);
                    }
                    pinned[machine].push(job);
                } else if order.status == Status::Running && !self.is_located[row] {
                    let (name, machines) = (quoted(orders.name(order)), routes::either(machines, stage));
                    let cause = format!("{name} is running, but nothing says whether on {machines}");
                    return Err(orders.refuse(order, Error::new(cause, "write its machine in a column Machine")));
                }
            }
        }
        self.pinned = Some(pinned);
        Ok(())
    }

    pub(super) fn pin(&self, instance: Instance) -> Result<Instance> {
        match &self.pinned {
            Some(lists) => instance.with_pinned_lists(lists.clone()),
            None => instance.with_first(self.jobs.clone()),
        }
    }
}
