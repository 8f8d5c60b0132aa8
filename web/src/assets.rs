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

/// The report's one script, which a server may admit by its hash.
pub static REPORT_SCRIPT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
    String::from(script!(
        "report/data.js",
        "report/times.js",
        "report/charts.js",
        "report/gantt.js",
        "report/readout.js",
        "report/lists.js",
        "report/viewport.js",
        "report/embedded.js",
        "report/page.js",
    ))
});
