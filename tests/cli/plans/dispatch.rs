//! A general line's answer: on the terminal, in the timetable and in the dispatch list.

use std::fs;

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::json;

use super::{Desk, assert_says};
use crate::support::{refusal, stdout};

/// The pages of a sheet of dispatch lists, each as its rows with ` | ` between their cells.
pub(super) fn pages(desk: &Desk, sheet: &str) -> Vec<Vec<String>> {
    let mut workbook: Xlsx<_> = open_workbook(desk.path("plan.xlsx")).unwrap();
    assert!(workbook.worksheet_formula(sheet).unwrap().is_empty());
    let sheet = workbook.worksheet_range(sheet).unwrap();
    assert!(sheet.cells().all(|(.., cell)| matches!(cell, Data::String(_) | Data::Empty)));
    let text = |row: &[Data]| row.iter().map(Data::to_string).filter(|cell| !cell.is_empty()).collect::<Vec<_>>();
    let rows: Vec<_> = sheet.rows().map(|row| text(row).join(" | ")).collect();
    rows.split(String::is_empty).map(<[String]>::to_vec).collect()
}

#[test]
fn the_timetable_shows_every_rule_as_worked_out_by_hand() {
    let desk = Desk::new();
    desk.put_line("line.json");
    desk.run("evaluate line.json --sequence 1,2,3 --schedule plan.csv");
    let expected = "\
        position,job,sublot,machine,start,finish,leave,basis,place,changeover_start,changeover_end,stopped,in_buffer,due,late_by
        1,A,1,Spray,9,13,13,_,1,0,9,0,0,20,9
        1,A,1,Oven,13,19,19,_,1,,,0,0,20,9
        1,A,2,Spray,13,18,18,_,1,,,0,0,20,9
        1,A,2,Oven,18,29,29,_,2,,,5,0,20,9
        2,B,1,Spray,18,21,21,_,1,,,0,0,,
        2,B,1,Oven,25,27,29,_,1,,,0,0,,
        3,C,1,Spray,28,33,33,_,1,21,28,0,0,30,7
        3,C,1,Oven,33,37,37,_,2,,,0,0,30,7";
    let written = desk.text("plan.csv").replace("fixed times in min", "_");
    assert_eq!(written.lines().collect::<Vec<_>>(), expected.lines().map(str::trim).collect::<Vec<_>>());

    // With one place in the oven, the second sublot is done at 18 and waits until the first leaves at 19.
    desk.put("line.json", desk.text("line.json").replace("\"capacity\":2", "\"capacity\":1"));
    desk.run("evaluate line.json --sequence 1,2,3 --schedule plan.csv");
    assert_says(&desk.text("plan.csv"), &["1,A,2,Spray,13,18,18,fixed times in min,,,0,1,20,10"]);
}

#[test]
fn the_terminal_follows_the_goal_and_gives_each_order_and_the_best_rule() {
    let desk = Desk::new();
    desk.put_line("line.json");
    let table = desk.run("evaluate line.json --sequence 1,2,3");
    let words = table.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_says(&words, &["total lateness time to finish", "A 29 min 20 min no late B 29 min C 37 min 30 min no late"]);
    let sentences = ["This sequence has a total lateness of 30 min.", "It takes 37 min.", "are late. Late: A and C."];
    assert_says(&table, &sentences);
    // A, C, B completes A at 29 and C at 34: 9 + 3 × 4 = 21.
    let rule = "Sorted by due date, the total lateness would be 21 min; this sequence's is 9 min (43%) more than that.";
    assert_says(&table, &[rule]);

    desk.run("generate --suite factory --jobs 8 --machines 3 --recipe-only --output factory.json");
    let table = desk.run("solve factory.json --evaluations 300 --goal p90:flowtime");
    assert_says(&table, &["a 90-in-100 total lead time of", "on average", "expected", "19 in 20", "on time", " ± "]);
}

#[test]
fn the_dispatch_list_has_a_page_for_each_machine_and_shift() {
    let desk = Desk::new();
    let calendar = json!({"every": 1440, "stops": [[240, 270], [960, 1440]]});
    let line = json!({
        "format": 2, "name": "paint", "unit": "min", "job_names": ["007", "=B", "C"], "machine_names": ["Spray", "Oven"],
        "sublots": [1, 1, 1], "scenarios": [[[200, 60], [300, 60], [500, 0]]],
        "families": [1, 2, 2], "family_names": ["Red", "Blue"], "due": [400, 500, null],
        "line": [{"changeovers": [[0, 20], [20, 0]], "repeating": calendar}, {"repeating": calendar}],
        "labels": {"columns": [["Part", ["Door", "=1+1", "Lid"]]], "shift_starts": [[null, 0], [null, 480], [null, 1440], [null, 1920]]},
    });
    desk.put("paint.json", line);
    desk.run("evaluate paint.json --sequence 1,2,3 --start 2027-03-01T06:00 --schedule plan.xlsx");
    let pages = pages(&desk, "Dispatch");
    let titles: Vec<_> = pages.iter().map(|page| &page[0][..]).collect();
    let expected = [
        "Spray: Mon 1 Mar 06:00 to 14:00",
        "Spray: Mon 1 Mar 14:00 to 22:00",
        "Spray: Tue 2 Mar 06:00 to 14:00",
        "Oven: Mon 1 Mar 06:00 to 14:00",
        "Oven: Mon 1 Mar 14:00 to 22:00",
    ];
    assert_eq!(titles, expected);
    let first = [
        "Dispatch list for paint. Stops: 10:00 to 10:30.",
        "Turn | Order | Part | Family | Sublots | Changeover before | Start | End | Due | Watch | Done",
        "1 | 007 | Door | Red | 1 | 06:00 | 09:20 | Mon 1 Mar 12:40 | ☐",
        "2 | =B | =1+1 | Blue | 1 | 20 min at 09:20, from Red | 09:40 | 15:10 | Mon 1 Mar 14:20 | LATE | ☐",
    ];
    assert_eq!(pages[0][1..], first);
    assert_eq!(pages[2][3..], ["3 | C | Lid | Blue | 1 | Mon 1 Mar 15:10 | 07:30 | ☐"]);
}

#[test]
fn a_stop_or_a_release_past_the_calendar_is_refused_before_the_search() {
    let desk = Desk::new();
    for rules in [json!({"release": [1e10]}), json!({"line": [{"stops": [[1, 1e10]]}]})] {
        let mut line = json!({"format": 2, "unit": "min", "sublots": [1], "scenarios": [[[5]]]});
        line.as_object_mut().unwrap().extend(rules.as_object().unwrap().clone());
        desk.put("far.json", line);
        let said = refusal(&mut desk.mombo("solve far.json --start 2027-03-01T06:00 --schedule plan.csv"));
        assert_says(&said, &["past the year 9999"]);
        assert!(!fs::exists(desk.path("plan.csv")).unwrap());
    }
}

#[test]
fn planning_again_says_what_moved_and_what_that_gains() {
    let desk = Desk::new();
    desk.put("morning.csv", "job,Cut (min),Pack (min)\nA,1,10\nB,10,1\nC,0,1\n");
    desk.run("solve morning.csv --evaluations 100 --output morning.json");
    desk.put("noon.csv", "job,Cut (min),Pack (min)\nA,10,1\nB,1,10\n");
    let table = stdout(&mut desk.mombo("solve noon.csv --evaluations 100 --from morning.json --report report.html"));
    let phrases = ["1 job moves: ", "is then 9 min (43%) less than if nothing moved.", "No longer in it: C."];
    assert_says(&table, &phrases);
    assert_says(&desk.text("report.html"), &phrases);
}

#[test]
fn the_list_marks_what_is_new_or_moved_and_none_of_its_times_has_seconds() {
    let desk = Desk::new();
    desk.put("morning.csv", "job,Cut (min),Pack (min)\nA,1,10\nB,10,1\n");
    desk.run("solve morning.csv --evaluations 100 --output morning.json");
    desk.put("noon.csv", "job,Cut (min),Pack (min)\nA,10,1\nB,1.25,10\nC,0.5,0.25\n");
    let table = desk.run("solve noon.csv --evaluations 100 --from morning.json --start 06:00 --schedule plan.xlsx");
    let moved = table.split_once("1 job moves: ").expect(&table).1.split(' ').next().unwrap();
    let cut = &pages(&desk, "Dispatch")[0];
    assert_eq!(cut[2], "Turn | Job | Change | Sublots | Start | End | Done");
    assert_says(&cut.join("\n"), &[&format!("| {moved} | Moved |"), "| C | New |"]);
    assert!(cut.iter().flat_map(|row| row.split(' ')).all(|word| word.matches(':').count() < 2), "{cut:?}");
    assert_eq!(cut.join("\n").matches("Moved").count(), 1);
}

#[test]
fn the_list_has_what_is_left_of_an_order_that_is_under_way() {
    let desk = Desk::new();
    desk.put("orders.csv", "Order,Qty,Batch size,Done,Cut (min),Pack (min)\nA,300,50,100,4,5\nB,100,50,,4,5\n");
    desk.run("evaluate orders.csv --order A,B --schedule plan.xlsx");
    assert_says(&pages(&desk, "Dispatch")[0][3], &["| A | 200 left of 300 |"]);
}
