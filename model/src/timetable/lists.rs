//! The timetable of a plan with lists.

use super::Visit;
use crate::walk::Dispatch;
use crate::walk::floor::Event;
use crate::{Job, Lists, Order, Routes, Rules, Sample, Shop};

/// The visits of each job of `order`, in a sample of one scenario.
pub(super) fn visits(sample: &Sample, order: &Order, lists: &Lists) -> Vec<Vec<Visit>> {
    let (mut record, mut dispatch) = (Record::new(sample.shop(), lists), Dispatch::new(sample.shop(), lists));
    while dispatch.reported_round(|job| sample.job_times(0, job), &mut |event| record.note(event)) {}
    order.iter().map(|&job| std::mem::take(&mut record.visits[usize::from(job)])).collect()
}

/// What has happened on the floor so far.
struct Record<'a> {
    rules: &'a Rules,
    routes: Routes,
    /// By job, and then by sublot and step of its route.
    visits: Vec<Vec<Visit>>,
    /// When each member of the crew, and of each pool, is next free. The floor knows those moments, but not whose they are.
    crew: Vec<f64>,
    pools: Vec<Vec<f64>>,
    /// For each machine, the changeover that its next sublot comes after, and who makes it.
    changeovers: Vec<(Option<[f64; 2]>, Option<u32>)>,
    /// For each machine, how many sublots have entered it.
    entered: Vec<u32>,
}

impl<'a> Record<'a> {
    fn new(shop: &'a Shop, lists: &Lists) -> Self {
        let (rules, routes) = (shop.rules(), lists.routes(shop.jobs()));
        let unvisited = |(route, &sublots): (&Vec<usize>, &u32)| vec![Visit::default(); route.len() * sublots as usize];
        Self {
            rules,
            visits: routes.iter().zip(shop.sublots()).map(unvisited).collect(),
            routes,
            crew: vec![0.0; rules.crew as usize],
            pools: rules.stations.iter().map(|station| vec![0.0; station.count as usize]).collect(),
            changeovers: vec![(None, None); shop.machines()],
            entered: vec![0; shop.machines()],
        }
    }

    fn note(&mut self, event: Event<'_, 1>) {
        match event {
            Event::Changeover { length: &[0.0], .. } => {}
            Event::Changeover { machine, begin: &[begin], ready: &[ready], .. } => {
                self.change_over(machine, begin, ready)
            }
            Event::Work { job, sublot, machine, enter: &[enter], finish: &[finish] } => {
                self.work(Visit { job, sublot, machine, enter, finish, ..Visit::default() });
            }
            Event::Leave { job, sublot, machine, at: &[leave] } => {
                // Without a buffer, the next machine has taken it already.
                let visit = self.visit(job, sublot, machine);
                (visit.leave, visit.taken) = (leave, visit.taken.max(leave));
            }
        }
    }

    fn change_over(&mut self, machine: usize, begin: f64, ready: f64) {
        let station = &self.rules.stations[machine];
        let member = station.needs_crew.then(|| first_free(&self.crew));
        if let Some(member) = member {
            self.crew[member as usize] = ready;
        }
        self.changeovers[machine] = (Some([station.calendar.resume(begin), ready]), member);
    }

    /// Completes a visit of which the floor has told, all but its leaving.
    fn work(&mut self, mut visit: Visit) {
        let Visit { job, sublot, machine, enter, finish, .. } = visit;
        let station = &self.rules.stations[machine];
        if station.is_pool() {
            visit.place =
                if sublot == 0 { first_free(&self.pools[machine]) } else { self.visit(job, 0, machine).place };
            self.pools[machine][visit.place as usize] = finish;
        } else {
            visit.place = self.entered[machine] % station.capacity;
            self.entered[machine] += 1;
        }
        (visit.changeover, visit.crew_member) = std::mem::take(&mut self.changeovers[machine]);
        visit.start = if finish > enter { station.calendar.resume(enter) } else { enter };
        *self.visit(job, sublot, machine) = visit;
        if let Some(step) = self.step(job, machine).checked_sub(1) {
            self.visit(job, sublot, self.routes[usize::from(job)][step]).taken = enter;
        }
    }

    /// A machine's place on a job's route.
    fn step(&self, job: Job, machine: usize) -> usize {
        self.routes[usize::from(job)].partition_point(|&other| other < machine)
    }

    fn visit(&mut self, job: Job, sublot: u32, machine: usize) -> &mut Visit {
        let index = sublot as usize * self.routes[usize::from(job)].len() + self.step(job, machine);
        &mut self.visits[usize::from(job)][index]
    }
}

fn first_free(members: &[f64]) -> u32 {
    (0..members.len()).min_by(|&a, &b| members[a].total_cmp(&members[b])).unwrap_or(0) as u32
}
