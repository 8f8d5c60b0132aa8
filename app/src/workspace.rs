//! A plan that is open: its instance made ready, its result, and any sequence that the planner tries.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use mombo_formats::{read_json, read_result};
use mombo_kernel::Kernel;
use mombo_model::{Error, Order};
use mombo_notation::Clock;
use mombo_plan::{Asked, Prepared, Questions, Solution, Stage, ValidationSettings};
use mombo_search::{Budget, Footprint};
use mombo_sheets::Summary;

use crate::plans::lock;
use crate::record::PlanSearch;

/// What a first estimate may take on an ordinary CPU, as [`ValidationSettings::seconds`] counts it.
const ESTIMATE_SECONDS: f64 = 0.02;
/// The sequences whose plans are kept, since the figures, the report and the downloads of one come in turn.
const KEPT: usize = 2;

/// How closely a sequence is looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// On the first few of the fresh scenarios, while it is being dragged.
    Estimate,
    /// As the result has it, or else as `mombo evaluate` does.
    Full,
}

/// What all work on one plan is held to.
#[derive(Clone)]
pub(crate) struct Bounds {
    /// See [`ValidationSettings::outcome_bytes`].
    pub(crate) outcome_bytes: u64,
    /// Set when the plan is deleted, which breaks the work off.
    pub(crate) is_deleted: Arc<AtomicBool>,
}

impl Bounds {
    fn monitor(&self) -> impl FnMut(Stage, f64) -> ControlFlow<()> {
        |_, _| if self.is_deleted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// One search's instance, and its result once that is there.
pub struct Workspace {
    /// The clock that its times are told by.
    pub clock: Clock,
    /// What was left out of its workbook.
    pub summary: Option<Summary>,
    pub(crate) search: PlanSearch,
    pub(crate) result: Option<Arc<Solution>>,
    pub(crate) prepared: Prepared,
    pub(crate) bounds: Bounds,
    /// About the most memory that it keeps.
    pub(crate) bytes: u64,
    questions: Questions,
    /// The newest last.
    tried: Mutex<VecDeque<Arc<Solution>>>,
}

impl Workspace {
    pub(crate) fn open(
        search: &PlanSearch,
        instance: &[u8],
        result: Option<&[u8]>,
        summary: Option<Summary>,
        bounds: Bounds,
    ) -> Result<Self, Error> {
        let instance = read_json(instance, "the plan's instance")?;
        let asked = Asked { current: search.current.clone(), deadline: search.deadline.clone(), start: None };
        let (mut questions, clock) = asked.about(&instance)?;
        let restore = |result| read_result(result)?.restore(&instance, &Questions::default(), &mut bounds.monitor());
        let result = result.map(restore).transpose()?;
        let instance = match &result {
            Some(plan) => {
                questions.current = Some(plan.current.order.clone());
                questions.previous = plan.replan.as_ref().map(|replan| replan.previous.clone());
                plan.instance.clone()
            }
            None => Budget::Seconds(ESTIMATE_SECONDS).fit(instance),
        };
        // She may unpin what was pinned for the search, but not what is running.
        let running = instance.first().iter().take(search.running).copied().collect();
        let prepared = Prepared::in_pieces(instance.with_first(running)?, Kernel::detect());
        // Her figures come from fresh scenarios, so the searched ones may be few.
        let prepared = if prepared.instance().is_drawn() { prepared.shrunk() } else { prepared };
        // Each tried plan may be a copy of the result.
        let plans = (1 + KEPT) as u64 * result.as_ref().map_or(0, Solution::bytes);
        let bytes = Footprint::of(prepared.instance(), 0).instance + plans;
        let (search, result) = (search.clone(), result.map(Arc::new));
        Ok(Self { clock, summary, search, result, prepared, bounds, bytes, questions, tried: Mutex::default() })
    }

    /// The sequence of these jobs, counted from 1, if it can be run. None stands for the result's.
    pub fn sequence(&self, numbers: Option<&[u32]>) -> Result<Order, Error> {
        let instance = self.prepared.instance();
        let Some(numbers) = numbers else {
            return Ok(self.recommended().cloned().unwrap_or_else(|| instance.row_order()));
        };
        let order = Order::from_numbers(numbers.iter().map(|&job| job.into()), instance.shop().jobs())?;
        instance.pinned().check(&order)?;
        Ok(order)
    }

    /// The sequence that the result says to run.
    pub(crate) fn recommended(&self) -> Option<&Order> {
        self.result.as_ref().map(|plan| plan.shown().sequence())
    }

    /// The plan whose subject is `order`.
    pub fn plan_of(&self, order: &Order, precision: Precision) -> Arc<Solution> {
        if let Some(plan) = self.known(order) {
            return plan;
        }
        if precision == Precision::Estimate {
            return Arc::new(self.given(order, ESTIMATE_SECONDS));
        }
        let plan = self.chosen(order).unwrap_or_else(|| self.given(order, ValidationSettings::default().seconds));
        let (plan, mut tried) = (Arc::new(plan), lock(&self.tried));
        if tried.len() == KEPT {
            tried.pop_front();
        }
        tried.push_back(Arc::clone(&plan));
        plan
    }

    /// The full plan of `order`, if that has been worked out already.
    pub(crate) fn known(&self, order: &Order) -> Option<Arc<Solution>> {
        let tried = lock(&self.tried);
        self.result.iter().chain(tried.iter()).find(|plan| plan.shown().sequence() == order).cloned()
    }

    /// The result, speaking of another of its own orders.
    fn chosen(&self, order: &Order) -> Option<Solution> {
        let result = self.result.as_deref()?;
        let subject = result.subjects().find(|&subject| result.finalist(subject).sequence() == order)?;
        let mut plan = result.clone();
        plan.choose(subject);
        Some(plan)
    }

    /// The recommended order goes along as a guest, so that both meet the same scenarios.
    fn given(&self, order: &Order, seconds: f64) -> Solution {
        let guests = self.recommended().into_iter().cloned().map(Into::into).collect();
        let settings =
            ValidationSettings { seconds, guests, ..ValidationSettings::default() }.within(self.bounds.outcome_bytes);
        Solution::of(
            &self.prepared,
            &[self.prepared.instance().plan_of(order)],
            None,
            &self.questions,
            &settings,
            &mut self.bounds.monitor(),
        )
    }
}
