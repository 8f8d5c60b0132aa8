//! What it would cost if a leg of the base ended later.
//!
//! With due dates, pools or stops there is no exact tail, and with chance every scenario has critical paths of its own.
//! So the cost is traced backwards from the jobs that cause it. At each leg it splits: in the share of the scenarios in
//! which the job was held up by its machines, it goes on to the jobs before it there, and else to its own earlier leg.
//! What arrives at a leg is the slope of the cost in that leg's end.

use mombo_model::Job;

use super::activities::ActivityList;
use super::operations::Operations;

/// The makespan is put down to the jobs that end within this share of it from the last, on average.
const LAST_STRETCH: f64 = 0.03;

/// What one unit of each measure's mean costs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Weights {
    pub makespan: f64,
    pub tardiness: f64,
    pub flowtime: f64,
}

/// How a job ends, on average over a block's scenarios.
#[derive(Clone, Copy, Default)]
pub(super) struct Ending {
    pub(super) completion: f64,
    pub(super) tardiness: f64,
    /// The share of the scenarios in which it is late.
    pub(super) late: f64,
}

/// The slopes of the cost in the end of an operation: by way of the next job on its machine, and of its own job's next
/// leg or the jobs that come after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Tail {
    pub(super) machine: f64,
    pub(super) job: f64,
}

#[derive(Default)]
pub(super) struct Tails {
    /// Nothing if they are out of date.
    pub(super) weights: Option<Weights>,
    pub(super) of_operations: Vec<Tail>,
    /// By job: the slope of the makespan's cost in its completion.
    pub(super) makespan: Vec<f64>,
    /// By operation: the slopes of its leg's waits for the jobs ahead of it, and of the waits for it.
    pub(super) criticality: Vec<f64>,
    /// By machine: how many activities there are from its last leg on, or more than all if it has none.
    pub(super) last_legs: Vec<usize>,
    /// The slopes that have arrived at each job and machine, on the way back.
    at_jobs: Vec<f64>,
    at_machines: Vec<f64>,
}

impl Tails {
    /// `waits` has, for the first operation of each leg, the share of the scenarios in which its machines hold it up.
    pub(super) fn trace(
        &mut self,
        operations: &Operations,
        list: &ActivityList,
        endings: &[Ending],
        waits: &[f32],
        weights: Weights,
    ) {
        let rules = operations.rules();
        self.share_out_makespan(endings, weights.makespan);
        self.weights = Some(weights);
        self.of_operations.resize(operations.count(), Tail::default());
        self.criticality.resize(operations.count(), 0.0);
        for (slopes, count) in [(&mut self.at_jobs, endings.len()), (&mut self.at_machines, rules.stations.len())] {
            slopes.clear();
            slopes.resize(count, 0.0);
        }
        self.last_legs.clear();
        self.last_legs.resize(rules.stations.len(), usize::MAX);

        for (behind, leg) in (1..).zip(list.activities.iter().rev()).filter(|(_, activity)| !activity.is_changeover()) {
            let (job, own) = (operations.job(leg.first()), leg.operations());
            let (row, machines) = (usize::from(job), &list.machines[own.clone()]);
            let mut holding_up = 0.0;
            for (tail, &machine) in self.of_operations[own.clone()].iter_mut().zip(machines) {
                *tail = Tail { machine: self.at_machines[usize::from(machine)], job: self.at_jobs[row] };
                holding_up += tail.machine;
                self.last_legs[usize::from(machine)] = self.last_legs[usize::from(machine)].min(behind);
            }
            let mut slope = self.at_jobs[row] + holding_up;
            if operations.is_last(own.end - 1) {
                slope += rules.weight_of(job) * (weights.tardiness * endings[row].late + weights.flowtime);
                slope += self.makespan[row];
            }
            let held_up = slope * f64::from(waits[own.start]);
            self.criticality[own.clone()].fill(holding_up + held_up);
            let each = held_up / machines.len() as f64;
            machines.iter().for_each(|&machine| self.at_machines[usize::from(machine)] = each);
            self.at_jobs[row] = slope - held_up;

            if operations.is_first(own.start) {
                let end = |other: Job| endings[usize::from(other)].completion;
                if let Some(&last) = rules.predecessors(job).iter().max_by(|&&a, &&b| end(a).total_cmp(&end(b))) {
                    self.at_jobs[usize::from(last)] += slope - held_up;
                }
            }
        }
    }

    fn share_out_makespan(&mut self, endings: &[Ending], weight: f64) {
        let makespan = endings.iter().map(|ending| ending.completion).fold(f64::MIN_POSITIVE, f64::max);
        let nearness = |ending: &Ending| (1.0 - (1.0 - ending.completion / makespan) / LAST_STRETCH).max(0.0);
        self.makespan.clear();
        self.makespan.extend(endings.iter().map(nearness));
        let factor = weight / self.makespan.iter().sum::<f64>().max(1.0);
        self.makespan.iter_mut().for_each(|slope| *slope *= factor);
    }
}
