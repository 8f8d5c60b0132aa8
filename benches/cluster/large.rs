//! Instances far above gRPC's usual 4 MiB, from a file to a result.

use std::time::Instant;

use crate::harness::Cluster;
use crate::support::json;
use crate::usage::peak_megabytes;

pub(crate) fn measure() {
    for scenarios in [300, 3000] {
        let cluster = Cluster::start(&[]);
        cluster.generate("line.json", "nominal", [500, 20, scenarios]);
        let (worker, start) = (cluster.worker(2), Instant::now());
        let result = json(&mut cluster.command(&["submit", "line.json", "--seconds", "1", "--wait", "--json"]));
        assert!(result["front"][0]["mean"].is_number());
        println!(
            "  500x20x{scenarios}, {:.0} MB: {:.1} s with 1 s of search; fetched {} time; coordinator {:.0} MB, worker {:.0} MB",
            cluster.path("line.json").metadata().unwrap().len() as f64 / 1e6,
            start.elapsed().as_secs_f64(),
            cluster.metric("instances_sent_total"),
            peak_megabytes(&cluster.coordinator),
            peak_megabytes(&worker),
        );
    }
}
