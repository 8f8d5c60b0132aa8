//! `change` and `compare`: small changes to a workbook, and plan against actual.

use serde_json::json;

use super::{Desk, assert_says, list, number};

#[test]
fn a_changed_workbook_is_planned_with_its_changes_and_the_own_one_stays() {
    let desk = Desk::new();
    let orders = "Order,Status,Cut (min),Due (min)\nA,open,10,90\nB,open,20,90\nC,open,5,90\n";
    desk.put("orders.csv", orders);
    desk.run("change orders.csv --status B,done --due C,4 --output new.xlsx");
    let result = desk.ask("solve new.xlsx --evaluations 50");
    let names: Vec<_> = list(&result["jobs"]).iter().map(|job| &job["name"]).collect();
    assert_eq!(names, ["C", "A"]);
    assert_eq!(result["front"][0]["values"], json!([1.0, 15.0]));
    assert_eq!(desk.text("orders.csv"), orders);
}

#[test]
fn a_week_that_took_a_quarter_longer_is_planned_so_after_its_correction() {
    let desk = Desk::new();
    let rows = |cell: &dyn Fn(u32) -> String| String::from_iter((1..=8).map(|n| format!("O{n},40{}\n", cell(n))));
    desk.put("old.csv", format!("Order,Mix (min)\n{}", rows(&|_| String::new())));
    desk.put("new.csv", format!("Order,Mix (min),Actual end (min)\n{}Next,40,\n", rows(&|n| format!(",{}", 50 * n))));
    desk.run("solve old.csv --evaluations 50 --spread 0.05 --output old.json");
    let compared = desk.ask("compare new.csv old.json");
    assert_eq!(
        [&compared["held"], &compared["promises"], &compared["correction"]["factor"]["factor"]].map(number),
        [0.0, 8.0, 1.25]
    );

    assert_says(&desk.run("compare new.csv old.json --corrected next.xlsx"), &["O8"]);
    assert_eq!(number(&desk.ask("solve next.xlsx --evaluations 10")["front"][0]["mean"]), 50.0);
}
