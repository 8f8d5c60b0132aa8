//! A plan's life: it is added, answered, rearranged and deleted here, and searched in `searches`.

mod searches;

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::SystemTime;

use mombo_formats::result_json;
use mombo_model::{Error, Order, printable};
use mombo_notation::WallTime;
use serde::{Deserialize, Serialize};

use crate::answers::Answers;
use crate::columns::ColumnAnswer;
use crate::draft::Draft;
use crate::memory::Memory;
use crate::record::PlanRecord;
use crate::search::earlier;
use crate::searcher::Searcher;
use crate::storage::{FileRole, PlanStorage, PlanWrite};
use crate::views::PlanEntry;
use crate::workspace::{Bounds, Precision, Workspace};

/// The largest file that a plan may have.
pub const UPLOAD_BYTES: usize = 32 << 20;
const LONGEST_NAME: usize = 120;
/// The most plans that are kept open.
const OPEN: usize = 4;

/// Why a file of more than [`UPLOAD_BYTES`] is refused.
pub fn too_large() -> Error {
    let cause = format!("the file is past the limit of {} MB", UPLOAD_BYTES >> 20);
    Error::new(cause, "remove the sheets and the pictures that the plan does not need")
}

/// The browser in which a planner works.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub struct Browser {
    /// The random word under which its answers are remembered, or nothing.
    pub id: String,
    /// Its time zone, such as `Europe/Berlin`.
    pub zone: String,
}

/// A file to make a plan of.
pub struct Upload {
    /// Its name. It is shown, and never opened.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// What the planner's clock shows.
    pub now: Option<WallTime>,
    /// None if the command brings it.
    pub browser: Option<Browser>,
    /// The plan that it updates.
    pub earlier: Option<PlanRecord>,
}

/// What a planner changes in a plan. Whatever is left out stays.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default, deny_unknown_fields)]
pub struct Changes {
    name: Option<String>,
    /// An empty text takes an answer back.
    answers: Option<Answers>,
    columns: Option<Vec<ColumnAnswer>>,
    /// Whose answers these are.
    browser: Option<Browser>,
    /// With jobs from 1.
    sequence: Option<Vec<u32>>,
    pins: Option<usize>,
    /// The number of the search that the sequence and the pins are for.
    search: Option<u64>,
}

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
        }
    }

    /// The newest first.
    pub fn list(&self) -> Result<Vec<PlanEntry>, Error> {
        let entry = |(id, json): (String, Vec<u8>)| match PlanRecord::parse(&id, &json) {
            Ok(record) => PlanEntry::of(record),
            Err(_) => PlanEntry::damaged(id),
        };
        Ok(self.storage.records()?.into_iter().map(entry).collect())
    }

    /// The plan of this id, if there is one.
    pub fn get(&self, id: &str) -> Result<Option<PlanRecord>, Error> {
        self.storage.record(id)?.map(|json| PlanRecord::parse(id, &json)).transpose()
    }

    /// Adds a plan, whether or not its file can be read yet.
    pub fn add(&self, Upload { name, bytes, now, browser, earlier: updated }: Upload) -> Result<PlanRecord, Error> {
        if bytes.len() > UPLOAD_BYTES {
            return Err(too_large());
        }
        let file = tidy(name.rsplit(['/', '\\']).next().unwrap_or_default()).unwrap_or_else(|| "workbook".into());
        let id = getrandom::u64().map_err(|error| Error::other(error, "try again"))?;
        let mut record = PlanRecord {
            id: format!("{id:016x}"),
            name: file.rsplit_once('.').and_then(|(stem, _)| tidy(stem)).unwrap_or_else(|| file.clone()),
            file,
            created_at: SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs_f64()),
            now: now.map(WallTime::stamp),
            zone: browser.as_ref().and_then(|browser| tidy(&browser.zone)),
            answers: updated.as_ref().map(|plan| plan.answers.of_the_aim()).unwrap_or_default(),
            earlier: updated.as_ref().map(|plan| plan.id.clone()),
            ..PlanRecord::default()
        };
        let mut draft = Draft::new(&record, bytes);
        let memory = Memory::of(&draft, browser.as_ref().map_or("", |browser| &browser.id));
        let mut write = PlanWrite { answers: memory.recall(&mut draft, &*self.storage)?, ..PlanWrite::default() };
        record.remembered = draft.answers != record.answers;
        record.answers = draft.answers.clone();
        let result = updated.map(|plan| self.shown_result(&plan)).transpose()?;
        if let Some((result, reading)) = result.as_ref().and_then(|result| Some((result, draft.read().ok()?))) {
            earlier(result.as_bytes(), &reading.instance)?;
        }
        write.files.push((FileRole::Workbook, Some(draft.bytes)));
        write.files.push((FileRole::Earlier, result.map(String::into_bytes)));
        self.save(&record, write)?;
        Ok(record)
    }

    /// Gives a draft what it would have had if this browser had added it.
    fn adopt(&self, record: &PlanRecord, browser: &Browser) -> Result<(), Error> {
        let mut draft = self.draft(record)?;
        let entries = Memory::of(&draft, &browser.id).recall(&mut draft, &*self.storage)?;
        let adopted = self.edit(&record.id, |now, write| {
            if now == record {
                now.zone = tidy(&browser.zone);
                now.remembered |= draft.answers != now.answers;
                (now.answers, write.answers) = (draft.answers, entries);
            }
            Ok(())
        });
        adopted.map(drop)
    }

    /// Its workbook and its answers.
    pub fn draft(&self, record: &PlanRecord) -> Result<Draft, Error> {
        Ok(Draft::new(record, self.needed_file(&record.id, FileRole::Workbook)?))
    }

    /// Takes up a planner's changes.
    pub fn change(&self, record: &PlanRecord, changes: Changes) -> Result<(), Error> {
        let Changes { name, answers, columns, browser, sequence, pins, search } = changes;
        let name =
            name.map(|name| tidy(&name).ok_or_else(|| Error::new("the name is empty", "give one"))).transpose()?;
        if let Some(browser) = browser.as_ref().filter(|_| record.awaits_browser()) {
            self.adopt(record, browser)?;
        }
        let is_about_file =
            columns.is_some() || answers.iter().flat_map(Answers::iter).any(|(name, _)| Answers::is_for_reader(name));
        let memory = match browser.filter(|_| is_about_file) {
            Some(browser) => Some(Memory::of(&self.draft(record)?, &browser.id)),
            None => None,
        };
        let mut pin_limits = None;
        if sequence.is_some() || pins.is_some() {
            let workspace = self.workspace(record)?;
            pin_limits = Some((workspace.search.running, workspace.sequence(sequence.as_deref())?.len()));
        }
        self.edit(&record.id, |record, write| {
            if let Some((running, jobs)) = pin_limits {
                if record.searching.is_some() || search != record.planned.as_ref().map(|planned| planned.number) {
                    return Err(searched_meanwhile());
                }
                record.sequence = sequence.or(record.sequence.take());
                record.pins = pins.map_or(record.pins, |pins| pins.clamp(running, jobs));
            }
            let columns = columns.iter().flatten().map(ColumnAnswer::to_answer).collect();
            record.answers = record.answers.clone().with_columns(columns)?.changed(&answers.unwrap_or_default())?;
            write.answers = memory.map(|memory| memory.entries(&record.answers)).unwrap_or_default();
            record.name = name.unwrap_or_else(|| record.name.clone());
            Ok(())
        })?;
        Ok(())
    }

    /// Erases a plan, and ends its search. One that updates it has all that it needs.
    pub fn delete(&self, id: &str) -> Result<(), Error> {
        let _editing = lock(&self.editing);
        self.storage.delete(id)?;
        self.bounds(id).is_deleted.store(true, Ordering::Relaxed);
        lock(&self.open).retain(|open| !open.bounds.is_deleted.load(Ordering::Relaxed));
        Ok(())
    }

    fn bounds(&self, id: &str) -> Bounds {
        let mut deletions = lock(&self.deletions);
        deletions.retain(|_, flag| flag.strong_count() > 0);
        let is_deleted = deletions.get(id).and_then(Weak::upgrade).unwrap_or_default();
        deletions.insert(id.to_owned(), Arc::downgrade(&is_deleted));
        Bounds { outcome_bytes: self.memory, is_deleted }
    }

    /// The plan opened, and the sequence that `named` gives as `3-1-2`, or else the plan's own.
    pub fn with_sequence(&self, record: &PlanRecord, named: Option<&str>) -> Result<(Arc<Workspace>, Order), Error> {
        let workspace = self.workspace(record)?;
        let numbers = |text: &str| text.split('-').map(|job| job.parse().unwrap_or(0)).collect::<Vec<u32>>();
        let own = record.sequence.clone().filter(|_| record.searching.is_none());
        let order = workspace.sequence(named.map(numbers).or(own).as_deref())?;
        Ok((workspace, order))
    }

    /// The search that the plan's page shows, opened.
    pub fn workspace(&self, record: &PlanRecord) -> Result<Arc<Workspace>, Error> {
        let search = record.shown().ok_or_else(|| Error::new("this plan has no sequence yet", "plan it first"))?;
        let (id, has_result) = (&record.id, record.searching.is_none());
        let is_it = |known: &Arc<Workspace>| known.search == *search && known.result.is_some() == has_result;
        let known = lock(&self.open).iter().find(|known| is_it(known)).cloned();
        let bounds = self.bounds(id);
        let workspace = match known {
            Some(known) => known,
            None if has_result => {
                let [instance, result] = self.result_files(record)?;
                let summary = self.draft(record)?.read_with(&search.answers).ok().map(|reading| reading.summary);
                Arc::new(Workspace::open(search, &instance, Some(&result), summary, bounds)?)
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

    /// The instance and the result, which must be of one search: the one that `record` has.
    fn result_files(&self, record: &PlanRecord) -> Result<[Vec<u8>; 2], Error> {
        let _editing = lock(&self.editing);
        if self.get(&record.id)?.is_none_or(|now| now.planned != record.planned) {
            return Err(searched_meanwhile());
        }
        Ok([self.needed_file(&record.id, FileRole::Instance)?, self.needed_file(&record.id, FileRole::Result)?])
    }

    /// The result for the sequence that she has settled on.
    fn shown_result(&self, record: &PlanRecord) -> Result<String, Error> {
        if record.searching.is_some() {
            return Err(Error::new("this plan is being searched", "stop the search, or wait for its end"));
        }
        let (workspace, order) = self.with_sequence(record, None)?;
        Ok(result_json(&workspace.plan_of(&order, Precision::Full)))
    }

    /// A file that the plan's record says it has.
    fn needed_file(&self, id: &str, role: FileRole) -> Result<Vec<u8>, Error> {
        let gone = || Error::new("this plan has just been changed or deleted", "load the page again");
        self.storage.file(id, role)?.ok_or_else(gone)
    }

    /// Changes the record as it is now, and stores it with whatever `change` adds to the write.
    fn edit(
        &self,
        id: &str,
        change: impl FnOnce(&mut PlanRecord, &mut PlanWrite) -> Result<(), Error>,
    ) -> Result<PlanRecord, Error> {
        let _editing = lock(&self.editing);
        let mut record = self.get(id)?.ok_or_else(|| Error::new("this plan has been deleted", "add its file again"))?;
        let mut write = PlanWrite::default();
        change(&mut record, &mut write)?;
        self.save(&record, write)?;
        Ok(record)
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

fn searched_meanwhile() -> Error {
    Error::new("the plan has been searched again meanwhile", "load the page again")
}

/// A name that can be shown and stays short, unless nothing is left of it.
fn tidy(name: &str) -> Option<String> {
    Some(printable(name.trim()).chars().take(LONGEST_NAME).collect()).filter(|name: &String| !name.is_empty())
}
