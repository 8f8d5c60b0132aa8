//! Moves of single operations, one stage at a time, in a hybrid shop.
//!
//! While one stage changes, each job's head from the stages before it and its tail through those behind it stay as they
//! are. So a move is judged exactly by the few jobs that it touches, and no move can make a plan wait in a circle. The
//! cost is the [soft length](super::paths) of all paths through the stage.

use mombo_kernel::{Assignment, FixedShop};
use mombo_model::{Job, Stream};
use rand::RngExt;

use super::paths::{Chain, Length, Part, START, Setting, SoftMax, TOO_LONG};
use super::phase::{Phase, Step, heat_unit};
use crate::annealing::Heat;

/// The width of the soft maximum as it shrinks in a cooling, in the unit of the heat.
const WIDTH: Heat = Heat { hot: 0.1, cold: 0.008 };
/// A step goes down so many pairs of lists for each machine of its stage.
const PAIRS: usize = 2;
/// How many jobs each of two machines hands to the other. With none, they exchange all the rest of their lists.
const HANDOVERS: [(usize, usize); 8] = [(0, 0), (0, 0), (1, 0), (1, 1), (1, 1), (1, 1), (2, 1), (1, 2)];
/// About the nanoseconds for each job of a step.
const JOB_EFFORT: usize = 120;
/// So many moves count as one evaluation.
const MOVES_PER_EVALUATION: usize = 16;

pub(super) struct Refining<'a> {
    shop: &'a FixedShop,
    ticks_per_unit: f64,
    widths: Heat,
    soft: SoftMax,
    /// The rises that Metropolis's test allows, each as likely as the next.
    rises: [Length; 256],
    /// By member, with the first member that has the same times.
    chains: Vec<Chain>,
    times: Vec<Vec<Length>>,
    kinds: Vec<usize>,
    /// The stage whose turn it is, the jobs' heads there, and their tails in every stage.
    stage: usize,
    heads: Vec<Length>,
    tails: Vec<Vec<Length>>,
    releases: Vec<Length>,
    /// The plan after the last pass through all stages, and the best of those.
    latest: Assignment,
    best: Assignment,
    least_makespan: f64,
}

impl<'a> Refining<'a> {
    pub(super) fn new(shop: &'a FixedShop, plan: Assignment) -> Self {
        let makespan = shop.makespan(&plan);
        let ticks_per_unit = f64::from(START) / makespan;
        let in_ticks = |times: &[f64]| -> Vec<Length> {
            times.iter().map(|time| (time * ticks_per_unit).round().min(TOO_LONG.into()) as Length).collect()
        };
        let mut kinds = Vec::new();
        for stage in shop.stages() {
            let first_like = |member| (stage.start..member).find(|&other| shop.times(other) == shop.times(member));
            kinds.extend(stage.clone().map(|member| first_like(member).unwrap_or(member)));
        }
        let unit = heat_unit(shop) * ticks_per_unit;
        Self {
            shop,
            ticks_per_unit,
            widths: Heat { hot: WIDTH.hot * unit, cold: WIDTH.cold * unit },
            soft: SoftMax::new(1.0),
            rises: [0; _],
            chains: plan.iter().cloned().map(Chain::new).collect(),
            times: (0..plan.len()).map(|member| in_ticks(shop.times(member))).collect(),
            kinds,
            stage: 0,
            heads: Vec::new(),
            tails: vec![vec![0; shop.shop().jobs()]; shop.stages().len()],
            releases: in_ticks(&shop.releases()),
            latest: plan.clone(),
            best: plan,
            least_makespan: makespan,
        }
    }

    /// Works out the tails for a pass through all stages. Those behind a stage do not change before its turn.
    fn begin_pass(&mut self) {
        self.heads.clone_from(&self.releases);
        for (stage, members) in self.shop.stages().iter().enumerate().skip(1).rev() {
            let (earlier, later) = self.tails.split_at_mut(stage);
            let tails = &mut earlier[stage - 1];
            tails.copy_from_slice(&later[0]);
            for member in members.clone() {
                let mut rest = Part::EMPTY.open;
                for job in self.chains[member].jobs.iter().rev().map(|&job| usize::from(job)) {
                    rest = self.soft.of(rest, tails[job]) + self.times[member][job];
                    tails[job] = rest;
                }
            }
        }
    }

    /// Tells whether the pass has ended in a new best plan.
    fn end_pass(&mut self) -> bool {
        self.latest.iter_mut().zip(&self.chains).for_each(|(list, chain)| list.clone_from(&chain.jobs));
        let makespan = self.shop.makespan(&self.latest);
        let has_improved = makespan < self.least_makespan;
        if has_improved {
            self.least_makespan = makespan;
            self.best.clone_from(&self.latest);
        }
        has_improved
    }

    fn improve_stage(&mut self, rng: &mut Stream) {
        let members = self.shop.stages()[self.stage].clone();
        let (soft, heads, tails) = (&self.soft, &self.heads[..], &self.tails[self.stage][..]);
        let setting = |member: usize| Setting { soft, heads, times: &self.times[member], tails };
        members.clone().for_each(|member| self.chains[member].update(setting(member), 0, 0));
        for _ in 0..PAIRS * members.len() {
            let [one, other] = [(); 2].map(|()| rng.random_range(members.clone()));
            let length = |member: usize| self.chains[member].length();
            let rest = soft.of_all(members.clone().filter(|&member| member != one && member != other).map(length));
            let cost = soft.of_all(members.clone().map(length));
            let mut test = Test { soft, rises: &self.rises, rest, cost };
            match self.chains.get_disjoint_mut([one, other]) {
                Ok(chains) => {
                    let are_alike = self.kinds[one] == self.kinds[other];
                    trade(chains, [setting(one), setting(other)], are_alike, &mut test, rng);
                }
                Err(_) => reorder(&mut self.chains[one], setting(one), &mut test, rng),
            }
        }
        for chain in &self.chains[members] {
            for (position, &job) in chain.jobs.iter().enumerate() {
                self.heads[usize::from(job)] = chain.front(position + 1).open;
            }
        }
    }
}

impl Phase for Refining<'_> {
    fn adjust(&mut self, temperature: f64, progress: f64) {
        self.soft = SoftMax::new(self.widths.at(progress).max(1.0));
        let (count, temperature) = (self.rises.len() as f64, temperature * self.ticks_per_unit);
        for (place, rise) in self.rises.iter_mut().enumerate() {
            *rise = (-temperature * libm::log((place as f64 + 0.5) / count)) as Length;
        }
    }

    fn step(&mut self, rng: &mut Stream) -> Step {
        if self.stage == 0 {
            self.begin_pass();
        }
        self.improve_stage(rng);
        self.stage = (self.stage + 1) % self.shop.stages().len();
        let (jobs, has_improved) = (self.heads.len(), self.stage == 0 && self.end_pass());
        Step { evaluations: (PAIRS * jobs).div_ceil(MOVES_PER_EVALUATION), effort: JOB_EFFORT * jobs, has_improved }
    }

    fn best(&self) -> Assignment {
        self.best.clone()
    }
}

/// Metropolis's test for moves on one or two lists of a stage.
struct Test<'a> {
    soft: &'a SoftMax,
    rises: &'a [Length; 256],
    /// The paths through the stage's other lists, and through all.
    rest: Length,
    cost: Length,
}

impl Test<'_> {
    /// The greatest cost that passes, for a random `draw`.
    #[inline(always)]
    fn limit(&self, draw: u8) -> Length {
        (self.cost + self.rises[usize::from(draw)]).min(TOO_LONG - 1)
    }

    /// Whether the lists may have this `length`. If so, the move must be made.
    #[inline(always)]
    fn accepts(&mut self, length: Length, limit: Length) -> bool {
        let cost = self.soft.of(self.rest, length);
        if cost <= limit {
            self.cost = cost;
        }
        cost <= limit
    }
}

/// Goes down a list, and at each position tries to move a job by one or two places.
fn reorder(chain: &mut Chain, setting: Setting, test: &mut Test, rng: &mut Stream) {
    for position in 0..chain.jobs.len() {
        let [draw, choice] = rng.random::<u16>().to_le_bytes();
        let changed: &[Job] = match (choice % 4, &chain.jobs[position..]) {
            (0, &[a, b, c, ..]) => &[b, c, a],
            (1, &[a, b, c, ..]) => &[c, a, b],
            (_, &[a, b, ..]) => &[b, a],
            _ => return,
        };
        let end = position + changed.len();
        let length = test.soft.join(setting.extend(chain.front(position), changed), chain.back(end));
        if test.accepts(length, test.limit(draw)) {
            chain.jobs[position..end].copy_from_slice(changed);
            chain.update(setting, position, chain.jobs.len() - end);
        }
    }
}

/// Goes down one list, and at each position tries a trade with what the other machine does at about that time.
fn trade([one, other]: [&mut Chain; 2], settings: [Setting; 2], are_alike: bool, test: &mut Test, rng: &mut Stream) {
    let (soft, mut level) = (test.soft, 0);
    for own in 0.. {
        if own >= one.jobs.len() {
            return;
        }
        level = level.min(other.jobs.len());
        while level < other.jobs.len() && other.front(level + 1).open <= one.front(own).open {
            level += 1;
        }
        let [draw, choice, is_later, _] = rng.random::<u32>().to_le_bytes();
        let (others, limit) = ((level + usize::from(is_later % 2)).min(other.jobs.len()), test.limit(draw));
        let (given, taken) = match HANDOVERS[usize::from(choice) % HANDOVERS.len()] {
            (0, 0) if are_alike => {
                let first = soft.join(one.front(own), other.back(others));
                if test.accepts(soft.of(first, soft.join(other.front(others), one.back(own))), limit) {
                    one.cross(other, settings[0], own, others);
                }
                continue;
            }
            (0, 0) => (own..own + 1, others..others),
            (given, taken) => (own..own + given, others..others + taken),
        };
        let (Some(going), Some(coming)) = (one.jobs.get(given.clone()), other.jobs.get(taken.clone())) else {
            continue;
        };
        let first = soft.join(settings[0].extend(one.front(own), coming), one.back(given.end));
        if first > limit {
            continue;
        }
        let second = soft.join(settings[1].extend(other.front(others), going), other.back(taken.end));
        if test.accepts(soft.of(first, second), limit) {
            let kept = [one.jobs.len() - given.end, other.jobs.len() - taken.end];
            let going = [going[0], going[going.len() - 1]].into_iter().take(given.len());
            one.jobs.splice(given, other.jobs.splice(taken, going));
            one.update(settings[0], own, kept[0]);
            other.update(settings[1], others, kept[1]);
        }
    }
}
