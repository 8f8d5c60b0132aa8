//! Workbooks with the spreadsheet's own kinds of cell.

use mombo_notation::{Colon, Unit};
use mombo_sheets::{write_template_csv, write_template_xlsx};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::*;

/// Writes a CSV text into a new sheet, from C5.
pub(super) fn add<'a>(book: &'a mut Workbook, name: &str, table: &str) -> &'a mut Worksheet {
    let sheet = book.add_worksheet().set_name(name).unwrap();
    for (row, line) in (4..).zip(table.lines()) {
        for (column, field) in (2..).zip(line.split(',')) {
            match field.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, field).unwrap(),
            };
        }
    }
    sheet
}

/// The clean table at C5 of a sheet "Line 2", with a change.
fn changed(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    change(add(&mut book, "Line 2", CLEAN));
    book.save_to_buffer().unwrap()
}

#[test]
fn a_title_a_formula_and_a_far_corner_change_nothing() {
    let book = changed(|sheet| {
        sheet.merge_range(1, 2, 1, 6, "Week 12", &Format::new()).unwrap();
        sheet.write(5, 5, Formula::new("=3*4").set_result("12")).unwrap();
        sheet.write(6, 5, "10").unwrap();
        sheet.write(1_048_575, 16_383, 7).unwrap();
    });
    assert_says(&described(&assert_clean(book)), &["XLSX, sheet \"Line 2\"", "XFD1048576"]);
}

#[test]
fn time_cells_are_minutes_whatever_their_format() {
    for format in ["h:mm:ss", "[h]:mm:ss", "mm:ss", "[mm]:ss"] {
        let book = changed(|sheet| {
            for (at, minutes) in (0..).zip(CLEAN_TIMES) {
                sheet
                    .write_with_format(
                        5 + at / 3,
                        4 + at as u16 % 3,
                        minutes / 1440.0,
                        &Format::new().set_num_format(format),
                    )
                    .unwrap();
            }
        });
        assert_eq!(assert_clean(book).instance.unit(), Some("min"));
    }
}

#[test]
fn a_cell_that_became_a_date_is_refused_with_the_way_round_it() {
    let date = ExcelDateTime::from_ymd(2007, 3, 4).unwrap();
    let book =
        changed(|sheet| _ = sheet.write_with_format(6, 4, &date, &Format::new().set_num_format("m/d/yy")).unwrap());
    assert_refused(book, &["sheet \"Line 2\", cell E7", "\"2007-03-04\" is a date", "3..4..7"]);
}

#[test]
fn a_formula_without_its_value_is_not_read_as_zero() {
    assert_refused(
        changed(|sheet| _ = sheet.write(5, 5, Formula::new("=3*4")).unwrap()),
        &["cell F6", "without its value"],
    );
    assert_refused(
        changed(|sheet| _ = sheet.write(5, 5, Formula::new("=1/0").set_result("#DIV/0!")).unwrap()),
        &["cell F6", "#DIV/0!"],
    );
}

#[test]
fn the_one_visible_sheet_with_a_table_is_chosen() {
    let mut book = Workbook::new();
    add(&mut book, "Read me", "The plan of week 12\nVersion,3\nAuthor,Anna");
    add(&mut book, "Customers", "order,customer,qty\n1,Smith,4\n2,Jones,5");
    add(&mut book, "Line 2", CLEAN);
    add(&mut book, "Empty", "");
    add(&mut book, "Last week", &CLEAN.replace("12", "99")).set_hidden(true);
    let book = book.save_to_buffer().unwrap();
    assert_says(&described(&assert_clean(&book)), &["sheet \"Read me\"", "1 hidden sheet"]);
    assert_eq!(times(&reading(&book, &with(|options| options.sheet = Some("last week".into()))).instance)[1], 99.0);
}

#[test]
fn of_two_tables_the_user_must_choose_even_if_one_is_faulty() {
    let mut book = Workbook::new();
    add(&mut book, "Line 1", &CLEAN.replace("12", "twelve"));
    add(&mut book, "Line 2", CLEAN);
    let book = book.save_to_buffer().unwrap();
    let sheet = |name: &str| with(|options| options.sheet = Some(name.into()));
    assert_refused(&book, &["\"Line 1\", \"Line 2\"", "--sheet"]);
    assert_clean_with(&book, &sheet("Line 2"));
    assert_clean_with(&book, &sheet("2"));
    assert_refused_with(&book, &sheet("Line2"), &["did you mean \"Line 2\""]);
}

#[test]
fn the_templates_are_a_table_and_a_whole_plant() {
    let (mut xlsx, mut csv) = (Vec::new(), Vec::new());
    // On Friday 2 May 2031, so the examples are for Monday.
    write_template_xlsx(std::time::UNIX_EPOCH + std::time::Duration::from_secs(22_401 * 86_400), &mut xlsx).unwrap();
    write_template_csv(&mut csv).unwrap();
    let at_six = with(|options| options.now = "2031-05-05 06:00".parse().ok());
    let (plant, table) = (reading(xlsx, &at_six).instance, instance(csv));
    for instance in [&plant, &table] {
        assert_eq!(instance.machine_names(), ["Mix", "Bake", "Pack"]);
        assert_eq!(laws(instance)[7], Law::Fixed(14.5));
    }
    assert_eq!(plant.shop().sublots(), [2, 3, 4]);
    assert_eq!(plant.shop().rules().due, [180.0, 120.0, 1080.0].map(Some));
}

fn formatted(sheet: &mut Worksheet, (row, column): (u32, u16), number: f64, format: &str) {
    sheet.write_with_format(row, column, number, &Format::new().set_num_format(format)).unwrap();
}

#[test]
fn a_number_format_can_give_a_unit_a_price_or_a_name() {
    let book = changed(|sheet| {
        (0..)
            .zip(CLEAN_TIMES)
            .for_each(|(at, time)| formatted(sheet, (5 + at / 3, 4 + at as u16 % 3), time, "0.0\" min\""));
        formatted(sheet, (5, 5), 0.2, "0.0\\ \\h");
        formatted(sheet, (5, 3), 2.0, "0 \"pcs\"");
        for (column, format) in [(7, "#,##0.00\\ \"€\""), (8, "[$$-409]#,##0.00")] {
            sheet.write(4, column, format!("Flour {column}")).unwrap();
            (5..8).for_each(|row| formatted(sheet, (row, column), 0.5, format));
        }
    });
    assert_eq!(assert_clean(book).instance.unit(), Some("min"));
    let ids = changed(|sheet| {
        (5..).zip(["0000", "\"WO-\"000", "00-00"]).for_each(|(row, format)| formatted(sheet, (row, 2), 12.0, format))
    });
    assert_eq!(instance(ids).job_names(), ["0012", "WO-012", "00-12"]);
    assert_refused(changed(|sheet| formatted(sheet, (6, 5), 2.0, "d-mmm")), &["cell F7", "is a date"]);
}

#[test]
fn minutes_and_seconds_that_were_typed_as_a_clock_stay_so() {
    let book = |heading: &str, format: &str| {
        let mut book = Workbook::new();
        formatted(add(&mut book, "S", &format!("job,{heading}\nRye,")), (5, 3), 4.5 / 24.0, format);
        book.save_to_buffer().unwrap()
    };
    assert_eq!(times(&instance(book("Mix (mm:ss)", "h:mm"))), [4.5]);
    assert_eq!(times(&instance(book("Mix (h:mm)", "h:mm"))), [270.0]);
    for unclear in [book("Mix (min)", "h:mm"), book("Mix (mm:ss)", "h:mm:ss")] {
        assert_refused(&unclear, &["cell D6", "--clock"]);
        assert_eq!(
            times(&reading(&unclear, &with(|options| options.clock = Some(Colon::MinutesSeconds))).instance),
            [4.5]
        );
    }
}

/// A workbook of these parts, as programs other than spreadsheets write it.
fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The jobs `a` and `b` on one machine, with these two cells and no addresses.
fn bare_xlsx(calculation: &str, cells: [&str; 2]) -> Vec<u8> {
    let text = |text| format!("<c t='inlineStr'><is><r><t>{text}</t></r><rPh><t>guide</t></rPh></is></c>");
    let rows =
        [text("job") + &text("Mix"), text("a") + cells[0], text("b") + cells[1]].map(|row| format!("<row>{row}</row>"));
    zipped(&[
        (
            "_rels/.rels",
            "<Relationships><Relationship Type='x/relationships/officeDocument' Target='xl/workbook.xml'/></Relationships>",
        ),
        (
            "xl/workbook.xml",
            &format!("<workbook><sheets><sheet name='S' r:id='1'/></sheets><calcPr {calculation}/></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='1' Type='x/worksheet' Target='/xl/S.xml'/></Relationships>",
        ),
        ("xl/s.xml", &format!("<x:worksheet><sheetData>{}</sheetData></x:worksheet>", rows.concat())),
    ])
}

#[test]
fn zeros_count_as_results_only_if_something_was_calculated() {
    let (zero, four) = ("<c><f>A1</f><v>0</v></c>", "<c><f>2*2</f><v>4</v></c>");
    for calculation in ["fullCalcOnLoad='true'", "fullCalcOnLoad='1'", "calcMode='manual'"] {
        assert_refused(bare_xlsx(calculation, [zero, zero]), &["cell B2", "without its value"]);
        assert_eq!(times(&instance(bare_xlsx(calculation, [zero, four]))), [0.0, 4.0]);
    }
    assert_eq!(times(&instance(bare_xlsx("", [zero, zero]))), [0.0, 0.0]);
    let elsewhere = format!("{zero}<c/><c/>{four}");
    assert_refused(bare_xlsx("fullCalcOnLoad='1'", [zero, &elsewhere]), &["cell B2", "without its value"]);
    assert_refused(bare_xlsx("calcMode='manual' calcOnSave='0'", [four, four]), &["cell B2", "out of date"]);
}

#[test]
fn a_time_on_the_day_that_dates_count_from_is_a_duration() {
    let instance = instance(bare_xlsx("", ["<c t='d'><v>1899-12-30T00:04:30</v></c>", "<c t='d'><v>00:09:00</v></c>"]));
    assert_eq!((instance.job_names().join(","), times(&instance)), ("a,b".into(), vec![4.5, 9.0]));
}

#[test]
fn a_merged_cell_shows_its_first_value_and_an_empty_formula_nothing() {
    let text = |text| format!("<table-cell><p>{text}</p></table-cell>");
    let rows = [
        text("job") + &text("Mix"),
        text("a") + "<table-cell number-rows-spanned='2' value='9'><p>9</p></table-cell>",
        text("b") + "<covered-table-cell value='2'><p>2</p></covered-table-cell>",
        "<table-cell formula='of:=C1'><p/></table-cell>".repeat(2),
    ];
    let table = format!("<table name='S'>{}</table>", rows.map(|row| format!("<table-row>{row}</table-row>")).concat());
    assert_eq!(times(&instance(zipped(&[("content.xml", &table)]))), [9.0, 9.0]);
    assert_refused(zipped(&[("content.xml", &table.replace("<p/>", ""))]), &["without its value"]);
    let merged = changed(|sheet| _ = sheet.merge_range(5, 6, 6, 6, "3", &Format::new()).unwrap());
    assert_eq!(times(&instance(merged))[5], 3.0);
}

fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
}

/// An XLS workbook with the job Rye on the machine Mix, whose time `records` give. Its style 1 has `format`.
fn old_workbook(format: &str, records: &[Vec<u8>]) -> Vec<u8> {
    let text = |start: &[u8], text: &str| [start, &[text.len() as u8, 0, 0], text.as_bytes()].concat();
    let label = |row, column, label| record(0x204, &text(&[row, 0, column, 0, 0, 0], label));
    let (begin, end) = (record(0x809, &[0, 6]), record(0xa, &[]));
    let styles = [record(0x41e, &text(&[164, 0], format)), record(0xe0, &[0; 4]), record(0xe0, &[0, 0, 164, 0])];
    let globals = |start: usize| {
        [begin.clone(), styles.concat(), record(0x85, &[start as u8, 0, 0, 0, 0, 0, 1, 0, b'S']), end.clone()].concat()
    };
    let labels = [label(0, 0, "job"), label(0, 1, "Mix"), label(1, 0, "Rye")].concat();
    let stream = [globals(globals(0).len()), begin, labels, records.concat(), end].concat();
    let mut file = cfb::CompoundFile::create(std::io::Cursor::new(Vec::new())).unwrap();
    std::io::Write::write_all(&mut file.create_stream("Workbook").unwrap(), &stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn an_old_workbooks_formulas_need_their_values_too() {
    let book = |result: [u8; 8], asks_calculation: u8| {
        old_workbook("", &[record(6, &[&[1, 0, 1, 0, 0, 0][..], &result, &[asks_calculation], &[0; 7]].concat())])
    };
    assert_eq!(times(&instance(book(4.5f64.to_le_bytes(), 1))), [4.5]);
    assert_eq!(times(&instance(book([0; 8], 0))), [0.0]);
    assert_refused(book([0; 8], 1), &["cell B2", "without its value"]);
    assert_refused(book([3, 0, 0, 0, 0, 0, 0xff, 0xff], 0), &["cell B2", "without its value"]);
}

#[test]
fn an_old_workbook_keeps_its_number_formats_and_what_it_hides() {
    let number = record(0x203, &[&[1, 0, 1, 0, 1, 0][..], &0.5f64.to_le_bytes()].concat());
    let hidden_column = record(0x7d, &[1, 0, 1, 0, 0, 0, 0, 0, 1, 0]);
    assert_refused(old_workbook("0.0", &[hidden_column.clone(), number.clone()]), &["\"Mix\" is hidden"]);
    let mut minutes = with(|options| options.unit = Some(Unit::Minute));
    minutes.set("column", "Mix=machine").unwrap();
    let read_as = |format| reading(old_workbook(format, &[hidden_column.clone(), number.clone()]), &minutes);
    assert_eq!(["0.0", "0.0\" h\"", "[h]:mm:ss"].map(|format| times(&read_as(format).instance)[0]), [0.5, 30.0, 720.0]);
}

#[test]
fn an_opendocument_date_has_a_time_of_day_if_it_shows_one() {
    let due = |value: &str, shown: &str| {
        let text = |text| format!("<table-cell><p>{text}</p></table-cell>");
        let date = format!("<table-cell date-value='{value}'><p>{shown}</p></table-cell>");
        let rows = [
            ["job", "Mix (h)", "Due"].map(text).concat(),
            text("a") + &text("1") + &date,
            ["b", "1", "2027-03-02 14:00"].map(text).concat(),
        ];
        let table =
            format!("<table name='S'>{}</table>", rows.map(|row| format!("<table-row>{row}</table-row>")).concat());
        let options = with(|options| {
            options.start = "2027-03-01 06:00".parse().ok();
            options.shape.goal = "mean:tardiness".parse().ok();
        });
        reading(zipped(&[("content.xml", &table)]), &options).instance.shop().rules().due[0]
    };
    assert_eq!(due("2027-03-02", "02.03.27 00:00"), Some(18.0));
    assert_eq!(due("2027-03-02T00:00:00", "02.03.27"), Some(42.0));
}

#[test]
fn a_zip_whose_two_lists_of_times_differ_is_still_a_workbook() {
    let cell = |text| format!("<table-cell><p>{text}</p></table-cell>");
    let rows = format!(
        "<table-row>{}{}</table-row><table-row>{}{}</table-row>",
        cell("job"),
        cell("Mix"),
        cell("a"),
        cell("4")
    );
    for mut book in
        [bare_xlsx("", ["<c><v>4</v></c>"; 2]), zipped(&[("content.xml", &format!("<table name='S'>{rows}</table>"))])]
    {
        book[10] ^= 1;
        assert_eq!(times(&instance(book))[0], 4.0);
    }
}
