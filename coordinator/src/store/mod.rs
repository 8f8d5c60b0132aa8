//! The state on the disk: one SQLite file for the submissions and the app's plans, and a lock beside it.

mod app_plans;
mod backup;
mod database;
mod erasing;
mod lock;
mod messages;
mod old_plans;
#[cfg(unix)]
mod privacy;
mod reads;
mod volume;
mod writes;

pub(crate) use self::backup::copy;
pub use self::backup::{Restored, restore};
pub(crate) use self::database::{Location, PART, Store, StoreError, unusable};
