//! The protocol's messages as the store holds them. Older forms are brought up to date here, as they are read.

use mombo_model::Values;
use mombo_proto::v1;
use prost::Message;

use super::database::{Result, damaged};

pub(super) trait StoredMessage: Message + Default {
    fn upgrade(&mut self) {}

    fn read(bytes: &[u8]) -> Result<Self> {
        let mut message = Self::decode(bytes).map_err(damaged)?;
        message.upgrade();
        Ok(message)
    }
}

impl StoredMessage for v1::Study {}

impl StoredMessage for v1::Member {
    /// Schema 1 knew one goal, the makespan's mean and deviation, and kept no `values`.
    fn upgrade(&mut self) {
        if self.values.is_empty() {
            self.values = vec![self.mean, self.std];
        }
    }
}

impl StoredMessage for v1::Snapshot {
    /// Schemas 1 and 2 kept the values of any goal in `means` and `stds`.
    fn upgrade(&mut self) {
        if self.first_values.is_empty() {
            self.first_values = std::mem::take(&mut self.means);
            self.second_values = std::mem::take(&mut self.stds);
        }
    }
}

impl StoredMessage for v1::Front {
    fn upgrade(&mut self) {
        self.members.iter_mut().for_each(StoredMessage::upgrade);
    }
}

/// A `Front` of which only the figures are read. Its plans are nearly all of its bytes.
#[derive(Message)]
pub(super) struct FrontFigures {
    #[prost(message, repeated, tag = "2")]
    members: Vec<MemberFigures>,
}

#[derive(Message)]
struct MemberFigures {
    #[prost(double, tag = "2")]
    mean: f64,
    #[prost(double, tag = "3")]
    std: f64,
    #[prost(double, repeated, tag = "4")]
    values: Vec<f64>,
}

impl StoredMessage for FrontFigures {}

impl FrontFigures {
    pub(super) fn points(self) -> impl Iterator<Item = Values> {
        self.members.into_iter().map(|MemberFigures { mean, std, values }| {
            let mut member = v1::Member { mean, std, values, ..Default::default() };
            member.upgrade();
            member.goal_values()
        })
    }
}

impl StoredMessage for v1::Run {
    fn upgrade(&mut self) {
        self.front.iter_mut().for_each(StoredMessage::upgrade);
        self.snapshots.iter_mut().for_each(StoredMessage::upgrade);
    }
}
