//! A result that was stored, held against the instance that it is said to be for. No stored figure is taken on trust.

use std::collections::BTreeMap;

use mombo_kernel::Kernel;
use mombo_model::message::quoted;
use mombo_model::{Error, Instance, Job, Purpose, Sequencing, StoredSequencing};
use mombo_notation::Unit;

use crate::candidate::{Candidate, price_searched};
use crate::comparison::Promise;
use crate::criteria::{MEAN_MAKESPAN, STD_MAKESPAN};
use crate::finalist::Finalist;
use crate::given::{PlanReader, plan_from_stored, rows_by_name};
use crate::monitor::Monitor;
use crate::prepared::Prepared;
use crate::questions::{Deadline, Questions};
use crate::quoting::without_due_date;
use crate::record::{SearchRecord, Trace};
use crate::replan::{EarlierLists, Previous};
use crate::reread::Reread;
use crate::shape::Shape;
use crate::shortlist::{Shortlist, others};
use crate::solution::{Solution, Subject};
use crate::validation::{SampleSizes, ValidationSettings};

/// How far a stored figure may lie from the one that is priced again, as a share of the figure and the makespan.
const TOLERANCE: f64 = 1e-9;

/// The release that read some workbooks in another way.
const FIRST_RELEASE: &str = "0.1.0";

/// What a result says. One from another program may have nothing but its orders.
#[derive(Debug, Clone, Default)]
pub struct StoredSolution {
    /// The version of mombo that wrote it; may be empty.
    pub version: String,
    /// The name of its instance; may be empty.
    pub instance_name: String,
    /// The unit of its times.
    pub unit: Option<String>,
    /// What the clock showed at its time 0.
    pub start: Option<String>,
    /// The hash of the instance as it was searched; may be empty.
    pub hash: String,
    /// What gives that instance from its file.
    pub shape: Shape,
    /// The time zone in which that file was read. Without one, the clock was never put forward or back.
    pub time_zone: Option<String>,
    /// Its jobs' names; may be empty.
    pub job_names: Vec<String>,
    /// Its machines' names; may be empty.
    pub machine_names: Vec<String>,
    /// By a job's name: the batch size that it took from a range.
    pub batch_sizes: BTreeMap<String, f64>,
    /// When it said that each job would be complete, in running order.
    pub promises: Vec<Promise>,
    /// The search.
    pub search: Option<SearchRecord>,
    /// At least one.
    pub front: Vec<StoredPoint>,
    /// A place in `front`.
    pub recommended: Option<usize>,
    /// The sizes of the choosing and the reporting sample.
    pub fresh_scenarios: (usize, usize),
    /// How many orders were dropped on the choosing sample.
    pub dropped: usize,
    /// The current order.
    pub current: Option<StoredSequencing>,
    /// Its mean makespan, as it was reported.
    pub current_mean: Option<f64>,
    /// Whether that order was to be kept.
    pub keep_current: bool,
    /// The order that was chosen in the place of the one to run: a place in `front`, or past it for the current one.
    pub chosen: Option<usize>,
    /// If it was planned again.
    pub replan: Option<StoredReplan>,
    /// The deadline.
    pub deadline: Option<Deadline>,
    /// The job that was quoted, and the one that was to be on time.
    pub quoted: Option<Job>,
    /// See `quoted`.
    pub expedited: Option<Job>,
    /// If it has quotes, the jobs that had no due date. One of them may have lost it for the search.
    pub undated: Vec<Job>,
}

/// What a result says of the plan that it started from.
#[derive(Debug, Clone)]
pub struct StoredReplan {
    /// The names of the jobs that were new.
    pub added: Vec<String>,
    /// The names of those that had dropped out.
    pub dropped: Vec<String>,
    /// That plan's lists. Release 0.1.0 did not say.
    pub earlier: Option<EarlierLists>,
}

impl StoredReplan {
    /// `current` is that plan as it was completed.
    fn previous(&self, instance: &Instance, current: &Sequencing) -> Result<Previous, Error> {
        let is_old = |job: &Job| !self.added.contains(&instance.job_names()[usize::from(*job)]);
        let jobs = current.sequence().iter().copied().filter(is_old).collect();
        // A result that lacks the earlier lists counted its places in `current`, and keeps those.
        let number = |job: &Job| if is_old(job) { u32::from(*job) + 1 } else { 0 };
        let as_completed =
            || EarlierLists { lists: vec![current.sequence().iter().map(number).collect()], ..EarlierLists::default() };
        let lists = self.earlier.clone().or_else(|| current.lists().is_none().then(as_completed));
        let previous = Previous { jobs, lists, dropped: self.dropped.clone() };
        previous.check(instance)?;
        Ok(previous)
    }
}

/// An order of a result, with the figures that it states.
#[derive(Debug, Clone)]
pub struct StoredPoint {
    /// What it runs.
    pub order: StoredSequencing,
    /// The makespan's mean on the searched scenarios.
    pub mean: Option<f64>,
    /// Its deviation.
    pub std: Option<f64>,
    /// Its mean on the reporting scenarios.
    pub fresh_mean: Option<f64>,
    /// The values under the goal.
    pub values: Vec<f64>,
}

impl StoredSolution {
    /// Prices the orders again on `instance`, as it was searched. The stored questions hold unless others are asked.
    ///
    /// If release 0.1.0 misread the instance's workbook, they are priced on it as it is read now, and the solution
    /// [says so](Solution::reread).
    pub fn restore(self, instance: &Instance, asked: &Questions, monitor: Monitor) -> Result<Solution, Error> {
        let (jobs, named) = (instance.shop().jobs(), self.job_names.len());
        let has_its_jobs = named == 0 || named == jobs;
        match has_its_jobs.then(|| self.prepared(instance)).flatten() {
            Some(prepared) => {
                let solution = self.priced(&prepared, asked, monitor)?;
                self.check_figures(&solution).map_err(|cause| mismatch(instance, cause))?;
                Ok(solution)
            }
            None if self.may_have_misread(instance) => self.restore_as_read_now(instance, asked, monitor),
            None if has_its_jobs => Err(mismatch(instance, "their times, sublots or rules differ".into())),
            None => Err(mismatch(instance, format!("it has {named} jobs, and the instance has {jobs}"))),
        }
    }

    /// One of its plans for `instance`, which may have other times and rules: by default, the one that it showed.
    ///
    /// Jobs and machines are matched by name, or by row if it names none.
    pub fn plan(&self, instance: &Instance, subject: Option<Subject>) -> Result<Sequencing, Error> {
        let (found, first) = (self.front.len(), self.front.first().map(|point| &point.order));
        let stored = match subject {
            None => self.to_run().or(first),
            Some(Subject::Front(place)) => self.front.get(place).map(|point| &point.order),
            Some(Subject::Current) => self.current.as_ref(),
        };
        let Some(mut stored) = stored.cloned() else {
            let or_current = if self.current.is_some() { ", or current" } else { "" };
            return Err(Error::new("it has no such sequence", format!("choose 1 to {found}{or_current}")));
        };
        // A number that is no row's stays as it is, and is refused as such.
        let renumber = |number: &mut u32, rows: &[usize]| {
            *number = rows.get((*number as usize).wrapping_sub(1)).map_or(*number, |&row| row as u32 + 1);
        };
        let jobs = same_rows(&self.job_names, instance.job_names(), "job")?;
        stored.sequence.iter_mut().chain(stored.lists.iter_mut().flatten()).for_each(|job| renumber(job, &jobs));
        if !stored.lists.is_empty() {
            let machines = same_rows(&self.machine_names, instance.machine_names(), "machine")?;
            for [job, machine] in stored.crew_list.iter_mut().flatten() {
                renumber(job, &jobs);
                renumber(machine, &machines);
            }
            if machines.len() == stored.lists.len() {
                let mut lists: Vec<_> = machines.into_iter().zip(stored.lists).collect();
                lists.sort_unstable();
                stored.lists = lists.into_iter().map(|(_, list)| list).collect();
            }
        }
        let plan = plan_from_stored(instance, &stored)?;
        instance.check_pinned(&plan)?;
        Ok(plan)
    }

    /// What turns one of its times into the unit of `instance`.
    pub(crate) fn converter_to(&self, instance: &Instance) -> impl Fn(f64) -> f64 + Copy + use<> {
        let units = self.unit.as_deref().and_then(Unit::named).zip(Unit::of(instance));
        move |time| units.map_or(time, |(then, now)| then.convert(time, now))
    }

    /// Whether release 0.1.0 wrote it, which read some workbooks in another way.
    pub fn is_of_first_release(&self) -> bool {
        self.version == FIRST_RELEASE
    }

    /// Every sequence keeps its place, and the one that was to be run is shown, since the floor may have it.
    fn restore_as_read_now(
        mut self,
        instance: &Instance,
        asked: &Questions,
        monitor: Monitor,
    ) -> Result<Solution, Error> {
        let (shaped, reread) = self.carry_over(instance).map_err(|error| mismatch(instance, error.to_string()))?;
        if self.fresh_scenarios == (0, 0) {
            let settings = ValidationSettings::default();
            let sizes = SampleSizes::new(&settings);
            let usual = |purpose| sizes.of(&shaped, purpose, self.front.len());
            self.fresh_scenarios = (usual(Purpose::Choose), usual(Purpose::Report));
        }
        // What the search proved, and how it converged, was about other times.
        self.search = self.search.map(|search| SearchRecord { proved: false, progress: Trace::default(), ..search });
        let mut solution = self.priced(&Prepared::in_pieces(shaped, Kernel::detect()), asked, monitor)?;
        if *asked == Questions::default() {
            let recommended = Subject::Front(solution.verdict.recommended);
            solution.choose(if self.keep_current { Subject::Current } else { recommended });
        }
        solution.reread = Some(Reread { figures_changed: self.check_figures(&solution).is_err(), ..reread });
        Ok(solution)
    }

    fn priced(&self, prepared: &Prepared, asked: &Questions, monitor: Monitor) -> Result<Solution, Error> {
        let searched = prepared.instance();
        let reader = PlanReader::new(searched);
        let front_plan = |(number, point): (usize, &StoredPoint)| {
            let plan = reader.read(&point.order);
            let pinned = plan.and_then(|plan| searched.check_pinned(&plan).map(|()| plan));
            pinned.map_err(|error| self.unfit(searched, error.within(format_args!("sequence {number}"))))
        };
        let orders = (1..).zip(&self.front).map(front_plan).collect::<Result<Vec<_>, _>>()?;
        asked.check(searched)?;
        let stored_current = self.current.as_ref().map(|current| reader.read(current)).transpose();
        let stored_current = stored_current.map_err(|error| self.unfit(searched, error.within("the current one")))?;
        let deadline = asked.deadline.or(self.deadline.map(|deadline| deadline.time));
        let replan = self.replan.as_ref().zip(stored_current.as_ref().filter(|_| asked.current.is_none()));
        let previous = replan.map(|(replan, current)| replan.previous(searched, current)).transpose()?;
        let (quote, expedite) = (asked.quote.or(self.quoted), asked.expedite.or(self.expedited));
        let current = asked.current.clone().or(stored_current);
        let questions = Questions { current, deadline, quote, expedite, previous };

        if !self.states_figures() {
            let settings = ValidationSettings { keep_all: true, ..ValidationSettings::default() };
            return Ok(Solution::of(prepared, &orders, self.search.clone(), &questions, &settings, monitor));
        }
        let [choosing, reporting] = [
            searched.fresh_count(Purpose::Choose, self.fresh_scenarios.0).min(self.fresh_scenarios.0),
            searched.fresh_count(Purpose::Report, self.fresh_scenarios.1).min(self.fresh_scenarios.1),
        ];
        let all = [orders, others(searched, questions.stated_current(searched), &[])].concat();
        let mut front = Candidate::screened(searched, &all, choosing, monitor);
        let prepared = price_searched(prepared, &mut front, monitor);
        let others = front.split_off(self.front.len());
        // The stored pick answers the stored deadline, and no other.
        let picked = self.recommended.filter(|_| deadline == self.deadline.map(|deadline| deadline.time));
        let mut shortlist = Shortlist::new(searched, front, others, self.search.as_ref(), deadline);
        shortlist.picked = picked.map(|place| (place, self.deadline.map_or(place, |deadline| deadline.best)));
        (shortlist.dropped, shortlist.reporting_scenarios) = (self.dropped, reporting);
        Ok(Solution::decide(&prepared, shortlist, self.search.clone(), &questions, monitor))
    }

    /// With a hash, the instance is known to be the right one, and so the fault is the plan's own.
    fn unfit(&self, instance: &Instance, error: Error) -> Error {
        if self.hash.is_empty() { mismatch(instance, error.cause().into()) } else { error }
    }

    fn states_figures(&self) -> bool {
        self.front.iter().all(|point| point.mean.is_some())
    }

    /// Holds the figures that it states against those of `priced`, whose front has its orders in their places.
    fn check_figures(&self, priced: &Solution) -> Result<(), String> {
        let points = self.front.iter().zip(&priced.verdict.front).filter(|_| self.states_figures());
        for (place, (stored, priced)) in points.enumerate() {
            stored.check(priced).map_err(|cause| format!("sequence {} {cause}", place + 1))?;
        }
        Ok(())
    }

    /// The sequence that it showed and exported.
    pub(crate) fn to_run(&self) -> Option<&StoredSequencing> {
        let place = self.chosen.or(self.recommended.filter(|_| !self.keep_current));
        let current = self.current.as_ref().filter(|_| self.keep_current || self.chosen.is_some());
        place.and_then(|place| self.front.get(place)).map(|point| &point.order).or(current)
    }

    /// `instance` with the recorded scenarios, if that gives the recorded hash.
    pub(crate) fn prepared(&self, instance: &Instance) -> Option<Prepared> {
        let prepare = |instance| Prepared::in_pieces(instance, Kernel::detect());
        if self.hash.is_empty() {
            return self.shape.goal.into_iter().try_fold(instance.clone(), Instance::with_goal).ok().map(prepare);
        }
        let undated = self.undated.iter().find(|&&job| instance.shop().rules().due_of(job).is_some());
        let instance = undated.map_or_else(|| instance.clone(), |&job| without_due_date(instance, job));
        self.shape.readings(&instance).map(prepare).find(|prepared| prepared.hash() == self.hash)
    }
}

/// The row that each of a result's jobs or machines has `now`, if both have the same ones. Empty if it names none.
fn same_rows(then: &[String], now: &[String], what: &str) -> Result<Vec<usize>, Error> {
    let rows = rows_by_name(then, now);
    let gone = then.iter().zip(&rows).find(|(_, row)| row.is_none());
    let new = now.iter().zip(rows_by_name(now, then)).find(|(_, row)| !then.is_empty() && row.is_none());
    let cause = match (gone, new) {
        (Some((name, _)), _) => format!("the instance lacks its {what} {}", quoted(name)),
        (None, Some((name, _))) => format!("it lacks the {what} {}", quoted(name)),
        (None, None) => return Ok(rows.into_iter().flatten().collect()),
    };
    Err(Error::new(cause, "give a result for the same jobs and machines, or plan again from this one"))
}

fn mismatch(instance: &Instance, cause: String) -> Error {
    let cause = format!("this result is not for the instance {:?}: {cause}", instance.name());
    Error::new(cause, "give the file that was solved, unchanged, and read it in the same way")
}

impl StoredPoint {
    fn check(&self, priced: &Finalist) -> Result<(), String> {
        let [mean, std] = [MEAN_MAKESPAN, STD_MAKESPAN].map(|criterion| priced.searched().value(criterion));
        let figures = [
            ("a mean", self.mean, mean),
            ("a deviation", self.std, std),
            ("a fresh mean", self.fresh_mean, priced.makespan().mean),
        ];
        let values = self.values.iter().zip(&priced.values).map(|(&stored, &exact)| ("a value", Some(stored), exact));
        for (name, stored, exact) in figures.into_iter().chain(values) {
            if let Some(stored) = stored.filter(|stored| (stored - exact).abs() > TOLERANCE * exact.max(mean)) {
                return Err(format!("states {name} of {stored}, but has {exact}"));
            }
        }
        Ok(())
    }
}
