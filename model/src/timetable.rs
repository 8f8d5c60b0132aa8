//! When each sublot is on each machine.

use crate::walk::general::{Change, Event, Rings, Sublot};
use crate::{Job, Sample, Sequencing};

/// One sublot on one machine. Its times rise in the order in which they stand here.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The job.
    pub job: Job,
    /// The sublot, counted from 0.
    pub sublot: u32,
    /// The machine, counted from 0.
    pub machine: usize,
    /// Which of the machine's parallel places it takes, counted from 0.
    pub place: u32,
    /// When the changeover and setup before this job begin and end, if it is the first sublot and there are any.
    pub changeover: Option<[f64; 2]>,
    /// When the sublot comes onto the machine.
    pub enter: f64,
    /// When work begins: on entering, or after the stop that it enters in.
    pub start: f64,
    /// When work ends. It pauses in any stop on the way.
    pub finish: f64,
    /// When it leaves the machine. Since `finish` it has blocked its place.
    pub leave: f64,
    /// When the next machine takes it. Since `leave` it has waited in the buffer.
    pub taken: f64,
}

/// Every visit of `order` in one scenario, sublot by sublot and down the line, made as they are asked for.
pub fn timetable<'a>(sample: &Sample, scenario: usize, order: &'a Sequencing) -> impl Iterator<Item = Visit> + use<'a> {
    let order = order.sequence();
    let sample = if sample.scenarios() == 1 { sample.clone() } else { sample.part(scenario..scenario + 1) };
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
                let (leave, taken) = (finish, finish);
                visits.push(Visit { job, sublot, machine, place, changeover, enter, start, finish, leave, taken });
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
