//! The parts of mombo-plus that can be left out, to measure what each adds.

use crate::context::SearchContext;
use crate::settings::{Domain, Setting, SettingValues};
use crate::shard::Shard;

#[derive(Clone, Copy)]
pub(crate) struct Ingredients {
    pub(crate) beam: bool,
    pub(crate) sharing: bool,
    pub(crate) guessing: bool,
    pub(crate) skimming: bool,
    pub(crate) blocks: bool,
    pub(crate) outline: bool,
    pub(crate) adapting: bool,
    pub(crate) fixed: bool,
    pub(crate) refining: bool,
    pub(crate) horizon: bool,
    pub(crate) overtaking: bool,
    pub(crate) dispatching: bool,
    pub(crate) dividing: bool,
    pub(crate) replaying: bool,
}

impl Ingredients {
    pub(crate) const SETTING: Setting = Setting {
        key: "without",
        default: "nothing",
        domain: Domain::Choice(&[
            "nothing",
            "beam",
            "sharing",
            "guessing",
            "skimming",
            "blocks",
            "outline",
            "adapting",
            "fixed",
            "refining",
            "horizon",
            "overtaking",
            "dispatching",
            "dividing",
            "replaying",
        ]),
        about: "an ingredient to leave out, to measure what it adds",
    };

    pub(crate) fn of(settings: &SettingValues) -> Self {
        let without: String = settings.get(Self::SETTING.key);
        Self {
            beam: without != "beam",
            sharing: without != "sharing",
            guessing: without != "guessing",
            skimming: without != "skimming",
            blocks: without != "blocks",
            outline: without != "outline",
            adapting: without != "adapting",
            fixed: without != "fixed",
            refining: without != "refining",
            horizon: without != "horizon",
            overtaking: without != "overtaking",
            dispatching: without != "dispatching",
            dividing: without != "dividing",
            replaying: without != "replaying",
        }
    }

    /// The part of the work that the island is to do.
    pub(crate) fn shard(self, context: &SearchContext) -> Shard {
        if self.dividing { context.shard() } else { Shard::WHOLE }
    }

    /// Whether birds exchange their gains with other islands.
    pub(crate) fn replays(self, context: &SearchContext) -> bool {
        self.replaying && self.shard(context).count() > 1
    }
}
