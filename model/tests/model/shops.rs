//! Small random shops with a choice of machines under every mix of rules, and random plans for them.
//!
//! The kernel's and the search's tests use this file too, beside `lines.rs`.
#![allow(dead_code, reason = "each crate's tests use a part of it")]

use mombo_model::{
    Buffer, Changeovers, Instance, Job, Law, Lists, Routed, Routes, Rules, Sample, Sequencing, Shop, Station, Stream,
    stream,
};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::lines::{goal, list, maybe, station, time};

/// A shop whose plans have lists, with listed scenarios and a random goal. Its times add up exactly.
pub(crate) struct RandomShop {
    pub(crate) instance: Instance,
    /// By machine: every stop that can matter, by its beginning.
    pub(crate) stops: Vec<Vec<[f64; 2]>>,
}

impl RandomShop {
    /// It has up to four stages of up to three machines. One shop in four has uncertain changeovers.
    pub(crate) fn random(seed: u64, jobs: usize, scenarios: usize) -> Self {
        let rng = &mut stream(&[seed, 21]);
        let (shop, stops) = loop {
            let (rules, stops) = rules(rng, jobs, seed % 4 == 3);
            let sublots = list(rng, jobs, |rng| rng.random_range(1..=3));
            let shop = Shop::new(sublots, stops.len()).unwrap().with_rules(rules).unwrap();
            if shop.has_lists() {
                break (shop, stops);
            }
        };
        let is_split = list(rng, jobs, |rng| rng.random_bool(0.3));
        let rows: u32 =
            shop.sublots().iter().zip(&is_split).map(|(&count, &split)| if split { count } else { 1 }).sum();
        let times = list(rng, scenarios * rows as usize * shop.machines(), time);
        let listed = Instance::from_sample(format!("shop {seed}"), Sample::by_sublot(shop, &is_split, times).unwrap());
        Self { instance: listed.with_scenarios(scenarios).unwrap().with_goal(goal(rng)).unwrap(), stops }
    }

    /// A random order that respects the precedences, and a random route for each job.
    pub(crate) fn routed(&self, rng: &mut Stream) -> Routed {
        let (rules, jobs) = (self.instance.shop().rules(), self.instance.shop().jobs());
        let mut order: Vec<Job> = (0..jobs as Job).collect();
        let routes: Routes = order.iter().map(|&job| self.routes_of(job).choose(rng).unwrap().clone()).collect();
        order.shuffle(rng);
        Routed { order: rules.with_predecessors(order).unwrap(), routes }
    }

    /// Every route that a job can take.
    pub(crate) fn routes_of(&self, job: Job) -> Routes {
        routes_of(self.instance.shop().rules(), job)
    }

    /// Lists in which jobs overtake each other, and which may wait in a circle.
    pub(crate) fn any_lists(&self, rng: &mut Stream) -> Lists {
        let start = self.plan(rng).lists().unwrap().clone();
        (0..rng.random_range(1..=3)).fold(start, |lists, _| self.changed(&lists, rng))
    }

    /// A plan that the shop can run, with overtaking wherever the rules allow it.
    pub(crate) fn plan(&self, rng: &mut Stream) -> Sequencing {
        let Routed { order, routes } = self.routed(rng);
        let start = Lists::following(self.instance.shop().rules(), &order, &routes);
        let mut plan = self.instance.plan_of_lists(start).unwrap();
        for _ in 0..3 * order.len().min(10) {
            plan = self.instance.plan_of_lists(self.changed(plan.lists().unwrap(), rng)).unwrap_or(plan);
        }
        plan
    }

    /// The same shop, with some jobs that go first and some that are pinned to machines.
    pub(crate) fn pinned(&self, rng: &mut Stream) -> Instance {
        let Routed { order, routes } = self.routed(rng);
        let (first, rest) = order.split_at(rng.random_range(0..=order.len() / 3));
        let mut heads = Lists::following(self.instance.shop().rules(), rest, &routes).machines;
        heads.iter_mut().for_each(|head| head.truncate(rng.random_range(0..=2)));
        self.instance.clone().with_first(first.to_vec()).unwrap().with_pinned_lists(heads).unwrap()
    }

    /// Lets one entry of one list overtake the one before it, and brings the crew's list up to date.
    fn changed(&self, lists: &Lists, rng: &mut Stream) -> Lists {
        fn swap_neighbours<T>(list: &mut [T], rng: &mut Stream) {
            if list.len() > 1 {
                let place = rng.random_range(1..list.len());
                list.swap(place - 1, place);
            }
        }
        let mut lists = lists.clone();
        match lists.machines.get_mut(rng.random_range(0..=self.stops.len())) {
            Some(list) => swap_neighbours(list, rng),
            None => swap_neighbours(&mut lists.crew, rng),
        }
        // Each machine keeps its turns with the crew, and takes them for its changeovers as they now stand.
        let mut work: Vec<(Job, usize)> = lists.crew_work(self.instance.shop().rules()).collect();
        lists.crew.retain_mut(|turn| {
            work.iter().position(|next| next.1 == turn.1).map(|place| *turn = work.remove(place)).is_some()
        });
        for turn in work {
            let earliest = lists.crew.iter().rposition(|other| other.1 == turn.1).map_or(0, |place| place + 1);
            lists.crew.insert(rng.random_range(earliest..=lists.crew.len()), turn);
        }
        lists
    }
}

pub(crate) fn routes_of(rules: &Rules, job: Job) -> Routes {
    let mut routes = vec![Vec::new()];
    for stage in rules.stages() {
        let usable: Vec<usize> = stage.filter(|&machine| rules.may_use(job, machine)).collect();
        if usable.is_empty() {
            continue;
        }
        let longer = routes.iter().flat_map(|route| usable.iter().map(move |&next| [route, &[next][..]].concat()));
        routes = longer.filter(|route| route.windows(2).all(|pair| rules.feeds(pair[0], pair[1]))).collect();
    }
    routes.retain(|route| !route.is_empty());
    routes
}

fn rules(rng: &mut Stream, jobs: usize, is_uncertain: bool) -> (Rules, Vec<Vec<[f64; 2]>>) {
    let (families, crew) = (rng.random_range(1..=3), rng.random_range(0..=2));
    let (mut rules, mut stops) = (Rules { crew, ..Rules::default() }, Vec::new());
    for _ in 0..rng.random_range(1..=4) {
        for place in 0..rng.random_range(1..=3) {
            let (station, own_stops) = machine(rng, families, is_uncertain);
            let needs_crew = crew > 0 && rng.random_bool(0.7);
            rules.stations.push(Station { is_alternative: place > 0, needs_crew, ..station });
            stops.push(own_stops);
        }
    }
    let machines = stops.len();
    if rng.random_bool(0.4) {
        add_feeds(&mut rules, rng);
    }
    if rng.random_bool(0.7) {
        bar_some(&mut rules, jobs, rng);
    }
    if rng.random_bool(0.4) {
        let mut order: Vec<Job> = (0..jobs as Job).collect();
        order.shuffle(rng);
        rules.after = vec![Vec::new(); jobs];
        for (place, &job) in order.iter().enumerate() {
            let chance = 1.0 / (place + 2) as f64;
            rules.after[usize::from(job)] =
                order[..place].iter().copied().filter(|_| rng.random_bool(chance)).collect();
        }
    }
    let mut optional = |length, factor| {
        maybe(rng, |rng| list(rng, length, |rng| factor * maybe(rng, time).unwrap_or(0.0))).unwrap_or_default()
    };
    (rules.setups, rules.release) = (optional(jobs * machines, 1.0), optional(jobs, 4.0));
    rules.due = list(rng, jobs, |rng| rng.random_bool(0.8).then(|| f64::from(rng.random_range(-5..120))));
    rules.due[0].get_or_insert(20.0);
    rules.weights = maybe(rng, |rng| list(rng, jobs, |rng| f64::from(rng.random_range(1..5)))).unwrap_or_default();
    rules.families = list(rng, jobs, |rng| rng.random_range(0..families as u16));
    (rules, stops)
}

fn machine(rng: &mut Stream, families: usize, is_uncertain: bool) -> (Station, Vec<[f64; 2]>) {
    let (mut station, stops) = station(rng, families);
    station.runs_on = rng.random_bool(0.3);
    if rng.random_bool(0.3) {
        station.buffer = Some(Buffer::Unlimited);
    }
    if is_uncertain && station.changeovers.is_some() {
        // Such a changeover is 0 in some scenarios, and then holds up neither its machine nor the crew.
        let cell = |rng: &mut Stream| maybe(rng, |_| Law::Whole { low: 0, high: 4 }).unwrap_or(Law::Fixed(time(rng)));
        station.changeovers = Some(Changeovers::new(families, list(rng, families * families, cell)).unwrap());
    }
    if rng.random_bool(0.2) {
        station = Station { count: rng.random_range(2..=3), capacity: 1, buffer: None, changeovers: None, ..station };
    }
    (station, stops)
}

/// Each machine feeds at least one of the next stage, and perhaps some beyond it.
fn add_feeds(rules: &mut Rules, rng: &mut Stream) {
    let (stages, machines): (Vec<_>, _) = (rules.stages().collect(), rules.stations.len());
    for pair in stages.windows(2) {
        for machine in pair[0].clone() {
            let sure = rng.random_range(pair[1].clone());
            let fed = (pair[1].start..machines).filter(|&next| next == sure || rng.random_bool(0.4)).collect();
            rules.stations[machine].feeds = rng.random_bool(0.8).then_some(fed);
        }
    }
}

/// Bars machines at random, but leaves each job a route.
fn bar_some(rules: &mut Rules, jobs: usize, rng: &mut Stream) {
    let machines = rules.stations.len();
    rules.barred = vec![false; jobs * machines];
    for cell in 0..jobs * machines {
        rules.barred[cell] = rng.random_bool(0.35);
        if routes_of(rules, (cell / machines) as Job).is_empty() {
            rules.barred[cell] = false;
        }
    }
}
