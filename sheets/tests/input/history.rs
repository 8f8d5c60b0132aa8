//! Logs of measured times.

use mombo_formats::NamedFile;
use mombo_notation::Unit;

use super::*;

fn logged(table: &str, log: &str, unit: Option<Unit>) -> Result<Reading, String> {
    attempt(table, &with(|options| (options.history, options.unit) = (Some(NamedFile::new("log", log)), unit)))
}

#[test]
fn only_measured_times_are_drawn_and_the_rest_stay() {
    let log = format!("date,job,machine,duration\n{}2026-03-04,rye,MIX,6\n", "2026-03-04,Rye,Mix,4\n".repeat(9));
    let reading = logged(CLEAN, &log, None).unwrap();
    let sample =
        reading.instance.clone().with_draw(mombo_model::Draw::Job).unwrap().with_scenarios(2000).unwrap().searched();
    let scenarios: Vec<Vec<f64>> = (0..2000).map(|scenario| sample.scenario(scenario).collect()).collect();
    assert!(scenarios.iter().all(|times| [4.0, 6.0].contains(&times[0]) && times[1..] == CLEAN_TIMES[1..]));
    // One in ten: 200, with a deviation of 13.
    assert!((140..260).contains(&scenarios.iter().filter(|times| times[0] == 6.0).count()));
    assert_says(
        &described(&reading),
        &["10 measured times for 1 of 9", "no history", "\"Rye\" on \"Bake\"", "column \"date\""],
    );
    assert!(!described(&reading).contains("thin"));
}

#[test]
fn thin_history_and_strange_names_are_pointed_out() {
    let reading =
        logged(CLEAN, "job;machine;time\nBun;Pack;1,5\nBun;Pack;2\nScone;Mix;3\nRye;Proof;9\n", None).unwrap();
    assert_says(
        &described(&reading),
        &["thin history", "\"Bun\" on \"Pack\" (2)", "2 rows of the log unused", "job \"Scone\"", "machine \"Proof\""],
    );
}

#[test]
fn the_log_is_converted_to_the_tables_unit() {
    let log = "job,machine,duration\nRye,Mix,0:04:30\nRye,Mix,90 s\n";
    assert_says(&logged(CLEAN, log, None).unwrap_err(), &["--unit"]);
    let expected = Law::Measured([1.5, 4.5].into());
    assert_eq!(laws(&logged(CLEAN, log, Some(Unit::Minute)).unwrap().instance)[0], expected);
    let in_minutes = format!("Times in minutes\n{CLEAN}");
    let log = "job,machine,time,duration,unit\nRye,Mix,08:15,270,s\nRye,Mix,09:40,1.5,min\n";
    assert_eq!(laws(&logged(&in_minutes, log, None).unwrap().instance)[0], expected);
}

#[test]
fn a_cell_may_be_empty_only_where_the_log_has_times() {
    let log = "job,machine,seconds\nRye,Mix,4\nRye,Mix,5\nBun,Mix,6\n";
    let instance = logged("job,sublots,Mix\nRye,2,\nBun,1,\n", log, None).unwrap().instance;
    assert_eq!(
        (laws(&instance), instance.unit()),
        (&[Law::Measured([4.0, 5.0].into()), Law::Measured([6.0].into())][..], Some("s"))
    );
    assert_eq!(laws(&logged(log, log, None).unwrap().instance), laws(&instance));
    assert_says(
        &logged("job,sublots,Mix\nRye,2,\nRoll,1,\n", log, None).unwrap_err(),
        &["\"Roll\" on \"Mix\" has no time"],
    );
}

#[test]
fn a_recipe_keeps_its_scenarios_and_decimals() {
    let json =
        r#"{"sublots": [1], "recipe": {"scenarios": 7, "decimals": 1, "times": [[{"fixed": 3}, {"fixed": 4}]]}}"#;
    let instance = logged(json, "job,machine,duration\n1,M1,2.04\n1,M1,2.26\n", None).unwrap().instance;
    assert_eq!(instance.scenarios(), 7);
    let sample = instance.searched();
    assert!((0..7).all(|scenario| [2.0, 2.3].contains(&sample.scenario(scenario).next().unwrap())));
}

#[test]
fn a_faulty_log_is_refused() {
    for (log, cause) in [
        ("job,machine,duration\nRye,Mix,4\nRye,Mix,-1\n", "line 3, cell C3"),
        ("job,machine,duration\nRye,Mix,3..5\n", "not a measured time"),
        ("job,machine,duration\nRye,Mix,4,5\n", "beyond the last heading"),
        ("job,machine,duration\nScone,Mix,4\n", "same names"),
        ("job,machine,duration\n", "no jobs"),
        (CLEAN, "not a log"),
    ] {
        assert_says(&logged(CLEAN, log, None).unwrap_err(), &[cause]);
    }
}
