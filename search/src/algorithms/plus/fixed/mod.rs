//! The search on one scenario of a shop with a choice of machines, for the makespan.
//!
//! There is no trade-off, and so no flock. A **round** anneals the order of whole jobs, many moves at a time. In a
//! hybrid shop it then moves single operations. `docs/mombo-plus.md` explains it under "Fixed times".

mod exchanging;
mod ordering;
mod paths;
mod phase;
mod refining;

use mombo_kernel::{Direction, FixedLayout, FixedShop};
use mombo_model::Stream;
use rand::RngExt;

use self::exchanging::Exchanging;
use self::ordering::Ordering;
use self::phase::{Course, Phase, Runner};
use self::refining::Refining;
use super::ingredients::Ingredients;
use crate::annealing::Heat;
use crate::context::SearchContext;

/// On lines. The steps are for each job cubed.
const EXCHANGING: Course = Course { heat: Heat { hot: 0.15, cold: 0.048 }, part: 0.88, steps: 10.0 };
const BALANCING: Course = Course { heat: Heat { hot: 0.048, cold: 0.015 }, part: 1.0, steps: 1.0 };

/// In hybrid shops. The steps are for each job squared, and the last's for each operation.
const TRYING: Course = Course { heat: Heat { hot: 0.14, cold: 0.04 }, part: 0.08, steps: 2.0 };
const ORDERING: Course = Course { heat: Heat { hot: 0.14, cold: 0.03 }, part: 0.42, steps: 10.0 };
const REFINING: Course = Course { heat: Heat { hot: 0.006, cold: 0.0004 }, part: 1.0, steps: 150.0 };

/// No one course suits all shops. So rounds after the first draw factors of up to these, for heats and reaches, and for
/// the steps in a hybrid shop.
const MOST_VARIED: f64 = 2.5;
const MOST_SHORTENED: f64 = 30.0;

/// Searches until the budget ends.
pub(super) async fn search_fixed(context: &mut SearchContext, shop: &FixedShop, with: Ingredients) {
    match shop.layout() {
        FixedLayout::Lines(lines) => search_lines(context, shop, lines).await,
        FixedLayout::Hybrid => search_hybrid(context, shop, with).await,
    }
}

async fn search_lines(context: &mut SearchContext, shop: &FixedShop, lines: &[Vec<usize>]) {
    let (runner, cubed) = (Runner::new(shop), context.jobs().pow(3) as f64);
    // The decoder's plan has one order on each line, which a plan from outside need not have.
    let start = context.price(context.archive().members()[0].order.to_vec()).await;
    let plan = context.problem.publish(&start).order;
    let orders = lines.iter().map(|line| plan.list(line[0]).to_vec()).collect();
    let mut exchanging = Exchanging::new(shop, lines, orders, start.values.first);
    let (mut hotter, mut nearer) = (1.0, 1.0);
    loop {
        exchanging.explore(nearer);
        runner.cool(context, &mut exchanging, EXCHANGING.heated(hotter), cubed).await;
        exchanging.balance();
        runner.cool(context, &mut exchanging, BALANCING, cubed).await;
        [hotter, nearer] = [MOST_VARIED; 2].map(|most| draw_factor(most, &mut context.rng));
    }
}

async fn search_hybrid(context: &mut SearchContext, shop: &FixedShop, with: Ingredients) {
    let (runner, jobs) = (Runner::new(shop), context.jobs() as f64);
    let mut order = context.archive().members()[0].order.to_vec();
    let mut orderings = vec![Ordering::new(shop, Direction::Forwards, order.clone())];
    if shop.shop().rules().release.is_empty() {
        order.reverse();
        orderings.push(Ordering::new(shop, Direction::Mirrored, order));
    }
    let (mut cooler, mut shorter) = (1.0, 1.0);
    loop {
        let (squared, operations) = (jobs * jobs / shorter, jobs * shop.stages().len() as f64 / shorter);
        // A queue that is served as it comes makes a good start and a careless end, so one direction often suits a
        // shop far better than the other.
        for ordering in &mut orderings {
            ordering.restart();
            runner.cool(context, ordering, TRYING, squared).await;
        }
        let ordering = orderings.iter_mut().min_by(|a, b| a.least_cost().total_cmp(&b.least_cost()));
        let ordering = ordering.expect("there is one that goes forwards");
        runner.cool(context, ordering, ORDERING.heated(1.0 / cooler), squared).await;
        if with.refining {
            let mut refining = Refining::new(shop, ordering.best());
            runner.cool(context, &mut refining, REFINING.heated(1.0 / cooler), operations).await;
        }
        [cooler, shorter] = [MOST_VARIED, MOST_SHORTENED].map(|most| draw_factor(most, &mut context.rng));
    }
}

/// From 1 to `most`, with every doubling as likely as the next.
fn draw_factor(most: f64, rng: &mut Stream) -> f64 {
    libm::pow(most, rng.random())
}
