//! Options as text, under the names of their flags.

use std::collections::BTreeMap;

use mombo::Error;
use mombo_model::option;
use mombo_sheets::{OptionSpec, Options};
use pyo3::prelude::*;

use crate::error::{Result, in_argument};

#[derive(FromPyObject)]
pub(crate) struct Texts(pub(crate) BTreeMap<String, String>);

impl Texts {
    /// An option that is not given is empty.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub(crate) fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&str) -> std::result::Result<T, Error>,
    ) -> Result<Option<T>> {
        Ok(self.0.get(name).map(|text| read(text)).transpose().map_err(in_argument(name))?)
    }

    pub(crate) fn count(&self, name: &str, least: u64, most: u64) -> Result<Option<u64>> {
        let range = if most == u64::MAX { format!("{least} or more") } else { format!("from {least} to {most}") };
        self.read(name, |text| {
            let count = text.parse().ok().filter(|count| (least..=most).contains(count));
            count.ok_or_else(|| Error::new(format!("it cannot be {text:?}"), format!("give a whole number, {range}")))
        })
    }

    /// Those that are in the library's table of options.
    pub(crate) fn options(&self) -> Result<Options> {
        if self.0.contains_key("seconds") && self.0.contains_key("evaluations") {
            let cause = format!("{} and {} are two budgets", option("seconds"), option("evaluations"));
            return Err(Error::new(cause, "give one of them").into());
        }
        let mut options = Options::default();
        for (name, text) in self.0.iter().filter(|(name, _)| OptionSpec::named(name).is_some()) {
            options.set(name, text)?;
        }
        Ok(options)
    }
}
