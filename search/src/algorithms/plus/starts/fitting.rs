//! The start on the paper's shop: profile fitting (McCormick et al. 1989) in a beam, which learns what each job is worth.
//!
//! Fitting appends the job that wastes least time. It uses up the easy jobs, and ends with the awkward ones. So each job
//! earns a credit for being placed, which rises while the job keeps coming late.

use mombo_kernel::{Fitting, Guide, Node};
use mombo_model::Job;

use super::beam::Beam;
use crate::algorithms::plus::ingredients::Ingredients;
use crate::algorithms::starts::fit_profile;
use crate::context::SearchContext;

/// The beam's share of the budget. On random times it only gives a start; on one scenario it is a search of its own.
const SHARE: f64 = 0.02;
const ONE_SCENARIO_SHARE: f64 = 0.4;
/// Each pass is this much wider than the last. The first few all have width 1.
const GROWTH: f64 = 1.3;
const FIRST_WIDTH: f64 = 0.2;
/// The change in a credit after a pass, as a share of the usual spread of waste.
const FIRST_RATE: f64 = 0.25;
const RATE_DECAY: f64 = 0.92;
const LEAST_RATE: f64 = 0.01;
/// For its first credit, a job is tried at up to so many points of an order, of which the best one in so many count.
const TRIED_POINTS: usize = 64;
const BEST_ONE_IN: usize = 8;

/// Makes ever wider passes, until the next one would overrun the beam's share. Each result is priced.
pub(crate) async fn fit_profiles(context: &mut SearchContext, with: Ingredients) {
    if !with.beam {
        let order = fit_profile(context).await;
        context.price(order).await;
        return;
    }
    let share = if context.problem.packed.scenarios() == 1 { ONE_SCENARIO_SHARE } else { SHARE };
    let (jobs, mut fitting) = (context.jobs(), context.problem.fitting());
    let mut beam = Beam::new(context, jobs, &(0..jobs as Job).collect::<Vec<_>>());
    let widest = beam.widest(&fitting);
    let places = pass(context, &mut beam, &mut fitting, 1).await;
    let (mut credits, spread) = first_credits(context, &beam, &mut fitting, &places).await;
    let (mut width, mut rate, mut last_pass) = (FIRST_WIDTH, FIRST_RATE, 0.0);
    while context.spent() + GROWTH * last_pass < share && beam.was_pruned {
        let start = context.spent();
        fitting.credit(&credits);
        width = (width * GROWTH).min(widest);
        let places = pass(context, &mut beam, &mut fitting, (width as usize).max(1)).await;
        for (position, &place) in places.iter().enumerate() {
            credits[usize::from(place)] += rate * spread * (position as f64 / jobs as f64 - 0.5);
        }
        rate = (rate * RATE_DECAY).max(LEAST_RATE);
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
    for stretch in places.chunks(jobs.div_ceil(TRIED_POINTS)) {
        stretch.iter().for_each(|&place| fitting.append(&mut profile, place.into()));
        let node = Node { numbers: &profile, open: &beam.all_open, cost: 0, last: None, placed: 0 };
        fitting.children(node, i32::MAX, &mut found);
        found.drain(..).for_each(|(step, waste)| wastes[usize::from(step.job)].push(waste));
        context.count_partial(jobs, jobs * (profile.len() / 8 + 20)).await;
    }
    wastes.iter_mut().for_each(|wastes| wastes.sort_unstable());
    let mean = |wastes: &[i32]| f64::from(wastes.iter().sum::<i32>()) / wastes.len() as f64;
    let credits = wastes.iter().map(|wastes| mean(&wastes[..wastes.len().div_ceil(BEST_ONE_IN)])).collect();
    let spreads: Vec<i32> = wastes.iter().map(|wastes| wastes[wastes.len() / 2] - wastes[0]).collect();
    (credits, mean(&spreads))
}
