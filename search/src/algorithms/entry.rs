//! What the list of algorithms holds for each.

use std::pin::Pin;

use crate::context::SearchContext;
use crate::settings::{Setting, SettingValues};

/// An algorithm that is under way.
pub(crate) type Running<'a> = Pin<Box<dyn Future<Output = ()> + Send + 'a>>;

pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) settings: &'static [Setting],
    pub(crate) run: for<'a> fn(&'a mut SearchContext, &'a SettingValues) -> Running<'a>,
}
