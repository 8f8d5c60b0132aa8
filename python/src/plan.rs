//! A plan, and the forms in which it can be had.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use mombo::{Error, Job, Kernel, Lists, Sequencing, Wording};
use mombo_formats::disk::{check_writable, write_atomically};
use mombo_formats::{read_plans, read_result, result_json};
use mombo_notation::Clock;
use mombo_plan::{
    Monitor, Prepared, Solution, Subject, expedite, job_named, last_machines, order_named, quote, runnable,
};
use mombo_present::{Schedule, Sentences, TimetableColumn, summary};
use mombo_sheets::Summary;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::error::{Result, in_argument};
use crate::improvement::Improvement;
use crate::instance::Instance;
use crate::texts::Texts;
use crate::waiting::attended;

/// A table of more rows takes gigabytes in Python.
const MOST_TIMETABLE_ROWS: u64 = 5_000_000;

/// The job and the machine of each of the crew's changeovers. None asks for the earliest first.
pub(crate) type CrewList = Option<Vec<(Job, usize)>>;

/// A plan, with the clock that it is told by.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Plan {
    solution: Solution,
    clock: Clock,
    summary: Summary,
}

impl Plan {
    pub(crate) fn new(solution: Solution, clock: Clock, instance: &Instance) -> Self {
        Self { solution, clock, summary: instance.0.summary.clone() }
    }

    fn running(py: Python<'_>, instance: &Instance, plan: &Sequencing, options: &Texts) -> Result<Self> {
        let line = &instance.0.instance;
        let (questions, clock) = instance.0.asked(&options.options()?)?.about(line)?;
        let solution = monitored(py, |monitor| {
            let prepared = Prepared::watched(line.clone(), Kernel::detect(), monitor);
            Solution::of_given(&prepared, plan, &questions, monitor)
        })?;
        Ok(Self::new(solution, clock, instance))
    }

    fn with(&self, solution: Solution) -> Self {
        Self { solution, clock: self.clock.clone(), summary: self.summary.clone() }
    }

    fn sentences(&self) -> Sentences<'_> {
        Sentences::new(&self.solution, &self.clock)
    }

    fn job(&self, name: &str) -> Result<Job> {
        Ok(job_named(&self.solution.instance, name).map_err(in_argument("job"))?)
    }

    fn write_report(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        mombo_web::write_report(&self.solution, &self.clock, Some(&self.summary), Wording::Keywords, out)
    }
}

#[pymethods]
impl Plan {
    /// The plan that runs the `order` among the options, which is a list of names.
    #[staticmethod]
    fn given(py: Python<'_>, instance: &Instance, options: Texts) -> Result<Self> {
        let line = &instance.0.instance;
        let plan = order_named(line, options.text("order")).and_then(|order| runnable(line, &order.into()));
        Self::running(py, instance, &plan.map_err(in_argument("order"))?, &options)
    }

    /// The plan that runs these lists.
    #[staticmethod]
    fn of_lists(
        py: Python<'_>,
        instance: &Instance,
        lists: Vec<Vec<Job>>,
        crew: CrewList,
        options: Texts,
    ) -> Result<Self> {
        let plan = plan_of_lists(&instance.0.instance, lists, crew).map_err(in_argument("lists"))?;
        Self::running(py, instance, &plan, &options)
    }

    /// The plan that runs what a stored result showed, on an instance that may have other times.
    #[staticmethod]
    fn of_result(py: Python<'_>, instance: &Instance, result: &[u8], options: Texts) -> Result<Self> {
        let plan = read_plans(result).and_then(|stored| stored.plan(&instance.0.instance, None));
        Self::running(py, instance, &plan.map_err(in_argument("lists"))?, &options)
    }

    /// A stored result, with every figure checked. Its own questions hold unless others are asked.
    #[staticmethod]
    fn restore(py: Python<'_>, instance: &Instance, result: &[u8], options: Texts) -> Result<Self> {
        let line = &instance.0.instance;
        let (questions, clock) = options.options()?.request.asked.about(line)?;
        let solution = monitored(py, |monitor| read_result(result)?.restore(line, &questions, monitor))?;
        Ok(Self::new(solution, clock, instance))
    }

    /// The time zone of a stored result.
    #[staticmethod]
    fn zone_of(result: &[u8]) -> Option<String> {
        read_result(result).ok()?.time_zone
    }

    /// The place in the front of the order that it is about, or the front's length for the current one.
    fn subject(&self) -> usize {
        self.solution.place_of(self.solution.subject)
    }

    /// The same plan, about the order at `place` in the front, or past its end about the current one.
    fn choose(&self, py: Python<'_>, place: usize) -> Self {
        let mut solution = self.solution.clone();
        let subject = if place < solution.verdict.front.len() { Subject::Front(place) } else { Subject::Current };
        py.detach(|| solution.choose(subject));
        self.with(solution)
    }

    /// The same plan, with the dates that can be promised for a job.
    fn with_quotes(&self, py: Python<'_>, name: &str) -> Result<Self> {
        let (mut solution, job) = (self.solution.clone(), self.job(name)?);
        solution.quotes =
            Some(monitored(py, |monitor| quote(&solution.instance, &solution.shown().order, job, monitor))?);
        Ok(self.with(solution))
    }

    /// The same plan, with what it takes to have a job on time.
    fn with_expedited(&self, py: Python<'_>, name: &str) -> Result<Self> {
        let (mut solution, job) = (self.solution.clone(), self.job(name)?);
        let found = monitored(py, |monitor| expedite(&solution.instance, &solution.shown().order, job, monitor))?;
        solution.expedited = Some(found);
        Ok(self.with(solution))
    }

    /// A sentence for each date that is quoted, and one for the job that is to be on time.
    fn answers(&self) -> (Vec<String>, Vec<String>) {
        let (Solution { quotes, expedited, .. }, sentences) = (&self.solution, self.sentences());
        let dates = quotes.iter().flat_map(|quotes| sentences.quotes(quotes));
        (dates.collect(), expedited.iter().map(|expedited| sentences.expedited(expedited)).collect())
    }

    fn why(&self, name: &str) -> Result<Option<String>> {
        Ok(self.sentences().why(self.job(name)?))
    }

    fn improvements(&self, py: Python<'_>) -> Vec<Improvement> {
        let found = py.detach(|| self.solution.improvements()).into_iter();
        found.map(|each| Improvement::new(each, &self.solution.instance, self.sentences())).collect()
    }

    /// The instance, with its number of scenarios settled.
    fn instance(&self) -> Result<Instance> {
        Instance::of(self.solution.instance.clone())
    }

    /// For each job by its start, whether its time lies inside a stop of its last machine, so that it cannot end then.
    fn are_shut(&self, times: Vec<f64>) -> Vec<bool> {
        let (shop, plan) = (self.solution.instance.shop(), &self.solution.shown().order);
        let last_machines = last_machines(shop, plan);
        let is_shut = |(&job, time): (&Job, f64)| {
            let station = &shop.rules().stations[last_machines[usize::from(job)]];
            !station.runs_on && station.calendar.after(time).next().is_some_and(|[from, _]| from < time)
        };
        plan.sequence().iter().zip(times).map(is_shut).collect()
    }

    /// Each time by the clock, if there is a start.
    fn stamps(&self, times: Vec<f64>) -> Vec<String> {
        let stamp = |time: f64| self.clock.stamp(time).filter(|_| time.is_finite()).unwrap_or_default();
        times.into_iter().map(stamp).collect()
    }

    /// Each column's heading and cells.
    fn timetable(&self, py: Python<'_>) -> Result<Vec<(&'static str, Py<PyAny>)>> {
        let rows = self.solution.instance.shop().visits();
        if rows > MOST_TIMETABLE_ROWS {
            let cause = format!("the timetable has {rows} rows, past the limit of {MOST_TIMETABLE_ROWS} for a table");
            return Err(Error::new(cause, "write it to a file, with `save(\"timetable.csv\")`").into());
        }
        let mut columns = Vec::new();
        py.detach(|| {
            let schedule = Schedule::new("timetable.csv", &self.solution.instance, &self.clock);
            schedule.map(|schedule| {
                schedule.for_each_column(&self.solution, |heading, cells| columns.push((heading, cells)))
            })
        })?;
        let list = |cells| match cells {
            TimetableColumn::Counts(counts) => counts.into_py_any(py),
            TimetableColumn::Times(times) => times.into_py_any(py),
            TimetableColumn::Texts(texts) => texts.into_py_any(py),
        };
        columns.into_iter().map(|(heading, cells)| Ok((heading, list(cells)?))).collect()
    }

    fn headline(&self) -> String {
        Wording::Keywords.apply(&self.sentences().headline())
    }

    fn summary(&self) -> String {
        summary(&self.solution, &self.clock, Wording::Keywords)
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| result_json(&self.solution))
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        let mut page = Vec::new();
        py.detach(|| self.write_report(&mut page))?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }

    /// Writes the result, the report or the timetable, as the name ends.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        py.detach(|| {
            check_writable(&path)?;
            Ok(match ending.as_str() {
                "json" => write_atomically(&path, |out| out.write_all(result_json(&self.solution).as_bytes())),
                "html" | "htm" => write_atomically(&path, |out| self.write_report(out)),
                "xlsx" | "csv" => {
                    let schedule = Schedule::new(&path.to_string_lossy(), &self.solution.instance, &self.clock)?;
                    write_atomically(&path, |out| schedule.write(&self.solution, out))
                }
                _ => {
                    let help =
                        "end it in .html for the report, .json for the result, or .xlsx or .csv for the timetable";
                    Err(Error::new("the name does not say what to write", help).in_file(path.display()))
                }
            }?)
        })
    }
}

/// The plan of these lists, unless `instance` cannot run it or it breaks a pin.
pub(crate) fn plan_of_lists(
    instance: &mombo::Instance,
    machines: Vec<Vec<Job>>,
    crew: CrewList,
) -> std::result::Result<Sequencing, Error> {
    let plan = match crew {
        Some(crew) => instance.plan_of_lists(Lists { machines, crew })?,
        None => instance.plan_with_crew(machines)?,
    };
    instance.check_pinned(&plan)?;
    Ok(plan)
}

/// Work that Ctrl-C abandons.
pub(crate) fn monitored<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Monitor) -> std::result::Result<T, Error> + Send,
) -> Result<T> {
    let interrupt = AtomicBool::new(false);
    let go_on = || if interrupt.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    match attended(py, &interrupt, |_| Ok(()), || work(&mut |_, _| go_on()))? {
        (_, Some(raised)) => Err(raised.into()),
        (outcome, None) => Ok(outcome?),
    }
}
