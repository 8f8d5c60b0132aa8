//! An instance that came from a file, and the copy that a study's directory keeps of it.
//!
//! The copy is the instance as it was read, in JSON, with the study's spread, goal and buffers applied. So it depends
//! neither on the file, nor on how a later release reads workbooks, nor on the time zone of another machine.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use mombo_formats::release::VERSION;
use mombo_formats::{disk, read_json, unreadable};
use mombo_model::{Draw, Error, Goal, Instance, option};
use mombo_plan::{Shape, with_spread_drawn_as_times};
use mombo_sheets::{Options, Reading, read_path, readings_of_first_release};
use serde::{Deserialize, Serialize};

use super::case::Overrides;

/// The folder of the copies. A user's own files may well lie in one that is called `instances`.
pub(crate) const COPIES: &str = "study-instances";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct InstanceFile {
    /// Where it was read. Once there is a copy, only the file's name is left of that.
    pub(crate) path: PathBuf,
    pub(crate) spread: Option<f64>,
    scenarios: Option<usize>,
    pub(super) hash: String,
    /// The version of mombo that read it. Release 0.1.0 did not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    read_by: Option<String>,
    /// Whether the directory has a copy. Those of formats 1 and 2 have none.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_copied: bool,
    /// The directory of its study, wherever that is now.
    #[serde(skip)]
    pub(crate) directory: Option<PathBuf>,
    /// The instance of a file that was sent, and so lies on no disk here.
    #[serde(skip)]
    held: Option<Instance>,
}

impl InstanceFile {
    /// Reads a file. With its `content`, the disk is left alone.
    ///
    /// If the study has it `stored` already, and release 0.1.0 began that, it is read as it was then.
    pub(super) fn read(
        path: &Path,
        content: Option<&[u8]>,
        spread: Option<f64>,
        scenarios: Option<usize>,
        overrides: Overrides,
        stored: Option<&Self>,
    ) -> Result<(Self, Reading), Error> {
        let shape = overrides.shape(spread, scenarios);
        let first_read =
            stored.filter(|old| old.read_by.is_none()).and_then(|old| as_first_read(path, content, &shape, &old.hash));
        let read_by = first_read.is_none().then(|| VERSION.to_owned());
        let reading = first_read.map_or_else(|| read(path, content, &shape), Ok)?;
        let file = Self {
            path: path.to_owned(),
            spread,
            scenarios,
            hash: hash(&reading.instance),
            read_by,
            is_copied: false,
            directory: None,
            held: content.map(|_| reading.instance.clone()),
        };
        Ok((file, reading))
    }

    /// Notes that the directory has a copy, and forgets where the file was.
    pub(crate) fn mark_copied(&mut self) {
        self.path = self.path_parts().pop().unwrap_or_default().into();
        self.is_copied = true;
    }

    /// What its file goes by among those that are sent with a study. `name` is the instance's.
    pub(crate) fn sent_name(&self, name: &str) -> String {
        if self.is_copied { copy_name(name) } else { self.path.to_string_lossy().into_owned() }
    }

    /// Takes its instance from the file that was sent under its [`sent_name`](Self::sent_name).
    pub(crate) fn hold(&mut self, name: &str, content: &[u8], overrides: Overrides) -> Result<(), Error> {
        self.held = Some(if self.is_copied {
            self.read_copy(Path::new(&copy_name(name)), content)?
        } else {
            self.read_original(&self.path, Some(content), overrides)?
        });
        Ok(())
    }

    /// The instance of this `name`, as the study began with it.
    pub(super) fn instance(&self, name: &str, overrides: Overrides) -> Result<Instance, Error> {
        if let Some(instance) = &self.held {
            return Ok(instance.clone());
        }
        match self.directory.as_deref().map(|directory| self.copy_in(directory, name)) {
            Some(copy) if copy.is_ok() || self.is_copied => copy,
            _ => self.find_original(overrides),
        }
    }

    /// The copy in a study's directory, if that is there and sound.
    pub(crate) fn copy_in(&self, directory: &Path, name: &str) -> Result<Instance, Error> {
        let path = directory.join(COPIES).join(copy_name(name));
        let help = format!("restore it, or give the study's first command again, with its {}", option("files"));
        let file = File::open(&path).map_err(|error| unreadable(error).in_file(path.display()));
        file.and_then(|file| self.read_copy(&path, file)).map_err(|error| error.with_remedy(help))
    }

    fn read_copy(&self, path: &Path, content: impl Read) -> Result<Instance, Error> {
        let instance = read_json(content, &path.to_string_lossy())?;
        if hash(&instance) == self.hash { Ok(instance) } else { Err(changed(path, None)) }
    }

    /// The first of its [`places`](Self::places) that has the same times.
    fn find_original(&self, overrides: Overrides) -> Result<Instance, Error> {
        let mut first_error = None;
        for place in self.places().into_iter().filter(|place| place.is_file()) {
            match self.read_original(&place, None, overrides) {
                Ok(instance) => return Ok(instance),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let help = "put it into the study's directory, which then keeps a copy";
        Err(first_error.unwrap_or_else(|| Error::new("this file has gone", help).in_file(self.path.display())))
    }

    /// Where the file was, and where it may be if it has moved with its study.
    ///
    /// For `/old/data/a.csv`, that is `a.csv`, `data/a.csv` or `old/data/a.csv`, in the study's directory, in any above
    /// that, or in the working directory.
    fn places(&self) -> Vec<PathBuf> {
        let directory = self.directory.as_deref().and_then(|directory| directory.canonicalize().ok());
        let (parts, mut places) = (self.path_parts(), vec![self.path.clone()]);
        for base in directory.iter().flat_map(|directory| directory.ancestors()).chain([Path::new(".")]) {
            places.extend((0..parts.len()).rev().map(|first| base.join(parts[first..].join("/"))));
        }
        places
    }

    /// A path from Windows has the other slash.
    fn path_parts(&self) -> Vec<String> {
        self.path.to_string_lossy().split(['/', '\\']).filter(|part| !part.is_empty()).map(String::from).collect()
    }

    fn read_original(&self, path: &Path, content: Option<&[u8]>, overrides: Overrides) -> Result<Instance, Error> {
        let (shape, is_of_first_release) = (overrides.shape(self.spread, self.scenarios), self.read_by.is_none());
        if is_of_first_release && let Some(reading) = as_first_read(path, content, &shape, &self.hash) {
            return Ok(reading.instance);
        }
        let instance = read(path, content, &shape)?.instance;
        if hash(&instance) == self.hash {
            return Ok(instance);
        }
        Err(changed(path, instance.reading_changes().first().filter(|_| is_of_first_release)))
    }
}

/// The name of an instance's copy.
pub(crate) fn copy_name(instance: &str) -> String {
    format!("{instance}.json")
}

fn changed(path: &Path, reading_change: Option<&String>) -> Error {
    let mut cause = String::from("this file has changed since the study began");
    if let Some(change) = reading_change {
        cause += &format!(", or mombo 0.1.0 read it in another way: today, {change}");
    }
    Error::new(cause, "put the old file back, or start a new study in another directory").in_file(path.display())
}

fn options(shape: &Shape) -> Options {
    let mut options = Options::default();
    options.shape = shape.clone();
    options
}

fn read(path: &Path, content: Option<&[u8]>, shape: &Shape) -> Result<Reading, Error> {
    match content {
        Some(content) => mombo_sheets::read(&path.to_string_lossy(), content, &options(shape)),
        None => read_path(path, &options(shape)),
    }
}

/// The file as release 0.1.0 read it, which is told by the `stored` hash. A study's runs must all be on one instance.
fn as_first_read(path: &Path, content: Option<&[u8]>, shape: &Shape, stored: &str) -> Option<Reading> {
    let as_then = |mut reading: Reading| {
        // A table alone had the goal `steady`, and one draw for a job.
        let as_a_table = reading.instance.clone().with_goal(shape.goal.unwrap_or(Goal::STEADY)).ok();
        let by_job = as_a_table.clone().and_then(|table| table.with_draw(shape.applied.draw.unwrap_or(Draw::Job)).ok());
        let mut instances = vec![reading.instance.clone()];
        instances.extend(as_a_table.into_iter().chain(by_job));
        instances.dedup();
        let with_old_spread = |instance: Instance| with_spread_drawn_as_times(&instance).unwrap_or(instance);
        reading.instance = instances.into_iter().map(with_old_spread).find(|instance| hash(instance) == stored)?;
        Some(reading)
    };
    read(path, content, shape).ok().and_then(as_then).or_else(|| {
        let loaded = if content.is_none() { disk::load(path).ok() } else { None };
        let bytes = content.or(loaded.as_ref().map(|file| file.bytes()))?;
        readings_of_first_release(&path.to_string_lossy(), bytes, &options(shape)).find_map(as_then)
    })
}

/// Pinned jobs and the goal change the problem as much as times do. The text is stored, so its form is fixed.
fn hash(instance: &Instance) -> String {
    let mut hash = instance.first().iter().fold(instance.hash(), |hash, job| format!("{hash}+{}", job + 1));
    for (machine, list) in (1..).zip(instance.pinned().lists()) {
        hash.extend(list.iter().map(|job| format!("+{}@{machine}", job + 1)));
    }
    if instance.goal() == Goal::STEADY { hash } else { format!("{hash}+{}", instance.goal()) }
}
