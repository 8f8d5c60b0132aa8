//! A beam search on the mean times: profile fitting that keeps many partial orders, and learns what each job is worth.
//!
//! Greedy fitting uses up the easy jobs and ends with the awkward ones. So each job earns a credit for being placed,
//! which rises while the job keeps coming late.

use mombo_kernel::{Fitting, GROUP};
use mombo_model::Job;
use rand::RngExt;

use crate::evaluator::Evaluator;

/// Each pass is this much wider than the last. The first few all have width 1.
const GROWTH: f64 = 1.3;
const FIRST_WIDTH: f64 = 0.2;
/// The change in a credit after a pass, as a share of the usual spread of waste: at first, its decay, and at least.
const LEARNING: (f64, f64, f64) = (0.25, 0.92, 0.01);

/// What the beam may use.
pub(super) struct Allowance {
    /// Its share of the budget.
    pub(super) share: f64,
    pub(super) bytes: usize,
}

/// Makes ever wider passes until the next one would overrun the allowance. Each result is priced.
pub(super) async fn widen(evaluator: &mut Evaluator, Allowance { share, bytes }: Allowance) {
    let mut beam = Beam::new(evaluator);
    let (jobs, machines) = (evaluator.jobs(), evaluator.problem.shop().machines());
    let widest = (bytes / (9 * jobs + 4 * machines + 100)).max(1);
    let mut places = beam.pass(evaluator, 1).await;
    let (mut credits, spread) = beam.first_credits(evaluator, &places).await;
    let (mut width, mut rate, mut last_pass) = (FIRST_WIDTH, LEARNING.0, 0.0);
    while evaluator.spent() + GROWTH * last_pass < share && beam.was_pruned {
        let start = evaluator.spent();
        beam.credits.as_flattened_mut().iter_mut().zip(&credits).for_each(|(whole, &credit)| *whole = credit as i32);
        width = (width * GROWTH).min(widest as f64);
        places = beam.pass(evaluator, (width as usize).max(1)).await;
        for (position, &place) in places.iter().enumerate() {
            credits[place] += rate * spread * (position as f64 / jobs as f64 - 0.5);
        }
        rate = (rate * LEARNING.1).max(LEARNING.2);
        last_pass = evaluator.spent() - start;
    }
}

/// A partial order with one more job. Jobs go by their place in the [`Fitting`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    cost: i32,
    parent: u32,
    place: u16,
}

/// The partial orders of one length.
#[derive(Default)]
struct Level {
    /// The waste so far, less the credits, counted from the cheapest.
    costs: Vec<i32>,
    profiles: Vec<i16>,
    /// Flags for the jobs that are not yet placed.
    open: Vec<u32>,
    /// A hash of the set of jobs that are.
    sets: Vec<u64>,
}

struct Beam {
    fitting: Fitting,
    credits: Vec<[i32; GROUP]>,
    /// Random words for each place: one for being placed, and one for being last.
    keys: Vec<[u64; 2]>,
    all_open: Vec<u32>,
    /// For each length, each partial order's parent and last job.
    trail: Vec<Vec<(u32, u16)>>,
    children: Vec<Child>,
    found: Vec<(usize, i32)>,
    seen: Vec<u64>,
    /// Whether the last pass was too narrow for all that it met.
    was_pruned: bool,
}

impl Beam {
    fn new(evaluator: &mut Evaluator) -> Self {
        let jobs = evaluator.jobs();
        let all_open: Vec<u32> =
            (0..jobs).step_by(GROUP).map(|first| u32::MAX >> (first + GROUP).saturating_sub(jobs)).collect();
        Self {
            fitting: evaluator.problem.fitting(),
            credits: vec![[0; GROUP]; all_open.len()],
            keys: (0..jobs).map(|_| evaluator.rng.random()).collect(),
            all_open,
            trail: vec![Vec::new(); jobs],
            children: Vec::new(),
            found: Vec::new(),
            seen: Vec::new(),
            was_pruned: false,
        }
    }

    /// Builds orders from the front, keeping the `width` cheapest of each length. Prices the best, and gives its places.
    async fn pass(&mut self, evaluator: &mut Evaluator, width: usize) -> Vec<usize> {
        let mut level = Level {
            costs: vec![0],
            profiles: self.fitting.start().to_vec(),
            open: self.all_open.clone(),
            sets: vec![0],
        };
        let mut next = Level::default();
        self.was_pruned = false;
        for placed in 0..evaluator.jobs() {
            // Some children will turn out to be twins.
            self.find_children(evaluator, &level, placed, width + width / 2).await;
            self.raise_children(evaluator, &level, placed, width, &mut next).await;
            std::mem::swap(&mut level, &mut next);
        }
        // With the idle time at the end, the cost differs from machines × makespan by a constant.
        let run_out =
            |profile: &[i16]| profile.iter().map(|&leave| i32::from(profile[profile.len() - 1] - leave)).sum::<i32>();
        let totals = level
            .costs
            .iter()
            .zip(level.profiles.chunks(self.fitting.start().len()))
            .map(|(cost, profile)| cost + run_out(profile));
        let mut node = totals.zip(0..).min().map_or(0, |(_, node)| node);
        let mut places = vec![0; evaluator.jobs()];
        for (place, trail) in places.iter_mut().zip(&self.trail).rev() {
            (node, *place) = (trail[node as usize].0, trail[node as usize].1.into());
        }
        evaluator.price(places.iter().map(|&place| self.fitting.jobs()[place]).collect::<Vec<Job>>()).await;
        places
    }

    /// The `most` cheapest children of `level`, cheapest first.
    async fn find_children(&mut self, evaluator: &mut Evaluator, level: &Level, placed: usize, most: usize) {
        let (machines, groups, mut bound) = (self.fitting.start().len(), self.all_open.len(), i32::MAX);
        self.children.clear();
        let nodes = level.costs.iter().zip(level.profiles.chunks_exact(machines).zip(level.open.chunks_exact(groups)));
        for (parent, (&cost, (profile, open))) in (0..).zip(nodes) {
            self.found.clear();
            self.fitting.promising(profile, open, &self.credits, bound - cost, &mut self.found);
            self.children.extend(self.found.iter().map(|&(place, more)| Child {
                cost: cost + more,
                parent,
                place: place as u16,
            }));
            if self.children.len() >= 2 * most {
                bound = self.children.select_nth_unstable(most).1.cost;
                self.children.truncate(most);
                self.was_pruned = true;
            }
            evaluator.count_partial(evaluator.jobs() - placed, 4 * groups * machines + 50).await;
        }
        if self.children.len() > most {
            self.children.select_nth_unstable(most);
            self.children.truncate(most);
            self.was_pruned = true;
        }
        self.children.sort_unstable();
    }

    /// Makes the next level. Of children with the same jobs and the same last job, only the cheapest is kept.
    async fn raise_children(
        &mut self,
        evaluator: &mut Evaluator,
        level: &Level,
        placed: usize,
        width: usize,
        next: &mut Level,
    ) {
        let (machines, groups, trail) = (self.fitting.start().len(), self.all_open.len(), &mut self.trail[placed]);
        let Level { costs, profiles, open, sets } = next;
        costs.clear();
        profiles.clear();
        open.clear();
        sets.clear();
        trail.clear();
        self.seen.clear();
        self.seen.resize((4 * self.children.len()).next_power_of_two(), 0);
        for child in &self.children {
            let (parent, place) = (child.parent as usize, usize::from(child.place));
            let set = level.sets[parent] ^ self.keys[place][0];
            let (twins, cell) = (set ^ self.keys[place][1], self.seen.len() - 1);
            if std::mem::replace(&mut self.seen[twins as usize & cell], twins) == twins && placed + 1 < evaluator.jobs()
            {
                continue;
            }
            if costs.len() == width {
                self.was_pruned = true;
                break;
            }
            let node = costs.len();
            costs.push(child.cost - self.children[0].cost);
            sets.push(set);
            profiles.extend_from_slice(&level.profiles[parent * machines..][..machines]);
            self.fitting.append(&mut profiles[node * machines..], place);
            open.extend_from_slice(&level.open[parent * groups..][..groups]);
            open[node * groups + place / GROUP] &= !(1 << (place % GROUP));
            trail.push((child.parent, child.place));
            evaluator.add_effort(4 * machines + 50).await;
        }
    }

    /// Tries every job at points along one order. A job's first credit is its waste where it fits well, and the
    /// spread is how much more jobs usually waste than that.
    async fn first_credits(&mut self, evaluator: &mut Evaluator, places: &[usize]) -> (Vec<f64>, f64) {
        let (jobs, mut profile) = (places.len(), self.fitting.start().to_vec());
        let mut wastes = vec![Vec::new(); jobs];
        for stretch in places.chunks(jobs.div_ceil(64)) {
            stretch.iter().for_each(|&place| self.fitting.append(&mut profile, place));
            self.found.clear();
            self.fitting.promising(&profile, &self.all_open, &self.credits, i32::MAX, &mut self.found);
            self.found.iter().for_each(|&(place, waste)| wastes[place].push(waste));
            evaluator.count_partial(jobs, jobs * (profile.len() / 8 + 20)).await;
        }
        wastes.iter_mut().for_each(|wastes| wastes.sort_unstable());
        let mean = |wastes: &[i32]| f64::from(wastes.iter().sum::<i32>()) / wastes.len() as f64;
        let credits = wastes.iter().map(|wastes| mean(&wastes[..wastes.len().div_ceil(8)])).collect();
        let spreads: Vec<i32> = wastes.iter().map(|wastes| wastes[wastes.len() / 2] - wastes[0]).collect();
        (credits, mean(&spreads))
    }
}
