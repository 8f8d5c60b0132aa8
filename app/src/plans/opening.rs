//! Opening a plan, for the figures and the files of the version that a page shows.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};

use mombo_formats::{read_result, result_json};
use mombo_model::{Error, ErrorKind};
use mombo_plan::Solution;

use super::{Plans, being_searched, lock, not_planned, random};
use crate::change::Preview;
use crate::figures::{FiguresView, RefusedChange};
use crate::record::{PlanRecord, Revision};
use crate::storage::FileRole;
use crate::workspace::{Bounds, Precision, Workspace};

/// The most plans that are kept open.
const OPEN: usize = 4;
/// The most plans with unsaved changes whose files can be asked for. A page asks for them at once.
const PREVIEWS: usize = 16;
/// The most changes that are tried at once. Each is worked out again for every answer.
const MOST_TRIED: usize = 500;

impl Plans {
    /// The lists and the figures of a plan, with the changes that a page tries on it. One that cannot be made is left out.
    ///
    /// During a search they are those of the best plan so far, and `None` if there is none or the search has just ended.
    pub fn figures(&self, mut record: PlanRecord, preview: &Preview) -> Result<Option<FiguresView>, Error> {
        if let Some(search) = &record.searching {
            let Some(best) = self.searcher.progress(&search.submission)?.and_then(|progress| progress.best) else {
                return Ok(None);
            };
            let revision = Revision { own_plan: Some(best), pins: search.pins.clone(), ..Revision::default() };
            return self.workspace(&record)?.figures(&revision, Precision::Estimate).map(Some);
        }
        if preview.changes.len() > MOST_TRIED {
            return Err(Error::new(format!("more than {MOST_TRIED} changes are not saved"), "take some back"));
        }
        let mut refused = Vec::new();
        for (place, change) in preview.changes.iter().enumerate() {
            match self.apply(&record, change) {
                Ok((next, _)) => record.revision = next,
                Err(error) if error.kind() == ErrorKind::Input => refused.push(RefusedChange::of(place, &error)),
                Err(error) => return Err(error),
            }
        }
        let precision = if preview.is_estimate { Precision::Estimate } else { Precision::Full };
        let mut figures = self.workspace(&record)?.figures(&record.revision, precision)?;
        figures.refused = refused;
        if precision == Precision::Full && !preview.changes.is_empty() {
            let (key, mut previews) = (random()? as u32, lock(&self.previews));
            if previews.len() == PREVIEWS {
                previews.pop_front();
            }
            previews.push_back((key, record));
            figures.preview = Some(key);
        }
        Ok(Some(figures))
    }

    /// The plan with unsaved changes whose figures came with this key, while that is kept.
    pub fn previewed(&self, id: &str, key: u32) -> Option<PlanRecord> {
        let previews = lock(&self.previews);
        previews.iter().find(|(known, record)| *known == key && record.id == id).map(|(_, record)| record.clone())
    }

    /// The plan opened, and the solution that speaks of the lists that she has settled on.
    pub fn solution(&self, record: &PlanRecord) -> Result<(Arc<Workspace>, Arc<Solution>), Error> {
        if record.searching.is_some() {
            return Err(being_searched());
        }
        let workspace = self.workspace(record)?;
        let solution = workspace.solution_of(&workspace.arrangement(&record.revision)?.plan, Precision::Full);
        Ok((workspace, solution))
    }

    /// That solution as a result's JSON.
    pub(super) fn shown_result(&self, record: &PlanRecord) -> Result<String, Error> {
        Ok(result_json(&self.solution(record)?.1))
    }

    /// The search that the plan's page shows, opened.
    pub fn workspace(&self, record: &PlanRecord) -> Result<Arc<Workspace>, Error> {
        let search = record.shown().ok_or_else(not_planned)?;
        let (id, has_result) = (&record.id, record.searching.is_none());
        let is_it = |known: &Arc<Workspace>| known.search == *search && known.result.is_some() == has_result;
        let known = lock(&self.open).iter().find(|known| is_it(known)).cloned();
        let bounds = self.bounds(id);
        let workspace = match known {
            Some(known) => known,
            None if has_result => {
                let instance = self.needed_file(id, FileRole::Instance(search.version))?;
                let result = read_result(&self.needed_file(id, FileRole::Result(search.version))?[..])?;
                let reading = self.draft(record)?.read_as_planned(search, &result).ok();
                Arc::new(Workspace::open(search, &instance, Some(result), reading, bounds)?)
            }
            None => {
                let instance = self.needed_file(id, FileRole::Searching)?;
                Arc::new(Workspace::open(search, &instance, None, None, bounds)?)
            }
        };
        let mut open = lock(&self.open);
        if workspace.bounds.is_deleted.load(Ordering::Relaxed) {
            return Err(Error::new("this plan has been deleted", "go back to the list of plans"));
        }
        open.retain(|known| !is_it(known));
        while open.len() >= OPEN || open.iter().map(|known| known.bytes).sum::<u64>() > self.memory {
            open.pop_front();
        }
        open.push_back(Arc::clone(&workspace));
        Ok(workspace)
    }

    pub(super) fn bounds(&self, id: &str) -> Bounds {
        let mut deletions = lock(&self.deletions);
        deletions.retain(|_, flag| flag.strong_count() > 0);
        let is_deleted = deletions.get(id).and_then(Weak::upgrade).unwrap_or_default();
        deletions.insert(id.to_owned(), Arc::downgrade(&is_deleted));
        Bounds { outcome_bytes: self.memory, is_deleted }
    }
}
