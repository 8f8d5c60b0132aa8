//! One entry in a race, and how it is run.

use std::error::Error;
use std::path::PathBuf;
use std::str::FromStr;

use cpu_time::ThreadTime;
use mombo_kernel::{Kernel, Packed, Pricer};
use mombo_model::{Instance, Sequencing, StoredSequencing};
use mombo_plan::{Prepared, plan_from_stored};
use mombo_search::{Aim, Algorithm, Budget, Problem, replicate};

#[derive(Clone)]
pub(crate) struct Contender {
    pub(crate) label: String,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    /// The published MOMBO, given as many evaluations as the plain kernel makes in T.
    ///
    /// Every kernel gives the same front after the same evaluations, so this is the plain run without the wait.
    /// It is spared the time of its start on the plain kernel.
    Baseline,
    Run {
        algorithm: Algorithm,
        divisor: f64,
        kernel: Kernel,
        own_sample: bool,
    },
    /// Results of another solver, in files called `INSTANCE.SEED.json`, or `INSTANCE.json` for all seeds: each a front, or one point
    /// with a `sequence` or with `lists`.
    Outside(PathBuf),
}

impl FromStr for Contender {
    type Err = Box<dyn Error + Send + Sync>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let kind = match text.split('@').collect::<Vec<_>>()[..] {
            ["baseline"] => Kind::Baseline,
            ["outside", directory] => Kind::Outside(directory.into()),
            [algorithm, divisor, ref option @ ..] if option.len() <= 1 => Kind::Run {
                algorithm: algorithm.parse()?,
                divisor: divisor.parse()?,
                own_sample: option == ["auto"],
                kernel: match option {
                    [] | ["auto"] => Kernel::from_env()?,
                    _ => Kernel::named(option[0])?,
                },
            },
            _ => return Err("write baseline, outside@DIRECTORY or ALGORITHM@DIVISOR[@KERNEL|@auto]".into()),
        };
        Ok(Self { label: text.to_owned(), kind })
    }
}

/// An instance, with what all contenders share.
pub(crate) struct RaceInstance {
    /// With its 300 scenarios listed.
    pub(crate) instance: Instance,
    problem: Problem,
    /// The paper's budget, T.
    seconds: f64,
    plain_rate: std::cell::OnceCell<f64>,
}

impl RaceInstance {
    pub(crate) fn new(instance: Instance) -> Self {
        let instance = instance.with_listing();
        let (problem, seconds) = (
            Prepared::new(instance.clone(), Kernel::detect()).problem(Aim::for_solve(&instance)),
            0.03 * (instance.shop().jobs() * instance.shop().rules().stages().count()) as f64,
        );
        Self { instance, problem, seconds, plain_rate: Default::default() }
    }

    /// Orders a second on the plain kernel, at its best.
    fn plain_rate(&self) -> f64 {
        *self.plain_rate.get_or_init(|| {
            let mut pricer = Pricer::new(&Packed::new(
                &self.instance.searched(),
                self.instance.pinned(),
                self.instance.goal(),
                Kernel::PLAIN,
            ));
            let (order, start, mut quickest) = (self.instance.row_order(), ThreadTime::now(), f64::INFINITY);
            while start.elapsed().as_secs_f64() < (self.seconds / 500.0).min(0.1) {
                let lap = ThreadTime::now();
                std::hint::black_box(pricer.price(&order));
                quickest = quickest.min(lap.elapsed().as_secs_f64());
            }
            1.0 / quickest
        })
    }
}

/// What a contender found.
pub(crate) struct Found {
    /// The instance as it was searched.
    pub(crate) instance: Instance,
    pub(crate) orders: Vec<Sequencing>,
}

/// The plan of one point of another solver's result.
fn plan_of(instance: &Instance, point: &serde_json::Value) -> Sequencing {
    let mut point = point.clone();
    point.as_object_mut().expect("a point is an object").entry("sequence").or_insert(serde_json::json!([]));
    let stored: StoredSequencing = serde_json::from_value(point).expect("a sequence or lists");
    plan_from_stored(instance, &stored).expect("a plan for this instance")
}

impl Contender {
    /// Nothing, if an outside solver has no result for this race.
    pub(crate) fn run(&self, shared: &RaceInstance, seed: u64) -> Option<Found> {
        let (mut instance, mut problem) = (shared.instance.clone(), shared.problem.clone());
        let (algorithm, budget) = match self.kind {
            Kind::Outside(ref directory) => {
                let read = |name: String| std::fs::read(directory.join(name)).ok();
                let text = read(format!("{}.{seed}.json", instance.name()));
                let text = text.or_else(|| read(format!("{}.json", instance.name())))?;
                let result: serde_json::Value = serde_json::from_slice(&text).expect("a result in JSON");
                let points = result["front"].as_array().map_or(std::slice::from_ref(&result), Vec::as_slice);
                let orders = points.iter().map(|point| plan_of(&instance, point));
                return Some(Found { orders: orders.collect(), instance });
            }
            Kind::Baseline => {
                (Algorithm::named("mombo").unwrap(), Budget::Evaluations((shared.plain_rate() * shared.seconds) as u64))
            }
            Kind::Run { ref algorithm, divisor, kernel, own_sample } => {
                let budget = Budget::Seconds(shared.seconds / divisor);
                if own_sample {
                    let open = Instance::from_recipe(instance.name(), instance.recipe().expect("a suite").clone());
                    instance = budget.fit(open.with_scenario_seed(instance.scenario_seed()));
                }
                if own_sample || kernel != problem.kernel() {
                    problem = Prepared::new(instance.clone(), kernel).problem(Aim::for_solve(&instance));
                }
                (algorithm.clone(), budget)
            }
        };
        let start = ThreadTime::now();
        let run = replicate(&problem, &algorithm, seed, budget, &[], |_| Some(start.elapsed().as_secs_f64()))?;
        Some(Found { instance, orders: run.front.into_iter().map(|member| member.order).collect() })
    }
}
