//! Orders with time to spare before their due dates.
//!
//! Once an order is never late in the searched scenarios, a search spends all its slack on the second criterion. The
//! order is then late in the first scenario that is worse than those. A short search with earlier dates mends that.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Rules, Sequencing, Shop};
use mombo_search::{Aim, Algorithm, Budget, Cost, Island, StepStatus};

use crate::monitor::{Monitor, Stage};
use crate::outlook::last_machines;
use crate::prepared::Prepared;

/// The shares of the working time until each due date that are kept in hand.
const MARGINS: [f64; 2] = [0.03, 0.08];
const EVALUATIONS_PER_PAIR: usize = 10;

/// For each margin, the least late order that about `seconds` find from `best`.
pub(crate) fn with_slack(prepared: &Prepared, best: &Sequencing, seconds: f64, monitor: Monitor) -> Vec<Sequencing> {
    let search = |margin: f64| {
        let instance = prepared.for_side_search();
        let rules = Rules { due: earlier_dates(instance.shop(), best, margin), ..instance.shop().rules().clone() };
        let search = SideSearch { seconds, evaluations_per_pair: EVALUATIONS_PER_PAIR };
        let front =
            search.front(instance.with_rules(rules).ok()?, prepared.kernel(), std::slice::from_ref(best), monitor);
        front?.into_iter().next()
    };
    MARGINS.into_iter().map_while(search).collect()
}

/// Each due date, less a share of the working time until then. That is the time of the job's last machine in `plan`.
pub(crate) fn earlier_dates(shop: &Shop, plan: &Sequencing, margin: f64) -> Vec<Option<f64>> {
    let mut dates = shop.rules().due.clone();
    for (due, machine) in dates.iter_mut().zip(last_machines(shop, plan)) {
        let Some(due) = due.as_mut().filter(|due| **due > 0.0) else { continue };
        let calendar = &shop.rules().stations[machine].calendar;
        *due = calendar.work(0.0, (1.0 - margin) * calendar.open_between(0.0, *due));
    }
    dates
}

/// A short search while a plan is made. It counts evaluations, so that it finds the same on every computer.
#[derive(Clone, Copy)]
pub(crate) struct SideSearch {
    /// The most time that it may take, by the estimate of its cost.
    pub(crate) seconds: f64,
    /// The most evaluations, for each job squared.
    pub(crate) evaluations_per_pair: usize,
}

impl SideSearch {
    /// The front that it finds from `starts`, by rising first value; unless `monitor` breaks off.
    pub(crate) fn front(
        self,
        instance: Instance,
        kernel: Kernel,
        starts: &[Sequencing],
        monitor: Monitor,
    ) -> Option<Vec<Sequencing>> {
        let (each, jobs) = (Cost::of(&instance).search(instance.scenarios()), instance.shop().jobs());
        let evaluations = ((self.seconds / each) as usize).min(self.evaluations_per_pair * jobs.pow(2)) as u64;
        let prepared = Prepared::unless_stopped(instance, kernel, &mut |_, _| monitor(Stage::Choosing, 0.0))?;
        let mut island = Island::new(&prepared.problem(Aim::Searched), &Algorithm::default(), 1, 0);
        island.receive(starts);
        while island.step(Budget::Evaluations(evaluations), 0.0) == StepStatus::Running {
            monitor(Stage::Choosing, island.evaluations() as f64 / evaluations as f64).continue_value()?;
        }
        Some(island.archive().into_iter().map(|member| member.order).collect())
    }
}
