//! A plan on the wire: in plain numbers for a client, and in bytes for a worker.
//!
//! A plan that is read here names only jobs and machines that it has itself. Whether a shop can run it is for
//! `Instance::check` to say, which must come before any walk.

use mombo_model::{Job, Sequencing, StoredSequencing, limits};
use mombo_plan::{EarlierLists, Previous};
use tonic::Status;

use crate::error::{invalid, rejected};
use crate::{WORKER_MESSAGE_LIMIT, v1};

/// What the plans of one message may take. The rest is for their figures, and for a run's snapshots.
const PLAN_BYTES: usize = WORKER_MESSAGE_LIMIT / 4 * 3;
/// A job's or a machine's number, in a worker's message.
const NUMBER_BYTES: usize = size_of::<u16>();
/// A list's tag and length.
const LIST_BYTES: usize = 4;

/// How many plans of the same shop as `plan` fit into one message between a worker and the coordinator.
///
/// Every plan of a shop gives the same count: each has as many visits, and a changeover is counted for every visit.
pub fn most_plans(plan: &Sequencing) -> usize {
    let lists = plan.lists().map_or(&[][..], |lists| &lists.machines);
    let visits: usize = lists.iter().map(Vec::len).sum();
    PLAN_BYTES / (NUMBER_BYTES * (plan.sequence().len() + 3 * visits) + LIST_BYTES * (lists.len() + 1))
}

impl From<StoredSequencing> for v1::Plan {
    fn from(StoredSequencing { sequence, lists, crew_list }: StoredSequencing) -> Self {
        Self {
            sequence,
            lists: lists.into_iter().map(|jobs| v1::JobList { jobs }).collect(),
            crew_list: crew_list.into_iter().flatten().map(|[job, machine]| v1::Changeover { job, machine }).collect(),
        }
    }
}

impl From<v1::Plan> for StoredSequencing {
    fn from(v1::Plan { sequence, lists, crew_list }: v1::Plan) -> Self {
        let has_lists = !lists.is_empty() || !crew_list.is_empty();
        Self {
            sequence,
            lists: lists.into_iter().map(|list| list.jobs).collect(),
            crew_list: has_lists.then(|| crew_list.iter().map(|turn| [turn.job, turn.machine]).collect()),
        }
    }
}

impl v1::Member {
    /// Its plan, with the keys that a result's point has.
    pub fn plan(&self) -> StoredSequencing {
        v1::Plan { sequence: self.sequence.clone(), lists: self.lists.clone(), crew_list: self.crew_list.clone() }
            .into()
    }
}

/// A member without figures.
impl From<StoredSequencing> for v1::Member {
    fn from(plan: StoredSequencing) -> Self {
        let v1::Plan { sequence, lists, crew_list } = plan.into();
        Self { sequence, lists, crew_list, ..Self::default() }
    }
}

impl From<Previous> for v1::Previous {
    fn from(Previous { jobs, lists, dropped }: Previous) -> Self {
        let EarlierLists { machine_names, lists, crew_list } = lists.unwrap_or_default();
        let sequence = jobs.iter().map(|&job| u32::from(job) + 1).collect();
        let v1::Plan { sequence, lists, crew_list } =
            StoredSequencing { sequence, lists, crew_list: Some(crew_list) }.into();
        Self { sequence, dropped, lists, crew_list, machine_names }
    }
}

/// `Questions::check` tells whether it suits an instance.
impl From<v1::Previous> for Previous {
    fn from(v1::Previous { sequence, dropped, lists, crew_list, machine_names }: v1::Previous) -> Self {
        let StoredSequencing { sequence, lists, crew_list } = v1::Plan { sequence, lists, crew_list }.into();
        // A number that is no job's becomes one that no instance has.
        let job = |number: u32| Job::try_from(number.wrapping_sub(1)).unwrap_or(Job::MAX);
        Self {
            jobs: sequence.into_iter().map(job).collect(),
            lists: crew_list.map(|crew_list| EarlierLists { machine_names, lists, crew_list }),
            dropped,
        }
    }
}

/// A plan of as many jobs as its sequence has.
pub(crate) fn plan_of(stored: &StoredSequencing) -> Result<Sequencing, Status> {
    stored.checked(stored.sequence.len().min(limits::JOBS)).map_err(rejected)
}

impl From<&Sequencing> for v1::PackedPlan {
    fn from(plan: &Sequencing) -> Self {
        let bytes = |numbers: &[u32]| numbers.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect();
        let StoredSequencing { sequence, lists, crew_list } = plan.stored();
        Self {
            sequence: bytes(&sequence),
            lists: lists.iter().map(|list| bytes(list)).collect(),
            crew_list: bytes(crew_list.unwrap_or_default().as_flattened()),
        }
    }
}

impl TryFrom<v1::PackedPlan> for Sequencing {
    type Error = Status;

    fn try_from(plan: v1::PackedPlan) -> Result<Self, Status> {
        let crew_numbers = numbers(&plan.crew_list)?;
        let (crew_list, []) = crew_numbers.as_chunks() else {
            return Err(invalid("the crew's list ends in the middle of a changeover", "give its job and its machine"));
        };
        plan_of(&StoredSequencing {
            sequence: numbers(&plan.sequence)?,
            lists: plan.lists.iter().map(|list| numbers(list)).collect::<Result<_, _>>()?,
            crew_list: Some(crew_list.to_vec()),
        })
    }
}

fn numbers(bytes: &[u8]) -> Result<Vec<u32>, Status> {
    let (numbers, []) = bytes.as_chunks() else {
        return Err(invalid("a plan ends in the middle of a number", "give each number two bytes"));
    };
    Ok(numbers.iter().map(|&bytes| u16::from_le_bytes(bytes).into()).collect())
}

#[cfg(test)]
mod tests {
    use mombo_model::Order;
    use mombo_search::Member;
    use prost::Message;

    use super::*;
    use crate::{Report, TaskStage};

    /// Every job visits each of `machines` machines, and needs the crew on all of them.
    fn crowded(jobs: u32, machines: u32) -> Sequencing {
        let sequence: Vec<u32> = (1..=jobs).collect();
        let crew_list = (1..=machines).flat_map(|machine| (1..=jobs).map(move |job| [job, machine])).collect();
        let lists = vec![sequence.clone(); machines as usize];
        StoredSequencing { sequence, lists, crew_list: Some(crew_list) }.checked(jobs as usize).unwrap()
    }

    #[test]
    fn a_sequence_takes_two_bytes_a_job_and_one_that_is_cut_is_refused() {
        let order = Sequencing::from(Order::new((0..300).rev().collect(), 300).unwrap());
        let wire = v1::PackedPlan::from(&order);
        assert_eq!((wire.sequence.len(), &wire.sequence[..4]), (600, &[44, 1, 43, 1][..]));
        assert_eq!(Sequencing::try_from(wire.clone()).unwrap(), order);
        for length in [1, 2, 598, 599] {
            let cut = v1::PackedPlan { sequence: wire.sequence[..length].into(), ..Default::default() };
            assert!(Sequencing::try_from(cut).is_err(), "{length}");
        }
    }

    #[test]
    fn lists_keep_their_empty_machines_and_their_crew_in_both_forms() {
        let lists = vec![vec![1, 3], vec![], vec![2], vec![]];
        let stored = StoredSequencing { sequence: vec![2, 1, 3], lists, crew_list: Some(vec![[2, 3], [1, 1]]) };
        let plan = stored.checked(3).unwrap();
        let wire = v1::PackedPlan::decode(&v1::PackedPlan::from(&plan).encode_to_vec()[..]).unwrap();
        assert_eq!(wire.lists, [&[1, 0, 3, 0][..], &[], &[2, 0], &[]]);
        assert_eq!(wire.crew_list, [2, 0, 3, 0, 1, 0, 1, 0]);
        assert_eq!(Sequencing::try_from(wire.clone()).unwrap(), plan);
        assert_eq!(v1::Member::decode(&v1::Member::from(stored.clone()).encode_to_vec()[..]).unwrap().plan(), stored);

        for crew_list in [vec![2, 0, 3], vec![2, 0], vec![2, 0, 5, 0], vec![0, 0, 1, 0]] {
            assert!(Sequencing::try_from(v1::PackedPlan { crew_list, ..wire.clone() }).is_err());
        }
    }

    #[test]
    fn a_report_of_large_plans_keeps_its_extremes_within_a_message() {
        assert!(most_plans(&crowded(500, 10)) >= 1000, "a whole merged front");
        let plan = crowded(10_000, 100);
        let member = |at: u32| Member { order: plan.clone(), values: [f64::from(at), f64::from(12 - at)].into() };
        let report = Report { archive: (0..=12).map(member).collect(), ..Report::bare(1, TaskStage::Spent) };
        let wire = v1::Report::from(report);
        assert!((WORKER_MESSAGE_LIMIT / 2..WORKER_MESSAGE_LIMIT).contains(&wire.encoded_len()));
        assert_eq!((wire.archive[0].first, wire.archive.last().unwrap().first), (0.0, 12.0));
    }
}
