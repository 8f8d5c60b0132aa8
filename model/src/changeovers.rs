//! The time that a machine needs between two families.

use std::sync::Arc;

use crate::{Error, Law, limits};

/// A job's row and column in a matrix of changeovers, counted from 0. People and files count from 1.
pub type Family = u16;

/// A time for each pair of families. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Changeovers {
    families: usize,
    /// By the family before, and then the family after.
    means: Arc<[f64]>,
    /// The cells that are drawn anew in each scenario, rising.
    uncertain: Arc<[(usize, Law)]>,
}

impl Changeovers {
    /// `cells` has a row for each family that goes before, and a column for each that comes after.
    pub fn new(families: usize, cells: impl IntoIterator<Item = Law>) -> Result<Self, Error> {
        if families > limits::FAMILIES {
            let cause = format!("{families} families are past the limit of {}", limits::FAMILIES);
            return Err(Error::new(cause, "put jobs that change over alike into one family"));
        }
        let (mut means, mut uncertain) = (Vec::new(), Vec::new());
        for (cell, law) in cells.into_iter().enumerate() {
            let (from, to) = (cell / families.max(1) + 1, cell % families.max(1) + 1);
            law.check().map_err(|error| error.within(format_args!("the changeover from family {from} to {to}")))?;
            means.push(law.fixed().unwrap_or_else(|| law.mean()).abs());
            uncertain.extend(law.fixed().is_none().then_some((cell, law)));
        }
        if families == 0 || means.len() != families * families {
            let cause = format!("{} changeovers do not fill {families} x {families} families", means.len());
            return Err(Error::new(cause, "give a row and a column for each family"));
        }
        Ok(Self { families, means: means.into(), uncertain: uncertain.into() })
    }

    /// The number of rows, and of columns.
    pub fn families(&self) -> usize {
        self.families
    }

    /// The mean time between two families.
    #[inline]
    pub fn mean(&self, from: Family, to: Family) -> f64 {
        self.means[self.cell(from, to)]
    }

    /// The longest of those means.
    pub fn longest(&self) -> f64 {
        self.means.iter().copied().fold(0.0, f64::max)
    }

    /// How the time between two families varies.
    pub fn law(&self, from: Family, to: Family) -> Law {
        self.uncertain_place(from, to).map_or(Law::Fixed(self.mean(from, to)), |place| self.uncertain[place].1.clone())
    }

    /// The same changeovers, each multiplied by `factor`, which is above 0 and at most 1.
    pub fn scaled(&self, factor: f64) -> Self {
        let uncertain = self.uncertain.iter().map(|(cell, law)| (*cell, law.scaled(factor))).collect();
        Self { families: self.families, means: self.means.iter().map(|mean| factor * mean).collect(), uncertain }
    }

    /// The mean times, row by row.
    pub(crate) fn means(&self) -> &[f64] {
        &self.means
    }

    /// The cells that are distributions.
    pub fn uncertain(&self) -> &[(usize, Law)] {
        &self.uncertain
    }

    /// The place of a cell among those that are distributions.
    #[inline]
    pub(crate) fn uncertain_place(&self, from: Family, to: Family) -> Option<usize> {
        self.uncertain.binary_search_by_key(&self.cell(from, to), |&(cell, _)| cell).ok()
    }

    #[inline]
    fn cell(&self, from: Family, to: Family) -> usize {
        usize::from(from) * self.families + usize::from(to)
    }
}
