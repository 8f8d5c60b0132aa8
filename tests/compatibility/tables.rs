//! Results and a study of commit 374e4f9, for tables that it read in another way.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{json, mombo, refusal, stdout};
use crate::{assert_keeps, searched, stored};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/374e4f9/tables").join(name)
}

fn report(table: &Path, result: &str) -> Command {
    let mut command = mombo();
    command.current_dir(fixture("")).arg("report").arg(table).arg(result);
    command
}

/// The names of the jobs in the sequence that a result runs.
fn names(result: &Value) -> Vec<&str> {
    let recommended = &result["front"][result["recommended"].as_u64().unwrap() as usize];
    let point = if result["keep_current"] == true { &result["current"] } else { recommended };
    let name = |job: &Value| result["job_names"][job.as_u64().unwrap() as usize - 1].as_str().unwrap();
    point["sequence"].as_array().unwrap().iter().map(name).collect()
}

/// The same for the sequence that it shows.
fn shown(result: &Value) -> Vec<&str> {
    result["jobs"].as_array().unwrap().iter().map(|job| job["name"].as_str().unwrap()).collect()
}

#[test]
fn a_spread_that_was_drawn_for_each_sublot_keeps_its_figures() {
    let then = stored(&fixture("plant.json"));
    for flags in [&[][..], &["--spread", "0.2"]] {
        let now = json(report(&fixture("plant.csv"), "plant.json").args(["--line", "line.csv", "--json"]).args(flags));
        for key in ["instance_hash", "recipe", "front", "current", "jobs"] {
            assert_keeps(&now[key], &then[key], key);
        }
        assert_eq!((&now["recipe"]["spread_draw"], &now["reread"]), (&json!("sublot"), &Value::Null));
    }
}

#[test]
fn a_table_whose_quantities_now_count_opens_with_its_sequence_and_says_what_has_changed() {
    let then = stored(&fixture("quantities.json"));
    let now = json(report(&fixture("quantities.csv"), "quantities.json").arg("--json"));
    assert_eq!(shown(&now), names(&then).into_iter().filter(|&name| name != "Bagel").collect::<Vec<_>>());
    assert_eq!((&now["reread"]["figures_changed"], &now["reread"]["dropped"]), (&json!(true), &json!(["Bagel"])));
    // Mix alone has 3 × 6 + 5 × 7 + 4 minutes of work.
    assert!(then["front"][0]["mean"].as_f64().unwrap() < 40.0 && now["front"][0]["mean"].as_f64().unwrap() > 57.0);

    let desk = TempDir::new().unwrap();
    let page = desk.path().join("report.html");
    let said = stdout(report(&fixture("quantities.csv"), "quantities.json").arg("--report").arg(&page));
    for text in [said, fs::read_to_string(page).unwrap()] {
        let caution = text.split_once("The figures have changed").unwrap().1.lines().next().unwrap();
        assert!(["Qty", "Status", "No longer planned: Bagel"].iter().all(|cause| caution.contains(cause)), "{caution}");
    }
}

#[test]
fn a_table_whose_due_dates_now_count_keeps_its_goal_and_its_figures() {
    let (now, then) = (json(report(&fixture("due.csv"), "due.json").arg("--json")), stored(&fixture("due.json")));
    assert_eq!((searched(&now), shown(&now)), (searched(&then), names(&then)));
    assert_eq!(now["goal"], json!(["mean:makespan", "std:makespan"]));
    assert!(now["reread"]["figures_changed"] == false && now["jobs"][0]["due"].is_number());
}

#[test]
fn a_table_that_now_raises_questions_opens_and_takes_other_answers() {
    let open = |answers: &[&str]| {
        json(report(&fixture("trays.csv"), "trays.json").args(["--line", "crumbs.csv", "--json"]).args(answers))
    };
    let then = stored(&fixture("trays.json"));
    refusal(mombo().current_dir(fixture("")).args(["check", "trays.csv", "--line", "crumbs.csv"]));
    assert_eq!(shown(&open(&[])), names(&then));
    let answered = open(&["--column", "Trays=sublots"]);
    // Mix alone has 3 × 6 + 2 × 3 + 5 × 7 + 4 minutes of work.
    assert!(answered["reread"]["figures_changed"] == true && answered["front"][0]["mean"].as_f64().unwrap() > 63.0);
}

/// The names of the jobs in each list of the plan that a result shows.
fn shown_lists(result: &Value) -> Vec<Vec<&str>> {
    let place = result.get("chosen").unwrap_or(&result["recommended"]).as_u64().unwrap() as usize;
    let is_current = result["keep_current"] == true && result.get("chosen").is_none();
    let point = result["front"].get(place).filter(|_| !is_current).unwrap_or(&result["current"]);
    let name = |job: &Value| result["job_names"][job.as_u64().unwrap() as usize - 1].as_str().unwrap();
    point["lists"].as_array().unwrap().iter().map(|list| list.as_array().unwrap().iter().map(name).collect()).collect()
}

#[test]
fn a_table_whose_lines_now_count_opens_with_lists_that_keep_its_sequence() {
    let (now, then) = (json(report(&fixture("lines.csv"), "lines.json").arg("--json")), stored(&fixture("lines.json")));
    assert_eq!(now["machine_names"], json!(["North Mix", "South Mix", "North Bake", "South Bake"]));
    let lists = shown_lists(&now);
    for list in &lists {
        assert_eq!(*list, names(&then).into_iter().filter(|name| list.contains(name)).collect::<Vec<_>>());
    }
    for (line, tied) in [["Rye", "Bun"], ["Bagel", "Roll"]].into_iter().enumerate() {
        assert!(tied.iter().all(|name| lists[line].contains(name)), "{lists:?}");
    }
    assert_eq!(now["reread"]["figures_changed"], true);

    // What is written of it opens again, now with no caution.
    let desk = TempDir::new().unwrap();
    let copy = desk.path().join("copy.json");
    fs::write(&copy, now.to_string()).unwrap();
    let again = json(report(&fixture("lines.csv"), copy.to_str().unwrap()).arg("--json"));
    assert_eq!((searched(&again), shown_lists(&again), &again["reread"]), (searched(&now), lists, &Value::Null));
}

#[test]
fn a_job_that_went_first_and_now_waits_for_another_loses_its_pin() {
    let then = stored(&fixture("waiting.json"));
    assert_eq!(names(&then)[..2], ["Bun", "Bagel"]);
    let now = json(report(&fixture("waiting.csv"), "waiting.json").arg("--json"));
    assert_eq!(shown(&now)[..3], ["Bun", "Roll", "Bagel"]);
    assert_eq!(now["recipe"]["first"], json!([3]));
}

#[test]
fn a_result_of_another_table_is_still_refused() {
    let desk = TempDir::new().unwrap();
    let table = fs::read_to_string(fixture("quantities.csv")).unwrap();
    for (name, text) in [
        ("other.csv", &*table),
        ("quantities.csv", &table.replace("Rye", "Spelt")),
        ("quantities.csv", "Job,Mix (min),Bake (min)\nRye,7,9\nBagel,3,5\nBun,7,2\nRoll,4,8\n"),
    ] {
        fs::write(desk.path().join(name), text).unwrap();
        let said = refusal(report(&desk.path().join(name), "quantities.json").arg("--json"));
        assert!(said.contains("this result is not for the instance"), "{said}");
    }
}

#[test]
fn a_study_of_such_tables_goes_on_with_the_instances_that_it_began_with() {
    let desk = TempDir::new().unwrap();
    for file in ["runs/due.jsonl", "runs/quantities.jsonl", "fresh/40/due.jsonl", "fresh/40/quantities.jsonl"] {
        fs::create_dir_all(desk.path().join(file).parent().unwrap()).unwrap();
        fs::copy(fixture("study").join(file), desk.path().join(file)).unwrap();
    }
    let definition = fs::read_to_string(fixture("study/study.json")).unwrap();
    fs::write(desk.path().join("study.json"), definition.replace("/data/", fixture("").to_str().unwrap())).unwrap();
    let runs_after = |flags: &str| {
        stdout(mombo().current_dir(fixture("")).args(["study", "--output"]).arg(desk.path()).args(flags.split(' ')));
        fs::read_to_string(desk.path().join("runs.csv")).unwrap().matches(",done,").count()
    };
    assert_eq!(runs_after("--replications 3"), 12);
    let as_it_was_begun = "--files due.csv quantities.csv --spread 0.2 --draw sublot --scenarios 10 --evaluations 50";
    assert_eq!(runs_after(&format!("{as_it_was_begun} --replications 4")), 16);
}

#[test]
fn such_a_study_opens_after_it_has_moved_with_its_tables_and_then_needs_them_no_more() {
    for tables in ["", "data", "study"] {
        let desk = TempDir::new().unwrap();
        let (study, tables) = (desk.path().join("study"), desk.path().join(tables));
        for file in ["study.json", "runs/due.jsonl", "runs/quantities.jsonl"] {
            fs::create_dir_all(study.join(file).parent().unwrap()).unwrap();
            fs::copy(fixture("study").join(file), study.join(file)).unwrap();
        }
        let command = |flags: &str| {
            let mut command = mombo();
            command.args(["study", "--output"]).arg(&study).args(flags.split(' '));
            command
        };
        assert!(refusal(&mut command("--report-only")).contains("put it into the study's directory"));

        fs::create_dir_all(&tables).unwrap();
        let names = ["due.csv", "quantities.csv"];
        for name in names {
            fs::copy(fixture(name), tables.join(name)).unwrap();
        }
        stdout(&mut command("--report-only"));
        assert!(!fs::read_to_string(study.join("study.json")).unwrap().contains("/data/"));

        names.iter().for_each(|name| fs::remove_file(tables.join(name)).unwrap());
        stdout(&mut command("--replications 3"));
        assert_eq!(fs::read_to_string(study.join("runs.csv")).unwrap().matches(",done,").count(), 12);
    }
}
