//! `mombo front`.

use clap::Args;
use indicatif::HumanCount;
use mombo_files::output::Solution;
use mombo_model::printable;
use mombo_proto::{Client, SubmissionId, v1};
use serde_json::{Value, json};

use super::access::{RESTART, Remote};
use crate::failure::{Failure, print};

#[derive(Args)]
pub(crate) struct Front {
    /// The submission
    id: SubmissionId,

    /// Print JSON instead of the table; with --watch, one object a line, of which the last is the result
    #[arg(long)]
    json: bool,

    /// Print a line whenever the front moves, and the result when the solve ends
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    remote: Remote,
}

impl Front {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let client = self.remote.client();
        if !self.watch {
            return print_result(&client, self.id, self.json).await;
        }
        // Patience is for a coordinator that has been there, not for a wrong address.
        client.submission(self.id).await?;
        let client = client.retrying_for(RESTART);
        let (unread, mut on_unread) = tokio::sync::mpsc::channel(1);
        let mut shown = Vec::new();
        let watch = client.watch(self.id, |front| {
            if front.members != shown {
                shown.clone_from(&front.members);
                let text = if self.json { object(front).to_string() } else { line(front) };
                let _ = print(format!("{text}\n")).map_err(|failure| unread.try_send(failure));
            }
        });
        tokio::select! {
            ended = watch => check_ending(&ended?)?,
            Some(failure) = on_unread.recv() => return Err(failure),
        }
        if self.json {
            print(format!("{}\n", parse::<Value>(&client.result(self.id).await?)?))
        } else {
            print("\n")?;
            print_result(&client, self.id, false).await
        }
    }
}

pub(super) async fn print_result(client: &Client, id: SubmissionId, json: bool) -> Result<(), Failure> {
    let result = client.result(id).await?;
    if json { print(result) } else { print(parse::<Solution>(&result)?.table()) }
}

pub(super) fn check_ending(ended: &v1::Submission) -> Result<(), Failure> {
    match ended.state() {
        v1::State::Failed => Err(Failure::other(
            format!("submission {} failed: {}", ended.id, ended.failure),
            "see the workers' logs; `mombo extend` tries again",
        )),
        _ => Ok(()),
    }
}

/// A front at one moment, for a person.
pub(super) fn line(front: &v1::Front) -> String {
    let (Some(submission), Some(fastest), Some(steadiest)) =
        (&front.submission, front.members.first(), front.members.last())
    else {
        let running = front.submission.as_ref().is_some_and(|submission| submission.running > 0);
        return match front.submission.as_ref().filter(|submission| !submission.waiting.is_empty()) {
            Some(submission) => format!("waiting: {}", printable(&submission.waiting)),
            None => if running { "building a first order" } else { "waiting for a worker" }.to_owned(),
        };
    };
    let decimals = (4.0 - fastest.mean.log10()).clamp(0.0, 9.0) as usize;
    format!(
        "{:7.1} s  best mean {:.decimals$}  best std {:.decimals$}  front {}  islands {}  priced {}",
        submission.seconds,
        fastest.mean,
        steadiest.std,
        front.members.len(),
        submission.running,
        HumanCount(submission.evaluations),
    )
}

/// The same for a program, with the keys that a result has.
fn object(front: &v1::Front) -> Value {
    let v1::Submission { seconds, evaluations, .. } = front.submission.clone().unwrap_or_default();
    let point = |member: &v1::Member| json!({"sequence": member.sequence, "mean": member.mean, "std": member.std});
    json!({"seconds": seconds, "evaluations": evaluations, "front": front.members.iter().map(point).collect::<Value>()})
}

fn parse<T: serde::de::DeserializeOwned>(result: &str) -> Result<T, Failure> {
    serde_json::from_str(result).map_err(|error| {
        Failure::other(format!("the coordinator's result cannot be read: {error}"), "use the same version of mombo")
    })
}
