//! A file becomes a plan: a new one, a draft's mended one, or the update of a plan that is made.

use mombo_formats::result_json;
use mombo_model::Error;
use mombo_notation::WallTime;

use super::posing::instance_json;
use super::{Plans, being_searched, random, seconds_since_1970, usable_name};
use crate::change::Browser;
use crate::draft::Draft;
use crate::memory::Memory;
use crate::record::PlanRecord;
use crate::search::earlier;
use crate::storage::{FileRole, PlanWrite};

/// The largest file that a plan may have.
pub const UPLOAD_BYTES: usize = 32 << 20;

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
    /// None if the command brings it.
    pub browser: Option<Browser>,
    /// The plan on whose page it was brought, in the version that she saw. It updates that, or replaces it if a draft.
    pub earlier: Option<PlanRecord>,
}

impl Plans {
    /// Adds a plan. Its file need not be readable yet, as long as there is something in it to answer or to mend.
    pub fn add(&self, Upload { name, bytes, now, browser, earlier: before }: Upload) -> Result<PlanRecord, Error> {
        if bytes.len() > UPLOAD_BYTES {
            return Err(too_large());
        }
        let file =
            usable_name(name.rsplit(['/', '\\']).next().unwrap_or_default()).unwrap_or_else(|| "workbook".into());
        let mut record = PlanRecord {
            id: format!("{:016x}", random()?),
            name: name_for(&file),
            file,
            created_at: seconds_since_1970(),
            now: now.map(WallTime::stamp),
            zone: browser.as_ref().and_then(|browser| usable_name(&browser.zone)),
            ..PlanRecord::default()
        };
        let inherited = before.as_ref().map(|before| self.inherit(&mut record, before)).transpose()?;
        let [result, instance] = inherited.unwrap_or_default();
        let mut draft = Draft::new(&record, bytes);
        let memory = Memory::of(&draft, browser.as_ref().map_or("", |browser| &browser.id));
        let mut write = PlanWrite { answers: memory.recall(&mut draft, &*self.storage)?, ..PlanWrite::default() };
        record.remembered = draft.answers != record.revision.answers;
        if let Some(before) = &before {
            self.keep_her_start(&mut draft, before)?;
        }
        record.revision.answers = draft.answers.clone();
        let reading = draft.read_or_ask()?;
        // A draft that is replaced hands on her name and settings, which must not drop out of the list.
        let replaces_her_work = before.as_ref().is_some_and(|before| before.shown().is_none() && !before.is_unlisted);
        record.is_unlisted = reading.is_none() && !replaces_her_work && draft.has_fault();
        if let Some((result, reading)) = result.as_ref().zip(reading) {
            earlier(result, &reading.instance)?;
            record.earlier_adjustments = draft.lacking(&record.earlier_adjustments, &reading.instance);
        }
        write.files.extend([(FileRole::Workbook, Some(draft.bytes)), (FileRole::Earlier, result)]);
        write.files.push((FileRole::EarlierInstance, instance));
        self.save(&record, write)?;
        if let Some(draft) = before.filter(|before| before.shown().is_none()) {
            // A colleague who has gone on with that draft meanwhile keeps it.
            if self.get(&draft.id)?.is_some_and(|now| now.history.version == draft.history.version) {
                self.delete(&draft.id)?;
            }
        }
        Ok(record)
    }

    /// Gives a new record what she has set on the plan `before`, and returns the result that it is to stay near, with
    /// that result's instance.
    ///
    /// Her adjustments are only offered again. The new file may have them in other words, and then they would count twice.
    fn inherit(&self, record: &mut PlanRecord, before: &PlanRecord) -> Result<[Option<Vec<u8>>; 2], Error> {
        if before.searching.is_some() {
            return Err(being_searched());
        }
        if before.name != name_for(&before.file) {
            record.name.clone_from(&before.name);
        }
        if before.revision.planned.is_none() {
            record.revision.answers = before.revision.answers.of_the_form();
            record.earlier.clone_from(&before.earlier);
            record.earlier_start.clone_from(&before.earlier_start);
            record.earlier_pins.clone_from(&before.earlier_pins);
            record.earlier_adjustments.clone_from(&before.earlier_adjustments);
            let file = |role| self.storage.file(&before.id, role);
            return Ok([file(FileRole::Earlier)?, file(FileRole::EarlierInstance)?]);
        }
        let (workspace, solution) = self.solution(before)?;
        record.earlier_adjustments = before.revision.adjustments.clone();
        record.revision.answers = before.revision.answers.of_the_aim();
        record.earlier = Some(before.id.clone());
        record.earlier_start.clone_from(&workspace.prepared.instance().labels().start);
        record.earlier_pins = workspace.arrangement(&before.revision)?.named_pins();
        Ok([Some(result_json(&solution).into_bytes()), Some(instance_json(&solution.instance)?)])
    }

    /// Where she has overruled a workbook's start, and the new file states the same one, she overrules that too.
    fn keep_her_start(&self, draft: &mut Draft, before: &PlanRecord) -> Result<(), Error> {
        if let Some(start) = before.revision.answers.get("start")
            && let Some(stated) = draft.stated_start()
            && self.draft(before)?.stated_start() == Some(stated)
        {
            draft.answers = draft.answers.clone().with("start", start);
        }
        Ok(())
    }

    /// Gives a draft that the command added what it would have had if this browser had added it.
    pub fn adopt(&self, record: &PlanRecord, browser: &Browser) -> Result<(), Error> {
        if !record.awaits_browser() {
            return Ok(());
        }
        let mut draft = self.draft(record)?;
        let entries = Memory::of(&draft, &browser.id).recall(&mut draft, &*self.storage)?;
        self.edit(&record.id, |now, write| {
            if now == record {
                now.zone = usable_name(&browser.zone);
                now.remembered |= draft.answers != now.revision.answers;
                (now.revision.answers, write.answers) = (draft.answers, entries);
            }
            Ok(())
        })
    }
}

/// What a plan is called until she names it.
fn name_for(file: &str) -> String {
    file.rsplit_once('.').and_then(|(stem, _)| usable_name(stem)).unwrap_or_else(|| file.into())
}
