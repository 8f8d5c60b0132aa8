//! The flags that describe a study. Each is a key of the study file too.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use mombo_formats::unreadable;
use mombo_model::{Error, option};
use mombo_proto::v1;
use mombo_proto::v1::submit_study_request::Definition;
use mombo_study::{PRESETS, StudySpec, portable};

use crate::failure::Failure;

#[derive(Args)]
pub(super) struct SpecFlags {
    /// A study file; flags override it
    #[arg(value_name = "STUDY.toml")]
    file: Option<PathBuf>,
    /// One of the paper's experiments; flags override it
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    #[arg(value_parser = PossibleValuesParser::new(PRESETS.map(|(name, _)| name)))]
    preset: Option<String>,
    /// The report's title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Generate the instances: paper, nominal, plant, changeover, due, factory, lines or stages [default: paper]
    #[arg(long, value_name = "NAME", help_heading = "Instances")]
    suite: Option<String>,
    /// Jobs x machines, as in 30x5,50x10; for lines and stages, jobs x stages [default: the paper's 18; for those two, 10 from 20x3 to 200x10]
    #[arg(long, value_name = "SIZES", value_delimiter = ',', help_heading = "Instances")]
    sizes: Vec<String>,
    /// Instances of each size [default: 10]
    #[arg(long, value_name = "N", help_heading = "Instances")]
    instances: Option<String>,
    /// Your own instances, in place of a suite
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Instances")]
    #[arg(conflicts_with_all = ["suite", "sizes", "instances"], value_hint = clap::ValueHint::FilePath)]
    files: Vec<String>,
    /// Let the fixed times of your files vary: 0.2 is ±20 %
    #[arg(long, value_name = "SHARE", help_heading = "Instances")]
    spread: Option<String>,
    /// What to minimise: steady, on-time, or one or two criteria such as p95:makespan [default: the instances' own]
    #[arg(long, value_name = "GOAL", help_heading = "Instances")]
    goal: Option<String>,
    /// The places behind every machine that states none: a number, or unlimited
    #[arg(long, value_name = "N", help_heading = "Instances")]
    buffers: Option<String>,
    /// Draw a time for each job or for each sublot [default: the instances' own]
    #[arg(long, value_name = "job|sublot", help_heading = "Instances")]
    draw: Option<String>,
    /// Scenarios that are searched [default: 300, or those that a file lists]
    #[arg(long, value_name = "S", help_heading = "Instances")]
    scenarios: Option<String>,
    /// Fresh scenarios on which the fronts are priced again, or 0 [default: 1000]
    #[arg(long, value_name = "S", help_heading = "Instances")]
    fresh: Option<String>,

    /// As in mombo,nsga2,mombo:start=neh [default: mombo, its five rivals, mombo-plus and, on a general line, the planners' rules]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Runs")]
    algorithms: Vec<String>,
    /// Run an algorithm with each value of a setting, as in mombo:pls=0,0.5,1
    #[arg(long, value_name = "SWEEP", help_heading = "Runs")]
    sweep: Vec<String>,
    /// Fit the searched scenarios, or do well on fresh ones [default: searched]
    #[arg(long, value_name = "searched|fresh", help_heading = "Runs")]
    aim: Option<String>,
    /// Runs of each algorithm on each instance [default: 5]
    #[arg(long, value_name = "N", help_heading = "Runs")]
    replications: Option<String>,
    /// Give each run ALPHA x jobs x machines ms of CPU time; a stage counts as one machine [default: 30]
    #[arg(long, group = "budget", allow_negative_numbers = true, help_heading = "Runs")]
    alpha: Option<String>,
    /// Give each run this much CPU time, whatever its size
    #[arg(long, value_name = "T", group = "budget", allow_negative_numbers = true, help_heading = "Runs")]
    seconds: Option<String>,
    /// Give each run this many evaluations: the fronts are then the same on every machine
    #[arg(long, value_name = "N", group = "budget", help_heading = "Runs")]
    evaluations: Option<String>,
    /// The seed of the first replication; the others count on [default: 1]
    #[arg(long, value_name = "K", help_heading = "Runs")]
    seed: Option<String>,

    /// With one criterion: each instance's best-known value, which deviations are taken from [default: the best found]
    #[arg(long, value_name = "VALUES.csv", value_hint = clap::ValueHint::FilePath, help_heading = "Report")]
    reference: Option<String>,
}

impl SpecFlags {
    fn keys(&self) -> [(&'static str, &[String]); 19] {
        [
            ("title", self.title.as_slice()),
            ("suite", self.suite.as_slice()),
            ("sizes", &self.sizes),
            ("instances", self.instances.as_slice()),
            ("files", &self.files),
            ("spread", self.spread.as_slice()),
            ("goal", self.goal.as_slice()),
            ("buffers", self.buffers.as_slice()),
            ("draw", self.draw.as_slice()),
            ("aim", self.aim.as_slice()),
            ("scenarios", self.scenarios.as_slice()),
            ("fresh", self.fresh.as_slice()),
            ("algorithms", &self.algorithms),
            ("replications", self.replications.as_slice()),
            ("alpha", self.alpha.as_slice()),
            ("seconds", self.seconds.as_slice()),
            ("evaluations", self.evaluations.as_slice()),
            ("seed", self.seed.as_slice()),
            ("reference", self.reference.as_slice()),
        ]
    }

    /// The flags, over the study file or the preset.
    pub(super) fn spec(&self) -> Result<StudySpec, Failure> {
        let mut flags = StudySpec::default();
        for (key, texts) in self.keys() {
            texts.iter().try_for_each(|text| flags.set(key, text.trim())).map_err(refusal(key))?;
        }
        self.sweep.iter().try_for_each(|sweep| flags.add_sweep(sweep)).map_err(refusal("sweep"))?;

        Ok(match (&self.file, &self.preset) {
            (Some(file), _) => flags.over(StudySpec::read(file)?),
            (None, Some(name)) => flags.over(StudySpec::preset(name)?),
            (None, None) => flags,
        })
    }

    /// These flags, as the study's history has them.
    pub(super) fn words(&self) -> Vec<String> {
        let mut words: Vec<String> = self.file.iter().map(|file| portable(file)).collect();
        let keys = self.keys().into_iter().chain([("preset", self.preset.as_slice())]);
        for (key, texts) in keys.filter(|(_, texts)| !texts.is_empty()) {
            words.push(format!("--{key}"));
            match key {
                "files" | "reference" => words.extend(texts.iter().map(|path| portable(Path::new(path)))),
                _ => words.push(texts.join(",")),
            }
        }
        words.extend(self.sweep.iter().flat_map(|sweep| ["--sweep".into(), sweep.clone()]));
        words
    }

    /// The study, for a coordinator to settle.
    pub(super) fn request(&self) -> Result<v1::SubmitStudyRequest, Failure> {
        let mut files = Vec::new();
        for path in self.spec()?.files() {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            files.push(v1::File { name, content: content(path)? });
        }
        let definition = match &self.file {
            Some(file) => Some(Definition::Toml(String::from_utf8_lossy(&content(file)?).into_owned())),
            None => self.preset.clone().map(Definition::Preset),
        };
        let lists =
            self.keys().into_iter().filter(|&(key, _)| key != "files").map(|(key, texts)| (key, texts.join(",")));
        let given = lists.chain([("sweep", self.sweep.join(";"))]).filter(|(_, text)| !text.is_empty());
        let overrides = given.map(|(key, text)| (key.to_owned(), text)).collect();
        Ok(v1::SubmitStudyRequest { definition, overrides, files, ..Default::default() })
    }
}

fn content(path: &Path) -> Result<Vec<u8>, Error> {
    std::fs::read(path).map_err(|error| unreadable(error).in_file(path.display()))
}

pub(super) fn refusal(flag: &str) -> impl Fn(Error) -> Failure {
    move |error| error.at(option(flag)).into()
}
