//! The state on the disk: one SQLite file, and a lock beside it.

mod backup;
mod database;
mod reads;
mod writes;

pub(crate) use self::backup::copy;
pub use self::backup::restore;
pub(crate) use self::database::{PART, Store, StoreError, unusable};
