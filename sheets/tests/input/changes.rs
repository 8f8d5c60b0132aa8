//! Changes to a workbook, each against the workbook in which a person has made it.

use mombo_model::Draw;
use mombo_sheets::{Answer, Status, WorkbookChange, changed_workbook};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::plants::{PLANT, started};
use super::workbooks::add;
use super::*;

const PAINT: &[u8] = include_bytes!("../../../examples/paint.xlsx");

fn changes(json: &str) -> Vec<WorkbookChange> {
    serde_json::from_str(&format!("[{json}]")).unwrap()
}

fn with_changes(options: &Options, json: &str) -> Options {
    let mut options = options.clone();
    options.changes = changes(json);
    options
}

/// Reads a file with changes, and asserts that the workbook that is written with them gives the same.
#[track_caller]
fn changed(bytes: impl AsRef<[u8]>, options: &Options, json: &str) -> Reading {
    let with_them = with_changes(options, json);
    let (direct, written) =
        (reading(&bytes, &with_them), changed_workbook("plan", bytes.as_ref(), &with_them).unwrap());
    let mut plain = options.clone();
    (plain.columns, plain.sheet) = (Vec::new(), None);
    assert_eq!((written.name(), &reading(written.bytes(), &plain).instance), ("plan.xlsx", &direct.instance));
    direct
}

/// The plant with some texts replaced, and with further sheets.
fn by_hand(replaced: &[(&str, &str)], added: &[(&str, &str)]) -> Instance {
    let edit = |table: &str| replaced.iter().fold(table.to_owned(), |table, (old, new)| table.replace(old, new));
    let sheets: Vec<_> = PLANT.iter().chain(added).map(|&(name, table)| (name, edit(table))).collect();
    reading(workbook(&sheets), &started()).instance
}

#[test]
fn each_change_gives_what_typing_it_does() {
    let (last_order, last_stop) = ("A3,Lid,10,,,,Smith\n", "2027-01-01,2027-01-02,\n");
    type Replacements<'a> = &'a [(&'a str, &'a str)];
    let cases: [(&str, Replacements, Replacements); 9] = [
        (r#"{"kind": "due", "order": "a3", "due": "2027-03-04 09:30"}"#, &[("10,,,,", "10,2027-03-04 09:30,,,")], &[]),
        (r#"{"kind": "due", "order": "A1", "due": ""}"#, &[("25,2027-03-01 14:00", "25,")], &[]),
        (r#"{"kind": "quantity", "order": "A1", "quantity": 41}"#, &[("Lid,25", "Lid,41")], &[]),
        (
            r#"{"kind": "status", "order": "A2", "status": "running"}"#,
            &[("Customer", "Customer,Status"), ("Jones", "Jones,running")],
            &[],
        ),
        (
            r#"{"kind": "new-order", "order": "=1+1", "product": "box", "quantity": 9, "due": "2027-03-05"}"#,
            &[(last_order, "A3,Lid,10,,,,Smith\n=1+1,Box,9,2027-03-05,,,\n")],
            &[],
        ),
        (
            r#"{"kind": "down", "machine": "Paint", "to": "2027-03-01 11:00"}"#,
            &[(last_stop, "2027-01-01,2027-01-02,\n2027-03-01 06:00,2027-03-01 11:00,Paint\n")],
            &[],
        ),
        (
            r#"{"kind": "overtime", "date": "2027-03-06", "from": "06:00", "to": "12:00", "machines": ["Press", "Pack"]},
               {"kind": "overtime", "date": "2027-03-01", "from": "14:00", "to": "16:00"}"#,
            &[],
            &[(
                "Overtime",
                "Date,From,To,Machine\n2027-03-06,6:00,12:00,Press\n2027-03-06,6:00,12:00,Pack\n2027-03-01,14:00,16:00,",
            )],
        ),
        (
            r#"{"kind": "setting", "name": "bad-day", "value": "0.2"},
               {"kind": "setting", "name": "order-variation", "value": "8%"},
               {"kind": "setting", "name": "bad-day", "value": "0.1"}"#,
            &[],
            &[("Settings", "Bad day,0.1\nOrder variation,0.08")],
        ),
        (r#"{"kind": "factor", "product": "Lid", "machine": "Paint", "factor": 2}"#, &[("3..5", "6..10")], &[]),
    ];
    let unchanged = by_hand(&[], &[]);
    for (json, replaced, added) in cases {
        let instance = changed(workbook(&PLANT), &started(), json).instance;
        assert!(instance == by_hand(replaced, added) && instance != unchanged, "{json}");
    }
}

#[test]
fn a_foreign_text_file_keeps_its_answers_its_units_and_its_decimal_commas() {
    let file = "Tilaus;Paino;Erä (kg);Leikkaus (min/kg)\nA;1,5 t;500;0,25\nB;2 t;400;1,125\n";
    let answers = Answer::list("Tilaus=order\nPaino=quantity\nErä (kg)=batch size").unwrap();
    let json = r#"{"kind": "quantity", "order": "A", "quantity": 2.125},
                  {"kind": "new-order", "order": "C", "product": "B", "quantity": 0.8}"#;
    for options in [with(|it| it.columns = answers.clone()), with(|it| it.remembered = answers.clone())] {
        let Reading { instance, entries, .. } = changed(file, &options, json);
        assert_eq!(
            (instance.shop().sublots(), laws(&instance)),
            (&[5, 5, 2][..], &[125.0, 450.0, 450.0].map(Law::Fixed)[..])
        );
        assert_eq!((entries.orders[0].quantity, entries.orders[0].unit.as_deref()), (Some(2.125), Some("t")));
    }
}

#[test]
fn tables_of_every_layout_take_a_new_order() {
    let json = r#"{"kind": "new-order", "order": "Rye 2", "product": "Rye", "quantity": 4}"#;
    for file in [
        "job,Mix,Bake\nRye,4,2\nBun,7,3\nTotal,11,5\n",
        "job,machine,time\nRye,Mix,4\n,Bake,2\nBun,Mix,7\n,Bake,3\n",
        "machine,Rye,Bun\nMix,4,7\nBake,2,3\n",
    ] {
        let instance = changed(file, &Options::default(), json).instance;
        assert_eq!(
            (instance.job_names().join(","), instance.shop().sublots()),
            ("Rye,Bun,Rye 2".into(), &[1, 1, 4][..])
        );
        assert_eq!(times(&instance), [4.0, 2.0, 7.0, 3.0, 4.0, 2.0]);
    }
    let named_as_products = [("Orders", "Product,Sublots\nRye,2"), ("Products", "Product,Mix\nRye,4\nBun,7")];
    let json = format!(r#"{json}, {{"kind": "new-order", "order": "Bun", "product": "Bun", "quantity": 3}}"#);
    let instance = changed(workbook(&named_as_products), &Options::default(), &json).instance;
    assert_eq!((instance.shop().sublots(), times(&instance)), (&[2, 4, 3][..], vec![4.0, 4.0, 7.0]));

    let options = with(|options| options.columns = Answer::list("Kpl=sublots\nA & <B>=machine (h)").unwrap());
    let json = r#"{"kind": "quantity", "order": "Bun", "quantity": 9}"#;
    assert_eq!(changed(super::amend::ods(), &options, json).instance.shop().sublots(), [5, 9]);
}

#[test]
fn a_quantity_takes_its_sublots_and_what_remains_with_it() {
    let json = r#"{"kind": "quantity", "order": "A", "quantity": 70}"#;
    let sublots = |file| changed(file, &Options::default(), json).instance.shop().sublots()[0];
    assert_eq!(sublots("Order,Qty,Sublots,Mix (min)\nA,40,4,5\nB,30,3,5"), 7);
    assert_eq!(sublots("Order,Qty,Batch size,Sublots,Mix (min)\nA,35,10,4,5\nB,30,10,3,5"), 7);
    assert_eq!(sublots("Order,Qty,Batch size,Remaining,Mix (min)\nA,40,10,20,5\nB,30,10,,5"), 5);
}

#[test]
fn a_chosen_sheet_that_gets_a_second_one_is_still_drawn_once_for_each_job() {
    let week = "job,sublots,Mix (min)\nRye,3,4..6\nBun,2,7\n";
    let file = workbook(&[("Week 9", CLEAN), ("Week 10", week), ("Stops", "From,To\n0,600")]);
    let json = r#"{"kind": "down", "machine": "Mix", "from": "10", "to": "30"}"#;
    let instance = changed(file, &with(|options| options.sheet = Some("2".into())), json).instance;
    assert_eq!(instance.shop().rules().stations[0].calendar.stops(), [[10.0, 30.0]]);
    assert_eq!((instance.shop().jobs(), instance.recipe().unwrap().variation().draw), (2, Draw::Job));
}

#[test]
fn with_stages_a_machine_goes_out_for_good_and_an_order_runs_on_one() {
    let json = r#"{"kind": "status", "order": "P-301", "status": "running", "machine": "Small mixer"}"#;
    assert_eq!(changed(PAINT, &Options::default(), json).instance.pinned().lists()[1], [0]);

    let orders = ("Orders", "Order,Cut A (min),Cut B (min),Press (min),Press setup (min)\nA,1,2,3,1\nB,2,1,3,1");
    let line = ("Line", "Machine,Stage,Machines,Buffer\nCut A,Cut,1,2\nCut B,Cut,1,2\nPress,Press,2,2");
    let json = r#"{"kind": "down", "machine": "Cut B"}, {"kind": "down", "machine": "Press 1"}"#;
    let instance = changed(workbook(&[orders, line]), &Options::default(), json).instance;
    let names = instance.machine_names().iter().enumerate();
    let usable: Vec<_> =
        names.filter(|&(machine, _)| instance.shop().rules().may_use(0, machine)).map(|it| it.1).collect();
    assert_eq!(usable, ["Cut A", "Press 2"]);
}

#[test]
fn the_written_workbook_keeps_other_sheets_dates_formats_and_what_is_hidden() {
    let mut book = Workbook::new();
    let sheet = add(&mut book, "Orders", "Order,Due,Mix,Price\n7,,5,1\n8,,6,2\n9,,7,3");
    let format = |code| Format::new().set_num_format(code);
    sheet.write_with_format(5, 2, 7, &format("\"WO-\"0000")).unwrap().set_column_hidden(5).unwrap();
    sheet.write_with_format(5, 3, ExcelDateTime::from_ymd(2027, 3, 2).unwrap(), &format("dd.mm.yy")).unwrap();
    sheet.write_with_format(5, 4, 0.5, &format("0.0 \"h\"")).unwrap().set_row_hidden(7).unwrap();
    add(&mut book, "Read me", "=HYPERLINK(\"x\")").set_hidden(true);
    let mut options = with_changes(&started(), r#"{"kind": "new-order", "order": "X", "product": "8", "quantity": 1}"#);
    options.set("hidden-rows", "skip").and(options.set("unit", "min")).unwrap();
    let written = changed_workbook("plan", &book.save_to_buffer().unwrap(), &options).unwrap();
    options.changes.clear();
    let instance = reading(written.bytes(), &options).instance;
    assert_eq!((instance.job_names().join(","), times(&instance)), ("WO-0007,8,X".into(), vec![30.0, 6.0, 6.0]));
    assert_eq!(instance.labels().columns[0], ("Due".into(), ["2027-03-02", "", ""].map(String::from).into()));

    use calamine::{DataType, Reader};
    let mut book = calamine::Xlsx::new(std::io::Cursor::new(written.bytes())).unwrap();
    assert!(book.worksheet_range("Orders").unwrap().get_value((5, 3)).unwrap().is_datetime());
    assert_eq!(book.worksheet_range("Read me").unwrap().get_value((4, 2)).unwrap().to_string(), "=HYPERLINK(\"x\")");
    assert!(book.worksheet_formula("Read me").unwrap().is_empty());
}

#[test]
fn a_change_that_does_not_fit_is_refused_by_name() {
    for (json, phrases) in [
        (r#"{"kind": "due", "order": "A9", "due": "2027-03-04"}"#, ["\"A9\" is due 2027-03-04", "no order \"A9\""]),
        (r#"{"kind": "due", "order": "A1", "due": "soon"}"#, ["\"A1\" is due soon", "is not a date"]),
        (r#"{"kind": "quantity", "order": "A1", "quantity": 0}"#, ["quantity 0", "more than 0"]),
        (r#"{"kind": "new-order", "order": "A1", "product": "Box", "quantity": 1}"#, ["new order", "no other has"]),
        (r#"{"kind": "new-order", "order": "B", "product": "Boxx", "quantity": 1}"#, ["\"Boxx\"", "mean \"Box\""]),
        (r#"{"kind": "down", "machine": "Pant", "to": "12:00"}"#, ["is down until 12:00", "mean \"Paint\""]),
        (r#"{"kind": "down", "machine": "Paint"}"#, ["is down for good", "no other machine"]),
        (r#"{"kind": "setting", "name": "output", "value": "x"}"#, ["setting output", "not a setting"]),
        (r#"{"kind": "factor", "factor": 110}"#, ["multiplied by 110", "not a factor"]),
    ] {
        assert_refused_with(workbook(&PLANT), &with_changes(&started(), json), &phrases);
    }
}

#[test]
fn a_form_gets_every_order_and_the_products() {
    let json = r#"{"kind": "status", "order": "A3", "status": "hold"}"#;
    let entries = changed(workbook(&PLANT), &started(), json).entries;
    let orders: Vec<_> = entries.orders.iter().map(|it| (it.due.as_deref(), it.quantity.unwrap(), it.status)).collect();
    let expected = [
        (Some("2027-03-01 14:00"), 25.0, Status::Open),
        (Some("2027-03-02"), 8.0, Status::Open),
        (None, 10.0, Status::Held),
    ];
    assert_eq!(orders, expected);
    assert_eq!(Vec::from_iter(entries.products.iter().map(|product| &product.name)), ["Box", "Lid"]);
    assert_eq!(entries.free_name("a1"), "a1 2");
}
