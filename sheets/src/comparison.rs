//! An updated workbook against the result that was made from an earlier one.

use std::collections::HashSet;

use mombo_model::message::Result;
use mombo_model::{Applied, Error, Instance};
use mombo_notation::{Clock, Unit, WallTime};
use mombo_plan::{Actual, Comparison, Correction, Shape, StoredSolution};

use crate::opened::Tables;
use crate::{Options, Reading, WorkbookChange, read_as_solved};

/// Plan against actual, and what follows from it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compared {
    /// The figures.
    pub comparison: Comparison,
    /// The earlier plan's, in whose unit and from whose start they count.
    pub instance: Instance,
    /// Its correction, as changes to the workbook.
    pub changes: Vec<WorkbookChange>,
}

/// Has a workbook read as it stood when a plan was made: with that plan's orders, and none of their progress.
#[derive(Debug, Clone)]
pub(crate) struct AsPlanned {
    pub(crate) orders: HashSet<String>,
    /// The start that the workbook has today, up to which it says what has happened.
    pub(crate) now: Option<WallTime>,
}

/// Holds an `earlier` result against the actual times in a workbook, whose start is the present.
///
/// `planned` is that result's instance. Without it, the workbook is read as it must have stood then.
pub fn compare(
    name: &str,
    bytes: &[u8],
    options: &Options,
    earlier: &StoredSolution,
    planned: Option<&Instance>,
) -> Result<Compared> {
    let read = || {
        let opened = Tables::of(name, bytes, options)?.open(options)?;
        let then = read_as_solved(earlier, &as_planned(&opened.options, earlier), |options| opened.read(options))?;
        if !then.entries.has_actual_times() {
            let help = "add the columns Actual start and Actual end to the orders, with a date and a time in each";
            return Err(Error::new("no order has actual times", help));
        }
        // There is no plan to be made of a week that is over.
        Ok((then, opened.read(&opened.options).ok()))
    };
    let (then, today) = read().map_err(|error| error.in_file(name))?;
    let instance = planned.unwrap_or(&then.instance);
    let (actuals, now) = actuals(&then, today.as_ref(), instance)?;
    let comparison = Comparison::of(earlier, instance, &actuals, now)?;
    Ok(Compared { changes: changes(&comparison.correction), comparison, instance: instance.clone() })
}

/// The plan is judged by what it was told, whatever has been corrected since.
fn as_planned(options: &Options, earlier: &StoredSolution) -> Options {
    let (told, mut shape) = (earlier.shape.applied, Shape::default());
    shape.applied =
        Applied { bad_day: told.bad_day.or(Some(0.0)), order_variation: told.order_variation.or(Some(0.0)), ..told };
    let as_planned = Some(AsPlanned { orders: earlier.job_names.iter().cloned().collect(), now: options.start });
    Options { shape, as_planned, start: None, first: None, batch_sizes: None, ..options.clone() }
}

/// What has become of the orders, and the present, in the unit of `instance`.
fn actuals(then: &Reading, today: Option<&Reading>, instance: &Instance) -> Result<(Vec<Actual>, f64)> {
    let units = Unit::of(&then.instance).zip(Unit::of(instance));
    let in_unit = |time: f64| units.map_or(time, |(from, to)| from.convert(time, to));
    let mut actuals = then.entries.actuals.clone();
    for actual in &mut actuals {
        (actual.start, actual.end) = (actual.start.map(in_unit), actual.end.map(in_unit));
        // Done and Remaining may have finished it too.
        actual.is_open &= today.is_none_or(|today| today.instance.job_names().contains(&actual.name));
    }
    let clock = Clock::of(&then.instance, None)?;
    let stated = then.entries.now.zip(clock.start()).filter(|(now, start)| now.is_dated() == start.is_dated());
    let stated = stated.zip(clock.unit_seconds()).map(|((now, start), unit)| start.until(now, clock.zone()) / unit);
    let times = actuals.iter().flat_map(|actual| [actual.start, actual.end]).flatten();
    let now = times.fold(stated.map_or(0.0, in_unit), f64::max);
    Ok((actuals, now))
}

fn changes(correction: &Correction) -> Vec<WorkbookChange> {
    let setting = |name: &str, value: f64| WorkbookChange::Setting { name: name.into(), value: value.to_string() };
    let changes = [
        correction.factor.clone().map(|it| WorkbookChange::Factor {
            product: it.product,
            machine: it.machine,
            factor: it.factor,
        }),
        correction.order_variation.map(|value| setting("order-variation", value)),
        correction.bad_day.map(|value| setting("bad-day", value)),
    ];
    changes.into_iter().flatten().collect()
}
