//! Work after the search that is broken off loses no order, and states no false figure.

use std::ops::ControlFlow;

use mombo_kernel::Kernel;
use mombo_model::{Order, Suite};
use mombo_plan::{Prepared, Questions, SearchRecord, Solution, Stage, ValidationSettings};

fn plan(broken: Option<Stage>) -> (Solution, Vec<Stage>) {
    let prepared = Prepared::new(Suite::Plant.instance(100, 10, 1000, 1).unwrap(), Kernel::detect());
    let orders = [Order::new((0..100).rev().collect(), 100).unwrap().into()];
    let (settings, mut stages) = (ValidationSettings { seconds: 0.1, ..ValidationSettings::default() }, Vec::new());
    let plan = Solution::of(
        &prepared,
        &orders,
        Some(SearchRecord::default()),
        &Questions::default(),
        &settings,
        &mut |stage, _| {
            stages.push(stage);
            if Some(stage) == broken { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    assert_eq!(plan.verdict.front[0].order, orders[0]);
    assert_eq!(plan.instance.searched().makespans(orders[0].sequence()), plan.verdict.front[0].searched().makespans());
    assert_eq!(plan.hash, plan.instance.hash());
    stages.dedup();
    (plan, stages)
}

#[test]
fn every_stage_is_heard_of_and_makes_do_with_fewer_scenarios_if_it_is_broken_off() {
    let sizes = |plan: &Solution| [plan.verdict.choosing_scenarios, plan.instance.scenarios(), plan.fresh_scenarios()];
    let (whole, stages) = plan(None);
    assert_eq!(stages, [Stage::Choosing, Stage::Pricing, Stage::Validating]);
    for (place, stage) in stages.into_iter().enumerate() {
        assert!(sizes(&plan(Some(stage)).0)[place] < sizes(&whole)[place], "{stage:?}");
    }
}
