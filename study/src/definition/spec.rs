//! A study as a user describes it, in a file or in flags, before the defaults are filled in.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use mombo_formats::{NamedFile, disk};
use mombo_model::{DEFAULT_SCENARIOS, Error, Goal, Suite, limits, option};
use mombo_search::{Aim, Algorithm};

use super::BestKnown;
use super::budget::RunBudget;
use super::case::{Case, Overrides, Size};
use super::contender::{Contender, Sweep};
use super::study::{Study, usual_aim};

/// The most runs of one study.
const MOST_RUNS: usize = 1_000_000;
const PUBLISHED_ALGORITHMS: [&str; 6] = ["mombo", "mbo", "nsga2", "remo", "m-moead", "h-moea"];
const PLANNERS_RULES: [&str; 2] = ["by-due-date", "by-family"];
const DEFAULT_FRESH: usize = 1000;

pub(super) const LISTS: [&str; 3] = ["sizes", "files", "algorithms"];
pub(super) const BUDGETS: [&str; 3] = ["alpha", "seconds", "evaluations"];
const SINGLES: [&str; 14] = [
    "title",
    "suite",
    "instances",
    "scenarios",
    "spread",
    "goal",
    "buffers",
    "draw",
    "aim",
    "replications",
    "seed",
    "fresh",
    "reference",
    "algorithm",
];

/// What a user has said about a study.
#[derive(Debug, Clone, Default)]
pub struct StudySpec {
    title: Option<String>,
    suite: Option<Suite>,
    sizes: Vec<Size>,
    instances: Option<u64>,
    scenarios: Option<usize>,
    pub(super) files: Vec<PathBuf>,
    /// What each of the files holds, if they were sent rather than named.
    contents: Vec<Vec<u8>>,
    spread: Option<f64>,
    overrides: Overrides,
    aim: Option<Aim>,
    replications: Option<u32>,
    budget: Option<RunBudget>,
    seed: Option<u64>,
    fresh: Option<usize>,
    pub(super) reference: Option<PathBuf>,
    /// That file, if it was sent rather than named.
    sent_reference: Option<NamedFile>,
    pub(super) contenders: Vec<Contender>,
    pub(super) sweeps: Vec<Sweep>,
}

impl StudySpec {
    /// Sets a key of the study file, or adds one item to a key that is a list.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        match key {
            "title" => self.title = Some(mombo_model::printable(text)),
            "suite" => self.suite = Some(suite(text)?),
            "sizes" => self.sizes.push(text.parse()?),
            "instances" => self.instances = Some(number(key, text, 1..=1000)?),
            "scenarios" => self.scenarios = Some(number(key, text, 1..=limits::SCENARIOS)?),
            "files" => self.files.push(text.into()),
            "spread" => self.spread = Some(number(key, text, 0.0..=1.0)?),
            "goal" => self.overrides.goal = Some(text.parse()?),
            "buffers" => self.overrides.buffers = Some(text.parse()?),
            "draw" => self.overrides.draw = Some(text.parse()?),
            "aim" => self.aim = Some(text.parse()?),
            "algorithms" => self.contenders.push(Contender::parse(text)?),
            "replications" => self.replications = Some(number(key, text, 1..=10_000)?),
            "alpha" => self.budget = Some(RunBudget::Alpha(number(key, text, 1e-6..=1e6)?)),
            "seconds" => self.budget = Some(RunBudget::Seconds(number(key, text, 1e-6..=1e6)?)),
            "evaluations" => self.budget = Some(RunBudget::Evaluations(number(key, text, 1..=10u64.pow(15))?)),
            // pandas and R read larger numbers as floats, which would round them.
            "seed" => self.seed = Some(number(key, text, 0..=10u64.pow(15))?),
            "fresh" if text == "0" => self.fresh = Some(0),
            "fresh" => self.fresh = Some(number(key, text, 2..=limits::SCENARIOS)?),
            "reference" => self.reference = Some(text.into()),
            _ => return Err(unknown_key(key)),
        }
        Ok(())
    }

    /// Adds an algorithm that the calling program runs itself, as a [`SuppliedRun`](crate::SuppliedRun).
    pub fn add_supplied(&mut self, name: &str) -> Result<(), Error> {
        self.contenders.push(Contender::supplied(name)?);
        Ok(())
    }

    /// Gives a label to the algorithm that was added last.
    pub fn label_last(&mut self, label: &str) -> Result<(), Error> {
        let labelled = self.contenders.pop().map(|contender| contender.labelled(label)).transpose()?;
        self.contenders.extend(labelled);
        Ok(())
    }

    /// Adds a sweep, written as `mombo:pls=0,0.5,1`.
    pub fn add_sweep(&mut self, text: &str) -> Result<(), Error> {
        self.add_sweep_of(text, Contender::parse)
    }

    /// The same for an algorithm that the calling program runs itself.
    pub fn add_supplied_sweep(&mut self, text: &str) -> Result<(), Error> {
        self.add_sweep_of(text, Contender::supplied)
    }

    fn add_sweep_of(&mut self, text: &str, contender: fn(&str) -> Result<Contender, Error>) -> Result<(), Error> {
        let parts = text.rsplit_once('=').and_then(|(head, values)| Some((head.rsplit_once(':')?, values)));
        let ((algorithm, setting), values) = parts.ok_or_else(|| {
            Error::new(format!("{text:?} is not a sweep"), "write ALGORITHM:SETTING=VALUES, as in mombo:pls=0,0.5,1")
        })?;
        let base = contender(algorithm)?;
        let mut sweep = Sweep::of(&base, setting);
        for value in values.split(',') {
            self.contenders.push(sweep.step(&base, value.trim())?);
        }
        self.sweeps.push(sweep);
        Ok(())
    }

    /// Sets a key as its flag does: a list has commas between its items, and sweeps have semicolons.
    pub fn set_flag(&mut self, key: &str, text: &str) -> Result<(), Error> {
        match key {
            "sweep" => text.split(';').try_for_each(|sweep| self.add_sweep(sweep.trim())),
            _ if LISTS.contains(&key) => text.split(',').try_for_each(|item| self.set(key, item.trim())),
            _ => self.set(key, text.trim()),
        }
    }

    /// The files that it reads: its instances, and its reference.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.reference)
    }

    /// The same spec on files that were sent, each with its name, in the place of those that it lists. It then reads
    /// nothing from the disk.
    pub fn on_sent_files(mut self, mut files: Vec<(String, Vec<u8>)>) -> Result<Self, Error> {
        files.iter().try_for_each(|(name, _)| check_file_name(name))?;
        if let Some(path) = &self.reference {
            // A path from Windows has the other slash.
            let path = path.to_string_lossy();
            let place = files.iter().position(|(name, _)| path.rsplit(['/', '\\']).next() == Some(name));
            let unsent = || Error::new("the study has a reference, and it was not sent", "send it among the files");
            let (name, content) = files.remove(place.ok_or_else(unsent)?);
            self.sent_reference = Some(NamedFile::new(name, content));
        }
        if files.is_empty() {
            let unsent = || Error::new("the study lists files, and none was sent", "send each with its content");
            return if self.files.is_empty() { Ok(self) } else { Err(unsent()) };
        }
        let (files, contents) = files.into_iter().map(|(name, content)| (PathBuf::from(name), content)).unzip();
        Ok(Self { files, contents, ..Self::default() }.over(self))
    }

    /// This spec, with `base` for whatever it leaves unsaid.
    pub fn over(self, mut base: Self) -> Self {
        if !self.files.is_empty() {
            base = Self { suite: None, sizes: Vec::new(), instances: None, ..base };
        } else if self.names_a_suite() {
            base = Self { files: Vec::new(), spread: None, ..base };
        }
        let (contenders, sweeps) =
            if self.contenders.is_empty() { (base.contenders, base.sweeps) } else { (self.contenders, self.sweeps) };
        Self {
            title: self.title.or(base.title),
            suite: self.suite.or(base.suite),
            sizes: if self.sizes.is_empty() { base.sizes } else { self.sizes },
            instances: self.instances.or(base.instances),
            scenarios: self.scenarios.or(base.scenarios),
            contents: if self.files.is_empty() { base.contents } else { self.contents },
            files: if self.files.is_empty() { base.files } else { self.files },
            spread: self.spread.or(base.spread),
            overrides: self.overrides.over(base.overrides),
            aim: self.aim.or(base.aim),
            replications: self.replications.or(base.replications),
            budget: self.budget.or(base.budget),
            seed: self.seed.or(base.seed),
            fresh: self.fresh.or(base.fresh),
            sent_reference: if self.reference.is_some() { self.sent_reference } else { base.sent_reference },
            reference: self.reference.or(base.reference),
            contenders,
            sweeps,
        }
    }

    /// The study that this spec describes, with the algorithms of the one that its directory already holds.
    ///
    /// A spec that says nothing of instances goes on with the stored study, and takes its defaults from there.
    pub fn settle(self, stored: Option<&Study>) -> Result<Study, Error> {
        let names_instances = self.names_a_suite() || !self.files.is_empty();
        let resumed = stored.filter(|_| !names_instances && self.scenarios.is_none() && self.spread.is_none());
        let (cases, goal) = match resumed {
            Some(study) => {
                let overridden = |case: &Case| Case { overrides: self.overrides.over(case.overrides), ..case.clone() };
                (study.cases.iter().map(overridden).collect(), self.overrides.goal.unwrap_or(study.goal))
            }
            None if self.files.is_empty() => self.generated_cases()?,
            None => self.file_cases(stored.map_or(&[], |study| &study.cases))?,
        };
        let best_known = match (&self.sent_reference, &self.reference) {
            (Some(file), _) => Some(BestKnown::read(file, &cases, goal)?),
            (None, Some(path)) => Some(BestKnown::read(&disk::load(path)?, &cases, goal)?),
            (None, None) => stored.and_then(|study| study.best_known.clone()),
        };
        let mut study = Study {
            cases,
            best_known,
            goal,
            aim: self.aim.or(resumed.map(|study| study.aim)).unwrap_or_else(usual_aim),
            budget: self.budget.or(resumed.map(|study| study.budget)).unwrap_or(RunBudget::Alpha(30.0)),
            replications: self.replications.or(resumed.map(|study| study.replications)).unwrap_or(5),
            seed: self.seed.or(resumed.map(|study| study.seed)).unwrap_or(1),
            title: self.title.or(stored.map(|study| study.title.clone())).unwrap_or_else(|| "Study".into()),
            fresh: self.fresh.or(stored.map(|study| study.fresh)).unwrap_or(DEFAULT_FRESH),
            baseline: stored.map(|study| study.baseline.clone()).unwrap_or_default(),
            contenders: stored.map(|study| study.contenders.clone()).unwrap_or_default(),
            sweeps: stored.map(|study| study.sweeps.clone()).unwrap_or_default(),
        };
        let runs_of_each = study.cases.len() * study.replications as usize;
        check_runs(runs_of_each * self.contenders.len())?;
        study.enter_all(self.contenders, self.sweeps)?;
        if study.contenders.is_empty() {
            // On a general line, the planners' rules are what a search has to beat.
            let rules = PLANNERS_RULES.into_iter().filter(|_| study.cases.iter().any(|case| case.general));
            let names = PUBLISHED_ALGORITHMS.into_iter().chain([Algorithm::default().name()]).chain(rules);
            study.enter_all(names.map(Contender::parse).collect::<Result<_, _>>()?, Vec::new())?;
        }
        check_runs(runs_of_each * study.contenders.len())?;
        study.baseline = study.contenders[study.baseline()].id.clone();
        Ok(study)
    }

    /// A file describes a whole study, so what it leaves out has its default, not the directory's value.
    pub(super) fn whole(self) -> Self {
        Self { suite: self.suite.or(self.files.is_empty().then_some(Suite::Paper)), ..self }
    }

    pub(crate) fn names_algorithms(&self) -> bool {
        !self.contenders.is_empty()
    }

    pub(crate) fn has(&self, contender: &Contender) -> bool {
        self.contenders.iter().any(|own| own.id == contender.id)
    }

    fn names_a_suite(&self) -> bool {
        self.suite.is_some() || !self.sizes.is_empty() || self.instances.is_some()
    }

    /// The cases of the suite, and their goal.
    fn generated_cases(&self) -> Result<(Vec<Case>, Goal), Error> {
        if self.spread.is_some() {
            return Err(Error::new("a spread is for files, not for a suite", "name your files, or leave it out"));
        }
        let (suite, scenarios) = (self.suite.unwrap_or(Suite::Paper), self.scenarios.unwrap_or(DEFAULT_SCENARIOS));
        let mut sizes = if self.sizes.is_empty() { Size::usual(suite) } else { self.sizes.clone() };
        sizes.sort();
        sizes.dedup();
        let instances = self.instances.unwrap_or(10);
        check_runs(sizes.len() * instances as usize)?;
        sizes
            .iter()
            .try_for_each(|size| limits::check_size(size.jobs, suite.most_machines(size.machines), scenarios))?;
        let of_size =
            |size| (1..=instances).map(move |seed| Case::generated(suite, size, scenarios, seed, self.overrides));
        let cases: Vec<Case> = sizes.into_iter().flat_map(of_size).collect();
        // A suite's instances are of one kind, so the first shows whether the goal suits them.
        let goal = cases[0].instance()?.goal();
        Ok((cases, goal))
    }

    /// The cases of the files, and their goal.
    fn file_cases(&self, stored: &[Case]) -> Result<(Vec<Case>, Goal), Error> {
        if self.names_a_suite() {
            let help = "leave out either the files, or the suite with its sizes and instances";
            return Err(Error::new("a study runs on a suite or on files, not on both", help));
        }
        let (mut cases, mut names, mut shared_goal) = (Vec::new(), HashSet::new(), None);
        for (place, path) in self.files.iter().enumerate() {
            let content = self.contents.get(place).map(Vec::as_slice);
            let (case, instance) = Case::from_file(path, content, self.spread, self.scenarios, self.overrides, stored)?;
            if !names.insert(case.name.to_lowercase()) {
                let cause = format!("two files would both be the instance {:?}", case.name);
                return Err(Error::new(cause, "list each file once, and give each a name of its own"));
            }
            let goal = *shared_goal.get_or_insert(instance.goal());
            if instance.goal() != goal {
                let cause = format!("its goal is {}, where the first file's is {goal}", instance.goal());
                let help = format!("a study has one goal: choose it with {}", option("goal"));
                return Err(Error::new(cause, help).in_file(path.display()));
            }
            cases.push(case);
        }
        Ok((cases, shared_goal.unwrap_or_default()))
    }
}

pub(super) fn check_key(key: &str) -> Result<(), Error> {
    if keys().any(|known| known == key) { Ok(()) } else { Err(unknown_key(key)) }
}

fn keys() -> impl Iterator<Item = &'static str> {
    LISTS.into_iter().chain(BUDGETS).chain(SINGLES)
}

fn unknown_key(key: &str) -> Error {
    Error::new(format!("a study has no key {key:?}"), suggestion(key, keys()))
}

/// The help for a name that is not among the valid ones.
pub(crate) fn suggestion<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    match valid.into_iter().min_by_key(|valid| strsim::osa_distance(&name, &valid.to_lowercase())) {
        Some(nearest) => format!("the nearest valid name is {nearest:?}"),
        None => "leave it out".into(),
    }
}

fn suite(name: &str) -> Result<Suite, Error> {
    name.parse().map_err(|error: Error| error.with_remedy(suggestion(name, Suite::ALL.map(Suite::name))))
}

fn number<T: FromStr + PartialOrd + Display>(key: &str, text: &str, range: RangeInclusive<T>) -> Result<T, Error> {
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        let kind = if "0.5".parse::<T>().is_ok() { "number" } else { "whole number" };
        Error::new(
            format!("{key} cannot be {text:?}"),
            format!("write a {kind} from {} to {}", range.start(), range.end()),
        )
    })
}

fn check_file_name(name: &str) -> Result<(), Error> {
    let is_plain = !name.contains(|c: char| c.is_control() || "/\\:".contains(c)) && !name.starts_with('.');
    if is_plain && (1..=200).contains(&name.len()) {
        return Ok(());
    }
    Err(Error::new(format!("{name:?} cannot name a file"), "give a name such as line.xlsx, without a directory"))
}

fn check_runs(runs: usize) -> Result<(), Error> {
    if runs <= MOST_RUNS {
        return Ok(());
    }
    Err(Error::new(format!("{runs} runs are past the limit of {MOST_RUNS}"), "split the study in several"))
}
