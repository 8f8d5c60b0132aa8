//! Making a study again from nothing, in another directory.

use mombo_model::{Error, option};

use crate::definition::{Study, StudySpec};
use crate::directory::Directory;
use crate::outside::OutsideFronts;

/// A study that is to be made again.
#[derive(Debug)]
pub struct Repetition {
    /// Its definition.
    pub study: Study,
    /// The plans of other solvers. They cannot be searched for again, so they are taken over and priced again.
    pub outside: OutsideFronts,
    /// One for each algorithm that is left out.
    pub warnings: Vec<String>,
}

impl Directory {
    /// The study of `original`, with what `spec` changes, to be made here. `original` is only read.
    ///
    /// A repetition that was stopped goes on. An algorithm that its calling program ran is left out, unless `spec`
    /// supplies it again.
    pub fn repeat(&self, original: &Self, spec: StudySpec) -> Result<Repetition, Error> {
        let refusal = |cause: &str, help: String| Error::new(cause, help).in_file(original.path().display());
        let Some(mut old) = original.stored_study()? else {
            return Err(refusal("there is no study to repeat", "name the directory that holds its study.json".into()));
        };
        if self.holds_a_study() && self.path().canonicalize().ok() == original.path().canonicalize().ok() {
            let help = format!("choose a new {}", option("output"));
            return Err(refusal("a study cannot be repeated in its own directory", help));
        }
        let absent: Vec<_> = old.contenders.extract_if(.., |each| each.supplied && !spec.has(each)).collect();
        let how = "call mombo.study with repeat= and the function";
        if old.contenders.is_empty() && !spec.names_algorithms() {
            return Err(refusal("all of its algorithms are Python functions", how.into()));
        }
        let warnings = absent.iter().map(|each| format!("{} is left out. To repeat it too, {how}.", each.label()));

        let mut study = spec.settle(Some(&old))?;
        let outside = OutsideFronts::stored_in(original, &old, &study)?;
        if let Some(stored) = self.stored_study()? {
            study = self.joined(study, stored)?;
        }
        Ok(Repetition { study, outside, warnings: warnings.collect() })
    }
}
