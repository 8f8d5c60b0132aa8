//! Prices many orders, for an algorithm that is not ours.

use mombo_kernel::{Kernel, Packed, Precision, Pricer};
use mombo_model::{Error, Instance, Job, Order, Outcomes, Sequencing, Values};

use crate::given::runnable;
use crate::prepared::Prepared;

/// The values of a position among the pinned jobs.
const FORBIDDEN: Values = Values { first: f64::INFINITY, second: f64::INFINITY };

/// Prices orders on an instance's searched scenarios. Jobs count from 0, in its errors too.
///
/// Where there is a choice of machines, each job of an order in turn takes the route that finishes it first.
pub struct Evaluator {
    prepared: Prepared,
    pricer: Pricer,
    /// For each job, its number among the free ones. Pinned jobs have none.
    free_numbers: Vec<Option<Job>>,
    /// The free part of the order that was last checked, and the jobs that it holds.
    free_part: Vec<Job>,
    is_seen: Vec<bool>,
}

impl Evaluator {
    /// An evaluator whose values are those that a plan reports. It draws the scenarios, unless they are listed.
    pub fn new(instance: &Instance) -> Self {
        Self::with_precision(instance, Precision::Exact)
    }

    /// With [`Precision::Search`], it prices to the last bit as a search does. That is often several times as fast.
    pub fn with_precision(instance: &Instance, precision: Precision) -> Self {
        Self::of(&Prepared::new(instance.clone(), Kernel::detect()), precision)
    }

    /// On scenarios that are drawn already.
    #[doc(hidden)]
    pub fn of(prepared: &Prepared, precision: Precision) -> Self {
        let (instance, jobs) = (prepared.instance(), prepared.instance().shop().jobs());
        let packed = Packed::of(instance, prepared.searched(), prepared.kernel(), precision);
        let mut free_numbers = vec![None; jobs];
        instance.pinned().free().iter().zip(0..).for_each(|(&job, free)| free_numbers[usize::from(job)] = Some(free));
        let (pricer, is_seen) = (Pricer::new(&packed), vec![false; jobs]);
        Self { prepared: prepared.clone(), pricer, free_numbers, free_part: Vec::new(), is_seen }
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        self.prepared.instance()
    }

    /// The values of an order of all jobs.
    pub fn evaluate(&mut self, order: &[Job]) -> Result<Values, Error> {
        self.check_whole(order)?;
        Ok(self.pricer.price(&self.free_part).scaled(self.pricer.packed().unit()))
    }

    /// The values of a whole plan, such as one of [`Instance::plan_of_lists`].
    pub fn evaluate_plan(&mut self, plan: &Sequencing) -> Result<Values, Error> {
        if plan.lists().is_none() {
            return self.evaluate(plan.sequence());
        }
        let plan = runnable(self.instance(), plan)?;
        Ok(self.pricer.plan_outcomes(&plan).values())
    }

    /// [`evaluate`](Self::evaluate), which also writes when each job is complete in each scenario, in the instance's
    /// unit. Job `j` in scenario `s` is `table[j * scenarios + s]`.
    pub fn completions(&mut self, order: &[Job], table: &mut [f64]) -> Result<Values, Error> {
        self.check_whole(order)?;
        self.check_table(table)?;
        Ok(self.pricer.completions(&self.free_part, table).scaled(self.pricer.packed().unit()))
    }

    /// The same for a whole plan.
    pub fn plan_completions(&mut self, plan: &Sequencing, table: &mut [f64]) -> Result<Values, Error> {
        if let Some(lists) = plan.lists() {
            runnable(self.instance(), plan)?;
            self.check_table(table)?;
            if let Some(values) = self.pricer.completions_of_lists(lists, table) {
                return Ok(values);
            }
        }
        self.completions(plan.sequence(), table)
    }

    /// The values of an order as a plan reports them, whatever the evaluator's precision.
    pub fn exact(&mut self, order: &[Job]) -> Result<Values, Error> {
        let order = self.order(order)?;
        Ok(self.prepared.exact(&[self.instance().plan_of(&order)])[0].values)
    }

    /// The makespan and the goal's measures in each scenario, in 64-bit floats.
    #[doc(hidden)]
    pub fn outcomes(&mut self, order: &[Job]) -> Result<Outcomes, Error> {
        let order = self.order(order)?;
        Ok(self.prepared.outcomes(&[self.instance().plan_of(&order)]).swap_remove(0))
    }

    /// The values of `rest` with `job` at each position, from 0 to the length of `rest`, for less than those orders
    /// would cost one by one. `rest` lacks `job`, and may lack others. A position among the pinned jobs has infinite values.
    pub fn insertions(&mut self, rest: &[Job], job: Job) -> Result<Vec<Values>, Error> {
        let free = self.check_insertion(rest, job)?;
        let slots: Vec<usize> = (0..=self.free_part.len()).collect();
        let mut prices = vec![FORBIDDEN; self.instance().first().len()];
        self.pricer.settle(&self.free_part);
        self.pricer.slots(free, &slots, &mut prices);
        Ok(prices.into_iter().map(|price| price.scaled(self.pricer.packed().unit())).collect())
    }

    /// Checks that `jobs` are an order that the instance allows.
    #[doc(hidden)]
    pub fn order(&mut self, jobs: &[Job]) -> Result<Order, Error> {
        self.check_whole(jobs)?;
        Order::new(jobs.to_vec(), jobs.len())
    }

    /// Gives the job's number among the free ones.
    fn check_insertion(&mut self, rest: &[Job], job: Job) -> Result<Job, Error> {
        match self.free_numbers.get(usize::from(job)) {
            None => Err(self.unknown(job)),
            Some(None) => Err(Error::new(format!("job {job} must go first"), "move one that is free")),
            Some(&Some(free)) => {
                self.check_part(rest)?;
                if self.is_seen[usize::from(job)] { Err(self.repeated(job)) } else { Ok(free) }
            }
        }
    }

    fn check_table(&self, table: &[f64]) -> Result<(), Error> {
        let (jobs, scenarios) = (self.is_seen.len(), self.pricer.packed().scenarios());
        if table.len() == jobs * scenarios {
            return Ok(());
        }
        let help = format!("give it {}: one for each of {jobs} jobs in {scenarios} scenarios", jobs * scenarios);
        Err(Error::new(format!("the table for the completions has {} cells", table.len()), help))
    }

    fn check_whole(&mut self, order: &[Job]) -> Result<(), Error> {
        self.check_part(order)?;
        match self.is_seen.iter().position(|&is_seen| !is_seen) {
            Some(job) => Err(self.refusal(format!("job {job} is missing"))),
            None => Ok(()),
        }
    }

    fn check_part(&mut self, order: &[Job]) -> Result<(), Error> {
        self.is_seen.fill(false);
        self.free_part.clear();
        for &job in order {
            match self.is_seen.get_mut(usize::from(job)).map(|is_seen| std::mem::replace(is_seen, true)) {
                None => return Err(self.unknown(job)),
                Some(true) => return Err(self.repeated(job)),
                Some(false) => self.free_part.extend(self.free_numbers[usize::from(job)]),
            }
        }
        let first = self.instance().first();
        if order.starts_with(first) {
            return Ok(());
        }
        Err(Error::new("it does not begin with the jobs that must go first", format!("begin it with {first:?}")))
    }

    fn unknown(&self, job: Job) -> Error {
        self.refusal(format!("there is no job {job}"))
    }

    fn repeated(&self, job: Job) -> Error {
        self.refusal(format!("job {job} comes twice"))
    }

    fn refusal(&self, cause: String) -> Error {
        Error::new(cause, format!("list each job from 0 to {} once", self.is_seen.len() - 1))
    }
}
