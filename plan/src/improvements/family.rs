//! A machine that may run one more family.
//!
//! Nobody has timed the family there, so its times are borrowed from a machine of the stage that does run it. Only jobs of
//! the family move, and only to that machine. So the gain is the machine's, and not that of a longer search.

use std::collections::BTreeMap;

use mombo_model::{BLOCK, Changeovers, Family, Instance, Job, Law, Purpose, Recipe, Rules, Sample, Sequencing, Shop};
use mombo_search::Cost;

use super::{Improvement, LineChange, Trial};
use crate::editing::{WALKS_OF_AN_EDIT, choices_keeping, move_job};

/// So many machines, with the family that gains most on each in a few scenarios, are tried on all scenarios.
const MOST_MACHINES: usize = 4;
/// Each job of the family is moved so many times.
const MOVES_OF_A_JOB: usize = 3;

/// A family that a machine cannot run today, and what is assumed about it.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct NewFamily {
    /// The family.
    pub family: Family,
    /// The machine of the same stage whose times and setups it borrows.
    pub like: usize,
    /// What multiplies those times: how the two compare on the jobs that both can run, or 1 if there are none.
    pub factor: f64,
    /// Whether the machines that feed it, or that it feeds, must learn the family too. They borrow times in the same way.
    pub with_line: bool,
}

/// A machine that takes another's times, multiplied by a factor.
#[derive(Clone, Copy)]
struct Loan {
    machine: usize,
    like: usize,
    factor: f64,
}

/// The machines that a family needs for one more route. The first of them stands for all.
struct Opening {
    family: Family,
    /// Those of its jobs that are free to move, by their start.
    jobs: Vec<Job>,
    loans: Vec<Loan>,
}

impl Trial<'_> {
    /// Tries the openings that promise most, for about so many `seconds`.
    pub(super) fn with_new_families(&self, mut seconds: f64) -> Vec<Improvement> {
        let (instance, rules) = (self.instance, self.instance.shop().rules());
        if rules.barred.is_empty() || rules.families.is_empty() {
            return Vec::new();
        }
        let few = instance.part(Purpose::Search, 0..instance.scenarios().min(BLOCK));
        let (cost, means) = (Cost::of(instance), instance.mean_times());
        let each = MOVES_OF_A_JOB as f64 * (cost.walk(few.scenarios()) + WALKS_OF_AN_EDIT * cost.walk(1));
        let mut found = Vec::new();
        for opening in self.openings(&means) {
            let needed = each * (1 + opening.jobs.len()) as f64;
            if needed <= seconds {
                seconds -= needed;
                found.extend(
                    self.rerouted(&opening, &means, &few).map(|(value, shop, plan)| (value, opening, shop, plan)),
                );
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut machines = Vec::new();
        found.retain(|(_, opening, ..)| {
            let is_first = !machines.contains(&opening.loans[0].machine);
            machines.push(opening.loans[0].machine);
            is_first
        });
        found.truncate(MOST_MACHINES);
        if found.is_empty() {
            return Vec::new();
        }

        // Borrowed times come with mean changeovers, so the plan as it is gets those too.
        let unchanged = |sample: Sample| sample.mapped(instance.shop().clone(), |_, _, time| time);
        let before = self.outcomes(self.plan, self.samples(instance).map(unchanged));
        let improvement = |(_, opening, shop, plan): (f64, Opening, Shop, Sequencing)| {
            let after = self.outcomes(&plan, self.samples(instance).map(|sample| opening.times(&shop, &sample)));
            let Loan { machine, like, factor } = opening.loans[0];
            let family = NewFamily { family: opening.family, like, factor, with_line: opening.loans.len() > 1 };
            self.improvement(LineChange::Family(family), Some(machine), &before, &after)
        };
        found.into_iter().filter_map(improvement).collect()
    }

    /// Every opening, those first that could move most work from a busy machine to an idle one.
    fn openings(&self, means: &Sample) -> Vec<Opening> {
        let (shop, pinned) = (self.instance.shop(), self.instance.pinned());
        let times: Vec<f64> = means.operation_times(0).collect();
        let mut families: BTreeMap<Family, Vec<Job>> = BTreeMap::new();
        for &job in self.plan.sequence().iter().filter(|&&job| !pinned.holds(job)) {
            families.entry(shop.rules().family_of(job)).or_default().push(job);
        }
        let work = |machine: usize, job: Job| {
            times[usize::from(job) * shop.machines() + machine] * f64::from(shop.sublots()[usize::from(job)])
        };
        let load = |machine: usize| self.plan.list(machine).iter().map(|&job| work(machine, job)).sum::<f64>();
        let promise = |opening: &Opening| {
            let of_loan = |&Loan { machine, like, .. }: &Loan| {
                (load(like) - load(machine)).min(opening.jobs.iter().map(|&job| work(like, job)).sum())
            };
            opening.loans.iter().map(of_loan).fold(f64::NEG_INFINITY, f64::max)
        };
        let all = families.into_iter().flat_map(|(family, jobs)| Opening::all_for(shop, &times, family, &jobs));
        let mut openings: Vec<(f64, Opening)> = all.map(|opening| (promise(&opening), opening)).collect();
        openings.sort_by(|a, b| b.0.total_cmp(&a.0));
        openings.into_iter().map(|(_, opening)| opening).collect()
    }

    /// The plan with jobs moved into an opening, with its value in a `few` scenarios and its shop; if that gains there.
    fn rerouted(&self, opening: &Opening, means: &Sample, few: &Sample) -> Option<(f64, Shop, Sequencing)> {
        let (shop, pinned) = (opening.shop(self.instance.shop())?, self.instance.pinned());
        let opened = Instance::from_sample(self.instance.name(), opening.times(&shop, means));
        let opened =
            opened.with_first(pinned.first().to_vec()).ok()?.with_pinned_lists(pinned.lists().to_vec()).ok()?;
        let (few, machine) = (opening.times(&shop, few), opening.loans[0].machine);
        let valued = |plan: Sequencing| (self.outcomes(&plan, [few.clone()]).value(self.criterion), plan);
        let better = |a: (f64, Sequencing), b: (f64, Sequencing)| if b.0 < a.0 { b } else { a };
        let behind_family = |plan: &Sequencing| {
            plan.list(machine).iter().rposition(|job| opening.jobs.contains(job)).map(|place| place + 1)
        };

        // One job may not be worth a changeover where several are. So they are tried one by one, and all in a row.
        let mut one_by_one = valued(self.plan.clone());
        let (mut in_a_row, mut best_row) = (self.plan.clone(), one_by_one.clone());
        for &job in &opening.jobs {
            let from = one_by_one.1.clone();
            let places = [None].into_iter().chain(behind_family(&from).map(Some));
            let moved = places.filter_map(|place| move_job(&opened, &from, job, machine, place).ok());
            one_by_one = moved.map(valued).fold(one_by_one, better);
            if let Ok(plan) = move_job(&opened, &in_a_row, job, machine, behind_family(&in_a_row)) {
                best_row = better(best_row, valued(plan.clone()));
                in_a_row = plan;
            }
        }
        let (value, plan) = better(one_by_one, best_row);
        (plan != *self.plan).then_some((value, shop, plan))
    }
}

/// `instance` in which a `machine` may run one more `family`, on borrowed times.
pub(super) fn with_new_family(instance: &Instance, family: Family, machine: usize) -> Option<Instance> {
    let (today, times) = (instance.shop(), Vec::from_iter(instance.mean_times().operation_times(0)));
    let is_free = |&job: &Job| today.rules().family_of(job) == family && !instance.pinned().holds(job);
    let jobs: Vec<Job> = (0..today.jobs() as Job).filter(is_free).collect();
    let mut openings = Opening::all_for(today, &times, family, &jobs).into_iter();
    let opening = openings.find(|opening| opening.loans.first().is_some_and(|loan| loan.machine == machine))?;
    let (shop, drawn) = (opening.shop(today)?, instance.clone().redrawn());
    let Some(listed) = drawn.listed() else {
        let recipe = opening.recipe(&shop, drawn.recipe()?)?;
        return drawn.with_rules(shop.rules().clone()).ok()?.with_recipe(recipe).ok();
    };
    let opened = Instance::from_sample(instance.name(), opening.times(&shop, listed))
        .with_unit(instance.unit().map(String::from))
        .with_job_names(instance.job_names().to_vec())
        .and_then(|opened| opened.with_machine_names(instance.machine_names().to_vec()))
        .and_then(|opened| opened.with_labels(instance.labels().clone()))
        .and_then(|opened| opened.with_goal(instance.goal()))
        .and_then(|opened| opened.with_holdout(instance.holdout()))
        .and_then(|opened| opened.with_first(instance.first().to_vec()))
        .and_then(|opened| opened.with_pinned_lists(instance.pinned().lists().to_vec()));
    opened.ok()
}

impl Opening {
    /// One for each machine, or each line of machines, that none of a family's `jobs` may use. `times` are the means.
    fn all_for(shop: &Shop, times: &[f64], family: Family, jobs: &[Job]) -> Vec<Self> {
        let (rules, machines) = (shop.rules(), shop.machines());
        let mut openings: Vec<Self> = Vec::new();
        for stage in rules.stages() {
            let visits = |job: Job| stage.clone().any(|machine| rules.may_use(job, machine));
            let Some(&job) = jobs.iter().find(|&&job| visits(job)) else { continue };
            let anywhere = unbarred(rules, job);
            for machine in stage.clone().filter(|&machine| !jobs.iter().any(|&job| rules.may_use(job, machine))) {
                let usable = (0..machines).filter(|&other| rules.may_use(job, other));
                let mut needed =
                    choices_keeping(&anywhere, 0, [machine].into_iter().chain(usable).chain(0..machines)).concat();
                needed.retain(|&other| !rules.may_use(job, other));
                let is_known = |known: &Self| known.loans.iter().map(|loan| loan.machine).eq(needed.iter().copied());
                if needed.contains(&machine) && !openings.iter().any(is_known) {
                    let loans = needed.into_iter().filter_map(|machine| Loan::of(shop, times, job, machine)).collect();
                    openings.push(Self { family, jobs: jobs.to_vec(), loans });
                }
            }
        }
        openings
    }

    /// Each job with each loan that lets it onto a machine.
    fn cells<'a>(&'a self, rules: &'a Rules) -> impl Iterator<Item = (Job, Loan)> + 'a {
        let cells = self.jobs.iter().flat_map(|&job| self.loans.iter().map(move |&loan| (job, loan)));
        cells.filter(|&(job, loan)| rules.may_use(job, loan.like) && !rules.may_use(job, loan.machine))
    }

    fn shop(&self, today: &Shop) -> Option<Shop> {
        let mut rules = today.rules().clone();
        for (job, Loan { machine, like, .. }) in self.cells(today.rules()) {
            let cell = usize::from(job) * today.machines() + machine;
            rules.barred[cell] = false;
            if let Some(setup) = rules.setups.get_mut(cell) {
                *setup = today.rules().setup_of(job, like);
            }
        }
        for loan in &self.loans {
            if let Some(matrix) = &mut rules.stations[loan.machine].changeovers {
                *matrix = with_family(matrix, self.family)?;
            }
        }
        today.clone().with_rules(rules).ok()
    }

    /// `today`'s recipe in the opened `shop`.
    fn recipe(&self, shop: &Shop, today: &Recipe) -> Option<Recipe> {
        let (mut laws, mut variation) = (today.laws().to_vec(), today.variation().clone());
        for (job, Loan { machine, like, factor }) in self.cells(today.shop().rules()) {
            let [own, lender] = [machine, like].map(|machine| usize::from(job) * shop.machines() + machine);
            laws[own] = laws[lender].scaled(factor);
            variation.estimates.extend(variation.estimates.contains(&lender).then_some(own));
            variation.logged_jobs.extend(variation.logged_jobs.get(&lender).map(|sizes| (own, sizes.clone())));
            variation.last_sublot.extend(variation.last_sublot.get(&lender).map(|&share| (own, share)));
        }
        let recipe = today.decimals().into_iter().try_fold(Recipe::new(shop.clone(), laws).ok()?, Recipe::rounded);
        recipe.ok()?.with_variation(variation).ok()
    }

    /// Today's `sample` in the opened `shop`.
    fn times(&self, shop: &Shop, sample: &Sample) -> Sample {
        let mut loans = vec![None; sample.rows()];
        for (job, loan) in self.cells(sample.shop().rules()) {
            for first in sample.rows_of(job).step_by(shop.machines()) {
                loans[first + loan.machine] = Some((first + loan.like, loan.factor));
            }
        }
        sample.mapped(shop.clone(), |scenario, row, time| match loans[row] {
            Some((like, factor)) => factor * sample.block(scenario / BLOCK, like)[scenario % BLOCK],
            None => time,
        })
    }
}

impl Loan {
    /// From the machine of the stage that `job` may use, and that has most jobs in common with this one.
    fn of(shop: &Shop, times: &[f64], job: Job, machine: usize) -> Option<Self> {
        let rules = shop.rules();
        let in_common = |other: usize| {
            let pairs = times.chunks_exact(shop.machines()).map(move |times| (times[machine], times[other]));
            pairs.filter(|&(own, others)| own > 0.0 && others > 0.0)
        };
        let stage = rules.stages().nth(rules.stage_of(machine))?;
        let like =
            stage.rev().filter(|&other| rules.may_use(job, other)).max_by_key(|&other| in_common(other).count())?;
        let (own, others) = in_common(like).fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        Some(Self { machine, like, factor: if others > 0.0 { own / others } else { 1.0 } })
    }
}

/// Rules for one job, which may use every machine of the stages that `job` visits.
fn unbarred(rules: &Rules, job: Job) -> Rules {
    let barred = rules
        .stages()
        .flat_map(|stage| std::iter::repeat_n(!stage.clone().any(|machine| rules.may_use(job, machine)), stage.len()));
    Rules { stations: rules.stations.clone(), barred: barred.collect(), ..Rules::default() }
}

/// If `matrix` has no time to or from `family`, each such changeover takes as long as its longest.
fn with_family(matrix: &Changeovers, family: Family) -> Option<Changeovers> {
    let families = || 0..matrix.families() as Family;
    if families().any(|other| matrix.mean(other, family) > 0.0 || matrix.mean(family, other) > 0.0) {
        return Some(matrix.clone());
    }
    let cells = families().flat_map(|from| families().map(move |to| (from, to)));
    let longest = matrix.longest();
    let law = |(from, to)| if (from == family) != (to == family) { Law::Fixed(longest) } else { matrix.law(from, to) };
    Changeovers::new(matrix.families(), cells.map(law)).ok()
}
