//! What a directory tells a person about how it came to be: each command, the release that ran it, and the settings.

use std::path::Path;

use mombo_formats::disk::write_atomically;
use mombo_formats::release;
use mombo_model::{Error, printable};
use mombo_search::Algorithm;

use crate::definition::{Contender, Study};
use crate::directory::Directory;

const FILE: &str = "study-history.txt";
const HEADING: &str = "The commands that made this study, the oldest first. To make all of its runs again:

    mombo study --repeat THIS_DIRECTORY --output NEW_DIRECTORY
";

/// A path as a study records it. Of an absolute one, on any system, only the last part is kept.
pub fn portable(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_absolute = text.starts_with(['/', '\\']) || text.contains(':');
    let last_part = text.rsplit(['/', '\\']).find(|part| !part.is_empty());
    last_part.filter(|_| is_absolute).unwrap_or(&text).to_owned()
}

/// `mombo study` with these arguments, as a shell takes it.
pub fn command_line(arguments: &[String]) -> String {
    let words: Vec<String> = arguments.iter().map(|word| printable(word)).collect();
    let words = ["mombo", "study"].into_iter().chain(words.iter().map(String::as_str));
    shlex::try_join(words).expect("a printable word has no NUL")
}

impl Study {
    /// The history so far, with `command` added. The settings follow a command only if they are new.
    pub fn history_with(&self, history: &str, command: &str) -> String {
        let mut history = if history.is_empty() { HEADING } else { history }.to_owned();
        let (entry, settings) = (format!("\n{command}\n    Run by mombo {}.\n", release::NAME), self.settings());
        let is_settled = history.contains(&settings);
        if !is_settled || !history.strip_suffix(&settings).unwrap_or(&history).ends_with(&entry) {
            history += &entry;
        }
        if !is_settled {
            history += &settings;
        }
        history
    }

    /// Also those that were left at their defaults, which a later release may change.
    fn settings(&self) -> String {
        let sizes = Vec::from_iter(self.sizes().iter().map(ToString::to_string)).join(", ");
        let mut lines = vec![
            format!("{}: {self}", self.title),
            format!("Sizes: {sizes}. First seed: {}. Fresh scenarios: {}.", self.seed, self.fresh),
        ];
        lines
            .extend(self.best_known.iter().map(|known| format!("Reference: from {}, kept in study.json.", known.file)));
        lines.extend(self.contenders.iter().map(|each| format!("Algorithm {}: {}", each.label(), in_full(each))));
        for case in &self.cases {
            let Some(file) = case.file() else { continue };
            let spread = file.spread.map(|spread| format!(", with a spread of {spread}")).unwrap_or_default();
            let name = portable(file.path.file_name().unwrap_or_default().as_ref());
            lines.push(format!("Instance {}: {}, from {name}{spread}", case.name, case.size));
        }
        lines.iter().map(|line| format!("    {}\n", printable(line))).collect()
    }
}

/// An algorithm with every one of its settings.
fn in_full(contender: &Contender) -> String {
    let Some(algorithm) = contender.algorithm().and_then(|id| id.parse::<Algorithm>().ok()) else {
        return if contender.supplied { "a function of the calling program" } else { "another solver's fronts" }.into();
    };
    let mut text = algorithm.name().to_owned();
    for setting in algorithm.settings() {
        let changed = algorithm.changed().find(|&(key, _)| key == setting.key);
        text += &format!(":{}={}", setting.key, changed.map_or(setting.default, |(_, value)| value));
    }
    text
}

impl Directory {
    /// Adds a command that works on `study` to the history. It must hold no address, and only [`portable`] paths.
    pub fn record_command(&self, study: &Study, command: &str) -> Result<(), Error> {
        self.store_history(&study.history_with(&self.history()?, command))
    }

    /// Empty if there is none yet.
    pub(crate) fn history(&self) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.read(FILE)?.unwrap_or_default()).into_owned())
    }

    pub(crate) fn store_history(&self, history: &str) -> Result<(), Error> {
        write_atomically(&self.path().join(FILE), |out| out.write_all(history.as_bytes()))
    }
}
