//! The plans on the disk: one SQLite file beside the coordinator's state.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mombo_model::Error;
use rusqlite::{Connection, OptionalExtension, TransactionBehavior, params};

use crate::answers::Answers;
use crate::record::Record;

const FILE: &str = "plans.sqlite";
/// Entry `n` takes the file from version `n` to version `n + 1`. Released entries never change.
const UPGRADES: [&str; 1] = [include_str!("schema-1.sql")];
/// How long to wait for another writer, such as a second `mombo app` that hands over a file.
const PATIENCE: Duration = Duration::from_secs(30);

/// What one of a plan's files is.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// The file as it was uploaded.
    Workbook,
    /// The result of the plan that this one updates.
    Earlier,
    /// The instance of the search that is under way, as JSON.
    Searching,
    /// The instance of the result. With it, a plan opens whatever later releases make of its workbook.
    Instance,
    /// The result, as JSON.
    Result,
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Self::Workbook => "workbook",
            Self::Earlier => "earlier",
            Self::Searching => "searching",
            Self::Instance => "instance",
            Self::Result => "result",
        }
    }
}

/// It is opened for each piece of work, so that a coordinator starts whatever state this file is in.
pub(crate) struct Store(PathBuf);

/// The store within one transaction.
pub(crate) struct Tables<'a> {
    db: &'a Connection,
    store: &'a Store,
}

impl Store {
    pub(crate) fn in_directory(directory: &Path) -> Self {
        Self(directory.join(FILE))
    }

    pub(crate) fn read<T>(&self, work: impl FnOnce(&Tables) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(TransactionBehavior::Deferred, work)
    }

    /// All of `work` reaches the disk, or none of it.
    pub(crate) fn write<T>(&self, work: impl FnOnce(&Tables) -> Result<T, Error>) -> Result<T, Error> {
        self.transact(TransactionBehavior::Immediate, work)
    }

    fn transact<T>(
        &self,
        how: TransactionBehavior,
        work: impl FnOnce(&Tables) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut db, version) = self.open().map_err(|error| self.unusable(error))?;
        if version > UPGRADES.len() {
            let cause =
                format!("the plans are stored in version {version}, and this release reads up to {}", UPGRADES.len());
            return Err(Error::other(cause, "use a newer mombo").in_file(self.0.display()));
        }
        let transaction = db.transaction_with_behavior(how).map_err(|error| self.unusable(error))?;
        let outcome = work(&Tables { db: &transaction, store: self })?;
        transaction.commit().map(|()| outcome).map_err(|error| self.unusable(error))
    }

    /// The database, upgraded, and its version.
    fn open(&self) -> rusqlite::Result<(Connection, usize)> {
        let version = |db: &Connection| db.pragma_query_value(None, "user_version", |row| row.get::<_, usize>(0));
        let mut db = Connection::open(&self.0)?;
        db.busy_timeout(PATIENCE)?;
        db.execute_batch("PRAGMA foreign_keys = ON; PRAGMA fullfsync = ON")?;
        while version(&db)? < UPGRADES.len() {
            // A deleted plan gives its room back. It must be said before the first table is made.
            db.pragma_update(None, "auto_vacuum", "FULL")?;
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let from = version(&transaction)?;
            if let Some(upgrade) = UPGRADES.get(from) {
                transaction.execute_batch(upgrade)?;
                transaction.pragma_update(None, "user_version", from + 1)?;
            }
            transaction.commit()?;
        }
        version(&db).map(|version| (db, version))
    }

    fn unusable(&self, cause: impl Display) -> Error {
        let help =
            "check that its disk has room and may be written to; if the file is damaged, put a copy in its place";
        Error::other(format!("the plans cannot be used: {cause}"), help).in_file(self.0.display())
    }
}

impl Tables<'_> {
    /// The newest first.
    pub(crate) fn records(&self) -> Result<Vec<Record>, Error> {
        let all = || -> rusqlite::Result<Vec<String>> {
            self.db.prepare("SELECT record FROM plans ORDER BY rowid DESC")?.query_map([], |row| row.get(0))?.collect()
        };
        self.checked(all())?.iter().map(|json| self.checked(serde_json::from_str(json))).collect()
    }

    pub(crate) fn record(&self, id: &str) -> Result<Option<Record>, Error> {
        self.json("SELECT record FROM plans WHERE id = ?", id)
    }

    pub(crate) fn put_record(&self, record: &Record) -> Result<(), Error> {
        let json = self.checked(serde_json::to_string(record))?;
        self.execute("INSERT INTO plans VALUES (?1, ?2) ON CONFLICT DO UPDATE SET record = ?2", [&record.id, &json])
    }

    pub(crate) fn delete(&self, id: &str) -> Result<(), Error> {
        self.execute("DELETE FROM plans WHERE id = ?", [id])
    }

    pub(crate) fn file(&self, id: &str, role: Role) -> Result<Option<Vec<u8>>, Error> {
        let query = "SELECT bytes FROM files WHERE plan = ? AND role = ?";
        self.checked(self.db.query_row(query, [id, role.name()], |row| row.get(0)).optional())
    }

    /// A file that the plan's record says it has.
    pub(crate) fn needed_file(&self, id: &str, role: Role) -> Result<Vec<u8>, Error> {
        self.file(id, role)?
            .ok_or_else(|| Error::new("this plan has just been changed or deleted", "load the page again"))
    }

    pub(crate) fn put_file(&self, id: &str, role: Role, bytes: &[u8]) -> Result<(), Error> {
        self.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?)", params![id, role.name(), bytes])
    }

    pub(crate) fn delete_file(&self, id: &str, role: Role) -> Result<(), Error> {
        self.execute("DELETE FROM files WHERE plan = ? AND role = ?", [id, role.name()])
    }

    pub(crate) fn answers(&self, headings: &str) -> Result<Option<Answers>, Error> {
        self.json("SELECT answers FROM answers WHERE headings = ?", headings)
    }

    pub(crate) fn put_answers(&self, headings: &str, answers: &Answers) -> Result<(), Error> {
        let json = self.checked(serde_json::to_string(answers))?;
        self.execute("INSERT OR REPLACE INTO answers VALUES (?, ?)", [headings, &json])
    }

    fn json<T: serde::de::DeserializeOwned>(&self, query: &str, key: &str) -> Result<Option<T>, Error> {
        let json: Option<String> = self.checked(self.db.query_row(query, [key], |row| row.get(0)).optional())?;
        self.checked(json.as_deref().map(serde_json::from_str).transpose())
    }

    fn execute(&self, statement: &str, values: impl rusqlite::Params) -> Result<(), Error> {
        self.checked(self.db.execute(statement, values)).map(drop)
    }

    fn checked<T>(&self, outcome: Result<T, impl Display>) -> Result<T, Error> {
        outcome.map_err(|error| self.store.unusable(error))
    }
}
