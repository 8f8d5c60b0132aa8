//! How long the app takes to answer a drag, beside `mombo evaluate` on the same sequences: `cargo bench --bench app`.

#[path = "../tests/cluster/harness.rs"]
mod harness;
#[path = "../tests/app/site.rs"]
mod site;
#[path = "../tests/support/mod.rs"]
mod support;

use std::time::Instant;

use serde_json::json;

use crate::site::{joined, start_app, taking};
use crate::support::{mombo, stdout};

const MOVES: usize = 9;
const SEARCH_SECONDS: f64 = 5.0;

fn milliseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    work();
    1000.0 * start.elapsed().as_secs_f64()
}

fn main() {
    println!(
        "{}, {} kernel. Wall time in ms: the median of {MOVES} moves.",
        mombo_worker::cpu_name(),
        mombo::Kernel::detect()
    );
    println!("orders  first sequence  result  estimate  full figures  report  evaluate  estimate/evaluate");
    let directory = tempfile::tempdir().unwrap();
    let ((_app, site), file) = (start_app(directory.path()), directory.path().join("line.json"));
    for orders in [50, 500] {
        let suite = format!("generate --suite factory --jobs {orders} --machines 10 --seed 101 --recipe-only --output");
        stdout(mombo().args(suite.split(' ')).arg(&file));
        let plan = site.upload("name=line.json", &std::fs::read(&file).unwrap());
        let first = milliseconds(|| {
            plan.search(SEARCH_SECONDS);
            plan.until("a sequence", |status| status["progress"]["best"].is_object() || status["state"] == "ready");
            plan.post("figures", &json!({"version": plan.version(), "changes": [], "isEstimate": true}))
        });
        let result =
            first + milliseconds(|| (plan.until("the result", |status| status["state"] == "ready"), plan.ask("/jobs")));

        let (mut sequence, mut times) = (plan.recommended(), [const { Vec::new() }; 4]);
        for step in 1..=MOVES {
            sequence[step..step * orders / 10 + 2].rotate_left(1);
            let version = plan.act(&taking(&sequence)).json();
            let figures = |is_estimate: bool| {
                plan.post("figures", &json!({"version": version, "changes": [], "isEstimate": is_estimate})).json()
            };
            times[0].push(milliseconds(|| figures(true)));
            times[1].push(milliseconds(|| figures(false)));
            times[2].push(milliseconds(|| assert_eq!(plan.file("report.html").status, 200)));
            times[3].push(milliseconds(|| {
                stdout(mombo().arg("evaluate").arg(&file).args(["--sequence", &joined(&sequence)]))
            }));
        }
        let [estimate, full, report, evaluate] =
            times.map(|mut times| *times.select_nth_unstable_by(MOVES / 2, f64::total_cmp).1);
        let ratio = estimate / evaluate;
        println!(
            "{orders:>6}  {first:>14.0}  {result:>6.0}  {estimate:>8.0}  {full:>12.0}  {report:>6.0}  {evaluate:>8.0}  {ratio:>17.2}"
        );
    }
}
