//! mombo-plus: a flock of annealers, each with its own trade-off, that share along the V.
//!
//! It picks its search from the line: `step` on the paper's shop, `single` on one scenario of it, and else
//! `on_means` and then `general`.
//!
//! `docs/mombo-plus.md` gives the method in full, and `docs/benchmarks.md` what each ingredient adds.

mod beam;
mod block_lengths;
mod cooling;
mod exhaustive;
mod fitted;
mod flock;
mod general;
mod greedy;
mod ingredients;
mod on_means;
mod screening;
mod single;
mod step;
mod widening;

use mombo_kernel::EngineKind;
use mombo_model::Job;

use self::beam::Allowance;
use self::cooling::Cooling;
use self::exhaustive::{COUNTABLE_JOBS, fill_in, try_every_order};
use self::flock::Flock;
use self::ingredients::Ingredients;
use self::step::Stepper;
use crate::algorithms::entry::Entry;
use crate::algorithms::{dispatching, starts};
use crate::context::SearchContext;
use crate::moves::shuffled;
use crate::settings::Domain::Choice;
use crate::settings::Setting;

pub(super) const PLUS: Entry = Entry {
    name: "mombo-plus",
    about: "our own search: a beam start, and a flock of annealers",
    settings: &[Setting {
        key: "without",
        default: "nothing",
        domain: Choice(&[
            "nothing", "beam", "sharing", "guessing", "skimming", "blocks", "outline", "adapting", "horizon",
        ]),
        about: "an ingredient to leave out, to measure what it adds",
    }],
    run: |context, settings| Box::pin(search(context, Ingredients::of(settings))),
};

/// On random times the beam only gives a start; on one scenario it is a search of its own.
const BEAM: Allowance = Allowance { share: 0.02, bytes: 8 << 20 };
const SINGLE_BEAM: Allowance = Allowance { share: 0.4, bytes: 64 << 20 };
/// A bird's temperature at the start and at the end of a cooling, as a share of its usual gap between slots.
const HEAT: (f64, f64) = (0.16, 0.04);
/// Turns grow by so many steps a tour, so that on a long order even a short budget reaches every bird.
const FIRST_TURN: usize = 50;
/// Until this far into a cooling, islands keep to their own valleys.
const ADOPTING_FROM: f64 = 0.6;

async fn search(context: &mut SearchContext, with: Ingredients) {
    // An answer at once, and never one that is worse than the order of the rows.
    context.price((0..context.jobs() as Job).collect()).await;
    for order in dispatching::starts(&context.problem) {
        context.price(order).await;
    }
    if context.problem.packed.engine() != EngineKind::Blocking {
        return general::anneal(context, with).await;
    }
    let is_single = context.problem.packed.scenarios() == 1;
    if with.beam {
        fitted::widen(context, if is_single { SINGLE_BEAM } else { BEAM }).await;
    } else {
        let fitted = starts::fit_profile(context).await;
        context.price(fitted).await;
    }
    if is_single && context.jobs() <= COUNTABLE_JOBS {
        return try_every_order(context).await;
    }
    if is_single { single::anneal(context, with).await } else { fly(context, with).await }
}

async fn fly(context: &mut SearchContext, with: Ingredients) {
    let (mut flock, mut stepper) = (Flock::new(context), Stepper::new(context, with));
    for count in 1u64.. {
        let mut cooling = Cooling::begin(context, 1.0, (context.jobs() * context.jobs()) as u64);
        while cooling.next(context) {
            tour(context, &mut flock, &mut stepper, &mut cooling, with).await;
        }
        if context.jobs() <= COUNTABLE_JOBS {
            return try_every_order(context).await;
        }
        // Only a long budget has several coolings. They take turns to start afresh and to work on the front.
        if count % 2 == 1 {
            let order = shuffled(context.jobs(), &mut context.rng);
            flock.gather_at(&context.price(order).await);
        } else {
            flock.return_to(context.archive());
        }
    }
}

/// Each bird in turn looks at its neighbours in the V, and then anneals for about one step for each job.
async fn tour(
    context: &mut SearchContext,
    flock: &mut Flock,
    stepper: &mut Stepper,
    cooling: &mut Cooling,
    with: Ingredients,
) {
    if cooling.progress(context) > ADOPTING_FROM {
        flock.adopt(&context.arrivals(), context.archive());
    }
    let steps = context.jobs().min(FIRST_TURN * cooling.rounds() as usize);
    for place in 0..Flock::SIZE {
        if with.sharing {
            flock.share(place);
        }
        let weighted = flock.weighted(place);
        let heat = cooling.cool(context, HEAT);
        let effort = if with.adapting { weighted.effort() } else { 1.0 };
        for _ in 0..(effort * steps as f64).ceil() as usize {
            stepper.step(context, weighted, heat).await;
        }
    }
    fill_in(context).await;
}
