//! An earlier plan, carried over to the jobs that there are now.

use std::collections::HashMap;

use mombo_model::{Error, Instance, Job, Order, StoredSequencing};

use crate::questions::Previous;
use crate::stored::StoredSolution;

/// What a new search takes from a stored result.
#[derive(Debug, Clone)]
pub struct Earlier {
    /// The order that was to be run, which the floor has prepared.
    pub previous: Previous,
    /// That order and the rest of its front, completed, to start the search from.
    pub orders: Vec<Order>,
}

impl Earlier {
    /// Jobs are matched by name, or by row if the result names none. Those that are gone drop out.
    pub fn of(stored: &StoredSolution, instance: &Instance) -> Result<Self, Error> {
        let names = if stored.job_names.is_empty() { instance.job_names() } else { &stored.job_names };
        let rows: HashMap<&String, Job> = instance.job_names().iter().zip(0..).collect();
        let carried = |stored: &StoredSequencing| {
            let order = stored.checked(names.len()).map_err(|error| error.within("one of the result's sequences"))?;
            let names = || order.sequence().iter().map(|&job| &names[usize::from(job)]);
            let jobs = names().filter_map(|name| rows.get(name).copied()).collect();
            Ok(Previous { jobs, dropped: names().filter(|name| !rows.contains_key(name)).cloned().collect() })
        };
        let sequences = stored.to_run().into_iter().chain(stored.front.iter().map(|point| &point.order));
        let all = sequences.map(carried).collect::<Result<Vec<Previous>, Error>>()?;
        let Some(previous) = all.first().filter(|previous| !previous.jobs.is_empty()).cloned() else {
            let cause = format!("this result shares no job with the instance {:?}", instance.name());
            return Err(Error::new(cause, "give an earlier result for the same jobs, under the same names"));
        };
        Ok(Self { previous, orders: all.iter().map(|order| order.completed(instance)).collect() })
    }
}
