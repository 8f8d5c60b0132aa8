//! Public files, against figures that others have published for them.

use super::*;
use crate::support::{json, refusal, shared};

fn makespan(file: &Path, sequence: &str, flags: &[&str]) -> f64 {
    json(mombo().arg("evaluate").arg(file).args(["--json", "--sequence", sequence]).args(flags))["mean"]
        .as_f64()
        .unwrap()
}

const IN_ROW_ORDER: &str = "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20";

#[test]
fn taillards_first_instance_is_the_same_in_every_layout() {
    let Some(data) = shared("data") else { return };
    for file in
        ["taillard/ta001.txt", "public/ta001-machine-rows.txt", "public/ta001-job-rows", "planner/due-date-column.csv"]
    {
        assert_eq!(makespan(&data.join(file), IN_ROW_ORDER, &[]), 1721.0, "{file}");
    }
    let ten = data.join("public/taillard-ten-in-one.txt");
    assert_says(&refusal(&mut check(&ten, &[])), &["10 instances", "--pick"]);
    assert_eq!(saved(&ten, &["--pick", "10"]), saved(&data.join("taillard/ta010.txt"), &[]));
}

#[test]
fn a_bare_square_file_is_read_as_the_user_says() {
    let Some(data) = shared("data") else { return };
    let square = data.join("public/ta021-machine-rows.txt");
    assert_says(&refusal(&mut check(&square, &[])), &["--rows"]);
    assert_eq!(makespan(&square, IN_ROW_ORDER, &["--rows", "machines"]), 2927.0);
    assert_eq!(makespan(&square, IN_ROW_ORDER, &["--rows", "jobs"]), 2903.0);
    assert_eq!(makespan(&data.join("taillard/ta021.txt"), IN_ROW_ORDER, &[]), 2927.0);
}

#[test]
fn all_of_taillards_instances_give_the_published_makespans() {
    let Some(directory) = shared("data/taillard") else { return };
    let published = std::fs::read_to_string(directory.join("sequences.csv")).unwrap();
    assert_eq!(published.lines().count(), 121);
    for line in published.lines().skip(1) {
        let [name, expected, sequence] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let found = makespan(&directory.join(format!("{name}.txt")), &sequence.replace(' ', ","), &[]);
        assert_eq!(found.to_string(), expected, "{name}");
    }
}

#[test]
fn the_orders_in_the_docs_beat_the_best_known_makespans() {
    let Some(directory) = shared("data/taillard") else { return };
    let best_known = std::fs::read_to_string(directory.join("best-known.csv")).unwrap();
    for line in include_str!("../../../docs/taillard-records.csv").lines().skip(1) {
        let [name, stated, sequence] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let record = best_known.lines().find(|row| row.starts_with(name)).unwrap().rsplit(',').next().unwrap();
        let found = makespan(&directory.join(format!("{name}.txt")), &sequence.replace(' ', ","), &[]);
        assert!(found.to_string() == stated && found < record.parse().unwrap(), "{name}: {found}");
    }
}

#[test]
fn the_orders_in_the_docs_beat_the_best_known_values_with_unlimited_buffers() {
    let Some(data) = shared("data") else { return };
    for line in include_str!("../../../docs/line-records.csv").lines().skip(1) {
        let [set, name, stated, sequence] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (directory, list, column, goal) = match set {
            "flowtime" => ("taillard", "unlimited-flowtime.csv", 1, "mean:flowtime"),
            "makespan" => ("taillard", "unlimited-makespan.csv", 1, "mean:makespan"),
            "setups" => (set, "best-known.csv", 3, "mean:makespan"),
            _ => (set, "best-known.csv", 3, "mean:tardiness"),
        };
        let listed = std::fs::read_to_string(data.join(directory).join(list)).unwrap();
        let row = listed.lines().find(|row| row.starts_with(&format!("{name},"))).unwrap();
        let record: f64 = row.split(',').nth(column).unwrap().parse().unwrap();
        let (file, sequence) = (data.join(directory).join(format!("{name}.txt")), sequence.replace(' ', ","));
        let flags = ["--json", "--buffers", "unlimited", "--goal", goal, "--sequence", &sequence];
        let found = json(mombo().arg("evaluate").arg(file).args(flags))["values"][0].as_f64().unwrap();
        assert!(found.to_string() == stated && found < record, "{name}: {found}");
    }
}

#[test]
fn each_or_library_instance_has_the_size_that_its_description_gives() {
    let Some(file) = shared("data/public/orlib-flowshop1.txt") else { return };
    assert_says(&refusal(&mut check(&file, &[])), &["31 instances", "car1", "reC41"]);
    let text = std::fs::read_to_string(&file).unwrap();
    let blocks: Vec<&str> = text.split("\n instance ").skip(1).collect();
    assert_eq!(blocks.len(), 31);
    for block in blocks {
        let name = block.lines().next().unwrap();
        let (jobs, machines) = block.split_whitespace().find_map(|word| word.split_once('x')).unwrap();
        assert_says(&stdout(&mut check(&file, &["--pick", name])), &[&format!("{jobs} jobs, {machines} machines")]);
    }
    assert_eq!(saved(&file, &["--pick", "car1"])["scenarios"][0][10], serde_json::json!([532, 302, 501, 765, 988]));
}

#[test]
fn a_public_sheet_with_an_empty_corner_is_read() {
    let Some(file) = shared("data/planner/empty-corner.csv") else { return };
    assert_says(&stdout(&mut check(&file, &[])), &["10 jobs, 5 machines", "J1, J2", "M1, M2, M3, M4, M5"]);
}
