//! The fingerprint of what is searched. It is a format: stored results are checked against it.

use std::ops::ControlFlow;

use sha2::{Digest, Sha256};

use crate::rows::BLOCK;
use crate::{Job, Rules, Sample};

/// The scenarios that share a cache line, and so are gathered together.
const TOGETHER: usize = 8;

impl Sample {
    /// The SHA-256, in hexadecimal, of the sublots, the times and the rules. `go_on` hears how many times are done.
    ///
    /// Each rule that is present adds a tagged section, so the paper's shop has none.
    #[doc(hidden)]
    pub fn hash(&self, go_on: &mut dyn FnMut(usize) -> ControlFlow<()>) -> ControlFlow<(), String> {
        let (shop, mut hasher) = (self.shop(), Sha256::new());
        let counts = [shop.jobs(), shop.machines(), self.scenarios()].map(|count| count as u32);
        counts.iter().chain(shop.sublots()).for_each(|count| hasher.update(count.to_le_bytes()));
        let mut bytes = vec![[0; 8]; TOGETHER.min(self.scenarios()) * self.rows()];
        for first in (0..self.scenarios()).step_by(TOGETHER) {
            let count = TOGETHER.min(self.scenarios() - first);
            for row in 0..self.rows() {
                for (lane, time) in self.block(first / BLOCK, row)[first % BLOCK..][..count].iter().enumerate() {
                    bytes[lane * self.rows() + row] = time.to_le_bytes();
                }
            }
            hasher.update(bytes[..count * self.rows()].as_flattened());
            go_on(count * self.rows())?;
        }
        let mut section = |tag: &str, numbers: &[f64]| {
            if !numbers.is_empty() {
                hasher.update(format!("{tag} {}\n", numbers.len()));
                numbers.iter().for_each(|number| hasher.update((number + 0.0).to_le_bytes()));
            }
        };
        let rows = (0..shop.jobs() as Job).filter(|_| self.is_split()).map(|job| self.rows_of(job).len() as f64);
        section("rows", &rows.collect::<Vec<_>>());
        rule_sections(shop.rules(), &mut section);
        for scenario in 0..if shop.uncertain_changeovers().next().is_some() { self.scenarios() } else { 0 } {
            let drawn = match self.scenarios() {
                1 => self.job_times::<1>(0, 0).changeovers.as_flattened().to_vec(),
                _ => self
                    .job_times::<BLOCK>(scenario / BLOCK, 0)
                    .changeovers
                    .iter()
                    .map(|row| row[scenario % BLOCK])
                    .collect(),
            };
            section("drawn changeovers", &drawn);
        }
        ControlFlow::Continue(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

fn rule_sections(rules: &Rules, section: &mut impl FnMut(&str, &[f64])) {
    for (machine, station) in rules.stations.iter().enumerate() {
        let mut section = |tag: &str, numbers: &[f64]| section(&format!("{tag} {machine}"), numbers);
        let is_last = machine + 1 == rules.stations.len();
        let places = station.places_behind().map_or(f64::INFINITY, f64::from);
        section("capacity", (station.capacity != 1).then_some(station.capacity.into()).as_slice());
        section("buffer", (places != 0.0 && !is_last).then_some(places).as_slice());
        if let Some(matrix) = &station.changeovers {
            section("changeovers", matrix.means());
            section("set for", station.set_for.map(f64::from).as_slice());
        }
        section("stops", station.calendar.stops().as_flattened());
        if let Some(repeating) = station.calendar.repeating() {
            section("every", &[repeating.every]);
            section("repeating", repeating.stops.as_flattened());
        }
    }
    section("families", &rules.families.iter().map(|&family| family.into()).collect::<Vec<_>>());
    section("setups", &rules.setups);
    section("release", &rules.release);
    section("due", &rules.due.iter().map(|due| due.unwrap_or(f64::INFINITY)).collect::<Vec<_>>());
    section("weights", &rules.weights);
}
