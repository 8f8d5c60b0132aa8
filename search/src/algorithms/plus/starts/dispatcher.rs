//! Builds a plan as a floor would run without one: whenever a stage can take a job, it takes the best that is waiting.
//!
//! It works on mean times, and follows only a job's first and last sublot. So its times are rough, but its plans are
//! valid, and let jobs overtake wherever there is a store.

use std::sync::Arc;

use mombo_kernel::{Activity, ActivityList, Operations, Stages};
use mombo_model::{Job, Routed, Station};

/// Of the jobs that wait for a stage, only so many with the earliest dates are looked at.
const LOOKED_AT: usize = 40;
/// A job is expected to take so many times as long as it would in an empty shop.
const STRETCH: f64 = 2.0;
/// About the nanoseconds to try one operation on one machine.
const TRY_EFFORT: usize = 20;

/// What counts against a job, beside the time at which it could start. It is the logarithm of the rule of apparent
/// tardiness cost with setups (Lee, Bhaskaran and Pinedo 1997), with two terms more.
#[derive(Debug, Clone, Copy)]
pub(super) struct Priorities {
    /// For each unit of changeover, and of work beyond that on its quickest machines.
    pub(super) changeover: f64,
    pub(super) work: f64,
    /// For each unit of time that it has to spare.
    pub(super) slack: f64,
    /// For much work and little weight.
    pub(super) bulk: f64,
    /// In its favour, for each unit of time that it still needs.
    pub(super) remainder: f64,
}

/// What never changes about a job.
#[derive(Clone, Copy)]
struct Urgency {
    /// Its due date, or that by which a job that comes after it needs it.
    due: f64,
    /// The logarithm of its work for its weight, in units of a usual operation's time.
    bulk: f64,
}

/// The start of a leg, up to one machine.
#[derive(Clone, Copy, Default)]
struct Lead {
    machine: u16,
    /// The lead that it goes on from.
    before: Option<usize>,
    /// When the first sublot and the last are done there, and when the crew is free again.
    first: f64,
    last: f64,
    crew: f64,
    /// What its changeovers and its work count against it.
    penalty: f64,
}

impl Lead {
    fn cost(&self) -> f64 {
        self.last + self.penalty
    }
}

/// How far a job has come.
#[derive(Clone, Copy)]
struct Progress {
    next: usize,
    /// When its first and its last sublot are ready for that operation.
    first: f64,
    last: f64,
    open_predecessors: usize,
}

pub(super) struct Dispatcher {
    operations: Arc<Operations>,
    /// By job and machine: a sublot's mean time.
    times: Vec<f64>,
    /// By operation: the least of those, and how long the job takes from there on in an empty shop.
    quickest: Vec<f64>,
    remainders: Vec<f64>,
    urgencies: Vec<Urgency>,
    /// The pinned jobs, which every plan begins with.
    pinned: Routed,

    priorities: Priorities,
    list: ActivityList,
    jobs: Vec<Progress>,
    /// For each machine and then the crew: when each member is next free, earliest first.
    free: Vec<Vec<f64>>,
    last_jobs: Vec<Option<Job>>,
    /// For each stage: the jobs that wait for it, by their dates; and when it can take one, if that is known.
    queues: Vec<Vec<Job>>,
    turns: Vec<Option<f64>>,
    leads: Vec<Lead>,
    effort: usize,
}

impl Dispatcher {
    pub(super) fn new(stages: &Stages, priorities: Priorities) -> Self {
        let operations = stages.operations().clone();
        let (shop, rules) = (operations.shop(), operations.rules());
        let times: Vec<f64> = stages.router().means().operation_times(0).collect();
        let least = |operation: usize| {
            let own = &times[usize::from(operations.job(operation)) * shop.machines()..];
            operations.choices(operation).iter().map(|&machine| own[usize::from(machine)]).fold(f64::INFINITY, f64::min)
        };
        let (quickest, mut remainders): (Vec<f64>, _) = ((0..operations.count()).map(least).collect(), Vec::new());
        for (job, &sublots) in (0..).zip(shop.sublots()) {
            let own = operations.of(job);
            remainders.extend(own.clone().map(|operation| passage(&quickest[operation..own.end], sublots)));
        }
        let members = rules.stations.iter().map(|station| station.count).chain([rules.crew.max(1)]);
        Self {
            urgencies: urgencies(&operations, &quickest, &remainders),
            pinned: stages.router().route(&[]),
            list: ActivityList { machines: vec![0; operations.count()], activities: Vec::new() },
            free: members.map(|count| vec![0.0; count as usize]).collect(),
            last_jobs: vec![None; shop.machines()],
            queues: vec![Vec::new(); rules.stages().count()],
            turns: vec![None; rules.stages().count()],
            jobs: Vec::new(),
            leads: Vec::new(),
            effort: 0,
            priorities,
            times,
            quickest,
            remainders,
            operations,
        }
    }

    /// The plan so far.
    pub(super) fn list(&self) -> &ActivityList {
        &self.list
    }

    /// The work since the last call, in very roughly nanoseconds.
    pub(super) fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    /// Empties the shop but for the pinned jobs.
    pub(super) fn restart(&mut self, priorities: Priorities) {
        let operations = self.operations.clone();
        let (rules, jobs) = (operations.rules(), 0..operations.shop().jobs() as Job);
        self.priorities = priorities;
        self.list.activities.clear();
        self.free.iter_mut().for_each(|members| members.fill(0.0));
        self.last_jobs.fill(None);
        let unstarted = |job: Job| {
            let (release, open_predecessors) = (rules.release_of(job), rules.predecessors(job).len());
            Progress { next: operations.of(job).start, first: release, last: release, open_predecessors }
        };
        self.jobs = jobs.clone().map(unstarted).collect();
        jobs.filter(|&job| rules.predecessors(job).is_empty()).for_each(|job| self.enqueue(job));
        for place in 0..self.pinned.order.len() {
            let job = self.pinned.order[place];
            while self.jobs[usize::from(job)].next < operations.of(job).end {
                let lead = self.best_leg(job);
                self.run(job, lead);
            }
        }
    }

    /// Adds one leg, unless the plan is complete.
    pub(super) fn add_leg(&mut self) -> bool {
        let mut next = (f64::INFINITY, None);
        for stage in 0..self.queues.len() {
            if self.queues[stage].is_empty() {
                continue;
            }
            let turn = self.turns[stage].unwrap_or_else(|| self.turn_of(stage));
            self.turns[stage] = Some(turn);
            if turn < next.0 || next.1.is_none() {
                next = (turn, Some(stage));
            }
        }
        let (now, Some(stage)) = next else { return false };
        let mut best = (f64::INFINITY, self.queues[stage][0]);
        for place in 0..self.queues[stage].len().min(LOOKED_AT) {
            let job = self.queues[stage][place];
            let objection = self.objection(job, now);
            // No leg starts before its job is ready, so most jobs need no closer look.
            if now.max(self.jobs[usize::from(job)].first) + objection < best.0 {
                let score = self.delayed_start(job) + objection;
                best = if score < best.0 { (score, job) } else { best };
            }
        }
        let lead = self.best_leg(best.1);
        self.run(best.1, lead);
        true
    }

    /// When one of the jobs that wait for a stage could start there.
    fn turn_of(&mut self, stage: usize) -> f64 {
        let mut earliest = f64::INFINITY;
        for &job in self.queues[stage].iter().take(LOOKED_AT) {
            let Progress { next, first, .. } = self.jobs[usize::from(job)];
            for &machine in self.operations.choices(next) {
                earliest = earliest.min(first.max(self.free[usize::from(machine)][0]));
            }
        }
        self.effort += 5 * self.queues[stage].len().min(LOOKED_AT);
        earliest
    }

    /// What counts against a job wherever it goes.
    fn objection(&self, job: Job, now: f64) -> f64 {
        let (Urgency { due, bulk }, Priorities { slack, remainder, .. }) =
            (self.urgencies[usize::from(job)], self.priorities);
        let needed = self.remainders[self.jobs[usize::from(job)].next];
        slack * (due - now - STRETCH * needed).max(0.0) + self.priorities.bulk * bulk - remainder * needed
    }

    /// The cost of a job's best leg, less what that leg would take in an empty shop.
    fn delayed_start(&mut self, job: Job) -> f64 {
        let (lead, next) = (self.best_leg(job), self.jobs[usize::from(job)].next);
        let length = std::iter::successors(Some(lead), |&lead| self.leads[lead].before).count();
        self.leads[lead].cost() - passage(&self.quickest[next..next + length], self.sublots(job))
    }

    /// The last lead of a job's next leg. Each machine goes on from the cheapest lead that feeds it.
    fn best_leg(&mut self, job: Job) -> usize {
        let (operations, progress) = (&*self.operations, self.jobs[usize::from(job)]);
        let (rules, own) = (operations.rules(), operations.of(job));
        let (route, crew) = (&self.pinned.routes[usize::from(job)], self.free[self.last_jobs.len()][0]);
        let arrival = Lead { first: progress.first, last: progress.last, crew, ..Lead::default() };
        let source = (progress.next > own.start).then(|| self.list.machines[progress.next - 1]);
        let (mut stage, mut best) = (0..0, 0);
        self.leads.clear();
        for operation in progress.next..own.end {
            let pin = route.get(operation - own.start);
            for &machine in operations.choices(operation) {
                let feeds = |from: u16| rules.feeds(from.into(), machine.into());
                let is_open =
                    |&lead: &usize| !operations.has_store(self.leads[lead].machine) && feeds(self.leads[lead].machine);
                let before = self.cheapest(stage.clone().filter(is_open));
                let is_fed = if stage.is_empty() { source.is_none_or(feeds) } else { before.is_some() };
                if is_fed && pin.is_none_or(|&pin| pin == usize::from(machine)) {
                    let lead = self.extended(before.map_or(&arrival, |before| &self.leads[before]), operation, machine);
                    self.leads.push(Lead { before, ..lead });
                }
            }
            stage = stage.end..self.leads.len();
            best = self.cheapest(stage.clone()).expect("every choice lies on a route");
            if operations.has_store(self.leads[best].machine) {
                break;
            }
        }
        self.effort += TRY_EFFORT * self.leads.len();
        best
    }

    fn cheapest(&self, leads: impl Iterator<Item = usize>) -> Option<usize> {
        leads.reduce(|best, lead| if self.leads[lead].cost() < self.leads[best].cost() { lead } else { best })
    }

    fn extended(&self, lead: &Lead, operation: usize, machine: u16) -> Lead {
        let (rules, job, index) = (self.operations.rules(), self.operations.job(operation), usize::from(machine));
        let (station, time, sublots) = (&rules.stations[index], self.time(job, machine), self.sublots(job));
        let (mut ready, mut crew) = (self.free[index][0], lead.crew);
        let changeover = rules.changeover_of(index, self.last_jobs[index], job);
        if changeover > 0.0 {
            ready = work(station, if station.needs_crew { ready.max(crew) } else { ready }, changeover);
            crew = if station.needs_crew { ready } else { crew };
        }
        let first = work(station, lead.first.max(ready), time);
        let last = work(station, lead.last, time).max(work(
            station,
            first,
            time * f64::from((sublots - 1) / station.capacity),
        ));
        let extra_work = (time - self.quickest[operation]) * f64::from(sublots);
        let penalty = lead.penalty + self.priorities.changeover * changeover + self.priorities.work * extra_work;
        Lead { machine, before: None, first, last, crew, penalty }
    }

    /// Adds the leg that ends with this lead to the plan.
    fn run(&mut self, job: Job, lead: usize) {
        let operations = self.operations.clone();
        let (first, end) = (self.jobs[usize::from(job)].next, self.leads[lead]);
        let backwards = || std::iter::successors(Some(end), |lead| Some(self.leads[lead.before?]));
        let own = first..first + backwards().count();
        // When the last sublot enters the next machine, and how long each takes there.
        let mut onward: Option<(f64, f64)> = None;
        for (operation, lead) in own.clone().rev().zip(backwards()) {
            let (machine, time) = (usize::from(lead.machine), self.time(job, lead.machine));
            let places = f64::from(operations.rules().stations[machine].places_behind().unwrap_or(0));
            let left = onward.map_or(lead.last, |(enter, pace)| lead.last.max(enter - places * pace));
            onward = Some((left - time, time));
            take_first(&mut self.free[machine], left);
            (self.last_jobs[machine], self.list.machines[operation]) = (Some(job), lead.machine);
            self.turns[usize::from(operations.stage(operation))] = None;
        }
        take_first(&mut self.free[self.last_jobs.len()], end.crew);
        self.list.activities.push(Activity::leg(own.clone()));
        self.queues[usize::from(operations.stage(first))].retain(|&other| other != job);

        let progress = &mut self.jobs[usize::from(job)];
        (progress.next, progress.first, progress.last) = (own.end, end.first, end.last);
        if own.end < operations.of(job).end {
            return self.enqueue(job);
        }
        for &successor in operations.successors(job) {
            let progress = &mut self.jobs[usize::from(successor)];
            let release = progress.first.max(end.last);
            (progress.first, progress.last) = (release, release);
            progress.open_predecessors -= 1;
            if progress.open_predecessors == 0 {
                self.enqueue(successor);
            }
        }
    }

    fn enqueue(&mut self, job: Job) {
        let stage = usize::from(self.operations.stage(self.jobs[usize::from(job)].next));
        let date = |job: Job| (self.urgencies[usize::from(job)].due, self.jobs[usize::from(job)].first);
        let place = self.queues[stage].partition_point(|&other| date(other) <= date(job));
        self.queues[stage].insert(place, job);
        self.turns[stage] = None;
    }

    fn time(&self, job: Job, machine: u16) -> f64 {
        self.times[usize::from(job) * self.last_jobs.len() + usize::from(machine)]
    }

    fn sublots(&self, job: Job) -> u32 {
        self.operations.shop().sublots()[usize::from(job)]
    }
}

/// How long so many sublots take through empty machines with these times.
fn passage(times: &[f64], sublots: u32) -> f64 {
    times.iter().sum::<f64>() + f64::from(sublots - 1) * times.iter().copied().fold(0.0, f64::max)
}

fn work(station: &Station, start: f64, amount: f64) -> f64 {
    if station.calendar.is_empty() { start + amount } else { station.calendar.work(start, amount) }
}

/// The member that was free first is next free at `moment`.
fn take_first(members: &mut [f64], moment: f64) {
    members[0] = moment;
    let place = members[1..].partition_point(|&other| other < moment);
    members[..=place].rotate_left(1);
}

fn urgencies(operations: &Operations, quickest: &[f64], remainders: &[f64]) -> Vec<Urgency> {
    let (shop, rules) = (operations.shop(), operations.rules());
    let jobs = 0..shop.jobs() as Job;
    let work =
        |job: Job| f64::from(shop.sublots()[usize::from(job)]) * quickest[operations.of(job)].iter().sum::<f64>();
    let all_work: f64 = jobs.clone().map(work).sum();
    // A job without a date can wait for all others, unless none has one.
    let latest = rules.due.iter().flatten().copied().reduce(f64::max);
    let undated = latest.map_or(0.0, |latest| latest + all_work / operations.count() as f64 * shop.jobs() as f64);
    let mut terms: Vec<_> =
        jobs.clone().map(|job| (rules.due_of(job).unwrap_or(undated), rules.weight_of(job))).collect();
    for job in rules.with_predecessors(jobs.clone()).expect("a shop has no circle").into_iter().rev() {
        let (due, weight) = terms[usize::from(job)];
        for &other in rules.predecessors(job) {
            let own = &mut terms[usize::from(other)];
            *own = (own.0.min(due - STRETCH * remainders[operations.of(job).start]), own.1.max(weight));
        }
    }
    let urgency = |(job, (due, weight)): (Job, (f64, f64))| {
        let ratio = work(job).max(f64::MIN_POSITIVE) / weight.max(f64::EPSILON);
        Urgency { due, bulk: all_work / operations.count() as f64 * libm::log(ratio.min(f64::MAX)) }
    };
    jobs.zip(terms).map(urgency).collect()
}
