//! What a planner asks of a plan.

use mombo_model::{Error, Instance, Order, option};

/// The order to compare with, and the deadline.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Questions {
    /// The order in use today; by default, that of the rows. It is kept unless another is clearly better.
    pub current: Option<Order>,
    /// The time allowed from the start, in the instance's unit.
    pub deadline: Option<f64>,
}

impl Questions {
    /// Refuses questions that make no sense for `instance`.
    pub fn check(&self, instance: &Instance) -> Result<(), Error> {
        if let Some(current) = &self.current {
            instance.pinned().check(current).map_err(|error| Error::from(error).at(option("current")))?;
        }
        match self.deadline {
            None | Some(f64::MIN_POSITIVE..=f64::MAX) => Ok(()),
            Some(time) => {
                Err(Error::new(format!("{time} is not after the start"), "give a later one").at(option("deadline")))
            }
        }
    }
}

/// A deadline, and the order that suits it best.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Deadline {
    /// The time allowed from the start.
    pub time: f64,
    /// The place in the front of the order that met it most often on the choosing sample.
    pub best: usize,
}
