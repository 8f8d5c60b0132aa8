//! Why a workbook cannot be opened.

use std::fmt::Display;

use mombo_model::{Error, printable};

pub(super) fn damaged(detail: impl Display) -> Error {
    let detail: String = detail.to_string().chars().take(120).collect();
    Error::new(
        format!("the workbook is damaged or cut off ({})", printable(&detail)),
        "open it in a spreadsheet program and save it again, as XLSX or CSV",
    )
}

pub(super) fn protected() -> Error {
    Error::new("the workbook is protected by a password", "open it, and save a copy without the password")
}

pub(super) fn too_large(what: impl Display) -> Error {
    Error::new(format!("the workbook {what}"), "copy the table of times alone into a new workbook, or save it as CSV")
}

pub(super) fn too_full(limit: impl Display) -> Error {
    Error::new(format!("the sheet is past the limit of {limit}"), "copy the table of times alone into a new file")
}
