//! A line's changeovers and setups in ticks: one number where they are fixed, and a row of lanes where they are drawn.

use mombo_model::rows::{Rows, plus};
use mombo_model::{BLOCK, Job, Rules, Sample};

use super::rounding::Rounding;
use super::tick::{LANES, Lanes, Tick, add, floats};
use crate::changes::Changes;

pub(super) struct ChangeoverTicks<T> {
    /// All setups, and the changeovers that are the same in every scenario.
    fixed: Changes<u32>,
    /// By machine and cell of its matrix: the row of an uncertain changeover in a block. Empty if it has none.
    places: Vec<Vec<Option<u32>>>,
    /// By block and uncertain changeover. Spare lanes hold a scenario again.
    drawn: Rows<T, LANES>,
    in_a_block: usize,
}

impl<T: Tick> ChangeoverTicks<T> {
    /// `rules` are in ticks already.
    pub(super) fn new(rules: &Rules, sample: &Sample, rounding: Rounding) -> Self {
        let (mut places, mut in_a_block) = (vec![Vec::new(); rules.stations.len()], 0);
        for (station, places) in rules.stations.iter().zip(&mut places) {
            let Some(matrix) = &station.changeovers else { continue };
            for &(cell, _) in matrix.uncertain() {
                places.resize(matrix.families().pow(2), None);
                places[cell] = Some(in_a_block as u32);
                in_a_block += 1;
            }
        }
        let mut drawn: Rows<T, LANES> = Rows::new(sample.scenarios().div_ceil(LANES) * in_a_block);
        for first in (0..sample.scenarios()).step_by(BLOCK) {
            let (rows, used) = (&mut drawn[first / LANES * in_a_block..], BLOCK.min(sample.scenarios() - first));
            for (place, (lanes, times)) in rows.iter_mut().zip(sample.uncertain_changeovers(first / BLOCK)).enumerate()
            {
                for (scenario, &time) in (first..).zip(&times[..used]) {
                    lanes[scenario % LANES] = T::clamped(rounding.changeover(time, scenario, place) as u32);
                }
                let again = lanes[0];
                lanes[first % LANES + used..].fill(again);
            }
        }
        let fixed = Changes::fixed(rules, sample.shop().jobs()).map(|ticks| ticks as u32);
        Self { fixed, places, drawn, in_a_block }
    }

    /// Shows `visit` each machine that needs time before `job`, and that time in each scenario of a block.
    #[inline(always)]
    pub(super) fn for_each(
        &self,
        rules: &Rules,
        block: usize,
        (before, job): (Option<Job>, Job),
        mut visit: impl FnMut(usize, &Lanes<T>),
    ) {
        for (&machine, fixed) in self.fixed.machines.iter().zip(self.fixed.between(before, job)) {
            let mut needed = [T::clamped(fixed); LANES];
            match self.drawn(rules, block, machine, (before, job)) {
                Some(drawn) => needed = add(needed, drawn),
                None if fixed == 0 => continue,
                None => {}
            }
            visit(machine, &needed);
        }
    }

    /// All changeover and setup time of `order`, in each scenario of a block.
    #[inline(always)]
    pub(super) fn total(&self, rules: &Rules, block: usize, order: &[Job]) -> Lanes<f64> {
        let (mut all_fixed, mut sums, mut before) = (0.0, [0.0; LANES], None);
        for &job in order {
            for (&machine, fixed) in self.fixed.machines.iter().zip(self.fixed.between(before, job)) {
                all_fixed += f64::from(fixed);
                if let Some(drawn) = self.drawn(rules, block, machine, (before, job)) {
                    sums = plus(sums, &floats(drawn));
                }
            }
            before = Some(job);
        }
        plus(sums, &[all_fixed; LANES])
    }

    /// The changeover of `machine` before `job`, if it is uncertain.
    #[inline(always)]
    fn drawn(
        &self,
        rules: &Rules,
        block: usize,
        machine: usize,
        (before, job): (Option<Job>, Job),
    ) -> Option<&Lanes<T>> {
        if self.in_a_block == 0 {
            return None;
        }
        let station = &rules.stations[machine];
        let from = before.map(|before| rules.family_of(before)).or(station.set_for)?;
        let cell = usize::from(from) * station.changeovers.as_ref()?.families() + usize::from(rules.family_of(job));
        let place = (*self.places[machine].get(cell)?)?;
        Some(&self.drawn[block * self.in_a_block + place as usize])
    }
}
