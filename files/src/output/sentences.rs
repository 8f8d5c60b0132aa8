//! What a result says, in sentences. The terminal and the report use the same ones.

use mombo_model::option;

use super::numbers::{chance, count, number};
use super::solution::Figure;
use super::{Clock, Point, Solution};

/// The sentences about one result.
#[derive(Clone, Copy)]
pub struct Sentences<'a> {
    pub solution: &'a Solution,
    pub clock: &'a Clock,
}

impl<'a> Sentences<'a> {
    /// The order that every output shows and exports.
    pub fn subject(self) -> &'a Point {
        self.solution.subject()
    }

    /// The recommendation in one sentence.
    pub fn headline(self) -> String {
        let (solution, point) = (self.solution, self.subject());
        let on_average = if solution.varies() { " on average" } else { "" };
        let takes = format!("takes {}{on_average}", self.clock.span(point.expected().mean));
        let rival = solution.rival_of(point).zip(point.saving);
        let against = rival.map_or(String::new(), |(current, saving)| match saving.interval {
            [low, _] if low > 0.0 => format!(", {} less than the current order", self.gap(saving, current)),
            [_, high] if high < 0.0 => format!(", {} more than the current order", self.gap(saving, current)),
            _ if solution.varies() => ", about the same as the current order".into(),
            _ => ", the same as the current order".into(),
        });
        match solution.chosen {
            Some(place) if place == solution.front.len() => format!("The current order {takes}."),
            Some(place) => format!("Order {} {takes}{against}.", place + 1),
            None if solution.keep_current && solution.too_short => {
                format!("Keep the current order for now: it {takes}.")
            }
            None if solution.keep_current => {
                format!("Keep the current order: it {takes}, and the search found none clearly better.")
            }
            None if solution.run.is_none() && solution.front.len() == 1 => format!("This order {takes}{against}."),
            None if rival.is_some_and(|(_, saving)| saving.interval[0] <= 0.0) => {
                format!("Run the recommended order: it {takes}{against}, but is less often late.")
            }
            None => format!("Run the recommended order: it {takes}{against}."),
        }
    }

    /// `48 min (9.4%)`
    fn gap(self, saving: Figure, current: &Point) -> String {
        let share = 100.0 * saving.value.abs() / current.expected().mean.max(f64::MIN_POSITIVE);
        format!("{} ({}%)", self.clock.span(saving.value.abs()), number(share, 2))
    }

    /// How far the true difference from the current order may lie from the stated one.
    pub fn margin(self, point: &Point) -> Option<String> {
        let saving = point.saving.filter(|_| self.solution.varies() && self.solution.rival_of(point).is_some())?;
        Some(self.clock.span_roughly(saving.interval[1] - saving.value))
    }

    /// The figures of the subject that the headline leaves out.
    pub fn details(self) -> Vec<String> {
        let point = self.subject();
        let current = self.solution.rival_of(point);
        let beside = |text: Option<String>| text.map_or(String::new(), |text| format!(" (the current order: {text})"));
        let sureness =
            self.margin(point).map(|margin| format!("The difference is known to ± {margin}, with 95% confidence."));
        let safe = point.safe_time().map(|time| {
            let today = current.and_then(Point::safe_time).map(|time| self.clock.moment(time));
            format!("19 times in 20 it is done {}{}.", self.clock.by(time), beside(today))
        });
        let deadline = self.solution.deadline.zip(self.on_time(point)).map(|(deadline, odds)| {
            let (by, today) = (self.clock.by(deadline.time), beside(current.and_then(|point| self.on_time(point))));
            let lead = if self.solution.varies() { "Its chance of being done" } else { "Done" };
            format!("{lead} {by}: {odds}{today}.")
        });
        let next_day = self.solution.deadline().filter(|&time| self.clock.is_next_day(time)).map(|time| {
            format!(
                "The deadline is {} on the next day, {} after the start.",
                self.clock.moment(time),
                self.clock.span(time)
            )
        });
        [sureness, safe, deadline, next_day].into_iter().flatten().collect()
    }

    /// The chance of meeting the deadline; with fixed times, yes or no.
    pub fn on_time(self, point: &Point) -> Option<String> {
        let Figure { value, interval: [low, high] } = point.on_time?;
        Some(match self.solution.varies() {
            // All of a few scenarios is not "above 99.9%".
            true if high - low > 0.004 && (value == 0.0 || value == 1.0) => format!("{}%", value * 100.0),
            true => chance(value),
            false => if value > 0.0 { "yes" } else { "no" }.into(),
        })
    }

    /// Which order is likeliest to meet the deadline.
    pub fn likeliest(self) -> Option<String> {
        let best =
            self.solution.deadline.filter(|_| self.solution.front.len() > 1 && !self.solution.keep_current)?.best;
        let point = &self.solution.front[best];
        Some(match point.on_time?.value {
            0.0 => "No order that was found meets the deadline.".into(),
            _ if best == self.solution.recommended => {
                "The recommended order has the best chance at the deadline of those that were found.".into()
            }
            _ => format!(
                "Order {} has the best chance at the deadline, {}, but its lead is within the noise.",
                best + 1,
                self.on_time(point)?
            ),
        })
    }

    /// Whether giving up speed buys steadiness.
    pub fn trade_off(self) -> Option<String> {
        let choice =
            self.solution.choice.as_ref().filter(|_| self.solution.run.is_some() && !self.solution.too_short)?;
        let gain = choice.steadiness_gain?.value;
        let front = &self.solution.front;
        if front.len() == 1 {
            return Some("No trade-off was found: the fastest order is also the steadiest.".into());
        }
        Some(if choice.steadiness_differs? {
            let fastest = front[0].expected().std;
            let share = number(100.0 * gain / fastest.max(gain), 2);
            let gain = format!("{} ({share}%)", self.clock.span_roughly(gain));
            format!(
                "The trade-off is real: the steadiest order's standard deviation is {gain} below the fastest one's."
            )
        } else {
            "These orders do not really differ in steadiness, so there is no reason to give up speed for it.".into()
        })
    }

    /// Why the answer may mislead.
    pub fn cautions(self) -> Vec<String> {
        let solution = self.solution;
        let hasty = solution.too_short.then(|| {
            let more = option("seconds");
            format!("The search had too little time to look properly, so a much better order may exist; give it more {more}.")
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

    /// What the search did.
    pub fn search(self) -> Option<String> {
        let run = self.solution.run.as_ref()?;
        let (orders, seconds) = (count(run.evaluations, "order"), number(run.seconds, 2));
        let islands = count(run.islands as u64, "island");
        let kernel = if run.kernel.is_empty() { String::new() } else { format!(", {} kernel", run.kernel) };
        let ending = match run.stopped.as_str() {
            "" | "budget" | "finished" => String::new(),
            state => format!("; {state}"),
        };
        Some(format!(
            "{} priced {orders} in {seconds} s ({islands}{kernel}, seed {}){ending}.",
            run.algorithm, run.seed
        ))
    }
}
