//! A file that is held whole in memory.

use std::io::{self, Read};
use std::sync::Arc;

use mombo_model::Error;
use mombo_model::message::Result;

/// The largest table or text file. These are held whole; JSON is streamed, and has no such limit.
const MAX_BYTES: u64 = 256 << 20;

/// A file that has been loaded.
#[derive(Debug, Clone)]
pub struct NamedFile {
    name: String,
    bytes: Arc<Vec<u8>>,
}

impl NamedFile {
    /// `name` stands for the file in messages.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: Arc::new(bytes.into()) }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// Adds what is left of a file that is held whole.
pub fn read_rest(file: impl Read, bytes: &mut Vec<u8>) -> Result<()> {
    file.take(MAX_BYTES + 1 - bytes.len() as u64).read_to_end(bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_BYTES {
        let cause = format!("the file is past the limit of {} MB", MAX_BYTES >> 20);
        return Err(Error::new(cause, "copy the table of times alone into a new file"));
    }
    Ok(())
}

/// Why a file could not be read, in the user's terms.
pub fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("there is no such file", "check the path and its spelling"),
        io::ErrorKind::IsADirectory => Error::new("this is a directory", "name a file inside it"),
        _ => Error::new(format!("cannot be read: {error}"), "check that you may read it"),
    }
}

/// A file's name without its directory and its ending.
pub fn stem(file: &str) -> String {
    std::path::Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into()
}
