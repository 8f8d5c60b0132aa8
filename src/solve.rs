//! The main job on one machine: islands on all threads, against the wall clock.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use mombo_model::{Error, Instance, Wording};
use mombo_plan::{
    Growth, Monitor, Prepared, Progress, Stage, Stop, ValidationSettings, Verdict, unwatched, usual_islands,
};
use mombo_search::Aim;

use crate::plan::Plan;
use crate::search::Search;

/// How often a caller hears of work outside the search.
const HEARTBEAT: Duration = Duration::from_millis(50);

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
    solve_watched(instance, search, &mut watch)
}

fn solve_watched(instance: &Instance, search: &Search, watch: &mut dyn FnMut(&Progress)) -> Result<Outcome, Error> {
    let mut solver = Solver::watched(instance, search, &mut monitor(search, Progress::default(), watch))?;
    loop {
        let goes_on = solver.step();
        watch(&solver.progress());
        if !goes_on {
            break;
        }
    }
    let plan = solver.plan_watched(&mut monitor(search, solver.progress(), watch));
    let Progress { seconds, evaluations, .. } = solver.progress();
    let (instance, verdict, stop) = (plan.instance().clone(), plan.verdict().clone(), solver.inner.stop());
    Ok(Outcome { instance, verdict, plan, evaluations, seconds, islands: solver.islands, stop })
}

/// Tells `watch` of the work outside the search, and breaks each stage off soon after an interrupt.
fn monitor<'a>(
    search: &'a Search,
    progress: Progress,
    watch: &'a mut dyn FnMut(&Progress),
) -> impl FnMut(Stage, f64) -> ControlFlow<()> + 'a {
    let (mut told, mut interrupted) = (Instant::now(), None);
    move |stage, share| {
        if told.elapsed() >= HEARTBEAT {
            watch(&progress.at(stage, share));
            told = Instant::now();
        }
        let grace = match stage {
            Stage::Choosing => 0.25,
            Stage::Pricing => 0.5,
            Stage::Validating => 0.65,
            _ => 0.0,
        };
        let is_over = search.interrupt.load(Ordering::Relaxed)
            && interrupted.get_or_insert_with(Instant::now).elapsed().as_secs_f64() >= grace;
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// A solve that goes on only when it is stepped, and has a plan at any time.
pub struct Solver {
    inner: mombo_plan::Solver,
    search: Search,
    islands: usize,
    pool: rayon::ThreadPool,
}

impl Solver {
    /// Checks `search`, and draws the scenarios.
    pub fn new(instance: &Instance, search: &Search) -> Result<Self, Error> {
        Self::watched(instance, search, &mut unwatched)
    }

    fn watched(instance: &Instance, search: &Search, monitor: Monitor) -> Result<Self, Error> {
        let (growth, instance) = (Growth::of(instance), search.budget.fit(instance.clone()));
        let islands = usual_islands(&instance, search.budget, search.threads, search.islands)?;
        if search.guests.iter().chain(&search.start).any(|guest| guest.len() != instance.shop().jobs()) {
            return Err(Error::new(
                "an order to compare with or to start from is of another shop",
                "list each job once",
            ));
        }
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
        inner.start_from(&search.start);
        Ok(Self { inner, search: search.clone(), islands, pool })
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
        self.plan_watched(&mut unwatched)
    }

    fn plan_watched(&self, monitor: Monitor) -> Plan {
        let Search { budget, keep_all, ref guests, ref questions, .. } = self.search;
        let spent = Some(budget).filter(|_| self.inner.stop() == Stop::Budget);
        let settings = ValidationSettings {
            keep_all,
            guests: guests.clone(),
            ..ValidationSettings::after(spent, self.inner.prepared().instance())
        };
        mombo_plan::Plan::of(
            self.inner.prepared(),
            &self.inner.orders(),
            Some(self.inner.record()),
            questions,
            &settings,
            monitor,
        )
        .into()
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
