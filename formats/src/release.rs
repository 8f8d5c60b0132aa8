//! Which mombo this is. Whatever records the version records the commit beside it.

/// The release, such as `0.2.0`.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The commit that was built, or `unknown` for a source without `.git`.
pub const COMMIT: &str = env!("MOMBO_COMMIT");

/// Both, as people see them: `0.2.0 (374e4f9a1b2c)`.
pub const NAME: &str = concat!(env!("CARGO_PKG_VERSION"), " (", env!("MOMBO_COMMIT"), ")");
