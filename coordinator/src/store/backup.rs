//! Copies of the state, out and in.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

use mombo_model::Error;
use rusqlite::Connection;
use tempfile::NamedTempFile;
use tonic::Status;

use super::database::{DATABASE, DRAFT, LOG, Location, SCHEMA_WITH_PLANS, StoreError, check_pages, schema, unusable};

/// The state as it is at one moment, in a file that has no name. The coordinator goes on writing meanwhile.
pub(crate) fn copy(state: &Location) -> Result<File, Status> {
    let draft = draft_in(&state.directory)?;
    let vacuum = || state.connect()?.execute("VACUUM INTO ?", [draft.path().to_string_lossy()]);
    vacuum().map_err(StoreError::from)?;
    Ok(File::open(draft.path())?)
}

/// What a backup held.
pub struct Restored {
    /// How many submissions.
    pub submissions: u64,
    /// How many of the app's plans. `None` for a backup by release 0.1.0, which left them out.
    pub plans: Option<u64>,
}

/// Makes `directory` the state of a coordinator that goes on from a backup. It must hold no state yet.
/// `name` is what messages call the backup.
pub fn restore(mut backup: impl Read, name: &Path, directory: &Path) -> Result<Restored, Error> {
    let bad = |cause: &dyn std::fmt::Display| {
        Error::new(format!("{}: {cause}", name.display()), "give a file that `mombo backup` wrote")
    };
    let _lock = Location::create(directory)?.claim()?;
    let path = directory.join(DATABASE);
    // SQLite would replay a journal that was left behind into the restored file.
    if path.exists() || directory.join(LOG).exists() {
        let cause = format!("{} already holds a coordinator's state", directory.display());
        return Err(Error::new(cause, "restore into a new directory, or move this one away"));
    }
    let mut draft = draft_in(directory).map_err(|error| unusable(&path, &error))?;
    io::copy(&mut backup, &mut draft)
        .and_then(|_| draft.as_file().sync_all())
        .map_err(|error| unusable(&path, &error))?;

    let db = Connection::open(draft.path()).map_err(|error| bad(&error))?;
    check_pages(&db).map_err(|error| bad(&error))?;
    let schema = schema(&db, name)?;
    if schema == 0 {
        return Err(bad(&"it is empty"));
    }
    let count = |query| db.query_row(query, [], |row| row.get(0)).map_err(|error| bad(&error));
    let submissions = count("SELECT count(*) FROM submissions")?;
    let plans = if schema >= SCHEMA_WITH_PLANS { Some(count("SELECT count(*) FROM app_plans")?) } else { None };
    skip_ids(&db).map_err(|error| unusable(&path, &error))?;
    drop(db);
    draft.persist(&path).map_err(|error| unusable(&path, &error))?;
    Ok(Restored { submissions, plans })
}

/// Nobody knows how many ids were given out after the backup, and their clients may still be waiting. So the next
/// ones go on from the clock's milliseconds, which no earlier life of this state has reached.
fn skip_ids(db: &Connection) -> rusqlite::Result<()> {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
    if db.execute("UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = 'submissions'", [now])? == 0 {
        db.execute("INSERT INTO sqlite_sequence VALUES ('submissions', ?)", [now])?;
    }
    Ok(())
}

fn draft_in(directory: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT).tempfile_in(directory)
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::database::Store;

    #[test]
    fn a_state_on_a_shared_file_system_maps_no_file_and_can_be_copied_while_it_is_open() {
        let directory = tempfile::tempdir().unwrap();
        let (state, backup) = (directory.path(), directory.path().join("backup"));
        let store = Store::open_at(Location { directory: state.to_owned(), shared: true }).unwrap();
        store.db.execute("INSERT INTO instances VALUES ('a', 0, x'07')", []).unwrap();
        io::copy(&mut copy(&store.location()).unwrap(), &mut File::create(&backup).unwrap()).unwrap();
        assert!(state.join(LOG).exists() && !state.join("state.sqlite-shm").exists());

        restore(File::open(&backup).unwrap(), &backup, &state.join("restored")).unwrap();
        assert_eq!(Store::open(&state.join("restored")).unwrap().instance_part("a", 0).unwrap(), Some(vec![7]));
    }
}
