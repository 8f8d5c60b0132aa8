//! A plan's life. It is stored here, and has a file each for how it is added, changed, searched, opened and asked about.

mod adding;
mod adjusting;
mod asking;
mod changing;
mod opening;
mod posing;
mod searches;

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::SystemTime;

use mombo_model::{Error, printable};
use mombo_notation::times::DAY;
use serde::Serialize;

pub use self::adding::{UPLOAD_BYTES, Upload, too_large};
pub use self::asking::{ActualView, DelaysView, Enquiry, ExpeditedView, QuoteView, SuggestionView};
use crate::draft::Draft;
use crate::record::{PlanRecord, Revision, damaged};
use crate::searcher::Searcher;
use crate::storage::{FileRole, PlanStorage, PlanWrite};
use crate::views::PlanEntry;
use crate::workspace::Workspace;

const LONGEST_NAME: usize = 120;
/// How long she has to mend a file that came with a fault, and to bring it to its page.
const UNLISTED_SECONDS: f64 = DAY;

/// The plans of one state.
pub struct Plans {
    storage: Arc<dyn PlanStorage>,
    searcher: Arc<dyn Searcher>,
    /// Held from reading a record until writing it, so that no change is lost to another.
    editing: Mutex<()>,
    /// The last one used comes last.
    open: Mutex<VecDeque<Arc<Workspace>>>,
    /// The bytes for those, beside the last one; and as many for the figures of each sequence that is tried.
    memory: u64,
    /// For each plan that is open or being opened, the flag that breaks its work off.
    deletions: Mutex<HashMap<String, Weak<AtomicBool>>>,
    /// The last plans with unsaved changes that were looked at, each under a key by which its files can be asked for.
    previews: Mutex<VecDeque<(u32, PlanRecord)>>,
}

impl Plans {
    /// Nobody else may change what `storage` holds. `memory` bounds the plans that are kept open, in bytes.
    pub fn new(storage: Arc<dyn PlanStorage>, searcher: Arc<dyn Searcher>, memory: u64) -> Self {
        Self {
            storage,
            searcher,
            editing: Mutex::default(),
            open: Mutex::default(),
            memory,
            deletions: Mutex::default(),
            previews: Mutex::default(),
        }
    }

    /// The newest first. This also erases the drafts that have been unlisted for long, since she cannot delete those.
    pub fn list(&self) -> Result<Vec<PlanEntry>, Error> {
        let mut entries = Vec::new();
        for (id, json) in self.storage.records()? {
            match PlanRecord::parse(&id, &json) {
                Ok(record) if !record.is_unlisted => entries.push(PlanEntry::of(record)),
                Ok(record) if seconds_since_1970() - record.created_at > UNLISTED_SECONDS => self.delete(&id)?,
                Ok(_) => {}
                Err(_) => entries.push(PlanEntry::damaged(id)),
            }
        }
        Ok(entries)
    }

    /// The plan of this id, if there is one.
    pub fn get(&self, id: &str) -> Result<Option<PlanRecord>, Error> {
        self.storage.record(id)?.map(|json| PlanRecord::parse(id, &json)).transpose()
    }

    /// The plan as a page that has this version shows it. `None` if that version is no longer kept.
    pub fn at_version(&self, mut record: PlanRecord, version: u64) -> Result<Option<PlanRecord>, Error> {
        if version != record.history.version {
            if !record.history.can_show(version) {
                return Ok(None);
            }
            record.revision = self.revision(&record.id, version)?;
            (record.history.version, record.searching) = (version, None);
        }
        Ok(Some(record))
    }

    fn revision(&self, id: &str, version: u64) -> Result<Revision, Error> {
        serde_json::from_slice(&self.needed_file(id, FileRole::Version(version))?).map_err(|_| damaged())
    }

    /// Its workbook and its answers.
    pub fn draft(&self, record: &PlanRecord) -> Result<Draft, Error> {
        Ok(Draft::new(record, self.needed_file(&record.id, FileRole::Workbook)?))
    }

    /// Erases a plan, and ends its search. One that updates it has all that it needs.
    pub fn delete(&self, id: &str) -> Result<(), Error> {
        let _editing = lock(&self.editing);
        self.storage.delete(id)?;
        self.bounds(id).is_deleted.store(true, Ordering::Relaxed);
        lock(&self.open).retain(|open| !open.bounds.is_deleted.load(Ordering::Relaxed));
        lock(&self.previews).retain(|(_, record)| record.id != id);
        Ok(())
    }

    /// A file that the plan's record says it has.
    fn needed_file(&self, id: &str, role: FileRole) -> Result<Vec<u8>, Error> {
        let gone = || Error::new("this plan has just been changed or deleted", "load the page again");
        self.storage.file(id, role)?.ok_or_else(gone)
    }

    /// Changes the record as it is now, and stores it with whatever `change` adds to the write.
    fn edit<T>(
        &self,
        id: &str,
        change: impl FnOnce(&mut PlanRecord, &mut PlanWrite) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let _editing = lock(&self.editing);
        let mut record = self.get(id)?.ok_or_else(|| Error::new("this plan has been deleted", "add its file again"))?;
        let mut write = PlanWrite::default();
        let outcome = change(&mut record, &mut write)?;
        self.save(&record, write)?;
        Ok(outcome)
    }

    fn save(&self, record: &PlanRecord, write: PlanWrite) -> Result<(), Error> {
        let awaited = record.searching.as_ref().map(|search| search.submission.id);
        self.storage.write(PlanWrite { id: record.id.clone(), record: json(record), awaited, ..write })
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a text")
}

fn being_searched() -> Error {
    Error::new("this plan is being searched", "stop the search, or wait for its end")
}

fn not_planned() -> Error {
    Error::new("this plan has no sequence yet", "plan it first")
}

fn seconds_since_1970() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs_f64())
}

fn random() -> Result<u64, Error> {
    getrandom::u64().map_err(|error| Error::other(error, "try again"))
}

/// A name that can be shown and stays short, unless nothing is left of it.
fn usable_name(name: &str) -> Option<String> {
    Some(printable(name.trim()).chars().take(LONGEST_NAME).collect()).filter(|name: &String| !name.is_empty())
}
