//! Every way to an order's exact figures gives the same, to the last bit.

use mombo_kernel::Kernel;
use mombo_model::{Order, Suite};
use mombo_plan::Prepared;
use mombo_search::Aim;

#[test]
fn in_pieces_and_in_ticks_the_figures_and_the_hash_are_those_of_the_whole_sample() {
    for suite in Suite::ALL {
        let rows = suite.instance(40, 10, 1, 3).unwrap().rows();
        let piece = ((1 << 19) / rows).next_multiple_of(mombo_model::BLOCK);
        for scenarios in [1, 100, piece + 1] {
            let instance = suite.instance(40, 10, scenarios, 3).unwrap();
            let orders = [Order::rows(40), Order::new((0..40).rev().collect(), 40).unwrap()]
                .map(|order| instance.plan_of(&order));
            let whole = Prepared::new(instance.clone(), Kernel::detect());
            let (figures, pieces) = (whole.exact(&orders), Prepared::in_pieces(instance, Kernel::detect()));
            assert_eq!((pieces.exact(&orders), pieces.hash()), (figures.clone(), whole.hash()), "{suite} {scenarios}");
            let mut repricer = whole.problem(Aim::Searched).repricer();
            let in_ticks = whole.exact_by(&orders, Some(&mut repricer), &mut mombo_plan::unwatched);
            assert_eq!(in_ticks.unwrap(), figures, "{suite} {scenarios}, in ticks");
        }
    }
}
