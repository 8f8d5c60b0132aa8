//! A plan as three texts, which is how a journal and a CSV file hold it.

use mombo_model::{Error, Instance, Order, Sequencing, StoredSequencing};
use mombo_plan::runnable;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::checksum::Checksum;

/// The analysis never looks inside a plan, so it need not parse one. Jobs and machines count from 1.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PlanText {
    /// The jobs, between spaces.
    pub(crate) sequence: String,
    /// As the key of a result's point, in JSON: `[[1,3],[2],[2,1]]`. Empty on a single line.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) lists: String,
    /// Likewise: `[[2,2],[1,1]]`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) crew_list: String,
}

impl PlanText {
    pub(crate) fn of(plan: &Sequencing) -> Self {
        let StoredSequencing { sequence, lists, crew_list } = plan.stored();
        Self {
            sequence: sequence.iter().map(u32::to_string).collect::<Vec<_>>().join(" "),
            lists: if lists.is_empty() { String::new() } else { serde_json::json!(lists).to_string() },
            crew_list: crew_list.map_or_else(String::new, |turns| serde_json::json!(turns).to_string()),
        }
    }

    /// The plan, unless `instance` cannot run it. Lists decide all, and a sequence without them is decoded.
    pub(crate) fn plan(&self, instance: &Instance) -> Result<Sequencing, Error> {
        if !self.has_lists() {
            return runnable(instance, &Order::parse(&self.sequence, instance.shop().jobs())?.into());
        }
        let lists = parse(&self.lists, "lists", "the jobs of each machine, as in [[1,3],[2],[2,1]]")?;
        let crew_list = match self.crew_list.as_str() {
            "" => None,
            text => Some(parse(text, "crew_list", "the job and the machine of each changeover, as in [[2,2],[1,1]]")?),
        };
        let stored = StoredSequencing { sequence: Vec::new(), lists, crew_list };
        let plan = instance.plan_of_lists(stored.checked_lists(instance.shop().jobs())?)?;
        instance.check_pinned(&plan)?;
        Ok(plan)
    }

    fn has_lists(&self) -> bool {
        !self.lists.is_empty() || !self.crew_list.is_empty()
    }

    /// A single line's plan adds its sequence alone, as it did in formats 1 and 2.
    pub(crate) fn added_to(&self, sum: Checksum) -> Checksum {
        let sum = sum.line(&self.sequence);
        if self.has_lists() { sum.line(&self.lists).line(&self.crew_list) } else { sum }
    }
}

fn parse<T: DeserializeOwned>(text: &str, name: &str, form: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|_| Error::new(format!("its {name} cannot be read"), format!("write {form}")))
}
