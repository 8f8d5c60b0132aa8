//! The library does what the command does, and its work outside the search can be watched and cut short.

use std::fs::File;
use std::sync::atomic::Ordering;

use mombo::{
    Budget, Buffer, Draw, Evaluator, Goal, Instance, Model, Plan, Questions, ReadOptions, Search, Solver, Stage, Stop,
    Suite,
};
use serde_json::Value;

use super::Desk;

fn bakery(desk: &Desk) -> Instance {
    mombo::read("bakery.xlsx", File::open(desk.path("bakery.xlsx")).unwrap(), &ReadOptions::default()).unwrap().instance
}

#[test]
fn a_stepped_solve_gives_the_commands_result_timetable_and_report() {
    let desk = Desk::new();
    let flags = "--evaluations 4000 --deadline 480 --start 06:00 --schedule plan.csv -o result.json";
    let printed = desk.ask(&format!("solve bakery.xlsx {flags}"));

    let mut search = Search::new(Budget::Evaluations(4000));
    search.questions.deadline = Some(480.0);
    let mut solver = Solver::new(&bakery(&desk), &search).unwrap();
    while solver.step() {}
    let plan = solver.plan().starting("06:00").unwrap();
    let result: Value = serde_json::from_str(&plan.to_json()).unwrap();
    for key in ["instance_hash", "front", "recommended", "keep_current", "current", "deadline", "evaluations"] {
        assert_eq!(result[key], printed[key], "{key}");
    }
    let (mut timetable, mut report) = (Vec::new(), Vec::new());
    plan.write_timetable("plan.csv", &mut timetable).and_then(|()| plan.write_report(&mut report)).unwrap();
    assert_eq!(String::from_utf8(timetable).unwrap(), desk.text("plan.csv"));
    assert!(String::from_utf8(report).unwrap().contains("Baguette"));

    let stored = Plan::from_json(&bakery(&desk), desk.text("result.json").as_bytes(), &Questions::default()).unwrap();
    assert_eq!(stored.verdict(), plan.verdict());
    assert_eq!(plan.timetable().last().unwrap().job, *plan.order().last().unwrap());
}

#[test]
fn an_evaluator_gives_the_values_of_the_plain_walk() {
    let instance = Suite::Paper.instance(7, 3, 20, 1).unwrap().with_first(vec![4]).unwrap();
    let (mut evaluator, rest) = (Evaluator::new(&instance), [4, 0, 6, 1, 5, 3]);
    let insertions = evaluator.insertions(&rest, 2).unwrap();
    assert_eq!(insertions[0].first, f64::INFINITY);
    for slot in 1..=rest.len() {
        let order = [&rest[..slot], &[2], &rest[slot..]].concat();
        let exact = instance.searched().values(instance.goal(), &[mombo::Order::new(order.clone(), 7).unwrap()])[0];
        for values in [insertions[slot], evaluator.evaluate(&order).unwrap()] {
            assert!((values.first - exact.first).abs() < 1e-7 && (values.second - exact.second).abs() < 1e-7, "{slot}");
        }
    }
    assert_eq!(evaluator.evaluate(&rest).unwrap_err().cause(), "job 2 is missing");
}

#[test]
fn an_interrupt_before_the_search_gives_a_true_plan_on_fewer_scenarios() {
    let (instance, search) =
        (Suite::Plant.instance(200, 20, 20_000, 1).unwrap(), Search::new(Budget::Seconds(86_400.0)));
    let outcome = mombo::solve(&instance, &search, |progress| {
        assert!(progress.stage != Stage::Searching || search.interrupt.load(Ordering::Relaxed), "drawing was silent");
        search.interrupt.store(true, Ordering::Relaxed);
    });
    let outcome = outcome.unwrap();
    assert_eq!((outcome.stop, outcome.instance.scenarios()), (Stop::Interrupted, 32));
    let figures = outcome.plan.figures();
    assert_eq!(outcome.instance.searched().makespans(figures.sequence()), figures.searched().makespans());
}

/// The worked example of docs/model.md, whose times were worked out by hand.
#[test]
fn a_built_line_has_the_manuals_timetable() {
    let mut model = Model::new("example");
    let first = model.add_machine("1").buffer(Buffer::Places(1)).set_for("B");
    first.changeover("A", "B", 7.0).changeover("B", "A", 9.0);
    model.add_machine("2").capacity(2).stop(20.0, 25.0);
    model.add_job("1", [5.0, 6.0]).sublots(2).last_sublot([0.8, 1.0]).family("A").due(20.0);
    model.add_job("2", [3.0, 2.0]).family("A");
    model.add_job("3", [5.0, 4.0]).family("B").release(10.0).due(30.0).weight(3.0);
    let instance = model.goal(Goal::ON_TIME).build().unwrap();

    let values = Evaluator::new(&instance).evaluate(&[0, 1, 2]).unwrap();
    // The page's sublots take 4 and then 5 on machine 1. Here they take 5 and then 4, and the second still ends at 18.
    assert_eq!((values.first, values.second), (30.0, 37.0));
}

#[test]
fn a_built_line_is_the_instance_that_its_json_gives() {
    let mut model = Model::new("line");
    model.add_machine("Mix").stops_every(100.0, [[80.0, 100.0]]).breakdowns(600.0, 30.0);
    model.add_machine("Bake");
    model.add_job("Rye", [4.0, 6.0]).setups([1.0, 2.0]);
    model.add_job("Bun", [3.0, 2.0]).sublots(3).running([2, 1]);
    let built = model.bad_day(0.1).draw(Draw::Sublot).build().unwrap();

    let json = r#"{"format": 2, "sublots": [1, 3], "first": [2], "setups": [[1, 2], [0, 0]],
        "line": [{"repeating": {"every": 100, "stops": [[80, 100]]}}, {}],
        "recipe": {"times": [[4, 6], [3, 2]], "draw": "sublot", "bad_day": 0.1, "passed": [[2, 1, 2], [2, 2, 1]],
                   "breakdowns": [{"mtbf": 600, "repair": 30}, null]}}"#;
    let read = mombo::read("line.json", json.as_bytes(), &ReadOptions::default()).unwrap().instance;
    assert_eq!((built.hash(), built.first()), (read.hash(), &[1][..]));
}

#[test]
fn a_changeover_of_a_family_that_no_job_has_is_refused() {
    let mut model = Model::new("line");
    model.add_machine("Spray").changeover("white", "blak", 5.0);
    model.add_job("Door", [1.0]).family("white");
    model.add_job("Sill", [1.0]).family("black");
    assert_eq!(model.build().unwrap_err().to_string(), "machine \"Spray\": no job is of the family \"blak\"");
}
