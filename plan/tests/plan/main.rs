//! Plans against figures that are worked out by hand.

mod verdict;
