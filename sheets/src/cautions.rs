//! Which remarks of a reading are worth a warning, where the whole summary is shown only on request.

use crate::Summary;

/// A note with one of these only tells what was read. Any other may mean that something was misread.
const ROUTINE: [&str; 8] = [
    crate::batches::NOTE,
    "changed since the file was saved",
    "unless the options say otherwise",
    " measured time",
    "no history, so the table's time is used",
    "in the log of breakdowns",
    "numbered by row",
    "and left out: ",
];

impl Summary {
    /// The notes that are not routine, and the unknown keys of JSON, before they are [worded](mombo_model::Wording).
    #[doc(hidden)]
    pub fn cautions(&self) -> impl Iterator<Item = String> + '_ {
        let keys =
            self.ignored.iter().filter(|what| what.starts_with("key ")).map(|key| format!("left out: the {key}"));
        keys.chain(self.notes.iter().filter(|note| !ROUTINE.iter().any(|phrase| note.contains(phrase))).cloned())
    }
}
