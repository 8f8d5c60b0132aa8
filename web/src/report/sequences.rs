//! Which sequences the report offers, and how much of each fits the page.
//!
//! The subject, the sequence to run and the current one come first. The others share what is left of each budget.

use mombo_model::Sample;
use mombo_model::walk::is_late;
use mombo_plan::{JobOutlook, Risk, Solution, Subject, evenly};

use super::bars::{Bars, Detail};
use super::lanes::lanes;

/// The jobs that are listed, over all sequences. Each takes about 20 bytes.
const LISTED_JOBS: usize = 60_000;
/// The bars of whole jobs, of about 16 bytes.
const JOB_BARS: usize = 120_000;
/// Each of the first three sequences may take so many of them.
const LEADING_JOB_BARS: usize = 30_000;
/// The bars of single sublots, of about 7 bytes.
const SUBLOT_BARS: u64 = 250_000;

/// A sequence that the reader can pick.
pub(super) struct Sequence {
    pub(super) subject: Subject,
    /// None where that would take too long.
    pub(super) bars: Option<Bars>,
    /// Likewise.
    pub(super) outlooks: Option<Vec<JobOutlook>>,
}

impl Sequence {
    /// For each job in turn, if it has a due date. Without its chance, the timetable tells.
    pub(super) fn risks(&self, solution: &Solution) -> Option<Vec<Option<Risk>>> {
        let (rules, order) = (solution.instance.shop().rules(), solution.finalist(self.subject).sequence());
        let on_time = |position: usize, due: f64| match (&self.outlooks, &self.bars) {
            (Some(outlooks), _) => Some(outlooks[position].on_time),
            (_, bars) => Some(if is_late(bars.as_ref()?.ends[position], due) { 0.0 } else { 1.0 }),
        };
        let risk = |(position, &job)| Some(Risk::of(on_time(position, rules.due_of(job)?)?));
        let is_known = rules.has_due_dates() && (self.outlooks.is_some() || self.bars.is_some());
        is_known.then(|| order.iter().enumerate().map(risk).collect())
    }
}

/// The length of one tick of the packed times: a power of ten, and a small share of an average sublot's turn.
pub(super) fn tick(solution: &Solution) -> f64 {
    let length = solution.shown().makespan().mean;
    let tick = length / (300.0 * solution.instance.shop().total_sublots() as f64).clamp(1e6, 1e12);
    if tick.is_normal() { 10_f64.powf(tick.log10().floor()) } else { 1.0 }
}

/// The sequences in the order of the front, and then the current one.
pub(super) fn sequences(solution: &Solution) -> Vec<Sequence> {
    let (mut subjects, jobs) = (vec![], solution.instance.shop().jobs());
    let mut offer = |subject: Subject| {
        if subjects.iter().all(|&known| solution.finalist(known).order != solution.finalist(subject).order) {
            subjects.push(subject);
        }
        subjects.len()
    };
    let leading = [solution.subject, solution.to_run(), Subject::Current].map(&mut offer)[2];
    let mut room = LISTED_JOBS / jobs;
    if solution.instance.shop().has_lists() {
        // Each machine's list takes its times from the bars, so it is better to offer fewer plans than coarser ones.
        room = room.min(JOB_BARS / operation_count(solution));
    }
    let (front, room) = (solution.verdict.front.len(), room.saturating_sub(leading).max(2));
    for place in evenly(&Vec::from_iter(0..front), room) {
        offer(Subject::Front(place));
    }

    let mut outlooks = outlooks(solution, &subjects).into_iter();
    let mut bars = bars(solution, &solution.instance.mean_times(), &subjects, leading).into_iter();
    let sequence = |subject| Sequence { subject, bars: bars.next(), outlooks: outlooks.next() };
    let mut sequences: Vec<_> = subjects.into_iter().map(sequence).collect();
    sequences.sort_by_key(|sequence| solution.place_of(sequence.subject));
    sequences
}

/// The entries of all machines' lists, of which every plan has as many.
fn operation_count(solution: &Solution) -> usize {
    (0..solution.instance.shop().machines()).map(|machine| solution.current.order.list(machine).len()).sum()
}

/// The timetables of as many of `subjects` as there is time for.
fn bars(solution: &Solution, times: &Sample, subjects: &[Subject], leading: usize) -> Vec<Bars> {
    let (shop, tick, lanes) = (times.shop(), tick(solution), lanes(&solution.instance));
    let (operations, visits) = (operation_count(solution), shop.visits());
    let count = subjects.len().min(solution.affordable_timetables(times));
    let (mut job_bars, mut sublot_bars) = (JOB_BARS, SUBLOT_BARS);
    let draw = |(rank, &subject): (usize, &Subject)| {
        let room = (job_bars / (count - rank)).max(if rank < leading { LEADING_JOB_BARS } else { 0 });
        let jobs_per_bar = operations.div_ceil(room.max(1)).min(shop.jobs());
        job_bars = job_bars.saturating_sub(operations.div_ceil(jobs_per_bar));
        let left = sublot_bars.checked_sub(visits).filter(|_| jobs_per_bar == 1);
        sublot_bars = left.unwrap_or(sublot_bars);
        Bars::new(
            times,
            &solution.finalist(subject).order,
            &lanes,
            Detail { jobs_per_bar, has_sublots: left.is_some(), tick },
        )
    };
    subjects[..count].iter().enumerate().map(draw).collect()
}

/// The jobs' outlooks in as many of `subjects` as there is time for. The solution has those of the first.
fn outlooks(solution: &Solution, subjects: &[Subject]) -> Vec<Vec<JobOutlook>> {
    let others: Vec<_> = subjects[1..].iter().map(|&subject| solution.finalist(subject).order.clone()).collect();
    [solution.jobs.clone()].into_iter().chain(solution.affordable_jobs_of(&others)).collect()
}
