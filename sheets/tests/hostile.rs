//! Workbooks that are damaged, locked, or built to exhaust memory. A process of their own lets its peak be checked.

use std::io::{Cursor, Write};

use mombo_sheets::{Options, read, write_template_xlsx};
use zip::write::SimpleFileOptions;

/// The number of jobs that were read, or the message.
fn attempt(bytes: &[u8]) -> Result<usize, String> {
    let outcome = read("plan", bytes, &Options::default());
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
    let globals = |start: u32| {
        let sheet = [&start.to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat();
        [record(0x85, &sheet), record(0xfc, &table), record(0x3c, &rest), record(0xa, &[])].concat()
    };
    let stream = [globals(globals(0).len() as u32), record(0xfd, &[0; 10]).repeat(100_000), record(0xa, &[])].concat();
    assert_refused(&compound("Workbook", &stream), "32 MB of text");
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
    write_template_xlsx(&mut book).unwrap();
    for at in (4..book.len()).step_by(61) {
        assert_refused(&book[..at], "damaged or cut off");
        let mut flipped = book.clone();
        flipped[at] ^= 0x55;
        assert!(matches!(attempt(&flipped), Ok(3) | Err(_)), "byte {at}");
    }
}
