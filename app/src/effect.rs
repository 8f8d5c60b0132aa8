//! What a change to the shop has done to her plan. The two plans may have other jobs, so they are compared by names.

use std::collections::BTreeMap;

use mombo_model::printable;
use mombo_notation::Clock;
use mombo_plan::{Risk, Solution};
use mombo_present::{Sentences, listed};
use serde::{Deserialize, Serialize};

/// A sentence names so many jobs.
const NAMED_JOBS: usize = 6;

/// How a plan stood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Standing {
    /// The value of each key figure, by its title.
    figures: BTreeMap<String, String>,
    /// The [`Risk`] of each job that had any.
    risks: BTreeMap<String, u8>,
}

impl Standing {
    pub(crate) fn of(solution: &Solution, clock: &Clock) -> Self {
        let figures = Sentences::new(solution, clock).key_figures().into_iter();
        Self {
            figures: figures.map(|figure| (figure.title, figure.value)).collect(),
            risks: risks(solution).filter(|&(_, risk)| risk > 0).map(|(name, risk)| (name.clone(), risk)).collect(),
        }
    }

    /// What the figure with this title was.
    pub(crate) fn figure(&self, title: &str) -> Option<String> {
        self.figures.get(title).cloned()
    }

    /// A sentence for each risk that jobs have come to since: `Now late: A and B.`
    pub(crate) fn changed_risks(&self, now: &Solution) -> Vec<String> {
        let sentence = |(risk, lead): (Risk, &str)| {
            let has_come =
                |&(name, own): &(&String, u8)| own == risk as u8 && own != *self.risks.get(name).unwrap_or(&0);
            let names: Vec<String> = risks(now).filter(has_come).map(|(name, _)| printable(name)).collect();
            (!names.is_empty()).then(|| format!("{lead}: {}.", listed(names, NAMED_JOBS)))
        };
        let leads = [(Risk::Late, "Now late"), (Risk::AtRisk, "Now at risk"), (Risk::Safe, "Now on time")];
        leads.into_iter().filter_map(sentence).collect()
    }
}

fn risks(solution: &Solution) -> impl Iterator<Item = (&String, u8)> {
    let names = solution.instance.job_names();
    solution.jobs.iter().map(move |outlook| (&names[usize::from(outlook.job)], Risk::of(outlook.on_time) as u8))
}
