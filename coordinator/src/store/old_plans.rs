//! Release 0.1.0 kept the app's plans in a file of their own. Whenever that is found, it moves into the database.
//!
//! One transaction copies all, and only then is the file removed. After a crash the next start copies it again.

use std::fs;
use std::path::{Path, PathBuf};

use mombo_model::Error;
use rusqlite::Connection;

use super::database::{Result, Store, check_pages, damaged, unusable};

pub(super) const OLD_PLANS: &str = "plans.sqlite";
/// The only version that such a file ever had.
const VERSION: u32 = 1;

/// Such a file, which has been found whole.
pub(super) struct OldPlans(PathBuf);

impl OldPlans {
    pub(super) fn find(directory: &Path) -> Result<Option<Self>, Error> {
        let path = directory.join(OLD_PLANS);
        if !path.exists() {
            return Ok(None);
        }
        check(&path).map_err(|cause| {
            let help = "put a copy in its place, or move it away to go on without its plans";
            Error::new(format!("{} cannot be used: {cause}", path.display()), help)
        })?;
        Ok(Some(Self(path)))
    }

    pub(super) fn move_into(self, store: &mut Store) -> Result<(), Error> {
        self.copy_into(store).map_err(|error| unusable(&self.0, &error))?;
        fs::remove_file(&self.0).map_err(|error| unusable(&self.0, &error))?;
        // If a power cut undid the removal, plans would come back after she has deleted them. Not every system can
        // sync a directory.
        let _ = fs::File::open(store.location().directory).and_then(|directory| directory.sync_all());
        // That release left the text of deleted searches behind.
        store.scrub();
        Ok(())
    }

    fn copy_into(&self, store: &mut Store) -> Result<()> {
        store.db.execute("ATTACH ? AS old", [self.0.to_string_lossy()])?;
        let db = store.begin(true)?;
        db.execute_batch(include_str!("import-plans.sql"))?;
        db.commit()?;
        Ok(store.db.execute_batch("DETACH old")?)
    }
}

fn check(path: &Path) -> Result<()> {
    let db = Connection::open(path)?;
    check_pages(&db)?;
    match db.pragma_query_value(None, "user_version", |row| row.get(0))? {
        VERSION => Ok(()),
        _ => Err(damaged("the file is empty, or is not one of plans")),
    }
}
