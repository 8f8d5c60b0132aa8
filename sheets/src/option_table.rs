//! Every option that is given as text, with its name, its scope and its parser.
//!
//! The command's flags, Python's keywords, the app's controls and a workbook's sheet Settings all go through this table.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, limits, option, printable};
use mombo_notation::WallTime;
use mombo_search::Budget;

use crate::{Answer, GivenSizes, Options};

/// What an option is about, and so for how long an answer holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// How a table is laid out and written. It holds for the next file with the same headings.
    Layout,
    /// Which part of one file to read. Next week's file has more rows.
    File,
    /// The goal, the line and its scenarios. It holds when the plan is made again.
    Model,
    /// The situation on one day: the start, the deadline, and what is running.
    Day,
    /// How to search. It holds when the plan is made again.
    Search,
}

/// One row of the table.
pub struct OptionSpec {
    /// As its flag is spelled, without the dashes.
    pub name: &'static str,
    /// What it is about.
    pub scope: Scope,
    pub(crate) is_set: fn(&Options) -> bool,
    pub(crate) set: fn(&mut Options, &str) -> Result<()>,
}

/// The row of an option that fills one field of [`Options`] with what `parse` makes of its text.
macro_rules! row {
    ($name:literal, $scope:ident, $($field:ident).+, $parse:expr) => {
        OptionSpec {
            name: $name,
            scope: Scope::$scope,
            is_set: |options| options.$($field).+.is_some(),
            set: |options, text| $parse(text).map(|value| options.$($field).+ = Some(value)),
        }
    };
}

/// The most threads or islands.
const MOST_THREADS: usize = 1024;

/// Where a workbook sets two that fill one field, the earlier row wins.
pub(crate) const OPTIONS: &[OptionSpec] = &[
    row!("pick", File, pick, verbatim),
    row!("range", File, range, parsed),
    row!("sheet", Layout, sheet, verbatim),
    row!("rows", Layout, rows, parsed),
    OptionSpec {
        name: "column",
        scope: Scope::Layout,
        is_set: |options| !options.columns.is_empty(),
        set: add_answers,
    },
    row!("hidden-rows", Layout, hidden_rows, parsed),
    row!("machines", Layout, machines, verbatim),
    row!("ignore", Layout, ignore, verbatim),
    row!("job-column", Layout, job_column, verbatim),
    row!("sublots-column", Layout, sublots_column, verbatim),
    row!("unit", Layout, unit, parsed),
    row!("decimal", Layout, decimal, parsed),
    row!("clock", Layout, clock, parsed),
    row!("dates", Layout, dates, parsed),
    row!("separator", Layout, separator, separator),
    row!("encoding", Layout, encoding, verbatim),
    row!("time-zone", Model, time_zone, parsed),
    row!("goal", Model, shape.goal, str::parse),
    row!("buffers", Model, shape.applied.buffers, str::parse),
    row!("crew", Model, shape.applied.crew, crew),
    row!("batch-size", Model, batch_sizes, GivenSizes::parse),
    row!("draw", Model, shape.applied.draw, str::parse),
    row!("spread", Model, shape.applied.spread, share),
    row!("spread-draw", Model, shape.applied.spread_draw, str::parse),
    row!("bad-day", Model, shape.applied.bad_day, share),
    row!("order-variation", Model, shape.applied.order_variation, share),
    row!("scenarios", Model, shape.scenarios, whole),
    row!("scenario-seed", Model, shape.scenario_seed, whole),
    row!("holdout", Model, shape.holdout, whole),
    OptionSpec { name: "start", scope: Scope::Day, is_set: |options| options.start.is_some(), set: set_start },
    row!("first", Day, first, verbatim),
    row!("current", Day, request.asked.current, verbatim),
    row!("deadline", Day, request.asked.deadline, verbatim),
    row!("quote", Day, request.asked.quote, verbatim),
    row!("expedite", Day, request.asked.expedite, verbatim),
    row!("evaluations", Search, request.budget, evaluations),
    row!("seconds", Search, request.budget, seconds),
    row!("algorithm", Search, request.algorithm, str::parse),
    row!("aim", Search, request.aim, str::parse),
    row!("seed", Search, request.seed, whole),
    row!("threads", Search, request.threads, threads),
    row!("islands", Search, request.islands, threads),
];

impl OptionSpec {
    /// The option whose flag is `name`, such as `job-column`.
    pub fn named(name: &str) -> Option<&'static Self> {
        OPTIONS.iter().find(|spec| spec.name == name)
    }

    /// Whether a workbook's sheet Settings may give it. It cannot say how to open the workbook itself, nor take a
    /// computer's cores. `holdout` is for files that list their scenarios, which no workbook does.
    pub(crate) fn is_setting(&self) -> bool {
        !matches!(self.name, "pick" | "sheet" | "column" | "separator" | "encoding" | "holdout" | "threads" | "islands")
    }
}

impl Options {
    /// Sets the option that has the flag `name`, such as `job-column`, from the flag's text. A start of `now` needs
    /// [`now`](Self::now) to be set first.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let spec = OptionSpec::named(name).ok_or_else(|| Error::new("there is no such option", "check its spelling"));
        spec.and_then(|spec| (spec.set)(self, text)).map_err(|error| error.at(option(name)))
    }
}

fn set_start(options: &mut Options, text: &str) -> Result<()> {
    options.start = Some(WallTime::read(text, None, options.present())?);
    Ok(())
}

/// Each line is one answer, and comes after those that were given before.
fn add_answers(options: &mut Options, text: &str) -> Result<()> {
    options.columns.extend(Answer::list(text)?);
    Ok(())
}

fn verbatim(text: &str) -> Result<String> {
    Ok(text.into())
}

/// For a type whose parser gives the remedy alone.
fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    text.parse().map_err(|remedy| refusal(text, remedy))
}

fn whole<T: FromStr>(text: &str) -> Result<T> {
    text.parse().map_err(|_| refusal(text, "write a whole number, 0 or more"))
}

fn threads(text: &str) -> Result<usize> {
    const ALLOWED: RangeInclusive<usize> = 1..=MOST_THREADS;
    let count = text.parse().ok().filter(|count| ALLOWED.contains(count));
    count.ok_or_else(|| refusal(text, format!("give a whole number, from 1 to {MOST_THREADS}")))
}

fn crew(text: &str) -> Result<u32> {
    let size = text.parse().ok().filter(|size| (1..=limits::PLACES).contains(size));
    size.ok_or_else(|| {
        refusal(text, format!("give the changeovers that can be made at once, from 1 to {}", limits::PLACES))
    })
}

fn evaluations(text: &str) -> Result<Budget> {
    let count = text.parse().ok().filter(|&count| count > 0);
    count.map(Budget::Evaluations).ok_or_else(|| refusal(text, "give a whole number, 1 or more"))
}

fn seconds(text: &str) -> Result<Budget> {
    mombo_plan::seconds(text).map(Budget::Seconds)
}

/// The character between the cells of a text table, or the word `tab`.
fn separator(text: &str) -> Result<char> {
    let character = if matches!(text, "tab" | "\\t") { Ok('\t') } else { text.parse() };
    let character = character.ok().filter(|c| !matches!(c, '"' | '\n' | '\r'));
    character.ok_or_else(|| refusal(text, "give one character other than a quote, or `tab`"))
}

/// A share that is written as `0.2` or as `20%`.
pub fn share(text: &str) -> Result<f64> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let number = number.trim().trim_start_matches('±').replace(',', ".").parse::<f64>();
    number
        .map(|number| number / whole)
        .map_err(|_| Error::new(format!("{} is not a share", quoted(text)), "for ±20 %, write 0.2 or 20%"))
}

fn refusal(text: &str, remedy: impl Display) -> Error {
    Error::new(format!("it cannot be {}", quoted(text)), printable(&remedy.to_string()))
}
