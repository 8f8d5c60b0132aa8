//! From a plan's lists to its activities, and back.

use mombo_model::{Job, Lists};

use super::activities::{Activity, ActivityList};
use super::operations::Operations;

impl ActivityList {
    /// What each machine and the crew do, in turn.
    pub fn lists(&self, operations: &Operations) -> Lists {
        let mut machines = vec![Vec::new(); operations.shop().machines()];
        let place = |operation: usize| (operations.job(operation), usize::from(self.machines[operation]));
        for (job, machine) in self.activities.iter().flat_map(|activity| activity.operations()).map(place) {
            machines[machine].push(job);
        }
        Lists { machines, crew: self.crew_turns(operations).into_iter().map(|turn| place(turn.1)).collect() }
    }

    /// The activities of valid `lists`, if they have any.
    ///
    /// Those of every [`ActivityList`] do. Others may run only because a job waits with its sublots spread over several
    /// machines, or shares a finite queue with another job that waits.
    pub fn of(lists: &Lists, operations: &Operations) -> Option<Self> {
        let mut reader = Reader::new(lists, operations);
        // An activity never keeps another from coming, so any order will do. Jobs are parked only where they must be.
        while reader.take_what_is_ready() || reader.park_one() {}
        let is_complete = reader.places.iter().zip(&lists.machines).all(|(&place, list)| place == list.len());
        is_complete.then_some(reader.list)
    }
}

/// Goes down all lists at once.
struct Reader<'a> {
    lists: &'a Lists,
    operations: &'a Operations,
    list: ActivityList,
    /// How many jobs have left each machine, and how many turns the crew has had.
    places: Vec<usize>,
    turns: usize,
    /// Each job's next operation.
    next: Vec<usize>,
    /// By operation.
    waits_for_crew: Vec<bool>,
}

impl<'a> Reader<'a> {
    fn new(lists: &'a Lists, operations: &'a Operations) -> Self {
        let firsts: Vec<usize> = (0..operations.shop().jobs() as Job).map(|job| operations.of(job).start).collect();
        let (mut machines, mut next) = (vec![0; operations.count()], firsts.clone());
        for (machine, list) in (0..).zip(&lists.machines) {
            for job in list.iter().map(|&job| usize::from(job)) {
                machines[next[job]] = machine;
                next[job] += 1;
            }
        }
        let mut reader = Self {
            lists,
            operations,
            list: ActivityList { machines, activities: Vec::new() },
            places: vec![0; lists.machines.len()],
            turns: 0,
            next: firsts,
            waits_for_crew: vec![false; operations.count()],
        };
        for &(job, machine) in &lists.crew {
            let operation = reader.operation_on(job, machine);
            reader.waits_for_crew[operation] = true;
        }
        reader
    }

    fn operation_on(&self, job: Job, machine: usize) -> usize {
        let own = self.operations.of(job);
        own.start + self.list.machines[own].partition_point(|&other| usize::from(other) < machine)
    }

    fn next_job(&self, machine: usize) -> Option<Job> {
        self.lists.machines[machine].get(self.places[machine]).copied()
    }

    /// Tells whether anything was.
    fn take_what_is_ready(&mut self) -> bool {
        let before = self.list.activities.len();
        while let Some(&(job, machine)) = self.lists.crew.get(self.turns)
            && self.next_job(machine) == Some(job)
        {
            let operation = self.operation_on(job, machine);
            self.list.activities.push(Activity::changeover(operation));
            self.waits_for_crew[operation] = false;
            self.turns += 1;
        }
        for machine in 0..self.places.len() {
            while let Some(leg) = self.ready_leg(machine, false) {
                self.take(leg);
            }
        }
        self.list.activities.len() > before
    }

    fn park_one(&mut self) -> bool {
        let leg = (0..self.places.len()).find_map(|machine| self.ready_leg(machine, true));
        leg.inspect(|&leg| self.take(leg)).is_some()
    }

    /// The longest leg that can begin at `machine` now.
    fn ready_leg(&self, machine: usize, may_park: bool) -> Option<Activity> {
        let (operations, job) = (self.operations, self.next_job(machine)?);
        let (first, end) = (self.next[usize::from(job)], operations.of(job).end);
        let is_complete = |&other: &Job| self.next[usize::from(other)] == operations.of(other).end;
        if usize::from(self.list.machines[first]) != machine
            || !operations.rules().predecessors(job).iter().all(is_complete)
        {
            return None;
        }
        let mut parking = None;
        for operation in first..end {
            let machine = self.list.machines[operation];
            if self.next_job(machine.into()) != Some(job) || self.waits_for_crew[operation] {
                break;
            }
            let leg = Activity::leg(first..operation + 1);
            if operations.has_store(machine) || operation + 1 == end {
                return Some(leg);
            }
            if may_park && operations.can_park(job, machine) {
                parking = Some(leg);
            }
        }
        parking
    }

    fn take(&mut self, leg: Activity) {
        let first = self.list.parked_before(self.operations, leg).unwrap_or(leg.first());
        let end = leg.operations().end - usize::from(self.list.parks(self.operations, leg));
        self.list.machines[first..end].iter().for_each(|&machine| self.places[usize::from(machine)] += 1);
        self.next[usize::from(self.operations.job(first))] = leg.operations().end;
        self.list.activities.push(leg);
    }
}
