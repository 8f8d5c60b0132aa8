//! The answer for a shop with a choice of machines: on the terminal, in the schedule files and in the report.

use serde_json::{Value, json};

use super::dispatch::pages;
use super::report::{browse, column, text, texts};
use super::{Desk, assert_says, list};

/// A shop with every rule. Its plan was worked out by hand, in minutes from 06:00:
///
/// ```text
/// Setters  Laser 0-4, Saw 4-9
/// Saw      A 9-12, C 56-58, once B is complete
/// Laser    B 4-6, and blocked until the oven takes it at 50
/// Brakes   A 12-22 on the first, C 58-64 on the second
/// Oven     A 22-42, which runs on into the stop from 30 to 50; B 50-56
/// ```
fn shop() -> Value {
    json!({
        "format": 3, "name": "metal", "unit": "min", "job_names": ["A", "B", "C"], "sublots": [1, 1, 1],
        "machine_names": ["Saw", "Laser", "Brakes", "Oven"], "families": [1, 2, 1], "family_names": ["Red", "Blue"],
        "after": [[], [], [2]], "crew": 1, "due": [45, 50, 100], "goal": ["mean:tardiness", "mean:makespan"],
        "line": [
            {"stage": 1, "buffer": "unlimited", "changeovers": [[0, 5], [5, 0]], "set_for": 2, "crew": true},
            {"stage": 1, "buffer": 0, "changeovers": [[0, 4], [4, 0]], "set_for": 1, "crew": true},
            {"stage": 2, "count": 2, "buffer": "unlimited"},
            {"stage": 3, "runs_on": true, "stops": [[30, 50]]},
        ],
        "scenarios": [[[3, 4, 10, 20], [null, 2, null, 6], [2, 2, 6, null]]],
        "labels": {"start": "2027-03-01 06:00:00", "stages": ["Cutting", "Bending", "Curing"], "crew": "Setters"},
    })
}

/// Evaluates that plan with these `flags`, and gives the terminal's text with single spaces.
fn evaluate(desk: &Desk, flags: &str) -> String {
    desk.put("shop.json", shop());
    desk.put("lists.json", json!({"lists": [[1, 3], [2], [1, 3], [1, 2]], "crew_list": [[2, 2], [1, 1]]}));
    squeezed(&desk.run(&format!("evaluate shop.json --lists lists.json {flags}")))
}

fn squeezed(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn the_terminal_gives_each_list_with_its_times_and_no_sequence() {
    let table = evaluate(&Desk::new(), "");
    let lists = "\
        machine order from to start end
        Saw A - Brakes 06:09 06:12
        C after B Brakes 06:56 06:58
        Laser B - Oven 06:04 06:50
        Brakes (2 machines) A Saw Oven 06:12 06:22
        C Saw finished 06:58 07:04
        Oven A Brakes finished 06:22 06:42
        B Laser finished 06:50 06:56
        In a pool, the next order goes to whichever machine is free first.
        Setters, changeovers in turn:
        machine order from family to family start end
        Laser B Red Blue 06:00 06:04
        Saw A Blue Red 06:04 06:09";
    assert_says(&table, &["This plan has a total lateness of 6 min", &squeezed(lists)]);
    assert!(!table.contains("sequence"), "{table}");
}

#[test]
fn the_terminal_is_brief_at_500_orders() {
    let desk = Desk::new();
    desk.run("generate --suite lines --jobs 500 --machines 4 --scenarios 2 --output large.json");
    let table = desk.run("solve large.json --evaluations 10");
    let lists: Vec<_> = table.split_once("in turn:\n").unwrap().1.lines().take_while(|line| !line.is_empty()).collect();
    assert!(table.lines().count() < 70 && lists.iter().all(|line| line.len() < 110), "{table}");
    assert_eq!(lists.iter().filter(|line| line.contains(" orders ")).count(), 12);
}

#[test]
fn the_csv_runs_machine_by_machine_and_holds_the_crews_list() {
    let desk = Desk::new();
    evaluate(&desk, "--schedule plan.csv");
    let headings =
        "machine turn job stage from_machine to_machine start leave place stopped crew_turn from_family to_family";
    let text = desk.text("plan.csv");
    let rows =
        csv::Reader::from_reader(text.as_bytes()).into_deserialize::<std::collections::HashMap<String, String>>();
    let rows =
        rows.map(Result::unwrap).map(|row| headings.split(' ').map(|key| &row[key][..]).collect::<Vec<_>>().join(","));
    let expected = [
        "Saw,1,A,Cutting,,Brakes,9,12,1,0,2,Blue,Red",
        "Saw,2,C,Cutting,,Brakes,56,58,1,0,,,",
        "Laser,1,B,Cutting,,Oven,4,50,1,0,1,Red,Blue",
        "Brakes,1,A,Bending,Saw,Oven,12,22,1,0,,,",
        "Brakes,2,C,Bending,Saw,,58,64,2,0,,,",
        "Oven,1,A,Curing,Brakes,,22,42,1,0,,,",
        "Oven,2,B,Curing,Laser,,50,56,1,0,,,",
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
}

#[test]
fn the_workbook_has_a_page_for_each_machine_and_pool_and_for_the_crew() {
    let desk = Desk::new();
    evaluate(&desk, "--schedule plan.xlsx");
    let machines = pages(&desk, "Dispatch");
    let titles: Vec<_> = machines.iter().map(|page| page[0].split_once(':').unwrap().0).collect();
    assert_eq!(titles, ["Saw", "Laser", "Brakes (2 machines)", "Oven"]);
    let saw = [
        "Turn | Order | Family | Sublots | From | Changeover before | Start | End | To | Due | Watch | Done",
        "1 | A | Red | 1 | - | 5 min at 06:04, from Blue | 06:09 | 06:12 | Brakes | Mon 1 Mar 06:45 | ☐",
        "2 | C | Red | 1 | after B | 06:56 | 06:58 | Brakes | Mon 1 Mar 07:40 | ☐",
    ];
    assert_eq!(machines[0][2..], saw);
    assert_says(&machines[2][1], &["The next order goes to whichever machine is free first."]);
    let crew = [
        "Setters: Mon 1 Mar 06:00 to 07:04",
        "Dispatch list for metal.",
        "Turn | Machine | Order | From family | To family | Takes | Start | End | Done",
        "1 | Laser | B | Red | Blue | 4 min | 06:00 | 06:04 | ☐",
        "2 | Saw | A | Blue | Red | 5 min | 06:04 | 06:09 | ☐",
    ];
    assert_eq!(pages(&desk, "Crew"), [crew]);
}

#[test]
fn the_report_names_the_rules_and_who_waits_for_whom() {
    let desk = Desk::new();
    evaluate(&desk, "--report report.html");
    // The oven is open for 44 of the 64 minutes, and runs on for 12 more. It works 26 of those.
    let phrases = [
        "Oven is the busiest, working 46%",
        "Laser is blocked the most, for 69% of its available time (44 min): it holds finished work that Oven cannot",
        "The crew is busy 14% of its available time, and Saw waits the longest for its turn (4 min).",
        "a choice between machines",
        "pools of like machines, work that runs on through a stop, work that must wait for other work and the crew",
        "Each machine keeps to its list",
    ];
    assert_says(&desk.text("report.html"), &phrases);
}

#[test]
fn the_chart_has_a_lane_for_each_member_and_shows_an_orders_way_and_paper_has_every_list() {
    let desk = Desk::new();
    evaluate(&desk, "--report report.html");
    let Some(seen) = browse(&desk) else { return };
    assert_eq!(texts(&seen["stages"]), ["Cutting", "Bending", "Curing"]);
    assert_eq!(texts(&seen["lanes"]), ["Due", "Saw", "Laser", "Brakes #1", "Brakes #2", "Oven", "Setters"]);
    assert!(texts(&seen["opened"]["drawn"]).contains(&"running-on"));
    assert_eq!(seen["way"], "C: Saw → Brakes #2, from 06:56 to 07:04. It waits for B, done at 06:56.");
    assert!(["veil", "marked joins", "marked awaited"].iter().all(|style| texts(&seen["way_drawn"]).contains(style)));
    assert_eq!(seen["no_way"], "");
    assert_eq!(seen["keyed_way"], "A: Saw → Brakes #1 → Oven, from 06:09 to 06:42.");
    assert_eq!(seen["clicked_way"], seen["keyed_way"]);

    let lists = &seen["printed"]["lists"];
    assert_eq!(lists["Saw"], seen["opened_list"]);
    assert_eq!([column(&lists["Saw"], "From"), column(&lists["Saw"], "Starts")], [["", "after B"], ["06:09", "06:56"]]);
    assert_eq!(column(&lists["Oven"], "From"), ["Brakes", "Laser"]);
    assert_eq!(column(&lists["Brakes (2 machines)"], "To"), ["Oven", "finished"]);
    let crew = ["Machine", "Order", "From family", "To family", "Starts"].map(|key| column(&lists["Setters"], key));
    assert_eq!(crew, [["Laser", "Saw"], ["B", "A"], ["Red", "Blue"], ["Blue", "Red"], ["06:00", "06:04"]]);
    assert_says(text(&seen["printed"]["text"]), &["The next order goes to whichever machine is free first."]);
}

#[test]
fn a_shop_whose_jobs_overtake_prints_each_machines_own_list() {
    let desk = Desk::new();
    desk.run("generate --suite stages --jobs 40 --machines 4 --scenarios 8 --output shop.json");
    let result = desk.ask("solve shop.json --evaluations 500 --report report.html");
    let Some(seen) = browse(&desk) else { return };
    let shown = if result["keep_current"] == true { &result["current"] } else { super::recommended(&result) };
    for (name, jobs) in texts(&result["machine_names"]).into_iter().zip(list(&shown["lists"])) {
        let mut printed = seen["printed"]["lists"].as_object().unwrap().iter();
        let (_, rows) = printed.find(|(title, _)| title.split(' ').next() == Some(name)).unwrap();
        assert_eq!(column(rows, "Order"), list(jobs).iter().map(Value::to_string).collect::<Vec<_>>(), "{name}");
    }
}

/// Two presses, and a time on each for the jobs A, B and C.
fn presses(times: Value) -> Value {
    json!({
        "format": 3, "unit": "min", "job_names": ["A", "B", "C"], "machine_names": ["Left", "Right"],
        "sublots": [1, 1, 1], "line": [{"stage": 1}, {"stage": 1}], "scenarios": [times],
    })
}

#[test]
fn planning_again_says_which_jobs_change_machine() {
    let desk = Desk::new();
    desk.put("morning.json", presses(json!([[10, null], [10, 50], [null, 10]])));
    desk.run("solve morning.json --evaluations 100 --output earlier.json");
    desk.put("noon.json", presses(json!([[10, null], [null, 50], [null, 10]])));
    let table = desk.run("solve noon.json --evaluations 100 --from earlier.json --schedule plan.xlsx");
    assert_says(&table, &["1 job changes machine: B from Left to Right."]);
    assert_says(&pages(&desk, "Dispatch")[1].join("\n"), &["| B | Other machine |"]);
}

#[test]
fn what_would_help_names_a_second_crew_and_a_family_for_one_more_machine() {
    let desk = Desk::new();
    // The right press takes twice as long over C, and stands idle while the left one makes A and B.
    let mut shop = presses(json!([[30, null], [10, null], [1, 2]]));
    (shop["families"], shop["family_names"]) = (json!([1, 1, 2]), json!(["Red", "Blue"]));
    desk.put("shop.json", &shop);
    desk.run("solve shop.json --evaluations 100 --report report.html");
    let sentence =
        "Letting Right also run Red would cut the time to finish by 10 min (25%). That is if it takes 2 times";
    assert_says(&desk.text("report.html"), &[sentence, "as long as on Left"]);

    let mut shop = presses(json!([[10, null], [null, 10], [null, 0]]));
    (shop["crew"], shop["setups"]) = (json!(1), json!([[5, 0], [0, 5], [0, 0]]));
    shop["line"] = json!([{"stage": 1, "crew": true}, {"stage": 1, "crew": true}]);
    desk.put("shop.json", shop);
    desk.run("solve shop.json --evaluations 100 --report report.html");
    let sentence = "A second crew, so that two changeovers can be made at once, would cut the time to finish by 5 min";
    assert_says(&desk.text("report.html"), &[sentence]);
}
