//! The machines and the jobs, apart from their times.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Feature, Job, Law, Rules, limits};

/// Machines with their rules, and the number of sublots of each job. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Shop {
    sublots: Arc<[u32]>,
    machines: usize,
    rules: Arc<Rules>,
    is_blocking: bool,
    has_lists: bool,
}

/// Checked rules hold no NaN.
impl Eq for Shop {}

impl Shop {
    /// The paper's shop, with one job for each entry of `sublots`: no buffers, no changeovers and no dates.
    pub fn new(sublots: Vec<u32>, machines: usize) -> Result<Self, Error> {
        limits::check_size(sublots.len(), machines, 1)?;
        for (job, &count) in sublots.iter().enumerate() {
            limits::check_sublots(count.into()).map_err(|error| error.within(format_args!("job {}", job + 1)))?;
        }
        Self { sublots: sublots.into(), machines, rules: Arc::default(), is_blocking: true, has_lists: false }
            .with_rules(Rules::default())
    }

    /// The same jobs and machines under other rules.
    #[doc(hidden)]
    pub fn with_rules(self, rules: Rules) -> Result<Self, Error> {
        let rules = rules.checked(self.jobs(), self.machines)?;
        let is_blocking = !rules.features().into_iter().any(Feature::changes_the_timetable);
        let has_lists = rules.features().into_iter().any(Feature::needs_lists);
        if has_lists {
            limits::check_listed(self.total_sublots(), rules.stages().count())?;
        } else if !is_blocking {
            limits::check_visits(self.total_sublots(), self.machines)?;
        }
        Ok(Self { rules: Arc::new(rules), is_blocking, has_lists, ..self })
    }

    /// The number of jobs.
    #[inline]
    pub fn jobs(&self) -> usize {
        self.sublots.len()
    }

    /// The number of machines.
    #[inline]
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// Jobs × machines.
    #[inline]
    pub fn operations(&self) -> usize {
        self.jobs() * self.machines
    }

    /// Each job's number of sublots.
    #[inline]
    pub fn sublots(&self) -> &[u32] {
        &self.sublots
    }

    /// The sublots of all jobs together.
    pub fn total_sublots(&self) -> u64 {
        self.sublots.iter().map(|&count| u64::from(count)).sum()
    }

    /// How many times a plan takes a sublot through a machine, whichever routes it has.
    #[doc(hidden)]
    pub fn visits(&self) -> u64 {
        let of_stage = |stage: Range<usize>| {
            let has_a_time = |job: Job| stage.clone().any(|machine| self.rules.may_use(job, machine));
            let visitors = (0..).zip(&*self.sublots).filter(|&(job, _)| has_a_time(job));
            visitors.map(|(_, &sublots)| u64::from(sublots)).sum::<u64>()
        };
        self.rules.stages().map(of_stage).sum()
    }

    /// The rules, with a station for each machine.
    #[doc(hidden)]
    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Whether sublots move as in the paper's shop, whatever their due dates.
    #[doc(hidden)]
    #[inline]
    pub fn is_blocking(&self) -> bool {
        self.is_blocking
    }

    /// Whether its plans have [lists](crate::Lists). If not, it is a single line, with one order for all machines.
    #[inline]
    pub fn has_lists(&self) -> bool {
        self.has_lists
    }

    /// Whether any changeover is drawn anew in every scenario.
    #[doc(hidden)]
    pub fn has_uncertain_changeovers(&self) -> bool {
        self.uncertain_changeovers().next().is_some()
    }

    /// How many are.
    #[doc(hidden)]
    pub fn uncertain_changeover_count(&self) -> usize {
        let matrices = self.rules.stations.iter().filter_map(|station| station.changeovers.as_ref());
        matrices.map(|matrix| matrix.uncertain().len()).sum()
    }

    /// The machine, cell and law of each changeover that is drawn anew in every scenario.
    pub(crate) fn uncertain_changeovers(&self) -> impl Iterator<Item = (usize, usize, &Law)> {
        self.rules.stations.iter().enumerate().flat_map(|(machine, station)| {
            let cells = station.changeovers.iter().flat_map(|matrix| matrix.uncertain());
            cells.map(move |(cell, law)| (machine, *cell, law))
        })
    }
}
