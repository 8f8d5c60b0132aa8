//! A small change to the workbook, and what it makes of her plan without a search.
//!
//! The changed shop may have other jobs, so the search's result no longer speaks of it. Her lists are carried over, and
//! stored with their figures as a result of their own. All that can be done with a result can then be done with that.

use mombo_formats::result_json;
use mombo_model::{Error, Sequencing, StoredSequencing};
use mombo_plan::{Monitor, Solution, ValidationSettings, plan_from_stored, runnable};
use mombo_search::Budget;

use super::Plans;
use super::posing::{Posed, Sizing, instance_json};
use crate::adjustment::Adjustments;
use crate::effect::Standing;
use crate::history::Transition;
use crate::record::{PlanRecord, PlanSearch, Revision};
use crate::storage::FileRole;
use crate::workspace::prepared_for_figures;

impl Plans {
    /// Makes the version that has these `adjustments`, and runs `plan` or else her lists. See [`act`](Self::act).
    pub(super) fn adjust(
        &self,
        record: &PlanRecord,
        key: u32,
        adjustments: Adjustments,
        plan: Option<&StoredSequencing>,
        label: String,
    ) -> Result<Option<u64>, Error> {
        let (adjusted, mut files) = (record.adjusted(adjustments), Vec::new());
        let next = if let Some(searched) = &record.revision.planned {
            let bounds = self.bounds(&record.id);
            let posed = self.pose(&adjusted, Sizing::Keep, &mut bounds.monitor())?;
            let instance = &posed.pinning.instance;
            let plan = match plan {
                Some(stored) => runnable(instance, &plan_from_stored(instance, stored)?)?,
                None => posed.her_plan()?,
            };
            let solution = self.priced(&posed, plan, ValidationSettings::default().seconds, &mut bounds.monitor())?;
            let planned = PlanSearch {
                submission: searched.submission.clone(),
                is_carried_over: true,
                before: Some(self.standing(record)?),
                ..posed.noted(&adjusted)
            };
            files.push((FileRole::Instance(planned.version), Some(instance_json(&solution.instance)?)));
            files.push((FileRole::Result(planned.version), Some(result_json(&solution).into_bytes())));
            Revision { pins: planned.pins.clone(), planned: Some(planned), own_plan: None, ..adjusted.revision }
        } else {
            self.draft(&adjusted)?.read_adjusted()?;
            adjusted.revision
        };
        self.commit(record, key, |record, write| {
            write.files = files;
            record.advance(next, Transition::Change(label), Some(key), write);
        })
    }

    /// The figures of a plan that the posed shop can run, from about so many seconds of work.
    pub(super) fn priced(
        &self,
        Posed { pinning, request, .. }: &Posed,
        plan: Sequencing,
        seconds: f64,
        monitor: Monitor,
    ) -> Result<Solution, Error> {
        let (mut questions, _) = request.asked.about(&pinning.instance)?;
        questions.current = request.current.clone().or(questions.current);
        (questions.previous, questions.quote, questions.expedite) = (request.previous.clone(), None, None);
        let prepared = prepared_for_figures(Budget::Seconds(seconds).fit(pinning.instance.clone()));
        let settings = ValidationSettings { seconds, ..ValidationSettings::default() }.within(self.memory);
        Ok(Solution::of(&prepared, &[plan], None, &questions, &settings, monitor))
    }

    /// How her plan stands, to hold it against what a change makes of it.
    pub(super) fn standing(&self, record: &PlanRecord) -> Result<Standing, Error> {
        let (workspace, solution) = self.solution(record)?;
        Ok(Standing::of(&solution, &workspace.clock))
    }
}
