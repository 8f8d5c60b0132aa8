//! What a plan tells the floor to do.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Error, Job, Lists, Order, limits};

/// Everything that a plan decides: which jobs each machine takes, in turn.
///
/// On a single line that is one order for all machines. A shop with a choice of machines has [`Lists`], and the order
/// only says how the jobs start. It does not dereference to its [`Order`], since code that took the order for the whole
/// plan would then compile.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Sequencing {
    sequence: Order,
    lists: Option<Arc<Lists>>,
}

/// A [`Sequencing`] as a file or a message has it, not yet checked. Its fields are keys of a result's point, and its
/// jobs and machines count from 1.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct StoredSequencing {
    /// The jobs by their start.
    pub sequence: Vec<u32>,
    /// Each machine's jobs. Empty on a single line.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lists: Vec<Vec<u32>>,
    /// The job and the machine of each changeover that needs the crew. A plan with lists has it, though it be empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crew_list: Option<Vec<[u32; 2]>>,
}

impl Sequencing {
    pub(crate) fn with_lists(sequence: Order, lists: Lists) -> Self {
        Self { sequence, lists: Some(Arc::new(lists)) }
    }

    /// The jobs in the sequence in which they start.
    pub fn sequence(&self) -> &Order {
        &self.sequence
    }

    /// The same as people count them, from 1.
    pub fn numbers(&self) -> impl Iterator<Item = u32> + '_ {
        self.sequence.numbers()
    }

    /// The lists, unless the shop is a single line.
    pub fn lists(&self) -> Option<&Lists> {
        self.lists.as_deref()
    }

    /// The jobs that one machine takes, in turn.
    pub fn list(&self, machine: usize) -> &[Job] {
        self.lists().map_or(&self.sequence, |lists| &lists.machines[machine])
    }

    /// As it is written to a file.
    pub fn stored(&self) -> StoredSequencing {
        let number = |job: Job| u32::from(job) + 1;
        let machines = self.lists().iter().flat_map(|lists| &lists.machines).collect::<Vec<_>>();
        let crew = |lists: &Lists| lists.crew.iter().map(|&(job, machine)| [number(job), machine as u32 + 1]).collect();
        StoredSequencing {
            sequence: self.numbers().collect(),
            lists: machines.iter().map(|list| list.iter().copied().map(number).collect()).collect(),
            crew_list: self.lists().map(crew),
        }
    }
}

/// Every machine takes the jobs in this order. That is a plan for a single line alone: for any shop, see
/// [`Instance::plan_of`](crate::Instance::plan_of).
impl From<Order> for Sequencing {
    fn from(sequence: Order) -> Self {
        Self { sequence, lists: None }
    }
}

impl StoredSequencing {
    /// Checks that it names only a shop's `jobs` jobs. Whether that shop can run it is for
    /// [`Instance::check`](crate::Instance::check) to say.
    pub fn checked(&self, jobs: usize) -> Result<Sequencing, Error> {
        let sequence = Order::from_numbers(self.sequence.iter().map(|&job| job.into()), jobs)?;
        if self.lists.is_empty() {
            return Ok(sequence.into());
        }
        Ok(Sequencing::with_lists(sequence, self.checked_lists(jobs)?))
    }

    /// The same for its lists alone.
    pub fn checked_lists(&self, jobs: usize) -> Result<Lists, Error> {
        let index = |number: u32, count: usize, what: &str| match number as usize {
            number if (1..=count).contains(&number) => Ok(number - 1),
            _ => Err(Error::new(format!("there is no {what} {number}"), format!("count {what}s from 1 to {count}"))),
        };
        limits::check_size(jobs, self.lists.len(), 1)?;
        let mut machines = Vec::new();
        for (machine, list) in (1..).zip(&self.lists) {
            let list = list.iter().map(|&number| Ok(index(number, jobs, "job")? as Job)).collect::<Result<_, Error>>();
            machines.push(list.map_err(|error| error.within(format_args!("the list of machine {machine}")))?);
        }
        let changeover = |&[job, machine]: &[u32; 2]| {
            Ok((index(job, jobs, "job")? as Job, index(machine, machines.len(), "machine")?))
        };
        let crew = self.crew_list.iter().flatten().map(changeover).collect::<Result<_, Error>>();
        Ok(Lists { crew: crew.map_err(|error| error.within("the crew's list"))?, machines })
    }
}
