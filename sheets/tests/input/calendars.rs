//! Shifts, stops, zones and breakdowns, against times that are worked out by hand or by a clock of the test's own.

use mombo_model::Calendar;

use super::workbooks::add;
use super::*;

/// 1 March 2027 is a Monday, in week 9.
const START: &str = "2027-03-01 06:00";
const DAY: f64 = 1440.0;
const ORDERS: (&str, &str) = ("Orders", "Order,Cut (min),Pack (min)\nA,100,100\n");
const EARLY: (&str, &str) = ("Shifts", "Days,From,To\nMon-Fri,06:00,14:00\n");

/// Reads the sheets from [`START`], beside [`ORDERS`] unless they have their own.
fn plant(sheets: &[(&str, &str)], options: &[(&str, &str)]) -> Result<Instance, String> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let orders = sheets.iter().all(|sheet| sheet.0 != "Orders").then_some(&ORDERS);
    orders.into_iter().chain(sheets).for_each(|(name, table)| _ = add(&mut book, name, table));
    let options =
        with(|all| [("start", START)].iter().chain(options).for_each(|(name, text)| all.set(name, text).unwrap()));
    attempt(book.save_to_buffer().unwrap(), &options).map(|reading| reading.instance)
}

#[track_caller]
fn calendars(sheets: &[(&str, &str)], options: &[(&str, &str)]) -> Vec<Calendar> {
    let instance = plant(sheets, options).unwrap_or_else(|said| panic!("{said}"));
    instance.shop().rules().stations.iter().map(|station| station.calendar.clone()).collect()
}

/// The hours of work on each of `count` days from the day `first` on, which count from 0 on 1 March.
fn hours(calendar: &Calendar, first: u32, count: u32) -> Vec<f64> {
    let midnight = |day: u32| (f64::from(day) * DAY - 360.0).max(0.0);
    (first..first + count).map(|day| calendar.open_between(midnight(day), midnight(day + 1)) / 60.0).collect()
}

#[track_caller]
fn first_week(sheets: &[(&str, &str)]) -> Vec<f64> {
    hours(&calendars(sheets, &[])[0], 0, 7)
}

fn due(cells: &str, options: &[(&str, &str)]) -> Result<Vec<f64>, String> {
    let (heading, cells) = cells.split_once('\n').unwrap();
    let rows = cells.lines().enumerate().map(|(row, cell)| format!("J{row},5,{cell}\n"));
    let orders = format!("Order,Cut (min),{heading}\n{}", rows.collect::<String>());
    Ok(plant(&[("Orders", &orders)], options)?.shop().rules().due.iter().flatten().copied().collect())
}

#[test]
fn one_week_of_shifts_is_the_same_however_it_is_written() {
    let expected = calendars(&[("Shifts", "Days,From,To,Break from,Break to\nMon-Fri,07:30,16:00,12:00,12:45\n")], &[]);
    assert_eq!(hours(&expected[0], 0, 8), [7.75, 7.75, 7.75, 7.75, 7.75, 0.0, 0.0, 7.75]);
    assert_eq!(expected[0].repeating().unwrap().every, 7.0 * DAY);
    for table in [
        "Days,From,To\nMo-Fr,7.5,12\nLu-Ve,12.75,16\n",
        "Days,Day period,Work from,Work to\nMon-Fri,Morning,7.5,16\nMon-Fri,Break,12,12.75\n",
        "Shift,Days,From,To\nDay,Mon-Fri,07:30,16:00\nLunch,daily,12:00,12:45\n",
        "Mon,Tue,Wed,Thu,Fri,Sat,Sun,From,To,Break\nx,x,yes,1,TRUE,FALSE,,07:30,16:00,12:00-12:45\n",
        "Mon,Tue,Wed,Thu,Fri,Sat\n7:30-12,7:30-12,7:30-12,7:30-12,7:30-12,closed\n12:45-16,12:45-16,12:45-16,12:45-16,12:45-16,\n",
        "Days,From,To,Enabled\nMon-Fri,07:30,12:00,1\nMon-Fri,12:45,16:00,yes\nSat,06:00,14:00,0\n",
        "Days,Value,Priority,From,To\ndaily,0,99,00:00,24:00\nMon-Fri,1,10,07:30,16:00\nMon-Fri,0,9,12:00,12:45\n",
        "Days,From,Hours\nMon-Fri,07:30,4.5\nMon-Fri,12:45,3.25\nSat,07:30,0\n",
    ] {
        assert_eq!(calendars(&[("Shifts", table)], &[]), expected, "{table}");
    }
}

#[test]
fn overtime_is_worked_once_however_long_the_plan_lasts() {
    let under_days = [("Shifts", "Days,From,To\nMon-Fri,06:00,14:00\n2027-03-06,06:00,10:00\n")];
    let under_date = [("Shifts", "Days,Date,From,To\nMon-Fri,,06:00,14:00\n,2027-03-06,06:00,10:00\n")];
    let own_sheet = [EARLY, ("Overtime", "From,To\n2027-03-06 06:00,2027-03-06 10:00\n")];
    for sheets in [&under_days[..], &under_date, &own_sheet] {
        let days = hours(&calendars(sheets, &[])[1], 0, 14);
        assert_eq!(days, [8.0, 8.0, 8.0, 8.0, 8.0, 4.0, 0.0, 8.0, 8.0, 8.0, 8.0, 8.0, 0.0, 0.0]);
    }
    // 120 weeks of 40 hours and the Saturday end on a Friday at 14:00.
    let long = plant(&[("Orders", "Order,Cut (min)\nA,288240\n"), under_days[0]], &[]).unwrap();
    assert_eq!(long.searched().makespans(&long.row_order()), [(119.0 * 7.0 + 4.0) * DAY + 480.0]);
}

#[test]
fn shifts_may_be_valid_for_a_time_or_in_every_other_week() {
    let valid = "Days,From,To,Valid from,Valid to\nMon-Fri,06:00,14:00,,2027-03-03\nMon-Fri,06:00,12:00,2027-03-04,\n\
        2027-03-02,closed,,,\n";
    assert_eq!(first_week(&[("Shifts", valid)]), [8.0, 0.0, 8.0, 6.0, 6.0, 0.0, 0.0]);
    let turns = ("Shifts", "Week,Days,From,To\nodd,Mon,06:00,14:00\neven,Mon,14:00,18:00\n");
    let calendar = &calendars(&[turns], &[])[0];
    assert_eq!([0, 7, 14, 21].map(|day| hours(calendar, day, 1)[0]), [8.0, 4.0, 8.0, 4.0]);
    let lettered = ("Shifts", "Week,Days,From,To\nA,Mon,06:00,14:00\nB,Mon,14:00,18:00\n");
    assert_says(&plant(&[lettered], &[]).unwrap_err(), &["Week:A=odd", "Week:B=even"]);
    assert_eq!(&calendars(&[lettered], &[("column", "Week:A=odd\nWeek:B=even")])[0], calendar);
}

#[test]
fn a_calendar_of_dates_must_last_as_long_as_the_work() {
    let dates = ("Calendar", "Date,From,To\n2027-03-01,06:00,14:00\n2027-03-02,,\n2027-03-03,06:00,10:00\n");
    assert_eq!(first_week(&[dates]), [8.0, 0.0, 4.0, 0.0, 0.0, 0.0, 0.0]);
    assert!(plant(&[("Orders", "Order,Cut (min)\nA,720\n"), dates], &[]).is_ok());
    let said = plant(&[("Orders", "Order,Cut (min)\nA,721\n"), dates], &[]).unwrap_err();
    assert_says(&said, &["\"Calendar\"", "end on Wed 3 Mar 2027", "add the later dates"]);
    assert_says(&plant(&[dates], &[("start", "2027-04-01 06:00")]).unwrap_err(), &["end on Wed 3 Mar 2027"]);
}

#[test]
fn a_machines_own_shifts_take_the_place_of_the_lines() {
    let of_pack = |rows: &str| {
        let table = format!("Days,From,To,Machine,Valid to\nMon-Fri,06:00,22:00,,\n{rows}");
        let both = calendars(&[("Shifts", &table)], &[]);
        assert_eq!(hours(&both[0], 0, 7), [16.0, 16.0, 16.0, 16.0, 16.0, 0.0, 0.0]);
        hours(&both[1], 0, 7)
    };
    assert_eq!(of_pack("Mon-Thu,06:00,14:00,Pack,\n"), [8.0, 8.0, 8.0, 8.0, 0.0, 0.0, 0.0]);
    assert_eq!(of_pack("Mon-Fri,06:00,14:00,Pack,2027-03-02\n"), [8.0, 8.0, 16.0, 16.0, 16.0, 0.0, 0.0]);
    assert_eq!(of_pack("2027-03-06,06:00,14:00,Pack,\nFri,off,,Pack,\n"), [16.0, 16.0, 16.0, 16.0, 0.0, 8.0, 0.0]);
    // The way to add to the line's shifts is to name the machine for those too.
    assert_eq!(of_pack("Mon-Fri,06:00,22:00,Pack,\nSat,06:00,14:00,Pack,\n"), [16.0, 16.0, 16.0, 16.0, 16.0, 8.0, 0.0]);
}

#[test]
fn stops_come_again_as_often_as_they_say() {
    let stopped = |table: &str, first, count| hours(&calendars(&[EARLY, ("Stops", table)], &[])[0], first, count);
    assert_eq!(stopped("Days,From,To\nTue-Fri,13:00,14:00\n", 7, 5), [8.0, 7.0, 7.0, 7.0, 7.0]);
    assert_eq!(stopped("Days,From,Duration (h)\nWed,6,2\n", 7, 5), [8.0, 8.0, 6.0, 8.0, 8.0]);
    assert_eq!(stopped("Days,Reason\nFri,cleaning\n", 7, 5), [8.0, 8.0, 8.0, 8.0, 0.0]);
    assert_eq!(stopped("From,To,Repeat\n05:00,07:00,daily\n", 0, 3), [7.0, 7.0, 7.0]);
    assert_eq!(stopped("From,To,Repeat\nSat 22:00,Mon 08:00,weekly\n", 0, 8), [6.0, 8.0, 8.0, 8.0, 8.0, 0.0, 0.0, 6.0]);
    let fortnight = "From,To,Repeat\n2027-03-09 06:00,2027-03-09 09:00,every 2 weeks\n";
    assert_eq!([1, 8, 15, 22].map(|day| stopped(fortnight, day, 1)[0]), [8.0, 5.0, 8.0, 5.0]);
    // 2 April is a Friday, and 2 March 2028 a Thursday.
    assert_eq!([1, 8, 32].map(|day| stopped("Date,Repeat\n2027-02-02,monthly\n", day, 1)[0]), [0.0, 8.0, 0.0]);
    assert_eq!([0, 1, 2].map(|day| stopped("Date,Recurring\n2020-03-02,yes\n", day, 1)[0]), [8.0, 0.0, 8.0]);
    assert_eq!(stopped("Date,Recurring\n2026-03-02,no\n", 0, 3), [8.0, 8.0, 8.0]);
    let within = "Days,From,To\nTue-Wed,2027-03-01 13:00,2027-03-09 14:00\n";
    assert_eq!(stopped(within, 0, 10), [8.0, 7.0, 7.0, 8.0, 8.0, 0.0, 0.0, 8.0, 7.0, 8.0]);
    let unclear = ("Stops", "From,To,Repeat\n2027-03-09 06:00,2027-03-09 09:00,yes\n");
    assert_says(&plant(&[unclear], &[]).unwrap_err(), &["how often", "Repeat:yes=weekly"]);
}

#[test]
fn half_a_holiday_is_half_of_that_days_work() {
    let half = |word: &str| {
        let table = format!("Date,Half day\n2027-03-02,{word}\n");
        calendars(&[EARLY, ("Holidays", &table)], &[])[0].between(DAY, DAY + 480.0).collect::<Vec<_>>()
    };
    assert_eq!(half("yes"), [[DAY + 240.0, DAY + 480.0]]);
    assert_eq!(half("morning"), [[DAY, DAY + 240.0]]);
    assert_eq!(half("0"), [[DAY, DAY + 480.0]]);
}

#[test]
fn a_time_that_is_shown_is_meant_and_only_a_bare_date_is_a_whole_day() {
    let midnights = "Due\n2027-03-02 00:00\n2027-03-03 00:00";
    assert_eq!(due(midnights, &[]).unwrap(), [1080.0, 2520.0]);
    assert_eq!(due("Due\n2027-03-02\n2027-03-03", &[]).unwrap(), [2520.0, 3960.0]);
    assert_eq!(due(midnights, &[("column", "Due=due (whole days)")]).unwrap(), [2520.0, 3960.0]);
    let stop = |table| calendars(&[("Stops", table)], &[])[0].stops().to_vec();
    assert_eq!(stop("From,To\n2027-03-02 00:00,2027-03-03 00:00\n"), [[1080.0, 2520.0]]);
    assert_eq!(stop("From,To\n2027-03-02,2027-03-03\n"), [[1080.0, 3960.0]]);
}

#[test]
fn what_could_be_read_in_two_ways_is_asked_about() {
    let closed = ("Shifts", "Days,From,To\nMon-Fri,16:00,00:00\nSat-Sun,00:00,00:00\n");
    assert_says(&plant(&[closed], &[]).unwrap_err(), &["closed day", "=closed"]);
    let answered =
        |answer: &str| hours(&calendars(&[closed], &[("column", &format!("To:\"00:00\"={answer}"))])[0], 4, 3);
    assert_eq!((answered("closed"), answered("all day")), (vec![8.0, 0.0, 0.0], vec![8.0, 24.0, 24.0]));

    let on = |days: &str| plant(&[("Shifts", &format!("Days,From,To\n{days},06:00,07:00\n"))], &[]);
    let count = |days| hours(&on(days).unwrap().shop().rules().stations[0].calendar, 0, 7).iter().sum::<f64>();
    assert_eq!(["Lu-Di", "Mo-Di", "Lu-Do", "Mo-Do", "Ma-Vr"].map(count), [7.0, 2.0, 7.0, 4.0, 5.0]);
    assert_says(&on("Ma-Do").unwrap_err(), &["language"]);
    assert_says(&on("Di").unwrap_err(), &["Di=Tuesday"]);
    assert_says(&plant(&[("Shifts", "Days,From,To\nMon,7.30,15.45\n")], &[]).unwrap_err(), &["decimal hours"]);

    for weeks in ["Due (week)\n9\n10", "Due\n202709\n202710", "Due\nKW 9\n2027-W10"] {
        assert_says(&due(weeks, &[]).unwrap_err(), &["=due (end of week)"]);
        assert_eq!(
            due(weeks, &[("column", "Due=due (end of week)")]).unwrap(),
            [7.0 * DAY - 360.0, 14.0 * DAY - 360.0]
        );
        assert_eq!(due(weeks, &[("column", "Due=due (start of week)")]).unwrap(), [-360.0, 7.0 * DAY - 360.0]);
    }
}

#[test]
fn offsets_and_summer_time_count_in_dates() {
    let one_moment = "Due\n2027-03-02T13:00:00Z\n2027-03-02T14:00+01:00\n2027-03-02T08:00:00-05:00\n2027-03-02 14:00";
    assert_eq!(due(one_moment, &[("time-zone", "Europe/Berlin")]).unwrap(), [DAY + 480.0; 4]);
    assert_eq!(due("Due\n2027-03-01T09:00:00Z", &[("start", "2027-03-01T06:00:00+01:00")]).unwrap(), [240.0]);
    // Berlin's clocks go forward on 28 March, and Chicago's on 14 March.
    let in_zone = |zone| due("Due\n2027-03-21 06:00\n2027-03-28 06:00", &[("time-zone", zone)]).unwrap();
    assert_eq!(in_zone("Europe/Berlin"), [20.0 * DAY, 27.0 * DAY - 60.0]);
    assert_eq!(in_zone("America/Chicago"), [20.0 * DAY - 60.0, 27.0 * DAY - 60.0]);
    assert_eq!(in_zone("UTC"), [20.0 * DAY, 27.0 * DAY]);
}

#[test]
fn the_stated_zone_comes_before_the_users_and_is_recorded() {
    let read = |settings: &str, stated: Option<&str>| {
        let mut book = rust_xlsxwriter::Workbook::new();
        [ORDERS, ("Settings", settings)].iter().for_each(|(name, table)| _ = add(&mut book, name, table));
        let options = with(|options| {
            (options.now, options.local_zone) = (START.parse().ok(), "Asia/Tokyo".parse().ok());
            options.time_zone = stated.map(|name| name.parse().unwrap());
        });
        let labels = reading(book.save_to_buffer().unwrap(), &options).instance.labels().clone();
        format!("{} {}", labels.start.unwrap(), labels.time_zone.unwrap())
    };
    assert_eq!(read("Start,now\n", None), "2027-03-01 06:00:00 Asia/Tokyo");
    assert_eq!(read("Start,now\nTime zone,Europe/Berlin\n", None), "2027-02-28 22:00:00 Europe/Berlin");
    assert_eq!(read("Start,now\nTime zone,Europe/Berlin\n", Some("UTC")), "2027-02-28 21:00:00 UTC");
}

#[test]
fn shifts_keep_to_the_clock_through_summer_and_winter() {
    let nights = ("Shifts", "Days,From,To\nMon-Fri,06:00,14:00\nSat,22:00,06:00\n");
    let calendar = &calendars(&[nights], &[("time-zone", "Europe/Berlin")])[0];
    // Summer time lasts from day 27, which is 28 March, to day 244.
    for monday in (0..52).map(|week| 7.0 * f64::from(week)) {
        let opens = monday * DAY - if (27.0..244.0).contains(&monday) { 60.0 } else { 0.0 };
        assert_eq!((calendar.resume((opens - 120.0).max(0.0)), calendar.work(opens, 480.0)), (opens, opens + 480.0));
    }
    let night = |saturday: f64| calendar.open_between(saturday * DAY, (saturday + 1.5) * DAY) / 60.0;
    assert_eq!([19.0, 26.0, 243.0].map(night), [8.0, 7.0, 9.0]);
}

#[test]
fn a_log_in_utc_is_cut_by_the_plants_shifts() {
    let logged = |rows: &str| {
        let log = format!("Order,Machine,Start,End\n{rows}");
        laws(&plant(&[EARLY, ("Log", &log)], &[("time-zone", "Europe/Berlin")]).unwrap())[0].mean()
    };
    assert_eq!(logged("A,Cut,2026-06-01T05:45:00Z,2026-06-01T06:15:00Z\n"), 30.0);
    assert_eq!(logged("A,Cut,2026-06-01T11:50:00Z,2026-06-02T04:05:00Z\n"), 15.0);
    // On this Sunday nobody had a shift, so all of the two hours count.
    assert_eq!(logged("A,Cut,2026-03-29 01:00,2026-03-29 04:00\n"), 120.0);
}

#[test]
fn a_stoppage_counts_once_and_one_that_is_to_come_is_a_stop() {
    let log = "Downtime ID,Machine,Start,End\n1,Cut,2027-02-01 08:00,2027-02-01 10:00\n\
        2,Cut,2027-02-01 09:00,2027-02-01 11:00\n3,Cut,2027-02-01 09:10,2027-02-01 09:20\n\
        4,Cut,2027-02-02T12:00:00Z,2027-02-03T05:30:00Z\n5,Cut,2027-03-02 08:00,2027-03-02 10:00\n";
    let instance = plant(&[EARLY, ("Downtime", log)], &[("time-zone", "Europe/Berlin")]).unwrap();
    let found = &instance.recipe().unwrap().variation().breakdowns[&0];
    assert_eq!((found.mtbf, &found.repair), ((2.0 * 480.0 - 270.0) / 2.0, &Law::Measured([90.0, 180.0].into())));
    assert_eq!(instance.shop().rules().stations[0].calendar.stops(), [[DAY + 120.0, DAY + 240.0]]);
    let undated = ("Downtime", "Date,Machine,Duration (min)\n2027-03-05,Cut,30\n");
    assert_says(&plant(&[undated], &[]).unwrap_err(), &["after the start", "time of day"]);
}
