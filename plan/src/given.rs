//! Plans that come from outside. Walking one that its shop cannot run would panic, so each passes through here.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};

use mombo_model::message::{Result, counted};
use mombo_model::{Error, Instance, Router, Sequencing, StoredSequencing};

/// `plan` as `instance` runs it, unless it cannot be run or breaks a pin.
///
/// Where there is a choice of machines and the plan is a bare order, each job in turn takes the route that finishes it
/// first.
pub fn runnable(instance: &Instance, plan: &Sequencing) -> Result<Sequencing> {
    if plan.lists().is_none() {
        instance.pinned().check(plan.sequence())?;
    }
    let plan = whole_plan(instance, plan)?;
    instance.check_pinned(&plan)?;
    Ok(plan)
}

/// The same for a plan that may break a pin, such as one that is only compared with.
pub fn whole_plan(instance: &Instance, plan: &Sequencing) -> Result<Sequencing> {
    if instance.shop().has_lists() && plan.lists().is_none() && plan.sequence().len() == instance.shop().jobs() {
        return Ok(instance.plan_of(plan.sequence()));
    }
    instance.check_runs(plan)?;
    Ok(plan.clone())
}

/// The plan that a file or a message holds, unless `instance` cannot run it. It may break a pin.
///
/// Beside lists, the sequence decides nothing and may be missing. Without them it is decoded.
pub fn plan_from_stored(instance: &Instance, stored: &StoredSequencing) -> Result<Sequencing> {
    PlanReader::new(instance).read(stored)
}

/// [`plan_from_stored`] for many plans of one instance.
pub struct PlanReader<'a> {
    instance: &'a Instance,
    /// Made once, and only if it is needed, since that may take the mean of all scenarios.
    router: OnceCell<Router>,
}

impl<'a> PlanReader<'a> {
    /// For plans of `instance`.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, router: OnceCell::new() }
    }

    /// One plan.
    pub fn read(&self, stored: &StoredSequencing) -> Result<Sequencing> {
        let (instance, shop) = (self.instance, self.instance.shop());
        if stored.lists.is_empty() {
            return whole_plan(instance, &stored.checked(shop.jobs())?);
        }
        let lists = stored.checked_lists(shop.jobs())?;
        if stored.crew_list.is_none() && lists.machines.len() == shop.machines() {
            let needed = lists.crew_work(shop.rules()).count();
            if needed > 0 {
                let cause =
                    format!("there is no \"crew_list\", and the crew has {} to make", counted(needed, "changeover"));
                return Err(Error::new(cause, "list them in turn, each as [job, machine]"));
            }
        }
        instance.check_lists(&lists)?;
        Ok(self.router.get_or_init(|| instance.router()).sequencing(lists))
    }
}

/// For each of the `earlier` names, its row among those that there are `now`. Equal names pair off in turn.
pub(crate) fn rows_by_name(earlier: &[String], now: &[String]) -> Vec<Option<usize>> {
    let mut rows: HashMap<&String, VecDeque<usize>> = HashMap::new();
    now.iter().enumerate().for_each(|(row, name)| rows.entry(name).or_default().push_back(row));
    earlier.iter().map(|name| rows.get_mut(name)?.pop_front()).collect()
}
