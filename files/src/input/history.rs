//! A log of measured times, resampled in the place of an instance's own.

use std::collections::BTreeSet;

use mombo_model::{Error, Instance, Law, Recipe, option, option_as, printable};

use super::message::{Result, counted, quoted, some_of};
use super::names::Names;
use super::source::Source;
use super::table::{self, Draft, Records};
use super::{NamedFile, Options, Summary, Unit};

/// Fewer measurements than this are pointed out: they seldom include the slow days.
const THIN: usize = 10;

pub(super) struct History {
    file: String,
    records: Records,
    /// How the log itself was read.
    summary: Summary,
}

impl History {
    pub(super) fn read(log: &NamedFile, options: &Options) -> Result<Self> {
        // The options that name sheets, cells and columns are about the instance's file.
        let Options { unit, decimal, clock, .. } = *options;
        let options = Options { unit, decimal, clock, encoding: options.encoding.clone(), ..Options::default() };
        let mut summary = Summary::default();
        let mut read = || {
            let sheet = match Source::open(log.bytes(), &options, &mut summary)? {
                Source::Text(text) => table::of_text(text, &options, &mut summary)?,
                Source::Workbook(bytes) => table::of_workbook(bytes, &options, table::promise_as_log, &mut summary)?,
                Source::Json(_) => return Err(Error::new("a log is a table, not JSON", "save it as CSV or XLSX")),
            };
            table::read_log(&sheet, &options, &mut summary)
        };
        let records = read().map_err(|error| error.in_file(&log.name))?;
        Ok(Self { file: log.name.clone(), records, summary })
    }

    pub(super) fn machines(&self) -> &[String] {
        &self.records.machines
    }

    /// The instance, with each time for which there are measurements drawn from those.
    pub(super) fn resample(&self, draft: &Draft, summary: &mut Summary) -> Result<Instance> {
        self.apply(draft, summary).map_err(|error| error.in_file(&self.file))
    }

    fn apply(&self, Draft { instance, gaps }: &Draft, summary: &mut Summary) -> Result<Instance> {
        let mut laws: Vec<Law> = match (instance.recipe(), instance.listed()) {
            (Some(recipe), _) => recipe.laws().to_vec(),
            (_, Some(listed)) if listed.scenarios() == 1 => listed.scenario(0).map(Law::Fixed).collect(),
            _ => {
                return Err(Error::new(
                    "the instance already lists scenarios that differ",
                    format!("leave {} out", option("history")),
                ));
            }
        };
        let mut notes = Vec::new();
        let measured = self.by_operation(instance, &mut notes)?;
        let machines = instance.shop().machines();
        let name = |operation: usize| {
            format!(
                "{} on {}",
                quoted(&instance.job_names()[operation / machines]),
                quoted(&instance.machine_names()[operation % machines])
            )
        };
        if let Some(&gap) = gaps.iter().find(|&&gap| measured[gap].is_empty()) {
            let cause = format!("{} has no time, neither here nor in {}", name(gap), printable(&summary.file));
            return Err(Error::new(cause, "write an estimate into the table, or add a measurement to the log"));
        }
        let unit = self.unit(instance, gaps.len() == laws.len(), &mut notes)?;

        let counts = || measured.iter().map(Vec::len).enumerate();
        let used: usize = counts().map(|(_, count)| count).sum();
        let covered = counts().filter(|&(_, count)| count > 0).count();
        summary.notes.push(format!(
            "{}: {} for {covered} of {} operations",
            printable(&self.file),
            counted(used, "measured time"),
            laws.len()
        ));
        let thin = counts().filter(|&(_, count)| (1..THIN).contains(&count));
        if thin.clone().next().is_some() {
            let which = some_of(thin.map(|(operation, count)| format!("{} ({count})", name(operation))), 4);
            notes.push(format!("thin history, under {THIN} times, so the spread is likely understated: {which}"));
        }
        if covered < laws.len() {
            let which = some_of(counts().filter(|&(_, count)| count == 0).map(|(operation, _)| name(operation)), 4);
            notes.push(format!("no history, so the table's time is used: {which}"));
        }
        summary
            .notes
            .extend(notes.into_iter().chain(self.summary.notes.iter().map(|note| format!("the log is {note}"))));
        summary.ignored.extend(self.summary.ignored.iter().map(|what| format!("the log's {what}")));

        let convert = |&time: &f64| self.records.unit.zip(unit).map_or(time, |(from, to)| from.convert(time, to));
        for (law, times) in laws.iter_mut().zip(&measured).filter(|(_, times)| !times.is_empty()) {
            *law = Law::Measured(times.iter().map(convert).collect());
        }
        let decimals = instance.recipe().and_then(Recipe::decimals);
        let recipe = decimals.into_iter().try_fold(Recipe::new(instance.shop().clone(), laws)?, Recipe::rounded)?;
        let resampled = Instance::from_recipe(instance.name(), recipe);
        let count = instance.stated_scenarios().filter(|_| instance.recipe().is_some());
        Ok(count
            .into_iter()
            .try_fold(resampled, Instance::with_scenarios)?
            .with_job_names(instance.job_names().to_vec())?
            .with_machine_names(instance.machine_names().to_vec())?
            .with_first(instance.first().to_vec())?
            .with_scenario_seed(instance.scenario_seed())
            .with_unit(unit.map(|unit| unit.to_string()).or(instance.unit().map(str::to_owned))))
    }

    /// The measured times of each job on each machine, sorted so that the log's order does not matter.
    fn by_operation(&self, instance: &Instance, notes: &mut Vec<String>) -> Result<Vec<Vec<f64>>> {
        let Records { jobs, machines, keys, laws, .. } = &self.records;
        let find = |known: &[String], logged: &[String]| {
            let known = Names::new(known);
            logged.iter().map(|name| known.find(name)).collect::<Vec<_>>()
        };
        let (job_of, machine_of) = (find(instance.job_names(), jobs), find(instance.machine_names(), machines));
        let mut measured = vec![Vec::new(); instance.shop().operations()];
        let (mut strangers, mut unused) = (BTreeSet::new(), 0);
        for (&(job, machine), law) in keys.iter().zip(laws) {
            let (job, machine) = (job as usize, machine as usize);
            match (job_of[job], machine_of[machine]) {
                (Some(job), Some(machine)) => measured[job * instance.shop().machines() + machine].push(law.mean()),
                (found, _) => {
                    strangers.insert(if found.is_none() {
                        ("job", &jobs[job])
                    } else {
                        ("machine", &machines[machine])
                    });
                    unused += 1;
                }
            }
        }
        let strangers = some_of(strangers.into_iter().map(|(what, name)| format!("{what} {}", quoted(name))), 6);
        if unused == keys.len() {
            let cause = format!("no row is about a job and a machine of the instance, which has no {strangers}");
            return Err(Error::new(cause, "use the same names in both files"));
        }
        if unused > 0 {
            notes.push(format!("{} of the log unused, since the table has no {strangers}", counted(unused, "row")));
        }
        measured.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        Ok(measured)
    }

    /// The unit of the resampled instance. `blank` says that the table holds no time of its own.
    fn unit(&self, instance: &Instance, blank: bool, notes: &mut Vec<String>) -> Result<Option<Unit>> {
        match (Unit::of(instance), self.records.unit) {
            (None, Some(logged)) if !blank => Err(Error::new(
                format!("the log's times are in {}, and the instance's have no unit", logged.plural()),
                format!("say what the instance's are in, as in {}", option_as("unit", "min")),
            )),
            (Some(unit), None) => {
                notes.push(format!("the log states no unit, so its times are taken as {}", unit.plural()));
                Ok(Some(unit))
            }
            (own, logged) => Ok(own.or(logged)),
        }
    }
}
