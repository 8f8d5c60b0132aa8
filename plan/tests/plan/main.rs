//! Plans against figures that are worked out by hand.

mod improvements;
mod monitor;
mod verdict;
