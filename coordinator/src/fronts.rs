//! The merged front that a request names: a solve's, or that of some runs of a batch.

use std::collections::{BTreeSet, HashMap};

use mombo_model::pareto::front_of;
use mombo_model::{Values, printable};
use mombo_proto::{SubmissionId, criteria, invalid, refusal, v1};
use mombo_search::Algorithm;
use tonic::{Code, Status};

use crate::core::{InstanceRef, Spec, TrialSpec};
use crate::state::State;

/// The most names that a message lists.
const LISTED: usize = 12;

impl State {
    pub(crate) fn solve_front(&self, id: SubmissionId) -> Result<v1::Front, Status> {
        Ok(self.front(&v1::GetFrontRequest { id, ..Default::default() })?.0)
    }

    /// The values of a solve's front, without the cost of its plans.
    pub(crate) fn solve_points(&self, id: SubmissionId) -> Result<Vec<Values>, Status> {
        match self.core.front(id) {
            Some((_, front)) => Ok(front.iter().map(|member| member.values).collect()),
            None => Ok(self.store.front_points(id)?),
        }
    }

    /// The front, and the instance that it is of.
    pub(crate) fn front(&self, request: &v1::GetFrontRequest) -> Result<(v1::Front, InstanceRef), Status> {
        let id = request.id;
        self.check_uid(id, &request.uid)?;
        let submission = self.status(id)?;
        let (mut members, instance) = match self.core.front(id) {
            _ if submission.batch.is_some() => self.batch_front(request)?,
            _ if request.trial > 0 || !request.instance.is_empty() || !request.algorithm.is_empty() => {
                return Err(invalid(
                    format!("submission {id} is a solve, and has one front"),
                    "name no trial, instance or algorithm",
                ));
            }
            Some((spec, front)) => (front.messages(), spec.instance.clone()),
            None => match self.spec(id)? {
                Spec::Solve(spec) => (self.store.front(id)?.messages(), spec.instance),
                Spec::Batch(_) => self.batch_front(request)?,
            },
        };
        members.iter_mut().for_each(|member| member.present(instance.goal));
        let (goal, name, scenarios) = (criteria(instance.goal), instance.name.clone(), instance.scenarios as u32);
        Ok((v1::Front { submission: Some(submission), members, goal, instance: name, scenarios }, instance))
    }

    fn batch_front(&self, request: &v1::GetFrontRequest) -> Result<(Vec<v1::Member>, InstanceRef), Status> {
        let trials = self.trials_named(request)?;
        let algorithms: BTreeSet<&str> =
            trials.iter().flat_map(|(_, _, trial)| &trial.algorithms).map(String::as_str).collect();
        let wanted = algorithms_named(&request.algorithm, algorithms)?;
        // Each plan once, in the order of the runs' numbers, so that the same one stays of two that are equally good.
        let (mut members, mut places) = (Vec::<v1::Member>::new(), HashMap::new());
        for &(submission, number, ref trial) in &trials {
            for v1::Run { algorithm, seed, front, .. } in self.store.trial_runs(submission, number)? {
                let algorithm = &trial.algorithms[algorithm as usize];
                for member in front.into_iter().filter(|_| wanted.contains(algorithm.as_str())) {
                    let plan = (member.sequence.clone(), member.lists.clone(), member.crew_list.clone());
                    let place = *places.entry(plan).or_insert(members.len());
                    members.extend((place == members.len()).then_some(member));
                    members[place].found_by.push(v1::Finder { submission, algorithm: algorithm.clone(), seed });
                }
            }
        }
        let points: Vec<_> = members.iter().map(v1::Member::goal_values).collect();
        let front = front_of(&points).into_iter().map(|place| std::mem::take(&mut members[place]));
        Ok((front.collect(), trials[0].2.instance.clone()))
    }

    /// One or more trials on one instance, each with its submission and its number there.
    fn trials_named(&self, request: &v1::GetFrontRequest) -> Result<Vec<(SubmissionId, usize, TrialSpec)>, Status> {
        let v1::GetFrontRequest { id, trial, instance: name, .. } = request;
        let own = self.trials(*id)?;
        if name.is_empty() {
            let help = format!("choose 0 to {}", own.len() - 1);
            let found = own
                .get(*trial as usize)
                .ok_or_else(|| invalid(format!("submission {id} has no trial {trial}"), help))?;
            return Ok(vec![(*id, *trial as usize, found.clone())]);
        }
        let named = own.iter().enumerate().filter(|(_, trial)| trial.instance.name == *name);
        let mut trials: Vec<_> = named.map(|(number, trial)| (*id, number, trial.clone())).collect();
        let Some((_, _, TrialSpec { instance, series, .. })) = trials.first().cloned() else {
            let cause = format!("submission {id} has no instance \"{}\"", printable(name));
            return Err(refusal(Code::NotFound, cause, choose_instance(&own)));
        };
        if trials.iter().any(|(_, _, trial)| trial.instance.hash != instance.hash) {
            let cause = format!("submission {id} has several instances called \"{}\"", printable(name));
            return Err(invalid(cause, "ask for one by the number of its trial"));
        }
        for other in self.store.in_series(*id, &series)? {
            let is_fellow = |trial: &TrialSpec| trial.series == series && trial.instance.hash == instance.hash;
            let others = self.trials(other)?;
            let fellows = others.iter().enumerate().filter(|(_, trial)| is_fellow(trial));
            trials.extend(fellows.map(|(number, trial)| (other, number, trial.clone())));
        }
        trials.sort_by_key(|&(submission, number, _)| (submission, number));
        Ok(trials)
    }
}

/// All of `known` for no name; else the one that is named with its settings, or each variant of one that is not.
fn algorithms_named<'a>(name: &str, known: BTreeSet<&'a str>) -> Result<BTreeSet<&'a str>, Status> {
    let exact = name.parse::<Algorithm>().map_or_else(|_| name.to_owned(), |algorithm| algorithm.to_string());
    let fits = |algorithm: &&str| match known.contains(exact.as_str()) {
        true => *algorithm == exact,
        false => name.is_empty() || algorithm.split(':').next() == Some(name),
    };
    let wanted: BTreeSet<_> = known.iter().copied().filter(fits).collect();
    if wanted.is_empty() {
        let cause = format!("no run on this instance has the algorithm \"{}\"", printable(name));
        return Err(refusal(Code::NotFound, cause, format!("choose {}", one_of(known))));
    }
    Ok(wanted)
}

/// How to name one of a batch's instances.
fn choose_instance(trials: &[TrialSpec]) -> String {
    match trials
        .iter()
        .map(|trial| trial.instance.name.as_str())
        .filter(|name| !name.is_empty())
        .collect::<BTreeSet<_>>()
    {
        names if names.is_empty() => {
            format!("its instances have no names, so choose a trial from 0 to {}", trials.len() - 1)
        }
        names => format!("choose {}", one_of(names)),
    }
}

fn one_of(names: BTreeSet<&str>) -> String {
    let listed: Vec<String> = names.iter().take(LISTED).map(|name| printable(name)).collect();
    match names.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{}, or one of {more} more", listed.join(", ")),
    }
}
