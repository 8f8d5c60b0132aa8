//! The timetable as CSV.

use std::io::{self, Write};

use super::rows::{Cell, Rows, basis, tidy};

pub(super) fn write(rows: &Rows, out: &mut dyn Write) -> io::Result<()> {
    let Rows { instance, clock, .. } = rows;
    let basis = clock.symbol().map_or(basis(instance).into(), |unit| format!("{} in {unit}", basis(instance)));
    // Excel takes a file with no byte order mark for its local code page.
    let names = [
        instance.job_names(),
        instance.machine_names(),
        &instance.labels().stages,
        &instance.shop().rules().family_names,
    ];
    if !names.into_iter().flatten().chain([&basis]).all(|text| text.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }

    let (common, by_rules) = (rows.common_columns(), rows.rule_columns());
    let mut csv = csv::Writer::from_writer(out);
    let headings = common.iter().map(|column| column.0).chain(["basis"]);
    csv.write_record(headings.chain(by_rules.iter().map(|column| column.0)))?;
    for row in rows.iter() {
        let cells = common.iter().map(|(_, cell)| cell(rows, &row)).chain([Cell::Text(&basis)]);
        csv.write_record(cells.chain(by_rules.iter().map(|(_, cell)| cell(rows, &row))).map(|cell| match cell {
            Cell::Empty => String::new(),
            Cell::Count(count) => count.to_string(),
            Cell::Text(text) => csv_text(text),
            Cell::Time(figure) | Cell::Share(figure) => tidy(figure).to_string(),
            Cell::At(time) => clock.stamp(time).unwrap_or_default(),
        }))?;
    }
    csv.flush()
}

/// Users' text for a cell of a CSV file, such that a spreadsheet takes no part of it for a formula.
///
/// A cell that begins like a formula is run, unless an apostrophe comes first. Where the spreadsheet splits lines at
/// semicolons or tabs, the text after one of those begins a cell too.
pub fn csv_text(text: &str) -> String {
    let is_padding = |c: char| c.is_whitespace() || c == '"';
    let guard =
        |part: &str| if part.trim_start_matches(is_padding).starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    text.split_inclusive([';', '\t', '\r', '\n']).flat_map(|part| [guard(part), part]).collect()
}
