//! What a coordinator keeps of a study beside its runs, so that anyone can collect it into a directory.

use std::time::SystemTime;

use mombo_formats::write_json;
use mombo_model::{Error, option};
use serde::{Deserialize, Serialize};

use crate::checksum::Checksum;
use crate::definition::{Study, copy_name};
use crate::directory::{Directory, FORMAT, Versioned};

const SERIES: &str = "series.json";

/// A study as it travels.
#[derive(Debug)]
pub struct SentStudy {
    /// Its definition, from [`Study::to_json`].
    pub json: String,
    /// The name and the content of each file that an instance comes from.
    pub files: Vec<(String, Vec<u8>)>,
    /// Its commands and settings, for people.
    pub history: String,
    /// The batches that its runs are in.
    pub series: Series,
}

/// The batches of one study.
#[derive(Debug, Serialize, Deserialize)]
pub struct Series {
    /// A word that they all have, so that a coordinator merges their fronts.
    #[serde(rename = "series")]
    pub name: String,
    /// The id and the uid of each one's submission, the oldest first.
    #[serde(default)]
    pub submissions: Vec<(u64, String)>,
}

/// A word that no other study or batch has.
pub(crate) fn new_name(directory: &Directory) -> String {
    let now = format!("{:?} {} {:?}", SystemTime::now(), std::process::id(), directory.path());
    format!("study-{}", Checksum::EMPTY.line(&now).hex())
}

impl Study {
    /// As its directory would hold it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&Versioned { format: FORMAT, content: self }).expect("its keys are text")
    }

    /// The reverse of [`to_json`](Self::to_json).
    pub fn from_json(json: &str) -> Result<Self, Error> {
        Self::parse("the coordinator's study.json".as_ref(), json.as_bytes())
    }
}

impl Directory {
    /// What goes to a coordinator with a batch of the runs of `study`. Algorithms that it cannot run stay behind.
    pub fn to_send(&self, study: &Study) -> Result<SentStudy, Error> {
        let (mut study, mut files) = (study.clone(), Vec::new());
        study.contenders.retain(|contender| !contender.outside);
        for case in study.cases.iter().filter(|case| case.file().is_some()) {
            let mut content = Vec::new();
            write_json(&case.instance()?, &mut content).expect("memory takes every write");
            files.push((copy_name(&case.name), content));
        }
        study.files_mut().for_each(|file| file.mark_copied());
        Ok(SentStudy { json: study.to_json(), files, history: self.history()?, series: self.series()? })
    }

    /// Makes this the directory of a study that runs on a coordinator, unless it is that already. Runs that are added
    /// from here later join its series.
    pub fn adopt(&mut self, sent: SentStudy) -> Result<(), Error> {
        let mut study = Study::from_json(&sent.json)?;
        study.cases.iter_mut().try_for_each(|case| case.hold(&sent.files))?;
        if self.holds_a_study() {
            self.claim()?;
        }
        if let Some(stored) = self.stored_study()? {
            if self.series()?.name != sent.series.name {
                let help = format!("choose another {}", option("output"));
                return Err(Error::new("this directory holds a different study", help).in_file(self.path().display()));
            }
            study = self.joined(stored, study)?;
        } else {
            self.claim()?;
            self.store(SERIES, &sent.series)?;
            self.store_history(&sent.history)?;
        }
        self.store_study(&study)?;
        sent.series.submissions.into_iter().try_for_each(|submission| self.add_submission(submission))
    }

    /// Notes the id and the uid of a submission that has runs of this study.
    pub fn add_submission(&self, submission: (u64, String)) -> Result<(), Error> {
        let mut series = self.series()?;
        if series.submissions.contains(&submission) {
            return Ok(());
        }
        series.submissions.push(submission);
        self.store(SERIES, &series)
    }

    /// The study's series. It is made once, and stays the same wherever the directory goes.
    pub fn series(&self) -> Result<Series, Error> {
        if let Some(series) = self.load(SERIES)? {
            return Ok(series);
        }
        let series = Series { name: new_name(self), submissions: Vec::new() };
        self.store(SERIES, &series).map(|()| series)
    }
}
