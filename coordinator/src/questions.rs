//! A request's questions, understood for its instance.

use mombo_model::Instance;
use mombo_notation::Clock;
use mombo_plan::{Asked, Questions};
use mombo_proto::{invalid, rejected, v1};
use tonic::Status;

use crate::given_plans::checked_current;

/// The questions, and the clock to answer them by.
pub(crate) fn understand(
    asked: &v1::Questions,
    previous: Option<&v1::Previous>,
    instance: &Instance,
) -> Result<(Questions, Clock), Status> {
    let given = |text: &String| Some(text.clone()).filter(|text| !text.is_empty());
    let start = given(&asked.start).map(|text| text.parse()).transpose();
    let start = start.map_err(|help| invalid("the start is not a time", help))?;
    let in_words = Asked {
        current: given(&asked.current),
        deadline: given(&asked.deadline),
        quote: given(&asked.quote),
        expedite: given(&asked.expedite),
        start,
    };
    let (mut questions, clock) = in_words.about(instance).map_err(rejected)?;
    if let Some(plan) = asked.current_plan.clone() {
        questions.current = Some(checked_current(&plan.into(), instance).map_err(rejected)?);
    }
    questions.previous = previous.cloned().map(Into::into);
    questions.check(instance).map_err(rejected)?;
    Ok((questions, clock))
}
