//! Which route finishes a job first.
//!
//! Routes multiply with every stage. So they are built stage by stage, and where they would become too many, each
//! machine goes on from only the most promising starts that feed it. The work then grows with the machines, and not
//! with the routes. Each route gets a lower bound on the job's completion, and is tried on the floor only if that bound
//! leaves it a chance. Between stores the bound is mostly exact, and one try is enough.

use crate::walk::Floor;
use crate::{Job, Rules, Sample};

/// So many routes of a job are compared. If it has no more, the best is certain to be among them.
pub const TRIED_ROUTES: usize = 16;
/// A bound adds up its times in another order than the floor does, and so may differ by this share.
const ROUNDING: f64 = 1e-12;

/// The start of a route, and how soon the job's first and last sublots could be done at its end.
#[derive(Clone, Copy)]
struct Lead {
    /// Its last machine. The lead from which all others grow has none.
    machine: Option<usize>,
    /// The place of the rest of it among the leads of the stage before.
    from: usize,
    first: f64,
    last: f64,
}

/// What a job meets on one machine, whichever way it comes.
struct Offer {
    machine: usize,
    /// When the machine is free, and changed over.
    ready: f64,
    first_time: f64,
    last_time: f64,
    /// From when the first sublot is done until the last one is, if none has to wait for the machine before.
    rest: f64,
}

/// The route through `choices` that finishes a job first, if it comes next on `floor`. Of routes that finish together,
/// it is the one on the earlier machines.
pub(crate) fn earliest_route(floor: &mut Floor<1>, means: &Sample, job: Job, choices: &[Vec<usize>]) -> Vec<usize> {
    if choices.iter().all(|machines| machines.len() == 1) {
        return choices.concat();
    }
    let stages = leads_by_stage(floor, means, job, choices);
    let (mut best, mut earliest) = (Vec::new(), f64::INFINITY);
    for &lead in stages[choices.len()].iter().take(TRIED_ROUTES) {
        if lead.last > earliest * (1.0 + ROUNDING) {
            break;
        }
        let route = lead.route(&stages[..choices.len()]);
        if lead.last >= earliest * (1.0 - ROUNDING) && !best.is_empty() && route > best {
            continue;
        }
        let [completion] = floor.try_route(job, &route, means.job_times(0, job));
        if best.is_empty() || completion < earliest || completion == earliest && route < best {
            (best, earliest) = (route, completion);
        }
    }
    best
}

/// The leads of no stage, of one stage, and so on. Those of all stages come earliest first.
fn leads_by_stage(floor: &Floor<1>, means: &Sample, job: Job, choices: &[Vec<usize>]) -> Vec<Vec<Lead>> {
    let [release] = floor.release(job);
    let mut leads = vec![Lead { machine: None, from: 0, first: release, last: release }];
    let (mut stages, mut offers) = (Vec::with_capacity(choices.len() + 1), Vec::new());
    for machines in choices {
        offers.clear();
        offers.extend(machines.iter().map(|&machine| Offer::of(floor, means, job, machine)));
        let longer = extended(means.shop().rules(), &mut leads, &offers);
        stages.push(std::mem::replace(&mut leads, longer));
    }
    leads.sort_by(|a, b| a.last.total_cmp(&b.last));
    stages.push(leads);
    stages
}

/// The leads that are one stage longer. It may put `leads` in another order.
fn extended(rules: &Rules, leads: &mut Vec<Lead>, offers: &[Offer]) -> Vec<Lead> {
    let mut room_of_a_machine = leads.len();
    if leads.iter().flat_map(|lead| lead.fed(rules, offers)).nth(TRIED_ROUTES).is_some() {
        put_promising_first(leads);
        room_of_a_machine = (TRIED_ROUTES / offers.len()).max(1);
    }
    let (mut taken, mut longer) = (vec![0; offers.len()], Vec::with_capacity(TRIED_ROUTES));
    for (from, lead) in leads.iter().enumerate() {
        for place in lead.fed(rules, offers) {
            if taken[place] < room_of_a_machine {
                taken[place] += 1;
                longer.push(offers[place].after(rules, lead, from));
            }
        }
        if longer.len() == room_of_a_machine * offers.len() {
            break;
        }
    }
    longer
}

/// The earliest last sublot is not all that counts: a slow machine further on gains more from an early first one. So the
/// leads that no other beats in both come first.
fn put_promising_first(leads: &mut Vec<Lead>) {
    leads.sort_by(|a, b| a.last.total_cmp(&b.last).then(a.first.total_cmp(&b.first)));
    let (mut earliest, mut beaten) = (f64::INFINITY, Vec::new());
    leads.retain(|lead| {
        let is_unbeaten = lead.first < earliest;
        if is_unbeaten {
            earliest = lead.first;
        } else {
            beaten.push(*lead);
        }
        is_unbeaten
    });
    leads.append(&mut beaten);
}

impl Lead {
    /// Its machines. `earlier` has the leads of all stages before its own.
    fn route(mut self, earlier: &[Vec<Lead>]) -> Vec<usize> {
        let mut route = Vec::with_capacity(earlier.len());
        for leads in earlier.iter().rev() {
            route.extend(self.machine);
            self = leads[self.from];
        }
        route.reverse();
        route
    }

    /// The places among `offers` of the machines that it feeds.
    fn fed<'a>(&self, rules: &'a Rules, offers: &'a [Offer]) -> impl Iterator<Item = usize> + use<'a> {
        let feeds = self.machine.and_then(|machine| rules.stations[machine].feeds.as_ref());
        let place = |machine: &usize| offers.binary_search_by_key(machine, |offer| offer.machine).ok();
        let all = if feeds.is_none() { 0..offers.len() } else { 0..0 };
        feeds.into_iter().flatten().filter_map(place).chain(all)
    }
}

impl Offer {
    fn of(floor: &Floor<1>, means: &Sample, job: Job, machine: usize) -> Self {
        let (shop, station) = (means.shop(), &means.shop().rules().stations[machine]);
        let changeover = shop.rules().changeover_of(machine, floor.last_job(machine), job);
        let [free] = if changeover > 0.0 { floor.ready_to_change(machine) } else { floor.room(machine) };
        let (times, sublots) = (means.job_times::<1>(0, job), shop.sublots()[usize::from(job)]);
        let time = |sublot: u32| times.of(sublot, machine, shop.machines())[0];
        let later_turns = (sublots - 1) / station.capacity;
        let rest = if times.rows.len() == shop.machines() {
            time(0) * f64::from(later_turns)
        } else {
            (1..=later_turns).map(|turn| time(turn * station.capacity)).sum()
        };
        let ready = station.calendar.work(free, changeover);
        Self { machine, ready, first_time: time(0), last_time: time(sublots - 1), rest }
    }

    /// The bound leaves out that later machines may block this one, and that a job's changeovers may share the crew.
    fn after(&self, rules: &Rules, lead: &Lead, from: usize) -> Lead {
        let station = &rules.stations[self.machine];
        let work = |start: f64, amount: f64| {
            if station.runs_on { station.calendar.resume(start) + amount } else { station.calendar.work(start, amount) }
        };
        let first = work(lead.first.max(self.ready), self.first_time);
        let unhindered = if station.runs_on { first + self.rest } else { station.calendar.work(first, self.rest) };
        let last = work(lead.last, self.last_time).max(unhindered);
        Lead { machine: Some(self.machine), from, first, last }
    }
}
