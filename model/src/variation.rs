//! What changes a sublot's time, beyond the law of its job and machine.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::{Error, Law, Rules, Shop, limits};

/// The largest deviation of a factor of mean 1.
const MOST_DEVIATION: f64 = 10.0;

/// What one draw of a time serves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Draw {
    /// All of a job's sublots on a machine, as in the paper.
    #[default]
    Job,
    /// One sublot.
    Sublot,
}

impl FromStr for Draw {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_lowercase().as_str() {
            "job" => Ok(Self::Job),
            "sublot" => Ok(Self::Sublot),
            _ => Err(Error::new(format!("times are not drawn for each {text:?}"), "choose job or sublot")),
        }
    }
}

impl fmt::Display for Draw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Job { "job" } else { "sublot" })
    }
}

/// A machine's failures. They come at random while it works, and each adds a repair to the sublot in hand.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Breakdowns {
    /// The mean working time between two failures.
    pub mtbf: f64,
    /// The time of one repair.
    pub repair: Law,
}

impl Breakdowns {
    /// The repairs that `work` meets.
    pub(crate) fn draw(&self, work: f64, rng: &mut impl Rng) -> f64 {
        // A wild draw of the work could meet failures without end. Past this, their mean stands in.
        let drawn = work.min(10.0 * limits::FAILURES * self.mtbf);
        let (gap, mut left) = (Law::Exponential { mean: self.mtbf }, drawn);
        let mut repairs = if drawn < work { self.mean(work - drawn) } else { 0.0 };
        loop {
            left -= gap.draw_one(rng);
            if left <= 0.0 {
                return repairs;
            }
            repairs += self.repair.draw_one(rng);
        }
    }

    /// Their mean.
    pub(crate) fn mean(&self, work: f64) -> f64 {
        work / self.mtbf * self.repair.mean()
    }
}

/// The sources of chance of a [`Recipe`](crate::Recipe) beside its laws. The default is the paper's: none.
///
/// An *operation* is `job × machines + machine`, all counted from 0.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Variation {
    /// What one draw serves.
    pub draw: Draw,
    /// The operations whose law is a spread around a fixed time: doubt about an estimate.
    pub estimates: BTreeSet<usize>,
    /// What one draw of those serves, whatever `draw` says.
    pub spread_draw: Draw,
    /// By operation whose law is [`Law::Measured`]: how many of its times, in turn, each logged job gave. A scenario
    /// draws one of those jobs, and then its sublots from that job's times.
    pub logged_jobs: BTreeMap<usize, Vec<usize>>,
    /// By machine.
    pub breakdowns: BTreeMap<usize, Breakdowns>,
    /// The deviation of one lognormal factor of mean 1 on all times of a scenario.
    pub bad_day: f64,
    /// The deviation of one such factor for each job, on all its times.
    pub order_variation: f64,
    /// By operation: the share of a full sublot's time that the job's last sublot takes.
    pub last_sublot: BTreeMap<usize, f64>,
    /// By operation: how many of the job's sublots have passed the machine already, and take 0 there.
    pub passed: BTreeMap<usize, u32>,
}

impl Variation {
    /// Checks it against the shop and its laws.
    pub(crate) fn check(&self, shop: &Shop, laws: &[Law]) -> Result<(), Error> {
        let machines = shop.machines();
        let refuse = |operation: usize, cause: String, help: &str| {
            let place = format!("job {}, machine {}", operation / machines + 1, operation % machines + 1);
            Err(Error::new(cause, help).within(place))
        };
        let operations = self.logged_jobs.keys().chain(self.last_sublot.keys()).chain(self.passed.keys());
        let operations = operations.chain(&self.estimates);
        if let Some(&operation) = operations.max().filter(|&&operation| operation >= laws.len()) {
            return refuse(operation, "the shop has no such job".into(), "name jobs of this shop");
        }
        for (&operation, sizes) in &self.logged_jobs {
            let total = sizes.iter().fold(0, |total: usize, &size| total.saturating_add(size));
            if sizes.contains(&0) || !matches!(&laws[operation], Law::Measured(times) if times.len() == total) {
                let cause = "the logged jobs do not share out the measured times".into();
                return refuse(operation, cause, "give each logged job's count of times, 1 or more");
            }
        }
        for (&operation, share) in self.last_sublot.iter().filter(|(_, share)| !(0.0..=1.0).contains(*share)).take(1) {
            refuse(operation, format!("the last sublot cannot take {share} of a full one's time"), "write 0 to 1")?;
        }
        for (&operation, &passed) in &self.passed {
            let before = self.reached(shop, operation);
            if passed > before {
                let cause = format!("{passed} sublots have passed it, but only {before} have reached it");
                return refuse(operation, cause, "count no more than the job has, or than passed the machine before");
            }
        }
        for (deviation, what) in [(self.bad_day, "days"), (self.order_variation, "orders")] {
            if !(0.0..=MOST_DEVIATION).contains(&deviation) {
                let cause = format!("a deviation of {deviation} between {what} is not from 0 to {MOST_DEVIATION}");
                return Err(Error::new(cause, format!("for {what} that differ by about 10 %, write 0.1")));
            }
        }
        self.breakdowns.iter().try_for_each(|(&machine, breakdowns)| {
            check_breakdowns(breakdowns, machine, machines, laws)
                .map_err(|error| error.within(format_args!("machine {}", machine + 1)))
        })
    }

    /// Forgets what it says of machines that a job cannot use.
    pub(crate) fn drop_barred(&mut self, rules: &Rules) {
        self.estimates.retain(|&operation| !rules.is_barred(operation));
        self.logged_jobs.retain(|&operation, _| !rules.is_barred(operation));
        self.last_sublot.retain(|&operation, _| !rules.is_barred(operation));
        self.passed.retain(|&operation, _| !rules.is_barred(operation));
    }

    /// How many of a job's sublots have reached a machine: those that have passed the last stage before it that the job
    /// visits, or all of them if there is none.
    fn reached(&self, shop: &Shop, operation: usize) -> u32 {
        let (rules, job, machine) = (shop.rules(), operation / shop.machines(), operation % shop.machines());
        let row = operation - machine;
        let stage_before = (0..rules.stage_start(machine)).rfind(|&before| !rules.is_barred(row + before));
        match stage_before {
            Some(last) => (rules.stage_start(last)..=last).map(|before| self.passed_at(row + before)).fold(0, u32::max),
            None => shop.sublots()[job],
        }
    }

    /// What one draw of an operation's law serves.
    pub fn draw_of(&self, operation: usize) -> Draw {
        if self.spread_draw != self.draw && self.estimates.contains(&operation) { self.spread_draw } else { self.draw }
    }

    /// Whether a factor moves several times together: all of a scenario, or all of a job.
    pub fn has_factors(&self) -> bool {
        self.bad_day > 0.0 || self.order_variation > 0.0
    }

    /// Whether the sublots of a job can differ.
    pub(crate) fn splits(&self, job: usize, machines: usize, laws: &[Law]) -> bool {
        let operations = job * machines..(job + 1) * machines;
        let is_drawn_by_sublot =
            |operation: usize| self.draw_of(operation) == Draw::Sublot && laws[operation].fixed().is_none();
        !self.breakdowns.is_empty()
            || operations.clone().any(is_drawn_by_sublot)
            || self.last_sublot.range(operations.clone()).next().is_some()
            || self.passed.range(operations).next().is_some()
    }

    /// The share of a full draw that one of a job's `sublots` takes.
    pub(crate) fn share(&self, operation: usize, sublot: u32, sublots: u32) -> f64 {
        match self.last_sublot.get(&operation) {
            _ if sublot < self.passed_at(operation) => 0.0,
            Some(&share) if sublot + 1 == sublots => share,
            _ => 1.0,
        }
    }

    fn passed_at(&self, operation: usize) -> u32 {
        self.passed.get(&operation).copied().unwrap_or(0)
    }
}

fn check_breakdowns(breakdowns: &Breakdowns, machine: usize, machines: usize, laws: &[Law]) -> Result<(), Error> {
    let Breakdowns { mtbf, repair } = breakdowns;
    if machine >= machines {
        return Err(Error::new("the line has no such machine", "name machines of this line"));
    }
    repair.check().map_err(|error| error.within("its repairs"))?;
    let longest = laws.iter().skip(machine).step_by(machines).map(Law::mean).fold(0.0, f64::max);
    if !(f64::MIN_POSITIVE..=limits::TIME).contains(mtbf) || longest > limits::FAILURES * mtbf {
        return Err(Error::new(
            format!("with {mtbf} between failures, a sublot would meet more than the limit of {}", limits::FAILURES),
            "give the mean working time between failures, above zero and in the unit of the times",
        ));
    }
    Ok(())
}
