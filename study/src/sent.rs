//! A study that a coordinator was sent whole, and the directory that it is collected in.

use std::fs;

use mombo_formats::disk::write_atomically;
use mombo_model::{Error, option};
use serde::{Deserialize, Serialize};

use crate::definition::{CaseSource, Study};
use crate::directory::{Directory, FORMAT, Versioned, create_folder};

const SERIES: &str = "series.json";
const FILES: &str = "instances";

#[derive(Serialize, Deserialize)]
struct StoredSeries {
    series: String,
}

/// The name of a file that is sent becomes that of one in the collector's directory.
pub(crate) fn check_file_name(name: &str) -> Result<(), Error> {
    let is_plain = !name.contains(|c: char| c.is_control() || "/\\:".contains(c)) && !name.starts_with('.');
    if is_plain && (1..=200).contains(&name.len()) {
        return Ok(());
    }
    Err(Error::new(format!("{name:?} cannot name a file"), "give a name such as line.xlsx, without a directory"))
}

impl Study {
    /// As its directory would hold it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&Versioned { format: FORMAT, content: self }).expect("its keys are text")
    }

    /// The reverse of [`to_json`](Self::to_json).
    pub fn from_json(json: &str) -> Result<Self, Error> {
        Versioned::parse("the coordinator's study.json".as_ref(), json.as_bytes())
    }
}

impl Directory {
    /// Makes this the directory of a study that runs on a coordinator, unless it is that already. Runs that are added
    /// from here later join its `series`.
    pub fn adopt<'a>(
        &mut self,
        mut study: Study,
        files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        series: &str,
    ) -> Result<(), Error> {
        if let Some(stored) = self.stored_study()? {
            if self.series()?.as_deref() != Some(series) {
                let help = format!("choose another {}", option("output"));
                return Err(Error::new("this directory holds a different study", help).in_file(self.path().display()));
            }
            // One that has grown here since holds all that was sent.
            if stored.conflict(&study).is_none() {
                return Ok(());
            }
            self.check_extends(&study, &stored)?;
        }
        self.claim()?;
        let folder = fs::canonicalize(self.path()).unwrap_or_else(|_| self.path().to_owned()).join(FILES);
        for (name, content) in files {
            check_file_name(name).and_then(|()| create_folder(&folder))?;
            write_atomically(&folder.join(name), |out| out.write_all(content))?;
        }
        for case in &mut study.cases {
            if let CaseSource::File { path, .. } = &mut case.source {
                check_file_name(&path.to_string_lossy())?;
                *path = folder.join(&path);
            }
        }
        self.store(SERIES, &StoredSeries { series: series.into() })?;
        self.store_study(&study)
    }

    /// The series of the study that was adopted here, if one was.
    pub(crate) fn series(&self) -> Result<Option<String>, Error> {
        Ok(self.load(SERIES)?.map(|StoredSeries { series }| series))
    }
}
