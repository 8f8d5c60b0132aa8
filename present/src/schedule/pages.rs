//! Lists that are laid out to be printed: a title, a head and some rows on each page.

use mombo_plan::Risk;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::style::{clipped, heading, long_sheet, width};

/// A sheet holds 1,023 page breaks.
const PAGES_OF_A_SHEET: usize = 1_000;
/// What fits a page of A4 or Letter on its side, at full size: characters across, and rows.
const PAGE_WIDTH: usize = 128;
const PAGE_ROWS: usize = 19;
/// The smallest print, in percent.
const LEAST_SCALE: usize = 40;
/// The widest column, in characters. Longer text is set smaller.
const WIDEST: usize = 32;

/// Entries under one title, which begin a new page.
pub(super) struct Section<T> {
    pub(super) title: String,
    pub(super) note: String,
    /// When its shift begins.
    pub(super) from: f64,
    pub(super) entries: Vec<T>,
}

/// A printed row. Every row of a list has the same headings.
pub(super) struct Line {
    cells: Vec<LineCell>,
    risk: Risk,
}

struct LineCell {
    heading: String,
    text: String,
    is_bold: bool,
}

impl Line {
    pub(super) fn new(risk: Risk) -> Self {
        Self { cells: Vec::new(), risk }
    }

    pub(super) fn add(&mut self, heading: &str, text: impl ToString) {
        self.cells.push(LineCell { heading: heading.into(), text: text.to_string(), is_bold: false });
    }

    pub(super) fn add_bold(&mut self, heading: &str, text: impl ToString) {
        self.cells.push(LineCell { heading: heading.into(), text: text.to_string(), is_bold: true });
    }
}

/// Adds a sheet of this `name`, and more if it takes them. `line` words an entry whose shift begins at a time.
pub(super) fn write<T>(
    workbook: &mut Workbook,
    name: &str,
    footer: &str,
    sections: &[Section<T>],
    line: impl Fn(&T, f64) -> Line,
) -> Result<(), XlsxError> {
    let mut widths = Vec::new();
    for section in sections {
        for Line { cells, .. } in section.entries.iter().map(|entry| line(entry, section.from)) {
            widths.resize(cells.len(), 0);
            for (widest, cell) in widths.iter_mut().zip(&cells) {
                *widest = width([&cell.heading[..], &cell.text], WIDEST).max(*widest);
            }
        }
    }
    if widths.is_empty() {
        return Ok(());
    }
    // Narrow columns share the spare width; wide ones make the print smaller.
    let spare = PAGE_WIDTH.saturating_sub(widths.iter().sum()) / widths.len();
    let scale = (100 * PAGE_WIDTH / widths.iter().sum::<usize>()).clamp(LEAST_SCALE, 100);
    let pages = sections.iter().flat_map(|section| {
        section.entries.chunks(PAGE_ROWS * 100 / scale).enumerate().map(move |(part, entries)| (section, part, entries))
    });

    for (number, pages) in (1..).zip(pages.collect::<Vec<_>>().chunks(PAGES_OF_A_SHEET)) {
        let sheet = long_sheet(workbook, &if number == 1 { name.into() } else { format!("{name} {number}") })?;
        sheet.set_screen_gridlines(false).set_landscape().set_print_fit_to_pages(1, 0);
        sheet.set_margins(0.4, 0.4, 0.5, 0.6, 0.3, 0.3).set_footer(format!("&L{footer}&RPage &P of &N"));
        for (column, width) in (0..).zip(&widths) {
            sheet.set_column_width(column, (width + spare) as f64)?;
        }
        let mut tops = vec![0];
        for &(section, part, entries) in pages {
            let title = format!("{}{}", section.title, if part == 0 { "" } else { " (continued)" });
            let lines: Vec<_> = entries.iter().map(|entry| line(entry, section.from)).collect();
            tops.push(write_page(sheet, tops[tops.len() - 1], &title, &section.note, &lines)?);
        }
        sheet.set_print_area(0, 0, tops[tops.len() - 1] - 2, widths.len() as u16 - 1)?;
        sheet.set_page_breaks(&tops[1..tops.len() - 1])?;
    }
    Ok(())
}

/// Writes from the row `top` on, and gives the row at which the next page begins.
fn write_page(sheet: &mut Worksheet, top: u32, title: &str, note: &str, lines: &[Line]) -> Result<u32, XlsxError> {
    sheet.set_row_height(top, 28)?.set_row_height(top + 1, 24)?.set_row_height(top + 2, 21)?;
    sheet.write_string_with_format(top, 0, clipped(title), &Format::new().set_bold().set_font_size(17))?;
    let soft = Format::new().set_font_color("#55626F").set_align(FormatAlign::Top);
    sheet.write_string_with_format(top + 1, 0, clipped(note), &soft)?;
    let head = heading().set_align(FormatAlign::VerticalCenter).set_shrink();
    for (column, cell) in (0..).zip(&lines[0].cells) {
        sheet.write_string_with_format(top + 2, column, clipped(&cell.heading), &head)?;
    }

    let plain = Format::new().set_align(FormatAlign::VerticalCenter).set_shrink().set_num_format("@");
    let plain = plain.set_border_bottom(FormatBorder::Thin).set_border_bottom_color("#C5CCD3");
    let formats = [None, Some("#FDF3E4"), Some("#FADBD6")].map(|colour| {
        let format = colour.map_or(plain.clone(), |colour| plain.clone().set_background_color(colour));
        [format.clone(), format.set_bold()]
    });
    for (row, Line { cells, risk }) in (top + 3..).zip(lines) {
        sheet.set_row_height(row, 21)?;
        for (column, cell) in (0..).zip(cells) {
            let format = &formats[*risk as usize][usize::from(cell.is_bold)];
            sheet.write_string_with_format(row, column, clipped(&cell.text), format)?;
        }
    }
    Ok(top + 4 + lines.len() as u32)
}
