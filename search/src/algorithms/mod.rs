//! The algorithms. A new one is a file with an [`Entry`], and a line in a list.

mod dispatching;
mod entry;
mod local_search;
mod mombo;
mod plus;
mod rivals;
mod starts;

pub(crate) use self::entry::{Entry, Running};

/// The default comes first.
pub(crate) fn all() -> impl Iterator<Item = &'static Entry> {
    static FLOCKS: [Entry; 3] = [plus::PLUS, mombo::MOMBO, mombo::MBO];
    FLOCKS.iter().chain(rivals::ALL).chain(&starts::ALL).chain(&dispatching::ALL)
}

/// Whether it searches the routes too. The others know only permutations, and leave the routes to the decoder.
pub(crate) fn chooses_machines(entry: &Entry) -> bool {
    entry.name == plus::PLUS.name
}
