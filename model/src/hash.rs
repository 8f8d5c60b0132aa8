//! The fingerprint of what is searched. It is a format: stored results are checked against it.

use std::ops::ControlFlow;

use sha2::{Digest, Sha256};

use crate::rows::BLOCK;
use crate::{Job, Repeating, Rules, Sample, Station};

/// The scenarios that share a cache line, and so are gathered together.
const TOGETHER: usize = 8;

impl Sample {
    /// The SHA-256, in hexadecimal, of the sublots, the times and the rules. `go_on` hears how many times are done.
    ///
    /// Each rule that is present adds a tagged section, so the paper's shop has none.
    #[doc(hidden)]
    pub fn hash(&self, go_on: &mut dyn FnMut(usize) -> ControlFlow<()>) -> ControlFlow<(), String> {
        hash_of_parts(self.scenarios(), std::iter::once(self.clone()), go_on)
    }
}

/// The hash of the sample of `scenarios` that `parts` make up, of which one at a time is held.
pub(crate) fn hash_of_parts(
    scenarios: usize,
    parts: impl Iterator<Item = Sample>,
    go_on: &mut dyn FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<(), String> {
    let mut rest = parts.peekable();
    let first = rest.peek().expect("a sample has a scenario");
    let (shop, mut hasher) = (first.shop().clone(), Sha256::new());
    let changeovers = first.changeovers().clone();
    let rows = (0..shop.jobs() as Job).filter(|_| first.is_split()).map(|job| first.rows_of(job).len() as f64);
    let rows: Vec<f64> = rows.collect();
    let counts = [shop.jobs(), shop.machines(), scenarios].map(|count| count as u32);
    counts.iter().chain(shop.sublots()).for_each(|count| hasher.update(count.to_le_bytes()));
    rest.try_for_each(|part| add_times(&part, &mut hasher, go_on))?;
    let mut section = |tag: &str, numbers: &[f64]| {
        if !numbers.is_empty() {
            hasher.update(format!("{tag} {}\n", numbers.len()));
            numbers.iter().for_each(|number| hasher.update((number + 0.0).to_le_bytes()));
        }
    };
    section("rows", &rows);
    rule_sections(shop.rules(), &mut section);
    changeovers.for_each_scenario(&shop, scenarios, |drawn| {
        section("drawn changeovers", drawn);
        go_on(drawn.len())
    })?;
    ControlFlow::Continue(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

fn add_times(sample: &Sample, hasher: &mut Sha256, go_on: &mut dyn FnMut(usize) -> ControlFlow<()>) -> ControlFlow<()> {
    let mut bytes = vec![[0; 8]; TOGETHER.min(sample.scenarios()) * sample.rows()];
    for first in (0..sample.scenarios()).step_by(TOGETHER) {
        let count = TOGETHER.min(sample.scenarios() - first);
        for row in 0..sample.rows() {
            for (lane, time) in sample.block(first / BLOCK, row)[first % BLOCK..][..count].iter().enumerate() {
                bytes[lane * sample.rows() + row] = time.to_le_bytes();
            }
        }
        hasher.update(bytes[..count * sample.rows()].as_flattened());
        go_on(count * sample.rows())?;
    }
    ControlFlow::Continue(())
}

/// Every field is named, so that a new rule does not compile until it is hashed. A rule at its default must add
/// nothing, which keeps the hashes of stored results as they are.
fn rule_sections(rules: &Rules, section: &mut impl FnMut(&str, &[f64])) {
    // Names change no price.
    let Rules { stations, families, family_names: _, setups, release, due, weights, barred, after, crew } = rules;
    for (machine, station) in stations.iter().enumerate() {
        let Station {
            capacity,
            buffer: _,
            changeovers,
            set_for,
            calendar,
            is_alternative,
            feeds,
            count,
            runs_on,
            needs_crew,
        } = station;
        let mut section = |tag: &str, numbers: &[f64]| section(&format!("{tag} {machine}"), numbers);
        let is_last = machine + 1 == stations.len();
        let places = station.places_behind().map_or(f64::INFINITY, f64::from);
        section("capacity", (*capacity != 1).then_some(f64::from(*capacity)).as_slice());
        section("buffer", (places != 0.0 && !is_last).then_some(places).as_slice());
        if let Some(matrix) = changeovers {
            section("changeovers", matrix.means());
            section("set for", set_for.map(f64::from).as_slice());
        }
        for (tag, is_set) in [("alternative", is_alternative), ("runs on", runs_on), ("needs crew", needs_crew)] {
            section(tag, is_set.then_some(1.0).as_slice());
        }
        section("count", (*count != 1).then_some(f64::from(*count)).as_slice());
        if let Some(fed) = feeds {
            section("feeds", &[fed.len()].iter().chain(fed).map(|&number| number as f64).collect::<Vec<_>>());
        }
        section("stops", calendar.stops().as_flattened());
        if let Some(Repeating { every, stops }) = calendar.repeating() {
            section("every", &[*every]);
            section("repeating", stops.as_flattened());
        }
    }
    section("families", &families.iter().map(|&family| family.into()).collect::<Vec<_>>());
    section("setups", setups);
    section("release", release);
    section("due", &due.iter().map(|due| due.unwrap_or(f64::INFINITY)).collect::<Vec<_>>());
    section("weights", weights);
    section("barred", &barred.iter().map(|&is_barred| is_barred.into()).collect::<Vec<_>>());
    for (job, others) in after.iter().enumerate() {
        section(&format!("after {job}"), &others.iter().map(|&other| other.into()).collect::<Vec<_>>());
    }
    section("crew", (*crew > 0).then_some(f64::from(*crew)).as_slice());
}
