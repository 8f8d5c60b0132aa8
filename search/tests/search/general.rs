//! The algorithms on general lines and other goals.

use mombo_kernel::Kernel;
use mombo_model::{Instance, Order, Rules, Suite, Values};
use mombo_search::{Algorithm, DispatchRule};

use crate::lines::{RandomLine, are_close};
use crate::{every_order, problem, run, undominated};

fn suite(name: &str, jobs: usize, scenarios: usize) -> Instance {
    name.parse::<Suite>().unwrap().instance(jobs, 5, scenarios, 1).unwrap()
}

#[test]
fn mombo_plus_finds_the_brute_force_front_of_seven_jobs_on_any_line() {
    for seed in 0..6 {
        let line = RandomLine::random(seed, 7, 3);
        let tidy = |order: &Order| Values::from(line.values(order).map(|value| (value * 1e7).round() / 1e7));
        let front = run(&line.instance, &Algorithm::default(), Kernel::detect(), 6000).front;
        let found: Vec<_> = front.iter().map(|member| tidy(member.order.sequence())).collect();
        assert_eq!(found, undominated(every_order(7).iter().map(tidy).collect()), "seed {seed}");
    }
}

#[test]
fn every_algorithm_runs_on_every_line_and_goal_and_prices_truly() {
    for seed in 0..12 {
        let line = RandomLine::random(seed, 2 + seed as usize, [1, 3, 35][seed as usize % 3]);
        let instance = line.instance.clone().with_first(if seed % 4 == 3 { vec![1] } else { vec![] }).unwrap();
        for algorithm in Algorithm::all() {
            let front = run(&instance, &algorithm, Kernel::detect(), 300).front;
            assert!(!front.is_empty() && (front.len() == 1 || instance.goal().second().is_some()));
            for member in &front {
                assert!(instance.pinned().allows(member.order.sequence()));
                assert!(
                    are_close(member.values.into(), line.values(member.order.sequence())),
                    "{algorithm} at seed {seed}"
                );
            }
        }
    }
}

#[test]
fn the_planners_rules_sort_by_due_date_and_by_the_most_urgent_family() {
    let due = [Some(50.0), Some(10.0), None, Some(30.0), Some(20.0)].to_vec();
    let rules = Rules { due, families: vec![0, 1, 1, 1, 0], ..Rules::default() };
    let instance = Suite::Plant.instance(5, 2, 2, 1).unwrap().with_rules(rules).unwrap();
    let order =
        |name: &str| run(&instance, &name.parse().unwrap(), Kernel::detect(), 9).front[0].order.sequence().to_vec();
    assert_eq!((order("by-due-date"), order("by-family")), (vec![1, 4, 3, 0, 2], vec![1, 3, 2, 4, 0]));
}

#[test]
fn mombo_plus_covers_the_rules_at_once_and_soon_beats_them() {
    for instance in ["changeover", "due", "factory"].map(|name| suite(name, 25, 40)) {
        let front = |evaluations| run(&instance, &Algorithm::default(), Kernel::detect(), evaluations).front;
        let (at_once, soon) = (front(3), front(3000));
        for rule in DispatchRule::all_for(instance.shop().rules()) {
            let bound = problem(&instance, Kernel::detect()).repricer().price(&rule.order(&instance)).unwrap();
            assert!(at_once.iter().any(|member| member.values.covers(bound)), "{}", instance.name());
            assert!(soon[0].values.first < 0.97 * bound.first, "{}", instance.name());
        }
    }
}

#[test]
fn evaluations_give_one_front_of_a_factory_on_every_kernel() {
    let front = |kernel| run(&suite("factory", 14, 40), &Algorithm::default(), kernel, 1500).front;
    let expected = front(Kernel::PLAIN);
    assert!(Kernel::available().into_iter().skip(1).all(|kernel| front(kernel) == expected));
}

#[test]
fn the_outline_and_the_beam_serve_any_line_and_leave_no_job_a_much_better_slot() {
    let mut improvable = 0;
    for seed in 0..60 {
        let line = RandomLine::random(seed, 12 + seed as usize % 9, [1, 3][seed as usize % 2]);
        let instance = line.instance.clone().with_first(if seed % 3 == 0 { vec![4, 1] } else { vec![] }).unwrap();
        let best = run(&instance, &Algorithm::default(), Kernel::detect(), 20_000).front.swap_remove(0);
        assert!(
            instance.pinned().allows(best.order.sequence())
                && are_close(best.values.into(), line.values(best.order.sequence()))
        );
        let (mut repricer, jobs) = (problem(&instance, Kernel::detect()).repricer(), best.order.sequence().len());
        let mut moved = (0..jobs * jobs).filter_map(|pair| {
            let mut order = best.order.sequence().to_vec();
            let job = order.remove(pair / jobs);
            order.insert(pair % jobs, job);
            repricer.price(&Order::new(order, jobs).unwrap().into())
        });
        improvable += u32::from(moved.any(|values| values.first < 0.98 * best.values.first));
    }
    assert!(improvable <= 3, "{improvable} of 60");
}
