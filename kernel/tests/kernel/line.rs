//! What is special to the line engine: tails, shifts, rounding, the edge of its lanes, and previews.

use mombo_kernel::{EngineKind, Kernel};
use mombo_model::{
    Calendar, Changeovers, Family, Instance, Job, Law, Order, Outcomes, Recipe, Repeating, Rules, Suite, Values, stream,
};
use rand::seq::SliceRandom;

use crate::accuracy::assert_accurate_along_a_descent;
use crate::general::{assert_kernels_agree, pricer};
use crate::lines::{RandomLine, are_close};

fn suite(name: &str, jobs: usize, machines: usize, scenarios: usize) -> Instance {
    name.parse::<Suite>().unwrap().instance(jobs, machines, scenarios, 1).unwrap()
}

fn changed(instance: &Instance, change: impl Fn(&mut Rules)) -> Instance {
    let mut rules = instance.shop().rules().clone();
    change(&mut rules);
    instance.clone().with_rules(rules).unwrap()
}

/// With `law` in place of each changeover's time.
fn with_changeovers(instance: &Instance, law: impl Fn(f64) -> Law) -> Instance {
    changed(instance, |rules| {
        for matrix in rules.stations.iter_mut().filter_map(|station| station.changeovers.as_mut()) {
            let families = matrix.families();
            let time = |cell: usize| matrix.mean((cell / families) as Family, (cell % families) as Family);
            *matrix = Changeovers::new(families, (0..families * families).map(time).map(&law)).unwrap();
        }
    })
}

/// By the model's walk on the original times.
fn exact(instance: &Instance, order: &[Job]) -> Values {
    let mut outcomes = [Outcomes::new(instance.goal())];
    let _ =
        instance.searched().walk(&[Order::new(order.to_vec(), order.len()).unwrap().into()], &mut outcomes, &mut ());
    outcomes[0].values()
}

/// Prices the first job of the rows in every slot, and compares each with the original times.
#[track_caller]
fn assert_every_slot_is_exact(instance: &Instance) {
    let (mut pricer, rows, mut prices) = (pricer(instance, Kernel::detect()), instance.row_order(), Vec::new());
    pricer.settle(&rows[1..]);
    pricer.slots(0, &(0..rows.len()).collect::<Vec<_>>(), &mut prices);
    for (slot, price) in prices.into_iter().enumerate() {
        let order = [&rows[1..=slot], &[0], &rows[slot + 1..]].concat();
        let found = price.scaled(pricer.packed().unit());
        assert!(are_close(found.into(), exact(instance, &order).into()), "{} in slot {slot}", instance.name());
    }
}

#[test]
fn tails_hold_under_every_mix_of_rules_but_single_stops() {
    for seed in 0..150 {
        let goal = ["steady", "p90:makespan,mean:changeover", "cvar50:makespan"][seed as usize % 3];
        let line =
            RandomLine::random(seed, 4 + seed as usize % 6, 3).instance.with_goal(goal.parse().unwrap()).unwrap();
        let line = changed(&line, |rules| rules.stations.iter_mut().for_each(|all| all.calendar = Calendar::default()));
        assert_every_slot_is_exact(&line);
        assert_kernels_agree(&line, seed);
    }
}

#[test]
fn shifts_of_the_whole_line_are_priced_on_the_clock() {
    let shifts = Repeating { every: 40.0, stops: vec![[0.0, 3.0], [25.0, 38.5]] };
    let shifts = Calendar::new(vec![[10.0, 14.0], [60.0, 130.0]], Some(shifts)).unwrap();
    for seed in 0..150 {
        let line = RandomLine::random(seed, 2 + seed as usize % 8, 5).instance;
        let line = changed(&line, |rules| rules.stations.iter_mut().for_each(|all| all.calendar = shifts.clone()));
        assert_eq!(pricer(&line, Kernel::detect()).packed().lane_bits(), 16);
        assert_every_slot_is_exact(&line);
        assert_kernels_agree(&line, seed);
    }
}

#[test]
fn uncertain_changeovers_are_exact_on_whole_ticks_also_where_some_scenarios_need_none() {
    let mut uncertain = 0;
    for seed in 0..120 {
        let line = RandomLine::random(seed, 4 + seed as usize % 6, [2, 33, 70][seed as usize % 3]).instance;
        let goal = ["steady", "p90:makespan,mean:changeover", "on-time", "std:changeover"][seed as usize % 4];
        let law = |time: f64| if time > 2.0 { Law::Measured([0.0, 0.25, time].into()) } else { Law::Fixed(time) };
        let mut line = with_changeovers(&line.with_goal(goal.parse().unwrap()).unwrap(), law);
        if seed % 8 < 4 {
            // Without stops there are tails.
            line = changed(&line, |rules| rules.stations.iter_mut().for_each(|all| all.calendar = Calendar::default()));
        }
        if line.shop().uncertain_changeover_count() > 0 {
            uncertain += 1;
            assert_eq!(pricer(&line, Kernel::detect()).packed().engine(), EngineKind::Line);
            assert_every_slot_is_exact(&line);
            assert_kernels_agree(&line, seed);
        }
    }
    assert!(uncertain > 40, "{uncertain}");
}

#[test]
fn uncertain_changeovers_on_rounded_ticks_keep_the_promise() {
    let law = |likely: f64| Law::Triangular { low: 0.7 * likely, likely, high: 1.6 * likely };
    let usual = with_changeovers(&suite("changeover", 30, 5, 100), law);
    let fixed_times = usual.recipe().unwrap().laws().iter().map(|law| Law::Fixed(law.mean().ceil())).collect();
    let fixed_times = Instance::from_recipe("fixed times", Recipe::new(usual.shop().clone(), fixed_times).unwrap());
    // So many changeovers are drawn when they are met, and the sample has no table of them.
    let own_families = changed(&suite("due", 50, 2, 40), |rules| {
        let matrix = Changeovers::new(50, (0..2500).map(|cell| law(f64::from(20 + cell % 37)))).unwrap();
        rules.stations.iter_mut().for_each(|station| station.changeovers = Some(matrix.clone()));
        rules.families.clear();
    });
    for (instance, bits) in [
        (usual.clone(), 16),
        (usual.with_goal("mean:changeover,std:changeover".parse().unwrap()).unwrap(), 32),
        (with_changeovers(&suite("factory", 30, 5, 100), law), 16),
        (fixed_times.with_scenarios(100).unwrap(), 16),
        (own_families, 16),
    ] {
        assert_eq!(pricer(&instance, Kernel::detect()).packed().lane_bits(), bits, "{}", instance.name());
        assert_accurate_along_a_descent(&instance, 100);
        assert_kernels_agree(&instance, 1);
    }
}

#[test]
fn makespans_near_the_end_of_a_shift_keep_the_promise_and_those_far_from_it_are_priced_once() {
    let line = suite("changeover", 50, 10, 300);
    let (order, makespans) = (line.row_order(), line.searched().makespans(&line.row_order()));
    let longest = makespans.iter().copied().fold(0.0, f64::max).floor();
    let with_a_night_from = |from: f64| {
        let night = Calendar::new(vec![[from, from + 960.0]], None).unwrap();
        changed(&line, |rules| rules.stations.iter_mut().for_each(|all| all.calendar = night.clone()))
    };
    let effort = |instance: &Instance| {
        let mut pricer = pricer(instance, Kernel::detect());
        pricer.price(&order);
        pricer.effort()
    };
    assert_eq!(effort(&with_a_night_from(480.0)), effort(&line));
    for earlier in [0.0, 300.0, 700.0] {
        assert_accurate_along_a_descent(&with_a_night_from(longest - earlier), 100);
    }
}

#[test]
fn rounded_ticks_keep_the_values_within_a_thousandth_in_narrow_and_wide_lanes() {
    let mut bits = Vec::new();
    for (name, jobs) in [("changeover", 110), ("due", 110), ("factory", 110), ("factory", 700)] {
        let instance = suite(name, jobs, 4, 70);
        let (mut pricer, order) = (pricer(&instance, Kernel::detect()), instance.row_order());
        let (found, expected) = (pricer.price(&order), exact(&instance, &order));
        assert!((found.first / expected.first - 1.0).abs() < 1e-3, "{name}: {found:?} for {expected:?}");
        assert!((found.second / expected.second - 1.0).abs() < 1e-2, "{name}: {found:?} for {expected:?}");
        bits.push(pricer.packed().lane_bits());
    }
    assert_eq!(bits, [16, 16, 16, 32]);
    assert_kernels_agree(&suite("factory", 700, 4, 3), 1);
}

#[test]
fn an_order_that_is_too_long_for_the_lanes_is_still_priced_truly() {
    // Only one pair of jobs has a changeover, and it is far longer than any usual order.
    let cells = (0..144).map(|cell| Law::Fixed(if cell == 1 { 1e6 } else { 0.0 }));
    let matrix = Changeovers::new(12, cells).unwrap();
    let instance = changed(&suite("changeover", 12, 3, 70), |rules| {
        rules.families.clear();
        rules.stations.iter_mut().for_each(|station| station.changeovers = Some(matrix.clone()));
    });
    // Beside so long a time, the model rounds a deviation to fewer digits than are compared here.
    let instance = instance.with_goal("mean:makespan,p90:makespan".parse().unwrap()).unwrap();
    assert_eq!(pricer(&instance, Kernel::detect()).packed().lane_bits(), 16);
    assert!(exact(&instance, &instance.row_order()).first > 1e6);
    assert_every_slot_is_exact(&instance);
    assert_kernels_agree(&instance, 1);
}

#[test]
fn a_preview_tells_what_a_far_move_changes() {
    for name in ["changeover", "due", "factory"] {
        let instance = suite(name, 60, 5, 64);
        let (mut pricer, mut base) = (pricer(&instance, Kernel::detect()), instance.row_order().to_vec());
        base.shuffle(&mut stream(&[1]));
        pricer.settle(&base);
        let (before, mut errors, mut changes) = (pricer.price(&base), 0.0, 0.0);
        assert_eq!(pricer.preview(&base), before);
        for from in 0..25 {
            let mut order = base.clone();
            order[from..from + 30].rotate_left(1);
            let after = pricer.price(&order).first;
            errors += (pricer.preview(&order).first - after).abs();
            changes += (after - before.first).abs();
        }
        assert!(0.0 < errors && errors < 0.3 * changes, "{name}: {errors} of {changes}");
    }
}
