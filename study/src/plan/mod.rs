//! What a study runs: instances × contenders × replications, under one allowance.

mod case;
mod contender;
mod draft;
mod file;

use std::collections::HashMap;
use std::fmt;

use mombo_kernel::{Error, ModelError};
use mombo_search::Budget;
use serde::{Deserialize, Serialize};

pub(crate) use case::{Case, Size, Source};
pub(crate) use contender::{Contender, Sweep};
pub use draft::Draft;
pub use file::PRESETS;

use crate::record::Key;
use crate::{Directory, StudyError};

/// What one run may spend.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Allowance {
    /// Milliseconds of CPU time for each job and machine.
    Alpha(f64),
    /// CPU time, whatever the size.
    Seconds(f64),
    Evaluations(u64),
}

impl Allowance {
    pub(crate) fn budget(self, size: Size) -> Budget {
        match self {
            Self::Alpha(alpha) => Budget::Seconds(alpha * size.operations() as f64 / 1000.0),
            Self::Seconds(seconds) => Budget::Seconds(seconds),
            Self::Evaluations(evaluations) => Budget::Evaluations(evaluations),
        }
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Alpha(alpha) => write!(f, "{alpha} × jobs × machines ms of CPU time"),
            Self::Seconds(seconds) => write!(f, "{seconds} s of CPU time"),
            Self::Evaluations(evaluations) => write!(f, "{evaluations} evaluations"),
        }
    }
}

/// A study, with nothing left to choose. Its directory stores it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub(crate) title: String,
    pub(crate) allowance: Allowance,
    pub(crate) replications: u32,
    /// The seed of the first replication; the others count on from it.
    pub(crate) seed: u64,
    /// The number of fresh scenarios.
    pub(crate) fresh: usize,
    /// The id of the contender that the others are tested against.
    pub(crate) baseline: String,
    pub(crate) contenders: Vec<Contender>,
    pub(crate) sweeps: Vec<Sweep>,
    pub(crate) cases: Vec<Case>,
}

impl Plan {
    /// The plan that `draft` comes to in `directory`, which may hold this study or a part of it, but no other.
    pub fn of(draft: Draft, directory: Option<&Directory>) -> Result<Self, StudyError> {
        let stored = directory.map(Directory::stored_plan).transpose()?.flatten();
        let plan = draft.settle(stored.as_ref())?;
        let Some((conflict, directory)) = stored.and_then(|stored| plan.conflict(&stored)).zip(directory) else {
            return Ok(plan);
        };
        let cause = format!("this directory holds a different study: {conflict}");
        let help = "choose another --output, or give --output alone to go on with that study";
        Err(Error::new(cause, help).in_file(directory.path().display()).into())
    }

    /// The study's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What a user should know of how the files were read.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.cases.iter().flat_map(|case| case.remarks.iter().map(|remark| format!("{}: {remark}", case.name)))
    }

    /// The number of instances.
    pub fn instances(&self) -> usize {
        self.cases.len()
    }

    /// The number of runs, without those of other solvers.
    pub fn runs(&self) -> usize {
        self.cases.len() * self.replications as usize * self.contenders.iter().filter(|each| !each.outside).count()
    }

    /// The same study with only the named contenders.
    pub fn only(&self, names: &[String]) -> Result<Self, ModelError> {
        let kept: Vec<usize> = names.iter().map(|name| self.named(name)).collect::<Result<_, _>>()?;
        let contenders = self.contenders.iter().enumerate().filter(|(place, _)| kept.contains(place));
        Ok(Self { contenders: contenders.map(|(_, contender)| contender.clone()).collect(), ..self.clone() })
    }

    /// Tests every other contender against the named one.
    pub fn set_baseline(&mut self, name: &str) -> Result<(), ModelError> {
        self.baseline = self.contenders[self.named(name)?].id.clone();
        Ok(())
    }

    pub(crate) fn baseline(&self) -> usize {
        self.find(&self.baseline).unwrap_or(0)
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.contenders.iter().position(|contender| contender.id == id)
    }

    /// The contender that a user means by a label or an algorithm.
    fn named(&self, name: &str) -> Result<usize, ModelError> {
        let labels = || self.contenders.iter().map(Contender::label);
        let by_id = || self.find(name).or_else(|| self.find(&Contender::parse(name).ok()?.id));
        labels()
            .position(|label| label == name)
            .or_else(by_id)
            .ok_or_else(|| ModelError::new(format!("this study has no algorithm {name:?}"), suggestion(name, labels())))
    }

    fn enter_all(&mut self, contenders: Vec<Contender>, sweeps: Vec<Sweep>) -> Result<(), ModelError> {
        let mut labels = HashMap::new();
        for contender in contenders {
            let is_swept = sweeps.iter().flat_map(|sweep| &sweep.steps).any(|step| step.contender == contender.id);
            // A sweep shares the runs of a contender that is already there, and leaves it its name.
            if is_swept && self.find(&contender.id).is_some() {
                continue;
            }
            if let Some(label) = &contender.label
                && let Some(other) = labels.insert(contender.id.clone(), label.clone()).filter(|other| other != label)
            {
                let cause = format!("{other:?} and {label:?} are the same algorithm, {}", contender.id);
                return Err(ModelError::new(cause, "give them different settings, or keep one"));
            }
            self.enter(contender)?;
        }
        for sweep in sweeps {
            match self.sweeps.iter_mut().find(|old| old.algorithm == sweep.algorithm && old.setting == sweep.setting) {
                Some(old) => sweep.steps.into_iter().for_each(|step| old.add(step)),
                None => self.sweeps.push(sweep),
            }
        }
        Ok(())
    }

    /// Adds a contender, or gives its label to the same one that is already there.
    pub(crate) fn enter(&mut self, contender: Contender) -> Result<(), ModelError> {
        let clashes = |other: &&Contender| match other.id == contender.id {
            true => other.outside != contender.outside,
            false => other.label() == contender.label(),
        };
        if let Some(other) = self.contenders.iter().find(clashes) {
            return Err(ModelError::new(
                format!("two algorithms of the study would be called {:?}", other.label()),
                "give each a name or label of its own",
            ));
        }
        match self.find(&contender.id) {
            Some(place) if contender.label.is_some() => self.contenders[place] = contender,
            Some(_) => {}
            None => self.contenders.push(contender),
        }
        Ok(())
    }

    /// Why this plan is not `stored`, nor `stored` with more in it.
    fn conflict(&self, stored: &Self) -> Option<String> {
        if self.allowance != stored.allowance {
            return Some(format!("its runs have {}, not {}", stored.allowance, self.allowance));
        }
        if self.seed != stored.seed {
            return Some(format!("its seed is {}, not {}", stored.seed, self.seed));
        }
        if self.replications < stored.replications {
            return Some(format!("it has {} replications, not {}", stored.replications, self.replications));
        }
        stored.cases.iter().find_map(|old| match self.cases.iter().find(|new| new.name == old.name) {
            None => Some(format!("it has the instance {}, which this one lacks", old.name)),
            Some(new) if !new.source.same_times(&old.source) => Some(format!("{} has other times there", old.name)),
            Some(_) => None,
        })
    }

    /// The sizes, from the smallest.
    pub(crate) fn sizes(&self) -> Vec<Size> {
        let mut sizes: Vec<Size> = self.cases.iter().map(|case| case.size).collect();
        sizes.sort();
        sizes.dedup();
        sizes
    }

    /// A contender's runs on any one instance.
    pub(crate) fn keys(&self, contender: &Contender) -> impl Iterator<Item = Key> {
        (1..=self.replications).map(|replication| Key { algorithm: contender.id.clone(), replication })
    }

    pub(crate) fn seed_of(&self, replication: u32) -> u64 {
        self.seed + u64::from(replication) - 1
    }

    /// A number in proportion to the CPU time of one run on `case`.
    pub(crate) fn weight(&self, case: &Case) -> u64 {
        if matches!(self.allowance, Allowance::Seconds(_)) { 1 } else { case.size.operations() as u64 }
    }

    pub(crate) fn includes(&self, key: &Key) -> bool {
        self.find(&key.algorithm).is_some() && (1..=self.replications).contains(&key.replication)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = match self.cases.first().map(|case| &case.source) {
            Some(Source::Generated { suite, scenarios, .. }) => {
                format!("of the {suite} suite, with {}", counted(*scenarios, "scenario"))
            }
            _ => "from files".into(),
        };
        write!(
            f,
            "{} on {} {origin}, in {}. {} of {} each.",
            counted(self.contenders.len(), "algorithm"),
            counted(self.cases.len(), "instance"),
            counted(self.sizes().len(), "size"),
            counted(self.replications as usize, "replication"),
            self.allowance,
        )
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The help for a name that is not among the valid ones.
pub(crate) fn suggestion<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    match valid.into_iter().min_by_key(|valid| strsim::osa_distance(&name, &valid.to_lowercase())) {
        Some(nearest) => format!("the nearest valid name is {nearest:?}"),
        None => "leave it out".into(),
    }
}
