//! The orders that a planner makes without a search.

use mombo_model::{Instance, Job, Pinned, Rules, Sequencing};

/// A rule of thumb that sorts the jobs. Ties keep the order of the rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DispatchRule {
    /// The earliest due date first.
    ByDueDate,
    /// Family by family, the one with the earliest due date first, and by due date within each.
    ByFamily,
}

impl DispatchRule {
    /// The rules that say something about a line: each needs the due dates or the families that it sorts by.
    pub fn all_for(rules: &Rules) -> impl Iterator<Item = Self> + use<> {
        [rules.has_due_dates().then_some(Self::ByDueDate), (!rules.families.is_empty()).then_some(Self::ByFamily)]
            .into_iter()
            .flatten()
    }

    /// The name of its algorithm.
    pub const fn name(self) -> &'static str {
        match self {
            Self::ByDueDate => "by-due-date",
            Self::ByFamily => "by-family",
        }
    }

    /// Its plan, behind the pinned jobs.
    pub fn order(self, instance: &Instance) -> Sequencing {
        instance.plan_of(&instance.pinned().whole(&self.sort(instance.shop().rules(), instance.pinned())))
    }

    /// Its order of the free jobs.
    pub(crate) fn sort(self, rules: &Rules, pinned: &Pinned) -> Vec<Job> {
        let row = |job: Job| pinned.free()[usize::from(job)];
        let due = |job: Job| rules.due_of(row(job)).unwrap_or(f64::INFINITY);
        let mut order: Vec<Job> = (0..pinned.free().len() as Job).collect();
        order.sort_by(|&a, &b| due(a).total_cmp(&due(b)));
        if self == Self::ByFamily {
            let mut ranks = std::collections::HashMap::new();
            for (rank, &job) in order.iter().enumerate() {
                ranks.entry(rules.family_of(row(job))).or_insert(rank);
            }
            order.sort_by_key(|&job| ranks[&rules.family_of(row(job))]);
        }
        order
    }
}
