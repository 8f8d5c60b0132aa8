//! `mombo submit`.

use std::path::Path;

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use mombo_proto::{Client, Migration, Solve, SubmissionId, v1};
use mombo_search::migration::Topology;

use super::access::{RESTART, Remote};
use super::answer::AnswerFlags;
use super::front::{check_ending, line};
use super::process::{note, told_to_stop};
use super::status::waiting;
use crate::commands::inputs::InstanceFlags;
use crate::commands::search_flags::{Assignment, SearchFlags, seconds};
use crate::failure::{Failure, print};

#[derive(Args)]
#[command(
    mut_arg("evaluations", |flag| flag.help("Search until this many orders are priced, over all islands; with --islands 1 the front is then that of `mombo solve`, every time")),
    mut_arg("islands", |flag| flag.help("The most islands at one time [default: one on every thread that it can get]")),
    mut_arg("threads", |flag| flag.help("The same as --islands, since each takes one thread")),
    mut_arg("json", |flag| flag.help("With --wait, print JSON instead of the table")),
)]
#[command(after_help = "Examples:
  mombo submit orders.xlsx --seconds 60 --wait
  id=$(mombo submit ta051.txt --spread 0.3 --seconds 3600); mombo front $id --watch

Each island takes one thread of a worker. Timing decides how several share the work, so their fronts differ a little.
--current, --deadline, --quote, --expedite and --start are kept with the solve, and `mombo front` answers them too.
With --wait, Ctrl-C cancels the solve and gives the front so far; `mombo extend` takes it up again.")]
pub(crate) struct Submit {
    /// Wait for the end and print the front, instead of the submission's id; --report and --schedule wait too
    #[arg(long)]
    wait: bool,

    /// What `mombo status` calls it [default: the instance's name]
    #[arg(long)]
    name: Option<String>,

    /// Submitting the same again under this key gives the same submission, and starts nothing
    #[arg(long, value_name = "KEY")]
    request_key: Option<String>,

    #[command(flatten)]
    search: SearchFlags,

    /// Whom each island hears from [default: all-to-all]
    #[arg(long, help_heading = "Migration")]
    topology: Option<TopologyFlag>,

    /// Seconds between an island's exchanges [default: a fiftieth of --seconds, from 0.05 to 1]
    #[arg(long, value_name = "T", value_parser = seconds, help_heading = "Migration")]
    migration_interval: Option<f64>,

    /// The most members that an island receives at a time; 0 keeps the islands apart [default: 16]
    #[arg(long, value_name = "N", help_heading = "Migration")]
    migrants: Option<u32>,

    #[command(flatten)]
    answer: AnswerFlags,

    #[command(flatten)]
    remote: Remote,

    #[command(flatten)]
    instance: InstanceFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum TopologyFlag {
    Ring,
    AllToAll,
}

impl Submit {
    pub(super) async fn run(self) -> Result<(), Failure> {
        let inputs: Vec<&Path> = self.instance.inputs().into_iter().chain(self.search.from.as_deref()).collect();
        self.answer.check(self.instance.save_path(), &inputs)?;
        let Assignment { mut reading, request, preface } =
            self.search.prepare(&self.instance, self.answer.questions.options()?)?;
        preface.trim_end().lines().for_each(|line| note(line.into()));
        // A sample that is saved must be the one that is searched, and so cannot be left to grow.
        if self.instance.save_path().is_some() {
            reading.instance = request.budget().fit(reading.instance);
        }
        self.instance.save(&reading.instance)?;
        let usual = Migration::suiting(request.budget());
        let migration = Migration {
            topology: match self.topology {
                None => usual.topology,
                Some(TopologyFlag::Ring) => Topology::Ring,
                Some(TopologyFlag::AllToAll) => Topology::AllToAll,
            },
            interval_seconds: self.migration_interval.unwrap_or(usual.interval_seconds),
            migrants: self.migrants.unwrap_or(usual.migrants),
        };
        let solve = Solve { migration, ..Solve::of(&reading.instance, &request) };
        drop(reading);

        let client = self.remote.client();
        let id = client.submit(&self.name.unwrap_or_default(), &self.request_key.unwrap_or_default(), solve).await?;
        if let Some(submission) = client.submission(id).await.ok().filter(|submission| !submission.waiting.is_empty()) {
            note(waiting(&submission));
        }
        let writes_files = self.answer.outputs.report.is_some() || self.answer.outputs.schedule.is_some();
        if self.wait || writes_files {
            // The solve keeps its questions, with the date that the workbook may have given to the start.
            wait(&client.retrying_for(RESTART), id, &self.answer.without_questions()).await
        } else {
            print(format!("{id}\n"))
        }
    }
}

async fn wait(client: &Client, id: SubmissionId, answer: &AnswerFlags) -> Result<(), Failure> {
    let stop = told_to_stop()?;
    note(format!("Waiting for submission {id}."));
    let style = ProgressStyle::with_template("{bar:20.blue} {percent:>3}% {wide_msg}").expect("a valid template");
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    let watch = client.watch(id, |front| {
        bar.set_position(front.submission.as_ref().map_or(0, |submission| (submission.progress * 1000.0) as u64));
        bar.set_message(line(front));
    });
    let ended = tokio::select! {
        ended = watch => Some(ended?),
        () = stop => None,
    };
    drop(bar);
    let finish = async {
        check_ending(&match ended {
            Some(ended) => ended,
            None => client.cancel(id).await?,
        })?;
        answer.deliver(client, v1::GetFrontRequest { id, ..Default::default() }).await
    };
    tokio::select! {
        finished = finish => finished,
        () = told_to_stop()? => Err(Failure::other("interrupted", format!("`mombo front {id}` gives the front"))),
    }
}
