//! Keeps a floor to a plan's lists: which move each machine can make next, or what it waits for.

use super::JobTimes;
use super::agenda::Agenda;
use super::floor::{Entry, Event, Floor};
use crate::{Job, Lists, Routes, Sample, Shop};

/// What keeps a machine from its next move. Each names the machine that must move first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wait {
    /// Its job has yet to come from that machine.
    Arrival { machine: usize },
    /// Its job stands in a queue behind another, which goes to that machine.
    Queue { job: Job, machine: usize },
    /// It cannot empty until that machine takes a job from its queue.
    Room { job: Job, machine: usize },
    /// Its job comes after another, which that machine has yet to finish.
    Predecessor { job: Job, machine: usize },
    /// The crew must first change that machine over for a job.
    Crew { job: Job, machine: usize },
}

impl Wait {
    pub(crate) fn machine(self) -> usize {
        match self {
            Self::Arrival { machine }
            | Self::Queue { machine, .. }
            | Self::Room { machine, .. }
            | Self::Predecessor { machine, .. }
            | Self::Crew { machine, .. } => machine,
        }
    }
}

/// How far a machine has come in its list.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The place of the job whose sublots enter next.
    place: usize,
    has_begun: bool,
    /// That job's sublots which have entered, and the machine's place on its route.
    sublots: u32,
    step: usize,
}

/// A floor on its way through a plan's lists, in `N` scenarios side by side.
pub struct Dispatch<'a, const N: usize> {
    floor: Floor<N>,
    lists: &'a Lists,
    routes: Routes,
    progress: Vec<Progress>,
    agenda: Agenda,
    /// For each job and machine of its route, how many sublots have entered.
    entered: Vec<Vec<u32>>,
    /// The place in the crew's list of its next changeover.
    crew_turn: usize,
    /// For each job, how many of its predecessors are known to be complete.
    predecessors_done: Vec<usize>,
}

impl<'a, const N: usize> Dispatch<'a, N> {
    /// An empty shop, that will keep to `lists`. They must give each job a route, and the crew its changeovers.
    pub fn new(shop: &Shop, lists: &'a Lists) -> Self {
        Self::on(Floor::new(shop), lists)
    }

    /// The same on a floor that is at hand, which saves its memory from being fetched again.
    pub fn on(floor: Floor<N>, lists: &'a Lists) -> Self {
        let (jobs, machines) = (floor.shop.jobs(), floor.shop.machines());
        let routes = lists.routes(jobs);
        let mut dispatch = Self {
            floor,
            lists,
            entered: routes.iter().map(|route| vec![0; route.len()]).collect(),
            routes,
            progress: vec![Progress::default(); machines],
            agenda: Agenda::new(machines),
            crew_turn: 0,
            predecessors_done: vec![0; jobs],
        };
        dispatch.restart();
        dispatch
    }

    /// Empties the shop.
    pub fn restart(&mut self) {
        self.floor.restart();
        self.progress.fill(Progress::default());
        self.agenda.restart();
        self.entered.iter_mut().for_each(|entered| entered.fill(0));
        self.predecessors_done.fill(0);
        self.crew_turn = 0;
    }

    /// The floor, with what is known so far.
    pub fn floor(&self) -> &Floor<N> {
        &self.floor
    }

    /// The floor, to be used again.
    pub fn into_floor(self) -> Floor<N> {
        self.floor
    }

    /// Lets each machine in turn make the moves that it can, in one block of a sample's scenarios. Tells whether any did.
    ///
    /// If none did, the plan has been run, or else waits in a circle.
    #[inline(always)]
    pub fn round(&mut self, sample: &Sample, block: usize) -> bool {
        self.reported_round(
            #[inline(always)]
            |job| sample.job_times(block, job),
            &mut |_| {},
        )
    }

    #[inline(always)]
    pub(crate) fn reported_round<'t>(
        &mut self,
        times: impl Fn(Job) -> JobTimes<'t, N>,
        report: &mut impl FnMut(Event<'_, N>),
    ) -> bool {
        let (mut has_moved, mut next) = (false, 0);
        while let Some(machine) = self.agenda.take_from(next) {
            while let Some(job) = self.next_job(machine) {
                match self.wait(machine, job) {
                    None => self.make_move(machine, job, times(job), report),
                    // The crew wakes each machine in its turn.
                    Some(Wait::Crew { .. }) => break,
                    Some(wait) => {
                        self.agenda.wait_for(wait.machine(), machine);
                        break;
                    }
                }
                has_moved = true;
            }
            next = machine + 1;
        }
        has_moved
    }

    /// The job of a machine's next move, unless it has come to the end of its list.
    #[inline(always)]
    pub(crate) fn next_job(&self, machine: usize) -> Option<Job> {
        self.lists.machines[machine].get(self.progress[machine].place).copied()
    }

    #[inline(always)]
    pub(crate) fn make_move(
        &mut self,
        machine: usize,
        job: Job,
        times: JobTimes<'_, N>,
        report: &mut impl FnMut(Event<'_, N>),
    ) {
        self.agenda.has_moved(machine);
        let (progress, route) = (&mut self.progress[machine], &self.routes[usize::from(job)]);
        if !progress.has_begun {
            if self.floor.shop.rules().needs_crew(machine, self.floor.last_job(machine), job) {
                // A changeover that is called between rounds finds its machine asleep.
                self.agenda.wake(machine);
                self.crew_turn += 1;
                if let Some(&(_, next)) = self.lists.crew.get(self.crew_turn) {
                    self.agenda.wake(next);
                }
            }
            (progress.has_begun, progress.step) = (true, route.partition_point(|&other| other < machine));
            return self.floor.begin(job, machine, times, report);
        }
        self.floor.enter(Entry::at(job, progress.sublots, route, progress.step), times, report);
        progress.sublots += 1;
        self.entered[usize::from(job)][progress.step] = progress.sublots;
        if progress.sublots == self.floor.shop.sublots()[usize::from(job)] {
            *progress = Progress { place: progress.place + 1, ..Progress::default() };
        }
    }

    /// What keeps a machine from its next move, which is for `job`.
    #[inline(always)]
    pub(crate) fn wait(&mut self, machine: usize, job: Job) -> Option<Wait> {
        let (rules, own) = (self.floor.shop.rules(), &self.floor.machines[machine]);
        let Progress { has_begun, sublots, step, .. } = self.progress[machine];
        if !has_begun {
            let changes_over = || rules.changeover_of(machine, own.job, job) > 0.0;
            if !own.inside.is_empty() && changes_over() {
                return Some(self.wait_for_room(machine));
            }
            if !rules.needs_crew(machine, own.job, job) {
                return None;
            }
            // While the crew's list is still being made, every changeover waits until it is called.
            let Some(&turn) = self.lists.crew.get(self.crew_turn) else { return Some(Wait::Crew { job, machine }) };
            return (turn != (job, machine)).then_some(Wait::Crew { job: turn.0, machine: turn.1 });
        }
        if own.inside.len() == own.capacity {
            return Some(self.wait_for_room(machine));
        }
        let Some(before) = step.checked_sub(1) else { return self.wait_for_predecessor(job) };
        let source = self.routes[usize::from(job)][before];
        if self.entered[usize::from(job)][before] == sublots {
            return Some(Wait::Arrival { machine: source });
        }
        let ahead = self.floor.machines[source].queue.front().filter(|&&first| first != job)?;
        Some(Wait::Queue { job: *ahead, machine: self.next_machine(*ahead, source) })
    }

    /// A sublot stays in a machine only while the queue behind that machine is full.
    fn wait_for_room(&self, machine: usize) -> Wait {
        let job = self.floor.machines[machine].queue[0];
        Wait::Room { job, machine: self.next_machine(job, machine) }
    }

    fn wait_for_predecessor(&mut self, job: Job) -> Option<Wait> {
        let predecessors = self.floor.shop.rules().predecessors(job);
        let done = &mut self.predecessors_done[usize::from(job)];
        *done += predecessors[*done..].iter().take_while(|&&other| self.floor.is_complete[usize::from(other)]).count();
        let job = *predecessors.get(*done)?;
        let last = *self.routes[usize::from(job)].last().expect("a job's predecessors are in the lists");
        // Its sublots may all have entered their last machine, and be held up there behind another job's.
        let has_entered = self.entered[usize::from(job)].last() == self.floor.shop.sublots().get(usize::from(job));
        Some(Wait::Predecessor { job, machine: if has_entered { self.wait_for_room(last).machine() } else { last } })
    }

    fn next_machine(&self, job: Job, machine: usize) -> usize {
        let route = &self.routes[usize::from(job)];
        route[route.partition_point(|&other| other <= machine)]
    }
}
