//! Makes a study's runs on a cluster.

use std::time::Duration;

use mombo_coordinator::trials_of;
use mombo_model::Wording;
use mombo_proto::{Client, Run, SubmissionId, explain, holder_of_key, v1};
use mombo_study::{Backlog, Directory, Platform, SentBatch, Study};
use tonic::Code;

use super::progress::Progress;
use super::signals::Signals;
use crate::commands::cluster::note;
use crate::failure::{Failure, print};

const BETWEEN_POLLS: Duration = Duration::from_millis(250);
/// How long to wait for a coordinator that starts or restarts.
const PATIENCE: Duration = Duration::from_secs(600);
/// Other studies that are under way are looked for among so many of the newest submissions.
const NEWEST: usize = 100;

/// Collects the batch that an earlier client left, and then sends whatever is still lacking.
pub(super) async fn run(
    client: Client,
    study: &Study,
    directory: &Directory,
    signals: &Signals,
) -> Result<(), Failure> {
    // A wrong address or token shows before a batch is stored.
    let client = patient(client).await?;
    if client.cluster().await?.workers.is_empty() {
        note("No worker is attached yet; the runs wait for one.".into());
    }
    if let Some(batch) = SentBatch::resume(study, directory)? {
        see_through(&client, study, batch, signals).await?;
    }
    let Some(batch) = SentBatch::begin(&Backlog::left(study, Some(directory))?, directory)? else { return Ok(()) };
    if see_through(&client, study, batch, signals).await? {
        return Ok(());
    }
    let help = "the runs that ended are kept; the same command sends the rest again";
    Err(Failure::other("the submission was stopped before all of its runs had ended", help))
}

/// A client that waits for its coordinator, which may have been started together with this command. If that is away
/// now, it says so at once, since the address may be wrong.
async fn patient(client: Client) -> Result<Client, Failure> {
    match client.cluster().await {
        Ok(_) => {}
        Err(status) if status.code() == Code::Unavailable => {
            let (error, minutes) = (explain(&status), PATIENCE.as_secs() / 60);
            let (cause, help) = (error.message(Wording::Flags), error.help(Wording::Flags));
            note(format!("Waiting up to {minutes} minutes: {cause}. If it is not just starting, {help}."));
        }
        Err(status) => return Err(status.into()),
    }
    Ok(client.retrying_for(PATIENCE))
}

/// Names the studies that take workers from submission `id`, since one of them may have been left behind.
async fn name_other_studies(client: &Client, id: SubmissionId) -> Result<(), Failure> {
    for v1::Submission { id: other, name, batch, ended_at, .. } in client.submissions(NEWEST).await? {
        if other != id && batch.is_some() && ended_at.is_none() {
            note(format!("It shares the workers with the study {name:?}, which `mombo cancel {other}` would stop."));
        }
    }
    Ok(())
}

/// Tells whether every run ended.
async fn see_through(
    client: &Client,
    study: &Study,
    mut batch: SentBatch<'_>,
    signals: &Signals,
) -> Result<bool, Failure> {
    let mut all = Vec::new();
    for instance_runs in batch.instances() {
        all.extend(trials_of(&instance_runs?));
    }
    let name: String = study.title().chars().take(50).collect();
    let id = match client.submit_batch(&name, batch.key(), &all).await {
        Ok(id) => id,
        Err(error) => match holder_of_key(&error) {
            // The key is this batch's alone. Another release of mombo has sent the same runs in other words.
            Some(id) => client.submission(id).await?.id,
            None => {
                // The coordinator would never take this batch, which must not stand in the way of a better one.
                if matches!(error.code(), Code::InvalidArgument | Code::OutOfRange) {
                    batch.close();
                }
                return Err(error.into());
            }
        },
    };
    drop(all);
    let results = async {
        note(signals.fate(id));
        name_other_studies(client, id).await?;
        receive(client, id, &mut batch, true, |run| Some(run.number)).await
    };
    signals.unless_cancelled(client, id, results).await?;
    let complete = batch.awaited() == 0;
    batch.close();
    Ok(complete)
}

/// Hands a whole study over, and prints its id.
pub(super) async fn detach(client: &Client, request: v1::SubmitStudyRequest) -> Result<(), Failure> {
    let id = client.submit_study(request).await?;
    note(format!("`mombo front {id}` shows its standings, and `mombo study --collect {id}` makes its report."));
    print(format!("{id}\n"))
}

/// Makes `directory` that of a study which was handed over whole.
pub(super) async fn adopt(client: &Client, id: SubmissionId, directory: &mut Directory) -> Result<(), Failure> {
    // From here on, the client names the submission by its uid.
    client.submission(id).await?;
    let v1::Study { json, files, series } = client.study(id).await?;
    client.hang_up().await;
    let files = files.iter().map(|file| (file.name.as_str(), &file.content[..]));
    Ok(directory.adopt(Study::from_json(&json)?, files, &series)?)
}

/// Takes the runs of such a study that `batch` awaits: all if it `waits`, and else those that have ended.
pub(super) async fn collect(
    client: Client,
    id: SubmissionId,
    mut batch: SentBatch<'_>,
    waits: bool,
) -> Result<(), Failure> {
    let numbers = batch.numbers();
    let number = |run: &Run| numbers.get(&(run.instance_name.clone(), run.algorithm_name.clone(), run.seed)).copied();
    receive(&client.retrying_for(PATIENCE), id, &mut batch, waits, number).await
}

/// Stores a submission's runs as they end. `number` tells which of the batch's each one is.
async fn receive(
    client: &Client,
    id: SubmissionId,
    batch: &mut SentBatch<'_>,
    waits: bool,
    number: impl Fn(&Run) -> Option<usize>,
) -> Result<(), Failure> {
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
            let Some(number) = number(&run) else { continue };
            let v1::Platform { version, commit, kernel, cpu, .. } = run.platform;
            let platform = Platform { version, commit, kernel, cpu };
            if let Some(weight) = batch.receive(number, run.outcome, run.aim, platform)? {
                progress.advance(weight);
            }
        }
        if page.ended || (is_idle && !waits) {
            return Ok(());
        }
        if is_idle {
            tokio::time::sleep(BETWEEN_POLLS).await;
        }
        seen = page.next;
    }
}
