//! The orders of a plant with a choice of machines: routings, ties, precedences, and those that are under way.

use super::stages::{Sheets, completions, plant, routes};
use super::*;

const ROUTING: (&str, &str) = (
    "Routing",
    "Part,Step,Machine,Setup (min),Time (min)\nLid,10,Saw,1,10\nLid,20,Mill A,5,20\nLid,20,Mill B,5,30\nLid,30,Paint,2,8\n\
     Pin,10,Saw,1,4\nPin,30,Paint,2,6\n",
);
const STORES: (&str, &str) = ("Settings", "Buffers,unlimited\n");

fn shop(orders: &str) -> Instance {
    plant(&[("Orders", orders), ROUTING, STORES])
}

#[track_caller]
fn assert_orders_refused(orders: &str, phrases: &[&str]) {
    assert_refused(workbook(&[("Orders", orders), ROUTING, STORES]), phrases);
}

#[test]
fn a_missing_step_is_skipped() {
    let instance = shop("Order,Part\nA,Lid\nB,Pin\n");
    assert_eq!(routes(&instance), ["Saw > Mill A|Mill B > Paint", "Saw > Paint"]);
    // A setup is made while the machine waits for the order.
    assert_eq!(completions(&instance), [39.0, 47.0]);
    let no_full_route = ("Products", "Part,Machine,Time (min)\nY,Bend,1\nY,Coat,2\nX,Cut,3\nX,Bend,4\n");
    assert_eq!(routes(&plant(&[("Orders", "Order,Part\nA,X\nB,Y\n"), no_full_route])), ["Cut > Bend", "Bend > Coat"]);
}

#[test]
fn routings_that_no_one_order_of_stages_fits_are_refused() {
    let orders = ("Orders", "Order,Part\nA,Lid\nB,Odd\n");
    let cases: [(&str, &[&str]); 5] = [
        (
            "Odd,1,Paint,,5\nOdd,2,Saw,,5\n",
            &["cell D", "\"Odd\" has \"Paint\" before \"Saw\"", "\"Lid\" has", "job shop"],
        ),
        ("Odd,1,Mill A,,5\nOdd,2,Mill B,,5\n", &["cell D13", "\"Mill A\" on to \"Mill B\"", "alternatives"]),
        ("Odd,1,Saw,,5\nOdd,2,Paint,,5\nOdd,3,Saw,,5\n", &["cell D14", "comes back to \"Saw\""]),
        ("Odd,1,Saw,,5\nOdd,,Paint,,5\n", &["cell D13", "step is missing"]),
        ("Odd,1,Saw,,-\n", &["sheet \"Orders\", cell C7", "\"B\" has no time on any machine"]),
    ];
    for (rows, phrases) in cases {
        assert_refused(workbook(&[orders, ("Routing", &format!("{}{rows}", ROUTING.1)), STORES]), phrases);
    }
    let unordered = format!("{}{}", ROUTING.1, cases[0].0);
    assert_eq!(routes(&plant(&[("Orders", "Order,Part\nA,Pin\n"), ("Routing", &unordered), STORES])), ["Saw > Paint"]);
    let line = ("Line", "Machine,Stage\nSaw,Cut\nMill A,Rough\nMill B,Fine\nPaint,Coat\n");
    assert_refused(workbook(&[("Orders", "Order,Part\nA,Lid\n"), ROUTING, line]), &["\"Rough\" and \"Fine\""]);
}

#[test]
fn an_order_is_tied_to_the_machines_that_it_names() {
    let tied = shop("Order,Part,Machine\nA,Lid,mill b\nB,Lid,Mill A / Mill B\nC,Lid,any\n");
    assert_eq!(routes(&tied), ["Saw > Mill B > Paint", "Saw > Mill A|Mill B > Paint", "Saw > Mill A|Mill B > Paint"]);
    assert_orders_refused("Order,Part,Machine\nA,Lid,Mill C\nB,Lid,\n", &["cell E6", "\"Mill C\" is no line"]);
    assert_orders_refused(
        "Order,Part,Machine\nA,Pin,Mill A\nB,Lid,\n",
        &["cell E6", "\"A\" has no time on \"Mill A\""],
    );
    assert_orders_refused("Order,Part,Miller\nA,Lid,Mill A\nB,Lid,\n", &["Orders!Miller=line"]);
    let in_series = "Order,Machine,Press 1 (min),Press 2 (min)\nA,Press 1,5,6\nB,Press 2,5,6\n";
    assert_refused(in_series, &["cell B3", "nothing says that those are alternatives", "Stage"]);
}

#[test]
fn an_order_waits_for_those_that_are_still_to_be_made() {
    let orders = |after: &str| {
        format!("Order,Part,Status,After\nC,Pin,,{after}\nA,Pin,,\nB,Pin,,-\nD,Pin,done,\nH,Pin,on hold,\n")
    };
    for after in ["A; B", "b + a", "A and B and D", "A/B/A", "A B"] {
        let instance = shop(&orders(after));
        assert_eq!((&instance.shop().rules().after[0][..], completions(&instance)[0]), (&[1, 2][..], 29.0), "{after}");
    }
    let freed = shop(&orders("D"));
    assert_eq!((freed.shop().jobs(), freed.shop().has_lists() && freed.shop().rules().after.is_empty()), (3, true));
    assert_orders_refused(&orders("A; E"), &["cell F6", "\"E\" is none of the orders"]);
    assert_orders_refused(&orders("H"), &["cell F6", "\"H\", which is on hold"]);
    assert_orders_refused(&orders("C"), &["cell F6", "\"C\" waits for itself"]);
    assert_orders_refused(
        &orders("A").replace("A,Pin,,", "A,Pin,,C"),
        &["cell F6", "\"C\", \"A\" wait for each other"],
    );
    assert_orders_refused("Order,Part,Built from\nA,Pin,\nB,Pin,A\n", &["Orders!Built from=after"]);
}

#[test]
fn a_finished_order_that_a_filter_hides_holds_nothing_up() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let orders = "Order,Status,After,Cut (min)\nA,done,,5\nB,,A,6\n";
    super::workbooks::add(&mut book, "Orders", orders).set_row_hidden(5).unwrap();
    assert_eq!(completions(&instance(book.save_to_buffer().unwrap())), [6.0]);
}

#[test]
fn a_running_order_stays_on_its_machine_and_takes_its_turn_behind_it() {
    let instance = shop("Order,Part,Status,Machine\nA,Pin,,\nB,Lid,running,Mill B\nC,Lid,running,\n");
    assert_eq!(routes(&instance)[1], "Mill B > Paint");
    assert_eq!((instance.first(), instance.pinned().lists()), (&[][..], &[vec![2], vec![], vec![1], vec![]][..]));
    let rules = instance.shop().rules();
    assert_eq!(
        [(1, 2), (1, 3), (2, 0), (2, 1)].map(|(job, machine)| rules.setup_of(job, machine)),
        [0.0, 2.0, 0.0, 5.0]
    );
}

#[test]
fn progress_on_a_machine_says_where_an_order_is() {
    let orders = "Order,Part,Sublots,Done,Saw done,Mill B done\nA,Lid,4,1,4,2\nB,Lid,2,,2,\n";
    let instance = shop(orders);
    assert_eq!(routes(&instance), ["Mill B > Paint", "Mill A|Mill B > Paint"]);
    assert_eq!(instance.pinned().lists(), [vec![], vec![], vec![0], vec![0]]);
    // One of its three sublots has been milled.
    assert_eq!(completions(&instance)[0], 68.0);
    let unplaced = "Order,Part,Sublots,Status,Remaining\nA,Lid,4,running,3\n";
    assert_orders_refused(unplaced, &["cell C6", "whether on \"Mill A\" or \"Mill B\"", "column Machine"]);
    assert_eq!(shop(&unplaced.replace("running", "open")).shop().sublots(), [3]);
}

#[test]
fn a_running_order_keeps_its_line_and_pays_no_changeover() {
    let sheets: Sheets<'_> = &[
        (
            "Orders",
            "Order,Family,Line,Status,Mix (min),Fill (min),Mix A done\nA,red,,,10,20,yes\nB,red,West,running,10,20,\n",
        ),
        (
            "Line",
            "Machine,Stage,Line,Buffer,Set for\nMix A,Mix,East,1,blue\nFill A,Fill,East,,red\nMix B,Mix,West,1,blue\nFill B,Fill,West,,blue\n",
        ),
        ("Changeovers", "From \\ To (min),red,blue\nred,0,15\nblue,15,0\n"),
    ];
    let instance = plant(sheets);
    assert_eq!(routes(&instance), ["Fill A", "Mix B > Fill B"]);
    assert_eq!(completions(&instance), [20.0, 35.0]);
}

#[test]
fn a_log_gives_no_time_where_an_order_does_not_go() {
    let log = ("Log", "Product,Machine,Duration (min)\nLid,Mill B,33\nPin,Saw,3\n");
    let instance = plant(&[("Orders", "Order,Part\nA,Lid\nB,Pin\n"), ROUTING, STORES, log]);
    assert_eq!(routes(&instance), ["Saw > Mill A|Mill B > Paint", "Saw > Paint"]);
    assert_eq!(Vec::from_iter(laws(&instance).iter().map(Law::mean)), [10.0, 20.0, 33.0, 8.0, 3.0, 0.0, 0.0, 6.0]);
}

#[test]
fn the_summary_has_the_plants_own_terms_and_json_keeps_the_plant() {
    let orders = ("Orders", "Order,Part,Sublots,After,Status,Machine\nA,Lid,2,,running,Mill A\nB,Pin,1,A,,\n");
    let line =
        ("Line", "Machine,Stage,Machines,Crew\nSaw,,2,\nMill A,Milling,,Setters\nMill B,Milling,,Setters\nPaint,,,\n");
    let read = reading(workbook(&[orders, ROUTING, line, STORES]), &Options::default());
    assert_says(
        &described(&read),
        &[
            "Saw: a pool of 2 like machines",
            "stage     Milling: Mill A or Mill B",
            "route     Saw → Paint: B",
            "after     B waits for A",
            "\"Setters\" makes 1 changeover at a time, on Mill A, Mill B",
            "first     on Mill A: A",
        ],
    );
    let mut json = Vec::new();
    mombo_formats::write_json(&read.instance, &mut json).unwrap();
    let again = instance(json);
    assert_eq!(
        (again.hash(), again.pinned(), again.labels()),
        (read.instance.hash(), read.instance.pinned(), read.instance.labels())
    );
}

#[test]
fn without_a_sheet_line_a_misspelt_machine_is_asked_about() {
    let routing = |name: &str| {
        format!(
            "Order,Step,Machine,Time\nA,1,Laser,4\nA,2,Press 1,5\nB,1,Laser,3\nB,2,Press 1,2\nC,1,{name},6\nC,2,Press 2,1"
        )
    };
    for slip in ["Lasre", "Lazer", "Laserr"] {
        assert_refused_with(routing(slip), &answering(""), &["C6", &format!("Machine:{slip}=Laser")]);
    }
    let machines = |name, answer| reading(routing(name), &answering(answer)).instance.shop().machines();
    assert_eq!(machines("Lazer", "Machine:Lazer=Laser"), 3);
    assert_eq!([machines("Lazer", "Machine:Lazer=Lazer"), machines("Laser B", ""), machines("Plasma", "")], [4; 3]);
}

/// With stores between the stages, and with one answer about a column or a word.
fn answering(answer: &str) -> Options {
    with(|options| options.set("column", answer).and(options.set("buffers", "unlimited")).unwrap())
}

#[test]
fn a_misspelt_line_under_orders_is_asked_about() {
    let orders = |[first, other]: [&str; 2]| {
        format!("Order,Mix (min),Bake (min),Line\nA,4,5,{other}\nB,3,2,{first}\nC,6,1,South\nD,2,2,{first}\n")
    };
    for names @ [meant, slip] in [["North", "Nroth"], ["North", "Nort"], ["Line 1", "Line1"], ["L1", "L-1"]] {
        assert_refused_with(orders(names), &answering(""), &["D2", &format!("Line:{slip}={meant}")]);
    }
    assert_refused_with(orders(["North", "South; Nroth"]), &answering(""), &["Line:South; Nroth=South; North"]);

    let read = |names, answer| reading(orders(names), &answering(answer)).instance;
    assert_eq!(routes(&read(["North", "Nroth"], "Line:Nroth=North")), routes(&read(["North"; 2], "")));
    let own_lines = [read(["North", "Nroth"], "Line:Nroth=Nroth"), read(["L1", "L2"], ""), read(["East", "West"], "")];
    assert_eq!(own_lines.map(|instance| instance.shop().machines()), [6; 3]);
}

#[test]
fn so_is_one_among_times_by_line() {
    let wide = "Product,Line,Mix (min),Bake (min)\nX,North,4,5\nX,South,3,6\nY,Nroth,2,7\nY,South,1,8\n";
    let long = "Product,Line,Machine,Time (min)\nX,North,Mix,4\nX,South,Mix,3\nY,Nroth,Mix,2\nY,South,Mix,1\n";
    for products in [wide, long] {
        let book = |products| workbook(&[("Orders", "Order,Product\nA,X\nB,Y\n"), ("Products", products)]);
        assert_refused_with(book(products), &answering(""), &["D8", "Line:Nroth=North"]);
        let (answered, mended) = (answering("Products!Line:Nroth=North"), products.replace("Nroth", "North"));
        let meant = reading(book(&mended), &answering("")).instance;
        assert_eq!(reading(book(products), &answered).instance.hash(), meant.hash());
    }
}
