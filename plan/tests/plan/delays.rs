//! Where a job's time goes: on shops that are worked out by hand, and on random ones.

use mombo_kernel::Kernel;
use mombo_model::{
    Breakdowns, Buffer, Calendar, Instance, Law, Recipe, Rules, Sample, Sequencing, Shop, Station, Suite, Variation,
    stream,
};
use mombo_plan::{Cause, Prepared, Questions, Solution, unwatched};

use crate::lines::RandomLine;
use crate::shops::RandomShop;

pub(crate) fn solution(instance: &Instance, plan: &Sequencing) -> Solution {
    let prepared = Prepared::new(instance.clone(), Kernel::detect());
    Solution::of_given(&prepared, plan, &Questions::default(), &mut unwatched).unwrap()
}

/// For jobs of one sublot that have these fixed times. 0 bars a machine.
pub(crate) fn shop_of_times(mut rules: Rules, times: &[f64]) -> Shop {
    rules.barred = times.iter().map(|&time| time == 0.0).collect();
    let machines = rules.stations.len();
    Shop::new(vec![1; times.len() / machines], machines).unwrap().with_rules(rules).unwrap()
}

/// By job, in the order of the rows, in such a shop.
fn delays(rules: Rules, times: &[f64]) -> Vec<Vec<(Cause, f64)>> {
    let shop = shop_of_times(rules, times);
    of_rows(&Instance::from_sample("shop", Sample::new(shop, times.into()).unwrap()))
}

fn of_rows(instance: &Instance) -> Vec<Vec<(Cause, f64)>> {
    let solution = solution(instance, &instance.row_order().into());
    solution.delays().iter().map(|own| own.iter().map(|delay| (delay.cause, delay.time)).collect()).collect()
}

fn line(machines: usize) -> Rules {
    Rules { stations: vec![Station::default(); machines], ..Rules::default() }
}

#[test]
fn a_job_that_is_blocked_waits_for_the_machine_that_blocks_it() {
    // Job 2 is done with machine 1 at 3, and stays on it until job 1 leaves machine 2 at 11. Only then can job 3 begin.
    let third = &delays(line(2), &[1.0, 10.0, 2.0, 1.0, 5.0, 2.0])[2];
    assert_eq!(third, &[(Cause::Machine(1), 10.0), (Cause::Work, 7.0), (Cause::Machine(0), 1.0)]);
}

#[test]
fn a_changeover_waits_for_the_crew_and_pauses_in_a_stop() {
    // The crew is at machine 1 until 6. The other setup takes 5 and meets a stop from 8 to 28.
    let closed = Calendar::new(vec![[8.0, 28.0]], None).unwrap();
    let second = Station { is_alternative: true, calendar: closed, ..Station::default() };
    let stations = [Station::default(), second].map(|station| Station { needs_crew: true, ..station }).to_vec();
    let rules = Rules { stations, crew: 1, setups: vec![6.0, 0.0, 0.0, 5.0], ..Rules::default() };
    let expected = [(Cause::Closed, 20.0), (Cause::Work, 10.0), (Cause::Crew, 6.0), (Cause::Changeovers, 5.0)];
    assert_eq!(delays(rules, &[10.0, 0.0, 0.0, 10.0])[1], expected);
}

#[test]
fn a_job_waits_for_one_that_it_comes_after_or_that_is_released_later() {
    let after = Rules { after: vec![vec![], vec![0]], release: vec![0.0, 2.0], ..line(2) };
    assert_eq!(delays(after, &[3.0, 6.0, 1.0, 1.0])[1], [(Cause::Order(0), 7.0), (Cause::Work, 2.0)]);
    let released = Rules { release: vec![9.0, 2.0], ..line(1) };
    assert_eq!(
        delays(released, &[3.0, 1.0])[1],
        [(Cause::Order(0), 7.0), (Cause::Machine(0), 3.0), (Cause::Work, 1.0)]
    );
}

#[test]
fn in_a_pool_a_job_waits_only_for_the_machine_that_takes_it() {
    let stations = vec![Station { count: 2, buffer: Some(Buffer::Unlimited), ..Station::default() }];
    let third = &delays(Rules { stations, ..Rules::default() }, &[4.0, 30.0, 1.0])[2];
    assert_eq!(third, &[(Cause::Machine(0), 4.0), (Cause::Work, 1.0)]);
}

#[test]
fn repairs_are_told_apart_from_the_work_that_meets_them() {
    let breakdowns = [(0, Breakdowns { mtbf: 20.0, repair: Law::Exponential { mean: 8.0 } })].into();
    let recipe = Recipe::new(Shop::new(vec![1], 1).unwrap(), vec![Law::Fixed(100.0)]).unwrap();
    let recipe = recipe.with_variation(Variation { breakdowns, ..Variation::default() }).unwrap();
    let found = of_rows(&Instance::from_recipe("line", recipe));
    let [(Cause::Work, work), (Cause::Repairs, repairs)] = found[0][..] else { panic!("{found:?}") };
    assert!((work - 100.0).abs() < 1e-6 && (repairs - 40.0).abs() < 1.0, "{found:?}");
}

#[test]
fn long_runs_on_the_papers_shop_wait_for_their_slowest_machine() {
    let shop = Shop::new(vec![100_000; 2], 3).unwrap();
    let found = of_rows(&Instance::from_sample("long", Sample::new(shop, vec![1.0, 5.0, 2.0, 3.0, 1.0, 1.0]).unwrap()));
    let [(Cause::Machine(1), waiting), (Cause::Work, work), ..] = found[1][..] else { panic!("{found:?}") };
    assert!((waiting - 500_000.0).abs() < 20.0 && (work - 300_000.0).abs() < 20.0, "{found:?}");
}

/// With so few scenarios every one is followed, and nothing is scaled to fit.
#[test]
fn delays_add_up_under_every_rule_and_name_only_what_the_shop_has() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..300 {
        let (shop, line) = (RandomShop::random(seed, 7, 3), RandomLine::random(seed, 7, 3).instance);
        for (instance, plan) in [(&shop.instance, shop.plan(&mut stream(&[seed]))), (&line, line.row_order().into())] {
            let (solution, rules) = (solution(instance, &plan), instance.shop().rules());
            for outlook in &solution.jobs {
                let delays = &solution.delays()[usize::from(outlook.job)];
                let (total, release) =
                    (delays.iter().map(|delay| delay.time).sum::<f64>(), rules.release_of(outlook.job));
                assert!((total - (outlook.mean - release)).abs() < 1e-8, "{}: {outlook:?} {delays:?}", instance.name());
                for delay in delays {
                    let is_possible = match delay.cause {
                        Cause::Closed => rules.has_stops(),
                        Cause::Crew => rules.crew > 0,
                        Cause::Changeovers => rules.has_changeovers() || !rules.setups.is_empty(),
                        Cause::Order(other) => {
                            rules.predecessors(outlook.job).contains(&other) || rules.release_of(other) > release
                        }
                        Cause::Machine(machine) => plan.list(machine).iter().any(|&other| other != outlook.job),
                        Cause::Repairs => false,
                        Cause::Work => true,
                    };
                    assert!(is_possible && delay.time > 0.0, "{}: {delay:?}", instance.name());
                    seen.insert(delay.cause.word());
                }
            }
        }
    }
    assert_eq!(seen.len(), 6, "{seen:?}");
}

/// A cause that was missed would leave a gap in the chain, which only a stop can explain.
#[test]
fn a_shop_that_never_stops_has_no_closed_hours() {
    for seed in 0..300 {
        let shop = RandomShop::random(seed, 8, 2);
        let mut rules = shop.instance.shop().rules().clone();
        rules.stations.iter_mut().for_each(|station| station.calendar = Calendar::default());
        let instance = shop.instance.clone().with_rules(rules).unwrap();
        let plan = shop.plan(&mut stream(&[seed]));
        // A machine that runs on through stops may have been all that made the shop more than a single line.
        let solution =
            solution(&instance, &if instance.shop().has_lists() { plan } else { instance.row_order().into() });
        assert!(solution.delays().iter().flatten().all(|delay| delay.cause != Cause::Closed), "shop {seed}");
    }
}

#[test]
fn delays_add_up_where_only_some_scenarios_are_followed() {
    let instance = Suite::Plant.instance(60, 8, 32, 1).unwrap();
    let solution = solution(&instance, &instance.row_order().into());
    for outlook in &solution.jobs {
        let total: f64 = solution.delays()[usize::from(outlook.job)].iter().map(|delay| delay.time).sum();
        assert!((total + instance.shop().rules().release_of(outlook.job) - outlook.mean).abs() < 1e-6);
    }
}
