//! The merged front.

use std::ops::Deref;

use mombo_model::{MeanStd, Sequencing, Values};
use mombo_plan::Figures;
use mombo_proto::{most_plans, v1};
use mombo_search::Member;

/// The most members. An island's archive may drop a point to make room; this front may not, or it could get worse.
///
/// Very large plans are fewer, since a new island is sent the whole front in one message.
const CAPACITY: usize = 1000;

/// Members of which none dominates another, by rising first value. A point leaves only for one that dominates it.
#[derive(Debug, Clone, Default)]
pub(crate) struct MergedFront {
    members: Vec<Member>,
    /// For each member, the mean and the deviation of its makespan, whatever the goal is.
    makespans: Vec<MeanStd>,
}

impl MergedFront {
    /// Whether a member is at least as good as `point`.
    pub(crate) fn covers(&self, point: Values) -> bool {
        let before = self.partition_point(|member| member.values.first <= point.first);
        self[..before].last().is_some_and(|member| member.values.covers(point))
    }

    /// Whether the plan entered.
    pub(crate) fn offer(&mut self, order: &Sequencing, Figures { values, makespan }: Figures) -> bool {
        if self.covers(values) {
            return false;
        }
        let place = self.partition_point(|old| old.values.first < values.first);
        let beaten = place..place + self[place..].partition_point(|old| values.covers(old.values));
        let has_room = self.len() - beaten.len() < CAPACITY.min(most_plans(order));
        if has_room {
            self.members.splice(beaten.clone(), [Member { order: order.clone(), values }]);
            self.makespans.splice(beaten, [makespan]);
        }
        has_room
    }

    /// Its members as they are stored, each with both values.
    pub(crate) fn messages(&self) -> Vec<v1::Member> {
        let message = |(member, &MeanStd { mean, std }): (&Member, _)| v1::Member {
            mean,
            std,
            values: <[f64; 2]>::from(member.values).into(),
            ..member.order.stored().into()
        };
        self.iter().zip(&self.makespans).map(message).collect()
    }

    /// The front of stored members.
    pub(crate) fn of(messages: impl IntoIterator<Item = v1::Member>) -> Result<Self, tonic::Status> {
        let mut front = Self::default();
        for message in messages {
            let makespan = MeanStd { mean: message.mean, std: message.std };
            let Member { order, values } = message.try_into()?;
            front.offer(&order, Figures { makespan, values });
        }
        Ok(front)
    }
}

impl Deref for MergedFront {
    type Target = [Member];

    fn deref(&self) -> &[Member] {
        &self.members
    }
}
