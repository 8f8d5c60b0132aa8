//! A spread, a bad day and a factor for each order, from a workbook to JSON and to the summary.

use mombo_formats::write_json;
use mombo_model::{Draw, MeanStd};
use rust_xlsxwriter::Workbook;

use super::*;

/// One order of 100 sublots of 6 minutes, with these settings.
fn plant(settings: &str) -> Vec<u8> {
    let orders = "Order,Sublots,Cut (min),Due,Customer\nA,100,6,2027-03-01 16:30,Acme";
    let mut book = Workbook::new();
    for (name, rows) in [("Orders", orders), ("Settings", &format!("Start,2027-03-01 06:00\n{settings}"))] {
        let rows = rows.lines().map(|row| row.split(','));
        book.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn each_setting_gives_an_order_the_deviation_that_it_states_and_outlasts_json() {
    let range = 240.0 / 12f64.sqrt();
    for (settings, deviation) in [
        ("Spread,20%", range),
        ("Spread,20%\nSpread draw,sublot", range / 10.0),
        ("Bad day,10%", 60.0),
        ("Order variation,0.05", 30.0),
    ] {
        let read = instance(plant(&format!("{settings}\nScenarios,4000")));
        let ends = MeanStd::of(&read.searched().makespans(&read.row_order()));
        assert!((ends.mean - 600.0).abs() < 4.0 && (ends.std / deviation - 1.0).abs() < 0.05, "{settings}: {ends:?}");
        let mut json = Vec::new();
        write_json(&read, &mut json).unwrap();
        assert_eq!(instance(json), read, "{settings}");
    }
}

#[test]
fn a_flag_takes_a_setting_back_and_a_draw_for_each_sublot_leaves_the_spread_alone() {
    let options =
        with(|options| (options.shape.applied.bad_day, options.shape.applied.draw) = (Some(0.0), Some(Draw::Sublot)));
    let reading = reading(plant("Spread,20%\nBad day,10%"), &options);
    assert_eq!(reading.instance.hash(), instance(plant("Spread,20%\nDraw,job")).hash());
    assert_says(&described(&reading), &["--draw changes nothing", "--spread-draw"]);
}

#[test]
fn a_factor_is_refused_past_its_limit_and_on_listed_scenarios() {
    assert_refused(plant("Order variation,15"), &["order-variation", "write 0.1"]);
    let listed = r#"{"sublots": [1], "scenarios": [[[2]], [[3]]]}"#;
    assert_refused_with(
        listed,
        &with(|options| options.shape.applied.bad_day = Some(0.1)),
        &["--bad-day", "already lists"],
    );
}

#[test]
fn the_summary_gives_dates_by_the_clock_and_names_the_columns_that_are_carried() {
    let said = described(&reading(plant("Order variation,10%"), &Options::default()));
    assert_says(
        &said,
        &["1 due date: Mon 1 Mar 16:30", "carried   Sublots, Due, Customer", "orders that differ by 10 %"],
    );
}
