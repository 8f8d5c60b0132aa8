//! Workbooks that are damaged, locked, or built to exhaust memory. A process of their own lets its peak be checked.

use std::io::{Cursor, Write};

use mombo_sheets::{Options, read, write_template_xlsx};
use zip::write::SimpleFileOptions;

/// The number of jobs that were read, or the message.
fn attempt(bytes: &[u8]) -> Result<usize, String> {
    let mut options = Options::default();
    options.now = "1970-01-01 06:00".parse().ok();
    let outcome = read("plan", bytes, &options);
    if let Ok(status) = std::fs::read_to_string("/proc/self/status") {
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        assert!(peak.trim().trim_end_matches(" kB").parse::<usize>().unwrap() < 150_000, "a peak of {peak}");
    }
    outcome.map(|reading| reading.instance.shop().jobs()).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(bytes: &[u8], phrase: &str) {
    let said = attempt(bytes).unwrap_err();
    assert!(said.contains(phrase), "{said}");
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Changes the size that the directory of a zip with one part declares.
fn declaring(mut zip: Vec<u8>, size: u32) -> Vec<u8> {
    let entry = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    zip[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    zip
}

fn compound(stream: &str, content: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap().write_all(content).unwrap();
    file.into_inner().into_inner()
}

fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
}

/// An XLS workbook of one sheet, with these records for all sheets and for that one.
fn xls(shared: &[u8], cells: &[u8]) -> Vec<u8> {
    let globals = |start: usize| {
        let sheet = [&(start as u32).to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat();
        [&record(0x85, &sheet), shared, &record(0xa, &[])].concat()
    };
    compound("Workbook", &[&globals(globals(0).len()), cells, &record(0xa, &[])].concat())
}

/// An OpenDocument sheet with a table of one job, and then `rows`.
fn ods(rows: &str) -> Vec<u8> {
    let text = |text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let row = |name, time| format!("<table:table-row>{}{}</table:table-row>", text(name), text(time));
    let table = format!("<table:table table:name=\"S\">{}{}{rows}</table:table>", row("job", "Mix"), row("Rye", "4"));
    zipped(&[("content.xml", &table)])
}

#[test]
fn a_workbook_that_unpacks_to_gigabytes_is_refused_unopened() {
    assert_refused(&declaring(zipped(&[("xl/worksheets/sheet1.xml", "<a/>")]), 4_000_000_000), "limit of 512 MB");
}

#[test]
fn a_workbook_that_understates_its_size_is_not_unpacked() {
    assert_refused(&declaring(zipped(&[("xl/sharedStrings.xml", &"<si/>".repeat(10_000))]), 100), "damaged");
}

#[test]
fn an_endless_text_or_list_of_styles_is_refused() {
    assert_refused(&zipped(&[("xl/worksheets/sheet1.xml", &" ".repeat(5 << 20))]), "limit for one part");
    assert_refused(&zipped(&[("xl/styles.xml", &"<xf/>".repeat(600_000))]), "limit for one part");
}

#[test]
fn repeats_in_opendocument_are_counted_before_they_are_made() {
    let row = |rows: u32, cells: &str| {
        format!(r#"<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>"#)
    };
    let far = "<table:table-cell table:number-columns-repeated=\"16383\"/><table:table-cell office:value=\"7\"/>";
    assert_eq!(attempt(&ods(&(row(1_048_573, "<table:table-cell/>") + &row(1, far)))), Ok(1));
    let full = "<table:table-cell office:value=\"7\" table:number-columns-repeated=\"16384\"/>";
    assert_refused(&ods(&row(7_000_000, &full.replace("16384", "1"))), "1048576 rows");
    assert_refused(&ods(&row(1_048_574, full)), "limit of 8 million");
    assert_refused(&ods(&row(1, &full.replace("16384", "4000000000"))), "16384 columns");
}

#[test]
fn a_long_string_in_very_many_cells_of_an_old_workbook_is_refused() {
    let table = [&[0; 8][..], &16_000u16.to_le_bytes(), &[0], &[b'x'; 8000]].concat();
    let rest = [&[0][..], &[b'x'; 8000]].concat();
    let shared = [record(0xfc, &table), record(0x3c, &rest)].concat();
    assert_refused(&xls(&shared, &record(0xfd, &[0; 10]).repeat(100_000)), "32 MB of text");
}

#[test]
fn a_long_formula_that_very_many_cells_of_an_old_workbook_share_is_not_spelled_out() {
    // 30 texts of 255 letters, each joined to the one before.
    let text = [&[0x17, 255, 0][..], &[b'x'; 255]].concat();
    let tokens = [text.clone(), [&text[..], &[0x08]].concat().repeat(29)].concat();
    let shared = [&[0, 0, 0xff, 0xff, 0, 0, 0, 0][..], &(tokens.len() as u16).to_le_bytes(), &tokens].concat();
    let cell = |row: u16| {
        let refers_to_shared = [5, 0, 1, 0, 0, 0, 0];
        record(6, &[&row.to_le_bytes()[..], &[0; 4], &4f64.to_le_bytes(), &[0; 6], &refers_to_shared].concat())
    };
    let cells = [record(0x4bc, &shared), (0..40_000).flat_map(cell).collect()].concat();
    assert_refused(&xls(&[], &cells), "no headings");
}

#[test]
fn cells_far_apart_in_an_old_workbook_are_not_filled_in() {
    let number = |place: [u8; 4]| record(0x203, &[&place[..], &[0; 10]].concat());
    assert_refused(&xls(&[], &[number([0; 4]), number([0xff, 0xff, 0xff, 0])].concat()), "too far apart");
}

#[test]
fn sheets_of_an_old_workbook_that_share_a_name_are_refused() {
    // The second sheet is the last record of what all sheets share, and so is empty.
    let second = record(0x85, &[26, 0, 0, 0, 0, 0, 1, 0, b'S']);
    assert_refused(&xls(&second, &[]), "one name");
}

#[test]
fn a_record_that_is_cut_short_is_damage() {
    assert_refused(&xls(&[], &record(0xe5, &[9, 0, 0, 0])), "damaged");
    let text_that_goes_on_nowhere = [&[0; 8][..], &[2, 0, 0, b'x']].concat();
    let shared = [record(0xfc, &text_that_goes_on_nowhere), record(0x3c, &[]), record(0x3c, &[0, b'y'])];
    assert_refused(&xls(&shared.concat(), &[]), "damaged");
}

#[test]
fn a_long_format_in_very_many_styles_or_one_part_for_many_sheets_is_refused() {
    let root = "<Relationship Type='x/officeDocument' Target='xl/workbook.xml'/>";
    let styles = format!("<numFmt formatCode='{}'/>{}", "0".repeat(100_000), "<xf/>".repeat(10_000));
    assert_refused(&zipped(&[("_rels/.rels", root), ("xl/styles.xml", &styles)]), "has styles past the limit");
    let link = ("xl/_rels/workbook.xml.rels", "<Relationship Id='1' Target='s.xml'/>");
    let sheets = ("xl/workbook.xml", "<sheet name='A' id='1'/><sheet name='B' id='1'/>");
    assert_refused(&zipped(&[("_rels/.rels", root), link, sheets]), "part of its own");
}

#[test]
fn a_password_is_named_in_each_format() {
    assert_refused(&compound("EncryptedPackage", b"..."), "password");
    assert_refused(&compound("Workbook", &record(0x2f, &[1, 0])), "password");
    assert_refused(
        &zipped(&[("content.xml", "..."), ("META-INF/manifest.xml", "<manifest:encryption-data/>")]),
        "password",
    );
}

#[test]
fn other_zip_files_are_not_workbooks() {
    assert_refused(&zipped(&[("plan.csv", "job,Mix\nRye,4\n")]), "not a workbook");
}

#[test]
fn a_damaged_workbook_is_refused_or_read_whole() {
    let mut book = Vec::new();
    write_template_xlsx(std::time::UNIX_EPOCH, &mut book).unwrap();
    for at in (4..book.len()).step_by(61) {
        assert_refused(&book[..at], "damaged or cut off");
        let mut flipped = book.clone();
        flipped[at] ^= 0x55;
        assert!(matches!(attempt(&flipped), Ok(3) | Err(_)), "byte {at}");
    }
}
