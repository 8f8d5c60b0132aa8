//! Dates to promise, against every order of a few jobs and against plain arithmetic.

use std::ops::ControlFlow;

use mombo_model::{Goal, Instance, Job, Law, Order, Recipe, Rules, Shop, Suite, stream};
use mombo_plan::{Quotes, expedite, quote, unwatched};
use rand::RngExt;

use crate::shops::RandomShop;

/// One machine, and jobs of one sublot with these times and due dates.
fn machine(laws: Vec<Law>, due: &[Option<f64>]) -> Instance {
    let shop = Shop::new(vec![1; due.len()], 1).unwrap().with_rules(Rules { due: due.into(), ..Rules::default() });
    Instance::from_recipe("machine", Recipe::new(shop.unwrap(), laws).unwrap()).with_goal(Goal::ON_TIME).unwrap()
}

fn quotes(instance: &Instance, job: Job) -> Quotes {
    quote(instance, &instance.row_order().into(), job, &mut unwatched).unwrap()
}

/// Jobs 1 and 2 have days to spare, and job 3 has none.
fn tight(own_date: Option<f64>) -> Instance {
    machine([10.0, 10.0, 4.0, 5.0].map(Law::Fixed).into(), &[Some(90.0), Some(90.0), Some(4.0), own_date])
}

#[test]
fn the_first_date_hurts_nobody_and_an_earlier_one_names_who_pays() {
    let plan = Order::new(vec![2, 0, 1, 3], 4).unwrap().into();
    let found = quote(&tight(None), &plan, 3, &mut unwatched).unwrap();
    let at_risk = |place: usize| Vec::from_iter(found.dates[place].at_risk.iter().map(|risk| risk.job));
    let dates = Vec::from_iter(found.dates.iter().map(|quote| (quote.p95, quote.values[0])));
    assert_eq!((dates, at_risk(0), at_risk(1)), (vec![(9.0, 0.0), (5.0, 5.0)], vec![], vec![2]));
    // Its own date, be it out of reach or far away, changes nothing.
    for date in [1.0, 500.0] {
        assert_eq!(quote(&tight(Some(date)), &plan, 3, &mut unwatched).unwrap(), found);
    }
}

#[test]
fn others_swap_to_make_room() {
    // Put in anywhere ahead of job 3, the new job makes that late. With job 3 first, it can go second.
    let instance = machine([10.0, 10.0, 4.0, 5.0].map(Law::Fixed).into(), &[Some(90.0), Some(90.0), Some(24.0), None]);
    assert_eq!(Vec::from_iter(quotes(&instance, 3).dates.iter().map(|quote| quote.p95)), [5.0]);
}

#[test]
fn each_date_is_kept_19_times_in_20_by_plain_sums() {
    let (rng, bounds) = (&mut stream(&[5]), [(8.0, 12.0), (3.0, 9.0), (10.0, 20.0), (4.0, 8.0), (5.0, 15.0)]);
    let laws = bounds.map(|(low, high)| Law::Uniform { low, high }).into();
    let found = quotes(&machine(laws, &[Some(13.0), Some(22.0), Some(80.0), Some(46.0), None]), 4);
    assert!(found.dates.len() > 1 && found.dates.is_sorted_by(|a, b| a.p95 > b.p95), "{found:?}");
    for quote in &found.dates {
        let ahead = Vec::from_iter(quote.plan.sequence().iter().take_while(|&&job| job != 4).chain(&[4]));
        let mut end =
            || ahead.iter().map(|&&job| bounds[usize::from(job)]).map(|(a, b)| rng.random_range(a..b)).sum::<f64>();
        let kept = (0..20_000).filter(|_| end() <= quote.p95).count();
        assert!((18_800..19_200).contains(&kept), "{kept}: {quote:?}");
    }
}

#[test]
fn a_job_is_had_on_time_at_the_least_cost_or_cannot_be() {
    let plan = Order::new(vec![2, 0, 1, 3], 4).unwrap().into();
    let answer = |date: f64| {
        let found = expedite(&tight(Some(date)), &plan, 3, &mut unwatched).unwrap();
        (found.is_possible, found.quote.cost.value, found.quote.at_risk.len(), found.quote.p95 <= date.max(5.0))
    };
    assert_eq!([4.0, 6.0, 10.0].map(answer), [(false, 5.0, 1, true), (true, 5.0, 1, true), (true, 0.0, 0, true)]);
    assert_eq!(expedite(&tight(Some(29.0)), &plan, 3, &mut unwatched).unwrap().quote.plan, plan);
    assert!(expedite(&tight(None), &plan, 3, &mut unwatched).unwrap_err().to_string().contains("no due date"));
}

#[test]
fn every_quote_on_any_shop_can_be_run_and_keeps_the_pins() {
    for seed in 0..25 {
        let instance = RandomShop::random(seed, 5, 2).pinned(&mut stream(&[seed]));
        let found = quotes(&instance, (seed % 5) as Job);
        found.dates.iter().for_each(|quote| instance.check(&quote.plan).unwrap());
        assert!(found.dates[1..].iter().all(|quote| !quote.at_risk.is_empty()), "shop {seed}");
    }
}

#[test]
fn a_quote_that_is_broken_off_still_gives_a_date_and_says_on_how_few_scenarios() {
    let instance = Suite::Plant.instance(40, 6, 32, 1).unwrap();
    let found = quote(&instance, &instance.row_order().into(), 7, &mut |_, _| ControlFlow::Break(())).unwrap();
    assert!(found.dates.len() == 1 && (2..500).contains(&found.scenarios), "{found:?}");
}
