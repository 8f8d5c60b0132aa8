//! A whole plant, as a workbook and as files of their own, against values worked out by hand.

use mombo_formats::NamedFile;
use mombo_model::{Buffer, Draw, Goal, Order, Rules};
use mombo_notation::DateOrder;

use super::*;

/// 1 March 2027 is a Monday.
pub(super) const START: &str = "2027-03-01 06:00";
pub(super) const PLANT: [(&str, &str); 8] = [
    (
        "Orders",
        "Order,Part,Qty,Due,Release,Weight,Customer\nA1,Lid,25,2027-03-01 14:00,,2,Smith\nA2,Box,8,2027-03-02,2027-03-01 07:30,,Jones\nA3,Lid,10,,,,Smith\n",
    ),
    (
        "Products",
        "Part,Colour,Batch size,Press (s/pc),Paint (min),Pack (pcs/h),Press setup (min)\nBox,black,4,30,7,60,5\nLid,white,10,12,3..5,120,\n",
    ),
    (
        "Line",
        "Machine,Capacity,Buffer,Changeover,Set for,Down until,MTBF (h),MTTR (min)\nPress,1,2,no,,,10,20\nPaint,2,unlimited,yes,red,,,\nPack,,,no,,2027-03-01 06:45,,\n",
    ),
    ("Changeovers", "From \\ To (min),white,black,red\nwhite,0,10,5\nblack,30,0,20\nred,25,8,0\n"),
    (
        "Shifts",
        "Days,From,To,Break from,Break to,Machine\nMon-Fri,06:00,14:00,10:00,10:30,\nMon-Fri,06:00,14:00,10:00,10:30,Paint\nSun,22:00,06:00,,,Paint\n",
    ),
    (
        "Stops",
        "From,To,Machine\n2027-03-03,2027-03-03,\n2027-03-02 08:00,2027-03-02 09:00,Press\n2027-01-01,2027-01-02,\n",
    ),
    ("Breakdowns", "Date,Machine,Duration (min)\n2027-02-22 09:00,Pack,30\n2027-02-26 11:00,Pack,20\n"),
    (
        "Log",
        "Order,Product,Machine,Start,End\nZ1,Box,Paint,2027-02-22 08:00,2027-02-22 08:06\nZ1,Box,Paint,2027-02-22 09:56,2027-02-22 10:34\nZ2,Box,Paint,2027-02-23 08:00,2027-02-23 08:09\n",
    ),
];

pub(super) fn started() -> Options {
    with(|options| options.start = START.parse().ok())
}

/// The plant as a file for each sheet, each after `change`.
fn as_files(change: impl Fn(&str, &str) -> String, mut options: Options) -> Result<Reading, String> {
    let [orders, files @ ..] = PLANT.map(|(name, table)| NamedFile::new(name, change(name, table)));
    [
        options.products,
        options.line,
        options.changeovers,
        options.shifts,
        options.stops,
        options.breakdowns,
        options.history,
    ] = files.map(Some);
    attempt(orders.bytes(), &options)
}

/// The plant with one sheet in the place of its own.
fn with_sheet(sheet: &str, table: &str) -> Result<Reading, String> {
    as_files(|name, own| if name == sheet { table } else { own }.into(), started())
}

/// The plant with a text replaced in one sheet.
fn changed(sheet: &str, from: &str, to: &str) -> Result<Reading, String> {
    let own = PLANT.iter().find(|(name, _)| *name == sheet).unwrap().1;
    assert!(own.contains(from), "{from}");
    with_sheet(sheet, &own.replace(from, to))
}

fn plant() -> Instance {
    reading(workbook(&PLANT), &started()).instance
}

#[track_caller]
fn rules(reading: Result<Reading, String>) -> Rules {
    reading.unwrap().instance.shop().rules().clone()
}

#[test]
fn every_sheet_counts() {
    let instance = plant();
    let (rules, variation) = (instance.shop().rules(), instance.recipe().unwrap().variation());
    assert_eq!((instance.unit(), instance.goal(), variation.draw), (Some("min"), Goal::ON_TIME, Draw::Sublot));
    assert_eq!(instance.shop().sublots(), [3, 2, 1]);
    // The second logged sublot lay through a break of 30 minutes.
    let (lid, logged) = (Law::Uniform { low: 3.0, high: 5.0 }, Law::Measured([6.0, 8.0, 9.0].into()));
    assert_eq!(laws(&instance)[..6], [Law::Fixed(2.0), lid, Law::Fixed(5.0), Law::Fixed(2.0), logged, Law::Fixed(4.0)]);
    assert_eq!(
        (&variation.last_sublot, &variation.logged_jobs),
        (&[(0, 0.5), (2, 0.5)].into(), &[(4, vec![2, 1])].into())
    );
    assert_eq!(rules.due, [Some(480.0), Some(2520.0), None]);
    assert_eq!((&rules.release[..], &rules.weights[..]), (&[0.0, 90.0, 0.0][..], &[2.0, 1.0, 1.0][..]));
    assert_eq!(rules.setups, [0.0, 0.0, 0.0, 5.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!((rules.family_names.join(","), &rules.families[..]), ("white,black,red".into(), &[0, 1, 0][..]));

    let [press, paint, pack] = &rules.stations[..] else { panic!() };
    assert_eq!(
        (press.buffer, paint.buffer, paint.capacity, paint.set_for),
        (Some(Buffer::Places(2)), Some(Buffer::Unlimited), 2, Some(2))
    );
    let matrix = paint.changeovers.as_ref().unwrap();
    assert_eq!([matrix.mean(0, 1), matrix.mean(1, 0), matrix.mean(2, 0)], [10.0, 30.0, 25.0]);
    assert!(press.changeovers.is_none() && pack.changeovers.is_none());
    assert_eq!(press.calendar.stops(), [[1560.0, 1620.0], [2520.0, 3960.0]]);
    assert_eq!(pack.calendar.stops(), [[0.0, 45.0], [2520.0, 3960.0]]);
    // A shift has 450 working minutes. Wednesday is a holiday, and Paint works on Sunday night too.
    assert_eq!([240.0, 241.0, 451.0].map(|work| paint.calendar.work(0.0, work)), [240.0, 271.0, 1441.0]);
    assert_eq!(paint.calendar.work(0.0, 4.0 * 450.0 + 1.0), 6.0 * 1440.0 + 961.0);
    assert_eq!(pack.calendar.work(4.0 * 1440.0, 451.0), 7.0 * 1440.0 + 1.0);
    assert_eq!(
        (variation.breakdowns[&0].mtbf, &variation.breakdowns[&0].repair),
        (600.0, &Law::Exponential { mean: 20.0 })
    );
    assert_eq!(
        (variation.breakdowns[&2].mtbf, &variation.breakdowns[&2].repair),
        ((5.0 * 450.0 - 50.0) / 2.0, &Law::Measured([20.0, 30.0].into()))
    );

    let labels = instance.labels();
    assert_eq!(labels.start.as_deref(), Some("2027-03-01 06:00:00"));
    assert_eq!(
        labels.columns.last().unwrap(),
        &("Customer".into(), ["Smith", "Jones", "Smith"].map(String::from).into())
    );
    assert_eq!(labels.shift_starts[..2], [(None, 0.0), (Some(1), 0.0)]);
}

#[test]
fn files_of_their_own_give_the_same_plant_in_any_ordinary_form() {
    let forms: [fn(&str) -> String; 10] = [
        str::to_owned,
        |table| {
            table
                .lines()
                .enumerate()
                .map(|(row, line)| format!("{line},{}\n", if row == 0 { "Remark" } else { "fine" }))
                .collect()
        },
        |table| table.replace("Break from,Break to", "Break to,Break from").replace("10:00,10:30", "10:30,10:00"),
        |table| table.replace("Buffer", "Buffer (racks)"),
        |table| table.replace(',', ";"),
        |table| table.replace(',', "\t").replace('\n', "\r\n"),
        |table| format!("Week 9\n\n{table}\nChecked by: the planner\n"),
        |table| table.replace('\n', "\n\n,,\n"),
        |table| table.lines().map(|line| format!(",{}\n", line.replace(',', " , "))).collect(),
        |table| table.split_once('\n').map(|(header, rows)| format!("{}\n{rows}", header.to_uppercase())).unwrap(),
    ];
    let expected = plant();
    for (form, change) in forms.into_iter().enumerate() {
        let instance =
            as_files(|_, table| change(table), started()).unwrap_or_else(|said| panic!("form {form}: {said}")).instance;
        assert_eq!(instance.recipe(), expected.recipe(), "form {form}");
    }
    let renamed = ["JOBS", "routing", "Machines", "Changeover matrix", "Shift plan", "Holidays", "Failures", "History"];
    let sheets: Vec<_> = renamed.into_iter().zip(PLANT.map(|(_, table)| table)).rev().collect();
    assert_eq!(reading(workbook(&sheets), &started()).instance, expected);
}

#[test]
fn dates_are_read_as_people_write_them() {
    let due = |text: &str| changed("Orders", "2027-03-01 14:00", &format!("\"{text}\""));
    let spellings = "2027-03-05T14:30:00Z|2027/3/5 14:30|5.3.2027 14:30|05.03.27 14.30 Uhr|5 Mar 2027 2:30 PM|March 5th, 2027 at 2:30pm|\
        Fri 14:30|14:30 Friday|Fri 05/03/2027 14:30|5-Mar-27 14:30|5. März 14:30|2027年3月5日 14:30|6270|104.5 h";
    for text in spellings.split('|') {
        assert_eq!(rules(due(text)).due[0], Some(4.0 * 1440.0 + 510.0), "{text}");
    }
    for (text, minutes) in [
        ("14:30", 510.0),
        ("20270301", 1080.0),
        ("tomorrow", 2520.0),
        ("2027-02-26 06:00", -4320.0),
        ("13/03/2027", 18_360.0),
        ("3/13/2027", 18_360.0),
    ] {
        assert_eq!(rules(due(text)).due[0], Some(minutes), "{text}");
    }
    for (text, cause) in [
        ("05/03/2027", "5 March 2027 or 3 May 2027"),
        ("2027-02-30", "not a day of the calendar"),
        ("Mon 2027-03-05", "not a day of the calendar"),
        ("05:00", "add the date"),
        ("46447", "lost its format"),
        ("27.03.05", "five years"),
        ("soon", "not a date"),
    ] {
        assert_says(&due(text).unwrap_err(), &["cell D2", cause]);
    }
    let slashed = |_: &str, table: &str| table.replace("2027-03-01 14:00", "05/03/2027");
    let mut options = started();
    options.dates = Some(DateOrder::DayFirst);
    assert_eq!(rules(as_files(slashed, options)).due[0], Some(6840.0));
    // A date on another sheet shows the order.
    assert_eq!(
        rules(as_files(|name, table| slashed(name, table).replace("2027-02-26", "26/02/2027"), started())).due[0],
        Some(6840.0)
    );
}

#[test]
fn changeovers_may_be_a_list_with_any() {
    let list = "Machine,From,To,Time\n,*,*,15\n,white,white,0\n,black,*,1 h\nPress,*,black,3\nPress,*,white,4\n";
    let rules = rules(with_sheet("Changeovers", list));
    let mean = |machine: usize, from, to| rules.stations[machine].changeovers.as_ref().unwrap().mean(from, to);
    assert_eq!(
        [mean(1, 0, 0), mean(1, 0, 1), mean(1, 1, 0), mean(0, 0, 1), mean(0, 1, 0)],
        [0.0, 15.0, 60.0, 3.0, 4.0]
    );
    let turned = "To \\ From,white,black,red\nwhite,-,30,25\nblack,10,-,8\nred,5,20,-\n";
    assert_eq!(with_sheet("Changeovers", turned).unwrap().instance.shop(), plant().shop());
    assert_says(
        &with_sheet("Changeovers", "From,To,Time\nwhite,*,1\n*,black,2\n*,white,1\n").unwrap_err(),
        &["\"white\" to \"black\"", "two times"],
    );
}

#[test]
fn a_sheet_of_changeovers_may_be_named_for_its_machine() {
    let sheets = [("Jobs", "Job,Family,Mix,Bake\na,x,1,2\nb,y,3,4\n"), ("Changeovers Bake", ",x,y\nx,0,5\ny,7,0\n")];
    let instance = instance(workbook(&sheets));
    // Bake is changed over from 3 to 8, and then takes 4.
    assert_eq!(instance.searched().makespans(&Order::rows(2)), [12.0]);
    assert!(instance.shop().rules().stations[0].changeovers.is_none());
}

#[test]
fn a_plant_that_cannot_be_right_is_refused_with_its_cell() {
    let cases: [(&str, &str, &str, &[&str]); 18] = [
        ("Orders", "A2,Box", "A2,Boxe", &["plan, line 3, cell B3", "did you mean \"Box\""]),
        ("Orders", "Lid,25", "Lid,", &["cell C2", "no quantity"]),
        ("Products", "black", "blakc", &["Products, line 2, cell B2", "did you mean \"black\""]),
        ("Products", "30,7,60", "30,7,", &["Products, line 2, cell F2", "no time"]),
        ("Products", "Press setup", "Pres setup", &["cell G1", "=setup of Press"]),
        ("Line", "Press,1", "Presse,1", &["is not a machine", "=machine of Presse"]),
        ("Line", "Pack,,", "Cool,,,no,,,,\nPack,,", &["Line, line 4, cell A4", "no sheet has times"]),
        ("Line", "Buffer", "Bufer", &["cell C1", "Bufer=buffer"]),
        ("Line", "Paint,2", "Paint,0", &["cell B3", "1 or more"]),
        ("Line", "yes,red", "yes,redd", &["cell E3", "did you mean \"red\""]),
        ("Line", "10,20", "10,", &["cell G2", "MTTR"]),
        ("Changeovers", "black,30", "black,", &["Changeovers", "from \"black\" to \"white\" on \"Paint\" is missing"]),
        ("Shifts", "Mon-Fri", "Mon-Fry", &["cell A2", "weekdays"]),
        ("Shifts", "10:00,10:30", "15:00,15:30", &["cell D2", "outside its shift"]),
        ("Shifts", ",,Paint", ",,Pain", &["cell F4", "did you mean \"Paint\""]),
        ("Stops", "2027-03-02 09:00", "2027-03-01 09:00", &["cell B3", "before the stop begins"]),
        ("Breakdowns", "Pack,20", "Pakc,20", &["cell B3", "did you mean \"Pack\""]),
        ("Log", "Z2,Box,Paint", "Z2,Box,Piant", &["Log", "did you mean \"Paint\""]),
    ];
    for (sheet, from, to, phrases) in cases {
        assert_says(&changed(sheet, from, to).map(|reading| described(&reading)).unwrap_err(), phrases);
    }
    assert_refused(workbook(&PLANT), &["sheet \"Line\", cell H8", "--start"]);
}

#[test]
fn planning_again_keeps_what_is_left() {
    let orders = "Order,Part,Qty,Status,Done,Press done\nA0,Gone,5,Finished,,\nA1,Lid,25,,,\nA2,Box,18,running,,1\nA3,Box,18,open,8,3\nA4,Lid,10,,10,\nA5,Lid,9,on hold,,\n";
    let reading = with_sheet("Orders", orders).unwrap();
    let (instance, variation) = (&reading.instance, reading.instance.recipe().unwrap().variation());
    assert_eq!((instance.job_names().join(","), instance.shop().sublots()), ("A1,A2,A3".into(), &[3, 5, 3][..]));
    assert_eq!((instance.first(), &variation.passed), (&[2, 1][..], &[(3, 1), (6, 1)].into()));
    assert!(instance.shop().rules().setups.is_empty(), "the running orders have had their setups");
    assert_says(&described(&reading), &["finished, and left out: \"A0\"", "\"A4\"", "on hold, and left out: \"A5\""]);
    assert_says(
        &with_sheet("Orders", &orders.replace("running", "runing")).unwrap_err(),
        &["cell D4", "runing=running"],
    );

    let by_sublots = with_sheet("Orders", "Order,Part,Sublots,Done\nA1,Lid,3,\nA2,Box,5,2\n").unwrap().instance;
    assert_eq!((by_sublots.shop().sublots(), by_sublots.first()), (&[3, 3][..], &[1][..]));
}

#[test]
fn a_table_alone_is_a_plant_with_one_sheet() {
    let table = "job,Family,Mix,Mix setup,Due,Status\na,x,4,1,30,done\nb,y,5,2,9,\nc,y,6,0,12,\n";
    assert_eq!(instance(table).goal(), Goal::ON_TIME);
    let rules = rules(attempt(table, &Options::default()));
    assert_eq!((rules.due, rules.setups), (vec![Some(9.0), Some(12.0)], vec![2.0, 0.0]));

    let book = workbook(&[("Jobs", table), ("Line", "Machine,Capacity\nMix,2\n")]);
    assert_eq!(instance(&book).goal(), Goal::ON_TIME);
    let alone = reading(&book, &with(|options| options.sheet = Some("jobs".into())));
    assert_eq!(alone.instance.shop(), instance(table).shop());
    // Sheets of these names were left out before, and still are if they hold something else.
    assert_clean(workbook(&[("Jobs", CLEAN), ("Settings", "Author,Ann\n"), ("Log", "Who,What\nAnn,new\n")]));
}

#[test]
fn settings_stand_behind_the_options_and_name_no_file() {
    let book = |settings: &str| workbook(&[PLANT[0], PLANT[1], ("Settings", settings)]);
    let settings =
        book("Setting,Value\nStart,1 March 2027 6 am\nGoal,steady\nSpread,10%\nDeadline,Fri 22:00\nAuthor,Ann\n");
    let own = reading(&settings, &Options::default());
    assert_eq!((own.instance.goal(), own.instance.shop().rules().due[0]), (Goal::STEADY, Some(480.0)));
    assert_eq!((own.settings.text("deadline"), own.instance.applied().spread), (Some("Fri 22:00"), Some(0.1)));
    let later = reading(
        &settings,
        &with(|options| (options.start, options.shape.goal) = ("10:30".parse().ok(), Some(Goal::ON_TIME))),
    )
    .instance;
    assert_eq!((later.goal(), later.shop().rules().due[0]), (Goal::ON_TIME, Some(210.0)));
    assert_refused(book("Start,2027-03-01 06:00\nReport,plan.html\n"), &["cell C6", "names a file"]);
    assert_refused(book("Start,2027-03-01 06:00\nDedline,14:00\n"), &["Dedline=deadline"]);
    assert_refused(book("Start,now\n"), &["sheet \"Settings\", cell D5", "needs a clock"]);
}

#[test]
fn no_mutation_of_a_plant_panics_or_lacks_a_fix() {
    use rand::{RngExt, SeedableRng};
    let pieces = [
        ",",
        "\n",
        "",
        "0",
        "-1",
        "1e300",
        "*",
        ":",
        "/",
        "-",
        " ",
        "24:00",
        "Total",
        "(h)",
        "done",
        "9999-12-31",
        "é",
    ];
    let rounds = std::env::var("MOMBO_MUTATIONS").map_or(48, |rounds| rounds.parse().unwrap());
    let mut refused = 0;
    for round in 0..rounds {
        let mutated = |name: &str, table: &str| {
            let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(round as u64);
            let mut text: Vec<String> = table.chars().map(String::from).collect();
            for _ in 0..if name == PLANT[round % PLANT.len()].0 { rng.random_range(1..4) } else { 0 } {
                let (start, length) = (rng.random_range(0..text.len()), rng.random_range(1..9));
                text.iter_mut().skip(start).take(length).for_each(String::clear);
                text[start] = pieces[rng.random_range(0..pieces.len())].into();
            }
            text.concat()
        };
        match as_files(mutated, started()) {
            Ok(reading) => drop(described(&reading) + &reading.summary.describe_columns()),
            Err(said) => {
                assert!(said.lines().last().unwrap().len() > 7, "round {round}: {said}");
                refused += 1;
            }
        }
    }
    assert!((rounds / 3..rounds).contains(&refused), "{refused}");
}
