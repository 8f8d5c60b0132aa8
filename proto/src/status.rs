//! A submission's state and aim in words.

use serde::{Serialize, Serializer};

use crate::v1::{Aim, State};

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

pub(crate) fn state_word<S: Serializer>(state: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(State::try_from(*state).unwrap_or_default().word())
}

pub(crate) fn aim_word<S: Serializer>(aim: &i32, serializer: S) -> Result<S::Ok, S::Error> {
    Aim::try_from(*aim).unwrap_or_default().stated().serialize(serializer)
}
