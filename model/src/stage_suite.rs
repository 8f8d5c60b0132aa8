//! The suites of shops with a choice of machines. Their size is jobs × stages.

use rand::RngExt;
use rand::seq::index;

use crate::line_suite::{changeover_matrix, family_count, small_buffer, weight};
use crate::suite::plant_law;
use crate::{Buffer, Error, Family, Job, Law, Recipe, Rules, Shop, Station, Stream, Suite, limits};

/// How many times as long as the first machine of a stage each one takes.
const SLOWNESS: [f64; 3] = [1.0, 1.3, 1.7];
/// The most machines of a stage.
pub(crate) const WIDEST: usize = SLOWNESS.len();
/// The first of several unlike machines is so much slower than a single one would be.
const UNLIKE_SLOWNESS: f64 = 1.3;
/// Due dates allow so much time for each stage, and then a share of so much for each sublot in the shop.
const TIME_FOR_A_STAGE: f64 = 30.0;
const TIME_FOR_A_SUBLOT_ON_LINES: f64 = 15.0;
const TIME_FOR_A_SUBLOT_IN_STAGES: f64 = 32.0;

/// A shop that is being made, stage by stage.
struct Draft {
    rules: Rules,
    kinds: usize,
    /// By job and machine: its time, if it has one, and its setup.
    cells: Vec<Vec<(Option<Law>, f64)>>,
}

impl Suite {
    /// The times and the rules of a shop with so many `stages`.
    pub(crate) fn staged_recipe(self, sublots: Vec<u32>, stages: usize, rng: &mut Stream) -> Result<Recipe, Error> {
        let (jobs, kinds) = (sublots.len(), family_count(sublots.len()));
        let families = (0..jobs).map(|_| rng.random_range(0..kinds as Family)).collect();
        let mut draft = Draft { rules: Rules { families, ..Rules::default() }, kinds, cells: vec![Vec::new(); jobs] };
        let total: u32 = sublots.iter().sum();
        limits::check_listed(total.into(), stages)?;
        let time_for_a_sublot = if self == Self::Lines {
            draft.add_three_lines(stages, rng)?;
            TIME_FOR_A_SUBLOT_ON_LINES
        } else {
            draft.add_mixed_stages(stages, rng)?;
            TIME_FOR_A_SUBLOT_IN_STAGES
        };

        let Draft { mut rules, cells, .. } = draft;
        let (passage, load) = (TIME_FOR_A_STAGE * stages as f64, time_for_a_sublot * f64::from(total));
        rules.due = (0..jobs).map(|_| Some((passage + rng.random_range(0.15..1.0) * load).round())).collect();
        rules.weights = (0..jobs).map(|_| weight(rng)).collect();
        rules.barred = cells.iter().flatten().map(|(law, _)| law.is_none()).collect();
        rules.setups = cells.iter().flatten().map(|&(_, setup)| setup).collect();
        let laws = cells.into_iter().flatten().map(|(law, _)| law.unwrap_or(Law::Fixed(0.0))).collect();
        Recipe::new(Shop::new(sublots, rules.stations.len())?.with_rules(rules)?, laws)?.rounded(1)
    }
}

impl Draft {
    /// Three lines of different speeds. A family may use some of them, and one crew makes all changeovers.
    fn add_three_lines(&mut self, stages: usize, rng: &mut Stream) -> Result<(), Error> {
        limits::check_size(self.cells.len(), WIDEST * stages, 1)?;
        let allowed = self.allowed(WIDEST, rng);
        let changing = index::sample(rng, stages, (stages / 4).max(1)).into_vec();
        for stage in 0..stages {
            let needs_crew = changing.contains(&stage);
            let changeovers = needs_crew.then(|| changeover_matrix(self.kinds, rng)).transpose()?;
            let station = Station { buffer: Some(small_buffer(rng)), changeovers, needs_crew, ..Station::default() };
            for line in 0..WIDEST {
                let feeds = (stage + 1 < stages).then(|| vec![(stage + 1) * WIDEST + line]);
                self.rules.stations.push(Station { is_alternative: line > 0, feeds, ..station.clone() });
            }
            for (cells, &family) in self.cells.iter_mut().zip(&self.rules.families) {
                let (time, usable) = (Time::draw(rng), &allowed[usize::from(family)]);
                cells.extend((0..WIDEST).map(|line| (usable[line].then(|| time.law(SLOWNESS[line])), 0.0)));
            }
        }
        self.rules.crew = 1;
        Ok(())
    }

    /// In turn a stage of unlike machines, a pool and a single machine. Jobs skip stages, and some wait for two others.
    fn add_mixed_stages(&mut self, stages: usize, rng: &mut Stream) -> Result<(), Error> {
        let jobs = self.cells.len();
        let mut visited = vec![Vec::new(); stages];
        for _ in 0..jobs {
            let mut own: Vec<bool> = (0..stages).map(|_| rng.random_ratio(4, 5)).collect();
            own[0] |= !own.contains(&true);
            visited.iter_mut().zip(own).for_each(|(visitors, visits)| visitors.push(visits));
        }
        for (stage, visitors) in visited.iter().enumerate() {
            let width = rng.random_range(2..=WIDEST as u32);
            match stage % 3 {
                0 => self.add_unlike_machines(width as usize, visitors, rng)?,
                1 => self.add_like_machines(width, visitors, rng),
                _ => self.add_like_machines(1, visitors, rng),
            }
        }
        for job in 0..jobs {
            let count = if job > 1 && rng.random_ratio(1, 10) { 2 } else { 0 };
            self.rules.after.push(index::sample(rng, job, count).into_iter().map(|other| other as Job).collect());
        }
        Ok(())
    }

    fn add_unlike_machines(&mut self, width: usize, visitors: &[bool], rng: &mut Stream) -> Result<(), Error> {
        let (changeovers, allowed) = (Some(changeover_matrix(self.kinds, rng)?), self.allowed(width, rng));
        let station = Station { buffer: Some(Buffer::Unlimited), changeovers, ..Station::default() };
        self.rules.stations.extend((0..width).map(|place| Station { is_alternative: place > 0, ..station.clone() }));
        for ((cells, &family), &visits) in self.cells.iter_mut().zip(&self.rules.families).zip(visitors) {
            let (time, usable) = (Time::draw(rng), &allowed[usize::from(family)]);
            let law = |place: usize| (visits && usable[place]).then(|| time.law(UNLIKE_SLOWNESS * SLOWNESS[place]));
            cells.extend((0..width).map(|place| (law(place), 0.0)));
        }
        Ok(())
    }

    /// A single machine, or a pool with setups whose machines together are as fast as a single one.
    fn add_like_machines(&mut self, count: u32, visitors: &[bool], rng: &mut Stream) {
        let buffer = if count > 1 { Buffer::Unlimited } else { Buffer::Places(2) };
        self.rules.stations.push(Station { count, buffer: Some(buffer), ..Station::default() });
        for (cells, &visits) in self.cells.iter_mut().zip(visitors) {
            let setup = if visits && count > 1 { rng.random_range(5..=30u32) } else { 0 };
            cells.push((visits.then(|| Time::draw(rng).law(count.into())), setup.into()));
        }
    }

    /// By family and machine of a stage: whether the family may use it. Each may use at least one.
    fn allowed(&self, width: usize, rng: &mut Stream) -> Vec<Vec<bool>> {
        let of_a_family = |_| {
            let mut usable: Vec<bool> = (0..width).map(|_| rng.random_ratio(7, 10)).collect();
            if !usable.contains(&true) {
                usable[rng.random_range(0..width)] = true;
            }
            usable
        };
        (0..self.kinds).map(of_a_family).collect()
    }
}

/// A job's time in one stage, as in [`Suite::Plant`].
struct Time {
    nominal: f64,
    is_erratic: bool,
}

impl Time {
    fn draw(rng: &mut Stream) -> Self {
        Self { nominal: rng.random_range(1..=31u32).into(), is_erratic: rng.random_ratio(1, 5) }
    }

    /// On a machine that takes so many times as long.
    fn law(&self, slowness: f64) -> Law {
        plant_law(self.nominal * slowness, self.is_erratic)
    }
}
