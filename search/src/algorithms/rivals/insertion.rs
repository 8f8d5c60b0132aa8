//! A job's best slot, found as the literature finds it in each kind of shop.

use mombo_kernel::{
    ActivityList, Assignment, CANDIDATES, Direction, FixedLayout, FixedShop, LineLanes, OrderLanes, OrderMove,
};
use mombo_model::{Job, Values};

use crate::algorithms::starts::{by_falling_work, neh};
use crate::context::SearchContext;
use crate::moves::inserted;
use crate::pareto::least;

/// About the nanoseconds for one job in one stage: in a line's lanes, in a hybrid shop's, and in a plain walk.
const LINE_EFFORT: usize = 3;
const LANES_EFFORT: usize = 12;
const PLAIN_EFFORT: usize = 40;

/// An order for each of several parallel lines, or else one order.
#[derive(Clone)]
pub(crate) struct Schedule {
    pub(super) orders: Vec<Vec<Job>>,
    /// Its first criterion after the last insertion, in the instance's unit.
    pub(super) cost: f64,
    /// The evaluations that a slot counts for. A start counts for none, here as on any other shop.
    evaluations_per_slot: usize,
}

impl Schedule {
    pub(super) fn remove(&mut self, job: Job) {
        self.orders.iter_mut().for_each(|order| order.retain(|&other| other != job));
    }
}

pub(crate) enum Inserter {
    /// Any shop and goal: the engine prices every slot. Where there is a choice of machines, it decodes each order.
    Priced { prices: Vec<Values> },
    /// The makespan of lines with fixed times: every slot of every line (Naderi and Ruiz 2010), from heads and tails
    /// (Taillard 1990). A single line with stores is one of these too.
    Lines { shop: FixedShop, lines: Vec<Line> },
    /// The makespan of a hybrid shop with fixed times: every slot at the first stage, and first come, first served
    /// behind it. The lanes serve only stages of like machines.
    Hybrid { shop: FixedShop, lanes: Option<OrderLanes> },
}

impl Inserter {
    /// Prices a first order too, so that there is an answer however soon the budget ends.
    pub(crate) async fn new(context: &mut SearchContext) -> Self {
        let makespan = context.price(by_falling_work(context)).await.values.first * context.problem.packed.unit();
        let Some(shop) = context.problem.fixed_shop_or_line() else { return Self::Priced { prices: Vec::new() } };
        match shop.layout() {
            FixedLayout::Lines(lines) => {
                let lines = lines.iter().map(|machines| Line::new(&shop, machines, makespan)).collect();
                Self::Lines { shop, lines }
            }
            FixedLayout::Hybrid => {
                let lanes = has_like_machines(&shop).then(|| OrderLanes::new(&shop, Direction::Forwards));
                Self::Hybrid { shop, lanes }
            }
        }
    }

    /// The mean time of a job in a stage.
    pub(super) fn mean_time(&self, context: &SearchContext) -> f64 {
        match self {
            Self::Lines { shop, .. } | Self::Hybrid { shop, .. } => shop.usual_time(),
            Self::Priced { .. } => {
                let (shop, profile) = (context.problem.shop(), context.problem.profile());
                let total: f64 = (0..shop.jobs() as Job).map(|job| profile.work(job)).sum();
                total / (shop.jobs() * shop.rules().stages().count()) as f64
            }
        }
    }

    /// Nawaz, Enscore and Ham's order: each job goes into its best slot, from the one with most work on.
    pub(crate) async fn neh(&mut self, context: &mut SearchContext) -> Schedule {
        let orders = match self {
            Self::Priced { .. } => {
                let bird = neh(context).await;
                let cost = bird.values.first * context.problem.packed.unit();
                return Schedule { orders: vec![bird.order.to_vec()], cost, evaluations_per_slot: 1 };
            }
            Self::Lines { lines, .. } => lines.len(),
            Self::Hybrid { .. } => 1,
        };
        let mut schedule = Schedule { orders: vec![Vec::new(); orders], cost: 0.0, evaluations_per_slot: 0 };
        for job in by_falling_work(context) {
            self.insert(context, &mut schedule, job).await;
        }
        Schedule { evaluations_per_slot: 1, ..schedule }
    }

    /// Puts `job` into the first of its best slots. The archive sees a whole schedule.
    pub(super) async fn insert(&mut self, context: &mut SearchContext, schedule: &mut Schedule, job: Job) {
        let (orders, counted) = (&mut schedule.orders, schedule.evaluations_per_slot);
        let slots: usize = orders.iter().map(|order| order.len() + 1).sum();
        let is_whole = slots - orders.len() + 1 == context.jobs();
        let unit = context.problem.packed.unit();
        let record = context.archive().members()[0].values.first * unit;
        match self {
            Self::Priced { prices } => {
                context.all_slots(&orders[0], job, prices).await;
                let slot = (0..slots).min_by(|&a, &b| prices[a].total_cmp(&prices[b])).expect("there is a slot");
                orders[0].insert(slot, job);
                schedule.cost = prices[slot].first * unit;
            }
            Self::Lines { shop, lines } => {
                schedule.cost = insert_in_lines(shop, lines, orders, job);
                if is_whole && schedule.cost < record {
                    price(context, shop, &assignment(shop, lines, orders)).await;
                }
                context.count_partial(counted * slots, LINE_EFFORT * slots * shop.stages().len()).await;
            }
            Self::Hybrid { shop, lanes } => {
                let makespans = hybrid_makespans(context, shop, lanes.as_mut(), &orders[0], job, counted).await;
                let slot = least(0..slots, |&slot| makespans[slot]).expect("there is a slot");
                orders[0].insert(slot, job);
                schedule.cost = makespans[slot];
                if is_whole && schedule.cost < record {
                    price(context, shop, &shop.first_come_first_served(&orders[0], Direction::Forwards)).await;
                }
            }
        }
    }
}

/// A line, with the heads and tails of the order that it saw last.
pub(crate) struct Line {
    machines: Vec<usize>,
    lanes: LineLanes,
    order: Vec<Job>,
    /// In ticks, which are the same on every line.
    makespan: u16,
}

impl Line {
    fn new(shop: &FixedShop, machines: &[usize], usual_makespan: f64) -> Self {
        let mut lanes = LineLanes::new(shop, machines, usual_makespan);
        Self { machines: machines.to_vec(), makespan: lanes.makespan(&[]), lanes, order: Vec::new() }
    }

    fn settle(&mut self, order: &[Job]) {
        if self.order != order {
            order.clone_into(&mut self.order);
            self.makespan = self.lanes.makespan(order);
        }
    }

    /// The line's least makespan with `job`, and the slot that gives it. Every lane has the same job.
    fn best_slot(&mut self, job: Job) -> (u16, usize) {
        self.lanes.bring(&[job], [0; CANDIDATES]);
        let best = self.lanes.best_slots(0, 0, false);
        (best.makespans[0], best.slots[0].into())
    }
}

/// Puts `job` on the line that then ends soonest, and gives the makespan of all lines.
fn insert_in_lines(shop: &FixedShop, lines: &mut [Line], orders: &mut [Vec<Job>], job: Job) -> f64 {
    lines.iter_mut().zip(&*orders).for_each(|(line, order)| line.settle(order));
    let is_open = |line: &Line| line.machines.iter().all(|&machine| shop.times(machine)[usize::from(job)].is_finite());
    let open = lines.iter_mut().enumerate().filter(|(_, line)| is_open(line));
    let offers = open.map(|(number, line)| (number, line.best_slot(job)));
    let (chosen, (makespan, slot)) = offers.min_by_key(|&(_, (makespan, _))| makespan).expect("every job has a route");
    orders[chosen].insert(slot, job);
    let longest = lines.iter().map(|line| line.makespan).fold(makespan, u16::max);
    f64::from(longest) / lines[0].lanes.ticks_per_unit()
}

fn assignment(shop: &FixedShop, lines: &[Line], orders: &[Vec<Job>]) -> Assignment {
    let mut plan = vec![Vec::new(); shop.machines().len()];
    for (line, order) in lines.iter().zip(orders) {
        line.machines.iter().for_each(|&machine| plan[machine].clone_from(order));
    }
    plan
}

/// Whether every job takes some time in each stage, and the same on all of its machines.
fn has_like_machines(shop: &FixedShop) -> bool {
    shop.stages().iter().all(|stage| {
        let times = shop.times(stage.start);
        times.iter().all(|time| time.is_normal()) && stage.clone().all(|member| shop.times(member) == times)
    })
}

/// The makespan with `job` in each slot of `rest`.
async fn hybrid_makespans(
    context: &mut SearchContext,
    shop: &FixedShop,
    lanes: Option<&mut OrderLanes>,
    rest: &[Job],
    job: Job,
    evaluations_per_slot: usize,
) -> Vec<f64> {
    let (last, mut makespans) = (rest.len(), Vec::new());
    let visits = (last + 1) * shop.stages().len();
    let Some(lanes) = lanes else {
        for slot in 0..=last {
            let plan = shop.first_come_first_served(&inserted(rest, slot, job), Direction::Forwards);
            makespans.push(shop.makespan(&plan));
            context.count_partial(evaluations_per_slot, PLAIN_EFFORT * visits).await;
        }
        return makespans;
    };
    let order = inserted(rest, last, job);
    for first in (0..=last).step_by(CANDIDATES) {
        lanes.run(&order, &std::array::from_fn(|lane| OrderMove::Shift(last, last.min(first + lane))));
        let tried = CANDIDATES.min(last + 1 - first);
        makespans.extend((0..tried).map(|lane| lanes.ends(lane).0));
        context.count_partial(evaluations_per_slot * tried, LANES_EFFORT * visits).await;
    }
    makespans
}

/// Hands a plan to the archive.
async fn price(context: &mut SearchContext, shop: &FixedShop, plan: &Assignment) {
    let Some(stages) = context.problem.packed.stages() else {
        context.price_in_place(&plan[0]).await;
        return;
    };
    let list = ActivityList::of(&shop.lists(plan), stages.operations());
    context.price_plan(&list.expect("jobs overtake only behind stores")).await;
}
