//! What can be done with the plans.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use mombo_formats::result_json;
use mombo_formats::write_json;
use mombo_model::{Error, printable};
use mombo_notation::WallTime;
use serde::Deserialize;

use crate::answers::Answers;
use crate::draft::Draft;
use crate::record::{Record, Search, Submission};
use crate::search::{SearchRequest, earlier};
use crate::store::{Role, Store, Tables};
use crate::workspace::{Precision, Workspace};

/// The largest file that a plan may have.
pub const UPLOAD_BYTES: usize = 32 << 20;
const LONGEST_NAME: usize = 120;
/// The plans that are kept open.
const OPEN: usize = 4;

/// Why a file of more than [`UPLOAD_BYTES`] is refused.
pub fn too_large() -> Error {
    let cause = format!("the file is past the limit of {} MB", UPLOAD_BYTES >> 20);
    Error::new(cause, "remove the sheets and the pictures that the plan does not need")
}

/// A file to make a plan of.
pub struct Upload {
    /// Its name. It is shown, and never opened.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// What the planner's clock shows.
    pub now: Option<WallTime>,
    /// The plan that it updates.
    pub earlier: Option<Record>,
}

/// What a planner changes in a plan. Whatever is left out stays.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Changes {
    name: Option<String>,
    /// An empty text takes an answer back.
    answers: Option<Answers>,
    /// With jobs from 1.
    sequence: Option<Vec<u32>>,
    pins: Option<usize>,
    /// The number of the search that the sequence and the pins are for.
    search: Option<u64>,
}

/// The plans of one state directory.
pub struct Plans {
    store: Store,
    /// The last one used comes last.
    open: Mutex<VecDeque<Arc<Workspace>>>,
}

impl Plans {
    /// Nothing is read until it is needed.
    pub fn in_directory(directory: &Path) -> Self {
        Self { store: Store::in_directory(directory), open: Mutex::default() }
    }

    /// The newest first.
    pub fn list(&self) -> Result<Vec<Record>, Error> {
        self.store.read(|tables| tables.records())
    }

    /// The plan of this id, if there is one.
    pub fn get(&self, id: &str) -> Result<Option<Record>, Error> {
        self.store.read(|tables| tables.record(id))
    }

    /// Adds a plan, whether or not its file can be read yet.
    pub fn add(&self, Upload { name, bytes, now, earlier: updated }: Upload) -> Result<Record, Error> {
        if bytes.len() > UPLOAD_BYTES {
            return Err(too_large());
        }
        let file = tidy(name.rsplit(['/', '\\']).next().unwrap_or_default()).unwrap_or_else(|| "workbook".into());
        let id = getrandom::u64().map_err(|error| Error::other(error, "try again"))?;
        let mut record = Record {
            id: format!("{id:016x}"),
            name: file.rsplit_once('.').and_then(|(stem, _)| tidy(stem)).unwrap_or_else(|| file.clone()),
            file,
            created_at: SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs_f64()),
            now: now.map(WallTime::stamp),
            answers: updated.as_ref().map(|plan| plan.answers.of_the_aim()).unwrap_or_default(),
            earlier: updated.as_ref().map(|plan| plan.id.clone()),
            ..Record::default()
        };
        let mut draft = Draft::new(&record, bytes);
        let known = draft.outline().headings().map(|headings| self.store.read(|tables| tables.answers(&headings)));
        if let Some(known) = known.transpose()?.flatten().filter(|known| !known.is_empty()) {
            let answers = record.answers.clone().changed(&known)?;
            // An old answer must not stand in the way of a file that needs none.
            if draft.read_with(&answers).is_ok() || draft.read().is_err() {
                (draft.answers, record.answers, record.remembered) = (answers.clone(), answers, true);
            }
        }
        let result = updated.map(|plan| self.shown_result(&plan)).transpose()?;
        if let Some((result, reading)) = result.as_ref().and_then(|result| Some((result, draft.read().ok()?))) {
            earlier(result.as_bytes(), &reading.instance)?;
        }
        self.store.write(|tables| {
            tables.put_record(&record)?;
            tables.put_file(&record.id, Role::Workbook, &draft.bytes)?;
            result.iter().try_for_each(|result| tables.put_file(&record.id, Role::Earlier, result.as_bytes()))
        })?;
        Ok(record)
    }

    /// Its workbook and its answers.
    pub fn draft(&self, record: &Record) -> Result<Draft, Error> {
        Ok(Draft::new(record, self.store.read(|tables| tables.needed_file(&record.id, Role::Workbook))?))
    }

    /// Takes up a planner's changes.
    pub fn change(&self, record: &Record, changes: Changes) -> Result<Record, Error> {
        let Changes { name, answers, sequence, pins, search } = changes;
        let name =
            name.map(|name| tidy(&name).ok_or_else(|| Error::new("the name is empty", "give one"))).transpose()?;
        let headings =
            answers.as_ref().map(|_| self.draft(record)).transpose()?.and_then(|draft| draft.outline().headings());
        let is_rearranged = sequence.is_some() || pins.is_some();
        let limits = is_rearranged.then(|| {
            let workspace = self.workspace(record)?;
            Ok::<_, Error>((workspace.search.running, workspace.sequence(sequence.as_deref())?.len()))
        });
        let limits = limits.transpose()?;
        self.edit(&record.id, |record, tables| {
            if let Some((running, jobs)) = limits {
                if record.searching.is_some() || search != record.planned.as_ref().map(|planned| planned.number) {
                    return Err(Error::new("the plan has been searched again meanwhile", "load the page again"));
                }
                record.sequence = sequence.or(record.sequence.take());
                record.pins = pins.map_or(record.pins, |pins| pins.clamp(running, jobs));
            }
            if let Some(answers) = answers {
                let before = record.answers.of_the_shape();
                record.answers = record.answers.clone().changed(&answers)?;
                if let Some(headings) = headings.filter(|_| before != record.answers.of_the_shape()) {
                    tables.put_answers(&headings, &record.answers.of_the_shape())?;
                }
            }
            record.name = name.unwrap_or_else(|| record.name.clone());
            Ok(())
        })
    }

    /// Forgets a plan. One that updates it has all that it needs.
    pub fn delete(&self, id: &str) -> Result<(), Error> {
        self.store.write(|tables| tables.delete(id))
    }

    /// The next search: around the pins, from what was found so far, and near the plan that this one updates.
    pub fn request(&self, record: &Record) -> Result<SearchRequest, Error> {
        let mut request = SearchRequest::of(&self.draft(record)?.read()?, &record.answers)?;
        let file = |role| self.store.read(|tables| tables.file(&record.id, role));
        if let Some(planned) = &record.planned {
            let workspace = self.workspace(record)?;
            let (order, names) =
                (workspace.sequence(record.sequence.as_deref())?, workspace.prepared.instance().job_names());
            request.pin(order.iter().take(record.pins).map(|&job| &names[usize::from(job)]))?;
            // Other answers may have given other jobs, and then it starts afresh.
            request.start_from(self.shown_result(record)?.as_bytes());
            if let Some(result) = file(Role::Result)? {
                request.start_from(&result);
            }
            // The same seed would look where the last search has looked.
            request.search.number = planned.number + 1;
            request.request.seed = Some(request.request.seed().wrapping_add(planned.number));
        }
        if let Some(result) = file(Role::Earlier)? {
            request.request.follow(earlier(&result, &request.instance)?);
        }
        Ok(request)
    }

    /// Notes that a coordinator has taken `request`.
    pub fn begin_search(&self, id: &str, request: SearchRequest, submission: Submission) -> Result<Record, Error> {
        let mut instance = Vec::new();
        write_json(&request.instance, &mut instance).map_err(|error| Error::other(error, "try again"))?;
        self.edit(id, |record, tables| {
            if record.searching.is_some() {
                return Err(Error::new("this plan is being searched already", "load the page again"));
            }
            (record.searching, record.failure) = (Some(Search { submission, ..request.search }), None);
            tables.put_file(id, Role::Searching, &instance)
        })
    }

    /// Takes a search's result, or else why it has none. In that case the plan stays as it was before.
    pub fn end_search(
        &self,
        id: &str,
        submission: &Submission,
        result: Result<String, String>,
    ) -> Result<Record, Error> {
        self.edit(id, |record, tables| {
            let Some(search) = record.searching.take_if(|search| search.submission == *submission) else {
                return Ok(());
            };
            match result {
                Ok(result) => {
                    tables.put_file(id, Role::Instance, &tables.needed_file(id, Role::Searching)?)?;
                    tables.put_file(id, Role::Result, result.as_bytes())?;
                    (record.sequence, record.pins, record.planned) = (None, search.pins, Some(search));
                }
                Err(failure) => record.failure = Some(failure),
            }
            tables.delete_file(id, Role::Searching)
        })
    }

    /// The search that the plan's page shows, opened.
    pub fn workspace(&self, record: &Record) -> Result<Arc<Workspace>, Error> {
        let search = record.shown().ok_or_else(|| Error::new("this plan has no sequence yet", "plan it first"))?;
        let (id, has_result) = (&record.id, record.searching.is_none());
        let open = || self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |known: &Arc<Workspace>| known.search == *search && known.result.is_some() == has_result;
        let known = open().iter().find(|known| is_it(known)).cloned();
        let workspace = match known {
            Some(known) => known,
            None if has_result => {
                let [instance, result] = self.store.read(|tables| {
                    if tables.record(id)?.is_none_or(|now| now.planned != record.planned) {
                        return Err(Error::new("the plan has been searched again meanwhile", "load the page again"));
                    }
                    Ok([tables.needed_file(id, Role::Instance)?, tables.needed_file(id, Role::Result)?])
                })?;
                let summary = self.draft(record)?.read_with(&search.answers).ok().map(|reading| reading.summary);
                Arc::new(Workspace::open(search, &instance, Some(&result), summary)?)
            }
            None => {
                let instance = self.store.read(|tables| tables.needed_file(id, Role::Searching))?;
                Arc::new(Workspace::open(search, &instance, None, None)?)
            }
        };
        let mut open = open();
        open.retain(|known| !is_it(known));
        if open.len() == OPEN {
            open.pop_front();
        }
        open.push_back(Arc::clone(&workspace));
        Ok(workspace)
    }

    /// The result for the sequence that she has settled on.
    fn shown_result(&self, record: &Record) -> Result<String, Error> {
        if record.searching.is_some() {
            return Err(Error::new("this plan is being searched", "stop the search, or wait for its end"));
        }
        let workspace = self.workspace(record)?;
        let plan = workspace.plan_of(&workspace.sequence(record.sequence.as_deref())?, Precision::Full);
        Ok(result_json(&plan))
    }

    fn edit(&self, id: &str, change: impl FnOnce(&mut Record, &Tables) -> Result<(), Error>) -> Result<Record, Error> {
        self.store.write(|tables| {
            let mut record =
                tables.record(id)?.ok_or_else(|| Error::new("this plan has been deleted", "add its file again"))?;
            change(&mut record, tables)?;
            tables.put_record(&record).map(|()| record)
        })
    }
}

/// A name that can be shown and stays short, unless nothing is left of it.
fn tidy(name: &str) -> Option<String> {
    Some(printable(name.trim()).chars().take(LONGEST_NAME).collect()).filter(|name: &String| !name.is_empty())
}
