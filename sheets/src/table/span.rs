//! A time that is given by its start and its end.

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::{self, Amount, Notation, Scale};
use mombo_notation::date::{DAY, WrittenTime};
use mombo_notation::wall_time::{WallTime, about};
use mombo_notation::{DateOrder, Unit, Zone};

use super::frame::Frame;
use crate::sheet::Row;

/// The days by which spreadsheets count from 1982 to 2064.
pub(crate) const SERIAL_DATES: std::ops::Range<f64> = 30_000.0..60_000.0;

pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The day, beside times of day.
    pub(crate) date: Option<u32>,
}

/// A start or an end.
enum Point {
    Number(Amount),
    /// Seconds since midnight.
    Clock(i64),
    Dated(WallTime),
}

impl Span {
    /// The length of a row's span, and the instant of its start if that has a date. `None` if it has not ended.
    pub(crate) fn read(
        &self,
        frame: &Frame<'_>,
        row: Row<'_>,
        notation: Notation,
        order: Option<DateOrder>,
        zone: &Zone,
    ) -> Result<Option<(Amount, Option<f64>)>> {
        let refuse = |column, cause: &str, help: &str| Err(frame.refuse(row, column, Error::new(cause, help)));
        let written = |column| WrittenTime::of_cell(row.get(column)?);
        let (first, last) = (written(self.start), written(self.end));
        // Within one day, a length does not depend on which day that is.
        let is_one_day = first.zip(last).is_some_and(|(first, last)| first.is_same_day(last));
        let point = |column, written: Option<WrittenTime>| {
            let Some(cell) = row.get(column) else { return Ok(None) };
            let point = match written.and_then(|written| Some((written.date(order, None), written.time?))) {
                Some((Ok(Some(date)), time)) => {
                    Ok(Point::Dated(WallTime::on(date, time).with(written.and_then(|it| it.offset))))
                }
                Some((Err(error), _)) if !is_one_day => Err(about(&cell.shown(), error)),
                Some((_, time)) => Ok(Point::Clock(time)),
                None => cell::amount(cell, notation).map(Point::Number).map_err(|_| {
                    let help = "write a time of day (08:15:30), with its date if you have it (2027-03-01 08:15:30)";
                    Error::new(format!("{} is not a start or an end", quoted(&cell.shown())), help)
                }),
            };
            point.map(Some).map_err(|error| frame.refuse(row, column, error))
        };
        let seconds = |value: f64| Amount { value, scale: Scale::Clock };
        let (length, began) = match (point(self.start, first)?, point(self.end, last)?) {
            (_, None) => return Ok(None),
            (None, _) => return refuse(self.start, "the start is missing", "write it, or delete the row"),
            (Some(Point::Dated(start)), Some(Point::Dated(end))) => {
                (seconds(start.until(end, zone)), Some(start.instant(zone)))
            }
            // Work may go on past midnight, but half a day is more likely a slip.
            (Some(Point::Clock(start)), Some(Point::Clock(end))) => {
                let date = self.date.and_then(|column| written(column)?.date(order, None).ok()?);
                let end = if start - end > DAY / 2 { end + DAY } else { end };
                let instant = |time, written: Option<WrittenTime>| {
                    Some(WallTime::on(date?, time).with(written?.offset).instant(zone))
                };
                let (began, ended) = (instant(start, first), instant(end, last));
                (seconds(began.zip(ended).map_or((end - start) as f64, |(began, ended)| ended - began)), began)
            }
            // The end is the next time that the clock shows it.
            (Some(Point::Dated(start)), Some(Point::Clock(_))) if last.is_some_and(|last| !last.has_day()) => {
                let end = start.next(last.unwrap_or_default(), 0, order, zone)?;
                (seconds(start.until(end, zone)), Some(start.instant(zone)))
            }
            (Some(Point::Clock(start)), Some(Point::Number(end))) if end.scale == Scale::Clock => (
                seconds(end.scale.unit().map_or(0.0, |unit| unit.convert(end.value, Unit::Second)) - start as f64),
                None,
            ),
            (Some(Point::Number(start)), Some(Point::Number(end))) if start.scale == end.scale => {
                if notation.measure.is_none()
                    && SERIAL_DATES.contains(&start.value)
                    && (1e-9..0.5).contains(&(end.value - start.value))
                {
                    let help = "give the cells a date format, or put their unit in the heading, as in Start (min)";
                    return refuse(self.start, "this number could be a date that has lost its format", help);
                }
                (Amount { value: end.value - start.value, ..end }, None)
            }
            _ => {
                return refuse(
                    self.end,
                    "the start and the end are written in different ways",
                    "write both in the same way",
                );
            }
        };
        if length.value < 0.0 {
            return refuse(self.end, "the end is before the start", "mend it, or delete the row");
        }
        Ok(Some((length, began)))
    }
}
