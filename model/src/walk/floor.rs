//! The equations of a shop with a choice of machines, as `docs/model.md` gives them.
//!
//! Every moment is the latest of some earlier ones, so moments can be worked out in any order that takes each after
//! those that it waits for. A [`Floor`] has two moves: a machine *begins* a job, with its changeover, and a sublot
//! *enters* a machine. Sublots leave by themselves, as soon as the moment is known. Which move can come next depends on
//! the lists and never on the times, so all scenarios make the same moves. `dispatch.rs` chooses them.

use std::collections::VecDeque;
use std::ops::Range;

use super::JobTimes;
use super::general::Ring;
use crate::rows::{Row, Rows, later, plus};
use crate::{Job, JobTerms, Measure, Shop};

/// A shop part-way through a plan, in `N` scenarios side by side.
pub struct Floor<const N: usize> {
    pub(super) shop: Shop,
    pub(super) machines: Vec<Machine>,
    moments: Rows<f64, N>,
    /// The rows of when the crew's members are next free, earliest first in each scenario.
    crew: Range<usize>,
    /// The row of the first job's completion.
    completions: usize,
    /// For each job, the row of when its first sublot was done at the last machine that it entered. The others follow.
    first_sublots: Vec<usize>,
    /// The jobs that are complete, in the order in which that became known.
    completed: Vec<Job>,
    /// The same, by job.
    pub(super) is_complete: Vec<bool>,
}

/// Where a machine's moments lie, and how far it has come.
#[derive(Clone)]
pub(super) struct Machine {
    /// All its rows. The first is the sum of its changeovers.
    rows: Range<usize>,
    /// The row of the moment before which no sublot enters: the last entry, or the end of a changeover.
    not_before: usize,
    /// The row of when the last sublot was done.
    done: usize,
    /// When the latest sublots left.
    leave: Ring,
    /// When the latest sublots of its queue entered their next machines.
    onward: Ring,
    /// The rows of when a pool's machines are next free, earliest first in each scenario. Empty unless it is a pool.
    pool: Range<usize>,
    /// Where its uncertain changeovers begin among a scenario's.
    uncertain: usize,
    pub(super) capacity: usize,
    /// The places behind it, unless it has a store.
    places: Option<usize>,
    /// The job that it last began.
    pub(super) job: Option<Job>,
    /// How many sublots have entered it, and how many its queue has given to later machines.
    entered: usize,
    taken: usize,
    /// The sublots that have entered, and whose leaving is not yet known.
    pub(super) inside: VecDeque<Inside>,
    /// The job of each sublot that has entered, goes on, and has not been taken. A store keeps no queue.
    pub(super) queue: VecDeque<Job>,
}

#[derive(Clone, Copy)]
pub(super) struct Inside {
    job: Job,
    sublot: u32,
    goes_on: bool,
    /// How many joined the queue before it.
    ticket: usize,
}

/// One sublot's step onto a machine.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) job: Job,
    pub(super) sublot: u32,
    pub(super) machine: usize,
    /// The machine before this one on its route.
    pub(super) source: Option<usize>,
    pub(super) goes_on: bool,
}

impl Entry {
    /// For the machine at `step` of a job's route.
    #[inline(always)]
    pub(super) fn at(job: Job, sublot: u32, route: &[usize], step: usize) -> Self {
        let source = step.checked_sub(1).map(|before| route[before]);
        Self { job, sublot, machine: route[step], source, goes_on: step + 1 < route.len() }
    }
}

/// What happens on the floor, in `N` scenarios.
pub(crate) enum Event<'a, const N: usize> {
    /// The machine is changed over for a job, from when it may `begin` until it is `ready`. That takes `length` of work,
    /// which pauses in its stops, and may be 0 in some scenarios.
    Changeover { machine: usize, begin: &'a Row<f64, N>, ready: &'a Row<f64, N>, length: &'a Row<f64, N> },
    /// A sublot comes onto the machine at `enter`, and its own work ends at `finish`.
    Work { job: Job, sublot: u32, machine: usize, enter: &'a Row<f64, N>, finish: &'a Row<f64, N> },
    /// A sublot leaves the machine.
    Leave { job: Job, sublot: u32, machine: usize, at: &'a Row<f64, N> },
}

impl<const N: usize> Floor<N> {
    /// An empty shop.
    pub fn new(shop: &Shop) -> Self {
        let (mut end, mut uncertain) = (0, 0);
        let mut take = |rows: usize| {
            end += rows;
            end - rows..end
        };
        let mut machines = Vec::with_capacity(shop.machines());
        for station in &shop.rules().stations {
            let (capacity, places) = (station.capacity as usize, station.places_behind().map(|places| places as usize));
            let (changing, not_before, done) = (take(1).start, take(1).start, take(1).start);
            let leave = Ring::over(take(capacity.next_power_of_two()));
            let onward = Ring::over(take((places.unwrap_or(0) + 1).next_power_of_two()));
            let pool = take(if station.is_pool() { station.count as usize } else { 0 });
            machines.push(Machine {
                rows: changing..pool.end,
                not_before,
                done,
                leave,
                onward,
                pool,
                uncertain,
                capacity,
                places,
                job: None,
                entered: 0,
                taken: 0,
                inside: VecDeque::new(),
                queue: VecDeque::new(),
            });
            uncertain += station.changeovers.as_ref().map_or(0, |matrix| matrix.uncertain().len());
        }
        let (crew, completions) = (take(shop.rules().crew as usize), take(shop.jobs()).start);
        let first_sublots = shop.sublots().iter().map(|&sublots| take(sublots as usize).start).collect();
        let (shop, moments, is_complete) = (shop.clone(), Rows::new(end), vec![false; shop.jobs()]);
        Self { shop, machines, moments, crew, completions, first_sublots, completed: Vec::new(), is_complete }
    }

    /// The bytes that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.moments)
    }

    /// Empties the shop.
    pub fn restart(&mut self) {
        // A job's and a sublot's rows are written before they are read.
        self.moments[..self.completions].fill([0.0; N]);
        self.completed.clear();
        self.is_complete.fill(false);
        for machine in &mut self.machines {
            (machine.job, machine.entered, machine.taken) = (None, 0, 0);
            machine.inside.clear();
            machine.queue.clear();
        }
    }

    /// The jobs that are complete.
    pub fn completed(&self) -> &[Job] {
        &self.completed
    }

    /// The completion of one of them.
    #[inline(always)]
    pub fn completion(&self, job: Job) -> &Row<f64, N> {
        &self.moments[self.completions + usize::from(job)]
    }

    /// A measure of the jobs that are complete. They are added up by their rows, so that the last bit does not depend on
    /// the order of the moves.
    #[inline(always)]
    pub fn measure(&self, measure: Measure) -> Row<f64, N> {
        let mut values = [0.0; N];
        for job in (0..self.shop.jobs() as Job).filter(|&job| self.is_complete[usize::from(job)]) {
            measure.add_job(&mut values, self.completion(job), JobTerms::of(self.shop.rules(), job));
        }
        for machine in self.machines.iter().filter(|_| measure == Measure::Changeover) {
            values = plus(values, &self.moments[machine.rows.start]);
        }
        values
    }

    /// When a job may enter its first machine. The jobs that it waits for must be complete.
    #[inline(always)]
    pub(crate) fn release(&self, job: Job) -> Row<f64, N> {
        let mut release = [self.shop.rules().release_of(job); N];
        for &other in self.shop.rules().predecessors(job) {
            release = later(release, self.completion(other));
        }
        release
    }

    /// When machine `t`, or the first of its pool, is free of the sublots that have entered it. All must have left.
    #[inline(always)]
    pub(crate) fn empty(&self, t: usize) -> Row<f64, N> {
        let machine = &self.machines[t];
        self.moments[if machine.pool.is_empty() { machine.leave.of(machine.entered, 1) } else { machine.pool.start }]
    }

    /// When machine `t` has a place for a job that needs no changeover. All sublots must have left.
    pub(crate) fn room(&self, t: usize) -> Row<f64, N> {
        let machine = &self.machines[t];
        if !machine.pool.is_empty() {
            return self.empty(t);
        }
        later(self.moments[machine.leave.of(machine.entered, machine.capacity)], &self.moments[machine.not_before])
    }

    /// When machine `t` could begin a changeover: it is empty, and has a member of the crew if it needs one.
    #[inline(always)]
    pub(crate) fn ready_to_change(&self, t: usize) -> Row<f64, N> {
        let needs_crew = self.shop.rules().stations[t].needs_crew;
        if needs_crew { later(self.empty(t), &self.moments[self.crew.start]) } else { self.empty(t) }
    }

    /// The job that machine `t` last began.
    #[inline(always)]
    pub(crate) fn last_job(&self, t: usize) -> Option<Job> {
        self.machines[t].job
    }

    /// Machine `t` turns to `job`. If that takes a changeover, the machine must be empty, and it must be the crew's turn.
    #[inline(always)]
    pub(super) fn begin(&mut self, job: Job, t: usize, times: JobTimes<'_, N>, report: &mut impl FnMut(Event<'_, N>)) {
        let (rules, machine) = (self.shop.rules(), &self.machines[t]);
        if !machine.pool.is_empty() {
            // The job follows whatever its own machine of the pool did last, and not the job before it in the list.
            let free = self.moments[machine.pool.start];
            (self.moments[machine.not_before], self.moments[machine.leave.of(machine.entered, 1)]) = (free, free);
        }
        if let Some(length) = times.changeovers.between(rules, t, machine.uncertain, machine.job, job) {
            let begin = self.ready_to_change(t);
            let ready = rules.stations[t].calendar.work_in_lanes(begin, &length);
            self.moments[machine.not_before] = where_needed(&length, &ready, self.moments[machine.not_before]);
            self.moments[machine.rows.start] = plus(self.moments[machine.rows.start], &length);
            if rules.stations[t].needs_crew {
                let next_free = where_needed(&length, &ready, self.moments[self.crew.start]);
                take_first(&mut self.moments[self.crew.clone()], next_free);
            }
            report(Event::Changeover { machine: t, begin: &begin, ready: &ready, length: &length });
        }
        self.machines[t].job = Some(job);
    }

    /// A sublot enters a machine that has begun its job and has a place for it. It must have entered its last machine,
    /// and be at the head of that one's queue if there is one.
    #[inline(always)]
    pub(super) fn enter(&mut self, entry: Entry, times: JobTimes<'_, N>, report: &mut impl FnMut(Event<'_, N>)) {
        let Entry { job, sublot, machine: t, source, goes_on } = entry;
        let own_row = self.sublot_row(job, sublot);
        let queued_at = source.filter(|&source| self.machines[source].places.is_some());
        let mut enter = if source.is_some() { self.moments[own_row] } else { self.release(job) };
        if let Some(source) = queued_at {
            let source = &self.machines[source];
            enter = later(enter, &self.moments[source.onward.of(source.taken, 1)]);
        }

        let (station, machine) = (&self.shop.rules().stations[t], &self.machines[t]);
        enter = later(enter, &self.moments[machine.leave.of(machine.entered, machine.capacity)]);
        enter = later(enter, &self.moments[machine.not_before]);
        let time = times.of(sublot, t, self.machines.len());
        let finish = if station.runs_on {
            enter = station.calendar.resume_in_lanes(enter);
            plus(enter, time)
        } else {
            station.calendar.work_in_lanes(enter, time)
        };
        report(Event::Work { job, sublot, machine: t, enter: &enter, finish: &finish });
        self.moments[machine.not_before] = enter;
        // With one place, a sublot enters after the last one was done anyway.
        let mut done = finish;
        if machine.capacity > 1 {
            done = later(done, &self.moments[machine.done]);
            self.moments[machine.done] = done;
        }

        if let Some(source) = queued_at {
            let behind = &mut self.machines[source];
            self.moments[behind.onward.of(behind.taken, 0)] = enter;
            behind.taken += 1;
            behind.queue.pop_front();
            // This comes first, since the sublot's own row still says when it was done at that machine.
            self.let_leave(source, report);
        }
        self.moments[own_row] = done;
        let machine = &mut self.machines[t];
        machine.inside.push_back(Inside { job, sublot, goes_on, ticket: machine.taken + machine.queue.len() });
        machine.entered += 1;
        if goes_on && machine.places.is_some() {
            machine.queue.push_back(job);
        }
        self.let_leave(t, report);
    }

    /// Works out when sublots leave machine `t`, up to the first that waits for a place in the buffer.
    #[inline(always)]
    fn let_leave(&mut self, t: usize, report: &mut impl FnMut(Event<'_, N>)) {
        while let Some(&Inside { job, sublot, goes_on, ticket }) = self.machines[t].inside.front() {
            let machine = &self.machines[t];
            let number = machine.entered - machine.inside.len();
            let mut leave = self.moments[self.sublot_row(job, sublot)];
            if let Some(places) = machine.places {
                if goes_on && ticket >= places {
                    if ticket - places >= machine.taken {
                        return;
                    }
                    leave = later(leave, &self.moments[machine.onward.of(ticket, places)]);
                }
                if machine.capacity > 1 {
                    leave = later(leave, &self.moments[machine.leave.of(number, 1)]);
                }
            }
            self.moments[machine.leave.of(number, 0)] = leave;
            report(Event::Leave { job, sublot, machine: t, at: &leave });
            if sublot + 1 == self.shop.sublots()[usize::from(job)] {
                take_first(&mut self.moments[machine.pool.clone()], leave);
                if !goes_on {
                    self.moments[self.completions + usize::from(job)] = leave;
                    self.completed.push(job);
                    self.is_complete[usize::from(job)] = true;
                }
            }
            self.machines[t].inside.pop_front();
        }
    }

    #[inline(always)]
    fn sublot_row(&self, job: Job, sublot: u32) -> usize {
        self.first_sublots[usize::from(job)] + sublot as usize
    }

    /// Takes a whole job along `route`, behind all jobs so far: that is how lists run that all follow one order.
    #[inline(always)]
    pub fn run(&mut self, job: Job, route: &[usize], times: JobTimes<'_, N>) {
        for &machine in route {
            self.begin(job, machine, times, &mut |_| {});
        }
        for sublot in 0..self.shop.sublots()[usize::from(job)] {
            for step in 0..route.len() {
                self.enter(Entry::at(job, sublot, route, step), times, &mut |_| {});
            }
        }
    }

    /// When `job` would be complete if it were [run](Self::run) next. The floor stays as it is.
    pub fn try_route(&mut self, job: Job, route: &[usize], times: JobTimes<'_, N>) -> Row<f64, N> {
        let machines: Vec<Machine> = route.iter().map(|&machine| self.machines[machine].clone()).collect();
        let rows = machines.iter().flat_map(|machine| machine.rows.clone()).chain(self.crew.clone());
        let moments: Vec<(usize, Row<f64, N>)> = rows.map(|row| (row, self.moments[row])).collect();
        self.run(job, route, times);
        moments.into_iter().for_each(|(row, moment)| self.moments[row] = moment);
        route.iter().zip(machines).for_each(|(&t, machine)| self.machines[t] = machine);
        self.completed.pop();
        self.is_complete[usize::from(job)] = false;
        *self.completion(job)
    }
}

/// `ready` in the scenarios whose changeover has a `length`, and `otherwise` in the rest.
#[inline(always)]
fn where_needed<const N: usize>(length: &Row<f64, N>, ready: &Row<f64, N>, mut otherwise: Row<f64, N>) -> Row<f64, N> {
    for lane in 0..N {
        otherwise[lane] = if length[lane] > 0.0 { ready[lane] } else { otherwise[lane] };
    }
    otherwise
}

/// Of a pool or a crew, the member that was free first is next free at `moment`. They stay sorted in every scenario.
#[inline(always)]
fn take_first<const N: usize>(free: &mut [Row<f64, N>], mut moment: Row<f64, N>) {
    let Some(last) = free.len().checked_sub(1) else { return };
    for member in 0..last {
        let next = free[member + 1];
        for lane in 0..N {
            free[member][lane] = if next[lane] < moment[lane] { next[lane] } else { moment[lane] };
        }
        moment = later(moment, &next);
    }
    free[last] = moment;
}
