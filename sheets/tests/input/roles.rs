//! A column gets a role only on evidence.

use mombo_formats::NamedFile;
use mombo_notation::Rows;

use super::tables::long;
use super::*;

/// The clean table with a row for each time, these headings after the machine, and these cells under them.
fn with_times(headings: &str, cells: impl Fn(usize, f64) -> String) -> String {
    let row =
        |job: &str, sublots, step, machine: &str, time| format!("{job},{sublots},{machine},{}", cells(step, time));
    long(&format!("Product,Sublots,Work Center,{headings}"), 0..9, row)
}

fn clock(minutes: f64) -> String {
    format!("{}:{:02}:{:02}", minutes as u32 / 60 % 24, minutes as u32 % 60, (minutes * 60.0) as u32 % 60)
}

#[test]
fn the_time_is_the_column_whose_heading_says_so() {
    for heading in ["Std Time (min)", "Average time (min)", "PlannedRunTime", "Standard minutes", "Czas (min)"] {
        assert_clean(with_times(&format!("{heading},Operators"), |_, time| format!("{time},2")));
        assert_clean(with_times(&format!("Samples,{heading}"), |_, time| format!("30,{time}")));
        assert_clean(with_times(heading, |_, time| time.to_string()));
    }
    assert_clean(with_times("Czas", |_, time| time.to_string()));
    assert_refused(with_times("Czas,Osoby", |_, time| format!("{time},2")), &["cell D1", "may or may not hold"]);
    assert_refused(with_times("Operators,Due", |_, time| format!("{time},2")), &["no column \"time\"", "--column"]);
    assert_refused(with_times("Waiting time,Due", |_, time| format!("{time},2")), &["cell D1", "may or may not hold"]);
}

#[test]
fn a_start_and_an_end_give_the_time_between_them() {
    assert_clean(with_times("Start_Time,End_Time,Waiting_Time", |step, time| {
        format!("{},{},1", 20 * step, 20.0 * step as f64 + time)
    }));
    assert_clean(with_times("Start,Stop", |_, time| format!("23:55:00,{}", clock(1435.0 + time))));
    assert_clean(with_times("Panel,Start,End", |step, time| {
        format!("{step},01/03/2027 06:00,01/03/2027 {}", clock(360.0 + time))
    }));
    assert_refused(with_times("Start,End", |_, _| "8:10,8:05".into()), &["cell E2", "before the start"]);
    assert_refused(with_times("Start,End", |_, _| "46447.25,46447.26".into()), &["cell D2", "lost its format"]);
}

#[test]
fn a_column_of_steps_gives_the_line_order() {
    let table = |heading: &str| {
        let row =
            |job: &str, sublots, step, machine: &str, time| format!("{job},{sublots},{},{machine},{time}", 10 * step);
        long(&format!("JobNo*,Sublots,{heading},WorkCentreId,Time"), [0, 2, 1, 3, 5, 4, 6, 8, 7], row)
    };
    for heading in ["Sequence_Order", "Op no", "Routing step"] {
        assert_clean(table(heading));
    }
    assert_refused(table("Krok"), &["--column 'Krok=step'"]);
}

#[test]
fn a_changeover_a_truck_and_a_setup_are_no_machines() {
    let table = |column| with_column(5, column).replace("Mix,Bake,Pack", "Mix (min),Bake (min),Pack (min)");
    assert_clean(table(["Truck", "12:00:00", "15:00:00", "18:00:00"]));
    assert_refused(table(["Wywóz", "12:00:00", "15:00:00", "18:00:00"]), &["cell F1", "times of day", "--column"]);
    for heading in ["Colour change (min)", "Changeover (min)"] {
        assert_refused(table([heading, "30", "15", "20"]), &[heading, "names no machine", "setup of Mix"]);
    }
    let reading = assert_clean(table(["Mix setup (min)", "30", "15", "20"]));
    assert_eq!(reading.instance.shop().rules().setups[..4], [30.0, 0.0, 0.0, 15.0]);
}

#[test]
fn a_rate_is_never_a_time() {
    assert_refused("Order,Sublots,Placer (cph)\nA,5,120\nB,3,80\n", &["cell C2", "by the piece", "Batch size"]);
    assert_eq!(times(&instance("Order,Sublots,Batch size,Placer (pcs/h)\nA,5,10,120\nB,3,4,80\n")), [5.0, 3.0]);
}

#[test]
fn a_corner_says_what_the_rows_are() {
    assert_eq!(times(&instance("Machine \\ Job,Rye,Bun\nMix,1,2\nBake,5,9\n")), [1.0, 5.0, 2.0, 9.0]);
    assert_eq!(times(&instance("Machine \\ Job,M1,M2\nRye,1,2\nBun,5,9\n")), [1.0, 2.0, 5.0, 9.0]);
    let rows = with(|options| options.rows = Some(Rows::Jobs));
    assert_eq!(reading("Job/Stage,1,2,3\nRye,4,9,3\nBun,7,2,6\n", &rows).instance.job_names(), ["Rye", "Bun"]);
    assert_refused_with("Zadanie,1,2,3\nRye,4,9,3\nBun,7,2,6\n", &rows, &["cell A1", "number the columns"]);
}

#[test]
fn what_programs_write_is_read() {
    assert_eq!(times(&instance("job,Mix\nRye,0 days 00:04:30\nBun,\"1 day, 0:01:00\"\n")), [4.5, 1441.0]);
    assert_eq!(times(&instance("# each line: 1 machine and then 2 times\nM1: 4 7\nM2: 9 2\n")), [4.0, 9.0, 7.0, 2.0]);
    assert_eq!(times(&instance("data.000:\n3 2\n1 2\n3 4\n5 6\n")), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_file_of_another_kind_is_refused_as_what_it_is() {
    assert_refused("n = 2;\ntimes = [|4, 9\n |7, 2|];\n", &["MiniZinc"]);
    assert_refused("MIME-Version: 1.0\nContent-Type: multipart/related\n\n<html>", &["web page"]);
    let mut lock = [b' '; 165];
    lock[..4].copy_from_slice(b"\x03Ann");
    lock[54..62].copy_from_slice(b"\x03\0A\0n\0n\0");
    assert_refused(lock, &["lock file"]);
}

#[test]
fn a_log_is_read_in_its_usual_layouts() {
    let logged = |log: &str| attempt(CLEAN, &with(|options| options.history = Some(NamedFile::new("log", log))));
    let first = |log: &str| laws(&logged(log).unwrap().instance)[0].clone();
    assert_eq!(
        first("Job_ID,Machine_ID,Material,Processing_Time,Energy\nRye,Mix,3.5,10,11\nBun,Mix,3.5,3,12\n"),
        Law::Measured([10.0].into())
    );
    assert_eq!(
        first("Product,Station,Obs 1,Obs 2,Obs 3\nRye,Mix,4,5,3.5\nBun,Mix,6,7,\n"),
        Law::Measured([3.5, 4.0, 5.0].into())
    );
    let log = NamedFile::new("log", "job,machine,Time,Cycle (min)\nRye,Mix,08:15:00,4\n");
    let timed = reading("job,Mix (min)\nRye,9\n", &with(|options| options.history = Some(log))).instance;
    assert_eq!(laws(&timed), [Law::Measured([4.0].into())]);
    for empty in ["", "n/a"] {
        let said = logged(&format!("job,machine,duration\nRye,Mix,4\nRye,Mix,{empty}\n")).unwrap_err();
        assert!(said.contains("cell C3") && said.contains("delete the row") && !said.contains('0'), "{said}");
    }
}

#[test]
fn one_slow_sublot_in_a_log_does_not_slow_a_whole_job() {
    let log = format!("job,machine,duration\n{}A,Place,120\n", "A,Place,30\n".repeat(9));
    let options = with(|options| options.history = Some(NamedFile::new("log", log)));
    let instance = reading("job,sublots,Place\nA,100,30\n", &options).instance.with_scenarios(400).unwrap();
    // The slow ones among 100 are binomial: 10 on average, with a deviation of 3.
    let makespans = instance.searched().makespans(&mombo_model::Order::rows(1));
    assert!(makespans.iter().all(|&time| time < 3000.0 + 25.0 * 90.0), "{makespans:?}");
    assert!((makespans.iter().sum::<f64>() / 400.0 - 3900.0).abs() < 60.0);
}

#[test]
fn each_column_is_shown_with_its_role_and_its_range() {
    let reading =
        reading("job,Mix (min),Bake (s),Cool (h),Who\nRye,4,600,12,Ann\nBun,2,900,9,Bo\n", &Options::default());
    let columns = reading.summary.describe_columns();
    let line = |heading: &str| columns.lines().find(|line| line.contains(heading)).unwrap();
    assert_says(line("Bake"), &["machine", "first 10 min, from 10 min to 15 min"]);
    assert_says(line("Who"), &["not used", "\"Ann\""]);
    assert_says(&described(&reading), &["\"Cool\" takes about 720 min, far out of scale"]);
    assert!(!described(&assert_clean(CLEAN)).contains("scale"));
}
