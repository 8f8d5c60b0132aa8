//! General lines against yardsticks that share no code with mombo.

use std::ffi::OsStr;
use std::path::Path;

use mombo::{Buffer, Instance, Order, Questions, ReadOptions};
use serde_json::{Value, json};

use super::{Desk, assert_says, list, number, recommended};
use crate::support::{python, refusal, shared, stdout};

/// Runs a script beside this file, which says `ok` if all is well.
fn run(script: &str, argument: impl AsRef<OsStr>) {
    let (Some(yardsticks), Some(mut python)) = (shared("yardsticks"), python(&["openpyxl", "simpy"])) else { return };
    let (desk, script) = (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/plans").join(script));
    python.current_dir(desk.path("")).env("PYTHONPATH", yardsticks).env("PYTHONDONTWRITEBYTECODE", "1");
    assert_eq!(stdout(python.arg(script).arg(env!("CARGO_BIN_EXE_mombo")).arg(argument)), "ok\n");
}

#[test]
fn the_oracle_accepts_the_results_on_the_three_suites() {
    run("line.py", "suites");
}

#[test]
fn the_oracle_accepts_the_results_on_random_lines_under_each_measure_and_statistic() {
    run("line.py", "random-lines");
}

#[test]
fn a_simulation_with_its_own_random_numbers_finds_the_promises_kept() {
    run("line.py", "promises");
}

#[test]
fn the_coating_plants_sequence_is_no_later_than_either_rule_keeps_its_promise_and_works_only_in_shifts() {
    shared("data/plants/powder-coating.xlsx").into_iter().for_each(|workbook| run("coating.py", workbook));
}

fn evaluate(instance: &Instance, order: &Order) -> mombo::Finalist {
    mombo::evaluate(instance, order, &Questions::default()).unwrap().figures().clone()
}

#[test]
fn the_published_orders_with_unlimited_buffers_have_their_values() {
    let Some(taillard) = shared("data/taillard") else { return };
    for measure in ["makespan", "flowtime"] {
        let mut rows = csv::Reader::from_path(taillard.join(format!("unlimited-{measure}.csv"))).unwrap();
        let rows: Vec<(String, f64, f64, String)> = rows.deserialize().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 120);
        for (name, _, value, sequence) in rows {
            let file = std::fs::File::open(taillard.join(format!("{name}.txt"))).unwrap();
            let instance = mombo::read(&name, file, &ReadOptions::default()).unwrap().instance;
            let instance = instance.with_buffers(Buffer::Unlimited).unwrap();
            let instance = instance.with_goal(format!("mean:{measure}").parse().unwrap()).unwrap();
            let order = Order::parse(&sequence, instance.shop().jobs()).unwrap();
            assert_eq!(evaluate(&instance, &order).values, [value], "{name}, {measure}");
        }
    }
}

#[test]
fn a_long_job_has_the_exact_throughput_of_its_line() {
    use mombo_model::{Breakdowns, Draw, Law, MeanStd, Recipe, Rules, Shop, Station, Variation};
    const SUBLOTS: u32 = 4000;
    let Some(file) = shared("data/throughputs.csv") else { return };
    let rows: Vec<(String, String, String, String, f64)> =
        csv::Reader::from_path(file).unwrap().deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 22);
    for (rates, buffers, failures, repairs, throughput) in rows {
        let means = |rates: &str| -> Vec<f64> {
            rates.split_whitespace().map(|rate| 1.0 / rate.parse::<f64>().unwrap()).collect()
        };
        let station = |places: &str| Station { buffer: Some(places.parse().unwrap()), ..Station::default() };
        let rules =
            Rules { stations: buffers.split_whitespace().chain(["0"]).map(station).collect(), ..Rules::default() };
        let breakdowns = means(&failures).into_iter().zip(means(&repairs));
        let breakdowns = breakdowns.map(|(mtbf, mean)| Breakdowns { mtbf, repair: Law::Exponential { mean } });
        let variation =
            Variation { draw: Draw::Sublot, breakdowns: breakdowns.enumerate().collect(), ..Variation::default() };
        let laws: Vec<_> = means(&rates).into_iter().map(|mean| Law::Exponential { mean }).collect();
        // The second of two long jobs meets a line that is full, so the gap between their ends is free of the start.
        let makespans = |jobs: usize| {
            let shop = Shop::new(vec![SUBLOTS; jobs], laws.len()).unwrap().with_rules(rules.clone()).unwrap();
            let recipe =
                Recipe::new(shop, vec![laws.clone(); jobs].concat()).unwrap().with_variation(variation.clone());
            Instance::from_recipe("long", recipe.unwrap())
                .with_scenarios(64)
                .unwrap()
                .searched()
                .makespans(&Order::rows(jobs))
        };
        let gaps: Vec<f64> =
            makespans(2).iter().zip(makespans(1)).map(|(both, one)| (both - one) / f64::from(SUBLOTS)).collect();
        let MeanStd { mean, std } = MeanStd::of(&gaps);
        assert!(
            (mean - 1.0 / throughput).abs() < 3.5 * std / 8.0,
            "{rates}; {buffers}: {} is not {throughput}",
            1.0 / mean
        );
    }
}

/// Two families on one machine. By due date the line changes over three times, and by family once.
fn two_families() -> Value {
    json!({
        "format": 2, "sublots": [1, 1, 1, 1], "scenarios": [[[2], [2], [2], [2]]],
        "line": [{"changeovers": [[0, 5], [5, 0]]}], "families": [1, 2, 1, 2], "due": [2, 9, 10, 11],
    })
}

#[test]
fn a_result_for_a_general_line_has_values_jobs_and_the_gain_on_each_rule() {
    let desk = Desk::new();
    desk.put("line.json", two_families());
    let result = desk.ask("solve line.json --goal on-time --evaluations 100 --output result.json");
    assert_eq!((&result["format"], &result["goal"]), (&json!(2), &json!(["mean:tardiness", "mean:makespan"])));
    // Family by family the jobs end at 2, 4, 11 and 13; by due date at 2, 9, 16 and 23.
    assert_eq!(recommended(&result)["values"], json!([4.0, 13.0]));
    let gains =
        |rule: &Value| (rule["rule"].clone(), list(&rule["gains"]).iter().map(|gain| number(&gain["value"])).collect());
    let expected: [(Value, Vec<f64>); 2] =
        [(json!("by-due-date"), vec![14.0, 10.0]), (json!("by-family"), vec![0.0, 0.0])];
    assert_eq!(list(&result["rules"]).iter().map(gains).collect::<Vec<_>>(), expected);
    let jobs: Vec<_> =
        list(&result["jobs"]).iter().map(|job| [&job["mean"], &job["p95"], &job["on_time"]].map(number)).collect();
    assert_eq!(jobs, [[2.0, 2.0, 1.0], [4.0, 4.0, 1.0], [11.0, 11.0, 0.0], [13.0, 13.0, 0.0]]);
    assert_eq!(desk.ask("report line.json result.json"), result);
    assert_eq!(
        desk.ask("evaluate line.json --goal mean:late,mean:changeover --sequence 1,2,3,4")["values"],
        json!([2.0, 15.0])
    );
}

#[test]
fn the_second_criterion_decides_only_among_orders_that_are_not_clearly_worse_in_the_first() {
    let desk = Desk::new();
    // Job 1 first is less tardy by 3, and job 2 first ends 4 sooner.
    for (overdue, first) in [(0, 1), (1000, 2)] {
        let times = json!([[[5, 1], [2, 6]]]);
        desk.put("line.json", json!({"format": 2, "sublots": [1, 1], "scenarios": times, "due": [-overdue, null]}));
        let result = desk.ask("solve line.json --goal on-time --evaluations 100 --algorithm random");
        assert_eq!((list(&result["front"]).len(), &recommended(&result)["sequence"][0]), (2, &json!(first)));
    }
}

#[test]
fn mombo_plus_is_no_worse_than_the_rules_however_short_its_search() {
    let desk = Desk::new();
    desk.run("generate --suite due --jobs 30 --machines 5 --scenarios 40 --output due.json");
    let result = desk.ask("solve due.json --seconds 0.000001");
    let first = |point: &Value| number(&point["values"][0]);
    assert!(
        list(&result["rules"]).len() == 2
            && list(&result["rules"]).iter().all(|rule| first(recommended(&result)) <= first(rule))
    );
}

#[test]
fn a_goal_that_makes_no_sense_is_refused_before_the_search() {
    let desk = Desk::new();
    for (goal, cause) in [
        ("on-time", "needs due dates"),
        ("mean:lateness", "there is no measure"),
        ("p0:makespan", "there is no statistic"),
        ("fast", "STATISTIC:MEASURE"),
        ("mean:makespan,std:makespan,mean:flowtime", "one or two"),
    ] {
        assert_says(
            &refusal(&mut desk.mombo(&format!("solve worked.json --seconds 86400 --goal {goal}"))),
            &["--goal", cause],
        );
    }
}

#[test]
fn max_tardiness_is_the_most_by_which_a_job_is_late_under_every_statistic() {
    // In the order of their dates the jobs end at 4, 6 and 9, or at 8, 12 and 18. The last is then 2 or 11 late, and
    // its weight does not count. Every other order has a job that is later, in both scenarios.
    let desk = Desk::new();
    let line = r#"{"format": 2, "sublots": [1, 1, 1], "due": [7, 3, 5], "weights": [5, 1, 1],
                   "scenarios": [[[3], [4], [2]], [[6], [8], [4]]]}"#;
    std::fs::write(desk.path("line.json"), line).unwrap();
    for (statistic, value) in [("mean", 6.5), ("p50", 2.0), ("p95", 11.0), ("cvar50", 6.5)] {
        let result = desk.ask(&format!("solve line.json --evaluations 100 --goal {statistic}:max-tardiness"));
        assert_eq!(result["front"][0]["sequence"], serde_json::json!([2, 3, 1]), "{statistic}");
        assert_eq!(result["front"][0]["values"][0], value, "{statistic}");
    }
    let spread = desk.ask("evaluate line.json --goal std:max-tardiness --sequence 2,3,1");
    assert!((spread["values"][0].as_f64().unwrap() - 9.0 / 2f64.sqrt()).abs() < 1e-9);
    desk.run("solve line.json --evaluations 100 --goal mean:max-tardiness --report report.html");
    assert!(std::fs::read_to_string(desk.path("report.html")).unwrap().contains("longest lateness"));
}
