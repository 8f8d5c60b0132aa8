//! The tokens that a coordinator makes itself.

use std::fs;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use mombo_formats::disk::{create_private_directory, write_privately};
use mombo_model::Error;
use mombo_proto::{TOKEN_FILE, pass_file};

pub(crate) fn random() -> Result<String, Error> {
    let mut secret = [0u8; 24];
    getrandom::fill(&mut secret)
        .map_err(|error| Error::other(format!("no token can be made: {error}"), "try again"))?;
    Ok(secret.map(|byte| format!("{byte:02x}")).concat())
}

/// The directory's token file. It is made the first time and kept, so that whoever has it outlives a restart.
pub(crate) fn kept_in(directory: &Path) -> Result<PathBuf, Error> {
    let path = directory.join(TOKEN_FILE);
    if !path.exists() {
        let token = random()?;
        write_privately(&path, |file| writeln!(file, "{token}"))?;
    }
    Ok(path)
}

/// The file in which the user's commands find a coordinator's pass. It is removed when this is dropped.
pub(crate) struct PassFile(PathBuf);

impl PassFile {
    pub(crate) fn write(address: SocketAddr, pass: &str) -> Result<Self, Error> {
        let path = pass_file(address).ok_or_else(|| Error::other("this user has no data directory", "set HOME"))?;
        let directory = path.parent().expect("it lies in the data directory");
        create_private_directory(directory)
            .map_err(|error| Error::other(error, "set HOME to a directory of yours").in_file(directory.display()))?;
        write_privately(&path, |file| writeln!(file, "{pass}"))?;
        Ok(Self(path))
    }
}

impl Drop for PassFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
