//! What would help most? One plan in slightly better shops, which all meet the same scenarios.

mod family;
mod overtime;

use mombo_model::{BLOCK, Buffer, Criterion, Error, Instance, Outcomes, Purpose, Sample, Sequencing};
use mombo_search::Cost;

pub use self::family::NewFamily;
use self::family::with_new_family;
pub use self::overtime::Overtime;
use crate::criteria::MEAN_MAKESPAN;
use crate::estimate::Estimate;
use crate::intervals::difference;
use crate::monitor::{Stage, unwatched};
use crate::pricing::walk;
use crate::risk::Risk;
use crate::solution::Solution;

const MOST_SCENARIOS: usize = 4000;
/// About so many changes apply to each machine.
const CHANGES_OF_A_MACHINE: usize = 3;

/// A change to the shop.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum LineChange {
    /// Some hours more on one day, or an extra shift.
    Overtime(Overtime),
    /// One more buffer place behind a machine.
    BufferPlace,
    /// One more machine beside it, which shares its list.
    Machine,
    /// Its changeovers and setups take half as long.
    HalfChangeovers,
    /// Its breakdowns cost half as much time.
    HalfBreakdowns,
    /// It may run one more family, and takes those of its jobs that gain by it.
    Family(NewFamily),
    /// The crew has one more member.
    CrewMember,
}

/// What one change would gain. The plan is left as it is, but for jobs that go to a machine which is new to them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The change.
    pub change: LineChange,
    /// The machine, counted from 0. None for the crew, and for overtime.
    pub machine: Option<usize>,
    /// What the gain is in: the goal's first criterion, or the mean makespan where that has next to nothing to gain.
    pub criterion: Criterion,
    /// By how much it falls.
    pub gain: Estimate,
    /// That gain as a share of its value.
    pub share: f64,
}

impl Improvement {
    /// The gain for each hour, if the change is overtime.
    pub fn gain_per_hour(&self) -> Option<f64> {
        if let LineChange::Overtime(overtime) = &self.change { Some(self.gain.value / overtime.hours) } else { None }
    }

    /// `instance` with the change made. It has the same jobs and machines, and can run the same plans.
    pub fn apply(&self, instance: &Instance) -> Result<Instance, Error> {
        self.change.apply(instance, self.machine)
    }
}

impl LineChange {
    /// [`Improvement::apply`], for a change that was stored with its machine.
    pub fn apply(&self, instance: &Instance, machine: Option<usize>) -> Result<Instance, Error> {
        let machine = machine.filter(|&machine| machine < instance.shop().machines());
        let changed = match self {
            Self::Overtime(overtime) => return overtime.apply(instance),
            Self::Family(new) => machine.and_then(|machine| with_new_family(instance, new.family, machine)),
            change => changed(instance, change, machine),
        };
        changed
            .ok_or_else(|| Error::new("this change cannot be made in this shop", "try it on the shop that it is for"))
    }
}

impl Solution {
    /// The changes that would surely help the subject: its [overtime](Self::overtime), and then the others by falling
    /// gain. None if the shop is too large to try them.
    pub fn improvements(&self) -> Vec<Improvement> {
        let (mut trial, machines) = (self.trial(), self.instance.shop().machines());
        let few = trial.scenarios;
        let each = (CHANGES_OF_A_MACHINE * machines) as f64 * Cost::of(&self.instance).fresh(few, 1) / few as f64;
        let scenarios = ((self.spare_seconds() / each) as usize).min(trial.most_scenarios);
        let mut others = Vec::new();
        if 2 * scenarios >= few {
            trial.scenarios = scenarios.max(few);
            others = [trial.with_the_same_plan(), trial.with_new_families(self.spare_seconds())].concat();
            others.sort_by(|a, b| b.gain.value.total_cmp(&a.gain.value));
        }
        [self.overtime(), &others].concat()
    }

    /// The overtime that would surely help the subject: the best of each length, by falling gain for each hour.
    pub fn overtime(&self) -> &[Improvement] {
        let end = self.shown().safe_time().unwrap_or(self.shown().makespan().mean);
        self.extras.overtime.get_or_init(|| self.trial().with_overtime(end, self.spare_seconds()))
    }

    /// The same if a job is late or at risk, which is when every output gives it. Otherwise none.
    pub fn advised_overtime(&self) -> &[Improvement] {
        if self.jobs.iter().all(|job| Risk::of(job.on_time) == Risk::Safe) { &[] } else { self.overtime() }
    }

    /// With the fewest scenarios that say anything.
    fn trial(&self) -> Trial<'_> {
        let (instance, subject) = (&self.instance, self.shown());
        let scale = if instance.goal().first().measure.is_time() { subject.makespan().mean } else { 10.0 };
        let can_gain = subject.value(0) >= 0.01 * scale;
        let criterion = if can_gain { instance.goal().first() } else { MEAN_MAKESPAN };
        let scenarios = if instance.is_random() { BLOCK } else { instance.scenarios().min(BLOCK) };
        let most_scenarios = subject.makespans().len().clamp(scenarios, MOST_SCENARIOS);
        Trial { instance, plan: &subject.order, criterion, scenarios, most_scenarios }
    }
}

/// A plan, and how changes to its shop are judged.
struct Trial<'a> {
    instance: &'a Instance,
    plan: &'a Sequencing,
    criterion: Criterion,
    scenarios: usize,
    /// No gain needs more than the plan itself is reported on.
    most_scenarios: usize,
}

impl Trial<'_> {
    /// More room, places or members never make lists wait in a circle, so the plan can be run after each of these.
    fn with_the_same_plan(&self) -> Vec<Improvement> {
        let in_use = (0..self.instance.shop().machines()).filter(|&machine| !self.plan.list(machine).is_empty());
        let changes =
            [LineChange::BufferPlace, LineChange::Machine, LineChange::HalfChangeovers, LineChange::HalfBreakdowns];
        let at_machines =
            changes.into_iter().flat_map(|change| in_use.clone().map(move |at| (change.clone(), Some(at))));
        self.sure_gains(at_machines.chain([(LineChange::CrewMember, None)]))
    }

    /// Those of some changes, each at its machine, that surely gain with the plan as it is.
    fn sure_gains(&self, changes: impl Iterator<Item = (LineChange, Option<usize>)>) -> Vec<Improvement> {
        let (today, none) = (self.instance, Outcomes::new(self.instance.goal()));
        let tried = |(change, machine)| Some((changed(today, &change, machine)?, change, machine, none.clone()));
        let (mut tried, mut before): (Vec<_>, _) = (changes.filter_map(tried).collect(), none.clone());
        // Drawing costs more than walking, so shops share their samples unless a change or a changeover is drawn.
        let can_share =
            |change: &LineChange| *change != LineChange::HalfBreakdowns && !today.shop().has_uncertain_changeovers();
        for sample in self.samples(today) {
            for (instance, .., after) in tried.iter_mut().filter(|(_, change, ..)| can_share(change)) {
                after.append(&self.outcomes(self.plan, [sample.mapped(instance.shop().clone(), |_, _, time| time)]));
            }
            before.append(&self.outcomes(self.plan, [sample]));
        }
        let improvement = |(instance, change, machine, after)| {
            let after = if can_share(&change) { after } else { self.outcomes(self.plan, self.samples(&instance)) };
            self.improvement(change, machine, &before, &after)
        };
        tried.into_iter().filter_map(improvement).collect()
    }

    /// Fresh scenarios of `instance`, or else listed ones, a few at a time.
    fn samples<'i>(&self, instance: &'i Instance) -> Box<dyn Iterator<Item = Sample> + 'i> {
        if instance.has_fresh() {
            Box::new(instance.fresh(Purpose::Report, self.scenarios))
        } else {
            Box::new(std::iter::once(instance.searched().part(0..self.scenarios.min(instance.scenarios()))))
        }
    }

    /// What `plan` gives in `samples`, in the shop that they are of.
    fn outcomes(&self, plan: &Sequencing, samples: impl IntoIterator<Item = Sample>) -> Outcomes {
        let (plans, mut outcomes) = (std::slice::from_ref(plan), [Outcomes::new(self.instance.goal())]);
        for sample in samples {
            let _ = walk(self.instance, &sample, plans, &mut outcomes, Stage::Validating, &mut unwatched);
        }
        let [outcomes] = outcomes;
        outcomes
    }

    /// None unless the gain is sure.
    fn improvement(
        &self,
        change: LineChange,
        machine: Option<usize>,
        before: &Outcomes,
        after: &Outcomes,
    ) -> Option<Improvement> {
        let criterion = self.criterion;
        let gain = difference(criterion.statistic, before.of(criterion.measure), after.of(criterion.measure));
        (gain.low > 0.0).then(|| Improvement {
            change,
            machine,
            criterion,
            gain,
            share: gain.value / before.value(criterion),
        })
    }
}

/// The instance with a change that needs no other plan, unless it would change nothing or pass a limit.
fn changed(instance: &Instance, change: &LineChange, machine: Option<usize>) -> Option<Instance> {
    let (mut rules, machines) = (instance.shop().rules().clone(), instance.shop().machines());
    match change {
        LineChange::Overtime(overtime) => return overtime.apply(instance).ok(),
        LineChange::BufferPlace if rules.stage_of(machine?) == rules.stage_of(machines - 1) => return None,
        LineChange::BufferPlace => {
            let station = &mut rules.stations[machine?];
            station.buffer = Some(Buffer::Places(station.places_behind()? + 1));
        }
        LineChange::Machine if rules.stations[machine?].is_pool() => rules.stations[machine?].count += 1,
        LineChange::Machine => rules.stations[machine?].capacity += 1,
        LineChange::HalfChangeovers => {
            let station = &mut rules.stations[machine?];
            station.changeovers = station.changeovers.as_ref().map(|matrix| matrix.scaled(0.5));
            rules.setups.iter_mut().skip(machine?).step_by(machines).for_each(|setup| *setup /= 2.0);
        }
        LineChange::HalfBreakdowns => {
            // Shorter repairs, rather than fewer, so that both shops meet the same failures.
            let (recipe, mut variation) = (instance.recipe()?.clone(), instance.recipe()?.variation().clone());
            let breakdowns = variation.breakdowns.get_mut(&machine?)?;
            breakdowns.repair = breakdowns.repair.scaled(0.5);
            return instance.clone().with_recipe(recipe.with_variation(variation).ok()?).ok();
        }
        LineChange::CrewMember if rules.crew > 0 => rules.crew += 1,
        LineChange::CrewMember | LineChange::Family(_) => return None,
    }
    (rules != *instance.shop().rules()).then(|| instance.clone().with_rules(rules).ok())?
}
