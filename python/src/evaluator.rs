//! The evaluator, by itself or within a study's run.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use mombo::{Error, Job, Kernel, Measure, Precision, Values};
use mombo_plan::Prepared;
use mombo_study::CountingEvaluator;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::error::{BudgetSpent, Raised, Result, in_argument};
use crate::instance::Instance;
use crate::plan::{CrewList, plan_of_lists};
use crate::waiting::{HEARTBEAT, check_signals};

/// What a call gives, or nothing if the budget is spent.
type Priced<T> = std::result::Result<Option<T>, Error>;

/// Orders come as the bytes of 64-bit integers, and values go as those of floats.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Evaluator {
    /// Never held together with the GIL for longer than a moment, and never waited for with it.
    counting: Mutex<CountingEvaluator>,
    jobs: usize,
    criteria: Vec<Measure>,
}

impl Evaluator {
    pub(crate) fn of(counting: CountingEvaluator) -> Self {
        let criteria = counting.instance().goal().criteria().map(|criterion| criterion.measure).collect();
        Self { jobs: counting.instance().shop().jobs(), criteria, counting: Mutex::new(counting) }
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, CountingEvaluator> {
        self.counting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn job(&self, index: i64) -> std::result::Result<Job, Error> {
        let help = || format!("count jobs from 0 to {}", self.jobs - 1);
        let job = Job::try_from(index).ok().filter(|&job| usize::from(job) < self.jobs);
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

    /// Calls `price` on each order of a batch, without the GIL, and gives the bytes that it has written.
    fn for_each_order<'py>(
        &self,
        py: Python<'py>,
        orders: &[u8],
        price: impl Fn(&mut CountingEvaluator, &[Job], &mut Vec<u8>) -> Priced<()> + Sync,
    ) -> Result<Bound<'py, PyByteArray>> {
        let bytes = py.detach(|| {
            let (mut order, mut bytes, mut looked) = (Vec::with_capacity(self.jobs), Vec::new(), Instant::now());
            let (width, is_batch) = (self.jobs * size_of::<i64>(), orders.len() > self.jobs * size_of::<i64>());
            for (row, given) in orders.chunks(width).enumerate() {
                let priced = self.decode(given, &mut order).and_then(|()| price(&mut self.lock(), &order, &mut bytes));
                let place = || if is_batch { format!("`orders[{row}]`") } else { "`orders`".into() };
                priced.map_err(|error| error.at(place()))?.ok_or_else(spent)?;
                if looked.elapsed() >= HEARTBEAT {
                    check_signals()?;
                    looked = Instant::now();
                }
            }
            Ok::<_, Raised>(bytes)
        })?;
        Ok(PyByteArray::new(py, &bytes))
    }
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(py: Python<'_>, instance: &Instance, exact: bool) -> Result<Self> {
        let (instance, kernel) = (&instance.0.instance, Kernel::from_env()?);
        let precision = if exact { Precision::Exact } else { Precision::Search };
        let evaluator = py.detach(|| mombo::Evaluator::of(&Prepared::new(instance.clone(), kernel), precision));
        Ok(Self::of(CountingEvaluator::new(evaluator, None)))
    }

    /// By order and criterion.
    fn evaluate<'py>(&self, py: Python<'py>, orders: &[u8]) -> Result<Bound<'py, PyByteArray>> {
        self.for_each_order(py, orders, |counting, order, bytes| {
            Ok(counting.evaluate(order)?.map(|values| self.encode(values, bytes)))
        })
    }

    /// By criterion.
    fn evaluate_lists<'py>(
        &self,
        py: Python<'py>,
        lists: Vec<Vec<Job>>,
        crew: CrewList,
    ) -> Result<Bound<'py, PyByteArray>> {
        let values = py.detach(|| {
            let mut counting = self.lock();
            let plan = plan_of_lists(counting.instance(), lists, crew)?;
            counting.evaluate_plan(&plan)
        });
        let mut bytes = Vec::new();
        self.encode(values.map_err(in_argument("lists"))?.ok_or_else(spent)?, &mut bytes);
        Ok(PyByteArray::new(py, &bytes))
    }

    /// By order, criterion and scenario.
    fn scenarios<'py>(&self, py: Python<'py>, orders: &[u8]) -> Result<Bound<'py, PyByteArray>> {
        self.for_each_order(py, orders, |counting, order, bytes| {
            Ok(counting.outcomes(order)?.map(|outcomes| {
                let values = self.criteria.iter().flat_map(|&measure| outcomes.of(measure));
                bytes.extend(values.flat_map(|value| value.to_ne_bytes()));
            }))
        })
    }

    /// By position and criterion. If `order` holds `job`, that is taken out first.
    fn insertions<'py>(&self, py: Python<'py>, order: &[u8], job: i64) -> Result<Bound<'py, PyByteArray>> {
        let (job, mut rest) = (self.job(job).map_err(in_argument("job"))?, Vec::new());
        self.decode(order, &mut rest).map_err(in_argument("order"))?;
        if let Some(place) = rest.iter().position(|&other| other == job) {
            rest.remove(place);
        }
        let prices = py.detach(|| self.lock().insertions(&rest, job));
        let mut bytes = Vec::new();
        for values in prices.map_err(in_argument("order"))?.ok_or_else(spent)? {
            self.encode(values, &mut bytes);
        }
        Ok(PyByteArray::new(py, &bytes))
    }

    /// The evaluations so far, and in a study the share of the budget that is spent.
    fn effort(&self, py: Python<'_>) -> (u64, f64) {
        py.detach(|| {
            let counting = self.lock();
            (counting.evaluations(), counting.spent())
        })
    }
}

fn spent() -> Raised {
    BudgetSpent::new_err("this run's budget is spent").into()
}
