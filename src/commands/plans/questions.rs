//! The flags that ask about today's sequence, the clock, the deadline and single orders.

use std::num::NonZero;

use clap::Arg;
use mombo::Error;
use mombo_plan::Subject;

use crate::commands::options::{FlagList, Given, flag, under};
use crate::failure::Failure;

pub(crate) type QuestionFlags = Given<QuestionList>;

pub(crate) struct QuestionList;

impl FlagList for QuestionList {
    #[rustfmt::skip]
    fn flags() -> Vec<Arg> {
        let flags = [
            flag("current", "A,B,C", "The sequence in use today, by the jobs' names; it is kept unless another is clearly better [default: that of the rows]").allow_hyphen_values(true),
            flag("deadline", "TIME", "Give the chance of finishing within a length of time (480, 8h), or with --start by a time of day (14:30, \"Fri 22:00\")"),
            flag("quote", "ORDER", "Give the dates that can be promised for this order: the earliest that hurts no other, and earlier ones that do. Its own due date is ignored").allow_hyphen_values(true),
            flag("expedite", "ORDER", "Give what it would cost the others to have this order on time").allow_hyphen_values(true),
            flag("start", "TIME", "When the line starts, to give times by the clock: 06:00, \"2027-03-01 06:00\", or now"),
        ];
        under("Questions", flags).collect()
    }
}

/// Says which flag an error is about.
pub(super) fn in_flag(flag: &str) -> impl Fn(Error) -> Failure {
    move |error| error.within(flag).into()
}

/// Parses the value of `--choose`.
pub(super) fn subject(text: &str) -> Result<Subject, &'static str> {
    let number =
        || text.parse::<NonZero<usize>>().map_err(|_| "write the number of a sequence of the front, or `current`");
    if text == "current" { Ok(Subject::Current) } else { Ok(Subject::Front(number()?.get() - 1)) }
}
