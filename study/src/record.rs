//! A run as it is stored. This is a format: every later release must read it.

use mombo_formats::release;
use mombo_kernel::Kernel;
use mombo_model::pareto::front_of;
use mombo_model::{Error, Instance, Sequencing, Values};
use mombo_plan::Prepared;
use mombo_search::{Aim, Replication};
use serde::{Deserialize, Serialize};

use crate::checksum::Checksum;
use crate::indicators::Point;
use crate::plan_text::PlanText;

/// Which run of an instance.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct RunKey {
    /// The contender's id.
    pub(crate) algorithm: String,
    pub(crate) replication: u32,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct RunRecord {
    pub(crate) run: RunKey,
    pub(crate) outcome: RunResult,
    /// Absent from the oldest journals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) checksum: Option<String>,
}

impl RunRecord {
    /// The checksum that this run should have on the instance of this name. It covers every plan and figure.
    pub(crate) fn sum(&self, instance: &str) -> String {
        let mut sum = Checksum::EMPTY.line(instance).line(&self.run.algorithm).count(self.run.replication.into());
        let Some(Completed { front, effort }) = self.done() else { return sum.hex() };
        sum = front.iter().fold(sum, |sum, member| member.plan.added_to(sum.numbers(&member.values)));
        if let Some(Effort { provenance, seconds, evaluations, snapshots }) = effort {
            sum = sum.count(provenance.seed).numbers(&[*seconds]).count(*evaluations);
            for shot in snapshots {
                sum = sum.numbers(&[shot.seconds]).count(shot.evaluations).numbers(shot.front.as_flattened());
            }
        }
        sum.hex()
    }

    pub(crate) fn done(&self) -> Option<&Completed> {
        match &self.outcome {
            RunResult::Done(done) if !done.front.is_empty() => Some(done),
            _ => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(clippy::large_enum_variant, reason = "nearly every run is done")]
pub(crate) enum RunResult {
    Done(Completed),
    Failed(String),
}

impl RunResult {
    /// What is stored of a search, wherever it ran.
    pub(crate) fn of(replication: Replication, provenance: Provenance, prepared: &Prepared) -> Self {
        let Replication { front, evaluations, seconds, snapshots, .. } = replication;
        if front.is_empty() {
            return Self::Failed("its budget ended before a first order was built".into());
        }
        let snapshots = snapshots.into_iter().map(|snapshot| StoredSnapshot {
            seconds: snapshot.seconds,
            evaluations: snapshot.evaluations,
            front: snapshot.points.into_iter().map(Point::from).collect(),
        });
        let effort = Effort { provenance, seconds, evaluations, snapshots: snapshots.collect() };
        let plans: Vec<Sequencing> = front.into_iter().map(|member| member.order).collect();
        Self::Done(Completed::price(&plans, prepared, Some(effort)))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Completed {
    /// By rising first value.
    pub(crate) front: Vec<StoredMember>,
    /// `None` for a front from another solver.
    pub(crate) effort: Option<Effort>,
}

impl Completed {
    /// Prices the plans exactly, whoever found them, and keeps their front. The instance must be able to run them.
    pub(crate) fn price(plans: &[Sequencing], prepared: &Prepared, effort: Option<Effort>) -> Self {
        let points = exact_points(prepared, plans);
        let front = front_of(&points.iter().copied().map(Values::from).collect::<Vec<_>>()).into_iter();
        let member = |place: usize| StoredMember { values: points[place], plan: PlanText::of(&plans[place]) };
        Self { front: front.map(member).collect(), effort }
    }

    pub(crate) fn points(&self) -> Vec<Point> {
        self.front.iter().map(|member| member.values).collect()
    }

    pub(crate) fn plans(&self, instance: &Instance) -> Result<Vec<Sequencing>, Error> {
        self.front.iter().map(|member| member.plan.plan(instance)).collect()
    }

    /// Names these plans among the fronts of their instance, so that fresh prices never outlive them.
    pub(crate) fn fingerprint(&self) -> String {
        self.front.iter().fold(Checksum::EMPTY, |sum, member| member.plan.added_to(sum)).hex()
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(from = "AnyStoredMember")]
pub(crate) struct StoredMember {
    pub(crate) values: Point,
    #[serde(flatten)]
    pub(crate) plan: PlanText,
}

/// Under the goal `steady`, 0.1.0 wrote `mean` and `std` in the place of `values`.
#[derive(Deserialize)]
struct AnyStoredMember {
    values: Option<Point>,
    mean: Option<f64>,
    std: Option<f64>,
    #[serde(flatten)]
    plan: PlanText,
}

impl From<AnyStoredMember> for StoredMember {
    /// A figure that is lacking becomes NaN, which passes no check.
    fn from(AnyStoredMember { values, mean, std, plan }: AnyStoredMember) -> Self {
        Self { values: values.unwrap_or([mean, std].map(|value| value.unwrap_or(f64::NAN))), plan }
    }
}

/// What a search spent, and how it got on.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub(crate) provenance: Provenance,
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    pub(crate) snapshots: Vec<StoredSnapshot>,
}

/// The machine and the program that made a run.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Platform {
    /// The version of mombo.
    pub version: String,
    /// The commit that it was built from. Empty for 0.1.0.
    #[serde(default)]
    pub commit: String,
    /// The kernel.
    pub kernel: String,
    /// The model of the CPU.
    pub cpu: String,
}

impl Platform {
    /// The version, with the commit if that is known.
    pub(crate) fn release(&self) -> String {
        if self.commit.is_empty() { self.version.clone() } else { format!("{} ({})", self.version, self.commit) }
    }
}

/// What it takes to make a run again.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub(crate) seed: u64,
    /// Absent from the oldest journals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) aim: Option<Aim>,
    #[serde(flatten)]
    pub(crate) platform: Platform,
}

impl Provenance {
    /// Of a run that this process makes.
    pub(crate) fn here(seed: u64, aim: Aim, kernel: Kernel, cpu: &str) -> Self {
        let (version, commit) = (release::VERSION.into(), release::COMMIT.into());
        Self {
            seed,
            aim: Some(aim),
            platform: Platform { version, commit, kernel: kernel.to_string(), cpu: cpu.into() },
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StoredSnapshot {
    pub(crate) seconds: f64,
    pub(crate) evaluations: u64,
    pub(crate) front: Vec<Point>,
}

/// A front's figures on fresh scenarios, in the front's own order.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FreshPrices {
    pub(crate) fingerprint: String,
    pub(crate) points: Vec<Point>,
    /// Absent from the oldest journals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) checksum: Option<String>,
}

impl FreshPrices {
    /// The checksum that these figures should have, on `count` scenarios of the instance of this name.
    pub(crate) fn sum(&self, instance: &str, count: usize) -> String {
        let place = Checksum::EMPTY.line(instance).count(count as u64).line(&self.fingerprint);
        place.numbers(self.points.as_flattened()).hex()
    }

    pub(crate) fn is_sound(&self, instance: &str, count: usize) -> bool {
        self.checksum == Some(self.sum(instance, count))
    }
}

pub(crate) fn exact_points(prepared: &Prepared, plans: &[Sequencing]) -> Vec<Point> {
    prepared.exact(plans).into_iter().map(|figures| figures.values.into()).collect()
}

/// Whether two pricings of the same plans differ by no more than `tolerance`, as a share of each value. For the second
/// value it may be a share of the first, since a deviation has the error of the numbers that it is taken from.
pub(crate) fn agree(stored: &[Point], priced: &[Point], tolerance: f64) -> bool {
    let close =
        |(a, b): (&Point, &Point)| (0..2).all(|k| (a[k] - b[k]).abs() <= tolerance * b[0].abs().max(b[k].abs()));
    stored.len() == priced.len() && stored.iter().zip(priced).all(close)
}
