//! What a file says for the people who read the plan. None of it changes a time, so none of it is in the hash.

use serde::{Deserialize, Serialize};

use crate::{Error, Shop};

/// The clock and the sheet's other columns, on their way to the outputs.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Labels {
    /// What the clock shows at time 0: `2027-03-01 06:00:00`, or `06:00:00`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// The plant's time zone, such as `Europe/Berlin`. Without one, the clock is never put forward or back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
    /// Each further column of the jobs: its heading, and a text for each job.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<(String, Vec<String>)>,
    /// When shifts begin in the first week, and by the clock in every week: the machine from 0 or `None` for all, and the time.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shift_starts: Vec<(Option<usize>, f64)>,
    /// What each stage is called, if they have names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stages: Vec<String>,
    /// What the crew is called.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crew: Option<String>,
}

impl Labels {
    pub(crate) fn check(&self, shop: &Shop) -> Result<(), Error> {
        if let Some((heading, cells)) = self.columns.iter().find(|(_, cells)| cells.len() != shop.jobs()) {
            let cause = format!("the column {heading:?} has {} cells for {} jobs", cells.len(), shop.jobs());
            return Err(Error::new(cause, "give it one for each job"));
        }
        let stages = shop.rules().stages().count();
        if !self.stages.is_empty() && self.stages.len() != stages {
            let cause = format!("there are {} names for {stages} stages", self.stages.len());
            return Err(Error::new(cause, "name every stage, or none"));
        }
        if self.shift_starts.iter().any(|&(machine, _)| machine >= Some(shop.machines())) {
            return Err(Error::new("a shift is for a machine that the line lacks", "count machines from 0 here"));
        }
        self.shift_starts.iter().try_for_each(|&(_, time)| crate::limits::check_time(time))
    }
}
