//! The ways in which a shop can differ from the paper's.
//!
//! Whatever prices only some shops says which, by matching on a [`Feature`] with no wildcard arm. [`Rules::features`]
//! names every field of the rules. So a new rule does not compile until it is a feature here, and a new feature does
//! not compile until each engine has taken or declined it.

use crate::{Rules, Station};

/// A rule that a shop uses. The paper's shop has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// A sublot can wait between two machines.
    Buffers,
    /// A machine works on several sublots at once.
    Capacity,
    /// A machine needs time between two families.
    Changeovers,
    /// Such a time is drawn anew in each scenario.
    UncertainChangeovers,
    /// A machine stands still at times.
    Stops,
    /// Jobs are grouped into families.
    Families,
    /// A job needs a setup, whatever came before.
    Setups,
    /// A job may not begin at once.
    ReleaseDates,
    /// A job is due.
    DueDates,
    /// Some jobs matter more than others.
    Weights,
    /// A stage has several machines.
    Alternatives,
    /// A job cannot use some machine, and perhaps skips its stage.
    Barred,
    /// A machine feeds only some of the later ones.
    Feeds,
    /// Like machines share a list.
    Pools,
    /// Work runs through a stop.
    RunsOn,
    /// A job waits for others.
    Precedences,
    /// Changeovers share a crew.
    Crew,
}

impl Feature {
    /// Whether it changes how sublots move. If none does, the line's equations shrink to the paper's.
    pub fn changes_the_timetable(self) -> bool {
        match self {
            Self::Families | Self::DueDates | Self::Weights => false,
            Self::Capacity
            | Self::Buffers
            | Self::Changeovers
            | Self::UncertainChangeovers
            | Self::Stops
            | Self::Setups
            | Self::ReleaseDates
            | Self::Alternatives
            | Self::Barred
            | Self::Feeds
            | Self::Pools
            | Self::RunsOn
            | Self::Precedences
            | Self::Crew => true,
        }
    }

    /// Whether a plan then has [lists](crate::Lists). If none does, the shop is a single line, with one order.
    pub fn needs_lists(self) -> bool {
        match self {
            Self::Alternatives
            | Self::Barred
            | Self::Feeds
            | Self::Pools
            | Self::RunsOn
            | Self::Precedences
            | Self::Crew => true,
            Self::Buffers
            | Self::Capacity
            | Self::Changeovers
            | Self::UncertainChangeovers
            | Self::Stops
            | Self::Families
            | Self::Setups
            | Self::ReleaseDates
            | Self::DueDates
            | Self::Weights => false,
        }
    }
}

impl Rules {
    /// The features that these rules use, in order. The rules must be a shop's, whose lists of defaults are empty.
    pub fn features(&self) -> Vec<Feature> {
        let Self { stations, families, family_names: _, setups, release, due, weights, barred, after, crew } = self;
        let mut features = Vec::new();
        let mut note = |feature: Feature, is_used: bool| {
            if is_used && !features.contains(&feature) {
                features.push(feature);
            }
        };
        for station in stations {
            // `set_for` counts only where there are changeovers, and a crew only where it is needed.
            let Station {
                capacity,
                buffer: _,
                changeovers,
                set_for: _,
                calendar,
                is_alternative,
                feeds,
                count,
                runs_on,
                needs_crew: _,
            } = station;
            note(Feature::Capacity, *capacity > 1);
            note(Feature::Changeovers, changeovers.is_some());
            note(Feature::UncertainChangeovers, changeovers.iter().any(|matrix| !matrix.uncertain().is_empty()));
            note(Feature::Stops, !calendar.is_empty());
            note(Feature::Alternatives, *is_alternative);
            note(Feature::Feeds, feeds.is_some());
            note(Feature::Pools, *count > 1);
            note(Feature::RunsOn, *runs_on && !calendar.is_empty());
        }
        note(Feature::Buffers, self.has_buffers());
        note(Feature::Barred, !barred.is_empty());
        note(Feature::Precedences, !after.is_empty());
        note(Feature::Crew, *crew > 0);
        note(Feature::Families, !families.is_empty());
        note(Feature::Setups, !setups.is_empty());
        note(Feature::ReleaseDates, !release.is_empty());
        note(Feature::DueDates, !due.is_empty());
        note(Feature::Weights, !weights.is_empty());
        features.sort();
        features
    }
}
