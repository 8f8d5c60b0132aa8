//! A request's questions, understood for its instance.

use mombo_model::{Instance, Job};
use mombo_notation::Clock;
use mombo_plan::{Asked, Previous, Questions};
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
    // A number that is no job's becomes one that no instance has.
    let job = |&number: &u32| Job::try_from(number.wrapping_sub(1)).unwrap_or(Job::MAX);
    questions.previous = previous.map(|v1::Previous { sequence, dropped }| Previous {
        jobs: sequence.iter().map(job).collect(),
        lists: None,
        dropped: dropped.clone(),
    });
    questions.check(instance).map_err(rejected)?;
    Ok((questions, clock))
}
