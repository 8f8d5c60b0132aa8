//! The machines of a plant with a choice: stages, lines, twins and the crew, against plans worked out by hand.

use mombo_model::{Job, passages};

use super::*;

pub(super) type Sheets<'a> = &'a [(&'a str, &'a str)];

pub(super) const START: (&str, &str) = ("Settings", "Start,2027-03-01 06:00\n");
const ORDERS: (&str, &str) = ("Orders", "Order,Product\nA,Ale\nB,Ale\nC,Cider\n");
const PRODUCTS: (&str, &str) = ("Products", "Product,Brew (min),Can 1 (min),Can 2 (min)\nAle,10,40,60\nCider,5,,30\n");
const LINE: (&str, &str) = ("Line", "Machine,Stage,Buffer\nBrew,1,unlimited\nCan 1,2,\nCan 2,2,\n");
const COLOURS: (&str, &str) = ("Orders", "Order,Family,Sublots,Cut (min)\nA,red,2,30\nB,blue,2,30\nC,red,2,30\n");
const CHANGEOVERS: (&str, &str) = ("Changeovers", "From \\ To (min),red,blue\nred,0,20\nblue,20,0\n");

#[track_caller]
pub(super) fn plant(sheets: Sheets<'_>) -> Instance {
    let attempt = attempt(workbook(sheets), &Options::default());
    attempt.unwrap_or_else(|said| panic!("{said}\n{sheets:?}")).instance
}

/// When each job is complete, if each in turn takes the route that finishes it first.
pub(super) fn completions(instance: &Instance) -> Vec<f64> {
    let (plan, times) = (instance.plan_of(&instance.row_order()), instance.mean_times());
    let mut ends = vec![0.0; instance.shop().jobs()];
    for (&job, passages) in plan.sequence().iter().zip(passages(&times, &plan)) {
        ends[usize::from(job)] = passages.last().unwrap().leave;
    }
    ends
}

/// Each job's machines, as in `Brew > Can 1|Can 2`.
pub(super) fn routes(instance: &Instance) -> Vec<String> {
    let stage =
        |machines: &Vec<usize>| Vec::from_iter(machines.iter().map(|&it| &*instance.machine_names()[it])).join("|");
    let route = |job| Vec::from_iter(instance.shop().rules().choices(job).unwrap().iter().map(stage)).join(" > ");
    (0..instance.shop().jobs() as Job).map(route).collect()
}

#[test]
fn one_plant_is_the_same_in_every_layout() {
    let wanted = plant(&[ORDERS, PRODUCTS, LINE]);
    assert_eq!(routes(&wanted), ["Brew > Can 1|Can 2", "Brew > Can 1|Can 2", "Brew > Can 2"]);
    assert_eq!(
        (completions(&wanted), &wanted.labels().stages[..]),
        (vec![50.0, 80.0, 110.0], &["Brew", "Can"].map(String::from)[..])
    );

    let dashes = PRODUCTS.1.replace("5,,30", "5,–,30");
    let rows = "Ale,20,Can 1,40\nAle,10,Brew,10\nAle,20,Can 2,60\nCider,1,Brew,5\nCider,2,Can 2,30\n";
    let [numbered, prefixed, worded] = [
        format!("Product,Op no,Work centre,Time (min)\n{rows}"),
        format!("Product,Operation,Machine,Time (min)\n{}", rows.replace(",20,", ",Op 20,").replace(",10,B", ",Op 10,B")),
        "Product,Step,Machine,Time (min)\nAle,Boil,Brew,10\n,Fill,Can 1,40\n,Fill,Can 2,60\nCider,Boil,Brew,5\n,Fill,Can 2,30\n".into(),
    ];
    let bare = "Product,Machine,Time (min)\nAle,Brew,10\nAle,Can 1,40\nAle,Can 2,60\nCider,Can 2,30\nCider,Brew,5\n";
    let unstaged = "Machine,Buffer\nCan 1,\nCan 2,\nBrew,unlimited\n";
    for (products, line) in [
        (&*dashes, LINE.1),
        (PRODUCTS.1, "Machine,Stage,Buffer\nCan 1,Stage 2,\nCan 2,Stage 2,\nBrew,Stage 1,unlimited\n"),
        (PRODUCTS.1, "Machine,Stage,Buffer\nCan 1,Fill,\nBrew,Boil,unlimited\nCan 2,Fill,\n"),
        (PRODUCTS.1, "Machine,Stage,Buffer\nBrew,,unlimited\nCan 1,Fill,\nCan 2,Fill,\n"),
        (PRODUCTS.1, "Machine,Position,Buffer\nCan 1,20,\nBrew,10,unlimited\nCan 2,20,\n"),
        (PRODUCTS.1, "Machine,Line,Buffer\nBrew,,unlimited\nCan 1,East,\nCan 2,West,\n"),
        (&numbered, unstaged),
        (&prefixed, unstaged),
        (&worded, unstaged),
        (bare, LINE.1),
    ] {
        let found = plant(&[ORDERS, ("Routing", products), ("Line", line)]);
        assert_eq!((found.machine_names(), found.hash()), (wanted.machine_names(), wanted.hash()), "{products}{line}");
    }
}

#[test]
fn a_plant_with_stages_that_states_no_buffer_is_asked() {
    let book = workbook(&[ORDERS, PRODUCTS, ("Line", "Machine,Stage\nBrew,1\nCan 1,2\nCan 2,2\n")]);
    assert_refused(&book, &["sheet \"Line\"", "Buffer", "--buffers unlimited"]);
    let answered = reading(&book, &with(|options| options.set("buffers", "0").unwrap())).instance;
    assert_eq!(completions(&answered), [50.0, 80.0, 110.0]);
}

#[test]
fn a_stages_name_stands_for_its_machines_and_a_machines_own_comes_first() {
    let orders = ("Orders", "Order,Family,Fill (min),Can 2 (min),Fill setup (min)\nA,red,40,,3\nB,blue,50,70,4\n");
    let line = ("Line", "Machine,Stage\nCan 1,Fill\nCan 2,Fill\n");
    let own = ("Changeovers Can 2", "From,To,Time (min)\nred,blue,7\n");
    let instance = plant(&[orders, line, ("Changeovers Fill", CHANGEOVERS.1), own]);
    let rules = instance.shop().rules();
    assert_eq!((times(&instance), &rules.setups[..]), (vec![40.0, 40.0, 50.0, 70.0], &[3.0, 3.0, 4.0, 4.0][..]));
    assert_eq!([0, 1].map(|machine| rules.changeover_of(machine, Some(0), 1)), [24.0, 11.0]);
    assert_eq!(rules.changeover_of(1, Some(1), 0), 23.0);
}

#[test]
fn a_machine_needs_changeovers_only_for_the_families_that_it_can_run() {
    let orders = ("Orders", "Order,Family,Cut (min),Coat (min)\nA,red,10,60\nB,bare,10,-\nC,red,10,10\n");
    let line = ("Line", "Machine,Buffer,Changeover\nCut,unlimited,no\nCoat,,yes\n");
    assert_eq!(completions(&plant(&[orders, line, CHANGEOVERS])), [70.0, 20.0, 80.0]);
    let passing = orders.1.replace("bare,10,-", "blue,10,0");
    assert_eq!(completions(&plant(&[("Orders", &passing), line, CHANGEOVERS])), [70.0, 90.0, 120.0]);
}

#[test]
fn beside_another_machine_a_rate_of_nothing_is_no_choice_and_a_time_of_nothing_is_pointed_out() {
    let line = ("Line", "Machine,Stage\nP,1\nQ,1\n");
    assert_eq!(routes(&plant(&[("Orders", "Order,Qty,P (pcs/h),Q (pcs/h)\nA,60,0,30\nB,9,5,30\n"), line]))[0], "Q");
    let free = reading(workbook(&[("Orders", "Order,P (min),Q (min)\nA,0,30\n"), line]), &Options::default());
    assert_says(&described(&free), &["route     P or Q: A", "\"A\" takes no time on \"P\""]);
}

#[test]
fn lines_keep_their_orders_however_they_are_written() {
    let orders = ("Orders", "Order,Product,Line\nA,Ale,2\nB,Ale,\n");
    let line = ("Line", "Line,Machine,Buffer\n1,Mix,0\n1,Fill,0\n2,Mix,0\n2,Fill,0\n");
    for products in [
        "Product,Line 1 Mix (min),Line 1 Fill (min),Line 2 Mix (min),Line 2 Fill (min)\nAle,10,50,40,10\n",
        "Product,Line,Mix (min),Fill (min)\nAle,1,10,50\nAle,2,40,10\n",
        "Product,Line,Machine,Time (min)\nAle,1,Mix,10\nAle,1,Fill,50\nAle,2,Mix,40\nAle,2,Fill,10\n",
    ] {
        let instance = plant(&[orders, line, ("Products", products)]);
        assert_eq!(routes(&instance)[0], "Line 2 Mix > Line 2 Fill", "{products}");
        // Crossing over, B would be done at 60 too, but on the second line's filler.
        assert_eq!((completions(&instance), instance.shop().rules().feeds(0, 3)), (vec![50.0, 60.0], false));
    }
    let named_by_orders = plant(&[("Orders", "Order,Line,Fill (min)\nA,East,60\nB,West,60\nC,East,60\nD,,60\n")]);
    assert_eq!(named_by_orders.machine_names(), ["East Fill", "West Fill"]);
    assert_eq!(completions(&named_by_orders), [60.0, 60.0, 120.0, 120.0]);
    let rates = ("Products", "Product,Line,Rate (pcs/h)\nAle,East,60\nAle,West,30\n");
    let whole_lines = plant(&[
        ("Orders", "Order,Product,Qty\nA,Ale,60\nB,Ale,15\n"),
        rates,
        ("Lines", "Line,Capacity\nEast,1\nWest,1\n"),
    ]);
    assert_eq!(routes(&whole_lines), ["East|West"; 2]);
}

#[test]
fn a_line_that_lacks_a_stage_is_not_left_idle_without_a_word() {
    let line = ("Line", "Machine,Line,Buffer\nMix A,East,0\nMix B,West,0\nLabel,West,0\n");
    let orders = "Order,Line,Mix A (min),Mix B (min),Label (min)\nA,East,5,6,7\nB,,5,6,7\n";
    assert_refused(workbook(&[("Orders", orders), line]), &["cell C7", "\"East\"", "\"Label\"", "tie the order"]);
    assert_eq!(routes(&plant(&[("Orders", &orders.replace("B,,", "B,West,")), line])), ["Mix A", "Mix B > Label"]);
}

#[test]
fn feeds_narrow_the_routes() {
    let line = |feeds: &str| format!("Machine,Stage,Buffer,Feeds\nBrew,1,unlimited,{feeds}\nCan 1,2,,\nCan 2,2,,-\n");
    assert_eq!(routes(&plant(&[ORDERS, PRODUCTS, ("Line", &line("can 2"))])), ["Brew > Can 2"; 3]);
    assert_eq!(plant(&[ORDERS, PRODUCTS, ("Line", &line("Can 1 and Can 2"))]), plant(&[ORDERS, PRODUCTS, LINE]));
    let refused = |feeds, phrases| assert_refused(workbook(&[ORDERS, PRODUCTS, ("Line", &line(feeds))]), phrases);
    refused("Can 1", &["sheet \"Orders\", cell C8", "\"C\" has no route", "\"Brew\" on to \"Can 2\""]);
    refused("Can 3", &["sheet \"Line\", cell F6", "\"Can 3\" is none of the machines"]);
    refused("Brew", &["cell F6", "no machine of a later stage"]);
}

#[test]
fn like_machines_take_the_form_that_their_changeovers_and_buffers_allow() {
    let twins = ("Line", "Machine,Machines\nCut,2\n");
    let places = plant(&[COLOURS, twins]);
    assert_eq!((completions(&places), places.shop().has_lists()), (vec![30.0, 60.0, 90.0], false));

    let apart = plant(&[COLOURS, twins, CHANGEOVERS]);
    assert_eq!((apart.machine_names().join(","), completions(&apart)), ("Cut 1,Cut 2".into(), vec![60.0, 60.0, 120.0]));

    let pool = plant(&[COLOURS, ("Line", "Machine,Machines,Setup time (min)\nCut,2,5\n")]);
    assert_eq!((pool.shop().rules().stations[0].count, completions(&pool)), (2, vec![65.0, 65.0, 130.0]));

    let orders = ("Orders", "Order,Cut (min),Pack (min)\nA,30,1\nB,30,1\n");
    for (capacity, buffer, machines) in [(1, "unlimited", 2), (1, "3", 3), (2, "unlimited", 3)] {
        let line =
            format!("Machine,Machines,Setup time (min),Capacity,Buffer\nCut,2,5,{capacity},{buffer}\nPack,,,,\n");
        let instance = plant(&[orders, ("Line", &line)]);
        assert_eq!((instance.shop().machines(), instance.shop().rules().stations[0].capacity), (machines, capacity));
        assert_eq!(completions(&instance), [36.0, 37.0]);
    }
}

#[test]
fn one_machine_can_be_down_for_a_while_or_for_good() {
    let stop = ("Stops", "From,To,Machine\n2027-03-01 06:00,2027-03-01 07:30,Cut #2\n");
    let stopped = plant(&[COLOURS, ("Line", "Machine,Machines\nCut,2\n"), stop, START]);
    assert_eq!(completions(&stopped), [60.0, 120.0, 150.0]);
    let row = "Machine,Machines,Down until\nCut,2,\nCut 2,,2027-03-01 07:30\n";
    assert_eq!(plant(&[COLOURS, ("Line", row), START]).shop(), stopped.shop());
    let for_good = row.replace("2027-03-01 07:30", "further notice");
    assert_eq!(routes(&plant(&[COLOURS, ("Line", &for_good)])), ["Cut 1"; 3]);

    let line = "Machine,Stage,Buffer,Down until\nBrew,1,unlimited,\nCan 1,2,,\nCan 2,2,,for good\n";
    let phrases = ["sheet \"Line\", cell F8", "\"Can 2\" is down for good", "\"C\" has no other machine"];
    assert_refused(workbook(&[ORDERS, PRODUCTS, ("Line", line)]), &phrases);
}

#[test]
fn twins_share_a_log_and_the_failures_that_name_both() {
    let failures = ("Breakdowns", "Date,Machine,Duration (min)\n2027-02-22,Cut,30\n2027-02-22,Cut,50\n");
    let log = ("Log", "Order,Machine,Duration (min)\nA,Cut 2,33\n");
    let instance = plant(&[COLOURS, ("Line", "Machine,Machines\nCut,2\n"), CHANGEOVERS, failures, log]);
    let breakdowns = &instance.recipe().unwrap().variation().breakdowns;
    // Two machines for a day, less the repairs, over two failures.
    assert_eq!([breakdowns[&0].mtbf, breakdowns[&1].mtbf], [(2.0 * 1440.0 - 80.0) / 2.0; 2]);
    assert_eq!(Vec::from_iter(laws(&instance)[..3].iter().map(Law::mean)), [33.0, 33.0, 30.0]);
}

#[test]
fn a_crew_makes_one_changeover_at_a_time_unless_it_is_larger() {
    let orders = ("Orders", "Order,Family,Cut (min)\nA,red,30\nB,red,30\n");
    let line = |crews: [&str; 2]| {
        format!("Machine,Stage,Set for,Wash crew\nSaw,Cut,blue,{}\nShear,Cut,blue,{}\n", crews[0], crews[1])
    };
    let ends =
        |crews, settings| completions(&plant(&[orders, CHANGEOVERS, ("Line", &line(crews)), ("Settings", settings)]));
    assert_eq!(ends(["yes", "x"], START.1), [50.0, 70.0]);
    assert_eq!(ends(["yes", "no"], START.1), [50.0, 50.0]);
    assert_eq!(ends(["yes", "yes"], "Crew size,2\n"), [50.0, 50.0]);
    assert_eq!(ends(["", ""], "Crew,1\n"), [50.0, 70.0]);
    assert_eq!(ends(["no", "no"], "Crew,1\n"), [50.0, 50.0]);
    let named = plant(&[orders, CHANGEOVERS, ("Line", &line(["Setters", "setters"]))]);
    assert_eq!((named.labels().crew.as_deref(), &named.labels().stages[0][..]), (Some("Setters"), "Cut"));
    let two = workbook(&[orders, CHANGEOVERS, ("Line", &line(["Days", "Nights"]))]);
    assert_refused(two, &["cell F7", "\"Nights\" is a second crew beside \"Days\"", "setting Crew"]);
    assert_refused(workbook(&[orders, CHANGEOVERS, ("Line", &line(["3", "3"]))]), &["cell F6", "counts operators"]);
}

#[test]
fn an_oven_runs_on_through_a_break() {
    let stop = ("Stops", "From,To\n2027-03-01 06:10,2027-03-01 06:40\n");
    for (heading, cell, end) in [("Runs on", "yes", 20.0), ("Bakes during breaks", "x", 20.0), ("Runs on", "no", 50.0)]
    {
        let line = format!("Machine,{heading}\nBake,{cell}\n");
        assert_eq!(completions(&plant(&[("Orders", "Order,Bake (min)\nA,20\n"), ("Line", &line), stop, START])), [end]);
    }
}

#[test]
fn a_column_that_may_group_machines_is_asked_about() {
    let line = ("Line", "Machine,Type,Buffer\nBrew,kettle,1\nCan 1,filler,0\nCan 2,filler,0\n");
    assert_refused(workbook(&[ORDERS, PRODUCTS, line]), &["cell D5", "Line!Type=stage"]);
}
