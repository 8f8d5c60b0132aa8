//! A study's directory: its definition, and a journal of runs for each instance.
//!
//! A journal only grows, a line of JSON at a time, so a kill can at worst tear its last line. A line that cannot be
//! read is a run that was never made.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use mombo_formats::disk::write_atomically;
use mombo_formats::unreadable;
use mombo_model::{Error, option};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::definition::{Case, Study, StudySpec};
use crate::record::{FreshPrices, RunKey, RunRecord, RunResult};

/// The format that is written. A file of an earlier one only lacks some keys.
pub(crate) const FORMAT: u32 = 3;
const DEFINITION: &str = "study.json";
const LOCK: &str = ".lock";

/// A file of ours, with the version of its format.
#[derive(Serialize, Deserialize)]
pub(crate) struct Versioned<T> {
    pub(crate) format: u32,
    #[serde(flatten)]
    pub(crate) content: T,
}

impl<T: DeserializeOwned> Versioned<T> {
    pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<T, Error> {
        let Versioned { format, content } =
            serde_json::from_slice::<Versioned<serde_json::Value>>(bytes).map_err(|error| damaged(path, error))?;
        if format > FORMAT {
            let cause = format!("its format {format} is newer than this release's, {FORMAT}");
            return Err(Error::new(cause, "use the newer mombo that wrote it").in_file(path.display()));
        }
        serde_json::from_value(content).map_err(|error| damaged(path, error))
    }
}

/// Where a study keeps its runs and its report.
#[derive(Debug)]
pub struct Directory {
    path: PathBuf,
    lock: Option<File>,
    appending: Mutex<()>,
}

impl Directory {
    /// Looks at `path`, which need not exist, without changing it.
    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), lock: None, appending: Mutex::new(()) }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Creates the directory, and keeps any other process from working in it.
    pub fn claim(&mut self) -> Result<(), Error> {
        if self.lock.is_some() {
            return Ok(());
        }
        let was_new = !self.holds_a_study();
        create_folder(&self.path)?;
        let path = self.path.join(LOCK);
        let lock = File::create(&path).map_err(|error| unwritable(&path, &error))?;
        // A file system without locks, as some clusters have, is no reason to refuse the study.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) || (was_new && self.holds_a_study()) {
            let help = "wait for it to end, or stop it first";
            return Err(Error::other("another mombo study is working here", help).in_file(self.path.display()));
        }
        self.lock = Some(lock);
        Ok(())
    }

    /// The study that `spec` comes to here. The directory may hold this study or a part of it, but no other.
    pub fn settle(&self, spec: StudySpec) -> Result<Study, Error> {
        let stored = self.stored_study()?;
        let study = spec.settle(stored.as_ref())?;
        stored.iter().try_for_each(|stored| self.check_extends(&study, stored))?;
        Ok(study)
    }

    /// Refuses a study that is neither the stored one, nor that with more in it.
    pub(crate) fn check_extends(&self, study: &Study, stored: &Study) -> Result<(), Error> {
        let Some(conflict) = study.conflict(stored) else { return Ok(()) };
        let output = option("output");
        let help = format!("choose another {output}, or give {output} alone to go on with that study");
        Err(Error::new(format!("this directory holds a different study: {conflict}"), help)
            .in_file(self.path.display()))
    }

    /// Stores the study, so that a later command can go on with it.
    pub fn store_study(&self, study: &Study) -> Result<(), Error> {
        self.store(DEFINITION, study)
    }

    /// Whether a study is stored here.
    pub fn holds_a_study(&self) -> bool {
        self.path.join(DEFINITION).exists()
    }

    pub(crate) fn stored_study(&self) -> Result<Option<Study>, Error> {
        if self.path.is_file() {
            return Err(Error::new("this is a file", "name a directory for the study").in_file(self.path.display()));
        }
        let Some(study) = self.load::<Study>(DEFINITION)? else {
            // Other files may lie here, such as the study file, but none that we would write over or take for ours.
            let ours = [
                "runs",
                "fresh",
                "runs.csv",
                "fronts.csv",
                "instances.csv",
                "progress.csv",
                "sizes.csv",
                "overall.csv",
                "pairs.csv",
                "by-lines.csv",
                "tables.md",
                "report.html",
            ];
            return match ours.iter().find(|name| self.path.join(name).exists()) {
                None => Ok(None),
                Some(name) => {
                    let cause = format!("this directory holds {name}, but no {DEFINITION}");
                    Err(Error::new(cause, "choose an empty or a new directory").in_file(self.path.display()))
                }
            };
        };
        if study.contenders.is_empty() || !study.cases.iter().all(Case::is_well_named) {
            return Err(damaged(&self.path.join(DEFINITION), "it lacks algorithms, or misnames an instance"));
        }
        Ok(Some(study))
    }

    pub(crate) fn store(&self, name: &str, content: &impl Serialize) -> Result<(), Error> {
        let versioned = Versioned { format: FORMAT, content };
        write_atomically(&self.path.join(name), |out| Ok(serde_json::to_writer_pretty(out, &versioned)?))
    }

    pub(crate) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        let path = self.path.join(name);
        read(&path)?.map(|bytes| Versioned::parse(&path, &bytes)).transpose()
    }

    /// Every record of an instance, with the number of its line.
    pub(crate) fn journal(&self, case: &Case) -> Result<Vec<(usize, RunRecord)>, Error> {
        lines(&self.journal_path(case))
    }

    /// The latest record of each run on an instance.
    pub(crate) fn records(&self, case: &Case) -> Result<BTreeMap<RunKey, RunRecord>, Error> {
        Ok(self.journal(case)?.into_iter().map(|(_, record)| (record.run.clone(), record)).collect())
    }

    pub(crate) fn add_record(&self, case: &Case, run: RunKey, outcome: RunResult) -> Result<(), Error> {
        let record = RunRecord { run, outcome, checksum: None };
        self.append(&self.journal_path(case), &RunRecord { checksum: Some(record.sum(&case.name)), ..record })
    }

    /// The checksums of the records that were stored without one, and have been priced again since.
    pub(crate) fn verified(&self, case: &Case) -> Result<HashSet<String>, Error> {
        Ok(lines::<Vec<String>>(&self.verified_path(case))?.into_iter().flat_map(|(_, checksums)| checksums).collect())
    }

    pub(crate) fn add_verified(&self, case: &Case, checksums: Vec<String>) -> Result<(), Error> {
        self.append(&self.verified_path(case), &checksums)
    }

    /// The latest figures of an instance's fronts on so many fresh scenarios, by fingerprint.
    pub(crate) fn fresh_prices(&self, case: &Case, count: usize) -> Result<HashMap<String, FreshPrices>, Error> {
        let prices = lines::<FreshPrices>(&self.fresh_path(case, count))?.into_iter();
        Ok(prices.map(|(_, prices)| (prices.fingerprint.clone(), prices)).collect())
    }

    pub(crate) fn add_fresh_prices(&self, case: &Case, count: usize, prices: FreshPrices) -> Result<(), Error> {
        let checksum = Some(prices.sum(&case.name, count));
        self.append(&self.fresh_path(case, count), &FreshPrices { checksum, ..prices })
    }

    pub(crate) fn journal_path(&self, case: &Case) -> PathBuf {
        self.path.join(format!("runs/{}.jsonl", case.name))
    }

    fn verified_path(&self, case: &Case) -> PathBuf {
        self.path.join(format!("verified/{}.jsonl", case.name))
    }

    fn fresh_path(&self, case: &Case, count: usize) -> PathBuf {
        self.path.join(format!("fresh/{count}/{}.jsonl", case.name))
    }

    fn append(&self, path: &Path, entry: &impl Serialize) -> Result<(), Error> {
        let write = || {
            let line = [b"\n", &*serde_json::to_vec(entry)?, b"\n"].concat();
            let _turn = self.appending.lock().unwrap_or_else(PoisonError::into_inner);
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            let mut journal = File::options().create(true).read(true).append(true).open(path)?;
            let mut last = *b"\n";
            if journal.metadata()?.len() > 0 {
                journal.seek(SeekFrom::End(-1))?;
                journal.read_exact(&mut last)?;
            }
            // A torn line is ended first, so that it cannot spoil this one.
            journal.write_all(&line[usize::from(last == *b"\n")..])
        };
        write().map_err(|error| unwritable(path, &error))
    }
}

pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

fn lines<T: DeserializeOwned>(path: &Path) -> Result<Vec<(usize, T)>, Error> {
    let bytes = read(path)?.unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    Ok((1..).zip(text.lines()).filter_map(|(number, line)| Some((number, serde_json::from_str(line).ok()?))).collect())
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(unreadable(error).in_file(path.display())),
    }
}

fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not a study's own file: {why}"), "restore it, or choose another directory")
        .in_file(path.display())
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::other(format!("cannot be written: {error}"), "make room or get permission, and run the same command again")
        .in_file(path.display())
}
