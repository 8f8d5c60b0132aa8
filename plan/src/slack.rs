//! Orders with time to spare before their due dates.
//!
//! Once an order is never late in the searched scenarios, a search spends all its slack on the second criterion. The
//! order is then late in the first scenario that is worse than those. A short search with earlier dates mends that.

use mombo_model::{Instance, Sequencing};
use mombo_search::{Aim, Algorithm, Budget, Cost, Island, StepStatus};

use crate::monitor::{Monitor, Stage};
use crate::outlook::last_machines;
use crate::prepared::Prepared;

/// The shares of the working time until each due date that are kept in hand.
const MARGINS: [f64; 2] = [0.03, 0.08];
/// The most evaluations for each margin, for each job squared.
const MOST_EVALUATIONS: usize = 10;

/// For each margin, the least late order that about `seconds` find from `best`.
pub(crate) fn with_slack(prepared: &Prepared, best: &Sequencing, seconds: f64, monitor: Monitor) -> Vec<Sequencing> {
    let search = |margin: f64| {
        let instance = with_earlier_dates(prepared.for_side_search(), best, margin)?;
        let each = Cost::of(&instance).search(instance.scenarios());
        let evaluations = ((seconds / each) as usize).min(MOST_EVALUATIONS * best.sequence().len().pow(2)) as u64;
        let problem = Prepared::unless_stopped(instance, prepared.kernel(), &mut |_, _| monitor(Stage::Choosing, 0.0))?
            .problem(Aim::Searched);
        let mut island = Island::new(&problem, &Algorithm::default(), 1, 0);
        island.receive([best]);
        while island.step(Budget::Evaluations(evaluations), 0.0) == StepStatus::Running {
            monitor(Stage::Choosing, island.evaluations() as f64 / evaluations as f64).continue_value()?;
        }
        island.archive().into_iter().next().map(|member| member.order)
    };
    MARGINS.into_iter().map_while(search).collect()
}

/// Working time is that of the machine on which a job ends in `plan`.
fn with_earlier_dates(instance: Instance, plan: &Sequencing, margin: f64) -> Option<Instance> {
    let mut rules = instance.shop().rules().clone();
    for (due, machine) in rules.due.iter_mut().zip(last_machines(instance.shop(), plan)) {
        let Some(due) = due.as_mut().filter(|due| **due > 0.0) else { continue };
        let calendar = &rules.stations[machine].calendar;
        *due = calendar.work(0.0, (1.0 - margin) * calendar.open_between(0.0, *due));
    }
    instance.with_rules(rules).ok()
}
