//! The suites of general lines, with changeovers, due dates and breakdowns.

use rand::RngExt;
use rand::seq::index;

use crate::suite::plant_law;
use crate::{
    Breakdowns, Buffer, Calendar, Changeovers, Draw, Error, Family, Job, Law, Order, Recipe, Repeating, Rules, Sample,
    Shop, Station, Stream, Suite, Variation,
};

impl Suite {
    /// The times and the rules of a general line.
    pub(crate) fn general_recipe(self, shop: Shop, rng: &mut Stream) -> Result<Recipe, Error> {
        let (jobs, machines) = (shop.jobs(), shop.machines());
        let mut nominal: Vec<u32> = (0..shop.operations()).map(|_| rng.random_range(1..=31)).collect();
        let (mut rules, mut variation) = (changeover_rules(jobs, machines, rng)?, Variation::default());
        if self == Self::Factory {
            let oven = rng.random_range(0..machines);
            rules.stations[oven].capacity = 3;
            nominal.iter_mut().skip(oven).step_by(machines).for_each(|time| *time *= 3);
            let pause = Repeating { every: 480.0, stops: vec![[240.0, 300.0]] };
            rules.stations[rng.random_range(0..machines)].calendar = Calendar::new(Vec::new(), Some(pause))?;
            let breakdowns = Breakdowns { mtbf: 600.0, repair: Law::Exponential { mean: 30.0 } };
            let fragile = index::sample(rng, machines, machines.min(2)).into_iter();
            variation.breakdowns = fragile.map(|machine| (machine, breakdowns.clone())).collect();
            variation.draw = Draw::Sublot;
        }
        if self != Self::Changeover {
            self.add_dates(&mut rules, &shop, &nominal, rng)?;
        }
        let laws = nominal.iter().map(|&time| plant_law(time.into(), rng.random_ratio(1, 5))).collect();
        Recipe::new(shop.with_rules(rules)?, laws)?.rounded(1)?.with_variation(variation)
    }

    /// Dates are shares of the time that the jobs take family by family.
    fn add_dates(self, rules: &mut Rules, shop: &Shop, nominal: &[u32], rng: &mut Stream) -> Result<(), Error> {
        let mut by_family: Vec<Job> = (0..shop.jobs() as Job).collect();
        by_family.sort_by_key(|&job| rules.family_of(job));
        let times = Sample::new(shop.clone().with_rules(rules.clone())?, nominal.iter().map(|&t| t.into()).collect())?;
        let span = times.makespans(&Order::new(by_family, shop.jobs())?)[0];
        for _ in 0..shop.jobs() {
            let due = (rng.random_range(0.3..1.2) * span).round();
            let is_held = self == Self::Factory && rng.random_ratio(3, 10);
            rules.due.push(Some(due));
            rules.weights.push(weight(rng));
            rules.release.push(if is_held { (rng.random_range(0.0..0.5) * due).round() } else { 0.0 });
        }
        Ok(())
    }
}

fn changeover_rules(jobs: usize, machines: usize, rng: &mut Stream) -> Result<Rules, Error> {
    let kinds = family_count(jobs);
    let mut stations: Vec<_> =
        (0..machines).map(|_| Station { buffer: Some(small_buffer(rng)), ..Station::default() }).collect();
    for machine in index::sample(rng, machines, machines.div_ceil(2)) {
        stations[machine].changeovers = Some(changeover_matrix(kinds, rng)?);
    }
    let families = (0..jobs).map(|_| rng.random_range(0..kinds as Family)).collect();
    Ok(Rules { stations, families, ..Rules::default() })
}

pub(crate) fn family_count(jobs: usize) -> usize {
    ((jobs as f64).sqrt().round() as usize).max(3)
}

pub(crate) fn small_buffer(rng: &mut Stream) -> Buffer {
    Buffer::Places([0, 0, 1, 2, 4][rng.random_range(0..5usize)])
}

pub(crate) fn weight(rng: &mut Stream) -> f64 {
    [1.0, 1.0, 1.0, 2.0, 5.0][rng.random_range(0..5usize)]
}

pub(crate) fn changeover_matrix(kinds: usize, rng: &mut Stream) -> Result<Changeovers, Error> {
    let time = |cell: usize| if cell / kinds == cell % kinds { 0 } else { rng.random_range(20..=120u32) };
    Changeovers::new(kinds, (0..kinds * kinds).map(time).map(|time| Law::Fixed(time.into())))
}
