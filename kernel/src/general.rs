//! The engine for any line and goal: the model's own walk, on the original times, with scenarios in lanes.
//!
//! Every lane does the same additions and comparisons in the same order, so all kernels agree to the last bit.
//! Stops and due dates leave an order no tail to reuse, so only its heads are kept.

use std::sync::Arc;

use mombo_model::walk::JobTimes;
use mombo_model::{BLOCK, Job, Measure, Outcomes, Sample, Walk};

use crate::completions::Completions;
use crate::engine::{Engine, GoalEngine, SKIM, shared_ends};
use crate::kernel::Kernel;

/// The most bytes that the heads take. In a longer order, they are kept only after every few jobs.
pub(crate) const HEAD_BYTES: usize = 32 << 20;

/// `N` is the number of scenarios that are walked at once.
pub(crate) struct General<const N: usize> {
    /// One sample for each scenario if `N` is 1, and otherwise one for all.
    samples: Arc<[Sample]>,
    scenarios: usize,
    kernel: Kernel,
    base: Vec<Job>,
    /// For each block of scenarios: the line after `stride` jobs of the base, after twice as many, and so on.
    heads: Vec<Heads<N>>,
    stride: usize,
    walk: Walk<N>,
    effort: u64,
}

#[derive(Default)]
struct Heads<const N: usize> {
    walks: Vec<Walk<N>>,
    /// So many are up to date. The others are worked out when an order first needs them.
    valid: usize,
}

/// A walk that a kernel can run.
pub(crate) trait KernelWalk<const N: usize> {
    fn run_by(&mut self, kernel: Kernel, job: Job, times: JobTimes<'_, N>);
}

impl KernelWalk<1> for Walk<1> {
    fn run_by(&mut self, _: Kernel, job: Job, times: JobTimes<'_, 1>) {
        self.run(job, times);
    }
}

impl KernelWalk<BLOCK> for Walk<BLOCK> {
    fn run_by(&mut self, kernel: Kernel, job: Job, times: JobTimes<'_, BLOCK>) {
        kernel.run_block(self, job, times);
    }
}

impl<const N: usize> General<N>
where
    Walk<N>: KernelWalk<N>,
{
    pub(crate) fn new(samples: Arc<[Sample]>, kernel: Kernel) -> Self {
        let (shop, scenarios) = (samples[0].shop(), samples.iter().map(Sample::scenarios).sum::<usize>());
        let (walk, blocks) = (Walk::new(shop), scenarios.div_ceil(N));
        let stride = match kernel {
            Kernel::PLAIN => usize::MAX,
            _ => shop.jobs().div_ceil((HEAD_BYTES / walk.bytes() / blocks).max(1)),
        };
        Self {
            heads: (0..blocks).map(|_| Heads::default()).collect(),
            base: Vec::new(),
            effort: 0,
            samples,
            scenarios,
            kernel,
            stride,
            walk,
        }
    }

    /// Adds the first `scenarios` to `outcomes`.
    fn measure_first(&mut self, scenarios: usize, order: &[Job], outcomes: &mut Outcomes) {
        let shared = shared_ends(order, &self.base).0;
        for (block, heads) in self.heads.iter_mut().enumerate().take(scenarios.div_ceil(N)) {
            let known = heads.valid.min(shared / self.stride);
            match known.checked_sub(1) {
                Some(last) => self.walk.resume(&heads.walks[last]),
                None => self.walk.restart(),
            }
            for (done, &job) in (1..).zip(order).skip(known * self.stride) {
                self.walk.run_by(self.kernel, job, times(&self.samples, block, job));
                self.effort += job_effort::<N>(&self.samples[0], job);
                if done <= shared && done == (heads.valid + 1).saturating_mul(self.stride) {
                    if heads.walks.len() == heads.valid {
                        heads.walks.push(self.walk.twin());
                    }
                    heads.walks[heads.valid].resume(&self.walk);
                    heads.valid += 1;
                }
            }
            outcomes.push(|measure| &self.walk.measure(measure)[..N.min(scenarios - block * N)]);
        }
        self.effort += 200 + 4 * scenarios as u64;
    }
}

/// The general engine on `sample`, which has several scenarios.
pub(crate) fn general_engine(sample: &Sample, kernel: Kernel) -> Box<dyn GoalEngine> {
    if kernel == Kernel::PLAIN {
        Box::new(General::<1>::new(one_by_one(sample), kernel))
    } else {
        Box::new(General::<BLOCK>::new([sample.clone()].into(), kernel))
    }
}

/// A sample for each scenario.
pub(crate) fn one_by_one(sample: &Sample) -> Arc<[Sample]> {
    (0..sample.scenarios()).map(|scenario| sample.part(scenario..scenario + 1)).collect()
}

#[inline]
fn times<const N: usize>(samples: &[Sample], block: usize, job: Job) -> JobTimes<'_, N> {
    if N == 1 { samples[block].job_times(0, job) } else { samples[0].job_times(block, job) }
}

#[inline]
fn job_effort<const N: usize>(sample: &Sample, job: Job) -> u64 {
    let shop = sample.shop();
    let sublots = shop.sublots()[usize::from(job)] as usize;
    let skips = shop.is_blocking() && !sample.is_split();
    ((if skips { sublots.min(2 * shop.machines()) } else { sublots } * shop.machines() + 2) * (3 + N / 4)) as u64
}

impl<const N: usize> Engine for General<N>
where
    Walk<N>: KernelWalk<N>,
{
    fn settle(&mut self, order: &[Job]) {
        let kept = shared_ends(order, &self.base).0 / self.stride;
        self.heads.iter_mut().for_each(|heads| heads.valid = heads.valid.min(kept));
        order.clone_into(&mut self.base);
    }

    fn measure(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.measure_first(self.scenarios, order, outcomes);
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn slot_effort(&self) -> u64 {
        let jobs = 0..self.samples[0].shop().jobs() as Job;
        jobs.map(|job| job_effort::<N>(&self.samples[0], job)).sum::<u64>() * self.heads.len() as u64 / 2
    }
}

impl<const N: usize> GoalEngine for General<N>
where
    Walk<N>: KernelWalk<N>,
{
    fn base(&self) -> &[Job] {
        &self.base
    }

    fn complete(&mut self, order: &[Job], outcomes: &mut Outcomes, completions: &mut Completions<'_>) {
        for block in 0..self.heads.len() {
            self.walk.restart();
            for &job in order {
                completions.prefetch(job, block * N, N);
                self.walk.run_by(self.kernel, job, times(&self.samples, block, job));
                self.effort += job_effort::<N>(&self.samples[0], job);
                completions.write(job, block * N, self.walk.measure(Measure::Makespan).iter().copied());
            }
            outcomes.push(|measure| &self.walk.measure(measure)[..N.min(self.scenarios - block * N)]);
        }
    }

    fn preview(&mut self, order: &[Job], outcomes: &mut Outcomes) {
        self.measure_first(self.previewed(), order, outcomes);
    }

    fn previewed(&self) -> usize {
        self.scenarios.min(SKIM)
    }
}
