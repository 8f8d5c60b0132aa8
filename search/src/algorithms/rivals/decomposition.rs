//! MOEA/D's frame (Zhang and Li 2007): one order for each of many weighted Tchebycheff subproblems.

use std::ops::Range;

use mombo_model::{Job, Stream, Values};
use rand::RngExt;

use super::breeding::{cross, fill_at_random, vary};
use super::settings::{mutation, population};
use crate::archive::Bird;
use crate::context::SearchContext;
use crate::pareto::{Bounds, least};
use crate::settings::Domain::Count;
use crate::settings::{Setting, SettingValues};

pub(super) const SETTINGS: &[Setting] = &[
    population("100"),
    Setting { key: "neighbours", default: "10", domain: Count(2, 1000), about: "subproblems that mate together" },
    mutation("0.5"),
];

/// The most subproblems that one child takes over.
pub(super) const REPLACEMENTS: usize = 2;

/// A little of the weighted sum, so that even an extreme subproblem prefers an order that dominates.
const AUGMENT: f64 = 1e-4;

pub(super) struct Subproblems {
    birds: Vec<Bird>,
    /// Each order's cost to its own subproblem.
    costs: Vec<f64>,
    bounds: Bounds,
    neighbours: usize,
    mutation_rate: f64,
}

impl Subproblems {
    pub(super) async fn at_random(context: &mut SearchContext, settings: &SettingValues) -> Self {
        let birds = fill_at_random(context, Vec::new(), settings.get("population")).await;
        let mut subproblems = Self {
            costs: Vec::new(),
            bounds: Bounds::of([]),
            neighbours: birds.len().min(settings.get("neighbours")),
            mutation_rate: settings.get("mutation"),
            birds,
        };
        subproblems.rescale(context);
        subproblems
    }

    pub(super) fn count(&self) -> usize {
        self.birds.len()
    }

    /// Scales the values over the present orders and the archive.
    pub(super) fn rescale(&mut self, context: &SearchContext) {
        self.bounds = Bounds::of(self.birds.iter().map(|bird| bird.values).chain(context.archive().points()));
        self.costs = (0..self.count()).map(|subproblem| self.cost(subproblem, self.birds[subproblem].values)).collect();
    }

    /// The subproblems with the nearest weights, itself included.
    pub(super) fn neighbourhood(&self, subproblem: usize) -> Range<usize> {
        let start = subproblem.saturating_sub(self.neighbours / 2).min(self.count() - self.neighbours);
        start..start + self.neighbours
    }

    pub(super) fn neighbour(&self, subproblem: usize, rng: &mut Stream) -> &[Job] {
        &self.birds[rng.random_range(self.neighbourhood(subproblem))].order
    }

    /// A child of the subproblem's own order and `mate`.
    pub(super) fn breed(&self, subproblem: usize, mate: &[Job], rng: &mut Stream) -> Vec<Job> {
        let own = &self.birds[subproblem].order;
        vary(cross(own, mate, rng), [own, mate], self.mutation_rate, rng)
    }

    /// How much better than the subproblem's own order `bird` is.
    pub(super) fn gain(&self, subproblem: usize, bird: &Bird) -> f64 {
        self.costs[subproblem] - self.cost(subproblem, bird.values)
    }

    pub(super) fn replace(&mut self, subproblem: usize, bird: &Bird) {
        self.costs[subproblem] = self.cost(subproblem, bird.values);
        self.birds[subproblem] = bird.clone();
    }

    /// Gives `bird` to the subproblem that it improves most, if there is one, and tells which.
    pub(super) fn adopt(&mut self, bird: &Bird) -> Option<usize> {
        let best = least(0..self.count(), |&subproblem| -self.gain(subproblem, bird))?;
        (self.gain(best, bird) > 0.0).then_some(best).inspect(|&best| self.replace(best, bird))
    }

    fn cost(&self, subproblem: usize, point: Values) -> f64 {
        let (weight, scaled) = (subproblem as f64 / (self.count() - 1) as f64, self.bounds.normalise(point));
        // No absolute value: an order that passes the ideal point is better for it.
        (weight * scaled.first).max((1.0 - weight) * scaled.second) + AUGMENT * (scaled.first + scaled.second)
    }
}
