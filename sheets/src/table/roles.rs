//! Which column of a wide table names the jobs, which counts the sublots, and which are machines.

use std::collections::HashSet;

use mombo_model::message::Result;
use mombo_model::{Error, option, option_as};

use super::choices::Finder;
use super::evidence::Evidence;
use super::field::Field;
use super::kind::Kind;
use super::parts::{self, Source};

pub(super) struct Roles {
    pub(super) job: Option<u32>,
    pub(super) sublots: Option<u32>,
    /// In line order.
    pub(super) machines: Vec<Source>,
}

impl Roles {
    pub(super) fn find(evidence: &Evidence<'_>) -> Result<Self> {
        let Evidence { frame, profiles, choices, context, .. } = *evidence;
        let chosen =
            context.options.machines.as_deref().map(|list| Finder::new(frame).columns(list, "machines")).transpose()?;
        let is_free =
            |column: &u32| !choices.settles(*column) && !chosen.iter().flatten().any(|chosen| chosen == column);
        let mut free: Vec<u32> = profiles.keys().copied().filter(is_free).collect();
        let sublots = choices.sublots.map_or_else(|| evidence.sublots(&free), |column| Ok(Some(column)))?;
        let job = choices.job.or_else(|| evidence.job(&free));
        if let Some(job) = job.filter(|_| chosen.is_none()) {
            evidence.check_one_table(job, &free)?;
        }
        free.retain(|&column| ![job, sublots].contains(&Some(column)));
        let machines = match &chosen {
            Some(chosen) => evidence.chosen_machines(chosen)?,
            None => evidence.machines(free, job, sublots)?,
        };
        Ok(Self { job, sublots, machines })
    }
}

impl Evidence<'_> {
    /// The job's heading a second time begins another table.
    fn check_one_table(&self, job: u32, free: &[u32]) -> Result<()> {
        let title = |column| self.frame.headings.get(&column).map(|heading| &heading.title);
        let Some(&again) =
            free.iter().find(|&&column| column != job && title(job).is_some() && title(column) == title(job))
        else {
            return Ok(());
        };
        let help = format!("give the cells of one, as in {}", option_as("range", "A1:F20"));
        Err(Error::new("a second table seems to begin here", help).at(self.frame.top_of(again)))
    }

    fn sublots(&self, free: &[u32]) -> Result<Option<u32>> {
        let mut found = free.iter().copied().filter(|&column| self.frame.kind(column) == Some(Kind::Sublots));
        match (found.next(), found.next()) {
            (Some(one), Some(other)) => {
                let cause = format!(
                    "{} and {} could both count the sublots",
                    self.frame.column_name(one),
                    self.frame.column_name(other)
                );
                Err(Error::new(cause, format!("name the right one with {}", option("sublots-column")))
                    .at(self.frame.top_of(other)))
            }
            (one, _) => Ok(one.filter(|column| self.profiles[column].filled > 0)),
        }
    }

    /// The column that is headed `job`; else one whose names are all there and all differ, with text before numbers.
    fn job(&self, free: &[u32]) -> Option<u32> {
        let first_text = free.iter().copied().find(|column| self.profiles[column].is_text());
        let rank = |column: u32| {
            let profile = &self.profiles[&column];
            let kind = self.as_names(column, Some(column) == first_text)?;
            let names: HashSet<_> = self.rows.iter().filter_map(|row| Some(row.get(column)?.shown())).collect();
            let (repeats, is_sparse) = (names.len() < profile.filled, 2 * profile.filled <= self.rows.len());
            let is_product = self.context.is_orders
                && self.frame.headings.get(&column).is_some_and(|heading| Field::Product.rank(heading).is_some());
            Some((kind != Kind::Job, repeats, is_sparse, is_product, !profile.is_text(), kind))
        };
        free.iter().filter_map(|&column| Some((rank(column)?, column))).min().map(|(_, column)| column)
    }

    /// The kind of names that a column could hold, whatever its heading. [`Kind::Corner`] is the last resort.
    fn as_names(&self, column: u32, is_first_text: bool) -> Option<Kind> {
        let profile = &self.profiles[&column];
        let is_leftmost = self.profiles.range(..column).all(|(_, profile)| profile.filled == 0);
        let is_numbered = profile.fractions == 0 || profile.times < profile.filled;
        let follows_machine = self.profiles.range(..column).any(|(&column, profile)| match self.frame.kind(column) {
            Some(Kind::Unknown) => !profile.could_be_ids(),
            kind => kind == Some(Kind::NumberedMachine),
        });
        match self.frame.kind(column) {
            _ if profile.filled == 0 || self.is_named_elsewhere(column) && !is_leftmost => None,
            Some(Kind::Corner) => Some(Kind::Job),
            Some(kind) if kind.names_jobs() => Some(kind),
            None if is_first_text && profile.filled == self.rows.len() => Some(Kind::Name),
            None | Some(Kind::Unknown) if is_first_text && !follows_machine => Some(Kind::Name),
            None if is_leftmost && is_numbered && self.frame.header.is_some() => Some(Kind::Identifier),
            Some(Kind::NumberedMachine) => None,
            _ => (is_leftmost && profile.is_text()).then_some(Kind::Corner),
        }
    }

    fn chosen_machines(&self, chosen: &[u32]) -> Result<Vec<Source>> {
        let mut seen = HashSet::new();
        if let Some(&column) = chosen.iter().find(|&&column| !seen.insert(column) || self.choices.settles(column)) {
            return Err(Error::new(
                format!("the flags name {} twice", self.frame.column_name(column)),
                "give each column one part",
            ));
        }
        Ok(self.sources(chosen, Vec::new()))
    }

    fn machines(&self, mut free: Vec<u32>, job: Option<u32>, sublots: Option<u32>) -> Result<Vec<Source>> {
        let mut groups = parts::groups(self.frame);
        groups.retain(|group| {
            group.columns.iter().all(|column| free.contains(column) && self.profiles[column].times > 0)
        });
        // Beside machines, plain `min` and `max` sum a row up.
        let has_machines = free.iter().any(|&column| {
            matches!(self.frame.kind(column), Some(Kind::Unknown | Kind::NumberedMachine))
                && self.profiles[&column].times > 0
                && !groups.iter().any(|group| group.columns.contains(&column))
        });
        groups.retain(|group| !group.name.is_empty() || !has_machines);
        free.retain(|column| !groups.iter().any(|group| group.columns.contains(column)));

        let mut columns = self.machines_among(&free, sublots, job.is_some(), !groups.is_empty())?;
        columns.extend(groups.iter().map(|group| group.columns[0]));
        columns.sort_unstable();
        Ok(self.sources(&columns, groups))
    }

    fn sources(&self, columns: &[u32], groups: Vec<Source>) -> Vec<Source> {
        let source = |(place, &column): (usize, &u32)| {
            let name = self.frame.headings.get(&column).map(|heading| heading.label.clone()).unwrap_or_default();
            let group = groups.iter().find(|group| group.columns[0] == column).cloned();
            let source = group.unwrap_or(Source::single(name, column));
            if source.name.is_empty() { Source { name: format!("M{}", place + 1), ..source } } else { source }
        };
        columns.iter().enumerate().map(source).collect()
    }
}
