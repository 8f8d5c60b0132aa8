//! A result of release 0.1.0, for a workbook that is now read in another way.
//!
//! That release kept no fingerprint of the file, only of what it made of it. So the workbook is known by its name and
//! its jobs, and by holding something that the release may have misread. Its sequences are then priced anew.

use std::collections::{HashMap, HashSet};

use mombo_model::{Error, Instance, Job, StoredSequencing};

use crate::questions::Deadline;
use crate::replan::Previous;
use crate::shape::{Shape, with_spread_drawn_as_times};
use crate::stored::StoredSolution;

/// Why a result that was opened is not the one that was stored.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Reread {
    /// What its workbook holds that may have been read in another way, each as a clause.
    pub causes: Vec<String>,
    /// Whether any figure that it stated is no longer so.
    pub figures_changed: bool,
    /// The mean makespan that it stated for the sequence to run, in today's unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stated_mean: Option<f64>,
    /// The jobs that it lacked.
    pub added: Vec<String>,
    /// Its jobs that are no longer planned.
    pub dropped: Vec<String>,
}

impl StoredSolution {
    /// Whether it may be for the file of `instance`, although its hash is another.
    pub(crate) fn may_have_misread(&self, instance: &Instance) -> bool {
        let [then, now] = [self.names(instance), instance.job_names()].map(HashSet::<&String>::from_iter);
        self.is_of_first_release()
            && !instance.reading_changes().is_empty()
            && self.instance_name == instance.name()
            && (then.is_subset(&now) || now.is_subset(&then))
    }

    /// Puts it in terms of the jobs and the unit of `instance`. Gives the instance in its shape, and what differs.
    pub(crate) fn carry_over(&mut self, instance: &Instance) -> Result<(Instance, Reread), Error> {
        let names = self.names(instance).to_vec();
        let rows: HashMap<&String, Job> = instance.job_names().iter().zip(0..).collect();
        let row_now = |job: &Job| rows.get(names.get(usize::from(*job))?).copied();
        let pinned = self.shape.first.iter().flatten().filter_map(row_now).collect();
        let instance = self.shape_anew(instance, pinned)?;

        let carry = |stored: &mut StoredSequencing| {
            let jobs = stored.checked(names.len())?.sequence().iter().filter_map(row_now).collect();
            *stored = Previous { jobs, lists: None, dropped: Vec::new() }.completed(&instance).stored();
            Ok::<_, Error>(())
        };
        self.front.iter_mut().map(|point| &mut point.order).chain(&mut self.current).try_for_each(carry)?;

        let in_unit = self.converter_to(&instance);
        let recommended = self.recommended.filter(|_| !self.keep_current).and_then(|place| self.front.get(place));
        let stated_mean = recommended.map_or(self.current_mean, |point| point.fresh_mean.or(point.mean)).map(in_unit);
        // Its moves were from a plan of other rows.
        self.replan.iter_mut().for_each(|replan| replan.earlier = None);
        self.deadline = self.deadline.map(|deadline| Deadline { time: in_unit(deadline.time), ..deadline });

        let known: HashSet<&String> = names.iter().collect();
        let reread = Reread {
            causes: instance.reading_changes().to_vec(),
            figures_changed: false,
            stated_mean,
            added: instance.job_names().iter().filter(|name| !known.contains(name)).cloned().collect(),
            dropped: names.iter().filter(|name| !rows.contains_key(name)).cloned().collect(),
        };
        Ok((instance, reread))
    }

    /// `instance` with as much of the recorded shape as still applies.
    fn shape_anew(&self, instance: &Instance, pinned: Vec<Job>) -> Result<Instance, Error> {
        // A job cannot go first any more if it now waits for one that does not.
        let mut first = instance.first().to_vec();
        for job in pinned {
            let is_ready = instance.shop().rules().predecessors(job).iter().all(|other| first.contains(other));
            if is_ready && !first.contains(&job) {
                first.push(job);
            }
        }
        // One scenario says only that nothing varied then.
        let scenarios = self.shape.scenarios.filter(|&count| count > 1);
        let shape = Shape { first: Some(first), scenarios, holdout: None, ..self.shape.clone() };
        let shaped = shape.apply(instance.clone(), &mut Vec::new())?;
        Ok(with_spread_drawn_as_times(&shaped).unwrap_or(shaped))
    }

    /// A result that names no jobs has them by row.
    pub(crate) fn names<'a>(&'a self, instance: &'a Instance) -> &'a [String] {
        if self.job_names.is_empty() { instance.job_names() } else { &self.job_names }
    }
}
