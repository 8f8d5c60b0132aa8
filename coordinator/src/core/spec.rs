//! What was asked for, which never changes but for a solve's growing sample. The store keeps these types as JSON, so
//! a change to them is a change of its schema. A stored spec may lack an `Option`, or a field with a default.

use mombo_model::{Goal, Job, Pinned, Sequencing};
use mombo_plan::Growth;
use mombo_proto::{Migration, criteria, v1};
use mombo_search::{Aim, Budget, Footprint};
use serde::{Deserialize, Serialize};

use super::stored_plan::StoredPlan;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(clippy::large_enum_variant, reason = "a thousand at most are held")]
pub(crate) enum Spec {
    Solve(SolveSpec),
    Batch(Vec<TrialSpec>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolveSpec {
    pub(crate) instance: InstanceRef,
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    pub(crate) most_islands: Option<u32>,
    pub(crate) migration: Migration,
    pub(crate) keep_all: bool,
    /// None in a stored spec that did not record it. The worker then goes by the instance.
    pub(crate) aim: Option<Aim>,
    /// Plans to start from. One without lists is a bare sequence, which a worker decodes if the shop needs lists.
    #[serde(default)]
    pub(crate) start: Vec<StoredPlan>,
    #[serde(default)]
    pub(crate) questions: v1::Questions,
    pub(crate) previous: Option<v1::Previous>,
    pub(crate) reading: Option<v1::Reading>,
    /// None if the instance listed or stated its scenarios.
    pub(crate) growth: Option<Growth>,
    /// The hash of the instance as it was taken, once a larger sample has replaced that.
    pub(crate) first_hash: Option<String>,
    /// The plans that entered the front while it was being priced on this sample. They have no figures on it, so new
    /// islands bring them back.
    #[serde(default)]
    pub(crate) carried: Vec<StoredPlan>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrialSpec {
    pub(crate) instance: InstanceRef,
    pub(crate) algorithms: Vec<String>,
    pub(crate) seeds: Vec<u64>,
    pub(crate) budget: Budget,
    pub(crate) snapshots: Vec<f64>,
    pub(crate) aim: Option<Aim>,
    #[serde(default)]
    pub(crate) series: String,
}

/// What the core knows of an instance: where to find it, what form its plans have, and what it costs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct InstanceRef {
    pub(crate) hash: String,
    pub(crate) jobs: usize,
    /// On a single line, its machines.
    #[serde(default, alias = "machines")]
    pub(crate) stages: usize,
    #[serde(default)]
    pub(crate) has_lists: bool,
    #[serde(default)]
    pub(crate) scenarios: usize,
    pub(crate) first: Vec<Job>,
    #[serde(default)]
    pub(crate) footprint: Footprint,
    /// What it takes of a coordinator that checks it in pieces.
    #[serde(default)]
    pub(crate) bytes_in_pieces: u64,
    /// The trial's name for it, or else its own.
    #[serde(default)]
    pub(crate) name: String,
    #[serde(default)]
    pub(crate) goal: Goal,
    /// Empty if it states none.
    #[serde(default)]
    pub(crate) unit: String,
}

impl InstanceRef {
    /// That is all that a single line asks of a plan. Lists must also pass `Instance::check`.
    pub(crate) fn allows<'a>(&self, mut plans: impl Iterator<Item = &'a Sequencing>) -> bool {
        // The names are only for its messages.
        let pinned = Pinned::new(self.first.clone(), &vec![String::new(); self.jobs]);
        pinned.is_ok_and(|pinned| {
            plans.all(|plan| plan.lists().is_some() == self.has_lists && pinned.allows(plan.sequence()))
        })
    }
}

impl TrialSpec {
    pub(crate) fn runs(&self) -> usize {
        self.algorithms.len().saturating_mul(self.seeds.len())
    }

    /// Makes a stored run of this trial what a client is shown.
    pub(crate) fn present(&self, run: &mut v1::Run) {
        let goal = self.instance.goal;
        run.front.iter_mut().for_each(|member| member.present(goal));
        run.snapshots.iter_mut().for_each(|snapshot| snapshot.present(goal));
        (run.instance_name, run.goal) = (self.instance.name.clone(), criteria(goal));
        run.algorithm_name = self.algorithms.get(run.algorithm as usize).cloned().unwrap_or_default();
        run.set_aim(self.aim.into());
    }
}

impl Spec {
    pub(crate) fn instances(&self) -> impl Iterator<Item = &InstanceRef> {
        let (solve, trials) = match self {
            Self::Solve(solve) => (Some(&solve.instance), &[][..]),
            Self::Batch(trials) => (None, &trials[..]),
        };
        solve.into_iter().chain(trials.iter().map(|trial| &trial.instance))
    }

    /// Whether this asks for what `stored` did.
    pub(crate) fn repeats(&self, stored: &Self) -> bool {
        self.as_asked() == stored.as_asked()
    }

    /// Without what the coordinator has worked out, and without the reader's notes.
    fn as_asked(&self) -> Self {
        let named = |hash: &str, name: &str| InstanceRef { hash: hash.into(), name: name.into(), ..Default::default() };
        match self.clone() {
            Self::Solve(solve) => {
                let instance = named(solve.first_hash.as_ref().unwrap_or(&solve.instance.hash), &solve.instance.name);
                let carried = Vec::new();
                Self::Solve(SolveSpec { instance, reading: None, growth: None, first_hash: None, carried, ..solve })
            }
            Self::Batch(mut trials) => {
                for TrialSpec { instance, .. } in &mut trials {
                    *instance = named(&instance.hash, &instance.name);
                }
                Self::Batch(trials)
            }
        }
    }

    /// The tasks that it puts in the queue.
    pub(crate) fn tasks(&self) -> usize {
        match self {
            Self::Solve(_) => 1,
            Self::Batch(trials) => trials.iter().map(TrialSpec::runs).fold(0, usize::saturating_add),
        }
    }
}
