//! The workbooks of `../shared/data/misread`, each against the value that its README calls right.
//!
//! `cargo test -p mombo-sheets --test misread -- --nocapture` prints what each file gives.

use std::io::Write;
use std::path::Path;

use mombo_model::{Error, Instance, Order, Wording};
use mombo_notation::Unit;
use mombo_sheets::{Options, Reading, read_path};

use self::Allowed::{Asked, Read, Refused};
use self::Right::{Deadline, Due, Holds, Makespan, Tardiness};

/// What is right for the sequence of the rows, in minutes from the start.
#[derive(Clone, Copy)]
enum Right {
    Makespan(f64),
    Tardiness(f64),
    Due(&'static [f64]),
    Deadline(f64),
    Holds(fn(&Instance) -> bool),
}

/// How the reader may come by it.
#[derive(Clone, Copy)]
enum Allowed {
    /// Without a word, since the manual says that this form is read.
    Read,
    /// Or through questions, if answers that they offer lead there.
    Asked,
    /// Or it may refuse the file, with this in its message.
    Refused(&'static str),
}

const HOUR: f64 = 60.0;
const NO_READING: Right = Holds(|_| false);

const FILES: &[(&str, Right, Allowed)] = &[
    ("all-midnight.xlsx", Due(&[18.0 * HOUR, 42.0 * HOUR, 66.0 * HOUR]), Read),
    ("alternative-machines-routing.xlsx", Makespan(80.0), Asked),
    ("base-qty.xlsx", Makespan(150.0), Asked),
    ("breakdowns-overlap.xlsx", Makespan(3456.0), Read),
    ("capacity-hours.xlsx", Makespan(300.0), Asked),
    ("closed-day.xlsx", Makespan(11640.0), Asked),
    ("co-first.xlsx", Makespan(195.0), Asked),
    ("co-from-setup.xlsx", Makespan(180.0), Asked),
    ("co-next-previous.xlsx", Makespan(130.0), Asked),
    ("co-priority.xlsx", Makespan(305.0), Asked),
    // Its 80 takes a dash for the 0. As it stands, the order passes through the machine, which is changed over for it.
    ("co-skipped-machine.xlsx", Makespan(140.0), Read),
    ("co-twin-machines.xlsx", Makespan(60.0), Read),
    ("cycle-time.xlsx", Makespan(50.0 + 4.0 * 250.0 / 3.0), Asked),
    ("dated-calendar.xlsx", Makespan(4760.0), Read),
    ("day-columns.xlsx", Makespan(11640.0), Read),
    ("days-french.xlsx", Makespan(128.0 * HOUR), Asked),
    ("deadline-at-midnight.xlsx", Deadline(18.0 * HOUR), Read),
    ("decimal-hours.xlsx", Makespan(2980.0), Asked),
    ("disabled-shift.xlsx", Makespan(3320.0), Asked),
    ("done-percent-format.xlsx", Makespan(30.0), Read),
    ("done-percent.xlsx", Makespan(30.0), Read),
    ("down-until-midnight.xlsx", Makespan(19.0 * HOUR), Read),
    ("downtime-future.xlsx", Makespan(3000.0), Asked),
    ("downtime-id.xlsx", Makespan(3456.0), Asked),
    ("due-utc.xlsx", Tardiness(0.0), Read),
    ("due-week.xlsx", Holds(is_first_due_in_the_first_week), Asked),
    ("due-year-week.xlsx", Holds(is_first_due_in_the_first_week), Asked),
    ("efficiency.xlsx", Makespan(600.0), Asked),
    ("erpnext-export.xlsx", Makespan(110.0), Asked),
    ("frepple-cal.xlsx", Makespan(3500.0), Asked),
    ("hidden-columns.xlsx", Holds(shows_nothing_hidden), Asked),
    ("hidden-shifts.xlsx", Makespan(176.0 * HOUR), Asked),
    ("holiday-half.xlsx", Makespan(4520.0), Asked),
    ("holiday-midnight-end.xlsx", Makespan(4760.0), Read),
    ("holiday-recurring.xlsx", Makespan(4760.0), Asked),
    ("kg-per-h.xlsx", Makespan(90.0), Read),
    ("kg-per-hour-dropped.xlsx", Makespan(400.0), Read),
    ("line-setup-cleanup.xlsx", Makespan(140.0), Asked),
    ("litres-per-hour.xlsx", Makespan(324.0), Read),
    ("log-in-utc.xlsx", Makespan(80.0), Read),
    ("log-of-whole-orders.xlsx", Makespan(210.0), Read),
    ("log-overrides-piece-rate.xlsx", Makespan(225.0), Read),
    ("log-summer-time.xlsx", Makespan(240.0), Read),
    ("lunch-row.xlsx", Makespan(3500.0), Asked),
    ("machine-shorter-hours.xlsx", Makespan(3320.0), Read),
    ("max-hold-is-a-machine.xlsx", Makespan(220.0), Asked),
    ("midnight.ods", Tardiness(0.0), Read),
    ("midnight.xlsx", Tardiness(0.0), Read),
    ("min-per-kg.xlsx", Makespan(1500.0), Read),
    ("numbers-sheets.xlsx", Makespan(3320.0), Asked),
    ("odoo-grouped.xlsx", Makespan(150.0), Asked),
    ("odoo-headings.xlsx", Makespan(2040.0), Asked),
    ("one-formula-calculated.xlsx", NO_READING, Refused("formula")),
    ("order-line-column.xlsx", Makespan(120.0), Read),
    ("per-100.xlsx", Makespan(150.0), Read),
    ("product-weight.xlsx", Tardiness(180.0), Asked),
    ("qty-german-thousands.xlsx", Makespan(50.0), Asked),
    ("qty-kg-t.xlsx", Makespan(150.0), Read),
    ("qty-uom.xlsx", Makespan(144.0), Asked),
    ("running-order-changes-over.xlsx", Makespan(170.0), Read),
    ("sap-finish.xlsx", Tardiness(180.0), Asked),
    ("sheet-working-hours.xlsx", Makespan(3320.0), Asked),
    ("stale-formula.xlsx", NO_READING, Refused("formula")),
    ("status-stopped.xlsx", Makespan(20.0), Asked),
    ("stop-clock-only.xlsx", Makespan(4460.0), Read),
    ("summer-time.xlsx", Tardiness(30.0), Read),
    ("system-status-column.xlsx", Makespan(20.0), Asked),
    ("table-alone.csv", Holds(|instance| instance.job_names() == ["B"] && instance.shop().machines() == 2), Asked),
    ("table-with-quantities.xlsx", Holds(takes_125_minutes_backwards), Read),
    ("three-zones.xlsx", Due(&[32.0 * HOUR; 3]), Read),
    ("two-week.xlsx", Makespan(12120.0), Asked),
    ("wild-priority.xlsx", Makespan(305.0), Asked),
    ("wild-regex.xlsx", Makespan(370.0), Asked),
    ("wip-remaining.xlsx", Makespan(30.0), Read),
    ("working-saturday.xlsx", Makespan(7600.0), Read),
];

/// Week 9 begins with the plan, and its working days end on the fifth.
fn is_first_due_in_the_first_week(instance: &Instance) -> bool {
    let due = instance.shop().rules().due_of(0).map(|due| minutes(instance, due));
    due.is_some_and(|due| (4.0 * 24.0 * HOUR..7.0 * 24.0 * HOUR).contains(&due))
}

/// That is the better sequence of its two open jobs.
fn takes_125_minutes_backwards(instance: &Instance) -> bool {
    let backwards = Order::from_numbers([2, 1], instance.shop().jobs());
    backwards.is_ok_and(|order| instance.mean_times().makespans(&order) == [125.0])
}

fn shows_nothing_hidden(instance: &Instance) -> bool {
    let carried = format!("{:?}", instance.labels());
    carried.contains("Acme") && ["SECRET", "EUR", "41%"].iter().all(|hidden| !carried.contains(hidden))
}

fn minutes(instance: &Instance, time: f64) -> f64 {
    Unit::of(instance).map_or(time, |unit| unit.convert(time, Unit::Minute))
}

/// What is wrong with a reading, if anything is.
fn judge(reading: &Reading, options: &Options, right: Right) -> Result<(), String> {
    let instance = &reading.instance;
    let value = |goal: &str| instance.mean_times().values(goal.parse().unwrap(), &[instance.row_order()])[0].first;
    let (found, wanted) = match right {
        Makespan(wanted) => (vec![value("mean:makespan")], vec![wanted]),
        Tardiness(_) if !instance.shop().rules().has_due_dates() => return Err("it has no due dates".into()),
        Tardiness(wanted) => (vec![value("mean:tardiness")], vec![wanted]),
        Due(wanted) => (instance.shop().rules().due.iter().flatten().copied().collect(), wanted.to_vec()),
        Deadline(wanted) => {
            let (questions, _) = reading.asked(options).and_then(|asked| asked.about(instance)).map_err(said)?;
            (questions.deadline.into_iter().collect(), vec![wanted])
        }
        Holds(holds) if holds(instance) => return Ok(()),
        Holds(_) => return Err(reading.summary.describe(instance, Wording::Flags)),
    };
    let found: Vec<f64> = found.into_iter().map(|time| minutes(instance, time)).collect();
    let is_right = found.len() == wanted.len() && found.iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 1e-6);
    if is_right { Ok(()) } else { Err(format!("it gives {found:?} for {wanted:?}")) }
}

fn said(error: Error) -> String {
    format!("{}; {}", error.message(Wording::Flags), error.help(Wording::Flags))
}

/// The answers, of those that are offered, with which the file is read rightly. The likely ones are tried first.
fn answers_that_lead_there(path: &Path, options: &Options, right: Right, rounds: usize) -> Result<String, String> {
    let error = match read_path(path, options) {
        Ok(reading) => return judge(&reading, options, right).map(|()| String::new()),
        Err(error) => error,
    };
    let mut failure = None;
    for question in error.questions().iter().take(1).filter(|_| rounds > 0) {
        for answer in &question.answers {
            let mut answered = options.clone();
            answered.set(question.option, answer).map_err(said)?;
            match answers_that_lead_there(path, &answered, right, rounds - 1) {
                Ok(further) => return Ok(format!("--{} {answer:?} {further}", question.option)),
                Err(why) => drop(failure.get_or_insert(format!("with {answer:?}, {why}"))),
            }
        }
    }
    Err(failure.unwrap_or_else(|| said(error)))
}

fn outcome(path: &Path, right: Right, allowed: Allowed) -> Result<String, String> {
    const MOST_QUESTIONS: usize = 5;
    let mut options = Options::default();
    options.set("time-zone", "Europe/Berlin").map_err(said)?;
    match (read_path(path, &options), allowed) {
        (Ok(reading), _) => judge(&reading, &options, right).map(|()| "read".into()),
        (Err(error), Read) => Err(said(error)),
        (Err(error), Refused(cause)) if said(error.clone()).contains(cause) => Ok(format!("refused: {}", said(error))),
        (Err(_), _) => answers_that_lead_there(path, &options, right, MOST_QUESTIONS),
    }
}

#[test]
fn each_workbook_that_was_misread_gives_its_right_value_or_leads_to_it() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/misread");
    if !directory.exists() {
        assert!(std::env::var_os("CI").is_none(), "CI lacks ../shared");
        // Not `eprintln!`, which the harness hides when a test passes.
        let _ = writeln!(std::io::stderr(), "skipped the misread workbooks: needs ../shared/data/misread");
        return;
    }
    let mut wrong = Vec::new();
    for &(file, right, allowed) in FILES {
        match outcome(&directory.join(file), right, allowed) {
            Ok(how) => println!("{file}: {how}"),
            Err(why) => wrong.push(format!("{file}: {why}")),
        }
    }
    assert!(wrong.is_empty(), "{} of {} are wrong:\n{}", wrong.len(), FILES.len(), wrong.join("\n"));
}
