//! `mombo backup` and `mombo restore`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use mombo_formats::disk::{check_writable, write_atomically};
use tokio::runtime::Handle;
use tokio::task::block_in_place;

use super::access::Remote;
use super::process::note;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Backup {
    /// The file to write; it is replaced only once the copy is whole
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
        block_in_place(|| write_atomically(&self.output, copy))?;
        note(format!("Wrote the backup to {}.", self.output.display()));
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Restore {
    /// What `mombo backup` wrote
    backup: PathBuf,

    /// A directory that holds no state yet
    #[arg(long, value_name = "DIRECTORY")]
    state: PathBuf,
}

impl Restore {
    pub(super) fn run(self) -> Result<(), Failure> {
        mombo_coordinator::restore(&self.backup, &self.state)?;
        note(format!("Restored. Start `mombo coordinator --state {}` to go on from it.", self.state.display()));
        Ok(())
    }
}
