//! The evaluator, by itself or within a study's run.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use mombo::{Error, Job, Kernel, Measure, Order, Precision, Sequencing, Values};
use mombo_plan::Prepared;
use mombo_search::Archive;
use numpy::PyReadwriteArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::error::{Raised, Result, in_argument};
use crate::instance::Instance;
use crate::plan::{CrewList, plan_of_lists};
use crate::run::{Run, budget_spent, locked};
use crate::waiting::{HEARTBEAT, check_signals};

/// Orders come as the bytes of 64-bit integers, and values go as those of floats.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Evaluator {
    /// Never held together with the GIL for longer than a moment, and never waited for with it.
    pricer: Mutex<mombo::Evaluator>,
    instance: mombo::Instance,
    hash: OnceLock<String>,
    criteria: Vec<Measure>,
    evaluations: AtomicU64,
    /// The run that it was handed to. It books there even after that has ended.
    own_run: Option<Arc<Run>>,
}

/// Where the evaluations of one call are counted.
struct Booking<'a> {
    evaluations: &'a AtomicU64,
    run: Option<Arc<Run>>,
    /// Whether the values are those of the run's own instance and goal, and so belong in its front.
    is_for_front: bool,
}

impl Booking<'_> {
    /// Counts one evaluation, whose values the caller may then give out. `plan` is none if it lacks some jobs.
    fn book(&self, values: Values, plan: Option<impl FnOnce() -> Sequencing>) -> Result<()> {
        if let Some(run) = &self.run {
            let mut account = run.account();
            if !account.book() {
                return Err(budget_spent());
            }
            if let Some(plan) = plan.filter(|_| self.is_for_front) {
                account.offer(values, plan);
            }
        }
        self.evaluations.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}

impl Evaluator {
    pub(crate) fn of(pricer: mombo::Evaluator, own_run: Option<Arc<Run>>) -> Self {
        let instance = pricer.instance().clone();
        let criteria = instance.goal().criteria().map(|criterion| criterion.measure).collect();
        let (hash, evaluations) = Default::default();
        Self { pricer: Mutex::new(pricer), instance, hash, criteria, evaluations, own_run }
    }

    fn jobs(&self) -> usize {
        self.instance.shop().jobs()
    }

    fn run(&self, py: Python<'_>) -> Result<Option<Arc<Run>>> {
        let current = Run::current(py)?;
        Ok(self.own_run.clone().or(current))
    }

    fn booking(&self, py: Python<'_>) -> Result<Booking<'_>> {
        let run = self.run(py)?;
        let is_for_front = self.own_run.is_some() || run.as_ref().is_some_and(|run| self.prices_as(&run.prepared));
        Ok(Booking { evaluations: &self.evaluations, run, is_for_front })
    }

    fn prices_as(&self, prepared: &Prepared) -> bool {
        let (ours, theirs) = (&self.instance, prepared.instance());
        ours.goal() == theirs.goal()
            && ours.pinned() == theirs.pinned()
            && self.hash.get_or_init(|| ours.hash()) == prepared.hash()
    }

    fn job(&self, index: i64) -> std::result::Result<Job, Error> {
        let help = || format!("count jobs from 0 to {}", self.jobs() - 1);
        let job = Job::try_from(index).ok().filter(|&job| usize::from(job) < self.jobs());
        job.ok_or_else(|| Error::new(format!("there is no job {index}"), help()))
    }

    fn decode(&self, bytes: &[u8], order: &mut Vec<Job>) -> std::result::Result<(), Error> {
        let indices = || bytes.as_chunks().0.iter().map(|&index| i64::from_ne_bytes(index));
        order.clear();
        order.extend(indices().map(|index| index as Job));
        // One test for all, which the compiler vectorises. The evaluator checks the indices that fit a `Job`.
        match indices().fold(0, |bits, index| bits | index) >> Job::BITS {
            0 => Ok(()),
            _ => indices().try_for_each(|index| self.job(index).map(drop)),
        }
    }

    fn encode(&self, values: Values, bytes: &mut Vec<u8>) {
        for value in &[values.first, values.second][..self.criteria.len()] {
            bytes.extend(value.to_ne_bytes());
        }
    }

    /// Calls `price` on each order of a batch, without the GIL, and books it.
    fn for_each_order(
        &self,
        py: Python<'_>,
        orders: &[u8],
        mut price: impl FnMut(&mut mombo::Evaluator, &[Job]) -> std::result::Result<Values, Error> + Send,
    ) -> Result<()> {
        let booking = self.booking(py)?;
        py.detach(|| {
            let (mut order, mut looked) = (Vec::with_capacity(self.jobs()), Instant::now());
            let width = self.jobs() * size_of::<i64>();
            for (row, given) in orders.chunks(width).enumerate() {
                let priced = self.decode(given, &mut order).and_then(|()| price(&mut locked(&self.pricer), &order));
                let place = || if orders.len() > width { format!("`orders[{row}]`") } else { "`orders`".into() };
                booking.book(priced.map_err(|error| error.at(place()))?, Some(|| bare_plan(order.clone())))?;
                if looked.elapsed() >= HEARTBEAT {
                    check_signals()?;
                    looked = Instant::now();
                }
            }
            Ok(())
        })
    }

    /// Calls `price` on the plan of some lists, without the GIL, and books it.
    fn for_lists(
        &self,
        py: Python<'_>,
        (lists, crew): (Vec<Vec<Job>>, CrewList),
        price: impl FnOnce(&mut mombo::Evaluator, &Sequencing) -> std::result::Result<Values, Error> + Send,
    ) -> Result<Values> {
        let booking = self.booking(py)?;
        py.detach(|| {
            let plan = plan_of_lists(&self.instance, lists, crew).map_err(in_argument("lists"))?;
            let values = price(&mut locked(&self.pricer), &plan).map_err(in_argument("lists"))?;
            booking.book(values, Some(|| plan))?;
            Ok(values)
        })
    }
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, exact: bool) -> Result<Self> {
        let (instance, kernel) = (&instance.0.instance, Kernel::from_env()?);
        let precision = if exact { Precision::Exact } else { Precision::Search };
        Ok(Self::of(py.detach(|| mombo::Evaluator::of(&Prepared::new(instance.clone(), kernel), precision)), None))
    }

    /// By order and criterion.
    fn evaluate<'py>(&self, py: Python<'py>, orders: &[u8]) -> Result<Bound<'py, PyByteArray>> {
        let mut bytes = Vec::new();
        self.for_each_order(py, orders, |pricer, order| {
            pricer.evaluate(order).inspect(|&values| self.encode(values, &mut bytes))
        })?;
        Ok(PyByteArray::new(py, &bytes))
    }

    /// By criterion.
    fn evaluate_lists<'py>(
        &self,
        py: Python<'py>,
        lists: Vec<Vec<Job>>,
        crew: CrewList,
    ) -> Result<Bound<'py, PyByteArray>> {
        let mut bytes = Vec::new();
        self.encode(self.for_lists(py, (lists, crew), mombo::Evaluator::evaluate_plan)?, &mut bytes);
        Ok(PyByteArray::new(py, &bytes))
    }

    /// Fills `table` by order, job and scenario. It is NumPy's own memory, since a copy would take longer than the pricing.
    fn completions(&self, py: Python<'_>, orders: &[u8], mut table: PyReadwriteArrayDyn<'_, f64>) -> Result<()> {
        let cells = table.as_slice_mut().map_err(PyErr::from)?;
        let mut tables = cells.chunks_mut(self.jobs() * self.instance.scenarios());
        self.for_each_order(py, orders, |pricer, order| pricer.completions(order, tables.next().unwrap_or_default()))
    }

    /// Fills `table` by job and scenario.
    fn completions_of_lists(
        &self,
        py: Python<'_>,
        lists: Vec<Vec<Job>>,
        crew: CrewList,
        mut table: PyReadwriteArrayDyn<'_, f64>,
    ) -> Result<()> {
        let cells = table.as_slice_mut().map_err(PyErr::from)?;
        self.for_lists(py, (lists, crew), |pricer, plan| pricer.plan_completions(plan, cells)).map(drop)
    }

    /// By order, criterion and scenario.
    fn scenarios<'py>(&self, py: Python<'py>, orders: &[u8]) -> Result<Bound<'py, PyByteArray>> {
        let mut bytes = Vec::new();
        self.for_each_order(py, orders, |pricer, order| {
            let outcomes = pricer.outcomes(order)?;
            let values = self.criteria.iter().flat_map(|&measure| outcomes.of(measure));
            bytes.extend(values.flat_map(|value| value.to_ne_bytes()));
            Ok(outcomes.values())
        })?;
        Ok(PyByteArray::new(py, &bytes))
    }

    /// By position and criterion. If `order` holds `job`, that is taken out first.
    fn insertions<'py>(&self, py: Python<'py>, order: &[u8], job: i64) -> Result<Bound<'py, PyByteArray>> {
        let (job, mut rest) = (self.job(job).map_err(in_argument("job"))?, Vec::new());
        self.decode(order, &mut rest).map_err(in_argument("order"))?;
        if let Some(place) = rest.iter().position(|&other| other == job) {
            rest.remove(place);
        }
        let (booking, is_whole, mut bytes) = (self.booking(py)?, rest.len() + 1 == self.jobs(), Vec::new());
        py.detach(|| {
            let prices = locked(&self.pricer).insertions(&rest, job).map_err(in_argument("order"))?;
            for (slot, values) in prices.into_iter().enumerate() {
                if slot >= self.instance.first().len() {
                    let plan = || bare_plan([&rest[..slot], &[job], &rest[slot..]].concat());
                    booking.book(values, is_whole.then_some(plan))?;
                }
                self.encode(values, &mut bytes);
            }
            Ok::<_, Raised>(())
        })?;
        Ok(PyByteArray::new(py, &bytes))
    }

    /// Takes the orders that a run's function has returned. They are evaluations while the budget lasts. A front's worth
    /// are taken even if it is spent, unless the run has gone past it.
    fn answer(&self, py: Python<'_>, orders: &[u8]) -> Result<()> {
        let Some(run) = self.run(py)?.filter(|run| run.account().may_answer()) else { return Ok(()) };
        let width = self.jobs() * size_of::<i64>();
        let (front, further) = orders.split_at(orders.len().min(<Archive>::CAPACITY * width));
        let mut order = Vec::new();
        for given in front.chunks(width) {
            let priced =
                self.decode(given, &mut order).and_then(|()| py.detach(|| locked(&self.pricer).evaluate(&order)));
            let (values, mut account) = (priced.map_err(|error| error.at("an order that it returns"))?, run.account());
            account.book();
            account.offer(values, || bare_plan(order.clone()));
        }
        self.for_each_order(py, further, mombo::Evaluator::evaluate)
    }

    /// The evaluations so far, and in a study the share of the budget that is spent.
    fn effort(&self, py: Python<'_>) -> Result<(u64, f64)> {
        let evaluations = match &self.own_run {
            Some(run) => run.account().evaluations(),
            None => self.evaluations.load(Ordering::Relaxed),
        };
        Ok((evaluations, self.run(py)?.map_or(0.0, |run| run.account().spent())))
    }
}

/// Of an order that has been priced, and so holds each job once.
fn bare_plan(order: Vec<Job>) -> Sequencing {
    let jobs = order.len();
    Order::new(order, jobs).expect("the evaluator has checked it").into()
}

/// The bytes that this process may take.
#[pyfunction]
pub(crate) fn allotted_memory() -> Option<u64> {
    mombo::host::allotted_memory()
}
