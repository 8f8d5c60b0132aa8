//! Moving a job by hand.

use mombo_model::{Buffer, Instance, Job, Law, Lists, Recipe, Routed, Rules, Sequencing, Shop, Station, stream};
use mombo_plan::move_job;
use rand::RngExt;

use crate::shops::RandomShop;

/// Jobs A, B and C of one sublot, which take 1 on each machine.
fn shop(rules: Rules) -> Instance {
    let machines = rules.stations.len();
    let shop = Shop::new(vec![1; 3], machines).unwrap().with_rules(rules).unwrap();
    let instance = Instance::from_recipe("shop", Recipe::new(shop, vec![Law::Fixed(1.0); 3 * machines]).unwrap());
    instance.with_job_names(["A", "B", "C"].map(String::from).to_vec()).unwrap()
}

/// Two lines of two machines: M1 feeds M3, and M2 feeds M4.
fn two_lines(buffer: Buffer) -> Rules {
    let station = |is_alternative, feeds| Station { is_alternative, feeds, buffer: Some(buffer), ..Station::default() };
    let stations =
        vec![station(false, Some(vec![2])), station(true, Some(vec![3])), station(false, None), station(true, None)];
    Rules { stations, ..Rules::default() }
}

fn all_on_the_first_line(instance: &Instance) -> Sequencing {
    instance.plan_with_crew(vec![vec![0, 1, 2], vec![], vec![0, 1, 2], vec![]]).unwrap()
}

fn moved(instance: &Instance, job: Job, machine: usize, place: usize) -> Result<Vec<Vec<Job>>, String> {
    let plan = move_job(instance, &all_on_the_first_line(instance), job, machine, Some(place));
    plan.map(|plan| plan.lists().unwrap().machines.clone()).map_err(|error| error.to_string())
}

fn without(plan: &Sequencing, job: Job) -> Vec<Vec<Job>> {
    let mut lists = plan.lists().unwrap().machines.clone();
    lists.iter_mut().for_each(|list| list.retain(|&other| other != job));
    lists
}

#[test]
fn a_queue_takes_the_next_list_along_and_a_store_does_not() {
    let [queue, store] = [Buffer::Places(1), Buffer::Unlimited].map(|buffer| shop(two_lines(buffer)));
    assert_eq!(moved(&queue, 2, 0, 0).unwrap(), [&[2, 0, 1][..], &[], &[2, 0, 1], &[]]);
    assert_eq!(moved(&queue, 0, 2, 1).unwrap(), [&[1, 0, 2][..], &[], &[1, 0, 2], &[]]);
    assert_eq!(moved(&store, 2, 0, 0).unwrap(), [&[2, 0, 1][..], &[], &[0, 1, 2], &[]]);
}

#[test]
fn a_job_changes_line_as_a_whole() {
    assert_eq!(moved(&shop(two_lines(Buffer::Places(0))), 1, 3, 0).unwrap(), [&[0, 2][..], &[1], &[0, 2], &[1]]);
}

#[test]
fn a_move_that_cannot_be_made_says_why() {
    let rules = two_lines(Buffer::Places(0));
    let barred = shop(Rules { barred: (0..12).map(|cell| cell == 3).collect(), ..rules.clone() });
    let after = shop(Rules { after: vec![vec![], vec![], vec![1]], ..rules.clone() });
    let running = shop(rules.clone()).with_first(vec![0]).unwrap();
    let pinned = shop(rules).with_pinned_lists(vec![vec![], vec![], vec![0], vec![]]).unwrap();
    for (instance, job, machine, place, cause) in [
        (&barred, 0, 3, 0, r#""A" cannot be made on "M4""#),
        (&barred, 0, 1, 0, r#"no way over "M2" joins machines on which "A" can be made"#),
        (&after, 2, 0, 0, r#""C" cannot go ahead of "A" on "M1", since it comes after "B""#),
        (&after, 1, 2, 2, r#""B" cannot go behind "C" on "M3", since "C" comes after it"#),
        (&running, 0, 1, 0, r#""A" is running, or pinned to go first"#),
        (&running, 1, 2, 0, r#""B" cannot go ahead of "A" on "M3", since it would pass what is running or pinned"#),
        (&pinned, 0, 3, 0, r#""A" is pinned on "M3""#),
        (&pinned, 0, 1, 0, r#""A" is pinned on "M3", and no way leads over both that and "M2""#),
        (&pinned, 1, 0, 0, r#""B" cannot go ahead of "A" on "M1", since it would pass what is running or pinned"#),
    ] {
        assert_eq!(moved(instance, job, machine, place).unwrap_err(), cause);
    }
}

#[test]
fn a_single_line_has_one_list() {
    let line = shop(Rules { stations: vec![Station::default(); 2], ..Rules::default() }).with_first(vec![0]).unwrap();
    let plan = line.row_order().into();
    assert_eq!(move_job(&line, &plan, 2, 1, Some(1)).unwrap().list(0), [0, 2, 1]);
    assert!(move_job(&line, &plan, 2, 1, Some(0)).unwrap_err().to_string().contains("running or pinned"));
}

#[test]
fn without_precedences_a_job_can_go_anywhere_on_its_routes_and_no_other_job_moves() {
    let mut moves = 0;
    for seed in 0..150 {
        let (shop, rng) = (RandomShop::random(seed, 6, 1), &mut stream(&[seed]));
        let (instance, rules) = (&shop.instance, shop.instance.shop().rules());
        let Routed { order, routes } = shop.routed(rng);
        let mut plan = instance.plan_of_lists(Lists::following(rules, &order, &routes)).unwrap();
        for job in (0..6).filter(|_| rules.after.is_empty()) {
            let machine = rng.random_range(0..instance.shop().machines());
            let place = rng.random_range(0..=without(&plan, job)[machine].len());
            let next = move_job(instance, &plan, job, machine, Some(place));
            assert_eq!(next.is_ok(), shop.routes_of(job).concat().contains(&machine), "shop {seed}: {next:?}");
            let Ok(next) = next else { continue };
            instance.check(&next).unwrap();
            assert_eq!((next.list(machine)[place], without(&next, job)), (job, without(&plan, job)), "shop {seed}");
            (plan, moves) = (next, moves + 1);
        }
    }
    assert!(moves > 300, "{moves}");
}

#[test]
fn any_move_gives_a_plan_that_keeps_the_pins_or_an_error() {
    let (mut made, mut refused) = (0, 0);
    for seed in 0..200 {
        let (shop, rng) = (RandomShop::random(seed, 7, 1), &mut stream(&[seed]));
        let instance = shop.pinned(rng);
        let mut plan = instance.plan_of(&instance.row_order());
        for job in (0..7).cycle().take(21) {
            let (machine, place) = (rng.random_range(0..instance.shop().machines()), rng.random_range(0..8));
            match move_job(&instance, &plan, job, machine, (place < 7).then_some(place)) {
                Ok(next) => (plan, made) = (next, made + 1),
                Err(_) => refused += 1,
            }
            instance.check(&plan).unwrap();
        }
    }
    assert!(made > 400 && refused > 400, "{made} and {refused}");
}

#[test]
fn a_job_that_stays_where_it_is_leaves_the_crews_list_as_it_is() {
    for seed in 0..150 {
        let shop = RandomShop::random(seed, 6, 1);
        let plan = shop.plan(&mut stream(&[seed]));
        let machine = (0..).find(|&machine| !plan.list(machine).is_empty()).unwrap();
        let same = move_job(&shop.instance, &plan, plan.list(machine)[0], machine, Some(0));
        assert_eq!(same.as_ref(), Ok(&plan), "shop {seed}");
    }
}
