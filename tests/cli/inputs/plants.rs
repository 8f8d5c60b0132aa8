//! A plant's workbook through the binary: its flags, its settings and its clock.

use super::*;
use crate::support::{json, refusal, shared};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)
}

#[test]
fn the_example_at_half_past_ten_is_what_is_left_of_the_morning() {
    let [morning, later] = ["plant.xlsx", "plant-1030.xlsx"].map(|name| saved(&example(name), &["--scenarios", "1"]));
    let due = |plant: &Value, job: &str| {
        let place = plant["job_names"].as_array().unwrap().iter().position(|name| name == job)?;
        plant["due"][place].as_f64()
    };
    assert_eq!((due(&morning, "B-222"), due(&later, "B-222")), (Some(2220.0), Some(2220.0 - 270.0)));
    assert_eq!((due(&morning, "B-203"), due(&later, "B-203")), (Some(360.0), None));
    assert_eq!(
        (&later["line"][1]["stops"][0], later["first"].as_array().unwrap().len()),
        (&serde_json::json!([0, 45]), 1)
    );
}

#[test]
fn the_paint_works_has_a_choice_of_machines_and_a_crew_of_any_size() {
    let paint = saved(&example("paint.xlsx"), &["--scenarios", "1", "--crew", "2"]);
    assert_eq!((&paint["format"], &paint["crew"], &paint["after"][8]), (&3.into(), &2.into(), &serde_json::json!([4])));
    let said = stdout(&mut check(&example("paint.xlsx"), &[]));
    assert_says(&said, &["Filling: Pail filler or Can filler or Tin filler", "\"Wash crew\" makes 1 changeover"]);
}

#[test]
fn a_report_takes_the_answer_about_buffers_from_its_result() {
    let directory = tempfile::tempdir().unwrap();
    let routing = "job,step,machine,time\na,1,P,6\na,1,Q,6\na,2,Pack,1\nb,1,P,6\nb,1,Q,6\nb,2,Pack,1\n";
    let (table, result) = (write(directory.path(), "jobs.csv", routing), directory.path().join("result.json"));
    assert_says(&refusal(&mut check(&table, &[])), &["--buffers unlimited"]);
    stdout(mombo().arg("solve").arg(&table).args(["--buffers", "0", "--evaluations", "20", "--output"]).arg(&result));
    assert_eq!(json(mombo().arg("report").arg(&table).arg(&result).arg("--json"))["front"][0]["mean"], 8.0);
}

#[test]
fn a_table_with_the_files_of_a_line_is_a_plant() {
    let directory = tempfile::tempdir().unwrap();
    let file = |name, content| write(directory.path(), name, content);
    let jobs = file("jobs.csv", "job,Mix (h),Due\na,5,Mon 9:00\nb,4,2027-03-02\n");
    let shifts = file("shifts.csv", "Days,From,To\nMon-Fri,6:00,14:00\n");
    let evaluate = |flags: &[&str]| {
        let mut command = mombo();
        command.arg("evaluate").arg(&jobs).arg("--shifts").arg(&shifts).args(["--order", "a,b", "--json"]).args(flags);
        command
    };
    // The first job is two hours late, and the second ends on Tuesday at seven.
    assert_eq!(json(&mut evaluate(&["--start", "1 Mar 2027 6:00 AM"]))["values"], serde_json::json!([2.0, 25.0]));
    assert_says(&refusal(&mut evaluate(&[])), &["shifts.csv, line 2", "--start"]);
    assert_says(&stdout(check(&jobs, &[]).arg("--shifts").arg(&shifts)), &["counts from now", "works 40 h a week"]);
}

#[test]
fn a_report_reads_a_tables_due_dates_if_its_result_did() {
    let directory = tempfile::tempdir().unwrap();
    let (table, result) =
        (write(directory.path(), "jobs.csv", "job,Mix,Due\na,5,9\nb,4,4\n"), directory.path().join("result.json"));
    stdout(
        mombo().arg("solve").arg(&table).args(["--goal", "on-time", "--evaluations", "20", "--output"]).arg(&result),
    );
    assert_eq!(
        json(mombo().arg("report").arg(&table).arg(&result).arg("--json"))["front"][0]["sequence"],
        serde_json::json!([2, 1])
    );
}

#[test]
fn a_coating_plants_own_headings_are_understood() {
    let Some(plant) = shared("data/plants/powder-coating.xlsx") else { return };
    let plant = saved(&plant, &["--start", "2027-03-01 06:00", "--scenarios", "1"]);
    let sublots: u64 = plant["sublots"].as_array().unwrap().iter().filter_map(Value::as_u64).sum();
    assert_eq!((sublots, &plant["due"][0], &plant["line"][4]["capacity"]), (287, &960.into(), &2.into()));
    assert!(plant["line"][3]["changeovers"].is_array() && plant["line"][2]["changeovers"].is_null());
}
