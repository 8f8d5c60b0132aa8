//! Opening the database: its lock, its schema and its upgrades.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use mombo_kernel::{Error, option};
use rusqlite::{Connection, ErrorCode};
use tonic::Status;

pub(super) const DATABASE: &str = "state.sqlite";
/// How the names of half-made copies begin.
pub(super) const DRAFT: &str = ".mombo-draft-";
/// "momb", in the file's header.
pub(super) const APPLICATION: i32 = 0x6d6f_6d62;
/// Entry `n` takes a database from schema `n` to schema `n + 1`. Released entries never change.
const UPGRADES: [&str; 1] = [include_str!("schema.sql")];

/// The bytes in each part of an instance or a backup.
pub(crate) const PART: usize = 1 << 20;

#[derive(Debug)]
pub(crate) enum StoreError {
    Sqlite(rusqlite::Error),
    Damaged(String),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl std::fmt::Display for StoreError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Sqlite(error) => error.fmt(f),
            Self::Damaged(cause) => write!(f, "a stored value cannot be read: {cause}"),
        }
    }
}

pub(super) type Result<T, E = StoreError> = std::result::Result<T, E>;

pub(super) fn damaged(cause: impl std::fmt::Display) -> StoreError {
    StoreError::Damaged(cause.to_string())
}

impl From<StoreError> for Status {
    fn from(error: StoreError) -> Self {
        match &error {
            StoreError::Sqlite(cause)
                if matches!(cause.sqlite_error_code(), Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure)) =>
            {
                let help = "free some space on its disk, or delete submissions";
                Self::resource_exhausted(format!("the coordinator cannot write its state ({error}); {help}"))
            }
            _ => Self::internal(format!("the coordinator's state cannot be used: {error}")),
        }
    }
}

pub(crate) struct Store {
    pub(super) db: Connection,
    /// Whether there may be commits that have reached the system but not the disk.
    pub(super) unsynced: bool,
    /// The system lets go of it when the process ends, however it ends.
    _lock: File,
}

impl Store {
    pub(crate) fn open(directory: &Path) -> Result<Self, Error> {
        let _lock = lock(directory)?;
        remove_drafts(directory);
        let path = directory.join(DATABASE);
        let unusable = |error| unusable(&path, &error);
        let mut db = Connection::open(&path).map_err(unusable)?;
        let schema = schema(&db, &path)?;
        db.execute_batch(
            "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 16777216;
             PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;",
        )
        .map_err(unusable)?;
        upgrade(&mut db, schema).map_err(unusable)?;
        Ok(Self { db, unsynced: true, _lock })
    }
}

pub(super) fn lock(directory: &Path) -> Result<File, Error> {
    let unwritable = |error| {
        Error::new(
            format!("{}: {error}", directory.display()),
            format!("give {} a directory that you may write to", option("state")),
        )
    };
    fs::create_dir_all(directory).map_err(unwritable)?;
    let lock = File::options().create(true).append(true).open(directory.join("lock")).map_err(unwritable)?;
    match lock.try_lock() {
        Ok(()) => Ok(lock),
        Err(TryLockError::WouldBlock) => Err(Error::other(
            format!("{} is in use by another coordinator", directory.display()),
            format!("stop that one first, or give {} another directory", option("state")),
        )),
        Err(TryLockError::Error(error)) => Err(Error::other(
            format!("{} cannot be locked: {error}", directory.display()),
            format!("put {} on a file system that has locks, such as a local disk", option("state")),
        )),
    }
}

/// The database's schema, or 0 if it is empty. Nothing is written to one that is not ours to write.
pub(super) fn schema(db: &Connection, path: &Path) -> Result<usize, Error> {
    let query = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                 FROM pragma_application_id, pragma_user_version";
    let header = db.query_row(query, [], |row| <(i32, usize, usize)>::try_from(row));
    match header.map_err(|error| unusable(path, &error))? {
        (0, 0, 0) => Ok(0),
        (APPLICATION, schema, _) if schema <= UPGRADES.len() => Ok(schema),
        (APPLICATION, schema, _) => Err(Error::new(
            format!("{} has schema {schema}, and this mombo reads up to {}", path.display(), UPGRADES.len()),
            "run the newer mombo that wrote it",
        )),
        _ => Err(Error::new(format!("{} is not a coordinator's state", path.display()), "check the path")),
    }
}

fn upgrade(db: &mut Connection, schema: usize) -> rusqlite::Result<()> {
    for (from, statements) in UPGRADES.iter().enumerate().skip(schema) {
        let transaction = db.transaction()?;
        transaction.execute_batch(statements)?;
        transaction.pragma_update(None, "application_id", APPLICATION)?;
        transaction.pragma_update(None, "user_version", from + 1)?;
        transaction.commit()?;
    }
    Ok(())
}

pub(crate) fn unusable(path: &Path, error: &dyn std::fmt::Display) -> Error {
    Error::other(
        format!("{} cannot be used: {error}", path.display()),
        "check its disk and its permissions; if it is damaged, restore a backup into a new directory",
    )
}

/// Removes the copies that a crash left half made.
fn remove_drafts(directory: &Path) {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    for draft in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(DRAFT)) {
        let _ = fs::remove_file(draft.path());
    }
}
