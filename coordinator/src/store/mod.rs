//! The state on the disk: one SQLite file, and a lock beside it.

mod backup;
mod database;
mod lock;
mod reads;
mod volume;
mod writes;

pub(crate) use self::backup::copy;
pub use self::backup::restore;
pub(crate) use self::database::{Location, PART, Store, StoreError, unusable};
