//! Keeps rounding from deciding a criterion.
//!
//! A price on rounded ticks must be within 0.1 % of the exact value, or within its sampling error. A bound that held
//! for every order would be far too wide, since the errors of thousands of times mostly cancel. So the error is
//! measured: [`Probes`] walk an order or two on both the ticks and the original times, and ticks that blur those are
//! not used. A search then finds orders unlike the probes, such as one that is hardly ever late. A [`Guard`] tells
//! from each price whether it is one of those.
//!
//! All of it is the same arithmetic on every kernel, so all make the same choices.

use std::sync::{Arc, OnceLock};

use mombo_model::{Basis, Calendar, Criterion, Goal, Job, MeanStd, Measure, Outcomes, Sample, Statistic};

use crate::kernel::Kernel;
use crate::layout::Layout;
use crate::line::{Fineness, shared_calendar};

/// The share of a value by which it may be off, whatever its sampling error.
const TOLERANCE: f64 = 0.001;
/// Noise is taken to reach so many of its standard errors. A measured bias holds about one more.
const REACH: f64 = 3.0;
/// No single scenario is taken to be off by more than so many times the noise.
const LONGEST_REACH: f64 = 8.0;
/// Where no guard follows, a good order may be blurred so many times as much as a probe.
const UNGUARDED_MARGIN: f64 = 2.0;
/// With few scenarios, a probe's noise may be so many times too small by luck.
const FEW_SCENARIOS_MARGIN: f64 = 16.0;
/// The stops of one machine that are looked through for the longest.
const MOST_STOPS: usize = 1000;
/// Shops this small are solved to the optimum, where any rounding could decide between two orders.
pub(crate) const FEW_JOBS: usize = 9;
/// With fewer scenarios, a probe says little about the noise, and a search can fit a deviation down to nothing.
pub(crate) const MANY_SCENARIOS: usize = 32;

/// How a measure on ticks differs from the exact one, scenario by scenario.
#[derive(Debug, Clone, Copy, Default)]
struct Blur {
    /// The size of the mean difference. It does not shrink with more scenarios.
    bias: f64,
    /// The deviation of the differences.
    noise: f64,
}

impl Blur {
    fn between(seen: &[f64], exact: &[f64]) -> Self {
        let differences: Vec<f64> = seen.iter().zip(exact).map(|(seen, exact)| seen - exact).collect();
        let MeanStd { mean, std } = MeanStd::of(&differences);
        Self { bias: mean.abs(), noise: std }
    }

    fn times(self, factor: f64) -> Self {
        Self { bias: self.bias * factor, noise: self.noise * factor }
    }

    /// Whether it moves `statistic` by no more than `allowed`, or than the statistic's sampling error. The measure has
    /// this `deviation` over so many `scenarios`.
    ///
    /// For example, take a mean of 300 scenarios with a deviation of 200 ticks. Its sampling error is 200 / √300 =
    /// 11.5. A bias of 3 and a noise of 20 move it by up to 3 + 3 × 20 / √300 = 6.5, which is less.
    fn is_negligible(self, statistic: Statistic, scenarios: usize, deviation: f64, allowed: f64) -> bool {
        let count = scenarios as f64;
        let noise_in = |averaged: f64| REACH * self.noise / averaged.sqrt();
        let (error, sampling_error) = match statistic {
            Statistic::Mean => (self.bias + noise_in(count), deviation / count.sqrt()),
            Statistic::Std => {
                // Noise adds its variance: √(σ² + noise²) exceeds σ by at most noise² / 2σ, and by at most the noise.
                let widening = self.noise * (self.noise / (2.0 * deviation)).min(1.0);
                (widening + noise_in(count), deviation / (2.0 * count).sqrt())
            }
            // The sampling error of these depends on the shape of the tail, and may be nothing.
            Statistic::Quantile(_) => (self.bias + noise_in(1.0), 0.0),
            Statistic::Cvar(percent) => {
                let tail = (count * (1.0 - f64::from(percent) / 100.0)).max(1.0);
                (self.bias + noise_in(tail), 0.0)
            }
        };
        error <= allowed.max(sampling_error)
    }
}

/// Orders with their exact outcomes, on which ticks are tried.
pub(crate) struct Probes<'a> {
    sample: &'a Sample,
    goal: Goal,
    kernel: Kernel,
    orders: Vec<Vec<Job>>,
    exact: Vec<Outcomes>,
}

impl<'a> Probes<'a> {
    /// A scrambled order; and, if the goal is about due dates, the jobs by their dates, which may be nearly on time.
    pub(crate) fn new(sample: &'a Sample, goal: Goal, kernel: Kernel) -> Self {
        let mut scrambled: Vec<Job> = (0..sample.shop().jobs() as Job).collect();
        scrambled.sort_by_key(|job| job.wrapping_mul(0x9e37));
        let mut orders = vec![scrambled.clone()];
        if goal.criteria().any(|criterion| criterion.measure.needs_due_dates()) {
            let due = |job: Job| sample.shop().rules().due_of(job).unwrap_or(f64::INFINITY);
            scrambled.sort_by(|&a, &b| due(a).total_cmp(&due(b)));
            orders.push(scrambled);
        }
        let mut probes = Self { sample, goal, kernel, orders, exact: Vec::new() };
        probes.exact = probes.on(&Layout::general(sample, kernel));
        probes
    }

    /// The longest that the scrambled order takes in any scenario.
    pub(crate) fn longest_makespan(&self) -> f64 {
        self.exact[0].makespans().iter().copied().fold(0.0, f64::max)
    }

    /// Whether the ticks of `layout` are so accurate that no price needs a guard.
    pub(crate) fn trust(&self, layout: &Layout) -> bool {
        let seen = self.on(layout);
        self.goal.criteria().all(|criterion| {
            let blur = self.blur(&seen, criterion.measure).times(UNGUARDED_MARGIN);
            self.exact.iter().all(|exact| is_negligible_on(exact, blur, criterion, TOLERANCE))
        })
    }

    /// A guard for the prices on the ticks of `layout`, unless it would have to refuse even those of the probes.
    pub(crate) fn guard(&self, layout: &Layout, is_fine: bool) -> Option<Guard> {
        let (seen, mut doubts) = (self.on(layout), [Doubt::default(), Doubt::default()]);
        for (doubt, criterion) in doubts.iter_mut().zip(self.goal.criteria()) {
            let measure = criterion.measure;
            // A good order may have a thousandth of a probe's tardiness, so 0.1 % of the probe's says nothing.
            let tolerance = if measure.needs_due_dates() && !is_fine { 0.0 } else { TOLERANCE };
            let is_accurate = |(seen, exact): (&Outcomes, &Outcomes)| {
                let blur = Blur::between(seen.of(measure), exact.of(measure));
                is_negligible_on(exact, blur, criterion, tolerance)
            };
            if measure.basis() != Basis::Changeovers && !seen.iter().zip(&self.exact).all(is_accurate) {
                return None;
            }
            *doubt = self.doubt_in_other_orders(&seen, measure, is_fine);
        }
        let guard = Guard { sample: self.sample.clone(), doubts, is_fine, finer: Arc::default() };
        let passes = |outcomes: &Outcomes| {
            self.goal.criteria().enumerate().all(|(place, Criterion { statistic, measure })| {
                let values = outcomes.of(measure);
                guard.trusts(place, statistic, statistic.of(values), MeanStd::of(values).std, || extremes(values))
            })
        };
        // On fine ticks the doubtful orders are few, even if a probe is one of them.
        (is_fine || self.exact.iter().all(passes)).then_some(guard)
    }

    /// How far a guard takes `measure` to be off, in any order.
    fn doubt_in_other_orders(&self, seen: &[Outcomes], measure: Measure, is_fine: bool) -> Doubt {
        let (rules, scenarios) = (self.sample.shop().rules(), self.sample.scenarios());
        let heaviest = rules.weights.iter().copied().fold(1.0, f64::max);
        let (blur, weight) = match measure.basis() {
            Basis::LastCompletion => (self.blur(seen, measure), 1.0),
            Basis::Completions => (self.blur(seen, measure), heaviest),
            // Near zero a job or two are late, and the measure is as blurred as one weighted completion.
            Basis::LateJobs if measure.is_time() => (self.blur(seen, Measure::Makespan).times(heaviest), heaviest),
            // The choice of ticks has seen to these: a count has fine ones, and each changeover is kept.
            Basis::LateJobs | Basis::Changeovers => return Doubt::default(),
        };
        let blur = if scenarios < MANY_SCENARIOS { blur.times(FEW_SCENARIOS_MARGIN) } else { blur };
        let mut doubt = Doubt { blur, ..Doubt::default() };
        if !is_fine {
            // A coarse tick often carries some scenario across a stop, though by luck it did not in the probes.
            let end = self.longest_makespan();
            let stops = rules.stations.iter().flat_map(|station| station.calendar.between(0.0, end).take(MOST_STOPS));
            let longest = stops.map(|[from, to]| to - from).fold(0.0, f64::max);
            doubt.noise_of_stops = weight * longest / (scenarios as f64).sqrt();
            doubt.shifts = shared_calendar(rules).filter(|_| measure.basis() == Basis::LastCompletion).cloned();
        }
        doubt
    }

    fn on(&self, layout: &Layout) -> Vec<Outcomes> {
        let mut pricing = layout.pricing(self.goal, self.kernel);
        self.orders.iter().map(|order| layout.outcomes(pricing.engine_mut(), order, self.goal)).collect()
    }

    /// The worst of the probes' blurs.
    fn blur(&self, seen: &[Outcomes], measure: Measure) -> Blur {
        let each = seen.iter().zip(&self.exact).map(|(seen, exact)| Blur::between(seen.of(measure), exact.of(measure)));
        each.fold(Blur::default(), |a, b| Blur { bias: a.bias.max(b.bias), noise: a.noise.max(b.noise) })
    }
}

/// Whether `blur` moves `criterion` of these outcomes by no more than its sampling error, or the share `tolerance`.
fn is_negligible_on(outcomes: &Outcomes, blur: Blur, criterion: Criterion, tolerance: f64) -> bool {
    let (statistic, values) = (criterion.statistic, outcomes.of(criterion.measure));
    blur.is_negligible(statistic, values.len(), MeanStd::of(values).std, tolerance * statistic.of(values))
}

/// The least and the greatest.
pub(crate) fn extremes(values: &[f64]) -> [f64; 2] {
    values.iter().fold([f64::INFINITY, 0.0], |[least, most], &value| [least.min(value), most.max(value)])
}

/// How far one measure may be off in any order, in the sample's unit.
#[derive(Clone, Default)]
struct Doubt {
    blur: Blur,
    /// The noise if rounding carries one scenario across a stop.
    noise_of_stops: f64,
    /// For a makespan, the stops that the whole line keeps. The line runs in working time, so rounding can carry a
    /// scenario across one of these only if it ends right beside it.
    shifts: Option<Calendar>,
}

impl Doubt {
    /// Whether makespans between these two are all too far from the line's stops to be carried across one.
    fn is_clear_of_stops(&self, [least, most]: [f64; 2]) -> bool {
        let reach = self.blur.bias + LONGEST_REACH * self.blur.noise;
        let next_stop = |shifts: &Calendar| shifts.after((least - reach).max(0.0)).next();
        self.shifts.as_ref().is_some_and(|shifts| next_stop(shifts).is_none_or(|[from, _]| from > most + reach))
    }
}

/// Tells which prices on rounded ticks must be worked out again, more finely.
#[derive(Clone)]
pub(crate) struct Guard {
    sample: Sample,
    /// By criterion.
    doubts: [Doubt; 2],
    is_fine: bool,
    /// Packed when the first thread needs it, which in most searches none does.
    finer: Arc<OnceLock<Layout>>,
}

impl Guard {
    /// The times for the prices that it doubts: fine ticks after coarse ones, and the original times after those.
    pub(crate) fn finer(&self, goal: Goal, kernel: Kernel) -> &Layout {
        self.finer.get_or_init(|| {
            let in_ticks =
                if self.is_fine { None } else { Layout::fastest_line(&self.sample, goal, kernel, Fineness::Fine) };
            in_ticks.unwrap_or_else(|| Layout::general(&self.sample, kernel))
        })
    }

    /// Whether the goal's criterion at `place` may be taken to be `value`, where its measure has this `deviation`, and
    /// lies between these `extremes`.
    pub(crate) fn trusts(
        &self,
        place: usize,
        statistic: Statistic,
        value: f64,
        deviation: f64,
        extremes: impl FnOnce() -> [f64; 2],
    ) -> bool {
        // A price of 0 does not show how nearly a job was late. On fine ticks that is hardly ever near enough to
        // matter.
        let is_surely_zero = self.is_fine && value == 0.0;
        let doubt = &self.doubts[place];
        let is_negligible = |noise: f64| {
            Blur { noise, ..doubt.blur }.is_negligible(statistic, self.sample.scenarios(), deviation, TOLERANCE * value)
        };
        is_surely_zero
            || is_negligible(doubt.blur.noise.max(doubt.noise_of_stops))
            || is_negligible(doubt.blur.noise) && doubt.is_clear_of_stops(extremes())
    }
}
