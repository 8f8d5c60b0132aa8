//! What the page shows of an open plan whatever its lists are: the jobs, and the machines by stage.

use mombo_model::{Job, printable};
use mombo_present::{Places, Terms, carried_columns};
use serde::Serialize;

use crate::entries::EntriesView;
use crate::pins::list_count;
use crate::workspace::Workspace;

/// Of the input's own columns, so many stand beside a job's name.
const CARRIED_COLUMNS: usize = 2;

/// The jobs and the lists of a plan. Both count from 0.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct JobsView {
    /// What a job is called.
    noun: &'static str,
    /// What a plan is called: on a single line, a sequence.
    plan: &'static str,
    start: Option<String>,
    jobs: Vec<JobView>,
    /// The name of each list's machine or pool. A single line has one list, with an empty name.
    lists: Vec<String>,
    stages: Vec<StageView>,
    /// What the crew is called, if there is one.
    crew: Option<String>,
    entries: EntriesView,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct JobView {
    /// What a change calls it.
    id: String,
    name: String,
    detail: String,
    due: Option<String>,
    /// The lists of the machines that cannot make it.
    barred: Vec<usize>,
}

/// Lists between which a job can move.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct StageView {
    name: String,
    lists: Vec<usize>,
}

impl Workspace {
    /// The jobs by their rows, and the machines by stage.
    pub fn jobs(&self) -> JobsView {
        let instance = self.prepared.instance();
        let (rules, lists) = (instance.shop().rules(), 0..list_count(instance));
        let columns: Vec<_> = carried_columns(instance, true).take(CARRIED_COLUMNS).collect();
        let (terms, places) = (Terms::new(instance, &self.clock), Places::new(instance));
        let job = |(name, job): (&String, Job)| {
            let texts = columns.iter().map(|(_, texts)| printable(&texts[usize::from(job)]));
            JobView {
                id: name.clone(),
                name: printable(name),
                detail: texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" · "),
                due: rules.due_of(job).map(|due| terms.moment(due)),
                barred: lists.clone().filter(|&list| !rules.may_use(job, list)).collect(),
            }
        };
        let jobs = instance.job_names().iter().zip(0..).map(job).collect();
        let (lists, stages) = if instance.shop().has_lists() {
            let stages = rules.stages().enumerate();
            let stages = stages.map(|(stage, lists)| StageView { name: places.stage(stage), lists: lists.collect() });
            (lists.map(|machine| places.machine(machine)).collect(), stages.collect())
        } else {
            (vec![String::new()], vec![StageView { name: String::new(), lists: vec![0] }])
        };
        let crew = (rules.crew > 0).then(|| places.crew());
        let (start, entries) = (self.clock.start_in_words(), self.entries.clone());
        JobsView { noun: terms.job, plan: terms.plan, start, jobs, lists, stages, crew, entries }
    }
}
