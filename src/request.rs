//! A search, as a coordinator is asked for it.

use mombo_notation::WallTime;
use mombo_plan::Previous;
use mombo_proto::{START_ORDERS, Solve, Source, v1};
use mombo_sheets::Asked;
use mombo_sheets::{Reading, Summary};

use crate::Search;

/// The solve that does `search` on a cluster, with the usual migration. Each island takes a thread there, so `threads`
/// limits the islands too.
pub fn solve(reading: &Reading, search: &Search, threads: Option<usize>, asked: &Asked) -> Solve {
    let Summary { file, ignored, notes, .. } = reading.summary.clone();
    let previous = search.questions.previous.clone().map(|Previous { jobs, dropped }| v1::Previous {
        sequence: jobs.iter().map(|&job| u32::from(job) + 1).collect(),
        dropped,
    });
    Solve {
        algorithm: search.algorithm.clone(),
        seed: search.seed,
        islands: search.islands.into_iter().chain(threads).min().map(|count| count as u32),
        keep_all: search.keep_all,
        aim: search.aim,
        start: search.start.iter().take(START_ORDERS).cloned().collect(),
        previous,
        questions: questions(asked.clone()),
        reading: Some(v1::Reading { file, ignored, notes }),
        ..Solve::new(Source::of(&reading.instance), search.budget)
    }
}

/// A planner's questions, as they are sent.
pub fn questions(Asked { current, deadline, start }: Asked) -> v1::Questions {
    let [current, deadline, start] = [current, deadline, start.map(WallTime::stamp)].map(Option::unwrap_or_default);
    v1::Questions { current, deadline, start }
}
