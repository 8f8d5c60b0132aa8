//! One search gives one front, whichever way it is asked for.

use std::collections::BTreeMap;
use std::fs;

use mombo::{Algorithm, Budget, Suite};
use mombo_proto::{Source, Trial};
use mombo_search::Aim;
use serde_json::Value;

use crate::harness::{Cluster, block_on};
use crate::plain::all_runs;
use crate::support::{json, mombo, stdout};

const BUDGET: Budget = Budget::Evaluations(5000);

/// Each algorithm's orders.
type Fronts = BTreeMap<String, Vec<String>>;

fn study_fronts(cluster: &Cluster, directory: &str) -> Fronts {
    let runs = fs::read_to_string(cluster.path(directory).join("runs/plant-30x5-1.jsonl")).unwrap();
    let front = |line: &str| {
        let record: Value = serde_json::from_str(line).unwrap();
        let points = record["outcome"]["done"]["front"].as_array().unwrap().iter();
        let orders = points.map(|point| point["sequence"].as_str().unwrap().to_owned());
        (record["run"]["algorithm"].as_str().unwrap().to_owned(), orders.collect())
    };
    runs.lines().map(front).collect()
}

fn batch_fronts(cluster: &Cluster, trial: Trial, aim: Aim) -> Fronts {
    let id = block_on(cluster.client().submit_batch("", "", std::slice::from_ref(&trial))).unwrap();
    let front = |run: mombo_proto::Run| {
        assert_eq!(run.aim, Some(aim));
        let words =
            |member: &mombo_search::Member| member.order.numbers().map(|job| job.to_string()).collect::<Vec<_>>();
        let orders = run.outcome.unwrap().front.iter().map(|member| words(member).join(" ")).collect();
        (trial.algorithms[run.algorithm].to_string(), orders)
    };
    all_runs(cluster, id).into_iter().map(front).collect()
}

#[test]
fn every_algorithm_gives_one_front_from_a_local_study_a_clusters_study_and_a_raw_batch() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    let names: Vec<_> = Algorithm::all().map(|algorithm| algorithm.name()).collect();
    let study = format!(
        "study --suite plant --sizes 30x5 --instances 1 --scenarios 64 --fresh 0 --replications 1 --evaluations 5000 \
         --algorithms {} --output",
        names.join(",")
    );
    stdout(mombo().args(study.split(' ')).arg(cluster.path("local")));
    stdout(cluster.command(&study.split(' ').chain(["remote"]).collect::<Vec<_>>()).current_dir(cluster.path("")));
    let local = study_fronts(&cluster, "local");
    assert_eq!(local.len(), names.len());
    assert_eq!(local, study_fronts(&cluster, "remote"));

    let trial = Trial::new(Source::suite(Suite::Plant, 30, 5, 64, 1), BUDGET);
    let every = Trial { algorithms: Algorithm::all().collect(), ..trial.clone() };
    assert_eq!(local, batch_fronts(&cluster, every, Aim::Searched));
    // The other aim does make a difference here, so the three agree on more than the times.
    let fresh = batch_fronts(&cluster, Trial { aim: Some(Aim::Fresh), ..trial }, Aim::Fresh);
    assert_ne!(local["mombo-plus"], fresh["mombo-plus"]);
}

#[test]
fn a_generated_file_and_the_same_instance_by_name_give_one_front_under_one_aim() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    cluster.generate("line.json", "plant", [30, 5, 64]);
    let listed = mombo_formats::read_json(fs::File::open(cluster.path("line.json")).unwrap(), "line").unwrap();
    assert!(listed.listed().is_some());
    for aim in [Aim::Searched, Aim::Fresh] {
        let [file, generated] = [Source::of(&listed), Source::suite(Suite::Plant, 30, 5, 64, 1)]
            .map(|source| batch_fronts(&cluster, Trial { aim: Some(aim), ..Trial::new(source, BUDGET) }, aim));
        assert_eq!(file, generated, "{aim}");
    }
}

#[test]
fn one_island_gives_the_front_of_solve_every_time_and_records_its_aim() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    cluster.generate("line.json", "plant", [30, 5, 40]);
    let mut fronts = Vec::new();
    for (flags, aim) in [
        ("", "searched"),
        ("--aim fresh", "fresh"),
        ("--scenarios 64", "fresh"),
        ("--scenarios 64 --aim searched", "searched"),
    ] {
        let line = format!("line.json --evaluations 30000 --islands 1 --seed 7 --first 4,2 --json {flags}");
        let local = json(mombo().current_dir(cluster.path("")).arg("solve").args(line.split_whitespace()));
        for interval in ["0.01", "100"] {
            let remote = json(
                cluster.command(&["submit", "--wait", "--migration-interval", interval]).args(line.split_whitespace()),
            );
            for key in ["instance_hash", "front", "recommended", "evaluations", "aim"] {
                assert_eq!(remote[key], local[key], "{key} with {flags:?}");
            }
        }
        assert!(local["aim"] == aim && !fronts.contains(&local["front"]), "{flags:?}");
        fronts.push(local["front"].clone());
    }
}
