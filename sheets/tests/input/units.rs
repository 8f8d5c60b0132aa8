//! Units, quantities, progress and rules of changeovers, against makespans worked out by hand.

use mombo_model::Order;

use super::*;

const ORDERS: (&str, &str) = ("Orders", "Order,Product,Qty\nA,X,1000\nB,X,500\n");
const FAMILIES: (&str, &str) = ("Orders", "Order,Family,Cut (min)\nA,red 1,60\nB,blue,60\nC,blue,60\nD,red 2,60\n");

/// In minutes, in the order of the rows, with these answers given.
#[track_caller]
fn answered(sheets: &[(&str, &str)], answers: &[&str]) -> f64 {
    let mut options = with(|options| options.unit = "min".parse().ok());
    options.columns = answers.iter().map(|answer| answer.parse().unwrap()).collect();
    let instance = attempt(workbook(sheets), &options).unwrap_or_else(|said| panic!("{said}\n{sheets:?}")).instance;
    let makespan = instance.searched().makespans(&Order::rows(instance.shop().jobs()))[0];
    (makespan * 1e3).round() / 1e3
}

#[track_caller]
fn makespan(sheets: &[(&str, &str)]) -> f64 {
    answered(sheets, &[])
}

/// Asserts that one question is asked, and gives the makespan under each of its answers.
#[track_caller]
fn by_answer(sheets: &[(&str, &str)]) -> Vec<f64> {
    let error =
        read("plan", &workbook(sheets)[..], &Options::default()).map(|reading| described(&reading)).unwrap_err();
    let [question] = error.questions() else { panic!("{error:?}") };
    question.answers.iter().map(|answer| answered(sheets, &[answer])).collect()
}

#[test]
fn one_speed_is_the_same_in_every_unit() {
    for (heading, cell) in [
        ("Cut (s/pc)", "6"),
        ("Cut (min/100 pcs)", "10"),
        ("Cut (h per 1000)", "1.6666666666666667"),
        ("Cut (min/dozen)", "1.2"),
        ("Cut (min/kg)", "0.1"),
        ("Cut (kg/h)", "600"),
        ("Cut (bottles/min)", "10"),
        ("Cut (m/min)", "10"),
        ("Line (L/h)", "600"),
        ("Cut kg per hour", "600"),
        ("Cut per 100 kg (min)", "10"),
        ("Cut (min/rack)", "25"),
        ("Cut (batches/h)", "2.4"),
        ("Cut", "6 s/pc"),
        ("Cut", "600 L/h"),
        ("Cut (min)", "10 min/100 pcs"),
    ] {
        let products = format!("Product,Batch size,{heading}\nX,250,{cell}\n");
        assert_eq!(makespan(&[ORDERS, ("Products", &products)]), 150.0, "{heading}: {cell}");
    }
    for products in [
        "Product,Batch size,Machine,Time (min),Base quantity\nX,250,Cut,10,100\n",
        "Product,Batch size,Machine,Time,Unit\nX,250,Cut,600,pcs/h\n",
        "Product,Batch size,Machine,Unit time (min),Efficiency\nX,250,Cut,0.08,80%\n",
    ] {
        assert_eq!(makespan(&[ORDERS, ("Products", products)]), 150.0, "{products}");
    }
}

#[test]
fn a_quantity_a_batch_size_and_a_rate_convert() {
    let products = ("Products", "Product,Batch size (kg),Mix (min),Dry (t/h)\nX,500,10,1.5\n");
    // Five sublots: Dry takes 20 minutes for a full one, and 10 for the last.
    for orders in ["Qty (t)\nA,X,2.25", "Qty\nA,X,2.25 t", "Qty,UoM\nA,X,2250000,g", "Qty\nA,X,2250"] {
        assert_eq!(makespan(&[("Orders", &format!("Order,Product,{orders}\n")), products]), 100.0, "{orders}");
    }
    let dozens = ("Orders", "Order,Product,Qty,UoM\nA,X,3,Dozens\nB,X,5,Units\n");
    assert_eq!(makespan(&[dozens, ("Products", "Product,Batch size,Cut (min/pc)\nX,12,1\n")]), 41.0);
    let panels = "Order,Qty,Boards per panel,Panels,Print (s/panel),Test (s/board)\nA,10,4,3,60,30\n";
    assert_eq!(makespan(&[("Orders", panels)]), 6.0);
}

#[test]
fn units_that_do_not_fit_are_asked_about() {
    let asks = |orders: &str, products: &str, phrases: &[&str]| {
        let (orders, products) = (format!("Order,Product,{orders}\nA,X,2\n"), format!("Product,{products}\n"));
        assert_refused(workbook(&[("Orders", &orders), ("Products", &products)]), phrases);
    };
    asks("Qty (L)", "Batch size (kg),Cut (min)\nX,1,5", &["Batch size (kg)", "is in L"]);
    asks("Qty (t)", "Batch size,Cut (min)\nX,500,5", &["Batch size", "has no unit"]);
    asks("Qty (pcs)", "Batch size,Cut (kg/h)\nX,1,5", &["Cut (kg/h)", "counted in pcs"]);
    asks("Qty", "Batch size,Cut (kg/h),Dry (t/h)\nX,1,5,5", &["Dry (t/h)", "counted in kg"]);
    asks("Qty", "Batch size,Fill (bottles/min),Pack (cases/min)\nX,1,5,5", &["Pack (cases/min)"]);
    asks("Qty (gal)", "Batch size,Cut (min)\nX,1,5", &["gal"]);
    asks("Qty (min)", "Batch size,Cut (min)\nX,1,5", &["Qty (min)"]);
    asks("Qty", "Batch size,Cut (pcs/day)\nX,1,5", &["for a day"]);
    let unknown = ("Orders", "Order,Product,Qty,UoM\nA,X,3,Ream\n");
    assert_refused(workbook(&[unknown, ("Products", "Product,Cut (min/pc)\nX,1\n")]), &["Ream", "cell"]);
}

#[test]
fn what_could_mean_two_things_gives_each_under_its_answer() {
    assert_eq!(by_answer(&[ORDERS, ("Products", "Product,Batch size,Cut cycle time (s)\nX,250,60\n")]), [1500.0, 6.0]);
    assert_eq!(by_answer(&[("Orders", "Order,Qty,Cut (min)\nA,3,10\nB,2,5\n")]), [15.0, 40.0]);
    let line = ("Line", "Machine,Capacity (h/day)\nCut,16\n");
    assert_eq!(by_answer(&[("Orders", "Order,Cut (min)\nA,50\nB,50\n"), line])[0], 100.0);
    assert_refused("Order,Qty,Batch size,Cut (min)\nA,1.500,500,10\n", &["1.500", "thousands", "--decimal"]);
}

#[test]
fn a_time_may_have_a_fixed_part() {
    // Sublots of 10, 10 and 5 pieces.
    let orders = ("Orders", "Order,Product,Qty\nA,X,25\n");
    for products in [
        "Product,Batch size,Cut (min),Cut (s/pc)\nX,10,4,30\n",
        "Product,Batch size,Cut fixed (min),Cut (pcs/h)\nX,10,4,120\n",
        "Product,Batch size,Cut\nX,10,4 min + 30 s/pc\n",
        "Product,Batch size,Machine,Fixed time (min),Time (s/pc)\nX,10,Cut,4,30\n",
    ] {
        assert_eq!(makespan(&[orders, ("Products", products)]), 3.0 * 4.0 + 12.5, "{products}");
    }
    let varying = instance(workbook(&[orders, ("Products", "Product,Batch size,Cut\nX,10,4 min + 1..2 min/pc\n")]));
    assert_eq!(laws(&varying), [Law::Uniform { low: 14.0, high: 24.0 }]);
}

#[test]
fn what_is_done_is_taken_off_however_it_is_counted() {
    let products = ("Products", "Product,Batch size,Cut (min/pc)\nX,12,1\n");
    for done in [
        "Done\nA,X,48,12",
        "Done\nA,X,48,25%",
        "Done (%)\nA,X,48,25",
        "% done\nA,X,48,25",
        "Sublots done\nA,X,48,1",
        "Done (dozen)\nA,X,48,1",
        "Remaining\nA,X,48,36",
        "Remaining (%)\nA,X,48,75",
        "Done,Remaining qty\nA,X,48,20,36",
    ] {
        assert_eq!(makespan(&[("Orders", &format!("Order,Product,Qty,{done}\n")), products]), 36.0, "{done}");
    }
    assert_eq!(makespan(&[("Orders", "Order,Product,Remaining qty\nA,X,36\nB,Gone,0\n"), products]), 36.0);
    assert_refused(workbook(&[("Orders", "Order,Product,Qty,Done (%)\nA,X,48,0.25\n"), products]), &["25 %", "50%"]);
}

#[test]
fn what_has_passed_a_machine_counts_as_done_does() {
    let products = ("Products", "Product,Batch size,Mix (min),Pack (min)\nX,100,10,1\n");
    // Mix waits two minutes until Pack has taken the three that have passed it, and then has seven left.
    for passed in ["300", "3", "30%", "350"] {
        let orders = format!("Order,Product,Qty,Mix done\nA,X,1000,{passed}\n");
        assert_eq!(makespan(&[("Orders", &orders), products]), 2.0 + 70.0 + 1.0, "{passed}");
    }
}

#[test]
fn a_status_that_is_not_known_is_asked_about_with_its_likely_meaning() {
    for (status, likely) in
        [("Stopped by QA", 5.0), ("Tech. completed", 5.0), ("Not yet finished", 15.0), ("runing", 15.0)]
    {
        let orders = format!("Order,Status,Cut (min)\nA,{status},10\nB,,5\n");
        assert_eq!(by_answer(&[("Orders", &orders)])[0], likely, "{status}");
    }
}

#[test]
fn the_line_may_slow_a_machine_and_set_it_up() {
    let orders = ("Orders", "Order,Cut (min)\nA,40\nB,40\n");
    for efficiency in ["Efficiency\nCut,80", "Efficiency\nCut,0.8", "Efficiency\nCut,80%", "Efficiency (%)\nCut,80"] {
        assert_eq!(makespan(&[orders, ("Line", &format!("Machine,{efficiency}\n"))]), 100.0, "{efficiency}");
    }
    assert_eq!(makespan(&[orders, ("Line", "Machine,Setup time (min),Cleanup time (s)\nCut,3,120\n")]), 90.0);
}

#[test]
fn rules_of_changeovers_go_by_priority_and_then_by_exactness() {
    for (rules, changeovers) in [
        ("From,To,Time (min)\n.*,.*,7\nred*,blue,20\nblue,red 1|red 2,1\n", 20.0 + 7.0 + 1.0),
        ("Priority,From setup,To setup,Time (min)\n2,*,*,7\n3,red 1,blue,99\n1,*,red*,1\n", 7.0 + 7.0 + 1.0),
        ("From,To,Time (min)\n*,*,0\nStart,red 1,11\n", 11.0),
        ("Next \\ Previous (min),red*,blue\nred*,0,3\nblue,20,0\n", 20.0 + 3.0),
        ("From \\ To (min),red*,blue\nStart,11,12\nred*,0,3\nblue,20,0\n", 11.0 + 3.0 + 20.0),
    ] {
        assert_eq!(makespan(&[FAMILIES, ("Changeovers", rules)]), 240.0 + changeovers, "{rules}");
    }
    let unknown_row = "From \\ To (min),red*,blue\nAlku,11,12\nred*,0,0\nblue,0,0\n";
    assert_eq!(by_answer(&[FAMILIES, ("Changeovers", unknown_row)]), [251.0, 240.0]);
    let regex = "From,To,Time (min)\n*,*,0\nred\\s\\d,blue,5\n";
    assert_refused(workbook(&[FAMILIES, ("Changeovers", regex)]), &["pattern", "* for any text"]);
}

#[test]
fn an_order_under_way_does_not_change_over_again() {
    let sheets = |orders| {
        let line = ("Line", "Machine,Buffer,Set for\nMix,unlimited,light\nPack,,light\n");
        [("Orders", orders), line, ("Changeovers", "From \\ To (min),light,dark\nlight,0,30\ndark,45,20\n")]
    };
    assert_eq!(makespan(&sheets("Order,Family,Sublots,Done,Mix (min),Pack (min)\nA,dark,3,1,10,1\n")), 21.0);
    // Mix has begun on B, and so has 20 minutes left. Pack finishes A, and must still change over.
    let two = "Order,Family,Sublots,Done,Mix done,Mix (min),Pack (min)\nA,dark,2,1,2,10,1\nB,light,3,,1,10,1\n";
    assert_eq!(makespan(&sheets(two)), 1.0 + 45.0 + 3.0);
}

#[test]
fn a_logs_row_with_a_quantity_is_scaled_to_the_sublot() {
    let products = ("Products", "Product,Batch size (kg),Cut (min)\nX,250,99\n");
    for log in [
        "Product,Machine,Qty,Duration (min)\nX,Cut,100,10\nX,Cut,2000,200\n",
        "Product,Machine,Qty,Unit,Duration (min)\nX,Cut,1,t,100\nX,Cut,50,kg,5\n",
        "Product,Machine,Duration (min/t)\nX,Cut,100\n",
        "Product,Machine,Time,Cycle (min)\nX,Cut,08:15:00,25\nX,Cut,09:40:00,25\n",
    ] {
        assert_eq!(makespan(&[ORDERS, products, ("Log", log)]), 150.0, "{log}");
    }
    let litres = ("Log", "Product,Machine,Qty (L),Duration (min)\nX,Cut,100,10\n");
    assert_refused(workbook(&[ORDERS, products, litres]), &["sheet \"Log\"", "in L", "in kg"]);
}

#[test]
fn days_may_stand_before_a_clock() {
    assert_eq!(times(&instance("job,Mix\nRye,1 00:04:00\nBun,0:05:00\n")), [1444.0, 5.0]);
}
