//! The settings of MOMBO and of basic MBO, with the paper's values.

use crate::settings::Domain::{Choice, Count, Share};
use crate::settings::{Setting, SettingValues};

/// Basic MBO has the first [`BASIC`] of these.
pub(super) const ALL: &[Setting] = &[
    Setting { key: "flock", default: "51", domain: Count(3, 1000), about: "birds in the V" },
    Setting { key: "neighbours", default: "3", domain: Count(1, 100), about: "neighbours that a bird considers" },
    Setting { key: "shared", default: "1", domain: Count(0, 100), about: "of those, handed back by the bird ahead" },
    Setting { key: "tours", default: "10", domain: Count(1, 1_000_000), about: "tours before the leader changes" },
    Setting { key: "archive", default: "100", domain: Count(2, 1000), about: "members that the archive keeps" },
    Setting { key: "start", default: "m-pfe", domain: Choice(&["m-pfe", "pfe", "neh"]), about: "the first orders" },
    Setting {
        key: "lambda",
        default: "10",
        domain: Count(0, 1000),
        about: "orders kept from m-PFE; 0 starts at random",
    },
    Setting {
        key: "draws",
        default: "5",
        domain: Count(1, 10_000),
        about: "jobs drawn for the model's first position",
    },
    Setting {
        key: "local-search",
        default: "rpals",
        domain: Choice(&["rpals", "pls", "none"]),
        about: "the local search",
    },
    Setting { key: "pls", default: "0.5", domain: Share, about: "the chance of a local search" },
    Setting { key: "pls-for", default: "tour", domain: Choice(&["tour", "bird"]), about: "what has that chance" },
];
pub(super) const BASIC: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Start {
    Random,
    Neh,
    Pfe,
    MPfe { keep: usize },
}

#[derive(Clone, Copy)]
pub(super) enum LocalSearch {
    Rpals,
    Pls,
}

pub(super) struct MomboSettings {
    pub(super) flock: usize,
    pub(super) neighbours: usize,
    pub(super) shared: usize,
    pub(super) tours: usize,
    pub(super) start: Start,
    /// The jobs drawn for the model's first position. Without a model, every bird swaps.
    pub(super) model_draws: Option<usize>,
    pub(super) local_search: Option<LocalSearch>,
    pub(super) local_search_rate: f64,
    pub(super) local_search_each_bird: bool,
}

impl MomboSettings {
    pub(super) fn basic(settings: &SettingValues) -> Self {
        Self {
            flock: settings.get("flock"),
            neighbours: settings.get("neighbours"),
            shared: settings.get("shared"),
            tours: settings.get("tours"),
            start: Start::Random,
            model_draws: None,
            local_search: None,
            local_search_rate: 0.0,
            local_search_each_bird: false,
        }
    }

    pub(super) fn mombo(settings: &SettingValues) -> Self {
        Self {
            start: match (settings.get::<String>("start").as_str(), settings.get("lambda")) {
                (_, 0) => Start::Random,
                ("neh", _) => Start::Neh,
                ("pfe", _) => Start::Pfe,
                (_, keep) => Start::MPfe { keep },
            },
            model_draws: Some(settings.get("draws")),
            local_search: match settings.get::<String>("local-search").as_str() {
                "rpals" => Some(LocalSearch::Rpals),
                "pls" => Some(LocalSearch::Pls),
                _ => None,
            },
            local_search_rate: settings.get("pls"),
            local_search_each_bird: settings.get::<String>("pls-for") == "bird",
            ..Self::basic(settings)
        }
    }
}
