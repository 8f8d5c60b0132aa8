//! What every page shares.

/// The stylesheet.
pub(crate) const STYLE: &str = include_str!("../assets/style.css");
/// Scales, axes and the chart of a front, for the pages that run a script.
pub(crate) const KIT: &str = include_str!("../assets/kit.js");
