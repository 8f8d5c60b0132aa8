//! What is special to the line engine: tails, shifts, rounding, the edge of its lanes, and previews.

use mombo_kernel::Kernel;
use mombo_model::{
    Calendar, Changeovers, Instance, Job, Law, Order, Outcomes, Repeating, Rules, Suite, Values, stream,
};
use rand::seq::SliceRandom;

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
