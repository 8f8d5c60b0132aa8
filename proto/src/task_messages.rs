//! The types of `tasks`, to the messages of `workers.proto` and back.

use mombo_search::{Archive, Budget, Gain, Member, Shard};
use tonic::Status;

use crate::convert::{checked_seconds, clipped, point, required, try_all};
use crate::error::invalid;
use crate::ids::LeaseId;
use crate::plans::most_plans;
use crate::tasks::{FromWorker, Report, TaskStage, ToWorker};
use crate::{handshake, v1};

/// The most threads of one worker.
const MOST_THREADS: u32 = 4096;
/// The most characters in a text of a worker's platform.
const LONGEST_PLATFORM_TEXT: usize = 200;
/// The most characters in the reason for a failure.
const LONGEST_FAILURE: usize = 1000;
/// The most numbers in a gain. A coordinator keeps thousands of gains for each solve.
const LONGEST_GAIN: usize = 64;

impl From<FromWorker> for v1::FromWorker {
    fn from(message: FromWorker) -> Self {
        use v1::from_worker::Message;
        let message = match message {
            FromWorker::Hello(hello) => Message::Hello(hello),
            FromWorker::Heartbeat(steps) => Message::Heartbeat(v1::Heartbeat { steps }),
            FromWorker::Report(report) => Message::Report(report.into()),
            FromWorker::Draining => Message::Draining(v1::Draining {}),
        };
        Self { message: Some(message) }
    }
}

impl TryFrom<v1::FromWorker> for FromWorker {
    type Error = Status;

    fn try_from(message: v1::FromWorker) -> Result<Self, Status> {
        use v1::from_worker::Message;
        Ok(match required(message.message, "message")? {
            Message::Hello(hello) => Self::Hello(admitted(hello)?),
            Message::Heartbeat(heartbeat) => Self::Heartbeat(heartbeat.steps),
            Message::Report(report) => Self::Report(report.try_into()?),
            Message::Draining(_) => Self::Draining,
        })
    }
}

fn admitted(mut hello: v1::Hello) -> Result<v1::Hello, Status> {
    handshake::check(&hello)?;
    if !(1..=MOST_THREADS).contains(&hello.threads) {
        return Err(invalid(format!("{} threads are offered", hello.threads), format!("offer 1 to {MOST_THREADS}")));
    }
    let v1::Platform { name, version, commit, kernel, cpu } = hello.platform.get_or_insert_default();
    for text in [name, version, commit, kernel, cpu] {
        *text = clipped(text, LONGEST_PLATFORM_TEXT);
    }
    Ok(hello)
}

impl From<Report> for v1::Report {
    fn from(report: Report) -> Self {
        let (stage, failure) = match report.stage {
            TaskStage::Searching => (v1::Stage::Searching, String::new()),
            TaskStage::Spent => (v1::Stage::Spent, String::new()),
            TaskStage::Complete => (v1::Stage::Complete, String::new()),
            TaskStage::HandedBack => (v1::Stage::HandedBack, String::new()),
            TaskStage::Failed(reason) => (v1::Stage::Failed, reason),
        };
        Self {
            lease: report.lease,
            stage: stage.into(),
            failure,
            seconds: report.seconds,
            evaluations: report.evaluations,
            archive: claims(report.archive),
            gains: gain_messages(report.gains),
            snapshots: report.snapshots.iter().map(Into::into).collect(),
            wants_migrants: report.wants_migrants,
            migrants_accepted: report.migrants_accepted,
            islands: report.islands,
            proved: report.proved,
        }
    }
}

impl TryFrom<v1::Report> for Report {
    type Error = Status;

    fn try_from(report: v1::Report) -> Result<Self, Status> {
        let stage = match report.stage() {
            v1::Stage::Unspecified => return Err(invalid("the report has no stage", "set one")),
            v1::Stage::Searching => TaskStage::Searching,
            v1::Stage::Spent => TaskStage::Spent,
            v1::Stage::Complete => TaskStage::Complete,
            v1::Stage::HandedBack => TaskStage::HandedBack,
            v1::Stage::Failed if report.failure.is_empty() => TaskStage::Failed("no reason was given".to_owned()),
            v1::Stage::Failed => TaskStage::Failed(clipped(&report.failure, LONGEST_FAILURE)),
        };
        Ok(Self {
            lease: report.lease,
            stage,
            seconds: checked_seconds(report.seconds)?,
            evaluations: report.evaluations,
            archive: try_all(report.archive)?,
            gains: gains(report.gains),
            snapshots: try_all(report.snapshots)?,
            wants_migrants: report.wants_migrants,
            migrants_accepted: report.migrants_accepted,
            islands: report.islands,
            proved: report.proved,
        })
    }
}

impl From<ToWorker> for v1::ToWorker {
    fn from(message: ToWorker) -> Self {
        use v1::to_worker::Message;
        let message = match message {
            ToWorker::Welcome(heartbeat_seconds) => Message::Welcome(v1::Welcome { heartbeat_seconds }),
            ToWorker::Assign(assignment) => Message::Assignment(assignment),
            ToWorker::Receipt(lease, migrants, gains) => {
                let migrants = migrants.iter().map(Into::into).collect();
                Message::Receipt(v1::Receipt { lease, migrants, gains: gain_messages(gains) })
            }
            ToWorker::Rebudget(lease, budget, shard) => {
                Message::Rebudget(v1::Rebudget { lease, budget: Some(budget.into()), shard: Some(shard.into()) })
            }
            ToWorker::Recall(lease) => Message::Recall(lease),
            ToWorker::Release(lease) => Message::Release(lease),
        };
        Self { message: Some(message) }
    }
}

impl v1::ToWorker {
    /// The checked message, or none if it is of a kind that came after this version.
    /// An error names the lease that cannot be served.
    pub fn checked(self) -> Option<Result<ToWorker, (LeaseId, Status)>> {
        use v1::to_worker::Message;
        let (lease, checked) = match self.message? {
            Message::Welcome(welcome) => (0, Ok(ToWorker::Welcome(welcome.heartbeat_seconds))),
            Message::Assignment(assignment) => (assignment.lease, Ok(ToWorker::Assign(assignment))),
            Message::Receipt(v1::Receipt { lease, migrants, gains: heard }) => {
                (lease, try_all(migrants).map(|migrants| ToWorker::Receipt(lease, migrants, gains(heard))))
            }
            Message::Rebudget(v1::Rebudget { lease, budget, shard }) => {
                (lease, share(budget).map(|budget| ToWorker::Rebudget(lease, budget, shard.unwrap_or_default().into())))
            }
            Message::Recall(lease) => (lease, Ok(ToWorker::Recall(lease))),
            Message::Release(lease) => (lease, Ok(ToWorker::Release(lease))),
        };
        Some(checked.map_err(|status| (lease, status)))
    }
}

impl v1::Assignment {
    /// What the task may spend.
    pub fn share(&self) -> Result<Budget, Status> {
        share(self.budget)
    }
}

impl From<Shard> for v1::Shard {
    fn from(shard: Shard) -> Self {
        Self { index: shard.index() as u32, count: shard.count() as u32 }
    }
}

/// An island that has no valid place does all the work.
impl From<v1::Shard> for Shard {
    fn from(v1::Shard { index, count }: v1::Shard) -> Self {
        Self::new(index as usize, count as usize).unwrap_or_default()
    }
}

impl From<&Member> for v1::Claim {
    fn from(Member { order, values }: &Member) -> Self {
        Self { plan: Some(order.into()), first: values.first, second: values.second }
    }
}

impl TryFrom<v1::Claim> for Member {
    type Error = Status;

    fn try_from(v1::Claim { plan, first, second }: v1::Claim) -> Result<Self, Status> {
        Ok(Self { order: required(plan, "plan")?.try_into()?, values: point(first, second)? })
    }
}

/// An archive of large plans gives up those that add least, until it fits into a message.
fn claims(mut members: Vec<Member>) -> Vec<v1::Claim> {
    if let Some(most) = members.first().map(|member| most_plans(&member.order)).filter(|&most| members.len() > most) {
        let mut archive = Archive::with_capacity(most);
        archive.extend(members);
        members = archive.into_iter().collect();
    }
    members.iter().map(Into::into).collect()
}

fn gain_messages(gains: Vec<Gain>) -> Vec<v1::Gain> {
    gains.into_iter().map(|Gain { bird, size, spelling }| v1::Gain { bird, size, spelling }).collect()
}

fn gains(messages: Vec<v1::Gain>) -> Vec<Gain> {
    let kept = messages.into_iter().filter(|gain| gain.spelling.len() <= LONGEST_GAIN).take(Gain::MOST);
    kept.map(|v1::Gain { bird, size, spelling }| Gain { bird, size, spelling }).collect()
}

/// An island's share of a budget, which unlike a whole budget may be nothing.
fn share(budget: Option<v1::Budget>) -> Result<Budget, Status> {
    match required(budget, "budget")? {
        v1::Budget { limit: Some(v1::budget::Limit::Evaluations(count)) } => Ok(Budget::Evaluations(count)),
        budget => budget.try_into(),
    }
}
