//! From one version of a plan to the next.
//!
//! A change is worked out on the version that she saw, without a lock, and is stored only if the plan still has that
//! version. To add a kind of change, give [`Change`] a variant and [`Plans::apply`] an arm: saving it, trying it
//! unsaved, Undo and the check of the version then come with it. What changes the shop itself is an
//! [`Adjustment`], which needs a result of its own.

use mombo_model::{Error, Wording, option_label};
use mombo_plan::plan_from_stored;
use mombo_present::listed;

use super::{Plans, being_searched, usable_name};
use crate::adjustment::Adjustment;
use crate::answers::Answers;
use crate::change::{Action, ActionRequest, Change};
use crate::columns::ColumnAnswer;
use crate::history::{Step, Transition};
use crate::memory::Memory;
use crate::record::{PlanRecord, Revision};
use crate::storage::PlanWrite;

/// A label names so many of the settings that were changed, or of the adjustments that were made.
const MOST_NAMED: usize = 3;

impl Plans {
    /// Carries an action out, and gives the version that it made. `None` if her version is out of date: nothing is done.
    pub fn act(&self, record: &PlanRecord, request: ActionRequest) -> Result<Option<u64>, Error> {
        let ActionRequest { version, key, browser, action } = request;
        let adjustments = record.revision.adjustments.clone();
        let (next, transition) = match action {
            Action::Rename { name } => return self.rename(record, &name).map(|()| Some(version)),
            _ if version != record.history.version => return Ok(record.history.made_by(version, key)),
            _ if record.searching.is_some() => return Err(being_searched()),
            Action::Search { seconds } => return self.search(record, key, seconds, None),
            Action::Try { adjustment } => return self.search(record, key, None, Some(adjustment)),
            Action::Adjust { adjustments: more, .. } if more.is_empty() => return Ok(Some(version)),
            Action::Adjust { adjustments: more, plan } => {
                let adjustments = adjustments.with(&more)?;
                let label = listed(more.iter().map(Adjustment::label), MOST_NAMED);
                return self.adjust(record, key, adjustments, plan.as_ref(), label);
            }
            Action::TakeBack { label } => {
                return self.adjust(record, key, adjustments.without(&label)?, None, format!("Taken back: {label}"));
            }
            Action::Undo => (self.revision_at(record, record.history.undo(), "undo")?, Transition::Undo),
            Action::Redo => (self.revision_at(record, record.history.redo(), "redo")?, Transition::Redo),
            Action::Change(change) => {
                let (next, label) = self.apply(record, &change)?;
                if next == record.revision {
                    return Ok(Some(version));
                }
                (next, Transition::Change(label))
            }
        };
        let is_about_file = next.answers.of_the_file() != record.revision.answers.of_the_file();
        let answers = match browser.filter(|_| is_about_file) {
            Some(browser) => Memory::of(&self.draft(record)?, &browser.id).entries(&next.answers),
            None => Vec::new(),
        };
        self.commit(record, key, |record, write| {
            write.answers = answers;
            record.advance(next, transition, Some(key), write);
        })
    }

    /// Lets `advance` make the next version, unless the plan has moved on since it was `seen`.
    pub(super) fn commit(
        &self,
        seen: &PlanRecord,
        key: u32,
        advance: impl FnOnce(&mut PlanRecord, &mut PlanWrite),
    ) -> Result<Option<u64>, Error> {
        self.edit(&seen.id, |record, write| {
            if record.history.version == seen.history.version {
                advance(record, write);
            }
            Ok(record.history.made_by(seen.history.version, key))
        })
    }

    /// What a change makes of a plan, and what Undo calls it. Nothing is stored.
    pub(super) fn apply(&self, record: &PlanRecord, change: &Change) -> Result<(Revision, String), Error> {
        let (revision, workspace) = (&record.revision, || self.workspace(record));
        match change {
            Change::Answer { answers, columns } => self.answer(record, answers, columns),
            Change::Move { job, list, before } => {
                workspace()?.rearrange(revision, |lists| lists.move_job(job, *list, before.as_deref()))
            }
            Change::Pin { job, list, is_pinned } => {
                workspace()?.rearrange(revision, |lists| lists.pin(job, *list, *is_pinned))
            }
            Change::Take { plan, job } => workspace()?.rearrange(revision, |lists| {
                let label = match job {
                    Some(job) => format!("Brought {} forward", lists.name(lists.job(job)?)),
                    None => "Picked another plan in the report".into(),
                };
                lists.take(plan_from_stored(lists.instance, plan)?, &label)
            }),
            Change::Reset => {
                let workspace = workspace()?;
                let recommended = workspace.recommended()?.clone();
                workspace.rearrange(revision, |lists| lists.take(recommended, "Went back to the recommended plan"))
            }
        }
    }

    /// A setting that would make a readable workbook unreadable is refused, since the form to mend it in would go too.
    fn answer(
        &self,
        record: &PlanRecord,
        given: &Answers,
        columns: &[ColumnAnswer],
    ) -> Result<(Revision, String), Error> {
        let before = &record.revision.answers;
        let answers =
            before.clone().with_columns(columns.iter().map(ColumnAnswer::to_answer).collect())?.changed(given)?;
        let label = if answers.of_the_file() == before.of_the_file() {
            let draft = self.draft(record)?;
            if let Err(error) = draft.read_with(&answers)
                && error.questions().is_empty()
                && draft.read().is_ok()
            {
                let cause = format!("this does not fit the workbook ({})", error.message(Wording::Labels));
                return Err(Error::new(cause, "check what you have typed"));
            }
            let settings = given.iter().map(|(name, _)| option_label(name).to_lowercase());
            format!("Changed the {}", listed(settings, MOST_NAMED))
        } else {
            "Changed how the workbook is read".into()
        };
        let adjustments = record.revision.adjustments.yielding_to(|name| given.get(name).is_some());
        Ok((Revision { answers, adjustments, ..record.revision.clone() }, label))
    }

    fn revision_at(&self, record: &PlanRecord, step: Option<&Step>, verb: &str) -> Result<Revision, Error> {
        let step = step.ok_or_else(|| Error::new(format!("there is nothing to {verb}"), "go on from here"))?;
        self.revision(&record.id, step.version)
    }

    fn rename(&self, record: &PlanRecord, name: &str) -> Result<(), Error> {
        let name = usable_name(name).ok_or_else(|| Error::new("the name is empty", "give one"))?;
        self.edit(&record.id, |record, _| {
            (record.name, record.is_unlisted) = (name, false);
            Ok(())
        })
    }
}
