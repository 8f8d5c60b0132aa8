//! What more work buys on fresh scenarios, when it comes by more islands or by `extend`.
//!
//! Budgets are evaluations. Islands in one process then exchange in lockstep, as they would on a core each. On the clock
//! of a small machine they would take turns, and each could build on what the last had just found.

use cpu_time::ProcessTime;
use mombo::{Algorithm, Budget, Kernel, Sequencing};
use mombo_plan::{Prepared, Solver, Stop};
use mombo_proto::{Client, Solve, Source};
use mombo_search::migration::Topology;
use mombo_search::{Aim, Member};

use crate::harness::{Cluster, block_on, eventually};
use crate::pairs::{Case, compare};

const WORKERS: usize = 4;
const ISLANDS: usize = 64;
/// The units of budget for the one island that they are to match, and for a weaker one that gives the gaps a scale.
const UNITS_TO_MATCH: u64 = 48;
const FEW_UNITS: u64 = 12;
/// The units of a solve that gets them in two parts, of which the first is one in so many.
const EXTENDED_UNITS: u64 = 32;
const EXTENSION: u64 = 100;

/// 64 islands with a unit of budget each, against one island with 48 units.
pub(crate) fn islands() {
    let undivided: Algorithm = "mombo-plus:without=dividing".parse().unwrap();
    let (mut one_seconds, mut many_seconds) = (0.0, 0.0);
    compare(["64 islands", "64, `without=dividing`", "one island with 12 units"], 12, |case| {
        let usual = Algorithm::default();
        let reference = timed(&mut one_seconds, || in_process(case, &usual, 1, UNITS_TO_MATCH));
        let divided = timed(&mut many_seconds, || in_process(case, &usual, ISLANDS, ISLANDS as u64));
        let repeated = in_process(case, &undivided, ISLANDS, ISLANDS as u64);
        (reference, [divided, repeated, in_process(case, &usual, 1, FEW_UNITS)])
    });
    println!("  CPU-seconds in all: {one_seconds:.0} for the one island, and {many_seconds:.0} for the 64");
}

/// The same islands through a real coordinator, against those in one process.
pub(crate) fn migration() {
    for (islands, units_each) in [(8, 16), (ISLANDS, 1)] {
        println!("  {islands} islands on {WORKERS} workers, with {units_each} units each");
        let (cluster, units) = (Cluster::start(&[]), islands as u64 * units_each);
        let (client, _workers) = (cluster.client(), [(); WORKERS].map(|()| cluster.worker(islands / WORKERS)));
        eventually("the workers attach", || (cluster.metric("workers") == WORKERS as u64).then_some(()));
        compare(["all-to-all", "ring"], 3, |case| {
            let fronts = [Topology::AllToAll, Topology::Ring].map(|topology| {
                let mut solve = solve_of(case, units * case.unit);
                solve.migration.topology = topology;
                through(&client, solve, None)
            });
            (in_process(case, &Algorithm::default(), islands, units), fronts)
        });
    }
}

/// A solve that is extended a hundredfold, against one that has the whole budget from the start.
pub(crate) fn extension() {
    let cluster = Cluster::start(&[]);
    let (client, _worker) = (cluster.client(), cluster.worker(1));
    compare(["extended"], 6, |case| {
        let whole = EXTENDED_UNITS * case.unit;
        let first = whole / EXTENSION;
        let extended = through(&client, solve_of(case, first), Some(Budget::Evaluations(whole - first)));
        (through(&client, solve_of(case, whole), None), [extended])
    });
}

/// The front of so many islands, on one thread, with so many units in all.
fn in_process(case: &Case, algorithm: &Algorithm, islands: usize, units: u64) -> Vec<Sequencing> {
    let budget = Budget::Evaluations(units * case.unit);
    let prepared = Prepared::new(budget.fit(case.instance.clone()), Kernel::detect());
    let mut solver = Solver::new(&prepared, algorithm, Aim::Fresh, case.seed, islands, budget);
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        while solver.stop() == Stop::Interrupted {
            solver.step(|| 0.0, || false);
        }
    });
    solver.orders()
}

/// Adds the CPU time of `work` to `seconds`.
fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let (start, done) = (ProcessTime::now(), work());
    *seconds += start.elapsed().as_secs_f64();
    done
}

fn solve_of(case: &Case, evaluations: u64) -> Solve {
    Solve { seed: case.seed, ..Solve::new(Source::of(&case.instance), Budget::Evaluations(evaluations)) }
}

/// The front that a cluster ends with, after an `extension` if there is one.
fn through(client: &Client, solve: Solve, extension: Option<Budget>) -> Vec<Sequencing> {
    let id = block_on(client.submit("", "", solve)).unwrap();
    block_on(client.watch(id, |_| ())).unwrap();
    if let Some(more) = extension {
        block_on(client.extend(id, more)).unwrap();
        block_on(client.watch(id, |_| ())).unwrap();
    }
    let members = block_on(client.front(id, 0)).unwrap().members;
    members.into_iter().map(|member| Member::try_from(member).unwrap().order).collect()
}
