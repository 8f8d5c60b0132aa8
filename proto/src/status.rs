//! A submission's state, aim and prospect in words.

use serde::{Serialize, Serializer};

use crate::v1::{Aim, Likelihood, State};

impl State {
    /// `queued`, `running`, `done`, `cancelled` or `failed`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Unspecified => "unknown",
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Done => "done",
            Self::Cancelled => "cancelled",
            Self::Failed => "failed",
        }
    }
}

impl Likelihood {
    /// `likely`, `unlikely` or `unknown`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Unspecified | Self::Unknown => "unknown",
            Self::Likely => "likely",
            Self::Unlikely => "unlikely",
        }
    }
}

pub(crate) fn likelihood_word<S: Serializer>(likelihood: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(Likelihood::try_from(*likelihood).unwrap_or_default().word())
}

pub(crate) fn state_word<S: Serializer>(state: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(State::try_from(*state).unwrap_or_default().word())
}

pub(crate) fn aim_word<S: Serializer>(aim: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    Aim::try_from(*aim).unwrap_or_default().stated().serialize(serializer)
}
