//! What the core asks its caller to do.

use mombo_model::Sequencing;
use mombo_plan::Figures;
use mombo_proto::{LeaseId, Report, SessionId, ToWorker};
use mombo_search::Member;

use super::record::Write;
use super::spec::InstanceRef;

/// What must happen because of the events since the last `Core::take_effects`.
#[derive(Debug, Default)]
pub(crate) struct Effects {
    /// To be committed together, in this order.
    pub(crate) writes: Vec<Write>,
    /// To be sent once the writes are committed.
    pub(crate) sends: Vec<(SessionId, ToWorker)>,
    /// Workers whose streams are to be closed after that.
    pub(crate) disconnects: Vec<(SessionId, Disconnect)>,
}

/// Why a worker's stream is closed.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Disconnect {
    Silent,
    FalseReport(String),
}

/// Plans that the caller must check and price, outside the core, and bring back to `Core::on_checked`.
#[derive(Debug)]
pub(crate) struct Check {
    pub(crate) instance: InstanceRef,
    /// Every plan with lists that is new in the report, among the claims or not. Only the instance can tell whether it
    /// runs, and even one that enters no front may be stored, or be sent to another island.
    pub(crate) unchecked: Vec<Sequencing>,
    /// Those that may enter a front.
    pub(crate) claims: Vec<Member>,
    pub(super) report: Report,
}

impl Check {
    pub(crate) fn lease(&self) -> LeaseId {
        self.report.lease
    }
}

/// What came of a check.
#[derive(Debug)]
pub(crate) enum Verification {
    /// Every plan runs and every claim is true. These are the claims' exact figures, where islands search times that may be rounded.
    Confirmed(Vec<Figures>),
    False(String),
    /// The plans could not be priced, for this reason.
    Unknown(String),
}
