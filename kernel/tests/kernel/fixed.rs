//! The lanes for fixed times, against the model's own walk.

use mombo_kernel::{
    CANDIDATES, Direction, FixedLayout, FixedShop, Insertions, Kernel, LineLanes, OrderLanes, OrderMove,
};
use mombo_model::{Buffer, Instance, Job, Lists, Order, Rules, Sample, Shop, Station, Stream, Suite, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::fixed_shops::{fixed_instance, pool, random_hybrid, random_lines, random_pools};

fn fixed(instance: &Instance, kernel: Kernel) -> Option<FixedShop> {
    FixedShop::new(&instance.searched(), instance.pinned(), instance.goal(), kernel)
}

fn shuffled(jobs: usize, rng: &mut Stream) -> Vec<Job> {
    let mut order: Vec<Job> = (0..jobs as Job).collect();
    order.shuffle(rng);
    order
}

fn makespan(instance: &Instance, lists: Lists) -> f64 {
    instance.searched().values(instance.goal(), &[instance.plan_of_lists(lists).unwrap()])[0].first
}

/// That of some jobs on a single line that is made of these machines, or nothing if one of the jobs cannot use it.
fn line_makespan(instance: &Instance, machines: &[usize], order: &[Job]) -> Option<f64> {
    let (shop, times): (_, Vec<f64>) = (instance.shop(), instance.searched().operation_times(0).collect());
    let mut own = Vec::new();
    for &job in order {
        for &machine in machines {
            shop.rules()
                .may_use(job, machine)
                .then(|| own.push(times[usize::from(job) * shop.machines() + machine]))?;
        }
    }
    if order.is_empty() {
        return Some(0.0);
    }
    let station = |&machine: &usize| Station { buffer: shop.rules().stations[machine].buffer, ..Station::default() };
    let rules = Rules { stations: machines.iter().map(station).collect(), ..Rules::default() };
    let line = Shop::new(vec![1; order.len()], machines.len()).unwrap().with_rules(rules).unwrap();
    let rows = Order::new((0..order.len() as Job).collect(), order.len()).unwrap();
    Some(Sample::new(line, own).unwrap().makespans(&rows)[0])
}

#[test]
fn each_lane_of_a_line_finds_the_best_slot_for_its_job() {
    for seed in 0..60 {
        let (rng, stages) = (&mut stream(&[seed]), 2 + seed as usize % 4);
        let instance = random_lines(rng, 12, 2, stages, [0.0, 0.5, 1.0][seed as usize % 3]);
        let kernel = Kernel::available()[seed as usize % Kernel::available().len()];
        let (shop, machines): (_, Vec<usize>) =
            (fixed(&instance, kernel).unwrap(), (0..stages).map(|s| 2 * s).collect());
        let (mut order, mut others) = (shuffled(12, rng), shuffled(12, rng));
        order.retain(|&job| line_makespan(&instance, &machines, &[job]).is_some());
        order.truncate(seed as usize % 8);
        others.retain(|job| !order.contains(job));

        let mut lanes = LineLanes::new(&shop, &machines, 1000.0);
        let [gaps, brought] =
            [&order, &others].map(|jobs| [(); CANDIDATES].map(|()| rng.random_range(0..=jobs.len() as u16)));
        lanes.take_out(&order, gaps);
        lanes.bring(&others, brought);
        let turn = rng.random_range(0..=CANDIDATES);
        let found = lanes.best_slots(turn, rng.random_range(0..=order.len()), false);
        for (lane, gap) in gaps.into_iter().enumerate() {
            let rest: Vec<Job> = order.iter().copied().filter(|job| order.get(usize::from(gap)) != Some(job)).collect();
            let job = others.get(usize::from(brought[(lane + turn) % CANDIDATES])).copied();
            let in_slot = |slot: usize| {
                let makespan =
                    line_makespan(&instance, &machines, &[&rest[..slot], job.as_slice(), &rest[slot..]].concat());
                makespan.map_or(Insertions::NOWHERE, |makespan| (makespan * lanes.ticks_per_unit()) as u16)
            };
            assert_eq!(Some(found.makespans[lane]), (0..=rest.len()).map(in_slot).min(), "seed {seed}");
            assert_eq!(found.makespans[lane], in_slot(found.slots[lane].into()), "seed {seed}");
        }
    }
}

#[test]
fn each_lane_of_a_hybrid_shop_serves_its_order_first_come_first_served() {
    for seed in 0..60 {
        let (rng, jobs, has_releases) = (&mut stream(&[seed]), 2 + seed as usize % 23, seed % 3 == 0);
        let instance = random_pools(rng, jobs, 1 + seed as usize % 5, has_releases);
        let kernel = Kernel::available()[seed as usize % Kernel::available().len()];
        let direction = if seed % 3 == 1 { Direction::Mirrored } else { Direction::Forwards };
        let (shop, order) = (fixed(&instance, kernel).unwrap(), shuffled(jobs, rng));
        let moves = [(); CANDIDATES].map(|()| {
            let [from, to] = [(); 2].map(|()| rng.random_range(0..jobs));
            if rng.random() { OrderMove::Swap(from, to) } else { OrderMove::Shift(from, to) }
        });
        let mut lanes = OrderLanes::new(&shop, direction);
        lanes.run(&order, &moves);
        for (lane, change) in moves.into_iter().enumerate() {
            let mut changed = order.clone();
            change.apply(&mut changed);
            let plan = shop.first_come_first_served(&changed, direction);
            assert_eq!(lanes.ends(lane).0, shop.makespan(&plan), "seed {seed}");
            // Where jobs do not reach a pool in the order of its list, sorting that by their starts may gain a little.
            let priced = makespan(&instance, shop.lists(&plan));
            let may_gain = has_releases || direction == Direction::Mirrored;
            assert!(priced == lanes.ends(lane).0 || (may_gain && priced < lanes.ends(lane).0), "seed {seed}");
        }
    }
}

#[test]
fn the_lists_of_any_plan_are_valid_and_take_no_longer() {
    for seed in 0..100 {
        let rng = &mut stream(&[seed]);
        let instance = random_hybrid(rng, 15, 1 + seed as usize % 5);
        let shop = fixed(&instance, Kernel::detect()).unwrap();
        let mut plan = shop.first_come_first_served(&shuffled(15, rng), Direction::Mirrored);
        plan.iter_mut().for_each(|list| list.shuffle(rng));
        assert!(makespan(&instance, shop.lists(&plan)) <= shop.makespan(&plan), "seed {seed}");
    }
}

#[test]
fn only_the_shops_and_goals_that_the_lanes_know_have_the_path() {
    let layout = |instance: Instance| fixed(&instance, Kernel::detect()).map(|shop| shop.layout().clone());
    let two_stages = |feeds: [Option<usize>; 2], buffer| {
        let first = feeds.map(|fed| Station { feeds: fed.map(|fed| vec![fed]), buffer, ..Station::default() });
        let mut stations = [first, [Station::default(), Station::default()]].concat();
        (stations[1].is_alternative, stations[3].is_alternative) = (true, true);
        fixed_instance(stations, &[1.0; 8], Rules::default())
    };
    let crossed = FixedLayout::Lines(vec![vec![0, 3], vec![1, 2]]);
    assert_eq!(layout(two_stages([Some(3), Some(2)], None)), Some(crossed));
    assert_eq!(layout(two_stages([Some(3), Some(2)], Some(Buffer::Places(1)))), None);
    assert_eq!(layout(two_stages([Some(2), Some(2)], None)), None);
    assert_eq!(layout(two_stages([Some(2), None], Some(Buffer::Unlimited))), None);
    assert_eq!(layout(two_stages([None, None], None)), None);
    assert_eq!(layout(two_stages([None, None], Some(Buffer::Unlimited))), Some(FixedLayout::Hybrid));

    let one_pool = |times: &[f64], rules| fixed_instance(vec![pool(2)], times, rules);
    let with_goal = |goal: &str| one_pool(&[1.0, 2.0], Rules::default()).with_goal(goal.parse().unwrap()).unwrap();
    assert_eq!(layout(with_goal("steady")), Some(FixedLayout::Hybrid));
    assert_eq!(layout(with_goal("mean:makespan,mean:flowtime")), None);
    assert_eq!(layout(one_pool(&[1.0, 2.0], Rules { setups: vec![1.0, 0.0], ..Rules::default() })), None);
    assert_eq!(layout(one_pool(&[0.0, 0.0], Rules::default())), None);
    assert_eq!(layout(Suite::Stages.instance(12, 3, 4, 1).unwrap()), None);
}
