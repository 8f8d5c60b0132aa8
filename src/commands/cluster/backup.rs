//! `mombo backup` and `mombo restore`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use mombo::Error;
use mombo_coordinator::{Restored, restore};
use mombo_formats::disk::{check_writable, write_privately};
use mombo_model::message::counted;
use tokio::runtime::Handle;
use tokio::task::block_in_place;

use super::access::Remote;
use super::process::note;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Backup {
    /// The file to write, which only you may read; it is replaced only once the copy is whole
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    remote: Remote,
}

impl Backup {
    pub(super) async fn run(self) -> Result<(), Failure> {
        check_writable(&self.output)?;
        let client = self.remote.client();
        let mut chunks = client.backup().await?;
        let copy = |file: &mut (dyn io::Write + Send)| {
            let broken = |status: tonic::Status| io::Error::other(format!("the copy broke off: {}", status.message()));
            while let Some(chunk) = Handle::current().block_on(chunks.message()).map_err(broken)? {
                file.write_all(&chunk.data)?;
            }
            Ok(())
        };
        block_in_place(|| write_privately(&self.output, copy))?;
        note(format!("Wrote the backup of the submissions and the plans to {}.", self.output.display()));
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Restore {
    /// What `mombo backup` wrote, or - to read it from standard input
    backup: PathBuf,

    /// A directory that holds no state yet
    #[arg(long, value_name = "DIRECTORY")]
    state: PathBuf,
}

impl Restore {
    pub(super) fn run(self) -> Result<(), Failure> {
        let Restored { submissions, plans } = if self.backup == Path::new("-") {
            restore(io::stdin().lock(), Path::new("standard input"), &self.state)?
        } else {
            let help = "name a file that `mombo backup` wrote, or give it on standard input and name -";
            let file =
                File::open(&self.backup).map_err(|error| Error::new(error, help).in_file(self.backup.display()))?;
            restore(file, &self.backup, &self.state)?
        };
        let (submissions, state) = (counted(submissions, "submission"), self.state.display());
        note(match plans {
            Some(plans) => format!("Restored {submissions} and {}.", counted(plans, "plan")),
            None => format!(
                "Restored {submissions}. Release 0.1.0 left the app's plans out of a backup: \
                 to have them, copy plans.sqlite from the old state into {state}."
            ),
        });
        note(format!("Start `mombo coordinator --state {state}` to go on from it."));
        Ok(())
    }
}
