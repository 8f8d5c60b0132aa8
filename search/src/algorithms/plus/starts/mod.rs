//! The orders and plans that the flock starts from. They are built on mean times, where an order costs one scenario's work.

mod beam;
mod dispatcher;
mod dispatching;
mod fitting;
mod greedy;
mod outline;
mod outline_beam;

pub(super) use self::dispatching::dispatch;
pub(super) use self::fitting::fit_profiles;
pub(super) use self::outline::search_outline;
