//! A plan that is open: its instance made ready, its result, and any plan that the planner tries.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use mombo_formats::read_json;
use mombo_kernel::Kernel;
use mombo_model::{Error, Instance, Sequencing};
use mombo_notation::Clock;
use mombo_plan::{Asked, Prepared, Questions, Solution, Stage, StoredSolution, ValidationSettings, plan_from_stored};
use mombo_search::{Budget, Footprint};
use mombo_sheets::{Reading, Summary};

use crate::arrangement::Arrangement;
use crate::entries::EntriesView;
use crate::pins::without_pins;
use crate::plans::lock;
use crate::record::{PlanSearch, Revision};

/// What a first estimate may take on an ordinary CPU, as [`ValidationSettings::seconds`] counts it.
pub(crate) const ESTIMATE_SECONDS: f64 = 0.02;
/// The sequences whose plans are kept, since the figures, the report and the downloads of one come in turn.
const KEPT: usize = 2;

/// How closely a sequence is looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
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
    pub(crate) fn monitor(&self) -> impl FnMut(Stage, f64) -> ControlFlow<()> {
        |_, _| if self.is_deleted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The figures of her lists come from fresh scenarios, so the searched ones may be few.
pub(crate) fn prepared_for_figures(instance: Instance) -> Prepared {
    let prepared = Prepared::in_pieces(instance, Kernel::detect());
    if prepared.instance().is_drawn() { prepared.shrunk() } else { prepared }
}

/// One search's instance, and its result once that is there.
pub struct Workspace {
    /// The clock that its times are told by.
    pub clock: Clock,
    /// What was left out of its workbook.
    pub summary: Option<Summary>,
    pub(crate) entries: EntriesView,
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
        result: Option<StoredSolution>,
        reading: Option<Reading>,
        bounds: Bounds,
    ) -> Result<Self, Error> {
        let instance = read_json(instance, "the plan's instance")?;
        let asked = Asked { deadline: search.deadline.clone(), ..Asked::default() };
        let (mut questions, clock) = asked.about(&instance)?;
        let restore = |result: StoredSolution| result.restore(&instance, &Questions::default(), &mut bounds.monitor());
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
        let prepared = prepared_for_figures(without_pins(instance, &search.pins)?);
        // Each tried plan may be a copy of the result.
        let plans = (1 + KEPT) as u64 * result.as_ref().map_or(0, Solution::bytes);
        let bytes = Footprint::of(prepared.instance(), 0).instance + plans;
        let (search, result) = (search.clone(), result.map(Arc::new));
        let (summary, entries) = reading.map(|reading| (reading.summary, reading.entries)).unzip();
        let entries = EntriesView::of(entries.unwrap_or_default(), prepared.instance());
        Ok(Self {
            clock,
            summary,
            entries,
            search,
            result,
            prepared,
            bounds,
            bytes,
            questions,
            tried: Mutex::default(),
        })
    }

    /// The lists and the pins that a version of the plan has.
    pub(crate) fn arrangement(&self, revision: &Revision) -> Result<Arrangement<'_>, Error> {
        let instance = self.prepared.instance();
        let plan = match &revision.own_plan {
            Some(stored) => plan_from_stored(instance, stored)?,
            None => self.recommended()?.clone(),
        };
        Arrangement::new(instance, plan, &revision.pins)
    }

    /// The version that `change` makes of one, and its words for what it did.
    pub(crate) fn rearrange(
        &self,
        revision: &Revision,
        change: impl FnOnce(&mut Arrangement) -> Result<String, Error>,
    ) -> Result<(Revision, String), Error> {
        let mut arrangement = self.arrangement(revision)?;
        let label = change(&mut arrangement)?;
        let Arrangement { plan, pins, .. } = arrangement;
        let own_plan = (plan != *self.recommended()?).then(|| plan.stored());
        Ok((Revision { own_plan, pins, ..revision.clone() }, label))
    }

    /// The plan that the result says to run.
    pub(crate) fn recommended(&self) -> Result<&Sequencing, Error> {
        let result = self.result.as_ref().ok_or_else(|| Error::new("the search has no result yet", "wait for it"))?;
        Ok(&result.shown().order)
    }

    /// The solution whose subject is `plan`, which has been checked.
    pub(crate) fn solution_of(&self, plan: &Sequencing, precision: Precision) -> Arc<Solution> {
        if let Some(solution) = self.known(plan) {
            return solution;
        }
        if precision == Precision::Estimate {
            return Arc::new(self.given(plan, ESTIMATE_SECONDS));
        }
        let solution = self.chosen(plan).unwrap_or_else(|| self.given(plan, ValidationSettings::default().seconds));
        let (solution, mut tried) = (Arc::new(solution), lock(&self.tried));
        if tried.len() == KEPT {
            tried.pop_front();
        }
        tried.push_back(Arc::clone(&solution));
        solution
    }

    /// The full solution of `plan`, if that has been worked out already.
    pub(crate) fn known(&self, plan: &Sequencing) -> Option<Arc<Solution>> {
        let tried = lock(&self.tried);
        self.result.iter().chain(tried.iter()).find(|solution| solution.shown().order == *plan).cloned()
    }

    /// The result, speaking of another of its own plans.
    fn chosen(&self, plan: &Sequencing) -> Option<Solution> {
        let result = self.result.as_deref().filter(|result| !result.is_given())?;
        let subject = result.subjects().find(|&subject| result.finalist(subject).order == *plan)?;
        let mut solution = result.clone();
        solution.choose(subject);
        Some(solution)
    }

    /// The recommended plan goes along as a guest, so that both meet the same scenarios.
    fn given(&self, plan: &Sequencing, seconds: f64) -> Solution {
        let guests = self.recommended().into_iter().cloned().collect();
        let settings =
            ValidationSettings { seconds, guests, ..ValidationSettings::default() }.within(self.bounds.outcome_bytes);
        let plans = std::slice::from_ref(plan);
        Solution::of(&self.prepared, plans, None, &self.questions, &settings, &mut self.bounds.monitor())
    }
}
