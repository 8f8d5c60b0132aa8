//! What the plan should have been told, for an unusual week to be a usual one.
//!
//! One estimate that is off is looked for first, since it moves the steps in a pattern. What scatter is left is taken as
//! variation between orders, and what is then still too slow or too fast as a bad day.

use std::collections::BTreeMap;

use mombo_model::message::Result;
use mombo_model::{Instance, Job, Recipe, Sample, Statistic};
use mombo_notation::cell::scaled;
use mombo_search::Cost;
use serde::Serialize;

use super::steps::{PROBE, Steps};
use super::{Actual, Chances, WEEKS, Week, simulate};
use crate::pricing::keeping_completions;

/// The factors that are tried on an estimate, and the deviations on the orders or the day.
const FACTORS: [f64; 20] =
    [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.96, 1.04, 1.07, 1.1, 1.13, 1.16, 1.2, 1.25, 1.3, 1.4, 1.6, 2.0];
const DEVIATIONS: [f64; 17] =
    [0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.25, 0.3, 0.4];
/// The seconds for trying factors on machines and products.
const FACTOR_SECONDS: f64 = 1.0;

/// A factor on all times must raise the log-likelihood by this much, which chance does about once in 100. One on a
/// product or a machine must add the logarithm of their number, since the best of many fits better by chance.
const EVIDENCE: f64 = 3.3;
/// The degrees of freedom of Student's t, by which a step is judged. Its tails allow for a mishap.
const FREEDOM: f64 = 5.0;

/// Variation is added if less than this share of the weeks goes as far as the real one without it.
const STILL_UNUSUAL: f64 = 0.1;
/// It is raised until this share scatters as widely. At a half, the estimate would be too small as often as too large,
/// and too small a one breaks more promises than too large a one saves.
const USUAL_SCATTER: f64 = 0.55;
/// One week is one draw of the day's factor, which is taken to lie about one deviation out.
const USUAL_DAY: f64 = 0.2;

/// What to tell the next plan.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
pub struct Correction {
    /// The estimates that were off.
    pub factor: Option<TimeFactor>,
    /// The deviation between orders, in the place of the one that it had.
    pub order_variation: Option<f64>,
    /// The same for a whole scenario.
    pub bad_day: Option<f64>,
}

/// A factor on the times of a product, of a machine, or of all.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct TimeFactor {
    /// The product, if it is for one.
    pub product: Option<String>,
    /// The machine, if it is for one.
    pub machine: Option<String>,
    /// How many times as long they took.
    pub factor: f64,
}

/// Estimates that may be off together.
#[derive(Default)]
struct Suspect<'a> {
    /// With its jobs.
    product: Option<(&'a str, Vec<Job>)>,
    machine: Option<usize>,
    /// How many of its kind there are.
    rivals: usize,
}

impl Suspect<'_> {
    fn has(&self, job: usize, machine: usize) -> bool {
        self.machine.is_none_or(|own| own == machine)
            && self.product.as_ref().is_none_or(|(_, jobs)| jobs.contains(&(job as Job)))
    }
}

impl Correction {
    pub(super) fn of(week: &Week, instance: &Instance, actuals: &[Actual]) -> Result<Self> {
        let (mut correction, mut instance) = (Self::default(), instance.clone());
        let Some(steps) = &week.steps else { return Ok(correction) };
        let count = (week.count / 4).max(*WEEKS.start());
        let suspects = suspects(steps, &instance, actuals);
        if let Some((suspect, factor)) = likeliest_factor(steps, &instance, &suspects, count) {
            let machine = suspect.machine.map(|machine| instance.machine_names()[machine].clone());
            let product = suspect.product.as_ref().map(|(name, _)| name.to_string());
            correction.factor = Some(TimeFactor { product, machine, factor });
            instance = with_factor(instance, suspect, factor)?;
        }
        let own = instance.recipe().map(|recipe| recipe.variation().clone()).unwrap_or_default();
        if week.chances(&instance, count).scatter < STILL_UNUSUAL {
            let with = |deviation| instance.clone().with_order_variation(deviation);
            correction.order_variation = least_deviation(own.order_variation, |deviation| {
                with(deviation).is_ok_and(|wider| week.chances(&wider, count).scatter >= USUAL_SCATTER)
            });
            instance = correction.order_variation.map_or(Ok(instance.clone()), with)?;
        }
        // Promises that a new sequence has broken say nothing of the day.
        let of_the_day =
            |chances: Chances| if week.is_resequenced { chances.drift } else { chances.drift.min(chances.broken) };
        let bar = if correction == Self::default() { STILL_UNUSUAL } else { super::FEW_DRIFTING };
        if of_the_day(week.chances(&instance, count)) < bar {
            correction.bad_day = least_deviation(own.bad_day, |deviation| {
                let wider = instance.clone().with_bad_day(deviation);
                wider.is_ok_and(|wider| of_the_day(week.chances(&wider, count)) >= USUAL_DAY)
            });
        }
        Ok(correction)
    }
}

fn least_deviation(own: f64, is_enough: impl Fn(f64) -> bool) -> Option<f64> {
    let larger = &DEVIATIONS[DEVIATIONS.partition_point(|&deviation| deviation <= own)..];
    larger.get(larger.partition_point(|&deviation| !is_enough(deviation))).copied()
}

/// All times, each machine's, and those of each product with several finished orders. One slow order may be chance.
fn suspects<'a>(steps: &Steps, instance: &Instance, actuals: &'a [Actual]) -> Vec<Suspect<'a>> {
    let mut products = BTreeMap::<&str, Vec<Job>>::new();
    for actual in actuals {
        let job = instance.job_names().iter().position(|name| *name == actual.name);
        products.entry(&actual.product).or_default().extend(job.map(|job| job as Job));
    }
    products.retain(|_, jobs| (2..steps.actual.len()).contains(&steps.jobs().filter(|job| jobs.contains(job)).count()));
    let (rivals, machines) = (products.len() + 1, instance.shop().machines());
    let of_products = products.into_iter().map(|product| Suspect { product: Some(product), machine: None, rivals });
    let of_machine = |machine| Suspect { product: None, machine: Some(machine), rivals: machines + 1 };
    let all = [Suspect { rivals: 1, ..Suspect::default() }].into_iter().chain((0..machines).map(of_machine));
    let affordable = FACTOR_SECONDS / (FACTORS.len() as f64 * Cost::of(instance).fresh(1, 1));
    all.chain(of_products).take((affordable as usize).max(1)).collect()
}

/// The factor that explains the steps clearly better than any variation between orders does.
fn likeliest_factor<'a>(
    steps: &Steps,
    instance: &Instance,
    suspects: &'a [Suspect<'a>],
    count: usize,
) -> Option<(&'a Suspect<'a>, f64)> {
    let (fit, means) = (Fit::of(steps, instance, count), instance.mean_times());
    let steps_at = |times: &Sample| {
        let mut outcomes = [keeping_completions(instance)];
        let _ = times.walk(std::slice::from_ref(&steps.plan), &mut outcomes, &mut ());
        steps.in_weeks(outcomes[0].completions()).concat()
    };
    let (usual, machines) = (steps_at(&means), instance.shop().machines());
    let jobs = 0..instance.shop().jobs();
    let job_of_row: Vec<usize> = jobs.flat_map(|job| means.rows_of(job as Job).map(move |_| job)).collect();
    let (mut best, mut found) = (fit.likelihood(&vec![0.0; usual.len()]), None);
    for suspect in suspects {
        for factor in FACTORS {
            let change = |_, row: usize, time: f64| {
                if suspect.has(job_of_row[row], row % machines) { time * factor } else { time }
            };
            let moved = steps_at(&means.mapped(means.shop().clone(), change));
            let shifts: Vec<f64> = moved.iter().zip(&usual).map(|(moved, usual)| moved - usual).collect();
            let score = fit.likelihood(&shifts) - EVIDENCE - libm::log(suspect.rivals as f64);
            if score > best {
                (best, found) = (score, Some((suspect, factor)));
            }
        }
    }
    found
}

/// For each step: how far the real one lies from its median, its variance, and what a unit of variance between orders
/// adds to that.
struct Fit(Vec<[f64; 3]>);

impl Fit {
    fn of(steps: &Steps, instance: &Instance, count: usize) -> Self {
        // Half the distance between these quantiles is a normal law's deviation, and is blind to breakdowns.
        let variance =
            |steps: &[f64]| ((Statistic::Quantile(84).of(steps) - Statistic::Quantile(16).of(steps)) / 2.0).powi(2);
        let usual = steps.in_weeks(&simulate(instance, &steps.plan, count));
        let each = usual.iter().zip(&steps.probed).zip(&steps.actual).map(|((usual, probed), actual)| {
            let (own, probed) = (variance(usual), variance(probed));
            let miss = actual - Statistic::Quantile(50).of(usual);
            [miss, own + steps.grain.powi(2), (probed - own).max(0.0) / PROBE.powi(2)]
        });
        Self(each.collect())
    }

    /// The log-likelihood of the real steps if the usual ones move by `shifts`, under the variation that suits best.
    fn likelihood(&self, shifts: &[f64]) -> f64 {
        let under = |deviation: f64| -> f64 {
            let each = self.0.iter().zip(shifts).map(|([miss, own, added], shift)| {
                let variance = (own + added * deviation.powi(2)).max(f64::MIN_POSITIVE);
                -(libm::log(variance) + (FREEDOM + 1.0) * libm::log1p((miss - shift).powi(2) / variance / FREEDOM))
                    / 2.0
            });
            each.sum()
        };
        DEVIATIONS.into_iter().step_by(2).map(under).fold(under(0.0), f64::max)
    }
}

fn with_factor(instance: Instance, suspect: &Suspect<'_>, factor: f64) -> Result<Instance> {
    let Some(recipe) = instance.recipe() else { return Ok(instance) };
    let machines = instance.shop().machines();
    let laws = recipe.laws().iter().enumerate().map(|(operation, law)| {
        if suspect.has(operation / machines, operation % machines) {
            scaled(law, |time| time * factor)
        } else {
            law.clone()
        }
    });
    let recipe = Recipe::new(recipe.shop().clone(), laws.collect())?.with_variation(recipe.variation().clone())?;
    instance.with_recipe(recipe)
}
