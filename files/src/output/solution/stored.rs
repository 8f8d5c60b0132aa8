//! A result read back, and held against the instance that it is said to be for.

use mombo_kernel::{Error, Instance, ModelError, Order, limits};

use super::{FORMAT, Point, Sampling, Solution};
use crate::input::decode_text;

/// How far a stored figure may lie from the one that is priced again, as a share of the mean.
const TOLERANCE: f64 = 1e-9;
/// The fresh scenarios that a stored result may ask to have drawn again.
const MOST_FRESH: usize = 10 * limits::SCENARIOS;

impl Solution {
    /// Reads a result for `instance`, and prices its orders again. Gives the instance as it was searched, too.
    pub fn read(name: &str, bytes: &[u8], instance: Instance) -> Result<(Self, Instance), Error> {
        let mut solution = parse(bytes).map_err(|error| error.in_file(name))?;
        let mismatch = |cause: String| {
            let cause = format!("this result is not for the instance {:?}: {cause}", instance.name());
            Error::new(cause, "give the file that was solved, unchanged, with the flags that it was read with")
                .in_file(name)
        };
        let jobs = instance.shop().jobs();
        if !solution.job_names.is_empty() && solution.job_names.len() != jobs {
            return Err(mismatch(format!("it has {} jobs, and the instance has {jobs}", solution.job_names.len())));
        }
        for point in solution.points() {
            Order::from_numbers(point.sequence.iter().map(|&job| job.into()), jobs)
                .map_err(|error| mismatch(format!("in one of its orders, {error}")))?;
        }
        let Some(instance) = solution.as_searched(&instance) else {
            return Err(mismatch("their times or sublots differ".into()));
        };

        let orders: Vec<_> = solution.points().map(Point::order).collect();
        let mut points = solution.price(&instance, &orders);
        for (place, (stored, priced)) in solution.front.iter().zip(&points).enumerate() {
            check(stored, priced).map_err(|cause| mismatch(format!("order {} {cause}", place + 1)))?;
        }
        let current = points.split_off(solution.front.len()).pop();
        solution.front = points;
        solution.answer(&instance, current);
        solution.job_names = instance.job_names().to_vec();
        solution.unit = instance.unit().map(Into::into);
        solution.recipe = Sampling::of(&instance);
        Ok((solution, instance))
    }

    /// `instance` with the recorded scenarios, if that gives the recorded hash.
    fn as_searched(&self, instance: &Instance) -> Option<Instance> {
        if self.instance_hash.is_empty() {
            return Some(instance.clone());
        }
        let Sampling { scenarios, scenario_seed, spread, holdout, ref first } = self.recipe;
        let settle = |instance: Instance| -> Result<Instance, ModelError> {
            let pinned = instance.with_first(first.iter().map(|job| job.wrapping_sub(1)).collect())?;
            let seeded = pinned.with_scenario_seed(scenario_seed).with_holdout(0)?;
            let count = scenarios.saturating_add(holdout);
            let counted = if seeded.scenarios() == count { seeded } else { seeded.with_scenarios(count)? };
            counted.with_holdout(holdout)
        };
        let spread = spread.and_then(|spread| instance.clone().with_spread(spread).ok());
        let readings = [Some(instance.clone()), spread, Some(instance.clone().redrawn())].into_iter().flatten();
        readings.filter_map(|reading| settle(reading).ok()).find(|settled| settled.hash() == self.instance_hash)
    }
}

fn parse(bytes: &[u8]) -> Result<Solution, Error> {
    let refuse = |cause: String| Error::new(cause, "give a file that `mombo solve --output` wrote");
    let not_a_result = |error: serde_json::Error| refuse(format!("this is not a result: {error}"));
    let value: serde_json::Value = serde_json::from_str(&decode_text(bytes)?).map_err(not_a_result)?;
    if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT.into()) {
        let cause = format!("this result is in format {format}, and this release reads up to {FORMAT}");
        return Err(Error::new(cause, "use a newer mombo"));
    }
    let solution: Solution = serde_json::from_value(value).map_err(not_a_result)?;
    if solution.recommended.max(solution.deadline.map_or(0, |deadline| deadline.best)) >= solution.front.len() {
        return Err(refuse("its front is empty, or lacks the order that it recommends".into()));
    }
    match solution.fresh_scenarios() {
        count @ (1 | MOST_FRESH..) => Err(refuse(format!("no result is validated on {count} scenarios"))),
        _ => Ok(solution),
    }
}

fn check(stored: &Point, priced: &Point) -> Result<(), String> {
    let (fresh, again) = (stored.expected(), priced.expected());
    let figures = [
        ("a mean", stored.mean, priced.mean),
        ("a deviation", stored.std, priced.std),
        ("a fresh mean", fresh.mean, again.mean),
    ];
    match figures.iter().find(|(_, stored, exact)| (stored - exact).abs() > TOLERANCE * priced.mean) {
        Some((name, stored, exact)) => Err(format!("states {name} of {stored}, but has {exact}")),
        None => Ok(()),
    }
}
