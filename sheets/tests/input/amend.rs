//! Answers that are written into a workbook.

use std::io::{Cursor, Read, Write};

use mombo_sheets::{Answer, Options, with_columns_sheet};
use rust_xlsxwriter::{Chart, ChartType, Workbook};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::instance;

const ROWS: [[&str; 4]; 3] = [["Job", "Mix (min)", "A & <B>", "Kpl"], ["Rye", "4", "2", "5"], ["Bun", "7", "3", "6"]];

fn amended(bytes: &[u8], answers: &str) -> Vec<u8> {
    with_columns_sheet("plan", bytes, &Answer::list(answers).unwrap(), &Options::default()).unwrap().1
}

fn xlsx() -> Vec<u8> {
    let (mut workbook, mut chart) = (Workbook::new(), Chart::new(ChartType::Bar));
    chart.add_series().set_values("Sheet1!$B$2:$B$3");
    workbook.add_worksheet().write_row_matrix(0, 0, ROWS).unwrap().insert_chart(5, 0, &chart).unwrap();
    workbook.save_to_buffer().unwrap()
}

pub(super) fn ods() -> Vec<u8> {
    let cell = |text: &str| {
        format!("<table:table-cell><text:p>{}</text:p></table:table-cell>", quick_xml::escape::escape(text))
    };
    let rows = ROWS.map(|row| format!("<table:table-row>{}</table:table-row>", row.map(cell).concat())).concat();
    let sheets = format!(r#"<table:table table:name="Sheet1">{rows}</table:table><table:named-expressions/>"#);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("content.xml", SimpleFileOptions::default()).unwrap();
    let body = format!("<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>");
    write!(zip, "<office:document-content>{body}</office:document-content>").unwrap();
    zip.finish().unwrap().into_inner()
}

#[test]
fn later_answers_join_those_that_the_sheet_columns_has() {
    for file in [xlsx(), ods(), ROWS.map(|row| row.join(",")).join("\n").into_bytes()] {
        let once = amended(&file, "A & <B>=machine (h)\nKpl=ignore");
        assert_eq!(
            (crate::times(&instance(&once)), instance(&once).shop().total_sublots()),
            (vec![4.0, 120.0, 7.0, 180.0], 2)
        );
        let twice = instance(amended(&once, "Kpl=sublots"));
        assert_eq!((twice.shop().sublots(), twice.shop().machines()), (&[5, 6][..], 2));
    }
}

#[test]
fn only_the_lists_of_a_workbooks_sheets_change() {
    let (before, mut changed) = (xlsx(), Vec::new());
    let [mut old, mut new] =
        [before.clone(), amended(&before, "Kpl=sublots")].map(|bytes| ZipArchive::new(Cursor::new(bytes)).unwrap());
    for index in 0..old.len() {
        let [was, is] = [&mut old, &mut new].map(|zip| {
            let (mut part, mut bytes) = (zip.by_index(index).unwrap(), Vec::new());
            part.read_to_end(&mut bytes).unwrap();
            (String::from_utf8_lossy(part.name_raw()).into_owned(), bytes)
        });
        changed.extend((was != is).then_some(was.0));
    }
    changed.sort();
    assert_eq!(changed, ["[Content_Types].xml", "xl/_rels/workbook.xml.rels", "xl/workbook.xml"]);
}
