//! Opening the database: its checks, its schema and its upgrades.

use std::fs;
use std::path::{Path, PathBuf};

use mombo_formats::disk::{create_private_directory, private_file};
use mombo_model::Error;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use tonic::Status;

use super::lock::{Lock, unwritable};
use super::old_plans::OldPlans;
use super::volume::{RESERVE, Reserve, may_be_shared};

pub(super) const DATABASE: &str = "state.sqlite";
pub(super) const LOG: &str = "state.sqlite-wal";
/// How the names of half-made copies begin.
pub(super) const DRAFT: &str = ".mombo-draft-";
/// "momb", in the file's header.
pub(super) const APPLICATION: i32 = 0x6d6f_6d62;
/// Entry `n` takes a database from schema `n` to schema `n + 1`. Released entries never change.
const UPGRADES: [&str; 4] = [
    include_str!("schema-1.sql"),
    include_str!("schema-2.sql"),
    include_str!("schema-3.sql"),
    include_str!("schema-4.sql"),
];
/// The first schema that holds the app's plans.
pub(super) const SCHEMA_WITH_PLANS: usize = 3;

/// The bytes in each part of an instance or a backup.
pub(crate) const PART: usize = 1 << 20;

#[derive(Debug)]
pub(crate) enum StoreError {
    Sqlite(rusqlite::Error),
    Damaged(String),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error {
            rusqlite::Error::Utf8Error(..) | rusqlite::Error::FromSqlConversionFailure(..) => damaged(error),
            _ => Self::Sqlite(error),
        }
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
                let help = "free some space on its disk, or delete plans or submissions";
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
    /// Whether something that was deleted may still lie in the log or in a free page.
    pub(super) has_remains: bool,
    pub(super) reserve: Reserve,
    location: Location,
    lock: Lock,
}

/// Where a state lies.
#[derive(Clone)]
pub(crate) struct Location {
    pub(super) directory: PathBuf,
    pub(super) shared: bool,
}

impl Location {
    pub(super) fn create(directory: &Path) -> Result<Self, Error> {
        create_private_directory(directory).map_err(|error| unwritable(directory, &error))?;
        Ok(Self { directory: directory.to_owned(), shared: may_be_shared(directory) })
    }

    /// Takes the directory for this process, clears away what a crash has left, and closes it to other users.
    pub(super) fn claim(&self) -> Result<Lock, Error> {
        let lock = Lock::take(&self.directory, self.shared)?;
        remove_drafts(&self.directory);
        #[cfg(unix)]
        super::privacy::tighten(&self.directory);
        Ok(lock)
    }

    /// The index of SQLite's log is a mapped file, which a network file system cannot keep right. With `unix-excl`
    /// it lies in this process's memory instead, and no other process can open the database.
    pub(super) fn connect(&self) -> rusqlite::Result<Connection> {
        let path = self.directory.join(DATABASE);
        if self.shared {
            Connection::open_with_flags_and_vfs(path, OpenFlags::default(), "unix-excl")
        } else {
            Connection::open(path)
        }
    }
}

impl Store {
    pub(crate) fn open(directory: &Path) -> Result<Self, Error> {
        Self::open_at(Location::create(directory)?)
    }

    pub(super) fn open_at(location: Location) -> Result<Self, Error> {
        let directory = &location.directory;
        let lock = location.claim()?;
        let path = directory.join(DATABASE);
        let old_plans = OldPlans::find(directory)?;
        let length = |name| fs::metadata(directory.join(name)).map_or(0, |facts| facts.len());
        // SQLite would start an empty database without a word, and write over the log.
        if length(DATABASE) == 0 {
            if length(LOG) > 0 {
                return Err(broken(&path, &format!("it is empty or gone, though its log {LOG} is there")));
            }
            // Plans of the first release can stand alone.
            if directory.join(RESERVE).exists() && old_plans.is_none() {
                return Err(broken(&path, "it is empty or gone, though this directory has held a state"));
            }
            // Its log takes its permissions.
            private_file().open(&path).map_err(|error| unusable(&path, &error))?;
        }
        let reserve = Reserve::released(directory);
        let unusable = |error| unusable(&path, &error);
        let mut db = location.connect().map_err(unusable)?;
        // Closing would copy the log into the database, and a state that is refused must stay as it was found.
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).map_err(unusable)?;
        check_pages(&db).map_err(|cause| match cause {
            StoreError::Damaged(cause) => broken(&path, &cause),
            StoreError::Sqlite(error) => unusable(error),
        })?;
        let schema = schema(&db, &path)?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false).map_err(unusable)?;
        if schema == 0 {
            db.execute_batch("PRAGMA auto_vacuum = INCREMENTAL").map_err(unusable)?;
        }
        // On macOS, only `fullfsync` reaches the disk.
        db.execute_batch(
            "PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON; PRAGMA journal_mode = WAL;
             PRAGMA journal_size_limit = 16777216; PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;
             PRAGMA secure_delete = ON;",
        )
        .map_err(unusable)?;
        upgrade(&mut db, schema).map_err(unusable)?;
        // A crash may have come between a deletion and the clearing of its remains.
        let mut store = Self { db, unsynced: true, has_remains: true, reserve, location, lock };
        if let Some(old_plans) = old_plans {
            old_plans.move_into(&mut store)?;
        }
        store.clear_remains();
        Ok(store)
    }

    pub(crate) fn location(&self) -> Location {
        self.location.clone()
    }

    /// Whether another coordinator has taken the state over.
    pub(crate) fn is_lost(&self) -> bool {
        self.lock.is_lost()
    }
}

/// Reads the whole database, and fails if a page is missing or malformed.
pub(super) fn check_pages(db: &Connection) -> Result<()> {
    match db.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0)) {
        Ok(finding) if finding == "ok" => Ok(()),
        Ok(finding) => Err(damaged(finding.lines().last().unwrap_or_default())),
        Err(error) => match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Err(damaged(error)),
            _ => Err(error.into()),
        },
    }
}

fn broken(path: &Path, cause: &str) -> Error {
    Error::new(
        format!("{} is damaged: {cause}", path.display()),
        "it is left as it is; move its directory away, and then restore a backup or start afresh",
    )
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
