//! The merged front.

use mombo_model::Values;
use mombo_search::Member;

/// The most members. An island's archive may drop a point to make room; this front may not, or it could get worse.
const CAPACITY: usize = 1000;

/// Members of which none dominates another, by rising mean. A point leaves only for one that dominates it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Front(Vec<Member>);

impl Front {
    pub(crate) fn members(&self) -> &[Member] {
        &self.0
    }

    /// Whether a member is at least as good as `point`.
    pub(crate) fn covers(&self, point: Values) -> bool {
        let faster = self.0.partition_point(|member| member.values.first <= point.first);
        self.0[..faster].last().is_some_and(|member| member.values.covers(point))
    }

    /// Whether the member entered.
    pub(crate) fn offer(&mut self, member: Member) -> bool {
        let point = member.values;
        if self.covers(point) {
            return false;
        }
        self.0.retain(|old| !point.covers(old.values));
        let room = self.0.len() < CAPACITY;
        if room {
            self.0.insert(self.0.partition_point(|old| old.values.first < point.first), member);
        }
        room
    }
}

impl FromIterator<Member> for Front {
    fn from_iter<I: IntoIterator<Item = Member>>(members: I) -> Self {
        let mut front = Self::default();
        for member in members {
            front.offer(member);
        }
        front
    }
}
