//! Looks that leave nothing out: every slot of a job, and every order of a few jobs.

use mombo_model::Job;
use rand::RngExt;

use crate::context::SearchContext;
use crate::moves::lift;

/// Up to so many jobs, every order is tried at once: there are at most 5,040.
pub(super) const FEW_JOBS: usize = 7;
/// Up to so many, there are at most 362,880. They are tried after one cooling, in case the budget does not reach.
pub(super) const COUNTABLE_JOBS: usize = 9;

/// Weighted sums reach only the front's convex hull. Trying a job of a member in every slot finds the points between.
pub(super) async fn fill_in(context: &mut SearchContext) {
    let (members, jobs) = (context.archive().members().len(), context.jobs());
    let (member, job) = (context.rng.random_range(0..members), context.rng.random_range(0..jobs));
    let mut rest = context.archive().members()[member].order.to_vec();
    lift(&mut rest, job as Job);
    context.all_slots(&rest, job as Job, &mut Vec::new()).await;
}

/// Makes the front the true one: the last job goes into every slot of every order of the others.
pub(super) async fn try_every_order(context: &mut SearchContext) {
    let (last, mut prices) = (context.jobs() - 1, Vec::new());
    for number in 0..(1..=last).product::<usize>() {
        context.all_slots(&nth_order(number, last), last as Job, &mut prices).await;
    }
    context.note_all_priced();
}

/// One of the orders of so many jobs. The digits of its `number`, in the factorial base, are the jobs' slots.
pub(super) fn nth_order(mut number: usize, jobs: usize) -> Vec<Job> {
    let mut order = Vec::with_capacity(jobs);
    for job in 0..jobs {
        order.insert(number % (job + 1), job as Job);
        number /= job + 1;
    }
    order
}
