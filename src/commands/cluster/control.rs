//! `mombo extend`, `cancel`, `delete` and `health`.

use clap::{ArgGroup, Args};
use mombo::Budget;
use mombo_proto::{SubmissionId, v1};

use super::access::Remote;
use super::process::note;
use super::status::budget;
use crate::commands::search_flags::seconds;
use crate::failure::{Failure, print};

#[derive(Args)]
pub(crate) struct Target {
    /// The submission
    id: SubmissionId,

    #[command(flatten)]
    remote: Remote,
}

impl Target {
    pub(super) async fn cancel(self) -> Result<(), Failure> {
        note(match self.remote.client().cancel(self.id).await?.state() {
            v1::State::Cancelled => format!("Submission {} is cancelled. What it found is kept.", self.id),
            state => format!("Submission {} had already ended: it is {}.", self.id, state.word()),
        });
        Ok(())
    }

    pub(super) async fn delete(self) -> Result<(), Failure> {
        self.remote.client().delete(self.id).await?;
        note(format!("Submission {} is deleted.", self.id));
        Ok(())
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("more").required(true))]
pub(crate) struct Extend {
    /// So many seconds more
    #[arg(long, value_name = "T", group = "more", value_parser = seconds, allow_negative_numbers = true)]
    seconds: Option<f64>,

    /// So many evaluations more
    #[arg(long, value_name = "N", group = "more", value_parser = clap::value_parser!(u64).range(1..))]
    evaluations: Option<u64>,

    #[command(flatten)]
    target: Target,
}

impl Extend {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let more = self.evaluations.map_or(Budget::Seconds(self.seconds.unwrap_or_default()), Budget::Evaluations);
        let extended = self.target.remote.client().extend(self.target.id, more).await?;
        note(format!("Submission {} now has {} in all.", extended.id, budget(&extended.solve.unwrap_or_default())));
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct Health {
    #[command(flatten)]
    remote: Remote,
}

impl Health {
    pub(super) async fn run(self) -> Result<(), Failure> {
        if self.remote.client().is_healthy().await? {
            return print("serving\n");
        }
        Err(Failure::other("the coordinator is not serving", "see its log, and the disk of its state"))
    }
}
