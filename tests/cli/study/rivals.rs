//! A weak rival proves nothing, so each must earn its place.

use mombo_search::Algorithm;
use serde_json::{Value, json};

use super::peers::ask;
use super::{Sandbox, number};
use crate::support::stdout;

#[test]
fn every_search_beats_random_sampling() {
    let no_search = ["random", "neh", "pfe", "m-pfe", "by-due-date", "by-family"];
    let names = Algorithm::all().map(|algorithm| algorithm.name());
    let searches = names.filter(|name| !no_search.contains(name)).collect::<Vec<_>>().join(",");
    let flags =
        "--suite nominal --sizes 20x5 --instances 8 --scenarios 32 --replications 1 --evaluations 10000 --fresh 0";
    let sandbox = Sandbox::with(&format!("{flags} --algorithms random,{searches}"));
    for search in searches.split(',') {
        let standing = sandbox.standing(search);
        assert!(number(&standing, "effect") < 0.5 && number(&standing, "p") < 0.05, "{standing:?}");
    }
}

#[test]
fn our_nsga2_is_no_worse_than_pymoos_at_equal_evaluations() {
    const EVALUATIONS: u32 = 3000;
    let sandbox = Sandbox::new();
    let question = |seed: u32| {
        let flags = format!("--suite nominal --jobs 20 --machines 5 --scenarios 32 --seed {seed} --output i.json");
        stdout(&mut sandbox.mombo(&format!("generate {flags}")));
        let instance: Value = serde_json::from_str(&sandbox.read("i.json")).unwrap();
        json!({"instance": instance, "evaluations": EVALUATIONS, "seed": seed})
    };
    let questions: Vec<Value> = (1..=6).map(question).collect();
    let Some(fronts) = ask("pymoo", "nsga2", &questions.iter().collect::<Vec<_>>()) else { return };

    let mut sheet = "instance,algorithm,sequence\n".to_owned();
    for (front, seed) in fronts.iter().zip(1..) {
        sheet.extend(front.as_array().unwrap().iter().map(|order| format!("nominal-20x5-{seed},pymoo,\"{order}\"\n")));
    }
    sandbox.write("pymoo.csv", &sheet);
    let flags = "--suite nominal --sizes 20x5 --instances 6 --scenarios 32 --replications 1 --fronts pymoo.csv";
    stdout(&mut sandbox.study(&format!("{flags} --algorithms nsga2 --evaluations {EVALUATIONS}")));
    let [ours, theirs] = ["nsga2", "pymoo"].map(|algorithm| number(&sandbox.standing(algorithm), "mean"));
    assert!(ours >= theirs, "{ours} against {theirs}");
}
