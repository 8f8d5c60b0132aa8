//! Dates to promise, delays and overtime, from a sheet to the words, the result and the report.

use serde_json::{Value, json};

use super::{Desk, assert_says, list, number};

/// A and B have days to spare, and C has none.
fn orders(own_date: &str) -> String {
    format!("Order,Cut (min),Due (min)\nA,10,90\nB,10,90\nC,4,4\nNew,5,{own_date}\n")
}

#[test]
fn a_quote_ignores_the_orders_own_date_and_opens_again() {
    let desk = Desk::new();
    let solved = |own_date: &str| {
        desk.put("orders.csv", orders(own_date));
        desk.ask("solve orders.csv --evaluations 200 --quote New --output result.json")
    };
    let (undated, dated) = (solved(""), solved("1"));
    for key in ["front", "jobs", "quotes"] {
        assert_eq!(undated[key], dated[key], "{key}");
    }
    let dates = |result: &Value| Vec::from_iter(list(&result["quotes"]).iter().map(|quote| number(&quote["p95"])));
    assert_eq!((dates(&dated), &dated["quotes"][1]["at_risk"][0]["name"]), (vec![9.0, 5.0], &json!("C")));
    assert_eq!(desk.ask("report orders.csv result.json")["quotes"], dated["quotes"]);
    assert_eq!(dates(&desk.ask("report orders.csv result.json --quote C")), [4.0]);

    let said = desk.run("report orders.csv result.json --start 06:00");
    for sentence in ["Promise New for 06:09: that is the earliest", "for 06:05, but that puts C (5 min later) at risk"]
    {
        assert_says(&said, &[sentence]);
        assert_says(&desk.text("result.html"), &[sentence]);
    }
}

#[test]
fn an_order_is_on_time_at_a_price_or_cannot_be() {
    let desk = Desk::new();
    let said = |own_date: &str| {
        desk.put("orders.csv", orders(own_date));
        desk.run("evaluate orders.csv --order C,A,B,New --expedite New")
    };
    let why = "New takes 29 min from the start: 24 min waiting for Cut and 5 min of its own work.";
    assert_says(&said("6"), &[why, "Another sequence has New on time, but that puts C (5 min later) at risk"]);
    assert_says(&said("3"), &["No sequence was found that has New on time. At best it can be promised within 5 min"]);
}

#[test]
fn a_late_order_has_its_delays_and_the_overtime_that_saves_its_night() {
    let desk = Desk::new();
    let line = json!({
        "format": 2, "unit": "h", "job_names": ["A"], "sublots": [1], "scenarios": [[[9.5]]], "due": [10],
        "line": [{"repeating": {"every": 24, "stops": [[8, 24]]}}], "goal": "on-time",
    });
    desk.put("day.json", line);
    let result = desk.ask("solve day.json --evaluations 10");
    assert_eq!(result["jobs"][0]["delays"], json!([{"cause": "closed", "time": 16.0}, {"cause": "work", "time": 9.5}]));
    let best = &result["overtime"][0];
    assert_eq!([&best["from"], &best["to"], &best["gain"]["value"]].map(number), [8.0, 10.0, 15.5]);
    let said = desk.run("solve day.json --evaluations 10 --start 2027-03-01T06:00");
    assert_says(&said, &["2 h of overtime from Mon 1 Mar 14:00 to 16:00 would cut the total lateness by 15 h 30 min"]);
}
