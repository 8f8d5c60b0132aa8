//! A study's directory: its definition, a copy of each instance that came from a file, and a journal of runs for each
//! instance. Nothing in it points outside, so it can be moved.
//!
//! A journal only grows, a line of JSON at a time, so a kill can at worst tear its last line. A line that cannot be
//! read is a run that was never made.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use mombo_formats::disk::write_atomically;
use mombo_formats::{unreadable, write_json};
use mombo_model::{Error, option};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::definition::{COPIES, Case, Study, StudySpec, copy_name};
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
    fn parse(path: &Path, bytes: &[u8]) -> Result<T, Error> {
        let Versioned { format, content } =
            serde_json::from_slice::<Versioned<serde_json::Value>>(bytes).map_err(|error| damaged(path, error))?;
        if format > FORMAT {
            let cause = format!("its format {format} is newer than this release's, {FORMAT}");
            return Err(Error::new(cause, "use the newer mombo that wrote it").in_file(path.display()));
        }
        serde_json::from_value(content).map_err(|error| damaged(path, error))
    }
}

impl Study {
    /// Reads a definition that lies at `path`.
    pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let study: Self = Versioned::parse(path, bytes)?;
        if study.contenders.is_empty() || !study.cases.iter().all(Case::is_well_named) {
            return Err(damaged(path, "it lacks algorithms, or misnames an instance"));
        }
        Ok(study)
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
        let mut study = spec.settle(stored.as_ref())?;
        study.files_mut().for_each(|file| file.directory = Some(self.path.clone()));
        stored.iter().try_for_each(|stored| self.check_extends(&study, stored))?;
        Ok(study)
    }

    /// Refuses a study that is neither the stored one, nor that with more in it.
    fn check_extends(&self, study: &Study, stored: &Study) -> Result<(), Error> {
        let Some(conflict) = study.conflict(stored) else { return Ok(()) };
        let output = option("output");
        let help = format!("choose another {output}, or give {output} alone to go on with that study");
        Err(Error::new(format!("this directory holds a different study: {conflict}"), help)
            .in_file(self.path.display()))
    }

    /// Two stages of one study as one: the one with more instances or replications, or else `first`, with the
    /// algorithms of both.
    pub(crate) fn joined(&self, first: Study, second: Study) -> Result<Study, Error> {
        let (mut larger, smaller) = if second.conflict(&first).is_none() && first.conflict(&second).is_some() {
            (second, first)
        } else {
            (first, second)
        };
        self.check_extends(&larger, &smaller)?;
        larger.absorb(smaller)?;
        Ok(larger)
    }

    /// Stores the study with its instances, so that a later command can go on with it, here or anywhere else.
    pub fn store_study(&self, study: &Study) -> Result<(), Error> {
        let mut study = study.clone();
        study.cases.par_iter_mut().try_for_each(|case| self.keep_copy(case))?;
        self.series()?;
        self.store(DEFINITION, &study)
    }

    fn keep_copy(&self, case: &mut Case) -> Result<(), Error> {
        let Some(file) = case.file() else { return Ok(()) };
        let is_own = file.is_copied && file.directory.as_ref() == Some(&self.path);
        if !is_own && file.copy_in(&self.path, &case.name).is_err() {
            // The runs of an older directory can be reported after its files have gone.
            let Ok(instance) = case.instance() else { return Ok(()) };
            let folder = self.path.join(COPIES);
            create_folder(&folder)?;
            write_atomically(&folder.join(copy_name(&case.name)), |out| write_json(&instance, out))?;
        }
        case.file_mut().into_iter().for_each(|file| file.mark_copied());
        Ok(())
    }

    /// Whether a study is stored here.
    pub fn holds_a_study(&self) -> bool {
        self.path.join(DEFINITION).exists()
    }

    pub(crate) fn stored_study(&self) -> Result<Option<Study>, Error> {
        if self.path.is_file() {
            return Err(Error::new("this is a file", "name a directory for the study").in_file(self.path.display()));
        }
        let Some(bytes) = self.read(DEFINITION)? else {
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
        let mut study = Study::parse(&self.path.join(DEFINITION), &bytes)?;
        study.files_mut().for_each(|file| file.directory = Some(self.path.clone()));
        Ok(Some(study))
    }

    pub(crate) fn store(&self, name: &str, content: &impl Serialize) -> Result<(), Error> {
        let versioned = Versioned { format: FORMAT, content };
        write_atomically(&self.path.join(name), |out| Ok(serde_json::to_writer_pretty(out, &versioned)?))
    }

    pub(crate) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        self.read(name)?.map(|bytes| Versioned::parse(&self.path.join(name), &bytes)).transpose()
    }

    pub(crate) fn read(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        read(&self.path.join(name))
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
