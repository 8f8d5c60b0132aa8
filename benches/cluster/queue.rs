//! What a long queue of tiny solves costs the coordinator.

use mombo::{Budget, Suite};
use mombo_proto::{Solve, Source};

use crate::harness::{Cluster, block_on, eventually};
use crate::usage::cpu_seconds;

pub(crate) fn measure() {
    let budget = Budget::Evaluations(10);
    for count in [100, 500, 1000] {
        let cluster = Cluster::start(&[]);
        let client = cluster.client();
        for seed in 0..count {
            let instance = Source::suite(Suite::Paper, 5, 2, 4, 1);
            let solve = Solve { seed, islands: Some(1), ..Solve::new(instance, budget) };
            block_on(client.submit("", &seed.to_string(), solve)).unwrap();
        }
        let queueing = cpu_seconds(&cluster.coordinator);
        let _worker = cluster.worker(1);
        cluster.until_ended(count);
        eventually("the queue to drain", || (cluster.metric("live_submissions") == 0).then_some(()));
        let draining = cpu_seconds(&cluster.coordinator) - queueing;
        println!("  {count:4} solves: {queueing:.2} CPU-seconds to queue, and {draining:.2} to drain");
    }
}
