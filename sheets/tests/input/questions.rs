//! Whatever could change the plan is asked about, all at once, and any sheet, column or word can be answered.

use mombo_model::Question;
use mombo_sheets::{Answer, Ground, Part, Role, survey};
use rust_xlsxwriter::Workbook;

use super::workbooks::add;
use super::*;

const PLANT: [(&str, &str); 7] = [
    (
        "Orders",
        "Order,Product,Qty,Due\nA1,Lid,25,2027-03-01 14:00\nA2,Box,8,2027-03-02 10:00\nA3,Lid,10,2027-03-02 11:00",
    ),
    ("Products", "Product,Family,Batch size,Cut (min),Sew (min)\nBox,black,4,3,7\nLid,white,10,2,5"),
    ("Line", "Machine,Capacity,Buffer,Changeover\nCut,1,2,yes\nSew,2,0,no"),
    ("Changeovers", "From \\ To (min),white,black\nwhite,0,10\nblack,30,0"),
    ("Shifts", "Days,From,To\nMon-Fri,06:00,14:00"),
    ("Stops", "From,To,Machine\n2027-03-02 08:00,2027-03-02 09:00,Cut\n2027-03-03 08:00,2027-03-03 09:00,"),
    ("Settings", "Setting,Value\nStart,2027-03-01 06:00\nSpread,0.1"),
];

fn book(sheets: &[(&str, impl AsRef<str>)], change: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    sheets.iter().for_each(|(name, table)| _ = add(&mut book, name, table.as_ref()));
    change(&mut book);
    book.save_to_buffer().unwrap()
}

/// The plant with a further column on some sheets: its heading, and what each of its cells holds.
fn with_columns(columns: &[(&str, &str, &str)]) -> Vec<u8> {
    let widened = |(name, table): (&'static str, &str)| {
        let own = || columns.iter().filter(|column| column.0 == name);
        let line = |(row, line): (usize, &str)| {
            own().fold(line.to_owned(), |line, column| line + "," + if row == 0 { column.1 } else { column.2 }) + "\n"
        };
        (name, table.lines().enumerate().map(line).collect::<String>())
    };
    book(&PLANT.map(widened), |_| {})
}

fn questions(bytes: impl AsRef<[u8]>, options: &Options) -> Vec<Question> {
    let error = read("plan", bytes.as_ref(), options).map(|reading| described(&reading)).unwrap_err();
    assert!(!error.questions().is_empty(), "{error}");
    error.questions().to_vec()
}

fn likely(bytes: impl AsRef<[u8]>) -> Vec<String> {
    questions(bytes, &Options::default()).iter().map(|question| question.likely().to_owned()).collect()
}

fn answering(answers: &[impl AsRef<str>]) -> Options {
    with(|options| answers.iter().for_each(|answer| options.set("column", answer.as_ref()).unwrap()))
}

#[track_caller]
fn assert_is_plant(bytes: &[u8], options: &Options) {
    assert_eq!(reading(bytes, options).instance.recipe(), instance(with_columns(&[])).recipe());
}

#[test]
fn all_questions_come_at_once_and_their_likely_answers_read() {
    let file = with_columns(&[
        ("Shifts", "Gang", "7"),
        ("Line", "Tact", "3"),
        ("Products", "Purge (min)", "4"),
        ("Orders", "Zuschlag", "2"),
        ("Orders", "Unit price", "2"),
        ("Stops", "Reason", "service"),
    ]);
    let answers = likely(&file);
    assert_eq!(
        answers,
        ["Line!Tact=ignore", "Shifts!Gang=ignore", "Products!Purge (min)=ignore", "Orders!Zuschlag=note"]
    );
    assert_refused(&file, &["4 questions", "--column 'Line!Tact=ignore' --column 'Shifts!Gang=ignore'"]);
    assert_is_plant(&file, &answering(&answers));
    assert_is_plant(&file, &with(|options| options.ignore = Some("Gang,Tact,Purge,Zuschlag".into())));
}

#[test]
fn a_plant_in_an_unknown_language_costs_one_round() {
    let headings = [
        ("Tilaukset", "Tilaus,Tuote,Maara,Takaraja"),
        ("Tuotteet", "Tuote,Perhe,Era,Cut (min),Sew (min)"),
        ("Linja", "Kone,Paikat,Puskuri,Vaihto"),
        ("Vaihdot", "Mista \\ Mihin (min),white,black"),
        ("Vuorot", "Paivat,Alkaa,Loppuu"),
        ("Seisokit", "Alkaa,Loppuu,Kone"),
        ("Asetukset", "Asetus,Arvo"),
    ];
    let translated = |((name, header), (_, table)): ((&'static str, &str), (&str, &str))| {
        let rows = table.split_once('\n').unwrap().1.replace("Start", "Alku").replace("Spread", "Hajonta");
        (name, format!("{header}\n{rows}"))
    };
    let file = book(&headings.into_iter().zip(PLANT).map(translated).collect::<Vec<_>>(), |_| {});
    assert_is_plant(&file, &answering(&likely(&file)));

    let (survey, _) = survey("plan", &file[..], &Options::default());
    let shifts = &survey.sheets[4];
    assert_eq!((shifts.part, shifts.ground), (Some(Part::Shifts), Ground::Asked));
    assert!(shifts.columns.iter().map(|column| column.role).eq([Role::Days, Role::From, Role::To].map(Some)));
}

#[test]
fn a_sheet_columns_holds_answers_and_an_option_comes_before_it() {
    let sheets = [
        ("Plan", "Job,Panels,Cut (Tmu)\na,3,60\nb,2,120"),
        ("Columns", "Sheet,Column,Role,Unit\nPlan,Panels,sublots,\n,E,machine,s"),
    ];
    let instance = instance(book(&sheets, |_| {}));
    assert_eq!((instance.shop().sublots(), instance.unit()), (&[3, 2][..], Some("s")));
    assert_eq!(instance.machine_names(), ["Cut"]);
    assert_eq!(reading(book(&sheets, |_| {}), &answering(&["Panels=note"])).instance.shop().sublots(), [1, 1]);
    assert_eq!(questions(book(&sheets[..1], |_| {}), &Options::default()).len(), 2);
    assert_refused_with(CLEAN, &answering(&["Bakke=ignore"]), &["did you mean \"Bake\""]);
}

#[test]
fn an_answer_reads_back_whatever_its_names_hold() {
    for name in ["Cut (mm:ss)", "a=b", "Now!", "5\" pipe", "Cut (", "x:y"] {
        let some = || Some(name.to_owned());
        let answer = Answer { sheet: some(), column: some(), word: some(), meaning: "done".into() };
        assert_eq!(answer.to_string().parse(), Ok(answer));
    }
    for malformed in ["Cut", "=due", "Cut=mashine", "Cut=machine (blorp)", "Sheet!=shift work"] {
        assert!(malformed.parse::<Answer>().is_err(), "{malformed}");
    }
}

#[test]
fn a_remembered_answer_never_overrules_the_file() {
    let remembering = |answers: &str| with(|options| options.remembered = Answer::list(answers).unwrap());
    let stale =
        "Due=ignore\nProducts!Sew (min)=ignore\nCut (min)=machine (h)\nShifts!=ignore\nGone=due\nShifts!Gang=ignore";
    assert_is_plant(&with_columns(&[("Shifts", "Gang", "7")]), &remembering(stale));
    assert_clean_with(CLEAN.replace("sublots", "Trays"), &remembering("Trays=sublots"));
}

#[test]
fn ignoring_the_letter_that_a_question_names_settles_it() {
    // The orders' column F is their due date, and stays.
    let file = with_columns(&[("Shifts", "Gang", "7")]);
    assert_eq!(questions(&file, &Options::default())[0].column, "F");
    assert_is_plant(&file, &with(|options| options.ignore = Some("F".into())));
}

#[test]
fn a_number_that_may_be_no_machine_is_asked_about() {
    for table in [
        "Job,Cut,Sew,Viscosity\na,1,2,18\nb,3,4,21",
        "Job,Cut,Sew,Due,Brix\na,1,2,9,18\nb,3,4,9,21",
        "Job,Cut (min),Sew (min),Brix\na,1,2,18\nb,3,4,21",
        "Job,Cut (min),Sew (min),Max hold (h)\na,1,2,3\nb,3,4,3",
    ] {
        assert_eq!(reading(table, &answering(&likely(table))).instance.machine_names(), ["Cut", "Sew"], "{table}");
    }
    let boards = "Order,Qty,Boards per panel,Place (s)\na,100,4,30\nb,60,6,30";
    assert_eq!(instance(boards).shop().sublots(), [25, 10]);
}

#[test]
fn nothing_hidden_reaches_an_output_unless_the_user_says_so() {
    let table =
        "Order,Secret note,Cut,Status,Sew\na,secret,1,open,5\nsecret 1,secret,2,done,6\nsecret 2,secret,3,open,7";
    let file = |rows: &[u32], columns: &[u16]| {
        book(&[("Orders", table), ("Secrets", "Name,Secret\nAnn,secret")], |book| {
            book.worksheet_from_index(1).unwrap().set_hidden(true);
            let sheet = book.worksheet_from_index(0).unwrap();
            rows.iter().for_each(|&row| _ = sheet.set_row_hidden(row).unwrap());
            columns.iter().for_each(|&column| _ = sheet.set_column_hidden(column).unwrap());
        })
    };
    let rows = |fate: &str| with(|options| options.set("hidden-rows", fate).unwrap());
    let skipped = reading(file(&[6, 7], &[3]), &rows("skip"));
    assert!(!format!("{skipped:?}").to_lowercase().contains("secret"), "{skipped:?}");
    assert_says(&described(&skipped), &["1 hidden column", "1 hidden sheet", "2 hidden rows", "carried   Status"]);
    assert_eq!(likely(file(&[7], &[6])), ["skip", "Orders!Sew=ignore"]);
    assert_eq!(reading(file(&[7], &[]), &rows("read")).instance.shop().jobs(), 2);
    assert_eq!(instance(file(&[6], &[])).shop().jobs(), 2, "a finished order changes nothing");
}

#[test]
fn a_sheet_that_is_hidden_or_unknown_and_looks_like_ours_is_asked_about() {
    let hidden = book(&PLANT, |book| _ = book.worksheet_from_index(4).unwrap().set_hidden(true));
    let renamed = book(&PLANT.map(|(name, table)| (if name == "Shifts" { "Rota" } else { name }, table)), |_| {});
    for (file, answer) in [(hidden, "Shifts!=shifts"), (renamed, "Rota!=shifts")] {
        assert_eq!(likely(&file), [answer]);
        assert_is_plant(&file, &answering(&[answer]));
    }
    let names = PLANT.map(|(name, _)| format!("{name} - Table 1"));
    let exported: Vec<_> = names.iter().zip(PLANT).map(|(name, (_, table))| (name.as_str(), table)).collect();
    assert_is_plant(&book(&exported, |_| {}), &Options::default());
}

#[test]
fn a_row_that_heads_a_group_is_no_order() {
    let mut sheets = PLANT.map(|(name, table)| (name, table.to_owned()));
    sheets[0].1 = sheets[0].1.replace("A1,", "Confirmed (2),,33,\nA1,").replace("A3,", "Draft (1),,10,\nA3,");
    assert_is_plant(&book(&sheets, |_| {}), &Options::default());
}

#[test]
fn one_line_and_no_crew_change_nothing() {
    assert_is_plant(&with_columns(&[("Orders", "Line", "L1"), ("Line", "Crew", "no")]), &Options::default());
}

#[test]
fn a_known_word_in_a_row_of_values_makes_no_header_and_a_heading_comes_before_a_guess() {
    let mut sheets = PLANT.map(|(name, table)| (name, table.to_owned()));
    sheets[0].1 = sheets[0].1.replace("Order,Product,Qty,Due", "Tilaus,Tuote,Maara,Takaraja").replace("\nA", "\nWO-");
    sheets[1].1 = format!("Xyz,{}", sheets[1].1.replacen("\nBox", "\np,Box", 1).replacen("\nLid", "\nq,Lid", 1));
    let days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"];
    sheets[4].1 = format!("Alku,Loppu,Paivat\n{}", days.map(|day| format!("06:00,14:00,{day}\n")).concat());
    let file = book(&sheets, |_| {});
    assert_is_plant(&file, &answering(&likely(&file)));
}
