//! The algorithms that the paper compares MOMBO with, the field's usual baseline, and random sampling as their floor.
//!
//! The paper gives no settings for its rivals. REMO, m-MOEA/D and h-MOEA are reconstructions from their abstracts.

mod breeding;
mod decomposition;
mod h_moea;
mod insertion;
mod iterated_greedy;
mod m_moead;
mod nsga2;
mod population;
mod remo;
mod settings;

pub(super) use self::insertion::Inserter;
use crate::algorithms::entry::Entry;
use crate::context::SearchContext;
use crate::moves::shuffled;

pub(super) static ALL: &[Entry] =
    &[nsga2::NSGA2, remo::REMO, m_moead::M_MOEAD, h_moea::H_MOEA, iterated_greedy::ITERATED_GREEDY, RANDOM];

const RANDOM: Entry = Entry {
    name: "random",
    about: "random orders: the floor for any search",
    settings: &[],
    run: |context, _| Box::pin(sample(context)),
};

async fn sample(context: &mut SearchContext) {
    loop {
        let order = shuffled(context.jobs(), &mut context.rng);
        breeding::price(context, order).await;
    }
}
