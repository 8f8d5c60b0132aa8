//! Every order of a few jobs, with every route of each.

use mombo_kernel::{ActivityList, Operations};
use mombo_model::{Job, Routes};

use super::editor::keeps_pins;
use crate::algorithms::plus::exhaustive::nth_order;
use crate::context::SearchContext;

/// About the nanoseconds to make a plan.
const PLAN_EFFORT: usize = 500;

/// The plans whose lists follow one order.
pub(super) struct Enumeration {
    /// Each job's routes.
    routes: Vec<Routes>,
    pub(super) count: usize,
}

impl Enumeration {
    /// Nothing if there are more than `most` plans.
    pub(super) fn new(operations: &Operations, most: usize) -> Option<Self> {
        let times = |count: usize, factor: usize| count.checked_mul(factor).filter(|&count| count <= most);
        let mut count = (1..=operations.pinned().free().len()).try_fold(1, times)?;
        let mut all = Vec::new();
        for job in 0..operations.shop().jobs() as Job {
            let mut routes = vec![Vec::new()];
            for operation in operations.of(job) {
                let mut longer = Vec::new();
                for route in &routes {
                    let choices = operations.choices(operation).iter().map(|&machine| usize::from(machine));
                    let fed =
                        choices.filter(|&next| route.last().is_none_or(|&last| operations.rules().feeds(last, next)));
                    longer.extend(fed.map(|next| [&route[..], &[next]].concat()));
                    times(count, longer.len())?;
                }
                routes = longer;
            }
            count *= routes.len();
            all.push(routes);
        }
        Some(Self { routes: all, count })
    }

    /// Prices them all. Tells whether the shop has no other plans.
    pub(super) async fn price_all(&self, context: &mut SearchContext, operations: &Operations) -> bool {
        let (pinned, rules) = (operations.pinned(), operations.rules());
        let (orders, mut has_crew_choice) = ((1..=pinned.free().len()).product::<usize>(), false);
        for number in 0..orders {
            let order: Vec<Job> = pinned.rows(&nth_order(number, pinned.free().len())).collect();
            context.add_effort(PLAN_EFFORT).await;
            if rules.with_predecessors(order.iter().copied()).as_ref() != Ok(&order) {
                continue;
            }
            for number in 0..self.count / orders {
                let list = ActivityList::following(operations, &order, &self.nth_routes(number));
                context.add_effort(PLAN_EFFORT).await;
                if keeps_pins(operations, &list) {
                    has_crew_choice |= list.crew_turns(operations).len() > 1;
                    context.price_plan(&list).await;
                }
            }
        }
        // A job can overtake only between two of its operations.
        let jobs = operations.shop().jobs();
        !has_crew_choice && (jobs == 1 || operations.count() == jobs)
    }

    fn nth_routes(&self, mut number: usize) -> Routes {
        let next = |routes: &Routes| {
            let route = routes[number % routes.len()].clone();
            number /= routes.len();
            route
        };
        self.routes.iter().map(next).collect()
    }
}
