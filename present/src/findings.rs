//! The sentences about a result as a whole: its trade-off, its cautions and its search.

use mombo_model::option;

use crate::sentences::{Sentences, percent};
use mombo_notation::numbers::{count, number};

impl Sentences<'_> {
    /// Which order is likeliest to meet the deadline.
    pub fn likeliest(self) -> Option<String> {
        let (solution, noun) = (self.solution, self.terms.sequence);
        let best = solution.deadline.filter(|_| solution.front.len() > 1 && !solution.keep_current)?.best;
        let point = &solution.front[best];
        Some(match point.on_time?.value {
            0.0 => format!("No {noun} that was found meets the deadline."),
            _ if best == solution.recommended => {
                format!("The recommended {noun} has the best chance at the deadline of those that were found.")
            }
            _ => format!(
                "{} has the best chance at the deadline, {}, but its lead is within the noise.",
                Self { place: best, ..self }.title(),
                self.on_time(point)?
            ),
        })
    }

    /// What the second criterion costs in the first.
    pub fn trade_off(self) -> Option<String> {
        let (solution, noun, goal) = (self.solution, self.terms.sequence, self.solution.goal());
        let second = goal.second().filter(|_| solution.run.is_some() && !solution.too_short)?;
        if solution.is_steady() {
            return self.steadiness();
        }
        let [best, .., last] = &solution.front[..] else {
            return Some(format!("No trade-off was found: one {noun} is the best on both counts."));
        };
        let range = |index: usize, measure| {
            let [from, to] = [best, last].map(|point| self.terms.amount(measure, point.value(index)));
            format!("from {from} to {to}")
        };
        Some(format!(
            "From {noun} 1 to {noun} {}, the {} goes {}, and the {} {}.",
            solution.front.len(),
            self.name(second),
            range(1, second.measure),
            self.name(goal.first()),
            range(0, goal.first().measure),
        ))
    }

    /// Whether giving up speed buys steadiness.
    fn steadiness(self) -> Option<String> {
        let (choice, front, noun) = (self.solution.choice.as_ref()?, &self.solution.front, self.terms.sequence);
        let gain = choice.steadiness_gain?.value;
        Some(if front.len() == 1 {
            format!("No trade-off was found: the fastest {noun} is also the steadiest.")
        } else if choice.steadiness_differs? {
            let share = percent(gain / front[0].expected().std.max(gain));
            let gain = format!("{} ({share}%)", self.terms.clock.span_roughly(gain));
            format!(
                "The trade-off is real: the steadiest {noun}'s standard deviation is {gain} below the fastest one's."
            )
        } else {
            format!("These {noun}s do not really differ in steadiness, so there is no reason to give up speed for it.")
        })
    }

    /// Why the answer may mislead. Options are marked for a [`Wording`](mombo_model::Wording).
    pub fn cautions(self) -> Vec<String> {
        let (solution, noun) = (self.solution, self.terms.sequence);
        let hasty = solution.too_short.then(|| {
            let more = option("seconds");
            format!("The search had too little time to look properly, so a much better {noun} may exist; give it more {more}.")
        });
        let fitted = (solution.run.is_some() && solution.varies() && solution.fresh_scenarios() == 0).then(|| {
            let (scenarios, holdout) =
                (count(solution.searched_scenarios() as u64, "listed scenario"), option("holdout"));
            format!(
                "These figures are fitted to the {scenarios} and may flatter; {holdout} keeps some back as a check."
            )
        });
        let wild = solution.heavy_tails.then(|| {
            "The times have a heavy tail: a few rare, very long runs make most of the standard deviation, so its \
             interval is too narrow and the true one may be much larger. Go by the 19-in-20 time."
                .into()
        });
        [hasty, fitted, wild].into_iter().flatten().collect()
    }

    /// What the search did, for a planner.
    pub fn search(self) -> Option<String> {
        let run = self.solution.run.as_ref()?;
        let (tried, seconds) = (count(run.evaluations, self.terms.sequence), number(run.seconds, 2));
        let ending = if run.stopped == "interrupted" { ", and was stopped early" } else { "" };
        Some(format!("The search tried {tried} in {seconds} s{ending}."))
    }

    /// The same with all that it takes to repeat it.
    pub(crate) fn search_in_full(self) -> Option<String> {
        let run = self.solution.run.as_ref()?;
        let (tried, seconds) = (count(run.evaluations, self.terms.sequence), number(run.seconds, 2));
        let islands = count(run.islands as u64, "island");
        let kernel = if run.kernel.is_empty() { String::new() } else { format!(", {} kernel", run.kernel) };
        let ending = match run.stopped.as_str() {
            "" | "budget" | "finished" => String::new(),
            state => format!("; {state}"),
        };
        let verb = if self.solution.is_classic() { "priced" } else { "tried" };
        Some(format!("{} {verb} {tried} in {seconds} s ({islands}{kernel}, seed {}){ending}.", run.algorithm, run.seed))
    }

    /// Where the figures come from.
    pub fn scenarios(self) -> String {
        let solution = self.solution;
        if !solution.varies() {
            let spread = mombo_model::option_as("spread", 0.2);
            return format!(
                "Every time is taken as fixed. For chances and margins, write times as low..likely..high in the \
                 sheet, or add {spread}."
            );
        }
        let reported = count(solution.reported_scenarios() as u64, "scenario");
        let source = match (&solution.choice, &solution.run) {
            (Some(choice), Some(_)) => format!(
                "The search used {}, and {} chose among the {}s that it found. The figures above come from {reported} \
                 that neither saw",
                count(solution.searched_scenarios() as u64, "scenario"),
                count(choice.scenarios as u64, "other"),
                self.terms.sequence,
            ),
            _ => format!("The figures above come from {reported}"),
        };
        format!("A scenario is one way that all the times might turn out. {source}; ± marks a 95% confidence interval.")
    }
}
