//! When each sublot is on each machine.

use crate::walk::general::{Change, Line, Sublot};
use crate::{Job, Order, Sample};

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
pub fn timetable<'a>(sample: &Sample, scenario: usize, order: &'a Order) -> impl Iterator<Item = Visit> + use<'a> {
    let sample = if sample.scenarios() == 1 { sample.clone() } else { sample.part(scenario..scenario + 1) };
    let (shop, line) = (sample.shop().clone(), Line::new(sample.shop().rules()));
    let mut state = vec![[0.0]; line.rows()];
    let previous = std::iter::once(None).chain(order.iter().copied().map(Some));
    let sublots = order.iter().zip(previous).flat_map(move |(&job, previous)| {
        (0..shop.sublots()[usize::from(job)]).map(move |sublot| (previous, job, sublot))
    });
    sublots.enumerate().flat_map(move |(number, (previous, job, sublot))| {
        let (rules, machines, drawn) = (sample.shop().rules(), sample.shop().machines(), sample.job_times::<1>(0, job));
        let times = &drawn.rows[sublot as usize * machines % drawn.rows.len()..][..machines];
        let change = (sublot == 0).then_some(Change { previous, drawn: drawn.changeovers });
        let changeover = |machine: usize| {
            let [needed] = line.changeover(rules, machine, job, change?).filter(|&[needed]| needed > 0.0)?;
            let (calendar, [empty]) = (&rules.stations[machine].calendar, line.leave(&state, machine, number, 1));
            Some([calendar.resume(empty), calendar.work(empty, needed)])
        };
        let changeovers: Vec<_> = (0..machines).map(changeover).collect();
        line.pass(rules, &mut state, &Sublot { number, job, times, change }, &mut [0.0]);

        let visit = |(machine, changeover): (usize, _)| {
            let (station, [time]) = (&rules.stations[machine], times[machine]);
            let ([enter], [leave]) = (line.enter(&state, machine, number), line.leave(&state, machine, number, 0));
            let start = if time > 0.0 { station.calendar.resume(enter) } else { enter };
            let [taken] = if machine + 1 < machines { line.enter(&state, machine + 1, number) } else { [leave] };
            let (place, finish) = (number as u32 % station.capacity, station.calendar.work(enter, time));
            Visit { job, sublot, machine, place, changeover, enter, start, finish, leave, taken }
        };
        changeovers.into_iter().enumerate().map(visit).collect::<Vec<_>>()
    })
}
