//! `mombo front`.

use clap::Args;
use indicatif::HumanCount;
use mombo_model::printable;
use mombo_proto::{Client, SubmissionId, v1};
use serde_json::{Value, json};

use super::access::{RESTART, Remote};
use super::answer::AnswerFlags;
use super::standings;
use crate::failure::{Failure, print};

#[derive(Args)]
#[command(
    mut_arg("json", |json| json.help("Print JSON instead of the table; with --watch, one object a line, of which the last is the result")),
    after_help = "Examples:
  mombo front 7 --watch
  mombo front 7 --start 22:00 --deadline 06:00 --report night.html --schedule plan.xlsx
  mombo front 8                  (the standings of a study)
  mombo front 8 --instance paper-30x5-1 --algorithm mombo --json"
)]
pub(crate) struct Front {
    /// The submission
    id: SubmissionId,

    /// Print a line whenever the front or a study's leader moves, and the result at the end
    #[arg(long, conflicts_with_all = ["instance", "trial", "algorithm"])]
    watch: bool,

    /// Of a study or a batch: merge the runs on this instance, those that were added later too
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,

    /// Or the runs of this trial, counted from 0
    #[arg(long, value_name = "N", conflicts_with = "instance")]
    trial: Option<u32>,

    /// Only the runs of this algorithm
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,

    /// In a study's standings, test the others against this algorithm [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["instance", "trial"])]
    baseline: Option<String>,

    #[command(flatten)]
    answer: AnswerFlags,

    #[command(flatten)]
    remote: Remote,
}

impl Front {
    pub(super) async fn run(self) -> Result<(), Failure> {
        self.answer.check(None, &[])?;
        let client = self.remote.client();
        let submission = client.submission(self.id).await?;
        if submission.batch.is_some() && self.instance.is_none() && self.trial.is_none() {
            return self.show_standings(client).await;
        }
        if self.baseline.is_some() {
            return Err(Failure::input(
                format!("submission {} is a solve, and has no standings", self.id),
                "leave out --baseline",
            ));
        }
        let front = v1::GetFrontRequest {
            id: self.id,
            trial: self.trial.unwrap_or_default(),
            instance: self.instance.clone().unwrap_or_default(),
            algorithm: self.algorithm.clone().unwrap_or_default(),
            ..Default::default()
        };
        // Retrying is for a coordinator that has been there, not for a wrong address.
        if self.watch {
            self.follow(&client.retrying_for(RESTART), front).await
        } else {
            self.answer.deliver(&client, front).await
        }
    }

    async fn show_standings(&self, client: Client) -> Result<(), Failure> {
        if self.algorithm.is_some() || self.answer.needs_a_front() {
            let cause = format!("submission {} is a batch, with a front for each instance", self.id);
            return Err(Failure::input(cause, "name one with --instance, or give --trial 0 for the first"));
        }
        let (baseline, is_json) = (self.baseline.as_deref().unwrap_or_default(), self.answer.outputs.json);
        match self.watch {
            true => standings::follow(&client.retrying_for(RESTART), self.id, baseline, is_json).await,
            false => standings::show(&client.standings(self.id, baseline).await?, is_json),
        }
    }

    async fn follow(&self, client: &Client, request: v1::GetFrontRequest) -> Result<(), Failure> {
        let (unread, mut on_unread) = tokio::sync::mpsc::channel(1);
        let (mut shown, is_json) = (Vec::new(), self.answer.outputs.json);
        let watch = client.watch(self.id, |front| {
            if front.members != shown {
                shown.clone_from(&front.members);
                let text = if is_json { object(front).to_string() } else { line(front) };
                let _ = print(format!("{text}\n")).map_err(|failure| unread.try_send(failure));
            }
        });
        tokio::select! {
            ended = watch => check_ending(&ended?)?,
            Some(failure) = on_unread.recv() => return Err(failure),
        }
        let result = self.answer.fetch(client, request).await?;
        // JSON has no line break within a string.
        print(if is_json {
            result.lines().map(str::trim_start).collect::<String>() + "\n"
        } else {
            format!("\n{result}")
        })
    }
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
    let (Some(submission), Some(first), Some(last)) = (&front.submission, front.members.first(), front.members.last())
    else {
        let running = front.submission.as_ref().is_some_and(|submission| submission.running > 0);
        return match front.submission.as_ref().filter(|submission| !submission.waiting.is_empty()) {
            Some(submission) => format!("waiting: {}", printable(&submission.waiting)),
            None => if running { "building a first sequence" } else { "waiting for a worker" }.to_owned(),
        };
    };
    let best =
        front.goal.iter().zip([first.goal_values().first, last.goal_values().second]).map(|(criterion, value)| {
            // The deviation gets the digits of the mean that it belongs to.
            let scale = if criterion.ends_with(":makespan") { first.mean } else { value.max(1.0) };
            let decimals = (4.0 - scale.log10()).clamp(0.0, 9.0) as usize;
            format!("best {} {value:.decimals$}", printable(criterion))
        });
    let scenarios = if front.scenarios > 0 { format!("  scenarios {}", front.scenarios) } else { String::new() };
    format!(
        "{:7.1} s  {}  front {}{scenarios}  threads {}  tried {}",
        submission.seconds,
        best.collect::<Vec<_>>().join("  "),
        front.members.len(),
        submission.running,
        HumanCount(submission.evaluations),
    )
}

/// The same for a program, with the keys that a result has.
fn object(front: &v1::Front) -> Value {
    let v1::Submission { seconds, evaluations, .. } = front.submission.clone().unwrap_or_default();
    let point = |member: &v1::Member| {
        let mut point = json!(member.plan());
        (point["mean"], point["std"], point["values"]) = (json!(member.mean), json!(member.std), json!(member.values));
        point
    };
    let points: Value = front.members.iter().map(point).collect();
    json!({"seconds": seconds, "evaluations": evaluations, "goal": front.goal, "scenarios": front.scenarios, "front": points})
}
