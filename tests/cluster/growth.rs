//! A drawn sample grows with the work that is spent, and one that is listed or stated never does.

use std::fs;

use serde_json::Value;

use crate::harness::{Cluster, block_on, eventually};
use crate::plain::assert_true_front;
use crate::support::{json, mombo, stdout};

/// A line whose times vary, and whose number of scenarios is left open.
fn write_open_line(cluster: &Cluster) {
    let row =
        |job: usize| (0..4).map(|machine| format!(",{}", 5 + (7 * job + 11 * machine * job) % 23)).collect::<String>();
    let rows: String = (0..30).map(|job| format!("J{job}{}\n", row(job))).collect();
    fs::write(cluster.path("line.csv"), format!("job,A,B,C,D\n{rows}")).unwrap();
}

#[test]
fn an_extended_solve_goes_on_with_more_scenarios_and_says_so() {
    let mut cluster = Cluster::start(&[]);
    let _worker = cluster.worker(2);
    write_open_line(&cluster);
    let flags = ["line.csv", "--spread", "0.3", "--evaluations", "20000"];
    let open = cluster.submit(&[&flags[..], &["--request-key", "k"]].concat());
    let stated = cluster.submit(&[&flags[..], &["--scenarios", "160"]].concat());
    let client = cluster.client();
    let front = |id| block_on(client.front(id, 0)).unwrap();
    for id in [open, stated] {
        assert_eq!(cluster.until_ended(id)["solve"]["scenarios"], 160);
        stdout(&mut cluster.command(&["extend", &id.to_string(), "--evaluations", "300000"]));
    }
    eventually("a larger sample", || (front(open).scenarios > 160).then_some(()));
    cluster.restart();
    for id in [open, stated] {
        assert_eq!(cluster.until_ended(id)["state"], "done");
    }
    let (grown, scenarios) = (front(open), front(open).scenarios);
    assert!(scenarios >= 320 && front(stated).scenarios == 160, "{scenarios}");
    assert_eq!(cluster.metric("false_reports_total"), 0);
    assert_eq!(cluster.submit(&[&flags[..], &["--request-key", "k"]].concat()), open);

    // The members' figures are those of the plain equations on just so many scenarios.
    let listing = format!("check line.csv --spread 0.3 --scenarios {scenarios} --save-instance listed.json");
    stdout(mombo().current_dir(cluster.path("")).args(listing.split(' ')));
    let member = |member: &mombo_proto::v1::Member| serde_json::json!({"sequence": member.sequence, "mean": member.mean, "std": member.std});
    assert_true_front(
        &cluster,
        "listed.json",
        &serde_json::json!({"front": Value::from_iter(grown.members.iter().map(member))}),
    );

    let history = block_on(client.history(open)).unwrap();
    assert!(history.is_sorted_by_key(|shot| shot.scenarios) && history[0].scenarios == 160);
    for sample in history.chunk_by(|a, b| a.scenarios == b.scenarios) {
        assert!(sample.is_sorted_by(|a, b| a.means[0] >= b.means[0] && a.stds.last() >= b.stds.last()));
    }

    // The result names its sample, so the original file still gives its report.
    let result = json(&mut cluster.command(&["front", &open.to_string(), "--json"]));
    assert_eq!(result["recipe"]["scenarios"], scenarios);
    fs::write(cluster.path("result.json"), result.to_string()).unwrap();
    stdout(mombo().current_dir(cluster.path("")).args([
        "report",
        "line.csv",
        "result.json",
        "--output",
        "report.html",
    ]));
}
