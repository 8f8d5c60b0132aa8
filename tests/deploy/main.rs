//! The coordinator's live page, in a real browser. The manifests need root, and `.ci/checks/deploy.sh` runs their tests.
#![cfg(unix)]

#[path = "../cluster/harness.rs"]
mod harness;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::harness::{Cluster, Process, block_on};
use crate::support::{program, python, stdout};

const HOSTILE: &str = "</h3><img src=x onerror=alert(1)><script>alert(2)</script>";

struct Browser(Process);

impl Browser {
    fn open(cluster: &Cluster) -> Option<Self> {
        program("chromium")?;
        let mut command = python(&["playwright"])?;
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/deploy/browser.py"));
        Some(Self(Process::spawn(
            command.args([&format!("{}/cluster", cluster.http_url), &cluster.token()]).stdin(Stdio::piped()),
        )))
    }

    /// What the page shows, once the text of `selector` matches `pattern`.
    #[track_caller]
    fn once(&mut self, selector: &str, pattern: &str) -> Value {
        let script = self.0.child.stdin.as_mut().unwrap();
        writeln!(script, "/{pattern}/.test(document.querySelector('{selector}')?.textContent)").unwrap();
        serde_json::from_str(&self.0.lines(1)[0]).unwrap()
    }
}

impl Drop for Browser {
    /// Lets the script close Chromium, which would outlive a kill.
    fn drop(&mut self) {
        let _ = self.0.child.wait();
    }
}

fn minutes(text: &Value) -> f64 {
    text.as_str().unwrap().strip_suffix(" min").unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn the_recipes_name_the_image_of_this_version() {
    let named = [
        (include_str!("../../deploy/compose/compose.yaml"), "image: mombo:"),
        (include_str!("../../deploy/kubernetes/kustomization.yaml"), "newTag: "),
        (include_str!("../../docs/deploy.md"), "--tag mombo:"),
    ];
    for (text, before) in named {
        let version = text.split_once(before).unwrap().1.split_whitespace().next();
        assert_eq!(version, Some(env!("CARGO_PKG_VERSION")), "after `{before}`");
    }
}

#[test]
fn the_page_is_behind_the_token() {
    let cluster = Cluster::start(&[]);
    assert_eq!(cluster.get("/", "").0, 401);
    assert_eq!(cluster.get("/", "Bearer wrong").0, 401);
    assert_eq!(cluster.get("/", &format!("Bearer {}", cluster.token())).0, 200);
}

#[test]
fn the_page_follows_the_cluster_without_being_loaded_again() {
    let mut cluster = Cluster::start(&[]);
    let Some(mut browser) = Browser::open(&cluster) else { return };
    assert_eq!(browser.once("#attached", "0")["totals"], json!(["0", "0 of 0", "0"]));

    cluster.generate("line.json", "nominal", [110, 10, 30]);
    let flags = ["--seconds", "3600", "--migration-interval", "0.1", "--algorithm", "nsga2", "--name", HOSTILE];
    cluster.submit(&[&["line.json", "--unit", "min"], &flags[..]].concat());
    let seen = browser.once("#submission-1 .state", "queued");
    assert_eq!((&seen["totals"][2], &seen["cards"]["submission-1"]["name"]), (&json!("1"), &json!(HOSTILE)));

    let _worker = Process::spawn(&mut cluster.command(&["worker", "--threads", "2", "--name", HOSTILE]));
    let early = browser.once("#submission-1 .facts", "Front");
    assert_eq!((&early["totals"], &early["workers"]), (&json!(["1", "2 of 2", "0"]), &json!([HOSTILE])));
    let early = &early["cards"]["submission-1"];
    browser.once(
        "#submission-1 .facts",
        &format!("Least mean makespan(?!{}L)", early["Least mean makespan"].as_str().unwrap()),
    );
    browser.once("#submission-1 .facts", "Migrants[1-9]");
    browser.once("#submission-1 .pace", "about (5.|60) min left");

    stdout(&mut cluster.command(&["cancel", "1"]));
    let late = &browser.once("#submission-1 .state", "cancelled")["cards"]["submission-1"];
    assert!(late["Front"].as_str().unwrap().contains("sequence") && late["Sequences tried"].is_string(), "{late}");
    let front = block_on(cluster.client().front(1, 0)).unwrap().members;
    assert_ne!(late["members"], early["members"]);
    assert_eq!(late["members"].as_str().unwrap().matches('M').count(), front.len());
    assert!((minutes(&late["Least mean makespan"]) - front[0].mean).abs() <= 0.5);
    assert!((minutes(&late["Least deviation of makespan"]) - front.last().unwrap().std).abs() <= 0.5);

    let (status, report) =
        cluster.get(&format!("/{}", late["report"].as_str().unwrap()), &format!("Bearer {}", cluster.token()));
    assert!(status == 200 && report.contains("nominal-110x10-1"));

    let study = "study --sizes 20x5 --instances 1 --algorithms random --replications 9000 --seconds 0.05 --output out";
    let _study = Process::spawn(&mut cluster.command(&study.split(' ').collect::<Vec<_>>()));
    browser.once("#submission-2 .facts", "Runs[1-9].* of 9,000 done");
    browser.once("#submission-2 .pace", "about .* left");
    browser.once("#submission-2 .standings tbody", "^random0[.][0-9]{3}");
    let get = |path: &str| cluster.get(path, &format!("Bearer {}", cluster.token())).1;
    let standings = get("/submissions/2/report.html");
    let link = standings.split('"').find(|piece| piece.starts_with("report.html?")).expect("a link to an instance");
    assert!(get(&format!("/submissions/2/{link}")).contains("20 jobs"));

    stdout(&mut cluster.command(&["delete", "1"]));
    let seen = browser.once("#submission-1", "^undefined$");
    let is_own = |url: &Value| url.as_str().unwrap().starts_with(&cluster.http_url);
    assert!(seen["requests"].as_array().unwrap().iter().all(is_own), "{}", seen["requests"]);
    assert_eq!((&seen["errors"], &seen["trouble"]), (&json!([]), &json!([])));
    assert_eq!((&seen["foreign"], &seen["width"]), (&json!(0), &json!(360)));

    cluster.coordinator.kill();
    let seen = browser.once("#trouble:not([hidden])", "does not answer");
    assert_eq!((&seen["workers"], &seen["trouble_in_view_at_the_foot"]), (&json!([HOSTILE]), &json!(true)));
}
