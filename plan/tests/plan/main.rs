//! Plans against figures that are worked out by hand.

mod costly;
mod growth;
mod improvements;
mod monitor;
mod pieces;
mod verdict;
