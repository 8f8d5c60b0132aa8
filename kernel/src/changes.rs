//! Changeovers and setups in one table, for loops that look them up between any two jobs.

use mombo_model::{Changeovers, Family, Job, Rules};

/// The most changeovers that are laid out in one table.
pub(crate) const MOST_CHANGES: usize = 6_000_000;

/// The mean changeovers and setups of the machines that have any.
pub(crate) struct Changes<T> {
    /// Those machines, rising.
    pub(crate) machines: Vec<usize>,
    /// Each job's family, among `count`.
    families: Vec<usize>,
    count: usize,
    /// By the family before (and last, the start), the family after, and machine.
    changeovers: Vec<T>,
    /// By job and machine.
    setups: Vec<T>,
}

impl Changes<f64> {
    /// Each machine's times are multiplied by its `factor`.
    pub(crate) fn new(rules: &Rules, jobs: usize, factor: impl Fn(usize) -> f64) -> Self {
        Self::of_cells(rules, jobs, factor, Changeovers::mean)
    }

    /// With 0 for each uncertain changeover.
    pub(crate) fn fixed(rules: &Rules, jobs: usize) -> Self {
        Self::of_cells(rules, jobs, |_| 1.0, |matrix, from, to| matrix.law(from, to).fixed().unwrap_or(0.0))
    }

    fn of_cells(
        rules: &Rules,
        jobs: usize,
        factor: impl Fn(usize) -> f64,
        cell: impl Fn(&Changeovers, Family, Family) -> f64,
    ) -> Self {
        let all_jobs = || 0..jobs as Job;
        let changes = |&machine: &usize| {
            rules.stations[machine].changeovers.is_some() || all_jobs().any(|job| rules.setup_of(job, machine) > 0.0)
        };
        let machines: Vec<usize> = (0..rules.stations.len()).filter(changes).collect();
        let family = |job| if rules.has_changeovers() { usize::from(rules.family_of(job)) } else { 0 };
        let families: Vec<usize> = all_jobs().map(family).collect();
        let count = families.iter().max().map_or(1, |last| last + 1);
        let changeover = |from: usize, to: usize, machine: usize| {
            let station = &rules.stations[machine];
            let from = if from == count { station.set_for } else { Some(from as Family) };
            station.changeovers.as_ref().zip(from).map_or(0.0, |(matrix, from)| cell(matrix, from, to as Family))
        };
        let pairs = (0..=count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let (changeover, factor) = (&changeover, &factor);
        Self {
            changeovers: pairs
                .flat_map(|(from, to)| machines.iter().map(move |&t| changeover(from, to, t) * factor(t)))
                .collect(),
            setups: all_jobs()
                .flat_map(|job| machines.iter().map(move |&t| rules.setup_of(job, t) * factor(t)))
                .collect(),
            machines,
            families,
            count,
        }
    }

    /// The most numbers that the table of these rules holds.
    pub(crate) fn size(rules: &Rules) -> usize {
        let matrices = rules.stations.iter().filter_map(|station| station.changeovers.as_ref());
        matrices.map(|matrix| matrix.families().pow(2)).max().unwrap_or(1) * rules.stations.len()
    }

    /// Every time in the table.
    pub(crate) fn times(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.changeovers.iter().chain(&self.setups).copied()
    }

    /// The same table in other numbers.
    pub(crate) fn map<T>(self, convert: impl Fn(f64) -> T) -> Changes<T> {
        let all = |times: Vec<f64>| times.into_iter().map(&convert).collect();
        let Self { machines, families, count, changeovers, setups } = self;
        Changes { machines, families, count, changeovers: all(changeovers), setups: all(setups) }
    }
}

impl<T: Copy + std::ops::Add<Output = T>> Changes<T> {
    /// The row of the table for what comes after `before`.
    #[inline(always)]
    pub(crate) fn family(&self, before: Option<Job>) -> usize {
        before.map_or(self.count, |before| self.families[usize::from(before)])
    }

    /// For each row of the table, a job that it follows, if there is one.
    pub(crate) fn neighbours(&self) -> Vec<Option<Job>> {
        let mut neighbours = vec![None; self.count + 1];
        (0..).zip(&self.families).for_each(|(job, &family)| neighbours[family] = Some(job));
        neighbours
    }

    /// What each of the machines needs before `job`.
    #[inline(always)]
    pub(crate) fn between(&self, before: Option<Job>, job: Job) -> impl Iterator<Item = T> + '_ {
        let (machines, from, job) = (self.machines.len(), self.family(before), usize::from(job));
        let changeovers = &self.changeovers[(from * self.count + self.families[job]) * machines..][..machines];
        changeovers.iter().zip(&self.setups[job * machines..][..machines]).map(|(&change, &setup)| change + setup)
    }
}
