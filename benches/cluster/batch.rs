//! How busy workers are on 900 runs of 50 ms: the paper's 180 instances, five times each.

use std::time::Duration;

use mombo::{Budget, Suite};
use mombo_proto::{Source, Trial, v1};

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
        let client = cluster.client();
        let id = block_on(client.submit_batch("", "", &trials)).unwrap();
        // Seldom, since each question costs the coordinator too.
        let status = loop {
            std::thread::sleep(Duration::from_secs(1));
            if let status @ v1::Submission { ended_at: Some(_), .. } = block_on(client.submission(id)).unwrap() {
                break status;
            }
        };
        let wall = status.ended_at() - status.submitted_at;
        assert_eq!(status.batch.unwrap().done, 900);
        let percent = |seconds: f64| 100.0 * seconds / (wall * count as f64);
        println!(
            "  {count} workers: {wall:.1} s; busy {:.1} %, searching {:.1} %; the coordinator used {:.2} ms of CPU a run",
            percent(workers.iter().map(cpu_seconds).sum()),
            percent(status.seconds),
            1000.0 * cpu_seconds(&cluster.coordinator) / 900.0,
        );
    }
}
