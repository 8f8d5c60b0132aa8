//! The small values that many messages share, to the wire and back.

use mombo_model::{Goal, Values};
use mombo_search::{Aim, Budget, Member, Snapshot};
use tonic::Status;

use crate::error::invalid;
use crate::plans::plan_of;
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

pub(crate) fn point(first: f64, second: f64) -> Result<Values, Status> {
    let valid = [first, second].iter().all(|figure| (0.0..=f64::MAX).contains(figure));
    let point = valid.then_some(Values { first, second });
    point.ok_or_else(|| {
        invalid(format!("no order has the values {first} and {second}"), "give finite ones of zero or more")
    })
}

/// A goal as messages hold it.
pub fn criteria(goal: Goal) -> Vec<String> {
    goal.criteria().map(|criterion| criterion.to_string()).collect()
}

impl From<Option<Aim>> for v1::Aim {
    fn from(aim: Option<Aim>) -> Self {
        match aim {
            None => Self::Unspecified,
            Some(Aim::Searched) => Self::Searched,
            Some(Aim::Fresh) => Self::Fresh,
        }
    }
}

impl v1::Aim {
    /// The aim, unless it is unspecified.
    pub fn stated(self) -> Option<Aim> {
        [Aim::Searched, Aim::Fresh].into_iter().find(|&aim| self == Some(aim).into())
    }
}

pub(crate) fn aim_of(number: i32) -> Result<Option<Aim>, Status> {
    v1::Aim::try_from(number)
        .map(v1::Aim::stated)
        .map_err(|_| invalid("the aim is unknown", "choose searched or fresh"))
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

impl v1::Member {
    /// Its values under the goal. With one criterion, the second is 0.
    pub fn goal_values(&self) -> Values {
        [0, 1].map(|place| self.values.get(place).copied().unwrap_or_default()).into()
    }

    /// Makes it what a client is shown: with one value for each criterion.
    pub fn present(&mut self, goal: Goal) {
        self.values.truncate(goal.criteria().count());
    }
}

impl TryFrom<v1::Member> for Member {
    type Error = Status;

    fn try_from(member: v1::Member) -> Result<Self, Status> {
        let Values { first, second } = member.goal_values();
        Ok(Self { order: plan_of(&member.plan())?, values: point(first, second)? })
    }
}

impl From<&Snapshot> for v1::Snapshot {
    fn from(&Snapshot { seconds, evaluations, ref points }: &Snapshot) -> Self {
        let (first_values, second_values) = points.iter().map(|point| (point.first, point.second)).unzip();
        Self { seconds, evaluations, first_values, second_values, ..Self::default() }
    }
}

impl v1::Snapshot {
    /// Makes it what a client is shown: with a list for each criterion, and `means` and `stds` if those are the goal.
    pub fn present(&mut self, goal: Goal) {
        if goal.second().is_none() {
            self.second_values.clear();
        }
        if goal == Goal::STEADY {
            (self.means, self.stds) = (self.first_values.clone(), self.second_values.clone());
        }
    }
}

impl TryFrom<v1::Snapshot> for Snapshot {
    type Error = Status;

    fn try_from(snapshot: v1::Snapshot) -> Result<Self, Status> {
        let v1::Snapshot { seconds, evaluations, first_values, mut second_values, .. } = snapshot;
        if second_values.is_empty() {
            second_values.resize(first_values.len(), 0.0);
        }
        if first_values.len() != second_values.len() {
            return Err(invalid("a snapshot's lists differ in length", "give each point both of its values"));
        }
        let points = first_values.into_iter().zip(second_values).map(|(first, second)| point(first, second));
        Ok(Self { seconds: checked_seconds(seconds)?, evaluations, points: points.collect::<Result<_, _>>()? })
    }
}
