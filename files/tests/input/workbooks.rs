//! Workbooks with the spreadsheet's own kinds of cell.

use mombo_files::input::{write_template_csv, write_template_xlsx};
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
    assert_says(&described(&assert_clean(&book)), &["sheet \"Read me\"", "sheet \"Last week\""]);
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
    write_template_xlsx(&mut xlsx).unwrap();
    write_template_csv(&mut csv).unwrap();
    let (plant, table) = (instance(xlsx), instance(csv));
    for instance in [&plant, &table] {
        assert_eq!(instance.machine_names(), ["Mix", "Bake", "Pack"]);
        assert_eq!(laws(instance)[7], Law::Fixed(14.5));
    }
    assert_eq!(plant.shop().sublots(), [2, 3, 4]);
    assert_eq!(plant.shop().rules().due, [180.0, 120.0, 1080.0].map(Some));
}
