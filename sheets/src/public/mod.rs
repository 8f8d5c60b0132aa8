//! The text files of the flow shop literature: a line with the numbers of jobs and machines, then a matrix.
//!
//! Taillard's files put captions around each block, and the OR-Library's put prose and a name before each.

mod blocks;
mod lines;
mod matrix;
mod preamble;

pub(super) use blocks::{read, recognises};
