//! What every page shares.

/// The stylesheet.
pub const STYLE: &str = include_str!("../assets/style.css");

/// One script: the kit of charts, and then these files of `assets/`.
macro_rules! script {
    ($($file:literal),* $(,)?) => {
        concat!(
            "\"use strict\";\n",
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/kit.js")),
            $(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/", $file))),*
        )
    };
}
pub(crate) use script;
