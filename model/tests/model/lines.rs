//! Small random lines with every mix of rules, and the equations of `docs/model.md` written out as tables.
//!
//! The kernel's and the search's tests use this file too.

use mombo_model::{
    Buffer, Calendar, Changeovers, Goal, Instance, Job, Law, Measure, Repeating, Rules, Sample, Shop, Station, Stream,
    stream,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// A line as plain numbers, apart from the model's own types.
pub(crate) struct RandomLine {
    pub(crate) instance: Instance,
    /// By scenario, job, sublot and machine.
    times: Vec<Vec<Vec<Vec<f64>>>>,
    /// By machine: every stop that can matter, by its beginning.
    stops: Vec<Vec<[f64; 2]>>,
}

pub(crate) fn time(rng: &mut Stream) -> f64 {
    // Quarters add up exactly, so every way of working them out must agree to the last bit.
    f64::from(rng.random_range(-4..48).max(0)) / 4.0
}

pub(crate) fn maybe<T>(rng: &mut Stream, make: impl FnOnce(&mut Stream) -> T) -> Option<T> {
    rng.random_bool(0.5).then(|| make(rng))
}

pub(crate) fn list<T>(rng: &mut Stream, length: usize, mut make: impl FnMut(&mut Stream) -> T) -> Vec<T> {
    (0..length).map(|_| make(rng)).collect()
}

pub(crate) fn station(rng: &mut Stream, families: usize) -> (Station, Vec<[f64; 2]>) {
    let stop = |rng: &mut Stream| {
        let from = f64::from(rng.random_range(0..90));
        [from, from + f64::from(rng.random_range(1..15))]
    };
    let once = maybe(rng, |rng| list(rng, 3, stop)).unwrap_or_default();
    let pattern = maybe(rng, |rng| vec![[0.0, 1.0 + time(rng)], [30.0, f64::from(rng.random_range(31..45))]]);
    let periods = (0..400).map(|period| f64::from(period) * 40.0);
    let repeated = periods.flat_map(|start| pattern.iter().flatten().map(move |stop| stop.map(|end| end + start)));
    let mut all: Vec<_> = repeated.chain(once.iter().copied()).collect();
    all.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let buffers = [0, 1, 2, 5].map(Buffer::Places);
    let station = Station {
        capacity: maybe(rng, |rng| rng.random_range(1..=3)).unwrap_or(1),
        buffer: maybe(rng, |rng| buffers.get(rng.random_range(0..5)).copied().unwrap_or(Buffer::Unlimited)),
        changeovers: maybe(rng, |rng| {
            let cells = list(rng, families * families, |rng| Law::Fixed(maybe(rng, time).unwrap_or(0.0)));
            Changeovers::new(families, cells).unwrap()
        }),
        set_for: maybe(rng, |rng| rng.random_range(0..families as u16)),
        calendar: Calendar::new(once, pattern.map(|stops| Repeating { every: 40.0, stops })).unwrap(),
        ..Station::default()
    };
    (station, all)
}

/// When so much work ends, if it pauses in `stops`.
pub(crate) fn work(stops: &[[f64; 2]], mut start: f64, mut amount: f64) -> f64 {
    for &[from, to] in stops {
        if amount == 0.0 || from >= start + amount {
            break;
        }
        if to > start {
            amount -= (from - start).max(0.0);
            start = to;
        }
    }
    start + amount
}

impl RandomLine {
    /// One line in five has no rule beyond its dates.
    pub(crate) fn random(seed: u64, jobs: usize, scenarios: usize) -> Self {
        let rng = &mut stream(&[seed, 7]);
        let (machines, families, is_bare) = (rng.random_range(1..=5), rng.random_range(1..=3), seed.is_multiple_of(5));
        let sublots = list(rng, jobs, |rng| rng.random_range(1..=4));
        let make = |rng: &mut Stream| if is_bare { Default::default() } else { station(rng, families) };
        let (stations, stops) = list(rng, machines, make).into_iter().unzip();
        let mut optional = |length, factor| {
            let times = maybe(rng, |rng| list(rng, length, |rng| factor * maybe(rng, time).unwrap_or(0.0)));
            times.filter(|_| !is_bare).unwrap_or_default()
        };
        let (setups, release) = (optional(jobs * machines, 1.0), optional(jobs, 4.0));
        let mut due = list(rng, jobs, |rng| rng.random_bool(0.8).then(|| f64::from(rng.random_range(-5..150))));
        due[0].get_or_insert(20.0);
        let weights = maybe(rng, |rng| list(rng, jobs, |rng| f64::from(rng.random_range(1..5)))).unwrap_or_default();
        let families = list(rng, jobs, |rng| rng.random_range(0..families as u16));
        let rules = Rules { stations, families, setups, release, due, weights, ..Rules::default() };

        let is_split = list(rng, jobs, |rng| rng.random_bool(0.3));
        let rows = |job: usize| if is_split[job] { sublots[job] as usize } else { 1 };
        let scenario =
            |rng: &mut Stream| (0..jobs).map(|job| list(rng, rows(job), |rng| list(rng, machines, time))).collect();
        let times: Vec<Vec<Vec<Vec<f64>>>> = list(rng, scenarios, scenario);
        let shop = Shop::new(sublots, machines).unwrap().with_rules(rules).unwrap();
        let sample = Sample::by_sublot(shop, &is_split, times.concat().concat().concat()).unwrap();
        Self {
            instance: Instance::from_sample(format!("line {seed}"), sample).with_goal(goal(rng)).unwrap(),
            times,
            stops,
        }
    }

    /// Each sublot's `[enter, done, leave]` on each machine, and all changeover time.
    pub(crate) fn tables(&self, scenario: usize, order: &[Job]) -> (Vec<Vec<[f64; 3]>>, f64) {
        let (shop, mut changing) = (self.instance.shop(), 0.0);
        let (rules, mut table) = (shop.rules(), Vec::<Vec<[f64; 3]>>::new());
        for (position, &job) in order.iter().enumerate() {
            let times = &self.times[scenario][usize::from(job)];
            for sublot in 0..shop.sublots()[usize::from(job)] as usize {
                let back = |places: usize, t: usize| table.len().checked_sub(places).map_or([0.0; 3], |i| table[i][t]);
                let (mut row, mut arrival) = (Vec::new(), rules.release_of(job));
                for (t, station) in rules.stations.iter().enumerate() {
                    let before = position.checked_sub(1).map(|at| rules.family_of(order[at])).or(station.set_for);
                    let between = station
                        .changeovers
                        .as_ref()
                        .zip(before)
                        .map(|(all, from)| all.mean(from, rules.family_of(job)));
                    let needed = if sublot == 0 { between.unwrap_or(0.0) + rules.setup_of(job, t) } else { 0.0 };
                    let room = if needed > 0.0 {
                        work(&self.stops[t], back(1, t)[2], needed)
                    } else {
                        back(station.capacity as usize, t)[2]
                    };
                    let enter = arrival.max(room).max(back(1, t)[0]);
                    arrival = work(&self.stops[t], enter, times[sublot % times.len()][t]).max(back(1, t)[1]);
                    row.push([enter, arrival, arrival]);
                    changing += needed;
                }
                for t in 1..row.len() {
                    row[t - 1][2] = row[t - 1][2].max(match rules.stations[t - 1].places_behind() {
                        None => 0.0,
                        Some(0) => row[t][0],
                        Some(places) => back(places as usize, t)[0],
                    });
                }
                table.push(row);
            }
        }
        (table, changing)
    }

    fn measure(&self, measure: Measure, scenario: usize, order: &[Job]) -> f64 {
        let (shop, (table, changing)) = (self.instance.shop(), self.tables(scenario, order));
        let (rules, mut sublots, mut total) = (shop.rules(), 0, 0.0f64);
        for &job in order {
            sublots += shop.sublots()[usize::from(job)] as usize;
            let (end, weight) = (table[sublots - 1][shop.machines() - 1][2], rules.weight_of(job));
            let delay = rules.due_of(job).map_or(0.0, |due| (end - due).max(0.0));
            total = match measure {
                Measure::Makespan => end,
                Measure::Tardiness => total + weight * delay,
                Measure::MaxTardiness => delay.max(total),
                Measure::Late => total + if delay > 0.0 { weight } else { 0.0 },
                Measure::Flowtime => total + weight * (end - rules.release_of(job)),
                Measure::Changeover => changing,
            };
        }
        total
    }

    /// The values of `order` under the instance's goal. The second is 0 if there is none.
    pub(crate) fn values(&self, order: &[Job]) -> [f64; 2] {
        let mut values = [0.0; 2];
        for (value, criterion) in values.iter_mut().zip(self.instance.goal().criteria()) {
            let (statistic, measure) = (&*criterion.statistic.to_string(), criterion.measure);
            let mut all: Vec<f64> =
                (0..self.times.len()).map(|scenario| self.measure(measure, scenario, order)).collect();
            all.sort_by(f64::total_cmp);
            let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
            let rank = |percent: &str| (percent.parse::<usize>().unwrap() * all.len()).div_ceil(100);
            *value = match (statistic, statistic.strip_prefix("cvar")) {
                ("mean", _) => mean(&all),
                ("std", _) => {
                    let squares: f64 = all.iter().map(|each| (each - mean(&all)).powi(2)).sum();
                    (squares / (all.len() - 1).max(1) as f64).sqrt()
                }
                (_, Some(percent)) => mean(&all[rank(percent) - 1..]),
                _ => all[rank(&statistic[1..]) - 1],
            };
        }
        values
    }
}

pub(crate) fn goal(rng: &mut Stream) -> Goal {
    let criteria = rng.random_range(1..=2);
    let criteria = list(rng, criteria, |rng| {
        let statistic = ["mean", "mean", "std", "p95", "p50", "cvar95", "cvar70"].choose(rng).unwrap();
        format!("{statistic}:{}", Measure::ALL.choose(rng).unwrap().name())
    });
    criteria.join(",").parse().unwrap_or_default()
}

/// Whether two pairs of values differ by no more than their rounding.
pub(crate) fn are_close(a: [f64; 2], b: [f64; 2]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * b.max(1.0))
}
