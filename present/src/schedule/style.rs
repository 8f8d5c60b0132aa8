//! What the sheets of a workbook share.

use rust_xlsxwriter::{Format, FormatBorder, Workbook, Worksheet, XlsxError};

/// The most characters that a cell holds.
const CELL: usize = 32_767;

/// A sheet whose rows are written in order, so that they can wait on disk.
pub(super) fn long_sheet<'a>(workbook: &'a mut Workbook, name: &str) -> Result<&'a mut Worksheet, XlsxError> {
    #[cfg(feature = "disk")]
    let sheet = workbook.add_worksheet_with_low_memory()?;
    #[cfg(not(feature = "disk"))]
    let sheet = workbook.add_worksheet();
    sheet.set_name(name)
}

pub(super) fn heading() -> Format {
    Format::new().set_bold().set_background_color("#E9F2FA").set_border_bottom(FormatBorder::Thin)
}

/// The width of a column for these texts, in characters.
pub(super) fn width<'a>(texts: impl IntoIterator<Item = &'a str>, most: usize) -> usize {
    let width = |text: &str| text.chars().map(|letter| letter.len_utf8().div_ceil(2)).sum();
    texts.into_iter().map(width).max().unwrap_or(0).min(most) + 2
}

/// As much of `text` as a cell holds.
pub(super) fn clipped(text: &str) -> &str {
    text.char_indices().nth(CELL).map_or(text, |(end, _)| &text[..end])
}
