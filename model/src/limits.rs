//! The largest instance that mombo takes. Readers check sizes here before they allocate.

use crate::Error;

/// The most jobs.
pub const JOBS: usize = 10_000;
/// The most machines.
pub const MACHINES: usize = 1_000;
/// The most scenarios that are searched.
pub const SCENARIOS: usize = 100_000;
/// The most sublots of one job.
pub const SUBLOTS: u32 = 100_000;
/// The most times held at once: jobs × machines × scenarios.
pub const TIMES: usize = 400_000_000;
/// Several scenarios are held in whole strips of this many.
pub const STRIP: usize = 160;
/// The most families in a matrix of changeovers.
pub const FAMILIES: usize = 1_000;
/// The most changeovers, over all machines.
pub const CHANGEOVERS: usize = 20_000_000;
/// The most changeovers that are distributions.
pub const UNCERTAIN_CHANGEOVERS: usize = 100_000;
/// The most places of one machine, and the most behind it.
pub const PLACES: u32 = 1_000;
/// The most places of a whole line.
pub const ALL_PLACES: u64 = 20_000;
/// The most stops of one machine, and the most in one period of those that repeat.
pub const STOPS: usize = 100_000;
/// The most sublots × machines, on a line whose sublots are drawn or walked one by one.
pub const VISITS: u64 = 10_000_000;
/// The most sublots, and the most sublots × stages, of a shop with a choice of machines.
pub const LISTED_SUBLOTS: u64 = 200_000;
/// See [`LISTED_SUBLOTS`].
pub const LISTED_VISITS: u64 = 2_000_000;
/// The most pairs of a job and one that it waits for.
pub const PRECEDENCES: usize = 1_000_000;
/// The most failures that one sublot may meet on one machine, on average.
pub const FAILURES: f64 = 1_000.0;
/// The heaviest weight of a job.
pub const WEIGHT: f64 = 1e9;
/// The longest time. Beyond it, a sum of makespans could overflow a 64-bit float.
pub const TIME: f64 = 1e290;

/// Checks the counts of an instance, and their product.
pub fn check_size(jobs: usize, machines: usize, scenarios: usize) -> Result<(), Error> {
    for (count, limit, what) in
        [(jobs, JOBS, "job"), (machines, MACHINES, "machine"), (scenarios, SCENARIOS, "scenario")]
    {
        if count == 0 {
            return Err(Error::new(format!("there are no {what}s"), format!("give at least one {what}")));
        }
        if count > limit {
            return Err(Error::new(
                format!("{count} {what}s are past the limit of {limit}"),
                format!("check the count, or use at most {limit} {what}s"),
            ));
        }
    }
    check_times(jobs * machines, scenarios)
        .map_err(|error| error.within(format_args!("{jobs} jobs x {machines} machines")))
}

/// Checks the room that `scenarios` of `each` times take.
pub fn check_times(each: usize, scenarios: usize) -> Result<(), Error> {
    if scenarios <= most_scenarios(each) {
        return Ok(());
    }
    let held = scenarios.next_multiple_of(STRIP);
    let padding = match held == scenarios {
        true => String::new(),
        false => format!(", which are held as {held} (whole groups of {STRIP}),"),
    };
    Err(Error::new(
        format!("{scenarios} scenarios{padding} take {} times, past the limit of {TIMES}", each as u64 * held as u64),
        format!("use at most {} scenarios at this size", most_scenarios(each)),
    ))
}

/// The most scenarios of `each` times.
pub fn most_scenarios(each: usize) -> usize {
    (TIMES / each.max(1) / STRIP * STRIP).clamp(1, SCENARIOS)
}

/// Checks the work of taking each sublot through each machine.
pub fn check_visits(sublots: u64, machines: usize) -> Result<(), Error> {
    if sublots * machines as u64 <= VISITS {
        return Ok(());
    }
    Err(Error::new(
        format!("{sublots} sublots x {machines} machines are past the limit of {VISITS} that are taken one by one"),
        "use larger sublots, or plan fewer jobs at a time",
    ))
}

/// Checks the room that a plan with lists takes: every sublot may wait in a store at once.
pub fn check_listed(sublots: u64, stages: usize) -> Result<(), Error> {
    let most = LISTED_SUBLOTS.min(LISTED_VISITS / stages as u64);
    if sublots <= most {
        return Ok(());
    }
    Err(Error::new(
        format!("{sublots} sublots are past the limit of {most} for {stages} stages with a choice of machines"),
        "use larger sublots, or plan fewer jobs at a time",
    ))
}

/// Checks one processing time.
pub fn check_time(time: f64) -> Result<(), Error> {
    if (0.0..=TIME).contains(&time) {
        Ok(())
    } else if time < 0.0 {
        Err(Error::new(format!("the time {time:?} is negative"), "write a time of zero or more"))
    } else if time.is_finite() {
        Err(Error::new(format!("the time {time:e} is past the limit of {TIME:e}"), "use a larger unit"))
    } else {
        Err(Error::new(format!("the time {time} is not a finite number"), "write a time of zero or more"))
    }
}

/// Checks one job's number of sublots.
pub fn check_sublots(sublots: u64) -> Result<u32, Error> {
    match u32::try_from(sublots) {
        Ok(0) => Err(Error::new("0 sublots leave nothing to make", "write 1 or more, or leave the job out")),
        Ok(count @ ..=SUBLOTS) => Ok(count),
        _ => Err(Error::new(
            format!("{sublots} sublots are past the limit of {SUBLOTS}"),
            "split the job, or use larger sublots",
        )),
    }
}
