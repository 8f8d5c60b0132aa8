//! A batch's standings as a page, with a way to each instance's report.

use std::collections::{BTreeMap, BTreeSet};

use mombo_model::message::counted;
use mombo_model::printable;
use mombo_present::capitalised;
use mombo_proto::{SubmissionId, v1};
use mombo_study::p_value;
use mombo_web::site::StandingsPage;
use tonic::{Code, Status};

use crate::core::TrialSpec;
use crate::results::Results;

/// None for a solve.
pub(super) async fn page(results: &Results, id: SubmissionId) -> Result<Option<StandingsPage>, Status> {
    let (submission, instances) =
        results.handle.request(move |state| Ok((state.status(id)?, links(&state.trials(id)?)))).await?;
    let Some(batch) = submission.batch else { return Ok(None) };
    let (name, is_running) = (printable(&submission.name), submission.ended_at.is_none());
    let page = StandingsPage { name, is_running, instances, ..StandingsPage::default() };
    let against =
        |baseline| results.scoreboards.standings(v1::GetStandingsRequest { id, baseline, uid: String::new() });
    let standings = match against(String::new()).await {
        // Its runs cannot be compared, but each instance still has a report.
        Err(status) if status.code() == Code::FailedPrecondition => {
            return Ok(Some(StandingsPage { note: capitalised(status.message()) + ".", ..page }));
        }
        standings => standings?,
    };
    // The finding cites the leader's tests, so the table shows those.
    let standings =
        against(standings.algorithms.first().map(|leader| leader.label.clone()).unwrap_or_default()).await?;
    let row = |standing: &v1::Standing| {
        let mean = format!("{:.3}", standing.mean?);
        let rank = standing.rank.map(|rank| format!("{rank:.1}")).unwrap_or_default();
        let p = standing.p.map(p_value).unwrap_or_default();
        Some(vec![printable(&standing.label), mean, rank, standing.runs.to_string(), p])
    };
    let note = format!(
        "{} of {} done, with {} of {} compared. The figures are on the searched scenarios, and {} is better.",
        batch.done,
        counted(batch.runs, "run"),
        standings.instances_compared,
        counted(standings.instances, "instance"),
        if standings.larger_is_better { "more" } else { "less" },
    );
    Ok(Some(StandingsPage {
        finding: printable(&standings.finding),
        note,
        header: ["Algorithm", &capitalised(&standings.indicator), "Rank", "Runs", "p against the first"]
            .map(String::from)
            .into(),
        rows: standings.algorithms.iter().filter_map(row).collect(),
        ..page
    }))
}

/// Each instance's name, and the query for its front. By name that takes in every trial of it.
fn links(trials: &[TrialSpec]) -> Vec<(String, String)> {
    let mut hashes = BTreeMap::<&str, BTreeSet<&str>>::new();
    for TrialSpec { instance, .. } in trials {
        hashes.entry(&instance.name).or_default().insert(&instance.hash);
    }
    let mut linked = BTreeSet::new();
    let link = |(number, trial): (usize, &TrialSpec)| {
        let name = trial.instance.name.as_str();
        if name.is_empty() || hashes[name].len() > 1 {
            return Some((printable(format!("{name} (trial {number})").trim_start()), format!("trial={number}")));
        }
        let query = form_urlencoded::Serializer::new(String::new()).append_pair("instance", name).finish();
        linked.insert(query.clone()).then(|| (printable(name), query))
    };
    trials.iter().enumerate().filter_map(link).collect()
}
