//! The sentences about a solution as a whole: its trade-off, its cautions and its search.

use mombo_model::message::{counted, some_of};
use mombo_model::{Measure, option, option_as, printable};
use mombo_notation::numbers::number;
use mombo_plan::{Reread, SearchRecord, Steadiness, Subject};

use crate::sentences::{Sentences, percent};

/// The most causes, or jobs, that a caution names.
const MOST_NAMED: usize = 6;

impl Sentences<'_> {
    /// Which sequence is likeliest to meet the deadline.
    pub fn likeliest(self) -> Option<String> {
        let plan = self.terms.plan;
        let (solution, front) = (self.solution, &self.solution.verdict.front);
        let is_known = !solution.keep_current && solution.reread.is_none();
        let best = solution.deadline.filter(|_| front.len() > 1 && is_known)?.best;
        Some(match front[best].on_time?.value {
            0.0 => format!("No {plan} that was found meets the deadline."),
            _ if best == solution.verdict.recommended => {
                format!("The recommended {plan} has the best chance at the deadline of those that were found.")
            }
            _ => format!(
                "{} has the best chance at the deadline, {}, but its lead is within the noise.",
                self.about(Subject::Front(best)).title(),
                self.on_time(&front[best])?
            ),
        })
    }

    /// What can be had in one criterion for a loss in the other.
    pub fn trade_off(self) -> Option<String> {
        let plan = self.terms.plan;
        let (solution, criteria) = (self.solution, self.solution.criteria());
        if criteria.len() < 2 || solution.search.is_none() || solution.too_short || solution.reread.is_some() {
            return None;
        }
        let (front, recommended) = (&solution.verdict.front, solution.verdict.recommended);
        if front.len() == 1 {
            return Some(format!("No trade-off was found: one {plan} is the best on both counts."));
        }
        if let Some(steadiness) = solution.verdict.steadiness {
            return Some(self.steadiness(steadiness, criteria[0].measure));
        }
        let Some(&other) = solution.alternatives().last() else {
            return Some(format!("No other {plan} that was found gains enough to be worth what it loses."));
        };
        let [gaining, losing] = if other > recommended { [1, 0] } else { [0, 1] };
        let gap = |index: usize| {
            let gap = front[other].value(index) - front[recommended].value(index);
            self.terms.amount(criteria[index].measure, gap.abs())
        };
        let (lost, loss) = (self.name(criteria[losing]), gap(losing));
        // On fresh scenarios it may turn out no worse in the other criterion.
        let price = if front[other].value(losing) > front[recommended].value(losing) {
            format!("adds {loss} to the {lost}")
        } else {
            format!("has about the same {lost}")
        };
        Some(format!(
            "Against {plan} {}, {plan} {} cuts the {} by {}, and {price}.",
            recommended + 1,
            other + 1,
            self.name(criteria[gaining]),
            gap(gaining),
        ))
    }

    /// Whether a worse mean of `measure` buys steadiness.
    fn steadiness(self, Steadiness { gain, differs, .. }: Steadiness, measure: Measure) -> String {
        let plan = self.terms.plan;
        if !differs {
            return format!("These {plan}s do not really differ in steadiness, so there is no reason to pay for it.");
        }
        let share = percent(gain.value / self.solution.verdict.front[0].value(1).max(gain.value));
        let gain = self.terms.amount_roughly(measure, gain.value);
        let other = if measure == Measure::Makespan { "the fastest one's" } else { "that of the best on average" };
        format!("The trade-off is real: the steadiest {plan}'s standard deviation is {gain} ({share}%) below {other}.")
    }

    /// What a search has proved by trying every sequence.
    pub fn optimum(self) -> Option<String> {
        let plan = self.terms.plan;
        let solution = self.solution;
        solution.search.as_ref().filter(|search| search.proved)?;
        let pinned = format!(" that begins with the pinned {}s", self.terms.job);
        let tried =
            format!("Every {plan}{} was tried", if solution.instance.first().is_empty() { "" } else { &pinned });
        let (first, best) = (solution.instance.goal().first(), solution.verdict.front[0].values[0]);
        Some(if solution.varies() {
            let scenarios = counted(solution.instance.scenarios(), "scenario");
            format!("{tried}, so the search found the optimal ones for its {scenarios}.")
        } else if solution.replan.is_some() {
            // A sequence that moves fewer jobs, and is nearly as good, may have taken the optimal one's place.
            format!("{tried}, and none is clearly better than the one to run.")
        } else if self.finalist().values[0] <= best {
            format!("{tried}, so this one is optimal: none has a lower {}.", self.name(first))
        } else {
            format!("{tried}, so {plan} 1 is optimal: it {}.", self.gives(first, best))
        })
    }

    /// Says so if nobody stated the room between machines, since most published flow shops have plenty.
    pub(crate) fn no_buffers(self) -> Option<String> {
        self.solution.instance.shop().rules().states_no_buffer().then(|| {
            format!(
                "This is without buffers: finished work blocks its machine until the next one is free. For room between \
                 machines, give {} or {}.",
                option_as("buffers", 2),
                option_as("buffers", "unlimited")
            )
        })
    }

    /// Why the answer may mislead. Options are marked for a [`Wording`](mombo_model::Wording).
    pub fn cautions(self) -> Vec<String> {
        let plan = self.terms.plan;
        let solution = self.solution;
        let hasty = solution.too_short.then(|| {
            let more = option("seconds");
            format!("The search had too little time to look properly, so a much better {plan} may exist; give it more {more}.")
        });
        let fitted = (solution.search.is_some() && solution.varies() && solution.fresh_scenarios() == 0).then(|| {
            let (scenarios, holdout) = (counted(solution.instance.scenarios(), "listed scenario"), option("holdout"));
            format!(
                "These figures are fitted to the {scenarios} and may flatter; {holdout} keeps some back as a check."
            )
        });
        let wild = solution.heavy_tails.then(|| {
            "The times have a heavy tail: a few rare, very long runs make most of the standard deviation, so its \
             interval is too narrow and the true one may be much larger. Go by the 19-in-20 time."
                .into()
        });
        [self.reread(), hasty, fitted, wild].into_iter().flatten().collect()
    }

    /// Why a stored result is not as it was.
    fn reread(self) -> Option<String> {
        let Reread { causes, figures_changed, stated_mean, added, dropped } = self.solution.reread.as_ref()?;
        let mut said = String::from(match figures_changed {
            true => "The figures have changed since this result was stored.",
            false => "This result's sequences have the figures that it stored, but for a line that has changed.",
        });
        said += " Unless the workbook was edited since, that is because mombo 0.1.0 read some of it in another way. Today, ";
        said += &(causes[..causes.len().min(MOST_NAMED)].join("; ") + ".");
        if let Some(mean) = stated_mean.filter(|_| *figures_changed) {
            said += &format!(" It then expected the work to take {}.", self.terms.clock.span(mean));
        }
        for (what, names) in [("Newly planned", added), ("No longer planned", dropped)] {
            if !names.is_empty() {
                said += &format!(" {what}: {}.", some_of(names, MOST_NAMED));
            }
        }
        Some(printable(&(said + " Search again, since another sequence may now be better.")))
    }

    /// What the search did.
    pub fn search(self) -> Option<String> {
        let search = self.solution.search.as_ref()?;
        let ending = if search.stopped == "interrupted" { ", and was stopped early" } else { "" };
        Some(format!("The search {}{ending}.", self.effort(search)))
    }

    /// The same with the instance, the algorithm, its seed and a cluster's word for its state.
    pub(crate) fn search_in_full(self) -> Option<String> {
        let search = self.solution.search.as_ref()?;
        let ending = match search.stopped.as_str() {
            "" | "budget" | "finished" => String::new(),
            state => format!("; {state}"),
        };
        let (name, algorithm, seed) = (self.solution.instance.name(), &search.algorithm, search.seed);
        Some(printable(&format!("{name}: {algorithm} {} (seed {seed}){ending}.", self.effort(search))))
    }

    fn effort(self, search: &SearchRecord) -> String {
        format!("tried {} in {} s", counted(search.evaluations, self.terms.plan), number(search.seconds, 2))
    }

    /// Where the figures come from.
    pub fn scenarios(self) -> String {
        let plan = self.terms.plan;
        let solution = self.solution;
        if !solution.varies() {
            let spread = option_as("spread", 0.2);
            return format!(
                "Every time is taken as fixed. For chances and margins, write times as low..likely..high in the \
                 sheet, or add {spread}."
            );
        }
        let reported = counted(solution.current.makespans().len(), "scenario");
        let source = if solution.search.is_some() && solution.fresh_scenarios() > 0 {
            format!(
                "The search used {}, and {} chose among the {plan}s that it found. The figures above come from \
                 {reported} that neither saw",
                counted(solution.instance.scenarios(), "scenario"),
                counted(solution.verdict.choosing_scenarios, "other"),
            )
        } else {
            format!("The figures above come from {reported}")
        };
        format!(
            "A scenario is one way that all the times might turn out. {source}; ± marks a 95% confidence interval. \
             The expected time of each {} is the one that it keeps in half of them.",
            self.terms.job
        )
    }
}
