//! The instance of a command: its file, and the flags that shape its scenarios.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::{Args, ValueHint};
use mombo_formats::disk::{self, check_writable, same_file, write_atomically};
use mombo_formats::{NamedFile, write_json};
use mombo_model::{Error, Instance, Wording};
use mombo_plan::StoredSolution;
use mombo_sheets::{Options, Reading, Summary, read_as_solved, read_path};

use super::memory::check_memory;
use super::reading_flags::{ReadingFlags, SCENARIOS};
use crate::commands::options::Given;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct InstanceFlags {
    /// A table (XLSX, XLS, ODS, CSV, TSV), a JSON instance, or a flow shop file of the literature
    #[arg(value_name = "INSTANCE", value_hint = ValueHint::FilePath)]
    path: PathBuf,
    #[command(flatten)]
    given: Given<ReadingFlags>,
    /// Write the instance with the scenarios that are searched
    #[arg(long, value_name = "FILE.json", help_heading = SCENARIOS)]
    save_instance: Option<PathBuf>,
    #[arg(skip)]
    summary: OnceLock<Summary>,
}

/// Says on standard error what was read.
pub(crate) fn describe(reading: &Reading) {
    let _ = io::stderr().write_all(reading.summary.describe(&reading.instance, Wording::Flags).as_bytes());
}

impl InstanceFlags {
    /// Says on standard error what was read, and keeps it for the report.
    pub(crate) fn announce(&self, reading: &Reading) {
        describe(reading);
        self.keep_summary(reading);
    }

    /// Keeps how the file was understood, for the report.
    pub(crate) fn keep_summary(&self, reading: &Reading) {
        let _ = self.summary.set(reading.summary.clone());
    }

    /// The file whole, and the options to read it by.
    pub(crate) fn file(&self, options: &Options) -> Result<(NamedFile, Options), Failure> {
        let options = self.with_flags(options)?;
        Ok((disk::load(&self.path)?, options))
    }

    /// How the file was understood, once it is loaded.
    pub(crate) fn summary(&self) -> Option<&Summary> {
        self.summary.get()
    }

    /// Writes `--save-instance`, if it is given. `instance` is the one that is searched.
    pub(crate) fn save(&self, instance: &Instance) -> Result<(), Failure> {
        let Some(path) = self.save_path() else { return Ok(()) };
        let listed = instance.clone().with_listing();
        Ok(write_atomically(path, |out| write_json(&listed, out))?)
    }

    /// The files that are read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        std::iter::once(self.path.as_path()).chain(self.given.paths()).collect()
    }

    pub(crate) fn save_path(&self) -> Option<&Path> {
        self.save_instance.as_deref()
    }

    /// Reads the instance with these flags, and with `options` where they say nothing.
    pub(crate) fn read(&self, options: &Options) -> Result<Reading, Failure> {
        Ok(read_path(&self.path, &self.with_flags(options)?)?)
    }

    /// As [`read`](Self::read), with the batch sizes of an `earlier` result.
    pub(crate) fn read_keeping(&self, options: &Options, earlier: Option<&StoredSolution>) -> Result<Reading, Failure> {
        let mut options = options.clone();
        earlier.into_iter().for_each(|earlier| options.earlier_batch_sizes.clone_from(&earlier.batch_sizes));
        self.read(&options)
    }

    /// Reads and announces the file that a `stored` result is of.
    pub(crate) fn load_as_solved(&self, options: &Options, stored: &StoredSolution) -> Result<Reading, Failure> {
        let reading = read_as_solved(stored, &self.with_flags(options)?, |options| read_path(&self.path, options))?;
        self.announce(&reading);
        Ok(reading)
    }

    fn with_flags(&self, options: &Options) -> Result<Options, Failure> {
        if let Some(path) = self.save_path() {
            if self.inputs().into_iter().any(|input| same_file(input, path)) {
                return Err(Error::new("--save-instance would overwrite an input", "choose another name")
                    .in_file(path.display())
                    .into());
            }
            check_writable(path)?;
        }
        let mut options = options.clone();
        self.given.apply(&mut options)?;
        check_memory(&self.path).map_err(|error| error.in_file(self.path.display()))?;
        Ok(options)
    }
}
