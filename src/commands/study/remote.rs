//! Makes a study's runs on a cluster.

use std::time::Duration;

use mombo_coordinator::trials_of;
use mombo_model::Wording;
use mombo_proto::{Client, Run, SubmissionId, explain, holder_of_key, v1};
use mombo_study::{Backlog, Directory, Platform, SentBatch, SentStudy, Series, Study};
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
        see_through(&client, study, directory, batch, signals).await?;
    }
    let Some(batch) = SentBatch::begin(&Backlog::left(study, Some(directory))?, directory)? else { return Ok(()) };
    if see_through(&client, study, directory, batch, signals).await? {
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
    directory: &Directory,
    mut batch: SentBatch<'_>,
    signals: &Signals,
) -> Result<bool, Failure> {
    let mut all = Vec::new();
    for instance_runs in batch.instances() {
        all.extend(trials_of(&instance_runs?));
    }
    let name: String = study.title().chars().take(50).collect();
    let sent = to_wire(directory.to_send(study)?);
    let id = match client.submit_batch_of(Some(sent), &name, batch.key(), &all).await {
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
    directory.add_submission((id, client.submission(id).await?.uid))?;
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

/// Makes `directory` that of the study which submission `id` belongs to. Gives the submissions that have its runs.
pub(super) async fn adopt(
    client: &Client,
    id: SubmissionId,
    directory: &mut Directory,
) -> Result<Vec<SubmissionId>, Failure> {
    // From here on, the client names each submission by its uid.
    let uid = client.submission(id).await?.uid;
    let mut sent = from_wire(client.study(id).await?);
    sent.series.submissions.push((id, uid));
    let mut ids = Vec::new();
    for (id, uid) in &sent.series.submissions {
        // An earlier one may have been deleted, or have gone to another coordinator.
        match client.submission(*id).await {
            Ok(found) => ids.extend((found.uid == *uid).then_some(*id)),
            Err(status) if status.code() == Code::NotFound => {}
            Err(status) => return Err(status.into()),
        }
    }
    client.hang_up().await;
    directory.adopt(sent)?;
    Ok(ids)
}

/// Takes the runs of those submissions that `batch` awaits: all if it `waits`, and else those that have ended.
pub(super) async fn collect(
    client: Client,
    ids: &[SubmissionId],
    mut batch: SentBatch<'_>,
    waits: bool,
) -> Result<(), Failure> {
    let (client, numbers) = (client.retrying_for(PATIENCE), batch.numbers());
    let number = |run: &Run| numbers.get(&(run.instance_name.clone(), run.algorithm_name.clone(), run.seed)).copied();
    // The newest first, since it may have tried a failed run again.
    for &id in ids.iter().rev() {
        if batch.awaited() > 0 {
            receive(&client, id, &mut batch, waits, number).await?;
        }
    }
    Ok(())
}

fn to_wire(SentStudy { json, files, history, series }: SentStudy) -> v1::Study {
    let files = files.into_iter().map(|(name, content)| v1::File { name, content }).collect();
    let earlier = series.submissions.into_iter().map(|(id, uid)| v1::SubmissionId { id, uid }).collect();
    v1::Study { json, files, history, series: series.name, earlier }
}

fn from_wire(v1::Study { json, files, history, series, earlier }: v1::Study) -> SentStudy {
    let files = files.into_iter().map(|file| (file.name, file.content)).collect();
    let submissions = earlier.into_iter().map(|earlier| (earlier.id, earlier.uid)).collect();
    SentStudy { json, files, history, series: Series { name: series, submissions } }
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
