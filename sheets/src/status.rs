//! An order's status, as people and their systems word it.

use mombo_notation::words::Phrases;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Open,
    Running,
    Finished,
    Held,
}

pub(crate) const STATUSES: [(Status, Phrases); 4] = [
    (
        Status::Open,
        Phrases(
            "open, new, planned, scheduled, released, ready, waiting, queued, pending, not started, to do, todo, \
             firm, confirmed, offen, geplant",
        ),
    ),
    (
        Status::Running,
        Phrases(
            "running, in progress, in process, in production, started, active, wip, under way, underway, on line, \
             lauft, in arbeit",
        ),
    ),
    (
        Status::Finished,
        Phrases(
            "done, finished, complete, completed, closed, shipped, delivered, cancelled, canceled, fertig, erledigt",
        ),
    ),
    (Status::Held, Phrases("hold, on hold, held, blocked, gesperrt")),
];

impl Status {
    pub(crate) fn named(text: &str) -> Option<Self> {
        STATUSES.iter().find(|(_, phrases)| phrases.rank(text).is_some()).map(|&(status, _)| status)
    }
}
