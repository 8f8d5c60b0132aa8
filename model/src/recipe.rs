//! Where scenarios come from.
//!
//! Every draw has a stream of its own, keyed by the seed, the purpose, the block of 32 scenarios, the job, the machine
//! and the sublot. So two orders meet the same luck, a longer sample begins with the shorter one, and any part of a
//! sample can be drawn alone.

use std::ops::ControlFlow;
use std::sync::Arc;

use rand::RngExt;

use crate::rows::{BLOCK, nearest};
use crate::sample::{Layout, width};
use crate::{Draw, Error, Job, Law, Sample, Shop, Stream, Variation, limits, stream};

/// What a sample is drawn for. Samples for different purposes are independent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The scenarios that the search sees.
    Search = 1,
    /// Fresh ones, to choose among the orders that it found.
    Choose = 2,
    /// Fresh ones again, so that the choice does not flatter the reported figures.
    Report = 3,
}

/// The draws beside a job's own. The numbers are part of their keys, and so of every stored result.
#[derive(Clone, Copy)]
enum Source {
    LaterSublot = 1,
    LoggedJob = 2,
    Failures = 3,
    BadDay = 4,
    Changeover = 5,
    OrderFactor = 6,
}

/// Which scenario of which sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ScenarioKey {
    pub(crate) seed: u64,
    pub(crate) purpose: Purpose,
    pub(crate) scenario: usize,
}

impl ScenarioKey {
    pub(crate) fn plus(self, scenarios: usize) -> Self {
        Self { scenario: self.scenario + scenarios, ..self }
    }

    /// Its place in its block. A stream serves a block's scenarios in turn, so those before it must be drawn too.
    fn lane(self) -> usize {
        self.scenario % BLOCK
    }

    fn keys(self, job: usize, machine: usize) -> [u64; 3] {
        let block = (self.scenario / BLOCK) as u64;
        [self.seed, self.purpose as u64, block << 32 | (job as u64) << 16 | machine as u64]
    }

    fn stream(self, job: usize, machine: usize, source: Source, index: u64) -> Stream {
        let [seed, purpose, place] = self.keys(job, machine);
        stream(&[seed, purpose, place, (source as u64) << 32 | index])
    }

    /// Fills `times` with one uncertain changeover, in the scenarios from this one on.
    pub(crate) fn draw_changeover(self, machine: usize, cell: usize, law: &Law, times: &mut [f64]) {
        let (here, later) = times.split_at_mut(times.len().min(BLOCK - self.lane()));
        let drawn = &mut [0.0; BLOCK][..self.lane() + here.len()];
        law.draw(&mut self.stream(0, machine, Source::Changeover, cell as u64), drawn);
        here.copy_from_slice(&drawn[self.lane()..]);
        if !later.is_empty() {
            self.plus(here.len()).draw_changeover(machine, cell, law, later);
        }
    }
}

/// A law for each job on each machine.
#[derive(Debug, Clone, PartialEq)]
pub struct Recipe {
    shop: Shop,
    laws: Arc<[Law]>,
    decimals: Option<u8>,
    variation: Arc<Variation>,
    layout: Layout,
    /// Whether any law varies.
    varies: bool,
}

impl Recipe {
    /// `laws` has a row for each job and a column for each machine. Where a job cannot use a machine, its law is dropped.
    pub fn new(shop: Shop, mut laws: Vec<Law>) -> Result<Self, Error> {
        if laws.len() != shop.operations() {
            let cause = format!("{} times do not fill {} jobs x {} machines", laws.len(), shop.jobs(), shop.machines());
            return Err(Error::new(cause, "give one for each job on each machine"));
        }
        for (operation, law) in laws.iter_mut().enumerate() {
            if shop.rules().is_barred(operation) {
                *law = Law::Fixed(0.0);
            }
            let (job, machine) = (operation / shop.machines() + 1, operation % shop.machines() + 1);
            law.check().map_err(|error| error.within(format_args!("job {job}, machine {machine}")))?;
        }
        let (layout, varies) = (Layout::new(&shop, |_| false)?, laws.iter().any(|law| law.fixed().is_none()));
        Ok(Self { shop, laws: laws.into(), decimals: None, variation: Arc::default(), layout, varies })
    }

    /// Rounds every draw to so many decimals.
    pub fn rounded(self, decimals: u8) -> Result<Self, Error> {
        if decimals > 9 {
            return Err(Error::new(format!("{decimals} decimals are past the limit of 9"), "use fewer"));
        }
        Ok(Self { decimals: Some(decimals), ..self })
    }

    /// Takes every fixed time as an estimate that may be off, evenly, by up to ± `spread` of itself.
    pub fn spread(&self, spread: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&spread) {
            return Err(Error::new(format!("a spread of {spread} is not between 0 and 1"), "for ±20 %, write 0.2"));
        }
        let mut variation = self.variation().clone();
        variation.logged_jobs.retain(|&operation, _| self.laws[operation].fixed().is_none());
        let widen = |law: &Law| match law.fixed() {
            Some(time) => Law::Uniform { low: time * (1.0 - spread), high: time * (1.0 + spread) },
            None => law.clone(),
        };
        let widened = Self::new(self.shop.clone(), self.laws.iter().map(widen).collect())?;
        let has_widened =
            |&operation: &usize| self.laws[operation].fixed().is_some() && widened.laws[operation].fixed().is_none();
        variation.estimates.extend((0..self.laws.len()).filter(has_widened));
        Self { decimals: self.decimals, ..widened }.with_variation(variation)
    }

    /// Sets the sources of chance beside the laws.
    #[doc(hidden)]
    pub fn with_variation(self, mut variation: Variation) -> Result<Self, Error> {
        variation.drop_barred(self.shop.rules());
        variation.check(&self.shop, &self.laws)?;
        let layout = Layout::new(&self.shop, |job| variation.splits(job, self.shop.machines(), &self.laws))?;
        Ok(Self { variation: variation.into(), layout, ..self })
    }

    /// The shop.
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// How many of its laws are not fixed.
    #[doc(hidden)]
    pub fn varying_laws(&self) -> usize {
        self.laws.iter().filter(|law| law.fixed().is_none()).count()
    }

    /// The laws, job by job.
    pub fn laws(&self) -> &[Law] {
        &self.laws
    }

    /// The decimals that draws are rounded to, if they are.
    pub fn decimals(&self) -> Option<u8> {
        self.decimals
    }

    /// The sources of chance beside the laws.
    #[doc(hidden)]
    pub fn variation(&self) -> &Variation {
        &self.variation
    }

    /// Whether two scenarios can differ.
    pub fn is_random(&self) -> bool {
        let variation = self.variation();
        self.varies
            || !variation.breakdowns.is_empty()
            || variation.has_factors()
            || self.shop.has_uncertain_changeovers()
    }

    /// The same recipe on a shop of the same size.
    pub(crate) fn on(self, shop: Shop) -> Result<Self, Error> {
        if shop.rules().barred == self.shop.rules().barred {
            self.variation.check(&shop, &self.laws)?;
            return Ok(Self { shop, ..self });
        }
        Self { decimals: self.decimals, ..Self::new(shop, self.laws.to_vec())? }
            .with_variation(self.variation().clone())
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// One scenario of mean times, with the repairs that a sublot meets on average.
    pub(crate) fn means(&self) -> Sample {
        let (machines, variation) = (self.shop.machines(), self.variation());
        let mut times = Vec::with_capacity(self.layout.rows());
        for (job, &sublots) in self.shop.sublots().iter().enumerate() {
            let means: Vec<f64> = (0..machines).map(|machine| self.mean_work(job * machines + machine)).collect();
            times.extend((0..self.layout.of(job as Job).len()).map(|row| {
                let (sublot, machine) = (row / machines, row % machines);
                let work = means[machine] * variation.share(job * machines + machine, sublot as u32, sublots);
                work + variation.breakdowns.get(&machine).map_or(0.0, |breakdowns| breakdowns.mean(work))
            }));
        }
        Sample::of_blocks(self.shop.clone(), self.layout.clone(), 1, times)
    }

    /// A full sublot's mean work. Each logged job counts once, however many times it gave.
    fn mean_work(&self, operation: usize) -> f64 {
        match (self.variation.logged_jobs.get(&operation), &self.laws[operation]) {
            (Some(sizes), Law::Measured(times)) => {
                let mean = |times: &[f64]| times.iter().sum::<f64>() / times.len() as f64;
                logged_jobs(times, sizes).map(mean).sum::<f64>() / sizes.len() as f64
            }
            (_, law) => law.mean(),
        }
    }

    /// Draws `count` scenarios: from the start of a block, or else a lone one. `go_on` hears how many times are drawn.
    pub(crate) fn draw(
        &self,
        first: ScenarioKey,
        count: usize,
        go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<(), Sample> {
        let width = width(count);
        let mut times = vec![0.0; count.next_multiple_of(width) * self.layout.rows()];
        let mut firsts = vec![[0.0; BLOCK]; self.shop.machines()];
        for (block, times) in times.chunks_exact_mut(width * self.layout.rows()).enumerate() {
            let (key, lanes) = (first.plus(block * width), width.min(count - block * width));
            for job in 0..self.shop.jobs() as Job {
                let rows = self.layout.of(job);
                self.draw_job(key, job, lanes, &mut times[rows.start * width..rows.end * width], &mut firsts, go_on)?;
            }
        }
        let sample = Sample::of_blocks(self.shop.clone(), self.layout.clone(), count, times);
        ControlFlow::Continue(sample.with_changeovers_from(first))
    }

    /// Fills one job's rows, which are 0, with `lanes` scenarios of one block, from `key` on. Spare lanes repeat the first.
    /// `firsts` is scratch space, for the first sublot's work on each machine.
    fn draw_job(
        &self,
        key: ScenarioKey,
        job: Job,
        lanes: usize,
        rows: &mut [f64],
        firsts: &mut [[f64; BLOCK]],
        go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (machines, variation) = (self.shop.machines(), self.variation());
        let (width, job) = (rows.len() / self.layout.of(job).len(), usize::from(job));
        let rounding = self.decimals.map(|decimals| f64::from(10u32.pow(decimals.into())));
        let times = &mut [0.0; BLOCK][..key.lane() + lanes];
        let factors = self.draw_factors(key, job, times.len());
        for (row, kept) in rows.chunks_exact_mut(width).enumerate() {
            let (sublot, machine) = (row / machines, row % machines);
            let operation = job * machines + machine;
            if self.shop.rules().is_barred(operation) {
                go_on(times.len())?;
                continue;
            }
            let first = &mut firsts[machine][..times.len()];
            if sublot == 0 {
                self.draw_work(key, job, machine, 0, first);
            }
            // Sublots that share a draw all take the first one's.
            if sublot == 0 || variation.draw_of(operation) == Draw::Job {
                times.copy_from_slice(first);
            } else {
                self.draw_work(key, job, machine, sublot, times);
            }
            let share = variation.share(operation, sublot as u32, self.shop.sublots()[job]);
            if share != 1.0 || variation.has_factors() {
                for (time, factor) in times.iter_mut().zip(factors) {
                    *time = (*time * share * factor).min(limits::TIME);
                }
            }
            if let Some(breakdowns) = variation.breakdowns.get(&machine) {
                let mut rng = key.stream(job, machine, Source::Failures, sublot as u64);
                times.iter_mut().for_each(|time| *time = (*time + breakdowns.draw(*time, &mut rng)).min(limits::TIME));
            }
            if let Some(rounding) = rounding {
                times.iter_mut().for_each(|time| *time = nearest(*time * rounding) / rounding);
            }
            kept[..lanes].copy_from_slice(&times[key.lane()..]);
            kept[lanes..].fill(times[key.lane()]);
            go_on(times.len())?;
        }
        ControlFlow::Continue(())
    }

    /// What multiplies all of a job's times in each of a block's first `lanes`: the day's factor, and its own.
    fn draw_factors(&self, key: ScenarioKey, job: usize, lanes: usize) -> [f64; BLOCK] {
        let Variation { bad_day, order_variation, .. } = *self.variation();
        let mut factors = [1.0; BLOCK];
        for (deviation, job, source) in [(bad_day, 0, Source::BadDay), (order_variation, job, Source::OrderFactor)] {
            if deviation > 0.0 {
                let drawn = &mut [0.0; BLOCK][..lanes];
                Law::LogNormal { mean: 1.0, sd: deviation }.draw(&mut key.stream(job, 0, source, 0), drawn);
                factors.iter_mut().zip(drawn).for_each(|(factor, drawn)| *factor *= *drawn);
            }
        }
        factors
    }

    /// A full sublot's work, before any factor.
    fn draw_work(&self, key: ScenarioKey, job: usize, machine: usize, sublot: usize, times: &mut [f64]) {
        let operation = job * self.shop.machines() + machine;
        let mut rng = match sublot {
            0 => stream(&key.keys(job, machine)),
            _ => key.stream(job, machine, Source::LaterSublot, sublot as u64),
        };
        match (self.variation.logged_jobs.get(&operation), &self.laws[operation]) {
            (Some(sizes), Law::Measured(measured)) => {
                let mut which = key.stream(job, machine, Source::LoggedJob, 0);
                let logged: Vec<&[f64]> = logged_jobs(measured, sizes).collect();
                times.fill_with(|| {
                    let measured = logged[which.random_range(0..logged.len())];
                    measured[rng.random_range(0..measured.len())]
                });
            }
            (_, law) => law.draw(&mut rng, times),
        }
    }
}

/// The times of each logged job.
fn logged_jobs<'a>(mut times: &'a [f64], sizes: &'a [usize]) -> impl Iterator<Item = &'a [f64]> {
    sizes.iter().map_while(move |&size| times.split_off(..size))
}
