//! The main job on one machine: islands on all threads, against the wall clock.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use mombo_model::{Error, Instance, Sequencing, Wording};
use mombo_plan::{
    Allocation, Growth, Leeway, Monitor, Prepared, Progress, SearchRecord, Solution, Stage, Stop, ValidationSettings,
    Verdict, unwatched, usual_islands, whole_plan,
};
use mombo_search::{Aim, Cost};

use crate::host::allotted_memory;
use crate::plan::Plan;
use crate::search::Search;

/// How often a caller hears of work outside the search.
const HEARTBEAT: Duration = Duration::from_millis(50);
/// The seconds after an interrupt at which each stage of the plan is broken off. What is then left takes a moment.
const CHOOSING_GRACE: f64 = 0.15;
const PRICING_GRACE: f64 = 0.3;
const VALIDATING_GRACE: f64 = 0.45;

/// What [`solve`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The instance, with its number of scenarios settled.
    pub instance: Instance,
    /// The front, and its best order.
    pub verdict: Verdict,
    /// The whole answer, which also weighs the current order.
    pub plan: Plan,
    /// The orders priced by all islands.
    pub evaluations: u64,
    /// The wall time of the search.
    pub seconds: f64,
    /// The number of islands.
    pub islands: usize,
    /// Why the search ended.
    pub stop: Stop,
}

/// Searches `instance` for its front. `watch` is told of the progress a few times a second, and more often at first.
///
/// After an [interrupt](Search::interrupt), the answer comes within about a second, on fewer scenarios if need be.
pub fn solve(instance: &Instance, search: &Search, mut watch: impl FnMut(&Progress)) -> Result<Outcome, Error> {
    let heard = OnceCell::new();
    let mut solver = Solver::watched(instance, search, &mut monitor(search, &heard, Progress::default(), &mut watch))?;
    loop {
        let goes_on = solver.step();
        watch(&solver.progress());
        if !goes_on {
            break;
        }
    }
    let (progress, stop, found) = (solver.progress(), solver.inner.stop(), solver.found());
    let SearchRecord { seconds, evaluations, islands, .. } = found.record;
    // The plan needs the islands' memory.
    drop(solver);
    let plan = found.plan(search, &mut monitor(search, &heard, progress, &mut watch));
    let (instance, verdict) = (plan.instance().clone(), plan.verdict().clone());
    Ok(Outcome { instance, verdict, plan, evaluations, seconds, islands, stop })
}

/// Tells `watch` of the work outside the search, and breaks each stage off soon after an interrupt was first `heard`.
fn monitor<'a>(
    search: &'a Search,
    heard: &'a OnceCell<Instant>,
    progress: Progress,
    watch: &'a mut dyn FnMut(&Progress),
) -> impl FnMut(Stage, f64) -> ControlFlow<()> + 'a {
    let mut told = Instant::now();
    move |stage, share| {
        if told.elapsed() >= HEARTBEAT {
            watch(&progress.at(stage, share));
            told = Instant::now();
        }
        let grace = match stage {
            Stage::Choosing => CHOOSING_GRACE,
            Stage::Pricing => PRICING_GRACE,
            Stage::Validating => VALIDATING_GRACE,
            _ => 0.0,
        };
        let is_over = search.interrupt.load(Ordering::Relaxed)
            && heard.get_or_init(Instant::now).elapsed().as_secs_f64() >= grace;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// A solve that goes on only when it is stepped, and has a plan at any time.
pub struct Solver {
    inner: mombo_plan::Solver,
    search: Search,
    outcome_bytes: u64,
    pool: rayon::ThreadPool,
}

impl Solver {
    /// Checks `search` against the limits and this process's memory, and draws the scenarios.
    pub fn new(instance: &Instance, search: &Search) -> Result<Self, Error> {
        Self::watched(instance, search, &mut unwatched)
    }

    fn watched(instance: &Instance, search: &Search, monitor: Monitor) -> Result<Self, Error> {
        let instance = search.questions.posed(instance);
        let (growth, instance) = (Growth::of(&instance), search.budget.fit(instance));
        let islands = usual_islands(search.budget, search.threads, search.islands)?;
        Cost::of(&instance).check_search(instance.scenarios())?;
        let leeway = Leeway { scenarios: growth.is_some(), islands: search.islands.is_none() };
        let Allocation { instance, islands, most_scenarios, outcome_bytes } =
            Allocation::within(allotted_memory().unwrap_or(u64::MAX), &instance, islands, leeway)?;
        let growth = growth.map(|growth| growth.up_to(most_scenarios));
        let given = |plans: &[Sequencing], what: &str| {
            plans.iter().map(|plan| whole_plan(&instance, plan).map_err(|error| error.within(what))).collect()
        };
        let guests: Result<Vec<_>, Error> = given(&search.guests, "a plan to compare with");
        let search = Search { guests: guests?, start: given(&search.start, "a plan to start from")?, ..search.clone() };
        let questions = search.questions.check(&instance);
        questions.map_err(|error| Error::new(error.to_string(), error.help(Wording::Keywords)))?;
        let threads = search.threads.min(islands);
        let unstarted = |error: &dyn std::error::Error| {
            Error::new(format!("{threads} threads cannot be started: {error}"), "use fewer threads")
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| unstarted(&error))?;
        let aim = search.aim.unwrap_or(Aim::for_solve(&instance));
        let prepared = packed(Prepared::watched(instance, search.kernel, monitor), aim, monitor);
        let prepared = prepared.map_err(|error| unstarted(&error))?;
        let mut inner = mombo_plan::Solver::new(&prepared, &search.algorithm, aim, search.seed, islands, search.budget)
            .growing(growth, threads);
        let priced_at_once = Cost::of(prepared.instance()).starts_at_once(prepared.instance().scenarios());
        let start = search.start.iter().filter(|plan| prepared.instance().check_pinned(plan).is_ok());
        inner.start_from(&start.take(priced_at_once).cloned().collect::<Vec<_>>());
        Ok(Self { inner, search, outcome_bytes, pool })
    }

    /// Searches for up to a fifth of a second, and tells whether there is more to do.
    ///
    /// The time between two steps does not count towards the budget.
    pub fn step(&mut self) -> bool {
        let (spent, start) = (self.progress().seconds, Instant::now());
        let is_interrupted = || self.search.interrupt.load(Ordering::Relaxed);
        self.pool.install(|| self.inner.step(|| spent + start.elapsed().as_secs_f64(), is_interrupted));
        self.inner.stop() == Stop::Interrupted && !is_interrupted()
    }

    /// Where the search stands.
    pub fn progress(&self) -> Progress {
        self.inner.progress()
    }

    /// The plan for what has been found so far. It takes about half a second, or a tenth of a budget that is spent.
    pub fn plan(&self) -> Plan {
        self.found().plan(&self.search, &mut unwatched)
    }

    fn found(&self) -> Found {
        let Search { budget, keep_all, ref guests, .. } = self.search;
        let (prepared, spent) = (self.inner.prepared(), Some(budget).filter(|_| self.inner.stop() == Stop::Budget));
        let usual = ValidationSettings::after(spent, prepared.instance()).within(self.outcome_bytes);
        let settings = ValidationSettings { keep_all, guests: guests.clone(), ..usual };
        let orders = settings.affordable(prepared.instance(), &self.inner.orders());
        Found { prepared: prepared.clone(), orders, record: self.inner.record(), settings }
    }
}

/// All that a plan is made from.
struct Found {
    prepared: Prepared,
    orders: Vec<Sequencing>,
    record: SearchRecord,
    settings: ValidationSettings,
}

impl Found {
    fn plan(self, search: &Search, monitor: Monitor) -> Plan {
        let Self { prepared, orders, record, settings } = self;
        let mut solution = Solution::of(&prepared, &orders, Some(record), &search.questions, &settings, monitor);
        solution.is_hurried = search.interrupt.load(Ordering::Relaxed);
        solution.into()
    }
}

/// Packs the scenarios for the kernel. That cannot be broken off, so a thread does it that can be left behind.
fn packed(prepared: Prepared, aim: Aim, monitor: Monitor) -> std::io::Result<Prepared> {
    let ((sender, done), shared) = (mpsc::channel(), prepared.clone());
    std::thread::Builder::new().spawn(move || sender.send(shared.problem(aim)).is_ok())?;
    while done.recv_timeout(HEARTBEAT).is_err_and(|error| error == RecvTimeoutError::Timeout) {
        if monitor(Stage::Preparing, 1.0).is_break() {
            return Ok(prepared.shrunk());
        }
    }
    Ok(prepared)
}
