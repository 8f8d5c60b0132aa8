//! The timetable of a single line.

use super::Visit;
use crate::calendar::Bookmark;
use crate::walk::general::{Change, Event, Rings, Sublot};
use crate::{Order, Sample};

/// A line may have millions of visits, so they are made as they are asked for.
pub(super) fn visits(sample: Sample, order: &Order) -> impl Iterator<Item = Visit> {
    let (shop, rings) = (sample.shop().clone(), Rings::new(sample.shop().rules()));
    let (mut state, mut bookmarks) = (vec![[0.0]; rings.rows()], vec![Bookmark::NONE; shop.machines()]);
    let previous = std::iter::once(None).chain(order.iter().copied().map(Some));
    let sublots = order.iter().zip(previous).flat_map(move |(&job, previous)| {
        (0..shop.sublots()[usize::from(job)]).map(move |sublot| (previous, job, sublot))
    });
    sublots.enumerate().flat_map(move |(number, (previous, job, sublot))| {
        let (rules, machines, drawn) = (sample.shop().rules(), sample.shop().machines(), sample.job_times::<1>(0, job));
        let times = &drawn.rows[sublot as usize * machines % drawn.rows.len()..][..machines];
        let change = (sublot == 0).then_some(Change { previous, drawn: drawn.changeovers });
        let (mut visits, mut changeover) = (Vec::<Visit>::with_capacity(machines), None);
        rings.pass(rules, &mut state, &mut bookmarks, &Sublot { number, job, times, change }, |event| match event {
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
