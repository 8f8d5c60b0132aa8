//! The non-dominated orders found so far.

use mombo_model::{Sequencing, Values};

use crate::arrangement::Arrangement;

/// An order and its price.
#[derive(Debug, Clone, PartialEq)]
pub struct Member<O = Sequencing> {
    /// The order.
    pub order: O,
    /// Its values under the goal, on the searched scenarios.
    pub values: Values,
}

/// What a search keeps of a plan, priced in the unit of the packed sample.
pub(crate) type Bird = Member<Arrangement>;

/// Non-dominated members by rising first value, no two with the same figures.
///
/// When it is over capacity, the member that adds least hypervolume goes. The two extremes never do.
#[derive(Debug, Clone, PartialEq)]
pub struct Archive<O = Sequencing> {
    members: Vec<Member<O>>,
    capacity: usize,
    was_thinned: bool,
}

impl<O> Default for Archive<O> {
    fn default() -> Self {
        Self::with_capacity(Self::CAPACITY)
    }
}

impl<O> Archive<O> {
    /// The paper's capacity.
    pub const CAPACITY: usize = 100;

    /// An empty archive of at most `capacity` members, and at least two.
    pub fn with_capacity(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity: capacity.max(2), was_thinned: false }
    }

    /// The members, by rising first value and falling second.
    pub fn members(&self) -> &[Member<O>] {
        &self.members
    }

    /// The members' figures, in the same order.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Values> + Clone + '_ {
        self.members.iter().map(|member| member.values)
    }

    /// Whether it has ever dropped a member for lack of room. If not, it is the front of all that it was offered.
    pub(crate) fn was_thinned(&self) -> bool {
        self.was_thinned
    }

    /// Whether no member is as good as `values` in both figures.
    #[inline]
    pub fn admits(&self, values: Values) -> bool {
        let no_greater = self.members.partition_point(|member| member.values.first <= values.first);
        no_greater == 0 || self.members[no_greater - 1].values.second > values.second
    }

    /// Offers a member, and tells whether it was kept.
    pub fn offer(&mut self, member: Member<O>) -> bool {
        self.offer_with(member.values, || member.order)
    }

    /// Like [`offer`](Self::offer), but builds the order only if it is admitted.
    #[inline]
    pub fn offer_with(&mut self, values: Values, order: impl FnOnce() -> O) -> bool {
        self.admits(values) && self.insert(Member { order: order(), values })
    }

    fn insert(&mut self, member: Member<O>) -> bool {
        let new = member.values;
        let place = self.members.partition_point(|other| other.values.first < new.first);
        let beaten = self.members[place..].iter().take_while(|other| other.values.second >= new.second).count();
        self.members.splice(place..place + beaten, [member]);
        if self.members.len() <= self.capacity {
            return true;
        }
        let least = self.least_useful();
        self.members.remove(least);
        self.was_thinned = true;
        least != place
    }

    fn least_useful(&self) -> usize {
        let point = |index: usize| self.members[index].values;
        let last = self.members.len() - 1;
        // Shares of the front's extent, since the product of two huge or tiny times would leave the floats' range.
        let (width, height) = (point(last).first - point(0).first, point(0).second - point(last).second);
        let volume = |index: usize| {
            (point(index + 1).first - point(index).first) / width
                * ((point(index - 1).second - point(index).second) / height)
        };
        crate::pareto::least(1..last, |&index| volume(index)).expect("the capacity is at least two")
    }
}

impl<O> Extend<Member<O>> for Archive<O> {
    fn extend<I: IntoIterator<Item = Member<O>>>(&mut self, members: I) {
        for member in members {
            self.offer(member);
        }
    }
}

impl<O> IntoIterator for Archive<O> {
    type Item = Member<O>;
    type IntoIter = std::vec::IntoIter<Member<O>>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.into_iter()
    }
}
