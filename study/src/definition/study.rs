//! What a study runs: instances × contenders × replications, under one budget.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use mombo_model::message::counted;
use mombo_model::{Error, Goal};
use mombo_present::listed;
use mombo_search::Aim;
use serde::{Deserialize, Serialize};

use super::BestKnown;
use super::budget::RunBudget;
use super::case::{Case, CaseSource, Size};
use super::contender::{Contender, Sweep};
use super::instance_file::InstanceFile;
use super::spec::suggestion;
use crate::record::RunKey;

/// A study, with nothing left to choose. Its directory stores it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub(crate) title: String,
    #[serde(rename = "allowance")]
    pub(crate) budget: RunBudget,
    /// The goal of every instance.
    #[serde(default)]
    pub(crate) goal: Goal,
    #[serde(default = "usual_aim")]
    pub(crate) aim: Aim,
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
    /// What a study of one criterion is measured against, if not the best found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) best_known: Option<BestKnown>,
}

/// The paper scores its runs on the scenarios that they searched.
pub(super) fn usual_aim() -> Aim {
    Aim::Searched
}

impl Study {
    /// What comparing these contenders needs of a study, and no more: it has no instances.
    pub(crate) fn comparing(goal: Goal, contenders: Vec<Contender>) -> Self {
        let (title, baseline, sweeps, cases, best_known) = Default::default();
        let (budget, aim) = (RunBudget::Evaluations(0), usual_aim());
        Self {
            title,
            budget,
            goal,
            aim,
            replications: 0,
            seed: 0,
            fresh: 0,
            baseline,
            contenders,
            sweeps,
            cases,
            best_known,
        }
    }

    /// The study's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The published value of the instance of this name.
    pub(crate) fn best_known(&self, instance: &str) -> Option<f64> {
        self.best_known.as_ref()?.values.get(instance).copied()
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
    pub fn only(&self, names: &[String]) -> Result<Self, Error> {
        let kept: Vec<usize> = names.iter().map(|name| self.named(name)).collect::<Result<_, _>>()?;
        let contenders = self.contenders.iter().enumerate().filter(|(place, _)| kept.contains(place));
        Ok(Self { contenders: contenders.map(|(_, contender)| contender.clone()).collect(), ..self.clone() })
    }

    /// Tests every other contender against the named one.
    pub fn set_baseline(&mut self, name: &str) -> Result<(), Error> {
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
    fn named(&self, name: &str) -> Result<usize, Error> {
        let labels = || self.contenders.iter().map(Contender::label);
        let by_id = || self.find(name).or_else(|| self.find(&Contender::parse(name).ok()?.id));
        labels()
            .position(|label| label == name)
            .or_else(by_id)
            .ok_or_else(|| Error::new(format!("this study has no algorithm {name:?}"), suggestion(name, labels())))
    }

    pub(super) fn enter_all(&mut self, contenders: Vec<Contender>, sweeps: Vec<Sweep>) -> Result<(), Error> {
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
                return Err(Error::new(cause, "give them different settings, or keep one"));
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
    pub(crate) fn enter(&mut self, contender: Contender) -> Result<(), Error> {
        let clashes = |other: &&Contender| match other.id == contender.id {
            true => (other.outside, other.supplied) != (contender.outside, contender.supplied),
            false => other.label() == contender.label(),
        };
        if let Some(other) = self.contenders.iter().find(clashes) {
            return Err(Error::new(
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

    /// Takes over the algorithms, sweeps and reference values that only `other` has.
    pub(crate) fn absorb(&mut self, mut other: Self) -> Result<(), Error> {
        self.best_known = self.best_known.take().or(other.best_known);
        other.contenders.retain(|contender| self.find(&contender.id).is_none());
        self.enter_all(other.contenders, other.sweeps)
    }

    pub(crate) fn files_mut(&mut self) -> impl Iterator<Item = &mut InstanceFile> {
        self.cases.iter_mut().filter_map(Case::file_mut)
    }

    /// Why this study is not `stored`, nor `stored` with more in it.
    pub(crate) fn conflict(&self, stored: &Self) -> Option<String> {
        if self.budget != stored.budget {
            return Some(format!("its runs have {}, not {}", stored.budget_text(), self.budget_text()));
        }
        if self.goal != stored.goal {
            return Some(format!("its goal is {}, not {}", stored.goal, self.goal));
        }
        if self.aim != stored.aim {
            return Some(format!("its aim is {}, not {}", stored.aim, self.aim));
        }
        if self.seed != stored.seed {
            return Some(format!("its seed is {}, not {}", stored.seed, self.seed));
        }
        if self.replications < stored.replications {
            return Some(format!("it has {} replications, not {}", stored.replications, self.replications));
        }
        stored.cases.iter().find_map(|old| match self.cases.iter().find(|new| new.name == old.name) {
            None => Some(format!("it has the instance {}, which this one lacks", old.name)),
            Some(new) if new.overrides.buffers != old.overrides.buffers => {
                Some(format!("{} has other buffers there", old.name))
            }
            Some(new) if new.overrides.draw != old.overrides.draw => {
                Some(format!("{} has other draws there", old.name))
            }
            Some(new) if !new.source.same_times(&old.source) => Some(format!("{} has other times there", old.name)),
            Some(_) => None,
        })
    }

    /// Whether any of its shops has a choice of machines.
    pub(crate) fn has_lists(&self) -> bool {
        self.cases.iter().any(|case| case.has_lists)
    }

    /// What the second number of a size counts.
    pub(crate) fn size_noun(&self) -> &'static str {
        if self.has_lists() { "stages" } else { "machines" }
    }

    /// The sizes, from the smallest.
    pub(crate) fn sizes(&self) -> BTreeSet<Size> {
        self.cases.iter().map(|case| case.size).collect()
    }

    /// A contender's runs on any one instance.
    pub(crate) fn keys(&self, contender: &Contender) -> impl Iterator<Item = RunKey> {
        (1..=self.replications).map(|replication| RunKey { algorithm: contender.id.clone(), replication })
    }

    pub(crate) fn seed_of(&self, replication: u32) -> u64 {
        self.seed + u64::from(replication) - 1
    }

    /// A number in proportion to the CPU time of one run on `case`.
    pub(crate) fn weight(&self, case: &Case) -> u64 {
        if matches!(self.budget, RunBudget::Seconds(_)) { 1 } else { case.size.operations() as u64 }
    }

    pub(crate) fn includes(&self, key: &RunKey) -> bool {
        self.find(&key.algorithm).is_some() && (1..=self.replications).contains(&key.replication)
    }
}

impl fmt::Display for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = match self.cases.first().map(|case| &case.source) {
            Some(CaseSource::Generated { suite, scenarios, .. }) => {
                format!("of the {suite} suite, with {}", counted(*scenarios, "scenario"))
            }
            _ => "from files".into(),
        };
        let (outside, ours): (Vec<_>, Vec<_>) = self.contenders.iter().partition(|each| each.outside && !each.supplied);
        write!(
            f,
            "{} on {} {origin}, in {}. {} of {} each.",
            counted(ours.len(), "algorithm"),
            counted(self.cases.len(), "instance"),
            counted(self.sizes().len(), "size"),
            counted(self.replications as usize, "replication"),
            self.budget_text(),
        )?;
        write!(f, " The goal is {}, and the aim is {}.", self.goal, self.aim)?;
        let overrides = self.cases.first().map(|case| case.overrides).unwrap_or_default();
        overrides.buffers.iter().try_for_each(|buffers| write!(f, " Buffers that are not stated are {buffers}."))?;
        overrides.draw.iter().try_for_each(|draw| write!(f, " Times are drawn for each {draw}."))?;
        if !outside.is_empty() {
            let names = listed(outside.iter().map(|contender| contender.label().into()), self.contenders.len());
            write!(f, " The fronts of {names} were found elsewhere, under a budget that is not known here.")?;
        }
        Ok(())
    }
}
