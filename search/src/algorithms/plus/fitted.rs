//! The beam on the paper's shop: profile fitting that keeps many partial orders, and learns what each job is worth.
//!
//! Greedy fitting uses up the easy jobs and ends with the awkward ones. So each job earns a credit for being placed,
//! which rises while the job keeps coming late.

use mombo_kernel::{Fitting, Guide, Node};
use mombo_model::Job;

use super::beam::{Allowance, Beam};
use crate::context::SearchContext;

/// Each pass is this much wider than the last. The first few all have width 1.
const GROWTH: f64 = 1.3;
const FIRST_WIDTH: f64 = 0.2;
/// The change in a credit after a pass, as a share of the usual spread of waste: at first, its decay, and at least.
const LEARNING: (f64, f64, f64) = (0.25, 0.92, 0.01);

/// Makes ever wider passes until the next one would overrun the allowance. Each result is priced.
pub(super) async fn widen(context: &mut SearchContext, Allowance { share, bytes }: Allowance) {
    let (jobs, mut fitting) = (context.jobs(), context.problem.fitting());
    let mut beam = Beam::new(context, jobs, &(0..jobs as Job).collect::<Vec<_>>());
    let widest = beam.widest(&fitting, bytes);
    let places = pass(context, &mut beam, &mut fitting, 1).await;
    let (mut credits, spread) = first_credits(context, &beam, &mut fitting, &places).await;
    let (mut width, mut rate, mut last_pass) = (FIRST_WIDTH, LEARNING.0, 0.0);
    while context.spent() + GROWTH * last_pass < share && beam.was_pruned {
        let start = context.spent();
        fitting.credit(&credits);
        width = (width * GROWTH).min(widest as f64);
        let places = pass(context, &mut beam, &mut fitting, (width as usize).max(1)).await;
        for (position, &place) in places.iter().enumerate() {
            credits[usize::from(place)] += rate * spread * (position as f64 / jobs as f64 - 0.5);
        }
        rate = (rate * LEARNING.1).max(LEARNING.2);
        last_pass = context.spent() - start;
    }
}

/// Prices the best order of one pass, and gives its jobs' places in the fitting.
async fn pass(context: &mut SearchContext, beam: &mut Beam, fitting: &mut Fitting, width: usize) -> Vec<Job> {
    let places = beam.pass(context, fitting, width).await.expect("fitting rules no order out");
    context.price(places.iter().map(|&place| fitting.jobs()[usize::from(place)]).collect()).await;
    places
}

/// Tries every job at points along one order. A job's first credit is its waste where it fits well, and the
/// spread is how much more jobs usually waste than that.
async fn first_credits(
    context: &mut SearchContext,
    beam: &Beam,
    fitting: &mut Fitting,
    places: &[Job],
) -> (Vec<f64>, f64) {
    let (jobs, mut profile) = (places.len(), fitting.root().0);
    let (mut wastes, mut found) = (vec![Vec::new(); jobs], Vec::new());
    for stretch in places.chunks(jobs.div_ceil(64)) {
        stretch.iter().for_each(|&place| fitting.append(&mut profile, place.into()));
        let node = Node { numbers: &profile, open: &beam.all_open, cost: 0, last: None, placed: 0 };
        fitting.children(node, i32::MAX, &mut found);
        found.drain(..).for_each(|(step, waste)| wastes[usize::from(step.job)].push(waste));
        context.count_partial(jobs, jobs * (profile.len() / 8 + 20)).await;
    }
    wastes.iter_mut().for_each(|wastes| wastes.sort_unstable());
    let mean = |wastes: &[i32]| f64::from(wastes.iter().sum::<i32>()) / wastes.len() as f64;
    let credits = wastes.iter().map(|wastes| mean(&wastes[..wastes.len().div_ceil(8)])).collect();
    let spreads: Vec<i32> = wastes.iter().map(|wastes| wastes[wastes.len() / 2] - wastes[0]).collect();
    (credits, mean(&spreads))
}
