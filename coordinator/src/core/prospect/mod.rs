//! Whether more time or more workers are still likely to help a solve, from its own progress.
//!
//! `docs/operator.md` has the rules in words, and how often they were right. `benches/cluster/prospects.rs` counts that.

use mombo_model::Statistic;
use mombo_model::message::counted;
use mombo_plan::RecentGain;
use mombo_proto::v1::{self, Likelihood};
use mombo_search::{Aim, Budget, mib_needed};

use super::Core;
use super::record::{Ending, SolveCounts, SubmissionRecord};
use super::submission::{LiveSubmission, Work};
use super::worker::Obstacle;

/// The least gain that counts as help.
const WORTHWHILE_GAIN: f64 = 0.005;
/// Gains shrink as a search goes on, so the last one must be this large to promise another that is worthwhile.
const PROMISING_GAIN: f64 = 0.01;
/// The one algorithm that cools over its budget, and whose islands are known to gain from each other.
const OWN_ALGORITHM: &str = "mombo-plus";
/// It spends up to this share of any budget on a start, in which its front may stand still far from the best.
const START_PROGRESS: f64 = 0.5;
/// By this share of its budget it has cooled, so a front that stands still is no longer just waiting for that.
const COOLED_PROGRESS: f64 = 0.9;

/// How a live solve stands with the workers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Staffing {
    /// It wants a thread, and has none.
    is_waiting: bool,
    /// It has all the islands that it may have.
    is_capped: bool,
    has_migration: bool,
    /// The MiB that it needs, if an attached worker has less.
    wanted_mib: Option<u64>,
}

impl Core {
    pub(super) fn staffing(&self, submission: &LiveSubmission) -> Staffing {
        let Work::Solve(solve) = &submission.work else { return Staffing::default() };
        let mut present = self.workers.values().filter(|worker| worker.is_present());
        let has_small_worker = present.any(|worker| worker.obstacle(solve.demand(), None) == Some(Obstacle::TooSmall));
        Staffing {
            is_waiting: submission.queued() > 0,
            is_capped: solve.spec.most_islands.is_some_and(|most| submission.running() >= most as usize),
            has_migration: solve.spec.migration.migrants > 0,
            wanted_mib: has_small_worker.then(|| mib_needed(solve.spec.instance.footprint.total())),
        }
    }
}

/// None for a batch, and for a solve that has failed or has ended with no trend on record.
pub(super) fn prospect(record: &SubmissionRecord, staffing: Staffing) -> Option<v1::Prospect> {
    let counts = record.solve.as_ref()?;
    if record.end.as_ref().is_some_and(|end| matches!(end.ending, Ending::Failed(_)) || counts.trend.least().is_none())
    {
        return None;
    }
    let (more_time, time_finding) = more_time(record, counts);
    let (more_workers, workers_finding) = more_workers(record, counts, staffing, more_time);
    let recent = counts.trend.recent();
    Some(v1::Prospect {
        more_time: more_time.into(),
        time_finding,
        more_workers: more_workers.into(),
        workers_finding,
        gain: recent.map(|recent| recent.gain),
        work_share: recent.map(|recent| recent.work_share),
    })
}

fn more_time(record: &SubmissionRecord, counts: &SolveCounts) -> (Likelihood, String) {
    let time = if record.end.is_some() { "An extension" } else { "More time" };
    let likely = |why: &str| (Likelihood::Likely, format!("{time} is likely to help: {why}."));
    let unlikely = |why: &str| (Likelihood::Unlikely, format!("{time} is unlikely to help: {why}."));
    let too_early =
        |why: &str| (Likelihood::Unknown, format!("It is too early to tell whether more time helps: {why}."));
    let unclear = |why: &str| (Likelihood::Unknown, format!("It is unclear whether more time helps: {why}."));

    let sample = match counts.scenarios {
        0 | 1 => "searched times".to_owned(),
        scenarios => counted(scenarios, "searched scenario"),
    };
    let Some(least) = counts.trend.least() else { return too_early("it has no front yet") };
    if counts.proved {
        return unlikely(&format!("its front is proved to be the best on the {sample}"));
    }
    if counts.complete {
        return unlikely("its algorithm has nothing more to try");
    }
    // A value of 0, such as no lateness in any scenario, may well be more on fresh ones. A larger sample shows that.
    let at_zero = counts.goal.criteria().zip(least).find(|&(_, value)| value == 0.0);
    let hidden = at_zero.filter(|_| counts.can_grow).map(|(criterion, _)| {
        unclear(&format!(
            "{criterion} is 0 on the {sample}, and only the larger sample of a longer solve can show more"
        ))
    });
    if least == [0.0; 2] && counts.front_size == 1 {
        return hidden.unwrap_or_else(|| unlikely(&format!("its goal is at 0 on the {sample}")));
    }
    let Some(recent) = counts.trend.recent() else {
        return too_early(&format!("its work has not yet doubled on the {sample} that it has now"));
    };
    let figure = format!("{} on the {sample}", in_words(recent));
    if recent.gain >= PROMISING_GAIN.max(luck(counts)) {
        likely(&figure)
    } else if recent.gain >= WORTHWHILE_GAIN {
        unclear(&format!("{figure}, which is so little that it may not last, or not hold on fresh ones"))
    } else if let Some(why) = why_standstill_may_pass(record, counts) {
        too_early(&format!("{figure}, but {why}"))
    } else {
        hidden.unwrap_or_else(|| unlikely(&figure))
    }
}

/// The gain that a search can make by fitting its sample, with none on fresh scenarios.
///
/// A deviation over S scenarios has a standard error of 1 / √(2 S) of itself. That of a mean is far less.
fn luck(counts: &SolveCounts) -> f64 {
    if counts.aim != Some(Aim::Fresh) || counts.scenarios < 2 {
        return 0.0;
    }
    let deviations = counts.goal.criteria().filter(|criterion| criterion.statistic == Statistic::Std).count();
    deviations as f64 / counts.goal.criteria().count() as f64 / (2.0 * f64::from(counts.scenarios)).sqrt()
}

/// Why a front that stands still does not yet show that the search has run dry.
fn why_standstill_may_pass(record: &SubmissionRecord, counts: &SolveCounts) -> Option<&'static str> {
    // To try each job in each slot once takes jobs² evaluations. With fewer such rounds than jobs, a search often
    // gains again after a pause. The longest cooling of mombo-plus has about jobs² of them.
    let jobs = counts.jobs as f64;
    let rounds = record.evaluations as f64 / f64::from(counts.islands_at_once.max(1)) / jobs.powi(2);
    let rounds_of_annealing = rounds * (1.0 - START_PROGRESS / record.progress);
    let has_cooled = record.progress >= COOLED_PROGRESS || rounds_of_annealing >= jobs.powi(2);
    if rounds < jobs {
        Some("its islands have done little for so many jobs")
    } else if is_own_algorithm(counts) && !has_cooled {
        Some("its algorithm often gains late in its budget")
    } else {
        None
    }
}

fn more_workers(
    record: &SubmissionRecord,
    counts: &SolveCounts,
    staffing: Staffing,
    more_time: Likelihood,
) -> (Likelihood, String) {
    use Likelihood::{Likely, Unknown, Unlikely};
    let (likelihood, finding) = if more_time == Unlikely {
        (Unlikely, "More workers are unlikely to help either.")
    } else if record.end.is_some() {
        (Unlikely, "More workers do nothing for it unless it is extended.")
    } else if staffing.is_waiting {
        (Likely, "A worker would help, since it waits for one.")
    } else if staffing.is_capped {
        (Unlikely, "More workers would not help, since it has all the islands that it was allowed.")
    } else if matches!(counts.budget, Budget::Evaluations(_)) {
        (Unlikely, "More workers would only end it sooner, since its budget is one of evaluations.")
    } else if !(is_own_algorithm(counts) && staffing.has_migration) {
        (Unknown, "More workers help less than more time, since each of its islands makes a whole search of its own.")
    } else if more_time == Likely {
        (Likely, "More workers are likely to help too.")
    } else {
        (Unknown, "The same goes for more workers.")
    };
    match staffing.wanted_mib.filter(|_| likelihood != Unlikely) {
        Some(mib) => (likelihood, format!("{finding} A worker needs {mib} MiB for it, which some do not have.")),
        None => (likelihood, finding.to_owned()),
    }
}

fn is_own_algorithm(counts: &SolveCounts) -> bool {
    counts.algorithm.split(':').next() == Some(OWN_ALGORITHM)
}

fn in_words(RecentGain { gain, work_share }: RecentGain) -> String {
    // Rounded down, so that a gain just short of the worthwhile one does not read as that.
    let gain = match gain * 100.0 {
        ..0.01 => "less than 0.01".to_owned(),
        percent @ ..10.0 => format!("{:.2}", (percent * 100.0).floor() / 100.0),
        percent => format!("{percent:.0}"),
    };
    format!("the last {:.0} % of its work improved its front by {gain} %", (work_share * 100.0).floor())
}

#[cfg(test)]
mod tests;
