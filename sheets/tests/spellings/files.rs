//! Sheets as the bytes of XLSX, ODS and CSV.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::sheets::{Cell, Sheet};

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Number(number) => number.to_string(),
        Cell::Moment(day, hour) => format!("2027-03-{day:02} {hour:02}:00"),
        Cell::Hour(hour) => format!("{hour:02}:00"),
    }
}

pub(crate) fn csv(sheet: &Sheet) -> String {
    sheet.rows().iter().map(|row| row.iter().map(shown).collect::<Vec<_>>().join(",") + "\n").collect()
}

pub(crate) fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    let [dated, timed] = ["yyyy-mm-dd hh:mm", "hh:mm"].map(|code| Format::new().set_num_format(code));
    let mut book = Workbook::new();
    for sheet in sheets {
        let page = book.add_worksheet().set_name(&sheet.name).unwrap();
        for (row, cells) in (0..).zip(sheet.rows()) {
            for (column, cell) in (0..).zip(cells) {
                let moment = || ExcelDateTime::parse_from_str(&shown(&cell)).unwrap();
                match &cell {
                    Cell::Text(text) => page.write(row, column, text),
                    Cell::Number(number) => page.write(row, column, *number),
                    Cell::Moment(..) => page.write_datetime_with_format(row, column, moment(), &dated),
                    Cell::Hour(_) => page.write_datetime_with_format(row, column, moment(), &timed),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

pub(crate) fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |cell: &Cell| {
        let value = match cell {
            Cell::Text(_) => "'string'".into(),
            Cell::Number(number) => format!("'float' office:value='{number}'"),
            Cell::Moment(day, hour) => format!("'date' office:date-value='2027-03-{day:02}T{hour:02}:00:00'"),
            Cell::Hour(hour) => format!("'time' office:time-value='PT{hour:02}H00M00S'"),
        };
        format!("<table:table-cell office:value-type={value}><text:p>{}</text:p></table:table-cell>", shown(cell))
    };
    let row =
        |row: &Vec<Cell>| format!("<table:table-row>{}</table:table-row>", String::from_iter(row.iter().map(cell)));
    let table = |sheet: &Sheet| {
        format!(
            "<table:table table:name='{}'>{}</table:table>",
            sheet.name,
            String::from_iter(sheet.rows().iter().map(row))
        )
    };
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{}</office:spreadsheet></office:body>\
         </office:document-content>",
        String::from_iter(sheets.iter().map(table))
    );
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)] {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
