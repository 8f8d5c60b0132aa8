//! Which scenarios a search tries to do well on.

use std::fmt;
use std::str::FromStr;

use mombo_model::{Error, Instance};
use serde::{Deserialize, Serialize};

/// What the searched scenarios stand for. As text it is `searched` or `fresh`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Aim {
    /// Themselves: fit them as well as can be. The paper scores its runs so.
    Searched,
    /// Others like them: gain nothing from their chance correlations, and do well on new ones.
    Fresh,
}

impl Aim {
    /// The aim of a solve that states none: `Fresh` if its scenarios are drawn, and `Searched` if they are listed.
    pub fn for_solve(instance: &Instance) -> Self {
        if instance.is_drawn() { Self::Fresh } else { Self::Searched }
    }
}

impl FromStr for Aim {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "searched" => Ok(Self::Searched),
            "fresh" => Ok(Self::Fresh),
            _ => Err(Error::new(format!("there is no aim {text:?}"), "choose searched or fresh")),
        }
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Searched { "searched" } else { "fresh" })
    }
}
