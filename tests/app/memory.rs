//! The app keeps to its coordinator's memory.

use crate::costly::{line, with_failures, with_uncertain_changeovers};
use crate::harness::Cluster;
use crate::site::site_of;
use crate::usage::assert_stayed_under;

#[test]
fn reports_of_several_plans_that_are_asked_for_at_once_keep_to_the_limit() {
    let cluster = Cluster::start(&["--memory-mib", "200"]);
    let (_worker, site) = (cluster.worker(1), site_of(&cluster));
    let lines = [with_uncertain_changeovers(line(60, 5, 1)), with_failures(line(200, 2, 1), 600.0), line(300, 2, 1)];
    let plans = lines.map(|line| site.upload("name=line.json", line.to_string().as_bytes()));
    plans.iter().for_each(|plan| drop(plan.planned()));

    std::thread::scope(|scope| {
        for plan in plans.iter().cycle().take(6) {
            scope.spawn(|| assert_eq!(plan.file("report.html").status, 200));
        }
    });
    assert_stayed_under(&cluster.coordinator, 200);
}
