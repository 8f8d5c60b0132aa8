//! An instance of a study, by where it comes from: it is made only when it is needed.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use mombo_kernel::Kernel;
use mombo_model::{Buffer, Draw, Error, Goal, Instance, Shop, Suite, limits};
use mombo_plan::{Prepared, Shape};
use mombo_search::Cost;
use mombo_sheets::Reading;
use serde::{Deserialize, Serialize};

use super::instance_file::InstanceFile;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Size {
    pub(crate) jobs: usize,
    /// In a shop with a choice of machines, its stages: a job takes one machine of each.
    pub(crate) machines: usize,
}

impl Size {
    /// The sizes of a study that names none: the paper's 18, or 10 for a suite with stages, whose plans are dearer.
    pub(crate) fn usual(suite: Suite) -> Vec<Self> {
        let (jobs, widths, large): (&[usize], _, &[_]) = if suite.has_stages() {
            (&[20, 50, 100], [3, 5, 10], &[(200, 10)])
        } else {
            (&[30, 50, 70, 90, 110], [5, 10, 20], &[(200, 10), (200, 20), (500, 20)])
        };
        let grid = jobs.iter().flat_map(|&jobs| widths.map(|machines| (jobs, machines)));
        grid.chain(large.iter().copied()).map(|(jobs, machines)| Self { jobs, machines }).collect()
    }

    pub(crate) fn operations(self) -> usize {
        self.jobs * self.machines
    }

    /// As it is printed, rather than typed.
    pub(crate) fn pretty(self) -> String {
        format!("{}×{}", self.jobs, self.machines)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.jobs, self.machines)
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let counts = text.split_once(['x', 'X', '×']);
        let (jobs, machines) = counts
            .and_then(|(jobs, machines)| Some((jobs.trim().parse().ok()?, machines.trim().parse().ok()?)))
            .ok_or_else(|| Error::new(format!("{text:?} is not a size"), "write jobs x machines, as in 30x5"))?;
        limits::check_size(jobs, machines, 1)?;
        Ok(Self { jobs, machines })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CaseSource {
    Generated { suite: String, scenarios: usize, seed: u64 },
    File(Box<InstanceFile>),
}

impl CaseSource {
    /// A file may move, as long as it holds the same times.
    pub(crate) fn same_times(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(file), Self::File(other)) => file.hash == other.hash,
            _ => self == other,
        }
    }
}

/// What a study changes in each of its instances, whether generated or read.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Overrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) goal: Option<Goal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) buffers: Option<Buffer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) draw: Option<Draw>,
}

impl Overrides {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These, with `base` for whatever they leave unsaid.
    pub(crate) fn over(self, base: Self) -> Self {
        Self { goal: self.goal.or(base.goal), buffers: self.buffers.or(base.buffers), draw: self.draw.or(base.draw) }
    }

    pub(super) fn shape(self, spread: Option<f64>, scenarios: Option<usize>) -> Shape {
        let mut shape = Shape::default();
        (shape.goal, shape.applied.buffers, shape.applied.draw) = (self.goal, self.buffers, self.draw);
        (shape.applied.spread, shape.scenarios) = (spread, scenarios);
        shape
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    /// Safe as the name of a file, and as a cell of a spreadsheet.
    pub(crate) name: String,
    #[serde(flatten)]
    pub(crate) size: Size,
    #[serde(flatten)]
    pub(crate) source: CaseSource,
    #[serde(default, skip_serializing_if = "Overrides::is_empty")]
    pub(crate) overrides: Overrides,
    /// Whether it has rules that the paper's shop lacks, or overrides. By default the planners' rules then run too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) general: bool,
    /// Whether it has a choice of machines.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_lists: bool,
    /// The most machines in one stage of a file with a choice of them: a distributed flow shop's lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) lines: Option<usize>,
    /// What the reader had to say about the file.
    #[serde(skip)]
    pub(crate) remarks: Vec<String>,
}

impl Case {
    pub(crate) fn generated(suite: Suite, size: Size, scenarios: usize, seed: u64, overrides: Overrides) -> Self {
        let source = CaseSource::Generated { suite: suite.to_string(), scenarios, seed };
        let general = !Suite::BLOCKING.contains(&suite) || !overrides.is_empty();
        Self {
            name: format!("{suite}-{size}-{seed}"),
            size,
            source,
            overrides,
            general,
            has_lists: suite.has_stages(),
            lines: None,
            remarks: Vec::new(),
        }
    }

    /// The case of a file, and the instance that it holds. With its `content`, the disk is left alone.
    ///
    /// If the study is `stored`, and release 0.1.0 began it, the file is read as it was then.
    pub(crate) fn from_file(
        path: &Path,
        content: Option<&[u8]>,
        spread: Option<f64>,
        scenarios: Option<usize>,
        overrides: Overrides,
        stored: &[Self],
    ) -> Result<(Self, Instance), Error> {
        let name = plain_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let stored = stored.iter().find(|old| old.name == name).and_then(Self::file);
        let (file, Reading { instance, summary, .. }) =
            InstanceFile::read(path, content, spread, scenarios, overrides, stored)?;
        let case = Self {
            name,
            size: Size { jobs: instance.shop().jobs(), machines: instance.shop().rules().stages().count() },
            source: CaseSource::File(Box::new(file)),
            overrides,
            general: has_rules(instance.shop()) || !overrides.is_empty(),
            has_lists: instance.shop().has_lists(),
            lines: instance.shop().rules().stages().map(|stage| stage.len()).max().filter(|&most| most > 1),
            remarks: summary.notes,
        };
        Ok((case, instance))
    }

    pub(crate) fn file(&self) -> Option<&InstanceFile> {
        match &self.source {
            CaseSource::File(file) => Some(file),
            CaseSource::Generated { .. } => None,
        }
    }

    pub(crate) fn file_mut(&mut self) -> Option<&mut InstanceFile> {
        match &mut self.source {
            CaseSource::File(file) => Some(file),
            CaseSource::Generated { .. } => None,
        }
    }

    /// Takes its instance, unless that is generated, from the files that were sent with its study.
    pub(crate) fn hold(&mut self, sent: &[(String, Vec<u8>)]) -> Result<(), Error> {
        let CaseSource::File(file) = &mut self.source else { return Ok(()) };
        let wanted = file.sent_name(&self.name);
        let Some((_, content)) = sent.iter().find(|(name, _)| *name == wanted) else {
            return Err(Error::new("this file was not sent with its study", "send the study again").in_file(wanted));
        };
        file.hold(&self.name, content, self.overrides)
    }

    /// Which instance of its size a generated one is.
    pub(crate) fn number(&self) -> u64 {
        match self.source {
            CaseSource::Generated { seed, .. } => seed,
            CaseSource::File(_) => 1,
        }
    }

    pub(crate) fn is_well_named(&self) -> bool {
        self.name == plain_name(&self.name)
    }

    pub(crate) fn prepare(&self, kernel: Kernel) -> Result<Prepared, Error> {
        Ok(Prepared::new(self.instance()?, kernel))
    }

    /// The same, unless it is past the limits of a search.
    pub(crate) fn prepare_to_search(&self, kernel: Kernel) -> Result<Prepared, Error> {
        let instance = self.instance()?;
        Cost::of(&instance).check_search(instance.scenarios()).map_err(|error| error.within(&self.name))?;
        Ok(Prepared::new(instance, kernel))
    }

    pub(crate) fn instance(&self) -> Result<Instance, Error> {
        let Size { jobs, machines } = self.size;
        match self.source {
            CaseSource::Generated { ref suite, scenarios, seed } => {
                let generate = || -> Result<Instance, Error> {
                    let instance = Suite::from_str(suite)?.instance(jobs, machines, scenarios, seed)?;
                    self.overrides.shape(None, None).apply(instance, &mut Vec::new())
                };
                generate().map_err(|error| error.in_file(&self.name))
            }
            CaseSource::File(ref file) => file.instance(&self.name, self.overrides),
        }
    }
}

fn has_rules(shop: &Shop) -> bool {
    !shop.is_blocking() || !shop.rules().families.is_empty() || !shop.rules().due.is_empty()
}

pub(super) fn plain_name(stem: &str) -> String {
    let kept = |c: char| if c.is_alphanumeric() || "-_.".contains(c) { c } else { '_' };
    let name: String = stem.trim_start_matches(|c: char| !c.is_alphanumeric()).chars().take(60).map(kept).collect();
    if name.is_empty() { "instance".into() } else { name }
}
