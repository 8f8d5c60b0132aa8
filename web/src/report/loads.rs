//! How each machine and the crew spend their hours, and where time is lost.

use std::collections::BTreeMap;

use mombo_model::{Instance, Passage, Shop, Station};
use mombo_notation::Clock;
use mombo_present::{Operation, Places, listed};

/// The most idle machines that are named.
const MOST_NAMED: usize = 6;
/// A smaller share of the time is rounding noise.
const NOISE: f64 = 1e-9;

/// What a machine does in the hours in which it does not stand still. All are lengths of time.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    /// For each of its places.
    working: f64,
    pub(super) changing: f64,
    blocked: f64,
    /// Empty, while the crew that must change it over is elsewhere.
    waiting_for_crew: f64,
    pub(super) open: f64,
}

impl Load {
    /// What a passage takes of its machine. The open hours are the caller's to set.
    pub(super) fn of(station: &Station, passage: &Passage) -> Self {
        let places = f64::from(station.capacity);
        let (working, blocked) = (passage.working / places, passage.blocked / places);
        Self { working, changing: passage.changing, blocked, ..Self::default() }
    }

    /// Working, changing over and blocked, in whole percentages.
    pub(super) fn percents(self) -> [i64; 3] {
        [self.working, self.changing, self.blocked].map(|time| self.percent(time))
    }

    fn share(self, time: f64) -> f64 {
        time / self.open.max(f64::MIN_POSITIVE)
    }

    fn percent(self, time: f64) -> i64 {
        (100.0 * self.share(time)).round().clamp(0.0, 100.0) as i64
    }
}

/// The loads over a whole timetable. Those of a pool and of the crew are the sums over their members.
pub(super) struct Loads {
    machines: Vec<Load>,
    crew: Option<Load>,
    /// By machine: how long it is blocked by each machine that its jobs go to. It has a key if any job comes.
    blocked_by: Vec<BTreeMap<Option<usize>, f64>>,
}

impl Loads {
    pub(super) fn new(shop: &Shop) -> Self {
        let (machines, crew) = (shop.machines(), (shop.rules().crew > 0).then(Load::default));
        Self { machines: vec![Load::default(); machines], crew, blocked_by: vec![BTreeMap::new(); machines] }
    }

    /// Counts an operation in. Its machine has been empty since `emptied`.
    pub(super) fn add(&mut self, station: &Station, &Operation { passage, to, .. }: &Operation, emptied: f64) {
        let (total, own) = (&mut self.machines[passage.machine], Load::of(station, &passage));
        total.working += own.working;
        total.changing += own.changing;
        total.blocked += own.blocked;
        *self.blocked_by[passage.machine].entry(to).or_default() += own.blocked;
        if let (Some(crew), Some([begin, _]), Some(_)) = (&mut self.crew, passage.changeover, passage.crew_member) {
            crew.changing += own.changing;
            total.waiting_for_crew += station.calendar.open_between(emptied.min(begin), begin);
        }
    }

    /// Sets the open hours up to `end`. `overruns` has machines, each with a time that it works on in its stops.
    pub(super) fn close(&mut self, shop: &Shop, end: f64, overruns: impl Iterator<Item = (usize, f64)>) {
        let (rules, open) = (shop.rules(), |station: &Station| station.calendar.open_between(0.0, end));
        for (load, station) in self.machines.iter_mut().zip(&rules.stations) {
            load.open = f64::from(station.count) * open(station);
        }
        overruns.for_each(|(machine, time)| self.machines[machine].open += time);
        if let Some(crew) = &mut self.crew {
            // The crew has no hours of its own, so it is given the longest of its machines'.
            let hours = rules.stations.iter().filter(|station| station.needs_crew).map(open).fold(0.0, f64::max);
            crew.open = f64::from(rules.crew) * hours;
        }
    }

    /// Each machine's percentages, and then the crew's.
    pub(super) fn percents(&self) -> Vec<[i64; 3]> {
        self.machines.iter().chain(&self.crew).map(|load| load.percents()).collect()
    }

    /// Which machine is the busiest, and which lose the most time.
    pub(super) fn describe(&self, instance: &Instance, clock: &Clock) -> String {
        let places = Places::new(instance);
        let of = if instance.shop().rules().has_stops() { "its available time" } else { "the time" };
        let most = |time: fn(&Load) -> f64| {
            let share = |load: &Load| load.share(time(load));
            let loads = self.machines.iter().enumerate().rev().filter(|(_, load)| share(load) > NOISE);
            let (machine, load) = loads.max_by(|a, b| share(a.1).total_cmp(&share(b.1)))?;
            Some((machine, format!("{}% of {of}", load.percent(time(load))), clock.span(time(load))))
        };
        let busiest = most(|load| load.working)
            .map(|(machine, share, _)| format!("{} is the busiest, working {share}.", places.machine(machine)));
        let changing = most(|load| load.changing).map(|(machine, share, time)| {
            format!("{} spends the most on changeovers, {share} ({time}).", places.machine(machine))
        });
        let blocked = most(|load| load.blocked).and_then(|(machine, share, time)| {
            let (next, _) = self.blocked_by[machine].iter().max_by(|a, b| a.1.total_cmp(b.1))?;
            let (own, next) = (places.name(machine), places.name((*next)?));
            Some(format!(
                "{own} is blocked the most, for {share} ({time}): it holds finished work that {next} cannot take yet."
            ))
        });
        let blocked = blocked.or(Some("No machine is ever blocked.".into()));
        let crew = self.crew.map(|crew| {
            let waiting = most(|load| load.waiting_for_crew)
                .map_or("no machine waits for it".into(), |(machine, _, time)| {
                    format!("{} waits the longest for its turn ({time})", places.machine(machine))
                });
            format!("The crew is busy {}% of {of}, and {waiting}.", crew.percent(crew.changing))
        });
        let unused = (0..self.machines.len()).filter(|&machine| self.blocked_by[machine].is_empty());
        let unused = listed(unused.map(|machine| places.name(machine)), MOST_NAMED);
        let unused = (!unused.is_empty()).then(|| format!("Nothing runs on {unused}."));
        [busiest, changing, blocked, crew, unused].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
