//! `mombo evaluate`: the figures of a sequence that the user gives.

use clap::{ArgGroup, Args};
use mombo::{Error, Instance, Kernel, Order};
use mombo_formats::evaluation_json;
use mombo_plan::{Prepared, Solution, order_named};

use super::outputs::OutputFlags;
use super::progress::Bar;
use super::questions::{QuestionFlags, in_flag};
use crate::commands::inputs::InstanceFlags;
use crate::failure::Failure;

#[derive(Args)]
#[command(group(ArgGroup::new("given").required(true)), after_help = "Examples:
  mombo evaluate orders.xlsx --order Rye,Bagel,Bun --deadline 8h
  mombo evaluate line.json --sequence 3,1,2 --json

To reproduce a figure of `mombo solve`, give the same --spread and the --scenarios that it searched.")]
pub(crate) struct Evaluate {
    /// The sequence, by the jobs' names
    #[arg(long, group = "given", value_name = "A,B,C", allow_hyphen_values = true)]
    order: Option<String>,

    /// The sequence, by the jobs' row numbers from 1
    #[arg(long, group = "given", value_name = "3,1,2", allow_hyphen_values = true)]
    sequence: Option<String>,

    #[command(flatten)]
    questions: QuestionFlags,

    #[command(flatten)]
    outputs: OutputFlags,

    #[command(flatten, next_help_heading = None::<&str>)]
    instance: InstanceFlags,
}

impl Evaluate {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let outputs = self.outputs.beside(&self.instance, None, None)?;
        let options = self.questions.options()?;
        let reading = self.instance.load(&options)?;
        let (asked, instance) = (reading.asked(&options)?, reading.instance);
        let order = self.given(&instance)?;
        let (questions, clock) = asked.about(&instance)?;
        outputs.check_fit(&instance, &clock)?;

        let solution = Bar::watching(|monitor| {
            let prepared = Prepared::watched(instance, Kernel::detect(), monitor);
            Solution::of_given(&prepared, &order, &questions, monitor)
        })?;
        outputs.deliver(&solution, &clock, evaluation_json)
    }

    fn given(&self, instance: &Instance) -> Result<Order, Failure> {
        let (flag, order) = match &self.order {
            Some(names) => ("--order", order_named(instance, names)),
            None => ("--sequence", order_numbered(instance, self.sequence.as_deref().unwrap_or_default())),
        };
        order.and_then(|order| instance.pinned().check(&order).map(|()| order)).map_err(in_flag(flag))
    }
}

fn order_numbered(instance: &Instance, list: &str) -> Result<Order, Error> {
    let order = Order::parse(list, instance.shop().jobs());
    order.map_err(|error| Error::new(error.cause(), format!("{}; for names use --order", error.remedy())))
}
