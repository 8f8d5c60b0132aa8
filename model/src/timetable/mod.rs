//! When each sublot is on each machine.

mod line;
mod lists;

use crate::{Job, Sample, Sequencing};

/// One sublot on one machine. Its times rise in the order in which they stand here.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Visit {
    /// The job.
    pub job: Job,
    /// The sublot, counted from 0.
    pub sublot: u32,
    /// The machine, counted from 0.
    pub machine: usize,
    /// Which of the machine's parallel places it takes, or which machine of a pool, counted from 0.
    pub place: u32,
    /// When the changeover and setup before this job begin and end, if it is the first sublot and there are any.
    pub changeover: Option<[f64; 2]>,
    /// Which member of the crew makes that changeover, counted from 0, if it needs one.
    pub crew_member: Option<u32>,
    /// When the sublot comes onto the machine.
    pub enter: f64,
    /// When work begins: on entering, or after the stop that it enters in.
    pub start: f64,
    /// When work ends. It pauses in any stop on the way, unless the machine runs on.
    pub finish: f64,
    /// When it leaves the machine. Since `finish` it has blocked its place.
    pub leave: f64,
    /// When the next machine takes it. Since `leave` it has waited in the buffer.
    pub taken: f64,
}

/// Every visit of `plan` in one scenario: job by job as they start, sublot by sublot, and along the job's route.
pub fn timetable<'a>(sample: &Sample, scenario: usize, plan: &'a Sequencing) -> impl Iterator<Item = Visit> + use<'a> {
    let sample = if sample.scenarios() == 1 { sample.clone() } else { sample.part(scenario..scenario + 1) };
    let visits: Box<dyn Iterator<Item = Visit> + Send> = match plan.lists() {
        Some(lists) => Box::new(lists::visits(&sample, plan.sequence(), lists).into_iter().flatten()),
        None => Box::new(line::visits(sample, plan.sequence())),
    };
    visits
}
