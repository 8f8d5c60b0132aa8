//! `check`, `template`, and the flags that shape the scenarios.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use super::*;
use crate::support::refusal;

fn scenarios(instance: &Value) -> Vec<Vec<Vec<f64>>> {
    serde_json::from_value(instance["scenarios"].clone()).unwrap()
}

#[test]
fn what_was_read_is_always_said() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", "job,Price,Mix (min),Bake (min)\nRye,9,4,12\nBun,7,3,10\n");
    let said = stdout(&mut check(&plan, &[]));
    assert_says(&said, &["2 jobs, 2 machines, times in minutes", "Rye, Bun", "Mix, Bake", "column \"Price\""]);
    let output = mombo().arg("evaluate").arg(&plan).args(["--sequence", "1,2", "--json"]).output().unwrap();
    let (summary, columns) = said.split_once("\n\n").unwrap();
    assert_says(columns, &["Bake (min)  machine   first 12 min, from 10 min to 12 min"]);
    assert_says(&String::from_utf8_lossy(&output.stderr), &[summary]);
    assert_eq!(serde_json::from_slice::<Value>(&output.stdout).unwrap()["mean"], 26.0);
}

#[test]
fn questions_have_a_line_each_and_their_flags_answer_them() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", "job,Panels,Mix (min),Purge (min)\nRye,9,4,12\nBun,7,3,10\n");
    let said = refusal(&mut check(&plan, &[]));
    assert_says(
        &said,
        &["2 questions", "\n  line 1, cell B1", "--column 'Purge (min)=note' --column 'Panels=sublots'"],
    );
    let answered = stdout(&mut check(&plan, &["--column", "Purge (min)=note", "--column", "Panels=sublots"]));
    assert_says(&answered, &["2 jobs, 1 machine", "16 sublots"]);
}

#[test]
fn a_refusal_names_the_file_the_cell_and_the_fix() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", &PLAN.replace(",12,", ",12 min?,"));
    let said = refusal(&mut check(&plan, &[]));
    assert_says(
        &said,
        &["error: ", "plan.csv, line 2, cell D2", "\"12 min?\" is not a time", "\nhelp: write a number"],
    );
}

#[test]
fn a_spread_varies_each_fixed_time_within_its_bounds() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", PLAN);
    let instance = saved(&plan, &["--spread", "0.25", "--scenarios", "500"]);
    let range = |job: usize, machine: usize| {
        let times = scenarios(&instance).into_iter().map(|scenario| scenario[job][machine]);
        times.fold((f64::MAX, 0.0f64), |(low, high), time| (low.min(time), high.max(time)))
    };
    let ((low, high), (least, most)) = (range(0, 1), range(1, 0));
    assert!((9.0..9.2).contains(&low) && (14.8..=15.0).contains(&high), "{low} {high}");
    assert!(least >= 3.0 && (6.0..=7.0).contains(&most), "{least} {most}");
    assert_eq!(saved(&plan, &["--spread", "25%", "--scenarios", "500"]), instance);
    assert_says(&refusal(&mut check(&plan, &["--spread", "20"])), &["--spread", "write 0.2"]);
}

#[test]
fn the_scenario_seed_says_which_scenarios_are_drawn() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", PLAN);
    let drawn = |flags: &[&str]| scenarios(&saved(&plan, &[&["--scenarios", "5"], flags].concat()));
    assert_eq!(drawn(&[]), drawn(&["--scenario-seed", "1"]));
    assert_ne!(drawn(&[]), drawn(&["--scenario-seed", "2"]));
}

#[test]
fn listed_scenarios_stay_unless_a_flag_says_otherwise() {
    let directory = tempfile::tempdir().unwrap();
    let mut instance = saved(&write(directory.path(), "plan.csv", PLAN), &["--scenarios", "8"]);
    instance["scenarios"][0][0][0] = json!(99);
    let with_recipe = write(directory.path(), "recipe.json", &instance.to_string());
    assert_eq!(saved(&with_recipe, &[]), instance);
    let redrawn = scenarios(&saved(&with_recipe, &["--scenario-seed", "2"]));
    assert_eq!((redrawn.len(), redrawn[0][0][0]), (8, 4.5));

    let bare = json!({"sublots": instance["sublots"], "scenarios": instance["scenarios"]});
    let bare = write(directory.path(), "bare.json", &bare.to_string());
    assert_eq!(scenarios(&saved(&bare, &["--scenarios", "3"])), scenarios(&instance)[..3]);
    assert_says(&stdout(&mut check(&bare, &["--holdout", "4"])), &["4 scenarios listed, and 4 held back"]);
    assert_says(&stdout(&mut check(&bare, &["--scenario-seed", "4"])), &["--scenario-seed changes nothing"]);
    assert_says(&refusal(&mut check(&bare, &["--scenarios", "9"])), &["only 8"]);
    assert_says(&refusal(&mut check(&bare, &["--spread", "0.2"])), &["already lists"]);
}

#[test]
fn jobs_are_pinned_by_name() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", PLAN);
    assert_eq!(saved(&plan, &["--first", "bun, Rye"])["first"], json!([3, 1]));
    assert_says(&refusal(&mut check(&plan, &["--first", "Bagle"])), &["--first", "did you mean \"Bagel\""]);
}

#[test]
fn too_many_scenarios_are_refused_before_any_is_drawn() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", PLAN);
    assert_says(&refusal(&mut check(&plan, &["--scenarios", "1000000000"])), &["limit of 100000"]);
}

#[test]
fn a_saved_instance_never_replaces_an_input() {
    let directory = tempfile::tempdir().unwrap();
    let plan = write(directory.path(), "plan.csv", PLAN);
    let log = write(directory.path(), "log.csv", "job,machine,duration\nRye,Mix,4\n");
    let mut aliases = vec![directory.path().join(".").join("plan.csv"), log.clone()];
    if cfg!(unix) {
        aliases.push(directory.path().join("link.json"));
        std::fs::hard_link(&plan, &aliases[2]).unwrap();
    }
    for alias in aliases {
        assert_says(&refusal(check(&plan, &["--history"]).arg(&log).arg("--save-instance").arg(alias)), &["overwrite"]);
    }
    assert_eq!(std::fs::read_to_string(&plan).unwrap(), PLAN);
}

#[cfg(unix)]
#[test]
fn an_instance_may_come_through_a_pipe() {
    let mut child = check("/dev/stdin".as_ref(), &[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(PLAN.as_bytes()).unwrap();
    assert_says(&String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout), &["3 jobs, 3 machines"]);
}

#[test]
fn a_template_can_be_checked_and_is_never_written_over_a_file() {
    let directory = tempfile::tempdir().unwrap();
    let template = |name: &str| {
        let mut command = mombo();
        command.arg("template").arg(directory.path().join(name));
        command
    };
    stdout(&mut template("plan.xlsx"));
    assert_says(
        &stdout(&mut check(&directory.path().join("plan.xlsx"), &[])),
        &["3 jobs, 3 machines, times in minutes"],
    );
    assert_says(&refusal(&mut template("plan.xlsx")), &["exists"]);
    assert_says(&refusal(&mut template("plan.pdf")), &[".xlsx"]);
}
