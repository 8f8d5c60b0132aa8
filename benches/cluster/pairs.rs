//! Races of several ways to spend a budget against one of them, by the hypervolume on fresh scenarios.

use mombo::{Instance, MeanStd, Sequencing, Suite, Values};
use mombo_model::Purpose;
use mombo_model::pareto::front_of;
use mombo_plan::fresh_values;

use crate::scores::volumes;

/// Each suite has a unit of budget: the evaluations that take about 50 ms at 50 jobs.
const SUITES: [(Suite, u64); 4] =
    [(Suite::Plant, 25_000), (Suite::Factory, 1_500), (Suite::Lines, 3_000), (Suite::Stages, 2_000)];
const JOBS: [usize; 2] = [50, 110];
const STAGES: usize = 10;
const FRESH_SCENARIOS: usize = 2000;

/// One instance, whose number of scenarios is left open.
pub(crate) struct Case {
    pub(crate) instance: Instance,
    /// Of the instance, and of every search on it.
    pub(crate) seed: u64,
    /// The evaluations in one unit of budget.
    pub(crate) unit: u64,
}

/// Races on so many `instances` of each suite and size. `race` gives the reference's front, and then each variant's.
///
/// A cell is by how much a variant's hypervolume passes the reference's, with the standard error. The two fronts are
/// scaled over themselves alone, since a weak third one would widen the scale and so shrink their gap.
pub(crate) fn compare<const N: usize>(
    variants: [&str; N],
    instances: u64,
    mut race: impl FnMut(&Case) -> (Vec<Sequencing>, [Vec<Sequencing>; N]),
) {
    println!("  | | pairs | {} |", variants.join(" | "));
    let mut overall = Vec::new();
    for (suite, unit) in SUITES {
        for jobs in JOBS {
            let gaps = (1..=instances).map(|seed| {
                let case = Case { instance: suite.open_instance(jobs, STAGES, seed).unwrap(), seed, unit };
                let (reference, fronts) = race(&case);
                let reference = fresh_front(&case.instance, &reference);
                fronts.map(|front| {
                    let pair = volumes(&[fresh_front(&case.instance, &front), reference.clone()]);
                    pair[0] - pair[1]
                })
            });
            let gaps: Vec<[f64; N]> = gaps.collect();
            print_row(&format!("`{}`, {jobs} jobs", suite.name()), &gaps);
            overall.extend(gaps);
        }
    }
    print_row("all", &overall);
}

fn fresh_front(instance: &Instance, plans: &[Sequencing]) -> Vec<Values> {
    let all = fresh_values(instance, Purpose::Report, FRESH_SCENARIOS, plans);
    front_of(&all).into_iter().map(|place| all[place]).collect()
}

fn print_row<const N: usize>(label: &str, gaps: &[[f64; N]]) {
    let cell = |variant: usize| {
        let MeanStd { mean, std } = MeanStd::of(&gaps.iter().map(|gaps| gaps[variant]).collect::<Vec<_>>());
        format!("{mean:+.2} ± {:.2}", std / (gaps.len() as f64).sqrt())
    };
    println!("  | {label} | {} | {} |", gaps.len(), (0..N).map(cell).collect::<Vec<_>>().join(" | "));
}
