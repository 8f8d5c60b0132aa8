//! A plan as its machines see it: each one's jobs in turn, with where they come from and go to.

use std::collections::HashMap;

use mombo_model::{Job, Passage, Sample, Sequencing, passages};

/// One entry of a machine's list: a job there, with all its sublots.
#[derive(Clone, Copy)]
pub struct Operation {
    /// The job.
    pub job: Job,
    /// Its place among all jobs by their start, from 0.
    pub position: usize,
    /// Its place in the machine's list, from 0.
    pub turn: usize,
    /// The job before it in that list.
    pub previous: Option<Job>,
    /// The machine that it comes from, unless this is its first.
    pub from: Option<usize>,
    /// The machine that it goes to, unless this is its last.
    pub to: Option<usize>,
    /// The machine, and the times.
    pub passage: Passage,
}

/// Every operation of `plan` in the first scenario of `times`. Each machine's come in the order of its list.
pub fn operations<'a>(times: &'a Sample, plan: &'a Sequencing) -> Box<dyn Iterator<Item = Operation> + 'a> {
    let by_job = passages(times, plan).enumerate().flat_map(|(position, route)| {
        let (job, previous) = (plan.sequence()[position], position.checked_sub(1).map(|at| plan.sequence()[at]));
        (0..route.len()).map(move |step| {
            let [from, to] = [step.checked_sub(1), Some(step + 1)].map(|step| Some(route.get(step?)?.machine));
            Operation { job, position, turn: position, previous, from, to, passage: route[step] }
        })
    });
    // On a single line the sequence is every machine's list. There may be millions of operations, which are not held.
    let Some(lists) = plan.lists() else { return Box::new(by_job) };
    let mut all: Vec<Operation> = by_job.collect();
    all.sort_by_key(|operation| operation.passage.machine);
    let mut turns = vec![0; plan.sequence().len()];
    for own in all.chunk_by_mut(|a, b| a.passage.machine == b.passage.machine) {
        let list = &lists.machines[own[0].passage.machine];
        list.iter().enumerate().for_each(|(turn, &job)| turns[usize::from(job)] = turn);
        for operation in own.iter_mut() {
            operation.turn = turns[usize::from(operation.job)];
            operation.previous = operation.turn.checked_sub(1).map(|turn| list[turn]);
        }
        own.sort_by_key(|operation| operation.turn);
    }
    Box::new(all.into_iter())
}

/// The operations whose changeovers the crew makes, in the order of its list. `all` are those of `plan`.
pub(crate) fn crew_operations<'a>(plan: &Sequencing, all: &'a [Operation]) -> Vec<&'a Operation> {
    let crewed = all.iter().filter(|own| own.passage.crew_member.is_some());
    let crewed: HashMap<_, _> = crewed.map(|own| ((own.job, own.passage.machine), own)).collect();
    plan.lists().iter().flat_map(|lists| &lists.crew).filter_map(|key| crewed.get(key).copied()).collect()
}
