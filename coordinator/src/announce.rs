//! The shared directory in which workers and clients find the coordinator.

use std::fs;
use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::Path;

use mombo_formats::disk::write_atomically;
use mombo_model::{Error, option};
use mombo_proto::{ADDRESS_FILE, TOKEN_FILE, Token};

/// The directory's token, which is generated the first time and kept, so that workers outlive a restart.
pub(crate) fn token(directory: &Path) -> Result<Token, Error> {
    let path = directory.join(TOKEN_FILE);
    let generate = || -> io::Result<()> {
        let mut secret = [0u8; 24];
        getrandom::fill(&mut secret).map_err(io::Error::other)?;
        fs::create_dir_all(directory)?;
        // A temporary file can be read by its owner alone.
        let mut draft = tempfile::NamedTempFile::new_in(directory)?;
        writeln!(draft, "{}", secret.map(|byte| format!("{byte:02x}")).concat())?;
        draft.as_file().sync_all()?;
        draft.persist(&path)?;
        Ok(())
    };
    if !path.exists() {
        generate().map_err(|error| unwritable(directory, &error))?;
    }
    Ok(Token::File(path))
}

pub(crate) fn address(directory: &Path, url: &str) -> Result<(), Error> {
    fs::create_dir_all(directory).map_err(|error| unwritable(directory, &error))?;
    write_atomically(&directory.join(ADDRESS_FILE), |file| writeln!(file, "{url}"))
}

/// The URL by which others reach a listener. One that listens on every address goes by its host's name.
pub(crate) fn url(address: SocketAddr, tls: bool) -> String {
    let scheme = if tls { "https" } else { "http" };
    if address.ip().is_unspecified() {
        format!("{scheme}://{}:{}", gethostname::gethostname().to_string_lossy(), address.port())
    } else {
        format!("{scheme}://{address}")
    }
}

fn unwritable(directory: &Path, error: &io::Error) -> Error {
    Error::new(
        format!("{}: {error}", directory.display()),
        format!("give {} a directory that you may write to", option("announce")),
    )
}
