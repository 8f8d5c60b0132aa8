//! The parts of mombo-plus that can be left out, to measure what each adds.

use crate::settings::SettingValues;

#[derive(Clone, Copy)]
pub(super) struct Ingredients {
    pub(super) beam: bool,
    pub(super) sharing: bool,
    pub(super) guessing: bool,
    pub(super) skimming: bool,
    pub(super) blocks: bool,
    pub(super) outline: bool,
    pub(super) adapting: bool,
    pub(super) horizon: bool,
}

impl Ingredients {
    pub(super) fn of(settings: &SettingValues) -> Self {
        let without: String = settings.get("without");
        Self {
            beam: without != "beam",
            sharing: without != "sharing",
            guessing: without != "guessing",
            skimming: without != "skimming",
            blocks: without != "blocks",
            outline: without != "outline",
            adapting: without != "adapting",
            horizon: without != "horizon",
        }
    }
}
