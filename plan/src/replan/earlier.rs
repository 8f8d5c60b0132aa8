//! An earlier result, carried over to the jobs that there are now.

use mombo_model::message::Result;
use mombo_model::{Error, Instance, Job, Order, Sequencing, StoredSequencing};

use super::previous::{EarlierLists, Previous};
use crate::given::rows_by_name;
use crate::stored::StoredSolution;

/// Lists are dear to carry over, so only about so many plans of a front that has them are.
const MOST_WITH_LISTS: usize = 8;

/// What a new search takes from a stored result.
#[derive(Debug, Clone)]
pub struct Earlier {
    /// The plan that was to be run, which the floor has prepared.
    pub previous: Previous,
    /// That plan and others of its front, completed, to start the search from.
    pub orders: Vec<Sequencing>,
}

impl Earlier {
    /// Jobs and machines are matched by name, or by row if the result names none. Those that are gone drop out.
    pub fn of(stored: &StoredSolution, instance: &Instance) -> Result<Self> {
        let step = if instance.shop().has_lists() { stored.front.len().div_ceil(MOST_WITH_LISTS).max(1) } else { 1 };
        let plans = stored.to_run().into_iter().chain(stored.front.iter().step_by(step).map(|point| &point.order));
        let carried = |plan| stored.previous(plan, instance).map_err(|error| error.within("one of the result's plans"));
        let all = plans.map(carried).collect::<Result<Vec<Previous>>>()?;
        let Some(previous) = all.first().filter(|previous| !previous.jobs.is_empty()).cloned() else {
            let cause = format!("this result shares no job with the instance {:?}", instance.name());
            return Err(Error::new(cause, "give an earlier result for the same jobs, under the same names"));
        };
        Ok(Self { previous, orders: all.iter().map(|plan| plan.completed(instance)).collect() })
    }
}

impl StoredSolution {
    /// One of its plans, in terms of the jobs of `instance`.
    fn previous(&self, plan: &StoredSequencing, instance: &Instance) -> Result<Previous> {
        let names = self.names(instance);
        let rows = rows_by_name(names, instance.job_names());
        let row = |job: &Job| rows[usize::from(*job)];
        let number = |job: &Job| row(job).map_or(0, |row| row as u32 + 1);
        let numbers = |list: &[Job]| list.iter().map(number).collect::<Vec<u32>>();

        let mut earlier = EarlierLists { machine_names: self.machine_names.clone(), ..EarlierLists::default() };
        let order = if plan.lists.is_empty() {
            let order = plan.checked(names.len())?.sequence().clone();
            earlier.lists = vec![numbers(&order)];
            order
        } else {
            let lists = plan.checked_lists(names.len())?;
            if earlier.machine_names.is_empty() {
                earlier.machine_names = instance.machine_names().to_vec();
            }
            earlier.lists = lists.machines.iter().map(|list| numbers(list)).collect();
            earlier.crew_list = lists.crew.iter().map(|(job, machine)| [number(job), *machine as u32 + 1]).collect();
            match plan.sequence.is_empty() {
                true => by_first_place(&lists.machines, names.len())?,
                false => plan.checked(names.len())?.sequence().clone(),
            }
        };
        let gone = order.iter().filter(|job| row(job).is_none());
        let previous = Previous {
            jobs: order.iter().filter_map(row).map(|row| row as Job).collect(),
            lists: Some(earlier),
            dropped: gone.map(|&job| names[usize::from(job)].clone()).collect(),
        };
        previous.check(instance)?;
        Ok(previous)
    }
}

/// Stands in for a missing sequence: the jobs by their places on their first machines.
fn by_first_place(lists: &[Vec<Job>], jobs: usize) -> Result<Order> {
    let mut places = vec![usize::MAX; jobs];
    for list in lists.iter().rev() {
        list.iter().enumerate().for_each(|(place, &job)| places[usize::from(job)] = place);
    }
    let mut order = Order::rows(jobs).to_vec();
    order.sort_by_key(|&job| places[usize::from(job)]);
    Order::new(order, jobs)
}
