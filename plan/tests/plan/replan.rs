//! Earlier plans, carried over to shops that have changed.

use mombo_model::{Instance, Job, Sequencing, stream};
use mombo_plan::{Earlier, StoredPoint, StoredSolution};

use crate::shops::RandomShop;

fn result(instance: &Instance, plan: &Sequencing) -> StoredSolution {
    StoredSolution {
        job_names: instance.job_names().to_vec(),
        machine_names: instance.machine_names().to_vec(),
        front: vec![StoredPoint { order: plan.stored(), mean: None, std: None, fresh_mean: None, values: Vec::new() }],
        ..StoredSolution::default()
    }
}

fn carried(result: &StoredSolution, instance: &Instance) -> Sequencing {
    Earlier::of(result, instance).unwrap().orders.swap_remove(0)
}

#[test]
fn a_plan_for_the_same_shop_is_carried_over_whole() {
    for seed in 0..150 {
        let (shop, rng) = (RandomShop::random(seed, 7, 1), &mut stream(&[seed]));
        let plan = shop.plan(rng);
        assert_eq!(carried(&result(&shop.instance, &plan), &shop.instance), plan, "shop {seed}");
        let pinned = shop.pinned(rng);
        let plan = pinned.plan_of(&pinned.row_order());
        assert_eq!(carried(&result(&pinned, &plan), &pinned), plan, "shop {seed}");
    }
}

#[test]
fn new_jobs_leave_the_others_on_their_machines_and_in_their_order() {
    for seed in 0..150 {
        let (shop, rng) = (RandomShop::random(seed, 8, 1), &mut stream(&[seed]));
        let (instance, routed) = (&shop.instance, shop.routed(rng));
        let lists = mombo_model::Lists::following(instance.shop().rules(), &routed.order, &routed.routes);
        let plan = instance.plan_of_lists(lists).unwrap();
        // Under other names, the first two jobs are gone and two are new.
        let mut earlier = result(instance, &plan);
        earlier.job_names.splice(..2, ["gone".into(), "done".into()]);
        let next = carried(&earlier, instance);
        instance.check(&next).unwrap();
        for machine in 0..instance.shop().machines() {
            let old =
                |plan: &Sequencing| plan.list(machine).iter().copied().filter(|&job| job > 1).collect::<Vec<Job>>();
            assert_eq!(old(&next), old(&plan), "shop {seed}");
        }
    }
}

#[test]
fn a_plan_for_any_other_shop_becomes_one_that_can_be_run_and_keeps_the_pins() {
    for seed in 0..300 {
        let rng = &mut stream(&[seed]);
        let (then, now) = (RandomShop::random(seed + seed % 2 * 1000, 7, 1), RandomShop::random(seed, 7, 1));
        let instance = now.pinned(rng);
        let next = carried(&result(&then.instance, &then.plan(rng)), &instance);
        assert_eq!(instance.check(&next), Ok(()), "shop {seed}");
    }
}
