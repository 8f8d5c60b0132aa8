//! Workbooks, told apart by their content, and opened one sheet at a time.

use mombo_model::Error;
use mombo_model::message::Result;

use super::grid::Visitor;
use super::package::Package;
use super::{ods, xls, xlsx};

pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// Shows the sheets to `visitor`, and names the format.
pub(crate) fn visit(bytes: &[u8], visitor: &mut dyn Visitor) -> Result<&'static str> {
    if bytes.starts_with(COMPOUND_FILE) {
        return xls::visit(bytes, visitor).map(|()| "XLS");
    }
    let mut package = Package::open(bytes)?;
    if package.has("content.xml") {
        ods::visit(&mut package, visitor).map(|()| "ODS")
    } else if package.has("xl/workbook.bin") {
        Err(Error::new("binary workbooks (XLSB) are not read", "save it as XLSX"))
    } else {
        xlsx::visit(&mut package, visitor).map(|()| "XLSX")
    }
}
