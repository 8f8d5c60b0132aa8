//! The shop, its scenarios and the pricing of job orders.
//!
//! An [`Instance`] gives a [`Sample`] of scenarios. The sample prices orders exactly, for reports; packed into
//! [`Ticks`], it prices them fast through a [`Pricer`], for searches.

mod error;
mod fitting;
mod instance;
mod kernel;
mod lanes;
mod law;
pub mod limits;
mod objectives;
mod order;
mod plain;
mod pricer;
mod profile;
mod recipe;
mod rows;
mod sample;
mod shop;
mod single;
mod stream;
mod suite;
mod ticks;
mod timetable;
mod vector;
mod wording;

pub use error::{Error, ErrorKind, ModelError, printable};
pub use fitting::{Fitting, GROUP};
pub use instance::{DEFAULT_SCENARIOS, Instance};
pub use kernel::Kernel;
pub use lanes::STRIP;
pub use law::Law;
pub use objectives::Objectives;
pub use order::Order;
pub use pricer::{Change, Horizon, LONGEST_BLOCK, Landing, Pricer, SKIM, SWEEP, Ticks};
pub use profile::Profile;
pub use recipe::{Purpose, Recipe};
pub use sample::Sample;
pub use shop::{Job, Shop};
pub use stream::{Stream, stream};
pub use suite::Suite;
pub use timetable::{Visit, timetable};
pub use wording::{Wording, command_line_only, option, option_as};
