//! The general line against its equations, and the lines that are refused.

use mombo_model::{
    Buffer, Calendar, Changeovers, Goal, Instance, Job, Law, Measure, Order, Outcomes, Repeating, Rules, Sample, Shop,
    Station, Suite, stream, timetable,
};
use rand::seq::SliceRandom;

use crate::lines::{RandomLine, are_close};

fn outcomes(instance: &Instance, order: &Order) -> Outcomes {
    let mut outcomes = [Outcomes::new(instance.goal()).with_completions(order.len())];
    let _ = instance.searched().walk(&[instance.plan_of(order)], &mut outcomes, &mut ());
    outcomes[0].clone()
}

fn shuffled(jobs: usize, seed: u64) -> Order {
    let mut order: Vec<Job> = (0..jobs as Job).collect();
    order.shuffle(&mut stream(&[seed]));
    Order::new(order, jobs).unwrap()
}

#[test]
fn the_documented_example_has_its_completions_changeovers_and_tardiness() {
    let first = Station {
        buffer: Some(Buffer::Places(1)),
        changeovers: Some(Changeovers::new(2, [0.0, 7.0, 9.0, 0.0].map(Law::Fixed)).unwrap()),
        set_for: Some(1),
        ..Station::default()
    };
    let calendar = Calendar::new(vec![[20.0, 25.0]], Some(Repeating { every: 480.0, stops: vec![[240.0, 270.0]] }));
    let rules = Rules {
        stations: vec![first, Station { capacity: 2, calendar: calendar.unwrap(), ..Station::default() }],
        families: vec![0, 0, 1],
        release: vec![0.0, 0.0, 10.0],
        due: vec![Some(20.0), None, Some(30.0)],
        weights: vec![1.0, 1.0, 3.0],
        ..Rules::default()
    };
    let shop = Shop::new(vec![2, 1, 1], 2).unwrap().with_rules(rules).unwrap();
    let sample = Sample::by_sublot(shop, &[true], vec![4.0, 6.0, 5.0, 6.0, 3.0, 2.0, 5.0, 4.0]).unwrap();
    let goal = "mean:tardiness,mean:changeover".parse().unwrap();
    let outcomes = outcomes(&Instance::from_sample("example", sample).with_goal(goal).unwrap(), &Order::rows(3));
    assert_eq!(outcomes.completions(), [[29.0], [29.0], [37.0]]);
    assert_eq!((outcomes.of(Measure::Tardiness), outcomes.of(Measure::Changeover)), (&[30.0][..], &[16.0][..]));
}

#[test]
fn the_walk_follows_the_equations_under_every_mix_of_rules_and_goals() {
    for seed in 0..600 {
        let (jobs, scenarios) = (1 + seed as usize % 7, [1, 2, 5, 33][seed as usize % 4]);
        let (line, order) = (RandomLine::random(seed, jobs, scenarios), shuffled(jobs, seed));
        let (found, expected) = (outcomes(&line.instance, &order).values().into(), line.values(&order));
        assert!(are_close(found, expected), "seed {seed}: {found:?} is not {expected:?}");
    }
}

#[test]
fn the_timetable_follows_the_equations_and_works_in_no_stop() {
    for seed in 0..300 {
        let (line, order) = (RandomLine::random(seed, 5, 2), shuffled(5, seed));
        let (table, changing) = line.tables(1, &order);
        let visits: Vec<_> = timetable(&line.instance.searched(), 1, &order.into()).collect();
        assert_eq!(visits.len(), table.concat().len());
        for (visit, [enter, done, leave]) in visits.iter().zip(table.concat()) {
            let calendar = &line.instance.shop().rules().stations[visit.machine].calendar;
            let in_stop = calendar.after(visit.start).next().is_some_and(|[from, _]| from <= visit.start);
            assert_eq!([visit.enter, visit.leave], [enter, leave], "seed {seed}");
            assert!([enter, visit.start, visit.finish, done, leave, visit.taken].is_sorted(), "seed {seed}: {visit:?}");
            assert!(!in_stop || visit.start == visit.finish, "seed {seed}: {visit:?} starts in a stop");
            assert!(visit.changeover.is_none_or(|[from, to]| from < to && to <= enter), "seed {seed}: {visit:?}");
        }
        assert_eq!(visits.iter().any(|visit| visit.changeover.is_some()), changing > 0.0, "seed {seed}");
    }
}

#[test]
fn work_across_very_many_stops_ends_where_counting_them_would() {
    // Of each 10, the machine works from 1 to 7. The holiday takes 100 whole periods.
    let nights = Repeating { every: 10.0, stops: vec![[7.0, 11.0]] };
    let calendar = Calendar::new(vec![[50_000.0, 51_000.0]], Some(nights)).unwrap();
    assert_eq!(calendar.work(11.0, 6.0 * 1e3 + 2.0), 10_013.0);
    assert_eq!(calendar.work(11.0, 6.0 * 1e9 + 2.0), 1e10 + 1_013.0);
    assert!((calendar.work(11.0, 6e200) / 1e201 - 1.0).abs() < 1e-9);
    assert_eq!((calendar.resume(8.0), calendar.resume(49_999.0)), (11.0, 51_001.0));
}

#[test]
fn a_long_run_on_a_long_line_follows_the_equations() {
    for (seed, spread) in [(1, 1), (2, 3), (3, 1000)] {
        let shop = Shop::new(vec![170, 2, 400], 70).unwrap();
        let times = (0..420u64).map(|index| (1 + (index * index * seed + index / 7) % spread) as f64).collect();
        let sample = Sample::new(shop, times).unwrap();
        let expected = [0, 1].map(|scenario| crate::equations::makespan(&sample, scenario, &[0, 1, 2]));
        assert_eq!(sample.makespans(&Order::rows(3)), expected);
    }
}

#[test]
fn a_line_that_cannot_be_right_is_refused_with_its_place() {
    let matrix = Some(Changeovers::new(2, vec![Law::Fixed(1.0); 4]).unwrap());
    let second = |station: Station| Rules { stations: vec![Station::default(), station], ..Rules::default() };
    let changing = second(Station { changeovers: matrix, ..Station::default() });
    for (rules, cause) in [
        (second(Station { capacity: 0, ..Station::default() }), "machine 2: a capacity of 0"),
        (second(Station { buffer: Some(Buffer::Places(5000)), ..Station::default() }), "past the limit of 1000"),
        (changing.clone(), "machine 2: the changeovers are for 2 families, but no families are given"),
        (Rules { families: vec![0, 1, 2], ..changing }, "job 3 is of family 3"),
        (Rules { due: vec![Some(1.0)], ..Rules::default() }, "there are 1 due dates"),
        (Rules { release: vec![0.0, -1.0, 0.0], ..Rules::default() }, "job 2: its release date"),
        (Rules { weights: vec![1.0, 1.0, f64::NAN], ..Rules::default() }, "job 3: a weight of NaN"),
    ] {
        let error = Shop::new(vec![1; 3], 2).unwrap().with_rules(rules).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
    let always = Repeating { every: 24.0, stops: vec![[6.0, 22.0], [22.0, 30.0]] };
    assert!(Calendar::new(Vec::new(), Some(always)).unwrap_err().cause().contains("never time to work"));
    let dateless = Suite::Plant.instance(3, 2, 1, 1).unwrap().with_goal(Goal::ON_TIME);
    assert!(dateless.unwrap_err().cause().contains("needs due dates"));
}

#[test]
fn every_rule_changes_the_hash_and_a_default_one_does_not() {
    let plain = Suite::Plant.instance(3, 2, 2, 1).unwrap();
    assert_eq!(plain.clone().with_buffers(Buffer::Places(0)).unwrap().hash(), plain.hash());
    let first = |station: Station| Rules { stations: vec![station, Station::default()], ..Rules::default() };
    let matrix = |law| Station { changeovers: Some(Changeovers::new(3, vec![law; 9]).unwrap()), ..Station::default() };
    let calendar =
        |stops, repeating| Station { calendar: Calendar::new(stops, repeating).unwrap(), ..Station::default() };
    let all = [
        Rules::default(),
        first(Station { capacity: 2, ..Station::default() }),
        first(Station { buffer: Some(Buffer::Places(2)), ..Station::default() }),
        first(Station { buffer: Some(Buffer::Unlimited), ..Station::default() }),
        first(matrix(Law::Fixed(2.0))),
        first(matrix(Law::Uniform { low: 1.0, high: 3.0 })),
        first(Station { set_for: Some(0), ..matrix(Law::Fixed(2.0)) }),
        first(calendar(vec![[1.0, 2.0]], None)),
        first(calendar(Vec::new(), Some(Repeating { every: 9.0, stops: vec![[1.0, 2.0]] }))),
        Rules { families: vec![0; 3], ..Rules::default() },
        Rules { setups: vec![2.0; 6], ..Rules::default() },
        Rules { release: vec![2.0; 3], ..Rules::default() },
        Rules { due: vec![Some(2.0); 3], ..Rules::default() },
        Rules { weights: vec![2.0; 3], ..Rules::default() },
    ];
    let hashes: std::collections::HashSet<_> =
        all.iter().map(|rules| plain.clone().with_rules(rules.clone()).unwrap().hash()).collect();
    assert_eq!(hashes.len(), all.len());
}

#[test]
fn each_suite_of_lines_adds_its_rules() {
    let has = |name: &str| {
        let instance = name.parse::<Suite>().unwrap().instance(30, 6, 2, 1).unwrap();
        let rules = instance.shop().rules();
        [rules.has_changeovers(), instance.goal() == Goal::ON_TIME, rules.has_stops(), instance.searched().is_split()]
    };
    assert_eq!(
        ["plant", "changeover", "due", "factory"].map(|name| has(name).iter().filter(|&&has| has).count()),
        [0, 1, 2, 4]
    );
}

#[test]
fn a_small_deviation_of_large_values_has_eleven_digits() {
    let sample = Sample::new(Shop::new(vec![1], 1).unwrap(), vec![1e12, 1e12 + 1e7, 1e12 + 3e7]).unwrap();
    let found = outcomes(&Instance::from_sample("large", sample), &Order::rows(1)).values().second;
    // The deviation of 0, 1 and 3 is √(7/3).
    assert_eq!(found, 15_275_252.317);
}
