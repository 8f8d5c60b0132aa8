//! `mombo evaluate`: the figures of a sequence or of lists that the user gives.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use mombo::{Error, Instance, Kernel, Order, Sequencing};
use mombo_formats::{disk, evaluation_json, read_plans};
use mombo_plan::{Prepared, Solution, Subject, order_named, runnable};

use super::outputs::OutputFlags;
use super::progress::Bar;
use super::questions::{QuestionFlags, in_flag, subject};
use crate::commands::inputs::InstanceFlags;
use crate::failure::Failure;

#[derive(Args)]
#[command(group(ArgGroup::new("given").required(true)), after_help = "Examples:
  mombo evaluate orders.xlsx --order Rye,Bagel,Bun --deadline 8h
  mombo evaluate line.json --sequence 3,1,2 --json
  mombo evaluate plant.xlsx --lists result.json --choose 2

Where there is a choice of machines, each job of a sequence in turn takes the route that finishes it first.
To reproduce a figure of `mombo solve`, give the same --spread and the --scenarios that it searched.")]
pub(crate) struct Evaluate {
    /// The sequence, by the jobs' names
    #[arg(long, group = "given", value_name = "A,B,C", allow_hyphen_values = true)]
    order: Option<String>,

    /// The sequence, by the jobs' row numbers from 1
    #[arg(long, group = "given", value_name = "3,1,2", allow_hyphen_values = true)]
    sequence: Option<String>,

    /// Each machine's list and the crew's: those of a saved result, or an object with `lists` and `crew_list`
    #[arg(long, group = "given", value_name = "RESULT.json")]
    lists: Option<PathBuf>,

    /// Which plan of that result: its number in the front, or `current` [default: the one to run]
    #[arg(long, conflicts_with_all = ["order", "sequence"], value_name = "N|current", value_parser = subject)]
    choose: Option<Subject>,

    #[command(flatten)]
    questions: QuestionFlags,

    #[command(flatten)]
    outputs: OutputFlags,

    #[command(flatten, next_help_heading = None::<&str>)]
    instance: InstanceFlags,
}

impl Evaluate {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let outputs = self.outputs.beside(&self.instance, None, self.lists.as_deref())?;
        let options = self.questions.options()?;
        let in_lists = |error: Error| self.lists.iter().fold(error, |error, path| error.in_file(path.display()));
        let stored = self.lists.as_deref().map(disk::load).transpose()?;
        let stored = stored.map(|file| read_plans(file.bytes())).transpose().map_err(in_lists)?;
        let reading = self.instance.read_keeping(&options, stored.as_ref())?;
        self.instance.announce(&reading);
        let (asked, instance) = (reading.asked(&options)?, reading.instance);
        let order = match stored {
            Some(stored) => stored.plan(&instance, self.choose).map_err(in_lists)?,
            None => self.given(&instance)?,
        };
        let (questions, clock) = asked.about(&instance)?;
        outputs.check_fit(&instance, &clock)?;

        let solution = Bar::watching(|monitor| {
            let prepared = Prepared::watched(instance, Kernel::detect(), monitor);
            Solution::of_given(&prepared, &order, &questions, monitor)
        })?;
        outputs.deliver(&solution, &clock, evaluation_json)
    }

    fn given(&self, instance: &Instance) -> Result<Sequencing, Failure> {
        let (flag, order) = match &self.order {
            Some(names) => ("--order", order_named(instance, names)),
            None => ("--sequence", order_numbered(instance, self.sequence.as_deref().unwrap_or_default())),
        };
        order.and_then(|order| runnable(instance, &order.into())).map_err(in_flag(flag))
    }
}

fn order_numbered(instance: &Instance, list: &str) -> Result<Order, Error> {
    let order = Order::parse(list, instance.shop().jobs());
    order.map_err(|error| Error::new(error.cause(), format!("{}; for names use --order", error.remedy())))
}
