//! What a study compares: our algorithms under their settings, and other solvers.

use mombo_model::Error;
use mombo_search::Algorithm;
use serde::{Deserialize, Serialize};

const LONGEST_LABEL: usize = 60;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contender {
    /// What its runs are stored under: the algorithm with its settings, or another solver's name.
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) label: Option<String>,
    /// Its fronts are given to us, not searched for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) outside: bool,
    /// It is an outside one that the calling program ran on our evaluator, under the study's budget.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) supplied: bool,
}

impl Contender {
    pub(crate) fn parse(algorithm: &str) -> Result<Self, Error> {
        Ok(Self { id: algorithm.parse::<Algorithm>()?.to_string(), label: None, outside: false, supplied: false })
    }

    pub(crate) fn outside(name: &str) -> Result<Self, Error> {
        Ok(Self { id: checked(name)?, label: None, outside: true, supplied: false })
    }

    pub(crate) fn supplied(name: &str) -> Result<Self, Error> {
        Ok(Self { supplied: true, ..Self::outside(name)? })
    }

    pub(crate) fn labelled(self, label: &str) -> Result<Self, Error> {
        Ok(Self { label: Some(checked(label)?), ..self })
    }

    /// The same algorithm, with one more setting.
    pub(crate) fn with(&self, setting: &str, value: &str) -> Result<Self, Error> {
        let id = if self.supplied {
            checked(&format!("{}:{setting}={value}", self.id))?
        } else {
            self.id.parse::<Algorithm>()?.with(setting, value)?.to_string()
        };
        Ok(Self { id, ..self.clone() })
    }

    pub(crate) fn label(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.id)
    }

    pub(crate) fn algorithm(&self) -> Option<&str> {
        (!self.outside).then_some(&self.id)
    }

    /// Its algorithm, without the settings.
    pub(crate) fn algorithm_name(&self) -> Option<&str> {
        self.algorithm()?.split(':').next()
    }
}

/// A label goes into spreadsheets and terminals, where it must stay text.
fn checked(label: &str) -> Result<String, Error> {
    let plain = label.starts_with(char::is_alphanumeric) && mombo_model::printable(label) == label;
    if plain && label.chars().count() <= LONGEST_LABEL {
        return Ok(label.into());
    }
    Err(Error::new(
        format!("{:?} cannot name an algorithm", label.chars().take(LONGEST_LABEL + 1).collect::<String>()),
        format!("start with a letter or a digit, and keep to one line of at most {LONGEST_LABEL} characters"),
    ))
}

/// Contenders that differ in one setting.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub(crate) algorithm: String,
    pub(crate) setting: String,
    pub(crate) steps: Vec<SweepStep>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SweepStep {
    pub(crate) value: String,
    /// The contender's id.
    pub(crate) contender: String,
}

impl Sweep {
    pub(crate) fn of(base: &Contender, setting: &str) -> Self {
        Self { algorithm: base.label().into(), setting: setting.into(), steps: Vec::new() }
    }

    /// Adds a value, and gives the contender that has it.
    pub(crate) fn step(&mut self, base: &Contender, value: &str) -> Result<Contender, Error> {
        let label = format!("{} {}={value}", self.algorithm, self.setting);
        let contender = Contender { label: Some(label), ..base.with(&self.setting, value)? };
        self.add(SweepStep { value: value.into(), contender: contender.id.clone() });
        Ok(contender)
    }

    pub(crate) fn add(&mut self, step: SweepStep) {
        if self.steps.iter().all(|old| old.contender != step.contender) {
            self.steps.push(step);
        }
    }
}
