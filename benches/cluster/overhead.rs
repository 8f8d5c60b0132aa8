//! One worker through the coordinator against `mombo solve`, on the same threads for the same time.

use std::process::Command;

use crate::harness::Cluster;
use crate::support::{json, mombo};
use crate::{cores, quantile};

const PAIRS: usize = 3;

pub(crate) fn measure() {
    // On every core, so that whatever the coordinator uses is taken from the worker.
    let threads = cores().to_string();
    let cluster = Cluster::start(&[]);
    cluster.generate("line.json", "nominal", [110, 20, 300]);
    let _worker = cluster.worker(cores());
    let priced = |command: &mut Command| {
        let flags = ["line.json", "--seconds", "10", "--threads", &threads, "--json"];
        json(command.current_dir(cluster.path("")).args(flags))["evaluations"].as_f64().unwrap()
    };
    let pair = |_| {
        let (local, remote) = (priced(mombo().arg("solve")), priced(&mut cluster.command(&["submit", "--wait"])));
        println!("  solve {local:>10}   worker {remote:>10}   ratio {:.3}", remote / local);
        remote / local
    };
    println!("  median ratio {:.3}", quantile((0..PAIRS).map(pair).collect(), 0.5));
}
