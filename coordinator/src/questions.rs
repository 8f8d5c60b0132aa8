//! A request's questions, understood for its instance.

use std::collections::BTreeSet;

use mombo_files::output::{Asked, Clock};
use mombo_model::{Instance, Job};
use mombo_plan::{Previous, Questions};
use mombo_proto::{invalid, rejected, v1};
use tonic::Status;

/// The questions, and the clock to answer them by.
pub(crate) fn understand(
    asked: &v1::Questions,
    previous: Option<&v1::Previous>,
    instance: &Instance,
) -> Result<(Questions, Clock), Status> {
    let given = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let start = given(&asked.start).map(|text| text.parse()).transpose();
    let start = start.map_err(|help| invalid("the start is not a time", help))?;
    let asked = Asked { current: given(&asked.current), deadline: given(&asked.deadline), start };
    let (mut questions, clock) = asked.about(instance).map_err(rejected)?;
    questions.previous = previous.map(|previous| checked(previous, instance.shop().jobs())).transpose()?;
    Ok((questions, clock))
}

fn checked(v1::Previous { sequence, dropped }: &v1::Previous, jobs: usize) -> Result<Previous, Status> {
    let distinct: BTreeSet<_> = sequence.iter().filter(|&&number| (1..=jobs).contains(&(number as usize))).collect();
    if sequence.is_empty() || distinct.len() < sequence.len() {
        return Err(invalid(
            "the previous order is not of this instance",
            format!("give some of the jobs 1 to {jobs}, each once"),
        ));
    }
    Ok(Previous { jobs: sequence.iter().map(|number| (number - 1) as Job).collect(), dropped: dropped.clone() })
}
