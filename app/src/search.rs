//! The search that a draft asks for.

use mombo_formats::read_result;
use mombo_model::{Error, Instance};
use mombo_plan::{Earlier, Request};
use mombo_sheets::Reading;

use crate::answers::Answers;

/// The search that `mombo solve` makes with these flags.
pub(crate) fn request_of(reading: &Reading, answers: &Answers) -> Result<Request, Error> {
    let request = reading.request(&answers.search_options()?)?;
    request.asked.about(&reading.instance)?;
    Ok(request)
}

/// What a search of `instance` takes from a result.
pub(crate) fn earlier(result: &[u8], instance: &Instance) -> Result<Earlier, Error> {
    let unrelated = |_| {
        Error::new("this file shares no order with the earlier plan", "add it as a new plan, from the list of plans")
    };
    Earlier::of(&read_result(result)?, instance).map_err(unrelated)
}
