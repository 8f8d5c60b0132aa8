//! The files of `assets/`, which are compiled into the program.

use std::sync::LazyLock;

use crate::bundle::bundle;

/// The stylesheet of every page.
pub const STYLE: &str = include_str!("../assets/style.css");

/// The report's one script, which a server may admit by its hash.
pub static REPORT_SCRIPT: LazyLock<String> = LazyLock::new(|| bundle("report/page.js", FILES));

macro_rules! files {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("../assets/", $path)))),*] };
}

/// Each file's path and text.
const FILES: &[(&str, &str)] = files![
    "icon.svg",
    "site.css",
    "style.css",
    "common/chart.js",
    "common/dom.js",
    "common/format.js",
    "common/presses.js",
    "common/request.js",
    "common/upload.js",
    "home/page.js",
    "live/front.js",
    "live/page.js",
    "plan/actual.js",
    "plan/adjusting.js",
    "plan/adjustments.js",
    "plan/api.js",
    "plan/arrangement.js",
    "plan/asking.js",
    "plan/dragging.js",
    "plan/figures.js",
    "plan/finding.js",
    "plan/header.js",
    "plan/keys.js",
    "plan/lateness.js",
    "plan/list.js",
    "plan/order.js",
    "plan/outbox.js",
    "plan/page.js",
    "plan/promising.js",
    "plan/report.js",
    "plan/saving.js",
    "plan/search.js",
    "plan/settings.js",
    "plan/sheets.js",
    "plan/state.js",
    "plan/suggestions.js",
    "plan/sync.js",
    "plan/upload.js",
    "plan/workbook.js",
    "report/charts.js",
    "report/data.js",
    "report/dispatch.js",
    "report/embedded.js",
    "report/front.js",
    "report/gantt.js",
    "report/lists.js",
    "report/page.js",
    "report/readout.js",
    "report/rows.js",
    "report/tables.js",
    "report/times.js",
    "report/viewport.js",
    "report/way.js",
];

/// The media type and the text of the file at `path`, such as `plan/page.js`.
pub fn asset(path: &str) -> Option<(&'static str, &'static str)> {
    let &(_, text) = FILES.iter().find(|(known, _)| *known == path)?;
    let media_type = match path.rsplit_once('.')?.1 {
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some((media_type, text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_module_that_a_page_imports_is_served() {
        for page in ["home", "live", "plan", "report"] {
            let script = bundle(&format!("{page}/page.js"), FILES);
            assert!(script.contains("function byId("), "{page}");
        }
    }

    #[test]
    fn the_report_script_cannot_end_its_element() {
        assert!(!REPORT_SCRIPT.to_lowercase().contains("</script") && !REPORT_SCRIPT.contains("<!--"));
    }
}
