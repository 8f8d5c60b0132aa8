//! What `mombo front` shows of a whole batch.

use std::time::Duration;

use mombo_model::printable;
use mombo_proto::{Client, SubmissionId, v1};

use crate::failure::{Failure, print};

const BETWEEN_POLLS: Duration = Duration::from_secs(1);

pub(super) fn show(standings: &v1::Standings, is_json: bool) -> Result<(), Failure> {
    if is_json {
        return print(format!("{}\n", serde_json::json!(standings)));
    }
    let v1::Standings { table, finding, .. } = standings;
    let table: String = table.lines().map(|line| printable(line) + "\n").collect();
    let finding = if finding.is_empty() { String::new() } else { printable(finding) + "\n" };
    print(format!("{}.\n\n{table}{finding}--instance NAME gives one instance's merged front.\n", progress(standings)))
}

/// Prints a line whenever more runs have ended, and the standings at the end.
pub(super) async fn follow(client: &Client, id: SubmissionId, baseline: &str, is_json: bool) -> Result<(), Failure> {
    let mut shown = None;
    loop {
        let standings = client.standings(id, baseline).await?;
        let submission = standings.submission.clone().unwrap_or_default();
        if submission.ended_at.is_some() {
            return show(&standings, is_json);
        }
        if shown.replace(submission.batch) != Some(submission.batch) {
            let leader = standings.algorithms.first().and_then(|best| Some((printable(&best.label), best.mean?)));
            let lead = leader.map(|(label, mean)| format!("; {label} leads with {mean:.3}")).unwrap_or_default();
            if is_json { show(&standings, true) } else { print(format!("{}{lead}\n", progress(&standings))) }?;
        }
        tokio::time::sleep(BETWEEN_POLLS).await;
    }
}

fn progress(standings: &v1::Standings) -> String {
    let batch = standings.submission.as_ref().and_then(|submission| submission.batch).unwrap_or_default();
    let failed = if batch.failed > 0 { format!(" ({} failed)", batch.failed) } else { String::new() };
    let v1::Standings { instances, instances_compared, .. } = standings;
    let (ended, runs) = (batch.done + batch.failed, batch.runs);
    format!("{ended} of {runs} runs have ended{failed}, and {instances_compared} of {instances} instances are compared")
}
