//! What the list of algorithms holds for each.

use std::pin::Pin;

use crate::evaluator::Evaluator;
use crate::parameters::{Parameters, Setting};

/// An algorithm that is under way.
pub(crate) type Running<'a> = Pin<Box<dyn Future<Output = ()> + Send + 'a>>;

pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) settings: &'static [Setting],
    pub(crate) run: for<'a> fn(&'a mut Evaluator, &'a Parameters) -> Running<'a>,
}
