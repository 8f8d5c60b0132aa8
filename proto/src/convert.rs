//! The small values that many messages share, to the wire and back.

use mombo_model::{Order, Values, limits};
use mombo_search::{Budget, Member, Snapshot};
use tonic::Status;

use crate::error::{invalid, rejected};
use crate::v1;

/// Ten years.
const MOST_SECONDS: f64 = 315_360_000.0;

pub(crate) fn required<T>(field: Option<T>, name: &str) -> Result<T, Status> {
    field.ok_or_else(|| invalid(format!("the {name} is missing"), "set it"))
}

pub(crate) fn try_all<W, T: TryFrom<W, Error = Status>>(items: Vec<W>) -> Result<Vec<T>, Status> {
    items.into_iter().map(T::try_from).collect()
}

pub(crate) fn clipped(text: &str, characters: usize) -> String {
    text.chars().take(characters).collect()
}

pub(crate) fn checked_seconds(seconds: f64) -> Result<f64, Status> {
    // A run's last step may end past its budget.
    let valid = (0.0..=2.0 * MOST_SECONDS).contains(&seconds);
    valid.then_some(seconds).ok_or_else(|| invalid(format!("{seconds} is not a length of time"), "give seconds"))
}

pub(crate) fn order_of(numbers: &[u32]) -> Result<Order, Status> {
    Order::from_numbers(numbers.iter().map(|&number| number.into()), numbers.len().min(limits::JOBS)).map_err(rejected)
}

fn point(mean: f64, std: f64) -> Result<Values, Status> {
    let valid = [mean, std].iter().all(|figure| (0.0..=f64::MAX).contains(figure));
    let point = valid.then_some(Values { first: mean, second: std });
    point.ok_or_else(|| invalid(format!("{mean} ± {std} is not a makespan"), "give finite figures of zero or more"))
}

impl From<Budget> for v1::Budget {
    fn from(budget: Budget) -> Self {
        let limit = match budget {
            Budget::Seconds(seconds) => v1::budget::Limit::Seconds(seconds),
            Budget::Evaluations(count) => v1::budget::Limit::Evaluations(count),
        };
        Self { limit: Some(limit) }
    }
}

impl TryFrom<v1::Budget> for Budget {
    type Error = Status;

    fn try_from(budget: v1::Budget) -> Result<Self, Status> {
        match budget.limit {
            Some(v1::budget::Limit::Seconds(seconds @ f64::MIN_POSITIVE..=MOST_SECONDS)) => Ok(Self::Seconds(seconds)),
            Some(v1::budget::Limit::Evaluations(count @ 1..)) => Ok(Self::Evaluations(count)),
            _ => Err(invalid(
                "the budget is missing or out of range",
                "give evaluations above 0, or up to ten years in seconds",
            )),
        }
    }
}

impl From<&Member> for v1::Member {
    fn from(Member { order, values }: &Member) -> Self {
        Self { sequence: order.numbers().collect(), mean: values.first, std: values.second }
    }
}

impl TryFrom<v1::Member> for Member {
    type Error = Status;

    fn try_from(member: v1::Member) -> Result<Self, Status> {
        Ok(Self { order: order_of(&member.sequence)?, values: point(member.mean, member.std)? })
    }
}

impl From<&Snapshot> for v1::Snapshot {
    fn from(snapshot: &Snapshot) -> Self {
        let (means, stds) = snapshot.points.iter().map(|point| (point.first, point.second)).unzip();
        Self { seconds: snapshot.seconds, evaluations: snapshot.evaluations, means, stds }
    }
}

impl TryFrom<v1::Snapshot> for Snapshot {
    type Error = Status;

    fn try_from(v1::Snapshot { seconds, evaluations, means, stds }: v1::Snapshot) -> Result<Self, Status> {
        if means.len() != stds.len() {
            return Err(invalid("a snapshot's lists differ in length", "give one std for each mean"));
        }
        let points = means.into_iter().zip(stds).map(|(mean, std)| point(mean, std)).collect::<Result<_, _>>()?;
        Ok(Self { seconds: checked_seconds(seconds)?, evaluations, points })
    }
}
