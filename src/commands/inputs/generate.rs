//! `mombo generate`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mombo_formats::disk::{check_writable, write_atomically};
use mombo_formats::write_json;
use mombo_model::{DEFAULT_SCENARIOS, Suite};

use crate::failure::Failure;

/// Write an instance of one of the study's suites; a seed gives the same bytes on any machine
#[derive(Args)]
#[command(after_help = "Example:\n  mombo generate --suite plant --jobs 50 --machines 10 --seed 7 --output plant.json")]
pub(crate) struct Generate {
    /// paper: every time is drawn anew from 1..31; nominal: each varies by ±30 %; plant: one in five is erratic.
    /// With plant's times, changeover adds buffers and changeovers, due adds due dates, and factory all else that
    /// one line has. lines: three lines that share a crew; stages: unlike machines, pools and precedences
    #[arg(long, value_parser = suites())]
    suite: Suite,
    /// The number of jobs
    #[arg(long, value_name = "N")]
    jobs: usize,
    /// The number of machines, or in the suites lines and stages, of stages
    #[arg(long, value_name = "M")]
    machines: usize,
    /// The number of scenarios [default: 300, or with --recipe-only as many as a solve can afford]
    #[arg(long, value_name = "S")]
    scenarios: Option<usize>,
    /// Which instance of this suite and size
    #[arg(long, value_name = "K", default_value_t = 1)]
    seed: u64,
    /// Write the distributions alone, and list no scenarios
    #[arg(long)]
    recipe_only: bool,
    /// Where to write it
    #[arg(long, short, value_name = "INSTANCE.json")]
    output: PathBuf,
}

impl Generate {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let Self { suite, jobs, machines, seed, .. } = self;
        let instance = match self.scenarios {
            None if self.recipe_only => suite.open_instance(jobs, machines, seed)?,
            scenarios => suite.instance(jobs, machines, scenarios.unwrap_or(DEFAULT_SCENARIOS), seed)?,
        };
        check_writable(&self.output)?;
        let instance = if self.recipe_only { instance } else { instance.with_listing() };
        Ok(write_atomically(&self.output, |out| write_json(&instance, out))?)
    }
}

fn suites() -> impl TypedValueParser<Value = Suite> {
    PossibleValuesParser::new(Suite::ALL.map(Suite::name)).try_map(|name| name.parse::<Suite>())
}
