//! Batch sizes that are ranges.

use mombo_plan::{Request, StoredSolution, batch_sizes, unwatched};
use mombo_search::Budget;

use super::*;

fn chosen(file: impl AsRef<[u8]>, earlier: Option<&StoredSolution>) -> (Reading, Request) {
    let mut reading = reading(file, &Options::default());
    let mut request = Request { budget: Some(Budget::Evaluations(600)), ..Request::default() };
    reading.choose_batches(&mut request, earlier, &mut unwatched).unwrap();
    (reading, request)
}

fn sizes(reading: &Reading) -> Vec<f64> {
    batch_sizes(&reading.instance).into_values().collect()
}

/// With n batches the order takes (n + 2)(10 + 1200/n) minutes: 1,660 for 600, 1,540 for 100, and 1,770 for 24.
#[test]
fn the_size_is_the_largest_round_one_near_the_least_time() {
    let time = "10 min + 1 min/pc";
    let file = format!("Order,Qty,Batch size,Cut,Sew,Pack\nA,1200,10..1200,{time},{time},{time}");
    let (reading, request) = chosen(&file, None);
    let (size, batches) = (sizes(&reading)[0], f64::from(reading.instance.shop().sublots()[0]));
    assert!(size % 10.0 == 0.0 && (batches + 2.0) * (10.0 + 1200.0 / batches) < 1.02 * 1530.0, "{size}");
    assert!(size >= 80.0 && matches!(request.budget, Some(Budget::Evaluations(420..600))));
    assert_says(reading.batches.sentence.as_ref().unwrap(), &["58% less", "60 h 30 min"]);
    assert_eq!(chosen(&file, None).0.instance, reading.instance);
}

#[test]
fn with_stages_each_product_gets_its_own_size_and_a_later_plan_keeps_them() {
    let file = |orders: &str| {
        let products = "Product,Batch size,Cut A,Cut B,Bake\n\
            Flows,50..400,1 min/pc,1 min/pc,1 min/pc\nFills,50..400,1 min,1 min,40..50..60 min";
        let line = "Machine,Stage,Buffer\nCut A,Cut,unlimited\nCut B,Cut,unlimited\nBake,Bake,0";
        workbook(&[("Orders", &*format!("Order,Product,Qty\n{orders}")), ("Products", products), ("Line", line)])
    };
    let (reading, _) = chosen(file("A,Flows,400\nB,Fills,400"), None);
    let [flows, fills] = sizes(&reading)[..] else { panic!("{}", described(&reading)) };
    assert!(flows <= 80.0 && fills >= 250.0, "{flows} {fills}");

    let earlier = StoredSolution { batch_sizes: [("A".into(), 77.0), ("B".into(), 9.0)].into(), ..Default::default() };
    let (reading, _) = chosen(file("A,Flows,400\nB,Fills,400\nC,Flows,90"), Some(&earlier));
    assert_eq!(sizes(&reading), [77.0, 400.0, 77.0]);
}

#[test]
fn sizes_with_too_many_sublots_are_not_tried() {
    let (reading, _) = chosen("Order,Qty,Batch size,Cut (s/pc),Sew (s/pc)\nA,3000000,1..100,1,1", None);
    assert!(sizes(&reading)[0] >= 30.0);
    assert_says(reading.batches.sentence.as_ref().unwrap(), &["too many sublots"]);
}

#[test]
fn without_a_search_the_size_is_the_given_one_or_the_largest() {
    let file = "Order,Product,Qty (kg),Batch size,Mix (min)\nA,Rye,3000,0.5..2 t,5\nB,Bun,900,300 kg,4";
    let given = |text| with(|options| options.set("batch-size", text).unwrap());
    let largest = reading(file, &Options::default());
    assert_says(&described(&largest), &["batch sizes: 2 for \"Rye\"", "the largest"]);
    assert_eq!(largest.instance.shop().sublots(), [2, 3]);
    assert_eq!(reading(file, &given("rye=0.75")).instance.shop().sublots(), [4, 3]);
    assert_refused_with(file, &given("3"), &["D2", "outside this range"]);
    assert_refused_with(file, &given("Rey=1"), &["\"Rey\" is no product"]);
    assert_refused(file.replace("0.5..2", "2..0.5"), &["D2", "not a range"]);
    assert_refused("Order,Qty,Batch size,Sublots done,Mix\nA,90,10..30,1,5", &["still to be chosen"]);
}
