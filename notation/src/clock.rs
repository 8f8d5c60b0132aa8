//! The shop's times as lengths and as times of day.

use mombo_model::message::quoted;
use mombo_model::{Error, Instance, option, option_as, printable};

use crate::date::{self, WrittenTime};
use crate::wall_time::{about, about_option, needs_dated_start};
use crate::{Unit, WallTime, Zone};

/// Puts the times of an instance into words: in its unit, and by the clock if the start is known.
#[derive(Debug, Clone)]
pub struct Clock {
    symbol: Option<String>,
    unit: Option<Unit>,
    start: Option<WallTime>,
    zone: Option<Zone>,
}

impl Clock {
    /// For times in `unit`, with no start.
    pub fn new(unit: Option<&str>) -> Self {
        Self { symbol: unit.map(printable), unit: unit.and_then(Unit::named), start: None, zone: None }
    }

    /// For an instance's times, in its time zone, and from `start` or else from its own.
    pub fn of(instance: &Instance, start: Option<WallTime>) -> Result<Self, Error> {
        let labels = instance.labels();
        let unknown = |name: &str, help| Error::new(format!("there is no time zone {}", quoted(name)), help);
        let zone = labels.time_zone.as_ref().map(|name| name.parse().map_err(|help| unknown(name, help)));
        let clock = Self { zone: zone.transpose()?, ..Self::new(instance.unit()) };
        match start.or_else(|| labels.start.as_ref()?.parse().ok()) {
            Some(start) => clock.starting(start).map_err(|error| error.at(option("start"))),
            None => Ok(clock),
        }
    }

    /// Counts from `start`, which needs a unit.
    pub fn starting(self, start: WallTime) -> Result<Self, Error> {
        if self.unit.is_none() {
            let help = format!("say what they are in, for example with {}", option_as("unit", "min"));
            return Err(Error::new("the times have no unit, so they cannot be put on a clock", help));
        }
        let zone = start.zone(self.zone.as_ref());
        Ok(Self { start: Some(start.in_zone(&zone)), zone: Some(zone), ..self })
    }

    /// Reads a deadline as the time allowed. With a start, `14:00` and `Fri 22:00` are the next such times, and a
    /// day alone is its end.
    pub fn deadline(&self, text: &str) -> Result<f64, Error> {
        let refuse = |cause: &str, help: String| Err(about(text, Error::new(cause, help)));
        let allowed = match (WrittenTime::parse(text), self.start.zip(self.unit_seconds())) {
            (Some(end), Some((start, unit))) => {
                // The start's own time of day is that of the next day.
                let from = start.after(1.0, self.zone()).filter(|_| !end.has_day()).unwrap_or(start);
                let end = from.next(end, date::DAY, None, self.zone()).map_err(|error| about_option(text, error))?;
                start.until(end, self.zone()) / unit
            }
            (Some(end), None) if end.has_day() => return Err(about(text, needs_dated_start())),
            (Some(_), None) if text.matches(':').count() < 2 => {
                let help =
                    format!("for a time of day add {}; for a length of time write it like 7h30min", option("start"));
                return refuse("could be a time of day or a length of time", help);
            }
            _ => crate::duration(text, self.unit)?,
        };
        if allowed > 0.0 { Ok(allowed) } else { refuse("is not after the start", "give a later deadline".into()) }
    }

    /// The unit as the instance states it.
    pub fn symbol(&self) -> Option<&str> {
        self.symbol.as_deref()
    }

    /// The length of the unit, if it is one of time.
    pub fn unit_seconds(&self) -> Option<f64> {
        self.unit.map(Unit::seconds)
    }

    /// The start, if it is known.
    pub fn start(&self) -> Option<WallTime> {
        self.start
    }

    /// The time from the start at which the clock's hands have gone `time` further, put forward or back as they may be.
    pub fn when_it_has_gone(&self, time: f64) -> f64 {
        let Some((start, unit)) = self.start.zip(self.unit_seconds()) else { return time };
        let seconds = (time * unit).round();
        let passed = start.until(start.with(None).by_the_clock(seconds as i64), self.zone());
        time + (passed - seconds) / unit
    }

    /// The zone in which the clock runs.
    pub fn zone(&self) -> &Zone {
        static UTC: Zone = Zone::UTC;
        self.zone.as_ref().unwrap_or(&UTC)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from(start: &str) -> Clock {
        Clock::new(Some("min")).starting(start.parse().unwrap()).unwrap()
    }

    #[test]
    fn a_deadline_by_the_clock_is_the_next_such_time() {
        assert_eq!(from("6:00").deadline("14:30"), Ok(510.0));
        assert_eq!(from("2027-03-01 22:00").deadline("05:30"), Ok(450.0));
        assert_eq!(from("22:00").deadline("22:00"), Ok(1440.0));
        assert_eq!(from("2028-02-28T22:00").deadline("2028-03-01 00:00"), Ok(1560.0));
        assert_eq!(from("22:00").deadline("8h"), Ok(480.0));
        // 1 March 2027 is a Monday.
        assert_eq!(from("1 Mar 2027 6:00 AM").deadline("Fri 22:00"), Ok(4.0 * 1440.0 + 960.0));
        assert_eq!(from("2027-03-01 06:00").deadline("Mon 5 am"), Ok(7.0 * 1440.0 - 60.0));
        assert_eq!(from("2027-03-01 06:00").deadline("2.3.2027"), Ok(2520.0));
    }

    #[test]
    fn the_clock_is_put_forward_and_back_as_its_zone_says() {
        let berlin = |start: &str| {
            let clock = Clock { zone: "Europe/Berlin".parse().ok(), ..Clock::new(Some("h")) };
            clock.starting(start.parse().unwrap()).unwrap()
        };
        // There, 02:00 becomes 03:00 on 28 March 2027, and 03:00 becomes 02:00 on 31 October.
        let spring = berlin("2027-03-27 22:00");
        assert_eq!(["06:00", "22:00", "2027-03-28T06:00Z"].map(|text| spring.deadline(text)), [7.0, 23.0, 9.0].map(Ok));
        assert_eq!(spring.stamp(7.5).unwrap(), "2027-03-28 06:30:00");
        assert_eq!(berlin("2027-10-30 22:00").deadline("06:00"), Ok(9.0));
        assert_eq!(berlin("2027-06-01T06:00-04:00").start().unwrap().stamp(), "2027-06-01 12:00:00");
        let second_time = berlin("2027-10-31T01:30Z").start().unwrap().stamp();
        assert_eq!(berlin(&second_time).deadline("04:00"), Ok(1.5));
        assert_eq!(berlin("2027-10-31 02:30").deadline("04:00"), Ok(2.5));
    }
}
