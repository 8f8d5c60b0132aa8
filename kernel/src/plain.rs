//! The paper's equations as written: the reference for tests and the baseline for speed.

use std::ops::Range;
use std::sync::Arc;

use mombo_model::rows::Row;
use mombo_model::walk::blocking::pass;
use mombo_model::{Job, Outcomes, Sample, Shop, Values};

use crate::completions::Completions;
use crate::engine::{BlockingEngine, Change, Engine, Horizon, SKIM};
use crate::moments::Moments;
use crate::scale::Scale;

/// Times in ticks, by scenario, job and machine.
pub(crate) struct Matrices {
    shop: Shop,
    times: Vec<Row<f64, 1>>,
}

impl Matrices {
    pub(crate) fn pack(sample: &Sample, scale: Scale) -> Self {
        let times = (0..sample.scenarios()).flat_map(|scenario| sample.scenario(scenario));
        Self { shop: sample.shop().clone(), times: times.map(|time| [scale.ticks(time) as f64]).collect() }
    }
}

pub(crate) struct Plain {
    matrices: Arc<Matrices>,
    leave: Vec<Row<f64, 1>>,
    base: Vec<Job>,
    trial: Vec<Job>,
    effort: u64,
}

impl Plain {
    pub(crate) fn new(matrices: Arc<Matrices>) -> Self {
        let leave = vec![[0.0]; matrices.shop.machines()];
        Self { matrices, leave, base: Vec::new(), trial: Vec::new(), effort: 0 }
    }

    fn scenarios(&self) -> usize {
        self.matrices.times.len() / self.matrices.shop.operations()
    }

    /// Runs the trial order in one scenario, and gives its makespan.
    fn run(&mut self, scenario: usize) -> u64 {
        self.leave.fill([0.0]);
        for position in 0..self.trial.len() {
            self.run_job(scenario, self.trial[position]);
        }
        self.leave[self.leave.len() - 1][0] as u64
    }

    #[inline]
    fn run_job(&mut self, scenario: usize, job: Job) {
        let (shop, job) = (&self.matrices.shop, usize::from(job));
        let (machines, sublots) = (shop.machines(), shop.sublots()[job]);
        let times = &self.matrices.times[(scenario * shop.jobs() + job) * machines..][..machines];
        (0..sublots).for_each(|_| pass::<_, 1, false>(&mut self.leave, times));
        self.effort += u64::from(sublots) * machines as u64;
    }

    fn moments(&mut self, scenarios: usize) -> Moments {
        let mut moments = Moments::default();
        (0..scenarios).for_each(|scenario| moments.add(self.run(scenario)));
        moments
    }

    fn try_copy(&mut self, block: Range<usize>, slot: usize) {
        self.trial.clone_from(&self.base);
        self.trial.splice(slot..slot, self.base[block].iter().copied());
    }
}

impl Engine for Plain {
    fn settle(&mut self, order: &[Job]) {
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        order.clone_into(&mut self.trial);
        let makespans: Vec<f64> = (0..self.scenarios()).map(|scenario| self.run(scenario) as f64).collect();
        outcomes.push(|_| &makespans);
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn slot_effort(&self) -> u64 {
        let shop = &self.matrices.shop;
        shop.total_sublots() * (shop.machines() * self.scenarios()) as u64
    }
}

impl BlockingEngine for Plain {
    fn price(&mut self, order: &[Job]) -> Values {
        order.clone_into(&mut self.trial);
        self.moments(self.scenarios()).values(self.scenarios())
    }

    fn complete(&mut self, order: &[Job], completions: &mut Completions<'_>) -> Values {
        let (last, mut moments) = (self.leave.len() - 1, Moments::default());
        for scenario in 0..self.scenarios() {
            self.leave.fill([0.0]);
            for &job in order {
                self.run_job(scenario, job);
                completions.write(job, scenario, self.leave[last].into_iter());
            }
            moments.add(self.leave[last][0] as u64);
        }
        moments.values(self.scenarios())
    }

    fn slots(&mut self, job: Job, slots: &[usize], prices: &mut Vec<Values>) {
        for &slot in slots {
            self.trial.clone_from(&self.base);
            self.trial.insert(slot, job);
            prices.push(self.moments(self.scenarios()).values(self.scenarios()));
        }
    }

    fn skim(&mut self, block: Range<usize>, slots: &[usize], delays: &mut Vec<f64>) {
        let scenarios = self.scenarios().min(SKIM);
        self.trial.clone_from(&self.base);
        let before = self.moments(scenarios).sum;
        for &slot in slots {
            self.try_copy(block.clone(), slot);
            delays.push((self.moments(scenarios).sum - before) as f64 / scenarios as f64);
        }
    }

    fn guess(&mut self, block: Range<usize>, slots: &[usize], horizon: Option<Horizon>, changes: &mut Vec<Change>) {
        let (jobs, mut moments) = (self.base.len(), vec![[Moments::default(); 2]; slots.len()]);
        for scenario in 0..self.scenarios() {
            // When each job of the base leaves the first machine, between 0 and the makespan.
            let mut marks = vec![0];
            self.leave.fill([0.0]);
            for position in 0..jobs {
                self.run_job(scenario, self.base[position]);
                marks.push(self.leave[0][0] as u64);
            }
            let makespan = self.leave[self.leave.len() - 1][0] as u64;
            marks.push(makespan);
            self.trial.clone_from(&self.base);
            self.trial.drain(block.clone());
            let saved = makespan - self.run(scenario);
            for (&slot, [before, after]) in slots.iter().zip(&mut moments) {
                let is_near = |at: &usize| {
                    horizon.is_none_or(|h| {
                        h.around(block.clone(), jobs).contains(at) || h.around(slot..slot, jobs).contains(at)
                    })
                };
                let spent: u64 = (0..=jobs).filter(is_near).map(|at| marks[at + 1] - marks[at]).sum();
                self.try_copy(block.clone(), slot);
                before.add(spent);
                after.add((spent + self.run(scenario) - makespan).saturating_sub(saved));
            }
        }
        changes.extend(moments.iter().map(|&[before, after]| Change::between(before, after, self.scenarios())));
    }
}
