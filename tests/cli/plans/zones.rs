//! The plant's time zone, from the computer to the result and back.

use super::{Desk, assert_says};
use crate::support::stdout;

/// Seven and a half hours of work, in the night in which Berlin's clocks go from 02:00 to 03:00.
const NIGHT: &str = "Order,Cut (h),Sew (h),Due\nA,4,3.5,2027-03-28 06:00\n";
const SOLVE: &str =
    "solve night.csv --start 2027-03-27T22:00 --evaluations 10 --output result.json --schedule plan.csv";

#[test]
fn the_computers_zone_is_the_plants_and_a_result_keeps_it() {
    let desk = Desk::new();
    desk.put("night.csv", NIGHT);
    stdout(desk.mombo(SOLVE).env("TZ", "Europe/Berlin"));
    let result = desk.json("result.json");
    assert_eq!((result["time_zone"].as_str(), result["jobs"][0]["due"].as_f64()), (Some("Europe/Berlin"), Some(7.0)));
    assert_says(&desk.text("plan.csv"), &["2027-03-28 03:00:00,2027-03-28 06:30:00"]);

    stdout(desk.mombo("report night.csv result.json --schedule again.csv").env("TZ", "Asia/Tokyo"));
    assert_eq!(desk.text("again.csv"), desk.text("plan.csv"));
}

#[test]
fn the_flag_comes_before_the_computers_zone() {
    let desk = Desk::new();
    desk.put("night.csv", NIGHT);
    stdout(desk.mombo(&format!("{SOLVE} --time-zone UTC")).env("TZ", "Europe/Berlin"));
    assert_says(&desk.text("plan.csv"), &["2027-03-28 02:00:00,2027-03-28 05:30:00"]);
}
