//! The dates that can be promised for a job, and what it takes to have one on time.

use mombo_model::{Goal, Instance, Job, StoredSequencing};
use mombo_plan::{AtRisk, Expedited, Quote, Quotes};
use serde::Serialize;

use super::point::EstimateKeys;

#[derive(Serialize)]
struct NamedJob<'a> {
    name: &'a str,
    /// From 1.
    job: u32,
}

#[derive(Serialize)]
pub(super) struct QuotedKeys<'a> {
    #[serde(flatten)]
    job: NamedJob<'a>,
    goal: Goal,
    scenarios: usize,
}

#[derive(Serialize)]
pub(super) struct QuoteKeys<'a> {
    p95: f64,
    median: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_time: Option<f64>,
    values: &'a [f64],
    cost: EstimateKeys,
    at_risk: Vec<AtRiskKeys<'a>>,
    #[serde(flatten)]
    plan: StoredSequencing,
}

#[derive(Serialize)]
struct AtRiskKeys<'a> {
    #[serde(flatten)]
    job: NamedJob<'a>,
    on_time_before: f64,
    on_time: f64,
    delay: f64,
}

#[derive(Serialize)]
pub(super) struct ExpeditedKeys<'a> {
    #[serde(flatten)]
    job: NamedJob<'a>,
    possible: bool,
    #[serde(flatten)]
    quote: QuoteKeys<'a>,
}

impl<'a> NamedJob<'a> {
    fn of(instance: &'a Instance, job: Job) -> Self {
        Self { name: instance.job_name(job), job: u32::from(job) + 1 }
    }
}

impl<'a> QuotedKeys<'a> {
    pub(super) fn of(instance: &'a Instance, quotes: &Quotes) -> Self {
        Self { job: NamedJob::of(instance, quotes.job), goal: quotes.goal, scenarios: quotes.scenarios }
    }
}

impl<'a> QuoteKeys<'a> {
    pub(super) fn of(instance: &'a Instance, quote: &'a Quote) -> Self {
        let at_risk = |&AtRisk { job, on_time_before, on_time, delay, .. }: &AtRisk| AtRiskKeys {
            job: NamedJob::of(instance, job),
            on_time_before,
            on_time,
            delay,
        };
        Self {
            p95: quote.p95,
            median: quote.median,
            on_time: quote.on_time,
            values: &quote.values,
            cost: quote.cost.into(),
            at_risk: quote.at_risk.iter().map(at_risk).collect(),
            plan: quote.plan.stored(),
        }
    }
}

impl<'a> ExpeditedKeys<'a> {
    pub(super) fn of(instance: &'a Instance, Expedited { job, is_possible, quote, .. }: &'a Expedited) -> Self {
        Self { job: NamedJob::of(instance, *job), possible: *is_possible, quote: QuoteKeys::of(instance, quote) }
    }
}
