//! Overtime on one day, and an extra shift.
//!
//! Every time that the plant closes before the plan is done offers a few of them. They are compared on the choosing
//! sample, and the gain of the best of each length is then taken on the reporting one.

use mombo_model::message::Result;
use mombo_model::{BLOCK, Calendar, Error, Instance, Purpose, Repeating, Rules, Sample, Shop, limits};
use mombo_notation::Unit;
use mombo_notation::times::HOUR;
use mombo_search::Cost;

use super::{Improvement, LineChange, Trial};

/// The hours of overtime that are tried, and those of an extra shift.
const HOURS: [f64; 3] = [1.0, 2.0, 4.0];
const SHIFT_HOURS: f64 = 8.0;
/// A shorter stop that repeats is a break or a cleaning, and cannot be worked through.
const CLOSED_HOURS: f64 = 4.0;
/// More hours are worth naming only if they gain so many times as much as fewer do.
const WORTH_MORE_HOURS: f64 = 1.1;
/// The share of the time in which the hours are compared. The rest is for the gains of the best.
const SHARE_TO_CHOOSE: f64 = 0.4;
const MOST_SCENARIOS_TO_CHOOSE: usize = 256;
/// The most stops of one calendar that are looked at.
const MOST_STOPS: usize = 10_000;
/// A calendar with overtime is written out to about so many stops, and to so many times the overtime's end at least.
const WRITTEN_STOPS: usize = 1024;
const WRITTEN_ROOM: f64 = 4.0;
/// The seconds that it takes to write one out.
const WRITING_SECONDS: f64 = 40e-6;

/// Hours in which machines work although they would be closed. A stop that comes only once holds them up even then.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Overtime {
    /// When they begin, in the instance's unit from the start.
    pub from: f64,
    /// When they end.
    pub to: f64,
    /// How many they are.
    pub hours: f64,
    /// Whether they are a whole extra shift.
    pub is_shift: bool,
    /// The machines, counted from 0. Empty for all.
    pub machines: Vec<usize>,
}

impl Overtime {
    /// `instance` with these hours open.
    pub fn apply(&self, instance: &Instance) -> Result<Instance> {
        instance.clone().with_rules(self.rules(instance.shop().rules())?)
    }

    /// The machines of `shop` that it is for, each by itself.
    pub fn open_machines(&self, shop: &Shop) -> Vec<usize> {
        if self.machines.is_empty() { (0..shop.machines()).collect() } else { self.machines.clone() }
    }

    fn rules(&self, today: &Rules) -> Result<Rules> {
        if !(0.0 <= self.from && self.from < self.to) || self.machines.iter().any(|&at| at >= today.stations.len()) {
            let help = "let it begin at the start or later and end after that, on machines of this shop";
            return Err(Error::new("the shop cannot work this overtime", help));
        }
        let (mut rules, mut written) = (today.clone(), Vec::<(&Calendar, Calendar)>::new());
        for (machine, station) in today.stations.iter().enumerate() {
            if !self.machines.is_empty() && !self.machines.contains(&machine) {
                continue;
            }
            // Most machines share their calendar.
            let known = written.iter().find(|(old, _)| **old == station.calendar).map(|(_, new)| new.clone());
            let opened = known.map_or_else(|| self.opened(&station.calendar), Ok)?;
            written.push((&station.calendar, opened.clone()));
            rules.stations[machine].calendar = opened;
        }
        Ok(rules)
    }

    /// A calendar cannot take hours out of one period alone. So many periods become one, which outlasts any plan.
    fn opened(&self, calendar: &Calendar) -> Result<Calendar> {
        let Some(Repeating { every, stops }) = calendar.repeating() else { return Ok(calendar.clone()) };
        let periods = ((WRITTEN_ROOM * self.to / every).ceil() as usize).max(WRITTEN_STOPS / stops.len());
        if periods > limits::STOPS / stops.len() {
            return Err(Error::new("the calendar has too many stops before this overtime", "choose an earlier day"));
        }
        let shifted = |period: usize| stops.iter().map(move |stop| stop.map(|end| end + period as f64 * every));
        let around = |[from, to]: [f64; 2]| [[from, to.min(self.from)], [from.max(self.to), to]];
        let stops = (0..periods).flat_map(shifted).flat_map(around).filter(|[from, to]| from < to).collect();
        Calendar::new(calendar.stops().to_vec(), Some(Repeating { every: periods as f64 * every, stops }))
    }
}

impl Trial<'_> {
    /// The best overtime of each length before the plan's `end`, by falling gain for each hour, in about `seconds`.
    pub(super) fn with_overtime(mut self, end: f64, seconds: f64) -> Vec<Improvement> {
        let (instance, cost) = (self.instance, Cost::of(self.instance));
        let (mut offers, few) = (offers(instance, end), self.scenarios);
        let each = |scenarios| WRITING_SECONDS + cost.walk(scenarios) + cost.draw(scenarios) / 4.0;
        // Early hours help all that follows them, so the late ones go first.
        offers.truncate((SHARE_TO_CHOOSE * seconds / each(few)) as usize);
        if offers.is_empty() {
            return Vec::new();
        }
        let blocks = (SHARE_TO_CHOOSE * seconds / (offers.len() as f64 * each(BLOCK))) as usize;
        let best = self.best_of_each_length(offers, (BLOCK * blocks).clamp(few, MOST_SCENARIOS_TO_CHOOSE));
        if best.is_empty() {
            return Vec::new();
        }

        let each = (1 + best.len()) as f64 * cost.fresh(few, 1) / few as f64;
        self.scenarios = (((1.0 - SHARE_TO_CHOOSE) * seconds / each) as usize).clamp(few, self.most_scenarios);
        let mut found = self.sure_gains(best.into_iter().map(|overtime| (LineChange::Overtime(overtime), None)));
        found.sort_by(|a, b| b.gain_per_hour().unwrap_or(0.0).total_cmp(&a.gain_per_hour().unwrap_or(0.0)));
        found
    }

    fn best_of_each_length(&self, offers: Vec<Overtime>, scenarios: usize) -> Vec<Overtime> {
        let (instance, shop) = (self.instance, self.instance.shop());
        let listed = || instance.searched().part(0..scenarios.min(instance.scenarios()));
        let sample: Sample = instance.fresh(Purpose::Choose, scenarios).next().unwrap_or_else(listed);
        let value = |shop| self.outcomes(self.plan, [sample.mapped(shop, |_, _, time| time)]).value(self.criterion);
        let before = value(shop.clone());
        let with_gain = |offer: Overtime| {
            let opened = shop.clone().with_rules(offer.rules(shop.rules()).ok()?).ok()?;
            Some((before - value(opened), offer))
        };
        let mut offers: Vec<(f64, Overtime)> = offers.into_iter().filter_map(with_gain).collect();
        offers.sort_by(|a, b| a.1.hours.total_cmp(&b.1.hours).then(b.0.total_cmp(&a.0)));
        offers.dedup_by_key(|(_, offer)| offer.hours);
        let mut to_beat = 0.0;
        offers.retain(|&(gain, _)| {
            let gains_more = gain > to_beat;
            to_beat = if gains_more { WORTH_MORE_HOURS * gain } else { to_beat };
            gains_more
        });
        offers.into_iter().map(|(_, offer)| offer).collect()
    }
}

/// All the overtime that begins before `end`, the earliest first. It is for the machines that are closed throughout it.
fn offers(instance: &Instance, end: f64) -> Vec<Overtime> {
    let Some(hour) = Unit::of(instance).map(|unit| HOUR / unit.seconds()) else { return Vec::new() };
    let mut rotas: Vec<(Calendar, Vec<usize>)> = Vec::new();
    for (machine, station) in instance.shop().rules().stations.iter().enumerate() {
        let repeating = station.calendar.repeating();
        match rotas.iter_mut().find(|(rota, _)| rota.repeating() == repeating) {
            Some((_, machines)) => machines.push(machine),
            None => rotas.extend(Calendar::new(Vec::new(), repeating.cloned()).map(|rota| (rota, vec![machine]))),
        }
    }
    let closed = rotas.iter().flat_map(|(rota, _)| {
        let stops = rota.between(0.0, f64::MAX).take(MOST_STOPS).take_while(|stop| stop[0] < end);
        stops.filter(|[from, to]| to - from >= CLOSED_HOURS * hour)
    });
    let mut times: Vec<(f64, f64)> = closed.flat_map(|stop| beginnings(stop, hour)).collect();
    times.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    times.dedup();
    let offer = |(from, hours): (f64, f64)| {
        let to = from + hours * hour;
        let closed = rotas.iter().filter(|(rota, _)| rota.resume(from) >= to);
        let mut machines: Vec<usize> = closed.flat_map(|(_, machines)| machines.clone()).collect();
        machines.sort_unstable();
        let (is_shift, is_for_some) = (hours == SHIFT_HOURS, !machines.is_empty());
        if machines.len() == instance.shop().machines() {
            machines.clear();
        }
        is_for_some.then_some(Overtime { from, to, hours, is_shift, machines })
    };
    times.into_iter().filter_map(offer).collect()
}

/// When each length of overtime would begin while the plant is closed, and its hours.
///
/// People stay on after their shift, or else come in early if the plan starts in the night. An extra shift on a day off
/// begins at the time of day at which the plant next opens.
fn beginnings([closes, opens]: [f64; 2], hour: f64) -> impl Iterator<Item = (f64, f64)> {
    let days_off = ((opens - closes) / (24.0 * hour)).floor();
    let fitting = HOURS.into_iter().chain([SHIFT_HOURS]).filter(move |hours| hours * hour <= opens - closes);
    fitting.map(move |hours| match hours {
        SHIFT_HOURS if days_off > 0.0 => (opens - days_off * 24.0 * hour, hours),
        _ if closes == 0.0 => (opens - hours * hour, hours),
        _ => (closes, hours),
    })
}
