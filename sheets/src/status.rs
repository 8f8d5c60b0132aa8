//! An order's status, as people and their systems word it.

use mombo_notation::words::{Phrases, Vocabulary, words};
use serde::{Deserialize, Serialize};

/// The state of an order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It is to be planned.
    Open,
    /// It has begun, and stays in front.
    Running,
    /// It is left out.
    #[serde(rename = "done")]
    Finished,
    /// It is left out for now.
    #[serde(rename = "hold")]
    Held,
}

const STATUSES: [(Status, Phrases); 4] = [
    (
        Status::Open,
        Phrases(
            "open, new, planned, scheduled, released, ready, waiting, queued, pending, not started, to do, todo, \
             firm, firmed, firm planned, created, confirmed, offen, geplant, freigegeben",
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
            "done, finished, complete, completed, closed, shipped, delivered, cancelled, canceled, fertig, erledigt, \
             teco, technically completed, abgeschlossen, storniert",
        ),
    ),
    (Status::Held, Phrases("hold, on hold, held, blocked, gesperrt")),
];

/// Words that make a status likely. The first that fits counts, so `not yet finished` is open.
const HINTS: [(Status, Vocabulary); 4] = [
    (Status::Open, Vocabulary("not nicht no")),
    (Status::Held, Vocabulary("stop stopped hold paused suspended blocked locked frozen draft quarantine gestoppt")),
    (Status::Running, Vocabulary("partly partial partially pcnf progress process running started working teilweise")),
    (
        Status::Finished,
        Vocabulary(
            "close closed clsd complete completed cnf dlv done finished ended cancel cancelled void deleted dlfl \
             scrapped rejected invoiced archived",
        ),
    ),
];

impl Status {
    /// The state that a word such as `in progress` or `fertig` stands for.
    pub fn named(text: &str) -> Option<Self> {
        STATUSES.iter().find(|(_, phrases)| phrases.rank(text).is_some()).map(|&(status, _)| status)
    }

    /// What a word that is not known may mean, the likeliest first: by a word in it, or as a slip of the hand.
    pub(crate) fn guesses(text: &str) -> [Self; 4] {
        let words = words(text);
        let by_hint = HINTS.iter().find(|(_, hints)| words.iter().any(|word| hints.has(word))).map(|hint| hint.0);
        let phrase = words.join(" ");
        let is_slip = |known: &str| known.len() > 3 && strsim::osa_distance(known, &phrase) <= 1;
        let by_slip = || STATUSES.iter().find(|(_, phrases)| phrases.0.split(", ").any(is_slip)).map(|known| known.0);
        let (likely, mut all) = (by_hint.or_else(by_slip), STATUSES.map(|(status, _)| status));
        all.sort_by_key(|&status| Some(status) != likely);
        all
    }

    /// As an answer spells it.
    pub(crate) fn name(self) -> &'static str {
        ["open", "running", "done", "hold"][self as usize]
    }
}
