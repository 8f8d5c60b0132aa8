//! What a plan tells the floor to do.

use serde::{Deserialize, Serialize};

use crate::{Error, Order};

/// Everything that a plan decides: which jobs each machine takes, in turn.
///
/// On a line that is one order for all machines. Figures, timetables and stored results are made from this type and not
/// from the order, so what a richer shop leaves to decide is added here, and in the walk that follows it. It does not
/// dereference to its [`Order`], since code that took the order for the whole plan would then compile.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sequencing {
    sequence: Order,
}

/// A [`Sequencing`] as a file has it, not yet checked. Its fields are keys of a result's point.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredSequencing {
    /// The jobs by their start, counted from 1.
    sequence: Vec<u32>,
}

impl Sequencing {
    /// The jobs in the sequence in which they start.
    pub fn sequence(&self) -> &Order {
        &self.sequence
    }

    /// The same as people count them, from 1.
    pub fn numbers(&self) -> impl Iterator<Item = u32> + '_ {
        self.sequence.numbers()
    }

    /// As it is written to a file.
    pub fn stored(&self) -> StoredSequencing {
        StoredSequencing { sequence: self.numbers().collect() }
    }
}

/// Every machine takes the jobs in this order.
impl From<Order> for Sequencing {
    fn from(sequence: Order) -> Self {
        Self { sequence }
    }
}

impl StoredSequencing {
    /// Checks that it is a plan for `jobs` jobs.
    pub fn checked(&self, jobs: usize) -> Result<Sequencing, Error> {
        Order::from_numbers(self.sequence.iter().map(|&job| job.into()), jobs).map(Sequencing::from)
    }
}
