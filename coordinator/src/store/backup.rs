//! Copies of the state, out and in.

use std::fs::File;
use std::io;
use std::path::Path;

use mombo_kernel::Error;
use rusqlite::{Connection, OpenFlags};
use tempfile::NamedTempFile;
use tonic::Status;

use super::database::{DATABASE, DRAFT, StoreError, lock, schema, unusable};

/// The state as it is at one moment, in a file that has no name. The coordinator goes on writing meanwhile.
pub(crate) fn copy(directory: &Path) -> Result<File, Status> {
    let draft = draft_in(directory)?;
    let vacuum = || {
        let db = Connection::open_with_flags(directory.join(DATABASE), OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        db.execute("VACUUM INTO ?", [draft.path().to_string_lossy()])
    };
    vacuum().map_err(StoreError::from)?;
    Ok(File::open(draft.path())?)
}

/// Makes `directory` the state of a coordinator that goes on from `backup`. It must hold no state yet.
pub fn restore(backup: &Path, directory: &Path) -> Result<(), Error> {
    let bad = |cause: &dyn std::fmt::Display| {
        Error::new(format!("{}: {cause}", backup.display()), "name a file that `mombo backup` wrote")
    };
    let mut source = File::open(backup).map_err(|error| bad(&error))?;
    let _lock = lock(directory)?;
    let path = directory.join(DATABASE);
    // SQLite would replay a journal that was left behind into the restored file.
    if path.exists() || directory.join(format!("{DATABASE}-wal")).exists() {
        let cause = format!("{} already holds a coordinator's state", directory.display());
        return Err(Error::new(cause, "restore into a new directory, or move this one away"));
    }
    let mut draft = draft_in(directory).map_err(|error| unusable(&path, &error))?;
    io::copy(&mut source, &mut draft)
        .and_then(|_| draft.as_file().sync_all())
        .map_err(|error| unusable(&path, &error))?;

    let db = Connection::open(draft.path()).map_err(|error| bad(&error))?;
    let integrity: String =
        db.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0)).map_err(|error| bad(&error))?;
    if integrity != "ok" || schema(&db, backup)? == 0 {
        return Err(bad(&"it is empty or damaged"));
    }
    drop(db);
    draft.persist(&path).map(drop).map_err(|error| unusable(&path, &error))
}

fn draft_in(directory: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT).tempfile_in(directory)
}
