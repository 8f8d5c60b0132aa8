//! The equations of `docs/model.md` as they stand there: each moment asks for those that it waits for.

use std::collections::HashMap;

use mombo_model::{Job, Lists, Measure, Routes, Rules, Sample};

use crate::shops::RandomShop;

/// A job, and a sublot's number in it.
pub(crate) type Sublot = (Job, u32);

/// A moment waits for itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Circle;

type Time = Result<f64, Circle>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Moment {
    Enter,
    Done,
    Leave,
    /// The end of the changeover before the sublot's job.
    Changed,
}

/// One plan in one scenario.
pub(crate) struct Recurrence<'a> {
    /// That scenario alone.
    sample: Sample,
    rules: &'a Rules,
    stops: &'a [Vec<[f64; 2]>],
    lists: &'a Lists,
    routes: Routes,
    /// A moment counts as a circle for as long as it is being worked out.
    known: HashMap<(Moment, Sublot, usize), Time>,
}

impl<'a> Recurrence<'a> {
    pub(crate) fn new(shop: &'a RandomShop, scenario: usize, lists: &'a Lists) -> Self {
        let route = |job| (0..lists.machines.len()).filter(|&t| lists.machines[t].contains(&job)).collect();
        Self {
            sample: shop.instance.searched().part(scenario..scenario + 1),
            rules: shop.instance.shop().rules(),
            stops: &shop.stops,
            lists,
            routes: (0..shop.instance.shop().jobs() as Job).map(route).collect(),
            known: HashMap::new(),
        }
    }

    fn once(&mut self, moment: Moment, i: Sublot, t: usize, equation: impl FnOnce(&mut Self) -> Time) -> Time {
        if let Some(&known) = self.known.get(&(moment, i, t)) {
            return known;
        }
        self.known.insert((moment, i, t), Err(Circle));
        let time = equation(self);
        self.known.insert((moment, i, t), time);
        time
    }

    pub(crate) fn enter(&mut self, i: Sublot, t: usize) -> Time {
        self.once(Moment::Enter, i, t, |run| {
            let mut enter = run.arrive(i, t)?.max(run.room(i, t)?);
            for &[from, to] in run.stops[t].iter().filter(|_| run.rules.stations[t].runs_on) {
                if (from..to).contains(&enter) {
                    enter = to;
                }
            }
            Ok(enter)
        })
    }

    fn arrive(&mut self, i: Sublot, t: usize) -> Time {
        let Some(&source) = self.routes[usize::from(i.0)].iter().rfind(|&&other| other < t) else {
            let mut waits = self.rules.predecessors(i.0).iter();
            return waits.try_fold(self.rules.release_of(i.0), |latest, &job| Ok(latest.max(self.completion(job)?)));
        };
        let has_queue = self.rules.stations[source].places_behind().is_some();
        Ok(self.done(i, source)?.max(if has_queue { self.onward(i, source, 1)? } else { 0.0 }))
    }

    fn room(&mut self, i: Sublot, t: usize) -> Time {
        let station = &self.rules.stations[t];
        if i.1 == 0 && self.changeover(i.0, t)[0] > 0.0 {
            // The lists keep their order also in a scenario in which this changeover happens to take no time.
            let changed = self.changed(i.0, t)?;
            if self.changeover(i.0, t)[1] > 0.0 {
                return Ok(changed);
            }
        }
        if i.1 == 0 && station.is_pool() {
            return self.empty(i.0, t);
        }
        Ok(self.back(i, t, station.capacity as usize, Self::leave)?.max(self.back(i, t, 1, Self::enter)?))
    }

    /// When the machine, or the first of its pool, is free of the jobs before `job`.
    fn empty(&mut self, job: Job, t: usize) -> Time {
        if !self.rules.stations[t].is_pool() {
            return self.back((job, 0), t, 1, Self::leave);
        }
        let mut free = vec![0.0; self.rules.stations[t].count as usize];
        for &earlier in self.lists.machines[t].iter().take_while(|&&other| other != job) {
            free[0] = self.leave(self.last_sublot(earlier), t)?;
            free.sort_by(f64::total_cmp);
        }
        Ok(free[0])
    }

    pub(crate) fn changed(&mut self, job: Job, t: usize) -> Time {
        self.once(Moment::Changed, (job, 0), t, |run| {
            let mut start = run.empty(job, t)?;
            if let Some(turn) = run.lists.crew.iter().position(|&turn| turn == (job, t)) {
                let mut free = vec![0.0; run.rules.crew as usize];
                for &(earlier, machine) in &run.lists.crew[..turn] {
                    let changed = run.changed(earlier, machine)?;
                    if run.changeover(earlier, machine)[1] > 0.0 {
                        free[0] = changed;
                        free.sort_by(f64::total_cmp);
                    }
                }
                start = start.max(free[0]);
            }
            Ok(run.work(t, start, run.changeover(job, t)[1]))
        })
    }

    pub(crate) fn done(&mut self, i: Sublot, t: usize) -> Time {
        self.once(Moment::Done, i, t, |run| {
            let (station, enter, time) = (&run.rules.stations[t], run.enter(i, t)?, run.time(i, t));
            let finish = if station.runs_on { enter + time } else { run.work(t, enter, time) };
            Ok(finish.max(if station.is_pool() { 0.0 } else { run.back(i, t, 1, Self::done)? }))
        })
    }

    pub(crate) fn leave(&mut self, i: Sublot, t: usize) -> Time {
        self.once(Moment::Leave, i, t, |run| {
            let (station, mut leave) = (&run.rules.stations[t], run.done(i, t)?);
            if !station.is_pool() {
                leave = leave.max(run.back(i, t, 1, Self::leave)?);
            }
            if let Some(places) = station.places_behind().filter(|_| run.next_machine(i.0, t).is_some()) {
                leave = leave.max(run.onward(i, t, places as usize)?);
            }
            Ok(leave)
        })
    }

    pub(crate) fn completion(&mut self, job: Job) -> Time {
        self.leave(self.last_sublot(job), *self.routes[usize::from(job)].last().unwrap())
    }

    pub(crate) fn completions(&mut self) -> Result<Vec<f64>, Circle> {
        (0..self.routes.len() as Job).map(|job| self.completion(job)).collect()
    }

    pub(crate) fn measure(&mut self, measure: Measure) -> f64 {
        let mut total = 0.0f64;
        for (job, end) in (0..).zip(self.completions().unwrap()) {
            let (rules, route) = (self.rules, &self.routes[usize::from(job)]);
            let (weight, delay) = (rules.weight_of(job), rules.due_of(job).map_or(0.0, |due| (end - due).max(0.0)));
            total = match measure {
                Measure::Makespan => total.max(end),
                Measure::Tardiness => total + weight * delay,
                Measure::MaxTardiness => total.max(delay),
                Measure::Late => total + if delay > 0.0 { weight } else { 0.0 },
                Measure::Flowtime => total + weight * (end - rules.release_of(job)),
                Measure::Changeover => total + route.iter().map(|&t| self.changeover(job, t)[1]).sum::<f64>(),
            };
        }
        total
    }

    /// A `moment` of the sublot that is so many `places` ahead of `i` on machine `t`, or 0.
    fn back(&mut self, i: Sublot, t: usize, places: usize, moment: fn(&mut Self, Sublot, usize) -> Time) -> Time {
        self.ahead(i, t, places, |_| true).map_or(Ok(0.0), |ahead| moment(self, ahead, t))
    }

    fn onward(&mut self, i: Sublot, t: usize, places: usize) -> Time {
        let ahead = self.ahead(i, t, places, |job| self.next_machine(job, t).is_some());
        ahead.map_or(Ok(0.0), |ahead| self.enter(ahead, self.next_machine(ahead.0, t).unwrap()))
    }

    fn ahead(&self, i: Sublot, t: usize, places: usize, counts: impl Fn(Job) -> bool) -> Option<Sublot> {
        let jobs = self.lists.machines[t].iter().copied().filter(|&job| counts(job));
        let sublots = jobs.flat_map(|job| (0..=self.last_sublot(job).1).map(move |sublot| (job, sublot)));
        sublots.rev().skip_while(|&other| other != i).nth(places)
    }

    fn next_machine(&self, job: Job, t: usize) -> Option<usize> {
        self.routes[usize::from(job)].iter().copied().find(|&other| other > t)
    }

    pub(crate) fn last_sublot(&self, job: Job) -> Sublot {
        (job, self.sample.shop().sublots()[usize::from(job)] - 1)
    }

    pub(crate) fn time(&self, (job, sublot): Sublot, t: usize) -> f64 {
        let rows = self.sample.rows_of(job);
        let row = rows.start + (sublot as usize * self.stops.len() + t) % rows.len();
        self.sample.scenario(0).nth(row).unwrap()
    }

    /// The changeover and setup before a job: on average, and as it is drawn for this scenario.
    pub(crate) fn changeover(&self, job: Job, t: usize) -> [f64; 2] {
        let (rules, station) = (self.rules, &self.rules.stations[t]);
        let previous = self.lists.machines[t].iter().copied().take_while(|&other| other != job).last();
        let from = previous.map(|previous| rules.family_of(previous)).or(station.set_for);
        let law = station.changeovers.as_ref().zip(from).map(|(matrix, from)| matrix.law(from, rules.family_of(job)));
        let mean = rules.setup_of(job, t) + law.as_ref().map_or(0.0, |law| law.mean());
        if law.is_none_or(|law| law.fixed().is_some()) {
            return [mean; 2];
        }
        let matrices = rules.stations[..t].iter().filter_map(|station| station.changeovers.as_ref());
        let earlier = matrices.map(|matrix| matrix.uncertain().len()).sum();
        [mean, self.sample.job_times::<1>(0, job).changeovers.between(rules, t, earlier, previous, job).unwrap()[0]]
    }

    pub(crate) fn work(&self, t: usize, start: f64, amount: f64) -> f64 {
        crate::lines::work(&self.stops[t], start, amount)
    }
}
