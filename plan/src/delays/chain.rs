//! What held each job up, in one scenario.
//!
//! Every moment of a timetable is the latest of a few earlier ones, which `docs/model.md` lists. So a job's completion
//! has one chain of causes behind it: its last work began when the machine was changed over, which began when another
//! job left, which was blocked until a third moved on, and so back to the start. Only work, changeovers and stops take
//! time along that chain, and they fill it without a gap. The part after the job's release is its time in the shop.

use mombo_model::{Job, Rules, Sample, Sequencing, Shop, Visit, timetable};

use super::Cause;

/// A visit's place in the timetable.
type Index = u32;

/// A moment that others can wait for.
#[derive(Debug, Clone, Copy)]
enum Moment {
    Start,
    Release(Job),
    /// A job that another comes after is complete.
    Complete(Job),
    /// A visit's changeover ends, and its machine is ready.
    Ready(Index),
    /// The same moment, for a machine that waits for the member of the crew who made it.
    CrewFree(Index),
    Enter(Index),
    Finish(Index),
    Leave(Index),
}

/// The visits that one visit can wait for.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    /// The one before it on its machine.
    previous: Option<Index>,
    /// The one whose place on the machine it takes.
    place: Option<Index>,
    /// The one that is taken from the queue ahead of it.
    queue: Option<Index>,
    /// The one whose entry makes room for it behind its machine.
    room: Option<Index>,
    /// The one whose changeover its member of the crew made last.
    crew: Option<Index>,
    /// The one that it is done with, if that is not itself: sublots do not overtake in a machine.
    done_with: Option<Index>,
    /// Whether its machine is the first of its route.
    is_first: bool,
}

/// A visit's work or its changeover, and what that had waited for.
#[derive(Clone, Copy)]
struct Link {
    job: Job,
    machine: usize,
    begin: f64,
    /// Its length without stops, and the share of that which is repairs.
    open: f64,
    repairs: f64,
    held_by: Moment,
}

/// The chains of one plan, in one scenario at a time.
pub(super) struct Chains<'a> {
    shop: Shop,
    plan: &'a Sequencing,
    /// For each machine, its visits in turn.
    passing: Vec<Vec<Index>>,
    /// The visit of each changeover in the crew's list.
    crew_work: Vec<Index>,
    /// For each job, its last visit.
    ends: Vec<Index>,
    neighbours: Vec<Neighbours>,
    visits: Vec<Visit>,
    /// The scenario, and the same without its repairs if it has any.
    repaired: Option<[Sample; 2]>,
    /// Chains soon meet, so each link is worked out once. A visit has two places here: for its work and its changeover.
    known: Vec<Option<u32>>,
    links: Vec<Link>,
}

impl<'a> Chains<'a> {
    pub(super) fn new(shop: &Shop, plan: &'a Sequencing) -> Self {
        let whole_line = || vec![Vec::from_iter(0..shop.machines()); shop.jobs()];
        let routes = plan.lists().map_or_else(whole_line, |lists| lists.routes(shop.jobs()));
        let (mut firsts, mut ends, mut count) = (vec![0; shop.jobs()], vec![0; shop.jobs()], 0);
        for job in plan.sequence().iter().map(|&job| usize::from(job)) {
            firsts[job] = count;
            count += shop.sublots()[job] * routes[job].len() as Index;
            ends[job] = count - 1;
        }
        let step_of = |job: Job, machine| routes[usize::from(job)].partition_point(|&other| other < machine) as Index;
        let (mut neighbours, mut all_passing) = (vec![Neighbours::default(); count as usize], Vec::new());
        for (machine, station) in shop.rules().stations.iter().enumerate() {
            let (mut passing, mut onward) = (Vec::<Index>::new(), Vec::<Index>::new());
            for &job in plan.list(machine) {
                let (step, steps) = (step_of(job, machine), routes[usize::from(job)].len() as Index);
                for visit in (firsts[usize::from(job)] + step..=ends[usize::from(job)]).step_by(steps as usize) {
                    let own = &mut neighbours[visit as usize];
                    (own.previous, own.place) = (back(&passing, 0), back(&passing, station.capacity - 1));
                    own.is_first = step == 0;
                    passing.push(visit);
                    if let Some(places) = station.places_behind().filter(|_| step + 1 < steps) {
                        onward.push(visit + 1);
                        own.room = back(&onward, places);
                        neighbours[visit as usize + 1].queue = back(&onward, 1);
                    }
                }
            }
            all_passing.push(passing);
        }
        let crew = plan.lists().iter().flat_map(|lists| &lists.crew).collect::<Vec<_>>();
        Self {
            shop: shop.clone(),
            plan,
            passing: all_passing,
            crew_work: crew.iter().map(|&&(job, machine)| firsts[usize::from(job)] + step_of(job, machine)).collect(),
            ends,
            neighbours,
            visits: Vec::with_capacity(count as usize),
            repaired: None,
            known: vec![None; 2 * count as usize],
            links: Vec::new(),
        }
    }

    /// Turns to a lone `scenario`. `unbroken` is the same without its repairs.
    pub(super) fn run(&mut self, scenario: Sample, unbroken: Option<Sample>) {
        self.visits.clear();
        self.visits.extend(timetable(&scenario, 0, self.plan));
        self.repaired = unbroken.map(|unbroken| [scenario, unbroken]);
        self.known.fill(None);
        self.links.clear();
        let (visits, rules) = (&self.visits, self.shop.rules());
        for (station, passing) in rules.stations.iter().zip(&self.passing) {
            if station.is_pool() {
                let mut last = vec![None; station.count as usize];
                for &visit in passing {
                    let previous = last[visits[visit as usize].place as usize].replace(visit);
                    let own = &mut self.neighbours[visit as usize];
                    (own.previous, own.place) = (previous, previous);
                }
            } else if station.capacity > 1 {
                let mut slowest: Option<Index> = None;
                for &visit in passing {
                    slowest = slowest.filter(|&other| visits[other as usize].finish > visits[visit as usize].finish);
                    self.neighbours[visit as usize].done_with = slowest;
                    slowest.get_or_insert(visit);
                }
            }
        }
        let mut last = vec![None; rules.crew as usize];
        for &visit in &self.crew_work {
            let member = visits[visit as usize].crew_member;
            self.neighbours[visit as usize].crew = member.and_then(|member| last[member as usize].replace(visit));
        }
    }

    /// Tells `add` of each part of a job's time from release to completion. Gives the number of links on the way.
    pub(super) fn follow(&mut self, job: Job, mut add: impl FnMut(Cause, f64)) -> usize {
        let (release, end) = (self.rules().release_of(job), Moment::Leave(self.ends[usize::from(job)]));
        let (mut until, mut moment) = (self.time(end), self.behind(end));
        for followed in 0.. {
            // What could have begun at this moment, and did not, was put off by a stop.
            let time = self.time(moment);
            add(Cause::Closed, until - time.max(release));
            match moment {
                _ if time <= release => return followed,
                Moment::Complete(other) if !self.rules().predecessors(job).contains(&other) => {
                    (until, moment) = (time, self.behind(Moment::Leave(self.ends[usize::from(other)])));
                }
                Moment::Complete(other) | Moment::Release(other) => {
                    add(Cause::Order(other), time - release);
                    return followed;
                }
                _ => {
                    let link = self.link(moment);
                    let begin = link.begin.max(release);
                    let open = if begin > link.begin { self.open(moment, link.machine, begin) } else { link.open };
                    let cause = match moment {
                        Moment::Ready(_) => Cause::Changeovers,
                        Moment::CrewFree(_) => Cause::Crew,
                        _ if link.job == job => Cause::Work,
                        _ => Cause::Machine(link.machine),
                    };
                    add(cause, open * (1.0 - link.repairs));
                    add(Cause::Repairs, open * link.repairs);
                    add(Cause::Closed, time - begin - open);
                    (until, moment) = (begin, link.held_by);
                }
            }
        }
        unreachable!("a plan that can be run waits in no circle")
    }

    /// The work or the changeover that ends at `moment`.
    fn link(&mut self, moment: Moment) -> Link {
        let (index, is_work) = match moment {
            Moment::Finish(index) => (index, true),
            Moment::Ready(index) | Moment::CrewFree(index) => (index, false),
            _ => unreachable!("no other moment ends a length of time"),
        };
        let slot = 2 * index as usize + usize::from(is_work);
        if let Some(known) = self.known[slot] {
            return self.links[known as usize];
        }
        let (visit, own) = (self.visits[index as usize], self.neighbours[index as usize]);
        let (begin, repairs, waited_for) = match visit.changeover {
            Some([begin, _]) if !is_work => {
                (begin, 0.0, self.latest([own.previous.map(Moment::Leave), own.crew.map(Moment::CrewFree)]))
            }
            _ => (visit.enter, self.share_of_repairs(&visit), Moment::Enter(index)),
        };
        let (open, held_by) = (self.open(moment, visit.machine, begin), self.behind(waited_for));
        let link = Link { job: visit.job, machine: visit.machine, begin, open, repairs, held_by };
        self.known[slot] = Some(self.links.len() as u32);
        self.links.push(link);
        link
    }

    /// Entering and leaving take no time. This goes back from them to the moment that they waited for.
    ///
    /// Where two moments tie, the first that is listed counts: a job's own way before what others do.
    fn behind(&self, mut moment: Moment) -> Moment {
        loop {
            moment = match moment {
                Moment::Enter(index) => {
                    let (visit, own) = (&self.visits[index as usize], self.neighbours[index as usize]);
                    let arrival = if own.is_first { self.released(visit.job) } else { self.done(index - 1) };
                    let (ready, place) = (visit.changeover.map(|_| Moment::Ready(index)), own.place.map(Moment::Leave));
                    self.latest([
                        Some(arrival),
                        ready,
                        place,
                        own.previous.map(Moment::Enter),
                        own.queue.map(Moment::Enter),
                    ])
                }
                Moment::Leave(index) => {
                    let (machine, own) = (self.visits[index as usize].machine, self.neighbours[index as usize]);
                    let ahead = own.previous.filter(|_| self.rules().stations[machine].capacity > 1);
                    self.latest([Some(self.done(index)), own.room.map(Moment::Enter), ahead.map(Moment::Leave)])
                }
                _ => return moment,
            };
        }
    }

    fn released(&self, job: Job) -> Moment {
        let predecessors = self.rules().predecessors(job).iter().map(|&other| Some(Moment::Complete(other)));
        self.latest([Some(Moment::Release(job))].into_iter().chain(predecessors))
    }

    fn done(&self, index: Index) -> Moment {
        Moment::Finish(self.neighbours[index as usize].done_with.unwrap_or(index))
    }

    fn latest(&self, moments: impl IntoIterator<Item = Option<Moment>>) -> Moment {
        let later = |a: Moment, b: Moment| if self.time(b) > self.time(a) { b } else { a };
        moments.into_iter().flatten().reduce(later).unwrap_or(Moment::Start)
    }

    fn time(&self, moment: Moment) -> f64 {
        let visit = |index: Index| &self.visits[index as usize];
        match moment {
            Moment::Start => 0.0,
            Moment::Release(job) => self.rules().release_of(job),
            Moment::Complete(job) => visit(self.ends[usize::from(job)]).leave,
            Moment::Ready(index) | Moment::CrewFree(index) => visit(index).changeover.map_or(0.0, |[_, end]| end),
            Moment::Enter(index) => visit(index).enter,
            Moment::Finish(index) => visit(index).finish,
            Moment::Leave(index) => visit(index).leave,
        }
    }

    /// The time from `begin` in which a machine does what ends at `moment`.
    fn open(&self, moment: Moment, machine: usize, begin: f64) -> f64 {
        let (station, end) = (&self.rules().stations[machine], self.time(moment));
        let runs_on = station.runs_on && matches!(moment, Moment::Finish(_));
        if runs_on || station.calendar.is_empty() { end - begin } else { station.calendar.open_between(begin, end) }
    }

    fn share_of_repairs(&self, &Visit { job, sublot, machine, .. }: &Visit) -> f64 {
        let Some(samples) = &self.repaired else { return 0.0 };
        let time = |sample: &Sample| sample.job_times::<1>(0, job).of(sublot, machine, self.shop.machines())[0];
        let [whole, work] = samples.each_ref().map(time);
        if whole > work { 1.0 - work / whole } else { 0.0 }
    }

    fn rules(&self) -> &Rules {
        self.shop.rules()
    }
}

/// The entry so many `places` before the last.
fn back(list: &[Index], places: u32) -> Option<Index> {
    list.iter().rev().nth(places as usize).copied()
}
