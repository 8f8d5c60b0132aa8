//! When each sublot is on each machine.

use crate::walk::general::{Change, Event, Rings, Sublot};
use crate::walk::{Dispatch, floor};
use crate::{Job, Lists, Order, Sample, Sequencing};

/// One sublot on one machine. Its times rise in the order in which they stand here.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Visit {
    /// The job.
    pub job: Job,
    /// The sublot, counted from 0.
    pub sublot: u32,
    /// The machine, counted from 0.
    pub machine: usize,
    /// Which of the machine's parallel places it takes, or which machine of a pool, counted from 0.
    pub place: u32,
    /// When the changeover and setup before this job begin and end, if it is the first sublot and there are any.
    pub changeover: Option<[f64; 2]>,
    /// Which member of the crew makes that changeover, counted from 0, if it needs one.
    pub crew_member: Option<u32>,
    /// When the sublot comes onto the machine.
    pub enter: f64,
    /// When work begins: on entering, or after the stop that it enters in.
    pub start: f64,
    /// When work ends. It pauses in any stop on the way, unless the machine runs on.
    pub finish: f64,
    /// When it leaves the machine. Since `finish` it has blocked its place.
    pub leave: f64,
    /// When the next machine takes it. Since `leave` it has waited in the buffer.
    pub taken: f64,
}

/// Every visit of `plan` in one scenario: job by job as they start, sublot by sublot, and along the job's route.
pub fn timetable<'a>(sample: &Sample, scenario: usize, plan: &'a Sequencing) -> impl Iterator<Item = Visit> + use<'a> {
    let sample = if sample.scenarios() == 1 { sample.clone() } else { sample.part(scenario..scenario + 1) };
    let visits: Box<dyn Iterator<Item = Visit> + Send> = match plan.lists() {
        Some(lists) => Box::new(visits_of_lists(&sample, plan.sequence(), lists).into_iter().flatten()),
        None => Box::new(visits_of_line(sample, plan.sequence())),
    };
    visits
}

/// The visits of each job of `order`.
fn visits_of_lists(sample: &Sample, order: &Order, lists: &Lists) -> Vec<Vec<Visit>> {
    let (shop, rules, routes) = (sample.shop(), sample.shop().rules(), lists.routes(order.len()));
    let unvisited = |(route, &sublots): (&Vec<usize>, &u32)| vec![Visit::default(); route.len() * sublots as usize];
    let mut visits: Vec<Vec<Visit>> = routes.iter().zip(shop.sublots()).map(unvisited).collect();
    let index = |job: Job, sublot: u32, machine: usize| {
        let route = &routes[usize::from(job)];
        sublot as usize * route.len() + route.partition_point(|&other| other < machine)
    };
    // The floor knows when the members of a pool or a crew are free, but not which is which.
    let mut crew = vec![0.0; rules.crew as usize];
    let mut pools: Vec<Vec<f64>> = rules.stations.iter().map(|station| vec![0.0; station.count as usize]).collect();
    let first_free = |free: &[f64]| (0..free.len()).min_by(|&a, &b| free[a].total_cmp(&free[b])).unwrap_or(0);
    let (mut changeovers, mut entered) = (vec![None; shop.machines()], vec![0; shop.machines()]);

    let mut note = |event: floor::Event<'_, 1>| match event {
        floor::Event::Changeover { length: &[0.0], .. } => {}
        floor::Event::Changeover { machine, begin: &[begin], ready: &[ready], .. } => {
            let member = rules.stations[machine].needs_crew.then(|| first_free(&crew));
            member.into_iter().for_each(|member| crew[member] = ready);
            changeovers[machine] = Some(([rules.stations[machine].calendar.resume(begin), ready], member));
        }
        floor::Event::Work { job, sublot, machine, enter: &[enter], finish: &[finish] } => {
            let (station, own, at) =
                (&rules.stations[machine], &mut visits[usize::from(job)], index(job, sublot, machine));
            let place = match sublot {
                _ if !station.is_pool() => entered[machine] % station.capacity,
                0 => first_free(&pools[machine]) as u32,
                _ => own[index(job, 0, machine)].place,
            };
            if station.is_pool() {
                pools[machine][place as usize] = finish;
            }
            entered[machine] += 1;
            let change = changeovers[machine].take();
            let (changeover, crew_member) =
                (change.map(|change| change.0), change.and_then(|change| Some(change.1? as u32)));
            let start = if finish > enter { station.calendar.resume(enter) } else { enter };
            own[at] = Visit { job, sublot, machine, place, changeover, crew_member, enter, start, finish, ..own[at] };
            if machine != routes[usize::from(job)][0] {
                own[at - 1].taken = enter;
            }
        }
        floor::Event::Leave { job, sublot, machine, at: &[leave] } => {
            let visit = &mut visits[usize::from(job)][index(job, sublot, machine)];
            (visit.leave, visit.taken) = (leave, visit.taken.max(leave));
        }
    };
    let mut dispatch = Dispatch::new(shop, lists);
    while dispatch.reported_round(|job| sample.job_times(0, job), &mut note) {}
    order.iter().map(|&job| std::mem::take(&mut visits[usize::from(job)])).collect()
}

/// A line may have millions of visits, so they are made as they are asked for.
fn visits_of_line(sample: Sample, order: &Order) -> impl Iterator<Item = Visit> {
    let (shop, rings) = (sample.shop().clone(), Rings::new(sample.shop().rules()));
    let mut state = vec![[0.0]; rings.rows()];
    let previous = std::iter::once(None).chain(order.iter().copied().map(Some));
    let sublots = order.iter().zip(previous).flat_map(move |(&job, previous)| {
        (0..shop.sublots()[usize::from(job)]).map(move |sublot| (previous, job, sublot))
    });
    sublots.enumerate().flat_map(move |(number, (previous, job, sublot))| {
        let (rules, machines, drawn) = (sample.shop().rules(), sample.shop().machines(), sample.job_times::<1>(0, job));
        let times = &drawn.rows[sublot as usize * machines % drawn.rows.len()..][..machines];
        let change = (sublot == 0).then_some(Change { previous, drawn: drawn.changeovers });
        let (mut visits, mut changeover) = (Vec::<Visit>::with_capacity(machines), None);
        rings.pass(rules, &mut state, &Sublot { number, job, times, change }, |event| match event {
            Event::Changeover { machine, empty: &[empty], ready: &[ready], length: &[length] } => {
                // If the machine empties in a stop, nothing is seen to happen until the stop is over.
                changeover = (length > 0.0).then(|| [rules.stations[machine].calendar.resume(empty), ready]);
            }
            Event::Work { machine, enter: &[enter], finish: &[finish] } => {
                let (station, [time]) = (&rules.stations[machine], times[machine]);
                let start = if time > 0.0 { station.calendar.resume(enter) } else { enter };
                let (place, changeover) = (number as u32 % station.capacity, changeover.take());
                let (crew_member, leave, taken) = (None, finish, finish);
                visits.push(Visit {
                    job,
                    sublot,
                    machine,
                    place,
                    changeover,
                    crew_member,
                    enter,
                    start,
                    finish,
                    leave,
                    taken,
                });
            }
        });
        // When a sublot leaves a machine is known only once it has entered the next.
        for machine in 0..machines {
            let [leave] = rings.leave(&state, machine, number, 0);
            visits[machine].leave = leave;
            visits[machine].taken = visits.get(machine + 1).map_or(leave, |next| next.enter);
        }
        visits
    })
}
