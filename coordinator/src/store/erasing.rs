//! Deleting so that nothing stays behind, and so that it works on a full disk.
//!
//! Left to itself, SQLite keeps what was deleted in four places.
//!
//! | place | cleared by |
//! |---|---|
//! | the row's own bytes in a page | `secure_delete`, which writes zeros over them |
//! | pages that have come free | cutting them off the file |
//! | the log | emptying it |
//! | stale copies of a short row, where it lay before its page was split | writing the whole file anew |

use std::fs;
use std::time::Duration;

use rusqlite::{ToSql, ffi};

use super::database::{DATABASE, Result, Store};
use super::volume::space;

/// The pages that are given back at a time, so that the log stays small.
const PAGES_A_STEP: u32 = 256;
/// A larger database is not written anew, since every worker would wait for it.
const MOST_REWRITTEN_BYTES: u64 = 64 << 20;
/// The length of the log, in pages, at which SQLite copies it into the database by itself. This is its default.
const LOG_PAGES: u32 = 1000;
/// How long a write waits for another program that has the database open.
const LOCK_PATIENCE: Duration = Duration::from_secs(5);

impl Store {
    /// Makes room for a few writes on a full disk, until [`Self::keep_room`].
    pub(crate) fn make_room(&mut self) {
        // Or else SQLite might spend that room on copying its log.
        let _ = self.db.pragma_update(None, "wal_autocheckpoint", 0);
        self.reserve.release();
    }

    pub(crate) fn keep_room(&mut self) {
        self.reserve.refill();
        let _ = self.db.pragma_update(None, "wal_autocheckpoint", LOG_PAGES);
    }

    /// Runs deletions that each take `key`, as one transaction.
    pub(super) fn erase(&mut self, deletions: &[&str], key: &dyn ToSql) -> Result<()> {
        // Zeroing the freed pages too would put them all in the log, for which a full disk has no room.
        self.db.pragma_update(None, "secure_delete", "FAST")?;
        let erased = self.begin(true).and_then(|db| {
            for deletion in deletions {
                db.execute(deletion, [key])?;
            }
            Ok(db.commit()?)
        });
        self.db.pragma_update(None, "secure_delete", "ON")?;
        erased?;
        self.has_remains = true;
        self.clear_remains();
        Ok(())
    }

    /// Writes a small database anew. Without room for that, the other three places are cleared all the same.
    pub(super) fn scrub(&mut self) {
        if self.bytes().is_ok_and(|bytes| bytes <= MOST_REWRITTEN_BYTES) {
            // The copy would otherwise be made in memory, which nobody has allowed for.
            let _ = self.db.execute_batch("PRAGMA temp_store = FILE; VACUUM");
            let _ = self.db.execute_batch("PRAGMA temp_store = MEMORY");
        }
        self.has_remains = true;
        self.clear_remains();
    }

    /// Gives back the free pages and empties the log. That cannot be done during a backup, so it is tried again until
    /// it works.
    pub(crate) fn clear_remains(&mut self) {
        if !self.has_remains {
            return;
        }
        let _ = self.db.busy_timeout(Duration::ZERO);
        let cleared = self.shrink().or_else(|_| {
            // Giving room back needs a little room itself.
            self.make_room();
            let cleared = self.shrink();
            self.keep_room();
            cleared
        });
        self.has_remains = !cleared.unwrap_or(false);
        let _ = self.db.busy_timeout(LOCK_PATIENCE);
    }

    /// False if a reader stands in the way.
    fn shrink(&self) -> rusqlite::Result<bool> {
        // The free pages go first. Those that are only in the log so far then need no room in the database.
        while self.cut_free_pages().or_else(|_| self.empty_log().and_then(|_| self.cut_free_pages()))? > 0 {}
        self.empty_log()
    }

    /// Cuts some free pages off the database, and counts them.
    fn cut_free_pages(&self) -> rusqlite::Result<usize> {
        let mut count = 0;
        // It cuts one for each row that is read.
        self.db.pragma(None, "incremental_vacuum", PAGES_A_STEP, |_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// The size of the database, once its log has been copied into it.
    fn bytes(&self) -> rusqlite::Result<u64> {
        self.db
            .query_row("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", [], |row| row.get(0))
    }

    fn empty_log(&self) -> rusqlite::Result<bool> {
        // The database grows by what is new in the log. To begin that and not finish would only use up the reserve.
        let directory = self.location().directory;
        let growth = self.bytes()?.saturating_sub(fs::metadata(directory.join(DATABASE)).map_or(0, |file| file.len()));
        if space(&directory).is_some_and(|[capacity, free]| capacity > 0 && free < growth) {
            return Err(rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_FULL), None));
        }
        let is_busy: bool = self.db.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
        Ok(!is_busy)
    }
}
