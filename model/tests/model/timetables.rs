//! Timetables and passages of plans with lists.

use std::collections::HashMap;

use mombo_model::{Visit, passages, stream, timetable};

use crate::recurrence::Recurrence;
use crate::shops::RandomShop;

#[test]
fn a_timetable_follows_the_equations() {
    for seed in 0..400 {
        let shop = RandomShop::random(seed, 6, 2);
        let (plan, sample) = (shop.plan(&mut stream(&[seed])), shop.instance.searched());
        let mut equations = Recurrence::new(&shop, 1, plan.lists().unwrap());
        let visits: Vec<Visit> = timetable(&sample, 1, &plan).collect();
        assert_eq!(visits.len() as u64, sample.shop().visits());
        for (index, visit) in visits.iter().enumerate() {
            let Visit { job, sublot, machine, enter, start, finish, leave, taken, .. } = *visit;
            let (i, context) = ((job, sublot), format!("seed {seed}: {visit:?}"));
            assert_eq!([Ok(enter), Ok(leave)], [equations.enter(i, machine), equations.leave(i, machine)], "{context}");
            assert!([enter, start, finish, equations.done(i, machine).unwrap(), leave, taken].is_sorted(), "{context}");
            let next = visits.get(index + 1).filter(|next| (next.job, next.sublot) == i);
            assert_eq!(taken, next.map_or(leave, |next| next.enter), "{context}");
            let in_stop = shop.stops[machine].iter().any(|&[from, to]| (from..to).contains(&start));
            assert!(!in_stop || start == finish, "{context}");

            let length = if sublot == 0 { equations.changeover(job, machine)[1] } else { 0.0 };
            assert_eq!(visit.changeover.is_some(), length > 0.0, "{context}");
            assert_eq!(visit.crew_member.is_some(), length > 0.0 && sample.shop().rules().stations[machine].needs_crew);
            if let Some([from, to]) = visit.changeover {
                assert_eq!([Ok(to); 2], [equations.changed(job, machine), Ok(equations.work(machine, from, length))]);
            }
        }
    }
}

#[test]
fn no_place_pool_machine_or_crew_member_does_two_things_at_once() {
    for seed in 0..400 {
        let shop = RandomShop::random(seed, 8, 1);
        let (plan, rules) = (shop.plan(&mut stream(&[seed])), shop.instance.shop().rules());
        // By machine, or none for the crew, and then by place or member.
        let mut busy: HashMap<(Option<usize>, u32), Vec<[f64; 2]>> = HashMap::new();
        for visit in timetable(&shop.instance.searched(), 0, &plan) {
            let station = &rules.stations[visit.machine];
            assert!(visit.place < station.count * station.capacity && visit.crew_member < Some(rules.crew));
            busy.entry((Some(visit.machine), visit.place)).or_default().push([visit.enter, visit.leave]);
            let emptied = if station.is_pool() { visit.place..visit.place + 1 } else { 0..station.capacity };
            for user in emptied.map(|place| (Some(visit.machine), place)).chain(visit.crew_member.map(|it| (None, it)))
            {
                busy.entry(user).or_default().extend(visit.changeover);
            }
        }
        for (user, mut spans) in busy {
            spans.sort_by(|a, b| a.partial_cmp(b).unwrap());
            assert!(spans.as_flattened().is_sorted(), "seed {seed}: {user:?} has {spans:?}");
        }
    }
}

#[test]
fn passages_sum_up_the_equations() {
    let mut work_in_stops = 0.0;
    for seed in 0..400 {
        let shop = RandomShop::random(seed, 6, 2);
        let (plan, sample) = (shop.plan(&mut stream(&[seed])), shop.instance.searched());
        let mut equations = Recurrence::new(&shop, 0, plan.lists().unwrap());
        let (visits, routes): (Vec<Visit>, _) =
            (timetable(&sample, 0, &plan).collect(), plan.lists().unwrap().routes(6));
        for (&job, passages) in plan.sequence().iter().zip(passages(&sample, &plan)) {
            assert!(passages.iter().map(|passage| &passage.machine).eq(&routes[usize::from(job)]));
            for passage in passages {
                let (machine, context) = (passage.machine, format!("seed {seed}: {passage:?}"));
                let own: Vec<_> = visits.iter().filter(|visit| (visit.job, visit.machine) == (job, machine)).collect();
                // Every moment is a whole number of quarters.
                let open = |from: f64, to: f64| {
                    let quarters = ((4.0 * from) as u32..(4.0 * to) as u32).map(|quarter| f64::from(quarter) / 4.0);
                    let stops = shop.stops[machine].iter().take_while(|stop| stop[0] < to);
                    quarters.filter(|time| !stops.clone().any(|stop| (stop[0]..stop[1]).contains(time))).count() as f64
                        / 4.0
                };
                let work: f64 = own.iter().map(|visit| equations.time((job, visit.sublot), machine)).sum();
                let open_work: f64 = own.iter().map(|visit| open(visit.start, visit.finish)).sum();
                assert!((passage.working - work).abs() < 1e-9, "{context}");
                assert!(work == open_work || sample.shop().rules().stations[machine].runs_on, "{context}");
                assert_eq!(passage.blocked, own.iter().map(|visit| open(visit.finish, visit.leave)).sum::<f64>());
                assert_eq!(passage.changing, equations.changeover(job, machine)[1], "{context}");
                assert_eq!(Ok(passage.leave), equations.leave(equations.last_sublot(job), machine), "{context}");
                assert_eq!((passage.start, passage.crew_member), (own[0].start, own[0].crew_member), "{context}");
                if sample.shop().rules().stations[machine].is_pool() {
                    assert!(own.iter().all(|visit| visit.place == passage.member), "{context}");
                }
                work_in_stops += work - open_work;
            }
        }
    }
    assert!(work_in_stops > 0.0);
}
