//! The sentences about one job: the dates that can be promised, where its time goes, and what it takes to be on time.

use mombo_model::message::counted;
use mombo_model::{Criterion, Job};
use mombo_notation::times::{Days, MINUTE};
use mombo_plan::{AtRisk, Cause, Delay, Expedited, Quote, Quotes, Risk};

use crate::places::Places;
use crate::sentences::Sentences;
use crate::terms::listed;

/// The most jobs at risk, and the most delays, that one sentence names.
const MOST_NAMED: usize = 4;
/// A delay that is a smaller share of a job's time is not named.
const LEAST_SHARE: f64 = 0.02;
/// Where a chance falls by less, the delay says more.
const LEAST_CHANCE: f64 = 0.005;
/// A 19-in-20 time from fewer scenarios may be kept less than 93 times in 100.
const FEW_SCENARIOS: usize = 500;
/// A shorter time is written more finely than to the minute.
const BRIEF_MINUTES: f64 = 10.0;
/// Sums of decimal times may pass a whole minute by so much of one.
const ROUNDING: f64 = 1e-6;

impl Sentences<'_> {
    /// The answers to what was asked about single jobs.
    pub fn asked(self) -> Vec<String> {
        let quotes = self.solution.quotes.iter().flat_map(|quotes| self.quotes(quotes));
        let urgent = self.solution.expedited.iter();
        quotes
            .chain(urgent.flat_map(|urgent| self.why(urgent.job).into_iter().chain([self.expedited(urgent)])))
            .collect()
    }

    /// One for each date.
    pub fn quotes(self, Quotes { job, goal, dates, scenarios, .. }: &Quotes) -> Vec<String> {
        let (name, noun) = (self.job_name(*job), self.terms.job);
        let holds = match *scenarios {
            1 => String::new(),
            2..FEW_SCENARIOS => {
                format!(" holds about 19 times in 20, going by only {}, and", counted(*scenarios, "scenario"))
            }
            _ => " holds 19 times in 20 and".into(),
        };
        let first = format!(
            "Promise {name} {}: that is the earliest date found that{holds} hurts no other {noun}.",
            self.promised(dates[0].p95)
        );
        let earlier = |quote: &Quote| {
            format!("It can be promised {}, {}.", self.promised(quote.p95), self.price(quote, goal.first()))
        };
        [first].into_iter().chain(dates[1..].iter().map(earlier)).collect()
    }

    /// What it costs the others to have a job on time, or that it cannot be.
    pub fn expedited(self, Expedited { job, is_possible, quote, .. }: &Expedited) -> String {
        let (name, plan, varies) = (self.job_name(*job), self.terms.plan, self.solution.varies());
        let goal = self.solution.instance.goal();
        let surely = if varies { " 19 times in 20" } else { "" };
        if !is_possible {
            let chance = quote.on_time.filter(|&chance| chance > 0.0);
            let chance = chance.map_or(String::new(), |chance| format!(" and has a chance of {}", self.odds(chance)));
            let (date, price) = (self.promised(quote.p95), self.price(quote, goal.first()));
            return format!(
                "No {plan} was found that has {name} on time{surely}. At best it can be promised {date}{chance}, {price}."
            );
        }
        if quote.plan == self.finalist().order {
            return format!("{name} is on time{surely} as it is.");
        }
        format!("Another {plan} has {name} on time{surely}, {}.", self.price(quote, goal.first()))
    }

    /// The time to name in a promise. It is rounded up, since a promise for 14:07 is broken at 14:07:20.
    pub fn promised_time(self, time: f64) -> f64 {
        let minute = self.terms.clock.unit_seconds().map(|unit| MINUTE / unit);
        let minute = minute.filter(|minute| time >= BRIEF_MINUTES * minute);
        minute.map_or(time, |minute| (time / minute - ROUNDING).ceil() * minute)
    }

    /// `for Tue 2 Mar 14:05`, or `within 7 h 42 min`.
    fn promised(self, time: f64) -> String {
        let (clock, time) = (self.terms.clock, self.promised_time(time));
        clock.time_of_day(time, Days::Always).map_or_else(|| self.terms.by(time), |date| format!("for {date}"))
    }

    /// `but that puts A (60% on time, from 99%) at risk, and adds 3 h to the others' average total lateness`.
    fn price(self, Quote { at_risk, cost, .. }: &Quote, first: Criterion) -> String {
        if at_risk.is_empty() {
            return format!("and that hurts no other {}", self.terms.job);
        }
        let is_risky = at_risk.iter().any(|risk| Risk::of(risk.on_time) != Risk::Safe);
        let names = listed(at_risk.iter().map(|risk| self.at_risk(risk)), MOST_NAMED);
        let amount = self.terms.amount(first.measure, cost.value.abs());
        let sum = (cost.low > 0.0).then(|| format!(", and adds {amount} to the others' {}", self.name(first)));
        let harm = if is_risky { format!("puts {names} at risk") } else { format!("delays {names}") };
        format!("but that {harm}{}", sum.unwrap_or_default())
    }

    fn at_risk(self, risk: &AtRisk) -> String {
        let (name, before, after) = (self.job_name(risk.job), self.odds(risk.on_time_before), self.odds(risk.on_time));
        match self.solution.varies() {
            true if before != after && risk.on_time_before - risk.on_time >= LEAST_CHANCE => {
                format!("{name} ({after} on time, from {before})")
            }
            _ if risk.delay > 0.0 => format!("{name} ({} later)", self.terms.clock.span(risk.delay)),
            _ => name,
        }
    }

    /// [`why`](Self::why) for at most so many of the jobs that are late or at risk, the least safe first.
    pub fn why_late(self, most: usize) -> Vec<String> {
        let late = self.solution.least_safe().into_iter().filter(|job| Risk::of(job.on_time) != Risk::Safe);
        late.take(most).filter_map(|job| self.why(job.job)).collect()
    }

    /// Where a job's time goes in the sequence that is shown. None if the shop is too large to tell.
    pub fn why(self, job: Job) -> Option<String> {
        let (delays, clock) = (&self.solution.delays()[usize::from(job)], self.terms.clock);
        let total: f64 = delays.iter().map(|delay| delay.time).sum();
        let is_named = |&(rank, delay): &(usize, &Delay)| {
            delay.cause == Cause::Work || rank < MOST_NAMED && delay.time >= LEAST_SHARE * total
        };
        let (named, others): (Vec<_>, Vec<_>) = delays.iter().enumerate().partition(is_named);
        let part = |(_, delay): (usize, &Delay)| format!("{} {}", clock.span(delay.time), self.cause(delay.cause));
        let rest: f64 = others.iter().map(|(_, delay)| delay.time).sum();
        let rest = match others[..] {
            [] => None,
            [only] => Some(part(only)),
            _ => Some(format!("{} of shorter waits", clock.span(rest))),
        };
        let parts = listed(named.into_iter().map(part).chain(rest), MOST_NAMED + 2);
        let since =
            if self.solution.instance.shop().rules().release_of(job) > 0.0 { "its release" } else { "the start" };
        let (name, total) = (self.job_name(job), clock.span(total));
        let average = if self.solution.varies() { " on average" } else { "" };
        (!delays.is_empty()).then(|| format!("{name} takes {total} from {since}{average}: {parts}."))
    }

    /// The words that follow a delay's length: `waiting for Oven`, or `of its own work`.
    pub fn cause(self, cause: Cause) -> String {
        let places = Places::new(&self.solution.instance);
        match cause {
            Cause::Work => "of its own work".into(),
            Cause::Machine(machine) => format!("waiting for {}", places.name(machine)),
            Cause::Order(job) => format!("waiting for {} {}", self.terms.job, self.job_name(job)),
            Cause::Changeovers => "of changeovers".into(),
            Cause::Crew => "waiting for the crew".into(),
            Cause::Repairs => "of repairs".into(),
            Cause::Closed => "of closed hours".into(),
        }
    }
}
