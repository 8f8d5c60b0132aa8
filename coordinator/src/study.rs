//! A whole study, taken apart into a batch by the code that `mombo study` runs.

use std::path::Path;

use mombo_model::Error;
use mombo_proto::v1::submit_study_request::Definition;
use mombo_proto::{Source, Trial, rejected, v1};
use mombo_study::{Backlog, InstanceOrigin, InstanceRuns, SNAPSHOTS, Study, StudySpec, command_line, portable};
use prost::Message;
use tonic::Status;

use crate::intake::{LONGEST_NAME, NewSubmission};

/// `check_fits` hears the bytes of the batch as it grows, since a few words can ask for a very large one.
pub(crate) fn submission_of(
    request: v1::SubmitStudyRequest,
    check_fits: impl Fn(usize) -> Result<(), Status>,
) -> Result<NewSubmission, Status> {
    let study = settle(&request).map_err(rejected)?;
    let history = study.history_with("", &command_of(&request));
    let v1::SubmitStudyRequest { files, name, request_key, series, .. } = request;
    let series = if series.is_empty() { own_series(&request_key)? } else { series };
    let (mut trials, mut bytes) = (Vec::new(), 0);
    for runs in Backlog::left(&study, None).map_err(rejected)?.instances(&series) {
        for trial in trials_of(&runs.map_err(rejected)?).map(|trial| v1::Trial::from(&trial)) {
            bytes += trial.encoded_len();
            check_fits(bytes)?;
            trials.push(trial);
        }
    }
    let name = if name.is_empty() { study.title().chars().take(LONGEST_NAME).collect() } else { name };
    let work = Some(v1::submit_request::Work::Batch(v1::Batch { trials }));
    let study = Some(v1::Study { json: study.to_json(), files, series, history, earlier: Vec::new() });
    NewSubmission::try_from(v1::SubmitRequest { work, name, request_key, study })
}

/// The command that sends such a request, whichever client did.
fn command_of(request: &v1::SubmitStudyRequest) -> String {
    let mut words: Vec<String> = match &request.definition {
        Some(Definition::Preset(name)) => vec!["--preset".into(), name.clone()],
        Some(Definition::Toml(_)) => vec!["study.toml".into()],
        None => Vec::new(),
    };
    let mut files: Vec<String> = request.files.iter().map(|file| file.name.clone()).collect();
    for (key, text) in &request.overrides {
        let values = match key.as_str() {
            "files" => Vec::new(),
            "sweep" => text.split(';').map(String::from).collect(),
            "reference" => vec![portable(Path::new(text))],
            _ => vec![text.clone()],
        };
        if key == "reference" {
            files.retain(|name| !Path::new(text).ends_with(name));
        }
        words.extend(values.into_iter().flat_map(|value| [format!("--{key}"), value]));
    }
    if !files.is_empty() {
        words.push("--files".into());
        words.extend(files);
    }
    words.extend(["--coordinator", "URL", "--detach"].map(String::from));
    command_line(&words)
}

/// A study's runs on one instance, as trials. Algorithms that lack the same seeds share a trial, so that the instance
/// is usually sent once.
pub fn trials_of(runs: &InstanceRuns) -> impl Iterator<Item = Trial> {
    let instance = match &runs.origin {
        &InstanceOrigin::Suite { suite, jobs, machines, scenarios, seed } => {
            Source::suite(suite, jobs, machines, scenarios, seed)
        }
        InstanceOrigin::Sent(instance) => Source::of(instance),
    };
    runs.runs.chunk_by(|a, b| a.1 == b.1).map(move |alike| Trial {
        instance: instance.clone(),
        algorithms: alike.iter().map(|(algorithm, _)| algorithm.clone()).collect(),
        seeds: alike[0].1.clone(),
        budget: runs.budget,
        snapshots: SNAPSHOTS.to_vec(),
        aim: Some(runs.aim),
        name: runs.name.clone(),
        series: runs.series.clone(),
    })
}

fn settle(request: &v1::SubmitStudyRequest) -> Result<Study, Error> {
    let definition = match &request.definition {
        Some(Definition::Preset(name)) => StudySpec::preset(name)?,
        Some(Definition::Toml(text)) => StudySpec::parse(Path::new("study.toml"), text)?,
        None => StudySpec::default(),
    };
    let mut overrides = StudySpec::default();
    for (key, text) in &request.overrides {
        overrides.set_flag(key, text).map_err(|error| error.at(format!("the override {key:?}")))?;
    }
    let files = request.files.iter().map(|file| (file.name.clone(), file.content.clone()));
    overrides.over(definition).on_sent_files(files.collect())?.settle(None)
}

/// A request that is repeated under its key must give the same batch.
fn own_series(request_key: &str) -> Result<String, Status> {
    match request_key {
        "" => getrandom::u64()
            .map(|word| format!("study-{word:016x}"))
            .map_err(|error| Status::internal(error.to_string())),
        key => Ok(key.to_owned()),
    }
}
