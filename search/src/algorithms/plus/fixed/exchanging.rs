//! Independent lines: a job goes to its best other slot, or two lines exchange a job and give each its best slot.
//!
//! The makespan is that of the longest line, and says nothing of the others. So the cost counts every line that ends
//! within a **reach** of the longest, by the square of how far it is in. A line that gets shorter then makes room for
//! a later exchange, and is rewarded at once.

use mombo_kernel::{Assignment, CANDIDATES, FixedShop, Insertions, LineLanes};
use mombo_model::{Job, Stream};
use rand::RngExt;

use super::phase::{Phase, Step};
use crate::annealing::{Heat, allowed_rise};

/// The share of the steps that are exchanges.
const EXCHANGES: f64 = 0.3;
/// An exchange pairs the lanes of its two lines in up to so many ways.
const TURNS: usize = 3;
/// The longest reach, in usual times: so much for each job of a line, up to a limit.
const REACH_PER_JOB: f64 = 0.3;
const MOST_REACH: f64 = 4.0;
/// The share of that reach, as it shrinks in a cooling.
const EXPLORING: Heat = Heat { hot: 1.0, cold: 0.4 };
const BALANCING: Heat = Heat { hot: 0.4, cold: 0.05 };
/// About the nanoseconds for a scan of all slots, and for each job and machine in it.
const SCAN_EFFORT: usize = 60;
const VISIT_EFFORT: usize = 1;

type Positions = [u16; CANDIDATES];

pub(super) struct Exchanging<'a> {
    machines: &'a [Vec<usize>],
    lanes: Vec<LineLanes>,
    orders: Vec<Vec<Job>>,
    /// These and all other lengths are in ticks.
    makespans: Vec<u16>,
    best: Vec<Vec<Job>>,
    least_makespan: u16,
    temperature: f64,
    longest_reach: f64,
    reaches: Heat,
    reach: f64,
}

impl<'a> Exchanging<'a> {
    /// Starts from an order for each of the lines of `machines`. Together they have this `makespan`.
    pub(super) fn new(shop: &FixedShop, machines: &'a [Vec<usize>], orders: Vec<Vec<Job>>, makespan: f64) -> Self {
        let lanes: Vec<_> = machines.iter().map(|line| LineLanes::new(shop, line, makespan)).collect();
        let jobs_per_line = shop.shop().jobs() as f64 / machines.len() as f64;
        let longest_reach = (REACH_PER_JOB * jobs_per_line).min(MOST_REACH) * shop.usual_time();
        Self {
            machines,
            longest_reach: longest_reach * lanes[0].ticks_per_unit(),
            lanes,
            best: orders.clone(),
            makespans: Vec::new(),
            orders,
            least_makespan: Insertions::NOWHERE,
            temperature: 0.0,
            reaches: EXPLORING,
            reach: 0.0,
        }
    }

    /// Gets ready for a cooling that is free to end worse than the last, with a reach that is so many times `nearer`.
    pub(super) fn explore(&mut self, nearer: f64) {
        self.reaches = Heat { hot: EXPLORING.hot / nearer, cold: EXPLORING.cold / nearer };
        self.return_to_best();
        self.least_makespan = Insertions::NOWHERE;
    }

    /// Gets ready for a cooling from the best plan, at whose end little but the longest line counts.
    pub(super) fn balance(&mut self) {
        self.reaches = BALANCING;
        self.return_to_best();
    }

    fn return_to_best(&mut self) {
        self.orders.clone_from(&self.best);
        self.makespans = self.lanes.iter_mut().zip(&self.orders).map(|(lanes, order)| lanes.makespan(order)).collect();
    }

    fn makespan(&self) -> u16 {
        self.makespans.iter().copied().max().unwrap_or(0)
    }

    /// What a line of each makespan costs. At the longest line's, one tick more costs 1.
    fn costs(&self) -> impl Fn(u16) -> f64 + use<> {
        let (free_until, factor) = (f64::from(self.makespan()) - self.reach, 0.5 / self.reach);
        move |makespan| {
            let excess = (f64::from(makespan) - free_until).max(0.0);
            if makespan == Insertions::NOWHERE { f64::INFINITY } else { factor * excess * excess }
        }
    }

    /// Moves one job of a line to its best other slot, if that passes Metropolis's test.
    fn reinsert(&mut self, line: usize, rng: &mut Stream) {
        let (cost, now) = (self.costs(), self.makespans[line]);
        let (order, lanes) = (&mut self.orders[line], &mut self.lanes[line]);
        let positions = draw_positions(order.len(), rng);
        lanes.take_out(order, positions);
        lanes.bring(order, positions);
        let Insertions { makespans, slots } = lanes.best_slots(0, rng.random_range(0..order.len()), true);
        let limit = cost(now) + allowed_rise(self.temperature, rng);
        // On a long line most jobs have another slot that is just as good. Those moves would crowd out the rest.
        let changing = makespans.iter().position(|&makespan| makespan != now && cost(makespan) <= limit);
        if let Some(lane) = changing.or_else(|| makespans.iter().position(|&makespan| makespan == now)) {
            let job = order.remove(positions[lane].into());
            order.insert(slots[lane].into(), job);
            self.makespans[line] = makespans[lane];
        }
    }

    /// Makes the best of some exchanges between two lines, if that passes Metropolis's test. Gives the turns taken.
    fn exchange(&mut self, lines: [usize; 2], rng: &mut Stream) -> usize {
        let (cost, lengths) = (self.costs(), lines.map(|line| self.orders[line].len()));
        let positions = lengths.map(|length| draw_positions(length + 1, rng));
        for (side, other) in [(0, 1), (1, 0)] {
            self.lanes[lines[side]].take_out(&self.orders[lines[side]], positions[side]);
            self.lanes[lines[side]].bring(&self.orders[lines[other]], positions[other]);
        }
        let now = cost(self.makespans[lines[0]]) + cost(self.makespans[lines[1]]);
        for turn in 0..TURNS {
            // Lane `l` of the first line gets the job that lane `l + turn` of the second has lost, and gives it its
            // own.
            let found = [(0, turn), (1, CANDIDATES - turn)].map(|(side, turn)| {
                self.lanes[lines[side]].best_slots(turn, rng.random_range(0..=lengths[side]), false)
            });
            let (mut chosen, mut limit) = (None, now + allowed_rise(self.temperature, rng));
            for lanes in (0..CANDIDATES).map(|lane| [lane, (lane + turn) % CANDIDATES]) {
                let then = cost(found[0].makespans[lanes[0]]) + cost(found[1].makespans[lanes[1]]);
                if then < limit && (0..2).any(|side| usize::from(positions[side][lanes[side]]) < lengths[side]) {
                    (chosen, limit) = (Some(lanes), then);
                }
            }
            let Some(lanes) = chosen else { continue };
            let taken = [0, 1].map(|side| {
                let position = usize::from(positions[side][lanes[side]]);
                (position < lengths[side]).then(|| self.orders[lines[side]].remove(position))
            });
            for (side, other) in [(0, 1), (1, 0)] {
                if let Some(job) = taken[other] {
                    self.orders[lines[side]].insert(found[side].slots[lanes[side]].into(), job);
                }
                self.makespans[lines[side]] = found[side].makespans[lanes[side]];
            }
            return turn + 1;
        }
        TURNS
    }
}

impl Phase for Exchanging<'_> {
    fn adjust(&mut self, temperature: f64, progress: f64) {
        self.temperature = temperature * self.lanes[0].ticks_per_unit();
        self.reach = (self.longest_reach * self.reaches.at(progress)).max(1.0);
    }

    fn step(&mut self, rng: &mut Stream) -> Step {
        let lines = self.orders.len();
        let line = rng.random_range(0..lines);
        let mut jobs = self.orders[line].len();
        let tries = if jobs < 2 || rng.random_bool(EXCHANGES) {
            let other = (line + rng.random_range(1..lines)) % lines;
            jobs += self.orders[other].len();
            self.exchange([line, other], rng)
        } else {
            self.reinsert(line, rng);
            1
        };
        let has_improved = self.makespan() < self.least_makespan;
        if has_improved {
            self.least_makespan = self.makespan();
            self.best.clone_from(&self.orders);
        }
        let effort = (1 + tries) * (SCAN_EFFORT + VISIT_EFFORT * jobs * self.machines[line].len());
        Step { evaluations: tries * CANDIDATES, effort, has_improved }
    }

    fn best(&self) -> Assignment {
        let mut plan = vec![Vec::new(); self.machines.iter().map(Vec::len).sum()];
        for (machines, order) in self.machines.iter().zip(&self.best) {
            machines.iter().for_each(|&machine| plan[machine].clone_from(order));
        }
        plan
    }
}

/// A position below `end` for each lane. Sixteen random bits are enough for one.
fn draw_positions(end: usize, rng: &mut Stream) -> Positions {
    let mut positions = Positions::default();
    rng.fill(&mut positions[..]);
    positions.map(|bits| ((u32::from(bits) * end as u32) >> u16::BITS) as u16)
}
