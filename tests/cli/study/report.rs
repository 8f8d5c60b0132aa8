//! What a finished study says.

use std::fs;

use serde_json::{Value, json};

use super::peers::ask;
use super::{Row, SMALL, Sandbox, assert_says, number};
use crate::support::{json, program, python, stdout};

#[test]
fn the_papers_suite_is_180_instances_of_18_sizes() {
    let sandbox =
        Sandbox::with("--suite paper --algorithms random --replications 1 --evaluations 1 --scenarios 2 --fresh 0");
    let (runs, sizes) = (sandbox.rows("runs.csv"), sandbox.rows("sizes.csv"));
    assert_eq!(runs.iter().filter(|run| run["status"] == "done").count(), 180);
    assert_eq!(sizes.iter().filter(|size| size["indicator"] == "hv" && size["runs"] == "10").count(), 18);
    assert_eq!(runs.iter().map(|run| number(run, "jobs") * number(run, "machines")).sum::<f64>(), 282_500.0);
}

#[test]
fn a_run_can_be_made_again_with_generate_and_solve() {
    let sandbox = Sandbox::with(SMALL);
    stdout(&mut sandbox.mombo("generate --suite paper --jobs 10 --machines 2 --scenarios 20 --seed 2 --output i.json"));
    let wanted =
        |row: &Row| [&row["instance"], &row["algorithm"], &row["replication"]] == ["paper-10x2-2", "nsga2", "2"];
    let run = sandbox.rows("runs.csv").into_iter().find(wanted).unwrap();
    assert!(!run["cpu"].is_empty() && run["version"] == env!("CARGO_PKG_VERSION"));

    let solve = format!(
        "solve i.json --algorithm nsga2 --evaluations 400 --islands 1 --keep-all --json --seed {}",
        run["seed"]
    );
    let solved = json(&mut sandbox.mombo(&solve));
    let points = |front: &[Value]| front.iter().map(|order| json!([order["mean"], order["std"]])).collect::<Vec<_>>();
    let studied = sandbox.rows("fronts.csv").into_iter().filter(wanted);
    let studied: Vec<Value> = studied.map(|row| json!([number(&row, "mean"), number(&row, "std")])).collect();
    assert_eq!(studied, points(solved["front"].as_array().unwrap()));
    assert_eq!(solved["kernel"], run["kernel"]);
}

#[test]
fn fresh_pricing_is_a_step_of_its_own() {
    let sandbox = Sandbox::with(SMALL);
    let (journal, coarse) = (sandbox.read("out/runs/paper-8x3-1.jsonl"), sandbox.rows("fronts.csv"));
    stdout(&mut sandbox.study("--fresh 500"));
    assert_eq!(sandbox.read("out/runs/paper-8x3-1.jsonl"), journal);
    for (coarse, fine) in coarse.iter().zip(sandbox.rows("fronts.csv")) {
        assert!(coarse["std"] == fine["std"] && coarse["fresh_std"] != fine["fresh_std"]);
        assert!((number(coarse, "fresh_mean") / number(&fine, "fresh_mean") - 1.0).abs() < 0.15);
    }
    stdout(&mut sandbox.study("--fresh 0"));
    assert!(
        sandbox.path("out/tables/hv-searched-sizes.tex").exists()
            && !sandbox.path("out/tables/hv-fresh-sizes.tex").exists()
    );
    assert!(
        sandbox.path("out/figures/boxes-searched.pdf").exists()
            && !sandbox.path("out/figures/boxes-fresh.pdf").exists()
    );
}

#[test]
fn a_failed_run_is_missing_and_never_zero() {
    let sandbox = Sandbox::with(SMALL);
    let failure = json!({"run": {"algorithm": "mombo", "replication": 1}, "outcome": {"failed": "=out of memory"}});
    let journal = "out/runs/paper-8x3-1.jsonl";
    sandbox.write(journal, &format!("{}{failure}\n", sandbox.read(journal)));
    stdout(&mut sandbox.study("--report-only"));

    let runs = sandbox.rows("runs.csv");
    assert_eq!([&runs[0]["status"], &runs[0]["hv"], &runs[0]["failure"]], ["missing", "", "'=out of memory"]);
    let kept = runs.iter().filter(|run| [&run["size"], &run["algorithm"], &run["status"]] == ["8x3", "mombo", "done"]);
    let size = &sandbox.rows("sizes.csv")[0];
    assert_eq!(size["runs"], "3");
    let kept: Vec<f64> = kept.map(|run| number(run, "hv")).collect();
    assert!(
        (number(size, "mean") - (kept[0] + (kept[1] + kept[2]) / 2.0) / 2.0).abs() < 1e-12,
        "each instance counts once"
    );
    assert_says(&sandbox.read("out/report.html"), &["1 of 16 runs are missing", "out of memory"]);

    stdout(&mut sandbox.study(""));
    assert!(!sandbox.read("out/report.html").contains("Warning"));
}

#[test]
fn unlike_machines_are_warned_of_under_a_time_budget_only() {
    for (budget, warned) in [("--seconds 0.02", true), ("--evaluations 400", false)] {
        let sandbox = Sandbox::with(&SMALL.replace("--evaluations 400", budget));
        assert!(!sandbox.read("out/report.html").contains("Unlike machines"));
        let journal = "out/runs/paper-8x3-1.jsonl";
        sandbox.write(journal, &sandbox.read(journal).replace("\"cpu\":\"", "\"cpu\":\"Another "));
        stdout(&mut sandbox.study(""));
        assert_eq!(sandbox.read("out/report.html").contains("Unlike machines"), warned);
    }
}

#[test]
fn constant_objectives_and_one_point_fronts_give_no_nan() {
    let sandbox = Sandbox::new();
    sandbox.write("one.json", r#"{"sublots": [2], "scenarios": [[[1, 2]], [[3, 2]]]}"#);
    sandbox.write("flat.json", r#"{"sublots": [1, 1, 1], "scenarios": [[[2, 2], [2, 2], [2, 2]]]}"#);
    let algorithms = "mombo,nsga2,remo,m-moead,h-moea,random";
    stdout(&mut sandbox.study(&format!("--files one.json flat.json --algorithms {algorithms} --evaluations 2000")));
    assert!(sandbox.rows("runs.csv").iter().all(|run| [&run["hv"], &run["d"], &run["r"]] == ["1", "0", "1"]));
    for folder in ["out", "out/tables", "out/figures"] {
        for path in fs::read_dir(sandbox.path(folder)).unwrap().map(|entry| entry.unwrap().path()) {
            let text = fs::read_to_string(&path).unwrap_or_default();
            assert!(
                !text.contains("NaN") && !text.split(|c: char| !c.is_alphabetic()).any(|word| word == "inf"),
                "{path:?}"
            );
        }
    }
}

#[test]
fn a_sweep_is_drawn_and_labels_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.toml",
        "title = '<script>t</script>'\nsizes = ['8x3']\ninstances = 3\nscenarios = 10\nevaluations = 200\n\
         [[algorithm]]\nname = 'mombo'\nlabel = 'a<b>&_'\nsettings = { start = 'neh' }\nsweep = { pls = [0, 0.5, 1] }",
    );
    stdout(&mut sandbox.study("s.toml"));
    assert_eq!(sandbox.rows("runs.csv").iter().filter(|run| run["algorithm"] == "a<b>&_ pls=0.5").count(), 15);
    for file in ["out/report.html", "out/figures/sensitivity-1-pls.svg"] {
        let text = sandbox.read(file);
        assert!(text.contains("Sensitivity of a&#60;b&#62;") && !text.contains("<b>") && !text.contains("<script"));
    }
    assert_says(&sandbox.read("out/tables/hv-searched-sizes.tex"), &[r"a$<$b$>$\&\_ pls=1"]);
}

#[test]
fn the_baseline_and_the_algorithms_of_a_report_can_be_chosen() {
    let sandbox = Sandbox::with(&SMALL.replace("nsga2", "nsga2,random"));
    let against_mombo = number(&sandbox.standing("random"), "effect");
    stdout(&mut sandbox.study("--baseline random"));
    assert!(against_mombo > 0.5 && (number(&sandbox.standing("mombo"), "effect") + against_mombo - 1.0).abs() < 1e-12);
    stdout(&mut sandbox.study("--only mombo,nsga2"));
    assert_eq!(sandbox.read("out/sizes.csv"), Sandbox::with(SMALL).read("out/sizes.csv"));
}

#[test]
fn each_figure_is_also_a_pdf_with_its_text_and_its_font() {
    let sandbox = Sandbox::new();
    let algorithms = "algorithms = ['nsga2']\n[[algorithm]]\nname = 'mombo'\nlabel = 'MOMBO (λ = Łódź) WWWWWW'";
    sandbox
        .write("s.toml", &format!("sizes = ['8x3']\ninstances = 2\nscenarios = 10\nevaluations = 200\n{algorithms}"));
    stdout(&mut sandbox.study("s.toml"));
    for path in fs::read_dir(sandbox.path("out/figures")).unwrap().map(|entry| entry.unwrap().path()) {
        assert!(fs::read(path.with_extension("pdf")).unwrap().starts_with(b"%PDF-1.4"), "{path:?}");
    }
    let Some(answers) = ask("pypdfium2", "pdf", &[&json!({"path": sandbox.path("out/figures/sizes-searched.pdf")})])
    else {
        return;
    };
    assert_says(answers[0]["text"].as_str().unwrap(), &["Hypervolume by size", "8×3", "MOMBO (λ = Łódź) WWWWWW"]);
    assert!(answers[0]["pages"] == 1 && answers[0]["embedded"] == true, "{answers:?}");
}

#[test]
fn print_has_every_table_and_figure_within_the_sheet() {
    let sandbox = Sandbox::with(&format!("{SMALL} --sweep mombo:pls=0,0.1,0.2,0.3,0.4,0.6,0.8,1"));
    let Some(mut browser) = program("chromium").and_then(|_| python(&["playwright"])) else { return };
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/study/printed.py");
    let (seen, page) =
        (json(browser.arg(script).arg(sandbox.path("out/report.html"))), sandbox.read("out/report.html"));
    let parts = page.matches("<table").count() + page.matches("<svg").count();
    assert!(seen["printed"] == parts && seen["screen"] != parts && seen["fits"] == true, "{seen} of {parts}");
}
