//! The reader's questions, their answers, and the memory of those.

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::site::{Plan, Site, start_app};

const HERS: &str = "hers";
const DELIVERIES: &str = "Job,3D print (min),Bake (min),Toimitus\nA,4,3,2027-03-01\nB,2,5,2027-03-02\n";

fn upload(site: &Site, browser: &str, bytes: impl AsRef<[u8]>) -> Plan {
    site.upload(&format!("name=a&now=2027-03-01+06:00&browser={browser}&zone=UTC"), bytes.as_ref())
}

/// Makes a change in her browser, and gives what the page then shows.
#[track_caller]
fn answer(plan: &Plan, mut changes: Value) -> Value {
    changes["browser"] = json!({"id": HERS, "zone": "UTC"});
    plan.answer(&changes).json();
    plan.ask("/workbook")
}

fn role(sheet: &str, column: Option<&str>, role: &str, unit: &str) -> Value {
    json!({"columns": [{"sheet": sheet, "column": column, "role": role, "unit": unit}]})
}

#[track_caller]
fn fact<'a>(workbook: &'a Value, label: &str) -> &'a str {
    let facts = workbook["reading"]["facts"].as_array().unwrap_or_else(|| panic!("{workbook}"));
    facts.iter().find(|fact| fact[0] == label).unwrap()[1].as_str().unwrap()
}

/// Each sheet is a name and lines of cells with commas between them.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, lines) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(lines.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_doubt_about_how_cells_are_written_is_settled_by_one_choice() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let cases = [
        ("Job,Cut,Sew\nA,12:30,1:00\nB,2:00,3:00\n", "Minutes and seconds", "from 2 min to 12.5 min"),
        ("Job;Saw;Sand\nA;1,200;3\nB;2;3\n", "1,200 is a little over one", "from 1.2 to 2"),
    ];
    for (table, label, range) in cases {
        let plan = upload(&site, HERS, table);
        let asked = plan.ask("/workbook");
        let offer =
            [&asked["otherQuestions"][0], &asked["problem"]["remedies"][0]].into_iter().find(|offer| offer.is_object());
        let offer = offer.unwrap_or_else(|| panic!("{asked}"));
        let choice = offer["choices"].as_array().unwrap().iter().find(|choice| choice[1] == label).unwrap();
        let shown = answer(&plan, json!({"answers": {offer["option"].as_str().unwrap(): choice[0]}}));
        let values = shown["sheets"][0]["columns"][1]["values"].as_str().unwrap();
        assert!(values.starts_with(range), "{label}: {values}");
        assert_eq!(upload(&site, HERS, table).ask("/workbook")["given"][0]["label"], label);
    }
}

#[test]
fn a_plant_with_stages_is_asked_about_its_buffers_and_the_answer_can_be_taken_back() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let orders = "Order,Press 1 (min),Press 2 (min),Bake (min)\nA,4,5,3\nB,2,3,5";
    let line = "Machine,Stage\nPress 1,Pressing\nPress 2,Pressing\nBake,Baking";
    let plan = upload(&site, HERS, workbook(&[("Orders", orders), ("Line", line)]));
    let label = "Any amount can wait between stages";
    assert_eq!(plan.ask("/workbook")["otherQuestions"][0]["choices"][0], json!(["unlimited", label]));
    let shown = answer(&plan, json!({"answers": {"buffers": "unlimited"}}));
    assert_eq!((&shown["questions"], &shown["given"][0]["label"]), (&json!(0), &json!(label)));
    assert_eq!(answer(&plan, json!({"answers": shown["given"][0]["answers"]}))["questions"], 1);
}

#[test]
fn an_answer_is_remembered_for_that_browser_and_those_headings_alone() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let questions = |browser, table: &str| upload(&site, browser, table).ask("/workbook")["questions"].clone();
    answer(&upload(&site, HERS, format!("Plan,Line two\n\n{DELIVERIES}")), role("", Some("Toimitus"), "due", ""));

    let next = upload(&site, HERS, DELIVERIES.replace("A,4", "X,9"));
    let shown = next.ask("/workbook");
    let column = &shown["sheets"][0]["columns"][3];
    assert_eq!((&column["answer"]["role"], &column["source"]), (&json!("due"), &json!("remembered")));
    assert_eq!((&shown["questions"], &shown["isRemembered"]), (&json!(0), &json!(true)));
    assert_eq!(questions("his", DELIVERIES), 1);
    assert_eq!(questions(HERS, &format!("Plan,Line two\n\n{}", DELIVERIES.replace("Bake", "Pack"))), 1);

    // A file that the command adds gets the answers of the browser that opens it.
    let added = site.upload("name=a&now=2027-03-01+06:00", DELIVERIES.as_bytes());
    assert_eq!((&added.ask("")["awaitsBrowser"], &added.ask("/workbook")["questions"]), (&json!(true), &json!(1)));
    added.post("browser", &json!({"id": HERS, "zone": "UTC"})).json();
    assert_eq!(added.ask("/workbook")["questions"], 0);

    assert_eq!(answer(&next, role("", Some("Toimitus"), "", ""))["questions"], 1);
    assert_eq!(questions(HERS, DELIVERIES), 1);
}

#[test]
fn the_week_that_was_meant_last_time_is_not_planned_again() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let weeks = |new: u32| {
        let sheets =
            [new, new - 1].map(|week| (format!("Week {week}"), format!("Job,Mix,Bake\nA{week},1,2\nB{week},3,4")));
        upload(&site, HERS, workbook(&sheets.each_ref().map(|(name, lines)| (name.as_str(), lines.as_str()))))
    };
    let plan = weeks(9);
    answer(&plan, role("Week 8", None, "ignore", ""));
    assert!(fact(&answer(&plan, role("Week 9", None, "orders", "")), "jobs").starts_with("A9"));
    assert!(fact(&weeks(9).ask("/workbook"), "jobs").starts_with("A9"));
    assert!(weeks(10).ask("/workbook")["reading"].is_null());
}

#[test]
fn a_remembered_unit_yields_to_the_files_own() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let file = |setting| workbook(&[("Orders", "Job,Mix,Bake\nA,1,2\nB,3,4"), ("Settings", setting)]);
    let plan = upload(&site, HERS, file("Setting,Value\nSeed,1"));
    answer(&plan, json!({"answers": {"unit": "min"}}));
    answer(&plan, role("Orders", Some("Bake"), "machine", "min"));
    let range = |shown: Value| shown["sheets"][0]["columns"][1]["values"].clone();
    assert_eq!(range(answer(&plan, role("Orders", Some("Mix"), "machine", "min"))), "from 1 min to 3 min");
    assert_eq!(range(upload(&site, HERS, file("Setting,Value\nUnit,h")).ask("/workbook")), "from 1 h to 3 h");
}

#[test]
fn a_table_with_its_answers_becomes_a_workbook_that_raises_no_question() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = upload(&site, HERS, DELIVERIES);
    let shown = answer(&plan, role("", Some("Toimitus"), "due", ""));
    let answered = upload(&site, "his", site.get(&format!("/api/plans/{}/answered", plan.id)).body).ask("/workbook");
    assert_eq!(answered["reading"]["facts"], shown["reading"]["facts"]);
}

#[test]
fn an_error_shows_its_cell_under_the_header_and_names_no_flag() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let rows: String = (1..=9).map(|job| format!("J{job},4,{}\n", if job == 6 { "12 min?" } else { "5" })).collect();
    let shown = upload(&site, HERS, format!("Job,Mix,Bake\n{rows}")).ask("/workbook");
    let problem = &shown["problem"];
    assert_eq!(problem["place"], "Line 7, cell C7 (column \"Bake\")");
    let excerpt = &problem["excerpt"];
    assert_eq!(
        (&excerpt["rows"][0], &excerpt["rows"][3]),
        (&json!([1, ["Job", "Mix", "Bake"]]), &json!([7, ["J6", "4", "12 min?"]]))
    );
    assert_eq!(excerpt["cell"], json!([3, 2]));
    assert!(!problem.to_string().contains("--"), "{problem}");
    assert_eq!(shown["sheets"][0]["columns"][2]["heading"], "Bake", "its columns can still be chosen for");
}

#[test]
fn due_dates_count_from_the_planners_clock_and_in_her_zone() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let table = b"Job,Mix (min),Bake (min),Due\nA,7,2,2027-03-01T05:09:00Z\nB,2,6,2027-03-01 08:00\n";
    let plan = site.upload("name=a.csv&now=2027-03-01+06:00&zone=Europe/Berlin", table);
    let reading = &plan.ask("/workbook")["reading"];
    assert_eq!((&reading["start"], &reading["timeZone"]), (&json!("2027-03-01 06:00:00"), &json!("Europe/Berlin")));
    assert_eq!(plan.planned(), [1, 2]);
    assert_eq!(plan.file("result.json").json()["front"][0]["values"][0], 0.0, "A is due at 06:09 in Berlin");

    plan.answer(&json!({"answers": {"goal": "steady"}})).json();
    assert_eq!(plan.ask("")["isOutdated"], true);
    assert_eq!(plan.planned(), [2, 1]);
}
