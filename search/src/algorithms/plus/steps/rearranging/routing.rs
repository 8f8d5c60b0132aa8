//! The cheapest route of a job, by any cost of its operations' machines.

use mombo_kernel::Operations;
use mombo_model::Job;

/// Scratch space.
#[derive(Default)]
pub(super) struct Routing {
    /// For each operation and choice in turn: the least cost of a route up to it, and the entry that comes before.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    machine: u16,
    cost: f64,
    before: usize,
}

impl Routing {
    /// Overwrites `route`. `cost` is asked about each operation that has a choice, counted within the job, and machine.
    ///
    /// It is a shortest path through the stages. Every choice lies on some route, so there always is one.
    pub(super) fn cheapest(
        &mut self,
        operations: &Operations,
        job: Job,
        route: &mut [u16],
        mut cost: impl FnMut(usize, u16) -> f64,
    ) {
        self.entries.clear();
        let mut stage = 0..0;
        for (step, operation) in operations.of(job).enumerate() {
            let choices = operations.choices(operation);
            for &machine in choices {
                let feeds = |entry: &Entry| operations.rules().feeds(entry.machine.into(), machine.into());
                let before = self.least(stage.clone().filter(|&entry| feeds(&self.entries[entry])));
                let own = if choices.len() > 1 { cost(step, machine) } else { 0.0 };
                let so_far = before.map_or(0.0, |before| self.entries[before].cost);
                self.entries.push(Entry { machine, cost: so_far + own, before: before.unwrap_or(0) });
            }
            stage = stage.end..self.entries.len();
        }
        let mut entry = self.least(stage).expect("a job has an operation");
        for machine in route.iter_mut().rev() {
            (*machine, entry) = (self.entries[entry].machine, self.entries[entry].before);
        }
    }

    fn least(&self, entries: impl Iterator<Item = usize>) -> Option<usize> {
        entries.reduce(|best, entry| if self.entries[entry].cost < self.entries[best].cost { entry } else { best })
    }
}
