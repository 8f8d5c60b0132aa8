//! How busy workers are on 900 runs of 50 ms: the paper's 180 instances, five times each.

use std::time::Instant;

use mombo::{Budget, Suite};
use mombo_proto::{Source, Trial};

use crate::cores;
use crate::harness::{Cluster, block_on};
use crate::usage::cpu_seconds;

pub(crate) fn measure() {
    let small = [30, 50, 70, 90, 110].into_iter().flat_map(|jobs| [5, 10, 20].map(|machines| (jobs, machines)));
    let sizes = small.chain([(200, 10), (200, 20), (500, 20)]);
    let trial = |(jobs, machines), seed| Trial {
        seeds: (1..=5).collect(),
        ..Trial::new(Source::suite(Suite::Paper, jobs, machines, 300, seed), Budget::Seconds(0.05))
    };
    let trials: Vec<Trial> = sizes.flat_map(|size| (1..=10).map(move |seed| trial(size, seed))).collect();

    // First with a core left for the coordinator, as on a cluster, and then with none.
    for count in [cores() - 1, cores()].into_iter().filter(|&count| count > 0) {
        let cluster = Cluster::start(&[]);
        let workers: Vec<_> = (0..count).map(|_| cluster.worker(1)).collect();
        let (client, start) = (cluster.client(), Instant::now());
        let id = block_on(client.submit_batch("", "", &trials)).unwrap();
        let status = cluster.until_ended(id);
        let wall = start.elapsed().as_secs_f64();
        assert_eq!(status["batch"]["done"], 900);
        let percent = |seconds: f64| 100.0 * seconds / (wall * count as f64);
        println!(
            "  {count} workers: {wall:.1} s; busy {:.1} %, searching {:.1} %; the coordinator used {:.1} s of CPU",
            percent(workers.iter().map(cpu_seconds).sum()),
            percent(status["seconds"].as_f64().unwrap()),
            cpu_seconds(&cluster.coordinator),
        );
    }
}
