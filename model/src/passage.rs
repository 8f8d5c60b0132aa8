//! A timetable summed up: each job's passage over each machine.

use crate::walk::blocking::{advance, pass};
use crate::{Sample, Sequencing, Visit, timetable};

/// On the paper's shop, so many sublots of a job, and two for each machine, are followed one by one.
const FOLLOWED: u32 = 200;
/// One visit of a timetable costs about as much as so many steps on the paper's shop: on a single line, and with lists.
const STEPS_OF_A_VISIT: u64 = 30;
const STEPS_OF_A_LISTED_VISIT: u64 = 120;

/// All the sublots of one job on one machine. Its lengths of time leave the machine's stops out, but for work that
/// runs on through them.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Passage {
    /// The machine.
    pub machine: usize,
    /// Which machine of a pool takes the job, counted from 0; otherwise 0.
    pub member: u32,
    /// Which member of the crew changes the machine over, if one does.
    pub crew_member: Option<u32>,
    /// When the changeover and setup before it begin and end, if there are any.
    pub changeover: Option<[f64; 2]>,
    /// When work on the first sublot begins.
    pub start: f64,
    /// When the last sublot leaves.
    pub leave: f64,
    /// The length of the changeover and setup.
    pub changing: f64,
    /// The work on all sublots.
    pub working: f64,
    /// How long finished sublots block their places. Where a long run is skipped, the last sublot stands for the rest.
    pub blocked: f64,
    /// From when the first sublot that waits in the buffer behind the machine does so, until the last one is taken.
    pub waiting: Option<[f64; 2]>,
}

/// For each job of `order` in turn, its passage over each machine of its route, in the first scenario of `sample`.
pub fn passages<'a>(sample: &'a Sample, order: &'a Sequencing) -> impl Iterator<Item = Vec<Passage>> + 'a {
    let (shop, mut visits) = (sample.shop(), timetable(sample, 0, order));
    let (machines, times): (_, Vec<f64>) = (shop.machines(), sample.operation_times(0).collect());
    let mut departures = vec![[0.0]; machines];
    let routes = order.lists().map(|lists| lists.routes(shop.jobs()));
    order.sequence().iter().map(move |&job| {
        let (sublots, times) = (shop.sublots()[usize::from(job)], &times[usize::from(job) * machines..][..machines]);
        let over =
            |machine: usize| Passage { machine, working: times[machine] * f64::from(sublots), ..Passage::default() };
        let mut passages: Vec<Passage> = match &routes {
            Some(routes) => routes[usize::from(job)].iter().copied().map(over).collect(),
            None => (0..machines).map(over).collect(),
        };
        if can_skip(sample) {
            run_alike(&mut passages, &mut departures, times.as_chunks().0, sublots);
        } else {
            for _ in 0..sublots {
                passages.iter_mut().zip(&mut visits).for_each(|(passage, visit)| passage.add(sample, visit));
            }
        }
        passages
    })
}

/// What the passages of one order cost, in steps of about a nanosecond.
pub fn passage_steps(sample: &Sample) -> u64 {
    let (shop, machines) = (sample.shop(), sample.shop().machines());
    if shop.has_lists() {
        return STEPS_OF_A_LISTED_VISIT * shop.visits();
    }
    if !can_skip(sample) {
        return STEPS_OF_A_VISIT * shop.visits();
    }
    3 * machines as u64 * shop.sublots().iter().map(|&sublots| u64::from(sublots.min(followed(machines)))).sum::<u64>()
}

impl Passage {
    fn add(&mut self, sample: &Sample, visit: Visit) {
        let station = &sample.shop().rules().stations[visit.machine];
        let calendar = &station.calendar;
        if visit.sublot == 0 {
            (self.member, self.crew_member) = (if station.is_pool() { visit.place } else { 0 }, visit.crew_member);
            (self.changeover, self.start) = (visit.changeover, visit.start);
            self.changing = visit.changeover.map_or(0.0, |[from, to]| calendar.open_between(from, to));
        }
        self.leave = visit.leave;
        self.blocked += calendar.open_between(visit.finish, visit.leave);
        if visit.taken > visit.leave {
            self.waiting = Some([self.waiting.map_or(visit.leave, |[from, _]| from), visit.taken]);
        }
    }
}

fn can_skip(sample: &Sample) -> bool {
    sample.shop().is_blocking() && !sample.is_split()
}

fn followed(machines: usize) -> u32 {
    FOLLOWED + 2 * machines as u32
}

/// Runs sublots that all have the same times down the paper's shop.
fn run_alike(passages: &mut [Passage], departures: &mut [[f64; 1]], times: &[[f64; 1]], sublots: u32) {
    let followed = sublots.min(followed(times.len()));
    for sublot in 0..followed {
        let skipped = if sublot + 1 == followed { sublots - followed } else { 0 };
        advance::<_, 1, false>(departures, times, skipped);
        let [mut enter] = departures[0];
        pass::<_, 1, false>(departures, times);
        for ((passage, &[leave]), [time]) in passages.iter_mut().zip(&*departures).zip(times) {
            passage.start = if sublot == 0 { enter } else { passage.start };
            passage.blocked += f64::from(1 + skipped) * (leave - (enter + time));
            (passage.leave, enter) = (leave, leave);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Calendar, Order, Rules, Shop, Station};

    #[test]
    fn a_skipped_run_has_the_sums_of_its_timetable() {
        let shop = Shop::new(vec![3, 5000, 1], 3).unwrap();
        let sample = Sample::new(shop, vec![4.0, 9.0, 2.0, 2.0, 1.0, 7.0, 3.0, 5.0, 1.0]).unwrap();
        let order = Order::rows(3).into();
        let visits: Vec<_> = timetable(&sample, 0, &order).collect();
        for (job, passages) in (0..).zip(passages(&sample, &order)) {
            for (machine, passage) in passages.into_iter().enumerate() {
                let own: Vec<_> = visits.iter().filter(|visit| (visit.job, visit.machine) == (job, machine)).collect();
                assert_eq!((passage.start, passage.leave), (own[0].start, own[own.len() - 1].leave));
                assert_eq!(passage.working, own.iter().map(|visit| visit.finish - visit.start).sum::<f64>());
                assert_eq!(passage.blocked, own.iter().map(|visit| visit.leave - visit.finish).sum::<f64>());
            }
        }
    }

    #[test]
    fn a_stop_counts_neither_as_work_nor_as_blocked() {
        let station = Station { calendar: Calendar::new(vec![[3.0, 103.0]], None).unwrap(), ..Station::default() };
        let rules = Rules { stations: vec![station; 2], ..Rules::default() };
        let sample = Sample::new(Shop::new(vec![2], 2).unwrap().with_rules(rules).unwrap(), vec![1.0, 5.0]).unwrap();
        // The second sublot is done at 2, and waits until the first leaves at 106.
        let first = passages(&sample, &Order::rows(1).into()).next().unwrap()[0];
        assert_eq!((first.leave, first.working, first.blocked), (106.0, 2.0, 4.0));
    }
}
