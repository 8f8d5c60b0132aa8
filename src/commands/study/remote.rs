//! Makes a study's runs on a cluster.

use std::time::Duration;

use mombo_proto::{Client, Source, SubmissionId, Trial};
use mombo_study::{Backlog, Batch, Directory, InstanceRuns, Origin, Platform, SNAPSHOTS, Study};
use tonic::Code;

use super::progress::{Progress, say};
use crate::failure::Failure;

const BETWEEN_POLLS: Duration = Duration::from_millis(250);
/// How long to wait for a coordinator that restarts.
const PATIENCE: Duration = Duration::from_secs(600);

/// Collects the batch that an earlier client left, and then sends whatever is still lacking.
pub(super) async fn run(mut client: Client, study: &Study, directory: &Directory) -> Result<(), Failure> {
    // A wrong address or token shows at once, and before a batch is stored.
    if client.cluster().await?.workers.is_empty() {
        say("No worker is attached yet; the runs wait for one.");
    }
    client = client.retrying_for(PATIENCE);
    if let Some(batch) = Batch::resume(study, directory)? {
        see_through(&client, study, batch).await?;
    }
    let Some(batch) = Batch::begin(&Backlog::left(study, Some(directory))?, directory)? else { return Ok(()) };
    if see_through(&client, study, batch).await? {
        return Ok(());
    }
    let help = "the runs that ended are kept; the same command sends the rest again";
    Err(Failure::other("the submission was stopped before all of its runs had ended", help))
}

/// Tells whether every run ended.
async fn see_through(client: &Client, study: &Study, mut batch: Batch<'_>) -> Result<bool, Failure> {
    let mut all = Vec::new();
    for instance_runs in batch.instances() {
        all.extend(trials(&instance_runs?));
    }
    let name: String = study.title().chars().take(50).collect();
    let id = match client.submit_batch(&name, batch.key(), &all).await {
        Ok(id) => id,
        Err(error) => {
            // The coordinator would never take this batch, which must not stand in the way of a better one.
            if matches!(error.code(), Code::InvalidArgument | Code::OutOfRange | Code::AlreadyExists) {
                batch.close();
            }
            return Err(error.into());
        }
    };
    drop(all);
    say(&format!("Submission {id} goes on if this command is stopped; the same command collects it."));

    collect(client, id, &mut batch).await?;
    let complete = batch.awaited() == 0;
    batch.close();
    Ok(complete)
}

async fn collect(client: &Client, id: SubmissionId, batch: &mut Batch<'_>) -> Result<(), Failure> {
    let progress = Progress::new(batch.awaited(), "runs", batch.weight());
    let mut seen = 0;
    loop {
        let mut page = match client.runs(id, seen).await {
            Err(status) if status.code() == Code::NotFound => return Ok(()),
            page => page?,
        };
        let is_idle = page.runs.is_empty();
        page.runs.sort_by_key(|run| run.number);
        for run in page.runs {
            let platform =
                Platform { version: run.platform.version, kernel: run.platform.kernel, cpu: run.platform.cpu };
            if let Some(weight) = batch.receive(run.number, run.outcome, run.aim, platform)? {
                progress.advance(weight);
            }
        }
        if page.ended {
            return Ok(());
        }
        if is_idle {
            tokio::time::sleep(BETWEEN_POLLS).await;
        }
        seen = page.next;
    }
}

/// Algorithms that lack the same seeds share a trial, so that the instance is usually sent once.
fn trials(instance_runs: &InstanceRuns) -> impl Iterator<Item = Trial> {
    let instance = match &instance_runs.origin {
        &Origin::Suite { suite, jobs, machines, scenarios, seed } => {
            Source::suite(suite, jobs, machines, scenarios, seed)
        }
        Origin::Sent(instance) => Source::of(instance),
    };
    instance_runs.runs.chunk_by(|a, b| a.1 == b.1).map(move |alike| Trial {
        algorithms: alike.iter().map(|(algorithm, _)| algorithm.clone()).collect(),
        seeds: alike[0].1.clone(),
        snapshots: SNAPSHOTS.to_vec(),
        aim: instance_runs.aim,
        name: instance_runs.name.clone(),
        series: instance_runs.series.clone(),
        ..Trial::new(instance.clone(), instance_runs.budget)
    })
}
