//! `mombo status`.

use std::collections::BTreeMap;
use std::time::SystemTime;

use clap::Args;
use indicatif::HumanCount;
use mombo_model::message::counted;
use mombo_model::printable;
use mombo_notation::{Align, text_table};
use mombo_proto::{SubmissionId, v1};
use serde::Serialize;

use super::access::Remote;
use crate::failure::{Failure, print};

/// The submissions that are shown unless all are asked for.
const NEWEST: usize = 20;
/// With more workers than this, those that are alike share a row.
const WORKER_ROWS: usize = 16;

#[derive(Args)]
pub(crate) struct Status {
    /// One submission
    id: Option<SubmissionId>,

    /// Print JSON, with every submission
    #[arg(long)]
    json: bool,

    /// Show every submission, and not just the newest 20
    #[arg(long, conflicts_with = "id")]
    all: bool,

    #[command(flatten)]
    remote: Remote,
}

#[derive(Serialize)]
struct ClusterStatus {
    #[serde(flatten)]
    cluster: v1::Cluster,
    submissions: Vec<v1::Submission>,
}

impl Status {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let client = self.remote.client();
        if let Some(id) = self.id {
            let submission = client.submission(id).await?;
            return print(if self.json { json(&submission) } else { detail(&submission) });
        }
        let count = if self.all || self.json { usize::MAX } else { NEWEST };
        let overview =
            ClusterStatus { cluster: client.cluster().await?, submissions: client.submissions(count).await? };
        if self.json {
            return print(json(&overview));
        }
        let ClusterStatus { cluster, submissions } = &overview;
        let release = printable(&format!("The coordinator is mombo {} ({}).", cluster.version, cluster.commit));
        print(format!("{}{}\n{release}\n", workers(cluster), listing(submissions, count, !cluster.workers.is_empty())))
    }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("a status has only strings for keys") + "\n"
}

fn workers(cluster: &v1::Cluster) -> String {
    let queued = counted(cluster.queued, "task");
    if cluster.workers.is_empty() {
        return format!("No workers; {queued} queued. Start one with `mombo worker`.\n");
    }
    let mut groups: BTreeMap<_, Vec<&v1::Worker>> = BTreeMap::new();
    for (place, worker) in cluster.workers.iter().enumerate() {
        let mut platform = worker.platform.clone().unwrap_or_default();
        let own = (cluster.workers.len() <= WORKER_ROWS).then(|| (std::mem::take(&mut platform.name), place));
        groups
            .entry((own, [platform.kernel, platform.version, platform.commit, platform.cpu]))
            .or_default()
            .push(worker);
    }
    let busy = |workers: &[&v1::Worker]| {
        let threads: u32 = workers.iter().map(|worker| worker.threads).sum();
        format!("{} of {threads}", workers.iter().map(|worker| worker.running.min(worker.threads)).sum::<u32>())
    };
    let rows = groups.into_iter().map(|((own, [kernel, version, commit, cpu]), alike)| {
        let name = own.map_or_else(|| counted(alike.len(), "worker"), |(name, _)| name);
        [name, busy(&alike), kernel, version, commit, cpu]
    });
    format!(
        "{}, with {} threads busy; {queued} queued.\n\n{}",
        counted(cluster.workers.len(), "worker"),
        busy(&cluster.workers.iter().collect::<Vec<_>>()),
        table([["worker", "busy", "kernel", "version", "commit", "cpu"].map(str::to_owned)].into_iter().chain(rows)),
    )
}

fn listing(submissions: &[v1::Submission], asked: usize, has_workers: bool) -> String {
    if submissions.is_empty() {
        return "\nNo submissions.\n".to_owned();
    }
    let rows = submissions.iter().map(|submission| {
        let found = match (&submission.solve, submission.batch) {
            (Some(solve), _) => format!("front of {}", solve.front_size),
            (_, batch) => runs(batch.unwrap_or_default()),
        };
        let answer = |question: fn(&v1::Prospect) -> v1::Likelihood| {
            prospect(submission).map_or("", |prospect| question(prospect).word()).to_owned()
        };
        [
            submission.id.to_string(),
            submission.name.clone(),
            submission.state().word().to_owned(),
            percent(submission),
            submission.seconds_left.map(duration).unwrap_or_default(),
            submission.running.to_string(),
            found,
            ago(submission.submitted_at),
            answer(v1::Prospect::more_time),
            answer(v1::Prospect::more_workers),
        ]
    });
    let heading =
        ["id", "name", "state", "done", "left", "threads", "found", "submitted", "time helps", "workers help"]
            .map(str::to_owned);
    let more = if submissions.len() == asked { "Older ones are left out; --all shows them.\n" } else { "" };
    // Without workers, the first line has said it.
    let blocked = submissions.iter().filter(|submission| has_workers && !submission.waiting.is_empty());
    let blocked: String = blocked.map(|blocked| printable(&waiting(blocked)) + "\n").collect();
    format!("\n{}{blocked}{more}", table([heading].into_iter().chain(rows)))
}

pub(super) fn waiting(submission: &v1::Submission) -> String {
    format!("Submission {} waits: {}.", submission.id, submission.waiting)
}

fn detail(submission: &v1::Submission) -> String {
    let left = submission.seconds_left.map(|seconds| format!(", about {} left", duration(seconds)));
    let mut facts = vec![
        ("submission", format!("{}, {}", submission.id, submission.name)),
        ("state", format!("{}, {}{}", submission.state().word(), percent(submission), left.unwrap_or_default())),
        ("waiting", submission.waiting.clone()),
        ("failure", submission.failure.clone()),
        ("submitted", ago(submission.submitted_at)),
        ("ended", submission.ended_at.map(ago).unwrap_or_default()),
    ];
    let (time, evaluations) = (duration(submission.seconds), counted(submission.evaluations, "evaluation"));
    if let Some(solve) = &submission.solve {
        let (sent, accepted) = (HumanCount(solve.migrants_sent), HumanCount(solve.migrants_accepted));
        facts.extend([
            ("algorithm", solve.algorithm.clone()),
            ("goal", solve.goal.join(", ")),
            ("aim", solve.aim().stated().map(|aim| aim.to_string()).unwrap_or_default()),
            ("budget", budget(solve)),
            ("spent", format!("{time}, {evaluations}")),
            ("islands", format!("{} now, {} at most", submission.running, solve.islands)),
            ("migrants", format!("{sent} sent, {accepted} accepted")),
            ("front", counted(solve.front_size, "sequence")),
        ]);
    }
    if let Some(batch) = submission.batch {
        facts.push(("runs", format!("{}, {} running", runs(batch), submission.running)));
        facts.push(("spent", format!("{time} of CPU time, {evaluations}")));
    }
    let rows = facts.into_iter().filter(|(_, fact)| !fact.is_empty()).map(|(label, fact)| [label.to_owned(), fact]);
    let advice = prospect(submission)
        .map(|prospect| format!("\n{}\n{}\n", printable(&prospect.time_finding), printable(&prospect.workers_finding)));
    table(rows) + &advice.unwrap_or_default()
}

fn prospect(submission: &v1::Submission) -> Option<&v1::Prospect> {
    submission.solve.as_ref()?.prospect.as_ref()
}

pub(super) fn budget(solve: &v1::SolveProgress) -> String {
    match solve.budget.and_then(|budget| budget.limit) {
        Some(v1::budget::Limit::Seconds(seconds)) => duration(seconds),
        Some(v1::budget::Limit::Evaluations(count)) => counted(count, "evaluation"),
        None => String::new(),
    }
}

fn runs(v1::BatchProgress { runs, done, failed }: v1::BatchProgress) -> String {
    let failed = if failed > 0 { format!(", {failed} failed") } else { String::new() };
    format!("{} of {}{failed}", HumanCount(done.into()), counted(runs, "run"))
}

fn percent(submission: &v1::Submission) -> String {
    format!("{:.0} %", (submission.progress * 100.0).floor())
}

fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        ..10 => format!("{} s", (seconds * 100.0).round() / 100.0),
        whole @ ..120 => format!("{whole} s"),
        whole @ ..3600 => format!("{} min", whole / 60),
        whole @ ..172_800 => format!("{} h {} min", whole / 3600, whole % 3600 / 60),
        whole => format!("{} days", whole / 86_400),
    }
}

fn ago(time: f64) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
    format!("{} ago", duration((now - time).max(0.0).round()))
}

fn table<const N: usize>(rows: impl Iterator<Item = [String; N]>) -> String {
    text_table(rows, &[Align::Left])
}
