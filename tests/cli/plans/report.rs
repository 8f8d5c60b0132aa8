//! The report, in a real browser.

use std::path::Path;

use serde_json::{Value, json};

use super::{Desk, HOSTILE, assert_says, list, names, number, recommended};
use crate::support::{json, program, python};

/// What `browser.py` saw of `report.html`, once the page is known to be sound.
pub(super) fn browse(desk: &Desk) -> Option<Value> {
    program("chromium")?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/plans/browser.py");
    let seen = json(python(&["playwright"])?.arg(script).arg(desk.path("report.html")));
    assert_eq!((list(&seen["errors"]), list(&seen["requests"])), (&[][..], &[][..]));
    assert_eq!(seen["phone_width"], 360, "the page scrolls sideways on a phone");
    assert!(number(&seen["printed_bytes"]) > 10_000.0);
    for faults in [&seen["cramped"], &seen["printed"]["cramped"], &seen["misplaced"]] {
        assert!(list(faults).is_empty(), "{faults}");
    }
    assert_eq!(list(&seen["printed"]["jobs"]).len(), list(&seen["opened"]["jobs"]).len());
    for jargon in ["priced", "island", "kernel", "recommended order", "NaN", "undefined"] {
        assert!(!text(&seen["text"]).contains(jargon), "{jargon}");
    }
    Some(seen)
}

#[track_caller]
pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

pub(super) fn texts(value: &Value) -> Vec<&str> {
    list(value).iter().map(text).collect()
}

/// One column of a table of jobs.
pub(super) fn column<'a>(table: &'a Value, heading: &str) -> Vec<&'a str> {
    list(table).iter().map(|row| text(&row[heading])).collect()
}

#[test]
fn picking_a_point_changes_the_whole_page_and_outlasts_a_reload() {
    let desk = Desk::new();
    let line = "solve bakery.xlsx --evaluations 20000 --start 20:00 --deadline 05:00 --report report.html";
    let table = desk.run(&format!("{line} --output result.json"));
    let (Some(seen), result) = (browse(&desk), desk.json("result.json")) else { return };
    let (opened, clicked, keyed) = (&seen["opened"], &seen["clicked"], &seen["keyed"]);

    assert_says(&table, &[text(&opened["headline"]), "Run the recommended sequence"]);
    assert_says(text(&clicked["headline"]), &["The current sequence takes"]);
    assert_eq!(column(&opened["jobs"], "Job"), names(&result, recommended(&result)));
    assert_eq!(column(&clicked["jobs"], "Job"), names(&result, &result["current"]));
    assert_eq!(column(&keyed["jobs"], "Job"), names(&result, &result["front"][0]));
    for part in ["gantt", "under", "figures", "waits"] {
        assert_ne!(opened[part], clicked[part], "{part}");
    }
    assert_eq!((&seen["reloaded"], &seen["worded"]), (clicked, opened));
    assert!(texts(&seen["picker"]).iter().all(|entry| entry.contains(" h") && entry.contains("give or take")));
    assert!(column(&opened["jobs"], "Ends").last().unwrap().ends_with(" +1d"));
    assert_says(text(&seen["pointed"]), &["Mix"]);
    assert_says(text(&seen["text"]), &["How bakery.xlsx was read", "What would help most?", "One more"]);
    assert_says(text(&seen["printed"]["text"]), &["Left out of the planning, from bakery.xlsx", "Customer"]);
    assert!(list(&opened["cautions"]).is_empty());
    assert_says(texts(&clicked["cautions"])[0], &["This part is about sequence", "not the one that is picked"]);
}

#[test]
fn a_chosen_sequence_is_the_one_that_the_page_opens_on() {
    let desk = Desk::new();
    desk.run("solve bakery.xlsx --evaluations 3000 --output result.json");
    desk.run("report bakery.xlsx result.json --choose current --report report.html");
    let (Some(seen), result) = (browse(&desk), desk.json("result.json")) else { return };
    assert_says(text(&seen["opened"]["headline"]), &["The current sequence takes"]);
    assert_eq!(column(&seen["opened"]["jobs"], "Job"), names(&result, &result["current"]));
}

#[test]
fn the_page_agrees_with_the_timetable_and_finds_the_machine_that_blocks() {
    let desk = Desk::new();
    desk.put("line.csv", "job,sublots,Cut,Sew,Pack\nA,287,2,1,7\nB,1,3,5,1\nC,3,4,9,2\n");
    desk.run("evaluate line.csv --order B,A,C --report report.html --schedule plan.csv");
    let Some(seen) = browse(&desk) else { return };

    let plan = desk.text("plan.csv");
    let rows: Vec<Vec<_>> = plan.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let ends = ["B", "A", "C"].map(|job| rows.iter().rfind(|row| row[1] == job).unwrap()[6]);
    let shown: Vec<_> = column(&seen["opened"]["jobs"], "Ends").iter().map(|end| end.replace(',', "")).collect();
    assert_eq!(shown, ends);
    let wait = |row: &Vec<&str>| row[6].parse::<u32>().unwrap() - row[5].parse::<u32>().unwrap();
    let blocked: u32 = rows.iter().filter(|row| row[3] == "Sew").map(wait).sum();
    let sentence = format!("of the time ({blocked}): it holds finished work that Pack");
    let waits = text(&seen["opened"]["waits"]).replace(',', "");
    assert_says(&waits, &["Sew is blocked the most", &sentence, "Pack is the busiest"]);
    assert!(texts(&seen["opened"]["named"]).contains(&"A"), "the chart opens with no job on it");
}

#[test]
fn the_chart_is_read_and_moved_by_keys_by_dragging_and_from_the_list() {
    let desk = Desk::new();
    let machines = ["Reflow soldering oven of line one, zone A", "Reflow soldering oven of line one, zone B"];
    let times = [[20, 3600], [4000, 3600], [1800, 900]];
    let line = json!({"unit": "s", "job_names": ["3", "1", "2"], "machine_names": machines, "sublots": [1, 1, 1]});
    desk.put("line.json", line.to_string().replacen('{', &format!("{{\"scenarios\": {},", json!([times])), 1));
    desk.run("evaluate line.json --sequence 1,2,3 --report report.html");
    let Some(seen) = browse(&desk) else { return };

    assert_says(text(&seen["first_bar"]), &["3, sublot 1 of 1", "zone A: 0 s to 20 s"]);
    assert_says(text(&seen["bar_below"]), &["3, sublot 1 of 1", "zone B: 20 s to 1 h"]);
    // Zooming keeps the middle of the chart in the middle, and a drag moves along it.
    assert_eq!(number(&seen["slider"]["zoomed"]), 0.5);
    assert!(number(&seen["slider"]["dragged"]) > 0.54, "{}", seen["slider"]);
    assert_eq!(texts(&seen["found"]), ["2"]);
    assert!(text(&seen["reached"]).starts_with("2, on Reflow"));
    assert!(texts(&seen["axis"]).contains(&"1 h 30 min"), "{}", seen["axis"]);
    assert_eq!(column(&seen["opened"]["jobs"], "Turn"), ["1st", "2nd", "3rd"]);
    assert_eq!(texts(&seen["phone_machines"]), machines);
}

#[test]
fn a_general_line_leads_with_its_late_orders_and_draws_its_rules() {
    let desk = Desk::new();
    desk.put_line("line.json");
    desk.run("evaluate line.json --sequence 1,2,3 --start 2027-03-01T23:45 --report report.html");
    let Some(seen) = browse(&desk) else { return };
    let opened = &seen["opened"];

    assert_eq!(opened["headline"], "This sequence has a total lateness of 30 min.");
    assert_eq!(column(&opened["late"], "Order"), ["A", "C"]);
    assert_eq!(column(&opened["late"], "Due"), ["Tue 2 Mar 00:05", "Tue 2 Mar 00:15"]);
    assert_eq!(column(&opened["jobs"], "Ends"), ["Tue 2 Mar 00:14", "00:14", "00:22"]);
    for style in ["working late", "changing", "stopped", "blocked", "due risk-2"] {
        assert!(texts(&opened["drawn"]).contains(&style), "{style} is not in {}", opened["drawn"]);
    }
    assert_says(text(&seen["first_bar"]), &["23:54:00 to 23:58:00, after a changeover", "It is due Tue 2 Mar 00:05"]);
    assert_says(text(&seen["bar_below"]), &["Oven, place 1 of 2"]);
    let page = text(&seen["text"]);
    assert!(page.find("2 of 2 orders are late").unwrap() < page.find("It takes").unwrap());
    assert_says(page, &["takes into account shifts and other stops, changeovers", "told nothing of breakdowns,"]);
    assert!(!page.contains("no room between machines"));
}

#[test]
fn hostile_names_stay_text_in_the_page() {
    let desk = Desk::new();
    desk.put_hostile("hostile.json");
    let line = "solve hostile.json --evaluations 300 --report report.html --first";
    crate::support::stdout(desk.mombo(line).arg(HOSTILE[0]));
    let Some(seen) = browse(&desk) else { return };
    assert_eq!((&seen["scripts"], &seen["images"]), (&2.into(), &0.into()));
    let shown = column(&seen["opened"]["jobs"], "Job");
    assert!([HOSTILE[0], "=cmd()", "two\\nlines", "全麦面包"].iter().all(|name| shown.contains(name)), "{shown:?}");
}

#[test]
fn a_large_shop_makes_a_small_page_that_zooms_down_to_its_sublots() {
    let desk = Desk::new();
    desk.run("generate --suite plant --jobs 500 --machines 20 --scenarios 8 --output large.json");
    desk.run("solve large.json --algorithm mombo --set lambda=0 --evaluations 2000 --keep-all --report report.html");
    assert!(desk.text("report.html").len() < 5_000_000);
    let Some(seen) = browse(&desk) else { return };
    assert_eq!(list(&seen["opened"]["jobs"]).len(), 500);
    assert!(!list(&seen["opened"]["named"]).is_empty());
    assert_eq!(seen["grain_when_zoomed"], "sublots");
}

#[test]
fn sublots_past_the_budget_are_drawn_as_whole_jobs_and_the_page_says_so() {
    let desk = Desk::new();
    let rows: String = (1..=30).map(|job| format!("J{job},100000,{},2,{}\n", 1 + job * 7 % 5, 1 + job % 4)).collect();
    desk.put("bulk.csv", format!("job,sublots,Cut,Sew,Pack\n{rows}"));
    desk.run("solve bulk.csv --evaluations 100 --report report.html");
    let page = desk.text("report.html");
    assert!(page.len() < 200_000);
    assert_says(&page, &["the chart has whole jobs, and no single sublots", "is blocked the most"]);
}

#[test]
fn the_report_names_what_the_model_leaves_out() {
    let desk = Desk::new();
    desk.run("evaluate bakery.csv --sequence 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16 --report report.html");
    let phrases = ["independent", "nothing of shifts", "changeovers", "no room between", "every time at its mean"];
    assert_says(&desk.text("report.html"), &phrases);
}

#[test]
fn paper_has_the_whole_chart_and_long_names_keep_to_their_columns_on_any_screen() {
    let desk = Desk::new();
    let mut names: Vec<_> = (1..=80).map(|job| format!("J{job}")).collect();
    names[40] = "Replacement_housing_for_the_northern_pumping_station_revision_seventeen".into();
    let headings = ["Customer", "Product", "Drawing", "Remark"];
    let columns = headings.map(|heading| (heading, vec!["Northern Agricultural Machinery Works Ltd"; 80]));
    let scenarios: Vec<_> = (0..40).map(|scenario| vec![[270 + scenario, 280]; 80]).collect();
    let line = json!({
        "format": 2, "unit": "min", "job_names": names, "sublots": vec![1; 80], "scenarios": scenarios,
        "due": vec![9000; 80], "labels": {"columns": columns},
    });
    desk.put("long.json", line);
    let rows: Vec<_> = (1..=80).map(|job| job.to_string()).collect();
    desk.run(&format!(
        "evaluate long.json --sequence {} --start 2027-03-01T06:00 --report report.html",
        rows.join(",")
    ));
    let Some(seen) = browse(&desk) else { return };

    assert!(!texts(&seen["opened"]["named"]).contains(&"J80"), "the screen opens on a part of the chart");
    let printed = texts(&seen["printed"]["named"]);
    assert!(["J1", "J40", "J80"].iter().all(|name| printed.contains(name)), "{printed:?}");
    assert!(number(&seen["printed"]["strips"]) > 1.0);
    let on_a_phone = texts(&seen["phone_job"]);
    let wanted = ["Customer", "Remark", "Starts", "Ends", "Expected", "Due", "On time"];
    assert!(wanted.iter().all(|heading| on_a_phone.contains(heading)), "{on_a_phone:?}");
}

#[test]
fn an_order_that_is_drawn_ending_early_is_not_painted_late_and_long_times_keep_their_minutes() {
    let desk = Desk::new();
    // It is late in two scenarios of three, but its mean of 6,007 is in time.
    let scenarios = [[[6010]], [[6010]], [[6001]]];
    desk.put("one.json", json!({"format": 2, "unit": "min", "sublots": [1], "scenarios": scenarios, "due": [6008]}));
    desk.run("evaluate one.json --sequence 1 --report report.html");
    let Some(seen) = browse(&desk) else { return };
    let (drawn, jobs) = (texts(&seen["opened"]["drawn"]), &seen["opened"]["jobs"]);
    assert!(drawn.contains(&"working") && !drawn.contains(&"working late"), "{drawn:?}");
    assert_eq!([column(jobs, ""), column(jobs, "Ends")], [["late"], ["4 d 4 h 7 min"]]);
}

#[test]
fn the_example_plant_opens_with_its_answer_and_has_room_for_its_sensible_trades() {
    let desk = Desk::new();
    std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/plant.xlsx"), desk.path("plant.xlsx")).unwrap();
    let table = desk.run("solve plant.xlsx --evaluations 3000 --report report.html");
    let Some(seen) = browse(&desk) else { return };
    let lines: Vec<_> = text(&seen["text"]).lines().filter(|line| !line.is_empty()).collect();
    assert_eq!(lines[1], seen["opened"]["headline"]);
    assert!(texts(&seen["phone_job"]).contains(&"19 times in 20"));

    // `Against sequence 1, sequence 7 cuts ...` names the farthest sensible trade.
    let trade = table.lines().find(|line| line.starts_with("Against")).expect("the plant has a trade-off");
    let mut places = trade.split([' ', ',']).filter_map(|word| word.parse::<usize>().ok());
    let [from, to] = [(); 2].map(|()| number(&seen["points"][(places.next().unwrap() - 1).to_string()]));
    assert!((to - from).abs() > 40.0, "{from} and {to} pixels");
}
