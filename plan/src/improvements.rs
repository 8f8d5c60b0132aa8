//! What would help most? One order on slightly better lines, which all meet the same scenarios.

use mombo_model::{BLOCK, Buffer, Criterion, Instance, Outcomes, Purpose, Sequencing};
use mombo_search::Cost;

use crate::criteria::MEAN_MAKESPAN;
use crate::estimate::Estimate;
use crate::intervals::difference;
use crate::monitor::{Stage, unwatched};
use crate::pricing::{walk, walk_fresh};
use crate::solution::Solution;

const MOST_SCENARIOS: usize = 4000;
/// About so many changes apply to each machine.
const CHANGES_OF_A_MACHINE: usize = 3;

/// A change to one machine of the line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineChange {
    /// One more buffer place behind it.
    BufferPlace,
    /// One more machine beside it.
    Machine,
    /// Its changeovers and setups take half as long.
    HalfChangeovers,
    /// Its breakdowns cost half as much time.
    HalfBreakdowns,
}

/// What one change would gain, with the order left as it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Improvement {
    /// The change.
    pub change: LineChange,
    /// The machine, counted from 0.
    pub machine: usize,
    /// What the gain is in: the goal's first criterion, or the mean makespan where that has next to nothing to gain.
    pub criterion: Criterion,
    /// By how much it falls.
    pub gain: Estimate,
    /// That gain as a share of its value.
    pub share: f64,
}

impl Solution {
    /// The changes that would surely help the subject, the best first. None if the line is too large to try them.
    pub fn improvements(&self) -> Vec<Improvement> {
        let (instance, subject, machines) = (&self.instance, self.shown(), self.instance.shop().machines());
        let scale = if instance.goal().first().measure.is_time() { subject.makespan().mean } else { 10.0 };
        let can_gain = subject.value(0) >= 0.01 * scale;
        let criterion = if can_gain { instance.goal().first() } else { MEAN_MAKESPAN };
        let needed = if instance.is_random() { BLOCK } else { instance.scenarios().min(BLOCK) };
        let each = (CHANGES_OF_A_MACHINE * machines) as f64 * Cost::of(instance).fresh(needed, 1) / needed as f64;
        let scenarios = ((self.spare_seconds() / each) as usize).min(MOST_SCENARIOS);
        if 2 * scenarios < needed {
            return Vec::new();
        }
        let outcomes = |instance: &Instance| outcomes(instance, &subject.order, scenarios.max(needed));
        let before = outcomes(instance);

        let changes =
            [LineChange::BufferPlace, LineChange::Machine, LineChange::HalfChangeovers, LineChange::HalfBreakdowns];
        let improvement = |(change, machine): (LineChange, usize)| {
            let after = outcomes(&change.applied(instance, machine)?);
            let gain = difference(criterion.statistic, before.of(criterion.measure), after.of(criterion.measure));
            (gain.low > 0.0).then(|| Improvement {
                change,
                machine,
                criterion,
                gain,
                share: gain.value / before.value(criterion),
            })
        };
        let all = changes.into_iter().flat_map(|change| (0..machines).map(move |machine| (change, machine)));
        let mut improvements: Vec<_> = all.filter_map(improvement).collect();
        improvements.sort_by(|a, b| b.gain.value.total_cmp(&a.gain.value));
        improvements
    }
}

/// In up to so many fresh scenarios, or else listed ones.
fn outcomes(instance: &Instance, order: &Sequencing, scenarios: usize) -> Outcomes {
    let (orders, mut outcomes) = (std::slice::from_ref(order), [Outcomes::new(instance.goal())]);
    if instance.has_fresh() {
        walk_fresh(instance, Purpose::Report, scenarios, orders, &mut outcomes, &mut unwatched);
    } else {
        let listed = instance.searched().part(0..scenarios.min(instance.scenarios()));
        let _ = walk(instance, &listed, orders, &mut outcomes, Stage::Validating, &mut unwatched);
    }
    let [outcomes] = outcomes;
    outcomes
}

impl LineChange {
    /// The instance with this change, unless it would change nothing or pass a limit.
    fn applied(self, instance: &Instance, machine: usize) -> Option<Instance> {
        let (mut rules, machines) = (instance.shop().rules().clone(), instance.shop().machines());
        let station = &mut rules.stations[machine];
        match self {
            Self::BufferPlace if machine + 1 == machines => return None,
            Self::BufferPlace => station.buffer = Some(Buffer::Places(station.places_behind()? + 1)),
            Self::Machine => station.capacity += 1,
            Self::HalfChangeovers => {
                station.changeovers = station.changeovers.as_ref().map(|matrix| matrix.scaled(0.5));
                rules.setups.iter_mut().skip(machine).step_by(machines).for_each(|setup| *setup /= 2.0);
            }
            Self::HalfBreakdowns => {
                // Shorter repairs, rather than fewer, so that both lines meet the same failures.
                let (recipe, mut variation) = (instance.recipe()?.clone(), instance.recipe()?.variation().clone());
                let breakdowns = variation.breakdowns.get_mut(&machine)?;
                breakdowns.repair = breakdowns.repair.scaled(0.5);
                return instance.clone().with_recipe(recipe.with_variation(variation).ok()?).ok();
            }
        }
        (rules != *instance.shop().rules()).then(|| instance.clone().with_rules(rules).ok())?
    }
}
