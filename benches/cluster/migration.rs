//! Eight islands with migration against eight without, at equal total evaluations.

use mombo::{Budget, Instance, Sequencing, Suite, Values};
use mombo_model::Purpose;
use mombo_model::pareto::hypervolume;
use mombo_plan::fresh_values;
use mombo_proto::{Migration, Solve, Source};
use mombo_search::Member;
use mombo_search::migration::Topology;

use crate::harness::{Cluster, block_on};

const ISLANDS: u32 = 8;
const SEEDS: u64 = 6;
const FRESH_SCENARIOS: usize = 3000;
/// The suite, the jobs, the machines and the total evaluations.
const CASES: [(Suite, usize, usize, u64); 3] =
    [(Suite::Plant, 50, 10, 1_600_000), (Suite::Nominal, 110, 20, 800_000), (Suite::Paper, 30, 5, 2_400_000)];
/// The topology, the exchanges in a run, and the migrants in each. The first is the baseline.
const VARIANTS: [(Topology, f64, u32); 6] = [
    (Topology::Ring, 1.0, 0),
    (Topology::Ring, 5.0, 16),
    (Topology::Ring, 20.0, 16),
    (Topology::AllToAll, 5.0, 16),
    (Topology::AllToAll, 20.0, 16),
    (Topology::AllToAll, 20.0, 4),
];

pub(crate) fn measure() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(ISLANDS as usize);
    println!(
        "  mean hypervolume over {SEEDS} seeds, searched / fresh (and in how many it beat no migration, searched)"
    );
    for (suite, jobs, machines, evaluations) in CASES {
        let instance = suite.instance(jobs, machines, 300, 1).unwrap();
        let fronts: Vec<_> = (1..=SEEDS).flat_map(|seed| race(&cluster, &instance, evaluations, seed)).collect();
        let searched =
            volumes(fronts.iter().map(|orders| instance.searched().values(instance.goal(), orders)).collect());
        let fresh = fronts.iter().map(|orders| fresh_values(&instance, Purpose::Report, FRESH_SCENARIOS, orders));
        let fresh = volumes(fresh.collect());

        println!("  {}, {evaluations} evaluations", instance.name());
        for (place, (topology, exchanges, migrants)) in VARIANTS.into_iter().enumerate() {
            let mean = |all: &[f64]| all.chunks(VARIANTS.len()).map(|seed| seed[place]).sum::<f64>() / SEEDS as f64;
            let wins = searched.chunks(VARIANTS.len()).filter(|seed| seed[place] > seed[0]).count();
            let label =
                if migrants == 0 { "none".into() } else { format!("{topology:?}, {exchanges} times, {migrants}") };
            println!("    {label:<24} {:.3} / {:.3}  ({wins})", mean(&searched), mean(&fresh));
        }
    }
}

/// The merged front of each variant. The baseline's duration sets the others' intervals.
fn race(cluster: &Cluster, instance: &Instance, evaluations: u64, seed: u64) -> [Vec<Sequencing>; VARIANTS.len()] {
    let (client, mut duration) = (cluster.client(), None);
    VARIANTS.map(|(topology, exchanges, migrants)| {
        let interval_seconds = f64::max(duration.unwrap_or(1.0) / exchanges, 0.01);
        let solve = Solve {
            seed,
            islands: Some(ISLANDS),
            migration: Migration { topology, interval_seconds, migrants },
            ..Solve::new(Source::of(instance), Budget::Evaluations(evaluations))
        };
        let id = block_on(client.submit("", "", solve)).unwrap();
        duration.get_or_insert(block_on(client.watch(id, |_| ())).unwrap().seconds);
        let members = block_on(client.front(id, 0)).unwrap().members;
        members.into_iter().map(|member| Member::try_from(member).unwrap().order).collect()
    })
}

/// With both objectives scaled to 0..1 over the non-dominated points of every front, and the reference (1.1, 1.1).
pub(crate) fn volumes(mut fronts: Vec<Vec<Values>>) -> Vec<f64> {
    for front in &mut fronts {
        let all = front.clone();
        front.retain(|&point| !all.iter().any(|other| other.dominates(point)));
    }
    let scale = |figure: fn(&Values) -> f64| {
        let values = fronts.iter().flatten().map(figure);
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        move |point: &Values| (figure(point) - low) / (high - low).max(f64::MIN_POSITIVE)
    };
    let (mean, std) = (scale(|point| point.first), scale(|point| point.second));
    let scaled = |point| Values { first: mean(point), second: std(point) };
    fronts.iter().map(|front| hypervolume(front.iter().map(scaled), Values { first: 1.1, second: 1.1 })).collect()
}
