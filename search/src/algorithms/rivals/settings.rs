//! The settings that several rivals have.

use crate::settings::Domain::{Count, Share};
use crate::settings::Setting;

pub(super) const fn population(default: &'static str) -> Setting {
    Setting { key: "population", default, domain: Count(2, 1000), about: "orders that live at once" }
}

pub(super) const fn crossover(default: &'static str) -> Setting {
    Setting { key: "crossover", default, domain: Share, about: "the chance that a child has two parents" }
}

pub(super) const fn mutation(default: &'static str) -> Setting {
    Setting { key: "mutation", default, domain: Share, about: "the chance that a child is mutated" }
}
